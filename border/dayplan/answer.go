package dayplan

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
)

// Change is what an answer says of a train that it does not accept as it was offered.
type Change struct {
	Train   string        `json:"train" kind:"train"`
	Wagons  int           `json:"wagons"`
	Reason  border.Reason `json:"reason" kind:"note" suggest:"yard_full no_track no_locomotive no_crew border_check customs_system documents track_works air_raid power_cut weather"`
	Departs time.Time     `json:"departs,omitzero"`
}

type answerInput struct {
	planRef
	Changes []Change `json:"changes,omitempty" items:"2000"`
	Heard   *Heard   `json:"heard,omitempty"`
}

type answerResult struct {
	Count
	Findings f2.Findings `json:"findings,omitempty"`
}

func answerPlan(tx *record.Tx, in answerInput) (answerResult, error) {
	p, err := Plans.Need(tx, "plan", in.Plan)
	if err != nil {
		return answerResult{}, err
	}
	step := in.Heard.step(tx)
	rows, faults := p.CheckAnswer(tx, in.Changes)
	if err := faults.first("changes", record.CodeUnknownTrain); err != nil {
		return answerResult{}, err
	}
	if other := tx.Net.Other(p.Railway); other == nil {
		return answerResult{}, record.Invalid("plan", "dayplan_no_border", nil)
	} else if err := needTurn(tx, other.ID); err != nil {
		return answerResult{}, err
	}
	if p.State != Offered {
		return answerResult{}, p.Stale(tx)
	}
	if err := cmp.Or(faults.first("changes", record.CodeInvalid), in.Heard.follows(tx, &step, p.Offer.At)); err != nil {
		return answerResult{}, err
	}
	p.State, p.Rows, p.Answer = Answered, rows, &step
	Plans.Put(tx, p.ID, p)
	return answerResult{p.Total().Agreed, banned(tx, rows)}, nil
}

// CheckAnswer returns the rows as the changes would leave them, and says what is wrong with any change.
func (p Plan) CheckAnswer(tx *record.Tx, changes []Change) (rows []Row, faults Faults) {
	rows = slices.Clone(p.Rows)
	index, named := make(map[string]int, len(rows)), map[string]bool{}
	for i, row := range rows {
		index[row.Number], rows[i].Agreed = i, new(row.Wagons)
	}
	for i, c := range changes {
		switch at, offered := index[c.Train]; {
		case !offered:
			faults.add(i, c.Train, record.Refuse("plan.unknown_train/offer", clause, nil).On("train"))
		case named[c.Train]:
			faults.add(i, c.Train, record.Invalid("train", "dayplan_twice", nil))
		default:
			faults.add(i, c.Train, c.apply(tx, p.Period, &rows[at]))
		}
		named[c.Train] = true
	}
	return rows, faults
}

func (c Change) apply(tx *record.Tx, period Period, row *Row) error {
	if c.Wagons > row.Wagons {
		return record.Invalid("wagons", "dayplan_more", record.Facts{"offered": row.Wagons})
	}
	moves := !c.Departs.IsZero() && !c.Departs.Equal(row.Departs)
	// A light engine has no wagons to keep, so another time for it is no refusal.
	row.Agreed, row.Reason, row.Refused = &c.Wagons, c.Reason, c.Wagons == 0 && (row.Wagons > 0 || !moves)
	if !moves || row.Refused {
		return nil
	}
	row.Moved = c.Departs
	return period.needWithin(tx, c.Departs)
}
