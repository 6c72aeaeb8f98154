package api

import (
	"reflect"

	"github.com/gin-gonic/gin"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/web"
	"kordon/gauge/table"
)

// tableChoices are what a caller can say about a table; see [table.ChoicesOf].
var tableChoices = []parameter{
	{Name: "sheet", About: "The one sheet to read. Likewise `column.HEADING=KEY` reads a column as that key, and a KEY of `-` leaves it out."},
	{Name: "clock", About: "A railway's id, or a zone such as UTC, for the times that name none. By default each is on its own place's clock."},
}

func readRoutes() []route {
	reader := func(app *web.App, c *gin.Context) timetable.Reader {
		return timetable.Reader{Net: app.Desk.Network(), Words: app.Printer(c).Spellings, Choices: table.ChoicesOf(c.Request.URL.Query())}
	}
	return []route{
		{
			Path: "/read/plan", Who: record.Who{record.Dispatcher}, Summary: "Read a shift plan into the trains of plan.import",
			Query: tableChoices, Result: reflect.TypeFor[timetable.PlanFile](),
			Read: func(app *web.App, c *gin.Context, file []byte) (any, error) { return reader(app, c).Plan(file) },
		},
		{
			Path: "/read/timetable", Who: record.Who{record.Stationmaster}, Summary: "Read a timetable into the lines of timetable.draft",
			Query: tableChoices, Result: reflect.TypeFor[timetable.File](),
			Read: func(app *web.App, c *gin.Context, file []byte) (any, error) {
				return reader(app, c).Timetable(file, network.Day(app.Desk.Now(), app.Printer(c).Zone))
			},
		},
	}
}
