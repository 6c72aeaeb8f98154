// Package people has signing in, a person's own account, and the admins' pages.
package people

import "kordon/gateway/pages/frame"

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{Site: shared}
	demoPages(s)
	signInPages(s)
	accountPages(s)
	adminPages(s)
	webhookPages(s)
	sitePages(s)
	postboxPage(s)
}
