package api

import (
	"cmp"
	"io"
	"net/http"
	"reflect"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

// planView is a station's plan of a day, and its timetable.
type planView struct {
	p          i18n.Printer
	tx         *record.Tx
	place, day string
	trains     []border.Train
}

func (v planView) table() sheet.Table {
	return sheet.Plan(v.p, v.tx.Net, v.p.T("plan.title")+": "+v.p.Value(v.tx.Net.NameOf(v.place)), v.trains)
}

func (v planView) timetable() sheet.Table {
	title := v.p.T("timetable.title") + ": " + v.p.Value(v.tx.Net.NameOf(v.place))
	return sheet.Timetable(v.p, v.tx.Net, title, timetable.Through(v.tx, v.place))
}

func planRoutes() []route {
	who := record.Who{record.Dispatcher, record.Stationmaster, record.Traction, record.Customs}
	query := []parameter{{Name: "day", About: "As 2027-01-11, on the place's clock; today by default"}}
	file := func(path, summary, extension, contentType string, write func(io.Writer, planView) error) route {
		return route{
			Path: "/places/{id}/" + path + "/" + extension, Who: who, Summary: summary, Type: contentType, Query: query,
			Handle: withPlan(func(c *gin.Context, v planView) error {
				return web.Download(c, path+"-"+v.place+"-"+v.day+"."+extension, contentType, func(w io.Writer) error { return write(w, v) })
			}),
		}
	}
	const plan, timetable = "A place's shift plan of a day", "The timetable of the trains through a place"
	return []route{
		{
			Path: "/places/{id}/plan", Who: who, Summary: plan, Query: query, Result: reflect.TypeFor[[]border.Train](),
			Handle: withPlan(func(c *gin.Context, v planView) error {
				c.JSON(http.StatusOK, append([]border.Train{}, v.trains...))
				return nil
			}),
		},
		file("plan", plan, "pdf", web.PDF, func(w io.Writer, v planView) error {
			pdf, err := paper.Plan(v.p, v.tx.Net, v.place, v.day, v.trains, v.tx.Now)
			if err == nil {
				_, err = w.Write(pdf)
			}
			return err
		}),
		file("plan", plan, "xlsx", web.XLSX, func(w io.Writer, v planView) error { return sheet.XLSX(w, v.p, v.table()) }),
		file("plan", plan, "csv", web.CSV, func(w io.Writer, v planView) error { return sheet.CSV(w, v.p, v.table()) }),
		file("timetable", timetable, "xlsx", web.XLSX, func(w io.Writer, v planView) error { return sheet.XLSX(w, v.p, v.timetable()) }),
		file("timetable", timetable, "csv", web.CSV, func(w io.Writer, v planView) error { return sheet.CSV(w, v.p, v.timetable()) }),
	}
}

func withPlan(answer func(*gin.Context, planView) error) func(*web.App, *gin.Context) error {
	return func(app *web.App, c *gin.Context) error {
		return app.Read(c, func(tx *record.Tx) (err error) {
			v := planView{p: app.Printer(c), tx: tx, place: c.Param("id")}
			if tx.Net.Place(v.place) == nil {
				return record.NotFound("id", v.place)
			}
			v.day = cmp.Or(c.Query("day"), network.Day(tx.Now, tx.Net.Zone(v.place)))
			if v.trains, err = books.Plan(tx, v.place, v.day); cmp.Or(err, tx.Err()) != nil {
				return err
			}
			return answer(c, v)
		})
	}
}
