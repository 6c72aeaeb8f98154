package report_test

import (
	"context"
	"errors"
	"maps"
	"reflect"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/border/report"
	"kordon/gateway/testkit"
	"kordon/gauge"
)

type with = testkit.With

const (
	zahony = "dispatcher@zahony"
	loop3  = "dispatcher@loop3"
	chop   = "dispatcher@chop"

	twoWagons = "number,axles,tare_t,load_t\n61000014,4,24,40.25\n61000022,4,24,50\n"
)

// line is a shift on which times are written by Budapest's clock.
type line struct {
	*testkit.Shift
	t *testing.T
}

func newLine(t *testing.T) line {
	s := testkit.NewShift(t)
	return line{s.OnDuty(s.Desk.Network().Dispatchers()...), t}
}

func (l line) time(wall string) time.Time {
	at, err := time.ParseInLocation("2006-01-02 15:04", "2027-"+wall, l.Desk.Network().Calendar.Location)
	testkit.Must(l.t, err)
	return at
}

func (l line) at(wall string) line { l.SetClock(l.time(wall)); return l }

func (l line) plan(train, from, to, departs string, more with) {
	l.t.Helper()
	in := with{"train": train, "kind": "freight", "gauge": 1435, "from": from, "to": to, "departs": l.time(departs)}
	maps.Copy(in, more)
	l.Do("dispatcher@"+from, "train.plan", in)
}

func (l line) depart(train, from, to string) {
	l.t.Helper()
	l.Do("dispatcher@"+from, "line.request", with{"train": train, "to": to})
	l.Do("dispatcher@"+to, "line.grant", with{"train": train, "gauge": 1435})
	l.Do("dispatcher@"+from, "line.depart", with{"train": train})
}

// run takes a train through places, in ten minutes from each to the next.
func (l line) run(train string, places ...string) {
	l.t.Helper()
	for i, to := range places[1:] {
		l.depart(train, places[i], to)
		l.Wait(10 * time.Minute)
		l.Do("dispatcher@"+to, "line.arrive", with{"train": train})
	}
}

func (l line) report(from, until string) (r report.Report) {
	l.Read("auditor@MAV", func(tx *record.Tx) { r = report.Of(tx, report.Period{From: from, Until: until}) })
	return r
}

func (l line) day(day, from string) report.Direction {
	l.t.Helper()
	for _, d := range l.report("2027-"+day, "2027-"+day).Directions() {
		if d.From == from {
			return d
		}
	}
	l.t.Fatalf("no direction from %s", from)
	return report.Direction{}
}

func want[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func TestWagonsComeFromTheListElseThePlanAndTheUnknownIsCountedApart(t *testing.T) {
	l := newLine(t)
	l.Do("controller@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Cargo"})
	l.plan("45201", "chop", "zahony", "01-12 08:00", with{"wagons": 40, "operator": "PLD"})
	l.plan("45203", "chop", "zahony", "01-12 10:00", with{"wagons": 30})
	l.plan("45205", "chop", "zahony", "01-12 12:00", nil)
	l.plan("333", "chop", "zahony", "01-12 14:00", with{"kind": "passenger"})
	l.plan("335", "chop", "zahony", "01-12 15:00", with{"kind": "passenger"})
	l.Do(chop, "list.attach", with{"train": "45201", "list": twoWagons})
	l.at("01-12 08:30").run("45201", "chop", "loop3", "zahony")
	l.at("01-12 10:31").run("45203", "chop", "loop3")
	l.at("01-12 11:26").run("45203", "loop3", "zahony")
	l.at("01-12 11:50").run("45205", "chop", "loop3", "zahony")
	l.at("01-12 14:05").run("333", "chop", "loop3", "zahony")
	l.at("01-12 15:06").run("335", "chop", "loop3", "zahony")

	d := l.day("01-12", "loop3")
	gross := 138*gauge.Tonne + 250
	want(t, "traffic", d.Traffic, report.Traffic{Trains: 5, Wagons: 32, WagonsUnknown: 1, Gross: gross, GrossUnknown: 2, OnTime: 3, Late: 2})
	want(t, "the operator", d.Operators[1], report.Operator{Code: "PLD", Traffic: report.Traffic{Trains: 1, Wagons: 2, Gross: gross, OnTime: 1}})
	want(t, "waits", []int{d.Waits, d.WaitMinutes, d.LongestWait, d.WaitUnknown}, []int{5, 45, 45, 0})
	want(t, "delays", d.Delays, []report.Delay{{Cause: report.NoCause, Trains: 2, Minutes: 37}})
	want(t, "the other direction", l.day("01-12", "zahony").Figures, report.Figures{})
	want(t, "the next day's previous period", l.day("01-13", "loop3").Previous, d.Figures)
	want(t, "names", l.report("2027-01-12", "2027-01-12").Undertakings, map[string]string{"PLD": "Példa Cargo"})
}

