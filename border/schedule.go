package border

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Schedule is one line of a timetable. Its times and days are those of its own places' clocks, so
// a train that leaves Chop at 00:20 on Mondays does so while it is still Sunday in Záhony.
type Schedule struct {
	Train      string      `json:"train" kind:"train"`
	Kind       Kind        `json:"kind"`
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

// Regular is a line of the timetable that both railways have approved.
type Regular struct {
	ID string `json:"id"`
	Schedule
	Route       []string `json:"route"`
	FilledUntil string   `json:"filled_until,omitempty"` // The last day that the plan has been given.
	Retired     bool     `json:"retired,omitempty"`
}

// Timetable holds the lines; those in force are found by "open" and "open-at:PLACE".
var Timetable = record.Table[Regular]{Name: "timetable", Readers: operators, Tags: func(r Regular) []string {
	if r.Retired {
		return nil
	}
	return append(tagged("open-at", r.Route...), "open")
}}

// tidy puts a schedule's lists in order, so that two that say the same are alike.
func (s Schedule) tidy() Schedule {
	for _, list := range []*[]string{&s.Days, &s.Except, &s.Also} {
		*list = slices.Compact(slices.Sorted(slices.Values(*list)))
	}
	if len(s.Days) == 7 {
		s.Days = nil
	}
	return s
}

func addDays(day string, n int) string {
	t, _ := time.Parse(time.DateOnly, day) // Every day here has been validated or written by Kordon.
	return t.AddDate(0, 0, n).Format(time.DateOnly)
}

// RunsOn reports whether the train leaves its origin on a day.
func (s Schedule) RunsOn(day string) bool {
	t, _ := time.Parse(time.DateOnly, day)
	weekday := strconv.Itoa(cmp.Or(int(t.Weekday()), 7))
	valid := day >= s.ValidFrom && day <= cmp.Or(s.ValidUntil, day)
	regular := valid && (len(s.Days) == 0 || slices.Contains(s.Days, weekday))
	return (regular || slices.Contains(s.Also, day)) && !slices.Contains(s.Except, day)
}

// instants lists when a zone's clocks show a time on a day. For one that spring skips, it gives the
// instant that it would have been, so the train leaves as long after midnight as on any other night.
func instants(day, clock string, zone *time.Location) (found []time.Time, skipped bool) {
	wall, _ := time.Parse(time.DateOnly+" 15:04", day+" "+clock)
	if found = network.Instants(wall, zone); len(found) > 0 {
		return found, false
	}
	_, offset := wall.Add(-24 * time.Hour).In(zone).Zone()
	return []time.Time{wall.Add(-time.Duration(offset) * time.Second)}, true
}

// times returns when the run of a day leaves and, if the timetable says, when it is due.
func (s Schedule) times(net *network.Network, day string) (departs, arrives time.Time) {
	found, _ := instants(day, s.Departs, net.Zone(s.From))
	if departs = found[0]; s.Second {
		departs = found[len(found)-1]
	}
	if s.Arrives == "" {
		return departs, arrives
	}
	// The destination may be a day behind the origin, or the train cross midnight on either clock.
	for n := -1; ; n++ {
		found, _ = instants(addDays(day, n), s.Arrives, net.Zone(s.To))
		if i := slices.IndexFunc(found, departs.Before); i >= 0 {
			return departs, found[i]
		}
	}
}

// lookAhead is how many days a schedule is examined for clashes and clock changes.
const lookAhead = 400

// Warnings lists what its author should know of a schedule, though nothing forbids it.
func (s Schedule) Warnings(tx *record.Tx) (warnings []any) {
	run := Train{Number: s.Train, Kind: s.Kind, Route: tx.Net.Route(s.From, s.To, s.Gauge)}
	if len(run.Route) == 0 {
		return nil
	}
	for _, finding := range run.NumberWarnings(tx.Net) {
		warnings = append(warnings, finding)
	}
	zone := tx.Net.Zone(s.From)
	first := max(s.ValidFrom, network.Day(tx.Now, zone))
	if departs, arrives := s.times(tx.Net, first); arrives.Sub(departs) > 12*time.Hour {
		warnings = append(warnings, record.Saying{Key: "timetable.warning.slow", Facts: record.Facts{"takes": arrives.Sub(departs)}})
	}
	at, _, _ := network.DayBounds(first, zone)
	for end := at.AddDate(0, 0, lookAhead); ; {
		if _, at = at.ZoneBounds(); at.IsZero() || at.After(end) {
			return warnings
		}
		day := network.Day(at, zone)
		if found, skipped := instants(day, s.Departs, zone); s.RunsOn(day) && (skipped || len(found) > 1) {
			departs, _ := s.times(tx.Net, day)
			warnings = append(warnings, record.Saying{Key: "timetable.warning.clock", Facts: record.Facts{"skipped": skipped, "departs": departs}})
		}
	}
}

// clash returns a day on which two schedules would both run under one number.
func (s Schedule) clash(other Schedule) (string, bool) {
	if s.Train != other.Train {
		return "", false
	}
	days := slices.Concat(s.Also, other.Also)
	for n := range lookAhead {
		days = append(days, addDays(max(s.ValidFrom, other.ValidFrom), n))
	}
	if i := slices.IndexFunc(days, func(day string) bool { return s.RunsOn(day) && other.RunsOn(day) }); i >= 0 {
		return days[i], true
	}
	return "", false
}

// PlanDays is how many days past today the timetable fills the plan.
const PlanDays = 3

func (r Regular) horizon(tx *record.Tx) string {
	return addDays(network.Day(tx.Now, tx.Net.Zone(r.From)), PlanDays)
}

// PlanIsDue reports whether a day has come for which the timetable has yet to fill the plan.
func PlanIsDue(tx *record.Tx) bool {
	return slices.ContainsFunc(Timetable.Find(tx, "open"), func(r Regular) bool { return r.FilledUntil < r.horizon(tx) })
}

// fill plans the line's runs up to the horizon. It gives each day once, so what a dispatcher has
// since cancelled or amended stays as he left it. A new line is no way round the notice.
func (r Regular) fill(tx *record.Tx) (planned int) {
	isNew, horizon := r.FilledUntil == "", r.horizon(tx)
	if r.FilledUntil >= horizon {
		return 0
	}
	for n := -PlanDays; n <= 0; n++ {
		day := addDays(horizon, n)
		t := Train{Number: r.Train, Date: day, Kind: r.Kind, Gauge: r.Gauge, Planned: tx.Stamp(), Regular: r.ID}
		t.Route = tx.Net.Route(r.From, r.To, r.Gauge)
		t.Departs, t.Arrives = r.times(tx.Net, day)
		late := t.Departs.Before(tx.Now) || isNew && t.minutesLate(tx) > 0
		if day > r.FilledUntil && r.RunsOn(day) && t.Route != nil && !late && len(Trains.Find(tx, "run:"+t.Number+":"+day)) == 0 {
			t.ID = Trains.NewID(tx)
			Trains.Put(tx, t.ID, t)
			planned++
		}
	}
	r.FilledUntil = horizon
	if last := slices.Max(append([]string{r.ValidUntil}, r.Also...)); r.ValidUntil != "" && last < addDays(horizon, -PlanDays) {
		r.Retired = true
	}
	Timetable.Put(tx, r.ID, r)
	return planned
}

// Runs divides the line's open runs into those that a new timetable takes back, and those that it
// leaves alone because they have had a notice or a movement, or are too near to be dropped in silence.
func (r Regular) Runs(tx *record.Tx) (droppable, kept []Train) {
	for _, t := range Trains.Find(tx, "open:"+r.Train) {
		said, _ := Messages.List(tx, "run:"+t.ID, record.Page{Limit: 1})
		switch {
		case t.Regular != r.ID:
		case len(said) > 0 || t.minutesLate(tx) > 0 || t.Departs.Before(tx.Now):
			kept = append(kept, t)
		default:
			droppable = append(droppable, t)
		}
	}
	return droppable, kept
}

func (r Regular) retire(tx *record.Tx) {
	droppable, _ := r.Runs(tx)
	for _, t := range droppable {
		t.Dropped = true
		Trains.Put(tx, t.ID, t)
	}
	r.Retired = true
	Timetable.Put(tx, r.ID, r)
}
