package ledger

import (
	"slices"

	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/works"
	"kordon/i18n"
	"kordon/templates/paper"
)

const handwriting = 8.5 // The height of a line to write on.

// Blanks prints a batch of numbered forms, a page each, in the language of their station.
func Blanks(p i18n.Printer, net *network.Network, batch works.Blanks) ([]byte, error) {
	place := batch.Issued.Place
	p = p.In(i18n.Lang(net.Railway(place).Language))
	d := paper.New(paper.Options{
		Name: p.T("blanks.title") + " " + batch.Number(0), Made: batch.Issued.At, Landscape: batch.Form != "order",
		Footer: p.T("blanks.footer"),
	})
	empty := newBook(p, books.Imprint{Net: net, Span: books.Span{Place: place}})
	book := messageBook(empty, nil)
	if batch.Form == "register" {
		book = register(empty, nil, books.Equipment{})
	}
	for i := range batch.Count {
		d.NewPage()
		if batch.Form == "order" {
			blankOrder(d, book, batch.Number(i))
		} else {
			blankSheet(d, book, batch.Number(i))
		}
	}
	return d.Bytes()
}

// both words a text in the book's language and then in the other railway's.
func (b Book) both(key string) string {
	text := b.p.T(key)
	if other := b.net.Other(b.span.Place); other != nil && i18n.Lang(other.Language) != b.p.Lang {
		text += "\n" + b.p.In(i18n.Lang(other.Language)).T(key)
	}
	return text
}

func blankSheet(d *paper.Doc, b Book, number string) {
	d.Title(b.both("books."+b.Name), number)
	d.Fields(3,
		paper.Field{Label: b.both("order.paper.station"), Value: b.place(b.span.Place)},
		paper.Field{Label: b.both("books.day")},
		paper.Field{Label: b.both("order.paper.dispatcher")},
	)
	t := b.table()
	t.RowHeight, t.Rows = handwriting, make([]paper.Row, 16)
	if slices.ContainsFunc(t.Columns, func(c paper.Column) bool { return c.Turned }) {
		t.Rows = t.Rows[:13]
	}
	d.Table(t)
}

func blankOrder(d *paper.Doc, b Book, number string) {
	field := func(key string, span int) paper.Field {
		return paper.Field{Label: b.both("order.paper." + key), Span: span}
	}
	for i, title := range []string{"counterfoil", "title"} {
		if i > 0 {
			d.CutLine()
		}
		d.Title(b.both("order.paper."+title), number)
		station := field("station", 2)
		station.Value = b.place(b.span.Place)
		d.Fields(6, field("train", 1), field("gauge", 1), station, field("issued", 2), field("way", 6))
		for range 6 + 3*i {
			d.Space(handwriting)
			d.Stroke(d.Left, d.Y, d.Right, d.Y, 0.15, paper.Rule)
		}
		d.Space(2)
		d.Signatures(field("dispatcher", 1), field("driver", 1))
	}
}
