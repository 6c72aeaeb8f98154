package gauge

// Level says how a check came out. Train lists, F.2 and the limits of a line all use this one scale.
type Level string

// The levels. Only an error refuses.
const (
	Error     Level = "error"
	Warning   Level = "warning"
	Unchecked Level = "unchecked" // A figure is unknown, so the rule has neither passed nor failed.
	Advice    Level = "note"      // A duty or a figure that follows from the case.
	Passed    Level = "passed"
)

// Ruling is what every finding starts with: which rule was applied, and how it came out.
type Ruling struct {
	Rule   string `json:"rule"`
	Level  Level  `json:"level"`
	Clause string `json:"clause"`
}
