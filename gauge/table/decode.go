package table

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// sample is how much of a file is enough to tell its encoding.
const sample = 64 << 10

// Decode turns a text file into UTF-8 with "\n" between lines. It knows UTF-8, UTF-16, and the
// Windows and DOS code pages of Hungary and Ukraine.
func Decode(data []byte) (string, error) {
	if len(data) > MaxBytes {
		return "", tooLarge()
	}
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", &Error{Key: "table.old_workbook"}
	}
	decoded, err := encodingOf(data).NewDecoder().Bytes(data)
	text := strings.TrimRight(string(decoded), "\x00\x1a") // Padding, and DOS's end of file.
	if err != nil || strings.HasPrefix(text, "%PDF") || strings.ContainsRune(text, 0) {
		return "", &Error{Key: "table.not_text"}
	}
	text = lineEnds.Replace(text)
	if strings.TrimSpace(text) == "" {
		return "", &Error{Key: "table.empty"}
	}
	return text, nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

func encodingOf(data []byte) encoding.Encoding {
	head := data[:min(len(data), sample)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zeros[1] > len(head)/8 && zeros[0] < zeros[1]/8:
		return utf.UTF16(utf.LittleEndian, utf.UseBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[0] > len(head)/8 && zeros[1] < zeros[0]/8:
		return utf.UTF16(utf.BigEndian, utf.UseBOM)
	case bytes.HasPrefix(data, []byte("\xef\xbb\xbf")), utf8.Valid(data):
		return utf.UTF8
	}
	best, most := charmap.Windows1250, 0
	for _, page := range []*charmap.Charmap{
		charmap.Windows1250, charmap.Windows1251, charmap.CodePage866, charmap.CodePage852,
	} {
		if score := likelihood(data, page); score > most {
			best, most = page, score
		}
	}
	return best
}

// likelihood counts the letters that make sense in a code page: an accented Hungarian letter stands
// beside plain Latin ones, and a Cyrillic letter does not.
func likelihood(data []byte, page *charmap.Charmap) (score int) {
	latin := func(i int) bool { return i >= 0 && i < len(data) && 'a' <= data[i]|0x20 && data[i]|0x20 <= 'z' }
	for i, b := range data {
		if b < utf8.RuneSelf {
			continue
		}
		r, amongLatin := unicode.ToLower(page.DecodeByte(b)), latin(i-1) || latin(i+1)
		switch {
		case r == '\u00a0':
			score++
		case amongLatin && strings.ContainsRune("áéíóöőúüű", r):
			score += 2
		case !amongLatin && ('а' <= r && r <= 'я' || strings.ContainsRune("ґєії№", r)):
			score += 2
		}
	}
	return score
}

// Fold reduces text to what people mean to be the same: words in lower case without accents,
// between single spaces. "Saját_Tömeg:" becomes "sajat tomeg".
func Fold(text string) string {
	var b strings.Builder
	gap := false
	for _, r := range norm.NFKD.String(text) {
		switch {
		case unicode.Is(unicode.Mn, r):
		case unicode.IsLetter(r) && r != 'ʼ' || unicode.IsDigit(r):
			if gap && b.Len() > 0 {
				b.WriteByte(' ')
			}
			gap = false
			if r = unicode.ToLower(r); r == 'і' {
				r = 'i' // Code page 866 has no Ukrainian і, so people type the Latin one.
			}
			b.WriteRune(r)
		default:
			gap = true
		}
	}
	return b.String()
}

// clean drops what cannot be seen in a cell, and what a spreadsheet adds to keep digits as text.
func clean(cell string) string {
	cell = strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '\n':
			return r
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), r == '\u200b', r == '\u200e', r == '\u200f', r == '\u00ad', r == '\ufeff':
			return -1
		}
		return r
	}, cell))
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.HasSuffix(inner, `"`) {
		cell = strings.TrimSuffix(inner, `"`)
	}
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("0123456789=+-@", rune(cell[1])) {
		cell = strings.TrimSuffix(cell[1:], "'")
	}
	return norm.NFC.String(cell)
}
