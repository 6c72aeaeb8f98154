package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

var meetingCommands = []record.Command{
	onLine("meeting.plan", planMeeting),
	onLine("meeting.agree", agreeMeeting),
	onLine("meeting.swap", swapMeeting),
	onLine("meeting.cancel", cancelMeeting),
}

// The messages about a meeting.
const (
	FormMeeting          Form = "meeting"
	FormOvertaking       Form = "overtaking"
	FormMeetingAgreed    Form = "meeting_agreed"
	FormMeetingSwap      Form = "meeting_swap"
	FormMeetingSwapped   Form = "meeting_swapped"
	FormMeetingCancelled Form = "meeting_cancelled"
)

// Meeting links the permissions of two trains that cross or overtake at an unstaffed place. How far
// it has come follows from where they are.
type Meeting struct {
	track.Meeting
	Overtaking bool            `json:"overtaking,omitempty"`
	Expected   time.Time       `json:"expected,omitzero"` // When the second train is due.
	Reason     Reason          `json:"reason,omitempty"`
	Swap       []track.Consent `json:"swap,omitempty"` // To letting the second train in first.
}

// Meetings are found by "run:ID".
var Meetings = record.Table[Meeting]{Name: "meetings", Readers: trainReaders, Tags: func(m Meeting) []string {
	return record.Tagged("run", m.Sides[0].Run, m.Sides[1].Run)
}}

// Other returns the train that the given one meets.
func (m Meeting) Other(tx *record.Tx, t Train) Train {
	run := m.Sides[0].Run
	if run == t.ID {
		run = m.Sides[1].Run
	}
	other, _ := Trains.Get(tx, run)
	return other
}

// awaits reports whether a train is not yet reported at the meeting place.
func (m Meeting) awaits(t Train) bool { return t.Open() && t.Leg < slices.Index(t.Route, m.Place) }

// binds reports whether a train is at the meeting place or has yet to come there.
func (m Meeting) binds(t Train) bool { return m.awaits(t) || t.Open() && t.Stand.Place == m.Place }

// calledOff reports whether the meeting is cancelled, or one of its trains will never come.
func (m Meeting) calledOff(tx *record.Tx) bool {
	first, second := m.trains(tx)
	return m.Cancelled != nil || slices.ContainsFunc([]Train{first, second}, func(t Train) bool {
		i := slices.Index(t.Route, m.Place)
		return i < 0 || !t.Open() && t.Leg < i
	})
}

// IsIn reports whether a train is known to have come into the meeting place.
func (m Meeting) IsIn(tx *record.Tx, t Train) bool {
	c, running := t.outOn(tx)
	return !m.awaits(t) || running && (c.Entered == m.Place || slices.Contains(c.Via, m.Place) && c.hasLeft(m.Place))
}

// MeetingAhead returns the meeting that the train has not left behind, agreed or not.
func (t Train) MeetingAhead(tx *record.Tx) (Meeting, bool) {
	if m, ok := Meetings.Get(tx, t.Working.Meeting); ok && m.Cancelled == nil && m.binds(t) {
		return m, true
	}
	return Meeting{}, false
}

// PendingMeeting returns the meeting that neither the train nor the other one has left behind.
func (t Train) PendingMeeting(tx *record.Tx) (Meeting, bool) {
	m, ok := t.MeetingAhead(tx)
	return m, ok && m.binds(m.Other(tx, t))
}

// NeedsLockIn reports whether the second train is sent only once the first is locked in.
func (m Meeting) NeedsLockIn(net *network.Network) bool {
	rules := net.Place(m.Place).Meetings
	return m.Overtaking || rules == nil || rules.Allowed == network.Exceptional
}

// bothMayRun reports whether the train may be sent towards the meeting while the other is too.
func (m Meeting) bothMayRun(tx *record.Tx, t Train) bool {
	other := m.Other(tx, t)
	return m.awaits(t) && m.binds(other) && !m.NeedsLockIn(tx.Net) && !sameWay(tx.Net, t, other)
}

func sameWay(net *network.Network, a, b Train) bool {
	return heads(net, a.Route, net.Places[0].ID) == heads(net, b.Route, net.Places[0].ID)
}

func (m Meeting) message(form Form) Message {
	p := Particulars{Train: m.Sides[0].Train, Number: m.Sides[1].Train, To: m.Place, Track: m.Sides[0].Track, Reason: m.Reason}
	p.Slots = map[string]string{"other_track": m.Sides[1].Track}
	return Message{Form: form, Particulars: p, Run: m.Sides[0].Run, About: m.ID}
}

