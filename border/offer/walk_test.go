package offer_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/testkit"
)

// People take whatever steps they are offered, with mishaps among them. A step of one click must
// succeed, every open claim must have a step that ends it, all must agree on what waits, and no crew
// may be left without a word, or wait for a step that nobody has.
func TestWhatIsOfferedHolds(t *testing.T) {
	for seed, name := range network.Builtins() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			done := walk(t, name, uint64(seed), 250)
			if t.Log(done); done["line.depart"] < 5 || done["line.arrive"] < 5 {
				t.Error("too few trains ran for this to show anything")
			}
		})
	}
}

func FuzzOffers(f *testing.F) {
	f.Fuzz(func(t *testing.T, seed uint64) {
		walk(t, network.Builtins()[seed%uint64(len(network.Builtins()))], seed, 250)
	})
}

type walker struct {
	*testkit.Shift
	t      *testing.T
	rand   *rand.Rand
	net    *network.Network
	number int // Of the last train.
}

// chance is a step that somebody is offered.
type chance struct {
	as string
	offer.Step
}

func oneOf[T any](w *walker, items ...T) T { return items[w.rand.IntN(len(items))] }

func walk(t *testing.T, name string, seed uint64, steps int) (done map[string]int) {
	w := &walker{Shift: testkit.NewShiftOn(t, name), t: t, rand: rand.New(rand.NewPCG(seed, 1435)), number: 100}
	w.net, done = w.Desk.Network(), map[string]int{}
	w.OnDuty(w.net.Dispatchers()...).SetClock(time.Date(2027, 6, 21, 4, 0, 0, 0, time.UTC))
	for i := 0; i < steps || done["line.arrive"] < 5 && i < 3*steps; i++ { // Longer, if mishaps have held the trains up.
		w.Wait(time.Duration(w.rand.IntN(150)) * time.Second)
		chances, trains := w.look()
		if trains == 0 || trains < 3 && w.rand.IntN(4) == 0 {
			w.plan()
			continue
		}
		c := w.choose(chances)
		var with testkit.With
		w.Read(c.as, func(tx *record.Tx) { with = w.answer(tx, c.Step) })
		if outcome := w.Try(c.as, c.Command, with); outcome.OK {
			done[c.Command]++
		} else if isPromise(c.Step) {
			t.Fatalf("%s was offered %s %v, but: %s", c.as, c.Command, with, outcome.Message.In("en"))
		}
	}
	return done
}

// isPromise leaves out the border's consent, where the receiver has to pick the right one of two gauges.
func isPromise(s offer.Step) bool { return !s.Form && !strings.HasPrefix(s.Label.Key, "step.grant.") }

// look collects what everybody is offered, and checks it.
func (w *walker) look() (chances []chance, trains int) {
	var people []string
	for _, place := range w.net.Dispatchers() {
		people = append(people, "dispatcher@"+place)
	}
	w.Read("auditor@MAV", func(tx *record.Tx) {
		for _, t := range border.Trains.Find(tx, "open") {
			people = append(people, t.Working.Driver.User, t.Working.Leader.User)
		}
	})
	for _, as := range slices.DeleteFunc(people, func(as string) bool { return as == "" }) {
		w.Read(as, func(tx *record.Tx) {
			for _, o := range w.offers(tx) {
				if tx.Actor.Role == record.Driver && !isLed(tx, o, chances) {
					w.t.Fatalf("after entry %d, %s is left with %q and %+v", tx.Seq, as, inView(o), o.Advice)
				}
				for _, s := range slices.Concat(o.Steps, o.Heard) {
					if chances = append(chances, chance{as, s}); isPromise(s) {
						if err := tx.Try(s.Command, input(s.With)); err != nil {
							w.t.Fatalf("after entry %d, %s is offered %s %v, but: %v", tx.Seq, as, s.Command, s.With, err)
						}
					}
				}
			}
		})
	}
	w.Read("auditor@MAV", func(tx *record.Tx) {
		trains = len(border.Trains.Find(tx, "open"))
		for _, c := range border.OpenClaims(tx) {
			if !slices.ContainsFunc(chances, func(ch chance) bool { return ends(ch.Step, c) }) {
				w.t.Fatalf("after entry %d, nobody is offered a step that ends %+v", tx.Seq, c.Claim)
			}
		}
	})
	return chances, trains
}

