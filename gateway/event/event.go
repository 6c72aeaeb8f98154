// Package event says what a journal entry means to another program. An event is never stored: it
// follows from the records that its entry wrote, so the entries of earlier releases have theirs too.
package event

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"
	"time"

	"kordon/billing"
	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/hindrance"
	"kordon/border/record"
)

// Event is one thing that has happened. Types and fields are only ever added to.
type Event struct {
	ID   string    `json:"id"`
	Seq  int64     `json:"seq"`
	Type string    `json:"type"`
	At   time.Time `json:"at"` // When it was entered. A step's own time is in its data.
	Data any       `json:"data"`

	By string `json:"-"` // The account that entered it.

	readers record.Who
	owner   owner
}

// owner says whose an event is among those who read only their own.
type owner struct {
	operator string
	drivers  []string
}

// For returns the event as somebody may read it, and false if he may not.
func (e Event) For(reader record.Actor) (Event, bool) {
	if data, ok := e.Data.(reticent); ok && !border.Messages.Readers.Admit(reader.Role) {
		e.Data = data.withoutWords()
	}
	switch reader.Role {
	case record.Operator:
		return e, e.owner.operator != "" && e.owner.operator == reader.At
	case record.Driver:
		return e, reader.User != "" && slices.Contains(e.owner.drivers, reader.User)
	}
	return e, e.readers.Admit(reader.Role)
}

// id does not count events, so a type that is added later renames none. It has the entry's hash in
// it, because after a restore a number can come again for another entry.
func id(seq int64, entryHash, typeName, about string) string {
	sum := sha256.Sum256([]byte(entryHash + " " + typeName + " " + about))
	return fmt.Sprintf("%d-%x", seq, sum[:6])
}

// Type is a kind of event.
type Type struct {
	Name    string
	About   string // In English.
	Data    reflect.Type
	Readers record.Who // Those of the table that it comes from.
}

// of ties a type to its data, so that an event cannot differ from its schema.
type of[Data any] struct{ Type }

var types []Type

func declare[Data any](name string, readers record.Who, about string) of[Data] {
	t := Type{name, about, reflect.TypeFor[Data](), readers}
	types = append(types, t)
	return of[Data]{t}
}

// Types lists every type.
func Types() []Type { return types }

// Names lists the name of every type.
func Names() (names []string) {
	for _, t := range types {
		names = append(names, t.Name)
	}
	return names
}

var (
	trainReaders = border.Trains.Readers
	jobReaders   = billing.Jobs.Readers
)

// The types.
var (
	TrainPlanned    = declare[Notice]("train.planned", trainReaders, "A run was put into the plan: by hand, a file, the timetable or a day plan.")
	TrainAmended    = declare[Train]("train.amended", trainReaders, "Its number, route, time, operator, load or agreement has changed.")
	TrainCancelled  = declare[Notice]("train.cancelled", trainReaders, "It was cancelled, or a new timetable has dropped it.")
	TrainDelayed    = declare[Delay]("train.delayed", trainReaders, "It is expected at another time, by a notice or a disruption.")
	TrainDeparted   = declare[Report]("train.departed", trainReaders, "It has left a place.")
	TrainArrived    = declare[Report]("train.arrived", trainReaders, "It has come in whole at a place ahead.")
	TrainReturned   = declare[Report]("train.returned", trainReaders, "It has come back whole to the place that it left.")
	TrainIncomplete = declare[Report]("train.incomplete", trainReaders, "Only a part of it has come in.")
	ReportVoided    = declare[Correction]("report.voided", trainReaders, "A departure or an arrival was reported in error.")
	ReportRetimed   = declare[Correction]("report.retimed", trainReaders, "A departure or an arrival took place at another time.")

	SectionSuspended = declare[Section]("section.suspended", border.Sections.Readers, "Traffic on a section is suspended.")
	SectionReopened  = declare[Section]("section.reopened", border.Sections.Readers, "Both its ends have agreed to reopen it.")
	DisruptionBegan  = declare[Disruption]("disruption.declared", hindrance.Disruptions.Readers, "Some places cannot work as planned.")
	DisruptionEnded  = declare[Disruption]("disruption.ended", hindrance.Disruptions.Readers, "It was ended. One that runs out gives no event.")
	BanSet           = declare[Ban]("ban.set", hindrance.Bans.Readers, "A place takes no trains, or none of an operator or a cargo.")
	BanLifted        = declare[Ban]("ban.lifted", hindrance.Bans.Readers, "It was lifted. One that runs out gives no event.")

	OrderDelivered = declare[Order]("order.delivered", border.Orders.Readers, "A driver was given a written order.")
	XrayRecorded   = declare[Passage]("xray.recorded", border.Passages.Readers, "A train's passage through the X-ray gate was recorded.")
	XrayVoided     = declare[Passage]("xray.voided", border.Passages.Readers, "That record was made in error.")

	DayPlanOffered  = declare[DayPlan]("dayplan.offered", dayplan.Readers, "A railway has offered its trains for a day or a shift.")
	DayPlanAnswered = declare[DayPlan]("dayplan.answered", dayplan.Readers, "The other railway has answered.")
	DayPlanSigned   = declare[DayPlan]("dayplan.signed", dayplan.Readers, "The plan is signed. Its trains give events of their own.")

	LocoRequested = declare[Job]("loco.requested", jobReaders, "A station has asked the other railway for a locomotive.")
	LocoAccepted  = declare[Job]("loco.accepted", jobReaders, "The locomotive is promised.")
	LocoDropped   = declare[Job]("loco.dropped", jobReaders, "The request was declined or cancelled.")
	LocoArrived   = declare[Job]("loco.arrived", jobReaders, "The locomotive has begun its work.")
	LocoLeft      = declare[Job]("loco.left", jobReaders, "It has ended its work.")
	VoucherIssued = declare[Voucher]("voucher.issued", billing.Vouchers.Readers, "A voucher was made out for that work.")

	StatementClosed = declare[Statement]("statement.closed", billing.Statements.Readers, "Both railways have approved a month's statement.")
	PaymentRecorded = declare[Payment]("payment.recorded", billing.Payments.Readers, "A payment on a statement was recorded.")
	PaymentVoided   = declare[Payment]("payment.voided", billing.Payments.Readers, "That payment was recorded in error.")
)
