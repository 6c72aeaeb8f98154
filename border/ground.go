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

var groundCommands = []record.Command{
	onLine("train.brake", reportBraked, record.Report, record.Crews),
	onLine("train.lock_in", lockIn, record.Report, record.Crews),
	onLine("train.turn", turnTrain, record.Crews),
	onLine("train.couple", coupleTrain, record.Report, record.Crews),
}

// The messages about a train that stands on the line.
const (
	FormBraked   Form = "braked"
	FormLockedIn Form = "locked_in"
	FormTurned   Form = "turned"
	FormCoupled  Form = "coupled"
)

// StandingAt lists the trains that stand at an unstaffed place.
func StandingAt(tx *record.Tx, place string) (standing []Train) {
	for _, tag := range (track.Stand{Place: place}).Tags() {
		standing = Trains.Find(tx, tag)
	}
	return standing
}

func (t Train) othersAt(tx *record.Tx, place string) []Train {
	return where(StandingAt(tx, place), func(other Train) bool { return other.ID != t.ID })
}

// IsReady reports whether the train was reported ready since it last moved.
func (t Train) IsReady() bool {
	return t.Ready != nil && !t.Ready.CommercialOnly && t.Ready.Stamp.Seq > t.Stand.Moved
}

// needTrack refuses a track that an unstaffed place does not have in use.
func needTrack(tx *record.Tx, field, place, track string) error {
	p := tx.Net.Place(place)
	if track == "" || !p.Unstaffed() || p.Track(track) != nil && !p.Track(track).OutOfUse {
		return nil
	}
	return record.Invalid(field, "no_such_track", record.Facts{"place": p.Name, "tracks": UsableTracks(p)})
}

