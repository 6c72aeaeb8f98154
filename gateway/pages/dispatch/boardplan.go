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
)

// plan lists a station's open trains and those lately cancelled, in the order of their departure.
func (v view) plan(trains []border.Train) (rows []templates.PlanRow) {
	tx := v.Tx
	ready := 0
	for _, t := range border.InTurn(tx, slices.Concat(trains, v.cancelled())) {
		if t.Departs.After(tx.Now.Add(planAhead)) {
			continue
		}
		row := templates.PlanRow{
			ID: t.ID, Number: t.Number, Gauge: t.Gauge, Time: v.P.Clock(t.Expected()), Struck: t.Cancelled != nil,
			Route: v.Name(t.Origin()) + " → " + v.Name(t.Destination()), Badges: v.TrainBadges(t),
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
		if v.Acts && (ready < readyTrains || t.Behind(tx)) {
			v.nextStep(&row, t)
			ready += min(1, len(row.Actions)+len(row.Blocked))
		}
		for _, notice := range templates.Offered(offer.Notices(tx, t).Steps...) {
			row.Actions = append(row.Actions, notice.As("step."+notice.Command))
		}
		rows = append(rows, row)
	}
	return rows
}

// soon is how long before its time a train's next step is put forward.
const soon = 90 * time.Minute

func (v view) nextStep(row *templates.PlanRow, t border.Train) {
	if !t.UnderWay() && t.Expected().After(v.Tx.Now.Add(soon)) {
		return
	}
	o := offer.Next(v.Tx, t)
	if row.Actions = templates.Offered(o.Steps...); o.Blocked != nil {
		row.Blocked = v.Blocked(o).Message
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
