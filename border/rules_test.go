package border_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

type with = testkit.With

// leg is one section of a shift, with its two dispatchers.
type leg struct {
	*testkit.Shift
	from, to         string
	sender, receiver string
}

func newLeg(t *testing.T, from, to string) leg {
	t.Parallel()
	return leg{testkit.NewShift(t).OnDuty(from, to), from, to, "dispatcher@" + from, "dispatcher@" + to}
}

func (l leg) plan(number, kind string, gauge int) leg {
	l.Do(l.sender, "train.plan", with{
		"train": number, "kind": kind, "gauge": gauge, "from": l.from, "to": l.to, "departs": l.Desk.Now().Add(10 * time.Hour),
	})
	return l
}

func (l leg) ask(number string) with { return with{"train": number, "to": l.to} }

func (l leg) clear(number string, gauge int) (consent string) {
	l.Do(l.sender, "line.request", l.ask(number))
	return l.ID(l.receiver, "line.grant", with{"train": number, "gauge": gauge})
}

func (l leg) agree(command string, more with) {
	more["to"] = l.to
	l.Do(l.receiver, "section.confirm", with{"change": l.ID(l.sender, command, more)})
}

func (l leg) readBack(consent, number string, gauge int) {
	l.Do(l.sender, "message.readback", with{"message": consent, "train": number, "gauge": gauge})
	l.Do(l.receiver, "message.confirm", with{"message": consent})
}

func (l leg) order(number string) {
	l.Do(l.sender, "order.deliver", with{"order": l.ID(l.sender, "order.issue", train(number)), "driver": "driver@UZ"})
}

func (l leg) section() (s border.Section) {
	l.Read(l.sender, func(tx *record.Tx) { s = border.SectionOf(tx, tx.Net.Between(l.from, l.to).ID) })
	return s
}

func (l leg) message(id string) (m border.Message) {
	l.Read(l.sender, func(tx *record.Tx) { m, _ = border.Messages.Get(tx, id) })
	return m
}

func train(number string) with { return with{"train": number} }

func TestAHeldTrainThatLeavesFromAnotherTrackNeedsTheTelephoneUntilItHasRun(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	l.Do(l.sender, "line.hold", with{"train": "45210", "signal_cleared": true, "track": "6"})
	l.clear("45210", 1435)
	l.order("45210")
	l.Refused("section.needs_phone", l.sender, "line.depart", with{"train": "45210", "track": "7"})
	l.Do(l.sender, "line.hold", train("45210"))
	l.agree("section.phone", with{"reason": "held_train", "train": "45210"})
	l.readBack(l.clear("45210", 1435), "45210", 1435)
	l.Refused("order.missing", l.sender, "line.depart", with{"train": "45210", "track": "7"})
	l.order("45210")
	l.Do(l.sender, "line.depart", with{"train": "45210", "track": "7"})
	l.Do(l.receiver, "line.arrive", train("45210"))
	if s := l.section(); len(s.Phone)+len(s.Holds) > 0 {
		t.Errorf("the block is not back: %+v", s)
	}
}

func TestARescanEndsItsOwnTelephoneWorkingButNotAFaults(t *testing.T) {
	for name, failed := range map[string]bool{"block sound": false, "block failed": true} {
		t.Run(name, func(t *testing.T) {
			l := newLeg(t, "eperjeske", "solovka")
			l.Run("../examples/degraded/rescan.jsonl")
			if len(l.section().Phone) > 0 {
				t.Fatal("telephone working outlasted the rescan")
			}
			l.Refused("train.not_here", l.sender, "line.request", with{"train": "2301", "to": "solovka", "return_km": 6.2})
			if failed {
				l.agree("section.phone", with{"reason": "block_failure"})
			}
			l.agree("section.phone", with{"reason": "rescan", "train": "2303", "return_km": 6.2})
			if phone := l.section().Phone["eperjeske-solovka"]; (phone.Fault != "") != failed {
				t.Errorf("telephone working is for %+v", phone)
			}
		})
	}
}

