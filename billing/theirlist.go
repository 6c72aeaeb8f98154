package billing

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge/table"
)

// TheirList is the other railway's list of locomotive work, or one of our own exports, as it was read.
type TheirList struct {
	table.Reading
	Zone *time.Location // Of its first row, and so the one on which to show the result.

	lines []line
}

// line is one row of it. What the row does not give is left zero.
type line struct {
	row                      string
	voucher, job, locomotive string
	item                     string            // An [Item], or else the text.
	struck                   string            // The word by which the row says that it does not count.
	names                    map[string]string // By column: an id, or else the text.
	zone                     *time.Location
	date                     time.Time
	from, until              table.When
	figures                  map[string]decimal.Decimal // By column.
	currencies               []string                   // That it names; each must be ours.
	titled                   []string                   // That the titles name; failing its own, one must be ours.
}

// ReadTheirList reads a CSV or XLSX file. The clock among the choices is a railway's, a place's or a
// zone; without one it is what a title names, or else that of the accounts. An error is a [*table.Error].
func ReadTheirList(tx *record.Tx, words Words, file []byte, choices table.Choices) (TheirList, error) {
	t, err := findList(tx, listColumns(tx.Net, words), file, choices)
	if err != nil {
		return TheirList{}, err
	}
	r := listReader{tx: tx, table: t, vocabulary: vocabularyOf(tx, words), titled: map[string][]string{}}
	if r.chosen = r.zoneOf(table.Value(choices.Clock)).Location; r.chosen == nil && choices.Clock != "" {
		return TheirList{}, &table.Error{Key: "plan.fault.clock", Value: choices.Clock, Reading: &t.Reading}
	}
	r.keepUnderstood()
	r.explainIdle()
	if err := r.weighTitles(); err != nil {
		return TheirList{}, err
	}
	var lines []line
	for _, row := range t.Rows {
		l, err := r.line(row)
		switch {
		case err != nil:
			return TheirList{}, err
		case l.item == string(ForAdjustment) || l.names["adjustment"] != "":
			row.PassOver("adjustment") // It is not work, and it repeats the number of a voucher that was settled before.
		case l.voucher == "" && l.job == "" && l.locomotive == "":
			row.PassOver("unnamed")
		default:
			lines = append(lines, l)
			r.nameGaps(row)
		}
	}
	r.checkTotals(lines)
	titled, _ := t.Rows[0].Clock() // Its line has failed if it needed one.
	return TheirList{t.Reading, cmp.Or(r.chosen, titled.Location, tx.Net.Calendar.Location), lines}, nil
}

// findList wants a column of vouchers, or failing that, one of our jobs.
func findList(tx *record.Tx, columns []table.Column, file []byte, choices table.Choices) (*table.Table, error) {
	read := func(subject, other table.Column) (*table.Table, error) {
		subject.Required = true
		return table.Read(file, table.Layout{Columns: append([]table.Column{subject, other}, columns[2:]...)}, choices)
	}
	t, err := read(columns[0], columns[1])
	if fault, ok := errors.AsType[*table.Error](err); ok && fault.Key == "table.missing_columns" {
		isOurs := func(row table.Row) bool { _, ok := FindJob(tx, row.Cell("job").Text); return ok }
		if byJob, _ := read(columns[1], columns[0]); byJob != nil && slices.ContainsFunc(byJob.Rows, isOurs) {
			return byJob, nil
		}
	}
	return t, err
}

type listReader struct {
	vocabulary
	tx     *record.Tx
	table  *table.Table
	chosen *time.Location
	titled map[string][]string // The currencies that each sheet's titles name.
}

// zoneOf reads the name of a clock, or of a railway or a place that keeps it.
func (r *listReader) zoneOf(c table.Cell) table.Zone {
	if id := cmp.Or(r.railways.of(c), r.places.of(c)); id != "" {
		return table.Zone{Location: r.tx.Net.Zone(id)}
	}
	if zone, ok := table.ParseZone(c.Text); ok {
		return zone
	}
	return table.Zone{}
}

