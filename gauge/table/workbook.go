package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// A workbook's parts are read here, and not by excelize. Its stream of rows has no styles, types or
// formulas, and its other calls hold every cell of a sheet up to the furthest address.

// maxElements bounds a part that is held in memory whole, such as the styles.
const maxElements = 120_000

// book is what the sheets of a workbook share.
type book struct {
	parts       map[string]*zip.File // By name in lower case; each is read once.
	elements    map[*zip.File]int
	strings     []run
	styles      []style
	conditional []style
	palette     []colour // If it has its own.
	date1904    bool
	unworked    bool // Its writer left the formulas to whoever opens it, with zero for each result.
	budget      int  // How many more cells there is room for.
}

func damaged() error { return &Error{Key: "table.damaged"} }

// sheets cuts a workbook into grids. Of a sheet that will not be used, it reads enough to see that it is not blank.
func sheets(data []byte, chosen string) (grids []grid, err error) {
	b := book{budget: MaxCells}
	if err := b.inspect(data); err != nil {
		return nil, err
	}
	root, err := b.related("")
	if err != nil {
		return nil, err
	}
	var index struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	main := root["officeDocument"]
	if b.decode(main, &index) != nil || len(index.Sheets) == 0 {
		return nil, &Error{Key: "table.not_text"}
	} else if len(index.Sheets) > MaxSheets {
		return nil, overLimit("table.too_many_sheets", MaxSheets)
	}
	b.date1904, b.unworked = index.Properties.Date1904, index.Calculation.OnLoad
	parts, err := b.related(main)
	if err == nil && parts["styles"] != "" {
		err = b.readStyles(parts["styles"])
	}
	if err == nil && parts["sharedStrings"] != "" {
		err = b.readStrings(parts["sharedStrings"])
	}
	if err != nil {
		return nil, err
	}
	for _, s := range index.Sheets {
		g := grid{name: s.Name, hidden: s.State == "hidden" || s.State == "veryHidden", date1904: b.date1904}
		b.readSheet(&g, parts["#"+s.ID], s.Name == chosen || chosen == "" && !g.hidden)
		grids = append(grids, g)
	}
	return grids, nil
}

// inspect streams through the workbook first, so that nothing of a costly shape gets decoded.
func (b *book) inspect(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged()
	}
	var size uint64
	for _, part := range archive.File {
		// The zip reader fails if a part outgrows the size that it declares.
		if size += min(part.UncompressedSize64, MaxUnzipped+1); size > MaxUnzipped {
			return overLimit("table.unzips_too_large", MaxUnzipped>>20)
		}
	}
	b.parts, b.elements = map[string]*zip.File{}, map[*zip.File]int{}
	for _, part := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		if ext := path.Ext(name); ext != ".xml" && ext != ".rels" {
			continue
		}
		r, err := part.Open()
		if err != nil {
			return damaged()
		}
		b.parts[name] = part
		b.elements[part], err = ScanXML(r)
		if _ = r.Close(); err != nil {
			return err
		}
	}
	return nil
}

// errEnough ends a [book.walk] early.
var errEnough = errors.New("enough")

// walk calls visit for each element of a part that visit has not decoded along with another.
func (b *book) walk(name string, visit func(*xml.Decoder, *xml.StartElement) error) error {
	part := b.parts[name]
	if delete(b.parts, name); part == nil {
		return damaged()
	}
	r, err := part.Open()
	if err != nil {
		return damaged()
	}
	defer r.Close()
	for decoder := xml.NewDecoder(r); err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		if start, ok := token.(xml.StartElement); ok {
			err = visit(decoder, &start)
		}
	}
	if _, ours := errors.AsType[*Error](err); ours {
		return err
	} else if errors.Is(err, io.EOF) || errors.Is(err, errEnough) {
		return nil
	}
	return damaged()
}

func (b *book) decode(name string, into any) error {
	if b.elements[b.parts[name]] > maxElements {
		return overLimit("table.too_many_cells", MaxCells)
	}
	return b.walk(name, func(d *xml.Decoder, root *xml.StartElement) error { return d.DecodeElement(into, root) })
}

// related names the parts that a part refers to: by their kind, and by "#" and their id.
func (b *book) related(name string) (map[string]string, error) {
	folder, file := path.Split(name)
	list, found := folder+"_rels/"+file+".rels", map[string]string{}
	if b.parts[list] == nil {
		return found, nil
	}
	var all struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	err := b.decode(list, &all)
	for _, r := range all.Relationship {
		target, absolute := strings.CutPrefix(strings.ToLower(r.Target), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		found["#"+r.ID], found[path.Base(r.Type)] = target, target
	}
	return found, err
}

func (b *book) readStrings(name string) error {
	return b.walk(name, func(d *xml.Decoder, e *xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		} else if len(b.strings) == MaxCells {
			return overLimit("table.too_many_cells", MaxCells)
		}
		var text richText
		err := d.DecodeElement(&text, e)
		b.strings = append(b.strings, b.join(text))
		return err
	})
}

// richText is a text whose pieces may each have a font.
type richText struct {
	Text   string `xml:"t"`
	Pieces []struct {
		Font *font  `xml:"rPr"`
		Text string `xml:"t"`
	} `xml:"r"`
}

// run is a whole text, and which fonts occur in it: the cell's, or its own with and without a stroke.
type run struct {
	text                      string
	inherits, struck, upright bool
	white                     bool // A piece is.
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (b *book) join(t richText) run {
	r, pieces := run{inherits: t.Text != ""}, []string{t.Text}
	for _, p := range t.Pieces {
		switch pieces = append(pieces, p.Text); {
		case strings.TrimSpace(p.Text) == "":
		case p.Font == nil:
			r.inherits = true
		case p.Font.strikes():
			r.struck = true
		default:
			r.upright, r.white = true, r.white || b.blends(p.Font.Colour, white)
		}
	}
	r.text = escaped.ReplaceAllStringFunc(strings.Join(pieces, ""), func(code string) string {
		n, _ := strconv.ParseInt(code[2:6], 16, 32)
		return strings.Trim(string(rune(n)), "\r")
	})
	return r
}
