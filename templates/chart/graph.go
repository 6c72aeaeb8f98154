package chart

import (
	"math"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/graph"
	"kordon/border/network"
	"kordon/gauge"
	"kordon/i18n"
	"kordon/templates/paper"
)

// The graph fills a landscape page below its title.
const (
	graphWidth  = 269.0
	graphHeight = 150.0
	gridLeft    = 30.0 // Behind the places' names.
	gridRight   = graphWidth - 3
	gridTop     = 8.0
	gridBottom  = graphHeight - 22
)

type row struct {
	graph.Stop
	y float64
}

// plot is a train graph being drawn, by the conventions of F.2 app. 14.
type plot struct {
	Figure
	g      graph.Graph
	line   graph.Line
	p      i18n.Printer
	net    *network.Network
	rows   []row
	labels []label
	drawn  [][]Point // What a number should keep clear of.
}

// TrainGraph draws a graph's first line, with time across and places down, on the printer's clock.
func TrainGraph(p i18n.Printer, net *network.Network, g graph.Graph) Figure {
	t := plot{Figure: Figure{Title: p.T("graph.title"), Width: graphWidth, Height: graphHeight}, g: g, line: g.Lines[0], p: p, net: net}
	t.placeRows()
	t.grid()
	for _, b := range g.Blocks {
		t.block(b)
	}
	for _, run := range g.Runs {
		t.run(run)
	}
	for _, c := range g.Conflicts {
		t.conflict(c)
	}
	if g.Now.After(g.From) && g.Now.Before(g.Until) {
		x := t.x(g.Now)
		line := []Point{{x, gridTop}, {x, gridBottom + 5}}
		t.drawn = append(t.drawn, line)
		t.stroke(Pen{Ink: red, Width: 0.2}, line)
		t.write(red, min(x, gridRight-6), gridBottom+7.6, paper.Centre, p.T("graph.now", "time", p.Clock(g.Now)))
	}
	t.legend()
	if unnamed := t.placeLabels(); unnamed > 0 {
		t.write(red, gridLeft, 2.4, paper.Left, p.T("graph.unnamed", "trains", unnamed))
	}
	return t.Figure
}

func (t *plot) x(at time.Time) float64 {
	return gridLeft + (gridRight-gridLeft)*at.Sub(t.g.From).Seconds()/t.g.Until.Sub(t.g.From).Seconds()
}

// placeRows spaces the places by their kilometres, where both neighbours have one. A gap that is
// not known is an average one, or less where nothing runs, and none is too small for a name.
func (t *plot) placeRows() {
	gaps, known, sum := make([]float64, len(t.line)), 0.0, 0.0
	for i := 1; i < len(gaps); i++ {
		if a, b := t.line[i-1].Km, t.line[i].Km; a != nil && b != nil && *a != *b {
			gaps[i] = math.Abs(*b - *a)
			known, sum = known+1, sum+gaps[i]
		}
	}
	total := 0.0
	for i := 1; i < len(gaps); i++ {
		a, b := t.line[i-1], t.line[i]
		switch {
		case gaps[i] > 0:
			gaps[i] *= known / sum
		case t.net.Control != nil || t.net.Crosses(a.Place, b.Place) || len(t.g.On(t.net, graph.Line{a, b}).Runs) > 0:
			gaps[i] = 1
		default:
			gaps[i] = 0.15
		}
		total += gaps[i]
	}
	count := float64(len(gaps) - 1)
	least, y := min(4, (gridBottom-gridTop)/count), gridTop
	for i, stop := range t.line {
		if i > 0 {
			y += least + gaps[i]/total*(gridBottom-gridTop-least*count)
		}
		t.rows = append(t.rows, row{stop, y})
	}
}

// between returns the heights of two places, if the way between them is on the line.
func (t *plot) between(from, to string) (y1, y2 float64, ok bool) {
	for _, r := range t.rows {
		if r.Place == from {
			y1 = r.y
		}
		if r.Place == to {
			y2 = r.y
		}
	}
	return y1, y2, t.line.Covers(t.net, from, to)
}

