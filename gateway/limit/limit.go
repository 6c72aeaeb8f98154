// Package limit says whether somebody is asking too often. Each node decides from its own memory, and
// compares notes with the others through Redis in the background, so no request ever waits for Redis.
package limit

import (
	"context"
	"maps"
	"sync"
	"time"

	"github.com/go-redis/redis_rate/v10"
	"github.com/redis/go-redis/v9"
)

// Budget allows Burst uses at once, and earns one back in each Step.
type Budget struct {
	Name  string
	Burst int
	Step  time.Duration
}

type account struct {
	Budget
	who string
}

// Limiter keeps everybody's budgets. It is safe for concurrent use. A nil limiter allows everything.
type Limiter struct {
	mu       sync.Mutex
	fullAt   map[account]time.Time // When all that was used will have been earned back.
	unshared map[account]int       // Uses that Redis has not been told of; nil without Redis.
}

const (
	shareEvery = 100 * time.Millisecond
	sweepEvery = time.Minute
	// maxAccounts bounds memory at some tens of MiB. Beyond it, a newcomer is let through uncounted:
	// turning him away would let a flood shut everybody out.
	maxAccounts = 100_000
)

// Start returns a limiter that works until ctx ends. The Redis client may be nil.
func Start(ctx context.Context, client *redis.Client) *Limiter {
	l := &Limiter{fullAt: map[account]time.Time{}}
	go every(ctx, sweepEvery, l.sweep)
	if client != nil {
		l.unshared = map[account]int{}
		shared := redis_rate.NewLimiter(client)
		go every(ctx, shareEvery, func() { l.share(ctx, shared) })
	}
	return l
}

// Take uses a budget once and returns zero or, if nothing is left of it, how long to wait.
func (l *Limiter) Take(b Budget, who string) time.Duration { return l.ask(account{b, who}, true) }

// Wait is [Limiter.Take] without using anything.
func (l *Limiter) Wait(b Budget, who string) time.Duration { return l.ask(account{b, who}, false) }

func (l *Limiter) ask(a account, take bool) time.Duration {
	if l == nil {
		return 0
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	fullAt, known := l.fullAt[a]
	owed := max(0, fullAt.Sub(now)) + a.Step
	if wait := owed - time.Duration(a.Burst)*a.Step; wait > 0 {
		return wait
	}
	if take && (known || len(l.fullAt) < maxAccounts) {
		l.fullAt[a] = now.Add(owed)
		if l.unshared != nil {
			l.unshared[a]++
		}
	}
	return 0
}

// share tells Redis what was used here, and learns what was used on all nodes. If Redis fails, the
// rest of the batch is dropped: it has been counted here in any case.
func (l *Limiter) share(ctx context.Context, shared *redis_rate.Limiter) {
	l.mu.Lock()
	batch := l.unshared
	l.unshared = map[account]int{}
	l.mu.Unlock()
	for a, uses := range batch {
		asked := time.Now() // Not the time of the answer, which a stalled Redis could put off.
		all, err := shared.AllowAtMost(ctx, "kordon:"+a.Name+":"+a.who, redis_rate.Limit{Rate: 1, Period: a.Step, Burst: a.Burst}, uses)
		if err != nil {
			return
		}
		l.mu.Lock()
		// At most one burst is owed, even if the clock of Redis has stepped back.
		if fullAt := asked.Add(min(all.ResetAfter, time.Duration(a.Burst)*a.Step)); fullAt.After(l.fullAt[a]) {
			l.fullAt[a] = fullAt
		}
		l.mu.Unlock()
	}
}

func (l *Limiter) sweep() {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	maps.DeleteFunc(l.fullAt, func(_ account, fullAt time.Time) bool { return fullAt.Before(now) })
}

func every(ctx context.Context, interval time.Duration, do func()) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			do()
		case <-ctx.Done():
			return
		}
	}
}
