package dispatch

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/pages/conversation"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/lending"
	"kordon/gateway/pages/overview"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

// talkLength is how much of a conversation the board shows, and mostDeadlines how many deadlines.
const (
	talkLength    = 3
	mostDeadlines = 8
)

func boardPages(s *site) {
	s.Link(10, "board.title", "/board", frame.StationStaff)
	s.Get("/board", frame.StationStaff, s.showBoard)
	s.Get("/waiting", record.Who{record.Dispatcher}, s.showWaiting)
	s.Get(web.EventsPath, record.Everyone, s.streamEvents)
}

func (s *site) showBoard(c *gin.Context) error {
	u, _ := web.User(c)
	net := s.Desk.Network()
	board := templates.Board{Place: u.At}
	if u.Role.Surveys() {
		if err := s.lookBack(c, &board); err != nil {
			return err
		}
	}
	read := func(tx *record.Tx) error {
		if tx.Net.Place(board.Place) == nil {
			return record.NotFound("place", board.Place)
		}
		v := s.viewOf(c, tx)
		tx.Here = board.Place
		v.fillBoard(&board)
		return nil
	}
	var err error
	switch {
	case !board.Past.IsZero():
		err = s.Desk.ReadAt(c.Request.Context(), u.Actor(), board.Past, read)
	case board.Lookback != nil && board.Lookback.Entry > 0:
		err = s.Desk.ReadAfter(c.Request.Context(), u.Actor(), board.Lookback.Entry, func(tx *record.Tx) error {
			board.Past = tx.Now
			return read(tx)
		})
	default:
		err = s.Read(c, read)
	}
	if err != nil {
		return err
	}
	s.addOutside(c.Request.Context(), &board, s.Printer(c))
	if s.Demo && u.Role == record.Dispatcher && len(board.Neighbours) > 0 {
		board.Tour = tour(c, board.Neighbours[0].Place)
		board.Tour.Controlled = net.Control != nil
	}
	return s.Show(c, "board", s.Printer(c).Value(net.NameOf(board.Place)), board)
}

// lookBack lets one who has no station of his own choose the station and the moment.
func (s *site) lookBack(c *gin.Context, board *templates.Board) error {
	f := frame.Form{Printer: s.Printer(c), Net: s.Desk.Network(), Typed: c.Request.URL.Query()}
	board.Place = cmp.Or(c.Query("place"), f.Net.FirstPlace(board.Place))
	f.Typed.Set("place", board.Place)
	at := record.Field{Name: "time", Kind: record.Time, Optional: true}
	board.Lookback = &templates.Lookback{Place: f.InputFor(record.Field{Kind: record.Place}, "place"), At: f.InputFor(at, "time")}
	board.Lookback.Place.Widget = "select"
	if c.Query("time") == "" {
		var err error
		board.Lookback.Entry, err = web.Seq(c, "entry")
		return err
	}
	then, err := f.Instant("time", c.Query("time"))
	if text, unread := then.(string); unread {
		if then, err = time.Parse(time.RFC3339, text); err != nil {
			return record.Invalid("time", "malformed", record.Facts{"value": text, "expected": record.Term("expected.time")})
		}
	}
	if refusal, ok := err.(*record.Refusal); ok { //nolint:errorlint // It is never wrapped.
		board.Lookback.At.Error = f.Printer.Value(refusal.Saying)
		return nil
	}
	board.Past, _ = then.(time.Time)
	if !board.Past.IsZero() && strings.Count(c.Query("time"), ":") == 1 {
		board.Past = board.Past.Add(time.Minute - time.Second) // A minute means all that was done in it.
	}
	return err
}

