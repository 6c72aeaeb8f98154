package gauge

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"kordon/gauge/table"
)

// Message 02 is the train list ДУ-1 as the 1520 mm railways send it: "(:02", a header, the wagons, and ":)".
// It has no brake data, and axles and type only as far as the number tells them. Line ends get lost on
// the way, so a wagon is found by its number, which is longer than any other field.

var (
	message02Start = regexp.MustCompile(`\(\s*:\s*0{1,3}2\s`)
	messageStart   = regexp.MustCompile(`\(\s*:\s*(\d+)`)
	messageEnd     = regexp.MustCompile(`:\s*\)`)
)

// The fields of the header.
const (
	headerTrain     = 1
	headerDirection = 5
	headerGross     = 11
	headerBarrier   = 12
	headerGauging   = 13
	headerLivestock = 14
	headerFields    = 16
)

// The fields of a wagon, counted from its number.
const (
	fieldLoad       = 2
	fieldGoesTo     = 3
	fieldContainers = 10
	fieldTare       = 12
)

// Fields that no rule reads go by their names on the form. The coded ones may bear on a rule, but their
// codes are not known for certain, so they become remarks.
var (
	idleFields = [fieldTare]string{
		1: "власник, підшипники", 4: "код вантажу", 5: "одержувач", 6: "маршрут", 9: "пломби", 10: "контейнери", 11: "вихідна станція",
	}
	codedFields = [fieldTare]string{7: "код прикриття", 8: "особлива відмітка"}
)

// messageFields are the fields of the header or of a wagon, with the row on which they start.
type messageFields struct {
	row    int
	fields []string
}

func readMessage02(text string, start, body int) (List, error) {
	end := messageEnd.FindStringIndex(text[body:])
	if end == nil {
		return List{}, unreadable("list.read.message_open")
	}
	for _, other := range []string{text[:start], text[body:]} {
		if message02Start.MatchString(other) {
			return List{}, unreadable("list.read.several_trains")
		} else if m := messageStart.FindStringSubmatch(other); m != nil {
			return List{}, unreadable("list.read.message_other", "message", shorten(m[1], 8))
		}
	}
	if strings.Count(text, "\n") > table.MaxRows {
		return List{}, unreadable("table.too_many_rows", "limit", table.MaxRows)
	}
	var list List
	rowAt := func(offset int) int { return strings.Count(text[:offset], "\n") + 1 }
	list.passOverLines(text[:start], 1)
	parts, err := list.cutMessage(text[body:body+end[0]], rowAt(body))
	if err != nil {
		return List{}, err
	}
	for i, part := range parts[1:] {
		w, err := list.messageWagon(part, i+1)
		if err != nil {
			return List{}, err
		}
		list.Wagons = append(list.Wagons, w)
	}
	list.passOverLines(text[body+end[1]:], rowAt(body+end[1]))
	return list, list.messageHeader(parts[0].fields)
}

// passOverLines names the text around the message.
func (l *List) passOverLines(text string, row int) {
	for line := range strings.Lines(text) {
		if strings.ContainsFunc(line, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			l.passOver("row", strconv.Itoa(row))
			l.overhear(line)
		}
		row++
	}
}

// cutMessage parts the header and the wagons. A wagon's fields start with its position.
func (l *List) cutMessage(body string, row int) ([]messageFields, error) {
	const shortestNumber, mostMarks, mostFields = 7, 2, 40
	parts := []messageFields{{row: row}}
	for line := range strings.Lines(body) {
		var pending []string
		ownLine := len(parts) == 1 && len(parts[0].fields) == 0 // The last part starts on this line.
		noWagon := &table.Error{Key: "list.read.message_line", Row: row, Value: strings.TrimSpace(line)}
		for field := range strings.FieldsSeq(strings.ReplaceAll(line, "'", " '")) {
			n := len(pending)
			if n > mostFields || len(field) > maxText {
				return nil, noWagon
			}
			if len(field) < shortestNumber || n == 0 || !allDigits(pending[n-1]) || !looksLikeNumber(field) {
				pending = append(pending, field)
				continue
			}
			switch last, before := &parts[len(parts)-1], pending[:n-1]; {
			case len(parts) > MaxWagons:
				return nil, tooManyWagons()
			case ownLine:
				last.fields = append(last.fields, before...)
			case len(before) > mostMarks:
				return nil, noWagon
			case len(before) > 0: // A yard's sorting mark.
				l.passOver("column", "розмітка")
				l.overhear(strings.Join(before, " "))
			}
			parts, pending, ownLine = append(parts, messageFields{row, []string{pending[n-1], field}}), nil, true
		}
		if last := &parts[len(parts)-1]; ownLine {
			last.fields = append(last.fields, pending...)
		} else if len(pending) > 0 {
			return nil, noWagon
		}
		row++
	}
	return parts, nil
}

