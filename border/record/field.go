package record

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// Kind is the sort of value that an input field holds.
type Kind string

// The kinds that a string field can name in its tag "kind". Without the tag it is [Text].
const (
	Text     Kind = "text"     // One line as typed.
	Note     Kind = "note"     // A few lines as typed.
	Document Kind = "document" // A whole file's text, kept to the letter.
	ID       Kind = "id"       // Names a record; any shape is well-formed.
	Train    Kind = "train"    // A train number.
	Place    Kind = "place"
	Railway  Kind = "railway"
	Company  Kind = "undertaking" // An undertaking's code.
	Date     Kind = "date"        // "2027-01-11"
	Month    Kind = "month"       // "2027-01"
	Clock    Kind = "clock"       // "23:05"
)

// The kinds that follow from a field's Go type.
const (
	Flag    Kind = "flag"
	Integer Kind = "integer"
	Number  Kind = "number"
	Decimal Kind = "decimal" // Exact, and so written as a string.
	Time    Kind = "time"
	Object  Kind = "object"
	Texts   Kind = "texts" // A map[string]string whose keys the rule checks.
)

// Limits that hold unless a field's tags set others. All are far above real use.
const (
	MaxText     = 200 // Characters.
	MaxNote     = 1000
	MaxID       = 4000
	MaxDocument = 512 << 10
	MaxNumber   = 1_000_000
	MaxItems    = 100
	MaxDecimals = 6
)

// Field describes one input field. It is read from a struct field and its tags:
//
//	json:"name,omitempty"  the name; omitempty or omitzero makes it optional
//	kind:"train"           the kind of a string
//	of:"a b c"             the choices; a type can also have a method Choices() []string
//	suggest:"a b c"        coded values that a form offers beside free text
//	min:"1" max:"99"       a number's range (from 0 by default); max is also a text's length
//	decimals:"2"           the most decimals of an exact number
//	items:"600"            the longest list
//	page:"yes"             a page does not ask, but sends true; with "entry", the journal entry that it shows
//	only:"controlled"      other networks do not have the field
//	only:"own"             a form offers only the places of the actor's railway; "other": only the other's
//
// A slice is a list of its element, a struct an object, and an embedded struct lends its fields.
// A pointer tells a zero that was given from one that was left out.
type Field struct {
	Name     string
	Kind     Kind
	Optional bool
	Pointer  bool // Leaving it out is not the same as giving zero.
	List     bool
	Choices  []string
	Suggest  []string
	Min, Max float64
	Decimals int
	Items    int
	Fields   []Field // Of an object.

	Controlled bool
	Page       string
	Own        bool
	Other      bool
}

// Textual reports whether the field is a string whose Max counts characters.
func (f Field) Textual() bool { return longest[f.Kind] > 0 }

var longest = map[Kind]float64{
	Text: MaxText, Note: MaxNote, Document: MaxDocument, ID: MaxID, Texts: MaxText,
	Train: MaxText, Place: MaxText, Railway: MaxText, Company: MaxText, Date: MaxText, Month: MaxText, Clock: MaxText,
}

// fieldsOf panics on a struct that it cannot describe: that is a mistake in a declaration.
func fieldsOf(t reflect.Type) []Field {
	var fields []Field
	for _, sf := range reflect.VisibleFields(t) {
		if !sf.Anonymous && sf.IsExported() && sf.Tag.Get("json") != "-" {
			fields = append(fields, fieldOf(sf))
		}
	}
	return fields
}

func fieldOf(sf reflect.StructField) Field {
	name, options, _ := strings.Cut(sf.Tag.Get("json"), ",")
	f := Field{Name: name, Optional: strings.Contains(options, "omit"), Choices: strings.Fields(sf.Tag.Get("of"))}
	f.Suggest, f.Controlled = strings.Fields(sf.Tag.Get("suggest")), sf.Tag.Get("only") == "controlled"
	f.Page = sf.Tag.Get("page")
	f.Own, f.Other = sf.Tag.Get("only") == "own", sf.Tag.Get("only") == "other"
	t := sf.Type
	if t.Kind() == reflect.Slice {
		f.List, t = true, t.Elem()
	}
	if t.Kind() == reflect.Pointer {
		f.Pointer, t = true, t.Elem()
	}
	if chooser, ok := reflect.TypeAssert[interface{ Choices() []string }](reflect.Zero(t)); ok && len(f.Choices) == 0 {
		f.Choices = chooser.Choices()
	}
	if f.Kind = kindOf(t, Kind(sf.Tag.Get("kind"))); f.Kind == "" || name == "" {
		panic(fmt.Sprintf("record: cannot describe the input field %s %s", sf.Name, sf.Type))
	}
	if f.Kind == Object {
		f.Fields = fieldsOf(t)
	}
	figure := func(tag string, otherwise float64) float64 {
		if x, err := strconv.ParseFloat(sf.Tag.Get(tag), 64); err == nil {
			return x
		}
		return otherwise
	}
	f.Min, f.Max = figure("min", 0), figure("max", cmp.Or(longest[f.Kind], MaxNumber))
	f.Decimals, f.Items = int(figure("decimals", MaxDecimals)), int(figure("items", MaxItems))
	return f
}

func kindOf(t reflect.Type, tagged Kind) Kind {
	switch t {
	case reflect.TypeFor[time.Time]():
		return Time
	case reflect.TypeFor[decimal.Decimal]():
		return Decimal
	case reflect.TypeFor[map[string]string]():
		return Texts
	}
	if kind := cmp.Or(tagged, Text); t.Kind() == reflect.String && longest[kind] > 0 {
		return kind
	}
	return map[reflect.Kind]Kind{
		reflect.Bool: Flag, reflect.Int: Integer, reflect.Int64: Integer, reflect.Float64: Number, reflect.Struct: Object,
	}[t.Kind()]
}
