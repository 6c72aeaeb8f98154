package paper

import (
	"image"
	"slices"
	"strings"

	"github.com/boombuler/barcode/qr"
)

const gap = 3.0

var labelStyle = Style{Size: 7, Colour: Muted}

// Title heads a document. Its first line is large and any others are quieter; reference, such as
// the document's number, stands at the right.
func (d *Doc) Title(title, reference string) {
	d.Need(30)
	first, others, _ := strings.Cut(title, "\n")
	referenceStyle := Style{Size: 12, Bold: true, Align: Right}
	aside := min(d.Measure(reference, referenceStyle)+1, d.Width()*0.4)
	width := d.Width() - aside - gap
	height := d.PutWrapped(d.Left, d.Y, width, first, Style{Size: 15, Bold: true})
	height += d.PutWrapped(d.Left, d.Y+height, width, others, Style{Size: 11.5, Colour: Muted})
	d.Y += max(height, 1+d.PutWrapped(d.Right-aside, d.Y+1, aside, reference, referenceStyle)) + 1.5
	d.Stroke(d.Left, d.Y, d.Right, d.Y, 0.5, Ink)
	d.Y += gap
}

// Heading opens a section, and stays with the first lines of it.
func (d *Doc) Heading(text string) {
	if !d.Need(28) && d.Y > d.Top {
		d.Y += 1.5
	}
	d.flow(oneLine(text), Style{Size: 10.5, Bold: true})
	d.Y += 1.2
}

// Text writes a paragraph of body text.
func (d *Doc) Text(text string) { d.Styled(text, Style{}) }

// Note writes a paragraph of small print.
func (d *Doc) Note(text string) { d.Styled(text, Style{Size: 7.5, Colour: Muted}) }

// Styled writes a paragraph, over as many pages as it takes.
func (d *Doc) Styled(text string, s Style) {
	if text != "" {
		d.flow(text, s)
		d.Y += 1.8
	}
}

func (d *Doc) flow(text string, s Style) {
	for line := range slices.Chunk(d.wrap(text, d.Width(), s), 1) {
		d.Need(s.leading())
		d.Y += d.putLines(d.Left, d.Y, d.Width(), line, s)
	}
}

// Banner frames a short text that must not be overlooked.
func (d *Doc) Banner(text string, c Colour) {
	style := Style{Size: 11, Bold: true, Colour: c}
	height := d.Height(text, d.Width()-2*gap, style) + 4
	d.Need(height)
	d.Frame(d.Left, d.Y, d.Width(), height, 0.5, c)
	d.PutWrapped(d.Left+gap, d.Y+2, d.Width()-2*gap, text, style)
	d.Y += height + gap
}

// Field is a value under its label. An empty value leaves room to write by hand.
type Field struct {
	Label, Value string
	Span         int // How many columns it takes; one unless given.
}

// Fields lays fields out in rows of so many columns.
func (d *Doc) Fields(columns int, fields ...Field) {
	unit := (d.Width() + gap) / float64(columns)
	for len(fields) > 0 {
		var widths []float64
		for free := columns; len(widths) < len(fields); {
			span := min(max(1, fields[len(widths)].Span), columns)
			if free -= span; free < 0 {
				break
			}
			widths = append(widths, float64(span)*unit-gap)
		}
		d.fieldRow(fields[:len(widths)], widths)
		fields = fields[len(widths):]
	}
	d.Y += 1.5
}

func (d *Doc) fieldRow(fields []Field, widths []float64) {
	style := Style{Size: 10}
	labels, values := make([][]string, len(fields)), make([][]string, len(fields))
	for i, f := range fields {
		labels[i], values[i] = d.wrap(oneLine(f.Label), widths[i], labelStyle), d.wrap(f.Value, widths[i], style)
	}
	above := float64(longest(labels))*labelStyle.leading() + 0.4
	d.Need(above + float64(min(max(1, longest(values)), 12))*style.leading() + 1)
	x := d.Left
	for i, width := range widths {
		d.putLines(x, d.Y, width, labels[i], labelStyle)
		x += width + gap
	}
	d.Y += above
	for line := range max(1, longest(values)) {
		d.Need(style.leading())
		x = d.Left
		for i, width := range widths {
			d.putLines(x, d.Y, width, part(values[i], line, line+1), style)
			x += width + gap
		}
		d.Y += style.leading()
	}
	x = d.Left
	for _, width := range widths {
		d.Stroke(x, d.Y+0.6, x+width, d.Y+0.6, hairline, Rule)
		x += width + gap
	}
	d.Y += 2.4
}

func longest(cells [][]string) (lines int) {
	for _, cell := range cells {
		lines = max(lines, len(cell))
	}
	return lines
}

func part(lines []string, from, to int) []string {
	return lines[min(from, len(lines)):min(to, len(lines))]
}

// Signatures draws a line to sign on for each field, side by side. The label stands below the
// line; a value, such as who signed in Kordon and when, above it.
func (d *Doc) Signatures(fields ...Field) {
	const between = 10
	width := (d.Width()+between)/float64(max(2, len(fields))) - between
	label, value := Style{Size: 7, Colour: Muted, Align: Centre}, Style{Size: 9, Align: Centre}
	above, below := 11.0, 0.0
	for _, f := range fields {
		above, below = max(above, d.Height(f.Value, width, value)+2), max(below, d.Height(f.Label, width, label))
	}
	d.Need(above + below + 1)
	d.Y += above
	for i, f := range fields {
		x := d.Left + float64(i)*(width+between)
		d.PutWrapped(x, d.Y-0.6-d.Height(f.Value, width, value), width, f.Value, value)
		d.Stroke(x, d.Y, x+width, d.Y, 0.2, Ink)
		d.PutWrapped(x, d.Y+0.8, width, f.Label, label)
	}
	d.Y += below + 1 + gap
}

// QR draws text as a QR code whose top left corner is x, y. Leave a few millimetres clear around it.
func (d *Doc) QR(x, y, size float64, text string) {
	code, err := encodeQR(text)
	if err != nil {
		d.pdf.SetError(err)
		return
	}
	d.putQR(x, y, size, code)
}

func encodeQR(text string) (image.Image, error) { return qr.Encode(text, qr.M, qr.Auto) }

func (d *Doc) putQR(x, y, size float64, code image.Image) {
	modules := code.Bounds().Dx()
	dark := func(column, row int) bool {
		r, _, _, _ := code.At(column, row).RGBA()
		return r == 0
	}
	unit := size / float64(modules)
	d.Canvas().SetFillColor(0, 0, 0)
	for row := range modules {
		for column := 0; column < modules; column++ {
			start := column
			for column < modules && dark(column, row) {
				column++
			}
			if column > start { // A run at a time, and a little taller, so that viewers show no seams.
				d.pdf.Rect(x+float64(start)*unit, y+float64(row)*unit, float64(column-start)*unit, unit*1.03, "F")
			}
		}
	}
}
