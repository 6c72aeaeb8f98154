package desk

import (
	"context"
	"log/slog"
	"time"

	"kordon/border/record"
	"kordon/border/timetable"
)

// KeepPlan has the timetable fill the plan as each day comes, until ctx ends. Several nodes may do so
// at once: the second finds nothing left to fill.
func (d *Desk) KeepPlan(ctx context.Context) {
	tick := time.NewTicker(time.Minute)
	defer tick.Stop()
	for {
		if err := d.FillPlan(ctx); err != nil && ctx.Err() == nil {
			slog.Warn("cannot fill the plan from the timetable; trying again in a minute", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
}

// FillPlan gives the plan the days that are due. If there are none, it journals nothing.
func (d *Desk) FillPlan(ctx context.Context) error {
	service := record.Actor{Name: "Kordon", Role: record.Admin, At: d.Network().Railways[0].ID}
	var due bool
	if err := d.Read(ctx, service, func(tx *record.Tx) error { due = timetable.PlanIsDue(tx); return nil }); err != nil || !due {
		return err
	}
	_, err := d.Submit(ctx, Request{Actor: service, Command: "timetable.fill"})
	return err
}
