package f2

import "testing"

func number(t *testing.T, text string) Number {
	t.Helper()
	n, found := ParseNumber(text)
	want(t, found)
	return n
}

func TestF2Check01ASuffixAgainstTheParity(t *testing.T) {
	n := number(t, "52714")
	if against, with := n.Running(Odd).String(), n.Running(Even).String(); against != "52714-1" || with != "52714" {
		t.Errorf("got %s and %s", against, with)
	}
}

func TestF2Check02TheNeighboursNumberInBrackets(t *testing.T) {
	n := number(t, "9")
	if in, out := n.WithForeign("239", true), n.WithForeign("239", false); in != "[239] 9" || out != "9 [239]" {
		t.Errorf("got %s and %s", in, out)
	}
}

func TestF2Check08InternationalFreightBothWays(t *testing.T) {
	want(t, NumberUse{Train: "45231", Direction: Odd, Freight: true}.Check(),
		"note number.class.international_freight", "note number.odd")
	found := NumberUse{Train: "45231", Direction: Even, Freight: true}.Check().Without(Note)
	want(t, found, "error number.direction")
	if right := found[0].Facts["right"]; right != "45231-2" {
		t.Errorf("told to write %v", right)
	}
	want(t, NumberUse{Train: "45231-2", Direction: Even}.Warnings())
}

func TestF2Check09InvalidNumbers(t *testing.T) {
	for text, rule := range map[string]string{
		"45230-2": "wrong_suffix", "45231-1": "wrong_suffix", "45231-": "wrong_suffix", "45231-2-2": "wrong_suffix",
		"123456": "malformed", "": "malformed", "0": "malformed", "+12": "malformed", "-1": "malformed", "IC34": "malformed",
	} {
		want(t, NumberUse{Train: text}.Check(), "error number."+rule)
		want(t, NumberUse{Train: text, Foreign: true}.Check(), "warning number."+rule)
	}
}

func TestF2Check10WhatANumberSays(t *testing.T) {
	found := NumberUse{Train: "6204", Direction: Even}.Check()
	want(t, found, "note number.class.main_line_daily", "note number.zone", "note number.even", "note number.band")
	if zone, band := found[1].Facts, found[3].Facts; zone["zone"] != 6 || band["from"] != 11 || band["until"] != 15 {
		t.Errorf("got %v and %v", zone, band)
	}
}

func TestANumberIsReadAsPeopleTypeIt(t *testing.T) {
	for _, text := range []string{"45231-2", " 45231 - 2\t", "45 231–2"} {
		if got := number(t, text).String(); got != "45231-2" {
			t.Errorf("%q reads as %s", text, got)
		}
	}
}

func TestTableOneLeavesOnlyItsTwoGaps(t *testing.T) {
	classes := map[string]bool{}
	for base := 1; base <= 99999; base++ {
		if rest := base % 50; rest > 1 && rest < 49 {
			continue // Every range starts and ends at a multiple of 50.
		}
		class, ok := Number{Base: base}.Class()
		if gap := base >= 10300 && base <= 10499 || base >= 11300 && base <= 11499; ok == gap {
			t.Fatalf("%d: assigned is %v", base, ok)
		}
		if ok && !classes[class.Name] {
			classes[class.Name] = true
			english(t, Term("number.class."+class.Name))
		}
	}
}

func TestAForeignNumberIsOnlyWarnedAbout(t *testing.T) {
	want(t, NumberUse{Train: "3401", Direction: Even, Freight: true}.Warnings(),
		"warning number.direction", "warning number.not_freight")
	want(t, NumberUse{Train: "45210", Passenger: true}.Warnings(), "warning number.not_passenger")
	want(t, NumberUse{Train: "10300"}.Check().Without(Note), "unchecked not_checked direction", "warning number.unassigned")
	want(t, NumberUse{Train: "2000", Direction: Even}.Check(),
		"note number.class.suburban_daily", "note number.district", "note number.even", "note number.band")
}
