package network

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

func (a *audit) control() {
	for i, p := range a.Places {
		path := fmt.Sprintf("places[%d]", i)
		between := a.Control != nil && i > 0 && i < len(a.Places)-1
		if between {
			a.wayside(p, path)
			continue
		}
		w := p.Wayside
		bare := w.Type == "" && w.Meetings == nil && w.MaxWagons == 0 && len(w.Controllers)+len(w.Passing)+len(w.Stopping) == 0
		a.require(bare, path+".type", "staffed", p.ID)
	}
	if a.Control == nil {
		return
	}
	a.chain()
	a.require(a.Control.Clauses[anyOther] != "", "control.clauses."+anyOther, "missing", "")
	for _, rule := range slices.Sorted(maps.Keys(a.Control.Checks)) {
		a.check(rule, "control.checks."+string(rule))
	}
	for i, t := range a.Control.Tokens {
		path := fmt.Sprintf("control.tokens[%d]", i)
		a.id("token", t.ID, path+".id")
		a.oneOf(t.Kind, path+".kind", TokenKinds...)
		a.require(t.Number != "", path+".number", "missing", "")
		a.known(path+".home", t.Home)
		a.known(path+".opens", t.Opens...)
	}
}

// chain holds a controlled line to one track through its places, in the order that they are listed.
func (a *audit) chain() {
	a.require(len(a.Railways) == 1, "railways", "too_many", 1)
	a.require(len(a.Sections) < len(a.Places), "sections", "too_many", len(a.Places)-1)
	for i, s := range a.Sections {
		a.require(len(s.Tracks) == 1, fmt.Sprintf("sections[%d].tracks", i), "too_many", 1)
	}
	last := math.Inf(-1)
	for i, p := range a.Places {
		path := fmt.Sprintf("places[%d]", i)
		a.require(i == 0 || a.Between(a.Places[i-1].ID, p.ID) != nil, path+".id", "out_of_order", p.ID)
		if p.Km != nil && a.require(*p.Km > last, path+".km", "out_of_range", *p.Km) {
			last = *p.Km
		}
	}
}

func (a *audit) known(path string, places ...string) {
	for _, id := range places {
		a.require(a.Place(id) != nil, path, "unknown", id)
	}
}

func (a *audit) wayside(p *Place, path string) {
	ends := []string{a.Places[0].ID, a.Places[len(a.Places)-1].ID}
	a.oneOf(p.Type, path+".type", Station, Siding, RunningLine)
	a.require(len(p.Controllers) > 0, path+".controllers", "missing", "")
	for _, id := range p.Controllers {
		a.oneOf(id, path+".controllers", ends...)
	}
	a.require(p.MaxWagons >= 0, path+".max_wagons", "out_of_range", p.MaxWagons)
	for _, item := range p.Passing {
		a.oneOf(item, path+".passing", LocalItems...)
	}
	for _, item := range p.Stopping {
		a.oneOf(item, path+".stopping", LocalItems...)
	}
	through := slices.DeleteFunc(slices.Clone(p.Tracks), func(t Track) bool { return !t.Through })
	a.require(len(p.Tracks) == 0 || len(through) == 1, path+".tracks", "one_through", p.ID)
	m := p.Meetings
	if m == nil {
		return
	}
	path += ".meetings"
	a.oneOf(m.Allowed, path+".allowed", Routine, Exceptional, WithRelief)
	a.require(m.Clause != "", path+".clause", "missing", "")
	if m.FirstTowards != "" {
		a.oneOf(m.FirstTowards, path+".first_towards", ends...)
	}
	if a.require(len(m.Tracks) == 2 && m.Tracks[0] != m.Tracks[1], path+".tracks", "two_tracks", "") {
		for _, id := range m.Tracks {
			a.require(p.Track(id) != nil && !p.Track(id).OutOfUse, path+".tracks", "unknown", id)
		}
	}
}

func (a *audit) check(rule Rule, path string) {
	figures, known := figuresOf[rule]
	c := a.Control.Checks[rule]
	if !a.require(known, path, "unknown_check", rule) || !a.require(c != nil && c.Clause != "", path+".clause", "missing", "") {
		return
	}
	needed, optional, given := strings.Fields(figures[0]), strings.Fields(figures[1]), c.given()
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if slices.Contains(needed, name) {
			a.require(given[name], path+"."+name, "missing", "")
		} else {
			a.require(!given[name] || slices.Contains(optional, name), path+"."+name, "unused_figure", name)
		}
	}
	least := min(float64(c.Minutes), float64(c.Count), c.Metres, c.SpeedKmh)
	a.require(least >= 0, path, "out_of_range", least)
	a.require(math.Abs(c.Latitude) < 66, path+".latitude", "out_of_range", c.Latitude) // The sun must rise and set.
	a.require(math.Abs(c.Longitude) <= 180, path+".longitude", "out_of_range", c.Longitude)
	a.known(path+".places", c.Places...)
	a.known(path+".except", c.Except...)
	if c.Who != nil {
		a.names(c.Who, path+".who")
	}
	if c.Minutes != 0 || c.Before != "" {
		a.oneOf(c.Before, path+".before", "arrival", "departure")
	}
}
