// Package lending has the pages of lent locomotives and their accounts, for stations, traction desks and clerks.
package lending

import "kordon/gateway/pages/frame"

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{Site: shared}
	locomotivePages(s)
	billingPages(s)
}
