package billing

import (
	"slices"

	"kordon/border/record"
)

// Open is the unfinished locomotive business of a station or of a supplying railway, oldest first.
type Open struct {
	Requests     []Job // Not yet arrived; see [Job.Deadline].
	AtWork       []Job
	LackVouchers []Job // For a station only, as is Disputed.
	Disputed     []Job
	Layovers     []Layover
}

// OpenAt returns what a station has open or, given a railway, what that railway is asked for or has out.
func OpenAt(tx *record.Tx, post string) Open {
	open := Open{Layovers: Layovers.Find(tx, "open:"+post)}
	for _, j := range Jobs.Find(tx, "open:"+post) {
		switch {
		case j.Waiting():
			open.Requests = append(open.Requests, j)
		case j.State == Working:
			open.AtWork = append(open.AtWork, j)
		case j.State == Disputed:
			open.Disputed = append(open.Disputed, j)
		default:
			open.LackVouchers = append(open.LackVouchers, j)
		}
	}
	return open
}

// Unanswered returns the requests and holds that wait for a railway's answer.
func Unanswered(tx *record.Tx, railway string) ([]Job, []Layover) {
	open := OpenAt(tx, railway)
	return slices.DeleteFunc(open.Requests, func(j Job) bool { return j.State != Requested }),
		slices.DeleteFunc(open.Layovers, func(h Layover) bool { return !h.Unanswered() })
}

// FindVoucher returns the voucher with that number or check code, however it is typed.
func FindVoucher(tx *record.Tx, query string) (Voucher, bool) {
	for _, tag := range []string{"number:" + Fold(query), "code:" + foldCode(query)} {
		if found := Vouchers.Find(tx, tag); len(found) > 0 {
			return found[0], true
		}
	}
	return Voucher{}, false
}

// Search returns a locomotive's latest jobs, newest first, and the voucher that has the query as its
// number or check code. It leaves out what the reader may not see.
func Search(tx *record.Tx, query string, limit int) (jobs []Job, vouchers []Voucher) {
	if staff.Has(tx.Actor.Role) || tx.Actor.Role.Oversees() {
		jobs, _ = Jobs.List(tx, "locomotive:"+Fold(query), record.Page{Limit: limit, Newest: true})
	}
	if v, ok := FindVoucher(tx, query); ok && v.ReadableBy(tx.Actor) {
		vouchers = append(vouchers, v)
	}
	return jobs, vouchers
}
