package f2

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/i18n"
)

// order composes an item between Záhony and Csap and returns its English text, a point a line.
func order(t *testing.T, id string, slots Slots) string {
	t.Helper()
	slots.From, slots.To = "Záhony", "Csap"
	points, found := Compose(id, slots)
	want(t, found)
	var lines []string
	for _, point := range points {
		lines = append(lines, english(t, point))
	}
	return strings.Join(lines, "\n")
}

func TestF2Check26TheReliefLocomotiveStopsShortOnlyInFog(t *testing.T) {
	relief := Slots{OtherTrain: "45210", Chainage: "62+50", Station: "Záhony"}
	const (
		first = "Section Záhony – Csap: run to train 45210, which stands at chainage 62+50.\n"
		short = "Stop 1000 m short of it, and go on only behind a messenger.\n"
		last  = "Take it back, against its direction, to Záhony."
	)
	if got := order(t, "22.2.41", relief); got != first+last {
		t.Errorf("in clear weather:\n%s", got)
	}
	fog, cutOff := relief, relief
	fog.PoorVisibility, cutOff.NoCommunication = true, true
	for _, slots := range []Slots{fog, cutOff} {
		if got := order(t, "22.2.41", slots); got != first+short+last {
			t.Errorf("%+v:\n%s", slots, got)
		}
	}
}

func TestF2Check27BlockFailureForADriverAlone(t *testing.T) {
	for cab, id := range map[Cab]string{
		{Passenger: true, TrainProtection: true}: "22.2.18.1", {Passenger: true, SecondPerson: true}: "22.2.18.2",
		{SecondPerson: true, TrainProtection: true}: "22.2.18.3", {SecondPerson: true}: "22.2.18.4",
		{TrainProtection: true}: "22.2.18.5", {}: "22.2.18.6",
	} {
		if got := cab.BlockFailureItem(); got != id {
			t.Errorf("%+v: got %s, want %s", cab, got, id)
		}
		if text := order(t, id, Slots{}); strings.Contains(text, "40 km/h") != (cab == Cab{}) {
			t.Errorf("%s:\n%s", id, text)
		}
		want(t, cab.Check(), "note use_item")
	}
}

func TestF2Check28RunThroughPointsAreFixedAtFive(t *testing.T) {
	slots := Slots{Place: "Záhony", Points: "6", SpeedKmh: 10}
	points, found := Compose("22.2.2a", slots)
	want(t, found, "error item.fixed speed_kmh")
	if points != nil {
		t.Errorf("a refused item gave %v", points)
	}
	for _, slots.SpeedKmh = range []int{0, 5} {
		if got := order(t, "22.2.2a", slots); !strings.Contains(got, "at most 5 km/h") || !strings.Contains(got, "disconnected") {
			t.Errorf("got %s", got)
		}
	}
	slots.NeverInterlocked, slots.Unsigned = true, true
	if got := order(t, "22.2.2a", slots); strings.Contains(got, "disconnected") || !strings.Contains(got, "No boards") {
		t.Errorf("got %s", got)
	}
}

func TestTheCatalogueHasEveryClauseOfAppendix22(t *testing.T) {
	for prefix, last := range map[string]int{"22.1.2.": 20, "22.2.": 65} {
		for n := 1; n <= last; n++ {
			if !slices.ContainsFunc(items, func(item Item) bool { return item.numbered(fmt.Sprint(prefix, n)) }) {
				t.Errorf("%s%d is missing", prefix, n)
			}
		}
	}
	for _, item := range items {
		for _, id := range item.See {
			if other, ok := FindItem(id); !ok || len(other.Points) == 0 {
				t.Errorf("%s refers to %s", item.ID, id)
			}
		}
	}
}

func TestAPointsTextPrintsExactlyItsSlots(t *testing.T) {
	used := map[string]bool{}
	for text, slots := range pointSlots {
		var names []string
		for _, slot := range slots {
			names = append(names, strings.TrimSuffix(slot, "?"))
		}
		slices.Sort(names)
		if printed := i18n.Builtin().Fields("f2.point." + text); !slices.Equal(printed, names) {
			t.Errorf("%s prints %v but has the slots %v", text, printed, names)
		}
	}
	for _, item := range items {
		for _, slot := range item.Slots() {
			used[slot.Name] = true
		}
	}
	for name := range slotFields {
		if english(t, Term("field."+name)); !used[name] {
			t.Errorf("no item has the slot %s", name)
		}
	}
}