func TestTelephoneWorkingNamesTheLastTrainEachWayAndKeepsToItsTrack(t *testing.T) {
	l := newLeg(t, "loop3", "chop").plan("2302", "freight", 1520).plan("45210", "freight", 1435).plan("45212", "freight", 1435)
	for number, gauge := range map[string]int{"2302": 1520, "45210": 1435} {
		l.clear(number, gauge)
		l.Do(l.sender, "line.depart", train(number))
		l.Do(l.receiver, "line.arrive", train(number))
	}
	proposal := l.ID(l.sender, "section.phone", with{"to": "chop", "reason": "block_failure", "gauge": 1520})
	answer := l.ID(l.receiver, "section.confirm", with{"change": proposal})
	if asked, agreed := l.message(proposal), l.message(answer); asked.LastSent != "2302" || asked.LastReceived != "" || agreed.LastReceived != "2302" {
		t.Errorf("asked %+v, agreed %+v", asked.Particulars, agreed.Particulars)
	}
	l.clear("45212", 1435)
	l.Do(l.sender, "line.depart", train("45212"))
	l.agree("section.block", with{"reason": "fault_repaired", "gauge": 1520})
	l.Read(l.sender, func(tx *record.Tx) {
		if faults := faultbook.Faults.Find(tx, "place:chop"); len(faults) != 1 || faults[0].Cleared == nil {
			t.Errorf("the fault book has %+v", faults)
		}
	})
}

func TestWithADeadTelephoneTheFirstDriverCarriesANoticeAndWithNothingNoTrainRuns(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435).plan("45212", "freight", 1435)
	l.Do(l.sender, "section.contact", with{"to": "loop3", "state": "telephone_dead"})
	l.clear("45210", 1435)
	l.Refused("order.missing", l.sender, "line.depart", train("45210"))
	l.Do(l.sender, "line.notice", with{"train": "45210", "case": "B", "gauge": 1435})
	l.order("45210")
	l.Do(l.sender, "line.depart", train("45210"))
	l.Do(l.receiver, "line.arrive", train("45210"))
	l.clear("45212", 1435)
	l.Do(l.receiver, "section.contact", with{"to": "zahony", "state": "none"})
	l.Refused("section.suspended", l.sender, "line.depart", train("45212"))
	l.Do(l.receiver, "section.contact", with{"to": "zahony", "state": "telephone_dead"})
	l.Do(l.sender, "line.depart", train("45212"))
}

func TestABankerKeepsTheTrackAfterItsTrainHasArrived(t *testing.T) {
	l := newLeg(t, "batyovo", "solovka").plan("2301", "freight", 1520).plan("45211", "freight", 1435)
	l.clear("2301", 1520)
	l.Refused("banker.no_radio", l.sender, "banker.attach", with{"train": "2301", "locomotive": "М62-1382", "radio": false})
	l.Do(l.sender, "banker.attach", with{"train": "2301", "locomotive": "М62-1382", "radio": true})
	l.order("2301")
	l.Refused("order.missing", l.sender, "line.depart", train("2301")) // The banker's driver has none yet.
	issued := l.Do(l.sender, "order.issue", train("2301"))
	l.Do(l.sender, "order.deliver", with{"order": issued["banker_order"], "driver": "Example Banker"})
	l.Read(l.sender, func(tx *record.Tx) {
		current := slices.DeleteFunc(border.Orders.Find(tx, record.All), func(o border.Order) bool { return o.SupersededBy != "" })
		if len(current) != 2 || current[0].Items[0].Kind != "banker" || current[1].Items[0].Kind != "banker_driver" {
			t.Errorf("want one order for each driver, got %+v", current)
		}
	})
	l.Do(l.sender, "line.depart", train("2301"))
	l.Do(l.receiver, "line.arrive", train("2301"))
	l.Refused("line.occupied", l.sender, "line.request", l.ask("45211"))
	l.Do(l.sender, "banker.recall", train("2301"))
	l.Refused("line.occupied", l.sender, "line.request", l.ask("45211"))
	l.Do(l.sender, "banker.back", train("2301"))
	l.clear("45211", 1435)
	l.Refused("banker.not_allowed", l.sender, "banker.attach", with{"train": "45211", "locomotive": "М62-1382", "radio": true})
}

