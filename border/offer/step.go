package offer

import (
	"fmt"
	"slices"

	"kordon/border/record"
)

// Weight says how a step is put before the reader.
type Weight int

// The weights. Only the first three are in plain view.
const (
	Usual  Weight = iota // The usual next step.
	Choice               // One of several answers, none of which may be made the easy one.
	Urgent               // Stops something, and must be at hand.
	Other
	Grave // Stops or undoes something.
)

// Step is a command with the fields that are known beforehand. It is a value: each method returns a
// changed copy. Fields come as name, value, name, value; "a.b" names the field b of the object a.
type Step struct {
	Command string
	Label   record.Saying
	Weight  Weight
	With    []any    // The fields that are settled.
	Suggest []any    // Those that the person may change.
	Form    bool     // It opens a form. Otherwise one click gives it.
	Asks    []string // The optional fields of that form; nil for all.
	Needs   []string // Those of them without which it would be another step.
	Prints  bool     // It makes a written order, whose paper then opens.

	supposed []any
}

// Do proposes a command that one click gives.
func Do(weight Weight, command string, with ...any) Step {
	return Step{Command: command, Label: record.Saying{Key: "command." + command}, Weight: weight, With: with}
}

// Ask gives the step a form, with its required fields and the named ones.
func (s Step) Ask(optional ...string) Step {
	s.Form, s.Asks = true, append(append([]string{}, s.Asks...), optional...)
	return s
}

// Need is [Step.Ask] for optional fields that this step cannot do without.
func (s Step) Need(fields ...string) Step {
	s.Needs = slices.Concat(s.Needs, fields)
	return s.Ask(fields...)
}

// AskAll gives the step a form with all its fields.
func (s Step) AskAll() Step { s.Form, s.Asks = true, nil; return s }

// Prefill suggests values in the form.
func (s Step) Prefill(fields ...any) Step { s.Suggest = slices.Concat(s.Suggest, fields); return s }

// Suppose sets values for the trial alone, where not just any answer to the form would do.
func (s Step) Suppose(fields ...any) Step { s.supposed = slices.Concat(s.supposed, fields); return s }

// As labels the step with another text than the command's name.
func (s Step) As(key string, facts ...any) Step {
	s.Label = record.Saying{Key: key, Facts: record.Facts{}}
	for pair := range slices.Chunk(facts, 2) {
		s.Label.Facts[fmt.Sprint(pair[0])] = pair[1]
	}
	return s
}

// naming adds to the label what the step is about, where several of one command stand side by side.
func (s Step) naming(what any) Step { return s.As("step.about", "step", s.Label, "about", what) }

func (s Step) weighing(weight Weight) Step { s.Weight = weight; return s }
