package billing_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-fonts/liberation/liberationsansbold"
	"github.com/go-fonts/liberation/liberationsansregular"
	"github.com/jung-kurt/gofpdf"
	"github.com/xuri/excelize/v2"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/paper/papertest"
	"kordon/templates/sheet"
)

// against runs ours and its baseline by turns, and reports the ratio of their median times.
func against(b *testing.B, ours, bare func()) {
	var times [2][]time.Duration
	for b.Loop() {
		for i, run := range []func(){ours, bare} {
			start := time.Now()
			run()
			times[i] = append(times[i], time.Since(start))
		}
	}
	median := func(d []time.Duration) float64 { slices.Sort(d); return d[len(d)/2].Seconds() * 1000 }
	b.ReportMetric(median(times[0]), "ms")
	b.ReportMetric(median(times[0])/median(times[1]), "x-bare")
}

func benchOffice(b *testing.B) (o office, job, voucher string) {
	o = office{testkit.NewShift(b).OnDuty("zahony"), b}
	o.tariff("2026-01-01", "CHF", "47.35", "3.333", 15)
	job, voucher = o.confirmed(135*time.Minute, 4.5)
	return o, job, voucher
}

// The baseline puts the same words on four pages, in the same two fonts, with no layout or QR code.
func BenchmarkVoucher(b *testing.B) {
	o, _, id := benchOffice(b)
	v := paper.VoucherPrint{Link: "https://kordon.example/vouchers?code=A51J-VMJN"}
	o.Read(mav, func(tx *record.Tx) { v.Voucher, _ = billing.Vouchers.Get(tx, id) })
	var pdf []byte
	ours := func() {
		var err error
		pdf, err = paper.Voucher(o.Desk.Printer(i18n.HU, "zahony"), v)
		testkit.Must(b, err)
	}
	ours()
	pages := papertest.Pages(b, pdf)
	against(b, ours, func() {
		bare := gofpdf.New("P", "mm", "A4", "")
		bare.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
		bare.AddUTF8FontFromBytes("sans", "B", bytes.Clone(liberationsansbold.TTF))
		for _, page := range pages {
			bare.AddPage()
			for i, words := range slices.Collect(slices.Chunk(strings.Fields(page), 8)) {
				if i < 4 { // The title and the copy's number.
					bare.SetFont("sans", []string{"B", ""}[i/3], 10)
				}
				bare.Text(14, 20+6*float64(i), strings.Join(words, " "))
			}
		}
		testkit.Must(b, bare.Output(io.Discard))
	})
}

const exportRows = 100_000

// fill stores copies of a job, forty minutes apart, as a store would have them after some years.
func fill(b *testing.B, o office, id string) {
	var j billing.Job
	o.Read(mav, func(tx *record.Tx) { j, _ = billing.Jobs.Get(tx, id) })
	for n := 1; n < exportRows; {
		var rows []record.Row
		for ; n < exportRows && len(rows) < 5000; n++ {
			j.ID, j.Number = fmt.Sprint("e", 100+n), fmt.Sprintf("ZAH-2027-%04d", n)
			j.From = j.From.Add(40 * time.Minute)
			j.Until, j.KmIn = j.From.Add(time.Duration(n%200)*time.Minute), float64(n%40)/2
			body, err := json.Marshal(j)
			testkit.Must(b, err)
			month := j.Until.In(o.Desk.Network().Calendar.Location).Format("2006-01")
			rows = append(rows, record.Row{Table: billing.Jobs.Name, ID: j.ID, Tags: []string{"month:" + month}, Body: body})
		}
		testkit.Must(b, o.Desk.Store().Write(b.Context(), func(w *store.Writer) error {
			return w.Append(store.Entry{Outcome: store.Outcome{Seq: w.Head.Seq + 1}, Records: rows})
		}))
	}
}

// Ours reads every job from SQLite and prices it. The baseline has its cells at hand.
func BenchmarkExport(b *testing.B) {
	o, id, _ := benchOffice(b)
	fill(b, o, id)
	var peak uint64
	against(b, func() {
		peak = max(peak, peakMemory(func() {
			o.Read(mav, func(tx *record.Tx) {
				period, err := billing.NewPeriod(tx.Net, "2027-01-01", "2035-12-31")
				testkit.Must(b, err)
				jobs := sheet.Jobs(o.Desk.Printer(i18n.HU, "MAV"), tx.Net, period, billing.PricesOf(tx), billing.JobsIn(tx, period))
				testkit.Must(b, jobs.XLSX(io.Discard))
			})
		}))
	}, func() { bareExport(b) })
	b.ReportMetric(float64(peak)/(1<<20), "peak-MiB")
}

func bareExport(b *testing.B) {
	book := excelize.NewFile()
	defer book.Close()
	stream, err := book.NewStreamWriter("Sheet1")
	testkit.Must(b, err)
	for n := range exportRows {
		from := testkit.Start.Add(time.Duration(n) * 40 * time.Minute)
		testkit.Must(b, stream.SetRow(fmt.Sprint("A", n+1), []any{
			fmt.Sprint("e", 100+n), fmt.Sprintf("ZAH-2027-%04d", n), "Tolatómozdony", "igazolva", "Záhony", "UZ", shunter, "Машиніст",
			from, from.Add(time.Duration(n%200) * time.Minute), n % 200, float64(n%40) / 2, float64(n%20000) / 100, "CHF",
		}))
	}
	testkit.Must(b, stream.Flush())
	testkit.Must(b, book.Write(io.Discard))
}

// peakMemory samples what the Go runtime holds from the system while run runs.
func peakMemory(run func()) (peak uint64) {
	debug.FreeOSMemory()
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	done := make(chan struct{})
	go func() { defer close(done); run() }()
	for tick := time.Tick(10 * time.Millisecond); ; {
		select {
		case <-done:
			return peak
		case <-tick:
			metrics.Read(samples)
			peak = max(peak, samples[0].Value.Uint64()-samples[1].Value.Uint64())
		}
	}
}
