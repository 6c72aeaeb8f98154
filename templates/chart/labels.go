package chart

import (
	"math"
	"slices"

	"kordon/templates/paper"
)

// label is a train's number, which wants a place along its line.
type label struct {
	text   string
	ink    Ink
	pieces [][]Point // Of the line, in running order.
	spare  bool      // The train has another.
}

const labelSize = 6.5

// outline is the corners of the box that a text fills, in their order around it.
type outline [4]Point

// outline returns where a text lies, with a little air around it.
func (s Shape) outline() (corners outline) {
	const air = 0.15
	size, width := s.Size*25.4/72, paper.Style{Size: s.Size}.Width(s.Text)
	left := -width * float64(s.Align) / 2
	sin, cos := math.Sincos(s.Turn * math.Pi / 180)
	for i, p := range box(left-air, -0.75*size-air, left+width+air, 0.1*size+air)[:4] {
		corners[i] = Point{s.At.X + p.X*cos - p.Y*sin, s.At.Y + p.X*sin + p.Y*cos}
	}
	return corners
}

// overlap reports whether two convex shapes meet, which they do unless an edge of one parts them.
// A shape may be a stroke of two points.
func overlap(a, b []Point) bool {
	shadow := func(shape []Point, x, y float64) (least, most float64) {
		least, most = math.Inf(1), math.Inf(-1)
		for _, p := range shape {
			least, most = min(least, p.X*x+p.Y*y), max(most, p.X*x+p.Y*y)
		}
		return least, most
	}
	parted := func(x, y float64) bool {
		leastA, mostA := shadow(a, x, y)
		leastB, mostB := shadow(b, x, y)
		return mostA < leastB || mostB < leastA
	}
	if parted(1, 0) { // Most things in a graph are hours apart.
		return false
	}
	for _, shape := range [][]Point{a, b} {
		for i := 1; i < len(shape); i++ {
			if parted(shape[i].Y-shape[i-1].Y, shape[i-1].X-shape[i].X) {
				return false
			}
		}
	}
	return true
}

// places lists where the label could stand: along each piece from its start on, and on either side.
func (l label) places() (all []Shape) {
	const step, above, below = 2.5, 0.8, -2.5
	width := paper.Style{Size: labelSize}.Width(l.text)
	for _, piece := range l.pieces {
		a, b := piece[0], piece[1]
		angle, length := math.Atan2(b.Y-a.Y, b.X-a.X), math.Hypot(b.X-a.X, b.Y-a.Y)
		sin, cos := math.Sincos(angle)
		for along := 0.8; along < 1 || along+width < length; along += step {
			for _, aside := range []float64{above, below} {
				at := Point{a.X + along*cos + aside*sin, a.Y + along*sin - aside*cos}
				all = append(all, Shape{Pen: Pen{Ink: l.ink}, Text: l.text, At: at, Size: labelSize, Turn: angle * 180 / math.Pi})
			}
		}
	}
	return all
}

// placeLabels writes each number where it touches no other text, and is crossed by the fewest lines.
// It returns how many trains found no place. A spare number is written only where nothing crosses it.
func (t *plot) placeLabels() (unnamed int) {
	var taken []outline
	for _, s := range t.Shapes {
		if s.Text != "" {
			taken = append(taken, s.outline())
		}
	}
	for _, spare := range []bool{false, true} {
		for _, l := range t.labels {
			if l.spare != spare {
				continue
			}
			if best, crossed, ok := t.bestPlace(l, taken); ok && (!spare || crossed == 0) {
				t.Shapes, taken = append(t.Shapes, best), append(taken, best.outline())
			} else if !spare {
				unnamed++
			}
		}
	}
	return unnamed
}

func (t *plot) bestPlace(l label, taken []outline) (best Shape, crossed int, ok bool) {
	for _, s := range l.places() {
		o := s.outline()
		outside := slices.ContainsFunc(o[:], func(p Point) bool { return p.X < gridLeft || p.X > gridRight || p.Y < gridTop || p.Y > gridBottom })
		if outside || slices.ContainsFunc(taken, func(other outline) bool { return overlap(o[:], other[:]) }) {
			continue
		}
		n := 0
		for _, stroke := range t.drawn {
			if overlap(o[:], stroke) {
				n++
			}
		}
		if !ok || n < crossed {
			best, crossed, ok = s, n, true
		}
		if crossed == 0 {
			break
		}
	}
	return best, crossed, ok
}
