package ledger

import (
	"reflect"
	"slices"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
)

// Kind is one of the books that a station keeps.
type Kind struct {
	ID      string // In addresses. It is worded by the text "books.tab.ID".
	Readers record.Who
	Entries reflect.Type // Of the data that Open returns.
	// Open derives the book, and returns it both as data and laid out.
	Open func(*record.Tx, i18n.Printer, books.Span, books.Equipment) (any, Book)
}

// Shelf lists the books. Each has the readers of the records that it is made from.
var Shelf = []Kind{
	{"register", border.Messages.Readers, reflect.TypeFor[[]books.Row](), openRegister},
	kind("messages", border.Messages.Readers, books.MessageBook, messageBook),
	kind("faults", border.Faults.Readers, books.Faults, faultBook),
	kind("xray", border.Passages.Readers, books.GateLog, gateLog),
	kind("restrictions", border.Restrictions.Readers, books.Restrictions, restrictionBook),
}

func openRegister(tx *record.Tx, p i18n.Printer, s books.Span, e books.Equipment) (any, Book) {
	entries := books.Register(tx, s)
	return entries, register(tx, p, s, entries, e)
}

func kind[T any](
	id string, readers record.Who,
	derive func(*record.Tx, books.Span) T, layOut func(*record.Tx, i18n.Printer, books.Span, T) Book,
) Kind {
	open := func(tx *record.Tx, p i18n.Printer, s books.Span, _ books.Equipment) (any, Book) {
		entries := derive(tx, s)
		return entries, layOut(tx, p, s, entries)
	}
	return Kind{id, readers, reflect.TypeFor[T](), open}
}

// Places lists the places that keep the book.
func (k Kind) Places(net *network.Network) []string {
	return slices.DeleteFunc(net.Dispatchers(), func(place string) bool { return k.ID == "xray" && !books.HasGate(net, place) })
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
