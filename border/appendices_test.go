package border_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/works"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

// appendixShift has every dispatcher on duty, for the tests of the F.2 appendices.
type appendixShift struct {
	*testkit.Shift
	t *testing.T
}

const (
	atZahony    = "dispatcher@zahony"
	atEperjeske = "dispatcher@eperjeske"
)

func newAppendixShift(t *testing.T) appendixShift {
	t.Parallel()
	return appendixShift{testkit.NewShift(t).OnDuty("zahony", "eperjeske", "loop3", "chop", "solovka", "batyovo"), t}
}

// budapest reads "01-11 10:00" as a moment of 2027.
func (s appendixShift) budapest(text string) time.Time {
	when, err := time.ParseInLocation("2006-01-02 15:04", "2027-"+text, s.Desk.Network().Zone("zahony"))
	testkit.Must(s.t, err)
	return when
}

func (s appendixShift) at(text string) { s.SetClock(s.budapest(text)) }

// plan plans a 1435 mm freight train for 11 January.
func (s appendixShift) plan(train, from, to, clock string) map[string]any {
	s.t.Helper()
	return s.Do("dispatcher@"+from, "train.plan", testkit.With{
		"train": train, "kind": "freight", "gauge": 1435, "from": from, "to": to, "departs": s.budapest("01-11 " + clock),
	})
}

func (s appendixShift) clear(train, from, to string) {
	s.t.Helper()
	s.Do("dispatcher@"+from, "line.request", testkit.With{"train": train, "to": to})
	s.Do("dispatcher@"+to, "line.grant", testkit.With{"train": train, "gauge": 1435})
}

// says words a phrase in every language, so that a missing text fails, and returns the English.
func (s appendixShift) says(phrase any) string {
	p := i18n.Builtin().Printer(i18n.EN, s.Desk.Network().Zone("zahony"))
	p.In(i18n.HU).Value(phrase)
	p.In(i18n.UK).Value(phrase)
	return strings.ReplaceAll(p.Value(phrase), "\u00a0", " ")
}

// order issues and delivers the train's order, and returns its text.
func (s appendixShift) order(train, place string) (text string) {
	s.t.Helper()
	id := s.ID("dispatcher@"+place, "order.issue", testkit.With{"train": train})
	s.Do("dispatcher@"+place, "order.deliver", testkit.With{"order": id, "driver": "Example Driver"})
	s.Read("dispatcher@"+place, func(tx *record.Tx) {
		order, _ := border.Orders.Get(tx, id)
		for _, item := range order.Items {
			text += s.says(item.Saying(tx.Net)) + "\n"
		}
	})
	return text
}

// messages returns all that a place has sent and received.
func (s appendixShift) messages(place string) (text string) {
	s.Read("dispatcher@"+place, func(tx *record.Tx) {
		for _, m := range border.Messages.Find(tx, record.All) {
			if m.Days[place] != "" {
				text += s.says(m.Saying(tx.Net)) + "\n"
			}
		}
	})
	return text
}

