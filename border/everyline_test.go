package border_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

// day is a seeded run of any network. Its people mostly take a step that their page offers, and
// now and then any step that anybody was offered earlier, which by then is stale or not theirs.
type day struct {
	*testkit.Shift
	t      *testing.T
	rand   *rand.Rand
	net    *network.Network
	people []string
	past   []offer.Step
	number int
	last   picture
	done   map[string]int
}

func newDay(t *testing.T, line string, seed uint64, done map[string]int) *day {
	d := &day{Shift: testkit.NewShiftOn(t, line), t: t, rand: rand.New(rand.NewPCG(seed, 1435)), number: 100, done: done}
	d.net = d.Desk.Network()
	for _, place := range d.net.Dispatchers() {
		d.people = append(d.people, "dispatcher@"+place)
	}
	d.OnDuty(d.net.Dispatchers()...)
	if d.net.Control != nil {
		d.people = append(d.people, "driver@MAV")
	}
	d.SetClock(time.Date(2027, 6, 21, 4, 0, 0, 0, time.UTC))
	return d
}

func pick[T any](d *day, items ...T) T { return items[d.rand.IntN(len(items))] }

func (d *day) offered(tx *record.Tx) (steps []offer.Step) {
	var matters []offer.Matter
	crew, trains := tx.Actor.Role == record.Driver, border.TrainsAt(tx, tx.Here)
	for _, t := range trains {
		if crew && t.HasAboard(tx.Actor.User) {
			matters = append(matters, offer.Run(tx, t, border.OpenClaims(tx))...)
		} else if !crew && (tx.Net.Control == nil || !t.UnderWay()) {
			steps = append(steps, offer.Train(tx, t).Steps...)
		}
	}
	if !crew {
		open := border.OpenAt(tx, tx.Here)
		open.Alerts = nil
		matters = offer.Matters(tx, open, trains)
	}
	for _, m := range matters {
		steps = append(steps, m.Steps...)
	}
	if crew || tx.Net.Control == nil {
		return steps
	}
	for _, h := range border.Custodies.Find(tx, record.All) {
		steps = append(steps, offer.Token(tx, h).Steps...)
	}
	return append(steps, offer.Line(tx).Steps...)
}

// chance is a step that somebody is offered.
type chance struct {
	as string
	offer.Step
}

// choose prefers the usual step, and is slow to take one that brings all traffic to a stand.
func (d *day) choose(chances []chance) chance {
	var urn []int
	for i, c := range chances {
		weight := map[offer.Weight]int{offer.Usual: 300, offer.Choice: 60, offer.Urgent: 1, offer.Other: 2, offer.Grave: 1}[c.Weight]
		switch c.Command {
		case "line.refuse", "meeting.plan":
			weight /= 4
		case "line.grant", "meeting.agree":
			weight *= 5
		case "train.lock_in", "shunting.permit", "train.turn", "train.couple", "token.leave", "train.cancel":
			weight = max(weight, 6)
		}
		urn = append(urn, slices.Repeat([]int{i}, weight)...)
	}
	return chances[pick(d, urn...)]
}

func (d *day) answer(tx *record.Tx, step offer.Step) testkit.With {
	with := testkit.With{}
	for pair := range slices.Chunk(slices.Concat(step.Suggest, step.With), 2) {
		with[pair[0].(string)] = pair[1]
	}
	command, _ := desk.Command(step.Command)
	for _, f := range command.On(tx.Net).Input {
		asked := slices.Contains(step.Asks, f.Name) && (f.Kind == record.Flag || d.rand.IntN(3) == 0)
		if _, given := with[f.Name]; !given && (!f.Optional || asked || slices.Contains(step.Asks, f.Name) && answers[f.Name] != nil) {
			with[f.Name] = d.guess(tx, f)
		}
	}
	if m, ok := border.Messages.Get(tx, fmt.Sprint(with["message"])); ok && step.Command == "message.readback" {
		with = testkit.With{"message": m.ID, "train": m.Train, "gauge": m.Gauge}
		if m.Speed > 0 {
			with["speed_kmh"] = m.Speed
		}
		if m.Form == border.FormDictated && m.Km != nil {
			with["chainage"] = network.Chainage(*m.Km)
		}
	}
	return with
}

var answers = map[string]any{
	"name": "Example", "witness": "Example", "account": "driver@MAV", "mobile": "1", "line_pilot": "Example", "escort": "Example",
	"permitted_by": "Example", "order_text": "Example", "rear_engine": true, "lineside_phone": true,
}