// isLed reports whether a crew has a step, a reason or advice, and whether a dispatcher whom it is to
// wait for has the step that it was told of.
func isLed(tx *record.Tx, o offer.Offer, chances []chance) bool {
	if o.Advice.Key != "crew.wait" {
		return inView(o) != "" || o.Advice.Key != ""
	}
	return slices.ContainsFunc(chances, func(c chance) bool {
		place, _ := strings.CutPrefix(c.as, "dispatcher@")
		return c.Weight <= offer.Choice && reflect.DeepEqual(o.Advice.Facts, record.Facts{"place": tx.Net.NameOf(place), "step": c.Label})
	})
}

func ends(s offer.Step, c border.Claim) bool {
	with := input(s.With)
	if c.Purpose == track.ForShunting {
		return s.Command == "shunting.end" && with["train"] == c.Train
	}
	ending := []string{"line.hold", "line.arrive", "line.return", "banker.back", "maintenance.end"}
	return with["claim"] == c.ID && slices.Contains(ending, s.Command) && s.Label.Key != "step.stopped_short"
}

func (w *walker) offers(tx *record.Tx) (all []offer.Offer) {
	open, trains := border.OpenAt(tx, tx.Here), border.TrainsAt(tx, tx.Here)
	if tx.Actor.Role == record.Driver {
		for _, t := range trains {
			if t.HasAboard(tx.Actor.User) {
				for _, m := range offer.Crew(tx, t, border.OpenClaims(tx)) {
					all = append(all, m.Offer)
				}
			}
		}
		return all
	}
	var waiting []string
	for _, m := range offer.Matters(tx, open) {
		if all = append(all, m.Offer); m.Waits {
			waiting = append(waiting, m.ID)
		}
	}
	if counted := ids(offer.Waiting(tx, tx.Here, open)); !slices.Equal(counted, waiting) {
		w.t.Fatalf("after entry %d, %v wait on the board at %s, but elsewhere %v", tx.Seq, waiting, tx.Here, counted)
	}
	for _, t := range trains {
		all = append(all, offer.Train(tx, t), offer.Gate(tx, t))
	}
	for _, s := range open.Sections {
		if s.Suspension != "" || len(s.Phone) > 0 || s.Silence != nil || w.rand.IntN(8) == 0 {
			all = append(all, offer.Section(tx, s))
		}
	}
	if w.net.Control != nil {
		for _, token := range w.net.Control.Tokens {
			if h := border.CustodyOf(tx, token); h.Place != token.Home {
				all = append(all, offer.Token(tx, h))
			}
		}
		all = append(all, offer.Line(tx))
	}
	return all
}

// choose prefers the usual step, and is slow to take one that brings all traffic to a stand.
func (w *walker) choose(chances []chance) chance {
	var urn []int
	for i, c := range chances {
		odds := map[offer.Weight]int{offer.Usual: 200, offer.Choice: 40, offer.Urgent: 2, offer.Other: 1, offer.Grave: 1}[c.Weight]
		switch c.Command {
		case "line.refuse", "meeting.plan", "message.acknowledge":
			odds = min(odds, 10)
		case "line.grant", "meeting.agree":
			odds *= 5
		case "line.withdraw", "train.lock_in", "shunting.permit", "train.turn", "train.cancel", "report.correct":
			odds = max(odds, 6)
		}
		urn = append(urn, slices.Repeat([]int{i}, odds)...)
	}
	return chances[oneOf(w, urn...)]
}

