// Package chart draws the train graph and bar charts. A chart is worked out once, as a
// [Figure], which pages show as SVG and papers print. Lengths are in millimetres.
package chart

import (
	"fmt"
	"strconv"
	"strings"

	"kordon/templates/paper"
)

// Figure is a drawing.
type Figure struct {
	Title         string
	Width, Height float64
	Shapes        []Shape
}

// Point is a position, from the top left corner.
type Point struct{ X, Y float64 }

// Shape is a text if it has one, and otherwise strokes through points.
type Shape struct {
	Pen
	Strokes [][]Point
	Tip     string // Shown under the pointer.

	Text  string
	At    Point
	Size  float64 // In points.
	Turn  float64 // Clockwise, in degrees.
	Align paper.Align
}

// Pen is how a shape is drawn.
type Pen struct {
	Ink    Ink
	Width  float64 // Zero fills the shape, which must be a box.
	Dashes []float64
}

// Ink is a colour by its name, so that the stylesheet can choose one for each theme.
type Ink string

const (
	black  Ink = "black"
	blue   Ink = "blue"
	purple Ink = "purple"
	green  Ink = "green"
	brown  Ink = "brown"
	tan    Ink = "tan"
	red    Ink = "red"
	grey   Ink = "grey"
	orange Ink = "orange"
)

var inks = map[Ink]paper.Colour{
	black: {}, blue: {20, 80, 200}, purple: {135, 40, 170}, green: {0, 120, 60},
	brown: {125, 80, 40}, tan: {226, 208, 188}, red: paper.Alarm, grey: paper.Muted, orange: {190, 90, 0},
}

// DashArray returns the dashes as SVG writes them.
func (p Pen) DashArray() string { return strings.Trim(fmt.Sprint(p.Dashes), "[]") }

// Path returns the strokes as an SVG path.
func (s Shape) Path() string {
	var path []byte
	for _, stroke := range s.Strokes {
		for i, p := range stroke {
			path = append(path, "ML"[min(i, 1)])
			path = append(strconv.AppendFloat(path, p.X, 'f', 2, 64), ' ')
			path = strconv.AppendFloat(path, p.Y, 'f', 2, 64)
		}
	}
	return string(path)
}

// Transform places a text in SVG.
func (s Shape) Transform() string {
	return fmt.Sprintf("translate(%.2f %.2f) rotate(%.0f)", s.At.X, s.At.Y, s.Turn)
}

// Anchor returns a text's alignment as SVG writes it.
func (s Shape) Anchor() string { return [...]string{"start", "middle", "end"}[s.Align] }

// FontSize returns a text's size in the figure's unit.
func (s Shape) FontSize() string { return fmt.Sprintf("%.2f", s.Size*25.4/72) }

func (f *Figure) stroke(pen Pen, strokes ...[]Point) *Shape {
	f.Shapes = append(f.Shapes, Shape{Pen: pen, Strokes: strokes})
	return &f.Shapes[len(f.Shapes)-1]
}

func (f *Figure) write(ink Ink, x, y float64, align paper.Align, text string) *Shape {
	f.Shapes = append(f.Shapes, Shape{Pen: Pen{Ink: ink}, Text: text, At: Point{x, y}, Size: 7, Align: align})
	return &f.Shapes[len(f.Shapes)-1]
}

func box(left, top, right, bottom float64) []Point {
	return []Point{{left, top}, {right, top}, {right, bottom}, {left, bottom}, {left, top}}
}

// hatching fills a box with slanted strokes.
func hatching(left, top, right, bottom, step float64) (strokes [][]Point) {
	height := bottom - top
	for x := left - height + step; x < right; x += step {
		from, to := max(x, left), min(x+height, right)
		strokes = append(strokes, []Point{{from, bottom - (from - x)}, {to, bottom - (to - x)}})
	}
	return strokes
}

// print draws the figure as the document's next block.
func (f Figure) print(d *paper.Doc) {
	d.Need(f.Height)
	pdf := d.Canvas()
	for _, s := range f.Shapes {
		c := inks[s.Ink]
		if s.Text != "" {
			d.PutTurned(d.Left+s.At.X, d.Y+s.At.Y, -s.Turn, s.Text, paper.Style{Size: s.Size, Align: s.Align, Colour: c})
			continue
		}
		pdf.SetDrawColor(c[0], c[1], c[2])
		pdf.SetLineWidth(s.Width)
		pdf.SetDashPattern(s.Dashes, 0)
		for _, stroke := range s.Strokes {
			if s.Width == 0 {
				d.Fill(d.Left+stroke[0].X, d.Y+stroke[0].Y, stroke[2].X-stroke[0].X, stroke[2].Y-stroke[0].Y, c)
				continue
			}
			pdf.MoveTo(d.Left+stroke[0].X, d.Y+stroke[0].Y)
			for _, p := range stroke[1:] {
				pdf.LineTo(d.Left+p.X, d.Y+p.Y)
			}
			pdf.DrawPath("D")
		}
	}
	pdf.SetDashPattern(nil, 0)
	d.Space(f.Height + 2)
}
