package dispatch

import (
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

// signOnAhead is how long before its departure a train is offered to crews.
const signOnAhead = 12 * time.Hour

// linePages are those that only a controlled line has: the line's own, and a crew's.
func linePages(s *site) {
	crews := record.Who{record.Driver}
	if s.Desk.Network().Control != nil {
		s.Link(5, "crew.title", "/crew", crews)
		s.Link(15, "line.title", "/line", frame.StationStaff)
	}
	s.Get("/crew", crews, s.listing("crew.title", view.crewPanels))
	s.Get("/line", frame.StationStaff, s.listing("line.title", view.linePanels))
}

func (s *site) listing(title string, panels func(view) []templates.Panel) func(*gin.Context) error {
	return func(c *gin.Context) error {
		page := templates.Listing{Title: s.Printer(c).T(title)}
		err := s.Read(c, func(tx *record.Tx) error {
			if tx.Net.Control == nil {
				return web.ErrNotFound
			}
			page.Panels = panels(s.viewOf(c, tx))
			return nil
		})
		if err != nil {
			return err
		}
		return s.Show(c, "listing", page.Title, page)
	}
}

// crewPanels shows the reader's own trains, and those that he can sign on for.
func (v view) crewPanels() (panels []templates.Panel) {
	tx := v.Tx
	others := templates.Panel{ID: "sign-on", Title: v.P.T("crew.sign_on"), Empty: v.P.T("crew.sign_on.none")}
	for _, t := range border.TrainsAt(tx, tx.Here) {
		if t.HasAboard(tx.Actor.User) {
			panels = append(panels, v.crewPanel(t))
			continue
		}
		e := templates.Entry{ID: "sign-on-" + t.ID}
		e.Text = v.Clock(t.Expected()) + " " + v.P.T("story.title", "train", t.Number) + ", " + v.Name(t.Origin()) + " → " + v.Name(t.Destination())
		if v.Offer(&e, offer.Vacancies(tx, t)); len(e.Actions) > 0 && t.Expected().Before(tx.Now.Add(signOnAhead)) {
			others.Entries = append(others.Entries, e)
		}
	}
	if len(panels) > 0 && len(others.Entries) == 0 {
		return panels
	}
	return append(panels, others)
}

// crewPanel shows a crew its train, with the next step first.
func (v view) crewPanel(t border.Train) templates.Panel {
	panel := templates.Panel{ID: "run-" + t.ID, Title: v.P.T("story.title", "train", t.Number)}
	for _, m := range offer.Crew(v.Tx, t, border.OpenClaims(v.Tx)) {
		e, _ := v.matter(m)
		panel.Entries = append(panel.Entries, e)
	}
	panel.Entries = append(panel.Entries, v.crewPapers(t)...)
	return panel
}

// crewPapers lists a crew's meeting, its orders with the newest first, and what it holds.
func (v view) crewPapers(t border.Train) (entries []templates.Entry) {
	tx := v.Tx
	if m, ok := t.PendingMeeting(tx); ok && m.Agreed() {
		entries = append(entries, templates.Entry{ID: "meeting-" + t.ID, Text: v.P.Value(m.Saying(tx.Net)), Tone: "warn"})
	}
	for _, o := range slices.Backward(t.TripOrders(tx)) {
		if o.SupersededBy != "" || o.Delivered == nil && !o.Unread() || o.Lapsed(tx) {
			continue
		}
		e := templates.Entry{ID: "order-" + o.ID, Signed: v.Signed(o.Issued), Heading: v.P.T("board.order", "number", o.Number)}
		for _, item := range o.InForce(tx).Items {
			e.Notes = append(e.Notes, v.P.Value(item.Saying(tx.Net)))
		}
		if o.Delivered == nil {
			e.Tone, e.Badges = "alarm", []templates.Badge{v.Badge("alarm", "crew.read_back")}
		}
		entries = append(entries, e)
	}
	for _, h := range t.Tokens(tx) {
		entries = append(entries, v.token(h))
	}
	return entries
}

// linePanels shows the line's sections with their limits, its tokens and its protected crossings.
func (v view) linePanels() []templates.Panel {
	tx := v.Tx
	sections := templates.Panel{ID: "sections", Title: v.P.T("line.sections")}
	crossings := templates.Panel{ID: "crossings", Title: v.P.T("line.crossings"), Empty: v.P.T("line.not_given")}
	given := func(figure float64) any {
		if figure == 0 {
			return record.Term("line.not_given")
		}
		return figure
	}
	for _, s := range tx.Net.Sections {
		e := v.section(border.SectionOf(tx, s.ID))
		e.Text = v.P.T("line.limits",
			"speed", given(tx.Net.Survey.SpeedKmh), "length", given(s.TrainLengthM), "axle_load", given(s.AxleLoadKN))
		sections.Entries = append(sections.Entries, e)
		for _, x := range s.Crossings {
			if x.Protection != "" && x.Protection != "footpath" {
				crossings.Entries = append(crossings.Entries, v.lineCrossing(s, x))
			}
		}
	}
	tokens := templates.Panel{ID: "tokens", Title: v.P.T("line.tokens"), Empty: v.P.T("line.not_given")}
	for _, token := range tx.Net.Control.Tokens {
		tokens.Entries = append(tokens.Entries, v.token(border.CustodyOf(tx, token)))
	}
	return []templates.Panel{sections, tokens, crossings}
}

func (v view) lineCrossing(s *network.Section, x network.Crossing) templates.Entry {
	chainage := network.Chainage(x.Km)
	e := templates.Entry{ID: "crossing-" + strings.ReplaceAll(chainage, "+", "-")}
	e.Text = strings.TrimSpace(chainage+" "+x.ID) + ": " + v.P.T("line.protection."+x.Protection)
	e.More = v.Possible(offer.Do(offer.Other, "crossing.fail", "from", s.Ends[0], "to", s.Ends[1], "chainage", chainage).AskAll())
	return e
}
