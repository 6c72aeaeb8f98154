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
	names       = 30.0 // Beside the grid, on both sides.
	gridTop     = 8.0
	gridBottom  = graphHeight - 20
)

type row struct {
	graph.Stop
	line int
	y    float64
}

// plot is a train graph being drawn, by the conventions of F.2 app. 14.
type plot struct {
	Figure
	g    graph.Graph
	p    i18n.Printer
	net  *network.Network
	rows []row
}

// TrainGraph draws time across and places down, on the printer's clock.
func TrainGraph(p i18n.Printer, net *network.Network, g graph.Graph) Figure {
	t := plot{Figure: Figure{Title: p.T("graph.title"), Width: graphWidth, Height: graphHeight}, g: g, p: p, net: net}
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
		t.stroke(Pen{red, 0.3, []float64{0.4, 0.8}}, []Point{{x, gridTop}, {x, gridBottom + 5}})
		t.write(red, x, gridBottom+7.6, paper.Centre, p.T("graph.now", "time", p.Clock(g.Now)))
	}
	t.legend()
	return t.Figure
}

func (t *plot) x(at time.Time) float64 {
	return names + (graphWidth-2*names)*at.Sub(t.g.From).Seconds()/t.g.Until.Sub(t.g.From).Seconds()
}

// placeRows spaces the places by their kilometres, where both neighbours have one. A gap that is
// not known is an average one, and none is too small for a name.
func (t *plot) placeRows() {
	var gaps []float64
	for i, line := range t.g.Lines {
		for j, stop := range line {
			t.rows = append(t.rows, row{Stop: stop, line: i})
			if gaps = append(gaps, 0); j > 0 && stop.Km != nil && line[j-1].Km != nil {
				gaps[len(gaps)-1] = math.Abs(*stop.Km - *line[j-1].Km)
			}
		}
	}
	known, sum := 0.0, 0.0
	for _, gap := range gaps {
		if gap > 0 {
			known, sum = known+1, sum+gap
		}
	}
	count := float64(len(gaps) - 1)
	least := min(4, (gridBottom-gridTop)/count)
	y := gridTop
	for i, gap := range gaps {
		share := 1 / count
		if gap > 0 {
			share *= gap * known / sum
		}
		if i > 0 {
			y += least + share*(gridBottom-gridTop-least*count)
		}
		t.rows[i].y = y
	}
}

