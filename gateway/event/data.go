package event

import (
	"slices"
	"time"

	"kordon/billing"
	"kordon/border"
	"kordon/border/record"
	"kordon/gauge"
)

// Train is a run as its event left it.
type Train struct {
	Number    string           `json:"train"`
	Run       string           `json:"run"` // Its id among the trains.
	Date      string           `json:"date"`
	Kind      border.Kind      `json:"kind"`
	Gauge     gauge.Gauge      `json:"gauge"`
	From      string           `json:"from"`
	To        string           `json:"to"`
	Place     string           `json:"place"`    // Of a report; otherwise where the train stands, or has last left.
	Departs   time.Time        `json:"departs"`  // From its origin, as planned.
	Expected  time.Time        `json:"expected"` // The same, with its delay.
	Arrives   time.Time        `json:"arrives,omitzero"`
	Operator  string           `json:"operator,omitempty"`
	Wagons    *int             `json:"wagons,omitempty"`
	Cargo     string           `json:"cargo,omitempty"`
	Agreement border.Agreement `json:"agreement,omitempty"`
}

// Notice is a train that is added to the plan or taken out of it.
type Notice struct {
	Train
	Extra       bool `json:"extra,omitempty"`
	MinutesLate int  `json:"minutes_late,omitempty"` // By how much the notice missed its deadline.
	Excused     bool `json:"excused,omitempty"`
}

// Delay is a train that is expected at another time.
type Delay struct {
	Train
	Minutes int           `json:"minutes"` // Behind the plan, in all.
	Reason  record.Reason `json:"reason,omitempty"`
}

// Report is a departure or an arrival.
type Report struct {
	Train
	ID        string    `json:"report"`
	Time      time.Time `json:"time"`
	Section   string    `json:"section,omitempty"`
	Irregular bool      `json:"irregular,omitempty"`
}

// Correction is a report that is void, or has a new time.
type Correction struct {
	Report
	Of     string        `json:"of"`           // The type of the report's own event.
	Was    time.Time     `json:"was,omitzero"` // Its former time.
	Reason record.Reason `json:"reason,omitempty"`
}

// reticent is data with a reason from a message. Typed words may name other trains, so only those
// who read messages get more than a coded reason.
type reticent interface{ withoutWords() any }

func (d Delay) withoutWords() any      { d.Reason = coded(d.Reason); return d }
func (c Correction) withoutWords() any { c.Reason = coded(c.Reason); return c }

func coded(reason record.Reason) record.Reason {
	if slices.Contains(record.ReasonCodes, string(reason)) {
		return reason
	}
	return ""
}

// Section is a section that is suspended or reopened.
type Section struct {
	Section    string        `json:"section"`
	Suspension string        `json:"suspension"` // Its id among the changes.
	Place      string        `json:"place"`      // That suspended it.
	Since      time.Time     `json:"since"`
	Reason     record.Reason `json:"reason,omitempty"`
}

// Disruption is a time in which some places cannot work as planned.
type Disruption struct {
	Disruption string        `json:"disruption"`
	Places     []string      `json:"places"`
	Reason     record.Reason `json:"reason"`
	Since      time.Time     `json:"since"`
	Until      time.Time     `json:"until"`
}

// Ban is a place's ban on trains.
type Ban struct {
	Ban      string        `json:"ban"`
	Place    string        `json:"place"`
	Reason   record.Reason `json:"reason"`
	Since    time.Time     `json:"since"`
	Until    time.Time     `json:"until,omitzero"`
	Operator string        `json:"operator,omitempty"`
	Cargo    string        `json:"cargo,omitempty"`
}

// Order is a written order.
type Order struct {
	Order  string `json:"order"`
	Number string `json:"number"`
	Train  string `json:"train"`
	Run    string `json:"run"`
	Place  string `json:"place"`
}

// Passage is a run through the X-ray gate.
type Passage struct {
	Passage string    `json:"passage"`
	Train   string    `json:"train"`
	Run     string    `json:"run"`
	Place   string    `json:"place"`
	Time    time.Time `json:"time"`
	Outcome string    `json:"outcome"`
}

// DayPlan is one railway's plan for a day or a shift.
type DayPlan struct {
	Plan    string `json:"plan"`
	Railway string `json:"railway"` // The one that offers.
	Date    string `json:"date"`
	Shift   string `json:"shift,omitempty"`
	Trains  int    `json:"trains"` // As offered; once there is an answer, as accepted.
	Wagons  int    `json:"wagons"`
}

// Job is a locomotive that one railway lends to the other. It has no price.
type Job struct {
	Job        string        `json:"job"`
	Kind       billing.Kind  `json:"kind"`
	State      billing.State `json:"state"`
	Place      string        `json:"place"`
	Supplier   string        `json:"supplier"`
	Gauge      gauge.Gauge   `json:"gauge"`
	Time       time.Time     `json:"time"`
	Due        time.Time     `json:"due,omitzero"`
	Train      string        `json:"train,omitempty"`
	Locomotive string        `json:"locomotive,omitempty"`
}

// Voucher is the paper for a locomotive's work.
type Voucher struct {
	Voucher    string `json:"voucher"`
	Number     string `json:"number"`
	Job        string `json:"job"`
	Place      string `json:"place"`
	Locomotive string `json:"locomotive"`
}

// Statement is a month's balance between the railways.
type Statement struct {
	Statement string        `json:"statement"`
	Month     string        `json:"month"`
	Currency  string        `json:"currency"`
	Balance   billing.Money `json:"balance"`
	Payer     *string       `json:"payer"` // Null if they are even.
	DueOn     string        `json:"due_on,omitempty"`
}

// Payment is money paid on a statement.
type Payment struct {
	Payment   string        `json:"payment"`
	Statement string        `json:"statement"`
	Amount    billing.Money `json:"amount"`
	Currency  string        `json:"currency"`
	PaidOn    string        `json:"paid_on"`
	Reference string        `json:"reference"`
}
