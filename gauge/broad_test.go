package gauge

import (
	"fmt"
	"testing"
)

func TestWagonNumbers(t *testing.T) {
	for _, good := range []string{"61001004", "31 55 5375 100-1"} {
		number, ok := ParseNumber(good)
		if !ok || !number.Valid() {
			t.Errorf("%s is refused", good)
		}
		for i := range len(number) {
			for step := range byte(9) {
				typo := []byte(number)
				if typo[i] = '0' + (typo[i]-'0'+1+step)%10; Number(typo).Valid() {
					t.Errorf("%s passes for %s", typo, number)
				}
			}
		}
	}
	expect(t, Broad, []ruleCase{
		{name: "a digit short", train: "1 number=1001007; 9", want: "wagon.check_digit@1"},
		{name: "twice", train: "1 number=61001004; 8; 1 number=610-01004", want: "wagon.duplicate@1,10"},
	})
}

func TestMarshallingOn1520(t *testing.T) {
	const people = " type=covered load_t=0 notes=passengers"
	gate := Conditions{Route: ToGate, Traction: Diesel}
	expect(t, Broad, []ruleCase{
		{name: "nothing wrong, nothing unknown", train: "30"},
		{name: "7.1 at two thirds", train: "19; 1 type=grain load_t=0; 10", want: "consist.empties_forward@20"},
		{name: "7.1 past two thirds", train: "20; 1 type=grain load_t=0; 10"},
		{name: "7.1 nothing loaded behind", train: "3; 27 type=tank load_t=0"},
		{name: "7.1 an empty open wagon", train: "1 load_t=0; 29"},
		{name: "7.1 type unknown", train: "1 type= number=61001004 load_t=0; 29", want: "?consist.empties_forward@1"},

		{name: "7.2 first of the middle third", train: "10; 1" + people + "; 19"},
		{name: "7.2 just ahead of it", train: "9; 1" + people + "; 20", want: "consist.people_position@10"},
		{name: "7.2 last of the middle third", train: "19; 1" + people + "; 10"},
		{name: "7.2 just behind it", train: "20; 1" + people + "; 9", want: "consist.people_position@21"},
		{name: "7.2 two groups", train: "13; 1" + people + "; 1; 1" + people + "; 14", want: "consist.people_position@14,16"},
		{name: "7.2 escorts go anywhere", train: "28; 1 notes=shifting; 1 notes=escort"},
		{name: "7.2 shifting load behind", train: "14; 1" + people + "; 1 notes=shifting; 14", want: "consist.barrier@15–16"},
		{name: "7.2 with a barrier", train: "14; 1" + people + "; 1; 1 notes=shifting; 13"},
		{name: "7.2 in a covered wagon", train: "14; 1" + people + "; 1 type=covered notes=shifting; 14"},
		{name: "7.2 matches are no barrier", train: "14; 1" + people + "; 1 danger=4.1; 1 notes=shifting; 13",
			want: "consist.barrier@15,17 ?consist.danger_with_people@16"},

		{name: "7.3 explosives", train: "1 danger=1.4S; 13; 1" + people + "; 15", want: "consist.danger_with_people@1"},
		{name: "7.3 acid", train: "1 type=tank danger=8; 13; 1" + people + "; 15", want: "consist.danger_with_people@1"},
		{name: "7.3 emptied gas tank", train: "14; 1" + people + "; 14; 1 type=tank load_t=0 danger=2.2",
			want: "consist.danger_with_people@30"},
		{name: "7.3 emptied petrol tank", train: "14; 1" + people + "; 14; 1 type=tank load_t=0 danger=3",
			want: "?consist.danger_with_people@30"},
		{name: "7.3 no people; MÁV's barriers do not apply", train: "28; 1 danger=3; 1 danger=1",
			want: "?consist.danger_with_people@29–30"},

		{name: "7.4 eight axles", train: "25; 2 brake=pipe; 3"},
		{name: "7.4 ten axles", train: "9; 2 brake=pipe; 1 brake=pipe axles=2 hand_brake_axles=0 load_t=0; 18", want: "brake.piped_group@10–12"},
		{name: "7.4 four before the tail", train: "27; 1 brake=pipe; 2"},
		{name: "7.4 eight before the tail", train: "26; 2 brake=pipe; 2", want: "brake.piped_group@27–28"},
		{name: "7.4 the tail itself", train: "28; 2 brake=pipe", want: "brake.tail@29–30"},
		{name: "7.4 tail unknown", train: "29; 1 brake=", want: "?brake.insufficient@30 ?brake.piped_group@30 ?brake.tail@30"},
		{name: "7.4 no pipe", train: "9; 1 brake=unpiped; 20", want: "brake.no_pipe@10"},

		{name: "7.5 locomotive 110 apart", train: "9", given: Conditions{Route: OtherRoute, LocomotiveCouplerMM: 930}},
		{name: "7.5 locomotive 111 apart", train: "9", given: Conditions{Route: OtherRoute, LocomotiveCouplerMM: 929},
			want: "consist.coupler_height@1"},
		{name: "7.5 one unknown", train: "4; 1 coupler_mm=; 4", want: "?consist.coupler_height@5"},

		{name: "12.11 in front", train: "2 notes=escort; 9", given: gate},
		{name: "12.11 second", train: "1; 1 notes=escort; 9", given: gate, want: "consist.escort_position@2"},
		{name: "12.11 route unknown", train: "1; 1 notes=escort; 9", given: Conditions{Traction: M62},
			want: "?consist.escort_position@2"},
	})
}