func (v view) fillBoard(b *templates.Board) {
	tx := v.Tx
	open := border.OpenAt(tx, tx.Here)
	b.Seq, b.Own = tx.Seq, tx.Here == tx.Actor.At
	b.Duty, _ = record.Duties.Get(tx, tx.Here)
	b.DutySince = v.Clock(b.Duty.Since.At)
	b.TakeDuty = tx.Actor.Role == record.Dispatcher && !v.Acts
	b.Logs = v.Dispatches()
	var station templates.Entry
	v.Offer(&station, offer.Station(tx))
	b.Actions, b.More = station.Actions, station.More
	b.Schematic = templates.Sketch(tx.Net, v.traffic(open.Runs))
	if tx.Net.Control != nil {
		b.Neighbours = []templates.Neighbour{v.line()}
		addPanels(b, v.tokenPanel(), v.sectionPanel(open))
	} else {
		for _, section := range open.Sections {
			b.Neighbours = append(b.Neighbours, v.neighbour(section, open))
		}
	}
	v.addMatters(b, offer.Matters(tx, open))
	b.Plan, b.Later = v.plan(open.Runs)
	if border.GateAt(tx.Net, tx.Here) != nil {
		addPanels(b, v.boardGate(open))
	}
	b.LeftOver = templates.LeftOver{At: tx.Here, Runs: open.LeftOverRuns, Alerts: open.LeftOverAlerts}
	conversation.AddToBoard(v.View, b)
	lending.AddToBoard(v.View, b)
	overview.AddToBoard(v.View, b, open)
	v.addStanding(b, open)
	b.Deadlines = offer.Deadlines(tx, open, b.Deadlines...)
	b.Deadlines = b.Deadlines[:min(len(b.Deadlines), mostDeadlines)]
}

// addPanels puts those that have anything among the work in hand.
func addPanels(b *templates.Board, panels ...templates.Panel) {
	for _, p := range panels {
		if len(p.Entries) > 0 {
			b.Work = append(b.Work, p)
		} else {
			b.Panels = append(b.Panels, p)
		}
	}
}

// addMatters puts each matter among those that wait or the news, newest first, or else on the card of its section.
func (v view) addMatters(b *templates.Board, matters []offer.Matter) {
	for _, m := range matters {
		e, section := v.matter(m)
		if m.News {
			e.Waits = false
			b.News = slices.Insert(b.News, 0, e)
			continue
		}
		if m.Waits {
			at := slices.IndexFunc(b.Waiting, func(earlier templates.Entry) bool { return earlier.Tone != "alarm" })
			if at < 0 || e.Tone != "alarm" { // A danger does not queue behind requests.
				at = len(b.Waiting)
			}
			b.Waiting = slices.Insert(b.Waiting, at, e)
			continue
		}
		// The one card of a controlled line has no section, and takes all.
		card := &b.Neighbours[max(0, slices.IndexFunc(b.Neighbours, func(n templates.Neighbour) bool { return n.Section == section }))]
		card.Entries = append(card.Entries, e)
	}
}

func (v view) neighbour(section border.Section, open border.Open) templates.Neighbour {
	tx := v.Tx
	n := templates.Neighbour{Section: section.ID, Place: tx.Net.Section(section.ID).Across(tx.Here)}
	switch {
	case slices.ContainsFunc(open.Claims, func(c border.Claim) bool { return c.Section == section.ID && c.State.Takes() }):
		n.State.Badges = append(n.State.Badges, v.Badge("warn", "board.section.taken"))
	case open.Doubted(section.ID):
		n.State.Badges = append(n.State.Badges, v.Badge("alarm", "board.section.doubted"))
	case section.Usable() && !section.Closed(tx):
		n.Free, n.State.Badges = true, append(n.State.Badges, v.Badge("good", "board.section.free"))
	}
	n.State.Badges = append(n.State.Badges, v.sectionBadges(section)...)
	v.Offer(&n.State, offer.Section(tx, section))
	talk, _ := border.Conversation(tx, section.ID, "", talkLength)
	n.Talk = v.messages("talk-"+n.Place, talk)
	duty, _ := record.Duties.Get(tx, n.Place)
	n.Duty, n.User = duty.Name, duty.User
	return n
}

// sectionBadges lists all that is not normal about a section, the gravest first.
func (v view) sectionBadges(s border.Section) (badges []templates.Badge) {
	add := func(holds bool, tone, key string) {
		if holds {
			badges = append(badges, v.Badge(tone, "board.section."+key))
		}
	}
	add(s.Suspension != "", "alarm", "suspended")
	add(s.Silence != nil && s.Silence.Total, "alarm", "no_contact")
	add(len(s.Unverified) > 0, "alarm", "unverified")
	add(s.Closed(v.Tx), "alarm", "closed")
	add(s.Proposal != "", "warn", "changing")
	add(len(s.SecondHand(v.Tx.Now)) > 0, "warn", "vouched")
	add(len(s.Phone) > 0, "warn", "phone")
	add(s.Silence != nil && !s.Silence.Total, "warn", "phone_dead")
	add(len(s.Holds) > 0, "warn", "held")
	return badges
}

