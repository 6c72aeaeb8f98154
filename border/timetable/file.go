package timetable

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
	"kordon/gauge/table"
)

// This file reads what shift plans and timetables have in common: the train, and the clock of its times.

// Vocabulary returns all that a text of the catalogue says, in every language. With it a file may
// use whatever words Kordon's own exports do.
type Vocabulary func(key string) []string

// Reader reads the shift plans and timetables that people keep in spreadsheets. Its errors are [*table.Error].
type Reader struct {
	Net   *network.Network
	Words Vocabulary
	// The Clock among them is a railway's id, or a zone. Without any, each time is on its own place's clock.
	Choices table.Choices
}

// synonyms are what people write beside the catalogue's own words.
var synonyms = map[string][]string{
	"plan.column.train":       {"train number", "train no", "vonat száma", "vonat", "№ поїзда", "поїзд", "номер поезда"},
	"plan.column.kind":        {"type", "train type", "category", "vonatnem", "vonatfajta", "típus", "категорія", "вид поїзда", "рід поїзда", "тип"},
	"plan.column.gauge":       {"nyomtávolság", "колія"},
	"plan.column.from":        {"origin", "kiinduló állomás", "induló állomás", "indulási állomás", "станція відправлення"},
	"plan.column.to":          {"destination", "célállomás", "rendeltetési állomás", "станція призначення"},
	"plan.column.departs":     {"departure time", "indul", "indulási idő", "indulás ideje", "indulás idő", "час відправлення", "відправлення час"},
	"plan.column.date":        {"departure date", "day", "indulás napja", "indulás dátuma", "nap", "дата відправлення", "доба"},
	"plan.column.zone":        {"tz", "clock", "zóna", "пояс"},
	"plan.column.cancelled":   {"canceled", "elmarad", "lemondott", "törölve", "nem közlekedik", "скасований", "відмінено", "відмінений", "не курсує"},
	"plan.column.note":        {"notes", "remarks", "comment", "status", "megjegyzések", "állapot", "státusz", "примітки", "статус", "стан"},
	"plan.column.arrives":     {"arrival time", "érkezik", "érkezési idő", "час прибуття"},
	"plan.column.days":        {"runs", "weekdays", "days of the week", "napok", "közlekedik", "дні", "дні тижня", "курсує", "періодичність"},
	"plan.column.valid_from":  {"first day", "start date", "érvényes ettől", "első nap", "діє з", "чинний з", "дата початку"},
	"plan.column.valid_until": {"valid to", "last day", "end date", "érvényes eddig", "utolsó nap", "діє до", "чинний до", "дата закінчення"},
	"plan.column.except":      {"exceptions", "not on", "kivéve", "kivétel", "kivételek", "elmarad", "крім", "окрім", "винятки"},
	"plan.column.also":        {"also on", "továbbá", "valamint", "також", "додатково"},
	"plan.column.wagons":      {"number of wagons", "wagon count", "kocsi", "kocsik száma", "kocsidarab", "кількість вагонів", "вагонів", "ваг"},
	"plan.column.operator":    {"undertaking", "carrier", "fuvarozó", "vasúttársaság", "оператор"},
	"plan.column.cargo":       {"goods", "commodity", "rakomány", "árunem", "найменування вантажу", "рід вантажу"},
	"plan.daily":              {"every day", "minden nap", "mindennap", "щоденно", "ежедневно"},
	"choice.kind.freight":     {"freight train", "goods", "teher", "вантажний поїзд"},
	"choice.kind.passenger":   {"passenger train", "személy", "személyvonat", "személyszállító vonat", "пасажирський поїзд"},
	"choice.kind.relief":      {"relief train", "assisting locomotive", "segélyvonat", "segélymozdony", "відбудовний", "відбудовний поїзд", "допоміжний локомотив"},
	"choice.kind.snow":        {"hóekemenet"},
}

func (r Reader) spellings(key string) []string {
	return slices.Concat(r.Words(key), synonyms[key])
}

// brackets lists what a heading may add to a column's name: the railway whose clock it keeps, or how days are numbered.
func (r Reader) brackets(key string) (words []string) {
	switch key {
	case "days":
		return []string{"1-7"}
	case "departs", "arrives", "date":
		for _, railway := range r.Net.Railways {
			words = append(words, railway.ID, railway.Name["hu"], railway.Name["uk"], railway.Name["en"])
		}
	}
	return words
}

