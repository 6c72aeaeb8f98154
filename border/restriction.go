package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

var restrictionCommands = []record.Command{
	record.Declare("restriction.add", dispatchers, restrictSection, record.Urgent),
	record.Declare("restriction.add_station", dispatchers, restrictStationTrack, record.Urgent),
	record.Declare("closure.add", dispatchers, planClosure, record.Urgent),
	record.Declare("restriction.lift", dispatchers, liftRestriction),
}

// Restriction is a speed limit or a planned closure, in force from Time. It lies on Section or,
// if that is empty, on a track of the station From.
type Restriction struct {
	ID string `json:"id"`
	Particulars
	Closed  bool          `json:"closed,omitempty"`
	Places  []string      `json:"places"` // The places that must know of it.
	Added   record.Stamp  `json:"added"`
	Lifted  *record.Stamp `json:"lifted,omitempty"`
	Expired bool          `json:"expired,omitempty"`
}

// Restrictions are found by "place:PLACE", and until they are lifted or long past by "open:PLACE".
var Restrictions = record.Table[Restriction]{Name: "restrictions", Readers: trainReaders, Tags: func(r Restriction) []string {
	tags := record.Tagged("place", r.Places...)
	if r.Lifted == nil && !r.Expired {
		tags = append(tags, record.Tagged("open", r.Places...)...)
	}
	return tags
}}

// catchUp is how long a restriction that has run out is still looked at, for steps entered afterwards.
const catchUp = 7 * 24 * time.Hour

// Over reports whether the restriction has ended by an instant. A closure ends only when it is
// lifted, because works may overrun their planned end.
func (r Restriction) Over(at time.Time) bool {
	return r.Lifted != nil && !at.Before(r.Lifted.At) || !r.Closed && !r.Until.IsZero() && at.After(r.Until)
}

// Holds reports whether the restriction is in force for a step. One that had begun when it was added
// holds for all that is entered as it happens, even if the clock has since stepped back.
func (r Restriction) Holds(tx *record.Tx) bool {
	begun := !tx.At.Before(r.Time) || !tx.At.Before(tx.Now) && !r.Time.After(r.Added.At)
	return begun && !r.Over(tx.At)
}

// Item returns the restriction as an order gives it.
func (r Restriction) Item() Item {
	kind := "restriction"
	if r.Closed {
		kind = "closure"
	}
	if r.Section == "" {
		kind = "station_" + kind
	}
	return Item{Key: r.ID, Kind: kind, Particulars: r.Particulars}
}

// Closed reports whether a planned closure holds on any of the section's tracks.
func (s Section) Closed(tx *record.Tx) bool {
	return slices.ContainsFunc(Restrictions.Find(tx, "open:"+tx.Net.Section(s.ID).Ends[0]), func(r Restriction) bool {
		return r.Closed && r.Section == s.ID && r.Holds(tx)
	})
}

// restrictionsOn lists what holds for a gauge on a section and at its two stations, now or from an
// instant up to until.
func restrictionsOn(tx *record.Tx, section *network.Section, g gauge.Gauge, until time.Time) []Restriction {
	return where(Restrictions.Find(tx, "open:"+section.Ends[0]), func(r Restriction) bool {
		there := r.Section == section.ID || r.Section == "" && section.EndsAt(r.From)
		starts := r.Lifted == nil && r.Time.After(tx.At) && !r.Time.After(until)
		return there && cmp.Or(r.Gauge, g) == g && (r.Holds(tx) || starts)
	})
}

func needOpenTrack(tx *record.Tx, track string) error {
	if track == "" {
		return nil
	}
	for _, r := range Restrictions.Find(tx, "open:"+tx.Here) {
		if r.Closed && r.Section == "" && r.From == tx.Here && r.Track == track && r.Holds(tx) {
			return record.Refuse("track.closed", "11.5", r.Facts(tx.Net)).On("track")
		}
	}
	return nil
}

// terms are what every kind of restriction has.
type terms struct {
	Reason      Reason      `json:"reason" kind:"note" suggest:"track_defect track_works bridge_works level_crossing weather"`
	Gauge       gauge.Gauge `json:"gauge,omitempty"`
	From        time.Time   `json:"from,omitzero"`
	Until       time.Time   `json:"until,omitzero"`
	Measures    []Reason    `json:"measures,omitempty" of:"sound_horn on_sight people_on_track not_signed flagman no_stopping"`
	Precautions Reason      `json:"precautions,omitempty" kind:"note"`
}

