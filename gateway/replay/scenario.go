// Package replay runs scenario files through a desk, on their own clock.
package replay

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"kordon/border/record"
	"kordon/gateway/desk"
)

// MaxSteps limits a scenario; a busy year at the border has far fewer.
const MaxSteps = 2_000_000

// Step is one line of a scenario.
type Step struct {
	At     time.Time       `json:"at"`
	As     string          `json:"as"`
	Do     string          `json:"do"`
	With   json.RawMessage `json:"with,omitempty"`
	Name   string          `json:"name,omitempty"`
	Key    string          `json:"key,omitempty"`
	Note   string          `json:"note,omitempty"`
	Expect json.RawMessage `json:"expect,omitempty"`
	// State says what records look like after the step, by "TABLE", "TABLE/ID" or "TABLE?tag=TAG".
	State map[string]json.RawMessage `json:"state,omitempty"`
	Line  int                        `json:"-"`
}

// Error is something wrong with a scenario itself, as opposed to a refusal of one of its steps.
type Error struct {
	Line   int
	Kind   string // Names its text in the catalogue.
	Detail string
}

// Phrase gives the error's text in the catalogue.
func (e Error) Phrase() (string, record.Facts) {
	return "replay." + e.Kind, record.Facts{"line": e.Line, "detail": e.Detail}
}

func (e Error) Error() string { return fmt.Sprintf("line %d: %s: %s", e.Line, e.Kind, e.Detail) }

// Read reads a whole scenario, so that a slip on its last line stops it before anything is written.
// Steps should be in time order, but one may go back: that is how a clock that steps back is played.
func Read(r io.Reader) ([]Step, error) {
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, 2*desk.MaxInput)
	var steps []Step
	number, names := 1, map[string]bool{}
	for ; lines.Scan(); number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		if len(steps) == MaxSteps {
			return nil, Error{number, "too_long", ""}
		}
		step, err := readStep(lines.Bytes(), number)
		names[step.Name] = true
		if err := cmp.Or(err, step.checkPaths(names)); err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return nil, Error{number, "too_long", ""}
	}
	return steps, lines.Err()
}

func readStep(line []byte, number int) (Step, error) {
	if !utf8.Valid(line) {
		return Step{}, Error{number, "encoding", ""}
	}
	step := Step{Line: number}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&step)
	if bad, ok := errors.AsType[*time.ParseError](err); ok {
		return step, Error{number, "time", bad.Value}
	} else if err != nil {
		return step, Error{number, "unreadable", err.Error()}
	}
	if decoder.More() || step.At.IsZero() || step.As == "" || step.Do == "" {
		return step, Error{number, "incomplete", ""}
	}
	return step, nil
}