func TestThePartOfADividedTrainThatComesInFirstFreesNothing(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	l.Do(l.sender, "line.depart", train("45210"))
	report := l.ID(l.receiver, "train.divided", with{"train": "45210", "pilot": true})
	if left := l.message(report).Until.Sub(l.Desk.Now()); left != 20*time.Minute {
		t.Errorf("the rear part must be secured in %v", left)
	}
	l.Refused("train.unchecked", l.sender, "train.recoupled", with{"train": "45210", "tail_checked": true, "brakes_tested": false})
	l.Do(l.receiver, "line.arrive", train("45210"))
	l.Refused("line.occupied", l.sender, "section.reopen", with{"to": "loop3"})
	l.Do(l.receiver, "line.arrive", train("45210"))
	l.agree("section.reopen", with{})
}

func TestRescuesMayFollowEachOtherButNeverMeet(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("8002", "relief", 1435).plan("8004", "fire", 1435)
	back := leg{l.Shift, "loop3", "zahony", l.receiver, l.sender}.plan("8001", "relief", 1520)
	l.Do(l.sender, "section.suspend", with{"to": "loop3", "reason": "accident"})
	for _, number := range []string{"8002", "8004"} {
		l.Do(l.sender, "line.request", with{"train": number, "to": "loop3", "escort": "Example", "return_km": 1})
		l.Do(l.receiver, "line.grant", with{"train": number, "gauge": 1435})
	}
	l.Refused("line.occupied", back.sender, "line.request", with{"train": "8001", "to": "zahony", "escort": "Example"})
}

func TestAClosureStartsByItselfAndEndsOnlyWhenLifted(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	now := l.Desk.Now()
	closure := l.ID(l.receiver, "closure.add", with{
		"to": "zahony", "reason": "track_works", "gauge": 1520, "from": now.Add(time.Hour), "until": now.Add(2 * time.Hour),
	})
	l.clear("45210", 1435)
	l.Wait(3 * time.Hour)
	l.Refused("section.suspended", l.sender, "line.depart", train("45210")) // The gauges share the track.
	l.Do(l.sender, "restriction.lift", with{"restriction": closure})
	l.Do(l.sender, "closure.add", with{"track": "6", "reason": "track_works"})
	l.order("45210")
	l.Refused("track.closed", l.sender, "line.depart", with{"train": "45210", "track": "6"})
	l.Do(l.sender, "line.depart", with{"train": "45210", "track": "7"})
}

func TestARestrictionIsDueFromItsStartToItsEnd(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	now := l.Desk.Now()
	l.Do(l.sender, "restriction.add", with{
		"to": "loop3", "from_km": 1, "to_km": 2, "speed_kmh": 20, "reason": "track_defect", "from": now.Add(time.Hour), "until": now.Add(2 * time.Hour),
	})
	l.clear("45210", 1435)
	l.Wait(time.Hour - time.Second)
	l.Read(l.sender, func(tx *record.Tx) { testkit.Must(t, tx.Try("line.depart", train("45210"))) })
	for _, wait := range []time.Duration{time.Second, time.Hour} {
		l.Wait(wait)
		l.Refused("order.missing", l.sender, "line.depart", train("45210"))
	}
	l.Wait(time.Second)
	l.Do(l.sender, "line.depart", train("45210"))
}

