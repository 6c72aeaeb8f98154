package templates

import (
	"cmp"
	"fmt"
	"slices"

	"kordon/border/network"
	"kordon/gauge"
)

// Schematic is the line as a drawing. X is in per cent of its width and Y in pixels, so it fills any
// screen while its lettering keeps its size.
type Schematic struct {
	Height   int
	Border   string        // Where the state border runs, if the line has one.
	Gauges   []gauge.Gauge // For the legend.
	Places   []SketchPlace
	Sections []SketchSection
}

// Point is a point of a schematic.
type Point struct {
	X float64
	Y int
}

// Left writes X as SVG takes it.
func (p Point) Left() string { return fmt.Sprintf("%.1f%%", p.X) }

func (p Point) towards(q Point, part float64) Point {
	return Point{p.X + (q.X-p.X)*part, p.Y + int(float64(q.Y-p.Y)*part)}
}

// SketchPlace is a place with the trains that stand there on their way.
type SketchPlace struct {
	Point
	ID       string
	Here     bool
	Standing string
	// NameY and StandingY put the lettering on the outer side of the drawing, clear of the tracks.
	NameY, StandingY int
}

// SketchSection is a section with its tracks, its state and its trains.
type SketchSection struct {
	From, To, Middle Point
	Rails            []Rail
	State            Badge
	Gate             *SketchGate
	Trains           []SketchTrain
}

// Rail is one gauge of one track. Two that lie close together share their track.
type Rail struct {
	Gauge  gauge.Gauge
	DX, DY int
}

// SketchGate is the X-ray gate.
type SketchGate struct {
	Point
	Off bool
}

// SketchTrain is a claim on a section.
type SketchTrain struct {
	Point
	Label, State, Title string
}

// OnTrack is what a schematic needs to know of a claim.
type OnTrack struct {
	Section, From, Segment string
	Number, State, Title   string
}

// Traffic is what a schematic shows on the line.
type Traffic struct {
	Here     string
	Claims   []OnTrack
	States   map[string]Badge  // By section; none for one that is worked normally.
	Standing map[string]string // By place.
	GateOff  bool
}

const (
	rowHeight  = 76
	topMargin  = 44
	trackGap   = 20
	gaugeGap   = 5
	sideMargin = 7.0
)

// Sketch draws a network. It needs no coordinates: the first railway's places at the border, or else
// the first place, stand on the left, and every other place one column right of its nearest neighbour.
func Sketch(net *network.Network, traffic Traffic) Schematic {
	points, columns, rows := arrange(net)
	s := Schematic{Height: topMargin + (rows-1)*rowHeight + 38}
	for _, p := range net.Places {
		place := SketchPlace{points[p.ID], p.ID, p.ID == traffic.Here, traffic.Standing[p.ID], -21, 28}
		if place.Y > topMargin+(rows-1)*rowHeight/2 {
			place.NameY, place.StandingY = 30, -20
		}
		s.Places = append(s.Places, place)
	}
	for _, section := range net.Sections {
		s.Sections = append(s.Sections, sketchSection(section, points, traffic))
	}
	s.Gauges = net.Gauges()
	if len(net.Railways) > 1 {
		s.Border = Point{X: sideMargin + 0.72*(100-2*sideMargin)/float64(columns-1)}.Left()
	}
	return s
}

func arrange(net *network.Network) (points map[string]Point, columns, rows int) {
	var column []string
	for _, p := range net.Places {
		crosses := slices.ContainsFunc(net.SectionsAt(p.ID), func(s *network.Section) bool { return net.Crosses(s.Ends[:]...) })
		if crosses && p.Railway == net.Railways[0].ID {
			column = append(column, p.ID)
		}
	}
	if len(column) == 0 {
		column = []string{net.Places[0].ID}
	}
	var grid [][]string
	for placed := slices.Clone(column); len(column) > 0; {
		grid, rows = append(grid, column), max(rows, len(column))
		var next []string
		for _, place := range column {
			for _, s := range net.SectionsAt(place) {
				if other := s.Across(place); !slices.Contains(placed, other) {
					placed, next = append(placed, other), append(next, other)
				}
			}
		}
		column = next
	}
	points = map[string]Point{}
	for i, column := range grid {
		for j, place := range column {
			x := sideMargin + (100-2*sideMargin)*float64(i)/float64(max(1, len(grid)-1))
			points[place] = Point{x, topMargin + (2*j+rows-len(column))*rowHeight/2}
		}
	}
	return points, max(2, len(grid)), rows
}

func sketchSection(section *network.Section, points map[string]Point, traffic Traffic) SketchSection {
	from, to := points[section.Ends[0]], points[section.Ends[1]]
	gap := trackGap
	if from.X != to.X && from.Y != to.Y { // Two sections converge here, so each keeps to its own side.
		near, far := &from, &to
		if from.X > to.X {
			near, far = &to, &from
		}
		gap, far.Y = trackGap/2, far.Y+9*cmp.Compare(near.Y, far.Y)
	}
	s := SketchSection{From: from, To: to, Middle: from.towards(to, 0.5), State: traffic.States[section.ID]}
	offsets := map[string]int{}
	for i, track := range section.Tracks {
		offsets[section.Segment(track)] = (2*i + 1 - len(section.Tracks)) * gap / 2
		for j, g := range track.Gauges {
			rail := Rail{Gauge: g, DY: offsets[section.Segment(track)] + (2*j+1-len(track.Gauges))*gaugeGap/2}
			if from.X == to.X {
				rail.DX, rail.DY = rail.DY, 0
			}
			s.Rails = append(s.Rails, rail)
		}
	}
	if section.Gate != nil {
		s.Gate = &SketchGate{points[section.Gate.Towards].towards(points[section.Across(section.Gate.Towards)], 0.2), traffic.GateOff}
	}
	claims := slices.DeleteFunc(slices.Clone(traffic.Claims), func(c OnTrack) bool { return c.Section != section.ID })
	for i, c := range claims {
		start, end := points[c.From], points[section.Across(c.From)]
		at := from.towards(to, float64(i+1)/float64(len(claims)+1))
		at.Y += offsets[c.Segment]
		s.Trains = append(s.Trains, SketchTrain{at, heading(c.Number, start, end), c.State, c.Title})
	}
	return s
}

func heading(number string, from, to Point) string {
	switch {
	case to.X > from.X:
		return number + " →"
	case to.X < from.X:
		return "← " + number
	case to.Y > from.Y:
		return number + " ↓"
	}
	return number + " ↑"
}
