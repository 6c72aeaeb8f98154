package gauge

import (
	"strings"
	"testing"
)

func TestMarshallingOn1435(t *testing.T) {
	const coach, stock = " type=coach notes=passengers", " type=coach load_t=0"
	expect(t, Standard, []ruleCase{
		{name: "nothing wrong, nothing unknown", train: "20"},
		{name: "8.1 exactly 8 t", train: "1 tare_t=8; 9"},
		{name: "8.1 two at the end", train: "8; 2 tare_t=7.999"},
		{name: "8.1 last but one", train: "8; 1 tare_t=7.999; 1", want: "consist.light_wagon@9"},
		{name: "8.2 80 apart", train: "9; 1 coupler_mm=960"},
		{name: "8.2 third wagon piped", train: "2; 1 brake=pipe; 7"},
		{name: "8.3 the middle wagon is in neither half", train: "4; 1 brake=pipe; 4"},
		{name: "8.3 the next is in the rear", train: "5; 1 brake=pipe; 3", want: "brake.distribution@6"},
		{name: "8.3 coaches by themselves", train: "2; 1 brake=pipe; 9; 2" + coach + "; 1 brake=pipe" + coach + "; 1" + coach + "; 2",
			want: "~brake.distribution@15"},
		{name: "8.4 twelve loaded", train: "2; 3 brake=pipe; 15"},
		{name: "8.4 eighteen empty", train: "2; 3 brake=pipe load_t=0 axles=6; 15", want: "brake.piped_group@3–5"},
		{name: "8.4 the setting outranks the load", train: "2; 4 brake=pipe mode=empty; 14"},
		{name: "8.4 one set to loaded", train: "2; 3 brake=pipe load_t=0; 1 brake=pipe load_t=0 mode=loaded; 14",
			want: "brake.piped_group@3–6"},
		{name: "8.4 eight behind the locomotive", train: "2 brake=pipe; 18", want: "brake.head@1–2"},
		{name: "8.4 twelve there", train: "3 brake=pipe; 17", want: "brake.head@1–2 brake.piped_group@1–3"},
		{name: "8.5 first of the rear half", train: "5; 1" + coach + "; 4"},
		{name: "8.5 last of the front half", train: "4; 1" + coach + "; 5", want: "consist.coach_position@5"},
		{name: "8.5 by axles, not wagons", train: "3 axles=8; 1" + coach + "; 5"},
		{name: "8.5 escorts", train: "1 type=coach notes=escort; 9"},
		{name: "8.6 two unbraked together", train: "2; 2 brake=pipe; 7; 1" + coach, want: "brake.distribution@3–4"},
		{name: "8.7 ten coaches", train: "10; 10" + coach},
		{name: "8.7 a passenger train", train: "11" + coach + "; 2"},
		{name: "8.8 re-bogied coaches alone", train: "5 type=coach notes=passengers,regauged coupling=screw"},
		{name: "8.9 thirty-two", train: "32" + stock},
		{name: "8.9 thirty-three", train: "33" + stock, want: "consist.too_long@33"},
		{name: "8.9 with passengers", train: "33" + coach},
		{name: "braked to the user's figure", train: "10 braked_t=32", given: Conditions{Route: OtherRoute, BrakePercent: 50}},
		{name: "just under it", train: "10 braked_t=31.999", given: Conditions{Route: OtherRoute, BrakePercent: 50},
			want: "brake.insufficient"},
		{name: "braked mass unknown", train: "9; 1 braked_t=", want: "?brake.insufficient@10"},
	})
}

func TestBarrierWagons(t *testing.T) {
	electric := Conditions{Route: OtherRoute, Traction: Electric}
	expect(t, Standard, []ruleCase{
		{name: "13.1 a six", train: "1 notes=escort; 6; 1 danger=1; 2"},
		{name: "13.1 a five", train: "1 notes=escort; 5; 1 danger=1; 2", want: "danger.barrier@1,7"},
		{name: "13.1 b three", train: "1 danger=1.5; 3; 1 notes=heated"},
		{name: "13.1 b two", train: "1 danger=1.5; 2; 1 notes=heated", want: "danger.barrier@1,4"},
		{name: "13.1 a banker behind", train: "3; 1 danger=1", given: Conditions{Route: OtherRoute, Banked: true}},
		{name: "13.2 a two", train: "1 danger=3; 2; 1 notes=passengers"},
		{name: "13.2 a one", train: "1 danger=3; 1; 1 notes=passengers", want: "danger.barrier@1,3"},
		{name: "13.2 b open", train: "1 danger=4.1; 10; 1 notes=heated"},
		{name: "13.2 b open, nine", train: "1 danger=4.1; 9; 1 notes=heated", want: "danger.barrier@1,11"},
		{name: "13.2 b sheeted", train: "1 danger=4.1 notes=sheeted; 6; 1 notes=heated"},
		{name: "13.2 b ajar, five", train: "1 type=covered danger=4.1 notes=ajar; 5; 1 notes=heated", want: "danger.barrier@1,7"},
		{name: "13.2 b container", train: "1 type=flat danger=5.1 notes=container; 2; 1 notes=heated"},
		{name: "13.2 c one", train: "1; 1 danger=2.1; 2", given: electric},
		{name: "13.2 c none", train: "1 danger=2.1; 2", given: electric, want: "danger.barrier@1"},
		{name: "13.2 c diesel", train: "1 danger=2.1; 2"},
		{name: "13.2 c traction unknown", train: "1 danger=2.1; 2", given: Conditions{Route: OtherRoute}, want: "?danger.barrier@1"},
		{name: "13.3", train: "1 type=tank notes=leaking; 2", want: "danger.leaking@1"},
		{name: "13.6 animals", train: "1 danger=7A; 1 notes=livestock; 1", want: "danger.barrier@1–2"},
		{name: "13.6 riding on it", train: "1 danger=7 notes=escort; 2", want: "danger.occupied@1"},
		{name: "which gas is not said", train: "1 danger=2; 2", want: "?danger.barrier@1"},
	})
}

