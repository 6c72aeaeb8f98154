package dayplan

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

const codeDuplicate = "plan.duplicate"

type offerInput struct {
	Period
	Trains []Train `json:"trains" items:"2000"`
	// Seen is the journal entry as of which the controller read the period's plans.
	Seen  int64  `json:"seen,omitempty" max:"9007199254740991"`
	Heard *Heard `json:"heard,omitempty"`
}

// Count is so many trains with so many wagons.
type Count struct {
	Trains int `json:"trains"`
	Wagons int `json:"wagons"`
}

func (c *Count) add(wagons int) { c.Trains, c.Wagons = c.Trains+1, c.Wagons+wagons }

type offerResult struct {
	ID string `json:"id"`
	Count
	Findings f2.Findings `json:"findings,omitempty"`
}

func offerPlan(tx *record.Tx, in offerInput) (offerResult, error) {
	if tx.Net.Other(tx.Here) == nil {
		return offerResult{}, record.Invalid("trains", "dayplan_no_border", nil)
	}
	step := in.Heard.step(tx)
	replaced, _ := OpenPlan(tx, in.Period, tx.Railway()) // An older telegram must not replace a newer offer.
	if err := in.Heard.follows(tx, &step, replaced.Offer.At); err != nil {
		return offerResult{}, err
	}
	rows, faults := CheckOffer(tx, in.Period, tx.Railway(), in.Trains)
	if err := faults.first("trains", record.CodeNotFound, record.CodeInvalid, codeDuplicate); err != nil {
		return offerResult{}, err
	}
	for _, earlier := range onDate(tx, in.Date) {
		switch {
		case earlier.Period != in.Period || earlier.Railway != tx.Railway():
		case in.Seen > 0 && earlier.LastStep().Seq > in.Seen:
			last := earlier.LastStep()
			return offerResult{}, record.Refuse("dayplan.stale/unseen", clause, record.Facts{"state": earlier.State, "name": last.Name, "time": last.At})
		case earlier.State.Open():
			earlier.end(tx, Replaced, step)
		}
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return a.Departs.Compare(b.Departs) })
	p := Plan{ID: Plans.NewID(tx), Period: in.Period, Railway: tx.Railway(), State: Offered, Rows: rows, Offer: step}
	Plans.Put(tx, p.ID, p)
	setAsidePast(tx)
	return offerResult{p.ID, p.Total().Offered, banned(tx, rows)}, nil
}

// CheckOffer gives each train of a railway's offer its row, and says what is wrong with any.
func CheckOffer(tx *record.Tx, period Period, railway string, trains []Train) (rows []Row, faults Faults) {
	named := map[string]bool{}
	for i, t := range trains {
		t.Kind = cmp.Or(t.Kind, border.Freight)
		row, err := t.row(tx, period, railway)
		if look := record.TrainLook(t.Number); named[look] && record.RuleOf(err) != record.CodeNotFound {
			err = record.Invalid("train", "dayplan_twice", nil)
		} else {
			named[look] = true
		}
		rows = append(rows, row)
		faults.add(i, t.Number, err)
	}
	return rows, faults
}

func (t Train) row(tx *record.Tx, period Period, railway string) (Row, error) {
	row := Row{Train: t}
	if err := cmp.Or(tx.NeedPlace("from", t.From), tx.NeedPlace("to", t.To), tx.NeedUndertaking("operator", t.Operator)); err != nil {
		return row, err
	}
	switch row.Route = tx.Net.Route(t.From, t.To, t.Gauge); {
	case tx.Net.Railway(t.From).ID != railway:
		return row, record.Invalid("from", "dayplan_origin", record.Facts{"place": tx.Net.NameOf(t.From), "railway": tx.Net.NameOf(railway)})
	case row.Route == nil:
		return row, record.Invalid("gauge", "no_route", record.Facts{"gauge": t.Gauge})
	case !tx.Net.Crosses(row.Route...):
		return row, record.Invalid("to", "dayplan_crossing", nil)
	}
	if err := period.needWithin(tx, t.Departs); err != nil {
		return row, err
	}
	_, _, err := row.match(tx)
	return row, err
}

func (r Row) dateAt(net *network.Network, departs time.Time) string {
	return network.Day(departs, net.Zone(r.From))
}

// match finds the run with the row's number and date. If the answer has moved the train past midnight,
// that is the date that it was offered for, else the new one.
func (r Row) match(tx *record.Tx) (run border.Train, found bool, err error) {
	for _, date := range slices.Compact([]string{r.dateAt(tx.Net, r.Departs), r.dateAt(tx.Net, r.Leaves())}) {
		namesakes := border.Namesakes(tx, r.Number, date)
		if len(namesakes) == 0 {
			continue
		}
		other := namesakes[0]
		facts := record.Facts{"train": r.Number, "other": other.Number, "departs": other.Departs}
		switch {
		case tx.Net.Crosses(r.From, other.Origin()):
			facts["place"] = tx.Net.NameOf(other.Origin())
			return run, false, record.Refuse("plan.duplicate/abroad", clause, facts).On("train")
		case other.Number != r.Number:
			return run, false, record.Refuse("plan.duplicate/alike", clause, facts).On("train")
		case found:
			return run, false, record.Refuse("plan.duplicate", clause, facts).On("train")
		default:
			run, found = other, true
		}
	}
	return run, found, nil
}

type planRef struct {
	Plan string `json:"plan" kind:"id"`
}

// withdrawPlan takes back an offer that was made by mistake. Whoever recorded one second-hand may too.
func withdrawPlan(tx *record.Tx, in planRef) (record.Made, error) {
	p, err := Plans.Need(tx, "plan", in.Plan)
	if err != nil {
		return record.Made{}, err
	}
	if p.Offer.Relay == nil {
		if err := needTurn(tx, p.Railway); err != nil {
			return record.Made{}, err
		}
	}
	if !p.State.Open() {
		return record.Made{}, p.Stale(tx)
	}
	p.end(tx, Withdrawn, Step{Stamp: tx.Stamp()})
	return record.Made{ID: p.ID}, nil
}
