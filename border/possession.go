package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

var possessionCommands = []record.Command{
	record.Declare("possession.start", dispatchers, startPossession),
	record.Declare("possession.extend", dispatchers, extendPossession),
	record.Declare("possession.end", dispatchers, endPossession, record.Report),
}

// The messages about a possession.
const (
	FormPossessionApplied  Form = "possession_applied"
	FormPossessionApproved Form = "possession_approved"
	FormPossessionDropped  Form = "possession_dropped"
	FormPossessionStarted  Form = "possession_started"
	FormPossessionExtended Form = "possession_extended"
	FormPossessionEnded    Form = "possession_ended"
)

// Stage is how far a possession has come.
type Stage string

// Only a started possession takes the track.
const (
	Applied  Stage = "applied"
	Approved Stage = "approved"
	Started  Stage = "started"
	Ended    Stage = "ended"
	Dropped  Stage = "dropped"
)

// Phrase gives the stage's name in the catalogue.
func (s Stage) Phrase() (string, record.Facts) { return "possession.stage." + string(s), nil }

// Possession is the closure of a section's track for works (F.2 appendices 23 and 31).
type Possession struct {
	ID    string `json:"id"`
	Stage Stage  `json:"stage"`
	// Time and Until are as planned, Person is in charge, and Reason is the work.
	Particulars
	Places     []string `json:"places"`
	Segments   []string `json:"segments"`
	Afterwards string   `json:"afterwards"` // The speed and the state of the equipment after it.

	f2.Effects
	Unplanned       bool   `json:"unplanned,omitempty"` // It could not be foreseen, and has no lead time.
	TimetableChange f2.Day `json:"timetable_change,omitempty"`
	Waiver          string `json:"waiver,omitempty"`

	Applied  record.Stamp `json:"applied"`
	Approval *Approval    `json:"approval,omitempty"`
	Claim    string       `json:"claim,omitempty"`
	Stabled  []Stabled    `json:"stabled,omitempty"`
}

// Approval is the record of the permits that a possession needs. Each is a reference as typed.
type Approval struct {
	Permits
	Stamp   record.Stamp `json:"stamp"`
	Message string       `json:"message"`
}

// Permits name who approved a possession, and on which papers.
type Permits struct {
	Authority        string `json:"authority"` // The committee's permit, or the line controller's consent.
	Headquarters     string `json:"headquarters,omitempty"`
	TrafficPlan      string `json:"traffic_plan,omitempty"`
	CoordinationPlan string `json:"coordination_plan,omitempty"`
}

// Stabled is vehicles that were left on the open line of a possession (F.2 31.4.2).
type Stabled struct {
	ID       string  `json:"id"`
	Km       float64 `json:"km"`
	Vehicles string  `json:"vehicles"`
}

// Particulars gives what a message or an order says of the vehicles.
func (s Stabled) Particulars(p Possession) Particulars {
	return Particulars{Section: p.Section, Km: &s.Km, Number: s.Vehicles}
}

func (s Stabled) facts() record.Facts {
	return record.Facts{"vehicles": s.Vehicles, "chainage": network.Chainage(s.Km)}
}

// Possessions are found by "place:PLACE", and until they are ended or dropped by "open:PLACE".
var Possessions = record.Table[Possession]{Name: "possessions", Readers: trainReaders, Tags: func(p Possession) []string {
	if p.Stage == Ended || p.Stage == Dropped {
		return record.Tagged("place", p.Places...)
	}
	return slices.Concat(record.Tagged("place", p.Places...), record.Tagged("open", p.Places...))
}}

// OpenPossessions lists a place's possessions that are neither ended nor dropped.
func OpenPossessions(tx *record.Tx, place string) []Possession {
	return Possessions.Find(tx, "open:"+place)
}

// LatestPossessions lists a place's newest possessions, open or not.
func LatestPossessions(tx *record.Tx, place string, most int) []Possession {
	return Possessions.Latest(tx, "place:"+place, most)
}

// Findings says what appendix 23 makes of the plan. It is empty where F.2 does not apply.
func (p Possession) Findings(net *network.Network) f2.Findings {
	if p.Unplanned || !UnderF2(net, p.Places...) {
		return nil
	}
	return f2.Possession{
		Starts: p.Time.In(F2Zone(net)), Ends: p.Until, Applied: p.Applied.At,
		TimetableChange: p.TimetableChange, Waiver: p.Waiver != "", Effects: p.Effects,
	}.Check()
}

// Unacknowledged lists the places that have yet to acknowledge the approval.
func (p Possession) Unacknowledged(tx *record.Tx) []string {
	if p.Stage != Approved {
		return nil
	}
	m, _ := Messages.Get(tx, p.Approval.Message)
	return m.Unseen
}

// Tell stores the possession and posts the step to every place concerned.
func (p Possession) Tell(tx *record.Tx, form Form, reason Reason) record.Made {
	m := Message{Form: form, Particulars: p.Particulars, About: p.ID, Claim: p.Claim}
	m.Reason = cmp.Or(reason, m.Reason)
	if p.Stage == Started || p.Stage == Ended {
		m.Time = tx.At
	}
	// A stationmaster's step must reach the dispatcher beside him too.
	m.Unseen = where(p.Places, func(place string) bool { return place != tx.Actor.At || tx.Actor.Role != record.Dispatcher })
	made := Post(tx, m, p.Places...)
	if form == FormPossessionApproved {
		p.Approval.Message = made.ID
	}
	Possessions.Put(tx, p.ID, p)
	return record.Made{ID: p.ID}
}

// PossessionRef is how an input names a possession.
type PossessionRef struct {
	Possession string `json:"possession" kind:"id"`
}

// Find returns the possession if it is at one of the stages.
func (ref PossessionRef) Find(tx *record.Tx, stages ...Stage) (Possession, error) {
	p, err := Possessions.Need(tx, "possession", ref.Possession)
	if err == nil {
		err = tx.NeedPost(p.Places...)
	}
	switch {
	case err != nil:
		return p, err
	case slices.Contains(stages, p.Stage):
		return p, tx.After(p.lastStep(tx))
	case p.Stage == Applied && stages[0] == Approved:
		return p, record.Refuse("possession.not_approved", "F.2 23.2.1", p.Facts(tx.Net))
	case p.Stage == Applied || p.Stage == Approved && stages[0] == Started:
		return p, record.Refuse("possession.not_started", "F.2 31.3.16", p.Facts(tx.Net))
	}
	return p, record.Refuse("possession.stale", "F.2 23.2", record.Facts{"section": tx.Net.NameOf(p.Section), "stage": p.Stage})
}

func (p Possession) lastStep(tx *record.Tx) time.Time {
	if c, ok := claims.Get(tx, p.Claim); ok {
		return c.LastStep()
	} else if p.Approval != nil {
		return p.Approval.Stamp.At
	}
	return p.Applied.At
}
