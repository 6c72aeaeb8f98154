package i18n

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	goi18n "github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/language"
)

// A file holds one subject, with the languages side by side so that a reviewer can compare them.
//
//go:embed catalogue
var files embed.FS

// strict makes a fact that the caller forgot an error instead of "<no value>".
var strict = parser{&template.TextParser{Option: "missingkey=error", Funcs: grammar}}

// parser lets the library keep what it has parsed, which it would not with functions that might vary.
type parser struct{ *template.TextParser }

func (parser) Cacheable() bool { return true }

type wording map[string]map[Lang]*goi18n.Message

// Catalogue is a complete set of texts. It is safe for concurrent use.
type Catalogue struct {
	wording    wording
	localizers map[Lang]*goi18n.Localizer
	excerpts   sync.Map // By their prefixes.
	restored   wording  // What an issued paper had, if this is its catalogue.
}

// Builtin returns Kordon's own wording.
var Builtin = sync.OnceValue(func() *Catalogue {
	all := wording{}
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := files.ReadFile(name)
		if err != nil {
			return err
		}
		subject, err := parse(data)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for key, messages := range subject {
			if all[key] != nil {
				return fmt.Errorf("%s: %q is also in another file", name, key)
			}
			all[key] = messages
			for lang, m := range messages {
				agree(m, lang)
			}
		}
		return nil
	})
	if err != nil {
		panic(err) // The files are compiled in, and any test would have met this.
	}
	return build(all)
})

func build(all wording) *Catalogue {
	bundle := goi18n.NewBundle(language.English)
	c := &Catalogue{wording: all, localizers: map[Lang]*goi18n.Localizer{}}
	for _, lang := range Langs {
		var messages []*goi18n.Message
		for _, inEach := range all {
			if m := inEach[lang]; m != nil {
				messages = append(messages, m)
			}
		}
		bundle.MustAddMessages(language.Make(string(lang)), messages...)
		c.localizers[lang] = goi18n.NewLocalizer(bundle, string(lang))
	}
	return c
}

func parse(data []byte) (wording, error) {
	var raw map[string]map[Lang]any
	if err := toml.Unmarshal(data, &raw); err != nil {
		if at, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := at.Position()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		return nil, err
	}
	all := wording{}
	for key, inEach := range raw {
		all[key] = map[Lang]*goi18n.Message{}
		for lang, text := range inEach {
			if !lang.Valid() {
				return nil, fmt.Errorf("%s: unknown language %q (a key with dots needs quotes)", key, lang)
			}
			m, err := goi18n.NewMessage(text)
			if err != nil {
				return nil, fmt.Errorf("%s (%s): %w", key, lang, err)
			}
			m.ID = key
			all[key][lang] = m
		}
	}
	return all, nil
}

// Has reports whether the catalogue has a text under key.
func (c *Catalogue) Has(key string) bool { return c.wording[key] != nil }

// Keys lists the keys that start with prefix, sorted.
func (c *Catalogue) Keys(prefix string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.wording)), func(key string) bool {
		return !strings.HasPrefix(key, prefix)
	})
}

// Fields lists the facts that the text under key needs, sorted.
func (c *Catalogue) Fields(key string) []string { return fields(c.wording[key][EN]) }

var (
	actionPattern = regexp.MustCompile(`\{\{.*?\}\}`)
	fieldPattern  = regexp.MustCompile(`\.([A-Za-z_]\w*)`)
)

func fields(m *goi18n.Message) []string {
	var names []string
	for _, action := range actionPattern.FindAllString(strings.Join(forms(m), " "), -1) {
		for _, match := range fieldPattern.FindAllStringSubmatch(action, -1) {
			names = append(names, match[1])
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func forms(m *goi18n.Message) []string {
	if m == nil {
		return nil
	}
	return []string{m.One, m.Few, m.Many, m.Other}
}
