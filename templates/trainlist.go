package templates

import (
	"strings"

	"kordon/border"
	"kordon/border/consist"
	"kordon/gauge"
	"kordon/i18n"
)

// Verdict is a checked train list as the part "verdict" draws it.
type Verdict struct {
	gauge.Report
	Columns  []ListColumn
	Rows     []WagonRow
	Steps    []gauge.Text // Of the fix, if there is one.
	Editable bool         // Each row has buttons of the editor's form.
}

// ListColumn is a column that some wagon fills.
type ListColumn struct {
	Key    string
	Number bool
}

// WagonRow is one wagon, in the drawing and in the table.
type WagonRow struct {
	Position int
	Number   string
	Cells    []string
	Shape    string      // Its symbol in the drawing.
	Level    gauge.Level // An error or a warning; blank for neither.
	Findings []gauge.Text

	Loaded, Unbraked, Dangerous, People bool
}

var shapes = map[gauge.Type]string{
	gauge.Open: "open", gauge.Flat: "flat", gauge.Adapter: "flat", gauge.Tank: "tank", gauge.Covered: "covered",
	"reefer": "covered", "reefer_120": "covered", "one_sided": "covered", "tipper_vs50": "open", "tipper_vs59": "open",
	"grain": "hopper", "cement": "hopper", "mineral": "hopper", "cement_pre1973": "hopper", "hopper_cnii": "hopper",
	"hopper_dvz": "hopper",
}

// NewVerdict lays out a list with its report, and its fix if that is not nil.
func NewVerdict(p i18n.Printer, list gauge.List, report gauge.Report, fix *gauge.Fix) *Verdict {
	v := &Verdict{Report: report}
	for _, key := range list.Filled() {
		v.Columns = append(v.Columns, ListColumn{key, gauge.IsQuantity(key)})
	}
	for i := range list.Wagons {
		w := &list.Wagons[i]
		row := WagonRow{
			Position: i + 1, Number: w.Number.Painted(), Shape: shapes[w.Type],
			Loaded: w.IsLoaded(), Unbraked: w.IsUnbraked(), Dangerous: w.IsDangerous(),
			People: w.Has(gauge.Passengers) || w.Has(gauge.Escort) || w.Has(gauge.Guarded),
		}
		if w.Type.IsCoach() {
			row.Shape = "coach"
		}
		for _, column := range v.Columns {
			row.Cells = append(row.Cells, list.Shown(i, column.Key, p.Value))
		}
		v.Rows = append(v.Rows, row)
	}
	for _, f := range append(v.At(gauge.Warning), v.At(gauge.Error)...) {
		for _, position := range f.Wagons {
			row := &v.Rows[position-1]
			row.Level, row.Findings = f.Level, append(row.Findings, f.Title())
		}
	}
	if fix != nil {
		v.Steps = fix.Steps(list)
	}
	return v
}

// At lists the findings of one level.
func (v *Verdict) At(level gauge.Level) (findings []gauge.Finding) {
	for _, f := range v.Findings {
		if f.Level == level {
			findings = append(findings, f)
		}
	}
	return findings
}

// InHandbook reports whether a clause is the border instruction's.
func (*Verdict) InHandbook(clause string) bool { return !strings.HasPrefix(clause, "F.2") }

// Lists is the page of the trains that are still to run, with their lists.
type Lists struct {
	Trains   []ListedTrain
	LeftOver LeftOver
	Recent   []consist.TrainList
}

// ListedTrain is a train with what its reader can do about its list and its readiness.
type ListedTrain struct {
	border.Train
	Badges  []Badge
	Edit    *Link // To the editor, if he may attach a list.
	Actions []Action
}

// AttachedList is the page of one list of a train.
type AttachedList struct {
	consist.TrainList
	Run       ListedTrain
	Verdict   *Verdict
	Given     []Pair            // What the sender said beyond the list.
	NoTAF     error             // Why there is no composition message.
	Movements []CodedReport     // Those that make a running message.
	Codes     map[string]string // The stored TAF codes of its composition, by part.
}

// InForce reports whether no later list has replaced this one.
func (l AttachedList) InForce() bool { return l.Run.Consist != nil && l.Run.Consist.List == l.ID }

// ListEditor is the page on which a list is uploaded, pasted or typed, and checked.
type ListEditor struct {
	Agent       bool          // The reader is an operator's, whose trains are on another page.
	Run         *border.Train // Nil in the stand-alone checker.
	Action      string
	Nonce, Seen string
	BasedOn     string // The train's list when the editor was opened.
	Newer       string // A list that a colleague has attached since.
	Text        string
	Conditions  []Input
	Problem     string // Why the last step was not done.
	Notice      string
	Preview     *Preview // Of the file or the pasted table, until the list is edited.
	Verdict     *Verdict

	Typing      bool // The wagon's fields are open.
	Replaces    int  // The position of the wagon in them, if it is not a new one.
	Wagon, More []Input
}

// CodedReport is a departure or an arrival, with the stored TAF codes of its message.
type CodedReport struct {
	border.Message
	Codes map[string]string
}
