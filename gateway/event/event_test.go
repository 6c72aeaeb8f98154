package event_test

import (
	"encoding/json"
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/event"
	"kordon/gateway/replay"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

type with = testkit.With

const zahony, loop3, chop = "dispatcher@zahony", "dispatcher@loop3", "dispatcher@chop"

func read(t *testing.T, s *testkit.Shift, as string, q event.Query) event.Page {
	t.Helper()
	var err error
	q.Reader, err = replay.Step{As: as}.Actor(s.Desk.Network())
	testkit.Must(t, err)
	page, err := event.Read(t.Context(), s.Desk.Store(), q)
	testkit.Must(t, err)
	return page
}

func all(t *testing.T, s *testkit.Shift, as string) []event.Event {
	t.Helper()
	return read(t, s, as, event.Query{Limit: 500}).Events
}

func train(number, operator string, departs time.Time) with {
	return with{"train": number, "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": departs, "operator": operator}
}

// busyDay has an event of every type. Operator PLD and driver@MAV have train 45210, and no other.
func busyDay(t *testing.T) *testkit.Shift {
	s := testkit.NewShift(t)
	s.Run("../../examples/settlement/invoiced-and-paid.jsonl")
	s.OnDuty("zahony", "loop3", "chop")
	now := s.Desk.Now().Add(7 * time.Hour)
	s.Do("controller@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Vasút"})
	s.Do("system@MAV", "train.plan", train("45210", "PLD", now))
	s.Do("system@MAV", "train.plan", train("45212", "", now.Add(time.Hour)))
	s.SetClock(now)
	s.Do(zahony, "train.driver", with{"train": "45210", "driver": "driver@MAV"})
	s.Do("system@MAV", "train.amend", with{"train": "45210", "wagons": 20, "reason": "typing_error"})
	s.Do(zahony, "train.delay", with{"train": "45210", "minutes": 5, "reason": "behind 45212"})
	s.Do(zahony, "train.cancel", with{"train": "45212", "reason": "no_load"})
	s.Do(zahony, "restriction.add", with{"to": "loop3", "from_km": 1, "to_km": 2, "speed_kmh": 10, "reason": "track_works"})
	leave := func() {
		s.Do(zahony, "line.request", with{"train": "45210", "to": "loop3"})
		s.Do(loop3, "line.grant", with{"train": "45210", "gauge": 1435})
		s.Do(zahony, "order.deliver", with{"order": s.ID(zahony, "order.issue", with{"train": "45210"}), "driver": "driver@MAV"})
		s.Do(zahony, "line.depart", with{"train": "45210"})
		s.Wait(10 * time.Minute)
	}
	leave()
	s.Do(zahony, "line.return", with{"train": "45210"})
	leave()
	s.Do(loop3, "line.arrive", with{"train": "45210", "complete": false})
	s.Wait(10 * time.Minute)
	arrival := s.ID(loop3, "line.arrive", with{"train": "45210"})
	s.Do(loop3, "report.correct", with{"report": arrival, "occurred_at": s.Desk.Now().Add(-time.Minute), "reason": "typing_error"})
	s.Do(loop3, "report.correct", with{"report": arrival, "void": true, "reason": "wrong_train"})
	s.Do(loop3, "line.arrive", with{"train": "45210"})

	s.Do(chop, "section.confirm", with{"change": s.ID(loop3, "section.suspend", with{"to": "chop", "reason": "obstruction"})})
	s.Do(chop, "section.confirm", with{"change": s.ID(loop3, "section.reopen", with{"to": "chop"})})
	raid := s.ID(chop, "disruption.declare", with{"places": []string{"chop"}, "reason": "air_raid", "until": now.Add(3 * time.Hour)})
	s.Do(chop, "disruption.end", with{"disruption": raid})
	s.Do("controller@UZ", "ban.lift", with{"ban": s.ID("controller@UZ", "ban.set", with{"place": "chop", "reason": "yard_full"})})
	signDayPlan(s, "2401", "2403")

	job := s.ID(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520})
	s.Do("traction@UZ", "loco.accept", with{"job": job, "locomotive": "ЧМЕ3-0001"})
	s.Do(zahony, "loco.cancel", with{"job": job, "reason": "no_load"})

	s.Do("dispatcher@solovka", "duty.take", nil)
	s.Do("dispatcher@solovka", "line.log", with{
		"train": "3001", "gauge": 1520, "from": "solovka", "to": "eperjeske", "paper": "P-1",
		"departed_at": now, "arrived_at": now.Add(20 * time.Minute),
	})
	passage := s.ID("customs@eperjeske", "xray.record", with{"train": "3001", "min_kmh": 20, "max_kmh": 22, "braked": false})
	s.Do("customs@eperjeske", "report.correct", with{"report": passage, "void": true, "reason": "wrong_train"})
	return s
}

