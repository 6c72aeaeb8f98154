package ledger

import (
	"slices"
	"strings"

	"kordon/billing"
	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/track"
	"kordon/i18n"
	"kordon/templates/paper"
)

// Station is all that is open at a station: its traffic, and the locomotives that it borrows.
type Station struct {
	books.State
	Jobs     []billing.Job     `json:"jobs,omitempty"`
	Layovers []billing.Layover `json:"holds,omitempty"`

	LeftOverJobs int `json:"left_over_jobs,omitempty"`
}

// Handover is a station's state laid out: a table for each kind of thing that can be open.
type Handover struct {
	Station
	Parts  []Book
	Caveat string // See [Book].

	page Book
}

// NewHandover lays out a station's state, its borrowed locomotives, and what waits for its answer.
func NewHandover(p i18n.Printer, s books.State, lent billing.Open, waiting []offer.Matter) Handover {
	h := Handover{Station: Station{s, lent.Jobs(), lent.Layovers, lent.LeftOver}, page: newBook(p, s.Looked.Imprint)}
	h.page.Name = "handover"
	restrictions, openFaults := restrictionBook(h.page, s.Restrictions), faultBook(h.page, s.Looked.FaultBook)
	restrictions.Name, openFaults.Name = "open_restrictions", "open_faults"
	h.Parts = []Book{
		h.sections(), h.claims(), h.waiting(waiting), h.trains("open_trains", s.Trains), h.orders(),
		restrictions.withoutLast(), h.possessions(), openFaults.withoutLast(),
	}
	if len(s.Disruptions)+len(s.Bans) > 0 {
		h.Parts = append(h.Parts, h.hindrances())
	}
	if h.page.net.Control != nil {
		h.Parts = append(h.Parts, h.meetings(), h.tokens(), h.handClosures())
	}
	if len(h.page.net.Railways) > 1 {
		h.Parts = append(h.Parts, h.locomotives())
	}
	h.Parts = append(h.Parts, h.trains("planned", s.Planned))
	return h
}

// withoutLast drops the column that tells how a thing ended.
func (b Book) withoutLast() Book {
	b.Columns = b.Columns[:len(b.Columns)-1]
	for i := range b.Rows {
		b.Rows[i].Cells = b.Rows[i].Cells[:len(b.Columns)]
	}
	return b
}

func (h Handover) part(name string) Book {
	b := h.page
	b.Name = name
	return b
}

func (h Handover) sections() Book {
	b := h.part("sections")
	b.prose("section", 45)
	b.prose("occupancy", 55)
	b.prose("working", 65)
	b.prose("neighbour", 36)
	b.prose("last_sent", 34)
	b.prose("last_received", 34)
	lastTrain := func(m border.Message) string { return strings.TrimSpace(m.Train + "\n" + b.p.Moment(m.Time)) }
	for i, s := range h.Sections {
		n := h.Neighbours[i]
		b.add(b.place(s.ID), h.occupancy(s), h.working(s), n.Duty.Name, lastTrain(n.LastSent), lastTrain(n.LastReceived))
	}
	return b
}

func (h Handover) occupancy(s border.Section) string {
	b, section := h.page, h.page.net.Section(s.ID)
	var tracks []string
	for _, t := range section.Tracks {
		var holders []string
		for _, c := range h.Looked.Holders[section.Segment(t)] {
			holders = append(holders, h.holder(c)+" ("+h.standing(c)+")")
		}
		text := b.p.T("books.free")
		if !s.Usable() || h.Looked.Closed[s.ID] || h.Doubted(s.ID) || h.Looked.Imprint.Outdated {
			text = b.p.T("books.no_train_booked")
		}
		if len(holders) > 0 {
			text = b.p.T("books.taken", "trains", holders)
		}
		if len(section.Tracks) > 1 {
			text = b.p.T("books.track", "track", t.ID) + ": " + text
		}
		tracks = append(tracks, text)
	}
	return strings.Join(tracks, "\n")
}

// standing words a claim's state, never without saying that its consent is denied.
func (h Handover) standing(c border.Claim) string {
	if place := h.Looked.DeniedBy[c.ID]; place != "" {
		return h.page.p.Value(c.State) + ", " + h.page.p.T("board.denied", "place", h.page.place(place))
	}
	return h.page.p.Value(c.State)
}

func (h Handover) holder(c border.Claim) string {
	if c.Purpose == track.ForBanker {
		return h.page.p.T("books.banker", "train", c.Train, "locomotive", c.Banker.Locomotive)
	}
	if key := "books.purpose." + string(c.Purpose); c.Purpose != "" && h.page.p.Has(key) {
		return strings.TrimSpace(h.page.p.T(key) + " " + c.Train)
	}
	return c.Train
}

