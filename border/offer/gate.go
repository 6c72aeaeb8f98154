package offer

import (
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// beforeGate reports whether the train has yet to leave the reader's place for the X-ray gate.
func beforeGate(tx *record.Tx, t border.Train) bool {
	section := tx.Net.Between(tx.Here, t.Next(tx.Here))
	return t.Open() && section != nil && section.Scans(t.Next(tx.Here)) && slices.Index(t.Route, tx.Here) >= t.Leg &&
		(t.StandsAt(tx.Here) || t.Gate.Left.IsZero())
}

// gateNoticeDue does not wait for a request to be refused: the notice is wanted well before that.
func gateNoticeDue(tx *record.Tx, t border.Train) bool {
	return t.Gate.Notice == nil && !t.Kind.Emergency() && beforeGate(tx, t)
}

func announcement(t border.Train, weight Weight) Step {
	s := onTrain(t, weight, "xray.announce").Ask("departs")
	if t.Gate.Guarded || t.Consist != nil && t.Consist.Guarded {
		return s.Prefill("guarded", true) // Never "no": whether people stay aboard is not assumed.
	}
	return s
}

// Gate says what the place that works the X-ray gate can do about a train.
func Gate(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	section := border.GateAt(tx.Net, tx.Here)
	if section == nil || t.GateAhead(tx.Net) != section {
		return o
	}
	if !t.Gate.Left.IsZero() {
		o.Try(onTrain(t, Usual, "xray.record").Ask("braked"), onTrain(t, Choice, "xray.rescan").Ask())
	}
	switch coming, off := t.Open() && t.Gate.Left.IsZero(), border.GateOffSince(tx) != nil; {
	case t.Gate.Off != nil:
		o.leadAt(tx.Here, switchOn(t, Choice))
	case off && (coming || t.Gate.Rescan) && !t.NeedsGateOff():
		o.Try(switchOn(border.GateOffFor(tx)[0], Choice))
	case coming && t.NeedsGateOff() && !off:
		o.Try(onTrain(t, Usual, "xray.switch_off").Ask())
	case coming:
		o.Try(onTrain(t, Other, "xray.switch_off").Ask())
	}
	if t.Gate.Rescan {
		o.drawBack(t, section)
	}
	return o
}

func switchOn(t border.Train, weight Weight) Step { return onTrain(t, weight, "xray.switch_on").Ask() }

// drawBack offers the trip for a rescan. How far beyond the gate it must go depends on the train's
// length, so the only kilometre that is suggested is the one that both ends have just agreed on.
func (o *Offer) drawBack(t border.Train, section *network.Section) {
	var km *float64
	talk, _ := border.Conversation(o.tx, section.ID, "", 10)
	if i := slices.IndexFunc(talk, func(m border.Message) bool { return m.Form == border.FormPhoneTripAgreed && m.Train == t.Number }); i >= 0 {
		km = talk[i].Km
	}
	o.outAndBack(t, Choice, section.Across(o.tx.Here), km, "reason", "rescan")
}

// Passage says what the reader can do about the record of a passage.
func Passage(tx *record.Tx, p border.Passage) Offer {
	o := For(tx)
	if t, _ := border.Trains.Get(tx, p.Run); t.Gate.Passage == p.ID && p.Outcome != border.Scanned {
		o.Try(onTrain(t, Choice, "xray.rescan").Ask())
	}
	if p.Void == nil {
		o.Try(Do(Grave, "report.correct", "report", p.ID, "void", true).As("step.void_passage").Ask())
	}
	return o
}

// GateLeftOff is the reminder that the gate is still off, although no train is waiting to use that.
type GateLeftOff struct{ Since record.Stamp }

// Saying returns the reminder's text.
func (g GateLeftOff) Saying() record.Saying {
	return record.Saying{Key: "gate.left_off", Facts: record.Facts{"time": g.Since.At}}
}

// GateReminders has the reminder, if it is due at the reader's place.
func GateReminders(tx *record.Tx) []Matter {
	if border.GateAt(tx.Net, tx.Here) == nil {
		return nil
	}
	t, due := border.GateLeftOff(tx)
	if !due {
		return nil
	}
	o := Of(tx, switchOn(t, Usual))
	o.Waits = true
	return []Matter{{"gate-left-off", GateLeftOff{*border.GateOffSince(tx)}, o}}
}
