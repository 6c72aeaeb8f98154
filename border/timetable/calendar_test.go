package timetable

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"
)

// runsOn reads a schedule as a person would, with none of the calendar's arithmetic.
func runsOn(s Schedule, t time.Time, date string) bool {
	weekday := strconv.Itoa((int(t.Weekday())+6)%7 + 1)
	valid := date >= s.ValidFrom && (s.ValidUntil == "" || date <= s.ValidUntil)
	regular := valid && (len(s.Days) == 0 || slices.Contains(s.Days, weekday))
	return (regular || slices.Contains(s.Also, date)) && !slices.Contains(s.Except, date)
}

func TestTheFirstSharedDayIsTheOneThatAWalkFinds(t *testing.T) {
	chance, start := rand.New(rand.NewPCG(11, 4)), time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	date := func(n int) string { return start.AddDate(0, 0, n).Format(time.DateOnly) }
	schedule := func(span int) (s Schedule) {
		from := chance.IntN(span)
		if s.ValidFrom = date(from); chance.IntN(3) > 0 {
			s.ValidUntil = date(from + chance.IntN(span))
		}
		for range chance.IntN(4) {
			s.Days = append(s.Days, strconv.Itoa(1+chance.IntN(7)))
		}
		for range chance.IntN(3) {
			s.Also = append(s.Also, date(chance.IntN(2*span)))
		}
		// An unbroken run of exceptions puts the first shared day far off.
		for n, step := from, 1+6*chance.IntN(2); n < 2*span && chance.IntN(80) > 0; n += step {
			s.Except = append(s.Except, date(n))
		}
		return s
	}
	var apart, near, far int
	for range 1500 {
		span := []int{10, 60, 500}[chance.IntN(3)]
		a, b, want := schedule(span), schedule(span), never.String()
		for n := range 2*span + 7 { // Beyond that, every week is the same.
			if day := date(n); runsOn(a, start.AddDate(0, 0, n), day) && runsOn(b, start.AddDate(0, 0, n), day) {
				want = day
				break
			}
		}
		got := a.calendar().firstShared(b.calendar())
		switch {
		case got.String() != want:
			t.Fatalf("%+v\nand %+v\nfirst share %s, want %s", a, b, got, want)
		case got == never:
			apart++
		case got > dayOf(max(a.ValidFrom, b.ValidFrom))+400:
			far++
		default:
			near++
		}
	}
	if min(apart, near, far) < 5 {
		t.Errorf("too few of a kind: %d pairs never clash, %d within 400 days, %d later", apart, near, far)
	}
}