func TestOfferedAndAgreedAreAsTheLastSignedPlanHasThem(t *testing.T) {
	l := newLine(t)
	offer := func(wagons map[string]int) with {
		var trains []with
		for train, n := range wagons {
			trains = append(trains, with{"train": train, "gauge": 1435, "from": "zahony", "to": "chop", "departs": l.time("01-12 08:00"), "wagons": n})
		}
		return with{"plan": l.ID("controller@MAV", "dayplan.offer", with{"date": "2027-01-12", "trains": trains})}
	}
	sign := func(plan with, train string, wagons int) {
		l.Do("controller@UZ", "dayplan.answer", with{"plan": plan["plan"], "changes": []with{{"train": train, "wagons": wagons, "reason": "yard_full"}}})
		l.Do("controller@MAV", "dayplan.sign", plan)
	}
	sign(offer(map[string]int{"45200": 50, "45202": 40}), "45202", 0)
	sign(offer(map[string]int{"45200": 45}), "45200", 30)
	offer(map[string]int{"45204": 60})
	l.plan("45206", "zahony", "chop", "01-13 08:00", with{"wagons": 7})
	l.at("01-12 08:00").run("45200", "zahony", "loop3")
	l.at("01-13 08:00").run("45206", "zahony", "loop3")
	r := l.report("2027-01-12", "2027-01-13")
	for _, f := range []report.Figures{r.Crossings[0].Figures, r.Total.Figures} {
		want(t, "days, offered, agreed, run, all wagons", []int{f.PlannedDays, f.Offered, f.Agreed, f.Run, f.Wagons}, []int{1, 85, 30, 30, 37})
	}
	want(t, "the other direction", r.Crossings[1].Figures, report.Figures{})
}

func TestATrainCountsOnTheDayItLeftOnceItHasArrived(t *testing.T) {
	l := newLine(t)
	trains := func(what string, days ...int) {
		t.Helper()
		want(t, what, []int{l.day("01-12", "zahony").Trains, l.day("01-13", "zahony").Trains}, days)
	}
	l.plan("45200", "zahony", "loop3", "01-12 23:00", nil)
	l.at("01-12 23:00").depart("45200", "zahony", "loop3")
	l.at("01-12 23:10").Do(zahony, "line.return", with{"train": "45200"})
	trains("returned", 0, 0)
	l.Do(zahony, "line.request", with{"train": "45200", "to": "loop3"})
	l.Do(loop3, "line.grant", with{"train": "45200", "gauge": 1435})
	departure := l.at("01-13 00:02").ID(zahony, "line.depart", with{"train": "45200"})
	trains("under way", 0, 0)
	arrival := l.at("01-13 00:10").ID(loop3, "line.arrive", with{"train": "45200"})
	trains("arrived", 0, 1)
	l.Do(loop3, "report.correct", with{"report": arrival, "void": true, "reason": "wrong_train"})
	trains("its arrival voided", 0, 0)
	l.Do(zahony, "report.correct", with{"report": departure, "occurred_at": l.time("01-12 23:59"), "reason": "typing_error"})
	l.at("01-20 09:00").Do(loop3, "line.arrive", with{"train": "45200"})
	trains("retimed, and reported in a week later", 1, 0)
	want(t, "by the departure that stood", l.day("01-12", "zahony").Late, 1)
}

