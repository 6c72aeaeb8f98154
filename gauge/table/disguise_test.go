package table_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/border/network"
	"kordon/border/timetable"
	"kordon/gauge"
	"kordon/gauge/table"
	"kordon/i18n"
)

// This file draws a table whose meaning it knows, disguises it, saves it, and gives it to the real reader.

var english = i18n.Builtin().Printer(i18n.EN, time.UTC)

// cell is a text, and perhaps the number and format with which a workbook shows the same.
type cell struct {
	text    string
	number  float64
	format  string
	formula bool // It has no result.
	mended  bool // An old value is struck through before it.
}

type row struct {
	cells          []cell
	means          string // Empty unless it is a row of data that counts.
	hidden, struck bool
}

// subject is a kind of file. Its first column says what a row is about, and its last may be merged.
type subject struct {
	label   string // With a column's key, the catalogue's key for its heading.
	columns []string
	strict  bool
	draw    func(d dice, n int) row
	read    func(file []byte, choices table.Choices) ([]string, *table.Reading, error)
}

type dice struct{ *rand.Rand }

func oneOf[T any](d dice, options ...T) T { return options[d.IntN(len(options))] }

func (d dice) text(options ...string) cell { return cell{text: oneOf(d, options...)} }

func (d dice) whole(n int) cell {
	return cell{text: strconv.Itoa(n), number: float64(n), format: oneOf(d, "", "General", "0")}
}

func (d dice) tonnes(tenths int) cell {
	t := float64(tenths) / 10
	return oneOf(d, cell{text: fmt.Sprint(t), number: t, format: "General"}, cell{text: fmt.Sprintf("%d,%d", tenths/10, tenths%10), number: t + .04, format: "0.0"},
		cell{text: fmt.Sprint(tenths*100, " kg"), number: t * 1000, format: `#,##0" kg"`})
}

func (d dice) date(day time.Time) cell {
	weekday := []string{"vasárnap", "hétfő", "kedd", "szerda", "csütörtök", "péntek", "szombat"}[day.Weekday()]
	text := day.Format(oneOf(d, time.DateOnly, "2006.01.02.", "02.01.2006", "2 березня 2006 р.", "2006. március 2., "+weekday, "Mon, 2 Jan 2006"))
	return cell{text: text, number: float64(day.Unix()/86400 + 25569), format: oneOf(d, "", "yyyy.mm.dd", "d-mmm")}
}

func (d dice) clock(at time.Time) cell {
	return cell{text: at.Format(oneOf(d, "15:04", "15:04:05", "3:04 PM")), number: float64(at.Hour()*60+at.Minute()) / 1440, format: oneOf(d, "", "h:mm", "[h]:mm:ss")}
}

// word draws a meaning, and one of the spellings after it.
func (d dice) word(options ...string) (string, cell) {
	spellings := strings.Split(oneOf(d, options...), "|")
	return spellings[0], d.text(spellings[1:]...)
}

func (d dice) train(n int) (string, []cell) {
	kind, kindCell := d.word("freight|tehervonat|ВАНТАЖНИЙ|freight", "light_engine|mozdonyvonat|Light engine")
	return fmt.Sprint(47000+n, " ", kind, " 1435 zahony chop"),
		[]cell{d.whole(47000 + n), kindCell, oneOf(d, d.whole(1435), d.text("1 435", "1435 mm")), d.text("Záhony", "Захонь"), d.text("Csap", "Чоп", "chop")}
}

