package dispatch

import (
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/templates"
)

// lineTalk is how much of the day's messages the board of a controlled line shows.
const lineTalk = 8

// fillLine gives the board of a controlled line one card for the whole line, because a permission
// there may run through several sections and both dispatchers answer for all of it.
func (v view) fillLine(b *templates.Board, open border.Open, trains []border.Train) {
	tx := v.Tx
	other := slices.DeleteFunc(tx.Net.Dispatchers(), func(place string) bool { return place == tx.Here })[0]
	duty, _ := record.Duties.Get(tx, other)
	n := templates.Neighbour{Place: other, Title: v.P.Value(tx.Net.Name), Duty: duty.Name, User: duty.User}
	v.Offer(&n.State, border.Offer{Steps: border.LineSteps(tx)})
	for _, means := range []border.Means{border.AllContact, border.Radio, border.Recorder} {
		if border.Failed(tx, means) {
			n.State.Badges = append(n.State.Badges, templates.Badge{Text: v.P.Value(border.Reason(means)), Tone: "alarm"})
		}
	}
	for _, e := range v.lineEntries(open, trains, other) {
		if e.Waits {
			b.Waiting = append(b.Waiting, e)
		} else {
			n.Entries = append(n.Entries, e)
		}
	}
	today := "day:" + tx.Here + ":" + network.Day(tx.Now, tx.Net.Zone(tx.Here))
	talk, _ := border.Messages.List(tx, today, record.Page{Limit: lineTalk, Newest: true})
	n.Talk = v.messages("talk", talk)
	b.Neighbours = []templates.Neighbour{n}
	b.Panels = append(b.Panels, v.tokenPanel(), v.sectionPanel(open))
}

func (v view) lineEntries(open border.Open, trains []border.Train, other string) (entries []templates.Entry) {
	tx := v.Tx
	for _, c := range open.Changes {
		entries = append(entries, v.change(c))
	}
	for _, t := range trains {
		if m, ok := t.PendingMeeting(tx); ok && m.Sides[0].Run == t.ID {
			entries = append(entries, v.meeting(m, other))
		}
	}
	for _, t := range trains {
		claimed := slices.ContainsFunc(open.Claims, func(c border.Claim) bool { return c.Run == t.ID })
		if claimed || t.UnderWay() {
			e := v.lineTrain(t, open.Claims)
			e.Train, e.Href = t.Number, "/trains/"+t.ID
			entries = append(entries, e)
		}
	}
	for _, c := range open.Claims {
		if c.Run == "" {
			entries = append(entries, v.lineClaim(c))
		}
	}
	for _, h := range border.HandClosures.Find(tx, "closed") {
		e := templates.Entry{ID: "closure-" + h.Fault, Tone: "warn", Since: h.Closed.At}
		e.Heading = v.P.T("line.closed_by_hand", "chainage", network.Chainage(h.Km), "train", h.Train)
		v.Offer(&e, h.Offer(tx))
		entries = append(entries, e)
	}
	return entries
}

func (v view) meeting(m border.Meeting, other string) templates.Entry {
	e := templates.Entry{ID: "meeting-" + m.ID, Text: v.P.Value(m.Saying(v.Tx.Net)), Badges: v.awaited(m.Consents)}
	if m.Agreed() {
		e.Badges = []templates.Badge{v.Badge("good", "line.agreed")}
	}
	v.Offer(&e, m.Offer(v.Tx))
	v.heard(&e, other, m.Offer)
	return e
}

func (v view) awaited(consents []track.Consent) (badges []templates.Badge) {
	for _, place := range track.Awaited(consents) {
		badges = append(badges, v.Badge("warn", "line.awaits", "place", v.Name(place)))
	}
	return badges
}

// lineClaim shows a claim of a controlled line, with what the reader can do about it.
func (v view) lineClaim(c border.Claim) templates.Entry {
	e := templates.Entry{ID: "claim-" + c.ID, Heading: v.Name(c.From) + " → " + v.Name(c.To)}
	tone := map[track.State]string{track.Granted: "good", track.Withdrawn: "alarm", track.Out: "warn"}[c.State]
	e.Badges = []templates.Badge{{Text: v.P.Value(c.State) + " " + v.P.Clock(c.LastStep()), Tone: tone}}
	if c.Purpose != "" {
		e.Heading = v.P.T("line.purpose."+string(c.Purpose), "place", v.Name(c.To), "section", v.Name(c.Section))
		e.Text, e.Due = c.Person, c.Until
	}
	if c.Purpose != "" && c.State == track.Out {
		e.Badges[0].Text = v.P.T("line.in_progress", "time", v.P.Clock(c.LastStep()))
	}
	if c.State == track.Requested {
		e.Since, e.Badges = c.Asked.At, v.awaited(c.Consents)
	}
	if c.State == track.Withdrawn || c.Irregular != "" || c.Incomplete || c.Reinstated {
		e.Tone, e.Badges = "alarm", v.claimBadges(c)
	}
	if c.Stop != nil {
		e.Badges = append(e.Badges, v.Badge("alarm", "line.stopped", "time", v.P.Clock(c.Stop.Since.At)))
	}
	if c.Entered != "" {
		e.Badges = append(e.Badges, v.Badge("", "line.entered", "place", v.Name(c.Entered)))
	}
	for _, checked := range c.Checks {
		if tone, shown := map[border.Verdict]string{border.Exceeded: "warn", border.NotChecked: ""}[checked.Verdict]; shown && c.State != track.Out {
			e.Badges = append(e.Badges, templates.Badge{Text: v.P.Value(checked), Tone: tone})
		}
	}
	v.Offer(&e, c.Offer(v.Tx))
	for _, place := range v.Tx.Net.Dispatchers() {
		if place != v.Tx.Here && (c.State == track.Requested || c.State == track.Out && c.To == place) {
			v.heard(&e, place, c.Offer)
		}
	}
	return e
}

