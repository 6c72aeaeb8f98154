package paper

import (
	"slices"
	"strconv"
	"time"

	"kordon/templates/handbook"
)

// Handbook prints a whole handbook as a booklet, with a column for each of the reader's languages.
func Handbook(book *handbook.Book, r handbook.Reader, made time.Time) ([]byte, error) {
	// The contents come first, so a first pass finds the pages that they point to.
	draft := layBooklet(book, r, made, nil)
	return layBooklet(book, r, made, draft.pages).Bytes()
}

type booklet struct {
	*Doc
	handbook.Reader
	pages []int // Where each part begins.
}

type bookletPart struct {
	title handbook.Text
	lay   func()
}

const (
	bookletMargin = 22.0 // Left of the text, for a clause or a drawing.
	bookletGap    = 4.0
)

var (
	bookletBody  = Style{Size: 9}
	bookletSmall = Style{Size: 7, Colour: Muted}
	bookletBold  = Style{Size: 9, Bold: true}
)

func layBooklet(book *handbook.Book, r handbook.Reader, made time.Time, pages []int) *booklet {
	name := r.Join(book.Title, " / ")
	b := &booklet{Doc: New(Options{Name: name, Made: made, Footer: name + " · " + r.Printer.Date(made)}), Reader: r}
	parts := b.parts(book)
	b.Title(r.Join(book.Title, "\n"), "")
	b.Text(r.Join(book.About, "\n"))
	b.Note(r.Join(r.Label("caveat"), "\n"))
	contents := Table{Columns: []Column{{Title: r.Join(r.Label("contents"), " / "), Width: 14}, {Align: Right}}}
	for i, part := range parts {
		page := ""
		if pages != nil {
			page = strconv.Itoa(pages[i])
		}
		contents.Rows = append(contents.Rows, Row{Cells: []string{r.Join(part.title, " / "), page}})
	}
	b.Table(contents)
	b.Note(r.Join(r.Label("signals.help"), "\n"))
	b.NewPage()
	for _, part := range parts {
		b.Space(4)
		b.Need(55)
		b.pages = append(b.pages, b.Canvas().PageNo())
		b.Title(r.Join(part.title, "\n"), "")
		part.lay()
	}
	return b
}

func (b *booklet) parts(book *handbook.Book) (parts []bookletPart) {
	for _, group := range handbook.Groups {
		for _, c := range book.ChaptersOf(group) {
			if c.Page == "" {
				parts = append(parts, bookletPart{c.Title, func() { b.rules(c.Rules) }})
			}
		}
	}
	if len(book.Routes) > 0 {
		parts = append(parts, bookletPart{b.Label("routes"), func() { b.routes(book.Routes) }})
	}
	for _, s := range book.Stations {
		parts = append(parts, bookletPart{b.Label("signals_of", "place", s.Title), func() { b.signals(s.Signals) }})
	}
	if len(book.Phrases) > 0 {
		parts = append(parts, bookletPart{b.Label("phrases"), func() { b.lists(book.Phrases) }})
	}
	return append(parts, bookletPart{b.Label("glossary"), func() { b.lists(book.Terms) }})
}

// beside writes a text's languages side by side at y, right of the margin, and returns their height.
func (b *booklet) beside(y float64, t handbook.Text, s Style) float64 {
	for i, lang := range b.Langs {
		b.PutWrapped(b.Left+bookletMargin+float64(i)*(b.column()+bookletGap), y, b.column(), t.In(string(lang)), s)
	}
	return b.height(t, s)
}

func (b *booklet) column() float64 {
	return (b.Width()-bookletMargin+bookletGap)/float64(len(b.Langs)) - bookletGap
}

func (b *booklet) height(t handbook.Text, s Style) (height float64) {
	if t.IsZero() {
		return 0
	}
	for _, lang := range b.Langs {
		height = max(height, b.Height(t.In(string(lang)), b.column(), s))
	}
	return height
}

// paragraph writes a text under its mark, if it has one, with its clauses in the margin.
func (b *booklet) paragraph(clauses []string, mark string, t handbook.Text, s Style) {
	var label handbook.Text
	markStyle := Style{Size: 7, Bold: true, Colour: Alarm}
	if mark != "" {
		label = b.Label("mark." + mark)
	}
	if mark != "danger" {
		markStyle.Colour = Muted
	}
	cited := b.Join(b.Cite(clauses), "\n")
	height := max(b.height(label, markStyle)+b.height(t, s), b.Height(cited, bookletMargin-3, bookletSmall))
	b.Need(height)
	b.PutWrapped(b.Left, b.Y, bookletMargin-3, cited, bookletSmall)
	b.beside(b.Y+b.beside(b.Y, label, markStyle), t, s)
	b.Y += height + 2
}

