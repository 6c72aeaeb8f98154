package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"strconv"

	"github.com/gin-gonic/gin"
	"github.com/google/jsonschema-go/jsonschema"

	"kordon/border/record"
	"kordon/gateway/event"
	"kordon/gateway/web"
)

const eventsPath = "/events"

func eventRoutes() []route {
	return []route{{
		Path: eventsPath, Who: record.Everyone, Summary: "Read what has happened, as far as the role may know of it",
		Result: reflect.TypeFor[event.Page](), Handle: events,
		Query: []parameter{
			{Name: "after", About: "Start behind the entry with this number: the previous page's `next`.", Integer: true},
			{Name: "types", About: "Only these types, with commas between them."},
			limitParameter,
		},
	}}
}

func events(app *web.App, c *gin.Context) (err error) {
	u, _ := web.User(c)
	q := event.Query{Reader: u.Actor()}
	if q.From.After, err = web.Seq(c, "after"); err != nil {
		return err
	}
	if n, _ := strconv.Atoi(c.Query("limit")); n > web.MaxLimit {
		q.Limit = web.MaxLimit // A page of the feed may be short anyway, so no reader is misled.
	} else if q.Limit, err = web.Limit(c); err != nil {
		return err
	}
	if q.Types, err = event.ParseTypes("types", c.Query("types")); err != nil {
		return err
	}
	if web.WantsStream(c.Request) {
		return streamEvents(app, c, q)
	}
	page, err := event.Read(c.Request.Context(), app.Desk.Store(), q)
	if err == nil {
		c.JSON(http.StatusOK, page)
	}
	return err
}

func streamEvents(app *web.App, c *gin.Context, q event.Query) error {
	if last := c.GetHeader("Last-Event-ID"); last != "" {
		var valid bool
		if q.From, valid = event.ParseCursor(last); !valid {
			return record.Invalid("Last-Event-ID", "event_id", nil)
		}
	}
	err := app.Live.Follow(c.Writer, c.Request, app.Viewer(c), func(ctx context.Context) (text []byte, more bool, err error) {
		page, err := event.Read(ctx, app.Desk.Store(), q)
		if err != nil {
			return nil, false, err
		}
		for _, e := range page.Events {
			line, err := json.Marshal(e)
			if err != nil {
				return nil, false, err
			}
			text = fmt.Appendf(text, "id: %s\nevent: %s\ndata: %s\n\n", e.ID, e.Type, line)
		}
		q.From.After = min(page.Next, page.Head) // A client that is ahead of a restored store would wait in vain.
		return text, page.More(), nil
	})
	if err != nil {
		_ = c.Error(err) // For the log: the answer has begun, so it cannot become a refusal.
	}
	return nil
}

// describeEvents gives each type its schema, and the feed its stream.
func describeEvents(schemas, operation object) error {
	var each []*jsonschema.Schema
	for _, t := range event.Types() {
		data, err := resultSchema(t.Data)
		if err != nil {
			return fmt.Errorf("describe %s: %w", t.Name, err)
		}
		schemas[t.Name] = &jsonschema.Schema{
			Type: "object", Description: t.About, Required: []string{"id", "seq", "type", "at", "data"},
			Properties: map[string]*jsonschema.Schema{
				"id": {Type: "string"}, "seq": {Type: "integer"}, "type": {Type: "string", Enum: []any{t.Name}},
				"at": {Type: "string", Format: "date-time"}, "data": data,
			},
		}
		each = append(each, &jsonschema.Schema{Ref: "#/components/schemas/" + t.Name})
	}
	schemas["Event"] = object{
		"description": "Also the body of a webhook. Types are added over time: pass over those that you do not know.",
		"oneOf":       each, "discriminator": object{"propertyName": "type"},
	}
	page, err := resultSchema(reflect.TypeFor[event.Page]())
	if err != nil {
		return err
	}
	page.Properties["events"] = &jsonschema.Schema{Type: "array", Items: &jsonschema.Schema{Ref: "#/components/schemas/Event"}}
	forms := content(gin.MIMEJSON, page)
	forms[web.StreamType] = object{"schema": object{"type": "string", "description": "Each event's JSON, under its id and type."}}
	operation["responses"].(object)["200"].(object)["content"] = forms
	operation["parameters"] = append(operation["parameters"].([]object), object{
		"name": "Last-Event-ID", "in": "header", "schema": object{"type": "string"},
		"description": "Resume a stream behind this event, whatever `after` says.",
	})
	return nil
}
