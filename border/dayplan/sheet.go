package dayplan

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/forecast"
	"kordon/border/record"
	"kordon/border/track"
)

// Sheet is a period at both crossings: what is being agreed, what was, and what came of it.
type Sheet struct {
	Period
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
	// Open has the unsigned plans that touch the period, each whole, since it is signed whole.
	Open []Draft `json:"open"`
	// Closed has the signed, withdrawn and contested ones, without their trains.
	Closed []Plan `json:"closed"`
	// Table has the trains of the signed plans that leave in the period, and all others that cross.
	Table
}

// Table is trains in the order of their departure, with their totals.
type Table struct {
	Lines  []Line `json:"lines"`
	Totals Totals `json:"totals"`
}

// Draft is an unsigned plan. Once it is answered, its lines have the effect of signing now.
type Draft struct {
	Plan Plan   `json:"plan"` // Without its trains.
	Turn string `json:"turn"`
	Table
	Blocked *record.Refusal `json:"-"` // Why it cannot be signed.
}

// Line is a train of a table. One that no plan names has no Plan, and no wagons offered or agreed.
type Line struct {
	Row
	Plan       string      `json:"plan,omitempty"`
	SecondHand bool        `json:"second_hand,omitempty"`
	Basis      Basis       `json:"basis,omitempty"`
	Findings   f2.Findings `json:"findings,omitempty"`
	Actual     *Actual     `json:"actual,omitempty"` // Nil unless the stations have it in their plan.
}

// Actual is what has become of a train.
type Actual struct {
	Cancelled bool      `json:"cancelled,omitempty"`
	Expected  time.Time `json:"expected,omitzero"`   // Its departure by the forecast, if it has yet to leave and is held up.
	Uncertain bool      `json:"uncertain,omitempty"` // Expected is a "not before".
	Left      time.Time `json:"left,omitzero"`       // Its origin.
	Late      int       `json:"minutes_late"`        // By how much it left, or is expected, after the line's time.
	Crossed   bool      `json:"crossed"`             // It was reported in on the other side.
	Wagons    int       `json:"wagons"`
	Listed    bool      `json:"listed,omitempty"`         // The wagons are those of its list, and not merely planned.
	Uncounted bool      `json:"wagons_unknown,omitempty"` // A freight train with neither.

	Where record.Saying `json:"-"`
	when  record.Saying // Expected, in the forecast's words.
}

// Outside lists the numbers of the trains that are outside the agreed plan.
func (t Table) Outside() (numbers []string) {
	for _, l := range t.Lines {
		if l.Basis == OutsideOfAll {
			numbers = append(numbers, l.Number)
		}
	}
	return numbers
}

// plans lists those that touch the period, oldest first within a date.
func (p Period) plans(tx *record.Tx) (plans []Plan) {
	for _, date := range p.around() {
		for _, plan := range onDate(tx, date) {
			if p.overlaps(tx.Net, plan.Period) {
				plans = append(plans, plan)
			}
		}
	}
	return plans
}

// runs lists the trains around the period, with those that the timetable has yet to plan.
func (p Period) runs(tx *record.Tx) []border.Train {
	runs := p.coming(tx)
	for _, date := range p.around() {
		runs = append(runs, border.TrainsOfDay(tx, date)...)
	}
	return runs
}

func (p Plan) keyOf(tx *record.Tx, row Row) string {
	return key(p.Railway, row.Number, row.dateAt(tx.Net, row.Departs))
}

// SheetOf gathers a period's sheet.
func SheetOf(tx *record.Tx, period Period) Sheet {
	s := Sheet{Period: period, Open: []Draft{}, Closed: []Plan{}}
	s.From, s.Until = period.Bounds(tx.Net)
	runs := period.runs(tx)
	s.Table = tableOf(tx, period.lines(tx, runs, trafficOf(tx, runs, nil).warnings(tx)))
	for _, p := range period.plans(tx) {
		if p.State.Open() {
			s.Open = append(s.Open, p.draft(tx))
		} else if p.Date == period.Date || slices.ContainsFunc(s.Lines, func(l Line) bool { return l.Plan == p.ID }) {
			p.Rows = []Row{}
			s.Closed = append(s.Closed, p)
		}
	}
	return s
}

func tableOf(tx *record.Tx, lines []Line) Table {
	slices.SortStableFunc(lines, func(a, b Line) int { return cmp.Or(a.Leaves().Compare(b.Leaves()), cmp.Compare(a.Number, b.Number)) })
	return Table{append([]Line{}, lines...), totalsOf(tx, lines)}
}

func (p Plan) draft(tx *record.Tx) Draft {
	d, warnings := Draft{Plan: p, Turn: p.Turn(tx)}, p.Warnings(tx)
	if p.State == Answered {
		if rows, err := p.Foresee(tx); err == nil {
			p.Rows = rows
		} else {
			d.Blocked, _ = errors.AsType[*record.Refusal](err)
		}
	}
	lines := make([]Line, len(p.Rows))
	for i, row := range p.Rows {
		lines[i] = Line{Row: row, Plan: p.ID, Findings: warnings[i]}
	}
	d.Plan.Rows, d.Table = []Row{}, tableOf(tx, lines)
	return d
}