func TestBankerThresholds(t *testing.T) {
	const wagons = " tare_t=20 load_t=60"
	m62, wet := Conditions{Route: ToGate, Traction: M62}, Conditions{Route: ToGate, Traction: M62, BadWeather: true}
	over4000 := "49" + wagons + "; 1 tare_t=20.001 load_t=60"
	expect(t, Broad, []ruleCase{
		{name: "4000 t", train: "50" + wagons, given: m62},
		{name: "a kilogram more", train: over4000, given: m62, want: "consist.banker"},
		{name: "banked", train: over4000, given: Conditions{Route: ToGate, Traction: M62, Banked: true}},
		{name: "another locomotive", train: over4000, given: Conditions{Route: ToGate, Traction: Diesel}},
		{name: "locomotive unknown", train: over4000, given: Conditions{Route: ToGate}, want: "?consist.banker"},
		{name: "3500 t in rain", train: "50 tare_t=20 load_t=50", given: wet},
		{name: "more in rain", train: "50 tare_t=20 load_t=50.001", given: wet, want: "~consist.banker"},
	})
	expect(t, Standard, []ruleCase{
		{name: "6.10", train: "9", given: Conditions{Route: FromChop, Banked: true}, want: "consist.banker"},
		{name: "6.11", train: "9", given: Conditions{Route: OtherRoute, Banked: true}},
		{name: "route unknown", train: "9", given: Conditions{Banked: true}, want: "?consist.banker"},
	})
}

func TestPassengerTrainsOn1520(t *testing.T) {
	const coach = " type=coach length_m=24.5 notes=passengers tare_t=56 load_t=4"
	fast := Conditions{Route: OtherRoute, Fast: true}
	expect(t, Broad, []ruleCase{
		{name: "exactly 60 per 100", train: "10" + coach},
		{name: "under 60", train: "10" + coach + " load_t=4.1", want: "brake.insufficient"},
		{name: "55 with a freight wagon", train: "9" + coach + "; 1", want: "~brake.reduced_speed"},
		{name: "under 55 with one", train: "9" + coach + " load_t=8.1; 1", want: "brake.insufficient"},
		{name: "a long special vehicle", train: "9" + coach + "; 1 type=special length_m=20.2", want: "brake.insufficient"},
		{name: "couplers 70 apart", train: "9" + coach + "; 1" + coach + " coupler_mm=970"},
		{name: "couplers 71 apart", train: "9" + coach + "; 1" + coach + " coupler_mm=969", want: "consist.coupler_height@9–10"},
		{name: "fast, 50 apart", train: "9" + coach + "; 1" + coach + " coupler_mm=990", given: fast, want: "?brake.insufficient"},
		{name: "fast, 51 apart", train: "9" + coach + "; 1" + coach + " coupler_mm=989", given: fast,
			want: "consist.coupler_height@9–10 ?brake.insufficient"},
		{name: "locomotive 101 apart", train: "10" + coach, given: Conditions{Route: OtherRoute, LocomotiveCouplerMM: 939},
			want: "consist.coupler_height@1"},
		{name: "half coaches is a freight train", train: "3; 5" + coach + " load_t=9; 2"},
	})
}

