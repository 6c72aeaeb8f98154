package billing

import (
	"cmp"
	"errors"
	"time"

	"kordon/border/record"
	"kordon/border/roster"
	"kordon/gauge"
)

// toTheMinute is sent by pages, whose users never see a second.
type toTheMinute struct {
	WholeMinutes bool `json:"whole_minutes,omitempty" page:"yes"`
}

func (m toTheMinute) of(t time.Time) time.Time {
	if m.WholeMinutes {
		return t.Truncate(time.Minute)
	}
	return t
}

type arriveInput struct {
	Job        string  `json:"job" kind:"id"`
	Locomotive string  `json:"locomotive"`
	LightKm    float64 `json:"light_km" max:"10000"`
	Driver     string  `json:"driver,omitempty"`
	toTheMinute
}

type arriveResult struct {
	warned
	Late        bool `json:"late"`
	MinutesLate int  `json:"minutes_late"`
}

func arrive(tx *record.Tx, in arriveInput) (arriveResult, error) {
	j, err := stationsJob(tx, in.Job)
	if err == nil {
		err = cmp.Or(tx.After(j.Made.At), j.stillToCome())
	}
	if err != nil {
		return arriveResult{}, err
	}
	j.KmIn = in.LightKm
	err = j.start(tx, in.of(tx.At), in.Locomotive, in.Driver)
	return arriveResult{warned{j.ID, j.Warnings}, j.MinutesLate() > 0, j.MinutesLate()}, err
}

type borrowInput struct {
	Locomotive     string      `json:"locomotive"`
	Gauge          gauge.Gauge `json:"gauge"`
	PlannedMinutes int         `json:"planned_minutes" min:"1" max:"10080"`
	Driver         string      `json:"driver,omitempty"`
	Undertaking    string      `json:"undertaking,omitempty"`
	Agreement      string      `json:"agreement,omitempty"`
	toTheMinute
}

func borrow(tx *record.Tx, in borrowInput) (warned, error) {
	j, err := newJob(tx, Borrowed, in.Gauge, in.Agreement, "G9")
	if err != nil {
		return warned{}, err
	}
	j.PlannedMinutes, j.Undertaking = in.PlannedMinutes, in.Undertaking
	err = j.start(tx, in.of(tx.At), in.Locomotive, in.Driver)
	return warned{j.ID, j.Warnings}, err
}

func (j *Job) start(tx *record.Tx, from time.Time, locomotive, driver string) error {
	j.State, j.Locomotive, j.From, j.Arrived = Working, locomotive, from, new(tx.Stamp())
	if !from.Equal(tx.At) && j.alone(tx) != nil { // Its last job may have ended within this minute.
		j.From = tx.At
	}
	if busy, ok := errors.AsType[*record.Refusal](j.alone(tx)); ok {
		return busy.On("locomotive")
	}
	if err := j.drivenBy(tx, driver); err != nil {
		return err
	}
	j.put(tx)
	return nil
}

type leaveInput struct {
	Job     string   `json:"job" kind:"id"`
	LightKm *float64 `json:"light_km,omitempty" max:"10000"`
	toTheMinute
}

type workResult struct {
	ID       string           `json:"id"`
	Minutes  int              `json:"minutes"`
	Overrun  *bool            `json:"overrun,omitempty"` // For a borrowed locomotive.
	Warnings []roster.Warning `json:"warnings,omitempty"`
}

func (j Job) worked() workResult {
	result := workResult{ID: j.ID, Minutes: j.Minutes(), Warnings: j.Doubts()}
	if j.PlannedMinutes > 0 {
		result.Overrun = new(j.Overrun() > 0)
	}
	return result
}

// Doubts warns of figures that are possible, but more likely a slip.
func (w Work) Doubts() []roster.Warning {
	if !w.Long() {
		return nil
	}
	return []roster.Warning{{Rule: "loco.long", Clause: "G10"}}
}

func leave(tx *record.Tx, in leaveInput) (workResult, error) {
	j, err := stationsJob(tx, in.Job)
	if err == nil {
		err = cmp.Or(tx.After(j.From), j.unclosed(), j.hasArrived())
	}
	if err != nil {
		return workResult{}, err
	}
	j.State, j.Until, j.Left = Ended, record.Latest(in.of(tx.At), j.From), new(tx.Stamp())
	j.KmOut = wayBack(j.Kind, j.KmIn, in.LightKm)
	j.put(tx)
	return j.worked(), nil
}

// wayBack returns the light running home. Unless told, only a shunting locomotive runs back as it came.
func wayBack(kind Kind, in float64, given *float64) float64 {
	switch {
	case given != nil:
		return *given
	case kind == Shunting:
		return in
	}
	return 0
}

func (j Job) hasArrived() error {
	if j.Arrived != nil {
		return nil
	}
	return cmp.Or[error](j.unclosed(), record.Refuse("loco.not_arrived", j.Clause, nil))
}

