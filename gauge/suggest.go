package gauge

import (
	"slices"
	"sort"
)

// Fix is a way to make a train fit. Its positions are those of the list as it was given.
type Fix struct {
	Reset   []Reset `json:"reset"`
	TakeOut []int   `json:"take_out"`
	Moves   []Move  `json:"moves"` // To be made in this order.
	Order   []int   `json:"order"` // The wagons that stay, from the locomotive back.
	List    List    `json:"-"`
}

// Reset changes the setting of one wagon's brake.
type Reset struct {
	Wagon int  `json:"wagon"`
	Mode  Mode `json:"mode"`
}

// Move puts a wagon directly behind another, or behind the locomotive if that is zero.
type Move struct {
	Wagon  int `json:"wagon"`
	Behind int `json:"behind"`
}

// Suggest looks for a fix that passes [Check]: it re-sets brakes, takes out the wagons that no order
// can mend, and moves few of the rest. It returns nil if it finds none, or there is nothing to do.
// A wrong wagon number is a fault of the paper, not of the train, and is left for people to correct.
func Suggest(list List, g Gauge, given Conditions) *Fix {
	fix := &Fix{Reset: []Reset{}, TakeOut: []int{}, List: list}
	list.Wagons = slices.Clone(list.Wagons)
	s := newSearch(list, g, given)
	for i, w := range s.train {
		if want, level, _ := w.wrongMode(); g == Broad && level == Error {
			w.Mode = want
			fix.Reset = append(fix.Reset, Reset{i + 1, want})
		}
	}
	if !s.mend() {
		return nil
	}
	fix.List.Wagons = nil
	stays := make([]bool, len(list.Wagons)+1)
	for _, w := range s.train {
		fix.Order, fix.List.Wagons = append(fix.Order, s.origin[w]), append(fix.List.Wagons, *w)
		stays[s.origin[w]] = true
	}
	for p := 1; p <= len(list.Wagons); p++ {
		if !stays[p] {
			fix.TakeOut = append(fix.TakeOut, p)
		}
	}
	fix.Reset = slices.DeleteFunc(fix.Reset, func(r Reset) bool { return !stays[r.Wagon] })
	if fix.Moves = moves(fix.Order); len(fix.Reset)+len(fix.TakeOut)+len(fix.Moves) == 0 {
		return nil
	}
	return fix
}

// Steps words the fix for the shunters, given the list that it mends.
func (f *Fix) Steps(of List) (steps []Text) {
	name := func(p int) Text { return say("list.wagon", "position", p, "number", of.Wagons[p-1].Number.Painted()) }
	for _, p := range f.TakeOut {
		steps = append(steps, say("list.fix.take_out", "wagon", name(p)))
	}
	for _, m := range f.Moves {
		if m.Behind == 0 {
			steps = append(steps, say("list.fix.move_first", "wagon", name(m.Wagon)))
		} else {
			steps = append(steps, say("list.fix.move", "wagon", name(m.Wagon), "behind", name(m.Behind)))
		}
	}
	for _, r := range f.Reset {
		steps = append(steps, say("list.fix.reset", "wagon", name(r.Wagon), "mode", r.Mode.name()))
	}
	c := newChecker(f.List, 0, Conditions{})
	if wagonNumbers(c); len(c.Findings) > 0 {
		steps = append(steps, say("list.fix.numbers"))
	}
	return steps
}

// moves leaves the longest rising run of positions standing, which is the fewest moves to that order.
func moves(order []int) []Move {
	var ends []int // For each length, the index that ends the best run.
	before := make([]int, len(order))
	for i, p := range order {
		length := sort.Search(len(ends), func(n int) bool { return order[ends[n]] > p })
		if before[i] = -1; length > 0 {
			before[i] = ends[length-1]
		}
		if length == len(ends) {
			ends = append(ends, i)
		}
		ends[length] = i
	}
	stands := make([]bool, len(order))
	for i := ends[len(ends)-1]; i >= 0; i = before[i] {
		stands[i] = true
	}
	list, behind := []Move{}, 0
	for i, p := range order {
		if !stands[i] {
			list = append(list, Move{p, behind})
		}
		behind = p
	}
	return list
}