func TestOrdersAreNumberedPerStationAndOnlyTheirDriverAcknowledgesThem(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	first := l.Do(l.sender, "order.issue", with{"train": "45210", "form": "1/1", "track": "6"})
	l.Refused("order.missing", l.sender, "line.depart", train("45210"))
	second := l.Do(l.sender, "order.issue", train("45210"))
	l.Do(l.sender, "order.deliver", with{"order": second["id"], "driver": "driver@MAV"})
	l.Refused("auth.forbidden", "driver@MAV#2", "order.acknowledge", with{"order": second["id"]})
	l.Do("driver@MAV", "order.acknowledge", with{"order": second["id"]})
	l.Do(l.sender, "line.depart", train("45210"))
	entry := l.Do(l.receiver, "order.issue", with{"train": "45210", "form": "1/2.2", "track": "3"})
	if first["number"] != "ZAH-2027/1" || second["number"] != "ZAH-2027/2" || entry["number"] != "RZ3-2027/1" || entry["language"] != "uk" {
		t.Errorf("got %v, %v and %v", first, second, entry)
	}
	l.Read(l.sender, func(tx *record.Tx) {
		if o, _ := border.Orders.Get(tx, first["id"].(string)); o.SupersededBy != second["id"] {
			t.Errorf("the first order is superseded by %q", o.SupersededBy)
		}
	})
}

func TestReportsAreVoidedLastFirstAndTheTrainGoesBackToItsConsent(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	l.Wait(10 * time.Minute)
	departure := l.ID(l.sender, "line.depart", train("45210"))
	l.Refused("input.invalid", l.sender, "report.correct", with{"report": departure, "reason": "typing_error", "occurred_at": testkit.Start.Add(-time.Minute)})
	l.Do(l.sender, "report.correct", with{"report": departure, "reason": "typing_error", "occurred_at": testkit.Start.Add(time.Minute)})
	arrival := l.ID(l.receiver, "line.arrive", with{"train": "45210", "occurred_at": testkit.Start.Add(5 * time.Minute)})
	l.Refused("report.superseded", l.sender, "report.correct", with{"report": departure, "reason": "wrong_train", "void": true})
	l.Do(l.receiver, "report.correct", with{"report": arrival, "reason": "wrong_train", "void": true})
	l.Refused("report.superseded", l.receiver, "report.correct", with{"report": arrival, "reason": "wrong_train", "void": true})
	l.Do(l.sender, "report.correct", with{"report": departure, "reason": "wrong_train", "void": true})
	l.Refused("line.not_departed", l.receiver, "line.arrive", train("45210"))
	l.Do(l.sender, "line.depart", train("45210"))
	if m := l.message(departure); !m.Void() || len(m.Corrections) != 2 {
		t.Errorf("the struck report is %+v", m)
	}
}

func TestAmendingIsNoWayRoundTheNotice(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	amend := func(field string, value any) with {
		return with{"train": "45210", "reason": "typing_error", field: value}
	}
	l.Refused("plan.too_late", l.sender, "train.amend", amend("departs", testkit.Start.Add(5*time.Hour)))
	l.Do(l.sender, "train.amend", amend("departs", testkit.Start.Add(8*time.Hour)))
	l.Wait(3 * time.Hour)
	l.Refused("plan.too_late", l.sender, "train.amend", amend("departs", testkit.Start.Add(20*time.Hour)))
	l.Do(l.receiver, "train.amend", amend("number", "45212"))
	l.Refused("plan.unknown_train", l.sender, "line.request", l.ask("45210"))
	l.clear("45212", 1435)
	l.Refused("plan.in_use", l.sender, "train.amend", with{"train": "45212", "reason": "typing_error", "gauge": 1520})
}

