package ledger

import (
	"slices"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
	"kordon/templates/sheet"
)

// number is a record's number in the books: that of its journal entry, which both stations share.
func number(id string) string { return strings.TrimPrefix(id, "e") }

func gaugeCell(g gauge.Gauge) any {
	if g == 0 {
		return nil
	}
	return int(g)
}

// dateRows returns a function that starts each day with its date.
func (b *Book) dateRows() func(time.Time) {
	last := ""
	return func(at time.Time) {
		if day := network.Day(at, b.p.Zone); day != last {
			b.add(sheet.Date(day)).Heading, last = true, day
		}
	}
}

func (b Book) places(ids []string) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = b.place(id)
	}
	return strings.Join(names, ", ")
}

// messageBook lays the message book out, after UZ's ДУ-47.
func messageBook(b Book, entries []books.Entry) Book {
	b.Name = "messages"
	b.Legend = b.p.T("books.messages.legend")
	b.figure("sent", 17)
	b.figure("received", 17)
	b.figure("time", 13)
	b.column("party", 32)
	b.figure("form", 14)
	b.prose("text", 110)
	b.prose("signatures", 66)
	dateRow := b.dateRows()
	for _, e := range entries {
		dateRow(e.At)
		m := e.Message
		cells := []any{nil, nil, sheet.Clock(e.At), b.place(m.Stamp.Place), nil, b.p.Value(m.Saying(b.net)), b.signatures(m)}
		if m.Stamp.Place == b.span.Place {
			cells[0], cells[3] = number(m.ID), b.places(m.Receivers())
		} else {
			cells[1] = number(m.ID)
		}
		if strings.Contains(string(m.Form), "/") {
			cells[4] = string(m.Form)
		}
		row := b.add(cells...)
		if row.Struck, row.Marked = e.Struck, marked(m); m.Form == border.FormOrder {
			row.Order = m.ID
		}
	}
	return b
}

func (b Book) signatures(m border.Message) string {
	parts := []string{m.Stamp.Name}
	if s := m.ReadBack; s != nil {
		parts = append(parts, b.p.T("books.read_back", "who", b.signed(*s), "time", b.Text(b.clock(s.At, m.Stamp.At))))
	}
	if s := m.Confirmed; s != nil {
		parts = append(parts, b.p.T("books.confirmed", "who", b.signed(*s), "time", b.Text(b.clock(s.At, m.Stamp.At))))
	}
	return join(append(parts, b.notes(m)...))
}

// faultBook lays the fault book out, after F.2 app. 28.3.
func faultBook(b Book, book books.FaultBook) Book {
	b.Name = "faults"
	b.figure("number", 14)
	b.figure("fault_code", 18)
	b.column("fault_start", 34)
	b.prose("finding", 66)
	b.prose("action", 80)
	b.prose("restoration", 57)
	for _, f := range book.Faults {
		where := f.Found.Place
		if f.Section != "" {
			where = f.Section
		}
		finding := join([]string{b.place(where) + ": " + b.p.Value(f.Described()), b.signed(f.Found)})
		row := b.add(number(f.ID), f.Code, f.Found.At, finding, b.action(f), b.restoration(f.Fault))
		row.Marked = f.Found.Marked() || f.Cleared != nil && f.Cleared.Marked()
	}
	for _, shift := range book.Handovers {
		b.add(number(shift.Shift), nil, shift.From, b.p.T("books.fault_handover", "name", shift.Name))
	}
	slices.SortStableFunc(b.Rows, func(x, y Row) int { return x.Cells[2].(time.Time).Compare(y.Cells[2].(time.Time)) })
	return b
}

func (b Book) restoration(f faultbook.Fault) string {
	switch {
	case f.Cleared == nil:
		return b.p.T("books.fault_open")
	case f.Kind == faultbook.BookHandover:
		return b.p.T("books.fault_taken_over", "who", b.signed(*f.Cleared), "time", f.Cleared.At)
	case f.Kind == faultbook.Inspection, f.Kind == faultbook.CounterUse:
		return ""
	}
	return join([]string{b.p.Moment(f.Cleared.At), b.p.Value(f.Remedy), b.p.Value(f.Repair), b.signed(*f.Cleared)})
}

