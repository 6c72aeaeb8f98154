package border

import (
	"slices"

	"kordon/border/record"
	"kordon/border/track"
)

func (t Train) step(weight Weight, command string, with ...any) Step {
	return step(weight, command, append([]any{"train", t.Number, "date", t.Date}, with...)...)
}

// Sendable reports whether a place is the next to ask for line clear for the train.
func (t Train) Sendable(place string) bool {
	return t.Open() && t.Next(place) != "" && (t.StandsAt(place) || t.Approaches(place))
}

// Notices lists the notices that the acting place can give for a train. It reads no state.
func (t Train) Notices(tx *record.Tx) (steps []Step) {
	if !t.Open() || t.Unplanned || !slices.Contains(t.Route, tx.Here) {
		return nil
	}
	steps = append(steps, t.step(Other, "train.delay").ask())
	if !t.UnderWay() {
		steps = append(steps, t.step(Grave, "train.cancel").ask())
	}
	return steps
}

// Offer says how the acting place can get a train on its way, as far as it has no claim yet.
func (t Train) Offer(tx *record.Tx) (o Offer) {
	if tx.Net.Control != nil {
		return t.lineOffer(tx)
	}
	if t.announcedBy(tx) && t.Gate.Notice == nil && !t.Kind.Emergency() {
		return Offer{Steps: []Step{t.announcement(Usual)}}
	}
	if !t.Sendable(tx.Here) || slices.ContainsFunc(t.claims(tx), func(c Claim) bool { return c.From == tx.Here }) {
		return o
	}
	to := t.Next(tx.Here)
	request := t.step(Usual, "line.request", "to", to)
	_, err := requestInput{To: to}.trial(tx, t)
	switch o.block(err); {
	case err == nil:
		o.add(request)
	case o.Blocked != nil && o.Blocked.Rule == "section.needs_escort":
		o.Blocked = nil
		o.add(request.ask("escort", "return_km"))
	}
	return o
}

// announcedBy reports whether the train has yet to leave for the gate from the acting place.
func (t Train) announcedBy(tx *record.Tx) bool {
	section := tx.Net.Between(tx.Here, t.Next(tx.Here))
	return t.Open() && section != nil && section.Scans(t.Next(tx.Here)) && slices.Index(t.Route, tx.Here) >= t.Leg &&
		(t.StandsAt(tx.Here) || t.Gate.Left.IsZero())
}

func (t Train) announcement(weight Weight) Step {
	s := t.step(weight, "xray.announce").ask("departs")
	if t.Gate.Guarded || t.Consist != nil && t.Consist.Guarded {
		return s.suggest("guarded", true) // Never "no": whether people stay aboard is not assumed.
	}
	return s
}

// OtherSteps lists the rest of what the acting place can do about a train.
func (t Train) OtherSteps(tx *record.Tx) (steps []Step) {
	if tx.Net.Control != nil {
		return t.lineSteps(tx)
	}
	if !slices.Contains(t.Route, tx.Here) {
		return nil
	}
	claimed := len(t.claims(tx)) > 0
	if t.announcedBy(tx) && t.Gate.Notice != nil {
		steps = append(steps, t.announcement(Other))
	}
	if next := t.Next(tx.Here); t.Sendable(tx.Here) && !claimed {
		if SectionOf(tx, tx.Net.Between(tx.Here, next).ID).ByPhone(tx.Net.Between(tx.Here, next).Segments(t.Gauge)) {
			steps = append(steps, t.step(Other, "line.request", "to", next).as("out_and_back").ask("return_km"))
		} else {
			steps = append(steps, step(Other, "section.phone", "to", next, "train", t.Number).as("phone_for_train").ask("return_km"))
		}
		steps = append(steps, t.step(Grave, "line.depart").as("irregular").suggest("irregular", "without_consent").ask("irregular", "track"))
	}
	if t.Open() {
		steps = append(steps, t.step(Other, "train.driver").ask())
	}
	if t.Open() && t.LastReport == "" && !claimed {
		steps = append(steps, t.step(Other, "train.amend").ask("number", "kind", "gauge", "from", "to", "departs"))
	}
	if t.Open() && t.StandsAt(tx.Here) {
		steps = append(steps, t.step(Grave, "train.end").ask())
	}
	return steps
}

// GateOffer says what the place that works the X-ray gate can do about a train.
func (t Train) GateOffer(tx *record.Tx) (o Offer) {
	section := GateAt(tx.Net, tx.Here)
	if section == nil || t.GateAhead(tx.Net) != section {
		return o
	}
	if t.Gate.RecordDue() {
		o.add(t.step(Usual, "xray.record").ask("braked"))
	}
	if p, _ := Passages.Get(tx, t.Gate.Passage); p.Outcome == ScanFailed && tx.Actor.Role == record.Customs {
		o.add(t.step(Choice, "xray.rescan").ask())
	}
	switch {
	case t.Gate.Off != nil:
		if o.block(gateBusy(tx, section)); o.Blocked == nil {
			o.add(t.step(Choice, "xray.switch_on").ask())
		}
	case t.Open() && t.NeedsGateOff() && t.Gate.Left.IsZero():
		o.Waits = true
		o.add(t.step(Usual, "xray.switch_off").ask())
	case t.Open() && t.Gate.Left.IsZero():
		o.add(t.step(Other, "xray.switch_off").ask())
	}
	if t.Gate.Rescan && t.StandsAt(tx.Here) && len(t.claims(tx)) == 0 && tx.Actor.Role == record.Dispatcher {
		to := section.Across(tx.Here)
		if SectionOf(tx, section.ID).ByPhone(section.Segments(t.Gauge)) {
			o.add(t.step(Choice, "line.request", "to", to).as("out_and_back").suggest("return_km", section.Gate.Km).ask("return_km"))
		} else if SectionOf(tx, section.ID).Proposal == "" {
			o.add(step(Choice, "section.phone", "to", to, "train", t.Number, "reason", "rescan").suggest("return_km", section.Gate.Km).ask("return_km"))
		}
	}
	return o
}

