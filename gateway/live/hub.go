// Package live tells open boards that the journal has grown. An event replaces all before it, so a
// lost one costs a moment and nothing else: the journal's head is also polled, and Redis, where
// there is one, merely makes other nodes look sooner.
package live

import (
	"cmp"
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"

	"kordon/gateway/store"
)

// Config is what a hub is made of. Only the store is required.
type Config struct {
	Store *store.Store
	Redis *redis.Client // See [Dial].
	Clock func() time.Time
	Log   *slog.Logger
	// Beat is the time between heartbeats, 2 seconds by default. The other intervals follow from it.
	Beat time.Duration
}

// Hub holds a node's event streams. It is safe for concurrent use.
type Hub struct {
	config Config
	peers  *peers // Nil without Redis.
	look   signal // Asks for the head to be read now.
	stop   context.CancelFunc
	closed <-chan struct{}
	tasks  sync.WaitGroup

	mu       sync.Mutex
	seq      int64
	down     bool
	standing string
	streams  map[*stream]struct{}
	watching map[string]int // How many streams each user has.
}

// Start returns a running hub.
func Start(ctx context.Context, config Config) *Hub {
	config.Beat, config.Log = cmp.Or(config.Beat, 2*time.Second), cmp.Or(config.Log, slog.Default())
	if config.Clock == nil {
		config.Clock = time.Now
	}
	ctx, stop := context.WithCancel(ctx)
	h := &Hub{config: config, look: newSignal(), stop: stop, closed: ctx.Done(), streams: map[*stream]struct{}{}, watching: map[string]int{}}
	h.poll(ctx)
	if config.Redis != nil {
		h.peers = newPeers(h)
		h.tasks.Go(func() { h.peers.listen(ctx) })
		h.tasks.Go(func() { h.peers.speak(ctx) })
	}
	h.tasks.Go(func() { every(ctx, config.Beat/4, h.look, func() { h.poll(ctx) }) })
	h.tasks.Go(func() { every(ctx, config.Beat, nil, h.beat) })
	return h
}

// Close ends every stream. Browsers then reconnect, to another node if there is one.
func (h *Hub) Close() {
	h.stop()
	h.tasks.Wait()
}

// Wake tells every board of an entry that this node has committed. It never blocks.
func (h *Hub) Wake(seq int64) {
	if h.peers != nil {
		h.peers.committed.raise()
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.show(max(h.seq, seq), false)
}

// Announce tells every page of the digest of the notice that it should have, or that there is none.
func (h *Hub) Announce(standing string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if standing != h.standing {
		h.standing = standing
		h.broadcast()
	}
}

// Recheck makes the streams of a user, on every node, ask [Viewer.Valid] at once.
func (h *Hub) Recheck(user string) {
	h.recheckHere(user)
	if h.peers != nil {
		h.peers.recheck(user)
	}
}

func (h *Hub) recheckHere(user string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for s := range h.streams {
		if s.User == user {
			s.doubt.raise()
		}
	}
}

// Present reports whether a user has a page open. A no is not sure while the other nodes cannot be heard.
func (h *Hub) Present(user string) (present, sure bool) {
	if user == "" { // A follower waits under no name, and an empty post has none either.
		return false, true
	}
	h.mu.Lock()
	present = h.watching[user] > 0
	h.mu.Unlock()
	if present || h.peers == nil {
		return present, true
	}
	return h.peers.present(user)
}

// Status is how a hub is doing.
type Status struct {
	Seq     int64 // The journal's head, as last seen.
	Down    bool  // The store did not answer the last poll.
	Redis   bool  // Redis is carrying messages.
	Streams int
}

// Status says how the hub is doing, without asking anything of the store.
func (h *Hub) Status() Status {
	heard := h.peers != nil && h.peers.heard()
	h.mu.Lock()
	defer h.mu.Unlock()
	return Status{Seq: h.seq, Down: h.down, Redis: heard, Streams: len(h.streams)}
}

func (h *Hub) roster() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Collect(maps.Keys(h.watching))
}

func (h *Hub) poll(ctx context.Context) {
	before := h.Status()
	brief, cancel := context.WithTimeout(ctx, max(h.config.Beat, 2*time.Second))
	defer cancel()
	head, err := h.config.Store.Head(brief)
	switch {
	case ctx.Err() != nil:
		return
	case err != nil && !before.Down:
		h.config.Log.Error("the store is unreachable", "error", err)
	case err == nil && before.Down:
		h.config.Log.Info("the store is back", "seq", head.Seq)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	// The head goes back only after a restore, and not because a commit overtook this poll.
	if err != nil || h.seq != before.Seq {
		head.Seq = max(head.Seq, h.seq)
	}
	h.show(head.Seq, err != nil)
}

// show needs h.mu.
func (h *Hub) show(seq int64, down bool) {
	if seq != h.seq || down != h.down {
		h.seq, h.down = seq, down
		h.broadcast()
	}
}

func (h *Hub) beat() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.broadcast()
}

// broadcast needs h.mu.
func (h *Hub) broadcast() {
	if len(h.streams) == 0 {
		return
	}
	event := h.event()
	for s := range h.streams {
		s.offer(event)
	}
}

// signal is a flag that one goroutine waits for. Raising it twice is as good as once.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// every calls do at each interval, and whenever sooner is raised, until ctx ends.
func every(ctx context.Context, interval time.Duration, sooner signal, do func()) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		case <-sooner:
		}
		do()
	}
}
