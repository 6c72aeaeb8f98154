// Package pages serves what people see in a browser.
package pages

import (
	"github.com/gin-gonic/gin"

	"kordon/gateway/web"
)

// Register adds the pages to a router.
func Register(_ *gin.Engine, _ *web.App) {}
