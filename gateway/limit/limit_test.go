package limit_test

import (
	"testing"
	"testing/synctest"
	"time"

	"kordon/gateway/limit"
	"kordon/gateway/live"
	"kordon/gateway/testkit"
)

var hourly = limit.Budget{Name: "test", Burst: 10, Step: time.Hour}

func taken(l *limit.Limiter, who string, tries int) (n int) {
	for range tries {
		if l.Take(hourly, who) == 0 {
			n++
		}
	}
	return n
}

func TestABudgetIsEarnedBackStepByStep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := limit.Start(t.Context(), nil)
		for _, tc := range []struct {
			after time.Duration
			want  int
		}{{0, 10}, {time.Hour - time.Second, 0}, {time.Second, 1}, {3 * time.Hour, 3}, {100 * time.Hour, 10}} {
			time.Sleep(tc.after)
			if got := taken(l, "a", 50); got != tc.want {
				t.Errorf("after %v: %d taken, want %d", tc.after, got, tc.want)
			}
		}
		if wait := l.Wait(hourly, "a"); wait != time.Hour {
			t.Errorf("being turned away lengthened the wait to %v", wait)
		}
		if l.Wait(hourly, "b") != 0 || taken(l, "b", 50) != 10 {
			t.Error("somebody else's budget was touched")
		}
	})
}

func TestNodesShareABudgetAndManageWithoutRedis(t *testing.T) {
	redis := testkit.Redis(t)
	node := func() *limit.Limiter {
		client, err := live.Dial(redis.URL)
		testkit.Must(t, err)
		t.Cleanup(func() { client.Close() })
		return limit.Start(t.Context(), client)
	}
	a, b := node(), node()
	shared := func(who string) {
		t.Helper()
		taken(a, who, 9)
		taken(b, who, 9)
		testkit.Eventually(t, "one node hears of the other's uses", func() bool {
			return a.Wait(hourly, who) > 0 || b.Wait(hourly, who) > 0
		})
	}
	alone := func(who string) {
		t.Helper()
		first := taken(a, who, 4)
		time.Sleep(250 * time.Millisecond) // The sharing is now stuck, or has failed.
		if got := first + taken(a, who, 50); got != 10 {
			t.Errorf("%s: %d taken, want 10", who, got)
		}
	}
	shared("up")
	redis.Freeze()
	alone("frozen")
	redis.Thaw()
	redis.Kill()
	alone("dead")
	redis.Start()
	testkit.Eventually(t, "sharing resumes", func() bool {
		who := time.Now().String()
		taken(a, who, 9)
		taken(b, who, 9)
		time.Sleep(300 * time.Millisecond)
		return a.Wait(hourly, who) > 0 || b.Wait(hourly, who) > 0
	})
}
