package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"reflect"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/web"
)

func operatorRoutes() []route {
	return []route{{
		Path: "/trains/{id}/times", Who: operator.Readers, Result: reflect.TypeFor[[]operator.Stop](), Handle: trainTimes,
		Summary: "When a train was reported at each place of its route, and when it is expected at those ahead",
	}}
}

func trainTimes(app *web.App, c *gin.Context) error {
	var stops []operator.Stop
	err := app.Read(c, func(tx *record.Tx) error {
		t, err := operator.NeedTrain(tx, c.Param("id"))
		stops = operator.Stops(tx, t, operator.Ahead(operator.Expected(tx), t.ID).Ahead)
		return err
	})
	if err == nil {
		c.JSON(http.StatusOK, stops)
	}
	return err
}

// served is a table, or an operator's own part of one.
type served interface {
	list(app *web.App, c *gin.Context) error
	get(app *web.App, c *gin.Context) error
}

var ownParts = map[string]served{
	border.Trains.Name: own[border.Train]{border.Trains, operator.Train, func(t border.Train) string { return t.ID }},
	consist.Lists.Name: own[consist.TrainList]{consist.Lists, operator.List, func(l consist.TrainList) string { return l.ID }},
}

// forVisitor serves an operator his own part of a table, and anybody else the table.
func forVisitor(table record.Resource, handle func(served, *web.App, *gin.Context) error) func(*web.App, *gin.Context) error {
	return func(app *web.App, c *gin.Context) error {
		if u, _ := web.User(c); u.Role == record.Operator {
			return handle(ownParts[table.Name], app, c)
		}
		return handle(wholeTable(table), app, c)
	}
}

type own[T any] struct {
	table record.Table[T]
	show  func(*record.Tx, T) (T, bool)
	id    func(T) string
}

func (o own[T]) item(tx *record.Tx, v T) (item, bool) {
	v, his := o.show(tx, v)
	body, err := json.Marshal(v)
	return item{o.id(v), slices.Compact(slices.Sorted(slices.Values(o.table.Tags(v)))), body}, his && err == nil
}

func (o own[T]) need(tx *record.Tx, id string) (item, error) {
	v, found := o.table.Get(tx, id)
	if one, his := o.item(tx, v); found && his {
		return one, nil
	}
	return item{}, record.NotFound("", id)
}

func (o own[T]) get(app *web.App, c *gin.Context) error {
	var one item
	err := app.Read(c, func(tx *record.Tx) (err error) { one, err = o.need(tx, c.Param("id")); return err })
	if err == nil {
		c.JSON(http.StatusOK, one)
	}
	return err
}

// list reads on until the page is full, so that neither its length nor its "next" tells of another's records.
func (o own[T]) list(app *web.App, c *gin.Context) error {
	page, err := pageOf(c)
	if err != nil {
		return err
	}
	answer := itemPage{Items: []item{}}
	err = app.Read(c, func(tx *record.Tx) error {
		if _, err := o.need(tx, page.After); page.After != "" && err != nil {
			return record.Invalid("after", "after", nil)
		}
		tag, most := cmp.Or(c.Query("tag"), record.All), page.Limit
		if tag == record.All && o.table.Name == border.Trains.Name {
			tag = operator.Tag(tx)
		}
		answer.Seq, page.Limit = tx.Seq, max(most, web.DefaultLimit)
		for more := true; more && answer.Next == ""; more = page.After != "" {
			var found []T
			found, page.After = o.table.List(tx, tag, page)
			for _, v := range found {
				if one, his := o.item(tx, v); his && answer.Next == "" {
					if answer.Items = append(answer.Items, one); len(answer.Items) == most {
						answer.Next = one.ID
					}
				}
			}
		}
		return nil
	})
	if err == nil {
		c.JSON(http.StatusOK, answer)
	}
	return err
}
