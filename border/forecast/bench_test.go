package forecast_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"kordon/border/forecast"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// BenchmarkForecast reports what a forecast costs in boards, at 60 trains a day with a week planned ahead.
func BenchmarkForecast(b *testing.B) {
	s := testkit.NewShift(b)
	s.Traffic().Until(at(6*24+12, 0))
	for n := range 5 * 60 {
		route := [][2]string{{"zahony", "chop"}, {"eperjeske", "batyovo"}, {"chop", "zahony"}, {"batyovo", "eperjeske"}}[n%4]
		s.Do("dispatcher@"+route[0], "train.plan", with{
			"train": fmt.Sprint(46000 + n), "kind": "freight", "gauge": 1520, "from": route[0], "to": route[1], "departs": at(8*24, 24*n),
		})
	}
	dispatcher := site.Serve(b, s).As("dispatcher@zahony")
	var board, ahead time.Duration
	var runs int
	for b.Loop() {
		start := time.Now()
		dispatcher.Get("/board").Want(http.StatusOK)
		board, start = board+time.Since(start), time.Now()
		s.Read("dispatcher@zahony", func(tx *record.Tx) { runs = len(forecast.Of(tx)) })
		ahead += time.Since(start)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(runs), "runs")
	b.ReportMetric(ahead.Seconds()*1000/float64(b.N), "ms")
	b.ReportMetric(float64(ahead)/float64(board), "boards")
}
