package chart

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"
	"time"

	"kordon/border/graph"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/paper/papertest"
)

// drawn returns the graph of a day on a shift's line, from 10 o'clock if hours is not zero.
func drawn(t *testing.T, s *testkit.Shift, day string, hours int) (g graph.Graph, f Figure) {
	t.Helper()
	s.Read("auditor@MAV", func(tx *record.Tx) {
		from, until, err := graph.Window(tx, day, tx.Net.Zone("MAV"), 10, hours)
		testkit.Must(t, err)
		g = graph.Draw(tx, from, until)
		f = TrainGraph(s.Desk.Printer(i18n.EN, "MAV"), tx.Net, g.On(tx.Net, g.Lines[0]))
	})
	return g, f
}

func planAt(s *testkit.Shift, train, kind string, gauge int, from, to string, hour float64) {
	departs := testkit.Start.Add(time.Duration(hour * float64(time.Hour)))
	s.Do("dispatcher@"+from, "train.plan", testkit.With{"train": train, "kind": kind, "gauge": gauge, "from": from, "to": to, "departs": departs})
}

// lineOf returns a train's planned line.
func lineOf(t *testing.T, f Figure, train string) Shape {
	t.Helper()
	for _, s := range f.Shapes {
		if strings.HasPrefix(s.Tip, train+" ") && strings.Contains(s.Tip, "planned") {
			return s
		}
	}
	t.Fatalf("train %s is not drawn", train)
	return Shape{}
}

func TestTrainsHaveTheColoursOfAppendix14(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony", "loop3")
	planAt(s, "2", "passenger", 1435, "zahony", "loop3", 7)
	planAt(s, "4", "freight", 1435, "zahony", "loop3", 8)
	planAt(s, "6", "freight", 1435, "zahony", "loop3", 12)
	planAt(s, "7", "freight", 1520, "loop3", "zahony", 12)
	_, f := drawn(t, s, "2027-01-11", 0)
	for train, ink := range map[string]Ink{"2": black, "4": blue, "6": green, "7": purple} {
		if got := lineOf(t, f, train).Ink; got != ink {
			t.Errorf("train %s is %s, want %s", train, got, ink)
		}
	}
	if noon := lineOf(t, f, "6").Strokes[0][0]; noon != (Point{(gridLeft + gridRight) / 2, gridTop}) {
		t.Errorf("the noon train leaves the first place at %v", noon)
	}
}

func TestALineIsCutAtTheEdgeOfTheWindow(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony")
	planAt(s, "2", "freight", 1435, "zahony", "loop3", 9.875) // Halfway at 10:00.
	_, f := drawn(t, s, "2027-01-11", 2)
	stroke := lineOf(t, f, "2").Strokes[0]
	if halfway := (gridTop + stroke[1].Y) / 2; stroke[0].X != gridLeft || math.Abs(stroke[0].Y-halfway) > 0.01 {
		t.Errorf("the line is %v", stroke)
	}
}

func TestTheDayThatTheClocksGoBackHasTwoOClockTwice(t *testing.T) {
	_, f := drawn(t, testkit.NewShift(t), "2027-10-31", 0)
	var hours []string
	for _, s := range f.Shapes {
		if len(s.Text) == 2 && s.At.Y < gridTop {
			hours = append(hours, s.Text)
		}
	}
	if got := strings.Join(hours, " "); len(hours) != 26 || !strings.HasPrefix(got, "00 01 02 02 03") {
		t.Error(got)
	}
}

