package dispatch

import (
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/forecast"
	"kordon/border/offer"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/pages/conversation"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/trainlists"
	"kordon/gateway/web"
	"kordon/templates"
)

const messagesPerPage = 50

func storyPages(s *site) {
	s.Get("/trains/:id", web.Readers(operator.Readers...), s.showTrain)
	s.Get("/sections/:id", frame.StationStaff, s.showConversation)
}

func (s *site) showTrain(c *gin.Context) error {
	if u, _ := web.User(c); u.Role == record.Operator {
		return frame.Redirect(c, "/operator/trains/"+url.PathEscape(c.Param("id")))
	}
	var story templates.Story
	err := s.Read(c, func(tx *record.Tx) error {
		t, ok := border.Trains.Get(tx, c.Param("id"))
		if !ok {
			return web.ErrNotFound
		}
		story = s.viewOf(c, tx).story(t)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "train", s.Printer(c).T("story.title", "train", story.Train.Number), story)
}

func (v view) story(t border.Train) templates.Story {
	tx := v.Tx
	story := templates.Story{Train: t, Where: v.P.Value(t.Whereabouts(tx)), CancelBy: offer.CancelBy(tx, t)}
	story.Head.Badges = v.TrainBadges(t)
	if t.Open() {
		story.Forecast = forecast.ByRun(tx)[t.ID]
	}
	if v.Dispatches() {
		v.Offer(&story.Head, offer.Train(tx, t))
	} else {
		v.Offer(&story.Head, offer.Replanning(tx, t))
	}
	story.Head.Actions, story.Head.More = append(story.Head.Actions, story.Head.More...), nil // Here there is room for all.
	if frame.StationStaff.Has(tx.Actor.Role) {
		story.Messages = v.messages("message", border.MessagesOfRun(tx, t.ID))
		story.Panels = v.trainPanels(t)
	}
	if tx.Actor.Role.Oversees() {
		story.Entries = border.Trains.History(tx, t.ID)
		for _, m := range border.MessagesOfRun(tx, t.ID) {
			story.Entries = append(story.Entries, m.Stamp.Seq)
		}
		slices.Sort(story.Entries)
		story.Entries = slices.Compact(story.Entries)
	}
	trainlists.AddToStory(v.View, t, &story)
	conversation.AddToStory(v.View, t, &story)
	addGateToStory(v, t, &story)
	addWorksToStory(v, t, &story)
	story.Panels = slices.DeleteFunc(story.Panels, func(p templates.Panel) bool { return len(p.Entries) == 0 && p.Empty == "" })
	return story
}

func (v view) trainPanels(t border.Train) []templates.Panel {
	claims := templates.Panel{ID: "claims", Title: v.P.T("story.claims")}
	for _, c := range border.ClaimsOfRun(v.Tx, t.ID) {
		if c.State.Open() {
			e, _ := v.matter(offer.Matter{ID: "claim-" + c.ID, Of: offer.Movement{Claim: c}, Offer: offer.Claim(v.Tx, c)})
			claims.Entries = append(claims.Entries, e)
		}
	}
	orders := templates.Panel{ID: "orders", Title: v.P.T("story.orders")}
	for _, o := range t.TripOrders(v.Tx) {
		e := templates.Entry{ID: "order-" + o.ID, Signed: v.Signed(o.Issued), Heading: v.P.T("board.order", "number", o.Number), Href: "/orders/" + o.ID}
		if o.Missed(v.Tx) {
			e.Badges = append(e.Badges, v.Badge("warn", "story.delivered_late", "name", o.Recipient()))
		} else if o.Delivered != nil {
			e.Badges = append(e.Badges, v.Badge("good", "story.delivered", "name", o.Recipient()))
		}
		e.Notes = v.paperOnly(o)
		v.Offer(&e, offer.Order(v.Tx, o, t))
		if o.Acknowledged != nil {
			e.Badges = append(e.Badges, v.Badge("good", "story.acknowledged", "time", v.Clock(o.Acknowledged.At)))
		}
		if o.SupersededBy != "" {
			e.Badges = append(e.Badges, v.Badge("warn", "story.superseded"))
		}
		orders.Entries = append(orders.Entries, e)
	}
	return []templates.Panel{claims, v.checkPanel(t), orders}
}

func (s *site) showConversation(c *gin.Context) error {
	var listing templates.Listing
	err := s.Read(c, func(tx *record.Tx) error {
		section := tx.Net.Section(c.Param("id"))
		if section == nil {
			return web.ErrNotFound
		}
		v := s.viewOf(c, tx)
		messages, next := border.Conversation(tx, section.ID, c.Query("after"), messagesPerPage)
		listing = templates.Listing{Title: v.Name(section.ID), Panels: []templates.Panel{{
			ID: "talk", Title: v.P.T("story.messages"), Entries: v.messages("message", messages), Empty: v.P.T("board.talk.none"),
		}}}
		if next != "" {
			listing.Older = "?after=" + url.QueryEscape(next)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "listing", listing.Title, listing)
}
