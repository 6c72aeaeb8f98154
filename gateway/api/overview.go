package api

import (
	"reflect"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/overview"
	"kordon/border/record"
	"kordon/gateway/web"
)

func overviewRoutes() []route {
	return []route{{
		Path: "/overview", Who: overview.Readers, Summary: "Read the whole line at a glance", Result: reflect.TypeFor[overview.Overview](),
		Handle: reading(func(_ *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
			return jsonReply(c, overview.Of(tx, billing.Awaited(tx)...)), nil
		}),
	}}
}
