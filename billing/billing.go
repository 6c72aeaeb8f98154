// Package billing accounts for the locomotives that one railway lends the other: jobs, vouchers,
// tariffs, the monthly statement and its payment. The requesting station reports a job; the other
// railway supplies, confirms and is paid. Money is exact, and every job ends on exactly one statement.
package billing

import (
	"time"

	"kordon/border/record"
	"kordon/border/roster"
)

var (
	stations  = record.Who{record.Dispatcher, record.Stationmaster}
	suppliers = record.Who{record.Traction, record.Dispatcher}
	clerks    = record.Who{record.Clerk}
	signers   = record.Who{record.Dispatcher, record.Stationmaster, record.Clerk}
	lenders   = record.Who{record.Stationmaster, record.Traction, record.Clerk}
	staff     = record.Who{record.Dispatcher, record.Stationmaster, record.Traction, record.Clerk}
)

// readsWork reports whether a role reads jobs and vouchers. Only clerks and overseers read what they cost.
func readsWork(r record.Role) bool { return staff.Has(r) || r.Surveys() }

// Commands lists the locomotive and settlement commands.
func Commands() []record.Command {
	return []record.Command{
		record.Declare("loco.request", stations, request),
		record.Declare("loco.accept", suppliers, accept),
		record.Declare("loco.decline", suppliers, decline),
		record.Declare("loco.cancel", stations, cancel),
		record.Declare("loco.cancel_many", stations, cancelMany),
		record.Declare("loco.arrive", stations, arrive, record.Report),
		record.Declare("loco.borrow", stations, borrow, record.Report),
		record.Declare("loco.leave", stations, leave, record.Report),
		record.Declare("loco.correct", stations, correct),
		record.Declare("loco.void", stations, voidJob),
		record.Declare("loco.lend", lenders, lend),
		record.Declare("loco.confirm", clerks, confirmJob),
		record.Declare("loco.dispute", clerks, disputeJob),

		record.Declare("hold.request", stations, requestLayover),
		record.Declare("hold.agree", suppliers, agreeLayover),
		record.Declare("hold.decline", suppliers, declineLayover),
		record.Declare("hold.end", stations, endLayover),

		record.Declare("voucher.issue", stations, issueVoucher),
		record.Declare("voucher.void", stations, voidVoucher),
		record.Declare("voucher.confirm", clerks, confirmVoucher),
		record.Declare("voucher.confirm_many", clerks, confirmMany),
		record.Declare("voucher.dispute", clerks, disputeVoucher),
		record.Declare("scan.attach", signers, attachScan),

		record.Declare("tariff.set", clerks, setTariff),
		record.Declare("tariff.approve", clerks, approveTariff),
		record.Declare("tariff.withdraw", clerks, withdrawTariff),

		record.Declare("adjustment.propose", clerks, proposeAdjustment),
		record.Declare("adjustment.approve", clerks, approveAdjustment),
		record.Declare("adjustment.withdraw", clerks, withdrawAdjustment),

		record.Declare("statement.draw", clerks, drawStatement),
		record.Declare("statement.approve", clerks, approveStatement),
		record.Declare("statement.reject", clerks, rejectStatement),

		record.Declare("second_hand.accept", clerks, acceptSecondHand),
		record.Declare("second_hand.contest", clerks, contestSecondHand),
		record.Declare("second_hand.retract", clerks, retractSecondHand),

		record.Declare("party.set", clerks, setParty),
		record.Declare("invoice.record", clerks, recordInvoice),
		record.Declare("payment.record", clerks, recordPayment),
		record.Declare("payment.confirm", clerks, confirmPayment),
		record.Declare("payment.void", clerks, voidPayment),
		record.Declare("exchange.set", clerks, setExchange),
	}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource {
	jobs := Jobs.Resource()
	jobs.Reserved = map[string]record.Who{"charged": clerks}
	return []record.Resource{
		jobs, Layovers.Resource(), roster.Crews.Resource(), Vouchers.Resource(), Scans.Resource(),
		Tariffs.Resource(), Adjustments.Resource(), Statements.Resource(), Answers.Resource(),
		Parties.Resource(), Invoices.Resource(), Payments.Resource(), Exchanges.Resource(),
	}
}

// Remark is a step that was taken for a stated reason.
type Remark struct {
	record.Stamp
	Reason string `json:"reason"`
}

// wordingOf keeps the texts of a paper as they are now, for its reprints.
func wordingOf(tx *record.Tx, paper string) string {
	return tx.Wording(paper+".paper.", "billing.paper.", "job.kind.", "statement.item.", "role.", "format.")
}

const monthLayout = "2006-01"

// MonthOf returns the month of the accounts in which an instant falls, as "2027-01".
func MonthOf(tx *record.Tx, t time.Time) string {
	return t.In(tx.Net.Calendar.Location).Format(monthLayout)
}

// MonthEnd returns the first instant after a month of the accounts; for what is no month, the zero time.
func MonthEnd(tx *record.Tx, month string) time.Time {
	first, err := time.ParseInLocation(monthLayout, month, tx.Net.Calendar.Location)
	if err != nil {
		return time.Time{}
	}
	return first.AddDate(0, 1, 0).UTC()
}

// MonthAfter counts on from a well-formed month, or back.
func MonthAfter(month string, n int) string {
	first, _ := time.Parse(monthLayout, month)
	return first.AddDate(0, n, 0).Format(monthLayout)
}

// LastDayOf returns the last day of a well-formed month.
func LastDayOf(month string) string {
	return parseDay(month+"-01").AddDate(0, 1, -1).Format(time.DateOnly)
}

// monthsBetween lists the months from one instant's to another's, each on its own clock.
func monthsBetween(from, until time.Time) (months []string) {
	first := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), 1, 0, 0, 0, 0, time.UTC) }
	for t := first(from); !t.After(first(until)); t = t.AddDate(0, 1, 0) {
		months = append(months, t.Format(monthLayout))
	}
	return months
}
