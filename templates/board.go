package templates

import (
	"time"

	"kordon/border"
	"kordon/border/forecast"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gauge"
)

// Board is one station's shift on one screen.
type Board struct {
	Place       string
	Own         bool      // It is the reader's station, whose board his event stream can carry.
	Seq         int64     // The last entry that it shows.
	Past        time.Time // Set if it shows an earlier moment.
	Lookback    *Lookback // For those who may look at any station and any moment.
	Duty        record.Duty
	DutySince   string
	TakeDuty    bool
	Logs        bool // The reader can enter a paper log.
	Actions     []Action
	More        []Action
	Tour        *Tour
	LeftOver    LeftOver
	Schematic   Schematic
	Waiting     []Entry // What needs a decision.
	News        []Entry // What only wants to be noted.
	Deadlines   []offer.Deadline
	Neighbours  []Neighbour
	Work        []Panel // Of things that are in hand, such as locomotives.
	Panels      []Panel // Of things that are in force, open faults first.
	Plan, Later []PlanRow
}

// Lookback is the choice of a station and a moment.
type Lookback struct {
	Place, At Input
	Entry     int64 // The journal entry after which the board is shown, if it was chosen so.
}

// Tour shows a newcomer round the demo.
type Tour struct {
	Neighbour, Window string
	Controlled        bool // The line is worked with its crews.
}

// Signed says who entered something, and when.
type Signed struct {
	Stamp *record.Stamp
	Day   string // Of the stamp, unless it is today.
}

// Entry is one thing on a page together with what can be done about it.
type Entry struct {
	ID      string
	Train   string
	Href    string // Of the train, or of the entry itself if it has none.
	Gauge   gauge.Gauge
	Heading string
	Text    string
	Tone    string // "good", "warn", "alarm" or none.
	Struck  bool
	Badges  []Badge
	Signed
	Since   time.Time // Shown with its age.
	Due     time.Time // Shown with the time left.
	Notes   []string
	Blocked *Refusal
	Links   []Link
	Actions []Action
	Tracks  []Action // An arrival on each of the station's tracks.
	More    []Action
	Heard   []Action // The neighbour's steps, to be entered for him.
	Waits   bool
	Seen    string // Where to tell the sender that it is on the screen.
}

// Badge is a short state in words. Its tone is as an entry's, and it may lead to the details.
type Badge struct{ Text, Tone, Href string }

// Panel is a titled list of entries.
type Panel struct {
	ID, Title, Href string
	Entries         []Entry
	Empty           string
}

// Neighbour is a section as one of its ends sees it.
type Neighbour struct {
	Section, Place  string
	Title           string // Set if the card is for a whole controlled line, which has no one Section.
	Duty, Phone     string
	User            string // The dispatcher's account.
	Free            bool   // Its first badge says so.
	Present, Absent bool   // Whether he has a page open; neither if that is not known.
	State           Entry
	Entries         []Entry
	Talk            []Entry
}

// PlanRow is a train of the plan.
type PlanRow struct {
	ID, Number  string
	Gauge       gauge.Gauge
	Kind, Route string
	Way         string // The route without the reader's own station.
	Time        string
	Day         string // Set on the first row of another day.
	// Deadline says whether it can still be cancelled in time; if so, by when, for the script and the reader.
	Deadline, CancelBy, CancelAt string
	Struck                       bool
	Flag                         Badge // The gravest of the badges.
	Badges                       []Badge
	Blocked                      string
	Actions, More, Heard         []Action
}

// Story is all that is known of one train.
type Story struct {
	Train    border.Train
	Where    string
	Forecast forecast.Run
	CancelBy time.Time
	Head     Entry
	Panels   []Panel
	Messages []Entry
	Entries  []int64 // Of the journal, for those who may read it.
}

// Listing is a page of panels under a title.
type Listing struct {
	Title  string
	Search *Input
	Panels []Panel
	Older  string
	Wagons bool // The search offers the one for many wagons.
}

// CatchUp is the sheet on which a paper log is entered, a row for each movement.
type CatchUp struct {
	Head    []Input // What all rows share.
	Rows    []LogRow
	Nonce   string
	Outcome string // What became of the rows that were just sent.
	Alarm   bool   // Some were refused, or are in conflict.
	Entered []Entry
}

// LogRow is one movement on that sheet.
type LogRow struct {
	Cells   []Input
	Refusal *Refusal
}