func (h Handover) way(c border.Claim) string {
	if c.From == c.To {
		return h.page.place(c.To)
	}
	return h.page.place(c.From) + " → " + h.page.place(c.To)
}

func (h Handover) working(s border.Section) string {
	p, section := h.page.p, h.page.net.Section(s.ID)
	var parts []string
	if suspension, ok := h.Looked.Suspensions[s.ID]; ok {
		parts = append(parts, p.T("books.working.suspended", "time", suspension.Made.At, "reason", suspension.Reason))
	}
	if h.Looked.Closed[s.ID] {
		parts = append(parts, p.T("books.closed"))
	}
	for _, track := range section.Tracks {
		if s.ByPhone([]string{section.Segment(track)}) {
			parts = append(parts, p.T("books.working.phone", "track", track.ID))
		}
	}
	if s.Silence != nil {
		parts = append(parts, p.T("books.working.silence", "total", s.Silence.Total))
	}
	for _, hold := range s.Holds {
		parts = append(parts, p.T("books.working.hold", "train", hold.Train, "place", h.page.net.NameOf(hold.From)))
	}
	if len(s.Unverified) > 0 {
		parts = append(parts, p.T("books.working.unverified", "places", h.page.places(s.Unverified)))
	}
	for _, heard := range s.SecondHand(h.page.made) {
		parts = append(parts, p.T("books.working.vouched", "place", h.page.net.NameOf(heard.Place), "by", h.page.net.NameOf(heard.Relay.Place)))
	}
	if h.Doubted(s.ID) {
		parts = append(parts, p.T("board.section.doubted"))
	}
	if len(parts) == 0 {
		parts = append(parts, p.T("books.working.normal"))
	}
	if section.Gate != nil && h.Looked.GateOff != nil {
		parts = append(parts, p.T("books.working.gate_off", "time", h.Looked.GateOff.At))
	}
	if section.Gate != nil && h.Unrecorded > 0 {
		parts = append(parts, p.T("gate.older", "number", h.Unrecorded))
	}
	return join(parts)
}

func (h Handover) claims() Book {
	b := h.part("claims")
	b.column("train", 35)
	b.figure("gauge", 18)
	b.prose("way", 62)
	b.prose("state", 120)
	b.column("since", 34)
	for _, c := range h.Claims {
		state := []string{h.standing(c)}
		if c.Kind.Rescues() {
			state = append(state, b.p.T("board.train."+string(c.Kind)))
		}
		heard := slices.ContainsFunc(c.Consents, func(k track.Consent) bool { return k.Given != nil && k.Given.Relay != nil })
		if heard {
			state = append(state, b.p.T("books.consent_heard"))
		}
		if h.Looked.Unconfirmed[c.ID] {
			state = append(state, b.p.T("books.unconfirmed"))
		}
		if c.ReturnKm != nil {
			state = append(state, b.p.T("books.out_and_back", "km", *c.ReturnKm))
		}
		if c.Irregular != "" {
			state = append(state, b.p.T("books.irregular", "reason", border.Reason(c.Irregular)))
		}
		if c.Incomplete || c.Divided != nil && c.Divided.Recoupled == nil {
			state = append(state, b.p.T("books.incomplete"))
		}
		if c.Stop != nil {
			state = append(state, b.p.T("line.stopped", "time", b.p.Clock(c.Stop.Since.At)))
		}
		if c.Purpose != "" && c.Person != "" {
			state = append(state, c.Person)
		}
		if c.Purpose != "" && !c.Until.IsZero() {
			state = append(state, b.p.T("books.until", "time", c.Until))
		}
		b.add(h.holder(c), gaugeCell(c.Gauge), h.way(c), join(state), c.LastStep()).Marked = heard
	}
	return b
}

func (h Handover) waiting(matters []offer.Matter) Book {
	b := h.part("waiting")
	b.column("time", 34)
	b.prose("text", 175)
	b.prose("signatures", 60)
	for _, c := range h.Changes {
		if c.Settled == nil && c.To != h.Place { // The relief must also know what he has yet to hear back about.
			b.add(c.Made.At, b.p.Value(c.Saying(b.net)), b.signed(c.Made)).Marked = c.Made.Marked()
		}
	}
	for _, m := range matters {
		switch of := m.Of.(type) {
		case border.Change:
			b.add(of.Made.At, b.p.Value(of.Saying(b.net)), b.signed(of.Made)).Marked = of.Made.Marked()
		case border.Message:
			b.add(of.Stamp.At, b.p.Value(of.Saying(b.net)), b.sender(of)).Marked = marked(of)
		case offer.GateLeftOff:
			b.add(of.Since.At, b.p.Value(of.Saying()), b.signed(of.Since))
		case border.Meeting:
			b.add(nil, b.p.Value(of.Saying(b.net)), "")
		case border.Section:
			b.add(nil, b.place(of.ID)+": "+b.p.T("books.working.unverified", "places", b.places([]string{h.Place})), "")
		case offer.Movement:
			if c := of.Claim; c.ID != "" {
				b.add(c.LastStep(), h.holder(c)+", "+h.way(c)+": "+h.standing(c), b.signed(c.Asked))
			} else { // Its crew has read an order back.
				b.add(nil, of.Train.Number+": "+b.p.T("books.unconfirmed"), "")
			}
		}
	}
	return b
}

