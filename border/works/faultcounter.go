package works

import (
	"maps"
	"slices"
	"strconv"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/faultbook"
	"kordon/border/record"
)

// FaultBook is what a place's fault book carries from entry to entry.
type FaultBook struct {
	Place string `json:"place"`
	// Counters has the last reading of each counted button. A counter is added by its first reading.
	Counters map[string]int `json:"counters,omitempty"`
	Handover *Handover      `json:"handover,omitempty"` // Signed by the outgoing dispatcher only.
}

// Handover is the outgoing dispatcher's half of a written handover.
type Handover struct {
	Signed   record.Stamp   `json:"signed"`
	Readings map[string]int `json:"readings,omitempty"`
}

// FaultBooks has a record under the id of each place that has counters or has handed its book over.
var FaultBooks = record.Table[FaultBook]{Name: "fault_books", Readers: stationFolk}

// FaultBookOf returns a place's book.
func FaultBookOf(tx *record.Tx, place string) FaultBook {
	book, _ := FaultBooks.Get(tx, place)
	book.Place = place
	return book
}

// Form says how the book must be handed over now.
func (b FaultBook) Form(tx *record.Tx) f2.Handover {
	return f2.Handover{Counters: len(b.Counters), OpenFaults: len(faultbook.Faults.Find(tx, "open:"+b.Place))}
}

type counterInput struct {
	Counter  string        `json:"counter" max:"40"`
	Reading  *int          `json:"reading" max:"99999999"`
	Reason   border.Reason `json:"reason" kind:"note" suggest:"signal_failure block_failure held_train shunting"`
	Replaced bool          `json:"replaced,omitempty"` // The counter is a new one, or has run past its last digit.
}

// maxCounters is several times what the largest panel has.
const maxCounters = 60

func readCounter(tx *record.Tx, in counterInput) (record.Made, error) {
	book := FaultBookOf(tx, tx.Here)
	last, known := book.Counters[in.Counter]
	switch {
	case !known && len(book.Counters) >= maxCounters:
		return record.Made{}, record.Refuse("fault.full", "F.2 28.3.4", record.Facts{"most": maxCounters})
	case *in.Reading < last && !in.Replaced:
		facts := record.Facts{"counter": in.Counter, "last": last, "reading": *in.Reading}
		return record.Made{}, record.Refuse("fault.counter_back", "F.2 28.3.4", facts).On("reading")
	case book.Counters == nil:
		book.Counters = map[string]int{}
	}
	book.Counters[in.Counter] = *in.Reading
	FaultBooks.Put(tx, book.Place, book)
	return noteInBook(tx, in.Reason, faultbook.FaultDetails{Kind: faultbook.CounterUse, Readings: map[string]int{in.Counter: *in.Reading}}), nil
}

type handOverInput struct {
	Readings map[string]string `json:"readings,omitempty" max:"20"` // As read off the panel, by counter.
}

type handOverResult struct {
	ID      string `json:"id"`
	Written bool   `json:"written"`
}

// handOverBook compares the panel with the book, because a difference is a use that nobody entered.
func handOverBook(tx *record.Tx, in handOverInput) (handOverResult, error) {
	book := FaultBookOf(tx, tx.Here)
	form := book.Form(tx)
	for _, counter := range slices.Sorted(maps.Keys(in.Readings)) {
		if _, known := book.Counters[counter]; !known {
			return handOverResult{}, record.NotFound("readings", counter)
		}
	}
	for _, counter := range slices.Sorted(maps.Keys(book.Counters)) {
		typed, given := in.Readings[counter]
		facts := record.Facts{"counter": counter, "last": book.Counters[counter], "reading": typed}
		switch reading, err := strconv.Atoi(typed); {
		case !given && form.A4():
			return handOverResult{}, record.Refuse("fault.counter_unread", "F.2 28.6", facts).On("readings." + counter)
		case given && (err != nil || reading != book.Counters[counter]):
			return handOverResult{}, record.Refuse("fault.counter_differs", "F.2 28.6", facts).On("readings." + counter)
		}
	}
	if book.Handover = nil; form.Written() {
		book.Handover = &Handover{Signed: tx.Stamp(), Readings: book.Counters}
	}
	FaultBooks.Put(tx, book.Place, book)
	return handOverResult{ID: book.Place, Written: form.Written()}, nil
}

// takeOverBook makes the entry, now that it has both signatures.
func takeOverBook(tx *record.Tx, _ struct{}) (record.Made, error) {
	book := FaultBookOf(tx, tx.Here)
	h := book.Handover
	switch {
	case h == nil:
		return record.Made{}, record.Refuse("fault.not_handed_over", "F.2 28.6", nil)
	case h.Signed.User == tx.Actor.User && h.Signed.Name == tx.Stamp().Name:
		return record.Made{}, record.Refuse("fault.own_handover", "F.2 28.6", nil)
	}
	if err := tx.After(h.Signed.At); err != nil {
		return record.Made{}, err
	}
	book.Handover = nil
	FaultBooks.Put(tx, book.Place, book)
	entry := faultbook.Fault{Places: []string{tx.Here}, Found: h.Signed, Cleared: new(tx.Stamp())}
	entry.Kind, entry.Readings = faultbook.BookHandover, h.Readings
	return record.Made{ID: faultbook.OpenFault(tx, entry)}, nil
}
