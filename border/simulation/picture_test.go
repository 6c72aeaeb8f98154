package simulation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Picture is where everything is or may go, as far as the commands and their outcomes tell.
type Picture struct {
	Line
	Trains   []*Train
	Moves    []*Move // Those that are not over.
	Meetings []*Meeting
	Bars     []*Bar
	Works    map[string]*Works // By the possession's id.
	Holders  map[string]*Train // Of each bunch of keys that a train has.

	reports   map[string]report
	reopening map[string]Span // By the proposal's id.
	slow      map[string]restriction
	orders    map[string]order
}

// NewPicture returns the picture of an empty line.
func NewPicture(line Line) *Picture {
	return &Picture{
		Line: line, Works: map[string]*Works{}, Holders: map[string]*Train{}, reports: map[string]report{},
		reopening: map[string]Span{}, slow: map[string]restriction{}, orders: map[string]order{},
	}
}

// Train is anything that has a number. The players give each its own.
type Train struct {
	Number    string
	Gauge     int
	Relief    bool // A relief or fire train.
	Cancelled bool
	Position

	notice  string
	meeting *Meeting // Its latest.
	ordered int64    // When the last order that its driver has was made out.
}

// Position is where a train is, or last was.
type Position struct {
	Route    []string
	At       string
	Running  bool
	Done     bool
	Stands   bool // At an unstaffed place, where it is in the way.
	Track    string
	LockedIn bool
}

// Kind is what a move is for.
type Kind string

// The kinds of move.
const (
	Run         Kind = "train"
	Banker      Kind = "banker"
	Shunting    Kind = "shunting"
	Maintenance Kind = "maintenance"
	Possession  Kind = "possession"
)

// State is how far a move has come. From Granted on, it takes its tracks and places.
type State string

// The states of a move.
const (
	Asked     State = "asked"
	Granted   State = "granted"
	Withdrawn State = "withdrawn"
	Out       State = "out"
)

// Move is one use of the line: a train's run from place to place, shunting, or works.
type Move struct {
	ID    string
	Kind  Kind
	State State
	Train *Train
	Way   []string
	Back  bool // It turns back before the last place of its way.

	Awaits    []string // The dispatchers who have yet to consent.
	Irregular bool
	Divided   bool
	Works     *Works // The possession that it is, or that it works in.

	tracks  []Track
	places  []string
	track   string  // On which it wants to arrive.
	km      float64 // How far a work train goes, or where a train turns back.
	after   *Train  // The train for which a conditional grant waits.
	pushes  *Move   // A banker's train.
	partIn  bool    // The next part to come in is the rest.
	banked  bool
	Rescue  bool     // It got its consent for a barred section.
	aids    []*Move  // What was out there at that time.
	fault   bool     // Failed equipment admits it to an occupied track.
	stops   bool     // Shunting has a time to stop.
	passed  int      // How far along its way it was last reported.
	entered string   // The unstaffed place at which it was last let in.
	meeting *Meeting // The one that was agreed when it was asked for.
}

// From is where the move starts.
func (m *Move) From() string { return m.Way[0] }

// To is where its way ends.
func (m *Move) To() string { return last(m.Way) }

func (m *Move) String() string {
	name := fmt.Sprintf("%s %s", m.Kind, m.ID)
	if m.Train != nil {
		name += " of " + m.Train.Number
	}
	return fmt.Sprintf("%s (%s, %s)", name, strings.Join(m.Way, "–"), m.State)
}

// Meeting is the plan that two trains be at one unstaffed place together.
type Meeting struct {
	ID     string
	Place  string
	Trains [2]*Train
	Agreed bool

	tracks [2]string
}

// Works is a possession, from the application on.
type Works struct {
	Section Section
	gauge   int
}

// Bar keeps all but rescues off some tracks.
type Bar struct {
	ID     string
	Why    string // Suspended, Closed or Silent.
	Span   Span
	tracks []Track
}

// The reasons for a bar.
const (
	Suspended = "suspended"
	Closed    = "closed"
	Silent    = "without communication"
)

