package f2

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	names = load[struct {
		Names []struct{ Pattern, Kind, Clause string }
	}]("names.toml").Names

	depotPoints    = figure("naming.depot")
	workshopPoints = figure("naming.workshop")
	yardPoints     = figure("naming.yard")
	clearances     = figuresOf("clearance", Lineside(""))
)

// Name is the mark of a signal, a crossing or points, such as "AS 139", "K2" or "6" (appendix 8).
type Name struct {
	Mark string `json:"mark"`
}

// Check says what the mark stands for. Case matters: Sr1 is a barrier, SR1 a set of lights.
func (n Name) Check() (found Findings) {
	mark := strings.Join(strings.Fields(n.Mark), "")
	for _, name := range names {
		if regexp.MustCompile("^" + name.Pattern + "$").MatchString(mark) {
			found.add(Note, "name."+name.Kind, name.Clause)
			return found
		}
	}
	number, err := strconv.Atoi(strings.TrimRight(mark, "ab"))
	switch {
	case err != nil || number < 1:
		found.add(Unchecked, "name.unknown", "8.4", "mark", n.Mark)
	case number >= yardPoints.whole():
		found.add(Note, "name.yard_points", yardPoints.Clause)
	case number >= workshopPoints.whole():
		found.add(Note, "name.workshop_points", workshopPoints.Clause)
	case number >= depotPoints.whole():
		found.add(Note, "name.depot_points", depotPoints.Clause)
	default:
		found.add(Note, "name.points", "8.3", "end", Term("choice."+End("").Choices()[number%2]))
	}
	return found
}

// Lineside is what lies by a track, and where.
type Lineside string

// Choices lists the values that a form or an API call may give.
func (Lineside) Choices() []string {
	return []string{"stack_inside", "stack_outside", "object_station", "object_line"}
}

// Clearance is a stack or an object and its distance from the inner edge of the rail head (8.8).
type Clearance struct {
	Lineside   Lineside `json:"lineside"`
	FromRailMm *float64 `json:"from_rail_mm,omitempty"`
}

// Check refuses what lies too close.
func (c Clearance) Check() (found Findings) {
	if least, known := clearances[c.Lineside]; known {
		found.atLeast("from_rail_mm", c.FromRailMm, least)
	} else {
		found.unknown("lineside", "8.8")
	}
	return found
}

var (
	insertSets   = figure("inserts.sets")
	insertDrills = figure("inserts.drills")
)

// Inserts is a station's stock of point safety inserts (appendix 32).
type Inserts struct {
	Padlocks   string   `json:"padlocks"` // The key mark of each set, separated by commas.
	Drills     *float64 `json:"drills,omitempty"`
	Fitted     bool     `json:"fitted,omitempty"`
	RunThrough bool     `json:"run_through,omitempty"`
}

// Check judges the stock, and lists the duties while an insert is fitted.
func (i Inserts) Check() (found Findings) {
	seen := map[string]int{}
	for typed := range strings.FieldsFuncSeq(i.Padlocks, func(r rune) bool { return r == ',' || r == ';' }) {
		if mark := fold(strings.Join(strings.Fields(typed), "")); mark != "" {
			seen[mark]++
			found.when(seen[mark] == 2, Error, "inserts.alike", "32.5.3", "mark", strings.TrimSpace(typed))
		}
	}
	found.atLeast("padlocks", new(float64(len(seen))), insertSets)
	found.atLeast("drills", i.Drills, insertDrills)
	found.when(i.Fitted, Note, "inserts.log", "32.7.5")
	found.when(i.Fitted && !i.RunThrough, Note, "inserts.no_limit", "32.7.4")
	if i.Fitted && i.RunThrough {
		found.useItem("22.2.2a")
	}
	return found
}
