package forecast_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/forecast"
	"kordon/border/record"
	"kordon/gateway/replay"
	"kordon/gateway/testkit"
)

// judge checks what must hold of every forecast, and counts the causes that it met. Two trains that
// are both reported out may share a track, if that is allowed for: it is then a fact, and no forecast.
func (s shift) judge(outTogether bool, met map[forecast.Kind]int) {
	s.t.Helper()
	s.Read("dispatcher@"+s.home(), func(tx *record.Tx) {
		runs := forecast.Of(tx)
		if tx.Seq%10 == 0 && !reflect.DeepEqual(runs, forecast.Of(tx)) {
			s.t.Errorf("the same state gives another forecast")
		}
		for _, t := range border.OpenTrains(tx) {
			if !t.UnderWay() && t.Lapsed(tx) == slices.ContainsFunc(runs, func(r forecast.Run) bool { return r.Train.ID == t.ID }) {
				s.t.Errorf("train %s has lapsed and is forecast, or neither", t.Number)
			}
		}
		type use struct {
			forecast.Call
			run forecast.Run
		}
		uses := map[string][]use{}
		for _, r := range runs {
			s.judgeRun(tx, r)
			for _, c := range r.Ahead {
				met[c.Cause.Kind]++
				for _, other := range uses[c.Segment] {
					if c.Leaves.Before(other.At) && other.Leaves.Before(c.At) && (!outTogether || !r.Running || !other.run.Running) {
						s.t.Errorf("trains %s and %s are both on %s: %+v, %+v", r.Train.Number, other.run.Train.Number, c.Segment, c, other.Call)
					}
				}
				uses[c.Segment] = append(uses[c.Segment], use{c, r})
			}
		}
	})
}

func (s shift) judgeRun(tx *record.Tx, r forecast.Run) {
	t, uncertain := r.Train, false
	fail := func(what string) { s.t.Errorf("at %v train %s %s: %+v", tx.Now, t.Number, what, r.Ahead) }
	reached := time.Time{}
	for i, c := range r.Ahead {
		switch uncertain = uncertain || c.Cause.Open; {
		case !c.At.After(tx.Now) || c.Leaves.Before(tx.Now) && (i > 0 || !r.Running):
			fail("is in the past")
		case c.Leaves.Before(reached) || c.At.Before(c.Leaves):
			fail("goes back in time")
		case uncertain && !c.Uncertain:
			fail("is sure of a time behind something with no known end")
		case !t.UnderWay() && c.Leaves.Before(t.Expected()):
			fail("leaves before its time")
		case c.From != c.Place && !slices.Contains(tx.Net.Between(c.From, c.Place).Segments(t.Gauge), c.Segment):
			fail("is on a track that is not its own")
		}
		reached = c.At
	}
	last := r.Arrival()
	if last.Place != t.Destination() && last.Place != last.From {
		fail("does not come to its destination")
	}
}

func TestRandomShiftsNeverPutTwoTrainsOnATrackNorOneInThePast(t *testing.T) {
	met := map[forecast.Kind]int{}
	for seed, name := range []string{"border", "border", "border", "line-98", "line-84", "line-103"} {
		t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
			s, random := newShift(t, name), rand.New(rand.NewPCG(uint64(seed), 14))
			steps := 130
			if name != "border" { // The examples have the movements of branch lines.
				steps = 30
			}
			for range steps {
				s.playAtRandom(random)
				if s.judge(false, met); t.Failed() {
					return
				}
			}
		})
	}
	for _, kind := range []forecast.Kind{
		forecast.Occupied, forecast.Delayed, forecast.Refused, forecast.Suspended, forecast.Closed, forecast.Overdue,
		forecast.AgreementPending, forecast.GateUnannounced, forecast.Withdrawn, forecast.Disrupted, forecast.YardFull, forecast.Locomotive,
		forecast.Banned,
	} {
		if met[kind] == 0 {
			t.Errorf("no train was ever held by %s", kind)
		}
	}
}

