package history

import (
	"fmt"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/graph"
	"kordon/border/record"
	"kordon/gateway/archive"
	"kordon/gateway/web"
	"kordon/templates"
	"kordon/templates/chart"
)

func graphPages(s *site) {
	readers := web.Readers(border.Trains.Readers...)
	s.Get("/graph", readers, s.showGraph)
	s.Link(30, "graph.title", "/graph", readers)
}

func (s *site) chartTabs(c *gin.Context) (tabs []templates.Link) {
	for _, name := range []string{"graph", "report"} {
		tabs = append(tabs, templates.Link{
			Text: s.Printer(c).T(name + ".title"), Href: "/" + name, Current: c.Request.URL.Path == "/"+name,
		})
	}
	return tabs
}

func (s *site) showGraph(c *gin.Context) error {
	p, page := s.Printer(c), templates.GraphPage{Tabs: s.chartTabs(c)}
	err := s.Read(c, func(tx *record.Tx) (err error) {
		if page.Graph, err = archive.Graph(c, tx); len(page.Graph.Lines) > 1 {
			page.Graph = page.Graph.On(tx.Net, graph.LineAt(tx.Net, tx.Here))
		}
		return err
	})
	if err != nil {
		return err
	}
	g, net, window := page.Graph, s.Desk.Network(), keptQuery(c, "start", "hours", "crossing")
	page.Figure, page.Notes, page.Estimates = chart.TrainGraph(p, net, g), chart.GraphNotes(p, net, g), chart.Estimates(p, net, g)
	page.Day, page.Period = g.From.Format(time.DateOnly), chart.Period(p, g)
	page.Live = !g.Now.Before(g.From) && g.Now.Before(g.Until)
	page.Earlier, page.Later = daysAround(c, window, g.From)
	shown, crossing := g.Lines[0].Crossing(net).ID, keptQuery(c, "crossing")
	page.Kept, page.PDF = window, queried("/api/v1/graph/pdf", window, "day", page.Day, "crossing", shown)
	if lines := graph.Lines(net); len(lines) > 1 {
		for _, line := range lines {
			id := line.Crossing(net).ID
			page.Crossings = append(page.Crossings, templates.Link{
				Text: chart.LineName(p, net, line), Href: queried("/graph", window, "day", page.Day, "crossing", id), Current: id == shown,
			})
		}
	}
	page.Windows = []templates.Link{{Text: p.T("books.whole_day"), Href: queried("/graph", crossing, "day", page.Day), Current: !window.Has("hours")}}
	for _, w := range [][2]int{{0, 6}, {6, 6}, {12, 6}, {18, 6}, {6, 12}, {18, 12}} {
		start, hours := strconv.Itoa(w[0]), strconv.Itoa(w[1])
		page.Windows = append(page.Windows, templates.Link{
			Text:    fmt.Sprintf("%02d–%02d", w[0], (w[0]+w[1]-1)%24+1),
			Href:    queried("/graph", crossing, "day", page.Day, "start", start, "hours", hours),
			Current: window.Get("start") == start && window.Get("hours") == hours,
		})
	}
	return s.Show(c, "graph", p.T("graph.title"), page)
}
