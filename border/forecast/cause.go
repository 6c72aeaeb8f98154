package forecast

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// Kind is a kind of cause. It is worded by the text "forecast.cause."+Kind.
type Kind string

// What the train itself lacks, or has been told.
const (
	Delayed          Kind = "delayed"
	AgreementPending Kind = "agreement_pending"
	NotAgreed        Kind = "not_agreed"
	NotAsked         Kind = "not_asked" // It is due, and nobody has asked for line clear.
	Unanswered       Kind = "unanswered"
	Refused          Kind = "refused"
	Withdrawn        Kind = "withdrawn"
	NotLeft          Kind = "not_left" // It has its consent, and is overdue to leave.
	GateUnannounced  Kind = "gate_unannounced"
	GateNotice       Kind = "gate_notice"
	GateOn           Kind = "gate_on"
	Overdue          Kind = "overdue" // It should have come in by now.
	Stopped          Kind = "stopped"
	Locomotive       Kind = "locomotive"
)

// What is in its way.
const (
	Occupied   Kind = "occupied"
	OneMoving  Kind = "one_moving"
	Standing   Kind = "standing"
	Meeting    Kind = "meeting"
	Shunting   Kind = "shunting"
	Works      Kind = "works"
	Closed     Kind = "closed"
	Suspended  Kind = "suspended"
	NoContact  Kind = "no_contact"
	Unverified Kind = "unverified"
	Disrupted  Kind = "disrupted"
	YardFull   Kind = "yard_full"
	Banned     Kind = "banned" // It may be let through at any time, or kept for the whole ban.
)

// Cause is what holds a train up. The zero value is nothing.
type Cause struct {
	Kind    Kind          `json:"kind"`
	Place   string        `json:"place,omitempty"`   // Where the cause lies, if at a place.
	Section string        `json:"section,omitempty"` // Or in a section.
	Train   string        `json:"train,omitempty"`   // The other train.
	Reason  border.Reason `json:"reason,omitempty"`
	Until   time.Time     `json:"until,omitzero"`
	Open    bool          `json:"open_ended,omitempty"` // Nobody knows when it will end.
	// BanUntil is when a ban runs out. Unlike Until, it says nothing of when the train will go.
	BanUntil time.Time `json:"ban_until,omitzero"`

	distant bool // Until is too far off to be said without its date.
}

// Anonymous returns the cause without the other train, and without typed text, which may name one.
func (c Cause) Anonymous() Cause {
	if c.Train = ""; !slices.Contains(record.ReasonCodes, string(c.Reason)) {
		c.Reason = ""
	}
	return c
}

// Saying returns the cause's text, which is blank for none.
func (c Cause) Saying(net *network.Network) record.Saying {
	if c.Kind == "" {
		return record.Saying{}
	}
	saying := record.Saying{Key: "forecast.cause." + string(c.Kind), Facts: record.Facts{
		"place": net.NameOf(c.Place), "section": net.NameOf(c.Section), "train": c.Train, "reason": c.Reason,
		"until": timeFact(c.Until, c.distant), "notice": net.Figures.GateNotice.Duration(),
	}}
	if c.Kind == Banned {
		saying.Facts["until"] = c.BanUntil
	} else if c.Open {
		return record.Saying{Key: "forecast.open_ended", Facts: record.Facts{"cause": saying}}
	}
	return saying
}