func TestABranchLineIsDrawnFromItsDataAlone(t *testing.T) {
	for _, name := range []string{"line-98", "line-84", "line-103"} {
		s := testkit.NewShiftOn(t, name)
		net := s.Desk.Network()
		first, last := net.Places[0].ID, net.Places[len(net.Places)-1].ID
		planAt(s.OnDuty(first), "35210", "freight", 1435, first, last, 8)
		g, f := drawn(t, s, "2027-01-11", 0)
		strokes := lineOf(t, f, "35210").Strokes
		if end := strokes[len(net.Sections)-1][1]; strokes[0][0].Y != gridTop || math.Abs(end.Y-gridBottom) > 0.01 {
			t.Errorf("%s: the train runs %v", name, strokes)
		}
		file, err := GraphPDF(s.Desk.Printer(i18n.HU, first), net, g)
		testkit.Must(t, err)
		text := papertest.Pages(t, file)[0]
		if strings.Contains(text, "1520") {
			t.Errorf("%s: the legend has a gauge that the line has not", name)
		}
		for _, place := range net.Places {
			if !strings.Contains(text, place.Name.In("hu")) {
				t.Errorf("%s: %s is not on the page", name, place.ID)
			}
		}
	}
}

// inked lists the squares of 0.2 mm that a text's letters cover. It shares no geometry with the chart.
func inked(s Shape) (squares [][2]int) {
	width, height := paper.Style{Size: s.Size}.Width(s.Text), 0.72*s.Size*25.4/72
	turn := cmplx.Rect(1, s.Turn*math.Pi/180)
	for along := 0.0; along < width; along += 0.1 {
		for up := 0.0; up < height; up += 0.1 {
			p := complex(s.At.X, s.At.Y) + turn*complex(along-width*float64(s.Align)/2, -up)
			squares = append(squares, [2]int{int(math.Floor(5 * real(p))), int(math.Floor(5 * imag(p)))})
		}
	}
	return squares
}

func wantLegible(t *testing.T, f Figure) (written map[string]int) {
	t.Helper()
	written, owner := map[string]int{}, map[[2]int]int{}
	for i, s := range f.Shapes {
		written[strings.TrimSuffix(s.Text, " ▪")]++
		for _, square := range inked(s) {
			if other, taken := owner[square]; taken && other != i {
				t.Fatalf("%q at %v is written over %q", s.Text, s.At, f.Shapes[other].Text)
			} else if square[0] < 0 || square[1] < 0 || float64(square[0]) > 5*f.Width || float64(square[1]) > 5*f.Height {
				t.Fatalf("%q at %v is off the sheet", s.Text, s.At)
			}
			owner[square] = i
		}
	}
	return written
}

func TestOnABusyDayEachTrainAndPlaceIsNamedAndNoTextTouchesAnother(t *testing.T) {
	s := testkit.NewShift(t)
	s.Traffic().Until(testkit.Start.Add(3*24*time.Hour + 5*time.Hour))
	g, _ := drawn(t, s, "2027-01-14", 0)
	net := s.Desk.Network()
	for _, line := range g.Lines {
		for _, lang := range []i18n.Lang{i18n.HU, i18n.UK, i18n.EN} {
			part := g.On(net, line)
			written := wantLegible(t, TrainGraph(s.Desk.Printer(lang, "MAV"), net, part))
			if n := written[net.NameOf("zahony").In(string(lang))]; n != 1 || len(part.Runs) < 26 {
				t.Errorf("Záhony is written %d times, beside %d trains", n, len(part.Runs))
			}
			for _, run := range part.Runs {
				if written[run.Train] == 0 {
					t.Errorf("train %s has no number in %s", run.Train, lang)
				}
			}
		}
	}
}

func TestNumbersThatFindNoRoomAreCounted(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony")
	for n := range 40 {
		planAt(s, fmt.Sprint(45200+2*n), "freight", 1435, "zahony", "loop3", 10)
	}
	s.SetClock(testkit.Start.AddDate(0, 0, 3)) // They have lapsed, so no forecast spreads them out.
	_, f := drawn(t, s, "2027-01-11", 0)
	named, written := 0, wantLegible(t, f)
	for n := range 40 {
		named += written[fmt.Sprint(45200+2*n)]
	}
	if note := fmt.Sprintf("Trains with no room for their number: %d. Show fewer hours.", 40-named); written[note] != 1 {
		t.Errorf("%d are named: %v", named, written)
	}
}
