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

// WithWagon lists, newest first, the latest trains that the reader may know of, and whose list in force has a wagon.
func WithWagon(tx *record.Tx, number string, most int) (trains []Train) {
	wagon, ok := gauge.ParseNumber(number)
	if !ok {
		return nil
	}
	for page, more := (record.Page{Limit: 2 * most, Newest: true}), true; more && len(trains) < most; more = page.After != "" {
		var lists []TrainList
		lists, page.After = Lists.List(tx, "wagon:"+string(wagon), page)
		for _, l := range lists {
			if t, _ := Trains.Get(tx, l.Run); t.ListID() == l.ID && t.KnownTo(tx.Actor) && len(trains) < most {
				trains = append(trains, t)
			}
		}
	}
	return trains
}
