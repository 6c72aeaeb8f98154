package dispatch

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
	"kordon/templates"
)

// movement shows a claim, a train of a controlled line, or both in one.
func (v view) movement(m offer.Movement) (e templates.Entry) {
	c, t := m.Claim, m.Train
	switch {
	case c.Purpose == track.ForPossession:
		return v.possession(c)
	case c.ID != "":
		e = v.claim(c)
	case t.Next(t.Route[t.Leg]) == "":
		e.Heading = v.Name(t.Destination())
	default:
		e.Heading = v.Name(t.Route[t.Leg]) + " → " + v.Name(t.Destination())
	}
	if t.ID != "" {
		e.Badges = slices.Concat(v.DateBadges(t), e.Badges, v.standBadges(t))
	}
	if run := cmp.Or(c.Run, t.ID); run != "" && (c.State == track.Out || t.Stand.Place != "") {
		for _, other := range offer.Dangers(v.Tx, run) {
			e.Tone, e.Notes = "alarm", append(e.Notes, v.P.T("board.danger", "train", other.Train))
		}
	}
	if run := cmp.Or(c.Run, t.ID); run != "" && v.Tx.Actor.Role != record.Driver { // A crew has its papers on its own page.
		e.Train, e.Href, e.Links = cmp.Or(c.Train, t.Number), "/trains/"+run, v.orderLinks(c, t)
		if c.From == v.Tx.Here && c.State != track.Out {
			e.Notes = append(e.Notes, v.paperOnly(c.Orders(v.Tx)...)...)
		}
	}
	return e
}

// paperOnly warns of the orders that were delivered to a name which is no account's.
func (v view) paperOnly(orders ...border.Order) (notes []string) {
	for _, o := range orders {
		if o.PaperOnly && o.SupersededBy == "" {
			notes = append(notes, v.P.T("order.paper_only", "number", o.Number, "name", o.Recipient()))
		}
	}
	return notes
}

func (v view) orderLinks(c border.Claim, t border.Train) (links []templates.Link) {
	orders := border.OrdersOfRun(v.Tx, c.Run)
	if t.ID != "" {
		orders = t.TripOrders(v.Tx)
	}
	for _, o := range orders {
		if o.SupersededBy == "" && (t.ID != "" || o.Claim == c.ID && o.Issued.Place == v.Tx.Here) {
			links = append(links, templates.Link{Text: v.P.T("board.order", "number", o.Number), Href: "/orders/" + o.ID})
		}
	}
	return links
}

func (v view) possession(c border.Claim) templates.Entry {
	p, _ := border.Possessions.Get(v.Tx, c.Possession)
	return templates.Entry{
		Heading: v.P.T("field.possession"), Href: "/works#possession-" + p.ID, Gauge: c.Gauge, Tone: "alarm",
		Text: v.P.Value(p.Reason), Notes: []string{v.P.T("works.in_charge") + ": " + p.Person}, Due: p.Until,
	}
}

func (v view) claim(c border.Claim) templates.Entry {
	e := templates.Entry{Heading: v.Name(c.From) + " → " + v.Name(c.To), Badges: append(v.stateBadges(c), v.claimBadges(c)...)}
	if c.Purpose == track.ForShunting || c.Purpose == track.ForMaintenance {
		e.Heading = v.P.T("line.purpose."+string(c.Purpose), "place", v.Name(c.To), "section", v.Name(c.Section))
		e.Text, e.Due = c.Person, c.Until
	}
	if c.State == track.Withdrawn || c.Irregular != "" || c.Incomplete || c.Reinstated || c.Divided.Urgent() || v.unusable(c) != "" {
		e.Tone = "alarm"
	}
	if c.State == track.Requested {
		e.Since = c.Asked.At
	}
	if c.Divided.Urgent() {
		e.Due = c.Divided.SecureBy
	}
	t, known := border.Trains.Get(v.Tx, c.Run)
	for _, item := range c.Untold(v.Tx, t) {
		e.Tone, e.Notes = "alarm", append(e.Notes, v.P.T("line.untold", "item", item.Saying(v.Tx.Net)))
	}
	if known && v.Tx.Actor.Role != record.Driver {
		e.Badges = append(e.Badges, v.warningBadges(t, c)...)
	}
	if v.Tx.Net.Control != nil {
		return e
	}
	if known && c.Purpose == "" {
		e.Badges = slices.Concat(v.DateBadges(t), e.Badges, v.CargoBadges(t))
		if c.To == v.Tx.Here && t.Leg < slices.Index(t.Route, c.From) { // It is asked for ahead.
			e.Badges = append(e.Badges, templates.Badge{Text: v.P.Value(t.Whereabouts(v.Tx))})
		}
	}
	if e.Gauge = c.Gauge; c.State == track.Requested && c.To == v.Tx.Here && c.SeenAt.IsZero() && v.Acts {
		e.Seen = templates.Do("line.seen", "train", c.Train, "claim", c.ID).Href()
	}
	return e
}

