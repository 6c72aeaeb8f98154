// Package paper lays out every PDF that Kordon prints. paper.go, text.go, blocks.go and table.go
// are the kit; each document has a file of its own. Lengths are in millimetres.
package paper

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"github.com/go-fonts/liberation/liberationsansbold"
	"github.com/go-fonts/liberation/liberationsansregular"
	"github.com/jung-kurt/gofpdf"

	"kordon/i18n"
)

// ContentType is the media type of a finished document.
const ContentType = "application/pdf"

const (
	family       = "sans"
	margin       = 14.0
	footerHeight = 4.0
	hairline     = 0.15
)

// Colour is red, green and blue.
type Colour [3]int

// The kit's colours. All of them survive a monochrome printer.
var (
	Ink   = Colour{}
	Muted = Colour{88, 96, 105}
	Rule  = Colour{165, 171, 178}
	Shade = Colour{236, 239, 242}
	Alarm = Colour{176, 28, 28}
)

// Options set a document up. Footer and Watermark may be changed between pages.
type Options struct {
	Name      string    // The title that a viewer shows.
	Made      time.Time // The file's date. The same content and date give the same bytes.
	Landscape bool
	Footer    string // One line at the foot of each page, beside "n / m".
	Watermark string
}

// Doc is an A4 document being laid out from top to bottom. The first block opens the first page.
type Doc struct {
	Options
	Y                        float64 // Where the next block begins.
	Left, Right, Top, Bottom float64 // The edges of the space that blocks fill.

	// Backdrop, if set, paints each new page before anything else is put on it.
	Backdrop func()

	pdf     *gofpdf.Fpdf
	font    Style // Only Size and Bold: the font in force on this page.
	footers []string
}

// New starts a document.
func New(o Options) *Doc {
	orientation := "P"
	if o.Landscape {
		orientation = "L"
	}
	pdf := gofpdf.New(orientation, "mm", "A4", "")
	// gofpdf writes into a font's bytes while it subsets it.
	pdf.AddUTF8FontFromBytes(family, "", bytes.Clone(liberationsansregular.TTF))
	pdf.AddUTF8FontFromBytes(family, "B", bytes.Clone(liberationsansbold.TTF))
	pdf.SetAutoPageBreak(false, 0)
	pdf.SetCatalogSort(true)
	made := o.Made.UTC()
	if made.IsZero() {
		made = time.Unix(0, 0).UTC() // gofpdf would read the clock.
	}
	pdf.SetCreationDate(made)
	pdf.SetModificationDate(made)
	pdf.SetTitle(oneLine(printable(o.Name)), true)
	pdf.SetCreator("Kordon", false)
	width, height := pdf.GetPageSize()
	return &Doc{
		Options: o, pdf: pdf, Y: margin,
		Left: margin, Right: width - margin, Top: margin, Bottom: height - margin - footerHeight,
	}
}

// Both words a text in Hungarian and, on a second line, in Ukrainian. Titles and table headers
// keep the two lines; headings and labels join them with a slash.
func Both(p i18n.Printer, key string, pairs ...any) string {
	hu, uk := p.In(i18n.HU).T(key, pairs...), p.In(i18n.UK).T(key, pairs...)
	if hu == uk {
		return hu
	}
	return hu + "\n" + uk
}

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", " / ") }

// Width is the width that blocks fill.
func (d *Doc) Width() float64 { return d.Right - d.Left }

// NewPage starts a page.
func (d *Doc) NewPage() {
	d.pdf.AddPage()
	d.footers = append(d.footers, d.Footer)
	d.font, d.Y = Style{}, d.Top
	if d.Backdrop != nil {
		d.Backdrop()
	}
	if d.Watermark != "" {
		d.watermark()
	}
}

// Need starts a page unless height is left on this one, and reports whether it did.
func (d *Doc) Need(height float64) bool {
	if len(d.footers) > 0 && (d.Y+height <= d.Bottom || d.Y == d.Top) {
		return false
	}
	d.NewPage()
	return true
}

// Space leaves a gap.
func (d *Doc) Space(height float64) {
	d.open()
	d.Y += height
}

func (d *Doc) open() {
	if len(d.footers) == 0 {
		d.NewPage()
	}
}

// Canvas gives access to drawing. Write text with [Doc.Put] only: gofpdf panics on some input.
func (d *Doc) Canvas() *gofpdf.Fpdf {
	d.open()
	return d.pdf
}

// Stroke draws a straight line.
func (d *Doc) Stroke(x1, y1, x2, y2, thickness float64, c Colour) {
	d.pen(thickness, c)
	d.pdf.Line(x1, y1, x2, y2)
}

// Fill paints a rectangle.
func (d *Doc) Fill(x, y, width, height float64, c Colour) {
	d.Canvas().SetFillColor(c[0], c[1], c[2])
	d.pdf.Rect(x, y, width, height, "F")
	d.pdf.SetFillColor(0, 0, 0) // With another fill, gofpdf would switch colours around every text.
}

// Frame outlines a rectangle.
func (d *Doc) Frame(x, y, width, height, thickness float64, c Colour) {
	d.pen(thickness, c)
	d.pdf.Rect(x, y, width, height, "D")
}

func (d *Doc) pen(thickness float64, c Colour) {
	if d.Canvas().GetLineWidth() != thickness {
		d.pdf.SetLineWidth(thickness)
	}
	if r, g, b := d.pdf.GetDrawColor(); (Colour{r, g, b}) != c {
		d.pdf.SetDrawColor(c[0], c[1], c[2])
	}
}

func (d *Doc) watermark() {
	width, height := d.pdf.GetPageSize()
	text := oneLine(d.Watermark)
	style := Style{Size: 64, Bold: true, Align: Centre, Colour: Colour{226, 229, 233}}
	style.Size = min(style.Size, style.Size*200/max(1, d.Measure(text, style)))
	d.PutTurned(width/2, height/2, 35, text, style)
}

// Bytes numbers the pages and returns the finished file.
func (d *Doc) Bytes() ([]byte, error) {
	_, height := d.Canvas().GetPageSize()
	for i, footer := range d.footers {
		d.pdf.SetPage(i + 1)
		d.pdf.SetFillColor(0, 0, 0)
		d.font = Style{}
		style := Style{Size: 7, Colour: Muted}
		for n, line := range d.wrap(oneLine(footer), d.Width()-18, style) {
			d.Put(d.Left, height-margin+1+float64(n)*style.leading(), line, style)
		}
		style.Align = Right
		d.Put(d.Right, height-margin+1, fmt.Sprintf("%d / %d", i+1, len(d.footers)), style)
	}
	var file bytes.Buffer
	if err := d.pdf.Output(&file); err != nil {
		return nil, fmt.Errorf("print %q: %w", d.Name, err)
	}
	return file.Bytes(), nil
}
