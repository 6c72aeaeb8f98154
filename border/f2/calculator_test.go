package f2

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestF2Check03HandBrakesForAHumpedCut(t *testing.T) {
	for cut, brakes := range map[Cut]int{
		{TwoAxle: 6}: 2, {TwoAxle: 13}: 3,
		{TwoAxle: 4}: 0, {TwoAxle: 5}: 1, {TwoAxle: 5, AllEmpty: true}: 0, {TwoAxle: 5, Retarders: true}: 0,
		{Bogie: 3}: 2, {TwoAxle: 2, FirstEmpty: true}: 0, {TwoAxle: 3, FirstEmpty: true}: 1, {TwoAxle: 1, NoSkid: true}: 1,
		{Bogie: 1, HandBrakeOnly: true}: 1, {Bogie: 3, HandBrakeOnly: true}: 2,
	} {
		if got := fact(t, cut.Check(), "hump.hand_brakes", "brakes"); got != brakes {
			t.Errorf("%+v: %v hand brakes, want %d", cut, got, brakes)
		}
	}
}

func TestMainLinesAndYards(t *testing.T) {
	if line := fact(t, MainLine{From: "szolnok", To: "ZAHONY"}.Check(), "line.main", "line"); !strings.HasPrefix(line.(string), "Budapest Nyugati") {
		t.Errorf("got %v", line)
	}
	for _, place := range []string{"Eperjeske", "Eger", "pu."} {
		want(t, MainLine{From: place}.Check(), "unchecked line.not_named")
	}
	want(t, OtherYard{Place: "Záhony", Marked: true}.Check(), "note line.no_order")
	for _, o := range []OtherYard{{Place: "Eperjeske", Marked: true}, {Place: "Záhony"}, {"Záhony", true, true}} {
		want(t, o.Check(), "note use_item")
	}
}

func TestWrongLine(t *testing.T) {
	want(t, WrongLine{PoorVisibility: true}.Check().Without(Note), "error bars poor_visibility", "error needs staff_told")
	found := WrongLine{ForPossession: true, PoorVisibility: true}.Check()
	if item := fact(t, found, "use_item", "item"); item != "22.2.57a" || !found.Passed() {
		t.Errorf("got %v, %v", item, found)
	}
}

func TestNamesAndClearances(t *testing.T) {
	for mark, kind := range map[string]string{
		"A": "entry", "AEj": "distant", "BIsm": "repeater", "K1": "exit", "V2a": "exit", "Kcs": "group_exit", "K": "common_exit",
		"AS 139": "lights_line", "SR 2": "lights_station", "Sr1": "barrier_station", "S 968": "barrier_line", "KS1": "derailer",
		"A/1": "siding_points", "X/2": "chord_points", "6": "points", "201": "depot_points", "400": "workshop_points", "401": "yard_points",
	} {
		want(t, Name{mark}.Check(), "note name."+kind)
	}
	for _, name := range names {
		english(t, Term("name."+name.Kind))
	}
	if even, odd := (Name{"6"}).Check()[0].Facts["end"], (Name{"7a"}).Check()[0].Facts["end"]; even != Term("choice.origin_end") || odd != Term("choice.far_end") {
		t.Errorf("got %v and %v", even, odd)
	}
	want(t, Name{"Ч"}.Check(), "unchecked name.unknown")
	want(t, Clearance{"object_line", new(1799.0)}.Check(), "error below from_rail_mm")
	want(t, Clearance{"object_station", new(1500.0)}.Check())
}

func TestShuntingBans(t *testing.T) {
	for wagon, class := range map[ShuntedWagon]string{
		{Load: "ordinary", PieceT: 10, MachineT: 3.4, LoadHeightM: 2}: "unrestricted",
		{Load: "fragile"}: "with_care", {Load: "valuables"}: "hand_braked",
		{Load: "fragile", MachineT: 3.5}: "no_loose_shunting", {Load: "ordinary", LoadHeightM: 2.1}: "no_loose_shunting",
		{Load: "occupied", PieceT: 10.1}: "off_the_hump", {Load: "gas_tank"}: "off_the_hump",
	} {
		want(t, wagon.Check(), "note shunting."+class)
	}
	track := FlyShunting{RadiusM: new(149.0), Fall: new(2.6), DerailerOn: true}
	want(t, track.Check(), "error below radius_m", "error above fall", "error bars derailer_on")
	track.RadiusM, track.BrakedWagons = new(150.0), true
	want(t, track.Check())
}