// figures are those of a job's [Work] that somebody says should be otherwise.
type figures struct {
	From  time.Time `json:"from,omitzero"`
	Until time.Time `json:"until,omitzero"`
	KmIn  *float64  `json:"km_in,omitempty" max:"10000"`
	KmOut *float64  `json:"km_out,omitempty" max:"10000"`
}

// over lays the figures over recorded work.
func (f figures) over(w Work) (Work, error) {
	w.From, w.Until = cmp.Or(f.From, w.From), cmp.Or(f.Until, w.Until)
	w.KmIn, w.KmOut = *cmp.Or(f.KmIn, &w.KmIn), *cmp.Or(f.KmOut, &w.KmOut)
	if !w.Until.IsZero() && w.Until.Before(w.From) {
		field := "until"
		if f.Until.IsZero() {
			field = "from"
		}
		return w, record.Invalid(field, "ends_before_start", record.Facts{"from": w.From, "until": w.Until})
	}
	return w, nil
}

// Validate refuses two times that contradict each other, whatever the job.
func (f figures) Validate() error {
	_, err := f.over(Work{})
	return err
}

func (f figures) past(tx *record.Tx) error {
	switch {
	case f.From.After(tx.Now):
		return record.Invalid("from", "future", record.Facts{"now": tx.Now})
	case f.Until.After(tx.Now):
		return record.Invalid("until", "future", record.Facts{"now": tx.Now})
	}
	return nil
}

// fitting refuses a start long before the job's request: that is a wrong date.
func (f figures) fitting(j Job) error {
	if f.From.IsZero() || j.Lent || !f.From.Before(j.Made.At.Add(-longestLikely)) {
		return nil
	}
	return record.Invalid("from", "long_before_request", record.Facts{"requested": j.Made.At})
}

// Correction keeps what a job's figures were before the station changed them.
type Correction struct {
	Remark
	Was            Work   `json:"was"`
	Became         Work   `json:"became"`
	Locomotive     string `json:"locomotive"`                // As it was.
	PlannedMinutes int    `json:"planned_minutes,omitempty"` // As they were, if they changed.
}

type correctInput struct {
	Job    string `json:"job" kind:"id"`
	Reason string `json:"reason" kind:"note"`
	figures
	Locomotive     string `json:"locomotive,omitempty"`
	PlannedMinutes int    `json:"planned_minutes,omitempty" min:"1" max:"10080"`
	Undertaking    string `json:"undertaking,omitempty"`
}

// correct voids the voucher and any dispute: both were about other figures.
func correct(tx *record.Tx, in correctInput) (workResult, error) {
	j, err := stationsJob(tx, in.Job)
	if err != nil {
		return workResult{}, err
	}
	work, err := in.over(j.Work)
	if err == nil && in.PlannedMinutes > 0 && j.Kind != Borrowed {
		err = record.Invalid("planned_minutes", "no_roster", nil)
	}
	if err := cmp.Or(err, in.fitting(j), tx.After(j.Made.At), j.notVoided(), j.changeable(tx), j.hasArrived()); err != nil {
		return workResult{}, err
	}
	if !j.Finished() && (!in.Until.IsZero() || in.KmOut != nil) {
		return workResult{}, j.hasLeft()
	}
	remark := Remark{tx.Stamp(), in.Reason}
	correction := Correction{Remark: remark, Was: j.Work, Became: work, Locomotive: j.Locomotive}
	if in.PlannedMinutes > 0 && in.PlannedMinutes != j.PlannedMinutes {
		correction.PlannedMinutes, j.PlannedMinutes = j.PlannedMinutes, in.PlannedMinutes
	}
	j.Corrections = append(j.Corrections, correction)
	j.Work, j.Locomotive, j.Undertaking = work, cmp.Or(in.Locomotive, j.Locomotive), cmp.Or(in.Undertaking, j.Undertaking)
	if err := cmp.Or(j.alone(tx), in.past(tx)); err != nil {
		return workResult{}, err
	}
	if j.Finished() {
		j.reopen(tx, remark)
	}
	j.put(tx)
	return j.worked(), nil
}

func voidJob(tx *record.Tx, in dropInput) (record.Made, error) {
	j, err := stationsJob(tx, in.Job)
	if err == nil {
		err = cmp.Or(tx.After(j.Made.At), j.changeable(tx), j.notVoided())
	}
	if err == nil {
		j.strike(tx, Remark{tx.Stamp(), in.Reason})
	}
	return record.Made{ID: j.ID}, err
}

// strike keeps the job on record, and out of every list, sum and overlap.
func (j Job) strike(tx *record.Tx, why Remark) {
	j.reopen(tx, why)
	j.State, j.Voided = Voided, &why
	j.put(tx)
}

// hasLeft refuses a job whose locomotive has not come and gone.
func (j Job) hasLeft() error {
	if j.Finished() {
		return nil
	}
	if j.Voided != nil {
		return record.Refuse("voucher.work_open/voided", "G11", record.Facts{"at": j.Voided.At, "reason": j.Voided.Reason})
	}
	return record.Refuse("voucher.work_open", "G11", record.Facts{"state": j.State})
}
