package alert_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/alert"
	"kordon/gateway/event"
	"kordon/gateway/replay"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
)

type with = testkit.With

const zahony, loop3 = "dispatcher@zahony", "dispatcher@loop3"

type watch struct {
	*site.Site
	t *testing.T
}

// want checks all that somebody would be told now. Each alert must be worded in every language, and lead to a page that he may open.
func (w watch) want(as string, texts ...string) {
	w.t.Helper()
	actor, err := replay.Step{As: as}.Actor(w.Desk.Network())
	testkit.Must(w.t, err)
	recent, err := event.Read(w.t.Context(), w.Desk.Store(), event.Query{Reader: record.Actor{Role: record.Auditor}, Types: alert.NewsTypes, Limit: 500})
	testkit.Must(w.t, err)
	recent.Events = slices.DeleteFunc(recent.Events, func(e event.Event) bool { return w.Desk.Now().Sub(e.At) > alert.NewsFor })
	var standing []alert.Alert
	w.Read("auditor@MAV", func(tx *record.Tx) { standing = alert.Standing(tx, recent.Events) })
	var got []string
	for _, a := range standing {
		if a.Concerns(actor) && alert.Usual(actor.Role, a.Kind) {
			said := w.Desk.Printer(i18n.EN, "MAV").All(a.Saying.Phrase())
			got = append(got, string(a.Kind)+": "+strings.ReplaceAll(said[i18n.EN], "\u00a0", " "))
			w.As(as).Get(a.Path).Want(200)
		}
	}
	if !slices.EqualFunc(got, texts, strings.HasPrefix) {
		w.t.Errorf("%s:\ngot  %q\nwant %q", as, got, texts)
	}
}

func newWatch(t *testing.T, places ...string) watch {
	s := site.New(t)
	s.OnDuty(places...)
	return watch{s, t}
}

func (w watch) train(number, from, to string, gauge int, in time.Duration) with {
	return with{"train": number, "kind": "freight", "gauge": gauge, "from": from, "to": to, "departs": w.Desk.Now().Add(in)}
}

func TestASuspensionGoesUpUntilItIsAcknowledgedAndADisruptionEnds(t *testing.T) {
	w := newWatch(t, "zahony", "loop3")
	change := w.ID(zahony, "section.suspend", with{"to": "loop3", "reason": "obstruction"})
	w.want(zahony)
	w.want(loop3, "trouble: Traffic on Záhony–")
	w.want("stationmaster@batyovo")
	w.Wait(15 * time.Minute)
	w.want("controller@UZ", "trouble: Traffic", "unanswered: Traffic")
	w.want("controller@MAV", "trouble: Traffic")
	w.Do(loop3, "section.confirm", with{"change": change})
	w.want("controller@UZ", "trouble: Traffic")
	w.Do(loop3, "section.confirm", with{"change": w.ID(zahony, "section.reopen", with{"to": "loop3"})})
	w.Do(loop3, "disruption.declare", with{"places": []string{"loop3"}, "reason": "air_raid", "until": w.Desk.Now().Add(time.Hour)})
	w.want("stationmaster@zahony", "trouble: Work is disrupted")
	w.Wait(time.Hour)
	w.want("stationmaster@zahony")
}

func TestBothRailwaysHearOfADisruptionBehindTheBorder(t *testing.T) {
	w := newWatch(t, "chop")
	w.Do("dispatcher@chop", "disruption.declare", with{"places": []string{"chop"}, "reason": "air_raid", "until": w.Desk.Now().Add(time.Hour)})
	w.want("controller@MAV", "trouble: Work is disrupted at Chop")
	w.want("controller@UZ", "trouble: Work is disrupted at Chop")
	w.want("stationmaster@eperjeske")
}

func TestARequestForATrainLocomotiveSaysWhatItMustPull(t *testing.T) {
	w := newWatch(t, "zahony")
	w.Do(zahony, "loco.request", with{"kind": "extra", "gauge": 1520, "wagons": 31, "mass_t": 2000})
	w.want("traction@UZ", "loco_request: Extra locomotive, asked for by Záhony. Gauge: 1520 mm. Wagons: 31. Mass: 2000 t.")
}

func TestAnExtraTrainAwaitsItsAnswerLongAfterItWasNews(t *testing.T) {
	w := newWatch(t, "zahony")
	extra := w.train("45210", "zahony", "loop3", 1435, 72*time.Hour)
	extra["kind"], extra["reason"] = "service", "extra_traffic"
	w.Do(zahony, "train.extra", extra)
	w.want("controller@UZ", "offer: Extra train 45210")
	w.Wait(2 * alert.NewsFor)
	w.want("controller@UZ", "offer: Extra train 45210", "unanswered: Extra train 45210")
}

func TestTheGateIsToBeSwitchedOffAndThenOnAgain(t *testing.T) {
	const solovka, customs = "dispatcher@solovka", "customs@eperjeske"
	w := newWatch(t, "solovka")
	w.Do(solovka, "train.plan", w.train("2301", "solovka", "eperjeske", 1520, 7*time.Hour))
	w.Wait(6 * time.Hour)
	w.Do(solovka, "xray.announce", with{"train": "2301", "guarded": true})
	w.want(customs, "gate: Switch the gate off for train 2301")
	w.want("stationmaster@eperjeske")
	w.Wait(time.Hour)
	w.want("stationmaster@eperjeske", "unanswered: Switch the gate off")
	w.Do(customs, "xray.switch_off", with{"train": "2301"})
	w.want(customs)
	w.Do(solovka, "train.cancel", with{"train": "2301", "reason": "no_load"})
	w.want(customs, "gate: The gate is off")
	w.want("stationmaster@eperjeske", "late_notice: Train 2301")
	w.Wait(2 * time.Hour)
	w.want("stationmaster@eperjeske")
}

