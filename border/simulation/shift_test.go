package simulation_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	oracle "kordon/border/simulation"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
)

type with = testkit.With

// shift is one seeded run of a network, on a store of its own.
type shift struct {
	*oracle.Picture
	kordon *testkit.Shift
	t      *testing.T
	rand   *rand.Rand
	places []string // Those that it keeps to, in their order, so that trains meet often.
	unrest int      // How often things go wrong, from 0 to 3.
	theme  int      // The trouble of which it has most.

	given   []command
	seq     int64     // The last journal entry.
	reports []command // Each with the input that corrects it.
	done    tally
	numbers int
	crews   map[*oracle.Train]string
	rebuffs map[*oracle.Train]int // Its requests that were refused since the last that was not.
	open    []matter
	posted  map[string]string // The last message of each command about each train.
}

type command struct {
	as, name string
	with     with
}

// tally counts the commands that succeeded and their notable cases, besides all "given" and "refused".
type tally map[string]int

// corners are the parts of the border. Between them they have a shared track, a track for each
// gauge, a choice of tracks, the X-ray gate and banking.
var corners = [][]string{{"eperjeske", "solovka", "batyovo"}, {"zahony", "loop3", "chop"}, {"esen", "batyovo", "solovka"}}

func newShift(t *testing.T, line string, seed uint64, done tally) *shift {
	s := &shift{
		kordon: testkit.NewShiftOn(t, line), t: t, rand: rand.New(rand.NewPCG(seed, 1435)),
		done: done, numbers: 100, crews: map[*oracle.Train]string{}, posted: map[string]string{},
		rebuffs: map[*oracle.Train]int{},
	}
	s.Picture = oracle.NewPicture(plain(s.net()))
	s.places, s.unrest, s.theme = corners[seed%3], s.rand.IntN(4), int(seed%8)
	if s.Branch {
		s.places = s.Way(s.Dispatchers()[0], s.Dispatchers()[1])
	}
	s.kordon.OnDuty(s.Dispatchers()...)
	s.kordon.SetClock(time.Date(2027, 6, 21, 4, 0, 0, 0, time.UTC)) // Line 84 works only by daylight.
	return s
}

// plain copies what the oracle may know of a network.
func plain(net *network.Network) oracle.Line {
	line := oracle.Line{Branch: net.Control != nil}
	for _, p := range net.Places {
		place := oracle.Place{ID: p.ID, Km: p.Km, Unstaffed: p.Type != "", Controllers: p.Controllers}
		for _, track := range p.Tracks {
			if track.Through {
				place.Through = track.ID
			}
		}
		if p.Meetings != nil {
			place.Meeting = p.Meetings.Tracks
		}
		line.Places = append(line.Places, place)
	}
	for _, s := range net.Sections {
		section := oracle.Section{ID: s.ID, Ends: s.Ends, Gauges: make([][]int, len(s.Tracks))}
		for i, track := range s.Tracks {
			for _, g := range track.Gauges {
				section.Gauges[i] = append(section.Gauges[i], int(g))
			}
		}
		line.Sections = append(line.Sections, section)
	}
	if line.Branch {
		line.BothFromLine = net.Control.Checks["both_from_line"] != nil
		if keys := net.Control.Checks["keys"]; keys != nil {
			line.Keys, line.SharedKeys = map[string][]string{}, keys.Shared
			for _, token := range net.Control.Tokens {
				line.Keys[token.ID] = token.Opens
			}
		}
	}
	return line
}

func (s *shift) net() *network.Network { return s.kordon.Desk.Network() }

func (s *shift) in(minutes int) time.Time {
	return s.kordon.Desk.Now().Add(time.Duration(minutes) * time.Minute)
}

func (s *shift) oneIn(n int) bool { return s.rand.IntN(n) == 0 }

func pick[T any](s *shift, items ...T) T { return items[s.rand.IntN(len(items))] }

// answer is an outcome with its result read.
type answer struct {
	desk.Outcome
	result map[string]any
}

func (a answer) text(field string) string { s, _ := a.result[field].(string); return s }

// do gives a command, and has the oracle judge the outcome.
func (s *shift) do(as, name string, input with) answer {
	input = maps.Clone(input)
	maps.DeleteFunc(input, func(_ string, v any) bool { return v == "" || v == nil })
	s.given = append(s.given, command{as, name, input})
	a := answer{Outcome: s.kordon.Try(as, name, input)}
	e := oracle.Event{Command: name, Input: input, Seq: a.Seq, Rule: a.Rule}
	if a.OK {
		testkit.Must(s.t, json.Unmarshal(a.Result, &a.result))
		e.Result = a.result
	}
	if place, ok := strings.CutPrefix(as, "dispatcher@"); ok {
		e.Here = place
	}
	if heard, ok := input["heard"].(with); ok {
		e.Here = heard["place"].(string)
	}
	s.done["given"]++
	s.seq = max(s.seq, a.Seq)
	if *seed != 0 {
		shown := maps.Clone(input)
		delete(shown, "file")
		s.t.Logf("%d %s %s %v %s%s %s", len(s.given), as, name, shown, a.Result, a.Rule, a.Message.In("en"))
	}
	if a.OK {
		s.note(e)
	} else {
		s.done["refused"]++
		s.judge(s.cited(a.Outcome))
	}
	s.judge(s.See(e))
	return a
}

