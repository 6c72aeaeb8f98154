package simulation

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Event is a command and its outcome.
type Event struct {
	Here    string // The dispatcher whose step it is; empty for anybody else.
	Command string
	Input   map[string]any
	Seq     int64
	Rule    string // Empty unless it was refused.
	Result  map[string]any
}

func (e Event) text(field string) string { s, _ := e.Input[field].(string); return s }
func (e Event) gauge() int               { n, _ := e.Input["gauge"].(int); return n }
func (e Event) answer(field string) string {
	s, _ := e.Result[field].(string)
	return s
}

var errUnknown = errors.New("it was accepted, but there is nothing that it could be about")

// See draws an event into the picture, and returns what is wrong with it.
func (p *Picture) See(e Event) error {
	if e.Rule != "" {
		return p.refused(e)
	}
	switch family, _, _ := strings.Cut(e.Command, "."); family {
	case "line", "banker":
		return p.seeLine(e)
	case "train", "crew", "notice":
		return p.seeTrain(e)
	case "shunting", "maintenance", "permit", "possession", "work":
		return p.seeWorks(e)
	case "meeting":
		p.seeMeeting(e)
	case "section", "closure", "restriction":
		p.seeSection(e)
	case "order", "message", "token":
		p.seePapers(e)
	case "report":
		if r, ok := p.reports[e.text("report")]; ok && e.Input["void"] == true {
			p.void(r)
		}
	}
	return nil
}

// meant returns the move that a command is about: the one that it names, else its train's in one of
// the states. At the border, the caller must be at the proper end of it.
func (p *Picture) meant(e Event, kind Kind, end func(*Move) string, states ...State) *Move {
	for _, m := range p.MovesOf(p.train(e.text("train")), kind) {
		named := e.text("claim") == "" || e.text("claim") == m.ID
		if named && slices.Contains(states, m.State) && (p.Branch || end == nil || end(m) == e.Here) {
			return m
		}
	}
	return nil
}

// steps says, for each step of line clear, at which end it is taken and in which states.
var steps = map[string]struct {
	end    func(*Move) string
	states []State
}{
	"line.grant":    {(*Move).To, []State{Asked}},
	"line.refuse":   {(*Move).To, []State{Asked}},
	"line.withdraw": {(*Move).To, []State{Asked, Granted, Withdrawn}},
	"line.hold":     {(*Move).From, []State{Asked, Granted, Withdrawn}},
	"line.arrive":   {(*Move).To, []State{Out}},
	"line.return":   {(*Move).From, []State{Out}},
	"line.enter":    {nil, []State{Out}},
	"banker.attach": {(*Move).From, []State{Asked, Granted, Withdrawn}},
}

func (p *Picture) seeLine(e Event) error {
	switch e.Command {
	case "line.request":
		return p.request(e)
	case "line.depart":
		return p.depart(e)
	case "line.through":
		return p.through(e)
	case "line.log":
		p.logged(e)
	case "line.pass":
		if m := p.meant(e, Run, nil, Out); m != nil {
			m.passed = max(m.passed, slices.Index(m.Way, e.text("place")))
		}
	case "banker.back":
		m := cmp.Or(p.meant(e, Banker, (*Move).From, Out), p.meant(e, Banker, (*Move).To, Out))
		if m == nil {
			return errUnknown
		}
		p.reports[e.answer("id")] = report{move: m, before: *m}
		p.end(m)
	}
	step, ok := steps[e.Command]
	if !ok {
		return nil
	}
	m := p.meant(e, Run, step.end, step.states...)
	if m == nil {
		return errUnknown
	}
	switch e.Command {
	case "line.grant":
		if m.Awaits = without(m.Awaits, e.Here); len(m.Awaits) == 0 {
			return cmp.Or(p.consent(m), p.onward(e, m.Train))
		}
	case "line.refuse", "line.hold":
		p.end(m)
	case "line.withdraw":
		p.withdraw(m)
	case "line.arrive":
		p.arrive(e, m, cmp.Or(e.text("place"), m.To()))
	case "line.return":
		p.arrive(e, m, m.From())
	case "line.enter":
		return p.enter(m, e.answer("track"))
	case "banker.attach":
		m.banked = true
	}
	return nil
}