func TestOffersAndTimetablesWaitForWhoseTurnItIs(t *testing.T) {
	w := newWatch(t, "zahony", "loop3")
	train := w.train("2401", "chop", "zahony", 1435, 30*time.Hour)
	train["wagons"] = 30
	plan := w.ID("controller@UZ", "dayplan.offer", with{"date": "2027-01-12", "trains": []with{train}})
	w.want("controller@UZ")
	w.want("controller@MAV", "offer: Offer of")
	w.Wait(2 * time.Hour)
	w.want("stationmaster@zahony", "unanswered: Offer of")
	w.Do("controller@MAV", "dayplan.answer", with{"plan": plan})
	w.want("controller@MAV")
	w.want("controller@UZ", "offer: Offer of")
	w.Do("controller@UZ", "dayplan.sign", with{"plan": plan})

	extra := w.train("45210", "zahony", "loop3", 1435, time.Hour)
	extra["reason"] = "extra_traffic"
	notice := w.ID(zahony, "train.extra", extra)
	w.want("controller@UZ", "offer: Extra train 45210", "late_notice: Train 45210")
	w.Do(loop3, "notice.answer", with{"notice": notice, "agree": false})
	w.want("controller@UZ")

	line := with{"train": "45212", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": "23:30", "valid_from": "2027-02-01"}
	revision := with{"revision": w.ID("stationmaster@zahony", "timetable.draft", with{"lines": []with{line}})}
	w.want("stationmaster@chop")
	w.Wait(24 * time.Hour) // The wait counts from the submission.
	w.Do("stationmaster@zahony", "timetable.submit", revision)
	w.want("stationmaster@chop", "timetable: Záhony has submitted")
	w.Wait(24 * time.Hour)
	w.want("controller@UZ", "unanswered: Záhony has submitted")
}

func TestAnOperatorHearsOfHisTrainAsItIsNow(t *testing.T) {
	w := newWatch(t, "zahony", "loop3")
	w.Do("controller@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Vasút"})
	train := w.train("45210", "zahony", "loop3", 1435, 7*time.Hour)
	train["operator"] = "PLD"
	w.Do(zahony, "train.plan", train)
	w.Wait(7 * time.Hour)
	w.Do(zahony, "train.delay", with{"train": "45210", "minutes": 10, "reason": "no_crew"})
	w.Do(zahony, "train.delay", with{"train": "45210", "minutes": 25, "reason": "no_crew"})
	w.want("operator@PLD", "train_delay: Train 45210 (Záhony–Loop 3) is 25 min late.")
	w.want("operator@PRK")
	w.Do(zahony, "line.request", with{"train": "45210", "to": "loop3"})
	w.Do(loop3, "line.grant", with{"train": "45210", "gauge": 1435})
	w.Do(zahony, "line.depart", with{"train": "45210"})
	arrival := w.ID(loop3, "line.arrive", with{"train": "45210"})
	w.want("operator@PLD", "train_arrival: Train 45210")
	w.Do(loop3, "report.correct", with{"report": arrival, "void": true, "reason": "wrong_train"})
	w.want("operator@PLD", "train_delay:")
}

func TestClerksHearOfDisputesStatementsAndOverduePayments(t *testing.T) {
	w := newWatch(t, "zahony")
	w.Do("clerk@UZ", "tariff.approve", with{"tariff": w.ID("clerk@MAV", "tariff.set", with{
		"valid_from": "2027-01-01", "currency": "CHF", "shunting_per_hour": "60.00", "light_engine_per_km": "4.50", "step_minutes": 30,
	})})
	job := w.ID(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520})
	w.Do(zahony, "loco.arrive", with{"job": job, "locomotive": "ЧМЕ3-0001", "light_km": 5})
	w.Wait(time.Hour)
	w.Do(zahony, "loco.leave", with{"job": job})
	voucher := w.ID(zahony, "voucher.issue", with{"job": job, "driver": "Приклад"})
	w.Do("clerk@UZ", "voucher.dispute", with{"voucher": voucher, "reason": "too long"})
	w.want("clerk@UZ")
	w.want("clerk@MAV", "dispute: The other railway disputes")
	w.Wait(72 * time.Hour)
	w.want("controller@MAV", "unanswered: The other railway disputes")
	w.Do("clerk@UZ", "voucher.confirm", with{"voucher": voucher})
	w.Wait(30 * 24 * time.Hour)
	statement := with{"statement": w.ID("clerk@MAV", "statement.draw", with{"month": "2027-01"})}
	w.Do("clerk@MAV", "statement.approve", statement)
	w.want("clerk@MAV")
	w.want("clerk@UZ", "statement: The statement for 2027-01 (CHF)")
	w.Do("clerk@UZ", "statement.approve", statement)
	w.want("clerk@MAV")
	w.Wait(40 * 24 * time.Hour)
	w.want("clerk@MAV", "overdue: Statement")
}
