package templates

import (
	"time"

	"kordon/i18n"
)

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

// Mail is a person's address, and the alerts that he can choose among.
type Mail struct {
	On, Demo bool
	Address  Input
	Kinds    []Option
	Failed   time.Time
	Error    string
}

// Letter is a message that the demo has not sent.
type Letter struct {
	To, Subject, Body string
	Lang              i18n.Lang
}
