// Package hindrance keeps what holds traffic up without taking a track: bans and disruptions. Both only
// inform. Neither refuses line clear.
package hindrance

import (
	"slices"
	"strings"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

var readers = record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{Bans.Resource(), Disruptions.Resource()} }

// Ban is a railway's word that one of its places takes no trains, or none of an operator or a cargo.
type Ban struct {
	ID       string        `json:"id"`
	Place    string        `json:"place"`
	Reason   record.Reason `json:"reason"`
	From     time.Time     `json:"from"`
	Until    time.Time     `json:"until,omitzero"` // Zero until further notice.
	Operator string        `json:"operator,omitempty"`
	Cargo    string        `json:"cargo,omitempty"`
	Set      record.Stamp  `json:"set"`
	Lifted   *record.Stamp `json:"lifted,omitempty"`
	Expired  bool          `json:"expired,omitempty"` // Set some time after Until has passed.
}

// Bans are found by "open" until they are lifted or marked as expired.
var Bans = record.Table[Ban]{Name: "bans", Readers: readers, Tags: func(b Ban) []string {
	if b.Lifted != nil || b.Expired {
		return nil
	}
	return []string{"open"}
}}

// OpenBans lists the bans that are in force or still to start, oldest first.
func OpenBans(tx *record.Tx) []Ban {
	return slices.DeleteFunc(Bans.Find(tx, "open"), func(b Ban) bool { return b.Over(tx.At) })
}

// ExpireBans closes the bans that have run out, so that the open ones stay few.
func ExpireBans(tx *record.Tx) {
	for _, b := range Bans.Find(tx, "open") {
		if b.Expired = b.Over(tx.Now); b.Expired {
			Bans.Put(tx, b.ID, b)
		}
	}
}

// Over reports whether the ban is lifted, or has run out by an instant.
func (b Ban) Over(at time.Time) bool {
	return b.Lifted != nil || !b.Until.IsZero() && !at.Before(b.Until)
}

// Holds reports whether the ban is in force at an instant.
func (b Ban) Holds(at time.Time) bool { return !at.Before(b.From) && !b.Over(at) }

// Saying says what is banned, for how long and why.
func (b Ban) Saying(net *network.Network) record.Saying {
	return record.Saying{Key: "ban.text", Facts: b.facts(net)}
}

func (b Ban) facts(net *network.Network) record.Facts {
	return record.Facts{
		"ban": b.ID, "place": net.NameOf(b.Place), "reason": b.Reason, "from": b.From, "until": b.Until, "operator": b.Operator, "cargo": b.Cargo,
	}
}

// Train is what a ban asks of a train, planned or only offered.
type Train struct {
	Number   string
	Route    []string // The places that it has still to leave or reach.
	Departs  time.Time
	Freight  bool
	Operator string // Empty if it is not known; so is Cargo.
	Cargo    string
}

// The rules of the findings.
const (
	InForce   = "ban.in_force"
	Unchecked = "ban.unchecked" // The ban is for one operator or cargo, and the train's is not known.
)

// Findings lists the bans that hit a train. They are judged at its departure, or now if that is past.
func Findings(tx *record.Tx, t Train) f2.Findings { return Judge(tx, OpenBans(tx), t) }

// Judge is [Findings] for those who read the bans once for many trains.
func Judge(tx *record.Tx, bans []Ban, t Train) (found f2.Findings) {
	for _, b := range bans {
		if !b.Holds(record.Latest(tx.At, t.Departs)) || !b.liesOn(t.Route) || differ(b.Operator, t.Operator) || differ(b.Cargo, t.Cargo) {
			continue
		}
		ruling := gauge.Ruling{Rule: InForce, Level: gauge.Warning}
		if b.Operator != "" && t.Operator == "" || b.Cargo != "" && t.Cargo == "" {
			if !t.Freight {
				continue
			}
			ruling = gauge.Ruling{Rule: Unchecked, Level: gauge.Unchecked}
		}
		facts := b.facts(tx.Net)
		facts["train"] = t.Number
		found = append(found, f2.Finding{Ruling: ruling, Facts: facts})
	}
	return found
}

// liesOn spares a train that starts at a place which lacks room: its leaving makes some.
func (b Ban) liesOn(route []string) bool {
	i := slices.Index(route, b.Place)
	return i > 0 || i == 0 && b.Reason != "yard_full" && b.Reason != "no_track"
}

// differ reports whether both are given, and are not the same but for letter case.
func differ(a, b string) bool { return a != "" && b != "" && !strings.EqualFold(a, b) }
