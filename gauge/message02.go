package gauge

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kordon/gauge/table"
)

// Message 02 is the train list ДУ-1 as the 1520 mm railways send it: "(:02", a header, a line for each
// wagon, and ":)". It has no brake data, and axles and type only as far as the number tells them.

var message02Start = regexp.MustCompile(`\(: ?0{1,3}2\s`)

// The fields of the header, and those of a wagon counted from its number.
const (
	headerTrain     = 1
	headerDirection = 5
	fieldLoad       = 2
	fieldGoesTo     = 3
	fieldTare       = 12
)

// lookAlikes turns the Latin letters that operators mix into Cyrillic notes back.
var lookAlikes = strings.NewReplacer(
	"A", "А", "B", "В", "C", "С", "E", "Е", "H", "Н", "K", "К", "M", "М", "O", "О", "P", "Р", "T", "Т", "X", "Х")

func readMessage02(text string, start int) (List, error) {
	body, after, closed := strings.Cut(text[start:], ":)")
	switch {
	case !closed:
		return List{}, unreadable("list.read.message_open")
	case message02Start.MatchString(after):
		return List{}, unreadable("list.read.several_trains")
	}
	first, body, _ := strings.Cut(body, "\n")
	header := strings.Fields(first)
	if len(header) <= headerDirection || header[headerDirection] != "1" && header[headerDirection] != "2" {
		return List{}, unreadable("list.read.message_header")
	}
	list, row := List{}, strings.Count(text[:start], "\n")+1
	if train := header[headerTrain]; allDigits(train) && len(train) <= 8 {
		list.Train = train
	}
	for line := range strings.Lines(body) {
		if row++; strings.TrimSpace(line) == "" {
			continue
		}
		if len(list.Wagons) == MaxWagons {
			return List{}, tooManyWagons()
		}
		w, err := messageWagon(line, row)
		if err != nil {
			return List{}, err
		}
		list.Wagons = append(list.Wagons, w)
	}
	if len(list.Wagons) == 0 {
		return List{}, unreadable("list.read.no_wagons")
	}
	if header[headerDirection] == "2" {
		slices.Reverse(list.Wagons) // Listed from the tail.
	}
	return list, nil
}

func messageWagon(line string, row int) (Wagon, error) {
	problem := func(key, column, value string) (Wagon, error) {
		return Wagon{}, &table.Error{Key: key, Row: row, Column: column, Value: value}
	}
	if len(line) > maxText {
		return problem("list.read.message_line", "", line)
	}
	// The number follows the position; a yard's sorting mark may stand before both.
	fields, at := strings.Fields(strings.Replace(line, "'", " ", 1)), 1
	for at < len(fields) && (len(fields[at]) < 7 || !allDigits(fields[at-1])) {
		at++
	}
	if at > 3 || at >= len(fields) {
		return problem("list.read.message_line", "", strings.TrimSpace(line))
	}
	fields = fields[at:]
	number, ok := ParseNumber(fields[0])
	if !ok {
		return problem("list.read.number", "number", fields[0])
	}
	w := Wagon{Number: number, Type: number.kind(), Axles: number.axles(), Load: new(Mass(0))}
	for _, f := range []struct {
		at     int
		column string
		mass   *Mass
	}{{fieldLoad, "load_t", w.Load}, {fieldTare, "tare_t", &w.Tare}} {
		if f.at >= len(fields) {
			break // What is left out at the end is zero.
		}
		whole, err := strconv.ParseUint(fields[f.at], 10, 16)
		if *f.mass = Mass(whole) * Tonne; err != nil || *f.mass > Mass(quantities[f.column].most) {
			return problem("list.read.whole_tonnes", f.column, fields[f.at])
		}
	}
	if len(fields) > fieldGoesTo && strings.Trim(fields[fieldGoesTo], "0") != "" {
		w.Destination = fields[fieldGoesTo]
	}
	if len(fields) > fieldTare+1 {
		w.Notes, w.Remark = parseNotes(strings.Join(fields[fieldTare+1:], " "))
	}
	if note := lookAlikes.Replace(strings.ToUpper(w.Remark)); strings.HasPrefix(note, "ОХР") || strings.HasPrefix(note, "ОХОР") {
		w.Notes, w.Remark = []Note{Guarded}, ""
	}
	return w, nil
}
