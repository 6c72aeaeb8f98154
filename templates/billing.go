package templates

import (
	"kordon/billing"
	"kordon/border/record"
	"kordon/border/roster"
)

// Job is a locomotive job as one reader sees it.
type Job struct {
	billing.Job
	Cost     billing.Cost // Without a currency if the reader sees no prices, or there is no tariff.
	Overdue  bool
	Breached bool
	Late     int // Minutes by which its deadline was broken.
	Actions  []Action
}

// Layover is a layover with what the reader can do about it.
type Layover struct {
	billing.Layover
	Actions []Action
}

// Locomotives is the desk of a station, or of a railway that supplies.
type Locomotives struct {
	Post     string
	Posts    []Link // For a reader who has no desk of his own.
	Actions  []Action
	OffDuty  bool // The reader is a dispatcher who has to take duty before he can act.
	Groups   []JobGroup
	Layovers []Layover
	LeftOver LeftOver
	History  []Job
	Older    string // The address of the history's next page.
}

// JobGroup is open jobs under one heading.
type JobGroup struct {
	Key  string
	Jobs []Job
}

// Crews is a railway's crew list.
type Crews struct {
	Railway string
	Tabs    []Link
	Actions []Action
	Crews   []Crew
}

// Crew is a driver with what he is passed for.
type Crew struct {
	roster.Crew
	Exam    Expiry
	Known   []KnownRoute
	Actions []Action
}

// KnownRoute is a driver's knowledge of a section.
type KnownRoute struct {
	Section    string
	Day, Night Expiry
}

// Expiry is the last day of a qualification. Its state is "valid", "soon", "expired" or "none".
type Expiry struct{ Until, State string }

// BillingStep is one line of a record's history.
type BillingStep struct {
	record.Stamp
	What   record.Saying
	Text   string // As typed.
	Linked bool   // The reader may open its journal entry.
	Scan   string // The paper that it was entered from, if he may open that.
}

// WorkChange lays two sets of a job's figures side by side.
type WorkChange struct {
	Job                   billing.Job
	Remark                billing.Remark
	Dispute               bool
	Before, After         billing.Work
	WasNamed, IsNamed     string // The locomotive.
	WasPlanned, IsPlanned int    // The roster's minutes, if they changed.
	CostBefore            billing.Cost
	CostAfter             billing.Cost
	Difference            billing.Money
	Comparable, Figures   bool // Whether there is a difference in money, and whether any figures were given.
	Actions               []Action
}

// Scans is the scans of one paper, with the form that adds another.
type Scans struct {
	To, ID string
	Back   string
	Open   bool // The reader may attach.
	Files  []Scan
}

// Scan is a scan with the step that the reader may enter from it.
type Scan struct {
	billing.Scan
	Outdated bool // It is older than a dispute or a rejection, so nothing can be entered from it.
	Actions  []Action
}

// JobPage is all that is known of a job.
type JobPage struct {
	Job
	Steps       []BillingStep
	Changes     []WorkChange
	Vouchers    []billing.Voucher
	Lines       Lines
	SecondHand  []SecondHand
	Adjustments []Adjustment
	Scans       *Scans
	Prices      bool
}

// VoucherPage is a stored voucher, to compare with its paper.
type VoucherPage struct {
	billing.Voucher
	State       billing.State
	Staff       bool
	Original    bool // The reader can still print it unmarked.
	Warnings    []roster.Warning
	WasDisputed *billing.Review // Of the voucher that it replaces.
	SecondHand  []SecondHand
	Actions     []Action
	Steps       []BillingStep
	Scans       *Scans
}

// Lookup is the search for a voucher by its number or check code.
type Lookup struct {
	Code string
	Own  []billing.Voucher // A driver's.
}

// Adjustment is an adjustment with what the reader can do about it.
type Adjustment struct {
	billing.Adjustment
	SecondHand []SecondHand
	Debtor     string
	Steps      []BillingStep
	Actions    []Action
	Scans      *Scans
}

// Tariff is a tariff with its standing: "draft", "withdrawn", "current", "future", "past" or "replaced".
type Tariff struct {
	billing.Tariff
	SecondHand []SecondHand
	Standing   string
	Steps      []BillingStep
	Actions    []Action
	Scans      *Scans
}

// Tariffs is the history of the rates.
type Tariffs struct {
	Tabs    []Link
	Actions []Action
	Tariffs []Tariff
}

// MonthChart is a bar for each railway in each of some months.
type MonthChart struct {
	Title    record.Saying
	Top      string // The label of the tallest bar.
	Railways []string
	Months   []ChartMonth
}

// ChartMonth is one month's bars.
type ChartMonth struct {
	Month string
	X     int
	Bars  []MonthBar
}

// MonthBar is a value drawn to scale.
type MonthBar struct {
	X, Y, Height int
	Label        string
}

// Reconcile is the form that takes the other railway's list, and what it showed.
type Reconcile struct {
	Tabs            []Link
	From, Until     string
	Supplier, Clock string
	File            string
	Problem         string
	Preview         *Preview
	Result          *billing.Reconciliation
}
