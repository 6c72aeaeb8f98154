// Package graph derives the train graph and the statistics from the plan and the reports. It only reads.
package graph

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/forecast"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// Graph is what ran, what was to run and what is forecast to, in a stretch of time.
type Graph struct {
	From      time.Time           `json:"from"`
	Until     time.Time           `json:"until"`
	Now       time.Time           `json:"now"`
	Lines     []Line              `json:"lines"` // The network as chains of places. Each section is in one.
	Runs      []Run               `json:"runs"`
	Blocks    []Block             `json:"blocks"`
	Conflicts []Conflict          `json:"conflicts"`
	Estimates []forecast.Estimate `json:"estimates"` // The assumed or measured running times that planned legs use.
}

// Run is a train's planned, actual and forecast way.
type Run struct {
	ID        string         `json:"id"`
	Train     string         `json:"train"`
	Kind      border.Kind    `json:"kind"`
	Gauge     gauge.Gauge    `json:"gauge"`
	Cancelled bool           `json:"cancelled,omitempty"`
	Conflicts bool           `json:"conflicts,omitempty"`
	Planned   []Leg          `json:"planned"`
	Actual    []Leg          `json:"actual"`
	Forecast  []Leg          `json:"forecast,omitempty"` // What is left of its way, if it is open.
	Cause     forecast.Cause `json:"cause,omitzero"`     // What holds it up.
}

func (r Run) legs() []Leg { return slices.Concat(r.Planned, r.Actual, r.Forecast) }

// Leg is a run from one place to the next.
type Leg struct {
	From    string    `json:"from"`
	To      string    `json:"to"`
	Departs time.Time `json:"departs"`
	Arrives time.Time `json:"arrives"`
	// Out marks a train that has not been reported in. Its arrival is the forecast's.
	Out      bool `json:"out,omitempty"`
	Returned bool `json:"returned,omitempty"` // It came back to where it left.
	// Uncertain marks a forecast behind something that has no known end.
	Uncertain bool `json:"uncertain,omitempty"`
}

// Conflict is two trains that are planned on one track at one time.
type Conflict struct {
	Section string    `json:"section"`
	Trains  [2]string `json:"trains"`
	From    time.Time `json:"from"`
	Until   time.Time `json:"until"`
}

// Window returns the bounds of a day on a clock or, if hours is not zero, of so many of its hours
// from the hour start.
func Window(tx *record.Tx, day string, zone *time.Location, start, hours int) (from, until time.Time, err error) {
	from, until, err = books.Day(tx, day, zone)
	if err != nil || hours == 0 {
		return from, until, err
	}
	if start < 0 || hours < 1 || start > 23 || hours > 24 {
		return from, until, record.Invalid("hours", "graph_window", nil)
	}
	year, month, date := from.Date()
	from, until = time.Date(year, month, date, start, 0, 0, 0, zone), time.Date(year, month, date, start+hours, 0, 0, 0, zone)
	if !until.After(from) { // The hour that spring skips.
		until = from.Add(time.Hour)
	}
	return from, until, nil
}

