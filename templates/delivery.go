package templates

import "time"

// Webhooks are the targets of one railway's people.
type Webhooks struct {
	Reply
	Targets []Webhook
}

// Webhook is a target, and how it is doing.
type Webhook struct {
	ID, Address string
	Holder      Holder
	Types       []string

	Waiting      int
	AtLeast      bool
	Oldest       time.Time
	Entry, Typed string // That of the oldest event; the one to resume from.

	Delivered, FailingSince, Failed time.Time
	Error                           string
}
