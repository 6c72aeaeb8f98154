package border_test

import (
	"slices"
	"strings"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/desk"
	"kordon/gauge"
)

// The six invariants that hold on every network. They are written from the records alone, without
// the checks that they test.

// picture is the state of a line between two commands.
type picture struct {
	net      *network.Network
	taken    map[string]border.Claim
	trains   map[string]border.Train
	meetings map[string]border.Meeting
	holdings []border.Custody
	due      map[string][]border.Item // By granted claim.
	told     map[string]bool          // "RUN KEY" for each item of a delivered order.
}

func picturing(tx *record.Tx) picture {
	p := picture{
		net: tx.Net, taken: map[string]border.Claim{}, trains: map[string]border.Train{},
		meetings: map[string]border.Meeting{}, due: map[string][]border.Item{}, told: map[string]bool{},
		holdings: border.Custodies.Find(tx, record.All),
	}
	for _, t := range border.Trains.Find(tx, "open") {
		p.trains[t.ID] = t
	}
	for _, c := range border.OpenClaims(tx) {
		if !c.State.Takes() {
			continue
		}
		p.taken[c.ID] = c
		p.meetings[c.Meeting], _ = border.Meetings.Get(tx, c.Meeting)
		if c.State != track.Granted || c.Purpose != "" {
			continue
		}
		p.due[c.ID] = c.Due(tx, p.trains[c.Run])
		for _, o := range border.Orders.Find(tx, "run:"+c.Run) {
			for _, item := range o.Items {
				p.told[c.Run+" "+item.Key] = p.told[c.Run+" "+item.Key] || o.Delivered != nil
			}
		}
	}
	return p
}

// fact reports whether the claim records what happened, as opposed to what was permitted.
func fact(c border.Claim) bool {
	return c.Irregular != "" || c.Reinstated || c.State == track.Withdrawn || c.Purpose == track.ForBanker
}

func (p picture) meet(a, b border.Claim) bool {
	m := p.meetings[a.Meeting]
	return a.Meets && b.Meets && a.Meeting == b.Meeting && m.Agreed() && a.From != m.Place && b.From != m.Place
}

// excused names the exception by which a claim may overlap another.
func (p picture) excused(a, b border.Claim) bool {
	insideLimits := a.Purpose == track.ForShunting && len(a.Segments) == 1 && b.Purpose == ""
	waitsItsTurn := a.After == b.ID && a.State == track.Granted
	return fact(a) || a.Rescue || p.meet(a, b) || insideLimits || waitsItsTurn || a.Possession != "" && a.Possession == b.Possession
}

// 1. No two claims overlap, unless a named exception allows it.
func (p picture) overlap() string {
	for _, a := range p.taken {
		for _, b := range p.taken {
			shared := slices.ContainsFunc(a.Segments, func(s string) bool { return slices.Contains(b.Segments, s) })
			if a.ID != b.ID && shared && !p.excused(a, b) && !p.excused(b, a) {
				return "claims " + a.ID + " and " + b.ID + " overlap"
			}
		}
	}
	return ""
}

// 2. A claim takes effect only when every required party has consented.
func (p picture) unconsented() string {
	for _, c := range p.taken {
		required := []string{c.To}
		if p.net.Control != nil {
			required = p.net.Controllers(c.Way()...)
		}
		for _, place := range required {
			given := slices.ContainsFunc(c.Consents, func(k track.Consent) bool { return k.Place == place && k.Given != nil })
			if !given && !fact(c) && c.Purpose != track.ForPossession {
				return "claim " + c.ID + " lacks the consent of " + place
			}
		}
	}
	return ""
}

var reports = strings.Fields(`line.arrive line.return line.hold banker.back report.correct train.cancel train.end
	train.turn train.couple train.lock_in shunting.end maintenance.end possession.end`)

// 3. Only a report releases a claim. Time passes between the two pictures too.
func (p picture) released(after picture, command string) string {
	for id, c := range p.taken {
		ranOff := c.Purpose == track.ForShunting && command == "line.depart"
		if _, still := after.taken[id]; !still && !ranOff && !slices.Contains(reports, command) {
			return "claim " + id + " was released without a report"
		}
	}
	return ""
}

// 4. A standing train keeps its ground, and nothing is sent onto it.
func (p picture) groundLost(after picture, command string) string {
	moving := []string{"line.depart", "line.arrive", "line.return", "report.correct", "train.turn", "train.couple"}
	for id, t := range p.trains {
		now, open := after.trains[id]
		moved := open && (now.Leg != t.Leg || now.Running != t.Running) || t.Stand.Place != "" && now.Stand.Place != t.Stand.Place
		if moved && !slices.Contains(moving, command) {
			return "train " + t.Number + " lost its ground without a report"
		}
	}
	for _, c := range p.departed(after, command) {
		m := p.meetings[c.Meeting]
		for _, t := range p.trains {
			inTheWay := t.ID != c.Run && slices.Contains(c.Way()[1:], t.Stand.Place) && !t.Stand.LockedIn
			partner := m.Agreed() && (m.Sides[0].Run == t.ID || m.Sides[1].Run == t.ID)
			if inTheWay && !partner && (!c.Occupied || c.To != t.Stand.Place) {
				return "train " + c.Train + " was sent onto " + t.Number
			}
		}
	}
	return ""
}

// departed lists the claims that the command put to use in the ordinary way.
func (p picture) departed(after picture, command string) (claims []border.Claim) {
	for id, c := range after.taken {
		if command == "line.depart" && c.Purpose == "" && c.State == track.Out && c.Irregular == "" && p.taken[id].State != track.Out {
			claims = append(claims, c)
		}
	}
	return claims
}

// 5. Nothing departs with a required order unacknowledged or a required token missing.
func (p picture) unequipped(after picture, command string) string {
	for _, c := range p.departed(after, command) {
		for _, item := range p.due[c.ID] {
			if !p.told[c.Run+" "+item.Key] {
				return "train " + c.Train + " left without " + item.Key
			}
		}
		keys, m := p.net.Check(network.Keys), p.meetings[c.Meeting]
		if keys == nil || !p.net.Place(c.To).Unstaffed() || c.Kind.Rescues() || keys.Shared && m.Sides[1].Run == c.Run {
			continue
		}
		if !slices.ContainsFunc(p.holdings, func(h border.Custody) bool {
			return h.Run == c.Run && slices.Contains(p.net.Token(h.ID).Opens, c.To)
		}) {
			return "train " + c.Train + " left without keys"
		}
	}
	return ""
}

// 6. Every refusal by a rule cites its clause, which is the line's own; and the unknown never passes.
func (p picture) uncited(outcome desk.Outcome) string {
	family, _, _ := strings.Cut(outcome.Rule, ".")
	if !outcome.OK && !slices.Contains([]string{"input", "auth", "network"}, family) {
		own := p.net.Control == nil || strings.HasPrefix(outcome.Clause, "F.2") || strings.Contains(p.net.Source(), outcome.Clause)
		if outcome.Clause == "" || outcome.Clause == "–" || !own {
			return "the refusal " + outcome.Rule + " cites “" + outcome.Clause + "”"
		}
	}
	for _, c := range p.taken {
		for _, checked := range c.Checks {
			if checked.Verdict == gauge.Passed && checked.Limit != "daylight" && (checked.Value == 0 || checked.Most == 0) {
				return "an unknown " + checked.Limit + " passed"
			}
		}
	}
	return ""
}