// Saying returns what was arranged.
func (m Meeting) Saying(net *network.Network) record.Saying {
	if m.Overtaking {
		return m.message(FormOvertaking).Saying(net)
	}
	return m.message(FormMeeting).Saying(net)
}

func (m Meeting) facts(tx *record.Tx) record.Facts {
	return record.Facts{"first": m.Sides[0].Train, "second": m.Sides[1].Train, "place": tx.Net.NameOf(m.Place)}
}

type meetingInput struct {
	First       string    `json:"first" kind:"train"`
	Second      string    `json:"second" kind:"train"`
	Place       string    `json:"place" kind:"place"`
	FirstTrack  string    `json:"first_track,omitempty" max:"20"`
	SecondTrack string    `json:"second_track,omitempty" max:"20"`
	Expected    time.Time `json:"expected,omitzero"`
	Reason      Reason    `json:"reason,omitempty" kind:"note" suggest:"locomotive_failure wagon_defect extra_traffic"`
}

func (in meetingInput) Validate() error {
	if in.First == in.Second {
		return record.Invalid("second", "same_train", nil)
	}
	return nil
}

type meetingResult struct {
	ID     string `json:"id"`
	Agreed bool   `json:"agreed"`
}

func planMeeting(tx *record.Tx, in meetingInput) (meetingResult, error) {
	first, errFirst := TrainRef{Train: in.First}.instruct(tx)
	second, errSecond := TrainRef{Train: in.Second}.instruct(tx)
	if err := cmp.Or(errFirst, errSecond, tx.NeedPlace("place", in.Place)); err != nil {
		return meetingResult{}, err
	}
	m := Meeting{
		Meeting: track.Meeting{
			ID: Meetings.NewID(tx), Place: in.Place,
			Sides: [2]track.Side{
				{Run: first.ID, Train: first.Number, Track: in.FirstTrack}, {Run: second.ID, Train: second.Number, Track: in.SecondTrack},
			},
			Consents: consentsOf(tx, tx.Net.Controllers(in.Place, first.Route[first.Leg], second.Route[second.Leg])),
		},
		Expected: in.Expected, Reason: in.Reason,
		Overtaking: sameWay(tx.Net, first, second) && first.Next(in.Place) != "" && second.Next(in.Place) != "",
	}
	if err := cmp.Or(m.needFree(tx, first), m.needFree(tx, second), m.needAllowed(tx, first, second)); err != nil {
		return meetingResult{}, err
	}
	if err := m.chooseTracks(tx, first, second); err != nil {
		return meetingResult{}, err
	}
	if err := cmp.Or(m.needFixedOrder(tx, first, second), m.needFit(tx, first, second)); err != nil {
		return meetingResult{}, err
	}
	Meetings.Put(tx, m.ID, m)
	for _, t := range []Train{first, second} {
		t.Working.Meeting = m.ID
		Trains.Put(tx, t.ID, t)
	}
	form := FormMeeting
	if m.Overtaking {
		form = FormOvertaking
	}
	Post(tx, m.message(form))
	return meetingResult{m.ID, m.Agreed()}, nil
}

// needFree refuses a train that will not come to the place, or has another meeting before it.
func (m Meeting) needFree(tx *record.Tx, t Train) error {
	if !m.binds(t) {
		return record.Refuse("meeting.off_route", byTheLine, t.factsAt(tx, m.Place))
	}
	if earlier, ok := t.PendingMeeting(tx); ok {
		return record.Refuse("meeting.full", byTheLine, earlier.facts(tx))
	}
	// A running crew has its order already, and would not know where to wait.
	if c, ok := t.outOn(tx); ok && c.To != m.Place && slices.Contains(c.Way(), m.Place) {
		return record.Refuse("meeting.too_late", byTheLine, t.factsAt(tx, m.Place))
	}
	return t.needNoDispute(tx)
}

func (m Meeting) needAllowed(tx *record.Tx, first, second Train) error {
	rules, facts := tx.Net.Place(m.Place).Meetings, m.facts(tx)
	overtaking := tx.Net.Check(network.Overtaking)
	switch {
	case rules == nil:
		return record.Refuse("meeting.not_allowed", byTheLine, facts).On("place")
	case rules.Allowed == network.WithRelief && !first.Kind.Rescues() && !second.Kind.Rescues():
		return refuseAt("meeting.not_allowed/relief", rules.Clause, facts)
	case rules.Allowed == network.Exceptional && m.Reason == "":
		return refuseAt("meeting.not_allowed/exceptional", rules.Clause, facts).On("reason")
	case m.Overtaking && overtaking != nil && m.Reason == "":
		return refuseAt("meeting.not_allowed/exceptional", overtaking.Clause, facts).On("reason")
	}
	return nil
}