// between returns the heights of two places where they are drawn nearest to each other.
func (t *plot) between(from, to string) (y1, y2 float64, ok bool) {
	nearest := len(t.rows)
	for i, a := range t.rows {
		for j, b := range t.rows {
			if apart := max(i-j, j-i); a.Place == from && b.Place == to && a.line == b.line && apart < nearest {
				y1, y2, nearest = a.y, b.y, apart
			}
		}
	}
	return y1, y2, nearest < len(t.rows)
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
	t.write(brown, names-4, gridTop-3.5, paper.Right, zone)
	// Half of the appendix's 0.2 mm, which is meant for a far larger sheet.
	t.stroke(Pen{Ink: tan, Width: 0.1}, tens...)
	t.stroke(Pen{Ink: tan, Width: 0.4}, hours...)
	for i, r := range t.rows {
		pen := Pen{Ink: brown, Width: 0.25}
		if r.Minor {
			pen.Dashes = []float64{1.2, 1}
		}
		t.stroke(pen, []Point{{names, r.y}, {graphWidth - names, r.y}})
		name := t.p.Value(t.net.NameOf(r.Place))
		t.write(brown, names-2, r.y+0.9, paper.Right, name)
		t.write(brown, graphWidth-names+2, r.y+0.9, paper.Left, name)
		if i > 0 && t.rows[i-1].line == r.line && t.net.Crosses(t.rows[i-1].Place, r.Place) {
			y := (t.rows[i-1].y + r.y) / 2
			t.stroke(Pen{grey, 0.15, []float64{3, 1, 0.4, 1}}, []Point{{names, y}, {graphWidth - names, y}})
			t.write(grey, names-2, y+0.8, paper.Right, t.p.T("graph.border")).Size = 6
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
	return max(names, t.x(from)), min(y1, y2), min(graphWidth-names, t.x(until)), max(y1, y2), ok
}

func (t *plot) block(b graph.Block) {
	if left, top, right, bottom, ok := t.band(b.Section, b.From, b.Until); ok {
		strokes := append(hatching(left, top, right, bottom, 2.5), box(left, top, right, bottom))
		t.stroke(Pen{Ink: red, Width: 0.15}, strokes...).Tip = blockText(t.p, t.net, b)
	}
}

func diamond(x, y float64) []Point {
	const r = 1.8
	return []Point{{x - r, y}, {x, y - r}, {x + r, y}, {x, y + r}, {x - r, y}}
}

func (t *plot) conflict(c graph.Conflict) {
	if left, top, right, bottom, ok := t.band(c.Section, c.From, c.Until); ok {
		t.stroke(Pen{Ink: red, Width: 0.45}, diamond((left+right)/2, (top+bottom)/2)).Tip = conflictText(t.p, t.net, c)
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
)

func (t *plot) run(run graph.Run) {
	pen, label := trainPen(run.Kind, run.Gauge), run.Train
	if run.Gauge == gauge.Broad {
		label += " ▪" // Colour alone must not tell the gauge.
	}
	plan, tip := Pen{pen.Ink, min(pen.Width, 0.4), plannedDashes}, "graph.tip.planned"
	switch {
	case run.Cancelled:
		plan, tip = Pen{grey, 0.25, cancelledDashes}, "graph.tip.cancelled"
	case run.Conflicts && run.Gauge != gauge.Broad:
		plan.Ink = green
	}
	ran := t.way(run, run.Actual, pen, "graph.tip.actual")
	planned := t.way(run, run.Planned, plan, tip)
	if ran != nil {
		t.label(ran, pen.Ink, label)
	}
	// A plan needs its own number only where the train has not kept to it.
	if planned != nil && (ran == nil || math.Abs(ran[0].X-planned[0].X) > 6) {
		t.label(planned, plan.Ink, label)
	}
}

// way draws legs and the stops between them, and returns the first piece of a leg that is in view.
func (t *plot) way(run graph.Run, legs []graph.Leg, pen Pen, tip string) (first []Point) {
	var strokes [][]Point
	for i, leg := range legs {
		y1, y2, ok := t.between(leg.From, leg.To)
		if !ok {
			continue
		}
		start, end := Point{t.x(leg.Departs), y1}, Point{t.x(leg.Arrives), y2}
		if i > 0 && !legs[i-1].Out {
			strokes = append(strokes, clip(Point{t.x(legs[i-1].Arrives), y1}, start)...)
		}
		pieces := clip(start, end)
		switch {
		case leg.Returned: // How far it went is not known, so it turns halfway.
			turn := Point{(start.X + end.X) / 2, (y1 + y2) / 2}
			pieces = append(clip(start, turn), clip(turn, Point{end.X, y1})...)
		case leg.Out: // Only a report brings a train in, so its line stops short of the next place.
			now := max(t.x(t.g.Now), start.X+0.1)
			pieces = clip(start, Point{now, y1 + (y2-y1)*min(0.85, max(0.25, (now-start.X)/(end.X-start.X)))})
		}
		if strokes = append(strokes, pieces...); first == nil && len(pieces) > 0 {
			first = pieces[0]
		}
	}
	if len(strokes) > 0 {
		shape := t.stroke(pen, strokes...)
		shape.Tip = t.p.T(tip, "train", run.Train, "gauge", int(run.Gauge), "from", t.net.NameOf(legs[0].From),
			"to", t.net.NameOf(legs[len(legs)-1].To), "time", t.p.Clock(legs[0].Departs))
	}
	return first
}

// clip cuts a stroke to the graph's times.
func clip(a, b Point) [][]Point {
	const left, right = names, graphWidth - names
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

// label writes a train's number along the upper side of its line.
func (t *plot) label(line []Point, ink Ink, text string) {
	a, b := line[0], line[1]
	angle := math.Atan2(b.Y-a.Y, b.X-a.X)
	// It begins near the start, because the middle is where opposing trains cross.
	const along, above = 0.8, 0.9
	sin, cos := math.Sincos(angle)
	shape := t.write(ink, a.X+along*cos+above*sin, a.Y+along*sin-above*cos, paper.Left, text)
	shape.Turn, shape.Size = angle*180/math.Pi, 6.5
}

func (t *plot) legend() {
	const y = graphHeight - 7
	sample := func(i int, key string) (x, middle float64) {
		x, middle = 8+float64(i%5)*52, y+float64(i/5)*4.5
		t.write(black, x+10, middle+0.9, paper.Left, t.p.T("graph.legend."+key))
		return x, middle
	}
	keys := []string{"passenger", "other", "freight", "broad", "planned", "cancelled", "conflicting"}
	for i, pen := range []Pen{
		trainPen(border.Passenger, 0), trainPen(border.Service, 0), trainPen(border.Freight, 0),
		trainPen(border.Service, gauge.Broad), {black, 0.3, plannedDashes}, {grey, 0.25, cancelledDashes},
		{green, 0.3, plannedDashes},
	} {
		x, middle := sample(i, keys[i])
		t.stroke(pen, []Point{{x, middle}, {x + 8, middle}})
	}
	x, middle := sample(len(keys), "conflict")
	t.stroke(Pen{Ink: red, Width: 0.45}, diamond(x+4, middle))
	x, middle = sample(len(keys)+1, "block")
	t.stroke(Pen{Ink: red, Width: 0.15}, slices.Concat(hatching(x, middle-1.5, x+8, middle+1.5, 2), [][]Point{box(x, middle-1.5, x+8, middle+1.5)})...)
}
