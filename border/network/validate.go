package network

import (
	"fmt"
	"regexp"
	"slices"

	"kordon/gauge"
)

var (
	languages = []string{"hu", "uk", "en"}
	idPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$`)
)

// audit collects mistakes, so that one run of the checker shows them all.
type audit struct {
	*Network
	mistakes Mistakes
	taken    map[string]bool
}

func (a *audit) require(ok bool, path, kind string, value any) bool {
	if !ok {
		a.mistakes = append(a.mistakes, Mistake{Path: path, Kind: kind, Value: fmt.Sprint(value)})
	}
	return ok
}

func (a *audit) unique(scope, id, path string) {
	a.require(!a.taken[scope+":"+id], path, "duplicate", id)
	a.taken[scope+":"+id] = true
}

// id also keeps railways, places and sections apart, because one lookup serves all three.
func (a *audit) id(scope, id, path string) {
	if a.require(idPattern.MatchString(id), path, "bad_id", id) {
		a.unique(scope, id, path)
	}
}

func (a *audit) oneOf(value, path string, choices ...string) {
	a.require(slices.Contains(choices, value), path, "not_one_of", choices)
}

func (a *audit) names(names Names, path string) {
	for _, lang := range languages {
		a.require(names[lang] != "", path+"."+lang, "missing", "")
	}
}

func (a *audit) gauge(g gauge.Gauge, path string) { a.oneOf(g.String(), path, g.Choices()...) }

func (n *Network) validate() Mistakes {
	a := &audit{Network: n, taken: map[string]bool{}}
	a.require(len(n.Railways) > 0 && !slices.Contains(n.Railways, nil), "railways", "missing", "")
	a.require(len(n.Places) > 0 && !slices.Contains(n.Places, nil), "places", "missing", "")
	a.require(len(n.Sections) > 0 && !slices.Contains(n.Sections, nil), "sections", "missing", "")
	if len(a.mistakes) > 0 {
		return a.mistakes
	}
	a.id("network", n.ID, "id")
	a.names(n.Name, "name")
	a.require(n.Calendar.Location != nil, "calendar", "unknown_zone", n.Calendar.name)
	a.require(len(n.Railways) <= 2, "railways", "too_many", 2)
	for i, r := range n.Railways {
		a.railway(r, fmt.Sprintf("railways[%d]", i))
	}
	for i, p := range n.Places {
		a.place(p, fmt.Sprintf("places[%d]", i))
	}
	for i, s := range n.Sections {
		a.section(s, fmt.Sprintf("sections[%d]", i))
	}
	a.figures()
	a.survey()
	if len(a.mistakes) == 0 { // What follows walks along the line.
		a.control()
	}
	return a.mistakes
}

func (a *audit) railway(r *Railway, path string) {
	a.id("name", r.ID, path+".id")
	a.names(r.Name, path+".name")
	a.require(r.Zone.Location != nil, path+".zone", "unknown_zone", r.Zone.name)
	a.oneOf(r.Language, path+".language", languages...)
	a.gauge(r.Gauge, path+".gauge")
	a.oneOf(r.Register, path+".register", "mav", "du2")
}

func (a *audit) place(p *Place, path string) {
	a.id("name", p.ID, path+".id")
	a.id("code", p.Code, path+".code")
	a.names(p.Name, path+".name")
	known := slices.ContainsFunc(a.Railways, func(r *Railway) bool { return r.ID == p.Railway })
	a.require(known, path+".railway", "unknown", p.Railway)
	if p.Partner != "" && a.require(a.Place(p.Partner) != nil, path+".partner", "unknown", p.Partner) {
		a.require(a.Crosses(p.ID, p.Partner), path+".partner", "same_railway", p.Partner)
	}
	for _, id := range p.Covers {
		a.require(a.Section(id) != nil, path+".covers", "unknown", id)
	}
	a.require(len(a.SectionsAt(p.ID)) > 0, path+".id", "unconnected", p.ID)
	a.tracks(p.Tracks, path, true)
}

func (a *audit) tracks(tracks []Track, owner string, named bool) {
	for i, t := range tracks {
		path := fmt.Sprintf("%s.tracks[%d]", owner, i)
		if !named || a.require(t.ID != "", path+".id", "missing", "") {
			a.unique(owner, t.ID, path+".id")
		}
		a.require(t.Metres >= 0, path+".metres", "out_of_range", t.Metres)
		a.require(len(t.Gauges) > 0, path+".gauges", "missing", "")
		for _, g := range t.Gauges {
			a.gauge(g, path+".gauges")
		}
	}
}

func (a *audit) section(s *Section, path string) {
	a.id("name", s.ID, path+".id")
	for _, end := range s.Ends {
		a.require(a.Place(end) != nil, path+".ends", "unknown", end)
	}
	a.require(s.Ends[0] != s.Ends[1] && a.Between(s.Ends[0], s.Ends[1]) == s, path+".ends", "duplicate", s.Ends)
	if s.EvenTowards != "" {
		a.oneOf(s.EvenTowards, path+".even_towards", s.Ends[:]...)
	}
	a.oneOf(s.Block, path+".block", "automatic", "semi_automatic", "mixed", "none")
	a.require(len(s.Tracks) > 0, path+".tracks", "missing", "")
	a.tracks(s.Tracks, path, len(s.Tracks) > 1)
	a.limits(s, path)
	if g := s.Gate; g != nil {
		a.oneOf(g.Towards, path+".gate.towards", s.Ends[:]...)
		a.require(g.MinKmh >= 0 && g.MinKmh < g.MaxKmh, path+".gate.max_kmh", "out_of_range", g.MaxKmh)
		a.require(a.Figures.GateNotice.Minutes > 0, "figures.gate_notice", "missing", "")
	}
	for i, p := range s.Pilots {
		a.require(a.Railway(p.Railway) != nil, fmt.Sprintf("%s.pilots[%d].railway", path, i), "unknown", p.Railway)
	}
	if b := s.Banking; b != nil {
		a.oneOf(b.From, path+".banking.from", s.Ends[:]...)
		a.gauge(b.Gauge, path+".banking.gauge")
	}
}

func (a *audit) figures() {
	check := func(p Period, path string) {
		a.require(p.Minutes >= 0, path+".minutes", "out_of_range", p.Minutes)
		a.require(p.Minutes == 0 || p.Clause != "", path+".clause", "missing", "")
	}
	check(a.Figures.Notice, "figures.notice")
	check(a.Figures.ExtraLocomotive, "figures.extra_locomotive")
	check(a.Figures.ShuntingAnswer, "figures.shunting_answer")
	check(a.Figures.GateNotice, "figures.gate_notice")
	check(a.Figures.Recoupling, "figures.recoupling")
}
