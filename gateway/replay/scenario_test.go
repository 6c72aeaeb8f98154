package replay

import (
	"errors"
	"strings"
	"testing"

	"kordon/i18n"
)

func TestABadScenarioNamesItsLineAndCause(t *testing.T) {
	const good = `{"at":"2027-01-11T09:00:00+01:00","as":"dispatcher@zahony","do":"duty.take"}` + "\r\n\r\n"
	for line, want := range map[string]string{
		strings.Replace(good, "T09", " 09", 1):                        "Line 3: “2027-01-11 09:00:00+01:00” is no time",
		strings.Replace(good, `"as"`, `"by"`, 1):                      `unknown field "by"`,
		`{"do":"duty.take"}`:                                          "Line 3 must be one object",
		strings.Replace(good, "}", `,"state":{"claim":[]}}`, 1):       "Line 3: “claim” names no table",
		strings.Replace(good, "}", `,"state":{"claims?tag=":[]}}`, 1): "Line 3: “claims?tag=” names no table",
		strings.Replace(good, "}", `,"state":{"claims/$c":null}}`, 1): "Line 3: “claims/$c” uses a name that no step",
		"\xf5": "Line 3 is not Unicode",
	} {
		_, err := Read(strings.NewReader(good + line))
		problem, _ := errors.AsType[Error](err)
		if got := i18n.Builtin().Printer(i18n.EN, nil).Value(problem); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", line, got, want)
		}
	}
}