func TestNarrowGaugeAndSteam(t *testing.T) {
	train := NarrowGauge{SpeedKmh: new(30.0), Plough: true, BufferStepMm: new(60.0), PipedInRow: new(5.0)}
	want(t, train.Check())
	train.Propelled, train.OnLineT = true, 76
	want(t, train.Check().Without(Note), "error above speed_kmh", "error above on_line_t")
	want(t, Steam{TenderFirst: true, SpeedKmh: new(50.0), FireRisk: "explosives_oil", Barriers: new(3.0)}.Check())
	want(t, Steam{HauledDead: true, SpeedKmh: new(51.0), GuardNoVan: true, FireRisk: "explosives_coal", Barriers: new(5.0)}.Check(),
		"error above speed_kmh", "unchecked not_checked platform_wagon", "error below barriers")
}

func TestTestTrains(t *testing.T) {
	run := TestTrain{Starts: local("03-31 10:00"), SpeedKmh: new(160.0), InCab: new(6.0), PoorVisibility: true}
	want(t, run.Check(), "note test.simple", "note test.apply_by")
	if day := fact(t, run.Check(), "test.apply_by", "day"); day != Day("2027-03-17") { // Easter takes two working days.
		t.Errorf("apply by %v", day)
	}
	run.Overspeed, run.Divided, run.SpeedKmh = true, true, new(161.0)
	want(t, run.Check(), "note test.special", "note test.apply_by", "note test.papers", "note test.traction_escort",
		"note test.track_escort", "warning test.no_meets", "error bars poor_visibility")
}

func TestInserts(t *testing.T) {
	want(t, Inserts{Padlocks: "A1, B2", Drills: new(2.0), Fitted: true}.Check(), "note inserts.log", "note inserts.no_limit")
	want(t, Inserts{Padlocks: "A1; a 1", Drills: new(1.0)}.Check(), "error inserts.alike", "error below drills")
}

func TestRollingRoad(t *testing.T) {
	lorry := Lorry{LengthM: new(18.6), WidthM: new(2.6), HeightM: new(4.0), OffsetMm: new(50.0)}
	want(t, lorry.Check(), "error above width_m")
	lorry.WidthPermit = true
	want(t, lorry.Check())
	train := RollingRoad{MassT: new(1250.0), LengthM: new(600.0), SnowCm: 9, HottestC: new(89.0), OthersC: new(70.0)}
	want(t, train.Check(), "note rola.diverging", "note rola.position_p", "note rola.no_hump")
	train.LengthM, train.SnowCm, train.HottestC = new(601.0), 10, new(90.0)
	want(t, train.Check(), "error rola.hot_bearing", "note rola.diverging", "note rola.position_g", "note rola.no_hump", "error rola.snow")
}

// fill gives every field of a case a value, and sees that its label and choices read.
func fill(t *testing.T, r *rapid.T, v reflect.Value) {
	for field, value := range v.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.Anonymous {
			english(t, Term("field."+name))
		}
		number := rapid.SampledFrom([]float64{0, 1, 2.5, 6, 20, 150, 1e6}).Draw(r, name)
		switch known := value.Interface().(type) {
		case choice:
			value.SetString(rapid.SampledFrom(known.Choices()).Draw(r, name))
			english(t, Term("choice."+value.String()))
		case time.Time:
			value.Set(reflect.ValueOf(clock("10:00").Add(time.Duration(min(number, 9000)) * time.Hour)))
		case *float64:
			value.Set(reflect.ValueOf(rapid.SampledFrom([]*float64{nil, &number}).Draw(r, name)))
		case float64, int:
			value.Set(reflect.ValueOf(number).Convert(field.Type))
		case bool:
			value.SetBool(rapid.Bool().Draw(r, name))
		case string, Day:
			value.SetString(rapid.SampledFrom([]string{"", "36212", "Szolnok", "2027-01-10", "K1, k1"}).Draw(r, name))
		default:
			fill(t, r, value)
		}
	}
}

func TestEveryCalculatorAnswersAnyCaseInWordsWithAClause(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		for _, calculator := range calculators {
			english(t, calculator)
			english(t, calculator.Appendix)
			c := calculator.New()
			fill(t, r, reflect.ValueOf(c).Elem())
			for _, finding := range Judge(c, budapest) {
				if english(t, finding); finding.Clause == "" {
					r.Fatalf("%s: %s has no clause", calculator.ID, finding.Rule)
				}
			}
		}
	})
}
