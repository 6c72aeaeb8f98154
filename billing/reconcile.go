package billing

import (
	"cmp"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge/table"
)

// Comparison says which of our work a list should hold.
type Comparison struct {
	Period   Period
	Supplier string // Blank for the work of both railways.
}

// NewComparison checks what a clerk has asked for.
func NewComparison(net *network.Network, from, until, supplier string) (Comparison, error) {
	if supplier != "" && net.Railway(supplier) == nil {
		var railways []string
		for _, r := range net.Railways {
			railways = append(railways, r.ID)
		}
		return Comparison{}, record.Invalid("supplier", "choice", record.Facts{"value": supplier, "choices": railways})
	}
	period, err := NewPeriod(net, from, until)
	return Comparison{period, supplier}, err
}

// Reconciliation is another list laid beside ours. Making it changes nothing.
type Reconciliation struct {
	Comparison
	TheirList
	Matched     []Entry // A figure was compared, and nothing differs.
	Differing   []Entry
	NotCompared []Entry // The list names the job, but gives no figure.
	OnlyInFile  []Entry
	Missing     []Job
}

// Verdict is "differs", "agrees", or "partly" if nothing differs but something was not looked at.
func (r Reconciliation) Verdict() string {
	unseen := func(p table.Passed) bool { return p.Why != "not_compared" }
	switch {
	case len(r.Differing)+len(r.OnlyInFile)+len(r.Missing) > 0:
		return "differs"
	case len(r.Matched) == 0 || len(r.NotCompared) > 0 || slices.ContainsFunc(r.PassedOver, unseen):
		return "partly"
	}
	return "agrees"
}

// Entry is what a list says of one job.
type Entry struct {
	Voucher     string   // Our number, or else what the list has in its place.
	Locomotive  string   // As the list has it.
	Rows        []string // "5", or "January!5" in a workbook of several sheets.
	Job         Job      // Ours, if there is one.
	Compared    []Aspect // The figures that both lists have.
	Differences []Difference
	Absence     Absence  // Why it is only in the file.
	Void        *Voucher // Ours, if the list names a void one.

	lines []line
}

// Absence says why our list for the period does not have an entry.
type Absence string

// The reasons for an absence.
const (
	Unknown       Absence = "unknown"
	VoidVoucher   Absence = "void"
	NotWorked     Absence = "not_worked" // Declined, cancelled or voided.
	Unfinished    Absence = "unfinished"
	OtherPeriod   Absence = "other_period"
	OtherSupplier Absence = "other_supplier"
)

// Phrase gives the reason in the catalogue.
func (a Absence) Phrase() (string, record.Facts) { return "billing.reconcile.absent." + string(a), nil }

// Name is what a clerk would call the entry.
func (e Entry) Name() string {
	return cmp.Or(e.Voucher, e.Locomotive, e.Job.Locomotive, e.Job.ID, e.lines[0].job)
}

// Reconcile lays a list beside our jobs.
func Reconcile(tx *record.Tx, list TheirList, c Comparison) Reconciliation {
	r := Reconciliation{Comparison: c, TheirList: list}
	ours := slices.DeleteFunc(slices.Collect(JobsIn(tx, c.Period)), func(j Job) bool { return c.absence(j) != "" })
	books, listed := accounts{PricesOf(tx), tx, map[string]map[string][]Charge{}}, map[string]bool{}
	for _, e := range c.entries(tx, list.lines, ours) {
		if e.Absence != "" {
			r.OnlyInFile = append(r.OnlyInFile, *e)
			continue
		}
		listed[e.Job.ID] = true
		switch e.compare(books); {
		case len(e.Differences) > 0:
			r.Differing = append(r.Differing, *e)
		case len(e.Compared) > 0:
			r.Matched = append(r.Matched, *e)
		default:
			r.NotCompared = append(r.NotCompared, *e)
		}
	}
	// A list of vouchers alone is not expected to have the work that has none.
	vouchersOnly := !slices.ContainsFunc(list.lines, func(l line) bool { return l.voucher == "" || l.job != "" })
	r.Missing = slices.DeleteFunc(ours, func(j Job) bool { return listed[j.ID] || j.Number == "" && vouchersOnly })
	return r
}

