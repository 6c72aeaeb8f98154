package gauge

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestSuggestMovesFewWagons(t *testing.T) {
	gate := Conditions{Route: ToGate, Traction: Electric}
	for _, tc := range []struct {
		gauge              Gauge
		train              string
		moves, out, resets int
	}{
		{Broad, "58; 2 brake=pipe", 2, 0, 0},
		{Broad, "3 type=covered notes=passengers; 57", 3, 0, 0},
		{Broad, "5 type=tank load_t=0; 55", 5, 0, 0},
		{Broad, "20; 6 brake=pipe; 34", 2, 0, 0},
		{Broad, "30; 1 notes=escort; 20; 1 load_t=0 mode=loaded; 8", 1, 0, 1},
		{Broad, "30 mode=empty", 0, 0, 30},
		{Broad, "9; 1 coupler_mm=930; 19; 1 coupler_mm=985", 1, 0, 0},
		{Broad, "9; 1 coupler_mm=930; 20", 0, 1, 0},
		{Broad, "2 type=tank danger=3; 13; 1 notes=passengers; 14", 0, 2, 0},
		{Standard, "4 type=coach; 16", 4, 0, 0},
		{Standard, "1 danger=3; 18; 1 danger=1", 2, 0, 0},
		{Standard, "9; 1 notes=speed_limit; 5; 1 tare_t=7; 4", 2, 0, 0},
		{Standard, "35 type=coach", 0, 3, 0},
	} {
		list := train(t, tc.train)
		fix := Suggest(list, tc.gauge, gate)
		if fix == nil {
			t.Errorf("%s: no fix", tc.train)
			continue
		}
		verify(t, list, tc.gauge, gate, fix)
		if len(fix.Moves) > tc.moves || len(fix.TakeOut) != tc.out || len(fix.Reset) != tc.resets {
			t.Errorf("%s: moves %v, out %v, resets %v", tc.train, fix.Moves, fix.TakeOut, fix.Reset)
		}
	}
}

func TestSuggestHasNothingToSay(t *testing.T) {
	for _, groups := range []string{"30", "1 number=61001005; 29", "5 brake=pipe"} {
		if fix := Suggest(train(t, groups), Broad, Conditions{}); fix != nil {
			t.Errorf("%s: got %+v", groups, fix)
		}
	}
}

func TestSuggestDoesNotHideAFaultBehindTheUnknown(t *testing.T) {
	list := train(t, "17; 1 brake=; 1; 1 brake=pipe")
	fix := Suggest(list, Broad, Conditions{})
	if got := summary(Check(fix.List, Broad, Conditions{})); strings.Contains(got, "brake.tail") && len(fix.Moves) > 1 {
		t.Errorf("moves %v leave %s", fix.Moves, got)
	}
}

// verify carries the fix out as shunters would, and checks what comes of it.
func verify(t *testing.T, list List, g Gauge, given Conditions, fix *Fix) {
	t.Helper()
	var order []int
	for p := 1; p <= len(list.Wagons); p++ {
		if !slices.Contains(fix.TakeOut, p) {
			order = append(order, p)
		}
	}
	for _, m := range fix.Moves {
		order = slices.DeleteFunc(order, func(p int) bool { return p == m.Wagon })
		order = slices.Insert(order, slices.Index(order, m.Behind)+1, m.Wagon)
	}
	mended := List{StatesDanger: true, StatesNotes: true}
	for _, p := range order {
		w := list.Wagons[p-1]
		if i := slices.IndexFunc(fix.Reset, func(r Reset) bool { return r.Wagon == p }); i >= 0 {
			w.Mode = fix.Reset[i].Mode
		}
		mended.Wagons = append(mended.Wagons, w)
	}
	if r := Check(mended, g, given); !r.Fit || mended.CSV() != fix.List.CSV() {
		t.Errorf("after %+v: %s\n%s", fix.Moves, summary(r), list.CSV())
	}
	for _, step := range fix.Steps(list) {
		english.All(step.Phrase())
	}
}

var oddities = []string{
	"brake=pipe", "brake=pipe", "type=tank load_t=0", "notes=escort", "notes=shifting", "mode=empty", "coupler_mm=990",
	"type=covered notes=passengers", "type=coach", "danger=3", "danger=1", "tare_t=7", "notes=speed_limit", "brake=",
	"notes=regauged coupling=centre", "type=adapter", "notes=heated", "tare_t=? axles=?", "load_t=? type=",
}

// jumble is a train in which about one wagon in six is odd in some way.
func jumble(random *rand.Rand, wagons int, kinds []string) string {
	groups := make([]string, wagons)
	for i := range groups {
		if groups[i] = "1"; random.IntN(6) == 0 {
			groups[i] += " " + kinds[random.IntN(len(kinds))]
		}
	}
	return strings.Join(groups, ";")
}

func TestEverySuggestionPassesTheChecker(t *testing.T) {
	random, fixed := rand.New(rand.NewPCG(1520, 1435)), 0
	for i := range 300 {
		list, g := train(t, jumble(random, 1+random.IntN(60), oddities)), []Gauge{Broad, Standard}[i%2]
		given, before := Conditions{Route: ToGate, Traction: Electric}, list.CSV()
		if fix := Suggest(list, g, given); fix != nil {
			verify(t, list, g, given, fix)
			fixed++
		} else if r := Check(list, g, given); !r.Fit && len(list.Wagons) > 3 {
			t.Errorf("no fix for %s", summary(r))
		}
		if list.CSV() != before {
			t.Fatal("Suggest changed its list")
		}
	}
	if fixed < 100 {
		t.Errorf("only %d trains needed a fix", fixed)
	}
}

// A fit train is shuffled, so an order without taking anything out is known to exist.
func TestSuggestFindsAnOrderWhereThereIsOne(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for g, groups := range map[Gauge]string{
		Broad: "1 notes=escort; 5; 2 brake=pipe; 5; 2 brake=pipe; 8; 2 notes=shifting; 3; 3 type=covered notes=passengers; " +
			"9; 2 brake=pipe; 10; 8 type=tank load_t=0",
		Standard: "1 notes=escort; 1; 1 notes=speed_limit; 1 brake=pipe; 1; 1 brake=pipe; 1; 1 brake=pipe; 9; 1 danger=1; 3; " +
			"4 danger=3; 20; 3 type=coach; 10; 2 tare_t=7",
	} {
		list, given, taken := train(t, groups), Conditions{Route: ToGate, Traction: Electric}, ""
		if r := Check(list, g, given); !r.Fit {
			t.Fatal(summary(r))
		}
		for range 50 {
			random.Shuffle(len(list.Wagons), func(i, j int) { list.Wagons[i], list.Wagons[j] = list.Wagons[j], list.Wagons[i] })
			if fix := Suggest(list, g, given); len(fix.TakeOut) > 0 {
				taken += fmt.Sprint(fix.TakeOut)
			}
		}
		if taken != "" {
			t.Errorf("%d mm: took out %s", g, taken)
		}
	}
}
