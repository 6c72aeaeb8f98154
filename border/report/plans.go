package report

import "kordon/border/dayplan"

// countPlans counts the signed plans, and sets against them the wagons of the trains that are counted already.
func (t *tally) countPlans() {
	signed := dayplan.SignedDuring(t.tx, t.dates)
	for day, date := range t.dates {
		planned := map[way]bool{}
		for _, e := range signed[date] {
			f := Traffic{Offered: e.Wagons, Agreed: e.AgreedWagons()}.of(e.Gauge, e.Operator)
			if !t.midnights[day].After(t.tx.Now) {
				f.Due = f.Agreed
			}
			for _, w := range t.along(e.Route) {
				t.add(day, f, w, wholeLine)
				planned[w] = true
			}
		}
		for w := range planned {
			t.add(day, Figures{Run: t.figures[w][day].Wagons}, w, wholeLine)
			t.figures[w][day].PlannedDays, t.figures[wholeLine][day].PlannedDays = 1, 1
		}
	}
}
