// Package offer works out what a post can do now, what waits for it, and its deadlines. A post is a
// role at a place, such as the dispatcher at Záhony.
//
// An offer knows no rule. It proposes the steps that make sense for a thing, and gives each real
// command on a scratch Tx to learn whether it would succeed. Where the usual step is refused, the
// refusal's cause says what to offer instead.
package offer

import (
	"time"

	"kordon/border/record"
)

// Offer is what the reader can do about one thing now.
type Offer struct {
	Steps   []Step
	Heard   []Step          // A neighbour's steps, which the reader can enter on his word.
	Blocked *record.Refusal // Why the usual next step is not possible.
	Waits   bool            // Somebody is waiting for the answer of the reader's place.

	tx      *record.Tx
	offDuty bool
}

// Matter is something that is open at a place, with what can be done about it.
type Matter struct {
	ID string // The same on every page, such as "claim-e12".
	Of any    // The record.
	Offer
}

// Deadline is something that a place must do, or may only do, by a certain time.
type Deadline struct {
	At     time.Time
	Saying record.Saying
	Run    string // The train that it is about, if any.
}

// For starts an offer to the reader of tx.
func For(tx *record.Tx) Offer {
	return Offer{tx: tx, offDuty: tx.Actor.Role == record.Dispatcher && !tx.OnDuty()}
}

// Try offers each of the steps that would succeed now, and reports whether any would.
func (o *Offer) Try(steps ...Step) bool {
	before := len(o.Steps)
	for _, s := range steps {
		o.try(s)
	}
	return len(o.Steps) > before
}

// Lead is Try for the usual next step. If the rules refuse it, the offer says why.
func (o *Offer) Lead(s Step) bool {
	before := len(o.Steps)
	if refusal := o.try(s); refusal != nil && refusal.Rule != record.CodeForbidden {
		o.Blocked = refusal
	}
	return len(o.Steps) > before
}

// Add offers steps untried, if they are the reader's to give. It is for a form whose outcome rests on
// what is typed into it, and for a variant of a step that was just tried.
func (o *Offer) Add(steps ...Step) {
	for _, s := range steps {
		if o.may(s) {
			o.Steps = append(o.Steps, s)
		}
	}
}

func (o *Offer) try(s Step) (refusal *record.Refusal) {
	if !o.may(s) {
		return nil
	}
	if s, refusal = s.trial(o.tx); refusal == nil {
		o.Steps = append(o.Steps, s)
	}
	return refusal
}

// may spares the trial of a step that is not the reader's to give.
func (o *Offer) may(s Step) bool {
	command, known := o.tx.Rules.Command(s.Command)
	switch {
	case !known:
		panic("offer: no command " + s.Command)
	case o.offDuty && !command.Is(record.OffDuty), o.tx.Net.Control == nil && command.Is(record.Controlled):
		return false
	}
	return command.On(o.tx.Net).Who.Has(o.tx.Actor.Role)
}
