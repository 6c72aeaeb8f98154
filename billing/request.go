package billing

import (
	"cmp"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/roster"
	"kordon/gauge"
)

type requestInput struct {
	Kind          Kind        `json:"kind" of:"shunting extra"`
	Gauge         gauge.Gauge `json:"gauge"`
	Train         string      `json:"train,omitempty" kind:"train"`
	Wagons        int         `json:"wagons,omitempty" min:"1" max:"999"`
	MassT         float64     `json:"mass_t,omitempty" min:"1" max:"100000"`
	WantedAt      time.Time   `json:"wanted_at,omitzero"`
	WantedMinutes int         `json:"wanted_minutes,omitempty" min:"1" max:"10080"`
	Undertaking   string      `json:"undertaking,omitempty"`
	Agreement     string      `json:"agreement,omitempty"`
}

// Validate leaves a request that names its train to the rule, which can read the train's list.
func (in requestInput) Validate() error {
	if in.Train != "" {
		return nil
	}
	return in.statesLoad()
}

func (in requestInput) statesLoad() error {
	switch {
	case in.Kind == Extra && in.Wagons == 0:
		return record.Invalid("wagons", "telegram", nil)
	case in.Kind == Extra && in.MassT == 0:
		return record.Invalid("mass_t", "telegram", nil)
	}
	return nil
}

// takeLoad fills in from the train's list what was not typed. With both figures typed, the train
// need not even be planned yet.
func (in *requestInput) takeLoad(tx *record.Tx) error {
	if in.statesLoad() == nil {
		return nil
	}
	train, err := border.TrainRef{Train: in.Train}.FindOnRoute(tx)
	if err != nil {
		return err
	}
	if list := train.Consist; list != nil {
		in.Wagons, in.MassT = cmp.Or(in.Wagons, list.Wagons), cmp.Or(in.MassT, list.GrossT)
	}
	return in.statesLoad()
}

type requestResult struct {
	ID        string    `json:"id"`
	Due       time.Time `json:"due,omitzero"`
	JobNumber string    `json:"job_number,omitempty"`
}

func request(tx *record.Tx, in requestInput) (requestResult, error) {
	if err := cmp.Or(in.wantedSoon(tx), in.takeLoad(tx)); err != nil {
		return requestResult{}, err
	}
	period, clause := tx.Net.Figures.ShuntingAnswer, "G8"
	if in.Kind == Extra {
		period, clause = tx.Net.Figures.ExtraLocomotive, "G6"
	}
	j, err := newJob(tx, in.Kind, in.Gauge, in.Agreement, cmp.Or(period.Clause, clause))
	if err != nil {
		return requestResult{}, err
	}
	j.Train, j.Wagons, j.MassT, j.Undertaking = in.Train, in.Wagons, in.MassT, in.Undertaking
	j.Wording = wordingOf(tx, "telegram")
	if period.Minutes > 0 {
		j.Due = tx.At.Add(period.Duration())
	}
	if j.WantedAt, j.WantedMinutes = in.WantedAt, in.WantedMinutes; in.Kind == Extra {
		j.number(tx)
		if !j.Due.IsZero() { // It is not late before it is wanted.
			j.Due = record.Latest(j.Due, j.WantedAt)
		}
	}
	j.put(tx)
	return requestResult{j.ID, j.Due, j.JobNumber}, nil
}

// wantedSoon catches a wrong date. The hour is for a form that lay open a while.
func (in requestInput) wantedSoon(tx *record.Tx) error {
	const days = 31
	if in.WantedAt.IsZero() || in.WantedAt.After(tx.At.Add(-time.Hour)) && in.WantedAt.Before(tx.At.AddDate(0, 0, days)) {
		return nil
	}
	return record.Invalid("wanted_at", "wanted", record.Facts{"now": tx.At, "days": days})
}

// supplierOf returns the railway that lends locomotives to whoever takes the step.
func supplierOf(tx *record.Tx) (string, error) {
	if other := tx.Net.Other(tx.Here); other != nil {
		return other.ID, nil
	}
	return "", record.Refuse("billing.one_railway", "", nil)
}