func TestF2Check4OrangePlate(t *testing.T) {
	list := read(t, "number;axles;tare;load;plate\n61001004;4;24;0;\"33\n1088\"")
	if hazard, un, ok := list.Wagons[0].plate(); !ok || hazard != "33" || un != "1088" {
		t.Errorf("got %q over %q, valid %v", hazard, un, ok)
	}
	expect(t, Standard, []ruleCase{
		{name: "with an X", train: "2; 1 danger=4.3 plate=X423/1428"},
		{name: "upside down", train: "2; 1 danger=3 plate=1088/33", want: "~danger.plate@3"},
	})
}

func TestF2Check19ExplosivesNeedThreeAheadAndTwoBehind(t *testing.T) {
	var got []string
	for _, f := range Check(train(t, "2; 1 danger=1; 1"), Standard, Conditions{Traction: Electric}).Findings {
		if f.Level == Error {
			got = append(got, f.Clause+" "+english.Value(f))
		}
	}
	if len(got) != 2 || !strings.HasPrefix(got[0], "F.2 13.1 c") || !strings.Contains(got[0], "2, of 3 needed") ||
		!strings.Contains(got[1], "1, of 2 needed") {
		t.Errorf("got %q", got)
	}
}

func TestF2Check20ExplosivesAheadOfAndApartFromFlammables(t *testing.T) {
	expect(t, Standard, []ruleCase{
		{name: "one with four axles", train: "1 danger=1; 1; 1 danger=3; 2"},
		{name: "one with two", train: "1 danger=1; 1 axles=2 hand_brake_axles=0; 1 danger=3; 2", want: "danger.barrier@1,3"},
		{name: "two with two", train: "1 danger=1; 2 axles=2 hand_brake_axles=0; 1 danger=3; 2"},
		{name: "reversed", train: "1 danger=3; 1; 1 danger=1; 2", want: "danger.order@1,3"},
	})
}

func TestF2Check21WhatServesAsABarrier(t *testing.T) {
	expect(t, Standard, []ruleCase{
		{name: "label 8", train: "1 danger=1; 1 danger=8; 1 danger=3; 2", want: "danger.barrier@1,3"},
		{name: "an adapter wagon", train: "1 danger=1; 1 type=adapter; 1 danger=3; 2"},
	})
}

func TestF2Check22AGroupPerDestinationWithAdapters(t *testing.T) {
	const a, b = " notes=regauged coupling=centre destination=Győr", " notes=regauged coupling=centre destination=Pécs"
	f := Check(train(t, "2"+a+"; 1"+b), Standard, Conditions{}).Findings[0]
	if got := english.Value(f); !strings.HasSuffix(got, "Groups that lack them: 2. Adapter wagons to add: 4.") {
		t.Errorf("got %q", got)
	}
	expect(t, Standard, []ruleCase{
		{name: "with four adapters", train: "1 type=adapter; 2" + a + "; 2 type=adapter; 1" + b + "; 1 type=adapter"},
		{name: "one cannot serve two groups", train: "1 type=adapter; 2" + a + "; 1 type=adapter; 1" + b + "; 1 type=adapter",
			want: "regauged.adapters@5"},
		{name: "buffers of its own", train: "1" + a + " coupling=mixed; 1" + a + "; 1" + a + " coupling=mixed"},
		{name: "couplings unknown", train: "1 notes=regauged; 2", want: "?regauged.adapters@1"},
	})
}

func TestF2Check23OverweightWagon(t *testing.T) {
	r := Check(train(t, "9; 1 notes=overweight load_t=72 permit=Rk1"), Standard, Conditions{BridgeKmh: 30})
	got := english.Value(r.Findings[1])
	for _, want := range []string{"24 t an axle", "No humping", "20 km/h when shunting, diverging", "bridge 15 km/h"} {
		if !r.Fit || !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestF2Check24ExceptionalWagonNoFurtherBackThanFifth(t *testing.T) {
	const limited = " permit=Rk1 notes=speed_limit"
	expect(t, Standard, []ruleCase{
		{name: "fifth", train: "4; 1" + limited + "; 5", want: "~exceptional.notice@5"},
		{name: "sixth", train: "5; 1" + limited + "; 4", want: "exceptional.position@6 ~exceptional.notice@6"},
		{name: "sixth, military", train: "5; 1" + limited + ",military; 4", want: "~exceptional.notice@6"},
		{name: "five of a kind", train: "5" + limited + "; 5", want: "exceptional.too_many@1–5 ~exceptional.notice@1–5"},
		{name: "at the rear", train: "7; 1" + limited + ",rear_only; 2", want: "~exceptional.notice@8"},
		{name: "not at the rear", train: "6; 1" + limited + ",rear_only; 3", want: "exceptional.position@7 ~exceptional.notice@7"},
		{name: "no permit given", train: "1 notes=out_of_gauge; 2", want: "~exceptional.notice@1 ?exceptional.permit@1"},
		{name: "in a passenger train", train: "1" + limited + "; 3 type=coach notes=passengers",
			want: "exceptional.with_passengers@1 ~exceptional.notice@1"},
		{name: "in a mixed train", train: "1" + limited + "; 2; 1 type=coach",
			want: "~exceptional.notice@1 ~exceptional.with_passengers@1"},
	})
}
