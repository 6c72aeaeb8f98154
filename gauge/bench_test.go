package gauge

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"kordon/gauge/table"
)

// timed adds up how long each of two jobs takes when they run in turns, so that both meet the same machine.
func timed(b *testing.B, one, other func()) (ratio float64) {
	var spent [2]time.Duration
	for b.Loop() {
		for i, job := range []func(){one, other} {
			start := time.Now()
			job()
			spent[i] += time.Since(start)
		}
	}
	return float64(spent[0]) / float64(spent[1])
}

// BenchmarkGrowth reports the cost of a wagon in a train of 600 against one in a train of 60: 1 is linear.
func BenchmarkGrowth(b *testing.B) {
	for _, g := range []Gauge{Broad, Standard} {
		groups := jumble(rand.New(rand.NewPCG(1, 2)), 60, oddities)
		short, long := sketch(groups), sketch(strings.Repeat(groups+";", 9)+groups)
		for name, job := range map[string]func(file string) func(){
			"read":  func(file string) func() { return func() { read(b, file) } },
			"check": func(file string) func() { list := read(b, file); return func() { Check(list, g, Conditions{}) } },
		} {
			b.Run(fmt.Sprint(name, "/", g), func(b *testing.B) {
				b.ReportMetric(timed(b, job(long), repeat(10, job(short))), "x-per-wagon")
			})
		}
	}
}

func repeat(n int, job func()) func() {
	return func() {
		for range n {
			job()
		}
	}
}

// BenchmarkSuggest reports the cost of a fix for 60 wagons in checks of the same train.
func BenchmarkSuggest(b *testing.B) {
	given := Conditions{Route: ToGate, Traction: Electric}
	for name, groups := range map[string]string{
		"one fault":   "59; 1 brake=pipe",
		"jumbled":     jumble(rand.New(rand.NewPCG(3, 4)), 60, oddities[:12]),
		"no order":    strings.Repeat("9; 1 coupler_mm=900;", 5) + "10",
		"half astray": strings.Repeat("1 brake=pipe load_t=0 type=tank; 1 notes=escort; 1 danger=3 load_t=5;", 19) + "3",
	} {
		for _, g := range []Gauge{Broad, Standard} {
			b.Run(fmt.Sprint(name, "/", g), func(b *testing.B) {
				list := train(b, groups)
				ratio := timed(b, func() { Suggest(list, g, given) }, repeat(100, func() { Check(list, g, given) }))
				b.ReportMetric(100*ratio, "checks")
			})
		}
	}
}

// BenchmarkOversized reports all the memory that refusing a file allocates, which bounds what it holds.
func BenchmarkOversized(b *testing.B) {
	fill := func(head, piece string) []byte {
		return []byte(head + strings.Repeat(piece, (table.MaxBytes-len(head))/len(piece)))
	}
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	part, _ := archive.Create("xl/worksheets/sheet1.xml")
	for range 200 {
		_, _ = part.Write(make([]byte, 1<<20))
	}
	_ = archive.Close()
	const head = "number;axles;tare_t;load_t\n"
	for name, file := range map[string][]byte{
		"bytes": make([]byte, table.MaxBytes+1), "unzipped": bomb.Bytes(), "depth": fill("", "<a>"),
		"rows": fill(head, "61001004;4;24;55\n"), "columns": fill(head, ";1"), "message": fill("(:02 1 1 1 1 1 1\n", "1 61001004\n"),
	} {
		b.Run(name, func(b *testing.B) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				if _, err := Read(file); err == nil {
					b.Fatal("not refused")
				}
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)/(1<<20), "MiB")
		})
	}
}