// lineTrain shows a train with its claim, if it has one, so that all about it is in one place.
func (v view) lineTrain(t border.Train, claims []border.Claim) templates.Entry {
	e := templates.Entry{Heading: v.Name(t.Route[t.Leg]) + " → " + v.Name(t.Destination())}
	if t.Next(t.Route[t.Leg]) == "" {
		e.Heading = v.Name(t.Destination())
	}
	for _, c := range claims {
		if c.Run == t.ID && (e.ID == "" || c.Purpose != "") {
			e = v.lineClaim(c)
		}
	}
	if e.ID == "" {
		e.ID = "train-" + t.ID
	}
	e.Badges = append(e.Badges, v.standBadges(t)...)
	if o := t.Offer(v.Tx); len(o.Steps) > 0 || o.Blocked != nil {
		v.Offer(&e, o)
	}
	v.Offer(&e, border.Offer{Steps: t.OtherSteps(v.Tx)})
	for _, o := range t.TripOrders(v.Tx) {
		if o.SupersededBy == "" && v.Tx.Actor.Role != record.Driver {
			e.Links = append(e.Links, templates.Link{Text: v.P.T("board.order", "number", o.Number), Href: "/orders/" + o.ID})
		}
	}
	return e
}

func (v view) standBadges(t border.Train) (badges []templates.Badge) {
	add := func(holds bool, tone, key string, facts ...any) {
		if holds {
			badges = append(badges, v.Badge(tone, key, facts...))
		}
	}
	s := t.Stand
	add(s.Place != "", "", "line.stands", "place", v.Name(s.Place), "track", s.Track)
	add(s.Braked, "good", "line.braked")
	add(s.LockedIn, "good", "line.locked_in")
	add(s.Place != "" && t.IsReady(), "good", "line.ready")
	add(t.Working.Silent != "", "alarm", "reason.crew_unreachable")
	add(t.Working.Dispute != nil, "alarm", "line.disputed")
	for _, hand := range []border.Hand{t.Working.Driver, t.Working.Leader} {
		add(hand.Name != "" && v.Tx.Actor.Role != record.Driver, "", "line.hand", "name", hand.Name, "phone", hand.Phone)
	}
	return badges
}

func (v view) token(h border.Custody) templates.Entry {
	e := templates.Entry{ID: "token-" + h.ID}
	e.Text = v.P.Value(border.TokenName(v.Tx.Net, h.ID)) + ": " + v.P.Value(h.Holder(v.Tx.Net))
	if h.Lost != "" {
		e.Tone = "alarm"
	}
	v.Offer(&e, h.Offer(v.Tx))
	return e
}

// tokenPanel lists what is away from where it belongs. The line's page lists the rest.
func (v view) tokenPanel() templates.Panel {
	panel := templates.Panel{ID: "tokens", Title: v.P.T("line.tokens"), Href: "/line", Empty: v.P.T("line.tokens.home")}
	for _, token := range v.Tx.Net.Control.Tokens {
		if h := border.CustodyOf(v.Tx, token); h.Place != token.Home || h.Wagons != "" {
			panel.Entries = append(panel.Entries, v.token(h))
		}
	}
	return panel
}

func (v view) sectionPanel(open border.Open) templates.Panel {
	panel := templates.Panel{ID: "line-sections", Title: v.P.T("line.sections"), Href: "/line", Empty: v.P.T("line.sections.normal")}
	for _, s := range open.Sections {
		if e := v.section(s); len(e.Badges) > 0 {
			panel.Entries = append(panel.Entries, e)
		}
	}
	return panel
}

func (v view) section(s border.Section) templates.Entry {
	e := templates.Entry{ID: "section-" + s.ID, Heading: v.Name(s.ID), Href: "/sections/" + s.ID, Badges: v.sectionBadges(s)}
	v.Offer(&e, s.Offer(v.Tx))
	return e
}

// lineWaiting lists the ids of the line's entries that wait for the reader.
func (v view) lineWaiting(open border.Open) (ids []string) {
	other := slices.DeleteFunc(v.Tx.Net.Dispatchers(), func(place string) bool { return place == v.Tx.Here })[0]
	for _, e := range v.lineEntries(open, border.TrainsAt(v.Tx, v.Tx.Here), other) {
		if e.Waits {
			ids = append(ids, e.ID)
		}
	}
	return ids
}

// alongTheWay draws a claim on each section that it takes: where on them its train is, nobody knows.
func alongTheWay(net *network.Network, c border.Claim, on templates.OnTrack) (all []templates.OnTrack) {
	way := c.Way()
	for i, to := range way[1:] {
		if section := net.Between(way[i], to); section != nil {
			on.Section, on.Segment, on.From = section.ID, section.ID, way[i]
			all = append(all, on)
		}
	}
	return all
}