// Draw gathers the graph of a stretch of time.
func Draw(tx *record.Tx, from, until time.Time) Graph {
	g := Graph{From: from, Until: until, Now: tx.Now, Lines: Lines(tx.Net), Blocks: blocks(tx, from, until)}
	times, ahead := forecast.RunningTimes(tx), forecast.ByRun(tx)
	for _, t := range trains(tx, from, until, ahead) {
		run := Run{ID: t.ID, Train: t.Number, Kind: t.Kind, Gauge: t.Gauge, Cancelled: t.Cancelled != nil, Cause: ahead[t.ID].Cause}
		run.Actual = actual(tx, t, ahead[t.ID])
		for _, c := range ahead[t.ID].Ahead {
			leg := Leg{From: c.From, To: c.Place, Departs: c.Leaves, Arrives: c.At, Uncertain: c.Uncertain}
			if c.Place == c.From {
				leg.To, leg.Returned = t.Next(c.From), true
			}
			run.Forecast = append(run.Forecast, leg)
		}
		if !t.Unplanned && !t.WorkTrain {
			for _, leg := range times.Plan(t) {
				run.Planned = append(run.Planned, Leg{From: leg.From, To: leg.To, Departs: leg.Departs, Arrives: leg.Arrives})
			}
		}
		if !slices.ContainsFunc(run.legs(), g.shows) {
			continue
		}
		g.Runs = append(g.Runs, run)
		if t.Arrives.IsZero() || len(t.Route) > 2 { // Else the timetable says it all.
			g.noteEstimates(times, run)
		}
	}
	slices.SortStableFunc(g.Estimates, func(a, b forecast.Estimate) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	g.findConflicts(tx.Net)
	return g
}

func (g *Graph) shows(l Leg) bool { return l.Departs.Before(g.Until) && !l.Arrives.Before(g.From) }

func (g *Graph) noteEstimates(times forecast.Times, run Run) {
	for _, leg := range run.Planned {
		if e := times.Running(leg.From, leg.To, run.Kind); !e.Given && !slices.Contains(g.Estimates, e) {
			g.Estimates = append(g.Estimates, e)
		}
	}
}

// trains lists the runs that are planned around a stretch of time, were reported in it, or may yet run in it.
func trains(tx *record.Tx, from, until time.Time, ahead map[string]forecast.Run) []border.Train {
	found := map[string]border.Train{}
	for id, r := range ahead {
		if len(r.Ahead) > 0 && r.Ahead[0].Leaves.Before(until) && r.Arrival().At.After(from) {
			found[id] = r.Train
		}
	}
	for day := from.AddDate(0, 0, -1); day.Before(until.AddDate(0, 0, 1)); day = day.AddDate(0, 0, 1) {
		planned, _ := border.Trains.List(tx, "day:"+day.Format(time.DateOnly), record.Page{})
		for _, t := range planned {
			found[t.ID] = t
		}
	}
	add := func(run string) {
		if _, ok := found[run]; !ok {
			if t, ok := border.Trains.Get(tx, run); ok {
				found[run] = t
			}
		}
	}
	for _, m := range posted(tx, "", from, until) {
		add(m.Run)
	}
	for _, c := range border.OpenClaims(tx) {
		add(c.Run)
	}
	return slices.SortedFunc(maps.Values(found), func(a, b border.Train) int {
		return cmp.Or(a.Departs.Compare(b.Departs), cmp.Compare(a.Planned.Seq, b.Planned.Seq), cmp.Compare(a.ID, b.ID))
	})
}

// posted lists the messages of one place, or of all, in a stretch of time.
func posted(tx *record.Tx, only string, from, until time.Time) (messages []border.Message) {
	seen := map[string]bool{}
	for _, place := range tx.Net.Places {
		if only != "" && place.ID != only {
			continue
		}
		span := books.Span{Place: place.ID, From: from, Until: until}
		for _, m := range books.Posted(tx, span) {
			if span.Has(books.When(m)) && !seen[m.ID] {
				messages, seen[m.ID] = append(messages, m), true
			}
		}
	}
	slices.SortStableFunc(messages, func(a, b border.Message) int { return cmp.Compare(a.Stamp.Seq, b.Stamp.Seq) })
	return messages
}

func actual(tx *record.Tx, t border.Train, ahead forecast.Run) (legs []Leg) {
	if t.LastReport == "" {
		return nil
	}
	claims := border.ClaimsOfRun(tx, t.ID)
	for _, c := range claims {
		if c.Departed == nil || c.Purpose != "" {
			continue
		}
		leg := Leg{From: c.From, To: c.To, Departs: c.Departed.At, Returned: c.State == track.Returned}
		if leg.Out = c.Ended == nil; leg.Out {
			leg.Arrives = later(leg.Departs, tx.Now)
			if i := slices.IndexFunc(ahead.Ahead, func(call forecast.Call) bool { return call.Place == c.To || call.Place == c.From }); i >= 0 {
				leg.Arrives = ahead.Ahead[i].At
			}
		} else if leg.Arrives = c.Ended.At; c.State == track.Arrived {
			leg.To = c.Ended.Place // On a controlled line it may have stopped short.
		}
		legs = append(legs, leg)
	}
	slices.SortStableFunc(legs, func(a, b Leg) int { return a.Departs.Compare(b.Departs) })
	return legs
}

// findConflicts marks planned trains that overlap in a section where both depend on the same track.
func (g *Graph) findConflicts(net *network.Network) {
	type use struct {
		Leg
		run *Run
	}
	uses := map[*network.Section][]use{}
	for i := range g.Runs {
		for _, leg := range g.Runs[i].Planned {
			if section := net.Between(leg.From, leg.To); !g.Runs[i].Cancelled {
				uses[section] = append(uses[section], use{leg, &g.Runs[i]})
			}
		}
	}
	for _, section := range net.Sections {
		for i, a := range uses[section] {
			for _, b := range uses[section][i+1:] {
				from, until := later(a.Departs, b.Departs), earlier(a.Arrives, b.Arrives)
				if from.Before(until) && from.Before(g.Until) && until.After(g.From) && oneTrack(section, a.run, b.run) {
					a.run.Conflicts, b.run.Conflicts = true, true
					g.Conflicts = append(g.Conflicts, Conflict{section.ID, [2]string{a.run.Train, b.run.Train}, from, until})
				}
			}
		}
	}
	slices.SortStableFunc(g.Conflicts, func(a, b Conflict) int { return a.From.Compare(b.From) })
}

func oneTrack(section *network.Section, a, b *Run) bool {
	tracks := section.Segments(a.Gauge)
	return len(tracks) == 1 && slices.Equal(tracks, section.Segments(b.Gauge))
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
