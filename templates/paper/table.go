package paper

import "cmp"

// Table is a ruled table. Cells wrap, and the header is repeated on every page.
type Table struct {
	Columns []Column
	Rows    []Row
	Size    float64 // Of the text, in points; 8 unless given.
	// RowHeight is the least height of a row: about 8 leaves room to write by hand.
	RowHeight float64
}

// Column is a table's column.
type Column struct {
	Title string
	Group string  // A heading that neighbouring columns share, above their titles.
	Width float64 // Its share of the page's width; 1 unless given.
	Align Align
	// Turned sets the title on its side, for a narrow column.
	Turned bool
}

// Row is a table's row. With fewer cells than columns, the last cell runs to the right edge.
type Row struct {
	Cells  []string
	Struck bool // Struck through, and still legible.
	Bold   bool
	Shaded bool
	Clings bool // It stays on the page of the row before it, as a total must.
}

const (
	padX, padY   = 1.0, 0.9
	turnedHeight = 30.0
)

type grid struct {
	*Doc
	Table
	edges []float64 // One more than there are columns.
	top   float64   // Where the rows begin on this page.
	// Rows with the same number of cells share their upright rules, which are drawn when the run ends.
	runTop   float64
	runCells int
}

// Table draws t. A row is split between pages only if it is taller than half of one.
func (d *Doc) Table(t Table) {
	t.Size = cmp.Or(t.Size, 8)
	g := grid{Doc: d, Table: t, edges: []float64{d.Left}}
	total := 0.0
	for _, c := range t.Columns {
		total += cmp.Or(c.Width, 1)
	}
	for i, c := range t.Columns {
		g.edges = append(g.edges, g.edges[i]+d.Width()*cmp.Or(c.Width, 1)/total)
	}
	groups, titles := g.headerHeights()
	d.Need(groups + titles + max(14, g.leadHeight(t.Rows)))
	g.header()
	for i, row := range t.Rows {
		if height := g.leadHeight(t.Rows[i:]); height > 0 && g.Y+height > g.Bottom && g.Y > g.top {
			g.turnPage()
		}
		g.row(row)
	}
	g.endRun(0)
	d.Y += gap
}

func (g *grid) titleStyle() Style { return Style{Size: g.Size - 1, Bold: true, Align: Centre} }

func (g *grid) inner(from, to int) float64 { return g.edges[to] - g.edges[from] - 2*padX }

// groupEnd returns the column after the last one that shares the group of column i.
func (g *grid) groupEnd(i int) int {
	end := i + 1
	for g.Columns[i].Group != "" && end < len(g.Columns) && g.Columns[end].Group == g.Columns[i].Group {
		end++
	}
	return end
}

func (g *grid) headerHeights() (groups, titles float64) {
	style := g.titleStyle()
	for i := 0; i < len(g.Columns); i = g.groupEnd(i) {
		if group := g.Columns[i].Group; group != "" {
			groups = max(groups, g.Height(group, g.inner(i, g.groupEnd(i)), style)+2*padY)
		}
	}
	for i, c := range g.Columns {
		height := turnedHeight
		if !c.Turned {
			height = g.Height(c.Title, g.inner(i, i+1), style) + 2*padY
		}
		if c.Group == "" {
			height -= groups
		}
		titles = max(titles, height)
	}
	return groups, titles
}

func (g *grid) header() {
	groups, titles := g.headerHeights()
	top, bottom := g.Y, g.Y+groups+titles
	g.Fill(g.Left, top, g.Width(), bottom-top, Shade)
	for i := 0; i < len(g.Columns); i = g.groupEnd(i) {
		if c := g.Columns[i]; c.Group != "" {
			g.headerCell(Column{Title: c.Group}, i, g.groupEnd(i), top, top+groups)
		}
	}
	for i, c := range g.Columns {
		if c.Group == "" {
			g.headerCell(c, i, i+1, top, bottom)
		} else {
			g.headerCell(c, i, i+1, top+groups, bottom)
		}
	}
	g.Stroke(g.Left, bottom, g.Right, bottom, 0.3, Ink)
	g.Y, g.top = bottom, bottom
}

