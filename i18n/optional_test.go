package i18n

import (
	"regexp"
	"strings"
	"testing"
	"time"
)

var testedFact = regexp.MustCompile(`\{\{(?:else )?if \.(\w+)\}\}`)

// A fact is optional if its text tests it. Whatever Go type a caller leaves it out in, the text must
// read as it does without it.
func TestEveryTextReadsTheSameHoweverAnOptionalFactIsLeftOut(t *testing.T) {
	type gauge int
	absences := []any{"", 0, 0.0, gauge(0), false, (*float64)(nil), time.Time{}, []string{}}
	c, tried := Builtin(), 0
	for _, key := range c.Keys("") {
		for _, lang := range Langs {
			var optional []string
			for _, match := range testedFact.FindAllStringSubmatch(strings.Join(forms(c.wording[key][lang]), " "), -1) {
				optional = append(optional, match[1])
			}
			if len(optional) == 0 || key == "format.duration" { // Its "0 min" is a true figure.
				continue
			}
			without := func(absence any, names []string) string {
				facts := Facts{}
				for _, name := range c.Fields(key) {
					facts[name] = 7
				}
				for _, name := range names {
					facts[name] = absence
				}
				return c.Printer(lang, time.UTC).Text(key, facts)
			}
			cases := [][]string{optional}
			for _, name := range optional {
				cases = append(cases, []string{name})
			}
			for _, names := range cases {
				for _, absence := range absences {
					if got, want := without(absence, names), without(nil, names); got != want {
						t.Errorf("%s (%s) with %v as %#v: got %q, want %q", key, lang, names, absence, got, want)
					}
				}
			}
			tried++
		}
	}
	if tried < 300 {
		t.Errorf("only %d texts have an optional fact", tried)
	}
}

func TestAZeroThatWasGivenIsAFigure(t *testing.T) {
	p := Builtin().Printer(EN, time.UTC)
	if got := p.T("message.divided", "train", "1", "km", new(0.0), "until", "noon"); !strings.Contains(got, "divided at km 0.") {
		t.Errorf("got %q", got)
	}
	if got := p.T("gate.speeds", "min", 0.0, "max", 2.5, "braked", new(false)); got != "0–2.5 km/h" {
		t.Errorf("got %q", got)
	}
}