func (t *plot) grid() {
	var tens, hours [][]Point
	for at := t.g.From; !at.After(t.g.Until); at = at.Add(10 * time.Minute) {
		line := []Point{{t.x(at), gridTop}, {t.x(at), gridBottom}}
		if local := at.In(t.p.Zone); local.Minute() != 0 {
			tens = append(tens, line)
		} else {
			hours = append(hours, line)
			t.write(brown, t.x(at), gridTop-2, paper.Centre, local.Format("15"))
			t.write(brown, t.x(at), gridBottom+4, paper.Centre, local.Format("15"))
		}
	}
	zone, _ := t.g.From.In(t.p.Zone).Zone()
	t.write(brown, gridLeft-4, gridTop-3.5, paper.Right, zone)
	// Half of the appendix's widths, which are meant for a far larger sheet. On a whole day the
	// ten-minute lines would hide the trains, which are nearly as steep.
	if t.g.Until.Sub(t.g.From) <= 13*time.Hour {
		t.stroke(Pen{Ink: tan, Width: 0.1}, tens...)
	}
	t.stroke(Pen{Ink: tan, Width: 0.25}, hours...)
	for i, r := range t.rows {
		pen := Pen{Ink: brown, Width: 0.25}
		if r.Minor {
			pen.Dashes = []float64{1.2, 1}
		}
		t.stroke(pen, []Point{{gridLeft, r.y}, {gridRight, r.y}})
		name := t.write(brown, gridLeft-2, r.y+0.9, paper.Right, t.p.Value(t.net.NameOf(r.Place)))
		name.Size *= min(1, (gridLeft-2.5)/paper.Style{Size: name.Size}.Width(name.Text))
		if i > 0 && t.net.Crosses(t.rows[i-1].Place, r.Place) {
			y := (t.rows[i-1].y + r.y) / 2
			t.stroke(Pen{grey, 0.15, []float64{3, 1, 0.4, 1}}, []Point{{gridLeft, y}, {gridRight, y}})
			t.write(grey, gridLeft-2, y+0.8, paper.Right, t.p.T("graph.border")).Size = 6
		}
	}
}

// band returns the box of a section between two instants, cut to the graph.
func (t *plot) band(section string, from, until time.Time) (left, top, right, bottom float64, ok bool) {
	s := t.net.Section(section)
	if s == nil {
		return 0, 0, 0, 0, false
	}
	y1, y2, ok := t.between(s.Ends[0], s.Ends[1])
	if until.IsZero() {
		until = t.g.Until
	}
	return max(gridLeft, t.x(from)), min(y1, y2), min(gridRight, t.x(until)), max(y1, y2), ok
}

func (t *plot) block(b graph.Block) {
	if left, top, right, bottom, ok := t.band(b.Section, b.From, b.Until); ok {
		strokes := append(hatching(left, top, right, bottom, 2.5), box(left, top, right, bottom))
		t.stroke(Pen{Ink: red, Width: 0.15}, strokes...).Tip = blockText(t.p, t.net, b)
	}
}

func diamond(x, y float64) []Point {
	const r = 1.3
	return []Point{{x - r, y}, {x, y - r}, {x + r, y}, {x, y + r}, {x - r, y}}
}

func (t *plot) conflict(c graph.Conflict) {
	if left, top, right, bottom, ok := t.band(c.Section, c.From, c.Until); ok {
		mark := diamond((left+right)/2, (top+bottom)/2)
		t.drawn = append(t.drawn, mark)
		t.stroke(Pen{Ink: red, Width: 0.35}, mark).Tip = conflictText(t.p, t.net, c)
	}
}

// trainPen follows F.2 app. 14.5. It gives broad-gauge trains no width, so they have their kind's.
func trainPen(kind border.Kind, g gauge.Gauge) Pen {
	pen := Pen{Ink: black, Width: 0.4}
	switch kind {
	case border.Passenger:
		pen.Width = 0.7
	case border.Freight:
		pen = Pen{Ink: blue, Width: 0.2}
	}
	if g == gauge.Broad {
		pen.Ink = purple
	}
	return pen
}

var (
	plannedDashes   = []float64{1.4, 0.9}
	cancelledDashes = []float64{0.3, 1}
	forecastPen     = Pen{orange, 0.35, []float64{2.6, 0.6, 0.4, 0.6}}
	uncertainPen    = Pen{orange, 0.35, []float64{0.4, 0.7}}
)

// offPlan is by how much a forecast must differ from the plan to get a line of its own.
const offPlan = 5 * time.Minute

func (t *plot) run(run graph.Run) {
	pen, text := trainPen(run.Kind, run.Gauge), run.Train
	if run.Gauge == gauge.Broad {
		text += " ▪" // Colour alone must not tell the gauge.
	}
	plan, tip := Pen{pen.Ink, min(pen.Width, 0.4), plannedDashes}, "graph.tip.planned"
	switch {
	case run.Cancelled:
		plan, tip = Pen{grey, 0.25, cancelledDashes}, "graph.tip.cancelled"
	case len(run.Actual) > 0: // It is history, and must not be taken for a train.
		plan.Ink, plan.Width = grey, 0.12
	case run.Conflicts && run.Gauge != gauge.Broad:
		plan.Ink = green
	}
	ahead := forecastPen
	if slices.ContainsFunc(run.Forecast, func(l graph.Leg) bool { return l.Uncertain }) {
		ahead = uncertainPen
	}
	lines := []label{
		{ink: pen.Ink, pieces: t.way(run, run.Actual, pen, "graph.tip.actual")},
		{ink: orange, pieces: t.way(run, departsFromPlan(run), ahead, "graph.tip.forecast")},
		{ink: plan.Ink, pieces: t.way(run, run.Planned, plan, tip)},
	}
	// A train is named once, and again on a line that lies well apart from those that are.
	var named [][]Point
	for _, l := range lines {
		near := func(piece []Point) bool { return math.Abs(piece[0].X-l.pieces[0][0].X) <= 6 }
		if len(l.pieces) > 0 && !slices.ContainsFunc(named, near) {
			l.text, l.spare = text, named != nil
			t.labels, named = append(t.labels, l), append(named, l.pieces...)
		}
	}
}

