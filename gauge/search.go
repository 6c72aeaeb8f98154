package gauge

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"
)

const (
	// trials bounds the orders that the search tries, whatever the train.
	trials = 2000
	// A problem gets so many tries at a time, and so many more once one has helped.
	persistence, patience = 24, 4
	// The search gives up on an order after so many turns without progress.
	stalemate = 24
)

// search improves a train step by step, with the checker itself as its only judge.
type search struct {
	*checker
	origin map[*Wagon]int
	left   int
	random *rand.Rand // Seeded, so that the same list always gets the same fix.
}

func newSearch(list List, g Gauge, given Conditions) *search {
	s := &search{checker: newChecker(list, g, given), origin: map[*Wagon]int{}, left: trials}
	s.random = rand.New(rand.NewPCG(uint64(Broad), uint64(Standard)))
	for i, w := range s.train {
		s.origin[w] = i + 1
	}
	return s
}

// score is what is wrong with an order. Unchecked counts too, or the search would hide a problem behind
// a wagon about which nothing is known.
type score struct{ errors, unchecked int }

func (a score) compare(b score) int {
	return cmp.Or(cmp.Compare(a.errors, b.errors), cmp.Compare(a.unchecked, b.unchecked))
}

func (s *search) judge(train []*Wagon) (total score) {
	s.left--
	s.train, s.Findings = train, s.Findings[:0]
	s.run(ruleSets[s.Gauge].order)
	for _, f := range s.Findings {
		switch f.Level {
		case Error:
			total.errors += f.weight
		case Unchecked:
			total.unchecked++
		}
	}
	return total
}

func (s *search) errors() []Finding {
	return slices.DeleteFunc(slices.Clone(s.Findings), func(f Finding) bool { return f.Level != Error })
}

// mend reports whether it has left a fit train in the checker.
func (s *search) mend() bool {
	for train := s.train; len(train) > 0; {
		s.take(train)
		s.run(ruleSets[s.Gauge].load)
		if problems := s.errors(); len(problems) > 0 {
			if len(problems[0].out) == 0 {
				return false
			}
			train = without(train, problems[0].out...)
			continue
		}
		var problems []Finding
		if train, problems = s.reorder(train); len(problems) == 0 {
			s.train = s.putBack(train)
			return true
		}
		train = s.dropOne(train, problems[0])
	}
	return false
}

func without(train []*Wagon, positions ...int) []*Wagon {
	rest := slices.Clone(train)
	for _, p := range positions {
		rest[p-1] = nil
	}
	return slices.DeleteFunc(rest, func(w *Wagon) bool { return w == nil })
}

// dropOne takes out whichever of a problem's first or last wagons leaves the better train.
func (s *search) dropOne(train []*Wagon, problem Finding) []*Wagon {
	first, last := without(train, problem.Wagons[0]), without(train, problem.Wagons[len(problem.Wagons)-1])
	s.take(first)
	a := s.judge(first)
	if s.take(last); s.judge(last).compare(a) <= 0 {
		return last
	}
	return first
}

// reorder works on one problem after another, and returns its best order with the problems that remain.
// Where no move helps it makes one that does no harm, since some problems take two; now and then it
// sends a wagon home whatever that displaces.
func (s *search) reorder(train []*Wagon) ([]*Wagon, []Finding) {
	now := s.judge(train)
	best, problems := train, s.errors()
	least, remaining := now.errors, problems
	for stuck := 0; len(problems) > 0 && stuck < stalemate && s.left > 0; stuck++ {
		problem := problems[s.random.IntN(len(problems))]
		if p := problem.movers()[0]; stuck%8 == 3 && problem.home != nil {
			forced := slices.Clone(train)
			shift{p, p, min(max(problem.home[0], 0), len(train))}.apply(forced, train)
			train = forced
		} else {
			train = s.improve(train, now, problem)
		}
		now = s.judge(train)
		if problems = s.errors(); now.errors < least {
			best, least, remaining, stuck = train, now.errors, problems, -1
		}
	}
	return best, remaining
}

// improve takes the first order that is rid of the problem, or else the best that it sees.
func (s *search) improve(train []*Wagon, now score, problem Finding) []*Wagon {
	best, goal, tries := train, now, persistence
	candidate := make([]*Wagon, len(train))
	for m := range s.candidates(len(train), problem) {
		m.apply(candidate, train)
		got := s.judge(candidate)
		if got.compare(goal) < 0 || got == goal && goal == now {
			best, goal = slices.Clone(candidate), got
		}
		if got.errors < now.errors {
			tries = min(tries, patience)
		}
		mended := got.errors <= now.errors-max(problem.weight/len(problem.movers()), 1) && got.unchecked <= now.unchecked
		if tries--; mended || tries < 0 || s.left <= 0 {
			break
		}
	}
	return best
}

// putBack undoes each move that has turned out not to be needed.
func (s *search) putBack(train []*Wagon) []*Wagon {
	now, order := s.judge(train), make([]int, len(train))
	for i, w := range train {
		order[i] = s.origin[w]
	}
	moved := map[int]bool{}
	for _, m := range moves(order) {
		moved[m.Wagon] = true
	}
	for _, wagon := range order {
		if !moved[wagon] {
			continue
		}
		var m shift
		for i, w := range train {
			if origin := s.origin[w]; origin == wagon {
				m.first, m.last = i+1, i+1
			} else if origin < wagon && !moved[origin] {
				m.behind = i + 1
			}
		}
		candidate := slices.Clone(train)
		if m.apply(candidate, train); s.judge(candidate).compare(now) <= 0 {
			train, moved[wagon] = candidate, false
		}
	}
	return train
}

// shift moves the wagons from first to last into the gap behind a position.
type shift struct{ first, last, behind int }

func (m shift) apply(to, from []*Wagon) {
	copy(to, from)
	a, b, c := m.first-1, m.last, max(m.behind, m.last)
	if m.behind < m.first {
		a, b, c = m.behind, m.first-1, m.last
	}
	copy(to[a+copy(to[a:], from[b:c]):], from[a:b])
}

// candidates yields moves for a problem: first where its rule points, then at random one of its wagons,
// all of them together, or another wagon into their midst.
func (s *search) candidates(n int, problem Finding) iter.Seq[shift] {
	named := problem.Wagons
	first, last := named[0], named[len(named)-1]
	strays := problem.movers()
	return func(yield func(shift) bool) {
		for turn := range 3 * persistence {
			p := strays[s.random.IntN(len(strays))]
			m := shift{p, p, s.random.IntN(n + 1)}
			switch {
			case problem.home != nil && turn%3 != 2:
				m.behind = problem.home[0] + s.random.IntN(max(problem.home[1]-problem.home[0], 0)+1)
			case turn%6 == 5 && last-first+1 == len(named):
				m.first, m.last = first, last
			case turn%3 == 2:
				other := 1 + s.random.IntN(n)
				m = shift{other, other, p - s.random.IntN(2)}
			}
			if m.behind >= 0 && m.behind <= n && (m.behind < m.first-1 || m.behind > m.last) && !yield(m) {
				return
			}
		}
	}
}
