package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/store"
	"kordon/gateway/web"
)

type item struct {
	ID   string          `json:"id"`
	Tags []string        `json:"tags,omitempty"`
	Body json.RawMessage `json:"body"`
}

type itemPage struct {
	Items []item `json:"items"`
	Next  string `json:"next,omitempty"` // The "after" of the next page, if there may be one.
	Seq   int64  `json:"seq"`            // The journal entry as of which they were read.
}

func resourceRoutes() (routes []route) {
	for _, r := range desk.Resources() {
		if ownParts[r.Name] != nil {
			r.Readers = operator.Readers
		}
		one := withField(reflect.TypeFor[item](), "Body", r.Type)
		routes = append(routes, route{
			Path: "/" + r.Name, Who: r.Readers, Summary: "List " + r.Name + ", in the order of their making",
			Result: withField(reflect.TypeFor[itemPage](), "Items", reflect.SliceOf(one)), Handle: forVisitor(r, served.list),
			Query: []parameter{
				{Name: "tag", About: "Only the records that have this tag."},
				{Name: "after", About: "Start behind the record with this id: the previous page's `next`."},
				{Name: "order", About: "`oldest` (the default) or `newest` first."},
				limitParameter,
			},
		}, route{
			Path: "/" + r.Name + "/{id}", Who: r.Readers, Summary: "Read one of " + r.Name, Result: one, Handle: forVisitor(r, served.get),
		})
	}
	return routes
}

// withField returns a struct type like t, but for the type of one field.
func withField(t reflect.Type, name string, field reflect.Type) reflect.Type {
	fields := reflect.VisibleFields(t)
	fields[slices.IndexFunc(fields, func(f reflect.StructField) bool { return f.Name == name })].Type = field
	return reflect.StructOf(fields)
}

type wholeTable record.Resource

// item takes out the fields that are not the visitor's to read.
func (t wholeTable) item(c *gin.Context, row record.Row) (item, error) {
	u, _ := web.User(c)
	for name, who := range t.Reserved {
		if web.Readers(who...).Has(u.Role) {
			continue
		}
		var fields map[string]json.RawMessage
		err := json.Unmarshal(row.Body, &fields)
		if delete(fields, name); err == nil {
			row.Body, err = json.Marshal(fields)
		}
		if err != nil {
			return item{}, err
		}
	}
	return item{row.ID, row.Tags, row.Body}, nil
}

// ownTag is the tag that a record must have for the visitor to see it.
func ownTag(c *gin.Context) string {
	if u, _ := web.User(c); u.Role == record.Driver {
		return "driver:" + u.Name
	}
	return record.All
}

func has(row record.Row, tag string) bool { return tag == record.All || slices.Contains(row.Tags, tag) }

func (t wholeTable) list(app *web.App, c *gin.Context) error {
	page, err := pageOf(c)
	if err != nil {
		return err
	}
	asked := cmp.Or(c.Query("tag"), record.All)
	searched := asked
	if own := ownTag(c); own != record.All {
		searched = own
	}
	answer := itemPage{Items: []item{}}
	err = app.Desk.Store().Read(c.Request.Context(), func(s *store.Snapshot) error {
		// A page behind an unknown record would be empty, and pass for the end of the list.
		if last, found, err := s.Get(t.Name, page.After); page.After != "" && (!found || !has(last, ownTag(c))) {
			return cmp.Or[error](err, record.Invalid("after", "after", nil))
		}
		rows, err := s.Find(t.Name, searched, page)
		for _, row := range rows {
			if has(row, asked) {
				shown, unread := t.item(c, row)
				answer.Items, err = append(answer.Items, shown), cmp.Or(err, unread)
			}
		}
		if answer.Seq = s.Head.Seq; len(rows) == page.Limit {
			answer.Next = rows[len(rows)-1].ID
		}
		return err
	})
	if err == nil {
		c.JSON(http.StatusOK, answer)
	}
	return err
}

func pageOf(c *gin.Context) (record.Page, error) {
	for _, name := range []string{"tag", "after"} {
		if !storable(c.Query(name)) {
			return record.Page{}, record.Invalid(name, "control", nil)
		}
	}
	orders := []string{"oldest", "newest"}
	order := cmp.Or(c.Query("order"), orders[0])
	if !slices.Contains(orders, order) {
		return record.Page{}, record.Invalid("order", "choice", record.Facts{"value": order, "choices": orders})
	}
	limit, err := web.Limit(c)
	return record.Page{After: c.Query("after"), Limit: limit, Newest: order == "newest"}, err
}

func (t wholeTable) get(app *web.App, c *gin.Context) error {
	id := c.Param("id")
	var row record.Row
	var found bool
	err := app.Desk.Store().Read(c.Request.Context(), func(s *store.Snapshot) (err error) {
		if storable(id) {
			row, found, err = s.Get(t.Name, id)
		}
		return err
	})
	if err != nil || !found || !has(row, ownTag(c)) {
		return cmp.Or[error](err, record.NotFound("", id))
	}
	shown, err := t.item(c, row)
	if err == nil {
		c.JSON(http.StatusOK, shown)
	}
	return err
}

// storable is false for text that PostgreSQL would fail on.
func storable(text string) bool { return utf8.ValidString(text) && !strings.ContainsRune(text, 0) }
