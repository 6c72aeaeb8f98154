package gauge

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"kordon/gauge/table"
)

// Read reads a train list from a table, TAF TSI XML or message 02, which it tells apart by content.
// Its error is always a [*table.Error].
func Read(data []byte) (List, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return readTable(data)
	}
	text, err := table.Decode(data)
	if err != nil {
		return List{}, err
	}
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		return readTAF(text)
	}
	if start := message02Start.FindStringIndex(text); start != nil {
		return readMessage02(text, start[0], start[1])
	}
	return readTable(data)
}

// Columns lists the columns of a train list, in the order in which it is written.
func Columns() []string {
	return []string{
		"number", "type", "axles", "tare_t", "load_t", "length_m", "coupler_mm", "hand_brake_axles", "brake", "blocks",
		"mode", "braked_t", "danger", "plate", "coupling", "destination", "permit", "notes",
	}
}

// Unknown stands for what nobody knows where a blank would not do: in a required column, and among
// the dangerous goods and the notes, where a blank means none.
const Unknown = "?"

var tableColumns = func() (columns []table.Column) {
	for _, key := range Columns() {
		required := slices.Contains([]string{"number", "axles", "tare_t", "load_t"}, key)
		columns = append(columns, table.Column{Key: key, Names: words.Columns[key], Required: required})
	}
	return columns
}()

func unreadable(key string, facts ...any) error {
	_, named := say(key, facts...).Phrase()
	return &table.Error{Key: key, Facts: named}
}

func tooManyWagons() error { return unreadable("list.read.too_many", "limit", MaxWagons) }

func readTable(data []byte) (List, error) {
	t, err := table.Read(data, table.Layout{Columns: append(slices.Clip(tableColumns), table.Column{Key: "position", Names: words.Columns["position"], Counts: true}), Strict: true}, table.Choices{})
	if err != nil {
		return List{}, err
	}
	if len(t.Rows) > MaxWagons {
		return List{}, tooManyWagons()
	}
	list := List{StatesDanger: t.Has("danger"), StatesNotes: t.Has("notes"), Wagons: make([]Wagon, len(t.Rows))}
	for _, title := range t.Titles {
		if !list.takeTitle(title) {
			list.overhear(title)
		}
	}
	for i, row := range t.Rows {
		r := rowReader{Row: row}
		r.position(i + 1)
		if list.Wagons[i] = r.wagon(); r.err != nil {
			return List{}, r.err
		}
	}
	list.settle()
	return list, nil
}

// quantity is what a column of numbers may hold, in the unit that it is stored in.
type quantity struct {
	unit                 string           // What a heading without one means.
	units                map[string]int64 // How many stored units each makes.
	least, typical, most int64
	required, mayBeZero  bool // Otherwise zero is how an export writes "unknown".
}

var (
	kilograms   = map[string]int64{"t": 1000, "kg": 1}
	millimetres = map[string]int64{"m": 1000, "cm": 10, "mm": 1}
	pieces      = map[string]int64{"pcs": 1}

	quantities = map[string]quantity{
		"axles":            {unit: "pcs", units: pieces, least: 2, typical: 4, most: 40, required: true},
		"tare_t":           {unit: "t", units: kilograms, least: 1000, typical: 20_000, most: 500_000, required: true},
		"load_t":           {unit: "t", units: kilograms, typical: 20_000, most: 600_000, required: true, mayBeZero: true},
		"braked_t":         {unit: "t", units: kilograms, typical: 20_000, most: 600_000, mayBeZero: true},
		"length_m":         {unit: "m", units: millimetres, least: 3000, typical: 14_000, most: 100_000},
		"coupler_mm":       {unit: "mm", units: millimetres, least: 500, typical: 1000, most: 1500},
		"hand_brake_axles": {unit: "pcs", units: pieces, typical: 4, most: 40, mayBeZero: true},
	}
)

// rowReader keeps the first error, so that a wagon can be read in one expression.
type rowReader struct {
	table.Row
	err error
}

func (r *rowReader) fail(err error) { r.err = cmp.Or(r.err, err) }

// position refuses a numbering that jumps, runs backwards or starts again: rows are missing, or were
// sorted, or belong to a second train.
func (r *rowReader) position(expected int) {
	cell := r.Cell("position")
	if cell.Blank() {
		return
	}
	text, _ := cell.Code()
	if n, _ := strconv.Atoi(strings.TrimRight(text, ".)")); n != expected {
		r.fail(cell.Reject("list.read.order", "expected", expected))
	}
}

