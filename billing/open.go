package billing

import (
	"slices"

	"kordon/border/offer"
	"kordon/border/record"
)

// Open is the unfinished locomotive business of a station or of a supplying railway, oldest first.
type Open struct {
	Requests     []Job // Not yet arrived; see [Job.Deadline].
	AtWork       []Job
	LackVouchers []Job // For a station only, as is Disputed.
	Disputed     []Job
	Layovers     []Layover
	LeftOver     int // Old jobs are only counted; see [LeftOverJobs].
}

// OpenAt returns what a station has open or, given a railway, what that railway is asked for or has out.
func OpenAt(tx *record.Tx, post string) Open {
	jobs, leftOver := Jobs.Current(tx, "open:"+post, record.Page{})
	open := Open{Layovers: Layovers.Find(tx, "open:"+post), LeftOver: leftOver}
	for _, j := range jobs {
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

// LeftOverJobs lists the open jobs that [OpenAt] only counts.
func LeftOverJobs(tx *record.Tx, post string) []Job {
	return Jobs.LeftOver(tx, "open:"+post, record.Page{})
}

// Jobs lists all the open jobs.
func (o Open) Jobs() []Job { return slices.Concat(o.Requests, o.AtWork, o.LackVouchers, o.Disputed) }

// Unanswered returns the requests and layovers that wait for an answer from the reader's railway.
func Unanswered(tx *record.Tx) Open {
	open := OpenAt(tx, tx.Railway())
	return Open{
		Requests: slices.DeleteFunc(open.Requests, func(j Job) bool { return !j.awaits(tx) }),
		Layovers: slices.DeleteFunc(open.Layovers, func(l Layover) bool { return !l.awaits(tx) }),
	}
}

func (j Job) awaits(tx *record.Tx) bool { return j.State == Requested && tx.Railway() == j.Supplier }

func (l Layover) awaits(tx *record.Tx) bool {
	return l.Agreed == nil && l.Declined == nil && l.Ended == nil && tx.Railway() == l.Supplier
}

// Matters lists what the reader's station has open, and what its partner across the border waits for.
func (o Open) Matters(tx *record.Tx) (all []offer.Matter) {
	asked := Unanswered(tx)
	concerns := func(station string) bool {
		place := tx.Net.Place(station)
		return station == tx.Here || place != nil && place.Partner == tx.Here
	}
	for _, j := range slices.Concat(asked.Requests, o.Jobs()) {
		if concerns(j.Place) {
			all = append(all, offer.Matter{ID: "job-" + j.ID, Of: j, Offer: j.Offer(tx)})
		}
	}
	for _, l := range slices.Concat(asked.Layovers, o.Layovers) {
		if concerns(l.Place) {
			all = append(all, offer.Matter{ID: "hold-" + l.ID, Of: l, Offer: l.Offer(tx)})
		}
	}
	return all
}

// Deadlines lists those of the jobs.
func (o Open) Deadlines() (all []offer.Deadline) {
	for _, j := range o.Jobs() {
		if due := j.Deadline(); !due.IsZero() {
			all = append(all, offer.Deadline{At: due, Saying: record.Saying{Key: "lending.deadline." + string(j.Kind)}})
		}
	}
	return all
}

// FindVoucher returns the voucher with that number or check code, however it is typed.
func FindVoucher(tx *record.Tx, query string) (Voucher, bool) {
	for _, tag := range []string{"number:" + record.Fold(query), "code:" + foldCode(query)} {
		if found := Vouchers.Find(tx, tag); len(found) > 0 {
			return found[0], true
		}
	}
	return Voucher{}, false
}