func signDayPlan(s *testkit.Shift, numbers ...string) {
	departs := s.Desk.Now().Add(24 * time.Hour)
	var trains []with
	for _, number := range numbers {
		trains = append(trains, with{"train": number, "gauge": 1435, "from": "chop", "to": "zahony", "departs": departs, "wagons": 30})
	}
	plan := s.ID("controller@UZ", "dayplan.offer", with{"date": departs.In(s.Desk.Network().Zone("MAV")).Format(time.DateOnly), "trains": trains})
	s.Do("controller@MAV", "dayplan.answer", with{"plan": plan})
	s.Do("controller@UZ", "dayplan.sign", with{"plan": plan})
}

func TestEveryTypeWithEveryRole(t *testing.T) {
	s := busyDay(t)
	const traffic, operating = "train. report. section. disruption. ban. dayplan. ", "train. report. section. disruption. ban. dayplan. order. xray. loco. voucher. "
	const everything = operating + "statement. payment."
	const own = "train.planned train.amended train.delayed train.departed train.arrived train.returned train.incomplete report. "
	may := map[string]string{
		zahony: operating, "stationmaster@chop": operating, "controller@UZ": operating, "system@UZ": operating,
		"customs@eperjeske": traffic + "xray.", "traction@MAV": traffic + "loco. voucher.",
		"clerk@UZ": "xray. loco. voucher. statement. payment.", "auditor@MAV": everything, "admin@UZ": everything,
		"operator@PLD": own, "driver@MAV": strings.TrimPrefix(own, "train.planned ") + "order.", "operator@PRK": "", "driver@UZ": "",
	}
	for _, role := range record.Everyone {
		if !slices.ContainsFunc(reflect.ValueOf(may).MapKeys(), func(v reflect.Value) bool { return strings.HasPrefix(v.String(), string(role)+"@") }) {
			t.Errorf("nobody stands for %s", role)
		}
	}
	for as, prefixes := range may {
		events := all(t, s, as)
		for _, name := range event.Names() {
			want := slices.ContainsFunc(strings.Fields(prefixes), func(prefix string) bool { return strings.HasPrefix(name, prefix) })
			if got := slices.ContainsFunc(events, func(e event.Event) bool { return e.Type == name }); got != want {
				t.Errorf("%s gets %s: %v, want %v", as, name, got, want)
			}
		}
	}
	for as, want := range map[string]bool{"operator@PLD": false, "driver@MAV": false, "system@MAV": true} {
		text, _ := json.Marshal(all(t, s, as))
		if got := strings.Contains(string(text), "45212"); got != want {
			t.Errorf("%s hears of another train: %v, want %v", as, got, want)
		}
	}
}

func story(events []event.Event) (told []string) {
	for _, e := range events {
		var data struct{ Train, Place, Of string }
		text, _ := json.Marshal(e.Data)
		_ = json.Unmarshal(text, &data)
		told = append(told, strings.Join(strings.Fields(e.Type+" "+data.Train+" "+data.Place+" "+data.Of), " "))
	}
	return told
}

