package books

import (
	"reflect"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
)

// Kind is one of the books that a station keeps.
type Kind struct {
	ID      string // In addresses. It is worded by the text "books.tab.ID".
	Readers record.Who
	Entries reflect.Type // Of what Open returns.
	Open    func(*record.Tx, Span) any
}

// Shelf lists the books. Each has the readers of the records that it is made from.
var Shelf = []Kind{
	kind("register", border.Messages.Readers, Register),
	kind("messages", border.Messages.Readers, MessageBook),
	kind("faults", faultbook.Faults.Readers, Faults),
	kind("xray", border.Passages.Readers, GateLog),
	kind("restrictions", border.Restrictions.Readers, Restrictions),
}

func kind[T any](id string, readers record.Who, open func(*record.Tx, Span) T) Kind {
	return Kind{id, readers, reflect.TypeFor[T](), func(tx *record.Tx, s Span) any { return open(tx, s) }}
}

// Places lists the places that keep the book.
func (k Kind) Places(net *network.Network) []string {
	return slices.DeleteFunc(net.Dispatchers(), func(place string) bool { return k.ID == "xray" && !HasGate(net, place) })
}

// Place returns the place whose book a reader means if he names none: his own, else the first of
// his railway that keeps it.
func (k Kind) Place(tx *record.Tx) string {
	places := k.Places(tx.Net)
	if slices.Contains(places, tx.Here) {
		return tx.Here
	}
	if i := slices.IndexFunc(places, func(place string) bool { return tx.Net.Place(place).Railway == tx.Railway() }); i >= 0 {
		return places[i]
	}
	return append(places, tx.Net.Places[0].ID)[0]
}

// Imprint says where and when a book was opened.
type Imprint struct {
	Net  *network.Network
	Span Span
	Now  time.Time
	Seq  int64 // The last journal entry that it knows.

	Outdated bool `json:"-"` // Trains may have moved since, unknown to the site that prints it.
}

// ImprintOf returns that of a book that is opened now.
func ImprintOf(tx *record.Tx, s Span) Imprint {
	return Imprint{Net: tx.Net, Span: s, Now: tx.Now, Seq: tx.Seq}
}
