package api

import (
	"io"
	"net/http"
	"reflect"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/checkpoint"
	"kordon/gateway/web"
)

const gzipped = "application/gzip"

func checkpointRoutes() []route {
	return []route{{
		Path: "/journal/checkpoint", Summary: "Get the operator's signature on the journal's head, to keep",
		Result: reflect.TypeFor[checkpoint.Checkpoint](), Handle: signCheckpoint,
	}, {
		Path: "/journal/export", Summary: "Download the whole journal, for kordon checkpoint check",
		Type: gzipped, Handle: exportJournal,
	}}
}

func signCheckpoint(app *web.App, c *gin.Context) error {
	if app.Sites.Keys.Own == nil {
		return record.Refuse("input.not_found/checkpoint", "", nil)
	}
	signed, err := checkpoint.Sign(c.Request.Context(), app.Desk.Store(), app.Sites.Keys.Own, time.Now())
	if err == nil {
		c.JSON(http.StatusOK, signed)
	}
	return err
}

func exportJournal(app *web.App, c *gin.Context) error {
	return web.Download(c, "kordon-journal.jsonl.gz", gzipped, func(w io.Writer) error {
		_, err := app.Desk.Store().Export(c.Request.Context(), w, nil)
		return err
	})
}
