package dayplan

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/timetable"
)

// Effect is what the signature did to a train. A refused one that was never planned has none.
type Effect string

// The effects.
const (
	Planned   Effect = "planned"
	Updated   Effect = "updated"
	Kept      Effect = "kept" // It has a claim or has left, so its way and time stay as they were.
	Cancelled Effect = "cancelled"
)

type signInput struct {
	planRef
	Heard *Heard `json:"heard,omitempty"`
}

type signResult struct {
	Count
	Late     int         `json:"late"`
	Kept     []string    `json:"kept"`
	Findings f2.Findings `json:"findings,omitempty"`
}

func signPlan(tx *record.Tx, in signInput) (signResult, error) {
	p, err := Plans.Need(tx, "plan", in.Plan)
	if err != nil {
		return signResult{}, err
	}
	step := in.Heard.step(tx)
	if err := needTurn(tx, p.Railway); err != nil {
		return signResult{}, err
	}
	switch {
	case !p.State.Open():
		return signResult{}, p.Stale(tx)
	case p.State == Offered:
		return signResult{}, record.Refuse("dayplan.not_answered", clause, record.Facts{"railway": tx.Net.NameOf(p.Turn(tx))})
	}
	if err := in.Heard.follows(tx, &step, p.Answer.At); err != nil {
		return signResult{}, err
	}
	if p.Rows, err = p.carryOut(tx); err != nil {
		return signResult{}, err
	}
	p.State, p.Signature = Concluded, &step
	Plans.Put(tx, p.ID, p)
	result := signResult{Count: p.Total().Agreed, Kept: []string{}, Findings: banned(tx, p.Rows)}
	for _, row := range p.Rows {
		p.enter(tx, row)
		if row.MinutesLate > 0 {
			result.Late++
		}
		if row.Effect == Kept {
			result.Kept = append(result.Kept, row.Number)
		}
	}
	return result, nil
}

// Foresee returns the rows of an answered plan as signing it now would leave them, or why it cannot be signed.
func (p Plan) Foresee(tx *record.Tx) ([]Row, error) {
	rows, err := p.carryOut(tx.Scratch(record.Actor{Role: record.Controller, At: p.Railway}))
	for i := range rows {
		if _, exists := border.Trains.Get(tx, rows[i].Run); !exists {
			rows[i].Run = ""
		}
	}
	return rows, err
}

// carryOut makes the plan of the stations what the rows say.
func (p Plan) carryOut(tx *record.Tx) ([]Row, error) {
	rows, coming := slices.Clone(p.Rows), map[string]border.Train{}
	for _, t := range p.coming(tx) {
		coming[keyOfRun(tx, t)] = t
	}
	for i := range rows {
		row := &rows[i]
		run, found, err := row.match(tx)
		regular, due := coming[key(p.Railway, row.Number, row.dateAt(tx.Net, row.Departs))]
		switch {
		case err != nil:
		case row.Accepted():
			err = row.plan(tx, run, found)
		case found:
			row.cancel(tx, run)
		case due: // Or else the timetable would plan it when its day comes near.
			regular.ID = border.Trains.NewID(tx)
			row.cancel(tx, regular)
		}
		if err != nil {
			var faults Faults
			faults.add(i, row.Number, err)
			return nil, cmp.Or(faults.first("trains", record.RuleOf(err)), err)
		}
	}
	return rows, nil
}

// coming lists the timetable's runs around the period that it has yet to put in the plan.
func (p Period) coming(tx *record.Tx) []border.Train { return timetable.Coming(tx, p.around()...) }

func (r *Row) plan(tx *record.Tx, run border.Train, found bool) error {
	switch {
	case !found:
		r.Effect = Planned
	case run.InUse(tx):
		r.Effect = Kept
	default:
		r.Effect = Updated
	}
	run, err := run.Agree(tx, border.PlanInput{
		Train: r.Number, Kind: r.Kind, Gauge: r.Gauge, From: r.From, To: r.To, Departs: r.Leaves(), Haulage: r.AsRun().Haulage,
	})
	if r.Run, r.Operator, r.Cargo = run.ID, run.Operator, run.Cargo; !found {
		r.MinutesLate = run.NoticeLate
	}
	return err
}

func (r *Row) cancel(tx *record.Tx, run border.Train) {
	if r.Run, r.Operator = run.ID, cmp.Or(r.Operator, run.Operator); run.UnderWay() || run.Finished {
		r.Effect = Kept
		return
	}
	r.Effect, r.MinutesLate = Cancelled, run.Cancel(tx, r.Reason)
}
