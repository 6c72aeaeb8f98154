package live

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
)

// The client would print a line for each failed dial; the hub logs the loss and the return once.
func init() { logging.Disable() }

// Dial returns a client that gives up quickly, since work goes on without Redis. It does not connect yet.
func Dial(address string) (*redis.Client, error) {
	options, err := redis.ParseURL(address)
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		err = quoting.Err // The address may hold a password.
	}
	if err != nil {
		return nil, fmt.Errorf("the Redis URL: %w", err)
	}
	options.ContextTimeoutEnabled, options.MaxRetries, options.DialerRetries = true, -1, 1
	options.DialTimeout, options.ReadTimeout, options.WriteTimeout = time.Second, time.Second, time.Second
	return redis.NewClient(options), nil
}

// notice is what one node tells the others. One with nothing but its node is an empty roster.
type notice struct {
	Node      string   `json:"node"`
	Committed bool     `json:"committed,omitempty"`
	Recheck   string   `json:"recheck,omitempty"`
	Roster    []string `json:"roster,omitempty"`
}

type roster struct {
	users []string
	heard time.Time
}

// peers is a hub's line to the other nodes. Only its own goroutines ever wait for Redis.
type peers struct {
	hub       *Hub
	node      string
	channel   string
	committed signal
	rechecks  chan string

	mu      sync.Mutex
	rosters map[string]roster // By node. Hearing this node's own shows that Redis works.
}

func newPeers(h *Hub) *peers {
	return &peers{
		hub: h, node: rand.Text(), committed: newSignal(), rechecks: make(chan string, 64), rosters: map[string]roster{},
		channel: fmt.Sprint("kordon:", h.config.Redis.Options().DB), // Channels are common to all databases.
	}
}

// recheck may drop the user: his streams are checked soon in any case.
func (p *peers) recheck(user string) {
	select {
	case p.rechecks <- user:
	default:
	}
}

func (p *peers) speak(ctx context.Context) {
	ticker := time.NewTicker(p.hub.config.Beat / 2)
	defer ticker.Stop()
	for working := true; ; {
		n := notice{Node: p.node}
		select {
		case <-ctx.Done():
			return
		case <-p.committed:
			n.Committed = true
		case n.Recheck = <-p.rechecks:
		case <-ticker.C:
			n.Roster = p.hub.roster()
		}
		err := p.publish(ctx, n)
		switch {
		case err != nil && working && ctx.Err() == nil:
			p.hub.config.Log.Warn("Redis is unreachable; boards follow the store instead", "error", err)
		case err == nil && !working:
			p.hub.config.Log.Info("Redis is back")
		}
		working = err == nil
	}
}

func (p *peers) publish(ctx context.Context, n notice) error {
	text, err := json.Marshal(n)
	if err != nil {
		return err
	}
	return p.hub.config.Redis.Publish(ctx, p.channel, text).Err()
}

func (p *peers) listen(ctx context.Context) {
	subscription := p.hub.config.Redis.Subscribe(ctx, p.channel) // It reconnects by itself.
	context.AfterFunc(ctx, func() { _ = subscription.Close() })
	for message := range subscription.Channel() {
		var n notice
		switch err := json.Unmarshal([]byte(message.Payload), &n); {
		case err != nil:
		case !n.Committed && n.Recheck == "":
			p.mu.Lock()
			p.forget()
			p.rosters[n.Node] = roster{n.Roster, time.Now()}
			p.mu.Unlock()
		case n.Node == p.node:
		case n.Committed:
			p.hub.look.raise()
		default:
			p.hub.recheckHere(n.Recheck)
		}
	}
}

// forget drops the nodes that have gone silent. It needs p.mu.
func (p *peers) forget() {
	maps.DeleteFunc(p.rosters, func(_ string, r roster) bool { return time.Since(r.heard) > 3*p.hub.config.Beat })
}

func (p *peers) heard() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Since(p.rosters[p.node].heard) < 2*p.hub.config.Beat // Doubt comes before others are forgotten.
}

func (p *peers) present(user string) (present, sure bool) {
	sure = p.heard()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.forget()
	for node, r := range p.rosters {
		present = present || node != p.node && slices.Contains(r.users, user)
	}
	return present, sure
}
