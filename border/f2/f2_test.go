package f2

import (
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/i18n"
)

var budapest = func() *time.Location {
	zone, err := time.LoadLocation("Europe/Budapest")
	if err != nil {
		panic(err)
	}
	return zone
}()

func printer(lang i18n.Lang) i18n.Printer { return i18n.Builtin().Printer(lang, budapest) }

// english words a phrase in every language, so that a missing text or fact fails, and returns one.
func english(t *testing.T, phrase any) string {
	t.Helper()
	for _, lang := range i18n.Langs {
		if text := printer(lang).Value(phrase); text == "" || strings.Contains(text, "<no value>") {
			t.Errorf("%v reads %q in %s", phrase, text, lang)
		}
	}
	return strings.ReplaceAll(printer(i18n.EN).Value(phrase), "\u00a0", " ")
}

// want compares findings with "level rule" or, for the rules that serve many fields,
// "level rule field". Each must have a clause and read in every language.
func want(t *testing.T, found Findings, wanted ...string) {
	t.Helper()
	var got []string
	for _, f := range found {
		english(t, f)
		if f.Clause == "" {
			t.Errorf("%s has no clause", f.Rule)
		}
		line := string(f.Level) + " " + f.Rule
		if field, ok := f.Facts["field"].(Term); ok {
			line += " " + strings.TrimPrefix(string(field), "field.")
		}
		got = append(got, line)
	}
	if !slices.Equal(got, wanted) {
		t.Errorf("got  %q\nwant %q", got, wanted)
	}
}
