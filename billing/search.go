package billing

import (
	"cmp"
	"slices"
	"strings"

	"kordon/border/record"
)

// A part of a locomotive's number is looked for among so many of the latest jobs, if it has so many signs.
const searchedJobs, shortestPart = 2000, 3

// Search returns the latest jobs of the locomotives that have the query in their number, newest first,
// and the job or voucher that has it as its number or check code. It leaves out what the reader may not see.
func Search(tx *record.Tx, query string, limit int) (jobs []Job, vouchers []Voucher) {
	if readsWork(tx.Actor.Role) {
		for _, locomotive := range locomotivesLike(tx, record.Fold(query), limit) {
			found, _ := Jobs.List(tx, "locomotive:"+locomotive, record.Page{Limit: limit, Newest: true})
			jobs = append(jobs, found...)
		}
		if j, ok := FindJob(tx, query); ok && j.ID != query {
			jobs = append(jobs, j)
		}
		slices.SortFunc(jobs, func(a, b Job) int { return cmp.Compare(b.Made.Seq, a.Made.Seq) })
		jobs = jobs[:min(len(jobs), limit)]
	}
	if v, ok := FindVoucher(tx, query); ok && v.ReadableBy(tx.Actor) {
		vouchers = append(vouchers, v)
	}
	return jobs, vouchers
}

func locomotivesLike(tx *record.Tx, part string, most int) []string {
	found := []string{part}
	if len([]rune(part)) < shortestPart {
		return found
	}
	latest, _ := Jobs.List(tx, record.All, record.Page{Limit: searchedJobs, Newest: true})
	for _, j := range latest {
		if name := record.Fold(j.Locomotive); len(found) <= most && strings.Contains(name, part) && !slices.Contains(found, name) {
			found = append(found, name)
		}
	}
	return found
}
