// Package history has the pages on which stationmasters and auditors look things up: the books, the
// train graph, the report, the journal and the search.
package history

import "kordon/gateway/pages/frame"

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{Site: shared}
	searchPages(s)
	journalPages(s)
	bookPages(s)
	graphPages(s)
	reportPages(s)
}