func TestWhichRunANumberMeans(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.Wait(24 * time.Hour)
	l.plan("45210", "freight", 1435)
	l.Do(l.sender, "line.request", with{"train": "45210", "to": "loop3", "date": "2027-01-11"})
	l.Refused("line.already_requested", l.sender, "line.request", l.ask("45210"))
	l.Do(l.sender, "line.request", with{"train": "45210", "to": "loop3", "date": "2027-01-12"})
	l.Refused("plan.ambiguous", l.receiver, "line.grant", with{"train": "45210", "gauge": 1435})
	l.Do(l.receiver, "line.refuse", with{"train": "45210", "date": "2027-01-11", "reason": "no_track"})
	l.Do(l.receiver, "line.grant", with{"train": "45210", "gauge": 1435})
	l.Do(l.receiver, "train.cancel", with{"train": "45210", "reason": "no_crew"})
	l.Do(l.sender, "line.hold", train("45210")) // The cancelled run, although another is open.
	l.plan("45210", "freight", 1435)
}

func TestASecondHandEntryIsMarkedAndTheNeighbourCanContestIt(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.Do(l.sender, "line.request", l.ask("45210"))
	heard := func(place string) with {
		return with{"train": "45210", "gauge": 1435, "heard": with{"place": place, "name": "Example", "via": "radio"}}
	}
	l.Refused("auth.forbidden", l.sender, "line.grant", heard("chop"))
	l.Refused("duty.not_on_duty", l.sender+"#2", "line.grant", heard("loop3"))
	consent := l.ID(l.sender, "line.grant", heard("loop3"))
	l.Refused("auth.forbidden", l.sender, "message.contest", with{"message": consent, "reason": "not_as_said"})
	l.Do(l.receiver, "message.contest", with{"message": consent, "reason": "not_as_said"})
	m := l.message(consent)
	if m.Stamp.Place != "loop3" || m.Stamp.Name != "Example" || m.EnteredAt() != "zahony" || len(m.Unseen) != 1 || m.Unseen[0] != "zahony" {
		t.Errorf("got %+v", m)
	}
}

func TestAClockThatStepsBackNeverMakesAReportImpossible(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	l.Do(l.sender, "line.depart", train("45210"))
	l.Wait(-time.Hour)
	if at := l.message(l.ID(l.receiver, "line.arrive", train("45210"))).Time; !at.Equal(testkit.Start) {
		t.Errorf("it arrived at %v, before it left", at)
	}
}

func TestANetworkIsNotAdoptedOverAClaim(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	net, err := network.Builtin("border")
	testkit.Must(t, err)
	file := with{"file": replaceOnce(t, net.Source(), "even_towards: loop3\n    block: semi_automatic", "even_towards: loop3\n    block: automatic")}
	l.Refused("network.in_use", "admin@MAV", "network.adopt", file)
	l.Refused("input.invalid", "admin@MAV", "network.adopt", with{"file": "id: ["})
	l.Do(l.sender, "line.hold", train("45210"))
	l.Do("admin@MAV", "network.adopt", file)
	l.Read(l.sender, func(tx *record.Tx) {
		if block := tx.Net.Section("zahony-loop3").Block; block != "automatic" {
			t.Errorf("the block is %s", block)
		}
	})
}

func replaceOnce(t *testing.T, text, old, replacement string) string {
	t.Helper()
	before, after, found := strings.Cut(text, old)
	if !found {
		t.Fatalf("no %q", old)
	}
	return before + replacement + after
}

func TestAllFormsOfTheAnnexesHaveTheirText(t *testing.T) {
	var forms []string
	for _, key := range append(i18n.Builtin().Keys("message."), i18n.Builtin().Keys("item.")...) {
		if _, form, _ := strings.Cut(key, "."); strings.HasPrefix(form, "1/") || strings.HasPrefix(form, "2/") || strings.HasPrefix(form, "3/") {
			forms = append(forms, form)
		}
	}
	if len(forms) != 22 {
		t.Errorf("%d forms: %v", len(forms), forms)
	}
}

