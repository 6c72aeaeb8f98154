package templates

import (
	"time"

	"kordon/border/record"
)

// SignIn is the sign-in page.
type SignIn struct {
	Name, Next string
	Refusal    string
	NeedsHTTPS bool
	TwoSites   bool // His usual password may be the other site's.
	Providers  []Link
	Examples   []RailwayPeople // Only in the demonstration.
}

// RailwayPeople are a railway's people, by post.
type RailwayPeople struct {
	Railway string
	Posts   []PostPeople

	ClockSteps []record.ClockStep
}

// PostPeople are the people of one place, or of a railway's head office.
type PostPeople struct {
	Post   string
	People []Holder
}

// Holder is whose an account is.
type Holder struct {
	record.Actor
	Phone                          string
	OneTime, Disabled, HasPassword bool
}

// Reply is what a page says to the form that was last sent from it.
type Reply struct {
	Done    string
	Secret  string // A new token or password, shown this once.
	Refusal *Refusal
}

// Credential is a token or a session.
type Credential struct {
	ID, Label  string
	Made, Used time.Time
	Current    bool
}

// Account is one person's account, as he or his admin sees it.
type Account struct {
	Holder
	Reply
	Inputs           []Input
	TokenLabel       Input
	Mail             Mail
	Tokens, Sessions []Credential
	Own, OnDuty      bool
	Version          string // Of his secrets, for the forms that make one.
}

// Password is the page for choosing one.
type Password struct {
	Holder
	Reply
	Next   string
	Inputs []Input
}

// NewPerson is the form that adds one.
type NewPerson struct {
	Reply
	Inputs []Input
}

// AdminLog is one page of what was done to a railway's accounts.
type AdminLog struct {
	Actions []AdminAction
	Older   int64
}

// AdminAction is one line of it.
type AdminAction struct {
	Seq                         int64
	At                          time.Time
	Admin, Action, User, Detail string
}
