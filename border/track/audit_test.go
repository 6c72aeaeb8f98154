package track_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// These tests play a rule that checks nothing: they put records and ask the audit.

type train struct {
	ID         string      `json:"id"`
	Number     string      `json:"number"`
	LastReport string      `json:"last_report"`
	Stand      track.Stand `json:"stand"`
}

var (
	claims   = record.Table[track.Claim]{Name: "claims", Tags: track.Claim.Tags}
	trains   = record.Table[train]{Name: "trains", Tags: func(t train) []string { return t.Stand.Tags() }}
	meetings = record.Table[track.Meeting]{Name: "meetings"}
)

// rows is the state before the command.
type rows []record.Row

func (rows) Stretch(string, string) (record.Stretch, error) {
	return record.Stretch{}, errors.ErrUnsupported
}
func (rows) Sweep(record.Sweep, func([]byte) error) error { return errors.ErrUnsupported }

func (all rows) Get(table, id string) (record.Row, bool, error) {
	for _, row := range all {
		if row.Table == table && row.ID == id {
			return row, true, nil
		}
	}
	return record.Row{}, false, nil
}

func (all rows) Find(table, tag string, _ record.Page) (found []record.Row, _ error) {
	for _, row := range all {
		if row.Table == table && slices.Contains(row.Tags, tag) {
			found = append(found, row)
		}
	}
	return found, nil
}

func (rows) History(string, string) ([]int64, error) { return nil, nil }

func put(tx *record.Tx, records []any) {
	for _, r := range records {
		switch r := r.(type) {
		case track.Claim:
			claims.Put(tx, r.ID, r)
		case train:
			trains.Put(tx, r.ID, r)
		case track.Meeting:
			meetings.Put(tx, r.ID, r)
		}
	}
}

func verdict(t *testing.T, before, after []any) string {
	net, err := network.Builtin("line-98")
	if err != nil {
		t.Fatal(err)
	}
	setup := record.NewTx(rows{}, net, record.Actor{}, 1, time.Time{})
	put(setup, before)
	tx := record.NewTx(rows(setup.Changes()), net, record.Actor{}, 2, time.Time{})
	put(tx, after)
	overruns, err := track.Audit(tx)
	if conflict, ok := errors.AsType[track.Conflict](err); ok {
		return "refused for " + conflict[0].Train
	} else if err != nil {
		return err.Error()
	}
	said := "kept"
	for _, o := range overruns {
		said += fmt.Sprintf(", %s is overrun by %s", o.Of.ID, o.By.Train)
	}
	return said
}

const south, station, north = "tallya-abaujszanto", "abaujszanto", "abaujszanto-hidasnemeti"

type option = func(*track.Claim)

func claim(c track.Claim, state track.State, options []option) track.Claim {
	c.Run, c.Train, c.State, c.Gauge = c.ID, c.ID, state, 1435
	for _, apply := range options {
		apply(&c)
	}
	return c
}

// up runs from Tállya to Abaújszántó, and down comes from Hidasnémeti all the way to Tállya.
func up(state track.State, options ...option) track.Claim {
	return claim(track.Claim{ID: "up", From: "tallya", To: station, Segments: []string{south, station}}, state, options)
}

func down(state track.State, options ...option) track.Claim {
	way := []string{"hidasnemeti", station, "tallya"}
	return claim(track.Claim{ID: "down", From: way[0], To: way[2], Via: way, Segments: []string{north, south, station}}, state, options)
}

func work(purpose track.Purpose, state track.State, options ...option) track.Claim {
	c := track.Claim{ID: string(purpose), Purpose: purpose, From: station, To: station, Section: south, Segments: []string{station}}
	if purpose == track.ForPossession {
		c.From, c.Segments, c.Possession = "tallya", []string{south}, "p"
	}
	return claim(c, state, options)
}

func standing(id, on string, lockedIn bool) train {
	return train{ID: id, Number: id, LastReport: "arrival", Stand: track.Stand{Place: station, Track: on, LockedIn: lockedIn}}
}

