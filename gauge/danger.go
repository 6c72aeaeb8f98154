package gauge

import (
	"regexp"
	"slices"
)

// This file holds MÁV's rules for dangerous goods (F.2, appendix 13). They are for 1435 mm:
// on 1520 mm the border instruction points to SMGS instead.

var platePattern = regexp.MustCompile(`^(X?\d{2,3})/(\d{4})$`)

// plate returns the two lines of the orange plate, if it is well formed.
func (w *Wagon) plate() (hazard, un string, ok bool) {
	m := platePattern.FindStringSubmatch(w.Plate)
	if m == nil || m[2] == "0000" {
		return "", "", false
	}
	return m[1], m[2], true
}

func isOccupied(w *Wagon) bool    { return w.Has(Passengers) || w.Has(Escort) }
func isRadioactive(w *Wagon) bool { return w.inClass('7') }

// isBarrier reports whether the wagon needs no protection itself (13.7).
func isBarrier(w *Wagon) bool { return !w.IsDangerous() && !isOccupied(w) }

func dangerousLoads(c *checker) {
	r := ref{"danger.barrier", "F.2 13"}
	switch {
	case !c.statesDanger:
		c.lacksColumn(r, "danger")
	case !c.statesNotes && c.any(func(w *Wagon) bool { return w.isExplosive() || w.isFlammable() || isRadioactive(w) }):
		c.lacksColumn(r, "notes")
	}
	c.lacks(r, "danger", c.where(func(w *Wagon) bool {
		vague := slices.Contains(w.Danger, UnknownLabel) || slices.Contains(w.Danger, "2") && !w.isFlammable()
		return vague || w.DangerUnknown || w.Plate != "" && len(w.Danger) == 0
	}))
	c.forbid(ref{"danger.leaking", "F.2 13.3"}, "leaking", c.where(noted(leaking)))
	c.forbid(ref{"danger.occupied", book.Barriers.RadioactiveLiving.Clause}, "radioactive_occupied",
		c.where(func(w *Wagon) bool { return isRadioactive(w) && isOccupied(w) }))
	if wagons := c.where(func(w *Wagon) bool { _, _, ok := w.plate(); return w.Plate != "" && !ok }); len(wagons) > 0 {
		c.add(Warning, ref{"danger.plate", "F.2 13.9"}, "plate", wagons)
	}
}

// barriers counts the barrier wagons, and their axles, ahead of each position.
type barriers struct {
	*checker
	wagons, axles []int
}

func barrierWagons(c *checker) {
	if !c.any((*Wagon).IsDangerous) {
		return
	}
	b := barriers{c, make([]int, len(c.train)+2), make([]int, len(c.train)+2)}
	for i, w := range c.train {
		b.wagons[i+2], b.axles[i+2] = b.wagons[i+1], b.axles[i+1]
		if isBarrier(w) {
			b.wagons[i+2]++
			b.axles[i+2] += w.Axles
		}
	}
	f, explosive, flammable := &book.Barriers, (*Wagon).isExplosive, (*Wagon).isFlammable
	fixed := func(f figure) func(*Wagon) figure { return func(*Wagon) figure { return f } }
	b.apart(explosive, isOccupied, "people", fixed(f.ExplosivePeople))
	b.apart(explosive, noted(heated), "heated", fixed(f.ExplosiveHeated))
	b.apart(flammable, isOccupied, "people", fixed(f.FlammablePeople))
	b.apart(flammable, noted(heated), "heated", fromStove)
	living := func(w *Wagon) bool { return isOccupied(w) || w.Has(livestock) }
	b.apart(isRadioactive, living, "living", fixed(f.RadioactiveLiving))
	if c.any(noted(heated)) {
		c.lacks(ref{"danger.barrier", f.OpenHeated.Clause}, "type",
			c.where(func(w *Wagon) bool { return w.isFlammable() && w.Type == "" }))
	}
	b.fromLocomotive(explosive, f.ExplosiveElectric)
	b.fromLocomotive(flammable, f.FlammableElectric)
	b.behindExplosives()
	b.explosivesFirst()
}

func fromStove(w *Wagon) figure {
	f := &book.Barriers
	switch open := (w.Type == Open || w.Type == Flat) && !w.Has(container); {
	case open && !w.Has(sheeted):
		return f.OpenHeated
	case open, w.Has(ajar):
		return f.SheetedHeated
	}
	return f.ClosedHeated
}

// neighbours calls meet for each wagon of one kind with the nearest of the other on either side.
func (b barriers) neighbours(one, other func(*Wagon) bool, meet func(w *Wagon, front, rear int)) {
	others := b.where(other)
	if len(others) == 0 {
		return
	}
	next := 0
	for _, p := range b.where(one) {
		for next < len(others) && others[next] < p {
			next++
		}
		if next > 0 {
			meet(b.at(p), others[next-1], p)
		}
		for _, q := range others[next:min(next+2, len(others))] {
			if q > p {
				meet(b.at(p), p, q)
				break
			}
		}
	}
}

func (b barriers) apart(goods, from func(*Wagon) bool, what string, need func(*Wagon) figure) {
	b.neighbours(goods, from, func(w *Wagon, front, rear int) {
		b.demand(Error, "barrier", []int{front, rear}, b.wagons[rear]-b.wagons[front+1], need(w),
			"from", say("list.apart_from."+what))
	})
}

func (b barriers) demand(level Level, text string, wagons []int, have int, need figure, facts ...any) {
	if have < need.Value {
		facts = append(facts, "have", have, "need", need.Value)
		b.add(level, ref{"danger.barrier", need.Clause}, text, wagons, facts...).weight = need.Value - have
	}
}

func (b barriers) fromLocomotive(goods func(*Wagon) bool, need figure) {
	for _, p := range b.where(goods) {
		switch b.given.Traction {
		case Electric:
			b.demand(Error, "barrier_electric", []int{p}, b.wagons[p], need)
		case "":
			b.demand(Unchecked, "barrier_traction_unknown", []int{p}, b.wagons[p], need)
		}
	}
}

func (b barriers) behindExplosives() {
	n := len(b.train)
	if b.given.Banked && b.at(n).isExplosive() {
		return
	}
	for _, p := range b.where((*Wagon).isExplosive) {
		b.demand(Error, "barrier_behind", []int{p}, b.wagons[n+1]-b.wagons[p+1], book.Barriers.ExplosiveBehind)
	}
}

// explosivesFirst leaves a wagon with both kinds of label among the explosives.
func (b barriers) explosivesFirst() {
	need := book.Barriers.ExplosiveFlammable
	flammable := func(w *Wagon) bool { return w.isFlammable() && !w.isExplosive() }
	b.neighbours((*Wagon).isExplosive, flammable, func(_ *Wagon, front, rear int) {
		b.demand(Error, "barrier_axles", []int{front, rear}, b.axles[rear]-b.axles[front+1], need)
	})
	ahead := b.among(1, b.last((*Wagon).isExplosive), flammable)
	if len(ahead) == 0 {
		return
	}
	wagons := append(b.among(ahead[0], len(b.train), (*Wagon).isExplosive), ahead...)
	slices.Sort(wagons)
	b.add(Error, ref{"danger.order", need.Clause}, "explosives_first", wagons).weight = 3 * (len(wagons) - 1)
}
