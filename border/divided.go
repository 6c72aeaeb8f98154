package border

import (
	"time"

	"kordon/border/record"
)

var dividedCommands = []record.Command{
	record.Declare("train.divided", dispatchers, reportDivided, record.Report),
	record.Declare("train.recoupled", dispatchers, reportRecoupled, record.Report),
	record.Declare("train.secured", dispatchers, reportSecured, record.Report),
}

// Division is a train that has come apart in the section.
type Division struct {
	Since     record.Stamp  `json:"since"`
	Pilot     bool          `json:"pilot"`     // A pilot is aboard; without one the train may not be recoupled.
	SecureBy  time.Time     `json:"secure_by"` // When the rear part must be secured, unless recoupled.
	Recoupled *record.Stamp `json:"recoupled,omitempty"`
	Secured   *record.Stamp `json:"secured,omitempty"`
}

// Urgent reports whether the rear part is neither recoupled nor secured.
func (d *Division) Urgent() bool { return d != nil && d.Recoupled == nil && d.Secured == nil }

type dividedInput struct {
	ClaimRef
	Pilot bool     `json:"pilot"`
	Km    *float64 `json:"km,omitempty" max:"2000"`
}

func reportDivided(tx *record.Tx, in dividedInput) (record.Made, error) {
	_, c, err := in.findOut(tx, eitherEnd)
	if err != nil {
		return record.Made{}, err
	}
	if c.Divided == nil || c.Divided.Recoupled != nil { // A second report must not restart the clock.
		c.Divided = &Division{Since: tx.Stamp()}
	}
	c.Divided.Pilot, c.Divided.SecureBy = in.Pilot, c.Divided.Since.At
	if in.Pilot {
		c.Divided.SecureBy = c.Divided.Since.At.Add(tx.Net.Figures.Recoupling.Duration())
	}
	c.save(tx)
	m := c.message(FormDivided)
	m.Km, m.Until = in.Km, c.Divided.SecureBy
	return Alert(tx, m, c.From, c.To), nil
}

func (ref ClaimRef) findDivided(tx *record.Tx) (Claim, error) {
	_, c, err := ref.findOut(tx, eitherEnd)
	if err != nil {
		return c, err
	}
	if c.Divided == nil || c.Divided.Recoupled != nil {
		return c, record.Refuse("train.not_divided", "5.5", c.facts(tx))
	}
	return c, tx.After(c.Divided.Since.At)
}

type recoupledInput struct {
	ClaimRef
	TailChecked  bool `json:"tail_checked"`
	BrakesTested bool `json:"brakes_tested"`
}

// reportRecoupled lets the train count as whole again, and so requires every condition of a safe recoupling.
func reportRecoupled(tx *record.Tx, in recoupledInput) (record.Made, error) {
	c, err := in.findDivided(tx)
	switch {
	case err != nil:
		return record.Made{}, err
	case !c.Divided.Pilot:
		return record.Made{}, record.Refuse("train.no_pilot", "5.9", c.facts(tx))
	case !in.TailChecked || !in.BrakesTested:
		return record.Made{}, record.Refuse("train.unchecked", "5.7", c.facts(tx))
	}
	c.Divided.Recoupled = new(tx.Stamp())
	c.save(tx)
	return Post(tx, c.message(FormRecoupled), c.From, c.To), nil
}

// reportSecured also suspends the section, so that a locomotive can be sent for the rear part.
func reportSecured(tx *record.Tx, in ClaimRef) (record.Made, error) {
	c, err := in.findDivided(tx)
	if err != nil {
		return record.Made{}, err
	}
	c.Divided.Secured = new(tx.Stamp())
	c.save(tx)
	made := Post(tx, c.message(FormSecured), c.From, c.To)
	if SectionOf(tx, c.Section).Suspension == "" {
		suspend(tx, tx.Net.Section(c.Section), "train_divided")
	}
	return made, nil
}
