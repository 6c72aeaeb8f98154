package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
	"kordon/gauge/table"
)

// Vocabulary returns all that a text of the catalogue says, in every language. With it a file may
// use whatever words Kordon's own exports do.
type Vocabulary func(key string) []string

// planReader reads the shift plans and timetables that people keep in spreadsheets.
type planReader struct {
	net   *network.Network
	words Vocabulary
}

func (r planReader) column(key string, required bool, synonyms ...string) table.Column {
	return table.Column{Key: key, Required: required, Names: slices.Concat([]string{key}, r.words("plan.column."+key), synonyms)}
}

func (r planReader) read(file []byte, more ...table.Column) (*table.Table, error) {
	return table.Read(file, table.Layout{Columns: append([]table.Column{
		r.column("train", true, "train number", "vonat", "поїзд", "№ поїзда"),
		r.column("kind", true, "type", "vonatnem", "категорія"),
		r.column("gauge", true, "nyomtávolság", "колія"),
		r.column("from", true, "origin", "kiinduló állomás", "станція відправлення"),
		r.column("to", true, "destination", "célállomás", "станція призначення"),
		r.column("departs", true, "departure time", "indul", "indulási idő", "час відправлення"),
	}, more...)}, table.Choices{})
}

func named(text string, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return table.Fold(name) == table.Fold(text) })
}

// pick returns the value of which the cell has one of the names.
func pick(c table.Cell, fault string, values []string, names func(string) []string) (string, error) {
	for _, value := range values {
		if named(c.Text, append(names(value), value)) {
			return value, nil
		}
	}
	return "", c.Reject("plan.fault."+fault, "choices", values)
}

func (r planReader) place(c table.Cell) (string, error) {
	var ids []string
	for _, p := range r.net.Places {
		ids = append(ids, p.ID)
	}
	return pick(c, "place", ids, func(id string) []string {
		p := r.net.Place(id)
		return []string{p.Code, p.Name["hu"], p.Name["uk"], p.Name["en"]}
	})
}

// train reads what a plan and a timetable have in common.
func (r planReader) train(row table.Row) (in border.PlanInput, err error) {
	number, errNumber := row.Cell("train").Code()
	if errNumber == nil && !record.IsTrainNumber(number) {
		errNumber = row.Cell("train").Reject("plan.fault.train")
	}
	kind, errKind := pick(row.Cell("kind"), "kind", border.Kind("").Choices(), func(kind string) []string { return r.words("choice.kind." + kind) })
	width, errGauge := row.Cell("gauge").Int()
	if errGauge == nil && !gauge.Gauge(width).Valid() {
		errGauge = row.Cell("gauge").Reject("plan.fault.gauge")
	}
	from, errFrom := r.place(row.Cell("from"))
	to, errTo := r.place(row.Cell("to"))
	return border.PlanInput{Train: number, Kind: border.Kind(kind), Gauge: gauge.Gauge(width), From: from, To: to},
		cmp.Or(errNumber, errKind, errGauge, errFrom, errTo)
}

func clockOf(c table.Cell) (string, error) {
	since, err := c.Clock()
	if err == nil && since >= 24*time.Hour {
		err = c.Reject("plan.fault.midnight")
	}
	return fmt.Sprintf("%02d:%02d", int(since.Hours()), int(since.Minutes())%60), err
}

// ReadPlan turns a shift plan into the input of plan.import. Its error is a [*table.Error].
func ReadPlan(net *network.Network, words Vocabulary, file []byte) (any, error) {
	r := planReader{net, words}
	t, err := r.read(file, r.column("date", true, "day", "nap", "доба"), r.column("zone", false), r.column("cancelled", false))
	if err != nil {
		return nil, err
	}
	var in importInput
	for _, row := range t.Rows {
		train, errTrain := r.train(row)
		date, errDate := row.Cell("date").Date()
		clock, errClock := clockOf(row.Cell("departs"))
		cancelled, errCancelled := row.Cell("cancelled").Bool()
		if err := cmp.Or(errTrain, errDate, errClock, errCancelled); err != nil {
			return nil, err
		}
		if train.Departs, err = departure(row, date, clock, net.Zone(train.From)); err != nil {
			return nil, err
		}
		if !cancelled {
			in.Trains = append(in.Trains, train)
		}
	}
	return in, nil
}