// wish returns the move that a request asks for. A train may be asked for while it is still coming.
func (p *Picture) wish(e Event, t *Train) *Move {
	from := e.Here
	if p.Branch {
		from = t.At
		for _, coming := range p.MovesOf(t, Run) {
			if coming.State == Out {
				from = coming.To()
			}
		}
	}
	m := &Move{
		ID: e.answer("id"), Kind: Run, State: Asked, Train: t, Back: e.Input["return_km"] != nil,
		track: e.text("track"), after: p.train(e.text("after")), fault: e.text("fault") != "",
	}
	m.km, _ = e.Input["return_km"].(float64)
	p.lay(m, p.Way(from, e.text("to")))
	p.bind(m)
	return m
}

func (p *Picture) request(e Event) error {
	m := p.wish(e, p.train(e.text("train")))
	if err := p.ask(e, m); err != nil {
		return err
	}
	if e.answer("state") == "granted" && m.State != Granted {
		return fmt.Errorf("%v is granted without %v", m, m.Awaits)
	}
	if other := p.train(e.text("also")); other != nil {
		second := &Move{ID: m.ID + "-2", Kind: Run, State: Asked, Train: other}
		p.lay(second, p.Way(other.At, last(other.Route)))
		p.bind(second)
		return p.ask(e, second)
	}
	return nil
}

// ask opens a move. A dispatcher who asks for his own station's train consents by that.
func (p *Picture) ask(e Event, m *Move) error {
	p.Moves = append(p.Moves, m)
	if m.Awaits = p.consents(m.Way); e.Here == m.From() {
		m.Awaits = without(m.Awaits, e.Here)
	}
	if len(m.Awaits) == 0 {
		return p.consent(m)
	}
	return nil
}

func (p *Picture) withdraw(m *Move) {
	switch m.State {
	case Asked:
		p.end(m)
	case Granted:
		m.State = Withdrawn
	}
}

func (p *Picture) depart(e Event) error {
	var m *Move
	if number := e.answer("train"); number == e.text("train") {
		m = cmp.Or(p.meant(e, Run, (*Move).From, Granted), p.meant(e, Run, (*Move).From, Asked, Withdrawn))
	}
	if e.Result["irregular"] == true {
		p.runAway(e, m)
		return nil
	}
	if m == nil {
		return errUnknown
	}
	if err := p.start(m); err != nil {
		return err
	}
	p.leave(e, m)
	return nil
}

// logged follows a movement that was over when it was entered. It takes no track, but moves a known train on.
func (p *Picture) logged(e Event) {
	if t := p.train(e.text("train")); t != nil {
		m := &Move{Kind: Run, Train: t}
		p.reports[e.answer("id")] = report{move: m, before: *m, position: t.Position}
		p.stand(t, e.text("to"), p.Place(e.text("to")).Through)
		t.Done = !t.Stands && t.At == last(t.Route)
	}
}

// runAway follows an irregular departure. It takes the way that was asked for if that covers it; else
// the way to the place that the report gives, or to the next place.
func (p *Picture) runAway(e Event, m *Move) {
	t, to := p.train(e.answer("train")), e.text("to")
	if t == nil {
		t = &Train{Number: e.answer("train"), Gauge: e.gauge()}
		t.At, t.Route = e.Here, p.Way(e.Here, to)
		p.Trains = append(p.Trains, t)
	}
	if m == nil || to != "" && !slices.Contains(m.Way, to) {
		if m != nil {
			p.end(m)
		}
		from := t.At
		if !p.Branch {
			from = e.Here
		}
		if to == "" {
			to = t.Route[slices.Index(t.Route, from)+1]
		}
		m = &Move{ID: e.answer("id"), Kind: Run, Train: t}
		p.lay(m, p.Way(from, to))
		p.Moves = append(p.Moves, m)
	}
	p.leave(e, m)
	m.Irregular, m.Rescue, t.Cancelled = true, t.Relief && p.bar(m) != nil, t.Cancelled && !p.Branch
}

// leave puts a train on its way. That ends its shunting, and takes its banker out with it.
func (p *Picture) leave(e Event, m *Move) {
	t := m.Train
	p.reports[e.answer("id")] = report{m, *m, t.Position, p.MovesOf(t, Shunting)}
	p.endMoves(t, Shunting)
	m.State, t.At, t.Running, t.Stands, t.LockedIn = Out, m.From(), true, false, false
	if m.banked {
		p.Moves = append(p.Moves, &Move{ID: m.ID, Kind: Banker, State: Out, Train: t, Way: m.Way, tracks: m.tracks, pushes: m})
	}
}