// reading is a file that is being read.
type reading struct {
	Reader
	*table.Table
	chosen  table.Zone                   // The clock of the times that name none, if the user has said.
	values  map[string]map[string]string // For each kind of value, what its folded spellings mean.
	valid   map[string][2]string         // By sheet, the first and last day that its title gives.
	numbers map[string]string            // How the file writes each train's number, by the number without leading zeros.

	// An offer may leave out a train's kind and its day.
	usualKind border.Kind
	dayOf     func(clock time.Duration, zone *time.Location) time.Time
}

// open finds the table. Its columns are those of a train, and the optional ones that are named.
func (r Reader) open(file []byte, optional string, joined ...string) (*reading, error) {
	return r.openWith(file, "train kind gauge from to departs", optional, joined...)
}

func (r Reader) openWith(file []byte, needed, optional string, joined ...string) (*reading, error) {
	var layout table.Layout
	required := strings.Fields(needed)
	for _, key := range append(required, strings.Fields(optional)...) {
		layout.Columns = append(layout.Columns, table.Column{
			Key: key, Label: "plan.column." + key, Names: r.spellings("plan.column." + key),
			Required: slices.Contains(required, key), Join: slices.Contains(joined, key), Brackets: r.brackets(key),
		})
	}
	t, err := table.Read(file, layout, r.Choices)
	if err != nil {
		return nil, err
	}
	f := &reading{Reader: r, Table: t, values: map[string]map[string]string{}, numbers: map[string]string{}}
	for _, kind := range border.Kind("").Choices() {
		f.learn("kind", kind, r.spellings("choice.kind."+kind)...)
	}
	for _, p := range r.Net.Places {
		f.learn("place", p.ID, p.Code, p.Name["hu"], p.Name["uk"], p.Name["en"])
	}
	for _, railway := range r.Net.Railways {
		f.learn("railway", railway.ID, railway.Name["hu"], railway.Name["uk"], railway.Name["en"])
	}
	f.learn("word", "daily", r.spellings("plan.daily")...)
	f.learn("word", "cancelled", r.spellings("plan.column.cancelled")...)
	if f.chosen = f.zone(r.Choices.Clock); f.chosen.Location == nil && r.Choices.Clock != "" {
		return nil, &table.Error{Key: "plan.fault.clock", Value: r.Choices.Clock, Reading: &t.Reading}
	}
	return f, nil
}

func (f *reading) learn(kind, value string, spellings ...string) {
	if f.values[kind] == nil {
		f.values[kind] = map[string]string{}
	}
	for _, spelling := range append(spellings, value) {
		if folded := table.Fold(spelling); folded != "" {
			f.values[kind][folded] = value
		}
	}
}

// meaning is the value that a cell names, or "".
func (f *reading) meaning(kind string, c table.Cell) string { return c.Among(f.values[kind]) }

// zone reads the name of a clock, or of the railway that keeps it.
func (f *reading) zone(text string) table.Zone {
	if id := f.meaning("railway", table.Value(text)); id != "" {
		i := slices.IndexFunc(f.Net.Railways, func(r *network.Railway) bool { return r.ID == id })
		return table.Zone{Location: f.Net.Railways[i].Zone.Location}
	}
	if zone, ok := table.ParseZone(text); ok {
		return zone
	}
	return table.Zone{}
}

// clocks lists those that a row names for a time: in its cell or heading, and in the zone column.
// If it names none, that is the chosen clock, or else its sheet's, or else the place's own.
func (f *reading) clocks(row table.Row, c table.Cell, w table.When, place string) (named []table.Zone, err error) {
	own := w.Zone
	for word := range strings.FieldsSeq(table.Fold(c.Heading())) { // "Departure (UZ)"
		if own.Location == nil && f.values["railway"][word] != "" {
			own = f.zone(word)
		}
	}
	if own.Location != nil {
		named = append(named, own)
	}
	if cell := row.Cell("zone"); !isEmpty(cell) {
		if named = append(named, f.zone(cell.Text)); named[len(named)-1].Location == nil {
			return nil, cell.Reject("table.unknown_zone")
		}
	}
	if len(named) > 0 {
		return named, nil
	} else if f.chosen.Location != nil {
		return []table.Zone{f.chosen}, nil
	}
	titled, err := row.Clock()
	return []table.Zone{cmp.Or(titled, table.Zone{Location: f.Net.Zone(place)})}, err
}

