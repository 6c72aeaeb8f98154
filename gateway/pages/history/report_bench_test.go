//go:build unix

package history_test

import (
	"cmp"
	"flag"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"kordon/border/report"
	"kordon/gateway/desk"
	"kordon/gateway/store"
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

var keptStores = flag.String("stores", "", "`folder` that keeps the report's two stores from one run to the next")

// worked serves a border that has had 60 trains a day until noon on 2 April of a year.
func worked(b *testing.B, year int) *site.Site {
	noon, dir := time.Date(year, 4, 2, 10, 0, 0, 0, time.UTC), filepath.Join(cmp.Or(*keptStores, b.TempDir()), strconv.Itoa(year))
	st := testkit.OpenStore(b, store.Location{Dir: dir, Scratch: true})
	head, err := st.Head(b.Context())
	testkit.Must(b, err)
	shift := testkit.ShiftOn(b, desk.Config{Store: st}, testkit.Start)
	if head.Seq == 0 {
		shift.Traffic().Until(noon)
	}
	shift.SetClock(noon)
	return site.Serve(b, shift)
}

// BenchmarkReport sets a month's report, with the month before it, against Záhony's board at noon on a
// border with 60 trains a day: after two months, and after a year more. It measures processor time.
func BenchmarkReport(b *testing.B) {
	b.Run("young", func(b *testing.B) { measureReport(b, worked(b, 2027), "2027-03-01") })
	if !testing.Short() {
		b.Run("a year later", func(b *testing.B) {
			s := worked(b, 2028)
			b.Run("its own March", func(b *testing.B) { measureReport(b, s, "2028-03-01") })
			b.Run("the first March", func(b *testing.B) { measureReport(b, s, "2027-03-01") })
		})
	}
}

func measureReport(b *testing.B, s *site.Site, day string) {
	reader, dispatcher, month := s.As("controller@MAV"), s.As("dispatcher@zahony"), report.MonthOf(day)
	query := "/report?from=" + month.From + "&until=" + month.Until
	var r report.Report
	reader.API(query).Decode(&r)
	if r.Total.Trains < 1300 || r.Total.Previous.Trains < 1300 {
		b.Fatalf("%s has only %d and %d trains", query, r.Total.Trains, r.Total.Previous.Trains)
	}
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
}
