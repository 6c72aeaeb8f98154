package dispatch

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/talk"
	"kordon/border/timetable"
	"kordon/gateway/pages/conversation"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// matter shows a matter with its offer, and says which section it belongs to, if any.
func (v view) matter(m offer.Matter) (e templates.Entry, section string) {
	switch of := m.Of.(type) {
	case offer.Movement:
		e, section = v.movement(of), of.Claim.Section
	case border.Change:
		e, section = v.change(of), of.Section
	case border.Message:
		e = v.message(of)
	case talk.Said:
		e = conversation.Entry(v.View, of)
	case border.Meeting:
		e = v.meeting(of)
	case border.Section:
		e, section = v.verification(of, m.Waits), of.ID
	case offer.GateLeftOff:
		e = templates.Entry{Heading: v.P.T("board.gate.off"), Text: v.P.Value(of.Saying()), Tone: "warn", Since: of.Since.At}
	case border.HandClosure:
		e.Heading = v.P.T("line.closed_by_hand", "chainage", network.Chainage(of.Km), "train", of.Train)
		e.Tone, e.Since = "warn", of.Closed.At
	case timetable.Revision:
		e = templates.Entry{Signed: v.Signed(of.Made), Heading: v.P.T("timetable.revision"), Href: "/plan/revisions/" + of.ID}
	}
	e.ID = m.ID
	v.Offer(&e, m.Offer)
	return e, section
}

func (v view) message(m border.Message) templates.Entry {
	e := templates.Entry{Signed: v.Signed(m.Stamp), Text: v.P.Value(m.Saying(v.Tx.Net)), Struck: m.Void()}
	e.Notes = conversation.Question(v.View, m)
	if offer.Passed(v.Tx, m) {
		e.Badges = append(e.Badges, v.Badge("", "board.danger.passed"))
	} else if offer.Alarms(v.Tx, m) {
		e.Tone = "alarm"
	}
	if slices.ContainsFunc(m.Riders, func(i border.Item) bool { return i.Kind == "relief_train" || i.Kind == "fire_train" }) || m.Form == border.FormRefused {
		e.Tone = cmp.Or(e.Tone, "warn")
	}
	if len(m.Conflicts) > 0 {
		e.Badges = append(e.Badges, v.Badge("alarm", "log.conflict", "trains", m.ConflictingTrains()))
	}
	if m.Excused {
		e.Badges = append(e.Badges, v.Badge("", "disruption.excused", "minutes", m.Late))
	} else if m.Late > 0 {
		e.Badges = append(e.Badges, v.Badge("alarm", "board.late_notice", "minutes", m.Late))
	}
	if m.Confirmed != nil {
		e.Badges = append(e.Badges, v.Badge("good", "board.confirmed", "time", v.Clock(m.Confirmed.At)))
	} else if m.ReadBack != nil {
		e.Badges = append(e.Badges, v.Badge("", "board.read_back", "time", v.Clock(m.ReadBack.At)))
	}
	for _, c := range m.Corrections {
		e.Notes = append(e.Notes, v.P.T("board.corrected", "name", c.Stamp.Name, "was", record.TimeOfDay(c.Was), "reason", c.Reason))
	}
	for _, r := range m.Remarks {
		e.Notes = append(e.Notes, v.P.T("board.remark", "name", r.Stamp.Name, "place", v.Name(r.Stamp.Place), "contest", r.Contest, "text", r.Text))
	}
	return e
}

// messages gives each entry an id that is its list's own, because a message may be in two.
func (v view) messages(list string, messages []border.Message) (entries []templates.Entry) {
	for _, m := range messages {
		e, _ := v.matter(offer.Matter{ID: list + "-" + m.ID, Of: m, Offer: offer.Message(v.Tx, m)})
		entries = append(entries, e)
	}
	return entries
}

func (v view) change(c border.Change) templates.Entry {
	e := templates.Entry{Signed: v.Signed(c.Made), Text: v.P.Value(c.Saying(v.Tx.Net)), Tone: "warn"}
	if c.Form == border.FormSuspend {
		e.Tone = "alarm"
	}
	if c.Settled == nil {
		e.Since = c.Made.At
	}
	return e
}

func (v view) restriction(r border.Restriction) templates.Entry {
	e := templates.Entry{ID: "restriction-" + r.ID, Text: v.P.Value(r.Item().Saying(v.Tx.Net))}
	if !r.Holds(v.Tx) {
		e.Badges = []templates.Badge{v.Badge("", "board.not_yet")}
	}
	e.Actions = v.Possible(offer.Do(offer.Choice, "restriction.lift", "restriction", r.ID).Ask())
	return e
}

func (v view) fault(f faultbook.Fault) templates.Entry {
	e := templates.Entry{
		ID: "fault-" + f.ID, Signed: v.Signed(f.Found), Heading: v.Name(f.Section), Text: v.P.Value(f.Described()),
		Links:   []templates.Link{{Text: v.P.T("works.faults"), Href: "/works/faults#fault-" + f.ID}},
		Actions: v.Possible(offer.Do(offer.Choice, "fault.clear", "fault", f.ID).Ask()),
	}
	if f.Crossing != nil && f.Crossing.Unprotected(v.Tx.Now) {
		e.Tone, e.Notes = "alarm", []string{v.P.T("works.needs_flagman")}
	}
	return e
}

// verification asks for a section's state to be confirmed, or shows whose confirmation is second-hand.
func (v view) verification(s border.Section, waits bool) templates.Entry {
	heard := s.SecondHand(v.Tx.Now)
	if slices.Contains(s.Unverified, v.Tx.Here) || len(heard) == 0 {
		return templates.Entry{Heading: v.Name(s.ID), Text: v.P.T("board.verify"), Tone: "alarm"}
	}
	shown := heard[max(0, slices.IndexFunc(heard, func(h record.Stamp) bool { return h.Place == v.Tx.Here }))]
	text := v.P.T("board.vouched", "place", v.Tx.Net.NameOf(shown.Place), "own", waits)
	return templates.Entry{Heading: v.Name(s.ID), Text: text, Tone: "warn", Signed: v.Signed(shown)}
}

// describeSection says in the form that confirms a section's state what that state is.
func describeSection(tx *record.Tx, f frame.Form) (texts []string) {
	if f.Command.Name != "section.verify" {
		return nil
	}
	end := tx.Scratch(record.Actor{Role: record.Auditor, At: cmp.Or(f.Fixed.Get("heard.place"), tx.Here)})
	section, err := border.SectionTo(end, f.Fixed.Get("to"))
	if err != nil {
		return nil
	}
	name := tx.Net.NameOf
	for _, c := range border.OpenClaims(tx) {
		if c.State.Takes() && slices.Contains(c.Sections(tx.Net), section) {
			texts = append(texts, f.Printer.T("board.verify.taken", "section", name(section.ID), "train", c.Train, "from", name(c.From), "to", name(c.To), "state", c.State))
		}
	}
	if len(texts) == 0 {
		return []string{f.Printer.T("board.verify.empty", "section", name(section.ID))}
	}
	return texts
}
