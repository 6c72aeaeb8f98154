package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/consist"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// Kind is what a train is for.
type Kind string

// The kinds of train. An assisting locomotive counts as a relief train.
const (
	Freight     Kind = "freight"
	Passenger   Kind = "passenger"
	LightEngine Kind = "light_engine"
	Service     Kind = "service"
	Relief      Kind = "relief"
	Fire        Kind = "fire"
	Snow        Kind = "snow"
)

// Choices lists the kinds.
func (Kind) Choices() []string {
	return []string{"freight", "passenger", "light_engine", "service", "relief", "fire", "snow"}
}

// Phrase gives the kind's name in the catalogue.
func (k Kind) Phrase() (string, record.Facts) { return "choice.kind." + string(k), nil }

// Rescues reports whether trains of the kind may enter a suspended section.
func (k Kind) Rescues() bool { return k == Relief || k == Fire }

// Emergency reports whether trains of the kind need neither notice nor agreement.
func (k Kind) Emergency() bool { return k.Rescues() || k == Snow }

// Agreement is the other railway's answer to an extra train. One that needs none has none.
type Agreement string

// The states of an agreement.
const (
	Pending   Agreement = "pending"
	Agreed    Agreement = "agreed"
	NotAgreed Agreement = "not_agreed"
)

// Lacking reports whether the train needs an agreement that it does not have.
func (a Agreement) Lacking() bool { return a == Pending || a == NotAgreed }

// Train is one run of a train: its number on its planned date at its origin.
type Train struct {
	ID      string       `json:"id"`
	Number  string       `json:"number"`
	Date    string       `json:"date"`
	Kind    Kind         `json:"kind"`
	Gauge   gauge.Gauge  `json:"gauge"`
	Route   []string     `json:"route"`
	Departs time.Time    `json:"departs"`
	Arrives time.Time    `json:"arrives,omitzero"` // At its destination, if the timetable says.
	Delay   int          `json:"delay_minutes,omitempty"`
	Planned record.Stamp `json:"planned"`
	Haulage

	Extra      string        `json:"extra,omitempty"` // The notice that announced it, if it is an extra train.
	Agreement  Agreement     `json:"agreement,omitempty"`
	Unplanned  bool          `json:"unplanned,omitempty"`  // Known only from an irregular departure.
	WorkTrain  bool          `json:"work_train,omitempty"` // A group of units in a possession.
	Regular    string        `json:"regular,omitempty"`    // The line of the timetable that planned it.
	Dropped    bool          `json:"dropped,omitempty"`    // A new timetable took it back before anybody had acted on it.
	Cancelled  *record.Stamp `json:"cancelled,omitempty"`
	NoticeLate int           `json:"notice_minutes_late,omitempty"` // Of its latest notice that has a deadline.
	Excused    bool          `json:"notice_excused,omitempty"`      // That notice was late during a disruption.

	Position
	Driver        string           `json:"driver,omitempty"` // As rostered; see [Train.DrivenBy].
	DriverName    string           `json:"driver_name,omitempty"`
	DriverRailway string           `json:"driver_railway,omitempty"` // Of his account.
	Pilot         string           `json:"pilot,omitempty"`          // Or the leading locomotive (3.18).
	Gate          GateState        `json:"gate,omitzero"`
	Consist       *consist.Consist `json:"consist,omitempty"`
	Ready         *Readiness       `json:"ready,omitempty"`
	LastWagon     *LastWagon       `json:"last_wagon,omitempty"`
	Instructions  []Item           `json:"instructions,omitempty"` // Due in its orders; in one section's, if they name it.
	Working       Working          `json:"working,omitzero"`
}

// Position is how far a train has come. Only reports change it.
type Position struct {
	Leg        int         `json:"leg"`               // The place of the route where it stands, or that it has left.
	Running    bool        `json:"running,omitempty"` // It has left that place.
	Finished   bool        `json:"finished,omitempty"`
	LastReport string      `json:"last_report,omitempty"`
	ReportedAt time.Time   `json:"reported_at,omitzero"`
	Stand      track.Stand `json:"stand,omitzero"`
}

