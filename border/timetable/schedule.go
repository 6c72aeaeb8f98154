package timetable

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Schedule says when one train runs. Its times and days are those of its own places' clocks, so
// a train that leaves Chop at 00:20 on Mondays does so while it is still Sunday in Záhony.
type Schedule struct {
	Train      string      `json:"train" kind:"train"`
	Kind       border.Kind `json:"kind"`
	Gauge      gauge.Gauge `json:"gauge"`
	From       string      `json:"from" kind:"place"`
	To         string      `json:"to" kind:"place"`
	Departs    string      `json:"departs" kind:"clock"`
	Arrives    string      `json:"arrives,omitempty" kind:"clock"`
	Days       []string    `json:"days,omitempty" of:"1 2 3 4 5 6 7"` // From Monday; none for every day.
	ValidFrom  string      `json:"valid_from" kind:"date"`
	ValidUntil string      `json:"valid_until,omitempty" kind:"date"`
	Except     []string    `json:"except,omitempty" kind:"date" items:"400"`
	Also       []string    `json:"also,omitempty" kind:"date" items:"400"`
	// Second picks the later of the two instants, on the night when its departure time comes twice.
	Second bool `json:"second,omitempty"`
}

// tidy puts a schedule's lists in order, so that two that say the same have one [Schedule.key].
func (s Schedule) tidy() Schedule {
	for _, list := range []*[]string{&s.Days, &s.Except, &s.Also} {
		*list = slices.Compact(slices.Sorted(slices.Values(*list)))
	}
	if len(s.Days) == 7 {
		s.Days = nil
	}
	return s
}

func (s Schedule) key() string {
	text, _ := json.Marshal(s) // It holds only text, numbers and flags.
	return string(text)
}

func (s Schedule) route(net *network.Network) []string { return net.Route(s.From, s.To, s.Gauge) }

func (s Schedule) check(tx *record.Tx) error {
	if err := cmp.Or(tx.NeedPlace("lines.from", s.From), tx.NeedPlace("lines.to", s.To)); err != nil {
		return err
	}
	route, facts := s.route(tx.Net), record.Facts{"train": s.Train, "here": tx.Net.NameOf(tx.Here)}
	switch {
	case len(route) < 2 || !slices.Contains(route, tx.Here):
		return record.Invalid("lines.to", "line_elsewhere", facts)
	case s.ValidUntil != "" && s.ValidUntil < s.ValidFrom:
		return record.Invalid("lines.valid_until", "line_validity", facts)
	case s.Kind == border.Service && tx.Net.Crosses(route...):
		return aboutTrain("lines.kind", s.Train, record.Invalid("", "service_is_extra", nil))
	}
	return nil
}

// instants lists when a zone's clocks show a time on a day. For one that spring skips, it gives the
// instant that it would have been, so the train leaves as long after midnight as on any other night.
func instants(d day, clock string, zone *time.Location) (found []time.Time, skipped bool) {
	face, _ := time.Parse("15:04", clock)
	wall := d.midnight().Add(time.Duration(face.Hour()*60+face.Minute()) * time.Minute)
	if found = network.Instants(wall, zone); len(found) > 0 {
		return found, false
	}
	_, offset := wall.Add(-24 * time.Hour).In(zone).Zone()
	return []time.Time{wall.Add(-time.Duration(offset) * time.Second)}, true
}

// times returns when the run of a day leaves and, if the timetable says, when it is due.
func (s Schedule) times(net *network.Network, d day) (departs, arrives time.Time) {
	found, _ := instants(d, s.Departs, net.Zone(s.From))
	if departs = found[0]; s.Second {
		departs = found[len(found)-1]
	}
	if s.Arrives == "" {
		return departs, arrives
	}
	// The destination may be a day behind the origin, or the train cross midnight on either clock.
	for d--; ; d++ {
		found, _ = instants(d, s.Arrives, net.Zone(s.To))
		if i := slices.IndexFunc(found, departs.Before); i >= 0 {
			return departs, found[i]
		}
	}
}

// lookAhead is how many days a schedule is examined for clock changes.
const lookAhead = 400

// Warnings lists what its author should know of a schedule, though nothing forbids it.
func (s Schedule) Warnings(tx *record.Tx) (warnings []any) {
	run := border.Train{Number: s.Train, Kind: s.Kind, Route: s.route(tx.Net)}
	if len(run.Route) == 0 {
		return nil
	}
	for _, finding := range run.NumberWarnings(tx.Net) {
		warnings = append(warnings, finding)
	}
	zone, runs := tx.Net.Zone(s.From), s.calendar()
	first := max(s.ValidFrom, network.Day(tx.Now, zone))
	if departs, arrives := s.times(tx.Net, dayOf(first)); arrives.Sub(departs) > 12*time.Hour {
		warnings = append(warnings, record.Saying{Key: "timetable.warning.slow", Facts: record.Facts{"takes": arrives.Sub(departs)}})
	}
	at, _, _ := network.DayBounds(first, zone)
	for end := at.AddDate(0, 0, lookAhead); ; {
		if _, at = at.ZoneBounds(); at.IsZero() || at.After(end) {
			return warnings
		}
		d := dayOf(network.Day(at, zone))
		if found, skipped := instants(d, s.Departs, zone); runs.has(d) && (skipped || len(found) > 1) {
			departs, _ := s.times(tx.Net, d)
			warnings = append(warnings, record.Saying{Key: "timetable.warning.clock", Facts: record.Facts{"skipped": skipped, "departs": departs}})
		}
	}
}
