package conversation

import (
	"crypto/rand"

	"kordon/border"
	"kordon/border/talk"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// saidInCab is how much of his talk stands between a driver and his orders.
const saidInCab = 3

// AddToCab gives a driver his big buttons, the questions that wait for him, and what was last said.
func AddToCab(v frame.View, t border.Train, cab *templates.Cab) {
	tx := v.Tx
	for _, s := range talk.WithDriver(tx, tx.Actor.User, t.ID) {
		if s.WaitsFor(talk.Cab) && !talk.Sayings.Lapsed(tx, s) {
			cab.Asked = append(cab.Asked, Entry(v, s))
		} else if len(cab.Said) < saidInCab {
			cab.Said = append(cab.Said, withReceipt(v, s))
		}
	}
	if !talk.InTouch(tx, t) || !talk.Drives(tx, t, tx.Actor.User) {
		return
	}
	cab.More, cab.Nonce, cab.Reports = withDriver(t), rand.Text(), tx.Net.Control != nil
	add := func(holds bool, code talk.Code, slot *templates.Input) {
		if say := templates.Do("talk.say", "train", t.Number, "date", t.Date, "phrase", code); holds {
			cab.Calls = append(cab.Calls, templates.Call{Code: string(code), Href: say.Href(), Slot: slot})
		}
	}
	add(!cab.Reports && t.Open() && !t.Running, talk.Ready, nil)
	_, stands := talk.Standstill(tx, t, tx.Actor.User)
	add(stands, talk.Moving, nil)
	add(!cab.Reports && (t.Open() || t.Running), talk.Stopped, &templates.Input{Name: "km", Label: v.P.T("field.km"), Widget: "text", Mode: "decimal"})
	add(true, talk.DutyEnds, &templates.Input{Name: "time", Label: v.P.T("talk.time_on", "railway", v.Name(tx.Actor.At)), Widget: "time"})
}

// withReceipt tells a driver whether what he said has been seen.
func withReceipt(v frame.View, s talk.Said) templates.Entry {
	e := Entry(v, s)
	if s.Speaker != talk.Cab || s.Phrase.Lookup().Asks() {
		return e
	}
	if m, _ := border.Messages.Get(v.Tx, s.ID); len(m.Unseen) > 0 {
		e.Badges = append(e.Badges, v.Badge("", "talk.unseen", "parties", names(v, m.Unseen)))
	} else {
		e.Badges = append(e.Badges, v.Badge("", "talk.seen", "parties", names(v, s.Hearers)))
	}
	return e
}