func newJob(tx *record.Tx, kind Kind, g gauge.Gauge, agreement, clause string) (Job, error) {
	supplier, err := supplierOf(tx)
	if err != nil {
		return Job{}, err
	}
	if own := tx.Net.Railway(supplier).Gauge; own != g && agreement == "" {
		cited := "G1"
		if kind == Shunting {
			cited = clause
		}
		facts := record.Facts{"supplier": tx.Net.NameOf(supplier), "own": own, "gauge": g}
		return Job{}, record.Refuse("loco.wrong_gauge", cited, facts).On("gauge")
	}
	return Job{
		ID: Jobs.NewID(tx), Kind: kind, State: Requested, Place: tx.Here, User: tx.Railway(), Supplier: supplier,
		Gauge: g, Agreement: agreement, Clause: clause, Made: tx.Stamp(),
	}, nil
}

type acceptInput struct {
	Job        string    `json:"job" kind:"id"`
	Locomotive string    `json:"locomotive"`
	Driver     string    `json:"driver,omitempty"`
	DutyUntil  time.Time `json:"duty_until,omitzero"`
	Origin     string    `json:"origin,omitempty" kind:"place"`
	Pilot      string    `json:"pilot,omitempty"`
}

// warned is the result of a step that may name a driver.
type warned struct {
	ID       string           `json:"id"`
	Warnings []roster.Warning `json:"warnings,omitempty"`
}

// accept may be given again, to name another locomotive or crew.
func accept(tx *record.Tx, in acceptInput) (warned, error) {
	if in.Origin != "" && tx.Net.Place(in.Origin) == nil {
		return warned{}, record.NotFound("origin", in.Origin)
	}
	j, err := suppliersJob(tx, in.Job)
	if err == nil {
		err = cmp.Or(tx.After(j.Made.At), j.unclosed())
	}
	if err != nil {
		return warned{}, err
	}
	if j.Waiting() { // Once it has come, the locomotive is the one that the station saw.
		j.State, j.Locomotive = Accepted, in.Locomotive
	}
	j.Acceptance, j.Offered, j.DutyUntil = new(tx.Stamp()), in.Locomotive, cmp.Or(in.DutyUntil, j.DutyUntil)
	j.Origin, j.Pilot = cmp.Or(in.Origin, j.Origin), cmp.Or(in.Pilot, j.Pilot)
	if err := j.drivenBy(tx, in.Driver); err != nil {
		return warned{}, err
	}
	j.put(tx)
	return warned{j.ID, j.Warnings}, nil
}

type dropInput struct {
	Job    string `json:"job" kind:"id"`
	Reason string `json:"reason" kind:"note"`
}

type declineResult struct {
	ID     string `json:"id"`
	Breach bool   `json:"breach"`
}

// FormDeclined tells a station that it will not get its locomotive, whose job has left its board.
const FormDeclined border.Form = "loco_declined"

// decline is a breach after the hour that G8 allows; G6 allows no "no" at all.
func decline(tx *record.Tx, in dropInput) (declineResult, error) {
	j, err := suppliersJob(tx, in.Job)
	if err != nil {
		return declineResult{}, err
	}
	j.Breach = j.Kind == Extra || !j.Due.IsZero() && tx.At.After(j.Due)
	m := border.Message{Form: FormDeclined}
	m.Gauge, m.To, m.Time, m.Reason = j.Gauge, j.Place, j.Made.At, border.Reason(in.Reason)
	border.Alert(tx, m, j.Place)
	return declineResult{j.ID, j.Breach}, j.drop(tx, Declined, in.Reason)
}

func cancel(tx *record.Tx, in dropInput) (record.Made, error) {
	j, err := stationsJob(tx, in.Job)
	if err != nil {
		return record.Made{}, err
	}
	return record.Made{ID: j.ID}, j.drop(tx, Cancelled, in.Reason)
}

type cancelManyInput struct {
	Jobs   []string `json:"jobs,omitempty" kind:"id" items:"500"`
	Reason string   `json:"reason" kind:"note"`
}

// cancelMany cancels those of the requests that are still left over.
func cancelMany(tx *record.Tx, in cancelManyInput) (result border.Closed, err error) {
	for _, id := range in.Jobs {
		j, err := stationsJob(tx, id)
		if err != nil {
			return border.Closed{}, err
		}
		if !j.Waiting() || !Jobs.Lapsed(tx, j) {
			result.Kept = append(result.Kept, id)
			continue
		}
		if err := j.drop(tx, Cancelled, in.Reason); err != nil {
			return border.Closed{}, err
		}
		result.Closed++
	}
	return result, nil
}

func (j Job) drop(tx *record.Tx, state State, reason string) error {
	if err := cmp.Or(tx.After(j.Made.At), j.stillToCome()); err != nil {
		return err
	}
	j.State, j.Dropped = state, &Remark{tx.Stamp(), reason}
	j.put(tx)
	return nil
}
