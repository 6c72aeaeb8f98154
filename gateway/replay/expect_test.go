package replay_test

import (
	"strings"
	"testing"

	"kordon/gateway/replay"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

func TestAStepAssertsItsOutcomeAndTheState(t *testing.T) {
	const step = `{"at":"2027-01-11T00:00:00+01:00","as":"dispatcher@zahony",`
	const before = step + `"do":"duty.take"}` + "\n" +
		step + `"do":"train.plan","name":"run","with":{"train":"2","kind":"freight","gauge":1435,"from":"zahony","to":"chop","departs":"2027-01-11T09:00:00+01:00"}}` + "\n" +
		step + `"do":"line.request","name":"c","with":{"train":"2","to":"loop3"},`
	for assertion, want := range map[string]string{
		`"expect":{"ok":true,"result":{"id":"$c"}}`:                                      "",
		`"state":{"claims/$c":{"state":"requested","run":"$run"},"claims/e99":null}`:     "",
		`"state":{"claims?tag=run:$run":[{"train":"2"}],"orders":[]}`:                    "",
		`"state":{"trains":{"has":[{"route":{"has":["loop3"]}}],"lacks":[{"gauge":1}]}}`: "",
		`"state":{"trains/$run":{"departs":"2027-01-11T10:00:00+02:00"}}`:                "",

		`"expect":{"ok":false}`:                           "Line 3 did not end as expected: line.request: ok = true ≠ false",
		`"state":{"claims/$c":{"state":"out"}}`:           `Line 3 did not end as expected: claims/$c: state = "requested" ≠ "out"`,
		`"state":{"claims/e99":{}}`:                       "Line 3 did not end as expected: claims/e99 = null ≠ {}",
		`"state":{"claims":[{"train":2}]}`:                `Line 3 did not end as expected: claims[0].train = "2" ≠ 2`,
		`"state":{"claims?tag=open":[]}`:                  "Line 3: the list has another number of items than expected: claims?tag=open = 1 ≠ 0",
		`"state":{"claims":{"has":[{"train":"4"}]}}`:      `Line 3: the list lacks an item that it should have: claims: {"train":"4"}`,
		`"state":{"claims":{"lacks":[{"train":"2"}]}}`:    `Line 3: the list has an item that it should lack: claims: {"train":"2"}`,
		`"state":{"claims/$c":{"train":{"lacks":["4"]}}}`: `Line 3 did not end as expected: claims/$c: train = "2" ≠ {"lacks":["4"]}`,
	} {
		steps, err := replay.Read(strings.NewReader(before + assertion + "}"))
		testkit.Must(t, err)
		shift := testkit.NewShift(t)
		var unmet []replay.Error
		for _, step := range steps {
			outcome, err := shift.Play(t.Context(), step)
			testkit.Must(t, err)
			unmet, err = shift.Check(t.Context(), step, outcome)
			testkit.Must(t, err)
		}
		if got := i18n.Builtin().Printer(i18n.EN, nil).Value(unmet); got != want {
			t.Errorf("%s:\n got %s\nwant %s", assertion, got, want)
		}
	}
}
