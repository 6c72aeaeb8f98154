package border

import (
	"kordon/border/consist"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// ListRoute is the train's route as the marshalling rules see it.
func (t Train) ListRoute(net *network.Network) gauge.Route {
	switch origin := net.Railway(t.Origin()); {
	case t.GateAhead(net) != nil:
		return gauge.ToGate
	case t.Gauge == gauge.Standard && origin != nil && origin.Gauge == gauge.Broad:
		return gauge.FromChop
	}
	return gauge.OtherRoute
}

// NoList stands for the list of a train that has none.
const NoList = "none"

// ListID returns the id of the train's list, or [NoList].
func (t Train) ListID() string {
	if t.Consist == nil {
		return NoList
	}
	return t.Consist.List
}

// recheckList judges the list again if an amendment has changed what it was attached under.
func (t *Train) recheckList(tx *record.Tx) {
	if t.Consist == nil {
		return
	}
	l, _ := consist.Lists.Get(tx, t.Consist.List)
	if route := t.ListRoute(tx.Net); l.Train != t.Number || l.Gauge != t.Gauge || l.Conditions.Route != route {
		l.ID, l.Replaces = consist.Lists.NewID(tx), l.ID
		l.Train, l.Gauge, l.Conditions.Route = t.Number, t.Gauge, route
		consist.Lists.Put(tx, l.ID, l)
		t.Consist = l.Summary()
	}
}

// RunningStatus is how TAF TSI would report a message about the train: "" unless it is a departure
// or an arrival that stands.
func (t Train) RunningStatus(m Message) gauge.RunningStatus {
	left, arrived := m.Form == FormDeparted || m.Form == FormIrregular, m.Form == FormArrived
	switch {
	case m.Void() || len(t.Route) == 0:
	case left && m.From == t.Origin():
		return gauge.LeftOrigin
	case left:
		return gauge.LeftOnTheWay
	case arrived && m.To == t.Destination():
		return gauge.ArrivedAtDestination
	case arrived:
		return gauge.ArrivedOnTheWay
	}
	return ""
}
