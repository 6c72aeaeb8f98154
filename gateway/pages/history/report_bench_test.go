//go:build unix

package history_test

import (
	"net/http"
	"slices"
	"syscall"
	"testing"
	"time"

	"kordon/border/report"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// spent returns the processor time of one of several requests, the collector's included.
func spent(b *testing.B, times int, request func()) time.Duration {
	used := func() time.Duration {
		var usage syscall.Rusage
		testkit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := used()
	for range times {
		request()
	}
	return (used() - before) / time.Duration(times)
}

// BenchmarkReport sets a month's report, with the month before it, against Záhony's board at noon on a
// border with 60 trains a day: after two months, and after a year more. It measures processor time.
func BenchmarkReport(b *testing.B) {
	s := site.New(b)
	traffic, reader, dispatcher := s.Traffic(), s.As("controller@MAV"), s.As("dispatcher@zahony")
	measure := func(name, day string) {
		month := report.MonthOf(day)
		query := "/report?from=" + month.From + "&until=" + month.Until
		var r report.Report
		reader.API(query).Decode(&r)
		if r.Total.Trains < 1300 || r.Total.Previous.Trains < 1300 {
			b.Fatalf("%s has only %d and %d trains", query, r.Total.Trains, r.Total.Previous.Trains)
		}
		b.Run(name, func(b *testing.B) {
			var boards, pages, answers []time.Duration
			for b.Loop() {
				boards = append(boards, spent(b, 20, func() { dispatcher.Get("/board").Want(http.StatusOK) }))
				pages = append(pages, spent(b, 2, func() { reader.Get(query).Want(http.StatusOK) }))
				answers = append(answers, spent(b, 2, func() { reader.API(query).Want(http.StatusOK) }))
			}
			median := func(times []time.Duration) float64 { return float64(slices.Sorted(slices.Values(times))[len(times)/2]) }
			b.ReportMetric(median(boards)/1e6, "ms/board")
			b.ReportMetric(median(pages)/median(boards), "boards/page")
			b.ReportMetric(median(answers)/median(boards), "boards/json")
		})
	}
	traffic.Until(time.Date(2027, 4, 2, 10, 0, 0, 0, time.UTC))
	measure("young", "2027-03-01")
	if !testing.Short() {
		traffic.Until(time.Date(2028, 4, 2, 10, 0, 0, 0, time.UTC))
		measure("a year later", "2028-03-01")
		measure("the month of a year ago", "2027-03-01")
	}
}
