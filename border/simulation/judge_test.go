package simulation

import (
	"cmp"
	"fmt"
	"slices"
)

// clear returns what speaks against a move at this moment: when it gets its consent or, if starting,
// when it uses it. Nothing is excused for what it once was; an irregular or reinstated train is in
// the way like any other.
func (p *Picture) clear(m *Move, starting bool) error {
	if bar := p.bar(m); bar != nil && (m.Kind == Shunting || m.Kind == Run && !m.Train.Relief) {
		return fmt.Errorf("%v goes onto %v, which is %s", m, bar.Span, bar.Why)
	}
	if m.Kind == Run && m.Works != nil {
		if low, high := p.reach(m.Works.Section.Ends); m.km < low || m.km > high {
			return fmt.Errorf("%v goes to km %g, outside its possession (km %g to %g)", m, m.km, low, high)
		}
	}
	return p.free(m, starting)
}

func (p *Picture) free(m *Move, starting bool) error {
	for _, o := range p.Moves {
		if ground := p.contested(m, o, starting); ground != "" {
			return fmt.Errorf("%v is given %s, which %v has", m, ground, o)
		}
	}
	for _, place := range m.places {
		if err := p.passable(m, place, p.trackAt(m, place)); err != nil {
			return err
		}
	}
	return nil
}

func (p *Picture) bar(m *Move) *Bar {
	for _, bar := range p.Bars {
		if len(shared(m.tracks, bar.tracks)) > 0 {
			return bar
		}
	}
	return nil
}

func (m *Move) enters(span Span) bool {
	return slices.ContainsFunc(m.tracks, func(t Track) bool { return t.Span == span })
}

// contested names a track or place that m wants, that o takes, and that they may not share.
func (p *Picture) contested(m, o *Move, starting bool) string {
	if o == m || o.State == Asked || m.Train != nil && m.Train == o.Train && o.Kind != Banker {
		return ""
	}
	waits := m.after != nil && m.after == o.Train && !starting || o.after != nil && o.after == m.Train && o.State != Out
	if waits || m.Rescue && (slices.Contains(m.aids, o) || o.Rescue && !o.Irregular && o.From() == m.From()) {
		return ""
	}
	meeting := p.bound(m, o)
	crossing := meeting != nil && p.opposed(m, o) // Each waits for the other, so they may both have the whole line.
	for _, track := range shared(m.tracks, o.tracks) {
		onSight := m.Works != nil && m.Works == o.Works && !o.Irregular && track.Span == m.Works.Section.Ends
		if !crossing && !onSight {
			return fmt.Sprint(track.Span)
		}
	}
	for _, place := range shared(m.places, o.places) {
		if (meeting == nil || !crossing && place != meeting.Place) && !approaches(m, o) && !approaches(o, m) {
			return place
		}
	}
	return ""
}

// bound returns the meeting to which two moves are both on their way, by the rules and for different tracks.
func (p *Picture) bound(a, b *Move) *Meeting {
	meeting := a.meeting
	if !a.meets(b.Train) || b.meeting != meeting || a.Irregular || b.Irregular {
		return nil
	}
	place := meeting.Place
	if !a.before(place) || !b.before(place) || p.trackAt(a, place) == p.trackAt(b, place) {
		return nil
	}
	return meeting
}

// before reports whether a move starts short of a place on its train's route.
func (m *Move) before(place string) bool {
	return slices.Index(m.Train.Route, m.From()) < slices.Index(m.Train.Route, place)
}

func (p *Picture) opposed(a, b *Move) bool {
	return p.index(a.From()) < p.index(a.To()) != (p.index(b.From()) < p.index(b.To()))
}

// approaches reports whether a train is still outside a place where shunting will stop in time.
func approaches(train, shunting *Move) bool {
	return train.Kind == Run && train.entered != shunting.From() && shunting.Kind == Shunting && shunting.stops && len(shunting.tracks) == 0
}

// passable returns the standing train that keeps a move off a track of a place, if there is one.
func (p *Picture) passable(m *Move, place, track string) error {
	if m.Kind != Run {
		return nil // Shunting and maintenance go on beside standing trains.
	}
	for _, t := range p.Standing(place) {
		if m.meets(t) && slices.Index(m.Way, place) > slices.Index(m.Way, m.meeting.Place) && slices.Contains(m.Way[1:], m.meeting.Place) {
			continue // It stands beyond the meeting place, where it will be waited for.
		}
		expected := t.LockedIn || m.meets(t) && m.meeting.Place == place
		beside := t.Track != track || t.LockedIn && track == "" // A siding has no numbered tracks.
		admitted := place == m.To() && (m.Train.Relief || m.fault)
		if t != m.Train && (!expected || !beside) && !admitted {
			return fmt.Errorf("%v is sent to track %q of %s, where %s stands on track %q", m, track, place, t.Number, t.Track)
		}
	}
	return nil
}

// consent judges a move that now has every consent. Of several tracks it gets the first that is free.
func (p *Picture) consent(m *Move) error {
	m.State = Granted
	if !p.Branch && m.Kind == Run {
		choice := m.tracks
		for _, track := range choice {
			if m.tracks = []Track{track}; p.bar(m) == nil && p.free(m, false) == nil {
				return nil
			}
		}
		for _, track := range choice {
			if m.tracks = []Track{track}; p.admit(m) == nil {
				return nil
			}
		}
	}
	return p.admit(m)
}

