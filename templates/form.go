package templates

// Form is the form of one command.
type Form struct {
	Title, Help string
	Action      string // Where it is posted.
	Back, Nonce string
	Subjects    []string // What the command is about, in words.
	Fixed       []Pair
	Inputs      []Input
	Away        []Input // For a step that is entered afterwards or second-hand.
	AwayHeard   bool    // Whether it can be given second-hand.
	AwayOpen    bool
	Refusal     *Refusal
	Stale       bool // What it was opened for has changed, so it only leads back.
}

// Pair is a label with its value.
type Pair struct{ Label, Value string }

// Refusal is why a command was not done.
type Refusal struct {
	Message, Clause string
	Beside          bool // An input shows it too.
}

// Input is one field of a form.
type Input struct {
	Name, Label, Hint string
	// Widget is a type of HTML input, or "textarea", "select", "radios", "checks" or "coded".
	Widget   string
	Mode     string // The keyboard that a phone shows.
	Value    string
	Options  []Option // The choices; for a text, suggestions.
	Required bool
	When     string // When it is needed, if that depends on another field.
	Error    string
	Folds    []Option // Asks which of a repeated local time is meant.
}

// Option is one choice of an input.
type Option struct {
	Value, Label string
	Chosen       bool
}
