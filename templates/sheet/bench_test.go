package sheet

import (
	"errors"
	"io"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/i18n"
)

const exportRows = 100_000

func exportCells(i int) []any {
	at := time.Date(2027, 1, 11, 0, i, 0, 0, time.UTC)
	return []any{i, at, strconv.Itoa(45000 + i%900), "Záhony", "Роз’їзд № 3", 1520, float64(i) / 4, "line.depart"}
}

func kitExport() error {
	rows := func(yield func(Row) bool) {
		for i := range exportRows {
			if !yield(Row{Cells: exportCells(i)}) {
				return
			}
		}
	}
	return XLSX(io.Discard, i18n.Builtin().Printer(i18n.HU, time.UTC), Table{Columns: make([]Column, 8), Rows: rows})
}

func bareExport() error {
	file := excelize.NewFile()
	stream, err := file.NewStreamWriter("Sheet1")
	if err != nil {
		return err
	}
	moment, err := file.NewStyle(&excelize.Style{NumFmt: 22})
	for i := 0; i < exportRows && err == nil; i++ {
		cells := exportCells(i)
		cells[1] = excelize.Cell{StyleID: moment, Value: cells[1]}
		err = stream.SetRow(cellName(1, i+1), cells)
	}
	return errors.Join(err, stream.Flush(), file.Write(io.Discard), file.Close())
}

// BenchmarkExport compares 100,000 rows with a bare excelize stream of the same cells. Its memory
// is all that the process has taken from the system, so run it alone.
func BenchmarkExport(b *testing.B) {
	var spent [2]time.Duration
	for b.Loop() {
		for i, export := range []func() error{kitExport, bareExport} {
			runtime.GC()
			start := time.Now()
			if err := export(); err != nil {
				b.Fatal(err)
			}
			spent[i] += time.Since(start)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(spent[0])/float64(spent[1]), "x-bare")
	b.ReportMetric(float64(memory.Sys)/(1<<20), "MiB")
}