// admit notes what a rescue goes to, and judges the move.
func (p *Picture) admit(m *Move) error {
	if m.Rescue = m.Kind == Run && m.Train.Relief && p.bar(m) != nil; m.Rescue {
		m.aids = p.moves(func(o *Move) bool {
			if o.Kind == Possession {
				return !p.Branch || len(p.moves(func(w *Move) bool { return w.Kind == Run && w.Works == o.Works && w.State == Out })) > 0
			}
			return o.State == Out && (!o.Rescue || o.From() == m.From())
		})
	}
	return p.clear(m, false)
}

// start judges the use of a consent.
func (p *Picture) start(m *Move) error {
	if m.State != Granted {
		return fmt.Errorf("%v starts without a consent", m)
	}
	if m.Kind != Run {
		return p.clear(m, true)
	}
	m.Rescue = m.Train.Relief && p.bar(m) != nil
	if m.Train.Running || m.Train.At != m.From() {
		return fmt.Errorf("%v starts where its train is not", m)
	}
	return cmp.Or(p.clear(m, true), p.briefed(m), p.keyed(m))
}

// briefed holds that the driver has an order for what is unusual about his way.
func (p *Picture) briefed(m *Move) error {
	if m.Train.ordered == 0 && (m.Rescue || m.Back || m.Works != nil) {
		return fmt.Errorf("%v starts without an order", m)
	}
	for id, r := range p.slow {
		if m.enters(r.span) && (r.gauge == 0 || r.gauge == m.Train.Gauge) && m.Train.ordered < r.since {
			return fmt.Errorf("%v starts without an order for restriction %s", m, id)
		}
	}
	return nil
}

// keyed holds that a train has the keys of the unstaffed place at which it will stop.
func (p *Picture) keyed(m *Move) error {
	second := m.meeting != nil && m.meeting.Trains[1] == m.Train
	if p.Keys == nil || m.Back || !p.Place(m.To()).Unstaffed || m.Train.Relief || p.SharedKeys && second {
		return nil
	}
	for bunch, opens := range p.Keys {
		if p.Holders[bunch] == m.Train && slices.Contains(opens, m.To()) {
			return nil
		}
	}
	return fmt.Errorf("%v starts without the keys", m)
}

// letIn judges a train's entry into an unstaffed place.
func (p *Picture) letIn(m *Move, place, track string) error {
	m.entered = place
	for _, o := range p.Moves {
		if o.Kind != Run && o.State == Out && slices.Contains(o.places, place) {
			return fmt.Errorf("%v is let in at %s during %v", m, place, o)
		}
	}
	return p.passable(m, place, track)
}

// appear judges a train that is put on the line at an unstaffed place.
func (p *Picture) appear(t *Train) error {
	for _, o := range p.Moves {
		if o.Kind == Run && o.State != Asked && slices.Contains(o.places, t.At) {
			if err := p.passable(o, t.At, p.trackAt(o, t.At)); err != nil {
				return err
			}
		}
	}
	for _, other := range p.Standing(t.At) {
		if other != t && other.Track == t.Track && (!other.LockedIn || t.Track != "") {
			return fmt.Errorf("%s is put on track %q of %s, where %s stands", t.Number, t.Track, t.At, other.Number)
		}
	}
	return nil
}

// Adopt judges a change of the network, which may alter no section that is taken or barred.
func (p *Picture) Adopt(line Line) error {
	for i, s := range p.Sections {
		if line.Sections[i].ID == s.ID {
			continue
		}
		whole := &Move{tracks: s.tracks(0)}
		if bar := p.bar(whole); bar != nil {
			return fmt.Errorf("section %s is renamed while it is %s", s.ID, bar.Why)
		}
		if err := p.free(whole, true); err != nil {
			return fmt.Errorf("section %s is renamed under %v", s.ID, p.on(whole))
		}
	}
	p.Line = line
	return nil
}

// on lists the other moves that take any of a move's tracks or any place of its way.
func (p *Picture) on(m *Move) []*Move {
	return p.moves(func(o *Move) bool {
		return o != m && o.State != Asked && len(shared(m.tracks, o.tracks))+len(shared(m.Way, o.places)) > 0
	})
}

// refused judges a refusal, which can show that Kordon sees the line differently.
func (p *Picture) refused(e Event) error {
	t := p.train(e.text("train"))
	if t == nil {
		return nil
	}
	var m *Move
	switch e.Command {
	case "line.request":
		if e.Rule == "line.occupied" && e.text("also") == "" {
			m = p.wish(e, t)
		}
	case "line.grant":
		m = p.meant(e, Run, (*Move).To, Asked)
	case "line.depart":
		m = p.meant(e, Run, (*Move).From, Granted, Withdrawn)
	case "line.arrive":
		m = p.meant(e, Run, (*Move).To, Out)
	}
	if m == nil {
		return nil
	}
	stands := func(place string) bool { return len(without(p.Standing(place), t)) > 0 }
	switch {
	case e.Rule == "line.occupied" && len(p.on(m)) == 0 && !slices.ContainsFunc(m.Way, stands):
		return fmt.Errorf("%v is refused as occupied, but its way is free", m)
	case e.Rule == "line.occupied" && m.State == Withdrawn:
		return fmt.Errorf("%v is kept as a consent that can be used once the track is free", m)
	case e.Rule == "line.not_departed" && e.Here == m.To():
		return fmt.Errorf("%v has lost its track without a report", m)
	}
	return nil
}
