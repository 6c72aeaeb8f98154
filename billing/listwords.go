package billing

import (
	"slices"
	"strings"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge/table"
)

// This file has the words of the other railway's list: its headings, and the values that name something.

// Words returns all that a text of the catalogue says, in every language. With it a list may have
// whatever headings Kordon's own papers and exports do.
type Words = func(key string) []string

// listHeadings names each column by its texts in the catalogue, the first of which is its label, and
// by what other railways write. The first two are those that can say what a row is about.
var listHeadings = []struct{ key, texts, others string }{
	{"voucher", "export.column.voucher statement.paper.number voucher.paper.title voucher.paper.code",
		"voucher number, voucher no, bizonylatszám, bizonylat száma, номер квитанції, № квитанції, квитанція №, " +
			"довідка, номер довідки, № довідки, number, szám, номер, sorszám"},
	{"job", "export.column.job statement.paper.job", ""},
	{"locomotive", "export.column.locomotive statement.paper.locomotive voucher.paper.locomotive",
		"loco, pályaszám, mozdonyszám, номер локомотива, № локомотива, тепловоз"},
	{"date", "field.date", "day, nap, kelt, дата роботи"},
	{"from", "export.column.from statement.paper.from voucher.paper.from", "start, arrived, kezdet, kezdés, érkezés, прибуття"},
	{"until", "export.column.until statement.paper.until voucher.paper.until",
		"end, to, left, befejezés, távozás, закінчення, відправлення"},
	{"clock", "plan.column.zone voucher.paper.clock", "zone"},
	{"minutes", "export.column.minutes statement.paper.minutes voucher.paper.minutes",
		"duration, perc, időtartam, хвилини, хвилин, хв, тривалість"},
	{"billed_minutes", "statement.paper.billed", ""},
	{"km", "export.column.km statement.paper.km", "kilometres, kilométer, км, резервний пробіг, пробіг км"},
	{"km_in", "voucher.paper.km_in", ""},
	{"km_out", "voucher.paper.km_out", ""},
	{"quantity", "statement.paper.quantity", ""},
	{"rate", "statement.paper.rate", ""},
	{"amount", "export.column.amount statement.paper.amount", "cost, díj, fizetendő, вартість, до сплати"},
	{"currency", "export.column.currency statement.paper.currency", "deviza"},
	{"item", "statement.paper.item", ""},
	{"adjustment", "statement.paper.adjustment", ""},
	{"kind", "export.column.kind voucher.paper.kind", ""},
	{"place", "export.column.place statement.paper.place voucher.paper.station", ""},
	{"supplier", "export.column.supplier voucher.paper.supplier", ""},
	{"debtor", "statement.paper.debtor", ""},
	{"gauge", "export.column.gauge voucher.paper.gauge", ""},
}

// idleHeadings are those of our own papers whose values may differ though the work is the same:
// a name in another script, a state that has moved on.
const idleHeadings = "export.column.driver voucher.paper.driver voucher.paper.partner export.column.state " +
	"export.column.statement statement.paper.tariff statement.paper.note statement.paper.job_number " +
	"statement.paper.undertaking statement.paper.statement"

func listColumns(net *network.Network, words Words) (columns []table.Column) {
	var clocks []string // "Began (UZ)"
	for _, r := range net.Railways {
		clocks = append(clocks, r.ID, r.Name["hu"], r.Name["uk"], r.Name["en"])
	}
	for _, p := range net.Places {
		clocks = append(clocks, p.ID, p.Code, p.Name["hu"], p.Name["uk"], p.Name["en"])
	}
	for _, h := range listHeadings {
		texts := strings.Fields(h.texts)
		column := table.Column{Key: h.key, Label: texts[0], Money: h.key == "amount"}
		for _, key := range texts {
			column.Names = append(column.Names, words(key)...)
		}
		column.Names = append(column.Names, strings.Split(h.others, ", ")...)
		if h.key == "date" || h.key == "from" || h.key == "until" {
			column.Brackets = clocks
		}
		columns = append(columns, column)
	}
	return columns
}

