package table

import (
	"archive/zip"
	"bytes"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxElements bounds the parts that excelize holds in memory whole: styles, strings and the like.
const maxElements = 120_000

// sheets yields the visible sheets of a workbook, in order.
func sheets(data []byte, _ string) (grids []grid, err error) {
	if err := inspect(data); err != nil {
		return nil, err
	}
	// With both limits equal, excelize never spills to a temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: MaxUnzipped, UnzipXMLSizeLimit: MaxUnzipped,
	})
	if err != nil || book.SheetCount == 0 {
		return nil, &Error{Key: "table.not_text"}
	}
	defer book.Close()
	props, err := book.GetWorkbookProps()
	date1904 := err == nil && props.Date1904 != nil && *props.Date1904
	budget := MaxCells
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name)
		g := sheet(book, name, &budget)
		g.name, g.hidden, g.date1904 = name, !visible, date1904
		grids = append(grids, g)
	}
	return grids, nil
}

func sheet(book *excelize.File, name string, budget *int) (g grid) {
	rows, err := book.Rows(name)
	if err != nil {
		return grid{err: &Error{Key: "table.damaged"}}
	}
	defer rows.Close()
	for number := 1; rows.Next(); number++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			g.err = &Error{Key: "table.damaged"}
			return g
		}
		// Many cells can share one long text, so a cell counts by its length.
		slots := make([]slot, len(cells))
		for i, cell := range cells {
			*budget -= 1 + len(cell)/(MaxUnzipped/MaxCells)
			slots[i] = textSlot(tidy(cell))
			if _, err := strconv.ParseFloat(cell, 64); err == nil {
				slots[i].kind = numeric
			}
		}
		if *budget < 0 && len(cells) <= MaxColumns {
			g.err = overLimit("table.too_many_cells", MaxCells)
			return g
		}
		if !g.add(line{number: number, slots: slots}) {
			return g
		}
	}
	if rows.Error() != nil {
		g.err = &Error{Key: "table.damaged"}
	}
	return g
}

var noisy = regexp.MustCompile(`^-?\d{1,15}\.\d{2,20}(E-\d\d?)?$`)

// tidy gives a number the 15 digits that a spreadsheet shows: it stores 2.1 as 2.1000000000000001.
func tidy(cell string) string {
	const shown = 15
	if len(cell) <= shown+1 || !noisy.MatchString(cell) {
		return cell
	}
	x, _ := strconv.ParseFloat(cell, 64)
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', shown-1, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// inspect streams through a workbook before excelize sees it. Excelize takes a sheet that breaks off
// for one that ends, and would lose the last rows without a word.
func inspect(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return &Error{Key: "table.damaged"}
	}
	var size uint64
	for _, part := range archive.File {
		// The zip reader fails if a part outgrows the size that it declares.
		if size += min(part.UncompressedSize64, MaxUnzipped+1); size > MaxUnzipped {
			return overLimit("table.unzips_too_large", MaxUnzipped>>20)
		}
	}
	held := 0
	for _, part := range archive.File {
		if ext := path.Ext(part.Name); ext != ".xml" && ext != ".rels" {
			continue
		}
		elements, err := inspectPart(part)
		if err != nil {
			return err
		}
		if !strings.HasPrefix(part.Name, "xl/worksheets/") {
			held += elements
		}
		if held > maxElements {
			return overLimit("table.too_many_cells", MaxCells)
		}
	}
	return nil
}

func inspectPart(part *zip.File) (elements int, err error) {
	r, err := part.Open()
	if err != nil {
		return 0, &Error{Key: "table.damaged"}
	}
	defer r.Close()
	return ScanXML(r)
}
