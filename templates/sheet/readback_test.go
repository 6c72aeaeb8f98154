package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gauge"
	"kordon/i18n"
	"kordon/templates/paper"
)

func planReader(t *testing.T) (i18n.Printer, timetable.Reader) {
	t.Helper()
	net, err := network.Builtin("border")
	if err != nil {
		t.Fatal(err)
	}
	p := i18n.Builtin().Printer(i18n.EN, net.Zone("zahony"))
	return p, timetable.Reader{Net: net, Words: p.Spellings}
}

// exports writes a table in every language and format.
func exports(t *testing.T, p i18n.Printer, table func(i18n.Printer) Table) map[string][]byte {
	t.Helper()
	files := map[string][]byte{}
	for _, lang := range i18n.Langs {
		var book, text bytes.Buffer
		if err := errors.Join(XLSX(&book, p.In(lang), table(p.In(lang))), CSV(&text, p.In(lang), table(p.In(lang)))); err != nil {
			t.Fatal(err)
		}
		files[string(lang)+".xlsx"], files[string(lang)+".csv"] = book.Bytes(), text.Bytes()
	}
	return files
}

func TestAnExportedPlanReadsBack(t *testing.T) {
	p, reader := planReader(t)
	var trains []border.Train
	var want []border.PlanInput
	// Through the night when the clocks go back, from each place in turn.
	for i, kind := range border.Kind("").Choices() {
		from := reader.Net.Places[i%len(reader.Net.Places)].ID
		at := time.Date(2027, 10, 30, 23, 30*i, 0, 0, time.UTC).In(reader.Net.Zone(from))
		in := border.PlanInput{Train: "0" + strings.Repeat("7", i), Kind: border.Kind(kind), Gauge: gauge.Broad, From: from, To: "chop", Departs: at}
		want = append(want, in)
		trains = append(trains, border.Train{Number: in.Train, Kind: in.Kind, Gauge: in.Gauge, Route: []string{from, in.To}, Departs: at, Date: at.Format(time.DateOnly)})
	}
	trains[1].Cancelled, want = &record.Stamp{}, slices.Delete(want, 1, 2)
	for name, file := range exports(t, p, func(p i18n.Printer) Table { return Plan(p, reader.Net, p.T("plan.title"), trains) }) {
		got, err := reader.Plan(file)
		if err != nil || !reflect.DeepEqual(got.Trains, want) || len(got.PassedOver) != 1 || got.PassedOver[0].Kind != "row" {
			t.Errorf("%s: %v\n got %+v\nwant %+v", name, err, got, want)
		}
	}
}

func TestAnExportedTimetableReadsBack(t *testing.T) {
	p, reader := planReader(t)
	want := []timetable.Schedule{
		{Train: "031", Kind: "passenger", Gauge: gauge.Standard, From: "chop", To: "zahony", Departs: "00:20", Arrives: "23:50", Days: []string{"1", "5"},
			ValidFrom: "2027-01-02", ValidUntil: "2027-12-11", Except: []string{"2027-03-15", "2027-03-19"}, Also: []string{"2027-03-16"}, Second: true},
		{Train: "2301", Kind: "freight", Gauge: gauge.Broad, From: "solovka", To: "eperjeske", Departs: "12:00", ValidFrom: "2027-01-02"},
	}
	regulars := []timetable.Regular{{Schedule: want[0]}, {Schedule: want[1]}}
	for name, file := range exports(t, p, func(p i18n.Printer) Table { return Timetable(p, reader.Net, p.T("timetable.title"), regulars) }) {
		if got, err := reader.Timetable(file, "2027-01-11"); err != nil || !reflect.DeepEqual(got.Lines, want) || len(got.PassedOver) > 0 {
			t.Errorf("%s: %v\n got %+v\nwant %+v", name, err, got, want)
		}
	}
}

// retyped is a paper's table as someone would copy it into a spreadsheet.
func retyped(t *testing.T, table paper.Table) []byte {
	t.Helper()
	rows := make([][]string, 2)
	for i, c := range table.Columns {
		if i > 0 && c.Group == table.Columns[i-1].Group {
			c.Group = "" // It is printed once, above them all.
		}
		rows[0], rows[1] = append(rows[0], c.Group), append(rows[1], c.Title)
	}
	for _, row := range table.Rows {
		rows = append(rows, row.Cells)
	}
	var file bytes.Buffer
	if err := csv.NewWriter(&file).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestThePrintedPlanReadsBack(t *testing.T) {
	p, reader := planReader(t)
	at := time.Date(2027, 1, 12, 0, 20, 0, 0, reader.Net.Zone("chop"))
	train := border.Train{Number: "31", Kind: "freight", Gauge: gauge.Broad, Route: []string{"chop", "zahony"}, Departs: at}
	cancelled := train
	cancelled.Cancelled = &record.Stamp{}
	want := []border.PlanInput{{Train: "31", Kind: "freight", Gauge: gauge.Broad, From: "chop", To: "zahony", Departs: at}}
	for _, lang := range i18n.Langs {
		got, err := reader.Plan(retyped(t, paper.PlanTable(p.In(lang), reader.Net, []border.Train{train, cancelled})))
		if err != nil || !reflect.DeepEqual(got.Trains, want) || len(got.PassedOver) != 1 || got.PassedOver[0].Why != "cancelled" {
			t.Errorf("%s: %v, %+v", lang, err, got)
		}
	}
}

func TestThePrintedAndTheExportedListReadBack(t *testing.T) {
	p, _ := planReader(t)
	want, err := gauge.Read([]byte(strings.Join(gauge.Columns(), ";") +
		"\n315553751001;reefer_120;4;23,805;0;13,92;1040;0;pipe;composite;empty;0;2.3+8;268/1005;mixed;Győr;Rk 1;guarded, out of gauge\n"))
	if err != nil {
		t.Fatal(err)
	}
	files := exports(t, p, func(p i18n.Printer) Table { return TrainList(p, "45210", want) })
	files["paper"] = retyped(t, paper.ListTable(p, want))
	for name, file := range files {
		if got, err := gauge.Read(file); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v\n got %+v\nwant %+v", name, err, got, want)
		}
	}
}
