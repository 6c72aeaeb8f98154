package gauge

// This file holds the marshalling rules for 1435 mm: chapter 8 of the border instruction.

func lightWagonsLast(c *checker) {
	limit := book.Standard.LightTare
	r := ref{"consist.light_wagon", limit.Clause}
	lastHeavy := c.last(func(w *Wagon) bool { return w.Tare >= limit.tonnes() })
	light := func(w *Wagon) bool { return w.Tare > 0 && w.Tare < limit.tonnes() }
	c.misplaced(r, "light_wagon", c.among(1, lastHeavy, light), lastHeavy, len(c.train), "limit", limit.Value)
	c.lacks(r, "tare_t", c.where(func(w *Wagon) bool { return w.Tare == 0 }))
}

func standardBuffers(c *checker) { c.couplers(book.Standard.Buffer, book.Standard.Buffer) }

func standardBrakeOrder(c *checker) {
	s := &book.Standard
	r := ref{"brake.piped_group", s.PipedEmpty.Clause}
	c.braked(ref{"brake.head", s.BrakedAtHead.Clause}, "head", 1, s.BrakedAtHead.Value)
	c.brakedTail(s.BrakedAtTail)
	setLoaded := func(w *Wagon) bool { return w.Mode == Loaded || w.Mode == Medium || !w.Mode.byLoad() && w.IsLoaded() }
	for first, last := range c.runs((*Wagon).IsUnbraked) {
		switch {
		case first == 1:
			c.pipedGroup(first, last, s.PipedHead, "piped_at_head")
		case len(c.among(first, last, setLoaded)) > 0:
			c.pipedGroup(first, last, s.PipedLoaded, "piped")
		case !c.pipedGroup(first, last, s.PipedEmpty, "piped"):
			c.lacks(r, "load_t", c.among(first, last, func(w *Wagon) bool { return w.Load == nil && w.Mode != Empty }))
		}
	}
	c.lacks(r, "brake", c.where(brakeUnknown))
}

func brakeDistribution(c *checker) {
	r := ref{"brake.distribution", "8.3"}
	if unknown := c.where(brakeUnknown); len(unknown) > 0 {
		c.lacks(r, "brake", unknown)
		return
	}
	if c.halves(Error, r, "distribution", c.where(always)) || !c.any(isCoach) {
		return
	}
	// The clause also wants wagons and coaches even among themselves, but does not say how to count that.
	c.halves(Warning, r, "distribution_by_kind", c.where(isCoach))
	c.halves(Warning, r, "distribution_by_kind", c.where(func(w *Wagon) bool { return !isCoach(w) }))
}

// halves reports whether the rear half of these vehicles has fewer brakes than their front half.
func (c *checker) halves(level Level, r ref, text string, vehicles []int) bool {
	half, front := len(vehicles)/2, 0
	var unbraked []int
	for i, p := range vehicles {
		if i < half && !c.at(p).IsUnbraked() {
			front++
		}
		if i >= len(vehicles)-half && c.at(p).IsUnbraked() {
			unbraked = append(unbraked, p)
		}
	}
	rear := half - len(unbraked)
	if rear < front {
		f := c.add(level, r, text, unbraked, "front", front, "rear", rear)
		f.weight, f.home = front-rear, []int{0, half - 1}
	}
	return rear < front
}

// hauledCoach leaves out an escorts' vehicle, which 8.5 lets run anywhere.
func hauledCoach(w *Wagon) bool { return w.Type.IsCoach() && !w.Has(Escort) }

func (c *checker) isMixed() bool      { return !c.Passenger && c.any(hauledCoach) }
func (c *checker) isEmptyStock() bool { return c.Passenger && !c.any(noted(Passengers)) }

func everySecondBraked(c *checker) {
	r := ref{"brake.distribution", "8.6"}
	if c.isEmptyStock() {
		r.clause = book.Standard.EmptyStock.Clause
	} else if !c.isMixed() {
		return
	}
	for first, last := range c.runs((*Wagon).IsUnbraked) {
		if last > first {
			c.add(Error, r, "every_second", c.among(first, last, always)).weight = last - first
		}
	}
}

func coachesAtRear(c *checker) {
	r := ref{"consist.coach_position", "8.5"}
	c.lacks(r, "type", c.where(func(w *Wagon) bool { return w.Type == "" }))
	if !c.isMixed() {
		return
	}
	if c.Axles == nil {
		c.lacks(r, "axles", c.where(func(w *Wagon) bool { return w.Axles == 0 }))
		return
	}
	front, ahead := 0, 0
	for ; 2*ahead < *c.Axles; front++ {
		ahead += c.train[front].Axles
	}
	c.misplaced(r, "coach_position", c.among(1, front, hauledCoach), front+1, len(c.train), "from", front+1)
}

func coachCount(c *checker) {
	s, coaches := &book.Standard, c.where(isCoach)
	if limit := s.Coaches.Value; !c.Passenger && len(coaches) > limit {
		r := ref{"consist.too_many_coaches", s.Coaches.Clause}
		c.add(Error, r, "too_many_coaches", coaches, "coaches", len(coaches), "limit", limit).out = coaches[limit:]
	}
	if limit := s.EmptyStock.Value; c.isEmptyStock() {
		r := ref{"consist.too_long", s.EmptyStock.Clause}
		c.forbid(r, "too_long", c.among(limit+1, len(c.train), always), "limit", limit)
	}
	if len(coaches) == 0 {
		return
	}
	r := ref{"consist.regauged_with_coaches", "8.8"}
	wagons := c.where(func(w *Wagon) bool { return w.Has(regauged) && !isCoach(w) })
	if len(wagons) > 0 {
		both := c.where(func(w *Wagon) bool { return w.Has(regauged) || isCoach(w) })
		f := c.add(Error, r, "regauged_with_coaches", both)
		if f.out = wagons; len(coaches) < len(wagons) {
			f.out = coaches
		}
	} else if !c.statesNotes && len(coaches) < len(c.train) {
		c.lacksColumn(r, "notes")
	}
}

func neverBanked(c *checker) {
	switch r := (ref{"consist.banker", "6.10"}); {
	case c.given.Banked && c.given.Route == FromChop:
		c.add(Error, r, "never_banked", nil)
	case c.given.Banked && c.given.Route == "":
		c.add(Unchecked, r, "banked_route_unknown", nil)
	}
}