// add completes a restriction for the section to a neighbour or, without one, for the station.
func (in terms) add(tx *record.Tx, to string, r Restriction) (record.Made, error) {
	r.From, r.Reason, r.Gauge, r.Added = tx.Here, in.Reason, in.Gauge, tx.Stamp()
	r.Time, r.Until, r.Precautions = cmp.Or(in.From, tx.At), in.Until, in.Measures
	if in.Precautions != "" {
		r.Precautions = append(r.Precautions, in.Precautions)
	}
	if !r.Until.IsZero() && !r.Until.After(r.Time) {
		return record.Made{}, record.Invalid("until", "not_after_start", record.Facts{"start": r.Time})
	}
	r.Places = tx.Net.Concerned(append(neighbours(tx), tx.Here)...)
	if to != "" {
		section, err := SectionTo(tx, to)
		if err != nil {
			return record.Made{}, err
		}
		r.Section, r.To, r.Places = section.ID, to, tx.Net.Concerned(section.Ends[:]...)
		r.From = section.Across(to)
	}
	for _, old := range Restrictions.Find(tx, "open:"+tx.Here) {
		if old.Over(tx.Now.Add(-catchUp)) {
			old.Expired = true
			Restrictions.Put(tx, old.ID, old)
		}
	}
	m := Message{Form: FormRestriction, Particulars: r.Particulars}
	if r.Closed {
		m.Form = FormClosure
	}
	r.ID = Alert(tx, m, r.Places...).ID
	Restrictions.Put(tx, r.ID, r)
	return record.Made{ID: r.ID}, nil
}

type restrictionInput struct {
	sectionRef
	FromKm float64 `json:"from_km" max:"2000"`
	ToKm   float64 `json:"to_km" max:"2000"`
	Speed  int     `json:"speed_kmh" min:"1" max:"200"`
	Track  string  `json:"track,omitempty" max:"20"`
	terms
}

func restrictSection(tx *record.Tx, in restrictionInput) (record.Made, error) {
	p := Particulars{Km: new(min(in.FromKm, in.ToKm)), ToKm: new(max(in.FromKm, in.ToKm)), Speed: float64(in.Speed), Track: in.Track}
	return in.add(tx, in.To, Restriction{Particulars: p})
}

type stationRestrictionInput struct {
	Track string `json:"track" max:"20"`
	Speed int    `json:"speed_kmh" min:"1" max:"200"`
	terms
}

func restrictStationTrack(tx *record.Tx, in stationRestrictionInput) (record.Made, error) {
	return in.add(tx, "", Restriction{Particulars: Particulars{Speed: float64(in.Speed), Track: in.Track}})
}

type closureInput struct {
	To    string `json:"to,omitempty" kind:"place"`
	Track string `json:"track,omitempty" max:"20"`
	terms
}

func (in closureInput) Validate() error {
	if (in.To == "") == (in.Track == "") {
		return record.Invalid("to", "section_or_track", nil)
	}
	return nil
}

func planClosure(tx *record.Tx, in closureInput) (record.Made, error) {
	return in.add(tx, in.To, Restriction{Closed: true, Particulars: Particulars{Track: in.Track}})
}

type restrictionRef struct {
	Restriction string `json:"restriction" kind:"id"`
}

// lifters lists the places that may lift the restriction.
func (r Restriction) lifters() []string {
	if r.Section == "" {
		return []string{r.From}
	}
	return r.Places
}

func liftRestriction(tx *record.Tx, in restrictionRef) (record.Made, error) {
	r, err := Restrictions.Need(tx, "restriction", in.Restriction)
	if err == nil {
		err = cmp.Or(tx.NeedPost(r.lifters()...), tx.After(r.Added.At))
	}
	if err != nil || r.Lifted != nil { // It may have been lifted by the other end just now.
		return record.Made{ID: r.ID}, err
	}
	r.Lifted = new(tx.Stamp())
	Restrictions.Put(tx, r.ID, r)
	return Post(tx, Message{Form: FormLifted, Particulars: r.Particulars, About: r.ID}, r.Places...), nil
}