func TestBrakesOn1520(t *testing.T) {
	const weak = "29 tare_t=40 load_t=24; " // 31 t per 100 t.
	expect(t, Broad, []ruleCase{
		{name: "exactly 21 t an axle", train: weak + "1 load_t=60", want: "brake.insufficient"},
		{name: "over 21 t", train: weak + "1 load_t=60.001", want: "~brake.reduced_speed"},
		{name: "explosives", train: weak + "1 danger=1", want: "~brake.reduced_speed ?consist.danger_with_people@30"},
		{name: "hopper dispenser", train: weak + "1 type=hopper_dvz", want: "~brake.reduced_speed"},
		{name: "special, piped", train: "1 type=special brake=pipe; " + weak + "1", want: "~brake.reduced_speed"},
		{name: "ordinary, piped", train: "1 brake=pipe; " + weak + "1", want: "brake.insufficient@1"},
		{name: "exactly 28", train: "10 load_t=76", want: "~brake.reduced_speed"},
		{name: "under 28", train: "10 load_t=76.001", want: "brake.insufficient"},
		{name: "hand brakes, exactly", train: "2 tare_t=10; 18 tare_t=10 hand_brake_axles=0; 0"},
		{name: "hand brakes, one short", train: "1; 1 hand_brake_axles=3; 18 hand_brake_axles=0", want: "brake.hand_brakes"},
		{name: "7.8 at 3 t", train: "9; 1 load_t=12 mode=medium", want: "brake.mode@10"},
		{name: "7.8 over 3 t", train: "9; 1 load_t=12.001 mode=medium"},
		{name: "7.9 at 6 t", train: "9; 1 blocks=composite load_t=24 mode=medium", want: "brake.mode@10"},
		{name: "7.9 loaded at 6 t", train: "9; 1 blocks=composite load_t=24 mode=loaded", want: "brake.mode@10"},
		{name: "7.9 loaded over 6 t", train: "9; 1 blocks=composite load_t=24.001 mode=loaded", want: "~brake.mode@10"},
		{name: "blocks unknown", train: "9; 1 blocks= mode=loaded", want: "?brake.mode@10 ?brake.insufficient@10"},
		{name: "a piped wagon has no setting", train: "1 brake=pipe mode=empty; 9"},
	})
}

func TestTheWholeBrakeForceTable(t *testing.T) {
	for wagon, want := range map[string]float64{
		"mode=loaded": 7, "mode=medium": 5, "mode=empty": 3.5, "mode=auto load_t=20": 5,
		"blocks=composite mode=loaded": 8.5, "blocks=composite": 7, "blocks=composite mode=empty": 3.5,
		"type=reefer": 9, "type=reefer mode=medium": 6, "type=reefer mode=empty": 3.5,
		"type=reefer blocks=composite mode=loaded": 7, "type=reefer blocks=composite mode=empty": 4.5,
		"type=reefer_120": 14, "type=reefer_120 mode=empty": 8.5, "type=one_sided": 6,
		"type=hopper_cnii": 3.5, "type=hopper_cnii load_t=20": 1.25, "type=hopper_dvz": 6, "type=cement_pre1973 load_t=0": 2.5,
		"type=tipper_vs50": 6, "type=tipper_vs50 mode=medium": 4.5, "type=tipper_vs50 mode=empty": 3,
		"type=tipper_vs59": 7, "type=tipper_vs59 mode=medium": 4.5, "type=tipper_vs59 mode=empty": 3.5,
		"type=luggage tare_t=53": 10, "type=luggage tare_t=52.9": 9, "type=luggage tare_t=48": 9,
		"type=luggage tare_t=42": 8, "type=luggage tare_t=41.9": 6.5,
		"type=coach_ke": 10, "type=coach_ke mode=rapid": 15, "type=coach_dako": 8, "type=coach_dako mode=rapid": 12,
		"type=coach length_m=20.2": 9, "type=coach length_m=20.19": 6.5, "brake=pipe": 0,
	} {
		if got, ok := train(t, "1 "+wagon).Wagons[0].Force(Broad); !ok || got != 4*tonnes(want) {
			t.Errorf("%s: got %v t an axle, want %v", wagon, got.Tonnes()/4, want)
		}
	}
	for _, wagon := range []string{"brake=", "blocks=", "type=", "type=coach length_m="} {
		if got, ok := train(t, "1 "+wagon).Wagons[0].Force(Broad); ok {
			t.Errorf("%s: got %v, want unknown", wagon, got)
		}
	}
}

// The inputs are those of a published ВУ-45 certificate: 3,849 t on 228 axles.
func TestBrakeCertificateFigures(t *testing.T) {
	list := train(t, "6 load_t=0; 10 type=tipper_vs50 load_t=20; 40 load_t=55; 1 load_t=57 tare_t=48")
	r := Check(list, Broad, Conditions{})
	got := fmt.Sprint(r.Gross.Tonnes(), *r.Axles, r.Brake.Actual.Tonnes(), r.Brake.Required.Tonnes(),
		*r.HandBrakes.Required, list.ForceGroups())
	if want := "3849 228 1412 1271 24 [{3500 24} {4500 40} {7000 164}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
