package gauge

import "iter"

// This file holds the parts of rules that both gauges share.

// couplers compares the height of each coupler with the next, and the first with the locomotive's.
func (c *checker) couplers(between, behindLocomotive figure) {
	r := ref{"consist.coupler_height", between.Clause}
	for p := 1; p < len(c.train); p++ {
		a, b := c.at(p).CouplerMM, c.at(p+1).CouplerMM
		if step := max(a-b, b-a); a > 0 && b > 0 && step > between.Value {
			c.add(Error, r, "coupler", []int{p, p + 1}, "mm", step, "limit", between.Value)
		}
	}
	c.lacks(r, "coupler_mm", c.where(func(w *Wagon) bool { return w.CouplerMM == 0 }))
	if len(c.train) == 0 {
		return
	}
	a, b := c.given.LocomotiveCouplerMM, c.at(1).CouplerMM
	switch step := max(a-b, b-a); {
	case b == 0:
	case a == 0:
		c.add(Unchecked, r, "locomotive_coupler_unknown", nil)
	case step > behindLocomotive.Value:
		c.add(Error, r, "locomotive_coupler", []int{1}, "mm", step, "limit", behindLocomotive.Value)
	}
}

func brakeUnknown(w *Wagon) bool { return w.Brake == "" }

// braked demands working air brakes from first to last.
func (c *checker) braked(r ref, text string, first, last int) {
	c.fail(r, text, c.among(first, last, (*Wagon).IsUnbraked), "count", last-first+1)
	c.lacks(r, "brake", c.among(first, last, brakeUnknown))
}

func (c *checker) brakedTail(f figure) {
	c.braked(ref{"brake.tail", f.Clause}, "tail", len(c.train)-f.Value+1, len(c.train))
}

// runs yields the first and last position of each unbroken group of wagons that pass a test.
func (c *checker) runs(test func(*Wagon) bool) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for p := 1; p <= len(c.train); p++ {
			first := p
			for p <= len(c.train) && test(c.at(p)) {
				p++
			}
			if p > first && !yield(first, p-1) {
				return
			}
		}
	}
}

// pipedGroup reports whether the wagons from first to last have more axles than the limit.
func (c *checker) pipedGroup(first, last int, limit figure, text string) bool {
	r, axles := ref{"brake.piped_group", limit.Clause}, 0
	for _, w := range c.train[first-1 : last] {
		axles += w.Axles
	}
	if axles <= limit.Value {
		c.lacks(r, "axles", c.among(first, last, func(w *Wagon) bool { return w.Axles == 0 }))
		return false
	}
	f := c.add(Error, r, text, c.among(first, last, always), "axles", axles, "limit", limit.Value)
	f.weight = (axles - 1) / limit.Value // The braked wagons that it takes to part them.
	return true
}

// brakePipe finds wagons that would cut the air off from all behind them.
func brakePipe(c *checker) {
	clause := book.Broad.BrakedAtTail.Clause
	if c.Gauge == Standard {
		clause = book.Standard.BrakedAtTail.Clause
	}
	c.forbid(ref{"brake.no_pipe", clause}, "no_pipe", c.where(func(w *Wagon) bool { return w.Brake == Unpiped }))
}

// escortsInFront lets customs walk the escorts to the locomotive before the X-ray gate.
func escortsInFront(c *checker) {
	if c.given.Route != ToGate && c.given.Route != "" {
		return
	}
	r, front := ref{"consist.escort_position", "12.11"}, 0
	for front < len(c.train) && c.train[front].Has(Escort) {
		front++
	}
	behind := c.among(front+1, len(c.train), noted(Escort))
	switch {
	case c.given.Route == ToGate && !c.statesNotes:
		c.lacksColumn(r, "notes")
	case c.given.Route == ToGate:
		c.misplaced(r, "escort", behind, front, front)
	case len(behind) > 0:
		c.add(Unchecked, r, "escort_route_unknown", behind)
	}
}
