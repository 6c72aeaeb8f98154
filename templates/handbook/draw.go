package handbook

import (
	"fmt"
	"html/template"
	"math"
	"strings"
)

// Every drawing fills the same box, so that they line up in a table.
const (
	DrawingWidth  = 48
	DrawingHeight = 72
)

// Shape is a stroke of a drawing. Screen and paper draw the same shapes.
type Shape struct {
	Kind   string  // "box", "circle", "line" or "letter".
	X, Y   float64 // A box's corner, a line's start, the centre of a circle or of a letter's base.
	W, H   float64 // A box's size, a line's run; W is a circle's radius or a letter's size.
	Fill   Colour
	Stroke Colour
	Letter string
}

// Colour is red, green and blue as 0xRRGGBB. Zero paints nothing.
type Colour uint32

// RGB returns the three parts.
func (c Colour) RGB() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xff), int(c & 0xff) }

func (c Colour) String() string {
	if c == 0 {
		return "none"
	}
	return fmt.Sprintf("#%06x", uint32(c))
}

// The sky is part of the drawing, so that it looks the same in either theme.
const (
	sky   Colour = 0xe9eef2
	black Colour = 0x15181c
	steel Colour = 0x5b6570
	white Colour = 0xffffff
)

var colours = map[string]Colour{
	"red": 0xff5147, "yellow": 0xffcf33, "green": 0x35d07f, "blue": 0x5c9dff, "white": white, "dark": 0x3a4048,
}

// marks tell the colours apart without colour: a bar that lies, leans or stands, or a cross.
var marks = map[string][][2]float64{
	"red": {{1, 0}}, "yellow": {{0.7, -0.7}}, "green": {{0, 1}}, "blue": {{0.7, 0.7}, {0.7, -0.7}},
}

// Shapes draws the aspect, back to front.
func (a *Aspect) Shapes() []Shape {
	shapes := []Shape{{Kind: "box", W: DrawingWidth, H: DrawingHeight, Fill: sky}}
	if a.Picture.Hand != "" {
		return append(shapes, inHand(a.Picture)...)
	}
	const x, pitch = DrawingWidth / 2, 20
	lamps, top := a.Picture.Lamps, 4.0
	shapes = append(shapes, Shape{Kind: "box", X: x - 2, Y: top, W: 4, H: DrawingHeight - top, Fill: steel})
	plate := func(lamps ...string) {
		shapes = append(shapes, Shape{Kind: "box", X: x - 11, Y: top, W: 22, H: pitch*float64(len(lamps)) + 2, Fill: black})
		for _, colour := range lamps {
			shapes = append(shapes, lamp(x, top+11, colour)...)
			top += pitch
		}
		top += 5
	}
	plate(lamps...)
	if a.Picture.Plate != "" {
		plate(a.Picture.Plate)
	}
	if a.Letter != "" {
		shapes = append(shapes, Shape{Kind: "box", X: x - 9, Y: top, W: 18, H: 18, Fill: black},
			Shape{Kind: "letter", X: x, Y: top + 14.5, W: 16, Fill: white, Letter: a.Letter})
	}
	return shapes
}

// lamp draws a light. One that flashes has rays: a page cannot be relied on to move.
func lamp(x, y float64, colour string) []Shape {
	colour, flashes := strings.CutSuffix(colour, "*")
	shapes := append([]Shape{{Kind: "circle", X: x, Y: y, W: 8, Fill: colours[colour]}}, mark(x, y, colour)...)
	if !flashes {
		return shapes
	}
	for _, side := range []float64{-1, 1} {
		for _, rise := range []float64{-1, 0, 1} {
			shapes = append(shapes, stroke(x+13*side, y+5*rise, 7*side, 3*rise))
		}
	}
	return shapes
}

func mark(x, y float64, colour string) (shapes []Shape) {
	const half = 4
	for _, m := range marks[colour] {
		shapes = append(shapes, stroke(x-half*m[0], y-half*m[1], 2*half*m[0], 2*half*m[1]))
	}
	return shapes
}

func stroke(x, y, dx, dy float64) Shape {
	return Shape{Kind: "line", X: x, Y: y, W: dx, H: dy, Stroke: black}
}

func inHand(p Picture) (shapes []Shape) {
	const x, y = 21, 28
	switch p.Hand {
	case "disc":
		shapes = append([]Shape{
			{Kind: "box", X: x - 2, Y: y, W: 4, H: 36, Fill: steel},
			{Kind: "circle", X: x, Y: y, W: 14, Fill: colours[p.Colour], Stroke: black},
		}, mark(x, y, p.Colour)...)
	case "flag":
		shapes = append([]Shape{
			{Kind: "box", X: 7, Y: 12, W: 3, H: 52, Fill: steel},
			{Kind: "box", X: 10, Y: 14, W: 30, H: 24, Fill: colours[p.Colour], Stroke: black},
		}, mark(25, 26, p.Colour)...)
	default:
		shapes = append([]Shape{
			{Kind: "circle", X: x, Y: y - 4, W: 8, Stroke: black},
			{Kind: "box", X: x - 12, Y: y - 4, W: 24, H: 28, Fill: black},
		}, lamp(x, y+10, p.Colour)...)
	}
	if p.Waved {
		shapes = append(shapes, stroke(42, 16, 0, 40),
			stroke(42, 16, -3, 6), stroke(42, 16, 3, 6), stroke(42, 56, -3, -6), stroke(42, 56, 3, -6))
	}
	return shapes
}

// SVG draws the aspect for a page. It is hidden from screen readers, because the same is always
// said in words beside it; it uses no styles, which the content security policy would refuse.
func (a *Aspect) SVG() template.HTML {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg class="aspect" viewBox="0 0 %[1]d %[2]d" width="%[1]d" height="%[2]d" stroke-width="2" `+
		`stroke-linecap="round" aria-hidden="true">`, DrawingWidth, DrawingHeight)
	for _, s := range a.Shapes() {
		x, y, w, h := tenths(s.X), tenths(s.Y), tenths(s.W), tenths(s.H)
		switch s.Kind {
		case "box":
			fmt.Fprintf(&svg, `<rect x="%g" y="%g" width="%g" height="%g" rx="3"`, x, y, w, h)
		case "circle":
			fmt.Fprintf(&svg, `<circle cx="%g" cy="%g" r="%g"`, x, y, w)
		case "line":
			fmt.Fprintf(&svg, `<path d="M%g %gl%g %g"`, x, y, w, h)
		default:
			fmt.Fprintf(&svg, `<text x="%g" y="%g" font-size="%g" font-weight="bold" text-anchor="middle" fill="%s">%s</text>`,
				x, y, w, s.Fill, template.HTMLEscapeString(s.Letter))
			continue
		}
		fmt.Fprintf(&svg, ` fill="%s" stroke="%s"/>`, s.Fill, s.Stroke)
	}
	return template.HTML(svg.String() + "</svg>") //nolint:gosec // Only numbers and an escaped letter go in.
}

func tenths(x float64) float64 { return math.Round(x*10) / 10 }
