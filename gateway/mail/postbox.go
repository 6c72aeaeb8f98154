package mail

import (
	"context"
	"slices"
	"sync"
)

// Postbox is a carrier that sends nothing, and keeps the latest letters to be looked at.
type Postbox struct {
	mu      sync.Mutex
	letters []Letter
}

// Send keeps a letter.
func (p *Postbox) Send(_ context.Context, l Letter) error {
	const kept = 100
	p.mu.Lock()
	defer p.mu.Unlock()
	p.letters = slices.Insert(p.letters[:min(len(p.letters), kept-1)], 0, l)
	return nil
}

// Letters returns them, newest first.
func (p *Postbox) Letters() []Letter {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.letters)
}
