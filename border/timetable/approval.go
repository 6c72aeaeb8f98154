package timetable

import (
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// panel lists the stations of which one must approve a change to the trains of some route.
type panel []string

// panels returns one for each route that the revision changes: its stations of the other railway.
// Trains that stay within one railway need a second station's word only if no other is asked.
func (r Revision) panels(net *network.Network) []panel {
	var routes [][]string
	for _, s := range r.Add {
		routes = append(routes, s.route(net))
	}
	for _, old := range r.Remove {
		routes = append(routes, old.Route)
	}
	var abroad, home []panel
	add := func(to *[]panel, p panel) {
		if slices.Sort(p); len(p) > 0 && !slices.ContainsFunc(*to, func(o panel) bool { return slices.Equal(o, p) }) {
			*to = append(*to, p)
		}
	}
	for _, route := range routes {
		others := slices.DeleteFunc(slices.Clone(net.Concerned(route...)), func(id string) bool {
			return id == r.Made.Place || !slices.Contains(net.Dispatchers(), id)
		})
		add(&abroad, slices.DeleteFunc(slices.Clone(others), func(id string) bool { return !net.Crosses(id, r.Made.Place) }))
		add(&home, others)
	}
	if len(abroad) > 0 {
		return abroad
	}
	return home
}

// Awaits lists the stations that can give an approval that the revision still lacks.
func (r Revision) Awaits(net *network.Network) (places []string) {
	for _, p := range r.panels(net) {
		if !slices.ContainsFunc(r.Approvals, func(s record.Stamp) bool { return slices.Contains(p, s.Place) }) {
			places = append(places, p...)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(places)))
}

// WaitsFor reports whether the revision waits for the answer of the actor's station.
func (r Revision) WaitsFor(tx *record.Tx) bool {
	return r.State == Submitted && slices.Contains(r.Awaits(tx.Net), tx.Here)
}

// toAnswer finds a submitted revision that concerns the actor's station.
func (ref revisionRef) toAnswer(tx *record.Tx) (Revision, error) {
	r, err := Revisions.Need(tx, "revision", ref.Revision)
	if err != nil {
		return r, err
	}
	if asked := slices.Concat(r.panels(tx.Net)...); !slices.Contains(asked, tx.Here) {
		slices.Sort(asked)
		return r, record.Refuse("auth.forbidden/timetable", "G2", record.Facts{"places": names(tx.Net, slices.Compact(asked))})
	}
	return r, r.needState(Submitted)
}

func names(net *network.Network, places []string) (all []any) {
	for _, id := range places {
		all = append(all, net.NameOf(id))
	}
	return all
}

type rejectionInput struct {
	revisionRef
	Reason border.Reason `json:"reason" kind:"note" suggest:"no_track no_locomotive typing_error"`
}

func rejectRevision(tx *record.Tx, in rejectionInput) (record.Made, error) {
	r, err := in.toAnswer(tx)
	if err != nil {
		return record.Made{}, err
	}
	r.Reason = in.Reason
	return r.become(tx, rejected)
}

func approveRevision(tx *record.Tx, in revisionRef) (revisionResult, error) {
	r, err := in.toAnswer(tx)
	if err == nil {
		err = r.Applicable(tx)
	}
	if err != nil {
		return revisionResult{}, err
	}
	if r.WaitsFor(tx) {
		r.Approvals = append(r.Approvals, tx.Stamp())
	}
	if awaits := r.Awaits(tx.Net); len(awaits) > 0 {
		Revisions.Put(tx, r.ID, r)
		return revisionResult{ID: r.ID, Awaits: awaits}, nil
	}
	r.Kept = r.retire(tx)
	taken := numbers{}
	for _, s := range r.Add {
		Regular{ID: regulars.NewID(tx), Schedule: s, Route: s.route(tx.Net)}.fill(tx, taken)
	}
	changes := changesSoFar(tx)
	changes.add(tx.Net, r, tx.At)
	keptChanges.Put(tx, changesID, changes)
	_, err = r.become(tx, approved)
	return revisionResult{ID: r.ID, Kept: r.Kept}, err
}
