package dispatch

import (
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
)

// The gate's page shows so many passages that are recorded, and so many that are not.
const (
	recentPassages = 20
	mostUnrecorded = 100
)

func gatePages(s *site) {
	s.Link(10, "gate.title", "/gate", record.Who{record.Customs})
	s.Get("/gate", web.Readers(record.Customs, record.Dispatcher, record.Stationmaster), s.showGate)
}

func (s *site) showGate(c *gin.Context) error {
	listing := templates.Listing{Title: s.Printer(c).T("gate.title")}
	err := s.Read(c, func(tx *record.Tx) error {
		v := s.viewOf(c, tx)
		due, _ := border.DueAtGate(tx)
		coming := v.gatePanel(due, border.TrainsAt(tx, tx.Here), true)
		coming.Href = ""
		for _, reminder := range offer.GateReminders(tx) {
			e, _ := v.matter(reminder)
			coming.Entries = slices.Insert(coming.Entries, 0, e)
		}
		listing.Panels = []templates.Panel{coming, v.passagePanel(border.Passages.Latest(tx, record.All, recentPassages))}
		listing.Panels[1].Empty = v.P.T("gate.passages.none")
		older := templates.Panel{ID: "older", Title: v.P.T("gate.older.title")}
		for _, t := range border.EverDueAtGate(tx, mostUnrecorded) {
			if !slices.ContainsFunc(coming.Entries, func(e templates.Entry) bool { return e.ID == "gate-"+t.ID }) {
				older.Entries = append(older.Entries, v.atGate(t))
			}
		}
		if len(older.Entries) > 0 {
			listing.Panels = append(listing.Panels, older)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "listing", listing.Title, listing)
}

// boardGate is the gate's panel on its station's board.
func (v view) boardGate(open border.Open) templates.Panel {
	due := slices.DeleteFunc(slices.Clone(open.Trains), func(t border.Train) bool { return !t.Gate.Rescan && !t.Gate.RecordDue() })
	panel := v.gatePanel(due, open.Runs, false)
	if open.Unrecorded > 0 {
		panel.Entries = append(panel.Entries, templates.Entry{ID: "gate-older", Heading: v.P.T("gate.older", "number", open.Unrecorded), Href: "/gate#older"})
	}
	return panel
}

// gatePanel lists the trains that the gate has to do with, and if asked those that are not announced yet.
func (v view) gatePanel(due, open []border.Train, unannounced bool) templates.Panel {
	tx := v.Tx
	off := border.GateOffFor(tx)
	panel := templates.Panel{ID: "gate", Title: v.P.T("board.gate.on"), Href: "/gate", Empty: v.P.T("gate.none")}
	if len(off) > 0 {
		panel.Title = v.P.T("board.gate.off")
	}
	trains := slices.Concat(due, off)
	for _, t := range open {
		expected := unannounced && t.Expected().Before(tx.Now.Add(planAhead/2)) || t.Kind.Emergency()
		if t.Gate.Left.IsZero() && (t.Gate.Notice != nil || expected) && t.GateAhead(tx.Net) != nil {
			trains = append(trains, t)
		}
	}
	for _, t := range border.InTurn(tx, trains) {
		if id := "gate-" + t.ID; !slices.ContainsFunc(panel.Entries, func(e templates.Entry) bool { return e.ID == id }) {
			panel.Entries = append(panel.Entries, v.atGate(t))
		}
	}
	return panel
}

func (v view) atGate(t border.Train) templates.Entry {
	e := templates.Entry{
		ID: "gate-" + t.ID, Train: t.Number, Href: "/trains/" + t.ID, Gauge: t.Gauge,
		Heading: v.Clock(t.Expected()) + ", " + v.P.Value(t.Whereabouts(v.Tx)), Badges: v.TrainBadges(t),
	}
	if t.Gate.Notice == nil && t.Gate.Left.IsZero() {
		e.Badges = append(e.Badges, v.Badge("", "gate.unannounced"))
	}
	if t.Gate.Late {
		e.Badges = append(e.Badges, v.Badge("alarm", "gate.late"))
	}
	if t.Gate.Off != nil {
		e.Badges = append(e.Badges, v.Badge("warn", "gate.off_for_train"))
	}
	if t.Gate.Rescan {
		e.Badges = append(e.Badges, v.Badge("warn", "gate.rescan"))
		e.Notes = []string{v.rescanNote(t)}
	} else if t.Gate.RecordDue() && !t.Running {
		e.Badges = append(e.Badges, v.Badge("warn", "gate.unrecorded"))
	}
	if toCome := t.Open() && t.Gate.Left.IsZero() || t.Gate.Rescan; toCome && t.Gate.Off == nil && !t.NeedsGateOff() && border.GateOffSince(v.Tx) != nil {
		e.Badges = append(e.Badges, v.Badge("alarm", "gate.would_go_unscanned"))
	}
	v.Offer(&e, offer.Gate(v.Tx, t))
	return e
}

func (v view) rescanNote(t border.Train) string {
	section := t.GateAhead(v.Tx.Net)
	if section == nil { // A network adopted since has no gate there.
		return ""
	}
	return v.P.T("gate.rescan.where", "km", section.Gate.Km, "chainage", network.Chainage(section.Gate.Km))
}

func (v view) passagePanel(passages []border.Passage) templates.Panel {
	panel := templates.Panel{ID: "passages", Title: v.P.T("gate.passages")}
	tones := map[string]string{border.Scanned: "good", border.ScanFailed: "alarm", border.GateOff: "warn"}
	for _, p := range passages {
		e := templates.Entry{
			ID: "passage-" + p.ID, Signed: v.Signed(p.Recorded), Train: p.Train, Href: "/trains/" + p.Run,
			Text:   v.P.T("gate.speeds", "min", p.MinKmh, "max", p.MaxKmh, "braked", p.Braked),
			Badges: []templates.Badge{v.Badge(tones[p.Outcome], "gate.outcome."+p.Outcome)},
		}
		if p.Void != nil {
			e.Struck, e.Badges = true, []templates.Badge{v.Badge("", "claim.voided")}
		} else if p.Rescan != nil {
			e.Badges = append(e.Badges, v.Badge("warn", "gate.rescan"))
		}
		v.Offer(&e, offer.Passage(v.Tx, p))
		panel.Entries = append(panel.Entries, e)
	}
	return panel
}

func addGateToStory(v view, t border.Train, story *templates.Story) {
	if o := offer.Gate(v.Tx, t); len(o.Steps) > 0 {
		story.Panels = append(story.Panels, templates.Panel{ID: "gate", Title: v.P.T("gate.title"), Entries: []templates.Entry{v.atGate(t)}})
	}
	story.Panels = append(story.Panels, v.passagePanel(border.PassagesOfRun(v.Tx, t.ID)))
}
