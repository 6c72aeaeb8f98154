package paper

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"kordon/templates/paper/papertest"
)

func everyBlock(t testing.TB, text string, rows int) []byte {
	t.Helper()
	d := New(Options{Name: text, Footer: text, Watermark: text})
	d.Title("Fejrovatos napló\nЖурнал руху поїздів", text)
	d.Fields(3, Field{Label: "Állomás\nСтанція", Value: text}, Field{Label: text, Span: 2}, Field{Label: "Nap"})
	d.Banner(text, Alarm)
	d.Heading(text)
	d.Text(text)
	d.QR(d.Left, d.Y, 20, "e17")
	d.Space(24)
	table := Table{Columns: []Column{
		{Title: "Vonat\nПоїзд"}, {Title: "óra", Group: "Idő", Turned: true, Width: 0.3},
		{Title: "perc", Group: "Idő", Align: Right}, {Title: "Jegyzet", Width: 4},
	}}
	for i := range rows {
		table.Rows = append(table.Rows, Row{Cells: []string{fmt.Sprint("v", i), "10", "05", text}, Struck: i == 1})
	}
	d.Table(table)
	d.Signatures(Field{Label: "Aláírás\nПідпис", Value: text}, Field{Label: text})
	file, err := d.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestEveryPageHasTheHeaderAndItsNumber(t *testing.T) {
	pages := papertest.Pages(t, everyBlock(t, "Záhony", 120))
	if len(pages) < 3 {
		t.Fatalf("120 rows took %d pages", len(pages))
	}
	for i, page := range pages {
		if !strings.Contains(page, "Vonat Поїзд") || !strings.HasSuffix(page, fmt.Sprintf("%d / %d", i+1, len(pages))) {
			t.Errorf("page %d: %s", i+1, page)
		}
	}
}

func TestTextIsPrintedAsFarAsTheFontAllows(t *testing.T) {
	for typed, want := range map[string]string{
		"őűŐŰ ґєіїҐЄІЇ № – «’» €": "őűŐŰ ґєіїҐЄІЇ № – «’» €",
		"o\u030b и\u0306":   "ő й",
		"a😀\ufe0fb 漢":       "a□b □",
		"a\xff\xe2b":        "a□□b",
		"a\x00b\u202ec\td":  "a bc d",
		`) Tj ET (\ {nb} č`: `) Tj ET (\ {nb} č`,
	} {
		if got := printable(typed); got != want {
			t.Errorf("%q is printed as %q, want %q", typed, got, want)
		}
		if text := papertest.Text(t, everyBlock(t, typed, 2)); !strings.Contains(text, strings.Split(want, ") Tj")[0]) {
			t.Errorf("%q is not in %q", want, text)
		}
	}
}

func TestACellTallerThanAPageLosesNothing(t *testing.T) {
	d := New(Options{})
	long := strings.Repeat("szó ", 4000) + strings.Repeat("ж", 900)
	d.Table(Table{Columns: []Column{{Title: "A"}, {Title: "B"}}, Rows: []Row{{Cells: []string{"1", long}}}})
	d.Fields(2, Field{Label: "C", Value: long})
	file, err := d.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	text := papertest.Text(t, file)
	if words, letters := strings.Count(text, "szó"), strings.Count(text, "ж"); words != 8000 || letters != 1800 {
		t.Errorf("%d words and %d letters were printed", words, letters)
	}
	if d.Y > d.Bottom+gap+1 {
		t.Errorf("the text ends at %.0f mm, below the page", d.Y)
	}
}

func TestTheSameContentGivesTheSameBytes(t *testing.T) {
	first := everyBlock(t, "Őrűző ї", 3)
	everyBlock(t, "другий ǻ", 3)
	if !bytes.Equal(first, everyBlock(t, "Őrűző ї", 3)) {
		t.Error("two prints differ")
	}
}

func FuzzAnyTextPrints(f *testing.F) {
	f.Add("\xf0\x9f\uffff\u0301\n\n-")
	f.Fuzz(func(t *testing.T, text string) { everyBlock(t, text, 2) })
}
