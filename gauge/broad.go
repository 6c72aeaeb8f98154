package gauge

import "slices"

// This file holds the marshalling rules for 1520 mm: chapters 6 and 7 of the border instruction.

func emptiesAtRear(c *checker) {
	kinds := book.Broad.EmptiesAtRear
	r, twoThirds := ref{"consist.empties_forward", kinds.Clause}, 2*len(c.train)/3
	mayBeLoaded := c.last(func(w *Wagon) bool { return !w.isEmpty() })
	var forward, noType, noLoad []int
	loaded := c.last((*Wagon).IsLoaded)
	for p := 1; p <= twoThirds && p < mayBeLoaded; p++ {
		switch w := c.at(p); {
		case w.IsLoaded():
		case w.Type == "":
			noType = append(noType, p)
		case !slices.Contains(kinds.Types, w.Type):
		case w.Load == nil:
			noLoad = append(noLoad, p)
		case p < loaded:
			forward = append(forward, p)
		default:
			noLoad = append(noLoad, mayBeLoaded)
		}
	}
	slices.Sort(noLoad)
	c.misplaced(r, "empties_forward", forward, twoThirds+1, len(c.train), "from", twoThirds+1)
	c.lacks(r, "type", noType)
	c.lacks(r, "load_t", slices.Compact(noLoad))
}

// peopleInMiddle wants one group, with its centre in the middle third of the train.
func peopleInMiddle(c *checker) {
	r := ref{"consist.people_position", "7.2"}
	if c.Passenger {
		return
	}
	if !c.statesNotes {
		c.lacksColumn(r, "notes")
		return
	}
	c.lacks(r, "notes", c.where(notesUnknown))
	people := c.where(noted(Passengers))
	n, size := len(c.train), len(people)
	most, place, inside, next := -1, 0, 0, 0
	for first := 1; size > 0 && first+size-1 <= n; first++ {
		for ; next < size && people[next] < first+size; next++ {
			inside++
		}
		if first > 1 && c.at(first-1).Has(Passengers) {
			inside--
		}
		ahead, behind := first-1, n-(first+size-1)
		if skew := max(ahead-behind, behind-ahead); (skew <= 1 || 3*skew <= n) && (inside > most || inside == most && ahead <= behind) {
			most, place = inside, first
		}
	}
	if size > 0 && most < size {
		f := c.add(Error, r, "people_position", people, "middle", (n+1)/2)
		f.strays = slices.DeleteFunc(slices.Clone(people), func(p int) bool { return place <= p && p < place+size })
		f.weight, f.home = 3*len(f.strays), []int{place - 1, place + size - 1}
	}
}

// shiftingLoads looks both ways from each wagon with people, as far as the first barrier wagon.
func shiftingLoads(c *checker) {
	r := ref{"consist.barrier", "7.2"}
	for first, last := range c.runs(noted(Passengers)) {
		for _, way := range [][2]int{{first, -1}, {last, +1}} {
			for p := way[0] + way[1]; p >= 1 && p <= len(c.train); p += way[1] {
				w := c.at(p)
				if w.Has(shifting) && w.Type == "" {
					c.lacks(r, "type", []int{p})
					break
				}
				if w.Has(shifting) && (w.Type == Flat || w.Type == Open) {
					c.add(Error, r, "shifting", []int{min(p, way[0]), max(p, way[0])}).weight = 1
					break
				}
				if w.Has(Passengers) || w.isEmpty() || !w.isExplosive() && !w.isFlammable() {
					break
				}
			}
		}
	}
}

func dangerWithPeople(c *checker) {
	r, people := ref{"consist.danger_with_people", "7.3"}, c.any(noted(Passengers))
	banned := func(w *Wagon) bool {
		inTank := w.inClass('2') || w.IsLoaded() && (w.inClass('3') || w.inClass('8'))
		return people && (w.isExplosive() || w.Type == Tank && inTank)
	}
	c.forbid(r, "danger_with_people", c.where(banned))
	if others := c.where(func(w *Wagon) bool { return w.IsDangerous() && !banned(w) }); len(others) > 0 {
		c.add(Unchecked, r, "smgs", others)
	}
	c.lacks(r, "danger", c.where(dangerUnknown))
	if !c.statesDanger {
		c.lacksColumn(r, "danger")
	}
}

func broadBrakeOrder(c *checker) {
	b := &book.Broad
	beforeTail := len(c.train) - b.BrakedAtTail.Value
	for first, last := range c.runs((*Wagon).IsUnbraked) {
		if !c.pipedGroup(first, last, b.PipedAxles, "piped") && first <= beforeTail && beforeTail <= last {
			c.pipedGroup(first, beforeTail, b.PipedAxlesBeforeTail, "piped_before_tail")
		}
	}
	c.lacks(ref{"brake.piped_group", b.PipedAxles.Clause}, "brake", c.where(brakeUnknown))
	c.brakedTail(b.BrakedAtTail)
}

func broadCouplers(c *checker) {
	switch b := &book.Broad; {
	case !c.Passenger:
		c.couplers(b.Coupler, b.LocomotiveCoupler)
	case c.given.Fast:
		c.couplers(b.FastCoupler, b.PassengerLocomotiveCoupler)
	default:
		c.couplers(b.PassengerCoupler, b.PassengerLocomotiveCoupler)
	}
}

func banker(c *checker) {
	b, given := &book.Broad, c.given
	r := ref{"consist.banker", b.Banker.Clause}
	if given.Banked || given.Route != ToGate && given.Route != "" || given.Traction != M62 && given.Traction != "" {
		return
	}
	sure := given.Route == ToGate && given.Traction == M62
	switch {
	case c.Gross == nil:
		c.lacksMass(r)
	case *c.Gross > b.Banker.tonnes() && sure:
		c.add(Error, r, "banker", nil, "mass", c.Gross.Tonnes(), "limit", b.Banker.Value).out = c.heaviest(always)
	case *c.Gross > b.Banker.tonnes():
		c.add(Unchecked, r, "banker_unknown", nil, "limit", b.Banker.Value)
	case *c.Gross > b.BankerBadWeather.tonnes() && given.BadWeather:
		c.add(Warning, r, "banker_weather", nil, "limit", b.BankerBadWeather.Value)
	}
}

// heaviest is the position of the heaviest wagon that passes a test, if any does.
func (c *checker) heaviest(test func(*Wagon) bool) []int {
	return c.worst(func(w *Wagon) Mass {
		if gross, _ := w.Gross(); test(w) {
			return gross
		}
		return 0
	})
}

// worst is the position of the last wagon with the greatest harm, if any does harm.
func (c *checker) worst(harm func(*Wagon) Mass) (position []int) {
	most := Mass(1)
	for i, w := range c.train {
		if h := harm(w); h >= most {
			most, position = h, append(position[:0], i+1)
		}
	}
	return position
}
