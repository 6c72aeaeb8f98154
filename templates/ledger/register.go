package ledger

import (
	"slices"
	"strconv"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/track"
	"kordon/templates/sheet"
)

// register lays the train register out as the place's railway does.
func register(b Book, entries []books.Row, e books.Equipment) Book {
	if b.net.Railway(b.span.Place).Register == "du2" {
		return du2(b, entries)
	}
	return mav(b, entries, e)
}

// ownRow adds a date, or a message that has no column, and reports whether the entry was one.
func (b *Book) ownRow(entry books.Row) bool {
	switch e := entry.Message; {
	case entry.Date != "":
		b.add(sheet.Date(entry.Date)).Heading = true
	case e != nil:
		m := e.Message
		text := b.p.Value(m.Saying(b.net))
		if m.Form != border.FormDuty || marked(m) { // Taking duty is its own signature.
			text += " – " + b.sender(m)
		}
		row := b.add(b.clock(e.At, entry.At), text)
		row.Struck, row.Marked = e.Struck, marked(m)
	default:
		return false
	}
	return true
}

// movementRow adds a row whose cell at index remarks is still to be filled with the movements' notes.
func (b *Book) movementRow(cells []any, remarks int, movements ...*books.Movement) {
	row := b.add(cells...)
	var notes []string
	for _, m := range movements {
		row.Struck = m.Struck
		if !m.Struck && m.State != track.Arrived {
			notes = append(notes, b.p.Value(m.State))
		}
		for _, step := range m.Steps {
			if step.Form == border.FormOrder {
				notes, row.Order = append(notes, b.p.T("books.order", "number", step.Number)), step.ID
			}
			if own := b.notes(step); len(own) > 0 {
				notes = append(notes, b.Text(b.clock(books.When(step), books.When(step)))+" – "+join(own))
			}
			row.Marked = row.Marked || marked(step)
		}
	}
	cells[remarks] = join(notes)
}

// The columns of MÁV's register have the numbers of F.2 app. 7.2. It has none for the gauge.
const (
	mavGauge   = 0
	mavRemarks = 20
)

var (
	mavColumns = []int{1, 2, mavGauge, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, mavRemarks, 21}
	mavByHand  = []int{3, 6, 8, 9, 12, 13, 14, 18}
	mavWidths  = map[int]float64{1: 38, 2: 13, mavRemarks: 50}
)

func mav(b Book, entries []books.Row, e books.Equipment) Book {
	b.Name, b.Legend = "register_mav", b.p.T("books.register_mav.legend")
	numbers := slices.DeleteFunc(slices.Clone(mavColumns), e.Spares)
	for _, n := range numbers {
		c := b.figure("mav_"+strconv.Itoa(n), 9.5)
		if n != mavGauge {
			c.Title = strconv.Itoa(n) + ". " + c.Title
		}
		c.Turned, c.ByHand, c.Prose = true, slices.Contains(mavByHand, n), n == mavRemarks
		if width, wide := mavWidths[n]; wide {
			c.Width, c.Turned, c.Align = width, false, 0
		}
	}
	for _, entry := range entries {
		if b.ownRow(entry) {
			continue
		}
		all, cells := b.mavCells(entry), make([]any, len(numbers))
		for i, n := range numbers {
			cells[i] = all[n]
		}
		b.movementRow(cells, slices.Index(numbers, mavRemarks), entry.Movement)
	}
	return b
}

// mavCells fills the columns by their numbers. Arrival and departure are the station's own; the
// neighbour's stand where their reports do.
func (b Book) mavCells(entry books.Row) (cells [22]any) {
	m := entry.Movement
	cells[1], cells[2], cells[mavGauge] = b.place(m.From)+" → "+b.place(m.To), m.Train, int(m.Gauge)
	for n, t := range map[int]time.Time{
		4: m.Refused, 5: m.Granted, 10: m.Notified, 11: m.Expected, 17: m.Departed.At, 21: m.Arrived.At,
	} {
		cells[n] = b.clock(t, entry.At)
	}
	if m.Departed.Place == b.span.Place {
		cells[16], cells[7] = cells[17], m.Departed.Track
	}
	if m.Arrived.Place == b.span.Place {
		if cells[15] = cells[21]; m.Arrived.Track != "" {
			cells[7] = m.Arrived.Track
		}
	}
	if m.Consist != nil && m.Consist.LengthM > 0 {
		cells[19] = int(m.Consist.LengthM + 0.999)
	}
	return cells
}

// du2Half is how many columns odd and even trains have each: the form's nine, and the gauge.
const du2Half = 10

// du2 gives a train one row for its way in and its way out, odd trains on the left.
func du2(b Book, entries []books.Row) Book {
	b.Name, b.Legend = "register_du2", b.p.T("books.register_du2.legend")
	for _, half := range []string{"odd", "even"} {
		for i, key := range []string{"du2_1", "gauge", "du2_2", "du2_3", "du2_4", "du2_5", "du2_6", "du2_7", "du2_8", "du2_9"} {
			c := b.figure(key, 9.5)
			c.Group, c.Turned = b.p.T("books.column."+half), true
			switch i {
			case 0:
				c.Width = 14
			case du2Half - 1:
				c.Width, c.Turned, c.Align, c.Prose = 46, false, 0, true
			}
		}
	}
	joined := map[*books.Movement]bool{}
	for i, entry := range entries {
		if b.ownRow(entry) || joined[entry.Movement] {
			continue
		}
		visit := []*books.Movement{entry.Movement}
		if other := otherHalf(b.span.Place, entry.Movement, entries[i+1:]); other != nil && !joined[other] {
			visit, joined[other] = append(visit, other), true
		}
		cells, offset := make([]any, 2*du2Half), 0
		if entry.Movement.Even {
			offset = du2Half
		}
		for _, m := range visit {
			b.du2Cells(cells[offset:], m, entry.At)
		}
		b.movementRow(cells, offset+du2Half-1, visit...)
	}
	return b
}

// otherHalf finds the movement on which a train that comes to the place goes on, or the reverse.
func otherHalf(place string, m *books.Movement, later []books.Row) *books.Movement {
	used := func(m *books.Movement) bool { return !m.Struck && (m.State.Open() || m.State == track.Arrived) }
	for _, entry := range later {
		o := entry.Movement
		if o != nil && o.Run == m.Run && used(m) && used(o) && (m.To == place && o.From == place || m.From == place && o.To == place) {
			return o
		}
	}
	return nil
}

func (b Book) du2Cells(cells []any, m *books.Movement, row time.Time) {
	cells[0], cells[1] = m.Train, int(m.Gauge)
	enter := func(r books.Report, here, there int) {
		if r.At.IsZero() {
			return
		}
		if r.Place != b.span.Place {
			cells[there] = b.clock(r.At, row)
		} else if cells[here] = b.clock(r.At, row); r.Track != "" {
			cells[4] = r.Track
		}
	}
	enter(m.Departed, 5, 2)
	enter(m.Arrived, 3, 6)
	if c := m.Consist; c != nil {
		if cells[7] = c.Wagons; c.GrossT > 0 {
			cells[8] = int(c.GrossT + 0.5)
		}
	}
}