// enter follows the question whether a train may come in: at its meeting place if that lies ahead,
// else where its way ends.
func (p *Picture) enter(m *Move, track string) error {
	place := m.To()
	if meeting := m.Train.meeting; meeting != nil && m.entered == "" && meeting.pending(p) && slices.Index(m.Way, meeting.Place) > m.passed {
		place = meeting.Place
	}
	return p.letIn(m, place, track)
}

// arrive follows an arrival or a return. A train that has left wagons behind frees nothing.
func (p *Picture) arrive(e Event, m *Move, place string) {
	t := m.Train
	p.reports[e.answer("id")] = report{move: m, before: *m, position: t.Position}
	if complete, said := e.Input["complete"]; complete == false || m.Divided && !m.partIn && !said {
		m.partIn = true
		p.strand(m)
		return
	}
	if p.end(m); t.At != m.From() {
		return // It has run on irregularly since.
	}
	p.stand(t, place, cmp.Or(e.text("track"), p.trackAt(m, place)))
	t.Done = !t.Stands && (place == last(t.Route) || m.Back)
}

// strand suspends the section in which a move has left wagons.
func (p *Picture) strand(m *Move) {
	s := p.sections(m.Way)[0]
	p.Bars = append(p.Bars, &Bar{Why: Suspended, Span: s.Ends, tracks: s.tracks(0)})
}

// void takes a report back. A voided departure goes back to its consent, but to a withdrawn one if
// anything else takes the way.
func (p *Picture) void(r report) {
	m := r.move
	if r.before.State == Out { // Only the report goes, and not what was learnt since.
		r.before.Divided, r.before.entered = m.Divided, m.entered
	}
	if *m = r.before; m.Kind == Run {
		m.Train.Position = r.position
	}
	if m.State == Out {
		p.reinstate(m)
		return
	}
	p.Moves = p.moves(func(o *Move) bool { return o.pushes != m })
	for _, shunting := range r.shunting {
		if shunting.State == Out {
			p.reinstate(shunting)
		}
	}
	if m.State == "" {
		p.end(m)
	} else if m.State == Granted && p.free(m, false) != nil {
		m.State = Withdrawn
	}
}

// reinstate puts a move back on the line, and withdraws the unused consents that it is in the way of.
func (p *Picture) reinstate(m *Move) {
	p.Moves = append(without(p.Moves, m), m)
	for _, o := range p.Moves {
		if o.Kind == Run && o.State == Granted && p.contested(o, m, false) != "" {
			o.State = Withdrawn
		}
	}
}

func (p *Picture) seeTrain(e Event) error {
	t := p.train(e.text("train"))
	switch e.Command {
	case "train.plan", "train.extra":
		t = &Train{Number: e.text("train"), Gauge: e.gauge()}
		if e.Result["needs_agreement"] == true {
			t.notice = e.answer("id")
		}
		t.At, t.Route = e.text("from"), p.Way(e.text("from"), e.text("to"))
		t.Relief = e.text("kind") == "relief" || e.text("kind") == "fire"
		p.Trains = append(p.Trains, t)
	case "train.amend":
		t.Gauge = cmp.Or(e.gauge(), t.Gauge)
	case "notice.answer":
		for _, m := range p.Moves {
			if m.Kind == Run && m.Train.notice == e.text("notice") && e.Input["agree"] == false {
				p.withdraw(m)
			}
		}
	case "train.cancel", "train.end":
		t.Cancelled, t.Done, t.Stands = e.Command == "train.cancel", e.Command == "train.end", false
		for _, m := range p.MovesOf(t, Run) {
			if p.withdraw(m); m.From() == e.Here && m.State != Out {
				p.end(m)
			}
		}
	case "train.divided", "train.recoupled":
		if m := p.meant(e, Run, nil, Out); m != nil {
			m.Divided = e.Command == "train.divided"
		}
	case "train.secured":
		p.strand(p.meant(e, Run, nil, Out))
	case "crew.sign_on":
		if p.Place(t.At).Unstaffed && !t.Stands && !t.Running {
			p.stand(t, t.At, e.text("track"))
			return p.appear(t)
		}
	case "train.lock_in":
		t.LockedIn, t.Track = true, cmp.Or(e.text("track"), t.Track)
		p.endMoves(t, Shunting)
	case "train.turn":
		t.Number, t.Route = cmp.Or(e.text("new_number"), t.Number), p.Way(t.At, e.text("to"))
		p.endMoves(t, Run)
	case "train.couple":
		t.Done, t.Stands = true, false
		p.endMoves(t, Run)
		for bunch, holder := range p.Holders {
			if holder == t {
				p.Holders[bunch] = p.train(e.text("into"))
			}
		}
	}
	return nil
}

