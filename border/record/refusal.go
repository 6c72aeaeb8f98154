package record

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"kordon/border/network"
)

// Facts fill the fields of a text in the catalogue.
type Facts = map[string]any

// Term is a fact that is itself a text in the catalogue. The empty term is blank.
type Term string

// Phrase gives the term's key.
func (t Term) Phrase() (string, Facts) { return string(t), nil }

// Figure is the fact for a number that is zero only when it was left out, such as a speed. A text
// can test it with "if". One that prints it regardless shows [NoFigure], and never a number.
func Figure[N ~int | ~float64](n N) any {
	if n == 0 {
		return absent(false)
	}
	return n
}

// NoFigure stands in a text for a figure that nobody gave.
const NoFigure = "[?]"

// absent is a boolean because a template takes only some kinds for false.
type absent bool

func (absent) String() string { return NoFigure }

// TimeOfDay is a fact that is written without its date.
type TimeOfDay time.Time

// Clock returns the instant.
func (t TimeOfDay) Clock() time.Time { return time.Time(t) }

// Day is a fact that is a calendar day, such as "2027-01-11".
type Day string

// Date returns the day as it is stored.
func (d Day) Date() string { return string(d) }

// Saying is a text in the catalogue together with its facts.
type Saying struct {
	Key   string
	Facts Facts
}

// Phrase gives the saying's key and facts.
func (s Saying) Phrase() (string, Facts) { return s.Key, s.Facts }

// Codes of the refusals that any command can meet.
const (
	CodeForbidden    = "auth.forbidden"
	CodeInvalid      = "input.invalid"
	CodeKeyReused    = "input.key_reused"
	CodeNotFound     = "input.not_found"
	CodeUnknownTrain = "plan.unknown_train"
	CodeNotOnDuty    = "duty.not_on_duty"
)

// Refusal is a rule's "no". It is data; it gets its wording at the edge.
type Refusal struct {
	Rule   string // Programs rely on it, so a published code is never renamed.
	Clause string
	Field  string // The input field to blame, if there is one.
	Local  bool   // Its clause is from the network file.
	Cause  any    // What is missing, as a type of the rule's package, where a next step can supply it.
	Saying
}

// Cite puts the network's own clause in place of the border's.
func (r *Refusal) Cite(net *network.Network) {
	if !r.Local {
		r.Clause = net.Cite(r.Rule, r.Clause)
	}
}

// Refuse returns a refusal that is worded by the text "refusal."+code. A code may be followed by
// a slash and a case, as in "line.occupied/reopen", where the next step differs from case to case.
func Refuse(code, clause string, facts Facts) *Refusal {
	rule, _, _ := strings.Cut(code, "/")
	return &Refusal{Rule: rule, Clause: clause, Saying: Saying{"refusal." + code, facts}}
}

// Invalid refuses the value of a field for the reason that the text "invalid."+why gives.
func Invalid(field, why string, facts Facts) *Refusal {
	return &Refusal{Rule: CodeInvalid, Field: field, Saying: Saying{"invalid." + why, facts}}
}

// NotFound refuses an id that names nothing.
func NotFound(field, id string) *Refusal {
	return Refuse(CodeNotFound, "", Facts{"id": excerpt(id)}).On(field)
}

// Forbidden refuses an actor at the wrong post, naming the posts that may act.
func (tx *Tx) Forbidden(proper ...string) *Refusal {
	names := make([]any, len(proper))
	for i, id := range proper {
		names[i] = tx.Net.NameOf(id)
	}
	return Refuse("auth.forbidden/post", "", Facts{"here": tx.Net.NameOf(tx.Here), "proper": names})
}

// On blames a field, so that a form shows the refusal beside it.
func (r *Refusal) On(field string) *Refusal {
	r.Field = field
	return r
}

// Because gives the refusal its cause.
func (r *Refusal) Because(cause any) *Refusal {
	r.Cause = cause
	return r
}

func (r *Refusal) Error() string { return fmt.Sprintf("%s %s %v", r.Key, r.Field, r.Facts) }

// RuleOf returns the code of a refusal, and "" for any other error.
func RuleOf(err error) string {
	if r, ok := errors.AsType[*Refusal](err); ok {
		return r.Rule
	}
	return ""
}

// excerpt shortens what was typed enough to quote it in a message.
func excerpt(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}
