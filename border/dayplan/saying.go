package dayplan

import (
	"kordon/border/network"
	"kordon/border/record"
)

// This file words a sheet once for the page, the paper and the spreadsheet.

// Saying says who took a step and when, and who recorded it if that was the other railway.
func (s Step) Saying(net *network.Network) record.Saying {
	saying := record.Saying{Key: "dayplan.step", Facts: record.Facts{"name": s.Name, "railway": net.NameOf(s.Place), "time": s.At}}
	if s.Relay == nil {
		return saying
	}
	saying = record.Saying{Key: "dayplan.step.heard", Facts: record.Facts{
		"step": saying, "via": record.Term("choice.via." + s.Relay.Via), "reference": s.Reference,
		"name": s.Relay.Name, "railway": net.NameOf(s.Relay.Place),
	}}
	if s.Entered.IsZero() {
		return saying
	}
	return record.Saying{Key: "dayplan.step.entered", Facts: record.Facts{"step": saying, "time": s.Entered}}
}

// Event is one thing that was done to a plan.
type Event struct {
	What   record.Term
	Who    record.Saying
	Marked bool // It is second-hand, or a contest.
}

// Story lists all that was done to the plan, in order.
func (p Plan) Story(net *network.Network) (events []Event) {
	for i, s := range p.Steps() {
		what := []record.Term{"dayplan.did.offer", "dayplan.did.answer", "dayplan.did.sign"}[i]
		events = append(events, Event{what, s.Saying(net), s.Relay != nil})
	}
	if p.State == Withdrawn {
		events = append(events, Event{What: "dayplan.did.withdraw", Who: p.Ended.Saying(net)})
	}
	if c := p.Contest; c != nil {
		facts := record.Facts{"step": Step{Stamp: c.Stamp}.Saying(net), "reason": c.Reason}
		events = append(events, Event{"dayplan.did.contest", record.Saying{Key: "dayplan.step.because", Facts: facts}, true})
	}
	return events
}

// Title names the plan by its railway and period.
func (p Plan) Title(net *network.Network) record.Saying {
	return record.Saying{Key: "dayplan.offer_of", Facts: record.Facts{"railway": net.NameOf(p.Railway), "period": p.Period}}
}

// Note is a remark on a line.
type Note struct {
	record.Saying
	Warns bool
}

// Notes lists what the answer changed, what the signature did or would do, and on what the train runs.
func (l Line) Notes(signed bool) (notes []Note) {
	add := func(holds, warns bool, key string, facts record.Facts) {
		if holds {
			notes = append(notes, Note{record.Saying{Key: key, Facts: facts}, warns})
		}
	}
	add(l.Refused, true, "dayplan.note.refused", record.Facts{"reason": l.Reason})
	add(!l.Refused && l.Reason != "", false, "dayplan.note.changed", record.Facts{"reason": l.Reason})
	add(!l.Moved.IsZero(), false, "dayplan.note.moved", record.Facts{"time": record.TimeOfDay(l.Departs)})
	add(l.Effect == Kept, true, "dayplan.note.kept", nil)
	add(l.Effect == Cancelled && !signed, false, "dayplan.note.cancels", nil)
	add(l.MinutesLate > 0 && !signed, true, "dayplan.note.late", record.Facts{"minutes": l.MinutesLate})
	add(l.MinutesLate > 0 && signed, true, "board.late_notice", record.Facts{"minutes": l.MinutesLate})
	add(l.SecondHand, true, "dayplan.basis.heard_plan", nil)
	add(l.Basis != "" && l.Basis != InPlan && l.Basis != InHeardPlan, l.Basis == OutsideOfAll, "dayplan.basis."+string(l.Basis), nil)
	return notes
}

// Saying says where the train is, and when it left or is expected to.
func (a Actual) Saying() record.Saying {
	facts := record.Facts{"where": a.Where, "minutes": a.Late}
	switch {
	case a.Cancelled:
		return record.Saying{Key: "board.cancelled"}
	case !a.Left.IsZero():
		facts["time"] = record.TimeOfDay(a.Left)
		return record.Saying{Key: "dayplan.actual.left", Facts: facts}
	case !a.Expected.IsZero():
		facts["time"] = a.when
		return record.Saying{Key: "dayplan.actual.expected", Facts: facts}
	}
	return a.Where
}

// Counted reports whether the train has crossed with a known number of wagons.
func (a *Actual) Counted() bool { return a != nil && a.Crossed && !a.Uncounted }