func subjects(t *testing.T) map[string]subject {
	net, err := network.Builtin("border")
	if err != nil {
		t.Fatal(err)
	}
	march := func(d dice) time.Time {
		return time.Date(2027, 3, 1+d.IntN(20), d.IntN(23), d.IntN(60), 0, 0, time.UTC)
	}
	return map[string]subject{
		"list": {"list.column.", strings.Fields("number axles tare_t load_t notes danger"), true, func(d dice, n int) row {
			tare, load := 200+d.IntN(90), d.IntN(600)
			notes, notesCell := d.word("[]||-", "[guarded]|OXP|під охороною|őrzött", "[passengers]|вагон з людьми|utasokkal")
			danger, dangerCell := d.word("[]||nem", "[3]|3|RID 3", "[2.1]|2.1|2,1")
			return row{means: fmt.Sprint(62001000+n, " 4 ", tare*100, " ", load*100, " ", notes, " ", danger),
				cells: []cell{d.whole(62001000 + n), d.whole(4), d.tonnes(tare), d.tonnes(load), notesCell, dangerCell}}
		}, func(file []byte, choices table.Choices) (rows []string, _ *table.Reading, _ error) {
			list, reading, err := gauge.ReadAs(file, choices)
			for _, w := range list.Wagons {
				rows = append(rows, fmt.Sprintf("%s %d %d %d %v %v", w.Number, w.Axles, w.Tare, *w.Load, w.Notes, w.Danger))
			}
			return rows, reading, err
		}},
		"plan": {"plan.column.", strings.Fields("train kind gauge from to departs date"), false, func(d dice, n int) row {
			means, cells := d.train(n)
			at := march(d)
			clock := oneOf(d, d.clock(at), d.clock(at), d.text(at.Format("15:04 CET"), at.Add(time.Hour).Format("15:04 EET"), at.Format("2006-01-02 15:04")))
			return row{means: means + at.Format(" 02 15:04"), cells: append(cells, clock, d.date(at))}
		}, func(file []byte, choices table.Choices) (rows []string, _ *table.Reading, _ error) {
			plan, err := timetable.Reader{Net: net, Words: english.Spellings, Choices: choices}.Plan(file)
			for _, t := range plan.Trains {
				rows = append(rows, fmt.Sprintf("%s %s %d %s %s %s", t.Train, t.Kind, t.Gauge, t.From, t.To, t.Departs.Format("02 15:04")))
			}
			return rows, &plan.Reading, err
		}},
		"timetable": {"plan.column.", strings.Fields("train kind gauge from to departs except days"), false, func(d dice, n int) row {
			means, cells := d.train(n)
			at := march(d)
			days, daysCell := d.word("[]||1111111|naponta|1-7", "[1 3 5]|135|1010100|1.3.5..|H, Sze, P", "[1 2 3 4 5]|1-5|12345--|пн–пт")
			except, exceptCell := d.word("[]||-", "[2027-02-08 2027-02-09]|08.02.2027 - 09.02.2027|2027.02.08–09.|2027-02-08, 2027-02-09")
			return row{means: means + at.Format(" 15:04 ") + except + " " + days, cells: append(cells, d.clock(at), exceptCell, daysCell)}
		}, func(file []byte, choices table.Choices) (rows []string, _ *table.Reading, _ error) {
			read, err := timetable.Reader{Net: net, Words: english.Spellings, Choices: choices}.Timetable(file, "2027-01-11")
			for _, s := range read.Lines {
				rows = append(rows, fmt.Sprintf("%s %s %d %s %s %s %v %v", s.Train, s.Kind, s.Gauge, s.From, s.To, s.Departs, s.Except, s.Days))
			}
			return rows, &read.Reading, err
		}},
	}
}

// draft is a file on its way to being saved, and what must come of it.
type draft struct {
	subject
	dice
	workbook bool
	rows     []row // Row 1 of the file is rows[0].
	header   int
	second   []row // On another sheet.
	merges   [][2]int
	comment  string
	choices  table.Choices
	named    []string // What must be passed over: a kind and a name.
	refusal  string   // What the refusal must say, if there must be one.
}

// datum picks a row of data but the first, and gives its number.
func (d *draft) datum() (*row, int) {
	for {
		if i := d.header + 2 + d.IntN(len(d.rows)-d.header-2); d.rows[i].means != "" {
			return &d.rows[i], i + 1
		}
	}
}

func (d *draft) leaveOut(r *row, number int) {
	if r.means = ""; d.strict {
		d.refusal = fmt.Sprintf("ow %d:", number)
	}
	d.named = append(d.named, fmt.Sprint("row ", number))
}

func (d *draft) spoil(c cell) {
	r, number := d.datum()
	r.cells[2], d.refusal = c, fmt.Sprintf("ow %d, column “%s”", number, d.rows[d.header].cells[2].text)
}

