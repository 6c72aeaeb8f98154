package paper

import (
	"cmp"
	"strings"
	"sync"
	"unicode"

	"github.com/go-fonts/liberation/liberationsansbold"
	"github.com/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// Align places text in its space.
type Align int

// Text is aligned left unless told otherwise.
const (
	Left Align = iota
	Centre
	Right
)

// Style is how text looks. The zero value is body text.
type Style struct {
	Size   float64 // In points.
	Bold   bool
	Struck bool
	Align  Align
	Colour Colour
}

const (
	bodySize = 9.5
	point    = 25.4 / 72
	// missing stands for a character that the font lacks, so that the reader sees there was one.
	missing = '□'
)

func (s Style) size() float64    { return cmp.Or(s.Size, bodySize) }
func (s Style) leading() float64 { return s.size() * point * 1.25 }

// advances holds a font's character widths in thousandths of its size; -1 marks a missing glyph.
// gofpdf cannot print beyond the basic multilingual plane.
type advances [1 << 16]int16

var (
	regular = sync.OnceValue(func() *advances { return readAdvances(liberationsansregular.TTF) })
	bold    = sync.OnceValue(func() *advances { return readAdvances(liberationsansbold.TTF) })
)

func readAdvances(ttf []byte) *advances {
	font, err := sfnt.Parse(ttf)
	if err != nil {
		panic(err) // The fonts are compiled in.
	}
	var (
		widths advances
		buffer sfnt.Buffer
	)
	for r := range widths {
		widths[r] = -1
		if glyph, _ := font.GlyphIndex(&buffer, rune(r)); glyph != 0 {
			advance, _ := font.GlyphAdvance(&buffer, glyph, fixed.I(1000), 0)
			widths[r] = int16(advance.Round())
		}
	}
	return &widths
}

// printable leaves only line feeds and characters that both fonts have.
func printable(text string) string {
	regular, bold := regular(), bold()
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n', r >= ' ' && r <= '~', r == '\u00a0':
			return r
		case r == '\r', unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			return -1
		case unicode.IsSpace(r), unicode.IsControl(r):
			return ' '
		case int(r) >= len(regular), regular[r] < 0, bold[r] < 0:
			return missing
		}
		return r
	}, norm.NFC.String(text))
}

// advance is the width of one printable character.
func (s Style) advance(r rune) float64 {
	widths := regular
	if s.Bold {
		widths = bold
	}
	return float64(max(0, widths()[r])) * s.size() * point / 1000
}

func (s Style) width(line string) (sum float64) {
	for _, r := range line {
		sum += s.advance(r)
	}
	return sum
}

// Width returns the width of text on one line.
func (s Style) Width(text string) float64 { return s.width(oneLine(printable(text))) }

// Measure is [Style.Width].
func (d *Doc) Measure(text string, s Style) float64 { return s.Width(text) }

// Height returns the height of text wrapped to width.
func (d *Doc) Height(text string, width float64, s Style) float64 {
	return float64(len(d.wrap(text, width, s))) * s.leading()
}

// wrap breaks text into printable lines: after a space or hyphen, or inside a word that is too long.
func (d *Doc) wrap(text string, width float64, s Style) (lines []string) {
	if text == "" {
		return nil
	}
	for rest := range strings.SplitSeq(printable(text), "\n") {
		for {
			end := s.fitting(rest, width)
			lines = append(lines, strings.TrimRight(rest[:end], " "))
			if rest = strings.TrimLeft(rest[end:], " "); rest == "" {
				break
			}
		}
	}
	return lines
}

// fitting returns how many bytes of text go on a line. It takes at least one character.
func (s Style) fitting(text string, width float64) int {
	used, lastBreak := 0.0, 0
	for i, r := range text {
		if used += s.advance(r); used > width && i > 0 && r != ' ' {
			return cmp.Or(lastBreak, i)
		}
		if r == ' ' || r == '-' && i > 0 {
			lastBreak = i + 1
		}
	}
	return len(text)
}

// Put writes one line with its baseline at y. It starts, is centred or ends at x, as aligned.
func (d *Doc) Put(x, y float64, text string, s Style) { d.put(x, y, oneLine(printable(text)), s) }

// PutTurned is [Doc.Put] turned anticlockwise about x, y.
func (d *Doc) PutTurned(x, y, degrees float64, text string, s Style) {
	d.Canvas().TransformBegin()
	d.pdf.TransformRotate(degrees, x, y)
	d.Put(x, y, text, s)
	d.pdf.TransformEnd()
	d.font = Style{} // The end of the transformation undid the font.
}

// PutWrapped writes text into a column whose top left corner is x, y, and returns its height.
// It never starts a page.
func (d *Doc) PutWrapped(x, y, width float64, text string, s Style) float64 {
	return d.putLines(x, y, width, d.wrap(text, width, s), s)
}

func (d *Doc) putLines(x, y, width float64, lines []string, s Style) float64 {
	for i, line := range lines {
		d.put(x+width*float64(s.Align)/2, y+(float64(i)+0.78)*s.leading(), line, s)
	}
	return float64(len(lines)) * s.leading()
}

func (d *Doc) put(x, y float64, line string, s Style) {
	if line == "" {
		return
	}
	d.open()
	if font := (Style{Size: s.size(), Bold: s.Bold}); font != d.font {
		weight := ""
		if s.Bold {
			weight = "B"
		}
		d.font = font
		d.pdf.SetFont(family, weight, font.Size)
	}
	if r, g, b := d.pdf.GetTextColor(); (Colour{r, g, b}) != s.Colour {
		d.pdf.SetTextColor(s.Colour[0], s.Colour[1], s.Colour[2])
	}
	if s.Align != Left {
		x -= s.width(line) * float64(s.Align) / 2
	}
	d.pdf.Text(x, y, line)
	if s.Struck {
		middle := y - s.size()*point*0.3
		d.Stroke(x, middle, x+s.width(line), middle, 0.2, Ink)
	}
}