// absence is blank for a job that the list should hold.
func (c Comparison) absence(j Job) Absence {
	switch {
	case j.ID == "":
		return Unknown
	case j.Dropped != nil || j.Voided != nil:
		return NotWorked
	case !j.Finished():
		return Unfinished
	case !c.Period.Has(j.Booked()):
		return OtherPeriod
	case cmp.Or(c.Supplier, j.Supplier) != j.Supplier:
		return OtherSupplier
	}
	return ""
}

// entries gathers the lines of each job, however they name it: a statement has one for time and
// one for running, and a job that is billed twice must not match twice.
func (c Comparison) entries(tx *record.Tx, lines []line, ours []Job) (entries []*Entry) {
	byName, work := map[string]*Entry{}, workByDay(tx.Net, ours)
	for _, l := range lines {
		e := lookUp(tx, l, work)
		e.Absence = cmp.Or(e.Absence, c.absence(e.Job))
		name := record.Fold(e.Voucher)
		if e.Job.ID != "" && e.Void == nil {
			name = "job " + e.Job.ID
		}
		if earlier := byName[name]; earlier != nil && name != "" {
			e = earlier
		} else {
			byName[name], entries = e, append(entries, e)
		}
		e.Rows, e.lines = append(e.Rows, l.row), append(e.lines, l)
	}
	return entries
}

// lookUp finds a line's job by its voucher, by its id, or, failing both, by locomotive and day.
func lookUp(tx *record.Tx, l line, work workDays) *Entry {
	e := &Entry{Voucher: l.voucher, Locomotive: l.locomotive}
	if l.voucher == "" {
		if e.Job, _ = Jobs.Get(tx, l.job); e.Job.ID == "" && l.locomotive != "" {
			e.Job = work.find(l)
		}
	} else if v, ok := FindVoucher(tx, l.voucher); ok {
		e.Job, _ = Jobs.Get(tx, v.Job)
		if v.Voided != nil {
			e.Voucher, e.Void, e.Absence = v.Number, &v, VoidVoucher
			return e
		}
	} else {
		e.Job, _ = FindJob(tx, cmp.Or(work.lent[record.Fold(l.voucher)], l.voucher)) // A statement's paper names the job where there is no voucher.
	}
	if e.Job.ID != "" {
		e.Voucher = e.Job.Number
	}
	return e
}

// workDays holds jobs by their locomotive and the day on which they began, by either railway's clock.
type workDays struct {
	jobs map[workDay][]Job
	lent map[string]string // The ids of lent jobs, by the number of the station's own paper.
}

type workDay struct {
	locomotive string
	day        record.Day
}

func workByDay(net *network.Network, jobs []Job) workDays {
	w := workDays{map[workDay][]Job{}, map[string]string{}}
	for _, j := range jobs {
		if j.Lent {
			w.lent[record.Fold(j.Number)] = j.ID
		}
		for _, r := range net.Railways {
			key := workDay{record.Fold(j.Locomotive), named(j.From.In(r.Zone.Location))}
			if n := len(w.jobs[key]); n == 0 || w.jobs[key][n-1].ID != j.ID {
				w.jobs[key] = append(w.jobs[key], j)
			}
		}
	}
	return w
}

// find returns no job rather than one of several that the line could mean. A line without a
// number is more likely about work without one.
func (w workDays) find(l line) Job {
	jobs := w.jobs[workDay{record.Fold(l.locomotive), named(cmp.Or(l.from.Day, l.date))}]
	for _, unlikely := range []func(Job) bool{
		func(j Job) bool { return l.from.Timed && !sameMinute(l.began(j), j.From) },
		func(j Job) bool { return j.Voucher != "" },
	} {
		if likely := slices.DeleteFunc(slices.Clone(jobs), unlikely); len(likely) > 0 {
			jobs = likely
		}
	}
	if len(jobs) != 1 {
		return Job{}
	}
	return jobs[0]
}
