package chart

import (
	"math"
	"slices"

	"kordon/i18n"
	"kordon/templates/paper"
)

// Series is a named list of values. One that is not known is nil, and has no bar.
type Series struct {
	Name   string
	Values []*float64
}

// A bar chart is half as wide as a page on its side.
const barsWidth = 132.0

// barPens draw up to three series, solid, hollow and dashed, so that colour is not all that tells them apart.
var barPens = []Pen{{Ink: blue}, {Ink: brown, Width: 0.3}, {Ink: grey, Width: 0.3, Dashes: []float64{0.7, 0.5}}}

// newBars starts a chart with its key, and returns the height that the key takes and the highest value.
func newBars(title string, all []Series) (f Figure, top, highest float64) {
	f, top = Figure{Title: title, Width: barsWidth}, 1
	for n, s := range all {
		f.stroke(barPens[n], box(0.5, top, 5, top+2.4))
		f.write(black, 6.5, top+2.1, paper.Left, s.Name)
		top += 3.6
		for _, v := range s.Values {
			if v != nil {
				highest = max(highest, *v)
			}
		}
	}
	return f, top + 2, highest
}

// Days draws upright bars, a group for each day.
func Days(p i18n.Printer, title string, days []string, all ...Series) Figure {
	f, top, highest := newBars(title, all)
	left, right, bottom, step := 11.0, barsWidth-3, top+36, roundStep(highest/4)
	f.Height = bottom + 6
	y := func(value float64) float64 { return bottom - (bottom-top)*value/(4*step) }
	for i := range 5 {
		value := float64(i) * step
		f.stroke(Pen{Ink: tan, Width: 0.2}, []Point{{left, y(value)}, {right, y(value)}})
		f.write(grey, left-1.5, y(value)+0.9, paper.Right, p.Number(value))
	}
	slot := (right - left) / float64(len(days))
	pitch := min(slot*0.84/float64(len(all)), 7)
	for n, s := range all {
		pen := barPens[n]
		pen.Width = min(pen.Width, pitch/3)
		for i, v := range s.Values {
			if x := left + (float64(i)+0.5)*slot + (float64(n)-float64(len(all))/2)*pitch; v != nil && *v > 0 {
				f.stroke(pen, box(x, y(*v), x+0.85*pitch, bottom)).Tip = p.Day(days[i]) + " · " + s.Name + ": " + p.Number(*v)
			}
		}
	}
	for i := 0; i < len(days); i += len(days)/8 + 1 {
		label := days[i][8:] + "." + days[i][5:7]
		if p.Lang != i18n.UK {
			label = days[i][5:7] + "." + days[i][8:] + "."
		}
		f.write(grey, left+(float64(i)+0.5)*slot, bottom+4, paper.Centre, label)
	}
	return f
}

// roundStep returns the least of 1, 2, 5, 10, 20 and so on that is no less than least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(max(1, least))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// Rows draws lying bars with their values, a group beneath each label. A long list makes several
// charts of one scale, so that each fits a page.
func Rows(p i18n.Printer, title string, labels []string, all ...Series) (figures []Figure) {
	const mostRows, longest = 12, barsWidth - 18
	row := 0
	for part := range slices.Chunk(labels, mostRows) {
		f, y, highest := newBars(title, all)
		for _, label := range part {
			f.write(black, 0.5, y+2.2, paper.Left, label)
			y += 3.4
			for n, s := range all {
				end, text := 0.5, Unknown
				if v := s.Values[row]; v != nil {
					end, text = end+longest**v/max(highest, 1), p.Number(*v)
				}
				if end > 0.5 {
					f.stroke(barPens[n], box(0.5, y, end, y+2.1))
				}
				f.write(grey, end+1.2, y+1.9, paper.Left, text)
				y += 2.8
			}
			y, row = y+1.2, row+1
		}
		f.Height = y
		figures = append(figures, f)
	}
	return figures
}

// Unknown stands for a value that is not known.
const Unknown = "–"

// PrintPairs prints bar charts two abreast, each beneath its title.
func PrintPairs(d *paper.Doc, figures []Figure) {
	style, left := paper.Style{Size: 9, Bold: true}, d.Left
	for pair := range slices.Chunk(figures, 2) {
		var heading, height float64
		for _, f := range pair {
			heading, height = max(heading, d.Height(f.Title, f.Width, style)+1), max(height, f.Height)
		}
		d.Need(heading + height)
		top := d.Y
		for _, f := range pair {
			d.PutWrapped(d.Left, top, f.Width, f.Title, style)
			d.Y = top + heading
			f.print(d)
			d.Left = d.Right - barsWidth
		}
		d.Left, d.Y = left, top+heading+height+4
	}
}
