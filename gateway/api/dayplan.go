package api

import (
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/dayplan"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

func dayPlanRoutes() []route {
	const summary = "A period's day plans at both crossings, with their totals and what has become of each train"
	query := []parameter{
		{Name: "date", About: "As 2027-01-11, on the network's calendar; today by default"},
		{Name: "shift", About: "`day` or `night`; the whole day by default"},
	}
	name := func(s dayplan.Sheet) string { return strings.TrimSuffix("day-plan-"+s.Date+"-"+string(s.Shift), "-") }
	return []route{
		{
			Path: "/read/dayplan", Who: record.Who{record.Controller}, Summary: "Read an offer of the caller's railway into the trains of dayplan.offer",
			Query: slices.Concat(query, tableChoices), Result: reflect.TypeFor[timetable.PlanFile](), Read: readOffer,
		},
		{
			Path: "/dayplan", Who: dayplan.Readers, Summary: summary, Query: query, Result: reflect.TypeFor[dayplan.Sheet](),
			Handle: withDayPlan(func(_ *web.App, c *gin.Context, s dayplan.Sheet) error {
				c.JSON(http.StatusOK, s)
				return nil
			}),
		},
		{
			Path: "/dayplan/pdf", Who: dayplan.Readers, Summary: summary, Query: query, Type: web.PDF,
			Handle: withDayPlan(func(app *web.App, c *gin.Context, s dayplan.Sheet) error {
				return web.SendPDF(c, name(s), func() ([]byte, error) { return paper.DayPlan(app.Printer(c), app.Desk.Network(), s, app.Desk.Now()) })
			}),
		},
		{
			Path: "/dayplan/xlsx", Who: dayplan.Readers, Summary: summary, Query: query, Type: web.XLSX,
			Handle: withDayPlan(func(app *web.App, c *gin.Context, s dayplan.Sheet) error {
				return web.Download(c, name(s)+".xlsx", web.XLSX, func(w io.Writer) error { return sheet.DayPlan(w, app.Printer(c), app.Desk.Network(), s) })
			}),
		},
	}
}

func withDayPlan(answer func(*web.App, *gin.Context, dayplan.Sheet) error) func(*web.App, *gin.Context) error {
	return func(app *web.App, c *gin.Context) error {
		var s dayplan.Sheet
		err := app.Read(c, func(tx *record.Tx) error {
			period, err := dayplan.ParsePeriod(tx, c.Query("date"), c.Query("shift"))
			if err == nil {
				s = dayplan.SheetOf(tx, period)
			}
			return err
		})
		if err != nil {
			return err
		}
		return answer(app, c, s)
	}
}

func readOffer(app *web.App, c *gin.Context, file []byte) (any, error) {
	var offering timetable.Offering
	err := app.Read(c, func(tx *record.Tx) error {
		period, err := dayplan.ParsePeriod(tx, c.Query("date"), c.Query("shift"))
		offering = period.Offering(tx, tx.Railway())
		return err
	})
	if err != nil {
		return nil, err
	}
	return timetable.Reader{Net: app.Desk.Network(), Words: app.Printer(c).Spellings, Choices: table.ChoicesOf(c.Request.URL.Query())}.Offer(file, offering)
}
