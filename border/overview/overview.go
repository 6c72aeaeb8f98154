// Package overview gathers the whole line at a glance: what waits where and why, which station tracks
// are free, what is out of order, who owes an answer, and how today stands against its plan. It only
// reads, and only what is open or of today.
package overview

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/forecast"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/gauge"
)

// Readers may read the overview. An operator may not, since it shows his competitors' trains.
var Readers = record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction}

// Overview is the line at one instant.
type Overview struct {
	At          time.Time              `json:"at"`
	Seq         int64                  `json:"seq"`
	Places      []Place                `json:"places"`
	Trains      []Train                `json:"trains"`  // In the order of their expected departures.
	Waiting     Load                   `json:"waiting"` // Those of them that wait.
	Sections    []Section              `json:"sections"`
	Gate        *Gate                  `json:"gate"` // Nil on a line that has none.
	Disruptions []hindrance.Disruption `json:"disruptions"`
	Bans        []hindrance.Ban        `json:"bans"` // In force, or still to start.
	Awaited     []Wait                 `json:"awaited"`
	Today       Today                  `json:"today"`
}

// Train is an open run that has not lapsed.
type Train struct {
	ID       string      `json:"id"`
	Number   string      `json:"train"`
	Date     string      `json:"date"`
	Kind     border.Kind `json:"kind"`
	Gauge    gauge.Gauge `json:"gauge"`
	From     string      `json:"from"`
	To       string      `json:"to"`
	Expected time.Time   `json:"expected"`
	Operator string      `json:"operator,omitempty"`
	Cargo    string      `json:"cargo,omitempty"`
	Wagons   *int        `json:"wagons"`          // Nil if it has neither a list nor a planned number.
	Track    string      `json:"track,omitempty"` // The station track that it stands on.
	Bans     []string    `json:"bans,omitempty"`  // The ids of those that hit it.
	forecast.Run
}

// Load adds trains up. Freight trains whose wagons are not known are counted apart.
type Load struct {
	Trains  int `json:"trains"`
	Wagons  int `json:"wagons"`
	Unknown int `json:"wagons_unknown"`
}

func (l *Load) add(t border.Train) {
	wagons, known := t.WagonCount()
	if l.Trains, l.Wagons = l.Trains+1, l.Wagons+wagons; !known && t.Kind == border.Freight {
		l.Unknown++
	}
}

// Phrase words the load.
func (l Load) Phrase() (string, record.Facts) {
	return "overview.load", record.Facts{"trains": l.Trains, "wagons": l.Wagons, "unknown": l.Unknown, "counted": l.Wagons > 0 || l.Unknown == 0}
}

// Section is how a section is being worked.
type Section struct {
	ID        string      `json:"id"`
	Suspended *Suspension `json:"suspended"`
	// Troubles has any of "no_contact", "unverified", "closed", "changing", "vouched", "phone" and "phone_dead".
	Troubles []string `json:"troubles,omitempty"`
}

// Suspension is the latest word that suspended a section.
type Suspension struct {
	Since  time.Time     `json:"since"`
	By     string        `json:"by"`
	Reason record.Reason `json:"reason"`
}

// Gate is the state of the X-ray gate.
type Gate struct {
	Section  string    `json:"section"`
	On       bool      `json:"on"`
	OffSince time.Time `json:"off_since,omitzero"`
	OffFor   []string  `json:"off_for,omitempty"`
}

// Of gathers the overview. It takes in what other subjects wait for.
func Of(tx *record.Tx, others ...Wait) Overview {
	o := Overview{
		At: tx.Now, Seq: tx.Seq, Trains: []Train{}, Disruptions: hindrance.DisruptionsInForce(tx), Bans: hindrance.OpenBans(tx),
	}
	for _, place := range tx.Net.Places {
		o.Places = append(o.Places, PlaceOf(tx, place))
	}
	var open []border.Train
	for _, run := range forecast.Of(tx) {
		open = append(open, run.Train)
		o.addTrain(tx, run)
	}
	for _, section := range tx.Net.Sections {
		if o.Sections = append(o.Sections, sectionOf(tx, section.ID)); section.Gate != nil {
			o.Gate = gateOf(tx, section.ID)
		}
	}
	o.Awaited, o.Today = awaited(tx, open, dayplan.Waiting(tx), others), today(tx, open)
	return o
}

func (o *Overview) addTrain(tx *record.Tx, run forecast.Run) {
	t := run.Train
	train := Train{
		ID: t.ID, Number: t.Number, Date: t.Date, Kind: t.Kind, Gauge: t.Gauge, From: t.Origin(), To: t.Destination(),
		Expected: t.Expected(), Operator: t.Operator, Cargo: t.Cargo, Run: run,
	}
	if wagons, known := t.WagonCount(); known {
		train.Wagons = &wagons
	}
	for _, f := range t.BanFindings(tx, o.Bans) {
		if id, _ := f.Facts["ban"].(string); f.Rule == hindrance.InForce {
			train.Bans = append(train.Bans, id)
		}
	}
	if i := slices.IndexFunc(o.Places, func(p Place) bool { return p.ID == run.Place }); i >= 0 && !run.Running {
		if train.Track = o.Places[i].trackOf(t.ID); run.Waiting {
			o.Places[i].Waiting.add(t)
			o.Waiting.add(t)
		}
	}
	o.Trains = append(o.Trains, train)
}

func sectionOf(tx *record.Tx, id string) Section {
	s, section := border.SectionOf(tx, id), Section{ID: id}
	if c, ok := border.Changes.Get(tx, s.Suspension); ok {
		section.Suspended = &Suspension{c.Made.At, c.Made.Place, c.Reason}
	}
	add := func(holds bool, trouble string) {
		if holds {
			section.Troubles = append(section.Troubles, trouble)
		}
	}
	add(s.Silence != nil && s.Silence.Total, "no_contact")
	add(len(s.Unverified) > 0, "unverified")
	add(s.Closed(tx), "closed")
	add(s.Proposal != "", "changing")
	add(len(s.SecondHand(tx.Now)) > 0, "vouched")
	add(len(s.Phone) > 0, "phone")
	add(s.Silence != nil && !s.Silence.Total, "phone_dead")
	return section
}

func gateOf(tx *record.Tx, section string) *Gate {
	since := border.GateOffSince(tx)
	if since == nil {
		return &Gate{Section: section, On: true}
	}
	gate := &Gate{Section: section, OffSince: since.At}
	for _, t := range border.GateOffFor(tx) {
		gate.OffFor = append(gate.OffFor, t.Number)
	}
	return gate
}
