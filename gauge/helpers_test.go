package gauge

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kordon/gauge/table"
	"kordon/i18n"
)

var english = i18n.Builtin().Printer(i18n.EN, time.UTC)

// ordinary is a loaded wagon about which everything is known.
var ordinary = map[string]string{
	"type": "open", "axles": "4", "tare_t": "24", "load_t": "40", "length_m": "13.92", "coupler_mm": "1040",
	"hand_brake_axles": "4", "brake": "air", "blocks": "iron", "braked_t": "52",
}

func numbered(stem int) Number {
	n := Number(strconv.Itoa(stem) + "0")
	return n[:len(n)-1] + Number(strconv.Itoa(n.checkDigit()))
}

// sketch writes a file from "9; 2 brake=pipe load_t=0; 19": groups of wagons, and how each differs
// from the ordinary one.
func sketch(groups string) string {
	rows := []string{strings.Join(Columns(), ";")}
	for group := range strings.SplitSeq(groups, ";") {
		words := strings.Fields(group)
		count, _ := strconv.Atoi(words[0])
		for range count {
			cells := maps.Clone(ordinary)
			cells["number"] = string(numbered(31555375000 + len(rows)))
			for _, word := range words[1:] {
				column, value, _ := strings.Cut(word, "=")
				cells[column] = value
			}
			var row []string
			for _, column := range Columns() {
				row = append(row, cells[column])
			}
			rows = append(rows, strings.Join(row, ";"))
		}
	}
	return strings.Join(rows, "\n")
}

func read(t testing.TB, file string) List {
	t.Helper()
	list, err := Read([]byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func train(t testing.TB, groups string) List { t.Helper(); return read(t, sketch(groups)) }

// summary writes the findings as "rule@wagons", marked "~" if a warning and "?" if unchecked.
// It words each one too, so that a missing text or fact fails the test.
func summary(r Report) string {
	var parts []string
	for _, f := range r.Findings {
		english.All(f.Phrase())
		english.All(f.Title().Phrase())
		mark := map[Level]string{Warning: "~", Unchecked: "?"}[f.Level]
		parts = append(parts, strings.TrimSuffix(mark+f.Rule+"@"+strings.ReplaceAll(Positions(f.Wagons), " ", ""), "@"))
	}
	return strings.Join(slices.Compact(parts), " ")
}

type ruleCase struct {
	name, train, want string
	given             Conditions
}

// expect checks trains under conditions that leave nothing unknown, unless a case gives its own.
func expect(t *testing.T, g Gauge, cases []ruleCase) {
	t.Helper()
	for _, tc := range cases {
		if tc.given == (Conditions{}) {
			tc.given = Conditions{Route: OtherRoute, Traction: Diesel}
		}
		if tc.given.LocomotiveCouplerMM == 0 {
			tc.given.LocomotiveCouplerMM = 1040
		}
		if tc.given.BrakePercent == 0 {
			tc.given.BrakePercent = 10
		}
		if got := summary(Check(train(t, tc.train), g, tc.given)); got != tc.want {
			t.Errorf("%s:\n got %q\nwant %q", tc.name, got, tc.want)
		}
	}
}

// wording is the error in English, after making sure that it reads in every language.
func wording(t testing.TB, err error) string {
	t.Helper()
	e, ok := errors.AsType[*table.Error](err)
	if !ok {
		return fmt.Sprint("not a table.Error: ", err)
	}
	return english.All(e.Phrase())[i18n.EN]
}
