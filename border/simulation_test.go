package border_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gauge"
	"kordon/i18n"
)

// The simulation plays random shifts: mostly the steps that the board offers, with blunders between.
// Its seed reproduces a failure.

// simulated are the places that it keeps to, so that trains meet often. They have a shared track, a
// track per gauge, the X-ray gate and banking between them.
var simulated = [][]string{{"zahony", "loop3", "chop"}, {"eperjeske", "solovka", "batyovo"}}

type move struct {
	as, command string
	with        testkit.With
	offered     bool // The board offers it in one click, so it must not be refused.
}

type night struct {
	*testkit.Shift
	t      *testing.T
	rand   *rand.Rand
	places []string
	done   map[string]int
	number int
}

func newNight(t *testing.T, seed uint64) *night {
	places := simulated[seed%2]
	return &night{testkit.NewShift(t).OnDuty(places...), t, rand.New(rand.NewPCG(seed, 1520)), places, map[string]int{}, 2300}
}

func anyOf[T any](n *night, items ...T) T { return items[n.rand.IntN(len(items))] }

// pick takes one of the steps that a post is offered, by their odds.
func (n *night) pick(as string, odds func(offer.Step) int) (m move, ok bool) {
	n.Read(as, func(tx *record.Tx) {
		var steps, urn []offer.Step
		recent, _ := border.Trains.List(tx, record.All, record.Page{Limit: 10, Newest: true})
		for _, t := range recent {
			steps = append(steps, offer.Gate(tx, t).Steps...)
		}
		if tx.Actor.Role == record.Dispatcher {
			steps = append(steps, dispatcherSteps(tx, border.OpenAt(tx, tx.Here))...)
		}
		for _, step := range steps {
			urn = append(urn, slices.Repeat([]offer.Step{step}, odds(step))...)
		}
		if ok = len(urn) > 0; ok {
			step := anyOf(n, urn...)
			m = move{as, step.Command, n.fill(tx, step), !step.Form && step.Command != "line.grant"}
		}
	})
	return m, ok
}

// progress favours what gets trains moving and sections back to normal.
func progress(step offer.Step) int {
	switch step.Command {
	case "message.acknowledge":
		return 0
	case "line.grant", "section.reopen", "restriction.lift", "train.recoupled", "banker.attach":
		return 3
	case "section.contact", "section.block", "notice.answer", "xray.switch_off":
		return map[offer.Weight]int{offer.Usual: 4, offer.Choice: 1}[step.Weight]
	}
	return map[offer.Weight]int{offer.Usual: 6}[step.Weight]
}

// makingDo gets trains moving and repairs nothing, so that they run through the failures.
func makingDo(step offer.Step) int {
	if step.Command == "section.contact" || step.Command == "section.block" {
		return 0
	}
	return progress(step)
}

// mishap favours what goes wrong with a train that has a claim.
func mishap(step offer.Step) int {
	if slices.Contains(step.With, "claim") {
		return 8
	}
	return 1
}

func dispatcherSteps(tx *record.Tx, open border.Open) (steps []offer.Step) {
	for _, c := range open.Claims {
		if c.State == track.Requested && c.To == tx.Here && c.SeenAt.IsZero() {
			steps = append(steps, offer.Step{Command: "line.seen", With: []any{"train", c.Train, "claim", c.ID}, Weight: offer.Choice})
		}
	}
	open.Alerts = open.Alerts[:min(2, len(open.Alerts))]
	for _, m := range offer.Matters(tx, open, nil) {
		steps = append(steps, m.Steps...)
	}
	for _, s := range open.Sections {
		steps = append(steps, offer.Section(tx, s).Steps...)
	}
	for _, r := range open.Restrictions {
		steps = append(steps, offer.Do(offer.Choice, "restriction.lift", "restriction", r.ID).Ask())
	}
	for _, t := range border.Trains.Find(tx, "open-at:"+tx.Here) {
		if t.StandsAt(tx.Here) || t.Approaches(tx.Here) {
			steps = append(steps, offer.Train(tx, t).Steps...)
		} else {
			steps = append(steps, offer.Next(tx, t).Steps...)
		}
		if m, ok := border.Messages.Get(tx, t.LastReport); ok {
			steps = append(steps, offer.Message(tx, m).Steps...)
		}
	}
	for _, f := range open.Faults {
		steps = append(steps, offer.Step{Command: "fault.clear", With: []any{"fault", f.ID}, Weight: offer.Other, Form: true})
	}
	return steps
}

