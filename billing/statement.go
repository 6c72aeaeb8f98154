package billing

import (
	"cmp"
	"slices"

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
}

// Statements holds every statement that was drawn.
var Statements = record.Table[Statement]{Name: "statements", Readers: clerks, Tags: func(s Statement) []string {
	if s.Closed != nil {
		return []string{"month:" + s.Month, "closed", "closed:" + s.Month}
	}
	return []string{"month:" + s.Month}
}}

// ClosedStatement returns the statement that closed a month.
func ClosedStatement(tx *record.Tx, month string) (Statement, bool) {
	if found := Statements.Find(tx, "closed:"+month); len(found) > 0 {
		return found[0], true
	}
	return Statement{}, false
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
	now, err := Reckon(tx, s.Month)
	return err != nil || !sameCharges(now.Charges, s.Charges)
}

func monthNotClosed(tx *record.Tx, month string) error {
	if s, ok := ClosedStatement(tx, month); ok {
		return record.Refuse("billing.settled/month", "G10", record.Facts{"month": month, "at": s.Closed.At})
	}
	return nil
}

type drawInput struct {
	Month string `json:"month" kind:"month"`
}

type drawResult struct {
	ID string `json:"id"`
	Totals
}

func drawStatement(tx *record.Tx, in drawInput) (drawResult, error) {
	if err := monthNotClosed(tx, in.Month); err != nil {
		return drawResult{}, err
	}
	r, err := Reckon(tx, in.Month)
	if err != nil {
		return drawResult{}, err
	}
	s := Statement{ID: Statements.NewID(tx), Reckoning: r, Drawn: tx.Stamp(), Wording: wordingOf(tx, "statement")}
	Statements.Put(tx, s.ID, s)
	return drawResult{s.ID, s.Totals}, nil
}

type approveStatementInput struct {
	Statement string   `json:"statement" kind:"id"`
	OnPaper   *onPaper `json:"on_paper,omitempty"`
}

type approveResult struct {
	signed
	Closed bool `json:"closed"`
}

func approveStatement(tx *record.Tx, in approveStatementInput) (approveResult, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err != nil {
		return approveResult{}, err
	}
	sig, err := sign(tx, in.OnPaper, "statement:"+s.ID)
	if err = cmp.Or(err, monthNotClosed(tx, s.Month), s.approvable(tx)); err != nil {
		return approveResult{}, err
	}
	if earlier := s.ApprovalOf(sig.Place); earlier == nil {
		s.Approvals = append(s.Approvals, sig.Stamp)
	} else if sig.betters(*earlier) {
		*earlier = sig.Stamp
	}
	if len(s.Approvals) == len(tx.Net.Railways) {
		s.close(tx)
	}
	Statements.Put(tx, s.ID, s)
	return approveResult{sig.result(s.ID), s.Closed != nil}, nil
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
func (s *Statement) close(tx *record.Tx) {
	s.Closed = new(tx.Stamp())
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
}

type rejectInput struct {
	Statement string `json:"statement" kind:"id"`
	Reason    string `json:"reason" kind:"note"`
}

func rejectStatement(tx *record.Tx, in rejectInput) (record.Made, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err = cmp.Or(err, monthNotClosed(tx, s.Month), s.notRejected()); err != nil {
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
		return "closed"
	case s.Rejected != nil:
		return "rejected"
	case monthNotClosed(tx, s.Month) != nil, s.stale(tx):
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