// UsableTracks lists the ids of a place's tracks that are in use.
func UsableTracks(p *network.Place) (ids []string) {
	for _, t := range p.Tracks {
		if !t.OutOfUse {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

// needFreeTrack refuses to put the train on a track where another stands.
func (t Train) needFreeTrack(tx *record.Tx, place, on string) error {
	there := where(track.Stand{Place: place, Track: on}.Obstacles(tx, t.ID), track.Holder.Stands)
	return cmp.Or(occupied(tx, byTheLine, there), needTrack(tx, "track", place, on))
}

// takeGround gives its ground to a train that starts on the line, as one split off another does.
func (t *Train) takeGround(tx *record.Tx, on string) error {
	place := tx.Net.Place(t.Route[t.Leg])
	if !place.Unstaffed() || t.Running || t.Stand.Place != "" {
		return nil
	}
	t.Stand = track.Stand{Place: place.ID, Track: cmp.Or(on, place.ThroughTrack()), Moved: tx.Seq}
	return cmp.Or(needTrack(tx, "track", place.ID, on), occupied(tx, byTheLine, t.Stand.Obstacles(tx, t.ID)))
}

// comeToStand gives its ground to a train that has come in at an unstaffed place. Its run goes on
// until it turns, because its vehicles are still on the line.
func (t *Train) comeToStand(tx *record.Tx, c Claim, on string) {
	if place := tx.Net.Place(tx.Here); place.Unstaffed() && t.StandsAt(tx.Here) {
		t.Stand, t.Finished = track.Stand{Place: place.ID, Track: cmp.Or(on, c.TrackAt(tx, place.ID)), Moved: tx.Seq}, false
	}
}

// onTheLine finds a train that stands at an unstaffed place.
func (ref TrainRef) onTheLine(tx *record.Tx) (Train, error) {
	t, err := ref.attend(tx)
	if err != nil {
		return t, err
	}
	return t, cmp.Or(t.needStand(tx), tx.After(t.ReportedAt))
}

func (t Train) needStand(tx *record.Tx) error {
	if t.Stand.Place != "" {
		return nil
	}
	return record.Refuse("train.not_here/line", byTheLine, record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)})
}

// report posts what a standing train has done. Its arrival can no longer be taken back after that.
func (t Train) report(tx *record.Tx, m Message) record.Made {
	made := Post(tx, m)
	t.LastReport, t.ReportedAt = made.ID, tx.At
	Trains.Put(tx, t.ID, t)
	return made
}

func reportBraked(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, err := in.onTheLine(tx)
	if err == nil {
		err = t.needNotShunting(tx)
	}
	if err != nil {
		return record.Made{}, err
	}
	t.Stand.Braked = true
	return t.report(tx, t.about(FormBraked, t.Stand.Place)), nil
}

type lockInInput struct {
	TrainRef
	Track        string `json:"track,omitempty" max:"20"`
	PointsLocked bool   `json:"points_locked"`
	RouteChecked bool   `json:"route_checked,omitempty"`
	MasterKey    bool   `json:"master_key,omitempty"`
}

// lockIn frees the running line, so it takes all that makes that safe. It also ends any shunting.
func lockIn(tx *record.Tx, in lockInInput) (record.Made, error) {
	t, err := in.onTheLine(tx)
	if err != nil {
		return record.Made{}, err
	}
	place, on := tx.Net.Place(t.Stand.Place), cmp.Or(in.Track, t.Stand.Track)
	facts, threePart := t.factsAt(tx, place.ID), tx.Net.Check(network.LockInReport)
	switch {
	case place.Type == network.RunningLine:
		return record.Made{}, record.Refuse("train.no_siding", byTheLine, facts)
	case on != "" && on == place.ThroughTrack():
		return record.Made{}, record.Refuse("train.no_siding/through", byTheLine, facts).On("track")
	case threePart != nil && (!in.RouteChecked || !in.MasterKey):
		return record.Made{}, refuseAt("train.lock_in_incomplete", threePart.Clause, facts)
	}
	loading := f2.Loading{InSiding: true, PointsLocked: in.PointsLocked, BothTold: true} // Both get the message.
	if err := cmp.Or(t.needFreeTrack(tx, place.ID, on), RefuseBy("train.points_unlocked", loading.Check())); err != nil {
		return record.Made{}, err
	}
	t.stopShunting(tx)
	t.Stand = track.Stand{Place: place.ID, Track: on, LockedIn: true, Moved: tx.Seq}
	m := t.about(FormLockedIn, place.ID)
	m.Track = on
	return t.report(tx, m), nil
}

type turnInput struct {
	TrainRef
	To      string    `json:"to" kind:"place"`
	Number  string    `json:"new_number,omitempty" kind:"train"`
	Departs time.Time `json:"departs,omitzero"`
}

// turnTrain ends a run on the line, and gives its vehicles, ground, crew and tokens to the next one.
func turnTrain(tx *record.Tx, in turnInput) (record.Made, error) {
	t, err := in.onTheLine(tx)
	if err == nil {
		err = cmp.Or(tx.NeedPlace("to", in.To), t.needNotShunting(tx))
	}
	if err != nil {
		return record.Made{}, err
	}
	next, err := in.next(tx, t)
	if err != nil {
		return record.Made{}, err
	}
	next.Stand, next.Working, next.Consist = t.Stand, t.Working, cmp.Or(next.Consist, t.Consist)
	if next.Working.Formed = t.ID; next.Driver == "" {
		next.Driver, next.DriverName = t.Driver, t.DriverName
	}
	if meeting, ok := Meetings.Get(tx, t.Working.Meeting); ok {
		side := meeting.Side(t.ID)
		side.Run, side.Train = next.ID, next.Number
		Meetings.Put(tx, meeting.ID, meeting)
	}
	m := next.about(FormTurned, next.Destination())
	m.From, m.Number = t.Stand.Place, t.Number
	t.dissolve(tx, next, next.report(tx, m))
	return record.Made{ID: next.ID}, nil
}

// next returns the planned run that the train turns into, or else a new one.
func (in turnInput) next(tx *record.Tx, t Train) (Train, error) {
	number, departs := cmp.Or(in.Number, t.Number), cmp.Or(in.Departs, tx.At)
	next := Train{
		Number: number, Date: network.Day(departs, tx.Net.Zone(t.Stand.Place)), Kind: t.Kind, Gauge: t.Gauge,
		Route: tx.Net.Route(t.Stand.Place, in.To, t.Gauge), Departs: departs, Planned: tx.Stamp(),
	}
	if len(next.Route) < 2 {
		return next, record.Invalid("to", "same_place", nil)
	}
	for _, planned := range Trains.Find(tx, "open:"+number) {
		waits := planned.ID != t.ID && !planned.UnderWay() && planned.Working.Meeting == ""
		if waits && slices.Equal(planned.Route, next.Route) && planned.Departs.Sub(departs).Abs() < 12*time.Hour {
			return planned, nil
		}
	}
	next.ID = Trains.NewID(tx)
	if number == t.Number && !next.hasOpenTwin(tx, t.ID) {
		return next, nil // An out-and-back trip may keep its number.
	}
	return next, next.needUnique(tx)
}

// dissolve finishes a run whose vehicles now belong to another.
func (t Train) dissolve(tx *record.Tx, into Train, report record.Made) {
	for _, h := range t.Tokens(tx) {
		h.Run, h.Train = into.ID, into.Number
		Custodies.Put(tx, h.ID, h)
	}
	for _, c := range t.claims(tx) {
		if c.State != track.Out { // An earlier section that it was never reported out of stays taken.
			c.become(tx, track.Held)
		}
	}
	t.Stand, t.Finished, t.LastReport = track.Stand{}, true, report.ID
	Trains.Put(tx, t.ID, t)
}

type coupleInput struct {
	TrainRef
	Into string `json:"into" kind:"train"`
}

// coupleTrain reports that a train has become part of another, as a failed one does of its relief.
func coupleTrain(tx *record.Tx, in coupleInput) (record.Made, error) {
	t, err := in.onTheLine(tx)
	if err == nil {
		err = t.needNotShunting(tx)
	}
	if err != nil {
		return record.Made{}, err
	}
	there := where(t.othersAt(tx, t.Stand.Place), func(other Train) bool { return other.Number == in.Into })
	if len(there) == 0 {
		facts := record.Facts{"train": in.Into, "place": tx.Net.NameOf(t.Stand.Place)}
		return record.Made{}, record.Refuse("train.not_here/other", byTheLine, facts).On("into")
	}
	into := there[0]
	into.Stand.Moved, into.Working.Makeup, into.Consist = tx.Seq, Makeup{}, nil // It is another train now.
	m := t.about(FormCoupled, t.Stand.Place)
	m.Number = into.Number
	made := into.report(tx, m)
	t.dissolve(tx, into, made)
	return made, nil
}

// needOffTheLine refuses to close a run whose vehicles would then be forgotten on the line.
func (t Train) needOffTheLine(tx *record.Tx) error {
	if t.Stand.Place == "" {
		return nil
	}
	return record.Refuse("train.on_line", byTheLine, t.factsAt(tx, t.Stand.Place))
}
