package dispatch

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/gateway/pages/frame"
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
func (v view) plan(trains []border.Train, claims []border.Claim) (rows []templates.PlanRow) {
	tx := v.Tx
	trains = slices.Concat(trains, v.cancelled())
	slices.SortStableFunc(trains, func(a, b border.Train) int { return a.Expected().Compare(b.Expected()) })
	ready, today := 0, network.Day(tx.Now, v.P.Zone)
	for _, t := range trains {
		if t.Departs.After(tx.Now.Add(planAhead)) {
			continue
		}
		row := templates.PlanRow{
			ID: t.ID, Number: t.Number, Gauge: t.Gauge, Time: v.P.Clock(t.Expected()), Struck: t.Cancelled != nil,
			Route: v.Name(t.Origin()) + " → " + v.Name(t.Destination()), Badges: v.TrainBadges(t),
		}
		if last := cancelBy(v, t); !last.Before(tx.Now) {
			row.Deadline, row.CancelBy, row.CancelAt = v.P.T("board.cancel_by"), last.Format(time.RFC3339), v.P.Clock(last)
		} else if !last.IsZero() {
			row.Deadline = v.P.T("plan.deadline_passed")
		}
		if t.Kind != border.Freight {
			row.Kind = v.P.Value(t.Kind)
		}
		if day := network.Day(t.Expected(), v.P.Zone); day < today {
			row.Badges = append(row.Badges, templates.Badge{Text: v.P.Day(day), Tone: "warn"})
		}
		if t.UnderWay() {
			row.Badges = append(row.Badges, templates.Badge{Text: v.P.Value(t.Whereabouts(tx))})
		}
		if v.Acts && ready < readyTrains {
			v.nextStep(&row, t, claims)
			ready += min(1, len(row.Actions)+len(row.Blocked))
		}
		if v.Acts {
			for _, step := range t.Notices(tx) {
				row.Actions = append(row.Actions, frame.Action(step).As("step."+step.Command))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// soon is how long before its time a train's next step is put forward.
const soon = 90 * time.Minute

func (v view) nextStep(row *templates.PlanRow, t border.Train, claims []border.Claim) {
	asked := slices.ContainsFunc(claims, func(c border.Claim) bool { return c.Run == t.ID && c.From == v.Tx.Here })
	if asked || !t.UnderWay() && t.Expected().After(v.Tx.Now.Add(soon)) {
		return
	}
	var e templates.Entry
	v.Offer(&e, t.Offer(v.Tx))
	if row.Actions = e.Actions; e.Blocked != nil {
		row.Blocked = e.Blocked.Message
	}
}

func (v view) cancelled() (trains []border.Train) {
	for _, day := range slices.Compact([]string{
		network.Day(v.Tx.Now.Add(-planBehind), v.P.Zone), network.Day(v.Tx.Now, v.P.Zone), network.Day(v.Tx.Now.Add(planAhead), v.P.Zone),
	}) {
		for _, t := range border.Trains.Find(v.Tx, "cancelled:"+day) {
			if slices.Contains(t.Route, v.Tx.Here) && t.Departs.After(v.Tx.Now.Add(-planBehind)) {
				trains = append(trains, t)
			}
		}
	}
	return trains
}

// cancelBy returns the deadline for cancelling a train, while that can still be done at all.
func cancelBy(v view, t border.Train) time.Time {
	if deadline, ok := t.NoticeDeadline(v.Tx.Net); ok && t.Open() && !t.UnderWay() {
		return deadline
	}
	return time.Time{}
}
