package handbook

import (
	"fmt"
	"io/fs"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"kordon/border/network"
)

// everyBook runs a test on the handbook of each folder of data.
func everyBook(t *testing.T, test func(*testing.T, *Book)) {
	t.Helper()
	folders, err := fs.ReadDir(data, "data")
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		t.Run(folder.Name(), func(t *testing.T) { test(t, open(t, folder.Name())) })
	}
}

func open(t *testing.T, id string) *Book {
	t.Helper()
	net, err := network.Builtin(id)
	if err != nil {
		net = &network.Network{ID: id}
	}
	b, err := For(net)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// walk visits every Text that can be reached through exported fields.
func walk(v reflect.Value, seen map[any]bool, visit func(Text)) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() && !seen[v.Interface()] {
			seen[v.Interface()] = true
			walk(v.Elem(), seen, visit)
		}
	case reflect.Slice:
		for i := range v.Len() {
			walk(v.Index(i), seen, visit)
		}
	case reflect.Struct:
		if text, ok := reflect.TypeAssert[Text](v); ok {
			visit(text)
			return
		}
		for field, value := range v.Fields() {
			if field.IsExported() {
				walk(value, seen, visit)
			}
		}
	default:
	}
}

func TestEveryTextIsInEveryLanguage(t *testing.T) {
	misspelt := regexp.MustCompile(`\p{Cyrillic}\p{Latin}|\p{Latin}\p{Cyrillic}|[ыэъёõû]|\{\w+\}`)
	everyBook(t, func(t *testing.T, b *Book) {
		walk(reflect.ValueOf(b), map[any]bool{}, func(text Text) {
			if !text.IsZero() && (text.HU == "" || text.UK == "" || text.EN == "") {
				t.Errorf("a language is missing: %q", text)
			}
			if found := misspelt.FindString(fmt.Sprint(text)); found != "" {
				t.Errorf("%q mixes alphabets or names no figure, in %q", found, text)
			}
		})
	})
}

func TestChaptersAreWellFormed(t *testing.T) {
	everyBook(t, func(t *testing.T, b *Book) {
		ids := map[string]bool{}
		for _, c := range b.Chapters {
			if ids[c.ID] || !slices.Contains(Groups, c.Group) && c.Group != Guides || c.Title.IsZero() || c.Summary.IsZero() {
				t.Errorf("chapter %q needs an id of its own, one of the groups %q, a title and a summary", c.ID, Groups)
			}
			ids[c.ID] = true
			if (c.Page == "") == (len(c.Rules) == 0) {
				t.Errorf("chapter %q needs either rules or a page", c.ID)
			}
			for _, r := range c.Rules {
				checkRule(t, r)
			}
		}
	})
}

func checkRule(t *testing.T, r *Rule) {
	t.Helper()
	if r.IsZero() || !slices.Contains([]string{"", "danger", "differs", "reading"}, r.Mark) {
		t.Errorf("%s has no text, or an unknown mark", r.Path)
	}
	if r.Ask.IsZero() != (len(r.Answers) == 0) || len(r.Answers) == 1 {
		t.Errorf("%s: a question needs two answers or more", r.Path)
	}
	for _, row := range r.Rows {
		if len(row.Cells)+1 != len(r.Columns) {
			t.Errorf("%s: the row %q does not fit the columns", r.Path, row.EN)
		}
	}
}