func TestARunIsToldOnceWhateverCommandMovedIt(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony", "loop3", "chop")
	signDayPlan(s, "2401")
	s.Refused("line.not_granted", chop, "line.depart", with{"train": "2401"})
	s.Wait(24 * time.Hour)
	s.Do(chop, "disruption.declare", with{"places": []string{"chop"}, "reason": "air_raid", "until": s.Desk.Now().Add(time.Hour)})
	s.Wait(time.Hour)
	s.Do(chop, "line.request", with{"train": "2401", "to": "loop3"})
	s.Do(loop3, "line.grant", with{"train": "2401", "gauge": 1435})
	s.Do(chop, "line.depart", with{"train": "2401"})
	s.Do(loop3, "line.request", with{"train": "2401", "to": "zahony"})
	s.Do(zahony, "line.grant", with{"train": "2401", "gauge": 1435})
	s.Do(loop3, "line.through", with{"train": "2401"})
	s.Do(zahony, "line.arrive", with{"train": "2401"})
	s.Do(zahony, "report.correct", with{"report": s.ID(zahony, "line.log", with{
		"train": "45250", "gauge": 1435, "from": "zahony", "to": "loop3", "paper": "P-1",
		"departed_at": testkit.Start.Add(time.Hour), "arrived_at": testkit.Start.Add(2 * time.Hour),
	}), "void": true, "reason": "wrong_train"})
	got := slices.DeleteFunc(story(all(t, s, "system@MAV")), func(told string) bool { return strings.HasPrefix(told, "d") })
	want := []string{
		"train.planned 2401 chop", "train.delayed 2401 chop", "train.departed 2401 chop", "train.arrived 2401 loop3",
		"train.departed 2401 loop3", "train.arrived 2401 zahony", "train.departed 45250 zahony", "train.arrived 45250 loop3",
		"report.voided 45250 zahony train.departed", "report.voided 45250 loop3 train.arrived",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestPagesAndCursorsLoseAndRepeatNothing(t *testing.T) {
	s := busyDay(t)
	whole := all(t, s, "auditor@MAV")
	var paged []event.Event
	for page := (event.Page{Head: 1}); page.More(); paged = append(paged, page.Events...) {
		page = read(t, s, "auditor@MAV", event.Query{From: event.Cursor{After: page.Next}, Limit: 2})
		if n := len(page.Events); n > 2 && page.Events[0].Seq != page.Events[n-1].Seq {
			t.Errorf("a page of 2 has %q", story(page.Events))
		}
	}
	if !reflect.DeepEqual(paged, whole) {
		t.Errorf("in pages: %q\nat once: %q", story(paged), story(whole))
	}
	for i, e := range whole {
		from, _ := event.ParseCursor(e.ID)
		if rest := read(t, s, "auditor@MAV", event.Query{From: from, Limit: 500}).Events; !reflect.DeepEqual(rest, whole[i+1:]) {
			t.Fatalf("behind %s %s come %q", e.Type, e.ID, story(rest))
		}
	}
}

func TestAPageIsBoundedForOneWhoMaySeeNothing(t *testing.T) {
	s := testkit.NewShift(t)
	for range event.MaxEntries + 1 {
		s.Try(zahony, "line.depart", with{"train": "1"})
	}
	if page := read(t, s, "driver@UZ", event.Query{Limit: 1}); page.Next != event.MaxEntries || !page.More() || len(page.Events) > 0 {
		t.Errorf("got %+v", page)
	}
}

func TestEveryReportOnABranchLineHasItsEvent(t *testing.T) {
	for _, example := range []string{"line-103/01-a-crossing-of-two", "line-84/01-out-without-asking-back-only-when-asked", "line-98/03-the-return-needs-both-dispatchers"} {
		s := testkit.NewShiftOn(t, path.Dir(example))
		s.Run("../../examples/" + example + ".jsonl")
		var got, want []string
		testkit.Must(t, s.Desk.Store().Read(t.Context(), func(snapshot *store.Snapshot) error {
			entries, err := snapshot.Journal(0, 500)
			for _, e := range entries {
				if name := map[string]string{"line.depart": "train.departed", "line.arrive": "train.arrived", "line.return": "train.returned"}[e.Command]; e.OK && name != "" {
					want = append(want, fmt.Sprint(e.Seq, name))
				}
			}
			return err
		}))
		for _, e := range all(t, s, "auditor@MAV") {
			if report, ok := e.Data.(event.Report); ok && s.Desk.Network().Place(report.Place) != nil {
				got = append(got, fmt.Sprint(e.Seq, e.Type))
			}
		}
		if len(want) < 2 || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", example, got, want)
		}
	}
}
