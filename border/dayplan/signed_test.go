package dayplan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"kordon/border/dayplan"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

// Plans of days and nights name the same few trains around midnight, move them, and are signed in any order.
func TestTheSignaturesGiveTheSameTrainsAsTheirEntries(t *testing.T) {
	s, chance := testkit.NewShift(t), rand.New(rand.NewPCG(14, 1))
	dates, signatures := []string{"2027-01-12", "2027-01-13", "2027-01-14"}, 0
	for round := range 80 {
		period := dayplan.Period{Date: dates[chance.IntN(2)], Shift: []dayplan.Shift{"", "night"}[chance.IntN(2)]}
		within := func() string { // At Chop, 23:00 is midnight.
			return period.Date + []string{"T22:30", "T23:30"}[chance.IntN(2)] + ":00+01:00"
		}
		number := fmt.Sprint(2401 + round/5)
		offered, change := train(number, "", 40, "departs", within()), cut(number, chance.IntN(40))
		if chance.IntN(2) == 0 {
			change["departs"] = within()
		}
		plan := s.ID(uz, "dayplan.offer", with{"date": period.Date, "shift": period.Shift, "trains": []with{offered}})
		s.Do(mav, "dayplan.answer", with{"plan": plan, "changes": []with{change}})
		if s.Try(uz, "dayplan.sign", with{"plan": plan}).OK {
			signatures++
		}
		for _, date := range dates {
			var replayed []string
			s.Read(mav, func(tx *record.Tx) {
				for _, row := range dayplan.SignedDuring(tx, []string{date})[date] {
					replayed = append(replayed, fmt.Sprintf("%s %d/%d", row.Number, row.AgreedWagons(), row.Wagons))
				}
			})
			slices.Sort(replayed)
			want(t, replayed, fmt.Sprint(signed(s, date)))
		}
	}
	if signatures < 30 {
		t.Errorf("only %d plans were signed", signatures)
	}
}
