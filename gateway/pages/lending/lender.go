package lending

import (
	"kordon/billing"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/templates"
)

// lender looks at lent locomotives as the visitor does.
type lender struct {
	tx     *record.Tx
	prices billing.Prices // Empty for a reader who sees no prices.
	priced bool
}

func newLender(tx *record.Tx) lender {
	l := lender{tx: tx, priced: accountants.Has(tx.Actor.Role)}
	if l.priced {
		l.prices = billing.PricesOf(tx)
	}
	return l
}

// results is where the commands that make a paper lead to. An approval does too, because the month's
// page moves on when the month closes.
var results = map[string]string{
	"voucher.issue": "/vouchers/{id}", "loco.lend": "/jobs/{id}", "statement.draw": "/statements/{id}", "statement.approve": "/statements/{id}",
}

func actions(o offer.Offer) []templates.Action { return leadOn(templates.Offered(o.Steps...), results) }

func leadOn(actions []templates.Action, to map[string]string) []templates.Action {
	for i, a := range actions {
		actions[i] = a.Then(to[a.Command])
	}
	return actions
}

func (l lender) job(j billing.Job, o offer.Offer) templates.Job {
	view := templates.Job{Job: j, Overdue: j.Overdue(l.tx.Now), Actions: actions(o)}
	if view.Late, view.Breached = j.Breached(l.tx.Now); l.priced {
		view.Cost = l.prices.Total(j)
	}
	return view
}

// scans is nil for a folder that is empty and takes nothing.
func scans(f billing.Folder, back string) *templates.Scans {
	if !f.Open && len(f.Scans) == 0 {
		return nil
	}
	view := &templates.Scans{To: f.To, ID: f.ID, Back: back, Open: f.Open}
	for _, filed := range f.Scans {
		view.Files = append(view.Files, templates.Scan{
			Scan: filed.Scan, Actions: actions(filed.Offer), Outdated: filed.Blocked != nil && filed.Blocked.Rule == "scan.outdated",
		})
	}
	return view
}

func (l lender) adjustments(all []billing.Adjustment, back string) (views []templates.Adjustment) {
	for _, a := range all {
		j, _ := billing.Jobs.Get(l.tx, a.Job)
		views = append(views, templates.Adjustment{
			Adjustment: a, Debtor: j.User, Steps: l.consentSteps(a.Consent), Actions: actions(a.Offer(l.tx)), Scans: scans(a.Folder(l.tx), back),
			SecondHand: l.secondHandOn("adjustment", a.ID),
		})
	}
	return views
}