// playAtRandom takes one step, which the desk may well refuse.
func (s shift) playAtRandom(random *rand.Rand) {
	s.Wait(time.Duration(random.IntN(200)) * time.Second)
	net, runs := s.Desk.Network(), s.runs()
	now := s.Desk.Now()
	soon := func(most int) time.Time { return now.Add(time.Duration(random.IntN(most)) * time.Minute) }
	pick := func(of ...string) string { return of[random.IntN(len(of))] }
	if len(runs) < 5 || random.IntN(8) == 0 {
		from := pick(net.Dispatchers()...)
		s.Try("dispatcher@"+from, "train.extra", with{
			"train": fmt.Sprint(100 + random.IntN(900)), "kind": pick("freight", "freight", "passenger"), "from": from, "departs": soon(90),
			"to": net.Places[random.IntN(len(net.Places))].ID, "gauge": net.Gauges()[random.IntN(len(net.Gauges()))], "reason": "extra_traffic",
		})
		return
	}
	r := runs[random.IntN(min(len(runs), 6))]
	t := r.Train
	here, next := "dispatcher@"+r.Place, "dispatcher@"+t.Next(r.Place)
	if net.Control != nil {
		here, next = "dispatcher@"+t.Origin(), "dispatcher@"+pick(net.Dispatchers()...)
	}
	try := func(as, command string, input with) {
		input["train"] = t.Number
		s.Try(as, command, input)
	}
	switch n := random.IntN(45); {
	case t.Agreement.Lacking() && n > 0:
		for _, place := range t.Route {
			s.Try("dispatcher@"+place, "notice.answer", with{"notice": t.Extra, "agree": true})
		}
	case n == 1:
		s.Try(here, "section.suspend", with{"to": t.Next(r.Place), "reason": "obstruction"})
	case n == 2:
		s.Try(here, "closure.add", with{"to": t.Next(r.Place), "reason": "track_works", "gauge": t.Gauge, "from": soon(30), "until": soon(120)})
	case n == 3:
		s.Try(here, "disruption.declare", with{"places": []string{r.Place}, "reason": "power_cut", "until": soon(60)})
		s.Try("controller@"+net.Place(t.Destination()).Railway, "ban.set", with{"place": t.Destination(), "reason": "yard_full", "until": now.Add(time.Hour)})
	case n > 42:
		try(here, "talk.say", with{"to": t.Next(r.Place), "phrase": "no_locomotive"})
	case n > 39: // The place ahead fills up, with wagons and with trains that are to leave it.
		for _, track := range net.Place(t.Next(r.Place)).Tracks {
			input := with{"track": track.ID, "what": "wagons"}
			if other := runs[random.IntN(len(runs))]; other.Place == t.Next(r.Place) {
				input = with{"track": track.ID, "train": other.Train.Number}
			}
			s.Try(next, "track.occupy", input)
		}
	case n < 6:
		try(here, "train.delay", with{"minutes": random.IntN(120), "reason": "no_crew"})
	case n < 9:
		try(here, "line.request", with{"to": t.Next(r.Place)})
		try(next, "line.refuse", with{"reason": "no_track", "ask_again_minutes": random.IntN(60)})
	case n < 12:
		try(next, "line.withdraw", with{"reason": "shunting"})
	case n < 14:
		try(here, "line.hold", with{})
	case n < 16:
		try("dispatcher@"+t.Origin(), "xray.announce", with{"guarded": false})
	case r.Running && n < 22:
		try(next, "line.request", with{"to": t.Next(t.Next(r.Place))})
		if beyond := t.Next(t.Next(r.Place)); beyond != "" {
			try("dispatcher@"+beyond, "line.grant", with{"gauge": t.Gauge})
		}
	case r.Running:
		try(next, "line.arrive", with{})
	default:
		try(here, "line.request", with{"to": t.Next(r.Place)})
		try(next, "line.grant", with{"gauge": t.Gauge})
		if n > 24 {
			try(here, "line.depart", with{})
		}
	}
}

// play gives the steps of an example, and calls after behind each.
func (s shift) play(path string, after func(replay.Step)) {
	file, err := os.Open(path)
	testkit.Must(s.t, err)
	defer file.Close()
	steps, err := replay.Read(file)
	testkit.Must(s.t, err)
	for _, step := range steps {
		_, err := s.Play(s.t.Context(), step)
		testkit.Must(s.t, err)
		after(step)
	}
}

// The examples have what random steps seldom reach: meetings, work trains, rescues and runaways.
func TestTheForecastHoldsAfterEveryStepOfTheExamples(t *testing.T) {
	met := map[forecast.Kind]int{}
	for folder, name := range map[string]string{
		"border": "border", "degraded": "border", "line-98": "line-98", "line-84": "line-84", "line-103": "line-103",
	} {
		files, _ := filepath.Glob(filepath.Join("../../examples", folder, "*.jsonl"))
		for _, file := range files {
			t.Run(folder+"/"+filepath.Base(file), func(t *testing.T) {
				s := shift{testkit.NewShiftOn(t, name), t}
				s.play(file, func(replay.Step) {
					if s.judge(true, met); t.Failed() {
						t.FailNow()
					}
				})
			})
		}
	}
	for _, kind := range []forecast.Kind{forecast.Meeting, forecast.Standing, forecast.Shunting, forecast.Works} {
		if met[kind] == 0 {
			t.Errorf("no train was ever held by %s", kind)
		}
	}
}