// fill answers a step's form, sensibly more often than not.
func (n *night) fill(tx *record.Tx, step offer.Step) testkit.With {
	with := testkit.With{}
	for pair := range slices.Chunk(slices.Concat(step.Suggest, step.With), 2) {
		with[pair[0].(string)] = pair[1]
	}
	command, _ := desk.Command(step.Command)
	for _, f := range command.Input {
		if _, given := with[f.Name]; !given && (!f.Optional || slices.Contains(step.Asks, f.Name) && n.rand.IntN(2) == 0) {
			with[f.Name] = n.value(tx, f)
		}
	}
	switch step.Command {
	case "message.readback":
		m, _ := border.Messages.Get(tx, with["message"].(string))
		with["train"], with["gauge"] = m.Train, max(m.Gauge, gauge.Standard)
	case "line.request":
		with["escort"] = "Example"
	case "section.contact":
		with["state"] = anyOf(n, "restored", "restored", "telephone_dead", "telephone_dead", "telephone_dead", "none")
	}
	return with
}

func (n *night) value(tx *record.Tx, f record.Field) any {
	switch {
	case f.Name == "gauge":
		return anyOf(n, gauge.Broad, gauge.Standard)
	case f.List:
		return nil
	case len(f.Choices) > 0:
		return anyOf(n, f.Choices...)
	case f.Kind == record.Flag:
		return n.rand.IntN(3) > 0
	case f.Kind == record.Integer || f.Kind == record.Number:
		return map[string]int{"min_kmh": 9, "max_kmh": 19}[f.Name] + 1 + n.rand.IntN(3)
	case f.Kind == record.Time:
		return tx.Now.Add(time.Duration(map[string]int{"until": 30, "departs": 30}[f.Name]) * time.Minute)
	case f.Kind == record.Place:
		return anyOf(n, n.places...)
	case f.Kind == record.Train:
		return strconv.Itoa(n.number - n.rand.IntN(4))
	case f.Name == "track":
		return anyOf(n, "1", "2")
	case f.Name == "driver":
		return "driver@UZ"
	}
	return anyOf(n, append(f.Suggest, "as typed")...)
}

// blunder is a command that nobody offered, from any place, with any values, perhaps second-hand.
func (n *night) blunder() (m move) {
	m.as, m.command = "dispatcher@"+anyOf(n, n.places...), anyOf(n, trafficCommands...)
	n.Read(m.as, func(tx *record.Tx) {
		command, _ := desk.Command(m.command)
		m.with = testkit.With{}
		for _, f := range command.Input {
			if f.Kind == record.ID && !f.Optional {
				m.with[f.Name] = fmt.Sprint("e", tx.Seq-int64(n.rand.IntN(25)))
			} else if !f.Optional {
				m.with[f.Name] = n.value(tx, f)
			}
		}
		if order, _ := border.Orders.List(tx, "driver:driver@UZ", record.Page{Limit: 1, Newest: true}); m.command == "order.acknowledge" && order != nil {
			m.as, m.with["order"] = "driver@UZ", order[0].ID
		} else if n.rand.IntN(4) == 0 && m.command != "duty.take" {
			m.with["heard"] = testkit.With{"place": anyOf(n, n.places...), "name": "Example", "via": "phone"}
			m.with["occurred_at"], m.with["paper"] = tx.Now.Add(-time.Minute), "page 1"
		}
	})
	return m
}

