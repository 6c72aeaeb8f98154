package sheet

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"kordon/i18n"
)

func kitTable() (i18n.Printer, Table) {
	at := time.Date(2027, 1, 11, 9, 5, 0, 0, time.UTC)
	price := Money{decimal.RequireFromString("1234.5"), "CHF"}
	t := Table{Name: "a/b: 'c'", Titles: []string{"Napló\nЖурнал"}, Columns: make([]Column, 6)}
	t.Columns[0].Title = "Vonat"
	t.Rows = Rows([]Row{
		{Cells: []any{"=1+1", at, Clock(at), Date("2027-01-11"), price, -3}},
		{Cells: []any{"0012 \x00\xff😀", time.Time{}}, Struck: true},
	})
	t.Totals = []Row{{Cells: []any{4: Formula{"SUM(" + t.Ref(4, 0) + ":" + t.Ref(4, 1) + ")", price}}}}
	return i18n.Builtin().Printer(i18n.UK, time.FixedZone("EET", 7200)), t
}

func TestCellsKeepTheirTypes(t *testing.T) {
	p, table := kitTable()
	var out bytes.Buffer
	if err := XLSX(&out, p, table, table); err != nil {
		t.Fatal(err)
	}
	file, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	names := file.GetSheetList()
	if !slices.Equal(names, []string{"a b   c", "a b   c 2"}) {
		t.Fatalf("sheets %q", names)
	}
	rows, _ := file.GetRows(names[1])
	want := []string{"=1+1", "11.01.2027 11:05", "11:05", "11.01.2027", "1,234.50 CHF", "-3"}
	if !slices.Equal(rows[2], want) {
		t.Errorf("row %q, want %q", rows[2], want)
	}
	typed, _ := file.GetCellFormula(names[1], "A3")
	total, _ := file.GetCellFormula(names[1], "E5")
	if typed != "" || total != "SUM(E3:E4)" || rows[4][4] != "1,234.50 CHF" {
		t.Errorf("formulas %q and %q, cached %q", typed, total, rows[4][4])
	}
	id, _ := file.GetCellStyle(names[1], "A4")
	if style, _ := file.GetStyle(id); !style.Font.Strike {
		t.Error("the struck row is not struck through")
	}
	if panes, _ := file.GetPanes(names[1]); !panes.Freeze || panes.YSplit != 2 {
		t.Errorf("panes %+v", panes)
	}
}

func TestTypedTextIsNoFormulaInCSV(t *testing.T) {
	p, table := kitTable()
	var out strings.Builder
	if err := CSV(&out, p, table); err != nil {
		t.Fatal(err)
	}
	want := "'=1+1,2027-01-11T11:05:00+02:00,2027-01-11T11:05:00+02:00,2027-01-11,1234.50,-3"
	if got := strings.Split(out.String(), "\r\n")[1]; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
