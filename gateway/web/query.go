package web

import (
	"math"
	"strconv"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
)

// Sizes of a page of results.
const (
	DefaultLimit = 100
	MaxLimit     = 500
)

// Limit reads ?limit=.
func Limit(c *gin.Context) (int, error) {
	if c.Query("limit") == "" {
		return DefaultLimit, nil
	}
	n, err := strconv.Atoi(c.Query("limit"))
	if err != nil || n < 1 || n > MaxLimit {
		return 0, record.Invalid("limit", "range", record.Facts{"min": 1, "max": MaxLimit})
	}
	return n, nil
}

// Seq reads a query parameter that holds an entry's number. It is zero if absent.
func Seq(c *gin.Context, name string) (int64, error) {
	if c.Query(name) == "" {
		return 0, nil
	}
	n, err := strconv.ParseInt(c.Query(name), 10, 64)
	if err != nil || n < 0 || n == math.MaxInt64 {
		return 0, record.Invalid(name, "seq", nil)
	}
	return n, nil
}
