package overview

import (
	"cmp"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	model "kordon/border/overview"
	"kordon/border/record"
	"kordon/border/yard"
	"kordon/templates"
)

func (s site) showTracks(c *gin.Context) error {
	var page templates.Tracks
	err := s.Read(c, func(tx *record.Tx) error {
		staffed, own := tx.Net.Dispatchers(), tx.Here
		if tx.Net.Place(own) == nil {
			own = staffed[max(0, slices.IndexFunc(staffed, tx.ActsFor))]
		}
		at := cmp.Or(c.Query("at"), own)
		if !slices.Contains(staffed, at) {
			return record.NotFound("at", at)
		}
		page = view{s.ViewOf(c, tx)}.tracks(tx.Net.Place(at))
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "tracks", s.Printer(c).T("yard.title"), page)
}

func (v view) tracks(place *network.Place) templates.Tracks {
	tx, p := v.Tx, model.PlaceOf(v.Tx, place)
	page, own := templates.Tracks{Place: p.ID, Tallies: p.Gauges}, p.ID == tx.Here
	for _, id := range tx.Net.Dispatchers() {
		page.Places = append(page.Places, templates.Link{Text: v.Name(id), Href: "/tracks?at=" + id, Current: id == p.ID})
	}
	var unknown []string
	placed := map[string]bool{}
	for _, t := range p.Tracks {
		track := v.track(t)
		if own {
			track.Actions = templates.Offered(offer.Berth(tx, t.ID, t.State, t.Standing).Steps...)
		}
		if page.Tracks = append(page.Tracks, track); t.State == yard.Unknown {
			unknown = append(unknown, t.ID)
		}
		for _, s := range t.Standing {
			placed[s.Run] = true
		}
	}
	for _, t := range border.TrainsAt(tx, p.ID) {
		if t.UnderWay() && t.StandsAt(p.ID) && !placed[t.ID] {
			e := templates.Entry{ID: "run-" + t.ID, Train: t.Number, Href: "/trains/" + t.ID, Gauge: t.Gauge, Heading: v.Clock(t.ReportedAt)}
			if own {
				v.Offer(&e, offer.Placing(tx, t))
			}
			page.Unplaced = append(page.Unplaced, e)
		}
	}
	if own {
		page.Actions = templates.Offered(offer.Yard(tx, unknown).Steps...)
	}
	return page
}

func (v view) track(t model.Track) templates.YardTrack {
	track := templates.YardTrack{ID: t.ID, State: string(t.State), Gauges: t.Gauges}
	var names []string
	for _, s := range t.Standing {
		track.Last, names = s.Name(), append(names, s.Name())
	}
	track.Text = v.P.T("yard.word", "state", t.State, "names", names, "time", v.Clock(t.Since))
	for _, doubt := range t.Doubts() {
		track.Doubts = append(track.Doubts, v.P.Value(doubt))
	}
	return track
}

// yard groups a place's tracks by gauge. An unstaffed place is shown only while a train is on one.
func (v view) yard(p model.Place) (y templates.Yard, shown bool) {
	y = templates.Yard{Place: p.ID, Linked: !v.Tx.Net.Place(p.ID).Unstaffed()}
	for _, tally := range append(slices.Clip(p.Gauges), model.Tally{}) {
		group := templates.YardGroup{Tally: tally}
		for _, t := range p.Tracks {
			if slices.Contains(t.Gauges, tally.Gauge) || t.Gauges == nil && tally.Gauge == 0 {
				group.Tracks, shown = append(group.Tracks, v.track(t)), shown || t.Train != nil
			}
		}
		if len(group.Tracks) > 0 {
			y.Groups = append(y.Groups, group)
		}
	}
	return y, shown || y.Linked
}

// trackPanel has the counts, and what cannot be right. The rest is on the tracks' own page.
func (v view) trackPanel(p model.Place) templates.Panel {
	panel := templates.Panel{ID: "station-tracks", Title: v.P.T("yard.title"), Href: "/tracks?at=" + p.ID, Empty: v.P.T("yard.unlisted")}
	for _, tally := range p.Gauges {
		panel.Entries = append(panel.Entries, templates.Entry{ID: "tracks-" + tally.Gauge.String(), Gauge: tally.Gauge, Heading: v.P.Value(tally)})
	}
	for _, t := range p.Tracks {
		e := templates.Entry{ID: "track-" + t.ID, Tone: "warn"}
		for _, doubt := range t.Doubts() {
			e.Badges = append(e.Badges, templates.Badge{Text: v.P.Value(doubt), Tone: "warn", Href: panel.Href})
		}
		if len(e.Badges) > 0 && t.State == yard.Taken {
			panel.Entries = append(panel.Entries, e)
		}
	}
	return panel
}
