//go:build linux

package main

import (
	"flag"
	"fmt"
	"log"
	"net/http"
	"os"
	"os/signal"
	"regexp"
	"runtime/pprof"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// BenchmarkSpeed measures the service for docs/performance.md, each figure against its baseline
// in the same run. Give it -benchtime 1x.
func BenchmarkSpeed(b *testing.B) {
	for _, kind := range []string{"sqlite", "postgres"} {
		empty := func(b *testing.B) store.Location {
			if kind == "postgres" {
				return store.Location{URL: testkit.Postgres(b).URL}
			}
			return store.Location{Dir: b.TempDir()}
		}
		b.Run("command/"+kind, func(b *testing.B) { commandTime(b, empty(b)) })
		b.Run("throughput/"+kind, func(b *testing.B) { throughput(b, empty(b)) })
	}
	b.Run("boards", commitToScreen)
	b.Run("history", longHistory)
}

var profiles = flag.String("profiles", "", "`folder` for a CPU profile of each node")

func profileUntilAsked(name string) {
	if name == "" {
		return
	}
	file, err := os.Create(name)
	if err != nil || pprof.StartCPUProfile(file) != nil {
		log.Fatal("cannot profile into ", name)
	}
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGUSR1)
	go func() {
		<-asked
		pprof.StopCPUProfile()
		os.Exit(0)
	}()
}

// judge reports a ratio and says how it stands to its target, as in "≤ 2".
func judge[T time.Duration | float64](b *testing.B, measure string, got, baseline T, target string) {
	ratio := float64(got) / float64(baseline)
	sign, figure, _ := strings.Cut(target, " ")
	limit, _ := strconv.ParseFloat(figure, 64)
	verdict := map[bool]string{true: "met", false: "MISSED"}[ratio == limit || ratio < limit == (sign == "≤")]
	b.ReportMetric(ratio, measure+"-ratio")
	b.ReportMetric(0, "ns/op")
	fmt.Printf("%-42s %-10s %10v against %-10v %6.2f× (target %s×) %s\n", b.Name(), measure, got, baseline, ratio, target, verdict)
}

type samples []time.Duration

func (s *samples) time(do func()) {
	start := time.Now()
	do()
	*s = append(*s, time.Since(start))
}

func (s samples) percentile(p int) time.Duration {
	return slices.Sorted(slices.Values(s))[len(s)*p/100].Round(time.Microsecond)
}

// peakMiB returns the most memory that the process has held.
func (p process) peakMiB(b *testing.B) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.PID()))
	testkit.Must(b, err)
	kib, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
	testkit.Must(b, err)
	return float64(kib*10/1024) / 10
}

// must gives a command with no second try.
func (s *service) must(url string, o order) {
	if status, answer := s.try(url, o); status != http.StatusOK {
		s.t.Errorf("%s: %d %s", o.key, status, answer)
	}
}

// commandTime takes turns between the two, so that whatever else the machine does meets both.
func commandTime(b *testing.B, at store.Location) {
	s := newService(b, at, dispatchers...)
	urls := []string{s.start().url, startBaseline(b, at).url}
	s.takeDuty()
	var times [2]samples
	for block := range 60 {
		for i, url := range urls {
			for number := range 10 {
				for _, o := range lanes[0].run(1+10*block+number, time.Now()) {
					times[i].time(func() { s.must(url, o) })
				}
			}
		}
	}
	judge(b, "median", times[0].percentile(50), times[1].percentile(50), "≤ 2")
}

// longLine has a section for each client. The border itself has room for only ten trains at once.
func longLine(b *testing.B, sections int) (net *network.Network, lanes []lane, posts []string) {
	const name = "name: {hu: x, uk: x, en: x}"
	var places, between []string
	for i := range sections + 1 {
		places = append(places, fmt.Sprintf(`{id: p%d, code: P%d, %s, railway: R}`, i, i, name))
		posts = append(posts, fmt.Sprint("dispatcher@p", i))
	}
	for i := range sections {
		between = append(between, fmt.Sprintf(`{id: s%d, ends: [p%d, p%d], block: automatic, tracks: [{gauges: [1520]}]}`, i, i, i+1))
		lanes = append(lanes, lane{fmt.Sprint("p", i), fmt.Sprint("p", i+1), 1520})
	}
	net, err := network.Parse(fmt.Appendf(nil, "id: long\n%s\ncalendar: Europe/Kyiv\nplaces: [%s]\nsections: [%s]\n"+
		"railways: [{id: R, %s, zone: Europe/Kyiv, language: uk, gauge: 1520, register: du2}]",
		name, strings.Join(places, ", "), strings.Join(between, ", "), name))
	testkit.Must(b, err)
	return net, lanes, posts
}

func throughput(b *testing.B, at store.Location) {
	const clients, turns, runs = 32, 10, 10
	net, lanes, posts := longLine(b, clients)
	s := newServiceOn(b, net, at, posts...)
	urls := []string{s.start().url, startBaseline(b, at).url}
	s.takeDuty()
	var times [2]samples
	for turn := range turns {
		for i, url := range urls {
			times[i].time(func() {
				var all sync.WaitGroup
				for client, l := range lanes {
					all.Go(func() {
						for run := range runs {
							for _, o := range l.run(1+(turn*runs+run)*clients+client, time.Now()) {
								s.must(url, o)
							}
						}
					})
				}
				all.Wait()
			})
		}
	}
	rate := func(s samples) float64 { return float64(clients * runs * runSteps * time.Second / s.percentile(50)) }
	judge(b, "per-second", rate(times[0]), rate(times[1]), "≥ 0.5")
}
