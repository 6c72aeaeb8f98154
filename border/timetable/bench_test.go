//go:build unix

package timetable_test

import (
	"fmt"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"time"

	"kordon/gateway/testkit"
)

// processorTime hardly depends on what else the machine does, and a scratch store waits for no disk.
func processorTime(b *testing.B) time.Duration {
	var used syscall.Rusage
	testkit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}

// BenchmarkTenTimesTheTrains reports what 2,000 trains cost against 200.
func BenchmarkTenTimesTheTrains(b *testing.B) {
	type command func(s *testkit.Shift, trains int) (as, name string, with testkit.With)
	replace := func(first, trains int) testkit.With {
		return testkit.With{"lines": schedules(first, trains, nil), "whole": true}
	}
	measure := func(name string, prepare command) {
		b.Run(name, func(b *testing.B) {
			took := map[int]time.Duration{}
			for b.Loop() {
				for _, trains := range []int{200, 2000} {
					s := testkit.NewShift(b).OnDuty("zahony")
					as, command, with := prepare(s, trains)
					runtime.GC()
					start := processorTime(b)
					s.Do(as, command, with)
					took[trains] += processorTime(b) - start
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(took[2000].Milliseconds())/float64(b.N), "ms/2000")
			b.ReportMetric(float64(took[2000])/float64(took[200]), "ratio")
		})
	}
	measure("dayplan.sign", func(s *testkit.Shift, trains int) (string, string, testkit.With) {
		rows := make([]testkit.With, trains)
		for i := range rows { // A quarter of them are late.
			departs := testkit.Start.Add(24 * time.Hour * time.Duration(i) / time.Duration(trains)).Truncate(time.Minute)
			rows[i] = testkit.With{"train": strconv.Itoa(10001 + 2*i), "gauge": 1520, "from": "chop", "to": "zahony", "departs": departs, "wagons": 40}
		}
		plan := testkit.With{"plan": s.ID("controller@UZ", "dayplan.offer", testkit.With{"date": "2027-01-11", "trains": rows})}
		s.Do("controller@MAV", "dayplan.answer", plan)
		return "controller@UZ", "dayplan.sign", plan
	})
	measure("import", func(_ *testkit.Shift, trains int) (string, string, testkit.With) {
		return "dispatcher@zahony", "plan.import", testkit.With{"trains": schedules(1, trains, func(i int, s testkit.With) {
			s["departs"] = date(i%30) + "T12:00:00Z"
			delete(s, "valid_from")
		})}
	})
	measure("draft", func(s *testkit.Shift, trains int) (string, string, testkit.With) {
		adopt(s, schedules(1, trains, nil))
		return zahony, "timetable.draft", testkit.With{"lines": schedules(1, trains, func(_ int, s testkit.With) { s["departs"] = "13:00" })}
	})
	measure("draft_worst", func(s *testkit.Shift, trains int) (string, string, testkit.With) {
		// Each number has all the schedules that it may, and only their exceptions keep them apart.
		tangled := func(departs string) []testkit.With {
			return schedules(0, trains, func(i int, s testkit.With) {
				s["train"], s["departs"], s["valid_until"], s["except"] = fmt.Sprint(1+i/50), departs, date(24*7), dates(25, 7)
				s["days"] = []string{"1"}
			})
		}
		adopt(s, tangled("12:00"))
		return zahony, "timetable.draft", testkit.With{"lines": tangled("13:00"), "whole": true}
	})
	measure("approve", func(s *testkit.Shift, trains int) (string, string, testkit.With) {
		return chop, "timetable.approve", submitted(s, replace(1, trains))
	})
	measure("replace", func(s *testkit.Shift, trains int) (string, string, testkit.With) {
		adopt(s, schedules(1, trains, nil))
		return chop, "timetable.approve", submitted(s, replace(5001, trains))
	})
	measure("fill", func(s *testkit.Shift, trains int) (string, string, testkit.With) {
		adopt(s, schedules(1, trains, nil))
		s.Wait(4 * 24 * time.Hour)
		return zahony, "timetable.fill", nil
	})
}
