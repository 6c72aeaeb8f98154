package table

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestWhatIsDrawnOrPaintedOnASheetHasAFate(t *testing.T) {
	const sheet, both = "Sheet1", "1001=a 1002=b"
	type change func(*excelize.File) error
	var dot bytes.Buffer
	if err := png.Encode(&dot, image.NewGray(image.Rect(0, 0, 4, 4))); err != nil {
		t.Fatal(err)
	}
	picture := func(cell string) change {
		return func(f *excelize.File) error {
			return f.AddPictureFromBytes(sheet, cell, &excelize.Picture{Extension: ".png", File: dot.Bytes(), Format: &excelize.GraphicOptions{}})
		}
	}
	footer := func(text string) change {
		return func(f *excelize.File) error {
			return f.SetHeaderFooter(sheet, &excelize.HeaderFooterOptions{OddFooter: text})
		}
	}
	styled := func(from, to string, style excelize.Style) change {
		return func(f *excelize.File) error {
			id, err := f.NewStyle(&style)
			return errors.Join(err, f.SetCellStyle(sheet, from, to, id))
		}
	}
	inked := func(ink, ground string) excelize.Style {
		return excelize.Style{Font: &excelize.Font{Color: ink}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{ground}}}
	}
	white := excelize.Style{Font: &excelize.Font{Color: "FFFFFF"}}
	crossed := excelize.Style{Border: []excelize.Border{{Type: "diagonalUp", Style: 1, Color: "000000"}}}
	for name, tc := range map[string]struct {
		change          change
		lenient, strict string
	}{
		"a picture over a value": {picture("C2"), both + " (column C2: Picture 2 picture)", "table.covered@2"},
		"a stamp below":          {picture("B6"), both + " (column B6: Picture 2 picture)", ""},
		"a shape without text": {
			func(f *excelize.File) error { return f.AddShape(sheet, &excelize.Shape{Cell: "A3", Type: "rect"}) },
			both + " (column A3: Shape 2 picture)", "table.covered@3",
		},
		"a watermark": {
			func(f *excelize.File) error { return f.SetSheetBackgroundFromBytes(sheet, ".png", dot.Bytes()) },
			both + " (sheet Sheet1 backdrop)", "",
		},
		"a remark in the footer":  {footer(`&C&"Arial,Bold"&12&KFF0000Az 1. kocsi &Bőrzött&B && RID&R&P`), both + " (sheet Sheet1: Az 1. kocsi őrzött & RID margin)", ""},
		"a picture in the footer": {footer("&L&G"), both + " (sheet Sheet1 backdrop)", ""},
		"page numbers":            {footer("&L&A&CPage &P of &N&R&P. oldal, &D &T"), both, ""},
		"a crossed row":           {styled("A3", "C3", crossed), "1001=a (row 3 struck)", "table.row_struck@3"},
		"a crossed value":         {styled("C3", "C3", crossed), "table.struck_cell@3", ""},
		"a crossed blank":         {styled("D2", "D3", crossed), both, ""},
		"a white row":             {styled("A3", "C3", white), "1001=a (row 3 hidden)", "table.row_hidden@3"},
		"a white number":          {styled("A3", "A3", white), "table.unshown@3", ""},
		"the theme's white":       {styled("C3", "C3", excelize.Style{Font: &excelize.Font{ColorTheme: new(0)}}), "table.unshown@3", ""},
		"black on black":          {styled("C3", "C3", inked("000000", "000000")), "table.unshown@3", ""},
		"white on red":            {styled("A1", "C3", inked("FFFFFF", "C00000")), both, ""},
		"grey on white":           {styled("A1", "C3", excelize.Style{Font: &excelize.Font{ColorTheme: new(0), ColorTint: -0.5}}), both, ""},
		"a white word": {
			func(f *excelize.File) error {
				return f.SetCellRichText(sheet, "C3", []excelize.RichTextRun{{Text: "no ", Font: white.Font}, {Text: "guard"}})
			},
			"table.unshown@3", "",
		},
		"white on a condition": {
			func(f *excelize.File) error {
				id, err := f.NewConditionalStyle(&white)
				return errors.Join(err, f.SetConditionalFormat(sheet, "A2:C3", []excelize.ConditionalFormatOptions{{Type: "formula", Criteria: "$B2>0", Format: &id}}))
			},
			both + " (sheet Sheet1 may_hide)", "",
		},
		"a sheet with only a picture": {
			func(f *excelize.File) error {
				_, err := f.NewSheet("Scan")
				return errors.Join(err, f.AddShape("Scan", &excelize.Shape{Cell: "A1", Type: "rect"}))
			},
			both + " (sheet Scan other_table)", "",
		},
	} {
		book := excelize.NewFile()
		var file bytes.Buffer
		if err := errors.Join(book.SetSheetRow(sheet, "A1", &[]any{"number", "tare", "notes"}), book.SetSheetRow(sheet, "A2", &[]any{1001, 24, "a"}),
			book.SetSheetRow(sheet, "A3", &[]any{1002, 24, "b"}), tc.change(book), book.Write(&file)); err != nil {
			t.Fatal(name, err)
		}
		for strict, want := range map[bool]string{false: tc.lenient, true: tc.strict} {
			if want == "" {
				want = tc.lenient
			}
			if got := outcome(t, file.Bytes(), Layout{Columns: columns, Strict: strict}, Choices{}); got != want {
				t.Errorf("%s, strict %t: got %q, want %q", name, strict, got, want)
			}
		}
	}
}

func TestAFormsEmptyLinesAreBlank(t *testing.T) {
	const head = "Sorszám;number;tare;notes\n1;1001;24;a\n"
	numbered := slices.Concat(columns, []Column{{Key: "position", Names: []string{"sorszám"}, Counts: true}})
	for rows, want := range map[string]string{
		"2\n3;;;\n4":        "1001=a",
		"2.;-;0;–\n3.;;0,0": "1001=a",
		"2\n3;1002;24;b\n4": "1001=a 1002=b",
		"2;;24":             "1001=a =",
		"2;;;guarded":       "1001=a =guarded",
		"2\nÖsszesen;;24":   "1001=a",
		"2;1002;24;b\n8":    "1001=a 1002=b =", // A count that is not ours.
	} {
		if got := outcome(t, []byte(head+rows), Layout{Columns: numbered, Strict: true}, Choices{}); got != want {
			t.Errorf("%q: got %q, want %q", rows, got, want)
		}
	}
	if got := outcome(t, []byte(head+"2\n3"), layout, Choices{}); got != "1001=a (column Sorszám unknown)" {
		t.Errorf("numbered in a column that is not read: got %q", got)
	}
}

func TestACurrencyMayBeWrittenOut(t *testing.T) {
	for text, want := range map[string]string{
		"176,70 svájci frank": "CHF", "176,70 швейцарських франків": "CHF", "176.70 Swiss francs": "CHF", "176,70 шв. фр.": "CHF",
		"176,70 magyar forint": "HUF", "176,70 hrivnya": "UAH", "176,70 гривні": "UAH",
		"176,70 ezer svájci frank": "", "176,70 belga frank": "", "176,70 svájci": "",
	} {
		amount, code, err := Value(text).Amount()
		if code != want || (err == nil) != (want != "") || err == nil && amount.String() != "176.7" {
			t.Errorf("%s: got %s %s, %v", text, amount, code, err)
		}
	}
}
