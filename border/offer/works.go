package offer

import (
	"maps"
	"slices"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/record"
	"kordon/border/works"
)

// PerSection offers a command that names a section once for each that the reader's place keeps.
func PerSection(tx *record.Tx, command string) Offer {
	o := For(tx)
	for _, section := range tx.Net.SectionsKept(tx.Here) {
		from := section.Ends[0]
		if section.EndsAt(tx.Here) {
			from = tx.Here
		}
		o.Add(Do(Choice, command, "from", from, "to", section.Across(from)).AskAll().naming(tx.Net.NameOf(section.ID)))
	}
	return o
}

// Possession says what the reader can do about a possession that is not over.
func Possession(tx *record.Tx, p border.Possession) Offer {
	o := For(tx)
	do := func(weight Weight, command string) Step { return Do(weight, command, "possession", p.ID).AskAll() }
	if slices.Contains(p.Unacknowledged(tx), tx.Here) {
		o.Try(Do(Choice, "message.acknowledge", "message", p.Approval.Message))
	}
	switch p.Stage {
	case border.Approved:
		o.Lead(do(Usual, "possession.start"))
	case border.Started:
		o.started(p)
		o.Add(do(Choice, "work.stable"), do(Choice, "possession.extend"))
	}
	o.Try(do(Usual, "possession.approve"), do(Grave, "possession.drop"))
	return o
}

func (o *Offer) started(p border.Possession) {
	o.Lead(Do(Choice, "possession.end", "possession", p.ID).Ask())
	request := Do(Choice, "work.request", "possession", p.ID).AskAll()
	if p.Gauge != 0 {
		request.With = append(request.With, "gauge", p.Gauge)
	}
	if slices.Contains(p.Places, o.tx.Here) {
		o.Add(request)
	}
}

// Fault says what the reader can add to an open entry of the fault book.
func Fault(tx *record.Tx, f faultbook.Fault) Offer {
	o := For(tx)
	do := func(weight Weight, command string) Step { return Do(weight, command, "fault", f.ID).AskAll() }
	o.Try(do(Usual, "fault.restore").Prefill("by", f.Leader), do(Choice, "fault.notify"), do(Choice, "fault.action"))
	flagman := do(Choice, "crossing.flagman").As("works.flagman_came")
	if f.Crossing != nil && f.Crossing.Flagman != "" {
		flagman = Do(Choice, "crossing.flagman", "fault", f.ID).As("works.flagman_left")
	}
	o.Try(flagman, do(Choice, "crossing.assess"))
	return o
}

// FaultBook says how the reader can hand a fault book over, or take it.
func FaultBook(tx *record.Tx, book works.FaultBook) Offer {
	o, handOver := For(tx), Do(Choice, "fault.hand_over").AskAll()
	for _, counter := range slices.Sorted(maps.Keys(book.Counters)) {
		handOver = handOver.Prefill("readings."+counter, " ") // Blank, because it is to be read off the panel.
	}
	o.Try(Do(Usual, "fault.take_over"))
	o.Add(Do(Choice, "fault.counter").AskAll().As("works.new_counter"), handOver)
	return o
}
