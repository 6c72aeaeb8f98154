package templates

// Preview is how a table was read, as the part "preview" draws it inside a form.
type Preview struct {
	Name       string // The file's; blank for pasted text.
	File       string // Encoded, to come back with the form.
	Chosen     string // The choices as they are shown, likewise.
	Settings   []Choice
	Columns    []Choice
	Titles     []string
	PassedOver []string
}

// Choice is something that the user can say about a file.
type Choice struct {
	Name, Label, Hint string
	Value             string
	Options           []Option
	Unread            bool // It is about a column whose values were not used.
}

// Offer adds an option.
func (c *Choice) Offer(value, label string) {
	c.Options = append(c.Options, Option{Value: value, Label: label, Chosen: value == c.Value})
}
