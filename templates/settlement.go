package templates

import (
	"time"

	"kordon/billing"
	"kordon/border/record"
)

// BillingMonth is the clerk's first page.
type BillingMonth struct {
	Tabs           []Link
	Debts          []Debt
	JustClosed     []Statement
	Awaiting       []billing.Statement // Of other months, for the reader's approval.
	SecondHand     int                 // Records with steps in his railway's name that it has not answered.
	Contests       []Contest
	NoDetails      []string // The railways whose legal details are missing.
	DraftTariffs   int
	Month          string
	Previous, Next string
	Over           time.Time // When it ends, if it has not yet.
	Parts          []MonthPart
	Actions        []Action
	Mine           []Confirmable
	Confirm        Action // Of those that are ticked.
	Theirs         []Job  // Unconfirmed, and waiting for somebody else.
	Disputes       []WorkChange
	Adjustments    []Adjustment
	Charts         []MonthChart
}

// Contest is the other railway's denial of something that was entered in its name.
type Contest struct {
	billing.Answer
	About, Href string
}

// MonthPart is a month in one currency.
type MonthPart struct {
	billing.Reckoning
	Problem    *record.Refusal // Why it cannot be added up.
	Closed     bool
	Lines      Lines
	Statements []Statement
	Actions    []Action
}

// Confirmable is a job for the reader to confirm.
type Confirmable struct {
	Job
	Changed int64 // Its row is a new one, with a new box to tick, whenever this changes.
	Ticked  bool
}

// Lines is charges as a page shows them.
type Lines struct {
	Rows []Line
	Home string // The currency that they are converted to, if any.
}

// Line is one charge.
type Line struct {
	billing.Charge
	SecondHand bool // The job was entered, or confirmed, in the other railway's name.
	Converted  billing.Money
}

// Statement is a statement with what the reader can do about it.
type Statement struct {
	billing.Statement
	Over     time.Time // When its month ends, if it has not yet.
	Standing string
	Actions  []Action
	Payment  *Receivable // Once it is closed.
	OpenIn   string      // Likewise: the currencies in which its month is not.
}

// StatementPage is all that is known of a statement.
type StatementPage struct {
	Statement
	Signed     Countersigned
	Steps      []BillingStep
	Scans      *Scans
	Lines      Lines
	Details    []Party
	SecondHand []SecondHand
	Exchange   *billing.Exchange
	Converted  map[string]billing.Money // What each railway owes, at that rate.
	Convert    []Action
}

// Debt is what is open in one direction and currency.
type Debt struct {
	billing.Debt
	Rows []Receivable
}

// Receivable is a closed statement's balance with what the reader can do about it.
type Receivable struct {
	billing.Receivable
	Actions []Action
	Rows    []Payment
}

// Payment is a payment with what the reader can do about it.
type Payment struct {
	billing.Payment
	InBank  bool
	Early   bool
	Waits   bool
	Actions []Action
}

// Party is a railway's legal details.
type Party struct {
	billing.Counterparty
	NewAccount bool // It has another IBAN now.
	SecondHand []SecondHand
	Actions    []Action
}

// Parties is the page of both railways' details.
type Parties struct {
	Tabs    []Link
	Parties []Party
}

// SecondHand is what stands in a railway's name on one record.
type SecondHand struct {
	billing.SecondHand
	About, Href string // Blank on the record's own page.
	History     []BillingStep
	Actions     []Action
}

// PeriodForm is the choice of a period, and what is wrong with it.
type PeriodForm struct {
	Tabs        []Link
	From, Until string
	Problem     *record.Refusal
}

// SecondHandPage lists what stands in the reader's railway's name.
type SecondHandPage struct {
	PeriodForm
	Waiting, Others []SecondHand
}

// LedgerPage is the account of statements and payments.
type LedgerPage struct {
	PeriodForm
	Ledgers []billing.Ledger
}

// Exports is the form for the lists of a period.
type Exports struct {
	PeriodForm
	Lists []string
}
