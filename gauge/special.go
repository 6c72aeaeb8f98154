package gauge

import "slices"

// This file holds MÁV's rules for re-bogied wagons and exceptional consignments on 1435 mm
// (F.2, appendices 25 and 27).

func isCentreCoupled(w *Wagon) bool {
	return w.Type != Adapter && (w.Coupling == Centre || w.Coupling == Mixed)
}

// regaugedGroups wants side buffers at both ends of each group, and one destination within it.
func regaugedGroups(c *checker) {
	r, n := ref{"regauged.adapters", "F.2 25.2"}, len(c.train)
	c.lacks(r, "coupling", c.where(func(w *Wagon) bool { return w.Has(regauged) && w.Coupling == "" && w.Type != Adapter }))
	var open []int
	groups, missing, taken := 0, 0, 0 // An adapter has one centre coupler, so it serves one group.
	for first := 1; first <= n; first++ {
		if !isCentreCoupled(c.at(first)) {
			continue
		}
		last, ends := c.groupEnd(first), 2
		adapterAhead := first > 1 && first-1 != taken && c.at(first-1).Type == Adapter
		ownFront := c.at(first).Coupling == Mixed && (first < last || !adapterAhead)
		if adapterAhead || ownFront {
			ends--
		}
		if c.at(last).Coupling == Mixed && (first < last || !ownFront) {
			ends--
		} else if last < n && c.at(last+1).Type == Adapter {
			ends, taken = ends-1, last+1
		}
		if ends > 0 {
			groups, missing, open = groups+1, missing+ends, append(open, c.among(first, last, always)...)
		}
		if last > first {
			c.lacks(r, "destination", c.among(first, last, func(w *Wagon) bool { return w.Destination == "" }))
		}
		first = last
	}
	if missing > 0 {
		c.add(Error, r, "adapters", open, "groups", groups, "adapters", missing).weight = 2 * missing
	}
}

// groupEnd is the last position of the centre-coupled group that starts at first.
func (c *checker) groupEnd(first int) int {
	last, destination := first, c.at(first).Destination
	for last < len(c.train) && (last == first || c.at(last).Coupling != Mixed) {
		next := c.at(last + 1)
		if !isCentreCoupled(next) || destination != "" && next.Destination != "" && next.Destination != destination {
			break
		}
		if last++; destination == "" {
			destination = next.Destination
		}
	}
	return last
}

var exceptionalNotes = []Note{exceptional, outOfGauge, overweight, speedLimit, technicalEscort, rearOnly}

// IsExceptional reports whether the wagon needs a permit for its size, mass or form.
func (w *Wagon) IsExceptional() bool {
	return slices.ContainsFunc(w.Notes, func(n Note) bool { return slices.Contains(exceptionalNotes, n) })
}

// mustLead reports whether 27.1.3.2 holds the wagon near the locomotive.
func mustLead(w *Wagon) bool {
	return (w.Has(technicalEscort) || w.Has(speedLimit) && !w.Has(overweight)) &&
		!w.Has(military) && !w.Has(rearOnly) && !w.Has(exempt)
}

func exceptionalLoads(c *checker) {
	wagons, f := c.where((*Wagon).IsExceptional), &book.Exceptional
	if len(wagons) == 0 {
		return
	}
	c.add(Warning, ref{"exceptional.notice", "F.2 27.1.2"}, "exceptional_notice", wagons)
	c.lacks(ref{"exceptional.permit", "F.2 27.1.1.2"}, "permit",
		c.where(func(w *Wagon) bool { return w.IsExceptional() && w.Permit == "" }))
	r := ref{"exceptional.with_passengers", "F.2 27.1.3"}
	freight := c.where(func(w *Wagon) bool { return w.IsExceptional() && !isCoach(w) })
	if c.Passenger && !c.isEmptyStock() {
		c.forbid(r, "exceptional_passenger", freight)
	} else if c.isMixed() && len(freight) > 0 {
		c.add(Warning, r, "exceptional_mixed", freight)
	}
	for _, kind := range []Note{speedLimit, technicalEscort} {
		if same := c.where(func(w *Wagon) bool { return mustLead(w) && w.Has(kind) }); len(same) > f.OfAKind.Value {
			r := ref{"exceptional.too_many", f.OfAKind.Clause}
			c.add(Error, r, "exceptional_too_many", same, "limit", f.OfAKind.Value).out = same[f.OfAKind.Value:]
		}
	}
	overweightLoads(c)
}

func overweightLoads(c *checker) {
	wagons, kmh := c.where(noted(overweight)), book.Exceptional.OverweightKmh
	if len(wagons) == 0 {
		return
	}
	var highest Mass
	for _, p := range wagons {
		if gross, _ := c.at(p).Gross(); c.at(p).Axles > 0 {
			highest = max(highest, gross/Mass(c.at(p).Axles))
		}
	}
	c.add(Warning, ref{"exceptional.overweight", kmh.Clause}, "overweight", wagons,
		"known", highest > 0, "axle_load", highest.Tonnes(), "kmh", kmh.Value, "bridge_kmh", c.given.BridgeKmh/2)
}

func exceptionalPlaces(c *checker) {
	place := book.Exceptional.LastPlace
	r := ref{"exceptional.position", place.Clause}
	c.misplaced(r, "exceptional_position", c.among(place.Value+1, len(c.train), mustLead), 0, place.Value-1, "place", place.Value)
	// Behind a load that goes at the rear there is only room for the wagons that must brake the tail.
	r.clause = "F.2 27.1.3.3"
	p := len(c.train) - book.Standard.BrakedAtTail.Value
	for p > 0 && c.at(p).Has(rearOnly) {
		p--
	}
	c.misplaced(r, "exceptional_rear", c.among(1, p, noted(rearOnly)), p, p)
}