func (n *night) newTrain() move {
	n.number++
	from := n.rand.IntN(3)
	with := testkit.With{
		"train": strconv.Itoa(n.number), "kind": anyOf(n, "freight", "freight", "freight", "passenger", "relief", "snow"),
		"gauge": anyOf(n, gauge.Broad, gauge.Broad, gauge.Standard), "from": n.places[from], "to": n.places[(from+1+n.rand.IntN(2))%3],
		"departs": n.Desk.Now().Add(7 * time.Hour),
	}
	if n.rand.IntN(3) == 0 {
		with["reason"] = "extra_traffic"
		return move{"dispatcher@" + n.places[from], "train.extra", with, true}
	}
	return move{"dispatcher@" + n.places[from], "train.plan", with, true}
}

func (n *night) step(odds func(offer.Step) int) {
	n.Wait(time.Duration(n.rand.IntN(12)-1) * time.Minute) // Now and then the clock steps back.
	roll := n.rand.IntN(100)
	switch {
	case roll < 10:
		n.play(n.blunder())
		return
	case roll < 32:
		odds = mishap
	}
	posts := []string{"customs@eperjeske"}
	for _, place := range n.places {
		posts = append(posts, "dispatcher@"+place)
	}
	for _, i := range n.rand.Perm(len(posts)) {
		if m, ok := n.pick(posts[i], odds); ok && roll < 97 {
			n.play(m)
			return
		}
	}
	n.play(n.newTrain())
}

func (n *night) play(m move) {
	before := n.taken()
	outcome := n.Try(m.as, m.command, m.with)
	if m.offered && !outcome.OK {
		n.t.Fatalf("%v was offered, but refused: %s", m, outcome.Message.In("en"))
	}
	if outcome.OK {
		n.done[m.command]++
	}
	after := n.taken()
	for id, c := range before {
		if _, still := after[id]; !still && !slices.Contains(releasing, m.command) {
			n.t.Fatalf("%v freed the track of %+v, and it is no report", m, c)
		}
	}
	n.audit(m, slices.Collect(maps.Values(after)))
}

var releasing = []string{"line.arrive", "line.return", "line.hold", "banker.back", "report.correct", "train.cancel", "train.end"}

func (n *night) taken() map[string]border.Claim {
	taken := map[string]border.Claim{}
	n.Read("auditor@MAV", func(tx *record.Tx) {
		for _, c := range border.OpenClaims(tx) {
			if c.State.Takes() {
				taken[c.ID] = c
			}
		}
	})
	return taken
}

// audit holds the promise: of the claims that were permitted in the ordinary way, a track has one.
// The others are facts that were recorded, or rescues that were admitted to them.
func (n *night) audit(m move, taken []border.Claim) {
	holder := map[string]border.Claim{}
	for _, c := range taken {
		if c.Irregular != "" || c.Reinstated || c.Rescue || c.Purpose == track.ForBanker || c.State == track.Withdrawn {
			continue
		}
		for _, consent := range c.Consents {
			if consent.Given == nil {
				n.t.Fatalf("after %v, %+v holds a track without consent", m, c)
			}
		}
		for _, segment := range c.Segments {
			if other, ok := holder[segment]; ok {
				n.t.Fatalf("after %v, two trains hold %s:\n%+v\n%+v", m, segment, other, c)
			}
			holder[segment] = c
		}
	}
}

// windDown brings every section back to free and open by ordinary commands: no state is a dead end.
func (n *night) windDown() {
	n.Wait(time.Hour)
	n.OnDuty(n.places...)
	n.Read("auditor@MAV", func(tx *record.Tx) {
		for _, c := range border.OpenClaims(tx) {
			command := map[bool]string{false: "line.hold", true: "line.return"}[c.State == track.Out]
			with := testkit.With{"train": c.Train, "claim": c.ID}
			if c.Purpose == track.ForBanker {
				command = "banker.back"
			} else if c.State == track.Out {
				with["complete"] = true
			}
			n.OnDuty(c.From).Do("dispatcher@"+c.From, command, with)
		}
	})
	for _, section := range n.Desk.Network().Sections {
		n.restore(section)
	}
}

