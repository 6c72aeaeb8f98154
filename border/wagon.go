package border

import (
	"slices"

	"kordon/border/record"
	"kordon/gauge"
)

func (l TrainList) wagonTags() (tags []string) {
	for _, w := range l.List.Wagons {
		tags = append(tags, "wagon:"+string(w.Number))
	}
	return tags
}

// WithWagon lists, newest first, the latest trains that have had a wagon on their list.
func WithWagon(tx *record.Tx, number string, most int) (trains []Train) {
	wagon, ok := gauge.ParseNumber(number)
	if !ok {
		return nil
	}
	lists, _ := Lists.List(tx, "wagon:"+string(wagon), record.Page{Limit: most, Newest: true})
	for _, l := range lists {
		if t, ok := Trains.Get(tx, l.Run); ok && !slices.ContainsFunc(trains, func(found Train) bool { return found.ID == t.ID }) {
			trains = append(trains, t)
		}
	}
	return trains
}
