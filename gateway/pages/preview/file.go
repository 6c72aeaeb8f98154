// Package preview is how every page takes a table: it shows what was read, and lets the user say
// which sheet, column or clock is which. The file travels back and forth in the form, so nothing is
// stored, any node can take the next step, and no script is needed.
package preview

import (
	"encoding/base64"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gauge/table"
	"kordon/i18n"
)

// File is what a form brought, with the user's choices about it.
type File struct {
	Name    string
	Choices table.Choices
	// Fresh says that it has just been uploaded, and Rechosen that the choices are not those that the
	// page showed. Either way the user has yet to see what comes of it.
	Fresh, Rechosen bool

	data    []byte
	pasted  bool // The page keeps the text itself.
	reading *table.Reading
}

// Receive takes a form's upload, or else the file that it carries. A form may have neither.
func Receive(c *gin.Context) (*File, error) {
	upload, header, err := c.Request.FormFile("file")
	f := &File{Name: frame.Shortened(c.PostForm("_name")), Choices: choicesIn(c.Request.PostForm)}
	f.Rechosen = spell(f.Choices) != c.PostForm("_chosen")
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, err
	}
	switch {
	case err == nil:
		defer upload.Close()
		if c.Request.PostForm.Has("_chosen") { // The page showed another table.
			f.forget()
		}
		f.Name, f.Fresh = frame.Shortened(header.Filename), true
		// One byte past the limit, so that its reader refuses it.
		f.data, err = io.ReadAll(io.LimitReader(upload, table.MaxBytes+1))
	case errors.Is(err, http.ErrMissingFile), errors.Is(err, http.ErrNotMultipart):
		f.data, err = base64.RawURLEncoding.DecodeString(c.PostForm("_file"))
	}
	if err != nil {
		return nil, record.Invalid("", "not_form", nil)
	} else if !f.Given() {
		f.Name = "" // It was too large to be carried.
	}
	return f, nil
}

// Given reports whether there is anything to read.
func (f *File) Given() bool { return f.Fresh || len(f.data) > 0 }

// Paste puts text in the file's place.
func (f *File) Paste(text string) {
	if f.Given() {
		f.forget()
	}
	f.Name, f.data, f.pasted = "", []byte(text), true
}

// forget drops the file, and the choices that were about its sheets and columns.
func (f *File) forget() { *f = File{Choices: table.Choices{Clock: f.Choices.Clock}} }

// Read gives the file to its reader, and keeps the account of it, also if it is refused. Choices about
// columns that are gone, as on another sheet, are dropped.
func (f *File) Read(read func([]byte, table.Choices) (*table.Reading, error)) (err error) {
	f.reading, err = read(f.data, f.Choices)
	fault, refused := errors.AsType[*table.Error](err)
	if refused {
		f.reading = fault.Reading
	}
	if f.reading == nil {
		return err
	}
	before, headings := len(f.Choices.Columns), f.headings()
	maps.DeleteFunc(f.Choices.Columns, func(name, _ string) bool {
		return !slices.ContainsFunc(headings, func(h table.Heading) bool { return h.Name == name })
	})
	if len(f.Choices.Columns) < before {
		return f.Read(read)
	}
	return err
}

// IsTable reports whether [File.Read] found anything to choose from.
func (f *File) IsTable() bool { return f.reading != nil }

// headings are those that can be assigned. Many sheets may have more than a form has room for.
func (f *File) headings() []table.Heading {
	return f.reading.Headings[:min(len(f.reading.Headings), table.MaxColumns)]
}

// Problem words why a file was refused. A heading that is a column's English id gets its name too.
func Problem(p i18n.Printer, err error) string {
	fault, ok := errors.AsType[*table.Error](err)
	if !ok || fault.Reading == nil {
		return p.Value(err)
	}
	named := *fault
	for _, c := range fault.Reading.Columns {
		if label := p.Value(c); c.Key == fault.Column && !strings.EqualFold(label, c.Key) {
			named.Column = label + " = " + c.Key
		}
	}
	return p.Value(&named)
}

// fieldOf names the choice for a heading. It is escaped, since browsers alter quotation marks in a field's name.
func fieldOf(heading string) string { return table.ColumnParameter + url.QueryEscape(heading) }

func choicesIn(form url.Values) table.Choices {
	plain := url.Values{}
	for field, values := range form {
		if name, err := url.QueryUnescape(field); err == nil {
			plain[name] = values
		}
	}
	return table.ChoicesOf(plain)
}

// spell writes the same choices always the same way, and none as "".
func spell(choices table.Choices) string {
	values := url.Values{"sheet": {choices.Sheet}, "clock": {choices.Clock}}
	for heading, key := range choices.Columns {
		values.Set(table.ColumnParameter+heading, key)
	}
	maps.DeleteFunc(values, func(_ string, given []string) bool { return given[0] == "" })
	return values.Encode()
}
