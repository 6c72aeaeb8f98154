package i18n

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"

	goi18n "github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxOverlayBytes limits a railway's wording file; the whole built-in catalogue is far smaller.
const MaxOverlayBytes = 4 << 20

// earlier has a line for each released text that is gone, or had other fields: its key, then those.
// A wording file that a release took must not keep a later one from starting.
//
//go:embed earlier.txt
var earlier string

func earlierFields(key string) (then [][]string) {
	for line := range strings.Lines(earlier) {
		if words := strings.Fields(line); words[0] == key {
			then = append(then, words[1:])
		}
	}
	return then
}

// Overlay returns the catalogue with a railway's approved wording laid over it. It reports every
// unknown key and every text that drops or invents a field: a message without its train number
// must never reach a dispatcher.
func (c *Catalogue) Overlay(file []byte) (*Catalogue, error) {
	if len(file) > MaxOverlayBytes {
		return nil, fmt.Errorf("the file is larger than %d MiB", MaxOverlayBytes>>20)
	}
	// Notepad writes a byte order mark, and UTF-16 on request.
	file, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), file)
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(file, bytes.ToValidUTF8(file, nil)) {
		return nil, errors.New("the file is not Unicode: save it as UTF-8")
	}
	theirs, err := parse(file)
	if err != nil {
		return nil, err
	}
	merged := maps.Clone(c.wording)
	var problems []error
	for _, key := range slices.Sorted(maps.Keys(theirs)) {
		then := earlierFields(key)
		if !c.Has(key) && then == nil {
			problems = append(problems, fmt.Errorf("%s: unknown key", key))
			continue
		}
		for _, lang := range Langs {
			m := theirs[key][lang]
			if m == nil {
				continue
			}
			faults := check(m, lang, c.Fields(key))
			wasRight := slices.ContainsFunc(then, func(fields []string) bool { return check(m, lang, fields) == nil })
			switch gone := func(field string) bool { return !slices.Contains(c.Fields(key), field) }; {
			case !c.Has(key), wasRight && slices.ContainsFunc(fields(m), gone):
				slog.Warn("this wording was for an earlier release, and is passed over", "key", key, "lang", lang)
			case wasRight || faults == nil:
				agree(m, lang)
				merged[key] = maps.Clone(merged[key])
				merged[key][lang] = m
			default:
				problems = append(problems, faults...)
			}
		}
	}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}
	return build(merged), nil
}

// check lists what keeps a message from being used where the given fields are supplied.
func check(m *goi18n.Message, lang Lang, want []string) []error {
	var problems []error
	problem := func(format string, args ...any) {
		problems = append(problems, fmt.Errorf("%s (%s): %s", m.ID, lang, fmt.Sprintf(format, args...)))
	}
	plural := m.One != "" || m.Few != "" || m.Many != ""
	switch {
	case strings.TrimSpace(m.Other) == "":
		problem("the text is empty")
	case plural && !slices.Contains(want, "count"):
		problem("it has plural forms, but no {{.count}} to choose among them")
	case plural && (m.One == "" || lang == UK && (m.Few == "" || m.Many == "")):
		problem("a plural form is missing")
	}
	for _, form := range forms(m) {
		if _, err := strict.Parse(form, "", ""); err != nil {
			problem("%v", err)
		}
	}
	have := fields(m)
	for _, name := range want {
		if !slices.Contains(have, name) {
			problem("the field {{.%s}} is missing", name)
		}
	}
	for _, name := range have {
		if !slices.Contains(want, name) {
			problem("there is no field {{.%s}}", name)
		}
	}
	return problems
}