// keepUnderstood passes over a column in which no value is one of ours: under "Job" another railway
// may have its own numbers, which cannot differ from ours. In the other columns a strange value differs.
func (r *listReader) keepUnderstood() {
	for _, column := range r.table.Columns {
		key, filled := column.Key, false
		if r.known[key] == nil || key == "item" {
			continue
		}
		understood := slices.ContainsFunc(r.table.Rows, func(row table.Row) bool {
			cell := row.Cell(key)
			filled = filled || !cell.Blank()
			return !cell.Blank() && r.known[key](cell) != ""
		})
		if filled && !understood {
			r.table.PassOver(key, "strange_values")
		}
		if !understood {
			delete(r.known, key)
		}
	}
}

// explainIdle keeps our own headings from being called unknown.
func (r *listReader) explainIdle() {
	for i, p := range r.table.PassedOver {
		if p.Why == "unknown" && r.idle[table.Fold(p.Name)] != "" {
			r.table.PassedOver[i].Why = "not_compared"
		}
	}
}

// weighTitles refuses amounts in thousands, and names a title that warns of something. A currency
// in a total counts like one in a title, and before it.
func (r *listReader) weighTitles() error {
	for _, title := range r.table.Above {
		switch scales := table.Scales(title.Text()); {
		case scales && r.table.Has("amount"):
			return title.Reject("table.scaled")
		case scales, table.Warns(title.Text()):
			title.PassOver("title")
		}
	}
	for _, total := range r.table.Totals {
		for _, code := range currenciesIn([]string{total.Text()}) {
			if codes := r.titled[total.Sheet()]; !slices.Contains(codes, code) {
				r.titled[total.Sheet()] = append(codes, code)
			}
		}
	}
	return nil
}

// checkTotals names a total in another currency than those that the rows give.
func (r *listReader) checkTotals(lines []line) {
	given := map[string]bool{}
	for _, l := range lines {
		for _, code := range l.currencies {
			given[code] = true
		}
	}
	for _, total := range r.table.Totals {
		if len(given) > 0 && slices.ContainsFunc(currenciesIn([]string{total.Text()}), func(code string) bool { return !given[code] }) {
			total.PassOver(table.TotalDiffers)
		}
	}
}

// nameGaps names each cell that says "not known". A blank or a dash says that there is nothing.
func (r *listReader) nameGaps(row table.Row) {
	for _, column := range r.table.Columns {
		if cell := row.Cell(column.Key); cell.Blank() && strings.Trim(cell.Text, "-–—") != "" {
			cell.PassOver("no_data")
		}
	}
}

// rowName is as a spreadsheet would refer to the row.
func rowName(row table.Row) string {
	return strings.TrimPrefix(row.Sheet()+"!"+strconv.Itoa(row.Number), "!")
}

// line reads every cell, also of a voucher that we do not have, so that a bad one is always named.
func (r *listReader) line(row table.Row) (l line, err error) {
	if _, known := r.titled[row.Sheet()]; !known {
		r.titled[row.Sheet()] = currenciesIn(row.Titles())
	}
	l = line{row: rowName(row), struck: row.Cancelled(), titled: r.titled[row.Sheet()], names: map[string]string{}, figures: map[string]decimal.Decimal{}}
	for key, meaning := range r.known {
		if cell := row.Cell(key); !cell.Blank() {
			l.names[key] = cmp.Or(meaning(cell), cell.Text)
		}
	}
	l.job, l.item = l.names["job"], l.names["item"]
	if cell := row.Cell("locomotive"); !cell.Blank() {
		l.locomotive = cell.Text
	}
	if cell := row.Cell("voucher"); !cell.Blank() {
		if l.voucher, err = cell.Code(); err != nil {
			return l, err
		}
		// People write "extra locomotive" or "б/н" where there is no number.
		if !strings.ContainsFunc(l.voucher, unicode.IsDigit) {
			v, _ := FindVoucher(r.tx, l.voucher)
			l.voucher = v.Number
		}
	}
	for _, cell := range row.Unread() {
		if r.struck.of(cell) != "" {
			l.struck = cell.Text
		}
	}
	return l, cmp.Or(r.readTimes(&l, row), l.readFigures(row))
}