// disguises are those that any file can have, and in workbookDisguises those that only a workbook can.
var disguises = map[string]func(*draft){
	"none": func(*draft) {},
	"unknown column": func(d *draft) {
		for i := range d.rows[d.header:] {
			if r := &d.rows[d.header+i]; len(r.cells) > 1 {
				r.cells = append(r.cells, cell{text: map[bool]string{true: "Szín", false: "7"}[r.cells[0] == d.rows[d.header].cells[0]]})
			}
		}
		d.named = append(d.named, "column Szín")
	},
	"assigned column": func(d *draft) {
		i := d.IntN(len(d.columns))
		d.rows[d.header].cells[i].text, d.choices.Columns = "Saját név", map[string]string{"Saját név": d.columns[i]}
	},
	"footnote": func(d *draft) {
		d.rows = append(d.rows, row{cells: []cell{{text: "Készítette: Kovács Anna"}}})
		d.named = append(d.named, fmt.Sprint("row ", len(d.rows)))
	},
	"header again": func(d *draft) {
		if d.rows = append(d.rows, d.rows[d.header], d.draw(d.dice, 99)); d.strict {
			d.refusal = fmt.Sprintf("ow %d:", len(d.rows))
		}
	},
	"rows after a total": func(d *draft) {
		if d.rows = append(d.rows, row{cells: []cell{{text: "Összesen"}}}, d.draw(d.dice, 99)); d.strict {
			d.refusal = fmt.Sprintf("ow %d:", len(d.rows))
		}
	},
	"error value":   func(d *draft) { d.spoil(cell{text: "#REF!"}) },
	"became a date": func(d *draft) { d.spoil(cell{text: "05.янв", number: 46392, format: "d-mmm"}) },
}

var workbookDisguises = map[string]func(*draft){
	"hidden row":    func(d *draft) { r, number := d.datum(); r.hidden = true; d.leaveOut(r, number) },
	"struck row":    func(d *draft) { r, number := d.datum(); r.struck = true; d.leaveOut(r, number) },
	"no result":     func(d *draft) { d.spoil(cell{formula: true}) },
	"partly struck": func(d *draft) { d.spoil(cell{text: "24", mended: true}) },
	"comment":       func(d *draft) { d.comment, d.named = "ellenőrizni", append(d.named, "column A1: ellenőrizni") },
	"merged down": func(d *draft) {
		above, last := d.rows[len(d.rows)-1], len(d.columns)-1
		if above.means == "" {
			return
		}
		below := row{cells: slices.Clone(above.cells), means: strings.Replace(above.means, above.cells[0].text, "62009999", 1)}
		below.cells[0], below.cells[last] = cell{text: "62009999"}, cell{}
		d.rows, d.merges = append(d.rows, below), append(d.merges, [2]int{last, len(d.rows)})
	},
	"second sheet": func(d *draft) {
		if d.second = []row{d.rows[d.header], d.draw(d.dice, 99)}; d.IntN(2) == 0 {
			d.choices.Sheet, d.second[1].means, d.named = "Sheet1", "", append(d.named, "sheet Második")
		} else if d.strict {
			d.refusal = "Második"
		}
	},
}

func newDraft(s subject, d dice) *draft {
	f := &draft{subject: s, dice: d, workbook: d.IntN(2) == 0}
	for range d.IntN(3) {
		f.rows = append(f.rows, oneOf(d, row{}, row{cells: []cell{d.text("Kimutatás 2027", "Станція Чоп, зміна 2")}}))
	}
	var header row
	for _, key := range s.columns {
		name := english.In(oneOf(d, i18n.Langs...)).T(s.label + key)
		header.cells = append(header.cells, d.text(name, strings.ToUpper(name), key))
	}
	f.header, f.rows = len(f.rows), append(f.rows, header)
	for n := range 2 + d.IntN(5) {
		if f.rows = append(f.rows, s.draw(d, n)); d.IntN(8) == 0 {
			f.rows = append(f.rows, row{})
		}
	}
	return f
}

