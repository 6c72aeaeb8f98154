package pages

import (
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/i18n"
	"kordon/templates"
)

// view turns records into entries for one reader.
type view struct {
	tx   *record.Tx
	p    i18n.Printer
	acts bool // He can give commands at tx.Here now, so they are offered.
}

func (s *site) viewOf(c *gin.Context, tx *record.Tx) view { return newView(tx, s.Printer(c)) }

func newView(tx *record.Tx, p i18n.Printer) view {
	acts := tx.Actor.Role == record.Customs || tx.Actor.Role == record.Dispatcher && tx.OnDuty()
	return view{tx: tx, p: p, acts: acts}
}

func (v view) dispatches() bool { return v.acts && v.tx.Actor.Role == record.Dispatcher }

func (v view) name(id string) string { return v.p.Value(v.tx.Net.NameOf(id)) }

func (v view) badge(tone, key string, facts ...any) templates.Badge {
	return templates.Badge{Text: v.p.T(key, facts...), Tone: tone}
}

// signed adds the day to a stamp that is not today's.
func (v view) signed(stamp record.Stamp) templates.Signed {
	if day := v.p.Date(stamp.At); day != v.p.Date(v.tx.Now) {
		return templates.Signed{Stamp: &stamp, Day: day}
	}
	return templates.Signed{Stamp: &stamp}
}

func action(step border.Step) templates.Action {
	a := templates.Do(step.Command, step.With...)
	if step.Asks != nil {
		a = templates.Ask(step.Command, step.With...).Only(step.Asks...).Prefill(step.Suggest...)
	}
	if step.Case != "" {
		a = a.As("step." + step.Case)
	}
	if step.About != nil {
		a = a.As("step.about", "step", a.Label, "about", step.About)
	}
	switch {
	case step.Weight == border.Usual:
		return a.Primary()
	case step.Weight == border.Grave || step.Command == "line.withdraw" || step.Command == "section.suspend":
		return a.Danger()
	}
	return a
}

// offer adds to an entry what can be done about it.
func (v view) offer(e *templates.Entry, o border.Offer) {
	e.Waits = e.Waits || o.Waits
	if o.Blocked != nil {
		o.Blocked.Cite(v.tx.Net)
		e.Blocked = &templates.Refusal{Message: v.p.Value(o.Blocked.Saying), Clause: o.Blocked.Clause}
	}
	for _, step := range o.Steps {
		switch {
		case !v.acts:
		case step.Weight <= border.Choice:
			e.Actions = append(e.Actions, action(step))
		default:
			e.More = append(e.More, action(step))
		}
	}
}

// heard adds the steps of a neighbour who is not at his screen, to be entered on his word.
func (v view) heard(e *templates.Entry, place string, offer func(*record.Tx) border.Offer) {
	if !v.dispatches() || v.tx.Net.SectionTo(v.tx.Here, place) == nil || v.tx.Net.Place(place).Unstaffed() {
		return
	}
	duty, _ := record.Duties.Get(v.tx, place)
	for _, step := range border.AsHeard(v.tx, place, offer).Steps {
		own := strings.HasPrefix(step.Command, "order.") || step.Command == "message.acknowledge"
		if step.Weight > border.Choice && step.Command != "line.hold" && step.Command != "section.phone" || own {
			continue
		}
		step.Asks, step.Weight = append([]string{}, step.Asks...), border.Other
		e.Heard = append(e.Heard, action(step).With("heard.place", place).Prefill("heard.name", duty.Name, "heard.via", "phone"))
	}
}