func (p *Picture) endMoves(t *Train, kind Kind) {
	for _, m := range p.MovesOf(t, kind) {
		p.end(m)
	}
}

func (p *Picture) seeMeeting(e Event) {
	if e.Command == "meeting.plan" {
		p.planMeeting(e)
		return
	}
	m := p.Meetings[slices.IndexFunc(p.Meetings, func(m *Meeting) bool { return m.ID == e.text("meeting") })]
	switch agreed := e.Result["agreed"] == true; {
	case e.Command == "meeting.agree":
		m.Agreed = agreed
	case e.Command == "meeting.cancel":
		m.Agreed, p.Meetings = false, without(p.Meetings, m)
	case agreed: // The order is swapped, and each train keeps its track.
		slices.Reverse(m.Trains[:])
		slices.Reverse(m.tracks[:])
	}
}

// planMeeting leaves a train that is there on its track, and gives out the usual ones. A train has
// one meeting at a time.
func (p *Picture) planMeeting(e Event) {
	m := &Meeting{ID: e.answer("id"), Place: e.text("place"), Agreed: e.Result["agreed"] == true}
	for i, side := range []string{"first", "second"} {
		t := p.train(e.text(side))
		if m.Trains[i], m.tracks[i] = t, e.text(side+"_track"); t.Stands && t.At == m.Place {
			m.tracks[i] = cmp.Or(m.tracks[i], t.Track)
		}
		t.meeting = m
	}
	for i, usual := range p.Place(m.Place).Meeting {
		m.tracks[i] = cmp.Or(m.tracks[i], without([]string{usual, p.Place(m.Place).Meeting[1-i]}, m.tracks[1-i])[0])
	}
	p.Meetings = append(p.Meetings, m)
}

func (p *Picture) seeWorks(e Event) error {
	t, works := p.train(e.text("train")), p.Works[e.text("possession")]
	switch e.Command {
	case "shunting.permit":
		m := &Move{ID: e.answer("id"), Kind: Shunting, State: Asked, Train: t, Way: []string{t.At}, places: []string{t.At}}
		if towards := e.text("beyond_towards"); towards != "" {
			m.Way = p.Way(t.At, towards)[:2]
			m.tracks = p.sections(m.Way)[0].tracks(0)
		}
		p.Moves = append(p.Moves, m)
		return p.permit(e, m)
	case "maintenance.permit":
		place := []string{e.text("place")}
		m := &Move{ID: e.answer("id"), Kind: Maintenance, State: Asked, Way: place, places: place}
		for _, s := range p.Sections { // No train may come near the points.
			if slices.Contains(s.Ends[:], m.From()) {
				m.tracks = append(m.tracks, s.tracks(0)...)
			}
		}
		p.Moves = append(p.Moves, m)
		return p.permit(e, m)
	case "possession.apply":
		p.Works[e.answer("id")] = &Works{p.named(cmp.Or(e.text("from"), e.Here), e.text("to")), e.gauge()}
	case "possession.start":
		s := works.Section
		m := &Move{ID: e.text("possession"), Kind: Possession, State: Out, Way: s.Ends[:], Works: works, tracks: s.tracks(works.gauge)}
		p.Moves = append(p.Moves, m)
		return p.clear(m, true)
	case "work.request":
		return p.workTrain(e, works)
	case "shunting.start", "shunting.end", "permit.agree", "maintenance.end", "possession.end":
		found := p.moves(func(m *Move) bool {
			return m.Kind == Shunting && m.Train == t || m.Kind != Run && m.ID == cmp.Or(e.text("claim"), e.text("possession"))
		})
		if len(found) == 0 {
			return errUnknown
		}
		return p.advance(e, found[0])
	}
	return nil
}

