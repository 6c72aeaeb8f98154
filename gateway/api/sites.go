package api

import (
	"encoding/json"
	"io"
	"net/http"
	"reflect"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/checkpoint"
	"kordon/gateway/replica"
	"kordon/gateway/web"
)

func siteRoutes() []route {
	return []route{{
		Path: "/site", Who: record.Everyone, Summary: "Ask whether this site is worked, retired or a copy",
		Result: reflect.TypeFor[site](), Handle: describeSite,
	}, {
		Path: replica.EntriesPath, Summary: "Get entries as they are stored, with their attachments, for kordon follow",
		Type: replica.EntriesType, Handle: sendEntries,
		Query: []parameter{
			{Name: "after", About: "Start behind the entry with this number.", Integer: true},
			{Name: "wait", About: "true waits up to two seconds for an entry."},
		},
	}, {
		Path: replica.GreetingPath, Summary: "Compare heads, trade signatures and get the people, for kordon follow",
		Body: reflect.TypeFor[replica.Greeting](), Result: reflect.TypeFor[replica.Answer](), Handle: answerFollower,
	}, {
		Path: "/journal/signatures", Summary: "Get both sites' signatures, for kordon checkpoint check",
		Result: reflect.TypeFor[checkpoint.Bundle](), Handle: keptSignatures,
	}, {
		Path: "/journal/forks", Summary: "List the evidence that two histories differ",
		Result: reflect.TypeFor[forkList](), Handle: listForks,
	}, {
		Path: "/journal/forks/{id}", Summary: "Get one piece of that evidence, which kordon checkpoint check also reads",
		Result: reflect.TypeFor[replica.Fork](), Handle: getFork,
	}}
}

type site struct {
	State     string    `json:"state"` // "worked", "retired" or "copy".
	RetiredTo string    `json:"retired_to,omitempty"`
	Work      string    `json:"work,omitempty"` // Of a copy: where work is done.
	Current   bool      `json:"current"`
	AsOf      time.Time `json:"as_of,omitzero"` // When a copy last had every entry.
	Signed    int64     `json:"signed"`         // The entry up to which both railways have.
	Alarm     bool      `json:"alarm"`
}

func describeSite(app *web.App, c *gin.Context) error {
	s := app.Sites.Standing()
	answer := site{State: "worked", RetiredTo: s.Custody.RetiredTo, Current: s.Current(), Signed: s.Signed.Seq(), Alarm: s.Alarm()}
	if s.Copy != nil {
		answer.State, answer.Work, answer.AsOf = "copy", s.Copy.Work, s.Copy.Level.UTC().Truncate(time.Second)
	} else if s.Closed() {
		answer.State = "retired"
	}
	c.JSON(http.StatusOK, answer)
	return nil
}

func sendEntries(app *web.App, c *gin.Context) error {
	after, err := web.Seq(c, "after")
	if err != nil {
		return err
	}
	c.Header("Content-Type", replica.EntriesType)
	return app.Sites.Send(c.Request.Context(), c.Writer, after, c.Query("wait") == "true")
}

func answerFollower(app *web.App, c *gin.Context) error {
	const most = 8 << 10 // A greeting has some hundred bytes.
	var g replica.Greeting
	if json.NewDecoder(io.LimitReader(c.Request.Body, most)).Decode(&g) != nil {
		return record.Invalid("", "not_json", nil)
	}
	u, _ := web.User(c)
	answer, err := app.Sites.Answer(c.Request.Context(), u.Name, g)
	if err == nil {
		c.JSON(http.StatusOK, answer)
	}
	return err
}

func keptSignatures(app *web.App, c *gin.Context) error {
	kept, err := replica.Signatures(c.Request.Context(), app.Desk.Store())
	if err == nil {
		c.JSON(http.StatusOK, kept)
	}
	return err
}

type forkList struct {
	Items []replica.Fork `json:"items"`
}

func listForks(app *web.App, c *gin.Context) error {
	forks, err := replica.Forks(c.Request.Context(), app.Desk.Store())
	if err == nil {
		c.JSON(http.StatusOK, forkList{append([]replica.Fork{}, forks...)})
	}
	return err
}

func getFork(app *web.App, c *gin.Context) error {
	fork, err := app.Fork(c, c.Param("id"))
	if err == nil {
		c.JSON(http.StatusOK, fork)
	}
	return err
}
