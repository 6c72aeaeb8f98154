package event

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kordon/billing"
	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/gateway/store"
)

// entry is a journal entry whose events are being drawn.
type entry struct {
	store.Entry
	earlier record.Source // The state that it found.
	row     string        // The id of the record in hand.
	events  []Event
	err     error
}

// meanings says what a record of each table can tell.
var meanings = map[string]func(*entry, record.Row){
	border.Trains.Name:         meaning((*entry).train),
	border.Messages.Name:       meaning((*entry).message),
	border.Sections.Name:       meaning((*entry).section),
	border.Orders.Name:         meaning((*entry).order),
	border.Passages.Name:       meaning((*entry).passage),
	hindrance.Disruptions.Name: meaning((*entry).disruption),
	hindrance.Bans.Name:        meaning((*entry).ban),
	dayplan.Plans.Name:         meaning((*entry).dayPlan),
	billing.Jobs.Name:          meaning((*entry).job),
	billing.Vouchers.Name:      meaning((*entry).voucher),
	billing.Statements.Name:    meaning((*entry).statement),
	billing.Payments.Name:      meaning((*entry).payment),
}

func meaning[T any](tell func(*entry, T)) func(*entry, record.Row) {
	return func(e *entry, row record.Row) {
		if v := decode[T](e, row); e.err == nil {
			e.row = row.ID
			tell(e, v)
		}
	}
}

// ofEntry returns an entry's events in the order of its records. A refusal has written none.
func ofEntry(s *store.Snapshot, journalled store.Entry) ([]Event, error) {
	e := &entry{Entry: journalled, earlier: s.AsOf(journalled.Seq - 1)}
	for _, row := range e.Records {
		if tell := meanings[row.Table]; tell != nil && e.OK {
			tell(e, row)
		}
	}
	return e.events, e.err
}

func (t of[Data]) tell(e *entry, data Data, whose owner) {
	e.events = append(e.events, Event{
		ID: id(e.Seq, e.Hash, t.Name, e.row), Seq: e.Seq, Type: t.Name, At: e.At, Data: data,
		By: e.Actor.User, readers: t.Readers, owner: whose,
	})
}

// took reports whether the step with this stamp is the entry's own.
func (e *entry) took(step *record.Stamp) bool { return step != nil && step.Seq == e.Seq }

func decode[T any](e *entry, row record.Row) (v T) {
	if err := json.Unmarshal(row.Body, &v); err != nil {
		e.err = cmp.Or(e.err, fmt.Errorf("entry %d: read %s/%s: %w", e.Seq, row.Table, row.ID, err))
	}
	return v
}

// before returns a record as the entry found it, or the zero value.
func before[T any](e *entry, table record.Table[T], id string) (v T) {
	if maker, _, _ := strings.Cut(id, "-"); maker == "e"+strconv.FormatInt(e.Seq, 10) {
		return v
	}
	row, found, err := e.earlier.Get(table.Name, id)
	if e.err = cmp.Or(e.err, err); !found {
		return v
	}
	return decode[T](e, row)
}

// after returns a record as the entry left it.
func after[T any](e *entry, table record.Table[T], id string) T {
	if i := slices.IndexFunc(e.Records, func(r record.Row) bool { return r.Table == table.Name && r.ID == id }); i >= 0 {
		return decode[T](e, e.Records[i])
	}
	return before(e, table, id)
}