// lines sets the signed plans against the runs. A run that was cancelled and planned again is shown as it is now.
func (p Period) lines(tx *record.Tx, runs []border.Train, warnings map[string]f2.Findings) (lines []Line) {
	latest, shown := map[string]border.Train{}, map[string]bool{}
	for _, t := range runs {
		if was, twice := latest[keyOfRun(tx, t)]; !twice || was.Cancelled != nil || was.Unplanned {
			latest[keyOfRun(tx, t)] = t
		}
	}
	ahead := sync.OnceValue(func() map[string]forecast.Run { return forecast.ByRun(tx) }) // A past day needs none.
	for _, date := range p.around() {
		for _, e := range Signed(tx, date) {
			if !p.Has(tx.Net, e.Leaves()) {
				continue
			}
			line := Line{Row: e.Row, Plan: e.Plan, SecondHand: e.SecondHand}
			if t, ok := latest[keyOfRun(tx, border.Train{Number: e.Number, Route: e.Route, Date: e.dateAt(tx.Net, e.Leaves())})]; ok && t.ID != "" {
				line.follow(tx, t, warnings, ahead)
				line.Findings, shown[t.ID] = append(line.Findings, e.differences(tx, t)...), true
			} else if e.Accepted() {
				line.Run, line.Findings = "", f2.Findings{warning("dayplan.gone", nil)}
			}
			lines = append(lines, line)
		}
	}
	for _, t := range runs {
		if !shown[t.ID] && p.Has(tx.Net, t.Departs) && BasisOf(tx, t) != "" {
			line := Line{Row: Row{Train: trainOf(t), Route: t.Route}}
			line.Wagons = 0
			line.follow(tx, t, warnings, ahead)
			lines = append(lines, line)
		}
	}
	return lines
}

// trainOf is a run as an offer would give it. Wagons that are not known are zero.
func trainOf(t border.Train) Train {
	wagons, _ := t.WagonCount()
	return Train{t.Number, t.Kind, t.Gauge, t.Origin(), t.Destination(), t.Departs, wagons, t.Operator, t.Cargo}
}

func (l *Line) follow(tx *record.Tx, t border.Train, warnings map[string]f2.Findings, ahead func() map[string]forecast.Run) {
	if l.Run, l.Basis = t.ID, BasisOf(tx, t); t.Cancelled == nil {
		l.Findings = slices.Clip(warnings[keyOfRun(tx, t)])
	}
	if t.ID == "" {
		return
	}
	wagons, known := t.WagonCount()
	a := Actual{
		Cancelled: t.Cancelled != nil, Where: t.Whereabouts(tx), Crossed: tx.Net.Crosses(t.Route[:t.Leg+1]...),
		Wagons: wagons, Listed: t.Consist != nil, Uncounted: !known && t.Kind == border.Freight,
	}
	switch {
	case t.UnderWay():
		for _, c := range border.ClaimsOfRun(tx, t.ID) {
			if c.Departed != nil && c.Purpose == "" && c.From == t.Origin() && (c.State == track.Out || c.State == track.Arrived) {
				a.Left, a.Late = c.Departed.At, record.MinutesUp(c.Departed.At.Sub(l.Leaves()))
			}
		}
	case t.Lapsed(tx):
		a.Where = record.Saying{Key: "left.lapsed"}
	case t.Open():
		if t.Departs.After(tx.Now) && t.Ready == nil { // Nobody has said that it stands there yet.
			a.Where = record.Saying{Key: "dayplan.actual.planned"}
		}
		if calls := ahead()[t.ID].Ahead; len(calls) > 0 && calls[0].Leaves.After(t.Departs) {
			first := calls[0]
			a.Expected, a.Uncertain, a.when = first.Leaves, first.Uncertain, first.LeavesSaying()
			a.Late = record.MinutesUp(first.Leaves.Sub(l.Leaves()))
		}
	}
	l.Actual = &a
}

// differences says where a run is not what was signed for.
func (e Entry) differences(tx *record.Tx, t border.Train) (found f2.Findings) {
	if !e.Accepted() || t.Cancelled != nil {
		return nil
	}
	if t.Gauge != e.Gauge || !t.Departs.Equal(e.Leaves()) || !slices.Equal(t.Route, e.Route) {
		found = append(found, warning("dayplan.differs", record.Facts{
			"gauge": t.Gauge.String(), "from": tx.Net.NameOf(t.Origin()), "to": tx.Net.NameOf(t.Destination()), "departs": t.Departs,
		}))
	}
	if wagons, _ := t.WagonCount(); wagons > e.AgreedWagons() {
		found = append(found, warning("dayplan.over", record.Facts{"wagons": wagons, "agreed": e.AgreedWagons()}))
	}
	return found
}
