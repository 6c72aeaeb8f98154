package border

import (
	"cmp"
	"slices"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

var runningCommands = []record.Command{
	onLine("line.countersign", orByCrew(countersign), record.Crews),
	onLine("line.enter", enterPlace, record.Crews),
	onLine("line.pass", passPlace, record.Report, record.Crews),
	onLine("train.stop", stopTrain, record.Report, record.Crews),
	onLine("train.proceed", proceed, record.Crews),
}

// The messages of a crew under way. None of them frees anything.
const (
	FormEnters   Form = "enters"
	FormPassed   Form = "passed"
	FormStopped  Form = "stopped"
	FormProceeds Form = "proceeds"
)

// Stop is a running train at a stand on the open line.
type Stop struct {
	Km    *float64     `json:"km,omitempty"`
	Since record.Stamp `json:"since"`
}

// underWay finds a running train and its claim.
func (ref TrainRef) underWay(tx *record.Tx) (Train, Claim, error) {
	t, err := ref.attend(tx)
	if err != nil {
		return t, Claim{}, err
	}
	c, ok := t.outOn(tx)
	if !ok {
		return t, c, record.Refuse("line.not_departed", byTheLine, record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)})
	}
	return t, c, tx.After(c.LastStep())
}

// Entering returns the unstaffed place where the claim's train is next to stop, or "".
func (c Claim) Entering(tx *record.Tx, t Train) string {
	places := c.Places(tx.Net)
	if m, ok := t.PendingMeeting(tx); ok && c.Entered == "" && m.Place != c.From && !c.hasLeft(m.Place) && slices.Contains(places, m.Place) {
		return m.Place
	}
	if slices.Contains(places, c.To) && c.Entered != c.To {
		return c.To
	}
	return ""
}

// Leaving returns the place short of the claim's end that its train was let into and is not reported past, or "".
func (c Claim) Leaving() string {
	if c.Entered == c.To || c.hasLeft(c.Entered) {
		return ""
	}
	return c.Entered
}

type enterInput struct {
	TrainRef
	Track       string `json:"track,omitempty" max:"20"`
	AtSignal    bool   `json:"stopped_at_signal,omitempty"`
	PermittedBy string `json:"permitted_by,omitempty" max:"80"` // The leader of the train that stands there.
}

type enterResult struct {
	ID    string `json:"id"`
	Track string `json:"track"`
}

// enterPlace answers a crew that asks whether it is their turn. An arrival is recorded without it.
func enterPlace(tx *record.Tx, in enterInput) (enterResult, error) {
	t, c, err := in.underWay(tx)
	if err != nil {
		return enterResult{}, err
	}
	place := c.Entering(tx, t)
	if place == "" {
		return enterResult{}, record.Refuse("line.nothing_to_enter", byTheLine, c.facts(tx))
	}
	track := c.TrackAt(tx, place)
	if err := cmp.Or(t.speakAt(tx, place), c.enterable(tx, t, place), in.needClear(tx, t, c, place)); err != nil {
		return enterResult{}, err
	}
	if cmp.Or(in.Track, track) != track {
		facts := t.factsAt(tx, place)
		facts["track"] = track
		return enterResult{}, record.Refuse("meeting.wrong_track", byTheLine, facts).On("track")
	}
	c.Entered, c.Stop = place, nil
	c.save(tx)
	m := t.about(FormEnters, place)
	m.Track, m.Person, m.Claim = track, in.PermittedBy, c.ID
	return enterResult{Post(tx, m).ID, track}, nil
}

// enterable keeps a train out while the place is being shunted, or the other one is to enter first.
func (c Claim) enterable(tx *record.Tx, t Train, place string) error {
	if m, ok := t.PendingMeeting(tx); ok && m.Place == place && m.Sides[1].Run == t.ID {
		if !m.IsIn(tx, m.Other(tx, t)) {
			return record.Refuse("meeting.order", byTheLine, m.facts(tx))
		}
	}
	if obstacles := c.ObstaclesToEntry(tx, place); len(obstacles) > 0 {
		return c.standsInTheWay(tx, obstacles[0])
	}
	return nil
}

func (in enterInput) needClear(tx *record.Tx, t Train, c Claim, place string) error {
	blocked := t.needFreeTrack(tx, place, c.TrackAt(tx, place))
	if blocked == nil || !c.Occupied {
		return blocked
	}
	if in.AtSignal && in.PermittedBy != "" {
		return nil
	}
	check := cmp.Or(tx.Net.Check(network.OccupiedEntry), &network.Check{Clause: tx.Net.Cite("line", byTheLine)})
	return refuseAt("line.no_spoken_permission", check.Clause, t.factsAt(tx, place))
}

type passInput struct {
	TrainRef
	Place string `json:"place" kind:"place"`
}

func passPlace(tx *record.Tx, in passInput) (record.Made, error) {
	t, c, err := in.underWay(tx)
	if err != nil {
		return record.Made{}, err
	}
	if way := c.Way(); !slices.Contains(way[1:len(way)-1], in.Place) {
		return record.Made{}, record.Invalid("place", "not_on_way", c.facts(tx))
	}
	if err := t.speakAt(tx, in.Place); err != nil {
		return record.Made{}, err
	}
	if m, ok := Meetings.Get(tx, c.Meeting); ok && slices.Index(c.Way(), in.Place) >= slices.Index(c.Way(), m.Place) {
		c.Meets = false // It no longer waits there, so nothing more may be sent against it.
	}
	c.Passed, c.Stop = in.Place, nil
	c.save(tx)
	m := t.about(FormPassed, in.Place)
	m.Claim = c.ID
	return Post(tx, m), nil
}

type stopInput struct {
	TrainRef
	Chainage f2.Chainage `json:"chainage,omitempty" max:"20"`
	Reason   Reason      `json:"reason,omitempty" kind:"note" suggest:"level_crossing obstruction locomotive_failure wagon_defect accident"`
}

func stopTrain(tx *record.Tx, in stopInput) (record.Made, error) {
	_, c, err := in.underWay(tx)
	if err != nil {
		return record.Made{}, err
	}
	c.Stop = &Stop{Since: tx.Stamp()}
	if in.Chainage != "" {
		km, err := KmOf(in.Chainage)
		if err != nil {
			return record.Made{}, err
		}
		c.Stop.Km = &km
	}
	c.save(tx)
	m := c.message(FormStopped)
	m.Km, m.Reason = c.Stop.Km, in.Reason
	return tellBoth(tx, m), nil
}

func proceed(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, c, err := in.underWay(tx)
	if err != nil {
		return record.Made{}, err
	}
	if c.Stop == nil {
		return record.Made{}, record.Refuse("train.not_stopped", byTheLine, c.facts(tx))
	}
	if err := cmp.Or(t.needInformed(tx), c.needTold(tx, t), c.needClosedAhead(tx)); err != nil {
		return record.Made{}, err
	}
	c.Stop = nil
	c.save(tx)
	return Post(tx, c.message(FormProceeds)), nil
}