func (v view) claim(c border.Claim) templates.Entry {
	if c.Purpose == track.ForPossession {
		return v.possession(c)
	}
	if v.tx.Net.Control != nil {
		return v.lineClaim(c)
	}
	e := templates.Entry{
		ID: "claim-" + c.ID, Train: c.Train, Href: "/trains/" + c.Run, Gauge: c.Gauge,
		Heading: v.name(c.From) + " → " + v.name(c.To), Badges: v.claimBadges(c),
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
	if c.From != v.tx.Here && c.To != v.tx.Here || v.tx.Actor.Role == record.Customs {
		return e
	}
	v.offer(&e, c.Offer(v.tx))
	v.heard(&e, v.tx.Net.Section(c.Section).Across(v.tx.Here), c.Offer)
	if c.State == track.Requested && c.To == v.tx.Here && c.SeenAt.IsZero() && v.acts {
		e.Seen = templates.Do("line.seen", "train", c.Train, "claim", c.ID).Href()
	}
	for _, o := range border.Orders.Find(v.tx, "run:"+c.Run) {
		if o.Claim == c.ID && o.SupersededBy == "" && o.Issued.Place == v.tx.Here {
			e.Links = append(e.Links, templates.Link{Text: v.p.T("board.order", "number", o.Number), Href: "/orders/" + o.ID})
			if o.Entry && o.Delivered == nil && v.acts {
				e.Actions = append(e.Actions, templates.Ask("order.deliver", "order", o.ID))
			}
		}
	}
	return e
}

func (v view) claimBadges(c border.Claim) []templates.Badge {
	tone := map[track.State]string{track.Granted: "good", track.Withdrawn: "alarm", track.Out: "warn"}[c.State]
	badges := []templates.Badge{{Text: v.p.Value(c.State) + " " + v.p.Clock(c.LastStep()), Tone: tone}}
	add := func(holds bool, tone, key string, facts ...any) {
		if holds {
			badges = append(badges, v.badge(tone, key, facts...))
		}
	}
	if c.State == track.Requested {
		badges[0].Text = v.p.Value(c.State)
		add(c.From == v.tx.Here && c.SeenAt.IsZero(), "", "board.not_seen")
		add(c.From == v.tx.Here && !c.SeenAt.IsZero(), "good", "board.seen", "time", v.p.Clock(c.SeenAt))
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
	if t, ok := border.Trains.Get(v.tx, c.Run); ok && c.Purpose == "" {
		badges = append(badges, v.cargoBadges(t)...)
	}
	return badges
}

// cargoBadges say what a receiver must know of a train before he consents.
func (v view) cargoBadges(t border.Train) (badges []templates.Badge) {
	badges = v.listBadges(t)
	if t.Gate.Guarded {
		badges = append(badges, v.badge("warn", "board.guarded"))
	}
	return badges
}

func (v view) trainBadges(t border.Train) (badges []templates.Badge) {
	add := func(holds bool, tone, key string, facts ...any) {
		if holds {
			badges = append(badges, v.badge(tone, key, facts...))
		}
	}
	add(t.Cancelled != nil, "", "board.cancelled")
	add(t.Extra != "", "", "board.extra")
	add(t.Open() && t.Agreement == border.Pending, "warn", "board.agreement.pending")
	add(t.Open() && t.Agreement == border.NotAgreed, "alarm", "board.agreement.refused")
	add(t.NoticeLate > 0, "alarm", "board.late_notice", "minutes", t.NoticeLate)
	add(t.Delay > 0, "warn", "board.delay", "minutes", t.Delay)
	if t.Gate.Notice != nil && t.Gate.Left.IsZero() {
		badges = append(badges, v.badge("", "board.announced", "time", v.p.Clock(t.Gate.Notice.At)))
	}
	return append(badges, v.cargoBadges(t)...)
}

var alarming = []border.Form{
	border.FormIrregular, border.FormVoided, border.FormIncomplete, border.FormDivided, border.FormSuspend,
	border.FormWithdrawn, border.FormNoContact,
}

// message gives an entry an id of its own for each list, because a message may be in two.
func (v view) message(list string, m border.Message) templates.Entry {
	e := templates.Entry{ID: list + "-" + m.ID, Signed: v.signed(m.Stamp), Text: v.p.Value(m.Saying(v.tx.Net)), Struck: m.Void()}
	if slices.Contains(alarming, m.Form) {
		e.Tone = "alarm"
	}
	if m.Late > 0 {
		e.Badges = append(e.Badges, v.badge("alarm", "board.late_notice", "minutes", m.Late))
	}
	if m.Confirmed != nil {
		e.Badges = append(e.Badges, v.badge("good", "board.confirmed", "time", v.p.Clock(m.Confirmed.At)))
	} else if m.ReadBack != nil {
		e.Badges = append(e.Badges, v.badge("", "board.read_back", "time", v.p.Clock(m.ReadBack.At)))
	}
	for _, c := range m.Corrections {
		e.Notes = append(e.Notes, v.p.T("board.corrected", "name", c.Stamp.Name, "was", record.TimeOfDay(c.Was), "reason", c.Reason))
	}
	for _, r := range m.Remarks {
		e.Notes = append(e.Notes, v.p.T("board.remark", "name", r.Stamp.Name, "place", v.name(r.Stamp.Place), "contest", r.Contest, "text", r.Text))
	}
	if v.dispatches() {
		o := m.Offer(v.tx)
		if list != "alert" { // What waits for an answer is answered in one place.
			o.Waits, o.Steps = false, slices.DeleteFunc(o.Steps, func(s border.Step) bool { return s.Weight <= border.Choice })
		}
		v.offer(&e, o)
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
	e := templates.Entry{ID: "change-" + c.ID, Signed: v.signed(c.Made), Text: v.p.Value(c.Saying(v.tx.Net)), Tone: "warn"}
	if c.Form == border.FormSuspend {
		e.Tone = "alarm"
	}
	if c.Settled == nil {
		e.Since = c.Made.At
	}
	v.offer(&e, c.Offer(v.tx))
	if c.From == v.tx.Here {
		v.heard(&e, c.To, c.Offer)
	}
	return e
}

func (v view) restriction(r border.Restriction) templates.Entry {
	e := templates.Entry{ID: "restriction-" + r.ID, Text: v.p.Value(r.Item().Saying(v.tx.Net))}
	if !r.Holds(v.tx.Now) {
		e.Badges = []templates.Badge{v.badge("", "board.not_yet")}
	}
	v.offer(&e, r.Offer(v.tx))
	return e
}

func (v view) fault(f border.Fault) templates.Entry {
	e := templates.Entry{ID: "fault-" + f.ID, Signed: v.signed(f.Found), Heading: v.name(f.Section), Text: v.p.Value(f.Finding)}
	if f.Subject != "" {
		e.Text = v.p.Value(f.Described())
	}
	if v.acts {
		e.Actions = []templates.Action{templates.Ask("fault.clear", "fault", f.ID)}
	}
	return v.withBookDetails(e, f)
}
