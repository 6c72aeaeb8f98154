package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"

	"kordon/i18n"
)

var columns = []Column{
	{Key: "number", Names: []string{"kocsiszám", "номер вагона"}, Required: true},
	{Key: "tare_t", Names: []string{"saját tömeg", "тара"}, Required: true},
	{Key: "notes", Names: []string{"megjegyzés", "примітка"}},
}

var layout = Layout{Columns: columns}

func encode(e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

// workbook has a cover sheet, and the cells on its second.
func workbook(t testing.TB, cells map[string]any) string {
	t.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("List")
	err = errors.Join(err, book.SetCellValue("Sheet1", "A1", "Cover"))
	for at, value := range cells {
		err = errors.Join(err, book.SetCellValue("List", at, value))
	}
	var file bytes.Buffer
	if err := errors.Join(err, book.Write(&file)); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func zipped(t testing.TB, name, content string) string {
	t.Helper()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	part, err := archive.Create(name)
	if err == nil {
		_, err = part.Write([]byte(content))
	}
	if err := errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// keyOf also words the error, so that a missing text or fact fails the test.
func keyOf(t testing.TB, err error) string {
	t.Helper()
	if err == nil {
		return ""
	}
	e, ok := errors.AsType[*Error](err)
	if !ok {
		t.Fatalf("%v is not an *Error", err)
	}
	i18n.Builtin().Printer(i18n.EN, time.UTC).All(e.Phrase())
	return e.Key
}

func TestEverySavingReadsTheSame(t *testing.T) {
	const (
		hu = "Kimutatás, 45231\r\n\r\nKocsiszám;Saját tömeg (t)\r\n11;23,8\r\n;\r\n12;24\r\nÖsszesen:;47,8\r\nKészítette;X\r\n"
		uk = "Натурний лист № 1\nТара, т\tНомер вагона\n23,8\t11\n24\t12\nРазом\t2\n"
	)
	for name, file := range map[string]string{
		"clean":           "number,tare_t\n11,23.8\n12,24\n",
		"BOM, capitals":   "\ufeff NUMBER ,TareT,other\r11,\"23,8\",x\r12,24.0,\r",
		"cp1250":          encode(charmap.Windows1250, hu),
		"cp852":           encode(charmap.CodePage852, hu),
		"cp1251":          encode(charmap.Windows1251, uk),
		"cp866":           encode(charmap.CodePage866, uk),
		"UTF-16":          encode(utf.UTF16(utf.LittleEndian, utf.UseBOM), uk),
		"UTF-16, no BOM":  encode(utf.UTF16(utf.BigEndian, utf.IgnoreBOM), uk),
		"sep line":        "sep=;\nnumber;tare\n=\"11\";23,8 t\n'12;24\n",
		"markdown":        "| number | tare |\n|---|---|\n| 11 | 23.8 |\n| 12 | 24 |\n",
		"lined up":        "Kocsiszám   Saját tömeg\n11          23,8\n12          24\n",
		"legend":          "a;number;tare;b\n;;t;\n1;2;3;4\n;11;23,8\n;12;24\n",
		"units":           "number;tare;x;y\n-;t;-;-\n11;23,8\n12;24\n",
		"header again":    "number;tare\n11;23,8\nTotal;23,8\nnumber;tare\n12;24\nSigned by X\n",
		"two-row header":  "Kocsiszám;Tömeg;\n;tare;load\n11;23,8;1\n12;24;1\n",
		"two languages":   "Kocsiszám / Номер вагона;\"Saját tömeg\nТара (t)\"\n11;23,8\n12;24\n",
		"workbook, noise": workbook(t, map[string]any{"B3": "number", "C3": "тара", "B4": 11, "C4": 23.800000000000004, "B6": "12", "C6": 24}),
	} {
		table, err := Read([]byte(file), layout, Choices{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		var got string
		for _, row := range table.Rows {
			number, _ := row.Cell("number").Code()
			tare, _ := row.Cell("tare_t").Quantity("t")
			got += fmt.Sprintf("%s=%s ", number, tare)
		}
		if want := "11=23.8 12=24 "; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestCodePageIsToldFromTheDataUnderAnEnglishHeader(t *testing.T) {
	for note, page := range map[string]*charmap.Charmap{"őrzött": charmap.Windows1250, "охорона": charmap.Windows1251} {
		table, err := Read([]byte(encode(page, "number,tare,notes\n1,2,"+note)), layout, Choices{})
		if err != nil || table.Rows[0].Cell("notes").Text != note {
			t.Errorf("%s: got %+v, %v", note, table, err)
		}
	}
}

func TestUnreadableFilesNameTheCause(t *testing.T) {
	const head = "number,tare\n"
	for _, tc := range []struct{ want, file string }{
		{"table.empty", " \n"},
		{"table.not_text", "%PDF-1.7"},
		{"table.not_text", zipped(t, "content.xml", "<a/>")},
		{"table.old_workbook", "\xd0\xcf\x11\xe0"},
		{"table.damaged", "PK\x03\x04"},
		{"table.damaged", zipped(t, "xl/worksheets/sheet1.xml", "<worksheet><row>")},
		{"table.no_header", "1,2\n"},
		{"table.missing_columns", "number,gross\n1,2\n"},
		{"table.column_twice", "number,tare,Tare\n1,2,3\n"},
		{"table.no_rows", head + "Total,0\n"},
		{"table.ragged", head + "1,23,8\n"},
		{"table.open_quote", head + "1,\"2\n3,4\n"},
		{"table.too_large", strings.Repeat("x", MaxBytes+1)},
		{"table.too_many_rows", head + strings.Repeat("1,2\n", MaxRows)},
		{"table.too_many_cells", head + strings.Repeat(",", MaxCells)},
		{"table.too_many_columns", workbook(t, map[string]any{"XFD1": 1})},
		{"table.unzips_too_large", zipped(t, "a.xml", strings.Repeat(" ", MaxUnzipped+1))},
		{"table.too_long", zipped(t, "a.xml", "<row "+strings.Repeat(`a="" `, MaxXMLPiece)+"/>")},
		{"table.too_long", zipped(t, "a.xml", "<si>"+strings.Repeat("<r/>", MaxXMLPiece)+"</si>")},
		{"table.too_many_columns", zipped(t, "a.xml", "<row>"+strings.Repeat("<c><v>1</v></c>", MaxColumns+1)+"</row>")},
		{"table.too_deep", zipped(t, "a.xml", strings.Repeat("<a>", MaxXMLDepth+1))},
	} {
		if _, err := Read([]byte(tc.file), layout, Choices{}); keyOf(t, err) != tc.want {
			t.Errorf("%.30q: got %v, want %s", tc.file, err, tc.want)
		}
	}
}

func TestCells(t *testing.T) {
	budapest, err := time.LoadLocation("Europe/Budapest")
	if err != nil {
		t.Skip(err)
	}
	readers := map[string]func(Cell) (any, error){
		"decimal": func(c Cell) (any, error) { return c.Decimal() },
		"near 20": func(c Cell) (any, error) { return c.DecimalNear(20) },
		"near 1k": func(c Cell) (any, error) { return c.DecimalNear(1000) },
		"int":     func(c Cell) (any, error) { return c.Int() },
		"code":    func(c Cell) (any, error) { return c.Code() },
		"bool":    func(c Cell) (any, error) { return c.Bool() },
		"date":    func(c Cell) (any, error) { return c.Date() },
		"clock":   func(c Cell) (any, error) { return c.Clock() },
		"moment":  func(c Cell) (any, error) { at, err := c.Moment(budapest); return at.Format("02 15:04"), err },
	}
	// After a semicolon comes another cell of the same table.
	for _, tc := range [][3]string{
		{"decimal", "1\u00a0234,5", "1234.5"}, {"decimal", "1,234.5", "1234.5"}, {"decimal", "1.234.567", "1234567"},
		{"decimal", "−0,125", "-0.125"}, {"decimal", "2.38E+01", "23.8"}, {"decimal", "1,234", "table.ambiguous_number"},
		{"decimal", "1,234;2,5", "1.234"}, {"decimal", "1,234;2.5", "1234"}, {"decimal", "12 34", "table.not_number"},
		{"decimal", "NaN", "table.not_number"}, {"decimal", "1e999", "table.not_number"}, {"decimal", "", "table.blank"},
		{"near 20", "23,800", "23.8"}, {"near 1k", "1,040", "1040"},
		{"int", "4.0", "4"}, {"int", "1,040", "1040"}, {"int", "4,5", "table.not_whole"},
		{"code", "45,210", "45210"}, {"code", "045210.0", "045210"}, {"code", "6.1001004E7", "61001004"}, {"code", "3,15554E+11", "table.rounded"},
		{"bool", "Igen", "true"}, {"bool", "ні", "false"}, {"bool", "talán", "table.not_yes_no"},
		{"date", "2027. 01. 11.", "2027-01-11"}, {"date", "11.01.2027", "2027-01-11"}, {"date", "46398", "2027-01-11"},
		{"date", "11 січня 2027 р.", "2027-01-11"}, {"date", "2027. máj. 2.", "2027-05-02"},
		{"date", "01/02/2027", "table.ambiguous_date"}, {"date", "01/02/2027;01/13/2027", "2027-01-02"},
		{"date", "13/02/2027", "2027-02-13"}, {"date", "2027-02-29", "table.not_date"},
		{"clock", "9.43", "9h43m0s"}, {"clock", "12:05 AM", "5m0s"}, {"clock", "25:10", "25h10m0s"},
		{"clock", "0,40625", "9h45m0s"}, {"clock", "1899-12-30T09:43:00.000Z", "9h43m0s"},
		{"clock", "0.25", "table.ambiguous_time"}, {"clock", "9:60", "table.not_time"},
		{"moment", "2027-01-11 10:00", "11 09:00"}, {"moment", "46398.5", "11 11:00"},
		{"moment", "2027-03-28 02:30", "table.skipped_time"}, {"moment", "2027-10-31 02:30", "table.repeated_time"},
		{"moment", "2027-10-31T02:30:00+02:00", "31 00:30"},
	} {
		table, err := Read([]byte("number;tare;notes\n1;"+tc[1]), layout, Choices{})
		if err != nil {
			t.Fatal(err)
		}
		got, err := readers[tc[0]](table.Rows[0].Cell("tare_t"))
		if err != nil {
			got = keyOf(t, err)
		}
		if fmt.Sprint(got) != tc[2] {
			t.Errorf("%s of %q: got %v, want %s", tc[0], tc[1], got, tc[2])
		}
	}
}

func TestUnitsInHeadings(t *testing.T) {
	for heading, want := range map[string]string{
		"tare_kg": "kg", "Tare in kg": "kg", "Saját tömeg [kg-ban]": "kg", "Тара (у тоннах)": "t", "Тара, кг.": "kg",
		"Saját (tömeg)": "", "Tare (kg/кг)": "kg",
	} {
		if table, err := Read([]byte("number;"+heading+"\n1;2"), layout, Choices{}); err != nil || table.Unit("tare_t") != want {
			t.Errorf("%s: got %+v, %v", heading, table, err)
		}
	}
}

func TestAFaultQuotesItsCell(t *testing.T) {
	table, err := Read([]byte("Title\n\nKocsiszám;Saját tömeg (kg)\n1;sok\n"), layout, Choices{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = table.Rows[0].Cell("tare_t").Decimal()
	got := i18n.Builtin().Printer(i18n.EN, time.UTC).Value(err)
	if want := "Row 4, column “Saját tömeg (kg)”, value “sok”: this is not a number."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if table.Unit("tare_t") != "kg" || table.Titles[0] != "Title" || table.Has("notes") {
		t.Errorf("got %+v", table)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("Title\nnumber;tare (kg);notes\n1;1 234,5;2027-01-11 09:43\n2;\"0,25\";01/13/27\nTotal;3\n"))
	f.Add([]byte(workbook(f, map[string]any{"A1": "number", "B1": "tare", "A2": 1, "B2": 0.5})))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Read(data, layout, Choices{})
		if keyOf(t, err) != "" {
			return
		}
		for _, row := range table.Rows {
			for _, column := range columns {
				c := row.Cell(column.Key)
				for _, err := range []error{
					second(c.Decimal()), second(c.Int()), second(c.Code()), second(c.Clock()), second(c.Moment(time.UTC)),
				} {
					keyOf(t, err)
				}
			}
		}
	})
}

func second[T any](_ T, err error) error { return err }