func (p *Picture) advance(e Event, m *Move) error {
	switch e.Command {
	case "permit.agree":
		return p.permit(e, m)
	case "shunting.start":
		err := p.start(m)
		m.State, m.Train.LockedIn = Out, false
		return err
	case "shunting.end":
		if m.State == Out {
			m.Train.Track = cmp.Or(e.text("track"), m.Train.Track)
		}
	}
	p.end(m)
	return nil
}

// permit follows a dispatcher's consent to shunting or maintenance. Maintenance has no start of its own.
func (p *Picture) permit(e Event, m *Move) error {
	if m.Awaits == nil {
		m.Awaits = p.Place(m.From()).Controllers
	}
	m.Awaits, m.stops = without(m.Awaits, e.Here), e.answer("stop_by") != ""
	if e.answer("state") == "requested" {
		return nil
	}
	if len(m.Awaits) > 0 {
		return fmt.Errorf("%v is granted without %v", m, m.Awaits)
	}
	err := p.consent(m)
	if m.Kind == Maintenance {
		m.State = Out
	}
	return err
}

func (p *Picture) workTrain(e Event, works *Works) error {
	way := slices.Clone(works.Section.Ends[:])
	if p.Branch { // It comes from an end of the line, and goes as far as the possession does.
		way = slices.MaxFunc([][]string{p.Way(e.Here, way[0]), p.Way(e.Here, way[1])}, func(a, b []string) int { return len(a) - len(b) })
	} else if way[0] != e.Here {
		slices.Reverse(way)
	}
	t := &Train{Number: e.answer("train"), Gauge: e.gauge(), Position: Position{At: e.Here, Route: way}}
	p.Trains = append(p.Trains, t)
	metres, _ := strconv.Atoi(strings.Replace(e.text("chainage"), "+", "", 1))
	m := &Move{ID: e.answer("id"), Kind: Run, State: Asked, Train: t, Back: e.Input["continues"] != true, Works: works, km: float64(metres) / 1000}
	p.lay(m, way)
	return p.ask(e, m)
}

func (p *Picture) seeSection(e Event) {
	var s Section
	if e.text("to") != "" {
		s = p.named(e.Here, e.text("to"))
	}
	bar := func(why string) {
		p.Bars = append(p.Bars, &Bar{e.answer("id"), why, s.Ends, s.tracks(e.gauge())})
	}
	lift := func(why string, span Span) {
		p.Bars = slices.DeleteFunc(p.Bars, func(b *Bar) bool { return b.Why == why && b.Span == span })
	}
	switch e.Command {
	case "section.suspend":
		bar(Suspended)
	case "section.reopen":
		p.reopening[e.answer("id")] = s.Ends
	case "section.confirm":
		lift(Suspended, p.reopening[e.text("change")])
	case "section.contact":
		if lift(Silent, s.Ends); e.text("state") == "none" {
			bar(Silent)
		}
	case "closure.add":
		if s.ID != "" {
			bar(Closed)
		}
	case "restriction.add":
		p.slow[e.answer("id")] = restriction{s.Ends, e.gauge(), e.Seq}
	case "restriction.lift":
		delete(p.slow, e.text("restriction"))
		p.Bars = slices.DeleteFunc(p.Bars, func(b *Bar) bool { return b.Why == Closed && b.ID == e.text("restriction") })
	}
}

// seePapers follows what a crew is given. A dictated order counts once it is read back.
func (p *Picture) seePapers(e Event) {
	switch e.Command {
	case "order.issue", "order.dictate":
		t := p.train(e.text("train"))
		if p.orders[e.answer("id")] = (order{t, e.Seq}); t != nil && e.text("driver") != "" {
			t.ordered = e.Seq
		}
	case "order.deliver", "message.readback":
		if o := p.orders[cmp.Or(e.text("order"), e.text("message"))]; o.train != nil {
			o.train.ordered = max(o.train.ordered, o.made)
		}
	case "token.take", "token.leave", "token.lose":
		p.Holders[e.text("token")] = p.train(e.text("train"))
	}
}
