package border

import (
	"cmp"

	"kordon/border/record"
)

// LastTrains returns the report of the last train that a place sent over any of the segments, and
// that of the last one that it received from them. Either is zero if there was none.
func LastTrains(tx *record.Tx, place string, segments []string) (sent, received Message) {
	last := func(way string) (latest Message) {
		for _, tag := range record.Tagged(way+":"+place, segments...) {
			if m := lastOf(tx, tag, func(Message) bool { return true }); m.later(latest) {
				latest = m
			}
		}
		return latest
	}
	return last("sent"), last("received")
}

func (m Message) later(than Message) bool {
	return cmp.Or(m.Time.Compare(than.Time), cmp.Compare(m.Stamp.Seq, than.Stamp.Seq)) > 0
}

// lastOf returns the matching message with a tag whose step took place last, whatever the order of
// entry. No step is entered before its time, so it reads back only to what was entered before that one.
func lastOf(tx *record.Tx, tag string, match func(Message) bool) (last Message) {
	for page := (record.Page{Limit: 6, Newest: true}); ; page.Limit *= 2 {
		found, next := Messages.List(tx, tag, page)
		for _, m := range found {
			if match(m) && m.later(last) && m.Time.Sub(tx.Now) <= record.Misdated { // Or else the clock was wrong.
				last = m
			}
		}
		if page.After = next; next == "" {
			return last
		}
		if oldest := found[len(found)-1].Stamp; cmp.Or(oldest.Entered, oldest.At).Before(last.Time) {
			return last
		}
	}
}
