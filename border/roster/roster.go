// Package roster has each railway's drivers with their exams and route knowledge (G12), and says what
// speaks against one for a trip.
package roster

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

var readers = record.Who{record.Dispatcher, record.Stationmaster, record.Traction, record.Clerk}

// Commands lists the commands that keep the lists.
func Commands() []record.Command {
	traction := record.Who{record.Traction}
	return []record.Command{
		record.Declare("crew.set", traction, setCrew),
		record.Declare("crew.route", traction, setRoute),
		record.Declare("crew.remove", traction, removeCrew),
	}
}

// Crew is a driver on his railway's list, with what he is passed for (G12). Each date is the last
// day on which the qualification holds.
type Crew struct {
	ID        string           `json:"id"`
	Railway   string           `json:"railway"`
	Name      string           `json:"name"`
	User      string           `json:"user,omitempty"` // His account, if he has one.
	ExamUntil string           `json:"exam_until,omitempty"`
	Routes    map[string]Route `json:"routes,omitempty"` // By section.
	Changed   record.Stamp     `json:"changed"`
	Removed   bool             `json:"removed,omitempty"`
}

// Route is a driver's knowledge of one section.
type Route struct {
	DayUntil   string `json:"day_until,omitempty" kind:"date"`
	NightUntil string `json:"night_until,omitempty" kind:"date"`
}

// Crews holds both railways' lists. Those who are on one have their railway as a tag.
var Crews = record.Table[Crew]{Name: "crews", Readers: readers, Tags: func(c Crew) []string {
	if c.Removed {
		return nil
	}
	return []string{c.Railway, c.Railway + ":" + record.Fold(c.Name), c.Railway + ":" + record.Fold(cmp.Or(c.User, c.Name))}
}}

// CrewsOf lists a railway's drivers by name.
func CrewsOf(tx *record.Tx, railway string) []Crew {
	crews := Crews.Find(tx, railway)
	slices.SortFunc(crews, func(a, b Crew) int { return cmp.Compare(a.Name, b.Name) })
	return crews
}

// Kept reports whether a railway has anybody on its list.
func Kept(tx *record.Tx, railway string) bool { return len(Crews.Latest(tx, railway, 1)) > 0 }

// Standing says what a qualification with this last day is now: "valid", "soon" over, "expired" or "none".
func (c Crew) Standing(tx *record.Tx, until string) string {
	const notice = 30 * 24 * time.Hour // Time enough to book an exam.
	switch zone := tx.Net.Zone(c.Railway); {
	case until == "":
		return "none"
	case until < network.Day(tx.Now, zone):
		return "expired"
	case until < network.Day(tx.Now.Add(notice), zone):
		return "soon"
	}
	return "valid"
}

// CrewOf finds a driver on a railway's list by his name or his user name.
func CrewOf(tx *record.Tx, railway, driver string) (Crew, bool) {
	if found := Crews.Find(tx, railway+":"+record.Fold(driver)); len(found) > 0 {
		return found[0], true
	}
	return Crew{}, false
}

func ownCrew(tx *record.Tx, id string) (Crew, error) {
	c, err := Crews.Need(tx, "crew", id)
	if err == nil && c.Railway != tx.Railway() {
		return c, tx.Forbidden(c.Railway)
	}
	return c, err
}

func (c Crew) put(tx *record.Tx) (record.Made, error) {
	c.Changed = tx.Stamp()
	Crews.Put(tx, c.ID, c)
	return record.Made{ID: c.ID}, nil
}

type setCrewInput struct {
	Crew      string `json:"crew,omitempty" kind:"id"` // Left out to add one.
	Name      string `json:"name"`
	User      string `json:"user,omitempty"`
	ExamUntil string `json:"exam_until,omitempty" kind:"date"`
}

func setCrew(tx *record.Tx, in setCrewInput) (made record.Made, err error) {
	c := Crew{ID: Crews.NewID(tx), Railway: tx.Railway()}
	if in.Crew != "" {
		if c, err = ownCrew(tx, in.Crew); err != nil {
			return made, err
		}
	}
	for _, name := range []string{in.Name, cmp.Or(in.User, in.Name)} {
		if other, ok := CrewOf(tx, c.Railway, name); ok && other.ID != c.ID {
			return made, record.Refuse("crew.duplicate", "G12", record.Facts{"name": other.Name}).On("name")
		}
	}
	c.Name, c.User, c.ExamUntil, c.Removed = in.Name, in.User, in.ExamUntil, false
	return c.put(tx)
}

