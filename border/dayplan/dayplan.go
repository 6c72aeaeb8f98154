// Package dayplan holds the plan that the two railways agree for a day or a shift (G2). One offers the
// trains that it wants to send across, the other answers, and the first signs. Only the signature
// changes the plan of package border.
package dayplan

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gauge"
)

const clause = "G2"

var (
	controllers = record.Who{record.Controller}
	// Readers may read day plans. An operator may not, since a plan names his competitors' trains.
	Readers = record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction}
)

// Commands lists the commands of the day plan.
func Commands() []record.Command {
	return []record.Command{
		record.Declare("dayplan.offer", controllers, offerPlan),
		record.Declare("dayplan.answer", controllers, answerPlan),
		record.Declare("dayplan.sign", controllers, signPlan),
		record.Declare("dayplan.withdraw", controllers, withdrawPlan),
		record.Declare("dayplan.contest", controllers, contestPlan),
	}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{Plans.Resource()} }

// State is how far a plan has come.
type State string

// The states. The last three end a plan that was never signed.
const (
	Offered   State = "offered"
	Answered  State = "answered"
	Concluded State = "signed"
	Replaced  State = "replaced"
	Withdrawn State = "withdrawn"
	Contested State = "contested"
)

// Open reports whether the plan awaits an answer or a signature.
func (s State) Open() bool { return s == Offered || s == Answered }

// Phrase gives the state's name in the catalogue.
func (s State) Phrase() (string, record.Facts) { return "dayplan.state." + string(s), nil }

// Plan is one railway's offer for a period, and what has become of it.
type Plan struct {
	ID string `json:"id"`
	Period
	Railway string `json:"railway"` // The one that offers.
	State   State  `json:"state"`
	Rows    []Row  `json:"trains"`

	Offer     Step     `json:"offer"`
	Answer    *Step    `json:"answer,omitempty"`
	Signature *Step    `json:"signature,omitempty"`
	Ended     *Step    `json:"ended,omitempty"` // The step that replaced, withdrew or contested it unsigned.
	Contest   *Contest `json:"contest,omitempty"`

	Past bool `json:"past,omitempty"` // Its period went by while it was open, so nobody waits for it.
}

// Step is a step of one railway. Its stamp has a relay if the other railway recorded it.
type Step struct {
	record.Stamp
	Reference string `json:"reference,omitempty"` // The telegram that it was recorded from.
}

// Contest is a railway's denial of what was recorded in its name.
type Contest struct {
	Stamp  record.Stamp  `json:"stamp"`
	Reason border.Reason `json:"reason"`
}

// Train is a train as it is offered.
type Train struct {
	Number   string      `json:"train" kind:"train"`
	Kind     border.Kind `json:"kind,omitempty"`
	Gauge    gauge.Gauge `json:"gauge"`
	From     string      `json:"from" kind:"place"`
	To       string      `json:"to" kind:"place"`
	Departs  time.Time   `json:"departs"`
	Wagons   int         `json:"wagons" max:"600"`
	Operator string      `json:"operator,omitempty" kind:"undertaking"`
	Cargo    string      `json:"cargo,omitempty" max:"80"`
}

// Row is an offered train, with the answer to it and what the signature did.
type Row struct {
	Train
	Route []string `json:"route"`

	Agreed  *int          `json:"agreed,omitempty"` // Wagons; nil until there is an answer.
	Refused bool          `json:"refused,omitempty"`
	Moved   time.Time     `json:"moved_to,omitzero"` // The departure, if the answer gave another.
	Reason  border.Reason `json:"reason,omitempty"`

	Run         string `json:"run,omitempty"`
	Effect      Effect `json:"effect,omitempty"`
	MinutesLate int    `json:"minutes_late,omitempty"`
}

// Accepted reports whether the answer lets the train run.
func (r Row) Accepted() bool { return r.Agreed != nil && !r.Refused }

// AgreedWagons is zero for a train that is refused or not yet answered.
func (r Row) AgreedWagons() int {
	if r.Agreed == nil {
		return 0
	}
	return *r.Agreed
}

