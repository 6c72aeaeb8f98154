package dayplan

import (
	"cmp"
	"maps"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
)

// Total adds trains up.
type Total struct {
	Offered Count `json:"offered"`
	Agreed  Count `json:"agreed"`
	Crossed Count `json:"crossed"`
	// Uncounted is how many of the freight trains that crossed have no known wagons.
	Uncounted int `json:"wagons_unknown"`
}

func (t *Total) add(l Line) {
	if l.Plan != "" {
		t.Offered.add(l.Wagons)
	}
	if l.Accepted() {
		t.Agreed.add(l.AgreedWagons())
	}
	if a := l.Actual; a != nil && a.Crossed {
		if t.Crossed.add(a.Wagons); a.Uncounted {
			t.Uncounted++
		}
	}
}

// Total adds up the plan's trains.
func (p Plan) Total() (t Total) {
	for _, row := range p.Rows {
		t.add(Line{Row: row, Plan: p.ID})
	}
	return t
}

// Subtotal is the total of the trains that have a direction, a gauge or an operator in common.
type Subtotal struct {
	By   string        `json:"by"`  // "direction", "gauge", "operator", or "outside" for the trains outside the agreed plan.
	Key  string        `json:"key"` // "FROM>TO" over the border, the gauge, or the operator's code if there is one.
	Name record.Saying `json:"-"`
	Total
}

// Totals are all that a table of trains comes to.
type Totals struct {
	All       Total      `json:"all"`
	Subtotals []Subtotal `json:"subtotals"`
}

func totalsOf(tx *record.Tx, lines []Line) (totals Totals) {
	groups := map[[2]string]*Subtotal{}
	for _, l := range lines {
		if l.Plan == "" && (l.Actual == nil || !l.Actual.Crossed) {
			continue // It would only make rows of zeros.
		}
		totals.All.add(l)
		from, to := crossing(tx.Net, l.Route)
		operator, _ := record.Undertakings.Get(tx, l.Operator)
		parts := []Subtotal{
			subtotal("direction", from+">"+to, record.Facts{"from": tx.Net.NameOf(from), "to": tx.Net.NameOf(to)}),
			subtotal("gauge", l.Gauge.String(), record.Facts{"gauge": l.Gauge.String()}),
			subtotal("operator", l.Operator, record.Facts{"code": l.Operator, "name": operator.Name}),
		}
		if l.Basis == OutsideOfAll {
			parts = append(parts, subtotal("outside", "", nil))
		}
		for _, s := range parts {
			k := [2]string{s.By, s.Key}
			groups[k] = cmp.Or(groups[k], &s)
			groups[k].add(l)
		}
	}
	for _, k := range slices.SortedFunc(maps.Keys(groups), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) }) {
		totals.Subtotals = append(totals.Subtotals, *groups[k])
	}
	return totals
}

func subtotal(by, key string, facts record.Facts) Subtotal {
	return Subtotal{By: by, Key: key, Name: record.Saying{Key: "dayplan.total." + by, Facts: facts}}
}

// crossing returns the places on either side of where a route first crosses the border.
func crossing(net *network.Network, route []string) (from, to string) {
	for i := 1; i < len(route); i++ {
		if net.Crosses(route[i-1], route[i]) {
			return route[i-1], route[i]
		}
	}
	return "", ""
}