type setRouteInput struct {
	Crew     string   `json:"crew" kind:"id"`
	Sections []string `json:"sections" kind:"id"`
	Route
}

// setRoute with neither date strikes the sections off.
func setRoute(tx *record.Tx, in setRouteInput) (record.Made, error) {
	for _, id := range in.Sections {
		if tx.Net.Section(id) == nil {
			return record.Made{}, record.NotFound("sections", id)
		}
	}
	c, err := ownCrew(tx, in.Crew)
	if err != nil {
		return record.Made{}, err
	}
	if c.Routes == nil {
		c.Routes = map[string]Route{}
	}
	for _, id := range in.Sections {
		if c.Routes[id] = in.Route; in.Route == (Route{}) {
			delete(c.Routes, id)
		}
	}
	return c.put(tx)
}

type removeCrewInput struct {
	Crew string `json:"crew" kind:"id"`
}

func removeCrew(tx *record.Tx, in removeCrewInput) (record.Made, error) {
	c, err := ownCrew(tx, in.Crew)
	if err != nil {
		return record.Made{}, err
	}
	c.Removed = true
	return c.put(tx)
}

// Warning says why a driver should not have been named. It refuses nothing: he may be on his way.
type Warning struct {
	Rule    string        `json:"rule"` // crew.unlisted, crew.exam, crew.route_day, crew.route_night, crew.pilot or loco.long.
	Clause  string        `json:"clause"`
	Driver  string        `json:"driver"`
	Section network.Names `json:"section,omitempty"`
	Expired string        `json:"expired,omitempty"` // The last day on which it held, if it ever did.
}

// Phrase gives the warning's text in the catalogue.
func (w Warning) Phrase() (string, record.Facts) {
	return "warning." + w.Rule, record.Facts{"driver": w.Driver, "section": w.Section, "expired": record.Day(w.Expired)}
}

// Trip is a run for which a driver is named.
type Trip struct {
	Railway string // The driver's.
	Places  []string
	Gauge   gauge.Gauge
	At      time.Time
	Piloted bool
}

// Qualify says what speaks against a driver for a trip. G12 asks for route knowledge by day and by
// night, whatever the hour.
func Qualify(tx *record.Tx, driver string, trip Trip) (warnings []Warning) {
	day := network.Day(trip.At, tx.Net.Zone(trip.Railway))
	c, listed := CrewOf(tx, trip.Railway, driver)
	warn := func(rule, clause string, section network.Names, until string) {
		if until < day {
			warnings = append(warnings, Warning{rule, clause, cmp.Or(c.Name, driver), section, until})
		}
	}
	if listed {
		warn("crew.exam", "G12", nil, c.ExamUntil)
	} else {
		warn("crew.unlisted", "G12", nil, "")
	}
	for i := 1; i < len(trip.Places); i++ {
		s := tx.Net.Between(trip.Places[i-1], trip.Places[i])
		if listed {
			warn("crew.route_day", "G12", tx.Net.NameOf(s.ID), c.Routes[s.ID].DayUntil)
			warn("crew.route_night", "G12", tx.Net.NameOf(s.ID), c.Routes[s.ID].NightUntil)
		}
		for _, w := range trip.unpiloted(tx.Net, s) {
			warn(w.Rule, w.Clause, w.Section, "")
		}
	}
	return warnings
}

// Unpiloted lists the sections of the trip on which its driver lacks a pilot.
func (t Trip) Unpiloted(net *network.Network) (warnings []Warning) {
	for i := 1; i < len(t.Places); i++ {
		warnings = append(warnings, t.unpiloted(net, net.Between(t.Places[i-1], t.Places[i]))...)
	}
	return warnings
}

func (t Trip) unpiloted(net *network.Network, s *network.Section) []Warning {
	if n := slices.IndexFunc(s.Pilots, t.needs); n >= 0 && !t.Piloted {
		return []Warning{{Rule: "crew.pilot", Clause: s.Pilots[n].Clause, Section: net.NameOf(s.ID)}}
	}
	return nil
}

func (t Trip) needs(p network.Pilot) bool {
	return p.Railway == t.Railway && (p.Gauge == 0 || p.Gauge == t.Gauge)
}
