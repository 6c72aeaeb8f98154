package table

import (
	"cmp"
	"encoding/xml"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// aside is what a sheet shows outside its cells: a comment, a text box, a picture, a page's header or footer.
type aside struct {
	why  string // See [Passed.Why].
	at   string // The cell where it stands; none if it is the whole sheet's.
	text string
}

func (g *grid) setAside(why, at, text string) {
	g.asides = append(g.asides, aside{why, at, strings.Join(strings.Fields(clean(text)), " ")})
}

// readAsides finds what floats above the cells.
func (r *sheetReader) readAsides(part string) error {
	related, err := r.related(part)
	var found struct {
		Comments []struct {
			At   string   `xml:"ref,attr"`
			Text richText `xml:"text"`
		} `xml:"commentList>comment"`
	}
	type named struct {
		Name string `xml:"name,attr"`
	}
	var drawing struct {
		Objects []struct {
			Column  int      `xml:"from>col"`
			Row     int      `xml:"from>row"`
			Text    []string `xml:"sp>txBody>p>r>t"`
			Picture named    `xml:"pic>nvPicPr>cNvPr"`
			Shape   named    `xml:"sp>nvSpPr>cNvPr"`
			Line    named    `xml:"cxnSp>nvCxnSpPr>cNvPr"`
		} `xml:",any"`
	}
	if err == nil && r.parts[related["comments"]] != nil {
		err = r.decode(related["comments"], &found)
	}
	if err == nil && r.parts[related["drawing"]] != nil {
		err = r.decode(related["drawing"], &drawing)
	}
	for _, c := range found.Comments {
		if text := r.join(c.Text).text; clean(text) != "" {
			r.setAside("aside", quote(c.At), text)
		}
	}
	for _, o := range drawing.Objects {
		at, _ := excelize.CoordinatesToCellName(o.Column+1, o.Row+1)
		if text := strings.Join(o.Text, " "); clean(text) != "" {
			r.setAside("aside", at, text)
		} else {
			r.setAside("picture", at, cmp.Or(o.Picture.Name, o.Shape.Name, o.Line.Name))
		}
	}
	return err
}

var (
	// marginCode is a font, a colour, a size, or a letter for a part of the line, a style or a field.
	marginCode = regexp.MustCompile(`&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|\d+|.)`)
	pageWords  = set("page of oldal lap сторінка стор аркуш арк з із страница стр из")
)

// readMargins takes the texts that are printed above and below each page, unless they only number it.
func (r *sheetReader) readMargins(d *xml.Decoder, e *xml.StartElement) error {
	var margins struct {
		Lines []string `xml:",any"`
	}
	err := d.DecodeElement(&margins, e)
	for _, line := range margins.Lines {
		line = marginCode.ReplaceAllStringFunc(line, func(code string) string {
			if code == "&G" {
				r.concern("backdrop", "")
			}
			return map[string]string{"&&": "&", "&L": "\x00", "&C": "\x00", "&R": "\x00"}[code]
		})
		for text := range strings.SplitSeq(line, "\x00") {
			if slices.ContainsFunc(strings.Fields(Fold(text)), func(word string) bool { return !pageWords[word] }) {
				r.concern("margin", text)
			}
		}
	}
	return err
}

// concern notes something of the whole sheet, once. That of a blank sheet is shown nowhere.
func (r *sheetReader) concern(why, text string) {
	const most = 30 // There are six headers and footers, of three parts each.
	if key := why + text; len(r.lines) > 0 && len(r.concerns) < most && !slices.Contains(r.concerns, key) {
		r.concerns = append(r.concerns, key)
		r.setAside(why, "", text)
	}
}

// takeAsides names them all. Where every row must count, a picture over a value refuses the sheet: it may
// cover the value, cross it out or be it.
func (s *sorter) takeAsides() error {
	for _, a := range s.grid.asides {
		passed := Passed{Kind: "column", Name: a.at, Sheet: s.place(), Why: a.why}
		if a.at == "" {
			passed = Passed{Kind: "sheet", Name: s.grid.name, Why: a.why}
		}
		if a.text != "" {
			s.asides = append(s.asides, a.text)
			passed.Name += ": " + quote(a.text)
		}
		s.passed = append(s.passed, passed)
		if a.why != "picture" || !s.table.layout.Strict {
			continue
		}
		column, row, _ := excelize.CellNameToCoordinates(a.at)
		i, isData := slices.BinarySearchFunc(s.data, row, func(l line, number int) int { return cmp.Compare(l.number, number) })
		if isData && nth(s.headings, column-1).key != "" {
			return s.reject(s.data[i], "table.covered", "cell", a.at)
		}
	}
	return nil
}
