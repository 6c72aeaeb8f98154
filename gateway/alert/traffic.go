package alert

import (
	"fmt"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/event"
)

// How long each may stay unanswered before it goes further up.
const (
	trafficPatience   = 15 * time.Minute
	offerPatience     = 2 * time.Hour
	timetablePatience = 24 * time.Hour
)

func (l *list) trouble() {
	net := l.tx.Net
	for _, section := range net.Sections {
		c, suspended := border.Changes.Get(l.tx, border.SectionOf(l.tx, section.ID).Suspension)
		if !suspended {
			continue
		}
		facts := record.Facts{"from": net.NameOf(section.Ends[0]), "to": net.NameOf(section.Ends[1]), "reason": c.Reason}
		a := Alert{Key: "section:" + c.ID, Kind: Trouble, Saying: say("alert.suspension", facts), Since: c.Made.At, Path: "/overview", by: c.Made.User}
		ends := net.Concerned(section.Ends[:]...)
		if l.add(a, l.withRailways(ends...)...); c.Settled == nil {
			silent := slices.DeleteFunc(slices.Clone(ends), func(end string) bool { return end == c.Made.Place })
			l.escalate(a, trafficPatience, l.withRailways(silent...)...)
		}
	}
	for _, d := range hindrance.DisruptionsInForce(l.tx) {
		places := slices.Clone(d.Places)
		for _, section := range net.Sections { // The neighbours' trains wait too.
			if d.Touches(section.Ends[:]...) {
				places = append(places, section.Ends[:]...)
			}
		}
		l.add(Alert{
			Key: "disruption:" + d.ID, Kind: Trouble, Saying: say("alert.disruption", record.Facts{"places": net.NamesOf(d.Places), "reason": d.Reason}),
			Since: d.Declared.At, Time: Time{"until", d.Until}, Path: "/overview", by: d.Declared.User,
		}, l.withRailways(net.Concerned(places...)...)...)
	}
}

func (l *list) gates() {
	for _, place := range l.tx.Net.Places {
		gate := border.GateAt(l.tx.Net, place.ID)
		if gate == nil {
			continue
		}
		if off := border.GateOffSince(l.tx); off != nil {
			if _, needless := border.GateLeftOff(l.tx); needless {
				l.add(Alert{Key: fmt.Sprint("on:", off.Seq), Kind: Gate, Saying: say("alert.gate_on", nil), Since: off.At, Path: "/gate"}, place.ID)
			}
			continue
		}
		for _, t := range border.TrainsAt(l.tx, place.ID) {
			if t.Gate.Notice == nil || !t.NeedsGateOff() || !t.Gate.Left.IsZero() || t.GateAhead(l.tx.Net) != gate {
				continue
			}
			a := Alert{Key: t.ID, Kind: Gate, Saying: say("alert.gate_off", l.run(t)), Since: t.Gate.Notice.At, Path: "/gate"}
			l.add(a, place.ID)
			if due := record.Latest(t.Gate.Earliest(l.tx.Net), t.Expected()); !l.tx.Now.Before(due) { // It holds the train up.
				l.escalate(a, trafficPatience, l.withRailways(place.ID)...)
			}
		}
	}
}

