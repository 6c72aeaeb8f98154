package templates

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"kordon/border/network"
	"kordon/border/track"
	"kordon/gauge"
)

// Schematic is the line as a drawing. X is in per cent of its width and Y in pixels, so it fills any
// screen while its lettering keeps its size. Each text has a room of its own, so that none overprints
// another; what has no room is written under the drawing.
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
	// NameX and NameY put the lettering on the outer side of the drawing, clear of the tracks.
	NameX, NameY int
}

// SketchSection is a section with its tracks, its state and its trains.
type SketchSection struct {
	ID       string
	From, To Point
	Rails    []Rail
	State    Badge
	Gate     *SketchGate
	Trains   []SketchTrain
	Undrawn  []SketchTrain // Those for which it has no room.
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
	States   map[string]Badge    // By section; none for one that is worked normally.
	Standing map[string][]string // By place.
	GateOff  bool
}

const (
	rowHeight  = 72
	topMargin  = 38
	trackGap   = 20
	gaugeGap   = 5
	sideMargin = 8.0
	// roomyColumns is the most places abreast that leave room for all names on one side, and for two
	// trains on a track.
	roomyColumns = 4
)

// Sketch draws a network. It needs no coordinates: the first railway's places at the border, or else
// the first place, stand on the left, and every other place one column right of its nearest neighbour.
func Sketch(net *network.Network, traffic Traffic) Schematic {
	points, columns, rows := arrange(net)
	s := Schematic{Height: topMargin + (rows-1)*rowHeight + 36}
	middle, room := topMargin+(rows-1)*rowHeight/2, 2
	if columns > roomyColumns {
		room = 1
	}
	for _, p := range net.Places {
		place := SketchPlace{Point: points[p.ID], ID: p.ID, Here: p.ID == traffic.Here, Standing: firstOf(traffic.Standing[p.ID]), NameY: -24}
		column := int(math.Round((place.X - sideMargin) / (100 - 2*sideMargin) * float64(columns-1)))
		switch {
		case place.Y > middle, rows == 1 && room == 1 && column%2 == 1:
			place.NameY = 31
		case place.Y == middle && rows > 1 && column == columns-1: // Tracks come in from above and below.
			place.NameX, place.NameY = 11, 4
		}
		s.Places = append(s.Places, place)
	}
	for _, section := range net.Sections {
		s.Sections = append(s.Sections, sketchSection(section, points, traffic, room))
	}
	s.Gauges = net.Gauges()
	if len(net.Railways) > 1 {
		s.Border = Point{X: sideMargin + 0.72*(100-2*sideMargin)/float64(columns-1)}.Left()
	}
	return s
}

// firstOf names the first train, and counts the others.
func firstOf(trains []string) string {
	if len(trains) > 1 {
		return fmt.Sprintf("%s +%d", trains[0], len(trains)-1)
	}
	return cmp.Or(trains...)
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

func sketchSection(section *network.Section, points map[string]Point, traffic Traffic, room int) SketchSection {
	from, to := points[section.Ends[0]], points[section.Ends[1]]
	gap := trackGap
	if from.X != to.X && from.Y != to.Y { // Two sections converge here, so each keeps to its own side.
		near, far := &from, &to
		if from.X > to.X {
			near, far = &to, &from
		}
		gap, far.Y = trackGap/2, far.Y+9*cmp.Compare(near.Y, far.Y)
	}
	s := SketchSection{ID: section.ID, From: from, To: to, State: traffic.States[section.ID]}
	offsets := map[string]int{}
	for i, t := range section.Tracks {
		offsets[section.Segment(t)] = (2*i + 1 - len(section.Tracks)) * gap / 2
		for j, g := range t.Gauges {
			rail := Rail{Gauge: g, DY: offsets[section.Segment(t)] + (2*j+1-len(t.Gauges))*gaugeGap/2}
			if from.X == to.X {
				rail.DX, rail.DY = rail.DY, 0
			}
			s.Rails = append(s.Rails, rail)
		}
	}
	if section.Gate != nil {
		s.Gate = &SketchGate{points[section.Gate.Towards].towards(points[section.Across(section.Gate.Towards)], 0.1), traffic.GateOff}
	}
	lanes := map[int][]OnTrack{} // Tracks too close for a label each share one lane.
	for _, c := range inOrderOfWeight(traffic.Claims, section.ID) {
		lane := offsets[c.Segment]
		if gap < trackGap || from.X == to.X {
			lane = 0
		}
		lanes[lane] = append(lanes[lane], c)
	}
	for _, lane := range slices.Sorted(maps.Keys(lanes)) {
		drawn := min(len(lanes[lane]), room)
		for i, c := range lanes[lane] {
			label := heading(c.Number, points[c.From], points[section.Across(c.From)])
			train := SketchTrain{from.towards(to, float64(i+1)/float64(drawn+1)), label, c.State, c.Title}
			if i >= drawn {
				s.Undrawn = append(s.Undrawn, train)
				continue
			}
			if from.X == to.X {
				train.Y = (from.Y+to.Y)/2 + (2*i+1-drawn)*trackGap/2
			} else {
				train.Y += offsets[c.Segment]
			}
			s.Trains = append(s.Trains, train)
		}
	}
	return s
}

// inOrderOfWeight lists a section's claims: trains that are out, then consents, then mere requests.
func inOrderOfWeight(all []OnTrack, section string) []OnTrack {
	weight := map[string]int{string(track.Out): -1, string(track.Requested): 1}
	claims := slices.DeleteFunc(slices.Clone(all), func(c OnTrack) bool { return c.Section != section })
	slices.SortStableFunc(claims, func(a, b OnTrack) int { return weight[a.State] - weight[b.State] })
	return claims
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
