// Package offer works out what a post can do now, what waits for it, and its deadlines. A post is a
// role at a place, such as the dispatcher at Záhony.
//
// An offer knows no rule. It proposes the steps that make sense for a thing, and gives each real
// command on a scratch Tx to learn whether it would succeed. Where the usual step is refused, the
// refusal's cause says what to offer instead.
package offer

import (
	"kordon/border/record"
)

// Offer is what the reader can do about one thing now.
type Offer struct {
	Steps   []Step
	Tracks  []Step          // An arrival, once for each station track that it could be on.
	Heard   []Step          // A neighbour's steps, which the reader can enter on his word.
	Blocked *record.Refusal // Why the usual next step is not possible.
	Advice  record.Saying   // What is to happen next, where the steps alone do not say it.
	Waits   bool            // Somebody is waiting for the answer of the reader's place.
	News    bool            // That answer is only "Noted": there is nothing to decide.

	tx      *record.Tx
	offDuty bool
	heard   *record.Heard // Set while a neighbour's steps are being worked out.
}

// For starts an offer to the reader of tx.
func For(tx *record.Tx) Offer {
	return Offer{tx: tx, offDuty: tx.Actor.Role == record.Dispatcher && !tx.OnDuty()}
}

// Of offers those of the steps that would succeed now.
func Of(tx *record.Tx, steps ...Step) Offer {
	o := For(tx)
	o.Try(steps...)
	return o
}

// Try offers each of the steps that would succeed now, and reports whether any would.
func (o *Offer) Try(steps ...Step) bool {
	before := len(o.Steps)
	for _, s := range steps {
		_ = o.try(s) // A step that would be refused is just not offered.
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

// Add offers steps untried, if they are the reader's to give. A trial costs about as much as the rule,
// and tells nothing of a report that is always taken, of a form whose outcome rests on what is typed
// into it, or of a variant of a step that was just tried.
func (o *Offer) Add(steps ...Step) {
	for _, s := range steps {
		if o.may(s) {
			o.Steps = append(o.Steps, s.heardFrom(o.heard))
		}
	}
}

func (o *Offer) try(s Step) (refusal *record.Refusal) {
	if !o.may(s) {
		return nil
	}
	if s, refusal = s.heardFrom(o.heard).trial(o.tx); refusal == nil {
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
	case o.offDuty && !command.Is(record.OffDuty), o.onBorder() && command.Is(record.Controlled):
		return false
	case o.heard != nil:
		return s.passedOn(command)
	}
	return command.On(o.tx.Net).Who.Has(o.tx.Actor.Role)
}

// onBorder reports whether each station has its dispatcher, as against a controlled line.
func (o *Offer) onBorder() bool { return o.tx.Net.Control == nil }

func (o *Offer) crew() bool { return o.tx.Actor.Role == record.Driver }