func (l *list) plans() {
	net := l.tx.Net
	for _, w := range dayplan.Waiting(l.tx) {
		p, key := w.Plan, "alert.offer.sign"
		sheet := "/dayplan?date=" + p.Date
		if p.Shift != "" {
			sheet += "&shift=" + string(p.Shift)
		}
		if p.State == dayplan.Offered {
			key = "alert.offer.answer"
		}
		a := Alert{Key: p.ID + ":" + string(p.State), Kind: Offer, Saying: say(key, record.Facts{"plan": p.Title(net)}), Since: w.Since, Path: sheet}
		l.add(a, w.Turn)
		var stations []string
		for _, row := range p.Rows {
			stations = append(stations, slices.DeleteFunc(slices.Clone(row.Route), func(at string) bool { return net.Crosses(at, w.Turn) })...)
		}
		l.escalate(a, offerPatience, stations...)
	}
	for _, r := range timetable.OpenRevisions(l.tx) {
		if r.State == timetable.Submitted {
			saying := say("alert.timetable", record.Facts{"place": net.NameOf(r.Made.Place)})
			a := Alert{Key: r.ID, Kind: Timetable, Saying: saying, Since: r.Made.At, Path: "/plan/revisions/" + r.ID}
			l.add(a, r.Awaits(net)...)
			l.escalate(a, timetablePatience, l.withRailways(r.Awaits(net)...)...)
		}
	}
}

func (l *list) run(t border.Train) record.Facts {
	return record.Facts{"train": t.Number, "from": l.tx.Net.NameOf(t.Origin()), "to": l.tx.Net.NameOf(t.Destination())}
}

// news adds what an event means, if the train has not moved on from it.
func (l *list) news(e event.Event) {
	a := Alert{Key: e.ID, Since: e.At, Seq: e.Seq, by: e.By}
	switch data := e.Data.(type) {
	case event.Notice:
		if data.MinutesLate > 0 || data.Agreement == border.Pending {
			l.notice(a, data, e.Type == event.TrainCancelled.Name)
		}
	case event.Delay:
		if t, _ := border.Trains.Get(l.tx, data.Run); t.Open() && t.Operator == data.Operator && t.Delay == data.Minutes && t.Delay > 0 {
			facts := l.run(t)
			facts["delay"] = time.Duration(t.Delay) * time.Minute
			a.Key, a.Kind, a.Saying = fmt.Sprint(t.ID, ":", t.Delay), TrainDelay, say("alert.delay", facts)
			a.Time, a.Path = Time{"expected", t.Expected()}, "/operator/trains/"+t.ID
			l.add(a, t.Operator)
		}
	case event.Report:
		if data.Place != data.To || data.Operator == "" {
			return
		}
		if t, _ := border.Trains.Get(l.tx, data.Run); t.LastReport == data.ID && t.Operator == data.Operator {
			a.Kind, a.Saying = TrainArrival, say("alert.arrival", l.run(t))
			a.Time, a.Path = Time{"arrived", t.ReportedAt}, "/operator/trains/"+t.ID
			l.add(a, t.Operator)
		}
	}
}

// notice tells of a train that was added or cancelled too late, or that waits for the other railway's agreement.
func (l *list) notice(a Alert, data event.Notice, cancelled bool) {
	const stale = 2 * time.Hour // After the time of a cancelled train, nobody waits for it any more.
	t, _ := border.Trains.Get(l.tx, data.Run)
	key, holds := "alert.late.added", t.Open() && !t.UnderWay() && !t.Lapsed(l.tx) && t.Agreement != border.NotAgreed
	if cancelled {
		key, holds = "alert.late.cancelled", t.Cancelled != nil && l.tx.Now.Sub(record.Latest(t.Expected(), a.Since)) < stale
	}
	if !holds {
		return
	}
	facts := l.run(t)
	facts["late"] = time.Duration(data.MinutesLate) * time.Minute
	a.Time, a.Path = Time{"departs", t.Departs}, "/trains/"+t.ID
	if data.MinutesLate > 0 {
		a.Kind, a.Saying = LateNotice, say(key, facts)
		l.add(a, l.withRailways(l.tx.Net.Concerned(t.Route...)...)...)
	}
	if notice, _ := border.Messages.Get(l.tx, t.Extra); t.Agreement == border.Pending && !cancelled {
		a.Kind, a.Saying, a.Seq = Offer, say("alert.extra", facts), 0
		posts := l.withRailways(notice.Answerers(l.tx)...)
		l.add(a, posts...)
		l.escalate(a, offerPatience, posts...)
	}
}
