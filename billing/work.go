package billing

import (
	"cmp"
	"errors"
	"time"

	"kordon/border/record"
	"kordon/gauge"
)

type arriveInput struct {
	Job        string  `json:"job" kind:"id"`
	Locomotive string  `json:"locomotive"`
	LightKm    float64 `json:"light_km" max:"10000"`
	Driver     string  `json:"driver,omitempty"`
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
	err = j.start(tx, in.Locomotive, in.Driver)
	return arriveResult{warned{j.ID, j.Warnings}, j.MinutesLate() > 0, j.MinutesLate()}, err
}

type borrowInput struct {
	Locomotive     string      `json:"locomotive"`
	Gauge          gauge.Gauge `json:"gauge"`
	PlannedMinutes int         `json:"planned_minutes" min:"1" max:"10080"`
	Driver         string      `json:"driver,omitempty"`
	Agreement      string      `json:"agreement,omitempty"`
}

func borrow(tx *record.Tx, in borrowInput) (warned, error) {
	j, err := newJob(tx, Borrowed, in.Gauge, in.Agreement, "G9")
	if err != nil {
		return warned{}, err
	}
	j.PlannedMinutes = in.PlannedMinutes
	err = j.start(tx, in.Locomotive, in.Driver)
	return warned{j.ID, j.Warnings}, err
}

func (j *Job) start(tx *record.Tx, locomotive, driver string) error {
	j.State, j.Locomotive, j.From, j.Arrived = Working, locomotive, tx.At, new(tx.Stamp())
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
}

type workResult struct {
	ID      string `json:"id"`
	Minutes int    `json:"minutes"`
	Overrun *bool  `json:"overrun,omitempty"` // For a borrowed locomotive.
}

func (j Job) worked() workResult {
	result := workResult{ID: j.ID, Minutes: j.Minutes()}
	if j.Kind == Borrowed {
		result.Overrun = new(j.Overrun() > 0)
	}
	return result
}

func leave(tx *record.Tx, in leaveInput) (workResult, error) {
	j, err := stationsJob(tx, in.Job)
	if err == nil {
		err = cmp.Or(tx.After(j.From), j.unclosed(), j.hasArrived())
	}
	if err != nil {
		return workResult{}, err
	}
	j.State, j.Until, j.Left = Ended, record.Latest(tx.At, j.From), new(tx.Stamp())
	switch {
	case in.LightKm != nil:
		j.KmOut = *in.LightKm
	case j.Kind == Shunting:
		j.KmOut = j.KmIn
	}
	j.put(tx)
	return j.worked(), nil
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

// Correction keeps what a job's figures were before the station changed them.
type Correction struct {
	Remark
	Was        Work   `json:"was"`
	Became     Work   `json:"became"`
	Locomotive string `json:"locomotive"` // As it was.
}

type correctInput struct {
	Job    string `json:"job" kind:"id"`
	Reason string `json:"reason" kind:"note"`
	figures
	Locomotive string `json:"locomotive,omitempty"`
}

// correct voids the voucher and any dispute: both were about other figures.
func correct(tx *record.Tx, in correctInput) (workResult, error) {
	j, err := stationsJob(tx, in.Job)
	if err != nil {
		return workResult{}, err
	}
	work, err := in.over(j.Work)
	if err := cmp.Or(err, tx.After(j.Made.At), j.changeable(tx), j.hasArrived()); err != nil {
		return workResult{}, err
	}
	if !j.Finished() && (!in.Until.IsZero() || in.KmOut != nil) {
		return workResult{}, j.hasLeft()
	}
	remark := Remark{tx.Stamp(), in.Reason}
	j.Corrections = append(j.Corrections, Correction{remark, j.Work, work, j.Locomotive})
	j.Work, j.Locomotive = work, cmp.Or(in.Locomotive, j.Locomotive)
	if err := cmp.Or(j.alone(tx), in.past(tx)); err != nil {
		return workResult{}, err
	}
	if j.Finished() {
		j.reopen(tx, remark)
	}
	j.put(tx)
	return j.worked(), nil
}

// hasLeft refuses a job whose locomotive has not come and gone.
func (j Job) hasLeft() error {
	if j.Finished() {
		return nil
	}
	return record.Refuse("voucher.work_open", "G11", record.Facts{"state": j.State})
}
