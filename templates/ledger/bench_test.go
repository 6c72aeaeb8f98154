package ledger

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"testing"
	"time"

	"github.com/go-fonts/liberation/liberationsansbold"
	"github.com/go-fonts/liberation/liberationsansregular"
	"github.com/jung-kurt/gofpdf"

	"kordon/border/books"
	"kordon/gateway/testkit"
	"kordon/templates/paper"
)

func bareTable(t paper.Table) error {
	pdf := gofpdf.New("L", "mm", "A4", "")
	pdf.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
	pdf.AddUTF8FontFromBytes("sans", "B", bytes.Clone(liberationsansbold.TTF))
	pdf.AddPage()
	pdf.SetFont("sans", "B", 7)
	for _, c := range t.Columns {
		pdf.CellFormat(12, 5, c.Title, "1", 0, "", false, 0, "")
	}
	pdf.SetFont("sans", "", 7)
	for _, row := range t.Rows {
		pdf.Ln(5)
		for _, cell := range row.Cells {
			pdf.CellFormat(12, 5, cell, "1", 0, "", false, 0, "")
		}
	}
	return pdf.Output(io.Discard)
}

// BenchmarkRegister compares a day's register of 200 trains with a bare gofpdf table of the same
// cells: x-bare for the printing, x-bare-with-reading with the store's queries and the layout too.
func BenchmarkRegister(b *testing.B) {
	d := newDesk(b)
	minute := func(i, plus int) string { return fmt.Sprint("0:", 365+5*i+plus) }
	for i := range 200 {
		d.plan(strconv.Itoa(45000+2*i), "zahony", "loop3", minute(i, 2))
	}
	for i := range 200 {
		d.send(strconv.Itoa(45000+2*i), "zahony", "loop3", minute(i, 0))
		d.arrive(strconv.Itoa(45000+2*i), "loop3", minute(i, 4))
	}
	var reading, printing, bare time.Duration
	for b.Loop() {
		start := time.Now()
		book := d.open("register", "zahony", day, "", books.Equipment{})
		read := time.Now()
		_, err := book.PDF()
		testkit.Must(b, err)
		reading, printing = reading+read.Sub(start), printing+time.Since(read)

		cells := book.table()
		start = time.Now()
		testkit.Must(b, bareTable(cells))
		bare += time.Since(start)
	}
	b.ReportMetric(float64(printing)/float64(bare), "x-bare")
	b.ReportMetric(float64(reading+printing)/float64(bare), "x-bare-with-reading")
}
