package billing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kordon/border/record"
)

// Statement is a month's reckoning as it was put before both railways. Once both have approved it,
// it is closed and never changes.
type Statement struct {
	ID string `json:"id"`
	Reckoning
	Drawn     record.Stamp   `json:"drawn"`
	Approvals []record.Stamp `json:"approvals,omitempty"` // One for each railway, which is its Place.
	Rejected  *Remark        `json:"rejected,omitempty"`
	Closed    *record.Stamp  `json:"closed,omitempty"`
	Wording   string         `json:"wording,omitempty"`
	Edition   int            `json:"edition,omitempty"` // See [Statement.Plain].

	// These are given when it closes, so that a draft that comes to nothing takes no number.
	Number  string         `json:"number,omitempty"`
	Parties []Counterparty `json:"parties,omitempty"`
	DueOn   string         `json:"due_on,omitempty"` // Blank if they are even.
}

const (
	edition = 2
	closed  = "closed"
)

// Plain reports whether the statement is from before numbers, parties and subtotals. Its papers have none.
func (s Statement) Plain() bool { return s.Edition == 0 }

// Name is what a clerk calls the statement: its number or, lacking one, its month and id.
func (s Statement) Name() string { return cmp.Or(s.Number, s.Month+"/"+s.ID) }

// BookedOn returns the day on which accounts have the statement: its month's last.
func (s Statement) BookedOn() string { return LastDayOf(s.Month) }

// Party returns a railway's details as the statement has them.
func (s Statement) Party(railway string) Counterparty {
	if i := slices.IndexFunc(s.Parties, func(p Counterparty) bool { return p.Railway == railway }); i >= 0 {
		return s.Parties[i]
	}
	return Counterparty{Railway: railway}
}

// Statements holds every statement that was drawn.
var Statements = record.Table[Statement]{Name: "statements", Readers: clerks, Tags: func(s Statement) []string {
	if s.Closed != nil {
		return []string{"month:" + s.Month, closed, "closed:" + s.Month}
	}
	return []string{"month:" + s.Month}
}}

// unlined reads a statement without its lines, which are nearly all of it.
type unlined struct {
	Statement
	Lines unread `json:"lines"`
}

type unread struct{}

func (unread) UnmarshalJSON([]byte) error { return nil }

var unlinedStatements = record.Table[unlined]{Name: Statements.Name}

// headings lists the statements that have a tag, without their lines.
func headings(tx *record.Tx, tag string) (all []Statement) {
	for _, s := range unlinedStatements.Find(tx, tag) {
		all = append(all, s.Statement)
	}
	return all
}

// ClosedStatements lists those that closed a month: one for each currency.
func ClosedStatements(tx *record.Tx, month string) []Statement {
	return Statements.Find(tx, "closed:"+month)
}

// JustClosed lists, without their lines, the statements that closed within the last day.
func JustClosed(tx *record.Tx) []Statement {
	return slices.DeleteFunc(headings(tx, closed), func(s Statement) bool { return tx.Now.Sub(s.Closed.At) > record.LapseAfter })
}

// LatestStatements lists the last few that were drawn for a month, newest first.
func LatestStatements(tx *record.Tx, month string) []Statement {
	return Statements.Latest(tx, "month:"+month, 5)
}

// ApprovalOf returns a railway's approval, or nil.
func (s Statement) ApprovalOf(railway string) *record.Stamp {
	if i := slices.IndexFunc(s.Approvals, func(a record.Stamp) bool { return a.Place == railway }); i >= 0 {
		return &s.Approvals[i]
	}
	return nil
}

// stale reports whether an open statement's charges would now come out otherwise.
func (s Statement) stale(tx *record.Tx) bool {
	now, err := Reckon(tx, s.Month, s.Only)
	if s.Plain() {
		for i := range now.Charges {
			now.Charges[i].JobNumber, now.Charges[i].Undertaking = "", ""
		}
	}
	return err != nil || !sameCharges(now.Charges, s.Charges)
}

// monthNotClosed refuses a month that is closed in a currency or, given none, in any.
func monthNotClosed(tx *record.Tx, month, currency string) error {
	for _, s := range headings(tx, "closed:"+month) {
		if currency == "" || currency == s.Currency {
			return record.Refuse("billing.settled/month", "G10", record.Facts{"month": month, "at": s.Closed.At})
		}
	}
	return nil
}

type drawInput struct {
	Month    string `json:"month" kind:"month"`
	Currency string `json:"currency,omitempty"`
}

// Validate wants a currency that exists.
func (in drawInput) Validate() error {
	_, err := CurrencyCode(in.Currency)
	return err
}

type drawResult struct {
	ID string `json:"id"`
	Totals
}

func drawStatement(tx *record.Tx, in drawInput) (drawResult, error) {
	s := Statement{ID: Statements.NewID(tx), Reckoning: Reckoning{Month: in.Month, Only: strings.ToUpper(in.Currency)}, Drawn: tx.Stamp()}
	if err := monthNotClosed(tx, s.Month, s.Only); err != nil {
		return drawResult{}, err
	}
	if err := s.fill(tx); err != nil {
		return drawResult{}, err
	}
	Statements.Put(tx, s.ID, s)
	return drawResult{s.ID, s.Totals}, nil
}

// fill works the statement out in the present edition. A job from before job numbers gets its own here.
func (s *Statement) fill(tx *record.Tx) (err error) {
	for _, j := range Unsettled(tx, s.Month) {
		if j.State == Confirmed && j.Name() == "" {
			j.number(tx)
			j.put(tx)
		}
	}
	s.Edition, s.Wording = edition, wordingOf(tx, "statement")
	s.Reckoning, err = Reckon(tx, s.Month, s.Only)
	return err
}