func (g *grid) headerCell(c Column, from, to int, top, bottom float64) {
	style, left, right := g.titleStyle(), g.edges[from], g.edges[to]
	g.Frame(left, top, right-left, bottom-top, hairline, Rule)
	if !c.Turned {
		y := (top + bottom - g.Height(c.Title, g.inner(from, to), style)) / 2
		g.PutWrapped(left+padX, y, g.inner(from, to), c.Title, style)
		return
	}
	style.Align = Left
	for style.Size > 4 && g.Height(c.Title, bottom-top-2*padY, style) > right-left-0.4 {
		style.Size -= 0.25
	}
	lines := g.wrap(c.Title, bottom-top-2*padY, style)
	x := (left + right - float64(len(lines))*style.leading()) / 2
	for i, line := range lines {
		g.PutTurned(x+(float64(i)+0.78)*style.leading(), bottom-padY, 90, line, style)
	}
}

// leadHeight measures the first row with those that cling to it. It is zero if none does.
func (g *grid) leadHeight(rows []Row) (height float64) {
	n := 1
	for n < len(rows) && rows[n].Clings {
		n++
	}
	if n == 1 || rows[0].Clings {
		return 0
	}
	for _, row := range rows[:n] {
		cells, style := g.wrapped(row)
		height += max(g.RowHeight, float64(max(1, longest(cells)))*style.leading()+2*padY)
	}
	return height
}

func (g *grid) turnPage() {
	g.endRun(0)
	g.NewPage()
	g.header()
}

func (g *grid) wrapped(row Row) ([][]string, Style) {
	style := Style{Size: g.Size, Bold: row.Bold, Struck: row.Struck}
	if len(row.Cells) == 0 {
		row.Cells = make([]string, len(g.Columns))
	}
	cells := make([][]string, min(len(row.Cells), len(g.Columns)))
	for i := range cells {
		cells[i] = g.wrap(row.Cells[i], g.inner(i, g.cellEnd(i, len(cells))), style)
	}
	return cells, style
}

func (g *grid) row(row Row) {
	cells, style := g.wrapped(row)
	for from, lines := 0, max(1, longest(cells)); from < lines; {
		height := max(g.RowHeight, float64(lines-from)*style.leading()+2*padY)
		fit := int((g.Bottom - g.Y - 2*padY) / style.leading())
		if g.Y+height > g.Bottom && (fit < 1 || g.Y > g.top && height < (g.Bottom-g.Top)/2) {
			g.turnPage()
			fit = max(1, int((g.Bottom-g.Y-2*padY)/style.leading()))
		}
		to := min(lines, from+fit)
		g.band(cells, from, to, style, row.Shaded)
		from = to
	}
}

func (g *grid) cellEnd(i, cells int) int {
	if i == cells-1 {
		return len(g.Columns)
	}
	return i + 1
}

// band draws some lines of every cell of a row.
func (g *grid) band(cells [][]string, from, to int, style Style, shaded bool) {
	text := float64(to-from) * style.leading()
	height := max(g.RowHeight, text+2*padY)
	if len(cells) != g.runCells {
		g.endRun(len(cells))
	}
	if shaded {
		g.Fill(g.Left, g.Y+0.15, g.Width(), height-0.15, Shade)
	}
	for i, lines := range cells {
		end := g.cellEnd(i, len(cells))
		if style.Align = g.Columns[i].Align; end > i+1 {
			style.Align = Left
		}
		g.putLines(g.edges[i]+padX, g.Y+(height-text)/2, g.inner(i, end), part(lines, from, to), style)
	}
	g.Y += height
	g.Stroke(g.Left, g.Y, g.Right, g.Y, hairline, Rule)
}

func (g *grid) endRun(nextCells int) {
	for _, x := range g.edges[:g.runCells] {
		g.Stroke(x, g.runTop, x, g.Y, hairline, Rule)
	}
	if g.runCells > 0 {
		g.Stroke(g.Right, g.runTop, g.Right, g.Y, hairline, Rule)
	}
	g.runTop, g.runCells = g.Y, nextCells
}
