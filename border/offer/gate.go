package offer

import (
	"slices"

	"kordon/border"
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
	switch coming := t.Open() && t.Gate.Left.IsZero(); {
	case t.Gate.Off != nil:
		o.leadAt(tx.Here, onTrain(t, Choice, "xray.switch_on").Ask())
	case coming && t.NeedsGateOff():
		o.Try(onTrain(t, Usual, "xray.switch_off").Ask())
	case coming:
		o.Try(onTrain(t, Other, "xray.switch_off").Ask())
	}
	if t.Gate.Rescan {
		o.outAndBack(t, Choice, section.Across(tx.Here), &section.Gate.Km, "reason", "rescan")
	}
	return o
}