// report is what voiding a report restores.
type report struct {
	move     *Move
	before   Move
	position Position
	shunting []*Move // What a departure cut short.
}

type restriction struct {
	span  Span
	gauge int
	since int64
}

type order struct {
	train *Train
	made  int64
}

func (p *Picture) train(number string) *Train {
	for _, t := range slices.Backward(p.Trains) {
		if t.Number == number {
			return t
		}
	}
	return nil
}

func (p *Picture) moves(match func(*Move) bool) []*Move {
	return slices.DeleteFunc(slices.Clone(p.Moves), func(m *Move) bool { return !match(m) })
}

// MovesOf lists a train's moves of one kind.
func (p *Picture) MovesOf(t *Train, kind Kind) []*Move {
	return p.moves(func(m *Move) bool { return m.Train == t && m.Kind == kind })
}

func (p *Picture) end(m *Move) { p.Moves = without(p.Moves, m) }

// Standing lists the trains that stand at an unstaffed place.
func (p *Picture) Standing(place string) []*Train {
	return slices.DeleteFunc(slices.Clone(p.Trains), func(t *Train) bool { return !t.Stands || t.At != place })
}

// due reports whether a train is at the meeting place or has yet to come there.
func (m *Meeting) due(t *Train) bool {
	return !t.Done && !t.Cancelled && (t.Stands && t.At == m.Place || slices.Index(t.Route, t.At) < slices.Index(t.Route, m.Place))
}

func (m *Meeting) pending(p *Picture) bool {
	return slices.Contains(p.Meetings, m) && m.due(m.Trains[0]) && m.due(m.Trains[1])
}

// bind notes the meeting of which a move's crew will be told.
func (p *Picture) bind(m *Move) {
	if meeting := m.Train.meeting; meeting != nil && meeting.Agreed && meeting.due(m.Train) {
		m.meeting = meeting
	}
}

// meets reports whether a move has an agreed meeting with a train.
func (m *Move) meets(t *Train) bool {
	return m.meeting != nil && m.meeting.Agreed && t != m.Train && slices.Contains(m.meeting.Trains[:], t)
}

// trackAt returns the track that a train's move uses at an unstaffed place.
func (p *Picture) trackAt(m *Move, place string) string {
	switch meeting := m.meeting; {
	case m.track != "" && place == m.To():
		return m.track
	case meeting != nil && meeting.Place == place && (meeting.Agreed || place == m.To()):
		return meeting.tracks[slices.Index(meeting.Trains[:], m.Train)]
	}
	return p.Place(place).Through
}

// lay gives a train's move every track of its gauge along a way, and the unstaffed places that it
// reaches. One that turns back keeps the place that it left instead of the last.
func (p *Picture) lay(m *Move, way []string) {
	m.Way, m.tracks, m.places = way, nil, p.unstaffed(way[1:]...)
	if m.Back {
		m.places = p.unstaffed(way[:len(way)-1]...)
		if end := p.Place(last(way)); end.Km != nil && m.km > *end.Km-0.499 && m.km < *end.Km+0.499 { // Inside its home signals.
			m.places = p.unstaffed(way...)
		}
	}
	for _, s := range p.sections(way) {
		m.tracks = append(m.tracks, s.tracks(m.Train.Gauge)...)
	}
}

// stand puts a train at a place.
func (p *Picture) stand(t *Train, place, track string) {
	at := p.Place(place)
	t.At, t.Running, t.Stands, t.LockedIn, t.Track = place, false, at.Unstaffed, false, cmp.Or(track, at.Through)
}

func (p *Picture) String() string {
	var text strings.Builder
	for _, m := range p.Moves {
		fmt.Fprintln(&text, m)
	}
	for _, t := range p.Trains {
		if t.Stands {
			fmt.Fprintf(&text, "%s stands at %s on track %q, locked in: %t\n", t.Number, t.At, t.Track, t.LockedIn)
		}
	}
	for _, b := range p.Bars {
		fmt.Fprintln(&text, b.Span, "is", b.Why)
	}
	return text.String()
}
