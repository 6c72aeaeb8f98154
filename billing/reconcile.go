package billing

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"kordon/border/record"
	"kordon/gauge/table"
)

// listColumns are the headings of the other railway's list, and of our own exports.
var listColumns = []table.Column{
	{Key: "voucher", Required: true, Names: []string{
		"voucher number", "voucher no", "bizonylat", "bizonylatszám", "bizonylat száma", "квитанція", "номер квитанції",
		"№ квитанції", "квитанція №", "довідка", "номер довідки", "№ довідки", "number", "szám", "номер", "sorszám",
	}},
	{Key: "job", Names: []string{"munka", "робота"}},
	{Key: "item", Names: []string{"tétel", "стаття"}},
	{Key: "adjustment", Names: []string{"helyesbítő tétel", "коригування"}},
	{Key: "locomotive", Names: []string{"loco", "mozdony", "pályaszám", "локомотив", "номер локомотива", "тепловоз"}},
	{Key: "from", Names: []string{"began", "start", "arrived", "kezdet", "kezdete", "érkezés", "початок", "прибуття"}},
	{Key: "until", Names: []string{"ended", "end", "to", "left", "vége", "távozás", "кінець", "закінчення", "відправлення"}},
	{Key: "minutes", Names: []string{
		"minutes worked", "perc", "munkaidő", "időtartam", "хвилини", "хвилин", "хв", "час роботи", "тривалість",
	}},
	{Key: "km", Names: []string{"light running", "gépmenet", "kilométer", "км", "резервний пробіг", "пробіг"}},
	{Key: "amount", Names: []string{"cost", "összeg", "сума", "вартість"}},
	{Key: "currency", Names: []string{"pénznem", "валюта"}},
}

// Comparison says which of our work a list should hold, and how to read it.
type Comparison struct {
	Period   Period
	Supplier string         // Blank for the work of both railways.
	Zone     *time.Location // Of the list's times, unless they have an offset.
}

// Reconciliation is another list laid beside ours. Making it changes nothing.
type Reconciliation struct {
	Compared   []string // The columns that the list has.
	Matched    []Entry
	Differing  []Entry
	OnlyTheirs []Entry // Unknown here, or void.
	OnlyOurs   []Job
}

// Entry is what a list says of one voucher or extra locomotive.
type Entry struct {
	Number      string // As the list has it.
	Rows        []int
	Job         Job      // Ours, if there is one.
	Void        *Voucher // Ours, if the list names a void one.
	Differences []Difference

	rows     []table.Row
	currency string // Ours.
}

// Difference is a figure on which the two lists disagree. Its values are facts for a printer.
type Difference struct {
	Field        string // A column's key, or "listed" for work that the list has more than once.
	Ours, Theirs any
}

// Reconcile compares a CSV or XLSX file with our jobs. An error is a [*table.Error].
func Reconcile(tx *record.Tx, file []byte, c Comparison) (Reconciliation, error) {
	var r Reconciliation
	t, err := table.Read(file, table.Layout{Columns: listColumns}, table.Choices{})
	if err != nil {
		return r, err
	}
	for _, key := range []string{"locomotive", "from", "until", "minutes", "km", "amount", "currency"} {
		if t.Has(key) {
			r.Compared = append(r.Compared, key)
		}
	}
	entries, err := entriesOf(tx, t)
	if err != nil {
		return r, err
	}
	prices, listed := PricesOf(tx), map[string]bool{}
	for _, e := range entries {
		if err := e.compare(prices, c.Zone); err != nil {
			return r, err
		}
		switch listed[e.Job.ID] = true; {
		case e.Job.ID == "":
			r.OnlyTheirs = append(r.OnlyTheirs, *e)
		case len(e.Differences) > 0:
			r.Differing = append(r.Differing, *e)
		default:
			r.Matched = append(r.Matched, *e)
		}
	}
	for j := range JobsIn(tx, c.Period) {
		// Work without a voucher has no number, so only a list with our job ids can name it.
		nameable := j.Voucher != "" || j.Finished() && t.Has("job")
		if nameable && !listed[j.ID] && cmp.Or(c.Supplier, j.Supplier) == j.Supplier {
			r.OnlyOurs = append(r.OnlyOurs, j)
		}
	}
	return r, nil
}

