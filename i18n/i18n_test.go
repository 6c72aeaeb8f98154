package i18n

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryTextIsCompleteInEveryLanguage(t *testing.T) {
	c := Builtin()
	mixed := regexp.MustCompile(`\p{Cyrillic}[a-z]|[a-z]\p{Cyrillic}|[ыэъё]`)
	for _, key := range c.Keys("") {
		for _, lang := range Langs {
			m := c.wording[key][lang]
			if m == nil {
				t.Errorf("%s has no %s text", key, lang)
				continue
			}
			for _, fault := range check(m, lang, c.Fields(key)) {
				t.Error(fault)
			}
			if found := mixed.FindString(m.Other); lang == UK && found != "" {
				t.Errorf("%s: %q is not Ukrainian spelling", key, found)
			}
		}
	}
}

func TestFormats(t *testing.T) {
	kyiv, err := time.LoadLocation("Europe/Kyiv")
	if err != nil {
		t.Fatal(err)
	}
	uk := Builtin().Printer(UK, kyiv)
	hu, en := uk.In(HU), uk.In(EN)
	late := time.Date(2027, 1, 11, 22, 30, 0, 0, time.UTC)
	for _, tc := range [][2]string{
		{uk.Moment(late), "12.01.2027 00:30 EET"},
		{hu.On(time.UTC).Date(late), "2027.01.11."},
		{uk.Clock(time.Time{}), ""},
		{hu.Month("2027-03"), "2027. március"},
		{en.Duration(6 * time.Hour), "6 h"},
		{hu.Duration(time.Hour + time.Second), "1 óra 1 perc"},
		{hu.Money(decimal.RequireFromString("-123456.5"), "CHF"), "-123 456,50 CHF"},
		{en.Number(1234.25), "1 234.25"},
		{uk.Decimal(decimal.RequireFromString("3.330")), "3,330"},
		{uk.T("format.characters", "count", 21), "21 символ"},
		{uk.T("format.characters", "count", 3), "3 символи"},
		{uk.T("format.characters", "count", 11), "11 символів"},
		{hu.Value([]any{Texts{HU: "Csap"}, 1.5}), "Csap, 1,5"},
	} {
		if got := strings.ReplaceAll(tc[0], nbsp, " "); got != tc[1] {
			t.Errorf("got %q, want %q", got, tc[1])
		}
	}
}

func TestAMissingTextOrFactFailsTheTestThatMeetsIt(t *testing.T) {
	for _, key := range []string{"no.such.key", "format.month"} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s was worded without complaint", key)
				}
			}()
			Builtin().Printer(HU, time.UTC).T(key)
		}()
	}
}

func TestOverlayReplacesOnlyWhatItNames(t *testing.T) {
	const file = "[\"format.month\"]\r\nhu = \"{{.year}}. évi {{.month}}\"\r\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	if err != nil {
		t.Fatal(err)
	}
	for _, saved := range []string{file, "\ufeff" + file, utf16} {
		c, err := Builtin().Overlay([]byte(saved))
		if err != nil {
			t.Fatal(err)
		}
		p := c.Printer(HU, time.UTC)
		got := p.Month("2027-01") + "; " + p.In(EN).Month("2027-01") + "; " + Builtin().Printer(HU, time.UTC).Month("2027-01")
		if want := "2027. évi január; January 2027; 2027. január"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOverlayNamesEachFault(t *testing.T) {
	for file, want := range map[string]string{
		"[\"format.moth\"]\nhu = \"x\"":                            "format.moth: unknown key",
		"[\"format.month\"]\nhu = \"{{.year}}\"":                   "{{.month}} is missing",
		"[\"format.month\"]\nhu = \"{{.year}}{{.month}}{{.day}}\"": "no field {{.day}}",
		"[\"format.month\"]\nhu = \"{{.year}} {{.month\"":          "unclosed action",
		"[\"format.month\"]\nde = \"x\"":                           "unknown language",
		"\n\nhu = ":                                                "line 3",
		"[\"format.months\"]\nhu = \"janu\xe1r\"":                  "UTF-8",
	} {
		if _, err := Builtin().Overlay([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestAnExcerptRestoresTheWordingOfItsDay(t *testing.T) {
	id, file := Builtin().Excerpt("format.")
	later, err := Builtin().Overlay([]byte("[\"format.month\"]\nen = \"{{.year}}/{{.month}}\""))
	if err != nil {
		t.Fatal(err)
	}
	if laterID, _ := later.Excerpt("format."); laterID == id {
		t.Error("another wording has the same id")
	}
	restored, err := later.Restore(file)
	if err != nil {
		t.Fatal(err)
	}
	p := restored.Printer(EN, time.UTC)
	if got := p.Month("2027-01") + ", " + p.In(UK).T("format.characters", "count", 2); got != "January 2027, 2 символи" {
		t.Errorf("got %q", got)
	}
}
