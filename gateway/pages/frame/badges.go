package frame

import (
	"slices"
	"strings"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/hindrance"
	"kordon/templates"
)

// TrainBadges say what is out of the ordinary about a train.
func (v View) TrainBadges(t border.Train) (badges []templates.Badge) {
	add := func(holds bool, tone, key string, facts ...any) {
		if holds {
			badges = append(badges, v.Badge(tone, key, facts...))
		}
	}
	badges = v.DateBadges(t)
	add(t.Lapsed(v.Tx), "warn", "left.lapsed")
	add(t.Cancelled != nil, "", "board.cancelled")
	add(t.Extra != "", "", "board.extra")
	add(t.Open() && t.Agreement == border.Pending, "warn", "board.agreement.pending")
	add(t.Open() && t.Agreement == border.NotAgreed, "alarm", "board.agreement.refused")
	add(t.NoticeLate > 0 && !t.Excused, "alarm", "board.late_notice", "minutes", t.NoticeLate)
	add(t.NoticeLate > 0 && t.Excused, "", "disruption.excused", "minutes", t.NoticeLate)
	add(t.Delay > 0, "warn", "board.delay", "minutes", t.Delay)
	if t.Gate.Notice != nil && t.Gate.Left.IsZero() {
		badges = append(badges, v.Badge("", "board.announced", "time", v.Clock(t.Gate.Notice.At)))
	}
	badges = append(badges, v.CargoBadges(t)...)
	if basis := dayplan.BasisOf(v.Tx, t); basis == dayplan.OutsideOfAll || basis == dayplan.InHeardPlan {
		badges = append(badges, v.Badge("warn", "dayplan.basis."+string(basis)))
	}
	return badges
}

// Carries words what is known of a train's operator, wagons and cargo.
func (v View) Carries(t border.Train) string {
	parts := []string{t.Operator, "", t.Cargo}
	if wagons, known := t.WagonCount(); known {
		parts[1] = v.P.T("list.page.summary", "count", wagons, "mass", 0, "weighed", false)
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// DateBadges give the date of a run that is not today's, or is not expected today.
func (v View) DateBadges(t border.Train) []templates.Badge {
	if t.OfToday(v.Tx) && (t.UnderWay() || v.P.Date(t.Expected()) == v.P.Date(v.Tx.Now)) {
		return nil
	}
	badge := templates.Badge{Text: v.P.Day(t.Date)}
	if day := v.P.Date(t.Expected()); !t.UnderWay() && day != badge.Text {
		badge.Text = v.P.T("left.expected_on", "date", badge.Text, "expected", day)
	}
	if t.Departs.Before(v.Tx.Now) {
		badge.Tone = "warn"
	}
	return []templates.Badge{badge}
}

// CargoBadges say what a receiver must know of a train before he consents.
func (v View) CargoBadges(t border.Train) (badges []templates.Badge) {
	badges = append(v.BanBadges(t), v.ListBadges(t)...)
	if t.Gate.Guarded {
		badges = append(badges, v.Badge("warn", "board.guarded"))
	}
	return badges
}

// BanBadges name the bans that hit an open train, or may.
func (v View) BanBadges(t border.Train) (badges []templates.Badge) {
	if !t.Open() {
		return nil
	}
	for _, f := range t.BanFindings(v.Tx, hindrance.OpenBans(v.Tx)) {
		if f.Rule == hindrance.InForce {
			badges = append(badges, v.Badge("warn", "ban.badge", "place", f.Facts["place"]))
		} else {
			badges = append(badges, v.Badge("", "ban.badge.unchecked", "place", f.Facts["place"]))
		}
	}
	return badges
}

// ListBadges say, wherever a train is shown, what its list and its readiness come to. A list is
// shown as good only if every rule could be checked.
func (v View) ListBadges(t border.Train) (badges []templates.Badge) {
	c := t.Consist
	if c != nil {
		tone, verdict := "good", "list.fit"
		switch {
		case !c.Fit:
			tone, verdict = "alarm", "list.unfit"
		case c.Warnings > 0:
			tone, verdict = "warn", "list.page.warned"
		case c.Unchecked > 0:
			tone, verdict = "", "list.page.partly"
		}
		text := v.P.T("list.page.summary", "count", c.Wagons, "mass", c.GrossT, "weighed", c.GrossT > 0)
		if text += ": " + v.P.T(verdict); c.Guarded && !t.Gate.Guarded {
			text += " · " + v.P.T("list.notes.guarded")
		}
		badges = append(badges, templates.Badge{Text: text, Tone: tone, Href: "/lists/" + c.List})
	}
	if r := t.Ready; r != nil && t.Open() && t.StandsAt(r.At()) {
		badges = append(badges, v.Badge("", "list.page.ready", "commercial", r.CommercialOnly,
			"place", v.Name(r.At()), "track", r.Track, "clock", v.Clock(r.Stamp.At)))
	}
	switch last := t.LastWagon; {
	case last == nil || !t.Open():
	case !last.Agrees():
		badges = append(badges, v.Badge("alarm", "list.page.last_differs",
			"papers", last.Papers.Painted(), "certificate", last.Certificate.Painted()))
	case c != nil && c.Last != last.Papers:
		badges = append(badges, v.Badge("alarm", "list.page.last_unlisted", "papers", last.Papers.Painted(), "listed", c.Last.Painted()))
	case t.StandsAt(last.Stamp.Place):
		badges = append(badges, v.Badge("good", "list.page.last_agrees", "papers", last.Papers.Painted()))
	}
	return badges
}