// looksLikeNumber lets a slip or two pass, so that a mistyped number is refused, and not taken for a note.
func looksLikeNumber(field string) bool {
	digits := 0
	for _, r := range field {
		if unicode.IsDigit(r) {
			digits++
		}
	}
	return digits >= 6 && field[0] != '\'' && (allDigits(field) || digits >= 7)
}

func isZero(field string) bool { return strings.Trim(field, "0/НH") == "" }

func (l *List) messageHeader(header []string) error {
	switch {
	case len(header) <= headerDirection || header[headerDirection] != "1" && header[headerDirection] != "2":
		return unreadable("list.read.message_header")
	case len(l.Wagons) == 0:
		return unreadable("list.read.no_wagons")
	case header[headerDirection] == "2":
		slices.Reverse(l.Wagons) // Listed from the tail.
	}
	if train := header[headerTrain]; allDigits(train) && len(train) <= 8 {
		l.Train = train
	}
	for i, field := range header {
		switch {
		case isZero(field):
		case i == headerGross:
			// Each wagon's load and tare are rounded to a tonne.
			stated, _ := strconv.Atoi(field)
			if sum := newChecker(*l, Broad, Conditions{}).Gross; sum != nil && max(stated-sum.WholeTonnes(), sum.WholeTonnes()-stated) > len(l.Wagons) {
				l.state(otherMass, strings.TrimLeft(field, "0"))
			}
		case i == headerBarrier:
			l.state(trainRemark, "код прикриття "+field)
		case i == headerGauging:
			l.state(someOutOfGauge, "")
		case i == headerLivestock:
			l.state(somePeople, "")
		case i >= headerFields:
			l.state(trainRemark, field)
		}
	}
	return nil
}

func (l *List) messageWagon(part messageFields, position int) (Wagon, error) {
	problem := func(key, column, value string, facts ...any) (Wagon, error) {
		_, named := say(key, append(facts, "column", say("list.column."+column))...).Phrase()
		return Wagon{}, &table.Error{Key: key, Row: part.row, Column: column, Value: value, Facts: named}
	}
	if n, _ := strconv.Atoi(part.fields[0]); n != position {
		return problem("list.read.order", "position", part.fields[0], "expected", position)
	}
	fields, note := part.fields[1:], ""
	// The note follows the last field that is given.
	for i, field := range fields {
		if i > fieldTare || i > fieldLoad && strings.Trim(field, "0123456789/") != "" {
			fields, note = fields[:i], strings.TrimPrefix(strings.ReplaceAll(strings.Join(fields[i:], " "), " '", "'"), "'")
			break
		}
	}
	number, ok := ParseNumber(fields[0])
	if !ok {
		return problem("list.read.number", "number", fields[0])
	}
	w := Wagon{Number: number, Type: number.kind(), Axles: number.axles(), Load: new(Mass(0))} // What is left out is zero.
	w.takeRemark(shorten(note, maxText/2))
	for i, field := range fields {
		switch {
		case strings.Contains(field, "/") && i != fieldContainers:
			return problem("list.read.message_shifted", "number", fields[0])
		case i == fieldLoad || i == fieldTare:
			column, mass := "load_t", w.Load
			if i == fieldTare {
				column, mass = "tare_t", &w.Tare
			}
			whole, err := strconv.ParseUint(field, 10, 16)
			if *mass = Mass(whole) * Tonne; err != nil || *mass > Mass(quantities[column].most) {
				return problem("list.read.whole_tonnes", column, field)
			}
		case i == 0, isZero(field):
		case i == fieldGoesTo:
			w.Destination = field
		case codedFields[i] != "":
			w.keepRemark(codedFields[i] + " " + field)
		default:
			l.passOver("column", idleFields[i])
		}
	}
	if facts := w.tooHeavy(); facts != nil {
		return problem("list.read.axle_load", "load_t", fields[fieldLoad], facts...)
	}
	return w, nil
}
