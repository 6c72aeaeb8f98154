package report

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/record"
)

// way is a section in one direction.
type way struct{ from, to string }

// wholeLine stands for the total.
var wholeLine way

// tally holds figures for each way and day.
//
// No tag says on which day a train crossed. But every step posts a message, and messages are tagged by
// their days, so those tags tell which stretch of the journal has all that took place in a period,
// however late it was entered or corrected. Only that stretch is read.
type tally struct {
	tx        *record.Tx
	ways      []way
	border    bool // The ways are crossings, not all the line's sections.
	dates     []string
	midnights []time.Time // One more than there are dates.
	figures   map[way][]Figures

	runs      map[string]*run
	runsOf    map[string]bool        // The dates whose runs have been read.
	movements map[string][]*movement // Those that have been read, by run.
}

func newTally(tx *record.Tx, p Period) *tally {
	zone := tx.Net.Calendar.Location
	t := &tally{tx: tx, dates: p.Days(), runs: map[string]*run{}, runsOf: map[string]bool{}, movements: map[string][]*movement{}}
	for _, day := range append(p.Days(), shift(p.Until, 0, 1)) {
		midnight, _, _ := network.DayBounds(day, zone)
		t.midnights = append(t.midnights, midnight)
	}
	crosses := func(s *network.Section) bool { return tx.Net.Crosses(s.Ends[:]...) }
	t.border = slices.ContainsFunc(tx.Net.Sections, crosses)
	t.figures = map[way][]Figures{wholeLine: make([]Figures, len(t.dates))}
	for _, s := range tx.Net.Sections {
		if t.border && !crosses(s) {
			continue
		}
		for _, from := range s.Ends {
			w := way{from, s.Across(from)}
			t.ways, t.figures[w] = append(t.ways, w), make([]Figures, len(t.dates))
		}
	}
	return t
}

// stretch returns the entries that tell of a period. Whoever keeps a section hears of all that is counted there.
func (t *tally) stretch(p Period) (entries record.Stretch) {
	from, until := p.bounds(t.tx.Net.Calendar.Location)
	var keepers []string
	for _, w := range t.ways {
		if keeper := t.tx.Net.Keepers(t.tx.Net.Between(w.from, w.to))[0]; !slices.Contains(keepers, keeper) {
			keepers = append(keepers, keeper)
			entries = entries.Join(books.Entries(t.tx, books.Span{Place: keeper, From: from, Until: until}))
		}
	}
	return entries
}

// run returns a run that did something on a day. It is nearly always of that date or one beside it, and
// those are read in bulk.
func (t *tally) run(id string, day int) *run {
	for _, days := range []int{0, -1, 1} {
		if run := t.runs[id]; run != nil {
			return run
		}
		if date := shift(t.dates[day], 0, days); !t.runsOf[date] {
			t.runsOf[date] = true
			for _, run := range record.Skim[run](t.tx, border.SweepOfDay(date)) {
				t.runs[run.ID] = run
			}
		}
	}
	if t.runs[id] == nil {
		run, _ := runs.Get(t.tx, id)
		t.runs[id] = &run
	}
	return t.runs[id]
}

// day returns the index of the day that has an instant, and whether there is one.
func (t *tally) day(at time.Time) (int, bool) {
	i, atMidnight := slices.BinarySearchFunc(t.midnights, at, time.Time.Compare)
	if !atMidnight {
		i--
	}
	return i, i >= 0 && i < len(t.dates)
}

// along lists the ways on a route that are counted.
func (t *tally) along(route []string) (ways []way) {
	for i := 1; i < len(route); i++ {
		if w := (way{route[i-1], route[i]}); t.figures[w] != nil {
			ways = append(ways, w)
		}
	}
	return ways
}

func (t *tally) add(day int, f Figures, ways ...way) {
	for _, w := range ways {
		t.figures[w][day].Add(f)
	}
}

// addOnce counts something for each of its ways, and once in the total if it has any.
func (t *tally) addOnce(day int, f Figures, ways ...way) {
	if len(ways) > 0 {
		t.add(day, f, append(ways, wholeLine)...)
	}
}

// minutesBetween goes by the clock's face, so that the parts of a time add up to the whole.
func minutesBetween(from, until time.Time) int {
	return int(max(0, until.Truncate(time.Minute).Sub(from.Truncate(time.Minute))) / time.Minute)
}
