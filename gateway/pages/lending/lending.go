// Package lending has the pages of lent locomotives and their accounts, for stations, traction desks and clerks.
package lending

import "kordon/gateway/pages/frame"

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{Site: shared}
	shared.Describers = append(shared.Describers, describe)
	locomotivePages(s)
	billingPages(s)
}
