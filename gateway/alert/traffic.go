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
		posts := net.Concerned(places...)
		for _, railway := range net.Railways { // So do those across the border, wherever it is.
			posts = append(posts, railway.ID)
		}
		l.add(Alert{
			Key: "disruption:" + d.ID, Kind: Trouble, Saying: say("alert.disruption", record.Facts{"places": net.NamesOf(d.Places), "reason": d.Reason}),
			Since: d.Declared.At, Time: Time{"until", d.Until}, Path: "/overview", by: d.Declared.User,
		}, posts...)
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
			a := Alert{Key: r.ID, Kind: Timetable, Saying: saying, Since: record.Latest(r.Made.At, r.SubmittedAt), Path: "/plan/revisions/" + r.ID}
			l.add(a, r.Awaits(net)...)
			l.escalate(a, timetablePatience, l.withRailways(r.Awaits(net)...)...)
		}
	}
}

// extras adds the trains that wait for the other railway's agreement, however long ago they were announced.
func (l *list) extras() {
	for _, t := range border.TrainsAt(l.tx, l.tx.Net.Railways[0].ID) { // Either railway has every run.
		if t.Agreement != border.Pending || !t.Open() || t.UnderWay() || t.Lapsed(l.tx) {
			continue
		}
		notice, _ := border.Messages.Get(l.tx, t.Extra)
		a := Alert{Key: t.Extra, Kind: Offer, Saying: say("alert.extra", l.run(t)), Since: notice.Stamp.At, Time: Time{"departs", t.Departs}, Path: "/trains/" + t.ID}
		posts := l.withRailways(notice.Answerers(l.tx)...)
		l.add(a, posts...)
		l.escalate(a, offerPatience, posts...)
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
		if data.MinutesLate > 0 {
			l.notice(a, data, e.Type == event.TrainCancelled.Name)
		}
	case event.Delay:
		l.delay(a, data)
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

// delay tells of each change, also back to an earlier figure or to none: the last message must be the true one.
func (l *list) delay(a Alert, data event.Delay) {
	t, _ := border.Trains.Get(l.tx, data.Run)
	if !t.Open() || t.Operator != data.Operator || t.Delay != data.Minutes {
		return
	}
	facts := l.run(t)
	facts["delay"] = time.Duration(t.Delay) * time.Minute
	a.Kind, a.Saying, a.Path = TrainDelay, say("alert.delay", facts), "/operator/trains/"+t.ID
	if t.Delay == 0 {
		a.Saying = say("alert.on_time", facts)
	}
	if !t.UnderWay() {
		a.Time = Time{"expected", t.Expected()}
	}
	l.add(a, t.Operator)
}

// notice tells of a train that was added or cancelled too late.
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
	a.Kind, a.Saying, a.Time, a.Path = LateNotice, say(key, facts), Time{"departs", t.Departs}, "/trains/"+t.ID
	l.add(a, l.withRailways(l.tx.Net.Concerned(t.Route...)...)...)
}
