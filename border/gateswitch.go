package border

import (
	"cmp"
	"slices"
	"strconv"

	"kordon/border/record"
	"kordon/border/track"
)

// There is one gate. A switch-off names the train that wanted it, but holds for every train.

const switchingTag = "switching"

// GateOffFor lists the trains on whose account the gate is switched off.
func GateOffFor(tx *record.Tx) []Train { return Trains.Find(tx, "gate-off") }

// GateOffSince returns the first switch-off that still holds, or nil while the gate is on.
func GateOffSince(tx *record.Tx) (first *record.Stamp) {
	for _, t := range GateOffFor(tx) {
		if first == nil || t.Gate.Off.Before(*first) {
			first = t.Gate.Off
		}
	}
	return first
}

// GateLeftOff returns a train for which the gate is off, once no train is waiting to use that.
func GateLeftOff(tx *record.Tx) (Train, bool) {
	off := GateOffFor(tx)
	coming := func(t Train) bool { return t.Open() && t.Gate.Left.IsZero() && !t.Lapsed(tx) }
	if len(off) == 0 || slices.ContainsFunc(off, coming) {
		return Train{}, false
	}
	return off[0], !slices.ContainsFunc(OpenClaims(tx), func(c Claim) bool {
		t, _ := Trains.Get(tx, c.Run)
		return c.passesGate(tx) && (t.NeedsGateOff() || t.Gate.Off != nil)
	})
}

// WouldGoUnscanned reports whether the gate is off for a train that is about to pass, and need not be.
func (c Claim) WouldGoUnscanned(tx *record.Tx) bool {
	if !c.passesGate(tx) || GateOffSince(tx) == nil {
		return false
	}
	t, _ := Trains.Get(tx, c.Run)
	return !t.NeedsGateOff() && t.Gate.Off == nil && (c.State != track.Out || t.Gate.RecordDue())
}

// gateWasOff reports whether the gate was off at a moment of the train's run towards it.
func (t Train) gateWasOff(tx *record.Tx, then record.Stamp) bool {
	if last := lastOf(tx, switchingTag, func(m Message) bool { return m.Stamp.Before(then) }); last.ID != "" {
		return last.Form == FormGateOff
	}
	since := GateOffSince(tx) // Old switchings have no tag.
	return t.Gate.PassedOff || since != nil && since.Before(then)
}

// switching finds the train that a switching names, and the last switching of the opposite kind.
// Only a stated time can place it before that one.
func (ref TrainRef) switching(tx *record.Tx, opposite Form) (t Train, last Message, err error) {
	t, err = ref.Find(tx)
	if err = cmp.Or(err, tx.NeedPost(gatePosts(tx.Net, false)...), tx.NeedPost(t.Route...)); err != nil {
		return t, last, err
	}
	if last = lastOf(tx, switchingTag, func(m Message) bool { return m.Form == opposite }); tx.Stamp().Entered.IsZero() {
		err = tx.After(last.Time)
	}
	return t, last, err
}

func switchGateOff(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, on, err := in.switching(tx, FormGateOn)
	if err != nil {
		return record.Made{}, err
	}
	if !tx.At.Before(on.Time) { // Or else it comes from paper, and the gate has been switched on since.
		t.Gate.Off = new(tx.Stamp())
		Trains.Put(tx, t.ID, t)
		for _, m := range where(MessagesOfRun(tx, t.ID), func(m Message) bool { return m.Form == FormGateGuarded }) {
			seen(tx, m.ID) // It asked for just this.
		}
	}
	section := GateAt(tx.Net, tx.Here)
	return Post(tx, t.gateMessage(FormGateOff, section), section.Ends[:]...), nil
}

func switchGateOn(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, off, err := in.switching(tx, FormGateOff)
	if err != nil {
		return record.Made{}, err
	}
	section, stillOff := GateAt(tx.Net, tx.Here), tx.At.Before(off.Time)
	for _, c := range Holders(tx, section.Segments(0)...) {
		if out, _ := Trains.Get(tx, c.Run); !stillOff && c.State == track.Out && c.passesGate(tx) && out.NeedsGateOff() {
			return record.Made{}, record.Refuse("line.occupied/gate", "12.13", c.facts(tx))
		}
	}
	for _, named := range GateOffFor(tx) {
		if stillOff && named.Gate.Off.At.After(tx.At) {
			continue
		}
		if m, ok := Messages.Get(tx, "e"+strconv.FormatInt(named.Gate.Off.Seq, 10)); ok {
			Messages.Put(tx, m.ID, m) // An old switch-off gets its tag.
		}
		named.Gate.Off = nil
		Trains.Put(tx, named.ID, named)
	}
	return Post(tx, t.gateMessage(FormGateOn, section), section.Ends[:]...), nil
}