// departure is on the origin's clock. The zone column tells the two of a repeated time apart.
func departure(row table.Row, date, clock string, zone *time.Location) (time.Time, error) {
	found, skipped := instants(dayOf(date), clock, zone)
	if skipped {
		return time.Time{}, row.Cell("departs").Reject("invalid.skipped_time")
	}
	var names []string
	for _, t := range found {
		name, _ := t.In(zone).Zone()
		if names = append(names, name); len(found) == 1 || strings.EqualFold(name, row.Cell("zone").Text) {
			return t, nil
		}
	}
	return time.Time{}, row.Cell("departs").Reject("plan.fault.repeated", "zones", names)
}

// Read reads the schedules of a timetable; one without a first day starts on today. Its error is
// a [*table.Error].
func Read(net *network.Network, words Vocabulary, file []byte, today string) ([]Schedule, error) {
	r := planReader{net, words}
	t, err := r.read(file,
		r.column("arrives", false, "arrival time", "érkezik", "час прибуття"), r.column("days", false, "runs", "közlekedik", "дні"),
		r.column("valid_from", false), r.column("valid_until", false), r.column("except", false), r.column("also", false), r.column("second", false))
	if err != nil {
		return nil, err
	}
	var schedules []Schedule
	for _, row := range t.Rows {
		in, err := r.train(row)
		s := Schedule{Train: in.Train, Kind: in.Kind, Gauge: in.Gauge, From: in.From, To: in.To}
		var errs [8]error
		s.Departs, errs[0] = clockOf(row.Cell("departs"))
		s.Arrives, errs[1] = optional(row.Cell("arrives"), clockOf)
		s.Days, errs[2] = optional(row.Cell("days"), r.days)
		s.ValidFrom, errs[3] = optional(row.Cell("valid_from"), table.Cell.Date)
		s.ValidUntil, errs[4] = optional(row.Cell("valid_until"), table.Cell.Date)
		s.Except, errs[5] = optional(row.Cell("except"), dates)
		s.Also, errs[6] = optional(row.Cell("also"), dates)
		s.Second, errs[7] = row.Cell("second").Bool()
		if err := cmp.Or(err, cmp.Or(errs[:]...)); err != nil {
			return nil, err
		}
		s.ValidFrom = cmp.Or(s.ValidFrom, today)
		schedules = append(schedules, s)
	}
	return schedules, nil
}

func optional[T any](c table.Cell, read func(table.Cell) (T, error)) (none T, err error) {
	if c.Blank() {
		return none, nil
	}
	return read(c)
}

func items(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;\n", r) })
}

func dates(c table.Cell) (days []string, err error) {
	for _, item := range items(c.Text) {
		one := c
		one.Text = strings.TrimSpace(item)
		date, err := one.Date()
		if err != nil {
			return nil, err
		}
		days = append(days, date)
	}
	return days, nil
}

// days reads running days as timetables write them: "daily", "135", "1-5, 7", "1.3.5.." or by name.
func (r planReader) days(c table.Cell) (days []string, err error) {
	if named(c.Text, r.words("plan.daily")) {
		return nil, nil
	}
	if isMask(c.Text) {
		return strings.Split(strings.Map(keepDigit, c.Text), ""), nil
	}
	text, err := c.Code() // A spreadsheet may take 135 for a quantity.
	if err != nil && !c.Blank() {
		return nil, err
	}
	for _, item := range strings.FieldsFunc(strings.NewReplacer(" - ", "-", "–", "-").Replace(text), func(r rune) bool { return strings.ContainsRune(",;. ", r) }) {
		first, last, isRange := strings.Cut(item, "-")
		if !isRange && strings.Trim(item, "1234567") == "" {
			days = append(days, strings.Split(item, "")...)
			continue
		}
		from, to := r.weekday(first), r.weekday(cmp.Or(last, first))
		if from == 0 || to == 0 {
			return nil, c.Reject("plan.fault.days")
		}
		for days = append(days, strconv.Itoa(from)); from != to; days = append(days, strconv.Itoa(from)) {
			from = from%7 + 1
		}
	}
	return days, nil
}

// isMask knows the notation with a place for each day, in which a hyphen is no range: "12345--".
func isMask(text string) bool {
	for i, r := range text {
		if r != rune('1'+i) && !strings.ContainsRune(".-_", r) {
			return false
		}
	}
	return len(text) == 7
}

func keepDigit(r rune) rune {
	if r < '1' || r > '7' {
		return -1
	}
	return r
}

// weekday returns 1 for Monday, and 0 for what is no day.
func (r planReader) weekday(text string) int {
	for n := 1; n <= 7; n++ {
		if named(text, append(r.words("choice.days."+strconv.Itoa(n)), strconv.Itoa(n))) {
			return n
		}
	}
	return 0
}
