package books

import (
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// Plan lists the trains through a place that are planned to leave their origin on a day of that
// place's clock. The origin's own day may be another.
func Plan(tx *record.Tx, place, day string) ([]border.Train, error) {
	from, until, err := network.DayBounds(day, tx.Net.Zone(place))
	if err != nil {
		return nil, record.Invalid("day", "malformed", record.Facts{"value": day, "expected": record.Term("expected.date")})
	}
	var trains []border.Train
	for n := -1; n <= 1; n++ {
		for _, t := range border.Trains.Find(tx, "day:"+network.Day(from.AddDate(0, 0, n), from.Location())) {
			if slices.Contains(t.Route, place) && !t.Unplanned && !t.Departs.Before(from) && t.Departs.Before(until) {
				trains = append(trains, t)
			}
		}
	}
	slices.SortStableFunc(trains, func(a, b border.Train) int { return a.Departs.Compare(b.Departs) })
	return trains, nil
}
