package border

import (
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// Section is how a section is being worked. Which trains take its tracks is in the claims.
type Section struct {
	ID         string           `json:"id"`
	Suspension string           `json:"suspension,omitempty"` // The latest change that suspended it.
	Proposal   string           `json:"proposal,omitempty"`   // The change that waits for an answer.
	Phone      map[string]Phone `json:"phone,omitempty"`      // The segments under telephone working.
	Holds      []Hold           `json:"holds,omitempty"`
	Silence    *Silence         `json:"silence,omitempty"`
	Unverified []string         `json:"unverified,omitempty"` // The ends that have yet to confirm a restored state.
	Vouched    []record.Stamp   `json:"vouched,omitempty"`    // Those confirmations that a neighbour entered.
}

// SecondHand lists the ends' confirmations that rest on a neighbour's word. After a day of traffic they no longer matter.
func (s Section) SecondHand(now time.Time) []record.Stamp {
	return where(s.Vouched, func(v record.Stamp) bool { return now.Sub(v.At) < 24*time.Hour || now.Sub(v.Entered) < 24*time.Hour })
}

// Asks reports whether an end has yet to confirm the state itself.
func (s Section) Asks(place string, now time.Time) bool {
	return slices.Contains(s.Unverified, place) || slices.ContainsFunc(s.SecondHand(now), func(v record.Stamp) bool { return v.Place == place })
}

// Phone says why a track is under telephone working.
type Phone struct {
	Fault string `json:"fault,omitempty"` // Its entry in the fault book, if the block has failed.
	Train string `json:"train,omitempty"` // Otherwise, the train for which it was agreed.
	Hold  string `json:"hold,omitempty"`  // The hold at a cleared signal that made it necessary.
}

// Hold is a train that stayed although its exit signal was cleared. The block will not clear that
// signal again until a train of the same gauge and direction has run.
type Hold struct {
	ID    string      `json:"id"`
	Run   string      `json:"run"`
	Train string      `json:"train"`
	From  string      `json:"from"`
	Gauge gauge.Gauge `json:"gauge"`
	Track string      `json:"track,omitempty"`
}

func (h Hold) concerns(c Claim) bool { return h.From == c.From && h.Gauge == c.Gauge }

// Sections has a record, under the section's id, for each that has ever left normal working.
var Sections = record.Table[Section]{Name: "sections", Readers: trainReaders}

// SectionOf returns how a section is being worked.
func SectionOf(tx *record.Tx, id string) Section {
	s, _ := Sections.Get(tx, id)
	s.ID = id
	return s
}

// ByPhone reports whether any of the segments is under telephone working.
func (s Section) ByPhone(segments []string) bool {
	return slices.ContainsFunc(segments, func(segment string) bool { _, ok := s.Phone[segment]; return ok })
}

// Usable reports whether nothing in the section's working keeps every ordinary train out. Only then
// may it be called free.
func (s Section) Usable() bool {
	silenced := s.Silence != nil && (s.Silence.Total || len(s.Phone) > 0)
	return s.Suspension == "" && len(s.Unverified) == 0 && s.Proposal == "" && !silenced
}

// SectionTo returns the section between the acting place and a neighbour.
func SectionTo(tx *record.Tx, to string) (*network.Section, error) {
	if err := tx.NeedPlace("to", to); err != nil {
		return nil, err
	}
	section := tx.Net.SectionTo(tx.Here, to)
	if section == nil {
		return nil, record.Invalid("to", "not_adjacent", record.Facts{"here": tx.Net.NameOf(tx.Here), "to": tx.Net.NameOf(to)})
	}
	return section, nil
}

// Stalled lists the trains that are out in a suspended section, but for those sent to their aid.
func (s Section) Stalled(tx *record.Tx) []Claim {
	if s.Suspension == "" {
		return nil
	}
	return where(Holders(tx, tx.Net.Section(s.ID).Segments(0)...), func(c Claim) bool {
		return c.State == track.Out && c.Purpose == "" && !c.Rescue
	})
}

// barred returns the refusal for an ordinary train while the section is suspended or closed.
func (s Section) barred(tx *record.Tx, c Claim) error {
	if change, ok := Changes.Get(tx, s.Suspension); ok {
		return record.Refuse("section.suspended", "3.8", change.facts(tx))
	}
	section := tx.Net.Section(s.ID)
	takes := func(segment string) bool { return slices.Contains(c.Segments, segment) }
	for _, r := range Restrictions.Find(tx, "open:"+section.Ends[0]) {
		// Works on a track that carries both gauges close it for both.
		if r.Closed && r.Section == s.ID && r.Holds(tx) && slices.ContainsFunc(section.Segments(r.Gauge), takes) {
			return record.Refuse("section.suspended/closed", "11.6", r.Facts(tx.Net))
		}
	}
	return nil
}

func (s Section) changing(tx *record.Tx) error {
	change, _ := Changes.Get(tx, s.Proposal)
	return record.Refuse("section.changing", "3.13", change.facts(tx))
}

// needSameTrack refuses to let a held train leave from another track while the block is relied on.
func (c Claim) needSameTrack(tx *record.Tx, track string) error {
	s := SectionOf(tx, c.Section)
	for _, h := range s.Holds {
		moved := h.Run == c.Run && h.concerns(c) && h.Track != "" && track != "" && track != h.Track
		if rescue, _ := c.rescues(tx); moved && !rescue && !s.ByPhone(c.Segments) {
			return record.Refuse("section.needs_phone/held", "3.6", record.Facts{"train": c.Train, "track": h.Track})
		}
	}
	return nil
}

// restoreBlock ends what lasts only until a train has run: the holds at a cleared signal with their
// telephone working (3.6), and the telephone working for a rescan (12.6).
func (c Claim) restoreBlock(tx *record.Tx, state track.State) {
	s := SectionOf(tx, c.Section)
	if c.Irregular != "" || len(s.Holds) == 0 && !c.Rescan {
		return
	}
	s.Holds = slices.DeleteFunc(s.Holds, func(h Hold) bool { return h.concerns(c) })
	phones := len(s.Phone)
	for segment, phone := range s.Phone {
		holdOver := phone.Hold != "" && !slices.ContainsFunc(s.Holds, func(h Hold) bool { return h.ID == phone.Hold })
		rescanOver := c.Rescan && state == track.Returned && phone.Hold == "" && (phone.Train == "" || phone.Train == c.Train)
		if phone.Fault == "" && (holdOver || rescanOver) {
			delete(s.Phone, segment)
		}
	}
	if len(s.Phone) < phones {
		Post(tx, c.message(FormBlockUsable), c.From, c.To)
	}
	Sections.Put(tx, s.ID, s)
}
