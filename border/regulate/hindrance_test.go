package regulate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

type with = testkit.With

const (
	zahony, loop3, chop = "dispatcher@zahony", "dispatcher@loop3", "dispatcher@chop"
	mav, uz             = "controller@MAV", "controller@UZ"
)

func hour(h float64) time.Time { return testkit.Start.Add(time.Duration(h * float64(time.Hour))) }

// train leaves at an hour of the first day. More fields come in pairs.
func train(number, from, to string, departs float64, more ...any) with {
	t := with{"train": number, "kind": "freight", "gauge": 1435, "from": from, "to": to, "departs": hour(departs)}
	for pair := range slices.Chunk(more, 2) {
		t[pair[0].(string)] = pair[1]
	}
	return t
}

func want(t *testing.T, got any, wanted string) {
	t.Helper()
	if text := strings.ReplaceAll(fmt.Sprint(got), "\u00a0", " "); text != wanted {
		t.Errorf("got  %s\nwant %s", text, wanted)
	}
}

// found lists the rules of a result's findings about bans and tracks.
func found(result map[string]any) (rules []string) {
	findings, _ := result["findings"].([]any)
	for _, f := range findings {
		if rule := f.(map[string]any)["rule"].(string); strings.HasPrefix(rule, "ban.") || strings.HasPrefix(rule, "track.") {
			rules = append(rules, rule)
		}
	}
	return rules
}

func alerts(s *testkit.Shift, place string, lang i18n.Lang) (texts []string) {
	s.Read(mav, func(tx *record.Tx) {
		for _, m := range border.OpenAt(tx, place).Alerts {
			texts = append(texts, s.Desk.Printer(lang, place).Value(m.Saying(tx.Net)))
		}
	})
	return texts
}

func TestABanWarnsJustTheTrainsThatItHits(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony", "loop3")
	for _, code := range []string{"PLD", "MAS"} {
		s.Do(mav, "undertaking.set", with{"code": code, "name": "Példa " + code})
	}
	s.Do(zahony, "train.plan", train("45200", "zahony", "chop", 9, "operator", "MAS", "cargo", "Grain"))
	ban := with{"place": "chop", "reason": "yard_full", "operator": "MAS", "cargo": "grain", "from": hour(8), "until": hour(12)}
	s.Refused("auth.forbidden", mav, "ban.set", ban)
	s.Refused("auth.forbidden", chop, "ban.set", ban)
	s.Refused("input.not_found", mav, "ban.set", with{"place": "chop", "reason": "x", "operator": "NONE"})
	s.Refused("input.invalid", uz, "ban.set", with{"place": "chop", "reason": "x", "from": hour(8), "until": hour(8)})
	s.Refused("input.invalid", uz, "ban.set", with{"place": "chop", "reason": "x", "until": hour(-1)})
	set := s.Do(uz, "ban.set", ban)
	want(t, set["trains"], "[45200]")
	want(t, alerts(s, "zahony", i18n.EN),
		"[Ban: Chop takes no trains of MAS with “grain” from 2027-01-11 08:00 CET until 2027-01-11 12:00 CET. Reason: the yard is full.]")

	hit := func(number, from, to string, departs float64) with {
		return train(number, from, to, departs, "operator", "MAS", "cargo", "GRAIN")
	}
	for i, tc := range []struct {
		train with
		want  string
	}{
		{hit("", "zahony", "chop", 8), "[ban.in_force]"},
		{hit("", "zahony", "esen", 9), "[ban.in_force]"},
		{hit("", "zahony", "chop", 7.9), "[]"},
		{hit("", "zahony", "chop", 12), "[]"},
		{hit("", "zahony", "loop3", 9), "[]"},
		{hit("", "chop", "zahony", 9), "[]"}, // It makes room.
		{train("", "zahony", "chop", 9, "operator", "PLD"), "[]"},
		{train("", "zahony", "chop", 9, "operator", "MAS", "cargo", "ore"), "[]"},
		{train("", "zahony", "chop", 9, "operator", "MAS"), "[ban.unchecked]"},
		{train("", "zahony", "chop", 9, "kind", "passenger"), "[]"},
	} {
		tc.train["train"] = fmt.Sprint(100 + i)
		want(t, fmt.Sprint(i, found(s.Do(zahony, "train.plan", tc.train))), fmt.Sprint(i, " ", tc.want))
	}
	want(t, found(s.Do(zahony, "train.amend", with{"train": "108", "cargo": "grain", "reason": "typing_error"})), "[ban.in_force]")
	want(t, found(s.Do(zahony, "train.amend", with{"train": "102", "departs": hour(10), "reason": "typing_error"})), "[ban.in_force]")
	want(t, found(s.Do(zahony, "plan.import", with{"trains": []with{hit("200", "zahony", "chop", 9), hit("202", "zahony", "chop", 13)}})), "[ban.in_force]")
	extra := hit("204", "zahony", "chop", 9)
	extra["reason"] = "extra_traffic"
	want(t, found(s.Do(zahony, "train.extra", extra)), "[ban.in_force]")

	s.SetClock(hour(9))
	s.Do(zahony, "line.request", with{"train": "45200", "to": "loop3"})
	s.Do(loop3, "line.grant", with{"train": "45200", "gauge": 1435})
	s.Refused("auth.forbidden", mav, "ban.lift", with{"ban": set["id"]})
	for range 2 {
		s.Do(uz, "ban.lift", with{"ban": set["id"]})
	}
	want(t, alerts(s, "esen", i18n.EN)[0], "The ban at Chop for MAS on “grain” was lifted at 10:00 EET.")
	want(t, len(alerts(s, "esen", i18n.EN)), "1")
	extra["train"] = "206"
	want(t, found(s.Do(zahony, "train.extra", extra)), "[]")
}