func TestTheAuditAloneKeepsTheTrack(t *testing.T) {
	const granted, out = track.Granted, track.Out
	var (
		irregular  = func(c *track.Claim) { c.Irregular = "runaway" }
		meets      = func(c *track.Claim) { c.Meeting, c.Meets = "m", true }
		rescue     = func(c *track.Claim) { c.Rescue = true }
		awareOfAll = func(c *track.Claim) { c.AwareOf = []string{"up", "down"} }
		afterUp    = func(c *track.Claim) { c.After = "up" }
		possessed  = func(c *track.Claim) { c.Possession = "p" }
		andBack    = func(c *track.Claim) { c.ReturnKm, c.Segments = new(15.0), []string{south} }
		timed      = func(c *track.Claim) { c.Until = time.Unix(1, 0) }
		entered    = func(c *track.Claim) { c.Entered = station }
		second     = func(c *track.Claim) { c.ID, c.Run, c.Train = "second", "second", "second" }
	)
	meeting := track.Meeting{ID: "m", Place: station, Sides: [2]track.Side{{Run: "up", Track: "II"}, {Run: "down", Track: "III"}}}
	cancelled := meeting
	cancelled.Cancelled = &record.Stamp{}
	signedOn := standing("new", "III", false)
	signedOn.LastReport = ""
	shunting, possession := work(track.ForShunting, granted, timed, awareOfAll), work(track.ForPossession, out)

	type state = []any
	for name, tc := range map[string]struct {
		before, after state
		want          string
	}{
		"a free track":                       {nil, state{up(granted)}, "kept"},
		"a request takes nothing":            {state{down(track.Requested)}, state{up(granted)}, "kept"},
		"against a consent":                  {state{down(granted)}, state{up(granted)}, "refused for down"},
		"against a withdrawn consent":        {state{down(track.Withdrawn)}, state{up(granted)}, "refused for down"},
		"two in one command":                 {nil, state{up(granted), down(granted)}, "refused for down"},
		"a voided departure against a train": {state{up(out), down(out)}, state{up(granted)}, "refused for down"},
		"a consent that grows":               {state{up(granted, andBack), standing("s", "II", false)}, state{up(granted)}, "refused for s"},

		"a runaway is kept":              {state{down(granted)}, state{up(out, irregular)}, "kept, down is overrun by up"},
		"and the consent is then no use": {state{down(granted), up(out, irregular)}, state{down(out)}, "refused for up"},
		"a voided arrival is kept":       {state{up(track.Arrived), down(out)}, state{up(out)}, "kept, down is overrun by up"},
		"an arrival in another's way":    {state{down(granted)}, state{standing("s", "II", false)}, "kept, down is overrun by s"},

		"a meeting":                   {state{meeting, up(out, meets)}, state{down(granted, meets)}, "kept"},
		"only one is bound to wait":   {state{meeting, up(out)}, state{down(granted, meets)}, "refused for up"},
		"a partner without his order": {state{meeting, up(out, meets, irregular)}, state{down(granted, meets)}, "refused for up"},
		"a meeting on one track":      {state{meeting, up(out, meets, func(c *track.Claim) { c.Track = "III" })}, state{down(granted, meets)}, "refused for up"},
		"a meeting that is in use":    {state{meeting, up(out, meets), down(out, meets)}, state{cancelled}, "refused for down"},
		"the partner is there":        {state{meeting, standing("up", "II", false)}, state{down(granted, meets)}, "kept"},
		"the partner is on its track": {state{meeting, standing("up", "III", false)}, state{down(granted, meets)}, "refused for up"},

		"a conditional consent": {state{up(out)}, state{down(granted, afterUp)}, "kept"},
		"used too soon":         {state{up(out), down(granted, afterUp)}, state{down(out, afterUp)}, "refused for up"},

		"relief for a stalled train":  {state{down(out)}, state{up(granted, rescue, awareOfAll)}, "kept"},
		"not the one it was sent for": {state{down(out)}, state{up(granted, rescue)}, "refused for down"},
		"relief from the other end":   {state{down(out, rescue)}, state{up(granted, rescue, awareOfAll)}, "refused for down"},
		"relief behind relief":        {state{up(out, rescue)}, state{up(granted, rescue, second)}, "kept"},

		"a work train":                    {state{possession}, state{up(granted, possessed, andBack)}, "kept"},
		"another train in the possession": {state{possession}, state{up(granted)}, "refused for possession"},
		"two work trains to one station":  {state{possession, up(out, possessed)}, state{up(granted, possessed, second)}, "refused for up"},
		"a possession under a train":      {state{down(out)}, state{possession}, "refused for down"},

		"shunting until a train is due": {state{up(out)}, state{shunting}, "kept"},
		"with no time to stop":          {state{up(out)}, state{work(track.ForShunting, granted, awareOfAll)}, "refused for up"},
		"once it is let in":             {state{up(out, entered)}, state{shunting}, "refused for up"},
		"entry during shunting":         {state{up(out), shunting}, state{up(out, entered)}, "refused for shunting"},

		"past a locked-in train":        {state{standing("s", "I", true)}, state{down(granted)}, "kept"},
		"past one that is not":          {state{standing("s", "I", false)}, state{down(granted)}, "refused for s"},
		"into an occupied track":        {state{standing("s", "II", false)}, state{up(granted, func(c *track.Claim) { c.Occupied = true })}, "kept"},
		"signing on before a train":     {state{up(granted)}, state{signedOn}, "refused for up"},
		"signing on beside another":     {state{standing("s", "II", false)}, state{signedOn}, "kept"},
		"signing on on another's track": {state{standing("s", "III", false)}, state{signedOn}, "refused for s"},

		"an unlisted change":  {state{up(track.Held)}, state{up(granted)}, `claim up, from "held" to "granted", is no transition`},
		"a withdrawn consent": {state{up(track.Withdrawn)}, state{up(out)}, `claim up, from "withdrawn" to "out", lacks a consent`},
		"a consent not given": {
			nil, state{up(granted, func(c *track.Claim) { c.Consents = []track.Consent{{Place: "tallya"}} })},
			`claim up, from "" to "granted", lacks a consent`,
		},
		"a short footprint": {
			nil, state{up(out, irregular, func(c *track.Claim) { c.Segments = []string{south} })},
			`claim up, from "" to "out", does not take all that its movement needs`,
		},
	} {
		if got := verdict(t, tc.before, tc.after); got != tc.want {
			t.Errorf("%s: %s, want %s", name, got, tc.want)
		}
	}
}