// running lists the rows that are not marked as cancelled. It passes the others over, and any notes that say something else.
// A row whose mark cannot be read is listed too, and has an error under its index.
func (f *reading) running() (rows []table.Row, unclear map[int]error) {
	unclear = map[int]error{}
	isCancelled := func(c table.Cell) bool { return f.meaning("word", c) == "cancelled" && !strings.Contains(c.Text, "?") }
	otherNotes := false
	for _, row := range f.Rows {
		cancelled := row.Cancelled() != "" || slices.ContainsFunc(row.Cells("note"), isCancelled)
		otherNotes = otherNotes || slices.ContainsFunc(row.Cells("note"), func(c table.Cell) bool { return c.Text != "" && !isCancelled(c) })
		for _, cell := range row.Cells("cancelled") {
			crossed, err := cell.Bool()
			if err != nil && !isCancelled(cell) {
				unclear[len(rows)] = err
			}
			cancelled = cancelled || crossed || isCancelled(cell)
		}
		if cancelled && unclear[len(rows)] == nil {
			row.PassOver("cancelled")
		} else {
			rows = append(rows, row)
		}
	}
	if otherNotes {
		f.PassOver("note", "notes")
	}
	return rows, unclear
}

// oneNumber has room for a category and an index, as in "IC 34", «029К» and "47302/1", but not for a word or a second train.
var oneNumber = regexp.MustCompile(`^(?:\p{Lu}{1,3}[ -]|\pL{1,3})?\d+(?:\pL{1,2}\d*)?(?:[/-](?:\d{1,3}|\pL))?$`)

// number reads a train's number. It keeps its leading zeros, as an export has them, so a file must write it one way.
func (f *reading) number(c table.Cell) (string, error) {
	number, err := c.Code()
	number = record.TrainNumber(number)
	bare := cmp.Or(strings.TrimLeft(number, "0"), "0")
	switch {
	case err != nil:
		return "", err
	case record.FalseDigit(number) != "":
		return "", c.Reject("plan.fault.lookalike", "letter", record.FalseDigit(number))
	case !record.IsTrainNumber(number), !oneNumber.MatchString(number):
		return "", c.Reject("plan.fault.train")
	case cmp.Or(f.numbers[bare], number) != number:
		return "", c.Reject("plan.fault.zero", "number", bare)
	}
	f.numbers[bare] = number
	return number, nil
}

// train reads all of a train that it can. It has an error, or nil, for each cell.
func (f *reading) train(row table.Row) (in border.PlanInput, errs []error) {
	errs = make([]error, 5)
	in.Train, errs[0] = f.number(row.Cell("train"))
	if in.Kind = border.Kind(f.meaning("kind", row.Cell("kind"))); isEmpty(row.Cell("kind")) {
		in.Kind = f.usualKind
	}
	if in.Kind == "" {
		var kinds []record.Term
		for _, kind := range in.Kind.Choices() {
			kinds = append(kinds, record.Term("choice.kind."+kind))
		}
		errs[1] = row.Cell("kind").Reject("plan.fault.kind", "choices", kinds)
	}
	in.Gauge, errs[2] = gaugeOf(row.Cell("gauge"))
	in.From, errs[3] = f.place(row.Cell("from"))
	in.To, errs[4] = f.place(row.Cell("to"))
	return in, errs
}

func gaugeOf(c table.Cell) (gauge.Gauge, error) {
	width, err := c.DecimalNear(float64(gauge.Standard))
	if g := gauge.Gauge(width.IntPart()); err == nil && width.IsInteger() && g.Valid() && (c.Unit() == "" || c.Unit() == "mm") {
		return g, nil
	}
	return 0, c.Reject("plan.fault.gauge")
}

func (f *reading) place(c table.Cell) (string, error) {
	if id := f.meaning("place", c); id != "" {
		return id, nil
	}
	var names []network.Names
	for _, p := range f.Net.Places {
		names = append(names, p.Name)
	}
	return "", c.Reject("plan.fault.place", "choices", names)
}

// isEmpty tells a cell that says "none" from one that says "not known".
func isEmpty(c table.Cell) bool { return c.Blank() && !c.Unknown() }

// timeOfDay refuses what a timetable writes as 25:10, since it is open which day the row then means.
func timeOfDay(c table.Cell, w table.When) error {
	if w.Clock >= 24*time.Hour {
		return c.Reject("plan.fault.midnight")
	}
	return nil
}