func TestATrainIsFoundHoweverLongAgoItWasPlannedOrAskedFor(t *testing.T) {
	l := newLine(t)
	l.plan("45201", "chop", "zahony", "01-12 08:00", nil)
	l.at("01-12 08:00").run("45201", "chop", "loop3")
	l.Do(loop3, "line.request", with{"train": "45201", "to": "zahony"})
	l.at("01-22 08:00").Do(zahony, "line.grant", with{"train": "45201", "gauge": 1435})
	l.at("01-22 08:10").Do(loop3, "line.depart", with{"train": "45201"})
	l.Do(zahony, "line.arrive", with{"train": "45201"})
	d := l.day("01-22", "loop3")
	want(t, "trains, on time, wait", []int{d.Trains, d.OnTime, d.WaitMinutes}, []int{1, 1, 10 * 24 * 60})
}

func TestAPaperLogCountsOnceAndAnUnplannedTrainIsNeverOnTime(t *testing.T) {
	l := newLine(t).at("02-20 12:00")
	movement := with{
		"train": "45200", "from": "zahony", "to": "loop3", "gauge": 1435, "paper": "1/2027",
		"departed_at": l.time("01-12 23:55"), "arrived_at": l.time("01-13 00:05"),
	}
	unknown := report.Traffic{Trains: 1, WagonsUnknown: 1, GrossUnknown: 1, OnTimeUnknown: 1}
	first := l.ID(zahony, "line.log", movement)
	second := l.ID(loop3, "line.log", movement)
	want(t, "entered by both ends", l.day("01-12", "zahony").Traffic, unknown)
	l.Do(zahony, "report.correct", with{"report": first, "void": true, "reason": "wrong_train"})
	want(t, "one of them voided", l.day("01-12", "zahony").Traffic, unknown)
	l.Do(loop3, "report.correct", with{"report": second, "void": true, "reason": "wrong_train"})
	want(t, "both voided", l.day("01-12", "zahony").Trains, 0)

	l.Do(loop3, "line.depart", with{"train": "99", "to": "zahony", "gauge": 1435, "irregular": "runaway"})
	l.Do(zahony, "line.arrive", with{"train": "99"})
	d := l.day("02-20", "loop3")
	want(t, "a runaway", d.Traffic, unknown)
	want(t, "its wait", []int{d.Waits, d.WaitUnknown}, []int{0, 1})
}

func TestTheMinutesLostAreSharedAmongTheirCauses(t *testing.T) {
	l := newLine(t)
	l.plan("45200", "zahony", "chop", "01-12 08:00", nil)
	l.plan("45202", "zahony", "chop", "01-12 12:00", nil)
	l.at("01-12 07:00").Do(zahony, "train.delay", with{"train": "45200", "minutes": 20, "reason": "no_locomotive"})
	l.Do(zahony, "disruption.declare", with{"places": []string{"zahony"}, "reason": "air_raid", "until": l.time("01-12 09:30")})
	l.Do(zahony, "train.delay", with{"train": "45200", "minutes": 60, "reason": "weather"})
	l.at("01-12 09:05").run("45200", "zahony", "loop3")
	l.at("01-12 12:10").run("45202", "zahony", "loop3")
	l.Do(zahony, "train.delay", with{"train": "45202", "minutes": 25, "reason": "a cow"})
	want(t, "delays", l.day("01-12", "zahony").Delays, []report.Delay{
		{Cause: "air_raid", Trains: 1, Minutes: 40}, {Cause: "no_locomotive", Trains: 1, Minutes: 20},
		{Cause: report.OtherCause, Trains: 1, Minutes: 10}, {Cause: report.NoCause, Trains: 1, Minutes: 5},
	})
}

