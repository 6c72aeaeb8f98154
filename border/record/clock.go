package record

import "time"

// Misdated is how far ahead of the clock a stored step must lie to be put down to a wrong clock.
const Misdated = 48 * time.Hour

// clockMark is the latest time that the journal has seen, to the hour.
type clockMark struct {
	At   time.Time `json:"at"`
	Leap int64     `json:"leap,omitempty"` // The last entry that came more than a day after the mark.
}

var clockMarks = Table[clockMark]{Name: "clock"}

// ClockStep is a time when the server's clock went back by more than an hour.
type ClockStep struct {
	Seq  int64     `json:"seq"` // The first entry by the new clock.
	At   time.Time `json:"at"`
	From time.Time `json:"from"`
	Leap int64     `json:"leap,omitempty"` // The first entry by the wrong clock, if it had leapt ahead.
}

// ClockSteps are kept for the admins.
var ClockSteps = Table[ClockStep]{Name: "clock_steps"}

// WatchClock notes that the clock has gone back, and reports whether it has. It writes once an hour.
func (tx *Tx) WatchClock() (stepped bool) {
	mark, known := clockMarks.Get(tx, "mark")
	switch passed := tx.Now.Sub(mark.At); {
	case passed.Abs() <= time.Hour:
		return false
	case passed < 0:
		ClockSteps.Put(tx, ClockSteps.NewID(tx), ClockStep{tx.Seq, tx.Now, mark.At, mark.Leap})
		mark.Leap, stepped = 0, true
	case known && passed > 24*time.Hour:
		mark.Leap = tx.Seq
	}
	mark.At = tx.Now
	clockMarks.Put(tx, "mark", mark)
	return stepped
}

// RecentClockSteps lists those of the last month, newest first.
func RecentClockSteps(tx *Tx) (steps []ClockStep) {
	newest, _ := ClockSteps.List(tx, All, Page{Limit: 5, Newest: true})
	for _, step := range newest {
		if step.At.After(tx.Now.AddDate(0, -1, 0)) {
			steps = append(steps, step)
		}
	}
	return steps
}