func (v view) traffic(trains []border.Train) templates.Traffic {
	tx := v.Tx
	traffic := templates.Traffic{Here: tx.Here, States: map[string]templates.Badge{}, Standing: map[string][]string{}}
	for _, section := range tx.Net.Sections {
		if badges := v.sectionBadges(border.SectionOf(tx, section.ID)); len(badges) > 0 {
			traffic.States[section.ID] = badges[0]
		}
	}
	for _, c := range border.OpenClaims(tx) {
		on := templates.OnTrack{Section: c.Section, From: c.From, Number: c.Train, State: string(c.State), Title: v.P.Value(c.State)}
		if c.Banker != nil && c.Purpose != "" {
			on.Number = "+" + on.Number
		} else if c.Purpose == track.ForPossession {
			on.Number, on.Title = v.P.T("works.on_schematic"), v.P.T("field.possession")
		}
		if why := v.unusable(c); why != "" { // It is struck through like a withdrawn one.
			on.State, on.Title = string(track.Withdrawn), why
		}
		if len(c.Segments) > 0 {
			on.Segment = c.Segments[0]
		}
		if tx.Net.Control != nil {
			traffic.Claims = append(traffic.Claims, alongTheWay(tx.Net, c, on)...)
			continue
		}
		traffic.Claims = append(traffic.Claims, on)
	}
	for _, t := range trains {
		if place := t.Route[t.Leg]; t.UnderWay() && !t.Running {
			traffic.Standing[place] = append(traffic.Standing[place], t.Number)
		}
	}
	traffic.GateOff = len(border.GateOffFor(tx)) > 0
	return traffic
}

func (v view) addStanding(b *templates.Board, open border.Open) {
	restrictions := templates.Panel{ID: "restrictions", Title: v.P.T("board.restrictions")}
	for _, r := range open.Restrictions {
		restrictions.Entries = append(restrictions.Entries, v.restriction(r))
	}
	faults := templates.Panel{ID: "faults", Title: v.P.T("board.faults")}
	for _, f := range open.Faults {
		faults.Entries = append(faults.Entries, v.fault(f))
	}
	if len(restrictions.Entries) > 0 {
		b.Panels = append(b.Panels, restrictions)
	}
	if len(faults.Entries) > 0 {
		b.Panels = slices.Insert(b.Panels, 0, faults)
	}
}

// addOutside adds what is known outside the journal: the neighbours' screens, and how far this site can be trusted.
func (s *site) addOutside(ctx context.Context, b *templates.Board, p i18n.Printer) {
	standing := s.Sites.Standing()
	for i := range b.Neighbours {
		n := &b.Neighbours[i]
		u, _ := s.Accounts.User(ctx, n.User) // The board is of use without a telephone number.
		present, sure := s.Live.Present(n.User)
		told := b.Past.IsZero() && n.User != "" && !standing.Closed() // His screen is at the site that is worked.
		n.Phone, n.Present, n.Absent = u.Phone, told && present, told && !present && sure
		if n.Free && b.Past.IsZero() && standing.Outdated() {
			n.State.Badges[0] = templates.Badge{Tone: "warn", Text: p.T("standing.was_free")}
		}
	}
}

// tour opens the neighbour under the loopback address's other name, which has cookies of its own.
func tour(c *gin.Context, neighbour string) *templates.Tour {
	here := url.URL{Host: c.Request.Host}
	other := "localhost"
	if here.Hostname() == other {
		other = "127.0.0.1"
	}
	window := url.URL{Scheme: "http", Host: other + ":" + here.Port(), Path: "/demo", RawQuery: url.Values{"as": {"dispatcher@" + neighbour}}.Encode()}
	return &templates.Tour{Neighbour: neighbour, Window: window.String()}
}

// showWaiting lets a dispatcher's other pages count what waits for him.
func (s *site) showWaiting(c *gin.Context) error {
	ids := []string{}
	err := s.Read(c, func(tx *record.Tx) error {
		for _, m := range offer.Waiting(tx, tx.Here, border.OpenAt(tx, tx.Here)) {
			if !m.News {
				ids = append(ids, m.ID)
			}
		}
		return nil
	})
	if err == nil {
		c.JSON(http.StatusOK, ids)
	}
	return err
}
