// Package papertest reads the text back out of the PDFs that package paper makes.
package papertest

import (
	"bytes"
	"compress/zlib"
	"io"
	"regexp"
	"strings"
	"testing"
)

var (
	pageStream = regexp.MustCompile(`/Contents \d+ 0 R>>\nendobj\n\d+ 0 obj\n<<[^>]*>>\nstream\n`)
	unescape   = strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
)

// Text returns the words of a document in the order they were drawn, with single spaces between
// them, so that a sentence is found however it was wrapped. A non-breaking space stays as it is.
func Text(t testing.TB, pdf []byte) string {
	t.Helper()
	return strings.Join(Pages(t, pdf), " ")
}

// Pages returns the [Text] of each page.
func Pages(t testing.TB, pdf []byte) (pages []string) {
	t.Helper()
	for _, at := range pageStream.FindAllIndex(pdf, -1) {
		stream, err := zlib.NewReader(bytes.NewReader(pdf[at[1]:]))
		if err != nil {
			t.Fatal(err)
		}
		content, err := io.ReadAll(stream)
		if err != nil {
			t.Fatal(err)
		}
		pages = append(pages, words(string(content)))
	}
	if len(pages) == 0 {
		t.Fatalf("not a PDF with pages: %.200q", pdf)
	}
	return pages
}

func words(content string) string {
	var text strings.Builder
	for _, shown := range strings.Split(content, " Td (")[1:] {
		shown, _, _ = strings.Cut(shown, ") Tj ET")
		utf16 := unescape.Replace(shown)
		for i := 0; i+1 < len(utf16); i += 2 {
			text.WriteRune(rune(utf16[i])<<8 | rune(utf16[i+1]))
		}
		if !strings.HasSuffix(utf16, "\x00-") {
			text.WriteByte(' ')
		}
	}
	return strings.TrimSpace(text.String())
}
