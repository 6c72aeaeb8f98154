package alert

import (
	"fmt"
	"math"
	"time"

	"kordon/billing"
	"kordon/border/record"
)

const (
	deadlineWarning = 15 * time.Minute
	requestPatience = 30 * time.Minute // Half of the hour in which a shunting locomotive can be declined.
	disputePatience = 3 * 24 * time.Hour
)

func (l *list) locomotives() {
	for _, railway := range l.tx.Net.Railways {
		open := billing.OpenAt(l.tx, railway.ID)
		for _, j := range open.Requests {
			l.request(j)
		}
		for _, h := range open.Layovers {
			if h.Agreed == nil && h.Declined == nil && h.Ended == nil {
				facts := record.Facts{"place": l.tx.Net.NameOf(h.Place), "locomotive": h.Locomotive, "train": h.Train}
				l.ask(Alert{
					Key: "hold:" + h.ID, Kind: LocoRequest, Saying: say("alert.layover", facts), Since: h.Asked.At,
					Time: Time{"until", h.Until}, Path: "/traction",
				}, h.Place, h.Supplier)
			}
		}
	}
}

func (l *list) request(j billing.Job) {
	facts := record.Facts{"kind": j.Kind, "place": l.tx.Net.NameOf(j.Place), "gauge": fmt.Sprint(int(j.Gauge)), "train": j.Train}
	if facts["wagons"], facts["mass"] = "", ""; j.Wagons > 0 { // They decide which locomotive will do.
		facts["wagons"] = fmt.Sprint(j.Wagons)
	}
	if j.MassT > 0 {
		facts["mass"] = fmt.Sprint(math.Ceil(j.MassT))
	}
	a := Alert{Key: j.ID, Kind: LocoRequest, Saying: say("alert.request", facts), Since: j.Made.At, Path: "/jobs/" + j.ID}
	if a.Time = (Time{"answer_by", j.Deadline()}); j.Kind == billing.Extra {
		a.Time.Label = "hand_over_by"
	}
	if j.State == billing.Requested {
		l.ask(a, j.Place, j.Supplier)
	}
	if left := j.Deadline().Sub(l.tx.Now); left > 0 && left <= deadlineWarning {
		a.Kind = LocoDeadline
		l.add(a, j.Supplier)
	}
}

// ask tells the supplying railway and, if it stays silent, also its station across the border.
func (l *list) ask(a Alert, station, supplier string) {
	l.add(a, supplier)
	posts := []string{supplier}
	if place := l.tx.Net.Place(station); place != nil {
		posts = append(posts, place.Partner)
	}
	l.escalate(a, requestPatience, posts...)
}

func (l *list) accounts() {
	for _, railway := range l.tx.Net.Railways {
		waiting := billing.WaitingFor(l.tx, railway.ID)
		for _, j := range waiting.Disputes {
			facts := record.Facts{"number": j.Name(), "place": l.tx.Net.NameOf(j.Place), "reason": record.Reason(j.Review.Reason)}
			a := Alert{Key: fmt.Sprint(j.ID, ":", j.Review.Seq), Kind: Dispute, Saying: say("alert.dispute", facts), Since: j.Review.At, Path: "/jobs/" + j.ID}
			l.add(a, railway.ID, j.Place)
			l.escalate(a, disputePatience, railway.ID, j.Place)
		}
		for _, s := range waiting.Statements {
			saying := say("alert.statement", record.Facts{"month": s.Month, "currency": s.Currency})
			l.add(Alert{Key: s.ID, Kind: Statement, Saying: saying, Since: s.Drawn.At, Path: "/statements/" + s.ID}, railway.ID)
		}
		for _, r := range waiting.Overdue { // Mail is not private enough for the amount.
			saying := say("alert.overdue", record.Facts{"statement": r.Name, "payer": l.tx.Net.NameOf(r.Payer), "due": record.Day(r.DueOn)})
			l.add(Alert{Key: r.Statement + ":" + r.DueOn, Kind: Overdue, Saying: saying, Path: "/statements/" + r.Statement}, r.Payer, r.Payee)
		}
	}
}