// Trains are found by "day:DATE", "cancelled:DATE", "number:NUMBER", "operator:CODE" and
// "driver:USER", and while open by "open" and "open-at:PLACE".
var Trains = record.Table[Train]{Name: "trains", Readers: trainReaders, Lapses: Train.lapses, Tags: func(t Train) []string {
	if t.Dropped {
		return nil
	}
	tags := []string{"day:" + t.Date, "number:" + t.Number, "run:" + t.Number + ":" + t.Date}
	if look := record.TrainLook(t.Number); look != t.Number {
		tags = append(tags, "looks:"+look+":"+t.Date)
	}
	if t.Cancelled != nil {
		tags = append(tags, "cancelled:"+t.Date)
	}
	if t.Open() {
		tags = slices.Concat(tags, []string{"open", "open:" + t.Number}, record.Tagged("open-at", t.Route...))
	}
	return slices.Concat(tags, record.Tagged("operator", t.Operator), t.Gate.tags(t.Number), t.crewTags(), t.Stand.Tags())
}}

// CancelledOn lists the cancelled runs of a date.
func CancelledOn(tx *record.Tx, date string) []Train { return Trains.Find(tx, "cancelled:"+date) }

// LatestNumbered lists the newest runs that have a number.
func LatestNumbered(tx *record.Tx, number string, most int) []Train {
	return Trains.Latest(tx, "number:"+number, most)
}

// LatestRunsOf lists the newest runs that have a user as their driver or in their crew.
func LatestRunsOf(tx *record.Tx, user string, most int) []Train {
	return Trains.Latest(tx, "driver:"+user, most)
}

// Open reports whether the run is neither finished nor cancelled.
func (t Train) Open() bool { return !t.Finished && !t.Dropped && t.Cancelled == nil }

// ownsNumber reports whether the run is open, and found by its number. A runaway that ends on arrival
// is reported by its claim, and must not hide a planned train; on a controlled line it stays somewhere.
func (t Train) ownsNumber(net *network.Network) bool {
	return t.Open() && (!t.Unplanned || net.Control != nil)
}

// UnderWay reports whether the train has left its origin and is not back, or stands on the line.
func (t Train) UnderWay() bool { return t.Running || t.Leg > 0 || t.Stand.Place != "" }

// Expected returns the planned departure plus the reported delay.
func (t Train) Expected() time.Time { return t.Departs.Add(time.Duration(t.Delay) * time.Minute) }

// Origin returns the first place of the route.
func (t Train) Origin() string { return t.Route[0] }

// Destination returns the last place of the route.
func (t Train) Destination() string { return t.Route[len(t.Route)-1] }

// Next returns the place that follows another on the route, or "".
func (t Train) Next(place string) string {
	if i := slices.Index(t.Route, place); i >= 0 && i+1 < len(t.Route) {
		return t.Route[i+1]
	}
	return ""
}

// way returns the part of the route from one place to a later one, or nil if it has none.
func (t Train) way(from, to string) []string {
	if i, j := slices.Index(t.Route, from), slices.Index(t.Route, to); i >= 0 && j > i {
		return t.Route[i : j+1]
	}
	return nil
}

// StandsAt reports whether the train stands at a place.
func (t Train) StandsAt(place string) bool { return !t.Running && t.Route[t.Leg] == place }

// Approaches reports whether the train is running towards a place.
func (t Train) Approaches(place string) bool { return t.Running && t.Next(t.Route[t.Leg]) == place }

// Whereabouts says where the train is.
func (t Train) Whereabouts(tx *record.Tx) record.Saying {
	here := t.Route[t.Leg]
	saying := record.Saying{Key: "train.stands", Facts: record.Facts{"place": tx.Net.NameOf(here)}}
	switch {
	case t.Running:
		saying.Key = "train.runs"
	case t.Cancelled != nil || t.Dropped:
		saying.Key = "train.cancelled"
	case t.Finished:
		saying.Key = "train.finished"
	}
	return saying
}