func (r *rowReader) wagon() Wagon {
	w := Wagon{
		Number:      r.number(),
		Axles:       orZero(measure[int](r, "axles")),
		Tare:        orZero(measure[Mass](r, "tare_t")),
		Load:        measure[Mass](r, "load_t"),
		LengthMM:    orZero(measure[int](r, "length_m")),
		CouplerMM:   orZero(measure[int](r, "coupler_mm")),
		Braked:      measure[Mass](r, "braked_t"),
		Brake:       Brake(r.word("brake")),
		Blocks:      Blocks(r.word("blocks")),
		Mode:        Mode(r.word("mode")),
		Plate:       parsePlate(r.text("plate")),
		Coupling:    Coupling(r.word("coupling")),
		Destination: r.text("destination"),
		Permit:      r.text("permit"),
	}
	if facts := w.tooHeavy(); facts != nil {
		r.fail(r.Cell("load_t").Reject("list.read.axle_load", facts...))
	}
	w.Type, w.UnknownType = parseType(r.text("type"))
	w.takeRemark(r.typed("notes"))
	r.danger(&w)
	// A hand brake given in tonnes says nothing about its axles.
	if hand := r.Cell("hand_brake_axles"); kilograms[hand.Unit()] == 0 {
		w.HandBrakeAxles = measure[int](r, "hand_brake_axles")
		if w.Axles > 0 && orZero(w.HandBrakeAxles) > w.Axles {
			r.fail(hand.Reject("list.read.hand_brake", "axles", w.Axles))
		}
	}
	return w
}

func orZero[T any](p *T) T { v, _ := known(p); return v }

func (r *rowReader) number() Number {
	cell := r.Cell("number")
	text, err := cell.Code()
	r.fail(err)
	if len(text) == len("61,001,004") || len(text) == len("315,553,751,001") {
		text = strings.NewReplacer(",", "", ".", "").Replace(text) // A spreadsheet's marks between thousands.
	}
	number, ok := ParseNumber(text)
	switch {
	case !ok:
		r.fail(cell.Reject("list.read.number"))
	case len(number) == 12 && strings.HasSuffix(string(number), "000000") && !number.Valid():
		r.fail(cell.Reject("table.rounded"))
	}
	return number
}

func measure[N int | Mass](r *rowReader, column string) *N {
	cell := r.Cell(column)
	q := quantities[column]
	if cell.Text == Unknown || isBlank(cell) && !q.required {
		return nil
	}
	unit := cmp.Or(cell.Unit(), q.unit)
	scale := q.units[unit]
	if scale == 0 {
		r.fail(cell.Reject("list.read.unit", "unit", unit))
		return nil
	}
	value, err := cell.DecimalNear(float64(q.typical) / float64(scale))
	value = value.Mul(decimal.NewFromInt(scale))
	switch {
	case err != nil:
		r.fail(err)
	case unit == "pcs" && !value.IsInteger():
		r.fail(cell.Reject("table.not_whole"))
	case value.IsZero() && !q.mayBeZero && !q.required:
	case value.LessThan(decimal.NewFromInt(q.least)), value.GreaterThan(decimal.NewFromInt(q.most)):
		r.fail(cell.Reject("list.read.range", "least", float64(q.least)/float64(scale), "most", float64(q.most)/float64(scale),
			"tonnes", unit == "t" && value.IsPositive()))
	default:
		return new(N(value.Round(0).IntPart()))
	}
	return nil
}

func (r *rowReader) word(column string) string {
	cell := r.Cell(column)
	if isBlank(cell) {
		return ""
	}
	value := meanings[column][table.Fold(cell.Text)]
	if value == "" {
		var names []Text
		for _, value := range Values(column) {
			names = append(names, ValueName(column, value))
		}
		r.fail(cell.Reject("list.read.word", "words", names))
	}
	return value
}

// maxText is the length of a free text, in characters.
const maxText = 500

func isBlank(cell table.Cell) bool {
	return cell.Blank() || !startsWithDigit(cell.Text) && isNoData(cell.Text)
}

func startsWithDigit(text string) bool { return text != "" && allDigits(text[:1]) }

// text is blank if the cell says that nobody knows.
func (r *rowReader) text(column string) string {
	if isBlank(r.Cell(column)) {
		return ""
	}
	return r.typed(column)
}

func (r *rowReader) typed(column string) string {
	cell := r.Cell(column)
	if utf8.RuneCountInString(cell.Text) > maxText {
		r.fail(cell.Reject("list.read.too_long", "limit", maxText))
		return ""
	}
	return cell.Text
}

// danger takes labels, a plain yes or no, or the orange plate that some lists give instead.
func (r *rowReader) danger(w *Wagon) {
	text := r.typed("danger")
	if w.DangerUnknown = isNoData(text); w.DangerUnknown || isNone(text) {
		return
	}
	cell := r.Cell("danger")
	found, ok := parseLabels(text)
	yes, err := cell.Bool()
	switch {
	case ok:
		w.Danger = found
	case platePattern.MatchString(parsePlate(text)):
		w.Plate, w.Danger = parsePlate(text), []Label{UnknownLabel}
	case err != nil:
		r.fail(cell.Reject("list.read.label"))
	case yes:
		w.Danger = []Label{UnknownLabel}
	}
}
