package dispatch

import (
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/templates"
)

// lineTalk is how much of the day's messages the board of a controlled line shows.
const lineTalk = 8

// line is the one card of a controlled line's board. A permission there may run through several
// sections, and both dispatchers answer for all of it.
func (v view) line() templates.Neighbour {
	tx := v.Tx
	other := slices.DeleteFunc(tx.Net.Dispatchers(), func(place string) bool { return place == tx.Here })[0]
	duty, _ := record.Duties.Get(tx, other)
	n := templates.Neighbour{Place: other, Title: v.P.Value(tx.Net.Name), Duty: duty.Name, User: duty.User}
	v.Offer(&n.State, offer.Line(tx))
	for _, means := range []border.Means{border.AllContact, border.Radio, border.Recorder} {
		if border.Failed(tx, means) {
			n.State.Badges = append(n.State.Badges, templates.Badge{Text: v.P.Value(border.Reason(means)), Tone: "alarm"})
		}
	}
	n.Talk = v.messages("talk", border.LatestMessagesAt(tx, tx.Here, lineTalk))
	return n
}

func (v view) meeting(m border.Meeting) templates.Entry {
	e := templates.Entry{Text: v.P.Value(m.Saying(v.Tx.Net)), Badges: v.awaited(m.Consents)}
	if m.Agreed() {
		e.Badges = []templates.Badge{v.Badge("good", "line.agreed")}
	}
	if m.Swap != nil {
		e.Tone, e.Badges = "warn", v.awaited(m.Swap)
		e.Notes = []string{v.P.T("line.swap_proposed", "train", m.Sides[1].Train, "other", m.Sides[0].Train)}
	}
	return e
}

func (v view) awaited(consents []track.Consent) (badges []templates.Badge) {
	for _, place := range track.Awaited(consents) {
		badges = append(badges, v.Badge("warn", "line.awaits", "place", v.Name(place)))
	}
	return badges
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
	v.Offer(&e, offer.Token(v.Tx, h))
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
		if len(v.sectionBadges(s)) > 0 {
			panel.Entries = append(panel.Entries, v.section(s))
		}
	}
	return panel
}

func (v view) section(s border.Section) templates.Entry {
	e := templates.Entry{ID: "section-" + s.ID, Heading: v.Name(s.ID), Href: "/sections/" + s.ID, Badges: v.sectionBadges(s)}
	v.Offer(&e, offer.Section(v.Tx, s))
	return e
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