// save shuffles the columns, and writes the file.
func (d *draft) save(t *testing.T) []byte {
	order := d.Perm(len(d.rows[d.header].cells))
	place := func(r row, column int) int {
		if len(r.cells) == 1 {
			return 0
		}
		return order[column]
	}
	var file bytes.Buffer
	must := func(errs ...error) {
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	}
	if !d.workbook {
		w := csv.NewWriter(&file)
		w.Comma, w.UseCRLF = oneOf(d.dice, ',', ';', '\t'), d.IntN(2) == 0
		for _, r := range d.rows {
			texts := make([]string, len(order))
			for i, c := range r.cells {
				texts[place(r, i)] = c.text
			}
			must(w.Write(texts))
		}
		w.Flush()
		return file.Bytes()
	}
	book := excelize.NewFile()
	name := func(column, number int) string { at, _ := excelize.CoordinatesToCellName(column+1, number); return at }
	for sheet, rows := range map[string][]row{"Sheet1": d.rows, "Második": d.second} {
		_, err := book.NewSheet(sheet)
		must(err)
		for i, r := range rows {
			for j, c := range r.cells {
				at, style := name(place(r, j), i+1), excelize.Style{Font: &excelize.Font{Strike: r.struck}}
				switch {
				case c.formula:
					must(book.SetCellFormula(sheet, at, "1+3"))
				case c.mended:
					must(book.SetCellRichText(sheet, at, []excelize.RichTextRun{{Text: "1", Font: &excelize.Font{Strike: true}}, {Text: c.text}}))
				case c.format != "":
					style.CustomNumFmt = &c.format
					must(book.SetCellValue(sheet, at, c.number))
				default:
					must(book.SetCellValue(sheet, at, c.text))
				}
				id, err := book.NewStyle(&style)
				must(err, book.SetCellStyle(sheet, at, at, id), book.SetRowVisible(sheet, i+1, !r.hidden))
			}
		}
	}
	for _, m := range d.merges {
		must(book.MergeCell("Sheet1", name(order[m[0]], m[1]), name(order[m[0]], m[1]+1)))
	}
	if d.comment != "" {
		must(book.AddComment("Sheet1", excelize.Comment{Cell: "A1", Text: d.comment}))
	}
	must(book.Write(&file))
	return file.Bytes()
}

func TestEveryDisguiseIsReadRightNamedOrRefused(t *testing.T) {
	all := maps.Clone(disguises)
	maps.Copy(all, workbookDisguises)
	for kind, s := range subjects(t) {
		for n, name := range slices.Sorted(maps.Keys(all)) {
			for seed := range uint64(8) {
				d := newDraft(s, dice{rand.New(rand.NewPCG(seed, uint64(n)))})
				d.workbook = d.workbook || workbookDisguises[name] != nil
				if all[name](d); d.refusal == "" && len(d.second) == 0 && name != "unknown column" && d.IntN(3) == 0 {
					disguises["unknown column"](d)
				}
				if fault := d.judge(d.save(t)); fault != "" {
					t.Errorf("%s, %s, seed %d, workbook %t: %s", kind, name, seed, d.workbook, fault)
				}
			}
		}
	}
}

func (d *draft) judge(file []byte) string {
	got, reading, err := d.read(file, d.choices)
	if err != nil {
		e, _ := errors.AsType[*table.Error](err)
		if said := english.All(e.Phrase())[i18n.EN]; d.refusal == "" || !strings.Contains(said, d.refusal) {
			return fmt.Sprintf("refused with %q, want %q", said, d.refusal)
		}
		return ""
	}
	var want, named []string
	for _, r := range slices.Concat(d.rows, d.second) {
		if r.means != "" {
			want = append(want, r.means)
		}
	}
	for _, p := range reading.PassedOver {
		named = append(named, p.Kind+" "+p.Name)
	}
	slices.Sort(named)
	if slices.Sort(d.named); d.refusal != "" || !slices.Equal(got, want) || !slices.Equal(named, d.named) {
		return fmt.Sprintf("got %q and passed over %q\nwant %q and %q, or the refusal %q", got, named, want, d.named, d.refusal)
	}
	return ""
}