// plan adds one train to anywhere or, where trains can meet, often two that are to.
func (w *walker) plan() {
	add := func(from, to string) string {
		w.number++
		w.Try("dispatcher@"+from, "train.plan", testkit.With{
			"train": strconv.Itoa(w.number), "kind": oneOf(w, "passenger", "passenger", "service", "freight", "relief"), "gauge": 1435,
			"from": from, "to": to, "departs": w.Desk.Now().Add(w.net.Figures.Notice.Duration() + 30*time.Minute),
		})
		return strconv.Itoa(w.number)
	}
	ends, place := w.net.Dispatchers(), oneOf(w, w.net.Places...)
	switch from := oneOf(w, ends...); {
	case w.net.Control == nil:
		add(from, oneOf(w, w.net.SectionsAt(from)...).Across(from))
	case place.Meetings != nil:
		first, second := add(ends[0], oneOf(w, place.ID, ends[1])), add(ends[1], oneOf(w, place.ID, ends[0]))
		w.Try("dispatcher@"+from, "meeting.plan", testkit.With{"first": first, "second": second, "place": place.ID, "reason": "weather"})
	default:
		add(from, place.ID)
	}
}

var answers = map[string]any{
	"name": "Example", "witness": "Example", "mobile": "1", "escort": "Example", "permitted_by": "Example",
	"order_text": "Example", "lineside_phone": true, "gauge": 1435, "frame_reset": true, "barrier_closed": true, "void": true,
}

// answer fills in a step's form, sensibly more often than not.
func (w *walker) answer(tx *record.Tx, s offer.Step) testkit.With {
	with := input(slices.Concat(s.Suggest, s.With))
	if m, ok := border.Messages.Get(tx, fmt.Sprint(with["message"])); ok && s.Command == "message.readback" {
		if with["train"], with["gauge"] = m.Train, m.Gauge; m.Speed > 0 {
			with["speed_kmh"] = m.Speed
		}
		return with
	}
	if s.Command == "crew.sign_on" {
		with["account"] = fmt.Sprint("driver@MAV#", tx.Seq)
	}
	command, _ := tx.Rules.Command(s.Command)
	for _, f := range command.On(tx.Net).Input {
		asked := slices.Contains(s.Asks, f.Name) && (answers[f.Name] != nil || w.rand.IntN(4) == 0)
		if given := with[f.Name]; (given == nil || given == "") && s.Form && (!f.Optional || asked) {
			with[f.Name] = w.guess(tx, f)
		}
	}
	return with
}

func (w *walker) guess(tx *record.Tx, f record.Field) any {
	switch {
	case answers[f.Name] != nil:
		return answers[f.Name]
	case f.Kind == record.Flag:
		return w.rand.IntN(8) > 0
	case len(f.Choices) > 0:
		return oneOf(w, f.Choices...)
	case f.Kind == record.Integer || f.Kind == record.Number:
		return 20
	case f.Kind == record.Time:
		return tx.Now.Add(time.Duration(5+w.rand.IntN(40)) * time.Minute)
	case f.Kind == record.Place:
		return oneOf(w, w.net.Places...).ID
	case f.Kind == record.Train:
		return strconv.Itoa(w.number + 1 - w.rand.IntN(3))
	case strings.HasSuffix(f.Name, "track"):
		return oneOf(w, append(border.UsableTracks(oneOf(w, w.net.Places...)), "")...)
	}
	return "as typed"
}

// input reads a step's fields as its form would.
func input(fields []any) testkit.With {
	with, heard := testkit.With{}, testkit.With{}
	for pair := range slices.Chunk(fields, 2) {
		if name, second := strings.CutPrefix(pair[0].(string), "heard."); second {
			heard[name], with["heard"] = pair[1], heard
		} else {
			with[name] = pair[1]
		}
	}
	return with
}

func ids(matters []offer.Matter) (all []string) {
	for _, m := range matters {
		all = append(all, m.ID)
	}
	return all
}
