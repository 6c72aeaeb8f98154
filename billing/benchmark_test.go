package billing_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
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

// copies makes jobs like one, forty minutes apart, as a store would have them after some years.
func copies(like billing.Job) iter.Seq[billing.Job] {
	return func(yield func(billing.Job) bool) {
		for n, j := 0, like; n < exportRows && yield(j); n++ {
			j.ID, j.Number = fmt.Sprint("e", 100+n), fmt.Sprintf("ZAH-2027-%04d", n)
			j.From = j.From.Add(40 * time.Minute)
			j.Until, j.KmIn = j.From.Add(time.Duration(n%200)*time.Minute), float64(n%40)/2
		}
	}
}

func keep(b *testing.B, o office, jobs iter.Seq[billing.Job]) {
	var rows []record.Row
	for j := range jobs {
		body, err := json.Marshal(j)
		testkit.Must(b, err)
		month := j.Until.In(o.Desk.Network().Calendar.Location).Format("2006-01")
		if rows = append(rows, record.Row{Table: billing.Jobs.Name, ID: j.ID, Tags: []string{"month:" + month}, Body: body}); len(rows) == 1000 {
			testkit.Must(b, o.Desk.Store().Write(b.Context(), func(w *store.Writer) error {
				return w.Append(store.Entry{Outcome: store.Outcome{Seq: w.Head.Seq + 1}, Records: rows})
			}))
			rows = nil
		}
	}
}

// Both sides take their jobs from the same source: from memory, which compares the writers alone,
// or from SQLite, where reading is most of the time. Only ours prices, words and formats them.
func BenchmarkExport(b *testing.B) {
	for _, source := range []string{"memory", "store"} {
		b.Run(source, func(b *testing.B) {
			o, id, _ := benchOffice(b)
			var like billing.Job
			o.Read(mav, func(tx *record.Tx) { like, _ = billing.Jobs.Get(tx, id) })
			period, err := billing.NewPeriod(o.Desk.Network(), "2027-01-01", "2035-12-31")
			testkit.Must(b, err)
			jobs := func(*record.Tx) iter.Seq[billing.Job] { return copies(like) }
			if source == "store" {
				keep(b, o, copies(like))
				jobs = func(tx *record.Tx) iter.Seq[billing.Job] { return billing.JobsIn(tx, period) }
			}
			ours := func() {
				o.Read(mav, func(tx *record.Tx) {
					export := sheet.Jobs(o.Desk.Printer(i18n.HU, "MAV"), tx.Net, period, billing.PricesOf(tx), jobs(tx))
					testkit.Must(b, export.XLSX(io.Discard))
				})
			}
			peak := peakMemory(ours)
			against(b, ours, func() { o.Read(mav, func(tx *record.Tx) { bareExport(b, jobs(tx)) }) })
			b.ReportMetric(float64(peak)/(1<<20), "peak-MiB")
		})
	}
}

func bareExport(b *testing.B, jobs iter.Seq[billing.Job]) {
	book := excelize.NewFile()
	defer book.Close()
	stream, err := book.NewStreamWriter("Sheet1")
	testkit.Must(b, err)
	n := 0
	for j := range jobs {
		n++
		testkit.Must(b, stream.SetRow(fmt.Sprint("A", n), []any{
			j.ID, j.Number, "Tolatómozdony", "igazolva", "Záhony", j.Supplier, j.Locomotive, j.DriverName,
			j.From, j.Until, j.Minutes(), j.KmIn + j.KmOut, float64(n%20000) / 100, "CHF",
		}))
	}
	if n != exportRows {
		b.Fatalf("%d rows", n)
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
