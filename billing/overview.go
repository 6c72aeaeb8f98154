package billing

import (
	"kordon/border/overview"
	"kordon/border/record"
)

// Awaited lists, for the overview, the locomotives that have a deadline. It tells nothing of prices.
func Awaited(tx *record.Tx) (all []overview.Wait) {
	for _, railway := range tx.Net.Railways {
		for _, j := range OpenAt(tx, railway.ID).Jobs() {
			w := overview.Wait{Kind: overview.ForLocomotive, ID: j.ID, Railway: j.Supplier, Since: j.Made.At, Due: j.Deadline()}
			if j.Kind == Borrowed { // It is the borrower who must let it go.
				w.Railway = j.User
			}
			w.Saying = record.Saying{Key: "overview.wait." + string(j.Kind), Facts: record.Facts{"place": tx.Net.NameOf(j.Place)}}
			if !w.Due.IsZero() {
				all = append(all, w)
			}
		}
	}
	return all
}

// Wanted lists, for the forecast, the locomotives that trains are waiting for.
func Wanted(tx *record.Tx) (all []record.WantedLocomotive) {
	for _, railway := range tx.Net.Railways {
		for _, j := range OpenAt(tx, railway.ID).Requests {
			w := record.WantedLocomotive{Place: j.Place, Train: j.Train, Gauge: j.Gauge, Wanted: record.Latest(j.Made.At, j.WantedAt)}
			if j.State == Accepted {
				w.Promised = record.Latest(j.Due, j.WantedAt)
			}
			if j.Kind == Extra && j.Train != "" {
				all = append(all, w)
			}
		}
	}
	return all
}
