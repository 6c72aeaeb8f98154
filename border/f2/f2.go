// Package f2 holds what can be computed of the appendices to MÁV's traffic instruction F.2.
// It keeps no state and reads no clock. The figures are in the data folder, each with its clause,
// because the text is a working copy of 2004–2007 and may have been superseded.
package f2

import (
	"embed"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"

	"kordon/gauge"
)

// The levels that an appendix's findings can have.
const (
	Error     = gauge.Error
	Warning   = gauge.Warning
	Unchecked = gauge.Unchecked
	Note      = gauge.Advice
)

// Finding is one thing that an appendix says about a case. It gets its wording at the edge.
type Finding struct {
	gauge.Ruling
	Facts map[string]any `json:"facts,omitempty"`
	// Message is the wording by language. Only a command's result has it.
	Message map[string]string `json:"message,omitempty"`
}

// Phrase gives the catalogue key and the facts of the finding's text.
func (f Finding) Phrase() (string, map[string]any) { return "f2." + f.Rule, f.Facts }

// Findings is the answer of a check, in the order of the clauses.
type Findings []Finding

// Refusal returns the first error, if there is one.
func (all Findings) Refusal() (Finding, bool) {
	for _, f := range all {
		if f.Level == Error {
			return f, true
		}
	}
	return Finding{}, false
}

// Passed reports whether every rule could be checked and none was broken.
func (all Findings) Passed() bool {
	return !slices.ContainsFunc(all, func(f Finding) bool { return f.Level == Error || f.Level == Unchecked })
}

// Without returns the findings of every level but one.
func (all Findings) Without(level gauge.Level) Findings {
	return slices.DeleteFunc(slices.Clone(all), func(f Finding) bool { return f.Level == level })
}

// add appends a finding whose facts are given as name, value, name, value.
func (all *Findings) add(level gauge.Level, rule, clause string, pairs ...any) {
	*all = append(*all, Finding{Ruling: gauge.Ruling{Rule: rule, Level: level, Clause: clause}, Facts: facts(pairs...)})
}

// when adds the finding only if the condition holds, so that a check reads like a list of rules.
func (all *Findings) when(condition bool, level gauge.Level, rule, clause string, pairs ...any) {
	if condition {
		all.add(level, rule, clause, pairs...)
	}
}

// unknown says that a rule was not checked for want of a field.
func (all *Findings) unknown(field, clause string) {
	all.add(Unchecked, "not_checked", clause, "field", Term("field."+field))
}

// atMost refuses a field above a figure. Without the field, the rule is not checked.
func (all *Findings) atMost(field string, value *float64, limit Figure) {
	if value == nil {
		all.unknown(field, limit.Clause)
		return
	}
	all.when(*value > limit.Value, Error, "above", limit.Clause,
		"field", Term("field."+field), "value", *value, "limit", limit.Value)
}

// atLeast refuses a field below a figure. Without the field, the rule is not checked.
func (all *Findings) atLeast(field string, value *float64, limit Figure) {
	if value == nil {
		all.unknown(field, limit.Clause)
		return
	}
	all.when(*value < limit.Value, Error, "below", limit.Clause,
		"field", Term("field."+field), "value", *value, "limit", limit.Value)
}

// needs refuses when a condition that the clause sets does not hold.
func (all *Findings) needs(field string, holds bool, clause string) {
	all.when(!holds, Error, "needs", clause, "field", Term("field."+field))
}

// bars refuses when a circumstance that the clause forbids is present.
func (all *Findings) bars(field string, present bool, clause string) {
	all.when(present, Error, "bars", clause, "field", Term("field."+field))
}

func facts(pairs ...any) map[string]any {
	if len(pairs) == 0 {
		return nil
	}
	named := make(map[string]any, len(pairs)/2)
	for i := 0; i+1 < len(pairs); i += 2 {
		named[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	return named
}

// Term is a fact that is a word of the catalogue, under "f2.".
type Term string

// Phrase gives the term's catalogue key.
func (t Term) Phrase() (string, map[string]any) {
	if t == "" {
		return "", nil
	}
	return "f2." + string(t), nil
}

// Figure is a number that a clause lays down.
type Figure struct {
	Value  float64
	Unit   string
	Clause string
}

func (f Figure) whole() int { return int(f.Value) }

func (f Figure) duration() time.Duration {
	unit := map[string]time.Duration{"min": time.Minute, "h": time.Hour}[f.Unit]
	if unit == 0 {
		panic(fmt.Sprintf("f2: the figure of %s is in %q, not in minutes or hours", f.Clause, f.Unit))
	}
	return time.Duration(f.Value * float64(unit))
}

//go:embed data
var data embed.FS

// load reads a data file. The files are compiled in, so any test would have met a fault in one.
func load[T any](name string) (v T) {
	text, err := data.ReadFile("data/" + name)
	if err == nil {
		err = toml.NewDecoder(strings.NewReader(string(text))).DisallowUnknownFields().Decode(&v)
	}
	if err != nil {
		panic(fmt.Sprintf("f2: %s: %v", name, err))
	}
	return v
}

var figures = load[map[string]map[string]Figure]("figures.toml")

// figure looks up "subject.name". It is called while the package starts, so a slip cannot hide.
func figure(path string) Figure {
	subject, name, _ := strings.Cut(path, ".")
	f, ok := figures[subject][name]
	if !ok || f.Clause == "" {
		panic("f2: no figure with a clause under " + path)
	}
	return f
}

// figuresOf looks up one figure for each value of a choice.
func figuresOf[T interface {
	~string
	choice
}](subject string, of T) map[T]Figure {
	each := map[T]Figure{}
	for _, name := range of.Choices() {
		each[T(name)] = figure(subject + "." + name)
	}
	return each
}

// limit states a speed that the clause sets.
func (all *Findings) limit(condition bool, rule string, speed Figure) {
	all.when(condition, Note, rule, speed.Clause, "speed", speed.whole())
}

// Field names the field that the finding is about, if it is about one.
func (f Finding) Field() string {
	field, _ := f.Facts["field"].(Term)
	return strings.TrimPrefix(string(field), "field.")
}
