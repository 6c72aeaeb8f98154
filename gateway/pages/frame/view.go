package frame

import (
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/offer"
	"kordon/border/record"
	"kordon/i18n"
	"kordon/templates"
)

// View turns records into entries for one reader.
type View struct {
	Tx   *record.Tx
	P    i18n.Printer
	Acts bool // He can give commands at tx.Here now, so they are offered.
}

// ViewOf returns the visitor's view.
func (s *Site) ViewOf(c *gin.Context, tx *record.Tx) View { return NewView(tx, s.Printer(c)) }

// NewView returns the view of the transaction's actor.
func NewView(tx *record.Tx, p i18n.Printer) View {
	acts := tx.Actor.Role == record.Customs || tx.Actor.Role == record.Dispatcher && tx.OnDuty()
	return View{Tx: tx, P: p, Acts: acts}
}

// Dispatches reports whether the reader is the dispatcher on duty.
func (v View) Dispatches() bool { return v.Acts && v.Tx.Actor.Role == record.Dispatcher }

// Name words the id of a place, section or railway.
func (v View) Name(id string) string { return v.P.Value(v.Tx.Net.NameOf(id)) }

// Badge words a badge.
func (v View) Badge(tone, key string, facts ...any) templates.Badge {
	return templates.Badge{Text: v.P.T(key, facts...), Tone: tone}
}

// Clock writes a time, with its day unless that is today.
func (v View) Clock(at time.Time) string {
	if day := v.P.Date(at); day != "" && day != v.P.Date(v.Tx.Now) {
		return day + " " + v.P.Clock(at)
	}
	return v.P.Clock(at)
}

// Signed adds the day to a stamp that is not today's.
func (v View) Signed(stamp record.Stamp) templates.Signed {
	if day := v.P.Date(stamp.At); day != v.P.Date(v.Tx.Now) {
		return templates.Signed{Stamp: &stamp, Day: day}
	}
	return templates.Signed{Stamp: &stamp}
}

// Offer adds to an entry what can be done about it.
func (v View) Offer(e *templates.Entry, o offer.Offer) {
	e.Waits, e.Blocked = e.Waits || o.Waits, v.Blocked(o)
	if o.Advice.Key != "" {
		e.Notes = append(e.Notes, v.P.Value(o.Advice))
	}
	e.Tracks = append(e.Tracks, templates.Offered(o.Tracks...)...)
	e.Heard = append(e.Heard, templates.Offered(o.Heard...)...)
	for _, step := range o.Steps {
		if step.Weight < offer.Other {
			e.Actions = append(e.Actions, templates.Offered(step)...)
		} else {
			e.More = append(e.More, templates.Offered(step)...)
		}
	}
}

// Blocked words why an offer lacks its usual step. It is nil if it does not.
func (v View) Blocked(o offer.Offer) *templates.Refusal {
	if o.Blocked == nil {
		return nil
	}
	return &templates.Refusal{Message: v.P.Value(o.Blocked.Saying), Clause: o.Blocked.Clause}
}

// Possible returns the actions for those of the steps that would succeed now.
func (v View) Possible(steps ...offer.Step) []templates.Action {
	return templates.Offered(offer.Of(v.Tx, steps...).Steps...)
}
