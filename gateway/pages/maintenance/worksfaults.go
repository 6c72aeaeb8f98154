package maintenance

import (
	"maps"
	"net/url"
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/works"
	"kordon/templates"
)

func faultsAt(tx *record.Tx, head templates.Works) any {
	page := templates.Faults{Works: head}
	page.Actions = append(
		forRole(tx, templates.Ask("fault.record").Primary(), templates.Ask("fault.work"), templates.Ask("fault.inspect")),
		perSection(tx, head.Place, "crossing.fail")...)
	for _, f := range border.Faults.Find(tx, "open:"+head.Place) {
		page.Open = append(page.Open, faultView(tx, f))
	}
	page.Recent, _ = border.Faults.List(tx, "place:"+head.Place, record.Page{Newest: true, Limit: recentWorks + len(page.Open)})
	page.Recent = slices.DeleteFunc(page.Recent, func(f border.Fault) bool { return f.Cleared == nil })

	book := works.FaultBookOf(tx, head.Place)
	page.Handover, page.Form = book.Handover, book.Form(tx).Check()
	handOver := templates.Ask("fault.hand_over")
	for _, name := range slices.Sorted(maps.Keys(book.Counters)) {
		use := templates.Ask("fault.counter", "counter", name).As("works.counter_used")
		page.Counters = append(page.Counters, templates.Counter{Name: name, Reading: book.Counters[name], Actions: forRole(tx, use)})
		handOver = handOver.Prefill("readings."+url.QueryEscape(name), " ") // Blank, because it is to be read off the panel.
	}
	page.Book = forRole(tx, templates.Ask("fault.counter").As("works.new_counter"), handOver)
	if book.Handover != nil && book.Handover.Signed.User != tx.Actor.User {
		page.Book = append(forRole(tx, templates.Do("fault.take_over").Primary()), page.Book...)
	}
	return page
}

func faultView(tx *record.Tx, f border.Fault) templates.OpenFault {
	view := templates.OpenFault{Fault: f}
	ask := func(command string) templates.Action { return templates.Ask(command, "fault", f.ID) }
	view.Offers = forRole(tx, ask("fault.restore").Prefill("by", f.Leader).Primary(), ask("fault.notify"), ask("fault.action"))
	if c := f.Crossing; c != nil {
		view.Unprotected, view.Findings = c.Unprotected(tx.Now), c.Findings()
		if c.Timed && c.Flagman == "" && !view.Unprotected {
			view.FlagmanFrom = c.FlagmanFrom()
		}
		flagman := ask("crossing.flagman").As("works.flagman_came")
		if c.Flagman != "" {
			flagman = templates.Do("crossing.flagman", "fault", f.ID).As("works.flagman_left")
		}
		view.Offers = append(view.Offers, forRole(tx, flagman, ask("crossing.assess"))...)
	}
	return view
}