// Particulars gives what every message about the train says of it.
func (t Train) Particulars() Particulars {
	return Particulars{Train: t.Number, Gauge: t.Gauge, From: t.Origin(), To: t.Destination()}
}

// OfToday reports whether the run's date is today's at its origin.
func (t Train) OfToday(tx *record.Tx) bool {
	return t.Date == network.Day(tx.At, tx.Net.Zone(t.Origin()))
}

// dated tells a message's receiver that it is not about today's train of that number.
func (t Train) dated(tx *record.Tx) []Item {
	if t.OfToday(tx) {
		return nil
	}
	return []Item{{Kind: "of_date", Particulars: Particulars{Time: t.Departs}}}
}

func (t Train) notHere(tx *record.Tx) error {
	return record.Refuse("train.not_here", "4.2", record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)})
}

// RefuseCancelled refuses a step for a train that is cancelled.
func (t Train) RefuseCancelled(tx *record.Tx) error {
	return record.Refuse("plan.cancelled", tx.Net.Figures.Notice.Clause,
		record.Facts{"train": t.Number, "time": t.Cancelled.At, "place": tx.Net.NameOf(t.Cancelled.Place)})
}

// TrainRef is how an input names a run.
type TrainRef struct {
	Train string `json:"train" kind:"train"`
	Date  string `json:"date,omitempty" kind:"date"`
}

// recentRuns bounds the search among a number's past runs.
const recentRuns = 16

// Find returns the run that is under way or holds a request, else the open one whose departure is
// nearest. A finished, cancelled or lapsed one counts only if there is no other.
func (ref TrainRef) Find(tx *record.Tx) (Train, error) {
	runs := ref.candidates(tx)
	if len(runs) == 0 {
		return Train{}, record.Refuse(record.CodeUnknownTrain, "G2", record.Facts{"train": ref.Train}).On("train")
	}
	if len(runs) > 1 {
		active := where(runs, func(t Train) bool { return t.Open() && (t.underWayFor(tx, tx.Here) || t.HasClaim(tx)) })
		if len(active) > 1 {
			return active[0], ambiguous(tx, active)
		} else if len(active) == 1 {
			return active[0], nil
		}
	}
	return slices.MinFunc(runs, func(a, b Train) int {
		return cmp.Compare(a.Expected().Sub(tx.At).Abs(), b.Expected().Sub(tx.At).Abs())
	}), nil
}

func (ref TrainRef) candidates(tx *record.Tx) []Train {
	tag := "open:" + ref.Train
	if ref.Date != "" {
		tag = "run:" + ref.Train + ":" + ref.Date
	}
	known := func(t Train) bool { return t.KnownTo(tx.Actor) }
	runs := where(Trains.Find(tx, tag), known)
	open := where(runs, func(t Train) bool { return t.Open() && (ref.Date != "" || !t.Lapsed(tx)) })
	if named := where(open, func(t Train) bool { return t.ownsNumber(tx.Net) }); len(named) > 0 {
		return named
	} else if len(open) > 0 {
		return open
	} else if ref.Date == "" {
		return append(where(LatestNumbered(tx, ref.Train, recentRuns), known), runs...)
	}
	slices.Reverse(runs) // Of two closed runs on one date, the later replaced the earlier.
	return runs
}

// FindOnRoute is [TrainRef.Find] for a step of those who have a say in the train.
func (ref TrainRef) FindOnRoute(tx *record.Tx) (Train, error) {
	t, err := ref.Find(tx)
	if err != nil {
		return t, err
	}
	return t, t.NeedSay(tx)
}

func ambiguous(tx *record.Tx, runs []Train) error {
	var places []string
	var dates []record.Day
	for _, t := range runs {
		places, dates = append(places, t.Route...), append(dates, record.Day(t.Date))
	}
	if role := tx.Actor.Role; (role.AtPlace() || role.Manages()) && !slices.ContainsFunc(places, tx.ActsFor) {
		return tx.Forbidden(runs[0].Route...)
	}
	return record.Refuse("plan.ambiguous", "G2", record.Facts{"train": runs[0].Number, "dates": dates}).On("date")
}