func (h Handover) trains(name string, trains []border.Train) Book {
	b := h.part(name)
	b.column("train", 20)
	b.figure("gauge", 18)
	b.column("kind", 35)
	b.prose("way", 62)
	b.column("expected", 34)
	b.prose("state", 100)
	for _, t := range trains {
		state := []string{b.p.Value(h.Looked.Whereabouts[t.ID])}
		switch t.Agreement {
		case border.Pending:
			state = append(state, b.p.T("books.unanswered"))
		case border.NotAgreed:
			state = append(state, b.p.T("books.not_agreed"))
		}
		if t.Gate.Notice != nil {
			state = append(state, b.p.T("books.gate_notice", "time", t.Gate.Notice.At, "guarded", t.Gate.Guarded))
		}
		if t.Gate.Off != nil {
			state = append(state, b.p.T("books.gate_off"))
		}
		if t.Gate.Rescan {
			state = append(state, b.p.T("gate.rescan"))
		} else if t.Gate.RecordDue() {
			state = append(state, b.p.T("gate.unrecorded"))
		}
		b.add(t.Number, gaugeCell(t.Gauge), t.Kind, b.place(t.Origin())+" → "+b.place(t.Destination()), t.Expected(), join(state))
	}
	return b
}

func (h Handover) orders() Book {
	b := h.part("open_orders")
	b.column("number", 35)
	b.column("train", 20)
	b.column("time", 34)
	b.prose("state", 180)
	for _, o := range h.Orders {
		state := b.p.T("order.paper.undelivered")
		if o.Delivered != nil {
			state = b.p.T("order.paper.delivered", "driver", o.Recipient(), "time", o.Delivered.At)
		}
		b.add(o.Number, o.Train, o.Issued.At, state).Order = o.ID
	}
	return b
}

func (h Handover) possessions() Book {
	b := h.part("possessions")
	b.prose("section", 55)
	b.column("from", 34)
	b.column("until", 34)
	b.prose("state", 146)
	for _, p := range h.Possessions {
		state := []string{b.p.Value(p.Stage), b.p.Value(p.Reason), p.Person}
		for _, s := range p.Stabled {
			state = append(state, b.p.T("books.stabled", "vehicles", s.Vehicles, "chainage", network.Chainage(s.Km)))
		}
		b.add(b.place(p.Section), p.Time, p.Until, join(state))
	}
	return b
}

// PDF prints the handover for both dispatchers to sign or, as the state sheet, for working without Kordon.
func (h Handover) PDF(stateSheet bool) ([]byte, error) {
	b := h.page
	if stateSheet {
		b.Name = "state_sheet"
	}
	name := b.Title() + " · " + b.place(h.Place)
	d := paper.New(paper.Options{Name: name, Made: b.made, Landscape: true, Footer: name + " · " + b.AsOf()})
	d.Title(b.titles(), b.place(h.Place)+"\n"+b.p.Moment(b.made))
	b.Caveat = h.Caveat
	b.warn(d)
	d.Text(h.Duty())
	if stateSheet {
		d.Banner(b.p.T("books.state_sheet.help"), paper.Ink)
	}
	var none []string
	for _, part := range h.Parts {
		if len(part.Rows) == 0 {
			none = append(none, part.Empty())
			continue
		}
		d.Heading(part.Title())
		d.Table(part.table())
	}
	d.Text(strings.Join(append(none, h.LeftOver()), " "))
	if !stateSheet {
		d.Signatures(paper.Field{Label: b.p.T("books.handed_over")}, paper.Field{Label: b.p.T("books.taken_over")})
	}
	return d.Bytes()
}

// LeftOver counts the old things that the parts leave out, or is empty.
func (h Handover) LeftOver() string {
	if h.LeftOverRuns+h.LeftOverAlerts+h.LeftOverJobs == 0 {
		return ""
	}
	return h.page.p.T("left.line", "runs", h.LeftOverRuns, "alerts", h.LeftOverAlerts, "jobs", h.LeftOverJobs)
}

// Duty says who is on duty, and whom he relieved.
func (h Handover) Duty() string {
	if h.Shift.Shift == "" {
		return h.page.p.T("books.nobody_on_duty")
	}
	return h.page.p.T("books.on_duty", "name", h.Shift.Name, "time", h.Shift.From, "relieved", h.Relieved.Name)
}