func (s appendixShift) contains(text string, parts ...string) {
	s.t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			s.t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func (s appendixShift) isTime(got any, wanted string) {
	s.t.Helper()
	if got != s.budapest(wanted).UTC().Format(time.RFC3339) {
		s.t.Errorf("got %v, want %s in Budapest", got, wanted)
	}
}

// plus returns an input with more fields.
func plus(input, more testkit.With) testkit.With {
	all := maps.Clone(input)
	maps.Copy(all, more)
	return all
}

func TestAnAddedItemHoldsTheTrainUntilItsDriverHasIt(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45210", "zahony", "chop", "10:00")
	train := testkit.With{"train": "45210"}
	add := plus(train, testkit.With{"item": "22.2.2a", "slots": testkit.With{"place": "zahony", "points": "6"}})
	s.Do(atZahony, "order.add", add)
	s.Do("dispatcher@chop", "order.add", plus(train, testkit.With{
		"item": "22.2.32", "slots": testkit.With{"place": "chop", "distance_m": 300},
	}))
	s.clear("45210", "zahony", "loop3")
	s.Refused("order.missing", atZahony, "line.depart", train)
	if text := s.order("45210", "zahony"); !strings.HasPrefix(text, "Záhony, through track, points 6: at most 5 km/h.\n") || strings.Contains(text, "300") {
		t.Errorf("Záhony's order reads:\n%s", text)
	}
	s.Do(atZahony, "line.depart", train)
	s.Refused("order.too_late", atZahony, "order.add", add)
	s.Do("dispatcher@loop3", "line.arrive", train)
	s.clear("45210", "loop3", "chop")
	s.contains(s.order("45210", "loop3"), "the track you enter is occupied; 300 m")
	s.contains(s.messages("loop3"), "item 22.2.32")
}

func TestAnItemIsCheckedAndCanBeDropped(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45210", "zahony", "loop3", "10:00")
	item := func(id string, slots testkit.With) testkit.With {
		return testkit.With{"train": "45210", "item": id, "slots": slots}
	}
	fixed := s.Refused("order.fixed_value", atZahony, "order.add", item("22.2.2a", testkit.With{"place": "zahony", "points": "6", "speed_kmh": 10}))
	if fixed.Clause != "F.2 22.2.2a" || fixed.Field != "slots.speed_kmh" {
		t.Errorf("got %+v", fixed)
	}
	s.Refused("input.invalid", atZahony, "order.add", item("22.2.4", nil))
	s.Refused("input.invalid", atZahony, "order.add", item("22.9", nil))
	s.Refused("input.invalid", atZahony, "order.add", plus(item("22.2.11", nil), testkit.With{"at": "loop3"}))
	s.Refused("auth.forbidden", atEperjeske, "order.add", item("22.2.11", nil))
	drop := testkit.With{"addition": s.ID(atZahony, "order.add", item("22.2.11", nil)), "reason": "wrong_train"}
	s.Refused("auth.forbidden", atEperjeske, "order.drop", drop)
	s.Refused("input.not_found", atZahony, "order.drop", plus(drop, testkit.With{"addition": "e2"}))
	s.Do(atZahony, "order.drop", drop)
	s.clear("45210", "zahony", "loop3")
	s.Do(atZahony, "line.depart", testkit.With{"train": "45210"})
	s.contains(s.messages("zahony"), "Item 22.2.11 is no longer due")
}

func TestANumberAgainstAppendix17IsPlannedWithAWarning(t *testing.T) {
	s := newAppendixShift(t)
	for _, tc := range []struct{ train, from, to, warning string }{
		{"45210", "zahony", "chop", ""},
		{"45231", "chop", "zahony", ""},
		{"45231-2", "zahony", "chop", ""},
		{"45233", "zahony", "chop", "number.direction"},
		{"3401", "chop", "zahony", "number.not_freight"},
		{"123456", "chop", "zahony", "number.malformed"},
		{"3402", "chop", "loop3", ""}, // F.2 does not bind UZ.
	} {
		warning := ""
		if findings, _ := s.plan(tc.train, tc.from, tc.to, "10:00")["findings"].([]any); len(findings) > 0 {
			warning = findings[0].(map[string]any)["rule"].(string)
		}
		if warning != tc.warning {
			t.Errorf("%+v: warned of %q", tc, warning)
		}
	}
}

func TestF2Check25NoTrainUntilTheBankerIsBack(t *testing.T) {
	s := newAppendixShift(t)
	var from, to string
	for _, section := range s.Desk.Network().Sections {
		if section.Banking != nil && section.Gate == nil {
			from, to = section.Banking.From, section.Across(section.Banking.From)
		}
	}
	for train, ends := range map[string][2]string{"45211": {from, to}, "45213": {from, to}, "45212": {to, from}} {
		s.Do("dispatcher@"+from, "train.plan", testkit.With{
			"train": train, "kind": "freight", "gauge": 1520, "from": ends[0], "to": ends[1], "departs": s.budapest("01-11 10:00"),
		})
	}
	from, to, banked := "dispatcher@"+from, "dispatcher@"+to, testkit.With{"train": "45211"}
	following := testkit.With{"train": "45213", "to": strings.TrimPrefix(to, "dispatcher@")}
	opposing := testkit.With{"train": "45212", "to": strings.TrimPrefix(from, "dispatcher@")}
	s.Do(from, "line.request", plus(following, banked))
	s.Do(to, "line.grant", plus(banked, testkit.With{"gauge": 1520}))
	s.Do(from, "banker.attach", plus(banked, testkit.With{"locomotive": "M62-1", "radio": true}))
	orders := s.Do(from, "order.issue", banked)
	for _, driver := range []string{"id", "banker_order"} {
		s.Refused("order.missing", from, "line.depart", banked)
		s.Do(from, "order.deliver", testkit.With{"order": orders[driver], "driver": "Example " + driver})
	}
	s.Do(from, "line.depart", banked)
	s.Do(to, "line.arrive", banked)
	s.Refused("line.occupied", from, "line.request", following)
	s.Refused("line.occupied", to, "line.request", opposing)
	s.Do(from, "banker.back", banked)
	s.Do(to, "line.request", opposing)
}

func TestEarliestAndLatestDepartures(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45212", "zahony", "chop", "11:00")
	s.plan("45210", "zahony", "chop", "10:00")
	s.plan("45214", "zahony", "eperjeske", "10:05")
	departures := func(place string) (lines []string) {
		s.Read(atZahony, func(tx *record.Tx) {
			p := i18n.Builtin().Printer(i18n.EN, tx.Net.Zone("zahony"))
			for _, d := range works.Departures(tx, place) {
				lines = append(lines, d.Train.Number+" "+d.Ahead+"<"+p.Clock(d.Earliest)+" "+p.Clock(d.Latest)+">"+d.Behind)
			}
		})
		return lines
	}
	check := func(place, wanted string) {
		t.Helper()
		if got := strings.Join(departures(place), "; "); got != wanted {
			t.Errorf("at %s:\ngot  %s\nwant %s", place, got, wanted)
		}
	}
	check("zahony", "45210 < >45212; 45214 < >; 45212 45210< >") // No running time, so nothing is worked out.
	times := testkit.With{"to": "loop3", "kind": "freight", "base_minutes": 12, "loss_minutes": 1.2}
	s.Refused("input.invalid", atZahony, "section.times", plus(times, testkit.With{"max_minutes": 13}))
	s.Refused("auth.forbidden", atEperjeske, "section.times", plus(times, testkit.With{"from": "zahony"}))
	s.Do("stationmaster@zahony", "section.times", times)
	s.Do("dispatcher@loop3", "section.times", testkit.With{"to": "chop", "kind": "freight", "base_minutes": 5})
	check("zahony", "45210 < 10:44>45212; 45214 < >; 45212 45210<10:16 >")
	check("loop3", "45210 < 11:07>45212; 45212 45210<10:21 >")
	s.at("01-11 10:50")
	s.clear("45210", "zahony", "loop3")
	s.Do(atZahony, "line.depart", testkit.With{"train": "45210"})
	s.at("01-11 10:55")
	check("zahony", "45214 < >; 45212 45210<11:06 >")
}
