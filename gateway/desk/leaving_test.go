package desk_test

import (
	"context"
	"errors"
	"testing"

	"kordon/border/record"
	"kordon/gateway/testkit"
)

func TestAReadStopsWhenItsClientGoes(t *testing.T) {
	t.Parallel()
	s := testkit.NewShift(t).OnDuty("zahony")
	ctx, leave := context.WithCancel(t.Context())
	looks := 0
	err := s.Desk.Read(ctx, record.Actor{}, func(tx *record.Tx) error {
		for looks = range 1000 { // The same list each time, so it comes from the cache.
			if record.Duties.Latest(tx, record.All, 1); looks == 2 {
				leave()
			}
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || looks != 3 {
		t.Errorf("after %d looks: %v", looks, err)
	}
}
