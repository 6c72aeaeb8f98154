package offer

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"kordon/border/record"
)

// trial gives the step's command on a scratch copy of tx, with stand-ins for what its form asks. A
// refusal that blames an open field does not count against the step, because the person may have a
// better answer: the step is returned with that field in its form.
func (s Step) trial(tx *record.Tx) (Step, *record.Refusal) {
	command, _ := tx.Rules.Command(s.Command)
	input := map[string]any{}
	for _, field := range command.Input {
		if !field.Optional {
			input[field.Name] = standIn(tx, field)
		}
	}
	set(input, slices.Concat(s.Suggest, s.supposed, s.With))
	for {
		refusal, refused := errors.AsType[*record.Refusal](tx.Try(s.Command, input))
		if !refused { // Any other error is a failed read, which voids the whole page.
			return s, nil
		}
		name, _, _ := strings.Cut(refusal.Field, ".")
		i := slices.IndexFunc(command.Input, func(field record.Field) bool { return field.Name == name })
		if i < 0 || s.settles(name) || s.settles(refusal.Field) {
			return s, refusal
		}
		if _, answered := input[name]; answered {
			return s, nil
		}
		if input[name] = standIn(tx, command.Input[i]); !s.Form || s.Asks != nil && !slices.Contains(s.Asks, name) {
			s = s.Ask(name)
		}
		if command.Input[i].Kind != record.Flag {
			s.Needs = append(slices.Clip(s.Needs), name)
		}
	}
}

func (s Step) settles(field string) bool {
	for pair := range slices.Chunk(s.With, 2) {
		if pair[0] == field {
			return true
		}
	}
	return false
}

// set enters fields in an input, but for the blank ones.
func set(input map[string]any, fields []any) {
	for pair := range slices.Chunk(fields, 2) {
		if value := reflect.ValueOf(pair[1]); !value.IsValid() || value.IsZero() && value.Kind() != reflect.Bool {
			continue
		}
		name, inner, nested := strings.Cut(fmt.Sprint(pair[0]), ".")
		if object, ok := input[name].(map[string]any); ok && nested {
			object[inner] = pair[1]
		} else if nested {
			input[name] = map[string]any{inner: pair[1]}
		} else {
			input[name] = pair[1]
		}
	}
}

// standIn returns a well-formed value for a field. Where there is none to be had, the trial is refused
// on account of that field.
func standIn(tx *record.Tx, field record.Field) any {
	switch {
	case field.Kind == record.Flag:
		return true
	case field.Kind == record.Time:
		return tx.Now
	case field.Kind == record.Date:
		return tx.Now.Format(time.DateOnly)
	case field.Kind == record.Place:
		return tx.Here
	case field.Kind == record.Integer && len(field.Choices) > 0:
		return json.Number(field.Choices[0])
	case field.Kind == record.Integer || field.Kind == record.Number:
		return max(field.Min, 1)
	case len(field.Choices) > 0:
		return field.Choices[0]
	}
	return "1"
}