func (s *shift) judge(err error) {
	if err != nil {
		c := s.given[len(s.given)-1]
		delete(c.with, "file")
		s.t.Fatalf("step %d: %v\nat %s %s %v\n%v", len(s.given), err, c.as, c.name, c.with, s.Picture)
	}
}

// cited holds that a rule's refusal cites a clause, and on a branch line one of its own instruction or of F.2.
func (s *shift) cited(o desk.Outcome) error {
	family, _, _ := strings.Cut(o.Rule, ".")
	own := !s.Branch || strings.HasPrefix(o.Clause, "F.2") || strings.Contains(s.net().Source(), o.Clause)
	if !slices.Contains([]string{"input", "auth", "network"}, family) && (o.Clause == "" || o.Clause == "–" || !own) {
		return fmt.Errorf("the refusal %s cites “%s”", o.Rule, o.Clause)
	}
	return nil
}

// note counts a command that succeeded, also with each field that it was given, and keeps its message.
func (s *shift) note(e oracle.Event) {
	s.done[e.Command]++
	for field, value := range e.Input {
		if value != false || field == "complete" {
			s.done[e.Command+" "+field]++
		}
	}
	if id, ok := e.Result["id"].(string); ok {
		s.posted[fmt.Sprint(e.Command, e.Input["train"])] = id
	}
}

// count notes a case that the command's fields do not tell.
func (s *shift) count(a answer, what string) {
	if a.OK {
		s.done[what]++
	}
}

// must gives a command that nothing may refuse.
func (s *shift) must(as, name string, input with) answer {
	a := s.insist(as, name, input)
	if !a.OK {
		s.judge(fmt.Errorf("a dead end: %s %s %v: %s: %s", as, name, input, a.Rule, a.Message.In("en")))
	}
	return a
}

func dispatcher(place string) string { return "dispatcher@" + place }

// keeper returns a dispatcher who answers for a place.
func (s *shift) keeper(place string) string {
	if p := s.Place(place); p.Unstaffed {
		place = pick(s, p.Controllers...)
	}
	return dispatcher(place)
}

// post returns who takes a train's step at a place: its dispatcher, or mostly the crew if it has none.
func (s *shift) post(t *oracle.Train, place string) string {
	if crew := s.crews[t]; crew != "" && s.Place(place).Unstaffed && !s.oneIn(5) {
		return crew
	}
	return s.keeper(place)
}

// ends returns the two dispatchers who settle how a section is worked, each with his name for it.
func (s *shift) ends(span oracle.Span) (ends [2]struct{ as, to string }) {
	for i := range ends {
		ends[i].as, ends[i].to = dispatcher(span[i]), span[1-i]
		if s.Branch {
			ends[i].as = dispatcher(s.Dispatchers()[i])
		}
	}
	return ends
}

func (s *shift) anySection() oracle.Section {
	return pick(s, s.ownSections()...)
}

func (s *shift) ownSections() []oracle.Section {
	return slices.DeleteFunc(slices.Clone(s.Sections), func(section oracle.Section) bool {
		return !slices.Contains(s.places, section.Ends[0]) || !slices.Contains(s.places, section.Ends[1])
	})
}

func (s *shift) anyGauge() int {
	if s.Branch {
		return 1435
	}
	return pick(s, 1520, 1520, 1435)
}

// anyTrack returns one of a place's tracks, or none.
func (s *shift) anyTrack(place string) string {
	if track := pick(s, append(slices.Clone(s.net().Place(place).Tracks), network.Track{})...); !track.OutOfUse {
		return track.ID
	}
	return ""
}

// anyKm returns a kilometre in a section: that of a level crossing, if it has one.
func (s *shift) anyKm(from, to string) float64 {
	if crossings := s.net().Between(from, to).Crossings; len(crossings) > 0 {
		return pick(s, crossings...).Km
	}
	return 1.5
}

func (s *shift) newNumber() string {
	s.numbers++
	return fmt.Sprint(s.numbers)
}

func plus(input with, more with) with {
	input = maps.Clone(input)
	maps.Copy(input, more)
	return input
}
