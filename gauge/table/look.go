package table

import (
	"cmp"
	"math"
	"strconv"
)

// This file tells from a workbook's styles whether a cell is struck out, or cannot be seen.

type style struct {
	format    *format
	struck    bool // By its font.
	crossed   bool // By a diagonal border.
	invisible bool // Its font has the colour of its ground.
	onWhite   bool
}

type font struct {
	Strike *struct {
		Value string `xml:"val,attr"`
	} `xml:"strike"`
	Colour *colour `xml:"color"`
}

func (f font) strikes() bool {
	return f.Strike != nil && f.Strike.Value != "0" && f.Strike.Value != "false"
}

type colour struct {
	RGB     string  `xml:"rgb,attr"`
	Theme   string  `xml:"theme,attr"`
	Indexed string  `xml:"indexed,attr"`
	Tint    float64 `xml:"tint,attr"`
}

var white = &colour{RGB: "FFFFFF"}

// shade is a colour's red, green and blue. Of a theme and of the usual palette, only black and white are known.
func (b *book) shade(c colour) (rgb [3]float64, known bool) {
	switch i, err := strconv.Atoi(c.Indexed); {
	case err == nil && i >= 0 && i < len(b.palette):
		c.RGB = b.palette[i].RGB
	case c.Theme == "0", c.Indexed == "1", c.Indexed == "9":
		c.RGB = "FFFFFF"
	case c.Theme == "1", c.Indexed == "0", c.Indexed == "8":
		c.RGB = "000000"
	}
	n, err := strconv.ParseUint(c.RGB, 16, 32)
	for i := range rgb {
		level := float64(n >> (8 * i) & 0xFF)
		rgb[i] = level*(1-math.Abs(c.Tint)) + 0xFF*max(c.Tint, 0)
	}
	return rgb, err == nil
}

// blends reports whether text in that ink is lost on that ground.
func (b *book) blends(ink, ground *colour) bool {
	const faintest = 16
	if ink == nil || ground == nil {
		return false
	}
	one, knownInk := b.shade(*ink)
	other, knownGround := b.shade(*ground)
	if !knownInk || !knownGround {
		return *ink == *ground && ink.Theme != ""
	}
	return max(math.Abs(one[0]-other[0]), math.Abs(one[1]-other[1]), math.Abs(one[2]-other[2])) < faintest
}

type fill struct {
	Pattern struct {
		Type   string  `xml:"patternType,attr"`
		Colour *colour `xml:"fgColor"`
	} `xml:"patternFill"`
	Gradient *struct{} `xml:"gradientFill"`
}

// ground is nil unless the fill has one colour.
func (f fill) ground() *colour {
	switch {
	case f.Pattern.Type == "solid":
		return f.Pattern.Colour
	case f.Gradient == nil && (f.Pattern.Type == "" || f.Pattern.Type == "none"):
		return white
	}
	return nil
}

type border struct {
	Up       bool `xml:"diagonalUp,attr"`
	Down     bool `xml:"diagonalDown,attr"`
	Diagonal struct {
		Style string `xml:"style,attr"`
	} `xml:"diagonal"`
}

func (b border) crosses() bool {
	return (b.Up || b.Down) && b.Diagonal.Style != "" && b.Diagonal.Style != "none"
}

// nth is the zero value where a workbook refers to something that it lacks.
func nth[T any](all []T, i int) (found T) {
	if i >= 0 && i < len(all) {
		return all[i]
	}
	return found
}

func (b *book) readStyles(name string) error {
	var all struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Fonts   []font   `xml:"fonts>font"`
		Fills   []fill   `xml:"fills>fill"`
		Borders []border `xml:"borders>border"`
		Palette []colour `xml:"colors>indexedColors>rgbColor"`
		Cells   []struct {
			Format int `xml:"numFmtId,attr"`
			Font   int `xml:"fontId,attr"`
			Fill   int `xml:"fillId,attr"`
			Border int `xml:"borderId,attr"`
		} `xml:"cellXfs>xf"`
		Conditional []struct {
			Font   font    `xml:"font"`
			Ground *colour `xml:"fill>patternFill>bgColor"`
		} `xml:"dxfs>dxf"`
	}
	if err := b.decode(name, &all); err != nil {
		return err
	}
	formats := builtinFormats()
	for _, f := range all.Formats {
		formats[f.ID] = &format{code: f.Code}
	}
	b.palette = all.Palette
	for _, c := range all.Cells {
		font, ground := nth(all.Fonts, c.Font), nth(all.Fills, c.Fill).ground()
		b.styles = append(b.styles, style{
			format: formats[c.Format], struck: font.strikes(), crossed: nth(all.Borders, c.Border).crosses(),
			invisible: b.blends(font.Colour, ground), onWhite: b.blends(white, ground),
		})
	}
	for _, c := range all.Conditional {
		b.conditional = append(b.conditional, style{struck: c.Font.strikes(), invisible: b.blends(c.Font.Colour, cmp.Or(c.Ground, white))})
	}
	return nil
}

// flaw is what a cell's style does to its text, whose pieces may have fonts of their own.
func (s style) flaw(text run) flaw {
	switch some, notAll := text.struck || text.inherits && s.struck, text.upright || text.inherits && !s.struck; {
	case s.crossed, some && !notAll:
		return struck
	case some:
		return partlyStruck
	case text.inherits && s.invisible, text.white && s.onWhite:
		return unshown
	}
	return sound
}
