package border

import (
	"cmp"
	"errors"
	"slices"

	"kordon/border/record"
	"kordon/border/track"
)

// The alerts for a claim in whose way a fact has put another train.
const (
	FormOverrun    Form = "overrun"    // It is unused, and permits nothing meanwhile.
	FormEndangered Form = "endangered" // Its train is running, or its work is going on.
	FormApproached Form = "approached" // It is not a claim, but a standing train.
)

// Audit has the last word on every command. It words the verdict of [track.Audit]: as a refusal, or
// as an alert to each holder that a fact has overrun.
func Audit(tx *record.Tx) error {
	overruns, err := track.Audit(tx)
	if conflict, ok := errors.AsType[track.Conflict](err); ok {
		return occupied(tx, "4.6.1", conflict)
	}
	for _, overrun := range overruns {
		c, _ := claims.Get(tx, cmp.Or(overrun.Of.ID, overrun.By.ID))
		m := c.message(FormOverrun)
		if of := overrun.Of; of.Stands() {
			m.Form, m.Train, m.Run, m.To = FormApproached, of.Train, of.Run, of.Stand.Place
		} else if c.State == track.Out {
			m.Form = FormEndangered
		}
		// The reporter's own place too: he may have forgotten the consent.
		m.Number, m.Unseen = overrun.By.Train, where(tx.Net.Dispatchers(), func(place string) bool {
			return slices.Contains(tx.Net.Concerned(c.From, c.To), place)
		})
		if c.From == c.To {
			m.From = ""
		}
		Post(tx, m, m.Unseen...)
	}
	return err
}

// occupied refuses on account of the first of the holders, if there is one, and says what ends it.
func occupied(tx *record.Tx, clause string, holders []track.Holder) error {
	if len(holders) == 0 {
		return nil
	}
	if h := holders[0]; h.Stands() {
		facts := record.Facts{"train": h.Train, "place": tx.Net.NameOf(h.Stand.Place), "track": h.Stand.Track}
		return record.Refuse("line.occupied/standing", byTheLine, facts)
	}
	c, _ := claims.Get(tx, holders[0].ID)
	if c.Purpose != "" {
		return record.Refuse("line.occupied/"+string(c.Purpose), clause, c.facts(tx))
	}
	return record.Refuse("line.occupied/"+string(c.State), clause, c.facts(tx))
}
