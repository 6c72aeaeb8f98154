package border

import (
	"kordon/border/record"
	"kordon/gauge"
)

func (l TrainList) wagonTags() (tags []string) {
	for _, w := range l.List.Wagons {
		tags = append(tags, "wagon:"+string(w.Number))
	}
	return tags
}

// WithWagon lists, newest first, the latest trains whose list in force has a wagon.
func WithWagon(tx *record.Tx, number string, most int) (trains []Train) {
	wagon, ok := gauge.ParseNumber(number)
	if !ok {
		return nil
	}
	lists, _ := Lists.List(tx, "wagon:"+string(wagon), record.Page{Limit: 10 * most, Newest: true}) // A list is often attached several times.
	for _, l := range lists {
		if t, ok := Trains.Get(tx, l.Run); ok && t.Consist != nil && t.Consist.List == l.ID && len(trains) < most {
			trains = append(trains, t)
		}
	}
	return trains
}