// example fills a slot with a value of its type.
func example(slots *Slots, name string) {
	v := reflect.ValueOf(slots).Elem().FieldByIndex(slotFields[name].Index)
	switch value := v.Interface().(type) {
	case choice:
		v.SetString(value.Choices()[0])
	case Chainage:
		v.SetString("62+50")
	case time.Time:
		v.Set(reflect.ValueOf(time.Date(2027, 1, 11, 20-len(name), 0, 0, 0, time.UTC)))
	case int:
		v.SetInt(30)
	case float64:
		v.SetFloat(22.5)
	case bool:
		v.SetBool(true)
	default:
		v.SetString("7")
	}
}

func TestEveryItemReadsWithTheFewestAndTheMostSlots(t *testing.T) {
	for _, item := range items {
		english(t, item)
		english(t, Term("group."+item.Group))
		for _, specimen := range item.Specimens() {
			english(t, specimen)
		}
		if len(item.See) > 0 {
			continue
		}
		var fewest, most Slots
		for _, slot := range item.Slots() {
			chosen := slices.Index(item.OneOf, slot.Name)
			if slot.Required || chosen == 0 || item.ID == "22.2.42" && slot.Name != "non_stop" {
				example(&fewest, slot.Name)
			}
			if slot.Fixed == 0 && chosen != 0 && slot.Name != "non_stop" {
				example(&most, slot.Name)
			}
		}
		t.Run(item.ID, func(t *testing.T) {
			order(t, item.ID, fewest)
			order(t, item.ID, most)
		})
	}
}

func TestEveryChoiceOfASlotReads(t *testing.T) {
	for _, field := range slotFields {
		if c, ok := reflect.TypeAssert[choice](reflect.Zero(field.Type)); ok {
			for _, value := range c.Choices() {
				english(t, Term("choice."+value))
			}
		}
	}
}

func TestAnItemNamesEachFaultInItsSlots(t *testing.T) {
	noon := time.Date(2027, 1, 11, 12, 0, 0, 0, time.UTC)
	for _, tc := range []struct {
		id    string
		slots Slots
		want  []string
	}{
		{"22.2.99", Slots{}, []string{"error item.unknown"}},
		{"22.2.38", Slots{}, []string{"error item.refers"}},
		{"22.2.32", Slots{Place: " ", DistanceM: -1}, []string{"error item.not_positive distance_m", "error item.missing place"}},
		{"22.2.4", Slots{Chainage: "94"}, []string{"error item.chainage chainage"}},
		{"22.2.4", Slots{Chainage: "94+33", SpeedKmh: 20}, []string{"error item.unused speed_kmh"}},
		{"22.1.2.6", Slots{Place: "Csap", Side: "up", SpeedKmh: 20}, []string{"error item.choice side"}},
		{"22.2.45a", Slots{Starts: noon, Ends: noon}, []string{"error item.ends_before_start"}},
		{"22.2.58b-train", Slots{}, []string{"error item.one_of"}},
		{"22.2.58b-train", Slots{Station: "Csap", Chainage: "1+00"}, []string{"error item.one_of"}},
		{"22.2.18.4", Slots{Signal: "A"}, []string{"error item.missing chainage", "error item.missing signal_kind"}},
		{"22.2.42", Slots{NonStop: true}, []string{"error item.empty"}},
	} {
		tc.slots.From, tc.slots.To = "Záhony", "Csap"
		_, found := Compose(tc.id, tc.slots)
		want(t, found, tc.want...)
	}
}

func TestChainage(t *testing.T) {
	if metres, ok := Chainage(" 62 + 05 ").Metres(); metres != 6205 || !ok || ChainageAt(6.205) != "62+05" {
		t.Errorf("got %d, %v, %s", metres, ok, ChainageAt(6.205))
	}
	for _, text := range []Chainage{"", "6.25", "62+5", "6+250", "-1+00"} {
		if _, ok := text.Metres(); ok {
			t.Errorf("%q was read", text)
		}
	}
}

func TestSearch(t *testing.T) {
	everyLanguage := func(phrase any) (text string) {
		for _, lang := range i18n.Langs {
			text += printer(lang).Value(phrase) + " "
		}
		return text
	}
	for query, wanted := range map[string]string{
		"22.2.1":           "22.2.1a 22.2.1b 22.2.1c 22.2.1d 22.2.1e",
		"54":               "22.2.54a 22.2.54b",
		"FELVAGOTT":        "22.2.2a 22.2.2b 22.2.2c",
		"тунелі":           "22.2.25",
		"messenger":        "22.2.41",
		"зв’язку постом":   "22.2.21",
		"tunnel messenger": "",
	} {
		var ids []string
		for _, item := range Search(query, everyLanguage) {
			ids = append(ids, item.ID)
		}
		if got := strings.Join(ids, " "); got != wanted {
			t.Errorf("%q finds %q, want %q", query, got, wanted)
		}
	}
	if all := Search(" ", everyLanguage); len(all) != len(items) {
		t.Errorf("an empty query finds %d of %d", len(all), len(items))
	}
}
