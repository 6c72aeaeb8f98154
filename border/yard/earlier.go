package yard

import (
	"slices"
	"time"

	"kordon/border/record"
	"kordon/gauge"
)

// A store of an earlier release has a train's track only in its arrival report. These are the parts of
// package border's records that say where it came in, and whether it is still there.
var (
	arrivals = record.Table[struct {
		ID    string    `json:"id"`
		Run   string    `json:"run"`
		Track string    `json:"track"`
		Time  time.Time `json:"time"`
	}]{Name: "messages"}
	runs = record.Table[struct {
		Number  string      `json:"number"`
		Gauge   gauge.Gauge `json:"gauge"`
		Route   []string    `json:"route"`
		Leg     int         `json:"leg"`
		Running bool        `json:"running"`
	}]{Name: "trains"}
)

// lookBack is how many arrivals from each track of the line are looked at.
const lookBack = 12

// fromArrivals works out the tracks of a place that has no record of them yet. Its first change stores them.
func fromArrivals(tx *record.Tx, place string) (all []Track) {
	for _, section := range tx.Net.SectionsAt(place) {
		for _, segment := range section.Segments(0) {
			for _, m := range slices.Backward(arrivals.Latest(tx, "received:"+place+":"+segment, lookBack)) {
				if m.Track == "" {
					continue
				}
				run, ok := runs.Get(tx, m.Run)
				if !ok || run.Running || run.Route[run.Leg] != place {
					continue
				}
				id := Spell(tx.Net.Place(place), m.Track)
				i := slices.IndexFunc(all, func(t Track) bool { return t.ID == id })
				if i < 0 {
					i, all = len(all), append(all, Track{Place: place, ID: id})
				}
				all[i].Stays = append(all[i].Stays, Stay{Run: m.Run, Train: run.Number, Gauge: run.Gauge, Since: m.Time, Came: m.ID})
			}
		}
	}
	for _, t := range all {
		slices.SortStableFunc(t.Stays, func(a, b Stay) int { return a.Since.Compare(b.Since) })
	}
	return all
}
