package dispatch

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/templates"
)

const (
	// planAhead is how far the board's plan reaches; a cancelled train stays on it for planBehind.
	planAhead  = 24 * time.Hour
	planBehind = time.Hour
	// readyTrains is how many of a station's next departures have their next step worked out.
	readyTrains = 6
	// heardTrains is the same for the next arrivals, and the neighbour's step.
	heardTrains = 3
	// planLines is how many rows are in sight. Those with a step to take always are.
	planLines = 8
)

// plan lists a station's open trains and those lately cancelled, in the order of their departure: first
// those that are kept in sight, then the others.
func (v view) plan(trains []border.Train) (shown, later []templates.PlanRow) {
	tx := v.Tx
	trains = slices.DeleteFunc(border.InTurn(tx, slices.Concat(trains, v.cancelled())), func(t border.Train) bool {
		return t.Departs.After(tx.Now.Add(planAhead))
	})
	rows, pressing := make([]templates.PlanRow, len(trains)), make([]bool, len(trains))
	ready, heard, spare := 0, 0, planLines
	for i, t := range trains {
		rows[i] = v.planRow(t)
		row, near := &rows[i], t.UnderWay() || !t.Expected().After(tx.Now.Add(soon))
		if v.Acts && near && (ready < readyTrains || t.Behind(tx)) {
			v.nextStep(row, t)
			ready += min(1, len(row.Actions)+len(row.Blocked))
		}
		if v.Acts && (near && heard < heardTrains || t.Agreement == border.Pending) {
			row.Heard = templates.Offered(offer.Awaited(tx, t).Heard...)
			heard += min(1, len(row.Heard))
		}
		if pressing[i] = len(rows[i].Actions) > 0 && !t.Behind(tx); pressing[i] {
			spare--
		}
	}
	for i, row := range rows {
		switch {
		case pressing[i]:
			shown = append(shown, row)
		case spare > 0:
			shown, spare = append(shown, row), spare-1
		default:
			later = append(later, row)
		}
	}
	return v.headDays(shown), v.headDays(later)
}

// headDays leaves a row its day only where that is not the day of the row above, or for the first, today.
func (v view) headDays(rows []templates.PlanRow) []templates.PlanRow {
	above := v.P.Date(v.Tx.Now)
	for i, row := range rows {
		if row.Day == above {
			rows[i].Day = ""
		}
		above = row.Day
	}
	return rows
}

func (v view) planRow(t border.Train) templates.PlanRow {
	tx, from, to := v.Tx, v.Name(t.Origin()), v.Name(t.Destination())
	row := templates.PlanRow{
		ID: t.ID, Number: t.Number, Gauge: t.Gauge, Time: v.P.Clock(t.Expected()), Day: v.P.Date(t.Expected()), Struck: t.Cancelled != nil,
		Route: from + " → " + to, Way: "→ " + to, Badges: v.TrainBadges(t), More: templates.Offered(offer.Notices(tx, t).Steps...),
	}
	for i, notice := range row.More {
		row.More[i] = notice.As("step." + notice.Command)
	}
	if t.Destination() == tx.Here {
		row.Way = from + " →"
	}
	if last := offer.CancelBy(tx, t); !last.Before(tx.Now) {
		row.Deadline, row.CancelBy, row.CancelAt = v.P.T("board.cancel_by"), last.Format(time.RFC3339), v.Clock(last)
	} else if !last.IsZero() {
		row.Deadline = v.P.T("plan.deadline_passed")
	}
	if t.Kind != border.Freight {
		row.Kind = v.P.Value(t.Kind)
	}
	if t.UnderWay() {
		row.Badges = append(row.Badges, templates.Badge{Text: v.P.Value(t.Whereabouts(tx))})
	}
	row.Flag = v.flag(t, row)
	return row
}

// flag picks the one thing that a row has room to say of its train.
func (v view) flag(t border.Train, row templates.PlanRow) templates.Badge {
	switch {
	case t.Cancelled != nil:
		return v.Badge("", "board.cancelled")
	case t.Consist != nil && !t.Consist.Fit:
		return v.Badge("alarm", "list.unfit")
	case t.Kind.Rescues():
		return v.Badge("warn", "board.train."+string(t.Kind))
	case t.Gate.Guarded && t.Gate.Left.IsZero():
		return v.Badge("warn", "board.guarded")
	}
	for _, tone := range []string{"alarm", "warn"} {
		if i := slices.IndexFunc(row.Badges, func(b templates.Badge) bool { return b.Tone == tone }); i >= 0 {
			return row.Badges[i]
		}
	}
	if t.UnderWay() {
		return v.Badge("", "board.plan.under_way", "here", t.StandsAt(v.Tx.Here))
	}
	return templates.Badge{Text: row.Kind}
}

// soon is how long before its time a train's next step is put forward.
const soon = 90 * time.Minute

func (v view) nextStep(row *templates.PlanRow, t border.Train) {
	o := offer.Next(v.Tx, t)
	for _, step := range o.Steps {
		if step.Weight == offer.Other {
			row.More = append(row.More, templates.Offered(step)...)
		} else {
			row.Actions = append(row.Actions, templates.Offered(step)...)
		}
	}
	if o.Blocked != nil {
		row.Blocked = v.Blocked(o).Message
	}
	for i, action := range row.Actions {
		if action.Command == "xray.announce" {
			row.Actions[i] = action.As("board.plan.announce")
		}
	}
}

func (v view) cancelled() (trains []border.Train) {
	for _, day := range slices.Compact([]string{
		network.Day(v.Tx.Now.Add(-planBehind), v.P.Zone), network.Day(v.Tx.Now, v.P.Zone), network.Day(v.Tx.Now.Add(planAhead), v.P.Zone),
	}) {
		for _, t := range border.CancelledOn(v.Tx, day) {
			if slices.Contains(t.Route, v.Tx.Here) && t.Departs.After(v.Tx.Now.Add(-planBehind)) {
				trains = append(trains, t)
			}
		}
	}
	return trains
}