type approveStatementInput struct {
	Statement string   `json:"statement" kind:"id"`
	OnPaper   *onPaper `json:"on_paper,omitempty"`
}

type approveResult struct {
	signed
	Closed bool   `json:"closed"`
	Number string `json:"number,omitempty"`
}

func approveStatement(tx *record.Tx, in approveStatementInput) (approveResult, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err != nil {
		return approveResult{}, err
	}
	sig, err := sign(tx, in.OnPaper, "statement:"+s.ID)
	if err = cmp.Or(err, monthNotClosed(tx, s.Month, s.Currency), s.approvable(tx)); err != nil {
		return approveResult{}, err
	}
	if err := s.doubts(tx).overrule(tx, sig); err != nil {
		return approveResult{}, err
	}
	if earlier := s.ApprovalOf(sig.Place); earlier == nil {
		s.Approvals = append(s.Approvals, sig.Stamp)
	} else if sig.betters(*earlier) {
		*earlier = sig.Stamp
	}
	if len(s.Approvals) == len(tx.Net.Railways) {
		err = s.close(tx)
	}
	Statements.Put(tx, s.ID, s)
	return approveResult{sig.result(s.ID), s.Closed != nil, s.Number}, err
}

// doubts looks at all the month's statements, because drawing it again answers no rejection.
func (s Statement) doubts(tx *record.Tx) (d doubts) {
	for _, other := range headings(tx, "month:"+s.Month) {
		d.add(tx, other.subject(), cmp.Or(other.Rejected, &Remark{}).Seq)
	}
	return d
}

// LastRejection returns the last of any statement for the month, or nil.
func (s Statement) LastRejection(tx *record.Tx) (last *Remark) {
	for _, other := range headings(tx, "month:"+s.Month) {
		if other.Rejected != nil && (last == nil || last.Seq < other.Rejected.Seq) {
			last = other.Rejected
		}
	}
	return last
}

func (s Statement) approvable(tx *record.Tx) error {
	if end := MonthEnd(tx, s.Month); tx.Now.Before(end) {
		return record.Refuse("billing.month_open", "G10", record.Facts{"month": s.Month, "end": end})
	}
	if s.Rejected == nil && s.stale(tx) {
		return record.Refuse("billing.statement_stale", "G10", record.Facts{"at": s.Drawn.At})
	}
	return s.notRejected()
}

func (s Statement) notRejected() error {
	if s.Rejected == nil {
		return nil
	}
	return record.Refuse("billing.statement_stale/rejected", "G10",
		record.Facts{"name": s.Rejected.Name, "reason": s.Rejected.Reason})
}

// close settles all that is on the statement in the same entry, so nothing can be billed again.
func (s *Statement) close(tx *record.Tx) error {
	if s.Plain() { // It was drawn by an earlier release.
		if err := s.fill(tx); err != nil {
			return err
		}
	}
	series := fmt.Sprint("S-", tx.Now.In(tx.Net.Calendar.Location).Year())
	s.Closed, s.Number, s.Parties = new(tx.Stamp()), fmt.Sprintf("%s-%04d", series, tx.Next("statement:"+series)), PartiesOf(tx)
	if s.Payer != nil {
		s.DueOn = daysAfter(today(tx), s.Party(s.Payee(tx.Net)).Days())
	}
	for _, charge := range s.Charges {
		if a, ok := Adjustments.Get(tx, charge.Adjustment); ok {
			a.Statement = s.ID
			Adjustments.Put(tx, a.ID, a)
			continue
		}
		j, _ := Jobs.Get(tx, charge.Job)
		j.State, j.Statement, j.Charged = Settled, s.ID, new(cmp.Or(j.Charged, &Cost{}).with(charge))
		j.put(tx)
	}
	return nil
}

type rejectInput struct {
	Statement string `json:"statement" kind:"id"`
	Reason    string `json:"reason" kind:"note"`
}

func rejectStatement(tx *record.Tx, in rejectInput) (record.Made, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err = cmp.Or(err, monthNotClosed(tx, s.Month, s.Currency), s.notRejected()); err != nil {
		return record.Made{}, err
	}
	s.Rejected = &Remark{tx.Stamp(), in.Reason}
	Statements.Put(tx, s.ID, s)
	return record.Made{ID: s.ID}, nil
}

// Standing says what has become of a statement: "closed", "rejected", "stale" or "draft". One whose
// month another has closed is stale.
func (s Statement) Standing(tx *record.Tx) string {
	switch {
	case s.Closed != nil:
		return closed
	case s.Rejected != nil:
		return "rejected"
	case monthNotClosed(tx, s.Month, s.Currency) != nil, s.stale(tx):
		return "stale"
	}
	return draft
}

// Certified is a statement with all else that its papers show.
type Certified struct {
	Statement
	Standing string
	Tariffs  []Tariff // Those that its charges are priced by.
	Entry    int64    // The journal's head when the statement last changed.
	Hash     string   // That entry's, which vouches for all before it. The caller fills it in.
}

// Certify gathers what a statement's papers show.
func (s Statement) Certify(tx *record.Tx) Certified {
	c := Certified{Statement: s, Standing: s.Standing(tx)}
	if s.Closed == nil {
		c.Parties = PartiesOf(tx)
	}
	for _, charge := range s.Charges {
		if !slices.ContainsFunc(c.Tariffs, func(t Tariff) bool { return t.ID == charge.Tariff }) {
			if t, ok := Tariffs.Get(tx, charge.Tariff); ok {
				c.Tariffs = append(c.Tariffs, t)
			}
		}
	}
	for _, seq := range Statements.History(tx, s.ID) {
		c.Entry = seq
	}
	return c
}
