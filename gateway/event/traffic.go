package event

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/hindrance"
)

func trainOf(t border.Train) Train {
	data := Train{
		Number: t.Number, Run: t.ID, Date: t.Date, Kind: t.Kind, Gauge: t.Gauge,
		From: t.Origin(), To: t.Destination(), Place: t.Route[t.Leg],
		Departs: t.Departs, Expected: t.Expected(), Arrives: t.Arrives,
		Operator: t.Operator, Cargo: t.Cargo, Agreement: t.Agreement,
	}
	if wagons, known := t.WagonCount(); known {
		data.Wagons = &wagons
	}
	return data
}

func ownerOf(t border.Train) owner {
	return owner{t.Operator, []string{t.Driver, t.Working.Driver.User, t.Working.Leader.User}}
}

// train tells of the plan, whichever command has changed it. A runaway was never in it.
func (e *entry) train(t border.Train) {
	was := before(e, border.Trains, t.ID)
	inPlan := func(t border.Train) bool { return t.ID != "" && !t.Unplanned && !t.Dropped && t.Cancelled == nil }
	notice := Notice{trainOf(t), t.Extra != "", t.NoticeLate, t.Excused}
	switch {
	case inPlan(t) && !inPlan(was):
		TrainPlanned.tell(e, notice, ownerOf(t))
	case inPlan(was) && !inPlan(t):
		TrainCancelled.tell(e, notice, ownerOf(t))
	case inPlan(t) && amended(was, t):
		TrainAmended.tell(e, notice.Train, ownerOf(t))
	}
}

func amended(was, t border.Train) bool {
	return was.Number != t.Number || was.Kind != t.Kind || was.Gauge != t.Gauge || !slices.Equal(was.Route, t.Route) ||
		!was.Departs.Equal(t.Departs) || !was.Arrives.Equal(t.Arrives) || was.Agreement != t.Agreement ||
		t.Adds(was.Haulage) || was.Adds(t.Haulage)
}

// reports has the type for each message that says where a train is.
var reports = map[border.Form]of[Report]{
	border.FormDeparted: TrainDeparted, border.FormTripDeparted: TrainDeparted, border.FormIrregular: TrainDeparted,
	border.FormArrived: TrainArrived, border.FormReturned: TrainReturned, border.FormIncomplete: TrainIncomplete,
}

// message tells of reports and delays. A message is written again whenever somebody reads it back
// or notes it, so only its stamps say what is new.
func (e *entry) message(m border.Message) {
	reported, isReport := reports[m.Form]
	corrected := slices.IndexFunc(m.Corrections, func(c border.Correction) bool { return e.took(&c.Stamp) })
	if !isReport && m.Form != border.FormDelay || !e.took(&m.Stamp) && corrected < 0 {
		return
	}
	t := after(e, border.Trains, m.Run)
	if t.ID == "" {
		return
	}
	if !isReport {
		TrainDelayed.tell(e, Delay{trainOf(t), m.Minutes, m.Reason}, ownerOf(t))
		return
	}
	report := Report{trainOf(t), m.ID, m.Time, m.Section, m.Form == border.FormIrregular}
	switch report.Place = m.From; m.Form {
	case border.FormArrived:
		report.Place = m.To
	case border.FormIncomplete: // At either end.
		report.Place = cmp.Or(m.Stamp.Place, m.To)
	}
	if corrected < 0 {
		reported.tell(e, report, ownerOf(t))
		return
	}
	c, correction := m.Corrections[corrected], ReportRetimed
	if c.Void {
		correction = ReportVoided
	}
	correction.tell(e, Correction{report, reported.Name, c.Was, c.Reason}, ownerOf(t))
}

func (e *entry) section(s border.Section) {
	was, happened := before(e, border.Sections, e.row), SectionSuspended
	if was.Suspension == s.Suspension {
		return
	} else if s.Suspension == "" {
		happened = SectionReopened
	}
	c := after(e, border.Changes, cmp.Or(s.Suspension, was.Suspension))
	happened.tell(e, Section{e.row, c.ID, c.Made.Place, c.Made.At, c.Reason}, owner{})
}

func (e *entry) disruption(d hindrance.Disruption) {
	data := Disruption{d.ID, d.Places, d.Reason, d.Declared.At, d.End()}
	if e.took(&d.Declared) {
		DisruptionBegan.tell(e, data, owner{})
	} else if e.took(d.Ended) {
		DisruptionEnded.tell(e, data, owner{})
	}
}

func (e *entry) ban(b hindrance.Ban) {
	data := Ban{b.ID, b.Place, b.Reason, b.From, b.Until, b.Operator, b.Cargo}
	if e.took(&b.Set) {
		BanSet.tell(e, data, owner{})
	} else if e.took(b.Lifted) {
		BanLifted.tell(e, data, owner{})
	}
}

func (e *entry) order(o border.Order) {
	if e.took(o.Delivered) {
		OrderDelivered.tell(e, Order{o.ID, o.Number, o.Train, o.Run, o.Issued.Place}, owner{drivers: []string{o.Driver}})
	}
}

func (e *entry) passage(p border.Passage) {
	data := Passage{p.ID, p.Train, p.Run, p.Recorded.Place, p.Recorded.At, p.Outcome}
	if e.took(&p.Recorded) {
		XrayRecorded.tell(e, data, owner{})
	} else if e.took(p.Void) {
		XrayVoided.tell(e, data, owner{})
	}
}

func (e *entry) dayPlan(p dayplan.Plan) {
	offered := DayPlan{Plan: p.ID, Railway: p.Railway, Date: p.Date, Shift: string(p.Shift)}
	agreed := offered
	for _, row := range p.Rows {
		if offered.Trains, offered.Wagons = offered.Trains+1, offered.Wagons+row.Wagons; row.Accepted() {
			agreed.Trains, agreed.Wagons = agreed.Trains+1, agreed.Wagons+row.AgreedWagons()
		}
	}
	if e.took(&p.Offer.Stamp) {
		DayPlanOffered.tell(e, offered, owner{})
	}
	if p.Answer != nil && e.took(&p.Answer.Stamp) {
		DayPlanAnswered.tell(e, agreed, owner{})
	}
	if p.Signature != nil && e.took(&p.Signature.Stamp) {
		DayPlanSigned.tell(e, agreed, owner{})
	}
}
