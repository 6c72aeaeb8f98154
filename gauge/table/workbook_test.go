package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/i18n"
)

// handmade is a workbook as no library would write it. Under its header come the given rows, and after
// them the rest of the sheet. Style 1 has the format, and style 2 is struck through.
func handmade(t testing.TB, format, rows, rest string) []byte {
	t.Helper()
	const relation = `<Relationship Id="%[1]s" Type="http://x/%[1]s" Target="%s"/>`
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"_rels/.rels": "<Relationships>" + fmt.Sprintf(relation, "officeDocument", "xl/workbook.xml") + "</Relationships>",
		"xl/_rels/workbook.xml.rels": "<Relationships>" + fmt.Sprintf(relation, "worksheet", "/xl/S.xml") +
			fmt.Sprintf(relation, "styles", "styles.xml") + "</Relationships>",
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="worksheet"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(format) + `"/></numFmts>` +
			`<fonts><font><strike val="0"/></font><font><strike/></font></fonts><cellXfs><xf/><xf numFmtId="164"/><xf fontId="1"/></cellXfs>` +
			`<dxfs><dxf><font><b/></font></dxf><dxf><font><strike/></font></dxf></dxfs></styleSheet>`,
		"xl/S.xml": "<worksheet><sheetData><row>" + inline("number") + inline("tare") + inline("notes") + "</row>" + rows + "</sheetData>" + rest + "</worksheet>",
	} {
		part, err := archive.Create(name)
		if err == nil {
			_, err = part.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func inline(text string) string { return `<c t="inlineStr"><is><t>` + text + "</t></is></c>" }

// wagon is a row whose third cell is given.
func wagon(number int, cell string) string {
	return fmt.Sprintf("<row><c><v>%d</v></c><c><v>24</v></c>%s</row>", number, cell)
}

// outcome is each row's number and notes, and what was passed over; or else the error's key and row.
func outcome(t testing.TB, file []byte, l Layout, choices Choices) string {
	t.Helper()
	table, err := Read(file, l, choices)
	if e, ok := errors.AsType[*Error](err); ok {
		return strings.TrimSuffix(fmt.Sprint(keyOf(t, err), "@", e.Row), "@0")
	}
	var parts []string
	for _, row := range table.Rows {
		parts = append(parts, row.Cell("number").Text+"="+row.Cell("notes").Text)
	}
	for _, p := range table.PassedOver {
		i18n.Builtin().Printer(i18n.EN, time.UTC).All(p.Phrase())
		parts = append(parts, fmt.Sprintf("(%s %s %s)", p.Kind, p.Name, p.Why))
	}
	return strings.Join(parts, " ")
}

func TestANumberIsReadAsItsFormatShowsIt(t *testing.T) {
	for _, tc := range [][3]string{
		{"General", "2.1000000000000001", "2.1"}, {"General", "315553751001", "315553751001"}, {"@", "-0.45", "-0.45"},
		{"0.00", "184.575", "184.58"}, {"0.00", "1.005", "1.01"}, {"0", "23.5", "24"}, {"0.0#", "3", "3.0"}, {"#.##", "0.5", "0.5"},
		{"0.00", "-0.001", "0.00"}, {"#,##0.00;[Red]-#,##0.00", "-1234.5", "-1234.50"}, {"0_);(0)", "-7", "-7"},
		{"00000000", "1234567", "01234567"}, {`00\ 00\ 0000\ 000\-0`, "315553751001", "31 55 5375 100-1"}, {`00\:00`, "945", "09:45"},
		{`#,##0" kg"`, "23800", "23800 kg"}, {`0.0," t"`, "23800", "23.8 t"}, {"0%", "0.5", "50%"},
		{`[$CHF-807]\ #,##0.00`, "12", "CHF 12.00"}, {`#,##0\ [$Ft-40E]`, "12", "12 Ft"},
		{`_-* #,##0.00\ "Ft"_-;\-* #,##0.00\ "Ft"_-;_-* "-"??\ "Ft"_-;_-@_-`, "5", "5.00 Ft"},
		{"0.00E+00", "61001004", "61001004"}, {"# ?/?", "0.2", "0.2"}, {`[=1]"igen";[=0]"nem"`, "1", "igen"}, {"0;-0;;@", "0", ""},
		{"h:mm", "0.34027777777777", "08:10"}, {"h:mm AM/PM", "46398.75", "18:00"}, {"hh:mm:ss", "0.5001", "12:00:09"},
		{"[h]:mm", "1.0486111", "25:10"}, {"[m]", "0.1368056", "197 min"}, {"mm:ss", "0.01", "14 min 24 s"},
		{`hh:mm "UTC"`, "0.5", "12:00 UTC"}, {`yyyy\.mm\.dd\.;@`, "46398.9", "2027-01-11"}, {"[$-F800]dddd, mmmm d, yyyy", "46398", "2027-01-11"},
		{"d.m.yy h:mm", "46398.5", "2027-01-11 12:00"}, {"mmm-yy", "46398", "2027-01"}, {"dddd", "46398", "Monday"},
	} {
		if got := outcome(t, handmade(t, tc[0], wagon(1, `<c s="1"><v>`+tc[1]+"</v></c>"), ""), layout, Choices{}); got != "1="+tc[2] {
			t.Errorf("%s as %s: got %s, want %s", tc[1], tc[0], got, tc[2])
		}
	}
}

func TestACellIsReadAsItIsStored(t *testing.T) {
	const struck = "<r><rPr><strike/></rPr><t>old</t></r>"
	for cell, want := range map[string]string{
		`<c t="b"><v>1</v></c>`:                                     "1=TRUE",
		`<c t="d"><v>08:09:59.99999999999680</v></c>`:               "1=08:10",
		`<c t="d"><v>2027-01-11T09:43:00Z</v></c>`:                  "1=2027-01-11 09:43",
		`<c t="str"><f>""</f><v></v></c>`:                           "1=",
		`<c><f>1+2</f><v>3</v></c>`:                                 "1=3",
		inline("a_x000D_\nb"):                                       "1=a\nb",
		`<c t="inlineStr"><is><t>a</t><rPh><t>b</t></rPh></is></c>`: "1=a",
		`<c s="2"/>`:                            "1=",
		`<c><f>1+2</f></c>`:                     "table.no_result@2",
		`<c><f>1+2</f><v/></c>`:                 "table.no_result@2",
		`<c t="str"><f t="shared" si="0"/></c>`: "table.no_result@2",
		`<c><f>1+2</f><v>0</v></c>`:             "table.no_result@2",
		`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`: "table.error_value@2",
		`<c s="1"><v>3</v></c>`:                 "table.unshown@2",
		`<c s="1" t="str"><v>3</v></c>`:         "table.unshown@2",
		`<c s="2"><v>3</v></c>`:                 "table.struck_cell@2",
		`<c t="inlineStr"><is>` + struck + `<r><t>new</t></r></is></c>`: "table.struck_cell@2",
		`<c t="s"><v>7</v></c>`:  "table.damaged",
		`<c r="A2"><v>7</v></c>`: "table.damaged",
	} {
		if got := outcome(t, handmade(t, ";;;", wagon(1, cell), ""), layout, Choices{}); got != want {
			t.Errorf("%s: got %q, want %q", cell, got, want)
		}
	}
}

func TestWhatASheetHidesOrJoins(t *testing.T) {
	first, second := wagon(1001, inline("a")), wagon(1002, "")
	merged := func(ref string) string { return `<mergeCells><mergeCell ref="` + ref + `"/></mergeCells>` }
	rule := func(id string) string {
		return `<conditionalFormatting><cfRule dxfId="` + id + `"/></conditionalFormatting>`
	}
	for _, tc := range []struct{ rows, rest, lenient, strict string }{
		{first + strings.Replace(second, "<row", `<row hidden="true"`, 1), "", "1001=a (row 3 hidden)", "table.row_hidden@3"},
		{first + strings.Replace(second, "<row", `<row ht="0"`, 1), "", "1001=a (row 3 hidden)", "table.row_hidden@3"},
		{first + strings.Replace(second, "<c>", `<c s="2">`, 1), "", "1001=a (row 3 struck)", "table.row_struck@3"},
		{first + `<row hidden="1"/>` + second, "", "1001=a 1002=", ""},
		{first, `<cols><col min="3" max="16384" hidden="1"/></cols>`, "1001= (column notes hidden)", ""},
		{first + second, merged("C2:C1048576"), "1001=a 1002=a", ""},
		{first + wagon(1002, inline("covered")), merged("C2:C3"), "1001=a 1002=a", ""},
		{first + "<row/>" + second, merged("A2:A3") + merged("B2:B3"), "1001=a 1002=", ""},
		{first + second, merged("A2:A3"), "1001=a 1001=", "table.merged_subject@3"},
		{second, merged("B2:C2"), "table.merged_across@2", ""},
		{first, rule("0"), "1001=a", ""},
		{first, rule("1"), "1001=a (sheet S may_strike)", "table.may_strike"},
		{first + second, strings.Repeat(merged("A1:XFD3"), 1000), "table.too_many_cells", ""},
	} {
		for strict, want := range map[bool]string{false: tc.lenient, true: tc.strict} {
			if want == "" {
				want = tc.lenient
			}
			if got := outcome(t, handmade(t, "", tc.rows, tc.rest), Layout{columns, strict}, Choices{}); got != want {
				t.Errorf("%.200s, strict %t: got %q, want %q", tc.rows+tc.rest, strict, got, want)
			}
		}
	}
}

func TestEverySheetAndCommentHasAFate(t *testing.T) {
	book := excelize.NewFile()
	var errs []error
	for i, name := range []string{"Sheet1", "Second", "Old"} {
		_, err := book.NewSheet(name)
		errs = append(errs, err, book.SetSheetRow(name, "A1", &[]any{"number", "tare", "Egyéb"}), book.SetSheetRow(name, "A2", &[]any{1001 + i, 24, "x"}))
	}
	var file bytes.Buffer
	if err := errors.Join(append(errs, book.SetSheetVisible("Old", false),
		book.AddComment("Second", excelize.Comment{Cell: "B2", Text: "weighed"}),
		book.AddShape("Second", &excelize.Shape{Cell: "E5", Type: "rect", Paragraph: []excelize.RichTextRun{{Text: "draft"}}}),
		book.Write(&file))...); err != nil {
		t.Fatal(err)
	}
	notes := map[string]string{"Egyéb": "notes"}
	for _, tc := range []struct {
		strict  bool
		choices Choices
		want    string
	}{
		{false, Choices{}, "1001= 1002= (column Egyéb unknown) (column B2: weighed aside) (column E5: draft aside) (sheet Old hidden)"},
		{true, Choices{}, "table.second_sheet"},
		{true, Choices{Sheet: "Old", Columns: notes}, "1003=x (sheet Sheet1 not_chosen) (sheet Second not_chosen)"},
		{true, Choices{Sheet: "Third"}, "table.no_such_sheet"},
		{false, Choices{Columns: map[string]string{"Más": "notes"}}, "table.no_such_column"},
		{false, Choices{Columns: map[string]string{"Egyéb": "colour"}}, "table.no_such_key"},
	} {
		if got := outcome(t, file.Bytes(), Layout{columns, tc.strict}, tc.choices); got != tc.want {
			t.Errorf("%+v: got %q", tc, got)
		}
	}
	_, err := Read(file.Bytes(), Layout{columns, true}, Choices{})
	if e, _ := errors.AsType[*Error](err); !slices.Equal(e.Reading.Sheets, []Sheet{{Name: "Sheet1", Read: true}, {Name: "Second"}, {Name: "Old", Hidden: true}}) {
		t.Errorf("the refusal offers the sheets %+v", e.Reading.Sheets)
	}
}

func TestEachSheetHasTheClockOfItsOwnTitle(t *testing.T) {
	book := excelize.NewFile()
	var errs []error
	for name, title := range map[string]string{"Sheet1": "Budapesti idő szerint", "Second": "Kyiv time"} {
		_, err := book.NewSheet(name)
		errs = append(errs, err, book.SetCellValue(name, "A1", title), book.SetSheetRow(name, "A2", &[]any{"number", "tare"}), book.SetSheetRow(name, "A3", &[]any{1, 2}))
	}
	var file bytes.Buffer
	errs = append(errs, book.Write(&file))
	table, err := Read(file.Bytes(), layout, Choices{})
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"Europe/Budapest", "Europe/Kyiv"} {
		if got, err := table.Rows[i].Clock(); err != nil || got.Location.String() != want {
			t.Errorf("sheet %d: got %v, %v", i+1, got, err)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(`#,##0.0?" t";[<5]d.m h:mm;;@`, wagon(1, `<c s="1"><v>-0.5</v></c>`), `<mergeCell ref="A1:B2"/>`)
	f.Add(`.0.0,%`, wagon(1, `<c s="1" t="d"><v>2027-01-11</v></c>`), `<col min="2" max="2" width="0"/>`)
	f.Fuzz(func(t *testing.T, format, rows, rest string) {
		outcome(t, handmade(t, format, rows, rest), layout, Choices{})
	})
}
