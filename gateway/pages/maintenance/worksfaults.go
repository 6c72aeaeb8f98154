package maintenance

import (
	"maps"
	"slices"

	"kordon/border/faultbook"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/works"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

func faultsAt(v frame.View, head templates.Works) any {
	tx, page := v.Tx, templates.Faults{Works: head}
	entry := func(weight offer.Weight, command string, with ...any) offer.Step {
		return offer.Do(weight, command, with...).AskAll()
	}
	page.Actions = append(
		v.Possible(entry(offer.Usual, "fault.record"), entry(offer.Choice, "fault.work"), entry(offer.Choice, "fault.inspect")),
		templates.Offered(offer.PerSection(tx, "crossing.fail").Steps...)...)
	for _, f := range faultbook.OpenFaults(tx, head.Place) {
		page.Open = append(page.Open, faultView(tx, f))
	}
	page.Recent = faultbook.LatestFaults(tx, head.Place, recentWorks+len(page.Open))
	page.Recent = slices.DeleteFunc(page.Recent, func(f faultbook.Fault) bool { return f.Cleared == nil })

	book := works.FaultBookOf(tx, head.Place)
	page.Handover, page.Form, page.Book = book.Handover, book.Form(tx).Check(), templates.Offered(offer.FaultBook(tx, book).Steps...)
	for _, name := range slices.Sorted(maps.Keys(book.Counters)) {
		use := entry(offer.Choice, "fault.counter", "counter", name).As("works.counter_used")
		page.Counters = append(page.Counters, templates.Counter{Name: name, Reading: book.Counters[name], Actions: v.Possible(use)})
	}
	return page
}

func faultView(tx *record.Tx, f faultbook.Fault) templates.OpenFault {
	view := templates.OpenFault{Fault: f, Offers: templates.Offered(offer.Fault(tx, f).Steps...)}
	if c := f.Crossing; c != nil {
		view.Unprotected, view.Findings = c.Unprotected(tx.Now), c.Findings()
		if c.Timed && c.Flagman == "" && !view.Unprotected {
			view.FlagmanFrom = c.FlagmanFrom()
		}
	}
	return view
}