func (r *listReader) readTimes(l *line, row table.Row) (err error) {
	var clock table.Zone
	if cell := row.Cell("clock"); !cell.Blank() || cell.Unknown() {
		if clock = r.zoneOf(cell); clock.Location == nil {
			return cell.Reject("table.unknown_zone")
		}
	}
	titled, unclear := row.Clock()
	l.zone = cmp.Or(clock.Location, r.chosen, titled.Location, r.tx.Net.Calendar.Location)
	var date table.When
	for i, into := range []*table.When{&date, &l.from, &l.until} {
		if cell := row.Cell([]string{"date", "from", "until"}[i]); !cell.Blank() {
			if *into, err = r.when(cell, clock, l.zone); err != nil {
				return err
			}
			if unclear != nil && into.Timed && cmp.Or(into.Zone.Location, r.chosen) == nil {
				return unclear
			}
		}
	}
	switch l.date = date.Day; {
	case !date.Timed || date.Clock == 0 && !date.Day.IsZero(): // Programs write a bare date as its midnight.
	case row.Cell("from").Blank():
		l.from = date
	default:
		return row.Cell("date").Reject("table.time_in_date")
	}
	return nil
}

// when refuses a time that never was. One that came twice is settled by our own.
func (r *listReader) when(cell table.Cell, rowClock table.Zone, otherwise *time.Location) (table.When, error) {
	w, err := cell.When()
	if err != nil || !w.Timed {
		return w, err
	}
	for word := range strings.FieldsSeq(table.Fold(cell.Heading())) { // "Began (UZ)"
		if id := cmp.Or(r.railways[word], r.places[word]); id != "" && w.Zone.Location == nil {
			w.Zone.Location = r.tx.Net.Zone(id)
		}
	}
	if w.Zone = cmp.Or(w.Zone, rowClock); w.Day.IsZero() {
		return w, nil
	}
	if w.Zone.Season != "" || len(network.Instants(w.Day.Add(w.Clock), cmp.Or(w.Zone.Location, otherwise))) == 0 {
		_, err = cell.Instant(w, otherwise)
	}
	return w, err
}

func (l *line) readFigures(row table.Row) error {
	if cell := row.Cell("currency"); !cell.Blank() {
		code, known := table.Currency(cell.Text)
		if !known {
			code = cell.Text
		}
		l.currencies = append(l.currencies, code)
	}
	for _, key := range []string{"minutes", "billed_minutes", "km", "km_in", "km_out", "rate", "amount"} {
		if cell := row.Cell(key); !cell.Blank() {
			if err := l.readFigure(key, cell); err != nil {
				return err
			}
		}
	}
	// The statement's paper has minutes and kilometres in one column, each with its unit.
	key, cell := l.names["quantity"], row.Cell("quantity")
	if key == "" {
		return nil
	}
	own, given := l.figures[key]
	if err := l.readFigure(key, cell); err != nil || !given || own.Equal(l.figures[key]) {
		return err
	}
	return cell.Reject("billing.reconcile.two_figures")
}

func (l *line) readFigure(key string, cell table.Cell) (err error) {
	var currency string
	switch key {
	case "minutes", "billed_minutes":
		l.figures[key], err = cell.Minutes()
	case "km", "km_in", "km_out":
		l.figures[key], err = cell.Quantity("km")
	case "rate", "amount":
		l.figures[key], currency, err = cell.Amount()
	default:
		err = cell.Reject("table.wrong_unit")
	}
	if currency != "" {
		l.currencies = append(l.currencies, currency)
	}
	return err
}
