package i18n

import (
	"fmt"
	"log/slog"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	goi18n "github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/shopspring/decimal"
)

// Facts fill the fields of a text. The fact "count" also picks the plural form.
//
// Times, numbers and lists are written as the language does. The pure packages cannot import this
// one, so a fact says what it is by its methods: see [Named] and [Phrase].
type Facts = map[string]any

// Named is a fact that carries its own translations, such as the name of a place.
type Named interface{ In(lang string) string }

// Phrase is a fact that is itself a text of the catalogue.
type Phrase interface {
	Phrase() (key string, facts map[string]any)
}

// Clocked is a fact that is a time of day.
type Clocked interface{ Clock() time.Time }

// Dated is a fact that is a calendar day.
type Dated interface{ Date() string }

// Printer writes for one reader: in his language, on his clock.
type Printer struct {
	Lang      Lang
	Zone      *time.Location
	catalogue *Catalogue
}

// Printer returns a printer for a reader of lang in zone.
func (c *Catalogue) Printer(lang Lang, zone *time.Location) Printer {
	return Printer{Lang: lang, Zone: zone, catalogue: c}
}

// In returns the same printer for another language.
func (p Printer) In(lang Lang) Printer { p.Lang = lang; return p }

// On returns the same printer on another clock.
func (p Printer) On(zone *time.Location) Printer { p.Zone = zone; return p }

// Has reports whether there is a text under key.
func (p Printer) Has(key string) bool { return p.catalogue.Has(key) }

// T is [Printer.Text] with the facts given as name, value, name, value.
func (p Printer) T(key string, pairs ...any) string {
	if len(pairs) == 0 {
		return p.Text(key, nil)
	}
	facts := make(Facts, len(pairs)/2)
	for i := 0; i+1 < len(pairs); i += 2 {
		facts[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	return p.Text(key, facts)
}

// All words one text in every language.
func (p Printer) All(key string, facts Facts) Texts {
	texts := Texts{}
	for _, lang := range Langs {
		texts[lang] = p.In(lang).Text(key, facts)
	}
	return texts
}

// Spellings lists a text without facts in every language, so that a reader of files can know it in any.
func (p Printer) Spellings(key string) (texts []string) {
	for _, lang := range Langs {
		texts = append(texts, p.In(lang).Text(key, nil))
	}
	return texts
}

// Text words the text under key. A missing text or fact fails any test that meets it; in service
// it shows the key, because a dispatcher is better off with the rest of his page.
func (p Printer) Text(key string, facts Facts) string {
	if m := p.catalogue.wording[key][p.Lang]; m != nil && m.One == "" && !strings.Contains(m.Other, "{{") {
		return m.Other // Most of a page is labels; they need neither matcher nor template.
	}
	config := goi18n.LocalizeConfig{MessageID: key, TemplateParser: strict}
	worded := make(Facts, len(facts))
	for name, fact := range facts {
		worded[name] = p.word(fact)
	}
	config.TemplateData = worded
	if m := p.catalogue.wording[key][p.Lang]; m != nil && m.One != "" {
		config.PluralCount = fmt.Sprint(facts["count"])
	}
	text, err := p.catalogue.localizers[p.Lang].Localize(&config)
	if err != nil {
		if testing.Testing() {
			panic(fmt.Sprintf("i18n: %s in %s: %v", key, p.Lang, err))
		}
		slog.Error("cannot word a text", "key", key, "lang", p.Lang, "error", err)
		return "[" + key + "]"
	}
	return text
}

// Value writes one fact as a text would show it.
func (p Printer) Value(fact any) string { return fmt.Sprint(p.word(fact)) }

// word keeps what is zero false, so that a text can test an optional fact with "if". A number behind
// a pointer was given, and is true even if it is zero: kilometre 0 is a place.
func (p Printer) word(fact any) any {
	v := reflect.ValueOf(fact)
	if fact == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return ""
	}
	switch fact := fact.(type) {
	case Phrase:
		if key, facts := fact.Phrase(); key != "" {
			return p.Text(key, facts)
		}
		return ""
	case Named:
		return fact.In(string(p.Lang))
	case Clocked:
		return p.ZonedClock(fact.Clock())
	case Dated:
		return p.Day(fact.Date())
	case time.Time:
		return p.Moment(fact)
	case time.Duration:
		return p.Duration(fact)
	case float64:
		if fact == 0 {
			return 0
		}
		return p.Number(fact)
	case *float64:
		return p.Number(*fact)
	case *int:
		return strconv.Itoa(*fact)
	case decimal.Decimal:
		return p.Decimal(fact)
	}
	switch v.Kind() {
	case reflect.Pointer:
		return p.word(v.Elem().Interface())
	case reflect.Slice:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = p.Value(v.Index(i).Interface())
		}
		return strings.Join(items, ", ")
	default:
		return fact
	}
}

// Fields lists the facts that the text under key needs.
func (p Printer) Fields(key string) []string { return p.catalogue.Fields(key) }
