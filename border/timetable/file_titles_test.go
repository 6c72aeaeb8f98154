package timetable_test

import (
	"slices"
	"strings"
	"testing"
)

func TestATimetablesTitleIsAppliedOrNamed(t *testing.T) {
	const plain, named, march = "2027-01-11", "2027-01-11 (row 1)", "2027-03-01 2027-03-31"
	for title, want := range map[string]string{
		"Menetrend 2027, Záhony–Csap": plain, "Készült: 2027.01.05.": plain, "Szombathely": plain,
		"Графік діє з 01.03.2027 по 31.03.2027": march, "Érvényes: 2027.03.01-től 2027.03.31-ig": march, "Valid 1 March 2027 – 31 March 2027": march,
		"Érvényes 2027. március 1-jétől": named, "Vágányzár 2027.03.01–31.": named, "Поїзди, що курсують лише по суботах": named,
		"Elmarad: nincs":   named,
		"Скасовані поїзди": "(row 1) (row 3)",
	} {
		read, err := fileReader(t, "").Timetable(fromZahony(title+" | Indulás | 14:30"), "2027-01-11")
		var days string
		for _, s := range read.Lines {
			days += strings.TrimSpace(s.ValidFrom + " " + s.ValidUntil)
		}
		if got := told(days, read.Reading, err); got != want || !slices.Equal(read.Titles, []string{title}) {
			t.Errorf("%s: got %q under %q, want %q", title, got, read.Titles, want)
		}
	}
}

func TestTrainsUnderACancellingCaptionAreNotPlanned(t *testing.T) {
	train := func(number string) string { return number + ";teher;1435;Záhony;Csap;2027-03-10 14:30\n" }
	const header = "Vonatszám;Fajta;Nyomtáv;Honnan;Hová;Indulás\n"
	for file, want := range map[string]string{
		"Elmaradó vonatok 2027.03.10.\n" + header + train("1"):                                     "(row 1) (row 3)",
		"Az elmaradó vonatok áthúzva\n" + header + train("1"):                                      "1 (row 1)",
		header + train("1") + "Elmaradó vonatok:\n" + train("2") + "Külön vonatok:\n" + train("3"): "13 (row 3) (row 5) (row 4)",
	} {
		plan, err := fileReader(t, "").Plan([]byte(file))
		var numbers string
		for _, in := range plan.Trains {
			numbers += in.Train
		}
		if got := told(numbers, plan.Reading, err); got != want {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}
