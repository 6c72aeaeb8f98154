package sheet

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"kordon/i18n"
)

// CSV writes a table's header and rows for other programs: UTF-8 with a byte-order mark, commas,
// a decimal point, and ISO 8601 times with their offset. It cannot show that a row is struck
// through, so a table with such rows should also say so in a column.
func CSV(w io.Writer, p i18n.Printer, t Table) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil { // Excel takes a file without it for ANSI.
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	fields := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		fields[i] = inert(strings.ReplaceAll(c.Title, "\n", " / "))
	}
	if err := out.Write(fields); err != nil {
		return err
	}
	if t.Rows != nil {
		for row := range t.Rows {
			clear(fields)
			for i, value := range row.Cells[:min(len(row.Cells), len(fields))] {
				fields[i] = field(p, value)
			}
			if err := out.Write(fields); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func field(p i18n.Printer, value any) string {
	switch v := value.(type) {
	case string:
		return inert(v)
	case int, int64, bool:
		return p.Value(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case decimal.Decimal:
		return v.String()
	case Money:
		return v.Amount.StringFixed(2)
	case Formula:
		return field(p, v.Value)
	case Date:
		return inert(string(v))
	case Exact:
		return field(p, time.Time(v))
	case Clock:
		return field(p, time.Time(v))
	case time.Time:
		if v.IsZero() {
			return ""
		}
		return v.In(p.Zone).Format(time.RFC3339)
	default:
		return inert(p.Value(v))
	}
}

// inert puts an apostrophe before text that a spreadsheet program would run as a formula.
func inert(text string) string {
	text = strings.ToValidUTF8(text, "\ufffd")
	if rest := strings.TrimLeft(text, " \t\r\n"); rest != "" && strings.ContainsRune("=+-@", rune(rest[0])) {
		return "'" + text
	}
	return text
}