func TestARescueMeetsNothingThatLeftAfterItWasSentFor(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("8002", "relief", 1435)
	back := leg{l.Shift, "loop3", "zahony", l.receiver, l.sender}.plan("8001", "relief", 1520)
	l.Do(l.sender, "section.suspend", with{"to": "loop3", "reason": "accident"})
	l.Do(l.sender, "line.request", with{"train": "8002", "to": "loop3", "escort": "Example"})
	l.Do(l.receiver, "line.grant", with{"train": "8002", "gauge": 1435})
	l.order("8002")
	l.Do(back.sender, "line.depart", with{"train": "9001", "to": "zahony", "gauge": 1520, "irregular": "runaway"})
	l.Refused("line.occupied", l.sender, "line.depart", train("8002"))
	l.Do(l.sender, "line.depart", with{"train": "8002", "irregular": "without_consent"})
	l.Refused("line.occupied", back.sender, "line.request", with{"train": "8001", "to": "zahony", "escort": "Example"})
}

func TestAStatedTimeIsNeverBeforeTheStepThatItFollows(t *testing.T) {
	l := newLeg(t, "solovka", "eperjeske").plan("2301", "freight", 1520)
	at := func(minutes float64, input with) with {
		input["occurred_at"], input["paper"] = testkit.Start.Add(time.Duration(minutes*float64(time.Minute))), "page 1"
		return input
	}
	l.Do(l.sender, "xray.announce", with{"train": "2301", "guarded": false})
	l.clear("2301", 1520)
	l.Wait(2 * time.Hour)
	l.Do(l.receiver, "line.withdraw", at(40, with{"train": "2301", "reason": "no_track"}))
	l.Refused("order.too_early", l.sender, "order.issue", with{"train": "2301", "form": "1/1"})
	l.Refused("input.invalid", l.sender, "line.hold", at(39, train("2301")))
	departure := l.ID(l.sender, "line.depart", at(60, with{"train": "2301", "irregular": "without_consent"}))
	l.Do(l.sender, "report.correct", with{"report": departure, "reason": "typing_error", "occurred_at": testkit.Start.Add(41 * time.Minute)})
	l.Do("customs@eperjeske", "xray.record", at(45, with{"train": "2301", "min_kmh": 12, "max_kmh": 14}))
	l.Do(l.receiver, "line.arrive", at(50.5, with{"train": "2301", "complete": false}))
	l.Refused("input.invalid", l.receiver, "line.arrive", at(50.25, train("2301")))
	l.Do(l.receiver, "line.arrive", at(50, train("2301"))) // Paper has no seconds.
}

func TestAReportIsVoidedAfterItsSectionOfTwoTracksWasRenamed(t *testing.T) {
	l := newLeg(t, "chop", "esen").OnDuty("batyovo")
	l.Do("dispatcher@esen", "train.plan", with{
		"train": "3502", "kind": "freight", "gauge": 1520, "from": "esen", "to": "batyovo", "departs": testkit.Start.Add(10 * time.Hour),
	})
	l.Do("dispatcher@esen", "line.request", with{"train": "3502", "to": "batyovo"})
	l.Do("dispatcher@batyovo", "line.grant", with{"train": "3502", "gauge": 1520})
	l.Do("dispatcher@esen", "line.depart", train("3502"))
	arrival := l.ID("dispatcher@batyovo", "line.arrive", train("3502"))
	l.Do("admin@MAV", "network.adopt", with{"file": strings.ReplaceAll(l.Desk.Network().Source(), "esen-batyovo", "renamed")})
	l.Do("dispatcher@batyovo", "report.correct", with{"report": arrival, "void": true, "reason": "wrong_train"})
	l.Read("auditor@UZ", func(tx *record.Tx) {
		if open := border.OpenClaims(tx); len(open) != 1 || open[0].Section != "renamed" || !strings.HasPrefix(open[0].Segments[0], "renamed") {
			t.Errorf("the open claims are %+v", open)
		}
	})
}
