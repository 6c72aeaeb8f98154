package graph

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/record"
	"kordon/gauge"
)

// MaxDays is the longest period of the statistics.
const MaxDays = 92

// Statistics counts the traffic of one place, or of the whole line, day by day.
type Statistics struct {
	Place string    `json:"place,omitempty"`
	Days  []Figures `json:"days"`
	Total Figures   `json:"total"`
}

// Figures are the counts of a day, or of all days.
type Figures struct {
	Day string `json:"day,omitempty"`
	// A run counts once, on the day of its first departure that concerns the place.
	Broad       int     `json:"trains_1520"`
	Standard    int     `json:"trains_1435"`
	Consents    int     `json:"consents"`
	MedianWait  float64 `json:"median_wait_minutes"` // From a request to its consent.
	LongestWait float64 `json:"longest_wait_minutes"`
	Refusals    int     `json:"refusals"`
	LatePlan    int     `json:"late_plan_notices"` // Late notices of cancelled and extra trains.
	LateGate    int     `json:"late_gate_notices"`
	Scans       int     `json:"scans"` // Successful scans.
	FailedScans int     `json:"failed_scans"`

	waits []time.Duration
}

// Count gathers the statistics of so many days up to and including last, on the given clock.
func Count(tx *record.Tx, place, last string, days int, zone *time.Location) (Statistics, error) {
	s := Statistics{Place: place}
	lastDay, _, err := books.Day(tx, last, zone)
	switch {
	case err != nil:
		return s, err
	case place != "" && tx.Net.Place(place) == nil:
		return s, record.NotFound("place", place)
	case days < 1 || days > MaxDays:
		return s, record.Invalid("days", "statistics_days", record.Facts{"most": MaxDays})
	}
	counted, asked := map[string]bool{}, map[string]time.Time{}
	for back := days - 1; back >= 0; back-- {
		from := lastDay.AddDate(0, 0, -back)
		day := Figures{Day: from.Format(time.DateOnly)}
		for _, m := range posted(tx, place, from, from.AddDate(0, 0, 1)) {
			switch {
			case books.Asks(m):
				asked[m.Claim] = m.Stamp.At
			case books.Consents(m) && asked[m.Claim].IsZero():
				claim, _ := border.ClaimOf(tx, m.Claim)
				asked[m.Claim] = claim.Asked.At
			case books.Departs(m) && (m.Void() || counted[m.Run]):
				continue
			case books.Departs(m):
				if counted[m.Run] = true; leftBefore(tx, m, place) {
					continue
				}
			}
			day.add(m, asked[m.Claim])
			s.Total.add(m, asked[m.Claim])
		}
		s.Days = append(s.Days, day.summed())
	}
	s.Total = s.Total.summed()
	return s, nil
}

// leftBefore reports whether an earlier departure of the run was told to the place, or to any.
func leftBefore(tx *record.Tx, m border.Message, place string) bool {
	if m.Undo != nil && m.Undo.Position.LastReport == "" {
		return false // It is the run's first report, which spares most trains the query.
	}
	return m.Run != "" && slices.ContainsFunc(border.MessagesOfRun(tx, m.Run), func(earlier border.Message) bool {
		return earlier.Stamp.Seq < m.Stamp.Seq && books.Departs(earlier) && !earlier.Void() && (place == "" || earlier.Days[place] != "")
	})
}

func (f *Figures) add(m border.Message, asked time.Time) {
	switch {
	case m.Void():
	case books.Departs(m) && m.Gauge == gauge.Broad:
		f.Broad++
	case books.Departs(m):
		f.Standard++
	case books.Consents(m):
		f.waits = append(f.waits, m.Stamp.At.Sub(asked))
	case m.Form == border.FormRefused:
		f.Refusals++
	case m.Form == border.FormScanned:
		f.Scans++
	case m.Form == border.FormScanFailed:
		f.FailedScans++
	case m.Late > 0 && (m.Form == border.FormGateNotice || m.Form == border.FormGateGuarded):
		f.LateGate++
	case m.Late > 0:
		f.LatePlan++
	}
}

func (f *Figures) summed() Figures {
	tenths := func(d time.Duration) float64 { return float64(d.Round(6*time.Second)/(6*time.Second)) / 10 }
	if f.Consents = len(f.waits); f.Consents > 0 {
		f.MedianWait, f.LongestWait = tenths(median(f.waits)), tenths(slices.Max(f.waits))
	}
	return *f
}

// median sorts the durations, of which there must be some.
func median(durations []time.Duration) time.Duration {
	slices.Sort(durations)
	return (durations[(len(durations)-1)/2] + durations[len(durations)/2]) / 2
}