// chooseTracks leaves a train that is already there on its track, and gives out the usual ones.
func (m *Meeting) chooseTracks(tx *record.Tx, trains ...Train) error {
	for i, t := range trains {
		if t.Stand.Place == m.Place {
			m.Sides[i].Track = cmp.Or(m.Sides[i].Track, t.Stand.Track)
		}
	}
	usual := tx.Net.Place(m.Place).Meetings.Tracks
	for i := range m.Sides {
		track := usual[i]
		if track == m.Sides[1-i].Track {
			track = usual[1-i]
		}
		m.Sides[i].Track = cmp.Or(m.Sides[i].Track, track)
	}
	if m.Sides[0].Track == m.Sides[1].Track {
		return record.Invalid("second_track", "same_track", nil)
	}
	return cmp.Or(
		needTrack(tx, "first_track", m.Place, m.Sides[0].Track), needTrack(tx, "second_track", m.Place, m.Sides[1].Track),
	)
}

func (m Meeting) needFixedOrder(tx *record.Tx, first, second Train) error {
	rules := tx.Net.Place(m.Place).Meetings
	end := rules.FirstTowards
	if end != "" && m.awaits(first) && !heads(tx.Net, first.Route, end) && heads(tx.Net, second.Route, end) {
		return refuseAt("meeting.order/fixed", rules.Clause, record.Facts{"place": tx.Net.NameOf(m.Place), "end": tx.Net.NameOf(end)})
	}
	return nil
}

// needFit says why the two trains, as they are made up now, cannot meet in this order.
func (m Meeting) needFit(tx *record.Tx, first, second Train) error {
	place, check := tx.Net.Place(m.Place), tx.Net.Check(network.MeetingCrew)
	for i, t := range []Train{first, second} {
		makeup, facts := t.makeup(), t.factsAt(tx, m.Place)
		track := cmp.Or(place.Track(m.Sides[i].Track), &network.Track{})
		switch {
		case track.Metres > 0 && makeup.LengthM > track.Metres:
			facts["track"], facts["length"], facts["limit"] = track.ID, makeup.LengthM, track.Metres
			return record.Refuse("meeting.too_long", byTheLine, facts)
		case check != nil && makeup.DriverOnly:
			return refuseAt("meeting.no_crew", check.Clause, facts)
		case i == 0 && makeup.OverLength:
			return refuseAt("meeting.order/long", cmp.Or(check, &network.Check{Clause: tx.Net.Cite("meeting", byTheLine)}).Clause, facts)
		}
	}
	guards := f2.Meeting{FirstGuard: !first.makeup().DriverOnly, SecondGuard: !second.makeup().DriverOnly}
	return RefuseBy("meeting.order", guards.Check())
}

func (m Meeting) trains(tx *record.Tx) (first, second Train) {
	first, _ = Trains.Get(tx, m.Sides[0].Run)
	return first, m.Other(tx, first)
}

// needMeetingKept refuses a permission that is at odds with the train's meeting.
func (c Claim) needMeetingKept(tx *record.Tx, t Train) error {
	m, ok := t.PendingMeeting(tx)
	if !ok || !slices.Contains(c.Via, m.Place) && !c.Meets {
		return nil
	}
	first, second := m.trains(tx)
	noRun := tx.Net.Check(network.NoRunThrough)
	switch {
	case !m.Agreed():
		return record.Refuse("meeting.not_agreed/waiting", byTheLine, m.facts(tx))
	case c.Meeting != m.ID:
		return record.Refuse("meeting.not_agreed/since", byTheLine, m.facts(tx))
	case c.From == m.Place && m.awaits(m.Other(tx, t)):
		return record.Refuse("meeting.waiting", byTheLine, m.Other(tx, t).factsAt(tx, m.Place))
	case c.From == m.Place:
		return nil
	case c.RunThrough && noRun != nil:
		return refuseAt("meeting.run_through", noRun.Clause, t.factsAt(tx, m.Place)).On("run_through")
	case m.NeedsLockIn(tx.Net) && t.ID == second.ID && (first.Stand.Place != m.Place || !first.Stand.LockedIn):
		facts := record.Facts{"train": t.Number, "other": first.Number, "place": tx.Net.NameOf(m.Place)}
		return record.Refuse("meeting.not_locked_in", byTheLine, facts)
	}
	return m.needFit(tx, first, second)
}

