// Package alert says who should hear of what, although he is not at the screen. Alerts are asked of
// the present state and the clock, so one about something that is settled no longer exists.
package alert

import (
	"slices"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/event"
)

// Kind is what a person can choose to be told of.
type Kind string

// The kinds.
const (
	LocoRequest  Kind = "loco_request"
	LocoDeadline Kind = "loco_deadline"
	LateNotice   Kind = "late_notice"
	Trouble      Kind = "trouble"
	Gate         Kind = "gate"
	Offer        Kind = "offer"
	Timetable    Kind = "timetable"
	Dispute      Kind = "dispute"
	Statement    Kind = "statement"
	Overdue      Kind = "overdue"
	TrainDelay   Kind = "train_delay"
	TrainArrival Kind = "train_arrival"
	Unanswered   Kind = "unanswered"
)

// Phrase gives the kind's name in the catalogue.
func (k Kind) Phrase() (string, record.Facts) { return "alert.kind." + string(k), nil }

// kinds has, for each role, the kinds that it gets unless it says otherwise, and those that it may add.
var kinds = map[record.Role]struct{ usual, further []Kind }{
	record.Dispatcher:    {[]Kind{LateNotice, Trouble, Gate, Dispute}, nil},
	record.Stationmaster: {[]Kind{LateNotice, Trouble, Timetable, Dispute, Unanswered}, []Kind{Gate, Offer}},
	record.Controller:    {[]Kind{LateNotice, Trouble, Offer, Unanswered}, []Kind{LocoRequest, LocoDeadline}},
	record.Traction:      {[]Kind{LocoRequest, LocoDeadline}, []Kind{LateNotice, Trouble}},
	record.Customs:       {[]Kind{Gate}, []Kind{LateNotice, Trouble}},
	record.Clerk:         {[]Kind{Dispute, Statement, Overdue}, nil},
	record.Operator:      {[]Kind{TrainDelay, TrainArrival}, nil},
}

// KindsOf lists what a role can be told of.
func KindsOf(role record.Role) []Kind { return slices.Concat(kinds[role].usual, kinds[role].further) }

// Usual reports whether a role gets a kind unless it says otherwise.
func Usual(role record.Role, kind Kind) bool { return slices.Contains(kinds[role].usual, kind) }

// Alert is one thing to tell.
type Alert struct {
	Key    string // Stays the same for as long as it is the same matter.
	Kind   Kind
	Saying record.Saying
	Since  time.Time
	Time   Time   // The one that matters most, if it has one.
	Path   string // Of the page with the step.
	Seq    int64  // The entry that it is news of; zero for what waits.

	posts []string // The places, railways or undertaking whose people it concerns.
	by    string   // Who knows already, having done it.
}

// Time is an instant, and what it is for.
type Time struct {
	Label string // Behind "alert.time." in the catalogue.
	At    time.Time
}

// Concerns reports whether the alert is for somebody in that role and post.
func (a Alert) Concerns(person record.Actor) bool {
	return slices.Contains(a.posts, person.At) && slices.Contains(KindsOf(person.Role), a.Kind) && person.User != a.by
}

// byUrgency puts first what stops trains, then what has a clock running, and last what is only news or paper.
var byUrgency = []Kind{
	Trouble, Gate, Unanswered, LocoDeadline, LocoRequest, LateNotice, Offer, TrainDelay, Dispute, Timetable, Overdue, Statement, TrainArrival,
}

// Briefly puts the most urgent alerts first, and leaves out each that a more urgent one repeats.
func Briefly(alerts []Alert) []Alert {
	urgency := func(a, b Alert) int { return slices.Index(byUrgency, a.Kind) - slices.Index(byUrgency, b.Kind) }
	return slices.DeleteFunc(slices.SortedStableFunc(slices.Values(alerts), urgency), func(a Alert) bool {
		matter, isRequest := strings.CutPrefix(a.Key, string(LocoRequest))
		return slices.ContainsFunc(alerts, func(b Alert) bool {
			return b.Key == string(Unanswered)+":"+a.Key || isRequest && b.Key == string(LocoDeadline)+matter
		})
	})
}

// NewsFor is how long an event is worth a message.
const NewsFor = 24 * time.Hour

// NewsTypes are the events that [Standing] looks at.
var NewsTypes = []string{event.TrainPlanned.Name, event.TrainCancelled.Name, event.TrainDelayed.Name, event.TrainArrived.Name}

// Standing lists, oldest first, all that waits for anybody now, and those of the recent events that still hold.
func Standing(tx *record.Tx, recent []event.Event) []Alert {
	l := &list{tx: tx}
	l.locomotives()
	l.accounts()
	l.trouble()
	l.gates()
	l.plans()
	l.extras()
	lastDelay := map[string]string{}
	for _, e := range recent {
		if delay, ok := e.Data.(event.Delay); ok {
			lastDelay[delay.Run] = e.ID
		}
	}
	for _, e := range recent {
		if delay, ok := e.Data.(event.Delay); !ok || lastDelay[delay.Run] == e.ID {
			l.news(e)
		}
	}
	slices.SortStableFunc(l.alerts, func(a, b Alert) int { return a.Since.Compare(b.Since) })
	return l.alerts
}

type list struct {
	tx     *record.Tx
	alerts []Alert
}

func (l *list) add(a Alert, posts ...string) {
	a.Key, a.posts = string(a.Kind)+":"+a.Key, posts
	l.alerts = append(l.alerts, a)
}

// escalate passes what has waited for so long on to the stationmasters and controllers at some posts.
func (l *list) escalate(a Alert, patience time.Duration, posts ...string) {
	if l.tx.Now.Sub(a.Since) >= patience {
		a.Key, a.Kind, a.by = string(a.Kind)+":"+a.Key, Unanswered, ""
		l.add(a, posts...)
	}
}

// withRailways adds the railway of each place, which is the post of its controllers and traction desks.
func (l *list) withRailways(places ...string) []string {
	posts := slices.Clone(places)
	for _, place := range places {
		if r := l.tx.Net.Railway(place); r != nil {
			posts = append(posts, r.ID)
		}
	}
	return posts
}

func say(key string, facts record.Facts) record.Saying { return record.Saying{Key: key, Facts: facts} }
