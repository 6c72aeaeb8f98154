package border

import (
	"cmp"
	"strconv"

	"kordon/border/record"
)

// Haulage is whose train it is and what it is to carry. Any of it may be unknown.
type Haulage struct {
	Operator string `json:"operator,omitempty" kind:"undertaking"`
	Wagons   *int   `json:"wagons,omitempty" max:"600"`
	Cargo    string `json:"cargo,omitempty" max:"80"`
}

// Over returns h, with what it leaves out taken from an earlier one.
func (h Haulage) Over(was Haulage) Haulage {
	return Haulage{cmp.Or(h.Operator, was.Operator), cmp.Or(h.Wagons, was.Wagons), cmp.Or(h.Cargo, was.Cargo)}
}

// Adds reports whether h says anything that an earlier one does not.
func (h Haulage) Adds(was Haulage) bool {
	h = h.Over(was)
	return h.Operator != was.Operator || h.Cargo != was.Cargo || h.Wagons != nil && (was.Wagons == nil || *h.Wagons != *was.Wagons)
}

// WagonCount gives the wagons of the train's list, else those of the plan, and false if it has neither.
func (t Train) WagonCount() (int, bool) {
	switch {
	case t.Consist != nil:
		return t.Consist.Wagons, true
	case t.Wagons != nil:
		return *t.Wagons, true
	}
	return 0, false
}

// FormHaulage tells the route what a train is now to carry.
const FormHaulage Form = "haulage"

func (t Train) amendHaulage(tx *record.Tx, h Haulage, reason Reason) record.Made {
	t.Haulage = h.Over(t.Haulage)
	Trains.Put(tx, t.ID, t)
	m := Message{Form: FormHaulage, Particulars: t.Particulars(), Run: t.ID}
	m.Reason, m.Slots = reason, map[string]string{"operator": t.Operator, "cargo": t.Cargo, "wagons": ""}
	if t.Wagons != nil {
		m.Slots["wagons"] = strconv.Itoa(*t.Wagons)
	}
	return Post(tx, m, t.Route...)
}

// KnownTo reports whether somebody may know of the train: an operator knows only his own.
func (t Train) KnownTo(a record.Actor) bool { return a.Role != record.Operator || t.Operator == a.At }

// NeedSay refuses a step of somebody who has no say in the train.
func (t Train) NeedSay(tx *record.Tx) error {
	switch {
	case tx.Actor.Role == record.System:
		return tx.NeedPost(t.Origin())
	case tx.Actor.Role == record.Operator && t.KnownTo(tx.Actor):
		return nil
	}
	return tx.NeedPost(tx.Net.Concerned(t.Route...)...)
}
