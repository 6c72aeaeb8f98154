package border

import (
	"slices"

	"kordon/border/faultbook"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/border/track"
)

var dutyCommands = []record.Command{
	record.Declare("duty.take", dispatchers, takeDuty, record.OffDuty, record.Urgent),
}

// Open is all that a dispatcher takes over at a place.
type Open struct {
	Sections     []Section              `json:"sections"`
	Claims       []Claim                `json:"claims"`
	Changes      []Change               `json:"changes"` // Suspensions in force, and whatever waits for an answer.
	Trains       []Train                `json:"trains"`  // Under way, waiting for agreement, or with something open at the gate.
	Restrictions []Restriction          `json:"restrictions"`
	Orders       []Order                `json:"orders"` // Issued for a train that has not left, or not delivered yet.
	Faults       []faultbook.Fault      `json:"faults"`
	Disruptions  []hindrance.Disruption `json:"disruptions,omitempty"` // Of the whole line, as are the bans.
	Bans         []hindrance.Ban        `json:"bans,omitempty"`
	Alerts       []Message              `json:"alerts"` // The newest that nobody has acknowledged.

	LeftOverRuns   int `json:"left_over_runs,omitempty"` // These are only counted.
	LeftOverAlerts int `json:"left_over_alerts,omitempty"`
	Unrecorded     int `json:"left_over_passages,omitempty"` // Of the gate; there may be more.

	Runs []Train `json:"-"` // As [TrainsAt] lists them.
}

const maxAlerts = 30

// OpenAt lists what is open at a place.
func OpenAt(tx *record.Tx, place string) Open {
	o := Open{Faults: faultbook.Faults.Find(tx, "open:"+place), Disruptions: hindrance.DisruptionsInForce(tx), Bans: hindrance.OpenBans(tx)}
	o.Claims = where(OpenClaims(tx), func(c Claim) bool { return slices.Contains(tx.Net.Concerned(c.From, c.To), place) })
	for _, section := range tx.Net.SectionsKept(place) {
		s := SectionOf(tx, section.ID)
		o.Sections = append(o.Sections, s)
		if suspension, ok := Changes.Get(tx, s.Suspension); ok && suspension.Settled != nil {
			o.Changes = append(o.Changes, suspension)
		}
		o.Changes = append(o.Changes, Changes.Find(tx, "open:"+s.ID)...)
	}
	o.Runs, o.LeftOverRuns = CurrentRuns(tx, place)
	o.Trains = slices.Concat(
		where(o.Runs, func(t Train) bool { return t.Gate.Off == nil && (t.UnderWay() || t.Agreement == Pending) }),
		where(Trains.Find(tx, "gate-off"), func(t Train) bool { return slices.Contains(t.Route, place) }),
	)
	o.addGate(tx, place)
	o.Restrictions = where(Restrictions.Find(tx, "open:"+place), func(r Restriction) bool { return !r.Over(tx.Now) })
	for _, c := range o.Claims {
		o.Orders = append(o.Orders, where(Orders.Find(tx, "run:"+c.Run), func(order Order) bool {
			current := order.Claim == c.ID && order.Issued.Place == place && order.SupersededBy == ""
			return current && (c.State != track.Out || order.Delivered == nil)
		})...)
	}
	o.Alerts, o.LeftOverAlerts = Messages.Current(tx, "unseen:"+place, newestAlerts)
	o.Alerts = o.Alerts[:min(len(o.Alerts), maxAlerts)]
	return o
}

type dutyResult struct {
	ID       string `json:"id"`
	Relieved string `json:"relieved,omitempty"`
	Open     Open   `json:"open"`
}

func takeDuty(tx *record.Tx, _ struct{}) (dutyResult, error) {
	previous, _ := record.Duties.Get(tx, tx.Here)
	stamp := tx.Stamp()
	duty := record.Duty{Place: tx.Here, User: tx.Actor.User, Name: stamp.Name, Since: stamp}
	if stamp.Relay != nil {
		duty.User = "" // The neighbour has only given his name by telephone.
	}
	record.Duties.Put(tx, tx.Here, duty)
	made := Post(tx, Message{Form: FormDuty, Particulars: Particulars{From: tx.Here, Person: duty.Name}}, neighbours(tx)...)
	return dutyResult{ID: made.ID, Relieved: previous.Name, Open: OpenAt(tx, tx.Here)}, nil
}

func neighbours(tx *record.Tx) (places []string) {
	for _, section := range tx.Net.SectionsAt(tx.Here) {
		places = append(places, section.Across(tx.Here))
	}
	return places
}
