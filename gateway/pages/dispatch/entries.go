package dispatch

import (
	"slices"
	"strings"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// heard adds the steps of a neighbour who is not at his screen, to be entered on his word.
func (v view) heard(e *templates.Entry, place string, offer func(*record.Tx) border.Offer) {
	if !v.Dispatches() || v.Tx.Net.SectionTo(v.Tx.Here, place) == nil || v.Tx.Net.Place(place).Unstaffed() {
		return
	}
	duty, _ := record.Duties.Get(v.Tx, place)
	for _, step := range border.AsHeard(v.Tx, place, offer).Steps {
		own := strings.HasPrefix(step.Command, "order.") || step.Command == "message.acknowledge"
		if step.Weight > border.Choice && step.Command != "line.hold" && step.Command != "section.phone" || own {
			continue
		}
		step.Asks, step.Weight = append([]string{}, step.Asks...), border.Other
		e.Heard = append(e.Heard, frame.Action(step).With("heard.place", place).Prefill("heard.name", duty.Name, "heard.via", "phone"))
	}
}

func (v view) claim(c border.Claim) templates.Entry {
	if c.Purpose == track.ForPossession {
		return v.possession(c)
	}
	if v.Tx.Net.Control != nil {
		return v.lineClaim(c)
	}
	e := templates.Entry{
		ID: "claim-" + c.ID, Train: c.Train, Href: "/trains/" + c.Run, Gauge: c.Gauge,
		Heading: v.Name(c.From) + " → " + v.Name(c.To), Badges: v.claimBadges(c),
	}
	if c.State == track.Withdrawn || c.Irregular != "" || c.Incomplete || c.Reinstated || c.Divided.Urgent() {
		e.Tone = "alarm"
	}
	if c.State == track.Requested {
		e.Since = c.Asked.At
	}
	if c.Divided.Urgent() {
		e.Due = c.Divided.SecureBy
	}
	if c.From != v.Tx.Here && c.To != v.Tx.Here || v.Tx.Actor.Role == record.Customs {
		return e
	}
	v.Offer(&e, c.Offer(v.Tx))
	v.heard(&e, v.Tx.Net.Section(c.Section).Across(v.Tx.Here), c.Offer)
	if c.State == track.Requested && c.To == v.Tx.Here && c.SeenAt.IsZero() && v.Acts {
		e.Seen = templates.Do("line.seen", "train", c.Train, "claim", c.ID).Href()
	}
	for _, o := range border.Orders.Find(v.Tx, "run:"+c.Run) {
		if o.Claim == c.ID && o.SupersededBy == "" && o.Issued.Place == v.Tx.Here {
			e.Links = append(e.Links, templates.Link{Text: v.P.T("board.order", "number", o.Number), Href: "/orders/" + o.ID})
			if o.Entry && o.Delivered == nil && v.Acts {
				e.Actions = append(e.Actions, templates.Ask("order.deliver", "order", o.ID))
			}
		}
	}
	return e
}

func (v view) claimBadges(c border.Claim) []templates.Badge {
	tone := map[track.State]string{track.Granted: "good", track.Withdrawn: "alarm", track.Out: "warn"}[c.State]
	badges := []templates.Badge{{Text: v.P.Value(c.State) + " " + v.P.Clock(c.LastStep()), Tone: tone}}
	add := func(holds bool, tone, key string, facts ...any) {
		if holds {
			badges = append(badges, v.Badge(tone, key, facts...))
		}
	}
	if c.State == track.Requested {
		badges[0].Text = v.P.Value(c.State)
		add(c.From == v.Tx.Here && c.SeenAt.IsZero(), "", "board.not_seen")
		add(c.From == v.Tx.Here && !c.SeenAt.IsZero(), "good", "board.seen", "time", v.P.Clock(c.SeenAt))
	}
	add(c.ReturnKm != nil, "warn", "board.out_and_back", "km", c.ReturnKm)
	add(c.Escort != "", "", "board.escort", "name", c.Escort)
	add(c.Irregular != "", "alarm", "board.irregular")
	add(c.Incomplete, "alarm", "board.incomplete")
	add(c.Reinstated, "alarm", "board.reinstated")
	add(c.Divided != nil && c.Divided.Recoupled == nil, "alarm", "board.divided")
	if c.Banker != nil {
		add(c.Purpose == "", "", "board.banked", "number", c.Banker.Locomotive)
		add(c.Purpose != "", "warn", "board.banker", "number", c.Banker.Locomotive)
	}
	if t, ok := border.Trains.Get(v.Tx, c.Run); ok && c.Purpose == "" {
		badges = append(badges, v.CargoBadges(t)...)
	}
	return badges
}

var alarming = []border.Form{
	border.FormIrregular, border.FormVoided, border.FormIncomplete, border.FormDivided, border.FormSuspend,
	border.FormWithdrawn, border.FormNoContact, border.FormOverrun, border.FormEndangered,
}

// message gives an entry an id of its own for each list, because a message may be in two.
func (v view) message(list string, m border.Message) templates.Entry {
	e := templates.Entry{ID: list + "-" + m.ID, Signed: v.Signed(m.Stamp), Text: v.P.Value(m.Saying(v.Tx.Net)), Struck: m.Void()}
	if slices.Contains(alarming, m.Form) {
		e.Tone = "alarm"
	}
	if m.Late > 0 {
		e.Badges = append(e.Badges, v.Badge("alarm", "board.late_notice", "minutes", m.Late))
	}
	if m.Confirmed != nil {
		e.Badges = append(e.Badges, v.Badge("good", "board.confirmed", "time", v.P.Clock(m.Confirmed.At)))
	} else if m.ReadBack != nil {
		e.Badges = append(e.Badges, v.Badge("", "board.read_back", "time", v.P.Clock(m.ReadBack.At)))
	}
	for _, c := range m.Corrections {
		e.Notes = append(e.Notes, v.P.T("board.corrected", "name", c.Stamp.Name, "was", record.TimeOfDay(c.Was), "reason", c.Reason))
	}
	for _, r := range m.Remarks {
		e.Notes = append(e.Notes, v.P.T("board.remark", "name", r.Stamp.Name, "place", v.Name(r.Stamp.Place), "contest", r.Contest, "text", r.Text))
	}
	if v.Dispatches() {
		o := m.Offer(v.Tx)
		if list != "alert" { // What waits for an answer is answered in one place.
			o.Waits, o.Steps = false, slices.DeleteFunc(o.Steps, func(s border.Step) bool { return s.Weight <= border.Choice })
		}
		v.Offer(&e, o)
	}
	return e
}

func (v view) messages(list string, messages []border.Message) (entries []templates.Entry) {
	for _, m := range messages {
		entries = append(entries, v.message(list, m))
	}
	return entries
}

func (v view) change(c border.Change) templates.Entry {
	e := templates.Entry{ID: "change-" + c.ID, Signed: v.Signed(c.Made), Text: v.P.Value(c.Saying(v.Tx.Net)), Tone: "warn"}
	if c.Form == border.FormSuspend {
		e.Tone = "alarm"
	}
	if c.Settled == nil {
		e.Since = c.Made.At
	}
	v.Offer(&e, c.Offer(v.Tx))
	if c.From == v.Tx.Here {
		v.heard(&e, c.To, c.Offer)
	}
	return e
}

func (v view) restriction(r border.Restriction) templates.Entry {
	e := templates.Entry{ID: "restriction-" + r.ID, Text: v.P.Value(r.Item().Saying(v.Tx.Net))}
	if !r.Holds(v.Tx.Now) {
		e.Badges = []templates.Badge{v.Badge("", "board.not_yet")}
	}
	v.Offer(&e, r.Offer(v.Tx))
	return e
}

func (v view) fault(f border.Fault) templates.Entry {
	e := templates.Entry{ID: "fault-" + f.ID, Signed: v.Signed(f.Found), Heading: v.Name(f.Section), Text: v.P.Value(f.Finding)}
	if f.Subject != "" {
		e.Text = v.P.Value(f.Described())
	}
	if v.Acts {
		e.Actions = []templates.Action{templates.Ask("fault.clear", "fault", f.ID)}
	}
	return v.withBookDetails(e, f)
}