func TestASuspensionIsDividedAmongDaysOfAnyLength(t *testing.T) {
	l := newLine(t)
	l.at("03-27 23:00").Do(zahony, "section.suspend", with{"to": "loop3", "reason": "accident"})
	l.at("03-29 00:20").Do(loop3, "section.confirm", with{"change": l.ID(zahony, "section.reopen", with{"to": "loop3"})})
	l.at("10-30 22:00").Do(zahony, "section.suspend", with{"to": "loop3", "reason": "accident"})
	l.at("11-01 01:30")
	for day, minutes := range map[string]int{"03-27": 60, "03-28": 23 * 60, "03-29": 20, "03-30": 0, "10-31": 25 * 60, "11-01": 90, "11-02": 0} {
		total := l.report("2027-"+day, "2027-"+day).Total
		want(t, day, []int{l.day(day, "zahony").SuspendedMinutes, l.day(day, "loop3").SuspendedMinutes, total.SuspendedMinutes}, []int{minutes, minutes, minutes})
	}
}

func TestLateNoticesAndScans(t *testing.T) {
	l := newLine(t)
	const solovka, eperjeske = "dispatcher@solovka", "dispatcher@eperjeske"
	for _, train := range []string{"2301", "2303", "2305", "2307", "2309"} {
		l.plan(train, "solovka", "eperjeske", "01-12 08:00", with{"gauge": 1520})
	}
	l.at("01-12 02:00").Do(solovka, "train.cancel", with{"train": "2301", "reason": "no_load"})
	l.at("01-12 02:01").Do(solovka, "train.cancel", with{"train": "2303", "reason": "no_load"})
	l.Do(solovka, "disruption.declare", with{"places": []string{"solovka"}, "reason": "power_cut", "until": l.time("01-12 03:00")})
	l.Do(solovka, "train.cancel", with{"train": "2305", "reason": "power_cut"})
	l.Do(solovka, "xray.announce", with{"train": "2307", "guarded": false})
	l.at("01-12 07:45").Do(solovka, "xray.announce", with{"train": "2309", "guarded": false})
	l.at("01-12 08:20")
	for _, train := range []string{"2307", "2309"} {
		l.Do(solovka, "line.request", with{"train": train, "to": "eperjeske"})
		l.Do(eperjeske, "line.grant", with{"train": train, "gauge": 1520})
		l.Do(solovka, "line.depart", with{"train": train})
		l.Do(eperjeske, "line.arrive", with{"train": train})
	}
	l.Do(eperjeske, "xray.record", with{"train": "2307", "min_kmh": 12, "max_kmh": 60})
	wrong := l.ID(eperjeske, "xray.record", with{"train": "2309", "min_kmh": 12, "max_kmh": 15})
	d := l.day("01-12", "solovka")
	want(t, "late, excused, late to the gate", []int{d.LateNotices, d.ExcusedNotices, d.LateGateNotices}, []int{2, 1, 1})
	want(t, "scans", d.Scans, report.Scans{Scanned: 1, Failed: 1})
	l.Do(eperjeske, "report.correct", with{"report": wrong, "void": true, "reason": "wrong_train"})
	want(t, "with one voided", l.day("01-12", "solovka").Scans, report.Scans{Failed: 1, Unrecorded: 1})
}

func TestThePreviousPeriodIsAsManyMonthsOrDays(t *testing.T) {
	for period, previous := range map[report.Period]report.Period{
		{From: "2028-03-01", Until: "2028-03-31"}: {From: "2028-02-01", Until: "2028-02-29"},
		{From: "2027-01-01", Until: "2027-03-31"}: {From: "2026-10-01", Until: "2026-12-31"},
		{From: "2027-03-01", Until: "2027-03-30"}: {From: "2027-01-30", Until: "2027-02-28"},
		{From: "2027-01-01", Until: "2027-01-01"}: {From: "2026-12-31", Until: "2026-12-31"},
	} {
		want(t, "before "+period.From, period.Step(-1), previous)
	}
}

func TestAReportStopsWhenItsReaderHasGone(t *testing.T) {
	l := newLine(t)
	l.plan("45200", "zahony", "loop3", "01-12 08:00", nil)
	l.at("01-12 08:00").run("45200", "zahony", "loop3")
	ctx, leave := context.WithCancel(t.Context())
	err := l.Desk.Read(ctx, record.Actor{}, func(tx *record.Tx) error {
		leave()
		want(t, "trains read", report.Of(tx, report.MonthOf("2027-01-12")).Total.Trains, 0)
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
