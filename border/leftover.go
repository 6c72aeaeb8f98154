package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// People leave things undone. What has lain a day past its time is left over: it stays open, and can
// still be named by its date or id, but it makes way for today's work.

var leftOverCommands = []record.Command{
	record.Declare("train.close_many", dispatchers, closeRuns),
	record.Declare("message.acknowledge_many", dispatchers, acknowledgeMany),
}

const (
	// standsInSight is how long the place where a train has stopped keeps it among its own.
	standsInSight = 7 * 24 * time.Hour
	// lateAfter is how long a run of an earlier day may lie idle before it goes behind today's.
	lateAfter = 6 * time.Hour
)

// idleSince returns when the run was last expected to move, or did.
func (t Train) idleSince() time.Time {
	if t.UnderWay() {
		return t.ReportedAt
	}
	return record.Latest(t.Expected(), t.ReportedAt)
}

// lapses says when the run is left over for every place. One that is on the line never is.
func (t Train) lapses() time.Time {
	switch {
	case !t.Open() || t.Running || t.Stand.Place != "":
		return time.Time{}
	case t.UnderWay():
		return t.idleSince().Add(standsInSight)
	}
	return t.idleSince().Add(record.LapseAfter)
}

// Lapsed reports whether the run is a day past its expected departure, has not left, and has no claim.
func (t Train) Lapsed(tx *record.Tx) bool {
	return Trains.Lapsed(tx, t) && t.Idle(tx)
}

// HasClaim reports whether the run has an open claim.
func (t Train) HasClaim(tx *record.Tx) bool { return len(t.claims(tx)) > 0 }

// Idle reports whether the run has neither left nor an open claim.
func (t Train) Idle(tx *record.Tx) bool { return !t.UnderWay() && !t.HasClaim(tx) }

// hasStood reports whether the run has stood for a day at a station on its way, with no claim.
func (t Train) hasStood(tx *record.Tx) bool {
	return t.UnderWay() && !t.lapses().IsZero() && tx.At.Sub(t.ReportedAt) >= record.LapseAfter && !t.HasClaim(tx)
}

// underWayFor reports whether a place counts the run as under way.
func (t Train) underWayFor(tx *record.Tx, place string) bool {
	return t.UnderWay() && (t.StandsAt(place) || !t.hasStood(tx))
}

// Behind reports whether the run is one of an earlier day that has long been idle.
func (t Train) Behind(tx *record.Tx) bool {
	since, zone := t.idleSince(), tx.Net.Zone(t.Route[t.Leg])
	return !t.lapses().IsZero() && tx.At.Sub(since) > lateAfter && network.Day(since, zone) < network.Day(tx.At, zone)
}

// InTurn sorts runs by their expected departure, with those that are behind last.
func InTurn(tx *record.Tx, runs []Train) []Train {
	behind := map[string]int{}
	for _, t := range runs {
		if t.Behind(tx) {
			behind[t.ID] = 1
		}
	}
	slices.SortStableFunc(runs, func(a, b Train) int {
		return cmp.Or(cmp.Compare(behind[a.ID], behind[b.ID]), a.Expected().Compare(b.Expected()))
	})
	return runs
}

// runsTag finds the open runs that concern a place, or for a railway all.
func runsTag(tx *record.Tx, post string) string {
	if tx.Net.Control != nil || tx.Net.Place(post) == nil {
		return "open"
	}
	return "open-at:" + post
}

// TrainsAt lists the open runs that concern a place or railway, in turn and without the left-overs.
func TrainsAt(tx *record.Tx, post string) []Train {
	runs, _ := CurrentRuns(tx, post)
	return runs
}

// CurrentRuns is [TrainsAt], and counts the left-overs too.
func CurrentRuns(tx *record.Tx, post string) (runs []Train, leftOver int) {
	tag := runsTag(tx, post)
	runs, leftOver = Trains.Current(tx, tag, record.Page{})
	for _, c := range OpenClaims(tx) { // A claim revives its run.
		if c.Run == "" || slices.ContainsFunc(runs, func(t Train) bool { return t.ID == c.Run }) {
			continue
		}
		if t, _ := Trains.Get(tx, c.Run); slices.Contains(Trains.Tags(t), tag) {
			runs, leftOver = append(runs, t), leftOver-1
		}
	}
	runs = slices.DeleteFunc(runs, func(t Train) bool { return t.UnderWay() && !t.underWayFor(tx, post) })
	return InTurn(tx, runs), leftOver
}

// LeftOverRuns lists the runs of a place or railway that have lapsed, or have long stood on their way.
func LeftOverRuns(tx *record.Tx, post string) []Train {
	return where(Trains.LeftOver(tx, runsTag(tx, post), record.Page{}), func(t Train) bool { return !t.HasClaim(tx) })
}

// lapses says when an alert is left over: a day after the last thing that it tells of.
func (m Message) lapses() time.Time {
	if len(m.Unseen) == 0 {
		return time.Time{}
	}
	last := record.Latest(m.Stamp.At, m.Stamp.Entered, m.Time, m.Until)
	for _, r := range m.Remarks {
		last = record.Latest(last, r.Stamp.At, r.Stamp.Entered)
	}
	return last.Add(record.LapseAfter)
}

// Alerts grow without end at a place that does not use Kordon yet, so only the newest are looked at.
var newestAlerts = record.Page{Limit: 400, Newest: true}

// LeftOverAlerts lists the old messages that nobody at a place has acknowledged, newest first.
func LeftOverAlerts(tx *record.Tx, place string) []Message {
	return Messages.LeftOver(tx, "unseen:"+place, newestAlerts)
}

// Closed is the result of closing many left-overs. What is not left over any more is kept as it is, so
// that a stale page cannot cancel a train that has since come to life.
type Closed struct {
	Closed int      `json:"closed"`
	Kept   []string `json:"kept,omitempty"`
}

type closeRunsInput struct {
	Runs   []string `json:"runs,omitempty" kind:"id" items:"500"`
	Reason Reason   `json:"reason" kind:"note"`
}

// closeRuns cancels the runs that have lapsed, and ends those that have stood here for a day.
func closeRuns(tx *record.Tx, in closeRunsInput) (result Closed, err error) {
	for _, id := range in.Runs {
		t, err := Trains.Need(tx, "runs", id)
		if err == nil {
			err = tx.NeedPost(tx.Net.Concerned(t.Route...)...)
		}
		switch {
		case err != nil:
			return Closed{}, err
		case t.Lapsed(tx):
			t.cancel(tx, in.Reason)
		case t.hasStood(tx) && t.StandsAt(tx.Here):
			t.end(tx, in.Reason)
		default:
			result.Kept = append(result.Kept, id)
			continue
		}
		result.Closed++
	}
	return result, nil
}

type acknowledgeManyInput struct {
	Messages []string `json:"messages,omitempty" kind:"id" items:"500"`
}

func acknowledgeMany(tx *record.Tx, in acknowledgeManyInput) (result Closed, err error) {
	for _, id := range in.Messages {
		m, err := messageRef{id}.find(tx, Message.Parties)
		switch {
		case err != nil:
			return Closed{}, err
		case Messages.Lapsed(tx, m) && slices.Contains(m.Unseen, tx.Here):
			seen(tx, id)
			result.Closed++
		default:
			result.Kept = append(result.Kept, id)
		}
	}
	return result, nil
}