func (b *booklet) rules(rules []*handbook.Rule) {
	for _, rule := range rules {
		if !rule.Heading.IsZero() {
			b.Need(40)
			b.Heading(b.Join(rule.Heading, " / "))
		}
		b.paragraph(rule.Clauses, rule.Mark, rule.Text, bookletBody)
		if len(rule.Rows) == 0 {
			continue
		}
		var table Table
		for _, column := range rule.Columns {
			table.Columns = append(table.Columns, Column{Title: b.Join(column, "\n")})
		}
		table.Columns[0].Width = 4
		for _, row := range rule.Rows {
			cells := []string{b.Join(row.Text, " / ")}
			for _, cell := range row.Cells {
				cells = append(cells, b.Cell(cell))
			}
			table.Rows = append(table.Rows, Row{Cells: cells})
		}
		b.Table(table)
	}
}

// routes only names what is met: the aspects and rules are elsewhere in the booklet.
func (b *booklet) routes(routes []*handbook.Route) {
	b.Note(b.Join(b.Label("routes.help"), "\n"))
	for _, route := range routes {
		for _, leg := range route.Legs {
			b.Need(25)
			b.paragraph(nil, "", leg.Title, bookletBold)
			b.paragraph(leg.Clauses, "", leg.Outline(), bookletBody)
		}
	}
}

func (b *booklet) signals(signals []*handbook.Signal) {
	const drawing = 13.0
	for _, s := range signals {
		b.Need(45)
		b.Stroke(b.Left, b.Y, b.Right, b.Y, 0.2, Rule)
		b.Y += 1.5
		b.paragraph(s.Clauses, "", s.Title, bookletBold)
		b.Y -= 2
		b.paragraph(nil, "", s.Where, bookletBody)
		if !s.Note.IsZero() {
			b.paragraph(nil, s.Mark(), s.Note, bookletBody)
		}
		for _, a := range s.Aspects {
			height := max(drawing, b.height(a.Look, bookletBold)+b.height(a.Meaning, bookletBody))
			b.Need(height)
			b.aspect(b.Left+8, b.Y, drawing, a)
			b.beside(b.Y+b.beside(b.Y, a.Look, bookletBold), a.Meaning, bookletBody)
			b.Y += height + 1
		}
		b.Space(1)
	}
}

func (b *booklet) lists(lists []*handbook.List) {
	pair := b.Pair()
	for _, list := range lists {
		b.Heading(b.Join(list.Title, " / "))
		table := Table{Size: 9}
		for _, lang := range pair.Langs {
			table.Columns = append(table.Columns, Column{Title: lang.Name(), Width: 5})
		}
		forms := slices.ContainsFunc(list.Entries, func(e handbook.Entry) bool { return e.Form != "" })
		if forms {
			table.Columns = append(table.Columns, Column{Title: b.Join(b.Label("form"), "\n")})
		}
		for _, e := range list.Entries {
			var cells []string
			for _, lang := range pair.Langs {
				cells = append(cells, e.In(string(lang)))
			}
			if forms {
				cells = append(cells, e.Form)
			}
			table.Rows = append(table.Rows, Row{Cells: cells})
		}
		b.Table(table)
	}
}

// aspect draws a signal's aspect with its top left corner at x, y.
func (d *Doc) aspect(x, y, height float64, a *handbook.Aspect) {
	const pointsPerMM = 72 / 25.4
	pdf, scale := d.Canvas(), height/handbook.DrawingHeight
	for _, s := range a.Shapes() {
		left, top, w, h := x+s.X*scale, y+s.Y*scale, s.W*scale, s.H*scale
		paint := ""
		if s.Fill != 0 {
			pdf.SetFillColor(s.Fill.RGB())
			paint = "F"
		}
		if s.Stroke != 0 {
			pdf.SetDrawColor(s.Stroke.RGB())
			pdf.SetLineWidth(2 * scale)
			paint += "D"
		}
		switch s.Kind {
		case "box":
			pdf.Rect(left, top, w, h, paint)
		case "circle":
			pdf.Circle(left, top, w, paint)
		case "line":
			pdf.Line(left, top, left+w, top+h)
		default:
			r, g, b := s.Fill.RGB()
			d.Put(left, top, s.Letter, Style{Size: w * pointsPerMM, Bold: true, Align: Centre, Colour: Colour{r, g, b}})
		}
	}
}