// Aspect is something in which two lists can agree or differ: a column's key, "state", or "listed"
// for work that a list has more than once.
type Aspect string

// Phrase gives the aspect's name in the catalogue.
func (a Aspect) Phrase() (string, record.Facts) {
	for _, h := range listHeadings {
		if h.key == string(a) {
			return strings.Fields(h.texts)[0], nil
		}
	}
	return "export.column." + string(a), nil
}

type vocabulary struct {
	places, railways, struck, idle spellings
	// known has the columns whose values are few, or ours. It gives what a cell stands for, or "".
	known map[string]func(table.Cell) string
}

func vocabularyOf(tx *record.Tx, words Words) vocabulary {
	v := vocabulary{places: spellings{}, railways: spellings{}, struck: spellings{}, idle: spellings{}}
	kinds, items := spellings{}, spellings{}
	for _, p := range tx.Net.Places {
		v.places.add(p.ID, p.Code, p.Name["hu"], p.Name["uk"], p.Name["en"])
	}
	for _, r := range tx.Net.Railways {
		v.railways.add(r.ID, r.Name["hu"], r.Name["uk"], r.Name["en"])
	}
	for _, kind := range []Kind{Extra, Shunting, Borrowed} {
		key, _ := kind.Phrase()
		kinds.add(string(kind), words(key)...)
	}
	for _, item := range []Item{ForTime, ForRunning, ForAdjustment} {
		key, _ := item.Phrase()
		items.add(string(item), words(key)...)
	}
	v.struck.add("storno", slices.Concat(words("job.state.cancelled"), words("job.state.declined"), words("job.state.voided"),
		words("voucher.paper.void"), []string{"sztornó", "törölve", "сторно"})...)
	for key := range strings.FieldsSeq(idleHeadings) {
		for _, first := range words(key) {
			for _, second := range append(words(key), "") { // A paper has it in two languages.
				v.idle.add(key, first+" "+second)
			}
		}
	}
	v.known = map[string]func(table.Cell) string{
		"place": v.places.of, "supplier": v.railways.of, "debtor": v.railways.of, "kind": kinds.of, "item": items.of,
		"job":        func(c table.Cell) string { j, _ := FindJob(tx, c.Text); return j.ID },
		"adjustment": func(c table.Cell) string { a, _ := Adjustments.Get(tx, c.Text); return a.ID },
		"gauge":      gaugeIn, "quantity": figureIn,
	}
	return v
}

func gaugeIn(c table.Cell) string {
	if mm, err := c.Quantity("mm"); err == nil {
		return mm.String()
	}
	return ""
}

// figureIn tells by its unit which figure a cell holds.
func figureIn(c table.Cell) string {
	if _, isMoney := table.Currency(c.Unit()); isMoney {
		return "amount"
	}
	return map[string]string{"min": "billed_minutes", "h": "billed_minutes", "km": "km"}[c.Unit()]
}

// currenciesIn finds those that prose names. It knows only the ones used at this border, since many
// an ISO code is also a word.
func currenciesIn(prose []string) (codes []string) {
	for word := range strings.FieldsSeq(table.Fold(strings.ReplaceAll(strings.Join(prose, " "), "€", " EUR "))) {
		code, _ := table.Currency(word)
		switch {
		case strings.HasPrefix(word, "forint"):
			code = "HUF"
		case strings.HasPrefix(word, "гривн"):
			code = "UAH"
		}
		if slices.Contains([]string{"CHF", "EUR", "HUF", "UAH", "USD"}, code) && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}

// spellings holds ids by their folded names.
type spellings map[string]string

func (s spellings) add(id string, names ...string) {
	for _, name := range append(names, id) {
		if name != "" {
			s[table.Fold(name)] = id
		}
	}
}

// of also knows a name as our papers give it: in two languages, or with more behind it.
func (s spellings) of(c table.Cell) string {
	first := c.Text
	if i := strings.IndexAny(first, "/(·\n"); i > 0 {
		first = first[:i]
	}
	return s[table.Fold(first)]
}