// entriesOf gathers the rows of each voucher: a statement has one for time and one for running.
func entriesOf(tx *record.Tx, t *table.Table) (entries []*Entry, err error) {
	byName := map[string]*Entry{}
	for _, row := range t.Rows {
		if !row.Cell("adjustment").Blank() {
			continue // It is not work, and it repeats the number of a voucher that was settled before.
		}
		name := row.Cell("voucher")
		if name.Blank() && !row.Cell("job").Blank() {
			name = row.Cell("job")
		}
		number, err := name.Code()
		if err != nil {
			return nil, err
		}
		e := byName[Fold(number)]
		if e == nil {
			e = lookUp(tx, number)
			byName[Fold(number)], entries = e, append(entries, e)
		}
		e.Rows, e.rows = append(e.Rows, row.Number), append(e.rows, row)
	}
	return entries, nil
}

func lookUp(tx *record.Tx, number string) *Entry {
	e := &Entry{Number: number}
	if v, ok := FindVoucher(tx, number); ok && v.Voided != nil {
		e.Void = &v
	} else if ok {
		e.Job, _ = Jobs.Get(tx, v.Job)
	} else {
		e.Job, _ = Jobs.Get(tx, number)
	}
	return e
}

// compare reads every figure, also of a voucher that we do not have, so that a bad cell is always named.
func (e *Entry) compare(prices Prices, zone *time.Location) error {
	j, cost := e.Job, prices.Total(e.Job)
	e.currency = cost.Currency
	items := map[string]int{}
	for _, row := range e.rows {
		items[Fold(row.Cell("item").Text)]++
	}
	if len(items) < len(e.rows) {
		e.differ("listed", 1, len(e.rows)-len(items)+1)
	}
	for _, row := range e.rows {
		for _, text := range [][2]string{{"locomotive", j.Locomotive}, {"currency", cost.Currency}} {
			if cell := row.Cell(text[0]); !cell.Blank() && Fold(cell.Text) != Fold(text[1]) {
				e.differ(text[0], text[1], cell.Text)
			}
		}
		if err := cmp.Or(e.compareTime(row, "from", j.From, zone), e.compareTime(row, "until", j.Until, zone)); err != nil {
			return err
		}
	}
	return cmp.Or(
		e.compareSum("minutes", decimal.NewFromInt(int64(j.Minutes()))),
		e.compareSum("km", decimal.RequireFromString(j.Km().String())),
		e.compareSum("amount", cost.Amount.Round(2)),
	)
}

func (e *Entry) differ(field string, ours, theirs any) {
	if !slices.ContainsFunc(e.Differences, func(d Difference) bool { return d.Field == field }) {
		e.Differences = append(e.Differences, Difference{field, ours, theirs})
	}
}

var withCurrency = regexp.MustCompile(`^(.*\d)\s*([A-Z]{3})$`)

// compareSum leaves a figure alone that the list does not give.
func (e *Entry) compareSum(key string, ours decimal.Decimal) error {
	var theirs []decimal.Decimal
	for _, row := range e.rows {
		if cell := row.Cell(key); !cell.Blank() {
			// A workbook that is saved as CSV writes its amounts as they are shown.
			if m := withCurrency.FindStringSubmatch(cell.Text); m != nil && key == "amount" {
				if cell.Text = m[1]; m[2] != e.currency {
					e.differ("currency", e.currency, m[2])
				}
			}
			value, err := cell.Decimal()
			if err != nil {
				return err
			}
			theirs = append(theirs, value)
		}
	}
	if len(theirs) > 0 {
		if sum := decimal.Sum(theirs[0], theirs[1:]...); !sum.Equal(ours) {
			e.differ(key, ours, sum)
		}
	}
	return nil
}

// compareTime compares to the minute, and takes a bare time of day to be on our day. It reads the
// list's clock with the offset that it had at our time, which settles the hour that autumn repeats.
func (e *Entry) compareTime(row table.Row, key string, ours time.Time, zone *time.Location) error {
	cell := row.Cell(key)
	if cell.Blank() {
		return nil
	}
	ours = ours.In(time.FixedZone(ours.In(zone).Zone()))
	theirs, err := cell.Moment(ours.Location())
	if err != nil {
		clock, notClock := cell.Clock()
		if notClock != nil {
			return err
		}
		theirs = time.Date(ours.Year(), ours.Month(), ours.Day(), 0, 0, 0, 0, ours.Location()).Add(clock % (24 * time.Hour))
	}
	if !theirs.Truncate(time.Minute).Equal(ours.Truncate(time.Minute)) {
		e.differ(key, ours, theirs)
	}
	return nil
}
