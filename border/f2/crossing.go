package f2

import "time"

// CrossingDamage is what is wrong with a level crossing, as far as its deadline depends on it.
type CrossingDamage string

// Automatics also covers the power supply and the optics; SevereDamage a wrecked cabinet, signal,
// drive or cable.
const (
	FullBarrier  CrossingDamage = "full_barrier"
	Automatics   CrossingDamage = "automatics"
	HalfBarrier  CrossingDamage = "half_barrier"
	TrackRelated CrossingDamage = "track_related"
	SevereDamage CrossingDamage = "severe_damage"
)

// Choices lists the values that a form or an API call may give.
func (CrossingDamage) Choices() []string {
	return []string{"full_barrier", "automatics", "half_barrier", "track_related", "severe_damage"}
}

// Phrase gives the damage's catalogue key.
func (d CrossingDamage) Phrase() (string, map[string]any) { return Term("choice." + d).Phrase() }

var (
	repairTimes   = figuresOf("crossing", FullBarrier)
	lightsOnly    = figure("crossing.lights_only")
	roadClosed    = figure("crossing.road_closed")
	announceAbove = figure("crossing.announce_above")
)

// CrossingFault is a failed level crossing (11.2).
type CrossingFault struct {
	Damage    CrossingDamage `json:"damage"`
	Found     time.Time      `json:"found"`
	InStation bool           `json:"in_station,omitempty"`
	// ShowsWhite marks lights that cannot be stopped from telling the road that it is clear.
	ShowsWhite bool `json:"shows_white,omitempty"`
	// The road authority may close the road instead (11.2.8).
	RoadClosedFrom  time.Time `json:"road_closed_from,omitzero"`
	RoadClosedUntil time.Time `json:"road_closed_until,omitzero"`
}

// Deadline is when the repair must be finished (11.2.7).
func (c CrossingFault) Deadline() time.Time {
	allowance, known := repairTimes[c.Damage]
	if !known {
		return c.Found
	}
	return c.Found.Add(allowance.duration())
}

// FlagmanFrom is when a flagman must protect the crossing, if it is not repaired by then.
func (c CrossingFault) FlagmanFrom() time.Time {
	from := c.Deadline()
	if c.Damage == FullBarrier {
		from = c.Found
	}
	if c.roadClosedInTime() && c.RoadClosedUntil.After(from) {
		return c.RoadClosedUntil
	}
	return from
}

func (c CrossingFault) roadClosedInTime() bool {
	return !c.RoadClosedFrom.IsZero() && !c.RoadClosedFrom.After(c.Deadline()) && !c.roadClosedTooLong()
}

func (c CrossingFault) roadClosedTooLong() bool {
	return c.RoadClosedUntil.Sub(c.RoadClosedFrom) > roadClosed.duration()
}

// Item is the order item that tells crews of the fault.
func (c CrossingFault) Item() string {
	switch {
	case c.Damage == FullBarrier:
		return "22.2.7"
	case c.ShowsWhite:
		return "22.2.5" // Written for the open line, but no station item has its 5 km/h.
	case c.InStation:
		return "22.2.6"
	default:
		return "22.2.4"
	}
}

// Check gives the deadlines and duties that follow from the fault.
func (c CrossingFault) Check() (found Findings) {
	allowance, known := repairTimes[c.Damage]
	if !known || c.Found.IsZero() {
		found.unknown(map[bool]string{false: "damage", true: "found"}[known], "11.2.7")
		return found
	}
	found.add(Note, "crossing.repair_by", allowance.Clause, "time", c.Deadline())
	if !c.RoadClosedFrom.IsZero() || !c.RoadClosedUntil.IsZero() {
		ordered := !c.RoadClosedFrom.IsZero() && c.RoadClosedUntil.After(c.RoadClosedFrom)
		found.when(!ordered, Error, "item.ends_before_start", roadClosed.Clause)
		found.when(ordered && c.roadClosedTooLong(), Error, "crossing.closed_too_long", roadClosed.Clause, "limit", roadClosed.duration())
		found.when(c.RoadClosedFrom.After(c.Deadline()), Warning, "crossing.closed_too_late", roadClosed.Clause)
	}
	if from := c.FlagmanFrom(); from.Equal(c.Found) {
		found.add(Warning, "crossing.flagman_now", "11.2.6")
	} else {
		found.add(Note, "crossing.flagman_from", "11.2.6", "time", from)
	}
	found.when(c.Damage == HalfBarrier, Note, "crossing.lights_only", lightsOnly.Clause, "time", c.Found.Add(lightsOnly.duration()))
	found.useItem(c.Item())
	return found
}

// CrossingOutage is a planned switch-off or closure of a level crossing (11.1).
type CrossingOutage struct {
	Hours     float64 `json:"hours"`
	PavedRoad bool    `json:"paved_road,omitempty"`
}

// Check says who must be told.
func (o CrossingOutage) Check() (found Findings) {
	found.add(Note, "crossing.log_switch_off", "11.1.7")
	found.when(o.PavedRoad && o.Hours > announceAbove.Value, Warning, "crossing.announce", announceAbove.Clause)
	return found
}