// needTurnToLeave keeps the fixed order of departure.
func (c Claim) needTurnToLeave(tx *record.Tx, t Train) error {
	m, ok := t.PendingMeeting(tx)
	rules := tx.Net.Place(c.From).Meetings
	if !ok || m.Place != c.From || rules == nil || rules.FirstTowards == "" || heads(tx.Net, c.Via, rules.FirstTowards) {
		return nil
	}
	if other := m.Other(tx, t); other.Next(m.Place) != "" && !other.Stand.LockedIn && heads(tx.Net, other.Route, rules.FirstTowards) {
		return refuseAt("meeting.order/leave", rules.Clause, other.factsAt(tx, m.Place))
	}
	return nil
}

type meetingRef struct {
	Meeting string `json:"meeting" kind:"id"`
}

func (ref meetingRef) find(tx *record.Tx) (Meeting, error) {
	m, err := Meetings.Need(tx, "meeting", ref.Meeting)
	if err = cmp.Or(err, tx.NeedPost(tx.Net.Dispatchers()...)); err != nil {
		return m, err
	}
	if first, second := m.trains(tx); m.Cancelled != nil || !m.binds(first) || !m.binds(second) {
		return m, record.Refuse("meeting.over", byTheLine, m.facts(tx))
	}
	return m, nil
}

func agreeMeeting(tx *record.Tx, in meetingRef) (meetingResult, error) {
	m, err := in.find(tx)
	if err != nil {
		return meetingResult{}, err
	}
	first, second := m.trains(tx)
	if err := cmp.Or(first.needNoDispute(tx), second.needNoDispute(tx)); err != nil {
		return meetingResult{}, err
	}
	if _, err := consent(tx, m.Consents); err != nil {
		return meetingResult{}, err
	}
	Meetings.Put(tx, m.ID, m)
	Post(tx, m.message(FormMeetingAgreed))
	return meetingResult{m.ID, m.Agreed()}, nil
}

// swapMeeting lets the second train in first once all who agreed to the meeting have said so. The
// trains keep their tracks, and their crews exchange duties.
func swapMeeting(tx *record.Tx, in meetingRef) (meetingResult, error) {
	m, err := in.find(tx)
	if err != nil {
		return meetingResult{}, err
	}
	if m.Swap == nil {
		for _, c := range m.Consents {
			m.Swap = append(m.Swap, track.Consent{Place: c.Place})
		}
	}
	if _, err := consent(tx, m.Swap); err != nil {
		return meetingResult{}, err
	}
	swapped := m
	swapped.Sides, swapped.Swap = [2]track.Side{m.Sides[1], m.Sides[0]}, nil
	first, second := swapped.trains(tx)
	if err := cmp.Or(swapped.needFixedOrder(tx, first, second), swapped.needFit(tx, first, second)); err != nil {
		return meetingResult{}, err
	}
	form := FormMeetingSwap
	if len(track.Awaited(m.Swap)) == 0 {
		m, form = swapped, FormMeetingSwapped
	}
	Meetings.Put(tx, m.ID, m)
	Post(tx, swapped.message(form))
	return meetingResult{m.ID, m.Swap == nil}, nil
}

type cancelMeetingInput struct {
	meetingRef
	Reason Reason `json:"reason" kind:"note" suggest:"typing_error late_connection locomotive_failure"`
}

// cancelMeeting is refused while a permission rests on it, since only the meeting keeps that train
// and the other apart.
func cancelMeeting(tx *record.Tx, in cancelMeetingInput) (record.Made, error) {
	m, err := in.find(tx)
	if err != nil {
		return record.Made{}, err
	}
	first, second := m.trains(tx)
	for _, t := range []Train{first, second} {
		other := m.Other(tx, t)
		onLine := other.Stand.Place != "" || slices.ContainsFunc(other.claims(tx), func(c Claim) bool { return c.State.Takes() })
		for _, c := range t.claims(tx) {
			if onLine && c.State.Takes() && c.Meeting == m.ID && c.From != m.Place {
				return record.Made{}, record.Refuse("meeting.in_use", byTheLine, c.facts(tx))
			}
		}
	}
	m.Cancelled, m.Reason = new(tx.Stamp()), in.Reason
	Meetings.Put(tx, m.ID, m)
	return tellBoth(tx, m.message(FormMeetingCancelled)), nil
}
