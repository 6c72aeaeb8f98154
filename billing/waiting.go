package billing

import (
	"slices"

	"kordon/border/record"
)

// Waiting is all that waits for the clerks of one railway. It follows from the state and the time
// alone, whoever reads it.
type Waiting struct {
	Jobs        []Job        `json:"jobs"`        // To confirm or dispute.
	Disputes    []Job        `json:"disputes"`    // Raised by the other railway.
	Tariffs     []Tariff     `json:"tariffs"`     // To approve.
	Adjustments []Adjustment `json:"adjustments"` // To approve.
	Statements  []Statement  `json:"statements"`  // To approve.
	SecondHand  []SecondHand `json:"second_hand"` // To accept or contest.
	Contests    []Answer     `json:"contests"`    // Of what it entered in the other railway's name.
	Payments    []Payment    `json:"payments"`    // To look for in the bank.
	Overdue     []Receivable `json:"overdue"`     // To pay.
}

// WaitingFor returns what waits for a railway's clerks.
func WaitingFor(tx *record.Tx, railway string) Waiting {
	w := Waiting{Statements: AwaitingApproval(tx, railway), SecondHand: UnansweredSecondHand(tx, railway), Contests: Contests(tx, railway)}
	for _, j := range Jobs.Find(tx, unsettled) {
		switch {
		case j.State == Ended && j.Supplier == railway && !j.LacksVoucher():
			w.Jobs = append(w.Jobs, j)
		case j.State == Disputed && j.Review.Place != railway:
			w.Disputes = append(w.Disputes, j)
		}
	}
	w.Tariffs = slices.DeleteFunc(DraftTariffs(tx), func(t Tariff) bool { return t.Proposed.Place == railway })
	w.Adjustments = slices.DeleteFunc(UnsettledAdjustments(tx), func(a Adjustment) bool { return !a.Draft() || a.Proposed.Place == railway })
	for _, r := range Receivables(tx) {
		if r.Payee == railway {
			w.Payments = append(w.Payments, r.Unconfirmed()...)
		} else if r.State == PastDue {
			w.Overdue = append(w.Overdue, r)
		}
	}
	return w
}

// Contests lists, newest first, the other railway's contests of the last month that nothing has
// followed. Those that made a dispute are left to it.
func Contests(tx *record.Tx, railway string) []Answer {
	const looked = 200
	return slices.DeleteFunc(Answers.Latest(tx, record.All, looked), func(a Answer) bool {
		if a.Verdict != Denied || a.Place == railway || a.At.Before(tx.Now.AddDate(0, -1, 0)) {
			return true
		}
		of, _ := a.need(tx) // It was answered, so it exists.
		if j, isJob := of.(Job); isJob && j.Finished() && j.State != Settled {
			return true
		}
		h := secondHand(tx, of, a.Place)
		return h.Answer == nil || h.Answer.Seq != a.Seq || h.own > a.Seq
	})
}

// AwaitingApproval lists the statements that a railway could approve now, and has not.
func AwaitingApproval(tx *record.Tx, railway string) []Statement {
	return slices.DeleteFunc(drafts(tx), func(s Statement) bool {
		return s.ApprovalOf(railway) != nil || tx.Now.Before(MonthEnd(tx, s.Month))
	})
}

// drafts lists those of the latest statements that are up for approval, newest first.
func drafts(tx *record.Tx) (found []Statement) {
	const looked = 24
	for _, heading := range unlinedStatements.Latest(tx, record.All, looked) {
		if heading.Closed == nil && heading.Rejected == nil && monthNotClosed(tx, heading.Month, heading.Currency) == nil {
			if s, _ := Statements.Get(tx, heading.ID); !s.stale(tx) {
				found = append(found, s)
			}
		}
	}
	return found
}