func (b Book) action(f books.FaultEntry) string {
	var parts []string
	if told := slices.DeleteFunc(slices.Clone(f.Places), func(place string) bool { return place == f.Found.Place }); len(told) > 0 {
		parts = append(parts, b.p.T("books.fault_told", "places", b.places(told), "time", f.Found.At))
	}
	if m := f.Told; m.ID != "" && m.Form != border.FormFault {
		parts = append(parts, b.p.Value(m.Saying(b.net))+" – "+b.signed(m.Stamp))
	}
	for _, action := range f.Actions {
		parts = append(parts, b.p.Value(action)+" – "+b.signed(action.Stamp))
	}
	return strings.Join(parts, "\n")
}

// restrictionBook lays out the restrictions and closures in force, after UZ's ДУ-60.
func restrictionBook(b Book, restrictions []border.Restriction) Book {
	b.Name = "restrictions"
	b.figure("number", 12)
	b.prose("where", 48)
	b.figure("gauge", 17)
	b.figure("speed", 19)
	b.column("from", 32)
	b.column("until", 32)
	b.prose("reason", 50)
	b.prose("added", 32)
	b.prose("lifted", 32)
	for _, r := range restrictions {
		var speed, until any = r.Speed, r.Until
		if r.Closed {
			speed = b.p.T("books.closed")
		}
		if r.Until.IsZero() {
			until = b.p.T("books.until_lifted")
		}
		gauges := gaugeCell(r.Gauge)
		if gauges == nil {
			gauges = b.p.T("books.every_gauge")
		}
		lifted := ""
		if r.Lifted != nil {
			lifted = b.p.Moment(r.Lifted.At) + "; " + b.signed(*r.Lifted)
		}
		reason := join([]string{b.p.Value(r.Reason), b.p.Value(r.Precautions)})
		row := b.add(number(r.ID), b.site(r), gauges, speed, r.Time, until, reason, b.signed(r.Added), lifted)
		row.Marked = r.Added.Marked() || r.Lifted != nil && r.Lifted.Marked()
	}
	return b
}

func (b Book) site(r border.Restriction) string {
	parts := []string{b.place(r.From)}
	if r.Section != "" {
		parts[0] = b.place(r.Section)
	}
	if r.Km != nil && r.ToKm != nil {
		parts = append(parts, b.p.T("books.kilometres", "from", *r.Km, "to", *r.ToKm,
			"from_chainage", network.Chainage(*r.Km), "to_chainage", network.Chainage(*r.ToKm)))
	}
	if r.Track != "" {
		parts = append(parts, b.p.T("books.track", "track", r.Track))
	}
	return join(parts)
}

// gateLog lays the X-ray log out.
func gateLog(b Book, log []books.GateEntry) Book {
	b.Name = "xray"
	b.figure("time", 17)
	b.column("train", 17)
	b.figure("gauge", 17)
	b.prose("event", 92)
	b.figure("min_speed", 18)
	b.figure("max_speed", 18)
	b.figure("braked", 22)
	b.prose("signatures", 68)
	dateRow := b.dateRows()
	for _, e := range log {
		dateRow(e.At)
		m := e.Message
		event := b.p.Value(m.Saying(b.net))
		if e.Unrecorded {
			event += " " + b.p.T("books.unrecorded")
		}
		cells := []any{sheet.Clock(e.At), m.Train, gaugeCell(m.Gauge), event, nil, nil, nil, b.sender(m)}
		if passage := e.Passage; passage != nil {
			if cells[4], cells[5], cells[6] = passage.MinKmh, passage.MaxKmh, record.Term("books.no"); passage.Braked {
				cells[6] = record.Term("books.yes")
			}
		}
		row := b.add(cells...)
		row.Struck, row.Marked = e.Struck, marked(m)
	}
	return b
}