// Leaves returns the departure as the answer has it, else as it was offered.
func (r Row) Leaves() time.Time {
	if r.Moved.IsZero() {
		return r.Departs
	}
	return r.Moved
}

// AsRun returns the run that the row describes.
func (r Row) AsRun() border.Train {
	t := border.Train{ID: r.Run, Number: r.Number, Kind: r.Kind, Gauge: r.Gauge, Route: r.Route, Departs: r.Leaves()}
	if t.Haulage = (border.Haulage{Operator: r.Operator, Wagons: r.Agreed, Cargo: r.Cargo}); r.Agreed == nil {
		t.Wagons = &r.Wagons
	}
	return t
}

// Plans are found by "day:DATE", by "open" while somebody waits for them, and by "review:RAILWAY"
// if that railway may contest a step that was recorded in its name, or has had its own record contested.
var Plans = record.Table[Plan]{Name: "dayplans", Readers: Readers, Tags: func(p Plan) []string {
	var tags []string
	if p.State != Replaced {
		tags = append(tags, "day:"+p.Date)
	}
	if p.State.Open() && !p.Past {
		tags = append(tags, "open")
	}
	for _, s := range p.Steps() {
		if p.Contestable(s.Place) {
			tags = append(tags, "review:"+s.Place)
		} else if p.Contest != nil && s.Relay != nil && s.Place == p.Contest.Stamp.Place {
			tags = append(tags, "review:"+s.Relay.Place)
		}
	}
	return tags
}}

// onDate lists a date's plans, oldest first, without those that were replaced.
func onDate(tx *record.Tx, date string) []Plan { return Plans.Find(tx, "day:"+date) }

// Steps lists the offer, the answer and the signature, as far as they have been given.
func (p Plan) Steps() []Step {
	steps := []Step{p.Offer}
	for _, s := range []*Step{p.Answer, p.Signature} {
		if s != nil {
			steps = append(steps, *s)
		}
	}
	return steps
}

// SecondHand reports whether one railway recorded any step for the other.
func (p Plan) SecondHand() bool {
	return slices.ContainsFunc(p.Steps(), func(s Step) bool { return s.Relay != nil })
}

// Wait is a plan that awaits its answer or its signature.
type Wait struct {
	Plan  Plan
	Turn  string    // The railway that is to act.
	Since time.Time // When the other did.
}

// Waiting lists the open plans whose period is not over, oldest first.
func Waiting(tx *record.Tx) (all []Wait) {
	for _, p := range Plans.Find(tx, "open") {
		if !p.Over(tx) {
			steps := p.Steps()
			all = append(all, Wait{p, p.Turn(tx), steps[len(steps)-1].At})
		}
	}
	return all
}

// Turn returns the railway whose step comes next.
func (p Plan) Turn(tx *record.Tx) string {
	if other := tx.Net.Other(p.Railway); p.State == Offered && other != nil {
		return other.ID
	}
	return p.Railway
}

// setAsidePast takes the plans of past periods off the open list, so that it never grows.
func setAsidePast(tx *record.Tx) {
	for _, p := range Plans.Find(tx, "open") {
		if p.Past = p.Over(tx); p.Past {
			Plans.Put(tx, p.ID, p)
		}
	}
}

// needTurn refuses a step of any railway but the given one.
func needTurn(tx *record.Tx, railway string) error {
	if tx.Railway() != railway {
		return tx.Forbidden(railway)
	}
	return nil
}

// Stale is the refusal of a step that the plan has gone past. It says who took it further.
func (p Plan) Stale(tx *record.Tx) *record.Refusal {
	last := p.LastStep()
	facts := record.Facts{"name": last.Name, "railway": tx.Net.NameOf(last.Place), "time": last.At}
	return record.Refuse("dayplan.stale/"+string(p.State), clause, facts)
}

// LastStep returns the step that gave the plan its state.
func (p Plan) LastStep() Step {
	if p.Ended != nil {
		return *p.Ended
	}
	steps := p.Steps()
	return steps[len(steps)-1]
}

func (p *Plan) end(tx *record.Tx, state State, by Step) {
	p.State, p.Ended = state, &by
	Plans.Put(tx, p.ID, *p)
}
