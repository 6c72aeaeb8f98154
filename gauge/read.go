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
	list, _, err := ReadAs(data, table.Choices{})
	return list, err
}

// ReadAs is [Read] with the user's choices about a table, and says how it was read. A message has no
// reading; what was passed over in it is in the list alone.
func ReadAs(data []byte, choices table.Choices) (list List, _ *table.Reading, err error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return readTable(data, choices)
	}
	text, err := table.Decode(data)
	switch start := message02Start.FindStringIndex(text); {
	case err != nil:
	case strings.HasPrefix(strings.TrimSpace(text), "<"):
		list, err = readTAF(text)
	case start != nil:
		list, err = readMessage02(text, start[0], start[1])
	default:
		return readTable(data, choices)
	}
	return list, nil, err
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

// layout has two columns that are only checked: a wagon's position, and its train.
var layout = func() table.Layout {
	l := table.Layout{Strict: true}
	for _, key := range append(Columns(), "position", "train") {
		l.Columns = append(l.Columns, table.Column{
			Key: key, Label: "list.column." + key, Names: words.Columns[key],
			Required: slices.Contains([]string{"number", "axles", "tare_t", "load_t"}, key),
			Join:     key == "danger" || key == "notes", Counts: key == "position", Gross: key == "tare_t" || key == "load_t",
		})
	}
	return l
}()

func unreadable(key string, facts ...any) error {
	_, named := say(key, facts...).Phrase()
	return &table.Error{Key: key, Facts: named}
}

func tooManyWagons() error { return unreadable("list.read.too_many", "limit", MaxWagons) }

func readTable(data []byte, choices table.Choices) (List, *table.Reading, error) {
	t, err := table.Read(data, layout, choices)
	if err != nil {
		return List{}, nil, err
	}
	if len(t.Rows) > MaxWagons {
		return List{}, nil, tooManyWagons()
	}
	list := List{StatesDanger: t.Has("danger"), StatesNotes: t.Has("notes"), Wagons: make([]Wagon, len(t.Rows))}
	for _, title := range t.Titles {
		if !list.takeTitle(title) {
			list.showTitle(title)
		}
	}
	for _, sheet := range t.Sheets {
		if sheet.Read {
			list.weigh(sheet.Name)
		}
	}
	heard := map[string]bool{}
	for i, row := range t.Rows {
		r := rowReader{Row: row}
		r.position(i + 1)
		list.Train = r.train(list.Train)
		if list.Wagons[i] = r.wagon(); r.err != nil {
			return List{}, nil, r.err
		}
		// A guard may stand in a column of any name, or be the name of one.
		for _, cell := range row.Unread() {
			text := cell.Heading() + ": " + cell.Text
			if yes, err := cell.Bool(); (yes || err != nil) && !heard[text] {
				heard[text] = true
				list.overhear(text)
			}
		}
	}
	for _, text := range t.Asides {
		list.weigh(text)
	}
	for _, p := range t.PassedOver {
		if list.passOver(p.Kind, p.Name); p.Why == table.TotalDiffers {
			list.state(otherTotal, p.Text)
		}
	}
	list.settle()
	return list, &t.Reading, nil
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

// train refuses a row that names another train than those above it.
func (r *rowReader) train(above string) string {
	cell := r.Cell("train")
	if cell.Blank() {
		return above
	}
	number, err := cell.Code()
	if r.fail(err); above != "" && shorten(number, maxText) != above {
		r.fail(cell.Reject("list.read.other_train", "train", above))
	}
	return shorten(number, maxText)
}

func (r *rowReader) wagon() Wagon {
	w := Wagon{
		Number:      r.number(),
		Axles:       orZero(measure[int](r, "axles")),
		Tare:        orZero(measure[Mass](r, "tare_t")),
		Load:        r.load(),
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
	if w.Type = Type(r.Cell("type").Among(meanings["type"])); w.Type == "" {
		w.Type, w.UnknownType = parseType(r.text("type"))
	}
	var notes []string
	for _, cell := range r.Cells("notes") {
		if text := r.typed(cell); !isNone(text) {
			notes = append(notes, text)
		}
	}
	w.takeRemark(strings.Join(notes, "; "))
	w.Remark = shorten(w.Remark, maxText)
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
	number, ok := ParseNumber(text)
	switch {
	case !ok:
		r.fail(cell.Reject("list.read.number"))
	case len(number) == 12 && strings.HasSuffix(string(number), "000000") && !number.Valid():
		r.fail(cell.Reject("table.rounded"))
	}
	return number
}

// load takes "üres" for an empty wagon, and a dash too, unless the brake is set for a load.
func (r *rowReader) load() *Mass {
	cell, mode := r.Cell("load_t"), r.Cell("mode").Among(meanings["mode"])
	dash := slices.Contains([]string{"-", "–", "—"}, cell.Text) && mode != "loaded" && mode != "medium"
	if dash || cell.Among(meanings["mode"]) == "empty" && !strings.Contains(cell.Text, Unknown) {
		return new(Mass(0))
	}
	return measure[Mass](r, "load_t")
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
	value := cell.Among(meanings[column])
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
	return r.typed(r.Cell(column))
}

func (r *rowReader) typed(cell table.Cell) string {
	if utf8.RuneCountInString(cell.Text) > maxText {
		r.fail(cell.Reject("list.read.too_long", "limit", maxText))
		return ""
	}
	return cell.Text
}

// danger takes labels, a plain yes or no, or the orange plate that some lists give instead. One
// column may say yes, and another which label.
func (r *rowReader) danger(w *Wagon) {
	dangerous := false
	for _, cell := range r.Cells("danger") {
		text := r.typed(cell)
		found, ok := parseLabels(text)
		switch yes, err := cell.Bool(); {
		case isNoData(text):
			w.DangerUnknown = true
		case isNone(text):
		case cell.Dated():
			r.fail(cell.Reject("table.became_date"))
		case ok:
			w.label(found...)
		case platePattern.MatchString(parsePlate(text)):
			w.Plate, dangerous = parsePlate(text), true
		case err != nil:
			r.fail(cell.Reject("list.read.label"))
		case yes:
			dangerous = true
		}
	}
	if dangerous && len(w.Danger) == 0 {
		w.label(UnknownLabel)
	}
	w.DangerUnknown = w.DangerUnknown && len(w.Danger) == 0
}
