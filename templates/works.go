package templates

import (
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/faultbook"
	"kordon/border/works"
)

// Works is what the pages of the F.2 appendices at a place have in common.
type Works struct {
	Place   string
	Tabs    []Link
	Places  []Link   // For a reader who has no place of his own.
	Actions []Action // That belong to no entry.
}

// Possessions lists a place's possessions.
type Possessions struct {
	Works
	Open []Possession
	Past []border.Possession
}

// Possession is an open possession with all that happens in it.
type Possession struct {
	border.Possession
	Findings   f2.Findings
	Waiting    []string // The places that have not acknowledged it.
	WorkTrains []WorkTrain
	Left       []StabledVehicles
	Blocked    *Refusal
	Actions    []Action
}

// WorkTrain is a group of units under one line clear.
type WorkTrain struct {
	border.Claim
	Rows    []WorkUnit
	Actions []Action
}

// WorkUnit is one unit of a group.
type WorkUnit struct {
	border.Unit
	Out     bool
	Actions []Action
}

// StabledVehicles stand on the open line.
type StabledVehicles struct {
	border.Stabled
	Chainage string
	Actions  []Action
}

// Faults is the open part of a place's fault book.
type Faults struct {
	Works
	Open     []OpenFault
	Recent   []faultbook.Fault
	Counters []Counter
	Handover *works.Handover
	Form     f2.Findings // How the book is handed over now.
	Book     []Action
}

// OpenFault is an entry that is not closed yet.
type OpenFault struct {
	faultbook.Fault
	Unprotected bool // A level crossing that needs a flagman and has none.
	FlagmanFrom time.Time
	Findings    f2.Findings
	Offers      []Action
}

// Counter is a counted button and its last reading.
type Counter struct {
	Name    string
	Reading int
	Actions []Action
}

// Departures lists the trains that have yet to leave a place, with the running times behind the sums.
type Departures struct {
	Works
	Trains []Departure
	Times  []RunningTime
}

// Departure is one of those trains.
type Departure struct {
	works.Departure
	To        string
	Warnings  f2.Findings
	Additions []Addition
	Items     string // Leads to the catalogue, for this train.
}

// Addition is an item that was added to a train's order.
type Addition struct {
	border.Addition
	Actions []Action
}

// RunningTime is a section's running time for a kind of train.
type RunningTime struct {
	works.RunningTime
	Actions []Action
}

// OrderItems is the catalogue of appendix 22, or what a search has left of it.
type OrderItems struct {
	Works       // Empty in the handbook, where it is only read.
	Query       string
	Train, Date string
	Groups      []ItemGroup
}

// ItemGroup is the items about one subject.
type ItemGroup struct {
	ID    string
	Items []OrderItem
}

// OrderItem is an item with the address of its form, if the reader may use it.
type OrderItem struct {
	f2.Item
	Href string
}

// Calculator is the form of one F.2 check, with its answer once it has been sent.
type Calculator struct {
	f2.Calculator
	Parts    []CalculatorPart
	Refusal  *Refusal
	Answered bool
	Findings f2.Findings
}

// CalculatorPart is a group of inputs, such as those of one of two trains.
type CalculatorPart struct {
	Title  string
	Inputs []Input
}
