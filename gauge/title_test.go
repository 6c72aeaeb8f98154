package gauge

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"kordon/gauge/table"
)

// doubts is what a file adds to the report on two plain wagons. It must outlast editing the list.
func doubts(t *testing.T, file string) (string, Report) {
	t.Helper()
	list := read(t, file)
	if again := read(t, list.CSV()); !reflect.DeepEqual(again.Stated, list.Stated) {
		t.Errorf("%q reads back as %v", file, again.Stated)
	}
	report, plain := Check(list, Broad, Conditions{}), Check(read(t, twoWagons("RID;notes", "", "")), Broad, Conditions{})
	added := slices.DeleteFunc(strings.Fields(summary(report)), func(f string) bool { return slices.Contains(strings.Fields(summary(plain)), f) })
	for _, p := range report.PassedOver {
		added = append(added, p.Kind+" "+p.Name)
	}
	return strings.Join(added, ", "), report
}

func TestATitleIsShownAndIsARemarkIfItBearsOnTheTrain(t *testing.T) {
	for want, titles := range map[string][]string{
		"": {
			"MÁV Zrt., Záhony állomás", "Натурний лист поїзда № 2301 від 11.01.2027", "45231 sz. vonat, 2 kocsi", "Kocsik száma: 2",
			"Wagon list 2027-01-11", "Перелік вагонів поїзда 2401", "АТ «Укрзалізниця», станція Чоп", "Személyvonat",
		},
		"?wagon.remark": {
			"FIGYELEM: az utolsó kocsi féke kiiktatva!", "Az 1. kocsi robbanóanyagot szállít (RID 1)", "Rendkívüli küldemény a vonatban",
			"Kocsik száma: 8", "A 2. kocsi sérült", "Вагон № 62001003 відчепити", "Гальма вимкнено", "Вагони вказано з хвоста", "Elmarad",
			"Поїзд під охороною", "Contains RID goods",
		},
	} {
		for _, title := range titles {
			got, report := doubts(t, title+"\n"+twoWagons("RID;notes", "", ""))
			shown := english.Value(report.Skipped()[0])
			if got != want || !slices.Equal(report.Titles, []string{title}) || shown != "Above the header: "+title {
				t.Errorf("%q: got %q and %q, want %q", title, got, shown, want)
			}
		}
	}
}

func TestATotalSaysNoMoreThanItsWagons(t *testing.T) {
	const differs = "?consist.totals, row 4"
	for total, want := range map[string]string{
		"Összesen;8;48;80": "", "Összesen: 2 kocsi;8 db;48,0 t;80": "", "Разом по поїзду 2 вагони;;;128": "", "Total;x;-;80": "", ";8;48;80": "",
		"Усього вагонів: 2, брутто 128 т": "",
		"Összesen;12;72;120": differs, "Összesen 3 kocsi": differs, "Разом;2": differs, "Total;8;80;48": differs,
		"Összesen;8;48;80;1":                   "row 4",
		"Összesen;8;48;80;;lásd a mellékletet": "row 4",
		"Összesen;8;48;80;;fék kiiktatva":      "?wagon.remark, row 4",
		"Összesen 2 kocsi robbanóanyaggal":     "?wagon.remark, row 4",
	} {
		if got, _ := doubts(t, twoWagons("RID;notes", "", "")+total); got != want {
			t.Errorf("%q: got %q, want %q", total, got, want)
		}
	}
}

func TestAHeadingIsReadWholeOrNotAtAll(t *testing.T) {
	for heading, known := range map[string]bool{
		"Féktömeg (t)": true, "Féktömeg [tonnában]": true, "Féktömeg (гальмова маса)": true,
		"Féktömeg (%)": false, "Féktömeg, %": false, "Féktömeg (t/tengely)": false, "Féktömeg (üresen) (t)": false,
		"Féktömeg (előírt) / Гальмова маса": false, "Féktömeg (ezer t)": false,
	} {
		list := read(t, twoWagons(heading, "50", "50"))
		if (list.Wagons[0].Braked != nil) != known || (len(list.PassedOver) == 0) != known {
			t.Errorf("%q: got %+v", heading, list)
		}
	}
	const rear = "Kocsiszám (a vonat végétől)"
	file := []byte(strings.Replace(twoWagons("notes", "", ""), "number", rear, 1))
	if _, err := Read(file); !strings.Contains(wording(t, err), "Wagon number") {
		t.Errorf("got %q", wording(t, err))
	}
	if list, _, err := ReadAs(file, table.Choices{Columns: map[string]string{rear: "number"}}); err != nil || len(list.Wagons) != 2 {
		t.Errorf("assigned: %v", err)
	}
}

func TestDotsAreNoData(t *testing.T) {
	for _, dots := range []string{"...", "…", ".", "___"} {
		w := read(t, twoWagons("RID;notes", dots+";"+dots, "-;-")).Wagons
		if got := fmt.Sprint(w[0].DangerUnknown, w[0].NotesUnknown, w[1].DangerUnknown, w[1].NotesUnknown); got != "true true false false" {
			t.Errorf("%q: got %s", dots, got)
		}
	}
}