func (n *night) restore(section *network.Section) {
	a, b, to := "dispatcher@"+section.Ends[0], "dispatcher@"+section.Ends[1], testkit.With{"to": section.Ends[1]}
	n.OnDuty(section.Ends[:]...)
	state := func() (s border.Section) {
		n.Read(a, func(tx *record.Tx) { s = border.SectionOf(tx, section.ID) })
		return s
	}
	if s := state(); s.Proposal != "" {
		n.Do(a, "section.decline", testkit.With{"change": s.Proposal, "reason": "typing_error"})
	}
	if state().Suspension != "" {
		n.Do(b, "section.confirm", testkit.With{"change": n.ID(a, "section.reopen", to)})
	}
	n.Do(b, "section.confirm", testkit.With{"change": n.ID(a, "section.block", testkit.With{"to": section.Ends[1], "reason": "fault_repaired"})})
	n.Do(a, "section.contact", testkit.With{"to": section.Ends[1], "state": "restored"})
	n.Read(a, func(tx *record.Tx) {
		for _, r := range border.OpenAt(tx, tx.Here).Restrictions {
			if r.Section == section.ID {
				n.Do(a, "restriction.lift", testkit.With{"restriction": r.ID})
			}
		}
	})
	number, from := "9"+strconv.Itoa(slices.Index(n.Desk.Network().Sections, section)), section.Ends[0]
	n.Do(a, "train.plan", testkit.With{
		"train": number, "kind": "freight", "gauge": 1520, "from": from, "to": section.Ends[1], "departs": n.Desk.Now().Add(7 * time.Hour),
	})
	n.Do(a, "line.request", testkit.With{"train": number, "to": section.Ends[1]})
	n.Do(b, "line.grant", testkit.With{"train": number, "gauge": 1520})
	n.Do(a, "line.hold", testkit.With{"train": number})
}

// wordEverything reads all that was posted in every language, which fails on a missing text or fact.
func (n *night) wordEverything() {
	n.Read("auditor@MAV", func(tx *record.Tx) {
		p := n.Desk.Printer(i18n.EN, "MAV")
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

var trafficCommands = []string{
	"duty.take", "train.plan", "train.extra", "train.amend", "train.end", "train.cancel", "train.delay", "train.driver", "notice.answer",
	"line.request", "line.seen", "line.grant", "line.refuse", "line.withdraw", "line.hold", "line.depart", "line.arrive",
	"line.return", "line.notice", "report.correct", "message.readback", "message.confirm", "message.acknowledge",
	"message.contest", "message.remark", "section.suspend", "section.reopen", "section.phone", "section.block",
	"section.confirm", "section.decline", "section.contact", "section.verify", "restriction.add", "restriction.add_station",
	"closure.add", "restriction.lift", "order.issue", "order.deliver", "order.acknowledge", "xray.announce", "xray.switch_off",
	"xray.switch_on", "xray.record", "xray.rescan", "train.divided", "train.recoupled", "train.secured", "banker.attach",
	"banker.recall", "banker.back", "fault.record", "fault.clear",
}

func simulate(t *testing.T, seed uint64, steps int) map[string]int {
	n := newNight(t, seed)
	for i := range steps {
		n.step([]func(offer.Step) int{progress, makingDo}[i/75%2])
	}
	n.windDown()
	n.wordEverything()
	if err := n.Desk.Store().Verify(t.Context(), nil); err != nil {
		t.Errorf("the state is not what its journal gives: %v", err)
	}
	return n.done
}

func TestRandomShifts(t *testing.T) {
	done := map[string]int{}
	unused := func(command string) bool { return done[command] == 0 }
	// A change of the rules deals other shifts, so it plays on until the rarest command has come up.
	for seed := uint64(1); seed <= 6 || seed <= 30 && slices.ContainsFunc(trafficCommands, unused); seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			for command, times := range simulate(t, seed, 500) {
				done[command] += times
			}
		})
	}
	for _, command := range trafficCommands {
		if unused(command) && !t.Failed() {
			counts, _ := json.Marshal(done)
			t.Errorf("no shift got as far as %s: %s", command, counts)
		}
	}
}

func FuzzShift(f *testing.F) {
	f.Add(uint64(1435))
	f.Fuzz(func(t *testing.T, seed uint64) { simulate(t, seed, 300) })
}
