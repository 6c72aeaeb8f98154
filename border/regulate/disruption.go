package regulate

import (
	"cmp"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/record"
)

type disruptionInput struct {
	Places []string      `json:"places" kind:"place" only:"own"`
	Reason border.Reason `json:"reason" kind:"note" suggest:"air_raid power_cut bomb_threat customs_system yard_full weather accident"`
	Until  time.Time     `json:"until"`
}

type disruptionResult struct {
	ID      string `json:"id"`
	Delayed int    `json:"delayed"`
}

func declareDisruption(tx *record.Tx, in disruptionInput) (disruptionResult, error) {
	if !in.Until.After(tx.At) {
		return disruptionResult{}, record.Invalid("until", "already_past", record.Facts{"now": tx.At})
	} else if in.Until.Sub(tx.At) > hindrance.LongestDisruption {
		return disruptionResult{}, record.Invalid("until", "disruption_too_long", record.Facts{"latest": tx.At.Add(hindrance.LongestDisruption)})
	}
	d := hindrance.Disruption{ID: hindrance.Disruptions.NewID(tx), Reason: in.Reason, Until: in.Until, Declared: tx.Stamp()}
	for _, place := range in.Places {
		if err := tx.NeedPlace("places", place); err != nil {
			return disruptionResult{}, err
		} else if !d.Touches(place) {
			d.Places = append(d.Places, place)
		}
	}
	if err := needOwn(tx, d.Places...); err != nil {
		return disruptionResult{}, err
	}
	held, routes := heldUp(tx, d), []string{}
	for _, t := range held {
		routes = append(routes, t.Route...)
	}
	m := border.Message{Form: FormDisruption}
	m.Places, m.Reason, m.Until = d.Places, d.Reason, d.Until
	m.Slots = map[string]string{"trains": listed(held)}
	border.Alert(tx, m, audience(tx, d.Places, routes...)...)
	for _, t := range held {
		d.Delayed = append(d.Delayed, delay(tx, t, d))
	}
	hindrance.Disruptions.Put(tx, d.ID, d)
	return disruptionResult{d.ID, len(held)}, nil
}

// heldUp lists the runs that were still to start at a disruption's places before its end.
func heldUp(tx *record.Tx, d hindrance.Disruption) (held []border.Train) {
	for _, place := range d.Places {
		for _, t := range border.TrainsAt(tx, place) {
			if t.Origin() == place && !t.Running && t.Leg == 0 && t.Expected().Before(d.Until) {
				held = append(held, t)
			}
		}
	}
	return held
}

// delay notes the new time in the train's own story. The route has it in the disruption's one message.
func delay(tx *record.Tx, t border.Train, d hindrance.Disruption) hindrance.Delay {
	was := t.Delay
	t.EndDelayAlerts(tx, t.Route...)
	t.Delay = record.MinutesUp(d.Until.Sub(t.Departs))
	border.Trains.Put(tx, t.ID, t)
	m := border.Message{Form: border.FormDelay, Run: t.ID, About: d.ID}
	m.Train, m.Gauge, m.From, m.To = t.Number, t.Gauge, t.Origin(), t.Destination()
	m.Time, m.Minutes, m.Reason = t.Expected(), t.Delay, d.Reason
	border.Post(tx, m, t.Origin())
	return hindrance.Delay{Run: t.ID, Train: t.Number, Minutes: t.Delay - was}
}

// listed names the first of some trains, as far as a message has room.
func listed(trains []border.Train) string {
	const most = 20
	var numbers []string
	for _, t := range trains {
		numbers = append(numbers, t.Number)
	}
	if len(numbers) > most {
		numbers = append(numbers[:most], "…")
	}
	return strings.Join(numbers, ", ")
}

type endInput struct {
	Disruption string `json:"disruption" kind:"id"`
}

// endDisruption leaves the trains' times as they are: only their stations know when each can go now.
// It does nothing to one that is over.
func endDisruption(tx *record.Tx, in endInput) (record.Made, error) {
	d, err := hindrance.Disruptions.Need(tx, "disruption", in.Disruption)
	if err = cmp.Or(err, needOwn(tx, d.Places...), tx.After(d.Declared.At)); err != nil || d.Ended != nil || !d.Holds(tx.At) {
		return record.Made{ID: d.ID}, err
	}
	d.Ended = new(tx.Stamp())
	hindrance.Disruptions.Put(tx, d.ID, d)
	withdraw(tx, d.ID, FormDisruptionEnded)
	return record.Made{ID: d.ID}, nil
}
