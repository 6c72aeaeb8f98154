package api

import (
	"net/http"
	"reflect"

	"github.com/gin-gonic/gin"

	"kordon/gateway/store"
	"kordon/gateway/web"
)

type journalPage struct {
	Entries []store.Entry `json:"entries"`
	Head    store.Head    `json:"head"` // More follow until an entry has its number.
}

var limitParameter = parameter{Name: "limit", About: "How many to give: 1 to 500, by default 100.", Integer: true}

func journalRoutes() []route {
	return []route{{
		Path: "/journal", Summary: "Read the journal, oldest entry first",
		Result: reflect.TypeFor[journalPage](), Handle: journal,
		Query: []parameter{{Name: "after", About: "Start behind the entry with this number.", Integer: true}, limitParameter},
	}}
}

func journal(app *web.App, c *gin.Context) error {
	after, err := web.Seq(c, "after")
	if err != nil {
		return err
	}
	limit, err := web.Limit(c)
	if err != nil {
		return err
	}
	page := journalPage{Entries: []store.Entry{}}
	err = app.Desk.Store().Read(c.Request.Context(), func(s *store.Snapshot) error {
		entries, err := s.Journal(after, limit)
		page.Entries, page.Head = append(page.Entries, entries...), s.Head
		return err
	})
	if err == nil {
		c.JSON(http.StatusOK, page)
	}
	return err
}