// departsFromPlan returns the forecast, unless the planned line says as much.
func departsFromPlan(run graph.Run) []graph.Leg {
	if len(run.Actual) > 0 || len(run.Forecast) != len(run.Planned) {
		return run.Forecast
	}
	for i, leg := range run.Forecast {
		if leg.Uncertain || leg.Arrives.Sub(run.Planned[i].Arrives).Abs() >= offPlan {
			return run.Forecast
		}
	}
	return nil
}

// way draws legs and the stops between them, and returns the pieces of the legs that are in view.
func (t *plot) way(run graph.Run, legs []graph.Leg, pen Pen, tip string) (pieces [][]Point) {
	var stops [][]Point
	for i, leg := range legs {
		y1, y2, ok := t.between(leg.From, leg.To)
		if !ok {
			continue
		}
		start, end := Point{t.x(leg.Departs), y1}, Point{t.x(leg.Arrives), y2}
		if i > 0 && !legs[i-1].Out {
			stops = append(stops, clip(Point{t.x(legs[i-1].Arrives), y1}, start)...)
		}
		switch {
		case leg.Returned: // How far it went is not known, so it turns halfway.
			turn := Point{(start.X + end.X) / 2, (y1 + y2) / 2}
			pieces = slices.Concat(pieces, clip(start, turn), clip(turn, Point{end.X, y1}))
		case leg.Out: // Only a report brings a train in, so its line stops short of the next place.
			share := min(0.85, max(0.15, (t.x(t.g.Now)-start.X)/max(0.1, end.X-start.X)))
			pieces = append(pieces, clip(start, Point{start.X + (end.X-start.X)*share, y1 + (y2-y1)*share})...)
		default:
			pieces = append(pieces, clip(start, end)...)
		}
	}
	if strokes := slices.Concat(pieces, stops); len(strokes) > 0 {
		t.drawn = append(t.drawn, strokes...)
		t.stroke(pen, strokes...).Tip = t.p.T(tip, "train", run.Train, "gauge", int(run.Gauge), "from", t.net.NameOf(legs[0].From),
			"to", t.net.NameOf(legs[len(legs)-1].To), "time", t.p.Clock(legs[0].Departs), "cause", run.Cause.Saying(t.net))
	}
	return pieces
}

// clip cuts a stroke to the graph's times.
func clip(a, b Point) [][]Point {
	const left, right = gridLeft, gridRight
	if b.X < a.X || b.X < left || a.X >= right {
		return nil
	}
	at := func(x float64) Point { return Point{x, a.Y + (b.Y-a.Y)*(x-a.X)/(b.X-a.X)} }
	stroke := []Point{a, b}
	if a.X < left {
		stroke[0] = at(left)
	}
	if b.X > right {
		stroke[1] = at(right)
	}
	return [][]Point{stroke}
}

// legend explains the marks, in rows that are as full as the language allows.
func (t *plot) legend() {
	x, y := 2.0, graphHeight-10.0
	sample := func(key string) (left, middle float64) {
		text := t.p.T("graph.legend." + key)
		width := 10 + paper.Style{Size: 7}.Width(text)
		if x+width > gridRight {
			x, y = 2, y+4
		}
		t.write(black, x+10, y+0.9, paper.Left, text)
		left, x = x, x+width+6
		return left, y
	}
	line := func(key string, pen Pen) {
		left, middle := sample(key)
		t.stroke(pen, []Point{{left, middle}, {left + 8, middle}})
	}
	line("passenger", trainPen(border.Passenger, 0))
	line("other", trainPen(border.Service, 0))
	line("freight", trainPen(border.Freight, 0))
	if slices.Contains(t.net.Gauges(), gauge.Broad) {
		line("broad", trainPen(border.Service, gauge.Broad))
	}
	line("planned", Pen{black, 0.3, plannedDashes})
	line("cancelled", Pen{grey, 0.25, cancelledDashes})
	line("conflicting", Pen{green, 0.3, plannedDashes})
	line("forecast", forecastPen)
	line("uncertain", uncertainPen)
	left, middle := sample("conflict")
	t.stroke(Pen{Ink: red, Width: 0.35}, diamond(left+4, middle))
	left, middle = sample("block")
	t.stroke(Pen{Ink: red, Width: 0.15}, append(hatching(left, middle-1.5, left+8, middle+1.5, 2), box(left, middle-1.5, left+8, middle+1.5))...)
}