func (d *day) guess(tx *record.Tx, f record.Field) any {
	switch {
	case answers[f.Name] != nil:
		return answers[f.Name]
	case f.Name == "gauge":
		return 1435
	case slices.Contains([]string{"driver_only", "over_length", "gauge_fouled", "run_through"}, f.Name):
		return d.rand.IntN(8) == 0
	case f.Kind == record.Flag:
		return d.rand.IntN(8) > 0
	case len(f.Choices) > 0:
		return pick(d, f.Choices...)
	case f.Kind == record.Integer || f.Kind == record.Number:
		return pick(d, 20, 20, 140, 195)
	case f.Kind == record.Time:
		return tx.Now.Add(time.Duration(5+d.rand.IntN(40)) * time.Minute)
	case f.Kind == record.Place:
		return pick(d, d.net.Places...).ID
	case f.Kind == record.Train && f.Name != "new_number":
		open := border.Trains.Find(tx, "open")
		return pick(d, append(open, border.Train{Number: "1"})...).Number
	case f.Kind == record.Train:
		d.number++
		return strconv.Itoa(d.number)
	case f.Name == "chainage":
		return "503+79"
	case strings.HasSuffix(f.Name, "track"):
		return pick(d, append(border.UsableTracks(pick(d, d.net.Places...)), "")...)
	}
	return "as typed"
}

func (d *day) plan(from, to string) string {
	d.number++
	number := strconv.Itoa(d.number)
	d.play("dispatcher@"+from, "train.plan", testkit.With{
		"train": number, "kind": pick(d, "passenger", "passenger", "service", "freight", "relief"), "gauge": 1435,
		"from": from, "to": to, "departs": d.Desk.Now().Add(d.net.Figures.Notice.Duration() + 30*time.Minute),
	}, false)
	return number
}

// newTrains plans one train to anywhere or, where trains can meet, often two that are to.
func (d *day) newTrains() {
	ends, place := d.net.Dispatchers(), pick(d, d.net.Places...)
	from := pick(d, ends...)
	switch {
	case d.net.Control == nil:
		d.plan(from, pick(d, d.net.SectionsAt(from)...).Across(from))
	case place.Meetings != nil && d.rand.IntN(4) > 0:
		first, second := d.plan(ends[0], pick(d, place.ID, ends[1])), d.plan(ends[1], pick(d, place.ID, ends[0]))
		d.play("dispatcher@"+from, "meeting.plan", testkit.With{"first": first, "second": second, "place": place.ID, "reason": "weather"}, false)
	default:
		d.plan(from, place.ID)
	}
}

func (d *day) step() {
	d.Wait(time.Duration(d.rand.IntN(90)) * time.Second)
	var chances []chance
	for _, as := range d.people {
		d.Read(as, func(tx *record.Tx) {
			for _, step := range d.offered(tx) {
				chances = append(chances, chance{as, step})
			}
		})
	}
	if len(chances) == 0 || len(d.last.trains) < 3 && d.rand.IntN(3) == 0 {
		d.newTrains()
		return
	}
	c := d.choose(chances)
	promised := !c.Form && c.Weight == offer.Usual && d.net.Control != nil
	if d.past = append(d.past, c.Step, pick(d, chances...).Step); d.rand.IntN(8) == 0 {
		c, promised = chance{pick(d, d.people...), pick(d, d.past[max(0, len(d.past)-60):]...)}, false
	}
	var with testkit.With
	d.Read(c.as, func(tx *record.Tx) { with = d.answer(tx, c.Step) })
	d.play(c.as, c.Command, with, promised)
}

// play gives a command and holds the invariants. What a page promised in one click must succeed.
func (d *day) play(as, command string, with testkit.With, promised bool) {
	outcome := d.Try(as, command, with)
	if outcome.OK {
		d.done[command]++
	} else if promised {
		d.t.Fatalf("%s was offered %s %v, but: %s", as, command, with, outcome.Message.In("en"))
	}
	before := d.last
	d.Read("auditor@MAV", func(tx *record.Tx) { d.last = picturing(tx) })
	if broken := cmp.Or(
		d.last.overlap(), d.last.unconsented(), before.released(d.last, command), before.groundLost(d.last, command),
		before.unequipped(d.last, command), d.last.uncited(outcome),
	); broken != "" {
		d.t.Fatalf("after entry %d, %s %s %v: %s\n%+v", outcome.Seq, as, command, with, broken, d.last.taken)
	}
}

func playDay(t *testing.T, line string, seed uint64, steps int, done map[string]int) {
	d := newDay(t, line, seed, done)
	for range steps {
		d.step()
	}
	d.Read("auditor@MAV", func(tx *record.Tx) { // Wording fails on a missing text or fact.
		p := d.Desk.Printer(i18n.EN, "MAV")
		for _, m := range border.Messages.Find(tx, record.All) {
			p.All(m.Saying(tx.Net).Phrase())
		}
		for _, o := range border.Orders.Find(tx, record.All) {
			for _, item := range o.Items {
				p.All(item.Saying(tx.Net).Phrase())
			}
		}
	})
}

func TestTheSixInvariantsHoldOnEveryNetwork(t *testing.T) {
	for _, line := range network.Builtins() {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			done := map[string]int{}
			for seed := range uint64(2) {
				playDay(t, line, seed, 250, done)
			}
			t.Log(done)
			if done["line.depart"] < 10 || done["line.arrive"] < 10 {
				t.Errorf("too few trains ran for this to show anything: %v", done)
			}
		})
	}
}

func FuzzEveryNetwork(f *testing.F) {
	f.Add(uint64(98))
	lines := network.Builtins()
	f.Fuzz(func(t *testing.T, seed uint64) {
		playDay(t, lines[seed%uint64(len(lines))], seed, 400, map[string]int{})
	})
}