func TestBansThatHaveRunOutDoNotPileUp(t *testing.T) {
	s := testkit.NewShift(t)
	for range 3 {
		s.Do(uz, "ban.set", with{"place": "chop", "reason": "yard_full", "until": s.Desk.Now().Add(time.Hour)})
		s.Wait(time.Hour)
	}
	s.Read(uz, func(tx *record.Tx) {
		want(t, fmt.Sprint(len(hindrance.Bans.Find(tx, "open")), hindrance.OpenBans(tx)), "1 []")
	})
}

func TestADisruptionDelaysTellsAndExcuses(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony", "loop3", "chop")
	for number, departs := range map[string]float64{"2399": 7, "2401": 33, "2403": 34.5, "2405": 35, "2407": 32} {
		s.Do(chop, "train.plan", train(number, "chop", "zahony", departs))
	}
	for _, number := range []string{"45210", "45212", "45214"} {
		s.Do(zahony, "train.plan", train(number, "zahony", "chop", 36))
	}
	s.Do(zahony, "train.plan", train("7010", "zahony", "eperjeske", 34))
	s.SetClock(hour(32.5)) // 2399 has lapsed, and 2407 leaves.
	s.Do(chop, "line.request", with{"train": "2407", "to": "loop3"})
	s.Do(loop3, "line.grant", with{"train": "2407", "gauge": 1435})
	s.Do(chop, "line.depart", with{"train": "2407"})

	raid := with{"places": []string{"chop", "chop"}, "reason": "air_raid", "until": hour(35)}
	s.Refused("auth.forbidden", zahony, "disruption.declare", raid)
	s.Refused("auth.forbidden", mav, "disruption.declare", raid)
	s.Refused("input.not_found", zahony, "disruption.declare", with{"places": []string{"chop", "nowhere"}, "reason": "x", "until": hour(35)})
	s.Refused("input.invalid", chop, "disruption.declare", with{"places": []string{}, "reason": "x", "until": hour(35)})
	for _, until := range []float64{32.5, 800} {
		s.Refused("input.invalid", chop, "disruption.declare", with{"places": []string{"chop"}, "reason": "x", "until": hour(until)})
	}
	declared := s.Do("stationmaster@chop", "disruption.declare", raid)
	want(t, declared["delayed"], "2")
	want(t, alerts(s, "zahony", i18n.HU),
		"[Forgalmi zavar: Csap. Várható vége: 2027.01.12. 11:00 CET. Oka: légiriadó. Várhatóan ekkor indulnak ezek a vonatok: 2401, 2403.]")
	s.Read(uz, func(tx *record.Tx) {
		want(t, hindrance.DisruptionsInForce(tx)[0].Delayed[1].Minutes, "30")
		for number, delay := range map[string]string{"2399": "0", "2401": "120", "2403": "30", "2405": "0", "2407": "0"} {
			want(t, border.LatestNumbered(tx, number, 1)[0].Delay, delay)
		}
		want(t, len(border.OpenClaims(tx)), "1")
	})

	notice := func(result map[string]any) string { return fmt.Sprint(result["late"], " ", result["excused"]) }
	cancel := func(number string, more ...any) string {
		in := with{"train": number, "reason": "air_raid"}
		for pair := range slices.Chunk(more, 2) {
			in[pair[0].(string)] = pair[1]
		}
		return notice(s.Do(zahony, "train.cancel", in))
	}
	want(t, cancel("45210"), "true true")
	want(t, cancel("7010"), "true <nil>")
	want(t, notice(s.Do(zahony, "train.extra", train("45290", "zahony", "chop", 34, "reason", "air_raid"))), "true true")
	want(t, notice(s.Do(zahony, "train.extra", train("45292", "zahony", "chop", 44, "reason", "air_raid"))), "false <nil>")

	s.SetClock(hour(33))
	s.Refused("auth.forbidden", zahony, "disruption.end", with{"disruption": declared["id"]})
	s.Do(uz, "disruption.end", with{"disruption": declared["id"]})
	want(t, cancel("45212"), "true <nil>")
	want(t, cancel("45214", "occurred_at", hour(32.75), "paper", "telegram 7"), "true true")
	s.Wait(time.Minute)
	s.Do(chop, "disruption.end", with{"disruption": declared["id"]})
	s.Read(uz, func(tx *record.Tx) {
		want(t, hindrance.DisruptionsInForce(tx), "[]")
		during := hindrance.DisruptionsDuring(tx, hour(0), hour(72))
		want(t, fmt.Sprint(len(during), during[0].End().Sub(during[0].Declared.At)), "1 30m0s")
		want(t, hindrance.DisruptionsDuring(tx, hour(33), hour(72)), "[]")
	})
}

func TestADisruptionRunsOutByItselfAcrossMidnight(t *testing.T) {
	s := testkit.NewShift(t)
	s.Do(uz, "disruption.declare", with{"places": []string{"chop", "solovka"}, "reason": "power_cut", "until": hour(30)})
	for at, excused := range map[float64]string{29.9: "true", 30: "<nil>"} {
		s.SetClock(hour(at))
		want(t, s.Do(mav, "train.extra", train(fmt.Sprint(int(at)), "eperjeske", "solovka", 31, "reason", "x"))["excused"], excused)
	}
}
