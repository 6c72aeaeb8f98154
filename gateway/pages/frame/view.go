package frame

import (
	"github.com/gin-gonic/gin"

	"kordon/border"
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

// Signed adds the day to a stamp that is not today's.
func (v View) Signed(stamp record.Stamp) templates.Signed {
	if day := v.P.Date(stamp.At); day != v.P.Date(v.Tx.Now) {
		return templates.Signed{Stamp: &stamp, Day: day}
	}
	return templates.Signed{Stamp: &stamp}
}

// Action turns a step into its button.
func Action(step border.Step) templates.Action {
	a := templates.Do(step.Command, step.With...)
	if step.Asks != nil {
		a = templates.Ask(step.Command, step.With...).Only(step.Asks...).Prefill(step.Suggest...)
	}
	if step.Case != "" {
		a = a.As("step." + step.Case)
	}
	if step.About != nil {
		a = a.As("step.about", "step", a.Label, "about", step.About)
	}
	switch {
	case step.Weight == border.Usual:
		return a.Primary()
	case step.Weight == border.Grave || step.Command == "line.withdraw" || step.Command == "section.suspend":
		return a.Danger()
	}
	return a
}

// Offer adds to an entry what can be done about it.
func (v View) Offer(e *templates.Entry, o border.Offer) {
	e.Waits = e.Waits || o.Waits
	if o.Blocked != nil {
		o.Blocked.Cite(v.Tx.Net)
		e.Blocked = &templates.Refusal{Message: v.P.Value(o.Blocked.Saying), Clause: o.Blocked.Clause}
	}
	for _, step := range o.Steps {
		switch {
		case !v.Acts:
		case step.Weight <= border.Choice:
			e.Actions = append(e.Actions, Action(step))
		default:
			e.More = append(e.More, Action(step))
		}
	}
}