// Closed reports whether a planned closure holds on any of the section's tracks.
func (s Section) Closed(tx *record.Tx) bool {
	return slices.ContainsFunc(Restrictions.Find(tx, "open:"+tx.Net.Section(s.ID).Ends[0]), func(r Restriction) bool {
		return r.Closed && r.Section == s.ID && r.Holds(tx.At)
	})
}

// Offer says what the acting place can do about a section.
func (s Section) Offer(tx *record.Tx) (o Offer) {
	section := tx.Net.Section(s.ID)
	to := section.Across(tx.Here)
	if tx.Net.SectionTo(tx.Here, to) != section { // Far out on a controlled line.
		to = section.Across(to)
	}
	if o.Waits = slices.Contains(s.Unverified, tx.Here); o.Waits {
		o.add(step(Usual, "section.verify", "to", to).ask())
	}
	out := slices.ContainsFunc(Holders(tx, section.Segments(0)...), func(c Claim) bool { return c.State == track.Out })
	if s.Suspension != "" && s.Proposal == "" && !out {
		o.add(step(Choice, "section.reopen", "to", to).ask())
	}
	if s.Proposal == "" && len(s.Phone) > 0 {
		o.add(step(Choice, "section.block", "to", to).suggest("reason", "fault_repaired").ask("gauge"))
	}
	if s.Proposal == "" && len(s.Phone) < len(section.Tracks) {
		o.add(step(Other, "section.phone", "to", to).ask("gauge", "train", "return_km"))
	}
	contact := step(Other, "section.contact", "to", to).ask()
	if s.Silence != nil {
		contact.Weight = Choice
	}
	suspension := step(Choice, "section.suspend", "to", to).ask()
	if s.Suspension != "" {
		suspension.Weight = Other
	}
	o.add(suspension, contact,
		step(Other, "restriction.add", "to", to).ask("gauge", "track", "from", "until", "measures", "precautions"),
		step(Other, "closure.add", "to", to).ask("gauge", "from", "until"),
		step(Other, "fault.record", "to", to).ask(),
		step(Grave, "line.depart", "to", to).as("runaway").suggest("irregular", "runaway").ask("gauge", "irregular"),
	)
	return o
}

// Offer says what the acting place can do about a change.
func (c Change) Offer(tx *record.Tx) (o Offer) {
	if c.Settled != nil {
		return o
	}
	if o.Waits = c.To == tx.Here; o.Waits {
		if o.block(c.Confirmable(tx)); o.Blocked == nil {
			o.add(step(Usual, "section.confirm", "change", c.ID))
		}
	}
	if c.Form != FormSuspend {
		o.add(step(Choice, "section.decline", "change", c.ID).ask())
	}
	return o
}

// Offer says what the acting place can do about a message.
func (m Message) Offer(tx *record.Tx) (o Offer) {
	if m.Days[tx.Here] == "" {
		return o
	}
	o.Waits = slices.Contains(m.Unseen, tx.Here)
	if m.Form == FormExtra && slices.Contains(m.Answerers(tx), tx.Here) {
		if t, _ := Trains.Get(tx, m.Run); t.Extra == m.ID && t.Open() && !t.UnderWay() && t.Agreement != "" && t.Agreement != Agreed {
			o.Waits = o.Waits || t.Agreement == Pending
			o.add(step(Choice, "notice.answer", "notice", m.ID, "agree", true).as("agree").ask("authority"),
				step(Choice, "notice.answer", "notice", m.ID, "agree", false).as("disagree").ask("authority"))
		}
	}
	if o.Waits && len(o.Steps) == 0 {
		o.add(step(Usual, "message.acknowledge", "message", m.ID))
	}
	if sent := m.Stamp.Place == tx.Here; sent && m.ReadBack != nil && m.Confirmed == nil {
		o.add(step(Other, "message.confirm", "message", m.ID))
	} else if !sent && m.ReadBack == nil && len(m.Sections) == 1 && len(SectionOf(tx, m.Sections[0]).Phone) > 0 {
		o.add(step(Other, "message.readback", "message", m.ID).ask("train", "gauge"))
	}
	o.add(m.correction(tx)...)
	if m.EnteredAt() != tx.Here {
		o.add(step(Other, "message.contest", "message", m.ID).ask())
	}
	o.add(step(Other, "message.remark", "message", m.ID).ask())
	return o
}

func (m Message) correction(tx *record.Tx) []Step {
	if (m.Stamp.Place == tx.Here || m.EnteredAt() == tx.Here) && m.Correctable(tx) {
		return []Step{step(Grave, "report.correct", "report", m.ID).ask("void", "occurred_at")}
	}
	return nil
}

// Offer says what the acting place can do about a restriction.
func (r Restriction) Offer(tx *record.Tx) (o Offer) {
	if slices.Contains(r.Lifters(), tx.Here) {
		o.add(step(Choice, "restriction.lift", "restriction", r.ID).ask())
	}
	return o
}
