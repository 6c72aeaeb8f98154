package templates

import (
	"kordon/border/books"
	"kordon/border/graph"
	"kordon/border/works"
	"kordon/i18n"
	"kordon/templates/chart"
	"kordon/templates/ledger"
	"kordon/templates/paper"
)

// BookPage is a station's book, open at a day or a shift.
type BookPage struct {
	Tabs           []Link
	Book           ledger.Book
	Span           books.Span
	Day            string
	Places         []string
	Shifts         []Link
	Equipment      *books.Equipment // Nil unless the book has columns that equipment spares.
	Earlier, Later string
	PDF, XLSX      string
	Live           bool
}

// HandoverPage is all that is open at a station.
type HandoverPage struct {
	Tabs []Link
	ledger.Handover
	Places  []string
	Blanks  []works.Blanks // The latest batches.
	Own     bool           // The reader's post is here.
	CanTake bool
}

// OrderPage is a written order.
type OrderPage struct {
	paper.Order
	Read    []i18n.Lang // The governing language, then the translations.
	Actions []Action
	ForCrew bool // The reader is its driver, who has no page for the train.
}

// GraphPage is the train graph.
type GraphPage struct {
	Tabs           []Link
	Graph          graph.Graph
	Figure         chart.Figure
	Day, Period    string
	Crossings      []Link
	Windows        []Link
	Kept           map[string][]string // The choices that hold for another day too.
	Notes          []chart.Notes
	Estimates      chart.Notes
	Earlier, Later string
	PDF            string
	Live           bool
}
