// Package talk has the set questions and answers between neighbours, and between a dispatcher and a
// driver. Each is posted as a message, and so is in the books. None permits or refuses anything.
package talk

import (
	"slices"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// Cab stands for the driver where a party is named. Any other party is a place.
const Cab = "@driver"

// Said is one thing that was said. It shares its id with its message.
type Said struct {
	ID     string `json:"id"`
	Phrase Code   `json:"phrase"`
	border.Particulars
	Stamp   record.Stamp `json:"stamp"`
	Run     string       `json:"run,omitempty"`
	Speaker string       `json:"speaker"`
	Hearers []string     `json:"hearers"`
	Driver  border.Hand  `json:"driver,omitzero"`   // Who is meant by [Cab].
	Answers string       `json:"answers,omitempty"` // The question.

	Awaits []string `json:"awaits,omitempty"` // The hearers of a question who have yet to answer.
	Ended  string   `json:"ended,omitempty"`  // Why it waits no longer although some have not: "withdrawn", "overtaken", "arrived" or "closed".
}

// Sayings are found by "at:PLACE" and "driver:USER:RUN", and while they wait by "open:PLACE".
var Sayings = record.Table[Said]{Name: "talk", Readers: border.Messages.Readers, Lapses: Said.lapses, Tags: func(s Said) []string {
	tags := append(record.Tagged("at", places(s.parties())...), s.newsTags()...)
	if s.Driver.User != "" {
		tags = append(tags, driverTag(s.Driver.User, s.Run))
	}
	if s.Waits() {
		tags = append(tags, record.Tagged("open", places(append(slices.Clip(s.Awaits), s.Speaker))...)...)
	}
	return tags
}}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{Sayings.Resource()} }

func driverTag(user, run string) string { return "driver:" + user + ":" + run }

func without(parties []string, party string) []string {
	return slices.DeleteFunc(slices.Clone(parties), func(p string) bool { return p == party })
}

func places(parties []string) []string { return without(parties, Cab) }

func (s Said) parties() []string { return append(slices.Clip(s.Hearers), s.Speaker) }

// Waits reports whether it is a question that somebody has yet to answer.
func (s Said) Waits() bool { return len(s.Awaits) > 0 && s.Ended == "" }

// WaitsFor reports whether a party has yet to answer it.
func (s Said) WaitsFor(party string) bool { return s.Waits() && slices.Contains(s.Awaits, party) }

func (s Said) lapses() time.Time {
	if !s.Waits() {
		return time.Time{}
	}
	return record.Latest(s.Stamp.At, s.Stamp.Entered).Add(record.LapseAfter)
}

// Saying returns its sentence.
func (s Said) Saying(net *network.Network) record.Saying {
	return border.Message{Form: s.Phrase.form(), Particulars: s.Particulars}.Saying(net)
}

// QuestionOf returns the question that a message answers or takes back.
func QuestionOf(tx *record.Tx, m border.Message) (Said, bool) {
	if !strings.HasPrefix(string(m.Form), formPrefix) {
		return Said{}, false
	}
	return Sayings.Get(tx, m.About)
}

// Party returns the party that the actor is.
func Party(tx *record.Tx) string {
	if tx.Actor.Role == record.Driver {
		return Cab
	}
	return tx.Here
}

// Questions pile up at a place that does not use Kordon yet, so only the newest are looked at.
var newest = record.Page{Limit: 200, Newest: true}

// Open lists, oldest first, the questions that a place has asked or must answer, and counts those that
// are left over.
func Open(tx *record.Tx, place string) (open []Said, leftOver int) {
	open, leftOver = Sayings.Current(tx, "open:"+place, newest)
	slices.Reverse(open)
	return open, leftOver
}

// LeftOver lists what [Open] only counts.
func LeftOver(tx *record.Tx, place string) []Said { return Sayings.LeftOver(tx, "open:"+place, newest) }

// Between lists the latest that a place and its neighbour have said to each other, newest first.
func Between(tx *record.Tx, place, neighbour string) []Said {
	return slices.DeleteFunc(Sayings.Latest(tx, "at:"+place, newest.Limit), func(s Said) bool {
		return s.Driver.User != "" || !slices.Contains(s.parties(), neighbour)
	})
}

// WithDriver lists the latest that a driver has said and been told on a run, newest first.
func WithDriver(tx *record.Tx, user, run string) []Said {
	return Sayings.Latest(tx, driverTag(user, run), newest.Limit)
}

// Neighbours lists the places whose dispatchers a place's own can talk to.
func Neighbours(net *network.Network, place string) (neighbours []string) {
	if net.Control != nil {
		return without(net.Dispatchers(), place)
	}
	for _, s := range net.SectionsAt(place) {
		neighbours = append(neighbours, s.Across(place))
	}
	return neighbours
}

// Drives reports whether a run names a user: as its driver, in its crew, or in an order that he holds.
func Drives(tx *record.Tx, t border.Train, user string) bool {
	return t.Driver == user || t.HasAboard(user) || slices.ContainsFunc(t.TripOrders(tx), func(o border.Order) bool { return o.Driver == user })
}

// InTouch reports whether a run's driver can still be talked to: he stays with it a while after its end.
func InTouch(tx *record.Tx, t border.Train) bool {
	ended := t.ReportedAt
	if t.Cancelled != nil {
		ended = t.Cancelled.At
	}
	return t.Open() || t.Running || tx.At.Sub(ended) < record.LapseAfter
}

// Ends returns the two dispatchers between whom a train is, or would be if it had left unreported. The
// first is the one whom its driver talks to: where it stands, or where it is going.
func Ends(tx *record.Tx, t border.Train) []string {
	here := t.Route[t.Leg]
	ends := []string{here, t.Next(here)}
	if t.Leg == len(t.Route)-1 {
		ends[1] = t.Route[t.Leg-1]
	}
	for _, c := range border.OpenClaims(tx) {
		if c.Run == t.ID && c.Purpose == "" && c.State == track.Out {
			if ends = []string{c.To, c.From}; c.ReturnKm != nil {
				slices.Reverse(ends)
			}
		}
	}
	if tx.Net.Control == nil {
		return ends
	}
	if dispatchers := tx.Net.Dispatchers(); !slices.Contains(dispatchers, ends[0]) {
		return dispatchers
	}
	return append(ends[:1], Neighbours(tx.Net, ends[0])...)
}

// Standstill returns a driver's word that his train has stopped, while it is his last and the train is
// still on that section.
func Standstill(tx *record.Tx, t border.Train, user string) (Said, bool) {
	if !t.Running || user == "" {
		return Said{}, false
	}
	for _, s := range WithDriver(tx, user, t.ID) {
		if s.Phrase == Stopped || s.Phrase == Moving {
			elsewhere := func(end string) bool { return !slices.Contains(s.Hearers, end) }
			return s, s.Phrase == Stopped && s.Ended != "withdrawn" && !slices.ContainsFunc(Ends(tx, t), elsewhere) && !s.cameIn(tx)
		}
	}
	return Said{}, false
}