// stateBadges say how far a claim has come.
func (v view) stateBadges(c border.Claim) []templates.Badge {
	tones := map[track.State]string{track.Granted: "good", track.Withdrawn: "alarm", track.Out: "warn"}
	state := templates.Badge{Text: v.P.Value(c.State)}
	switch why := v.unusable(c); {
	case why != "":
		return []templates.Badge{{Text: state.Text + " " + v.Clock(c.LastStep())}, {Text: why, Tone: "alarm"}}
	case c.State == track.Out && c.From == c.To:
		return []templates.Badge{v.Badge("warn", "line.in_progress", "time", v.Clock(c.LastStep()))}
	case c.State != track.Requested:
		return []templates.Badge{{Text: state.Text + " " + v.Clock(c.LastStep()), Tone: tones[c.State]}}
	case v.Tx.Net.Control != nil:
		return v.awaited(c.Consents)
	case c.From != v.Tx.Here:
		return []templates.Badge{state}
	case c.SeenAt.IsZero():
		return []templates.Badge{state, v.Badge("", "board.not_seen")}
	}
	return []templates.Badge{state, v.Badge("good", "board.seen", "time", v.Clock(c.SeenAt))}
}

// unusable says why a consent permits nothing, if that is so: it is denied, or something has come into its way.
func (v view) unusable(c border.Claim) string {
	if c.State == track.Granted {
		if place := c.DeniedBy(v.Tx); place != "" {
			return v.P.T("board.denied", "place", v.Name(place))
		}
		if obstacles := c.Obstacles(v.Tx); len(obstacles) > 0 {
			return v.P.T("board.overrun", "train", obstacles[0].Train)
		}
	}
	return ""
}

// claimBadges say what is out of the ordinary about a claim.
func (v view) claimBadges(c border.Claim) (badges []templates.Badge) {
	add := func(holds bool, tone, key string, facts ...any) {
		if holds {
			badges = append(badges, v.Badge(tone, key, facts...))
		}
	}
	if place := c.DeniedBy(v.Tx); place != "" && c.State != track.Granted {
		add(true, "alarm", "board.denied", "place", v.Name(place))
	}
	add(c.Kind.Rescues(), "warn", "board.train."+string(c.Kind))
	add(c.ReturnKm != nil, "warn", "board.out_and_back", "km", c.ReturnKm)
	add(c.WouldGoUnscanned(v.Tx), "alarm", "gate.would_go_unscanned")
	add(c.Escort != "", "", "board.escort", "name", c.Escort)
	add(c.Irregular != "", "alarm", "board.irregular")
	add(c.Incomplete, "alarm", "board.incomplete")
	add(c.Reinstated, "alarm", "board.reinstated")
	add(c.Divided != nil && c.Divided.Recoupled == nil, "alarm", "board.divided")
	add(c.Passed != "", "", "line.passed", "place", v.Name(c.Passed))
	add(c.Entered == c.To || c.Leaving() != "", "", "line.entered", "place", v.Name(c.Entered))
	if c.Stop != nil {
		add(true, "alarm", "line.stopped", "time", v.Clock(c.Stop.Since.At))
	}
	if c.Banker != nil {
		add(c.Purpose == "", "", "board.banked", "number", c.Banker.Locomotive)
		add(c.Purpose != "", "warn", "board.banker", "number", c.Banker.Locomotive)
	}
	for _, checked := range c.Checks {
		if tone, shown := map[gauge.Level]string{gauge.Warning: "warn", gauge.Unchecked: ""}[checked.Verdict]; shown && c.State != track.Out {
			badges = append(badges, templates.Badge{Text: v.P.Value(checked), Tone: tone})
		}
	}
	return badges
}
