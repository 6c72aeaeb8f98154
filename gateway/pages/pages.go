// Package pages serves what people see in a browser. Each group of users has a package beneath it, and
// [frame] is what those share.
package pages

import (
	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/pages/conversation"
	"kordon/gateway/pages/dayplans"
	"kordon/gateway/pages/dispatch"
	"kordon/gateway/pages/drivers"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/history"
	"kordon/gateway/pages/lending"
	"kordon/gateway/pages/maintenance"
	"kordon/gateway/pages/operators"
	"kordon/gateway/pages/overview"
	"kordon/gateway/pages/people"
	"kordon/gateway/pages/planning"
	"kordon/gateway/pages/trainlists"
	"kordon/gateway/web"
)

// landings is where each role's work begins.
var landings = map[record.Role]string{
	record.Dispatcher: "/board", record.Stationmaster: "/board", record.Auditor: "/board",
	record.Customs: "/gate", record.Traction: "/traction", record.Clerk: "/billing",
	record.Driver: "/trip", record.Admin: "/admin",
	record.Controller: "/overview", record.Operator: "/operator", record.System: "/account",
}

// Register adds the pages to a router.
func Register(router *gin.Engine, app *web.App) {
	s := frame.New(router, app)
	s.Get("/", record.Everyone, func(c *gin.Context) error {
		u, _ := web.User(c)
		if u.Role == record.Driver && s.Desk.Network().Control != nil {
			return frame.Redirect(c, "/crew")
		}
		return frame.Redirect(c, landings[u.Role])
	})
	planning.Register(s)
	dayplans.Register(s)
	dispatch.Register(s)
	overview.Register(s)
	people.Register(s)
	lending.Register(s)
	history.Register(s)
	maintenance.Register(s)
	trainlists.Register(s)
	operators.Register(s)
	drivers.Register(s)
	conversation.Register(s)
}
