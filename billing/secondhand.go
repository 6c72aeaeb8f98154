package billing

import (
	"cmp"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
)

// This file has the steps that one railway entered in the other's name, and what each can do about them.

// Subject names a record that can hold such a step.
type Subject struct {
	To string `json:"to" of:"job tariff adjustment statement party"`
	ID string `json:"id" kind:"id"`
}

func (s Subject) tag() string { return s.To + ":" + s.ID }

// Step is one step of a record's life.
type Step struct {
	record.Stamp
	What string `json:"what"`
}

// Verdict is what was said of second-hand steps.
type Verdict string

// The first two are said by the railway in whose name the steps stand, the last by the one that entered them.
const (
	Owned     Verdict = "accepted"
	Denied    Verdict = "contested"
	Retracted Verdict = "retracted"
)

// Answer is a clerk's word on the second-hand steps of one record.
type Answer struct {
	Subject
	Verdict Verdict `json:"verdict"`
	Remark
	Steps []Step `json:"steps"` // As they stood, since some are undone by it.
}

// Answers holds every answer.
var Answers = record.Table[Answer]{Name: "second_hand_answers", Readers: clerks, Tags: func(a Answer) []string {
	return []string{a.tag()}
}}

// AnswersTo lists those about a record, oldest first.
func AnswersTo(tx *record.Tx, s Subject) []Answer { return Answers.Find(tx, s.tag()) }

// deniedBy returns a railway's contest of a record, unless it has accepted the record since.
func deniedBy(tx *record.Tx, s Subject, railway string) *Answer {
	for _, a := range slices.Backward(AnswersTo(tx, s)) {
		if a.Place == railway && a.Verdict == Denied {
			return &a
		} else if a.Place == railway && a.Verdict == Owned {
			break
		}
	}
	return nil
}

// lastUndone returns the journal entry of a record's last contest or retraction.
func lastUndone(tx *record.Tx, s Subject) (seq int64) {
	for _, a := range AnswersTo(tx, s) {
		if a.Verdict != Owned {
			seq = a.Seq
		}
	}
	return seq
}

// inNameOf returns the stamp of a step that the actor enters for somebody of the other railway.
func inNameOf(tx *record.Tx, post, name, paper string) record.Stamp {
	s := tx.Stamp()
	s.Relay = &record.Relay{Place: s.Place, Name: s.Name, Via: "paper"}
	s.Place, s.Name, s.Paper = post, name, paper
	return s
}

func railwayOf(net *network.Network, post string) string {
	if r := net.Railway(post); r != nil {
		return r.ID
	}
	return ""
}

func otherThan(net *network.Network, post string) string {
	if net.Railway(post) == nil || net.Other(post) == nil {
		return ""
	}
	return net.Other(post).ID
}

// signable is a record that can hold second-hand steps.
type signable interface {
	subject() Subject
	steps(tx *record.Tx) []Step
	// contest does what follows when a railway denies its steps, and retract takes the other's back.
	contest(tx *record.Tx, why Remark)
	retract(tx *record.Tx, why Remark) error
}

func (s Subject) need(tx *record.Tx) (signable, error) {
	switch s.To {
	case "job":
		return Jobs.Need(tx, "id", s.ID)
	case "tariff":
		return Tariffs.Need(tx, "id", s.ID)
	case "adjustment":
		return Adjustments.Need(tx, "id", s.ID)
	case "statement":
		return Statements.Need(tx, "id", s.ID)
	}
	return Parties.Need(tx, "id", s.ID)
}

// SecondHand is what the other railway has entered in one railway's name on one record.
type SecondHand struct {
	Subject
	Railway string  `json:"railway"`
	Steps   []Step  `json:"steps"`            // Oldest first, undone ones too.
	Answer  *Answer `json:"answer,omitempty"` // The last, if it came after them all.
	Waits   bool    `json:"waits"`            // The railway has said nothing of the last one.

	own int64 // The journal entry in which the railway last gave its own word on the record.
}

func secondHand(tx *record.Tx, of signable, railway string) SecondHand {
	h := SecondHand{Subject: of.subject(), Railway: railway}
	steps, answers := of.steps(tx), AnswersTo(tx, h.Subject)
	for _, a := range answers {
		steps = append(steps, a.Steps...)
	}
	for _, step := range steps {
		switch {
		case railwayOf(tx.Net, step.Place) != railway:
		case step.Relay == nil && step.Place == railway:
			h.own = max(h.own, step.Seq)
		case step.Relay == nil || railwayOf(tx.Net, step.Relay.Place) == railway:
		case !slices.ContainsFunc(h.Steps, func(s Step) bool { return s.Seq == step.Seq && s.What == step.What }):
			h.Steps = append(h.Steps, step)
		}
	}
	slices.SortStableFunc(h.Steps, func(a, b Step) int { return cmp.Compare(a.Seq, b.Seq) })
	for _, a := range answers {
		if (a.Place == railway) != (a.Verdict == Retracted) && a.Seq > h.Last() {
			h.Answer = &a
		}
	}
	h.Waits = h.Answer == nil && h.own < h.Last()
	return h
}

// Last returns the journal entry of the last step, or zero.
func (h SecondHand) Last() int64 {
	if len(h.Steps) == 0 {
		return 0
	}
	return h.Steps[len(h.Steps)-1].Seq
}

// SecondHandOf lists what stands in each railway's name on one record.
func SecondHandOf(tx *record.Tx, s Subject) (all []SecondHand) {
	if of, err := s.need(tx); err == nil {
		for _, r := range tx.Net.Railways {
			all = append(all, inNameOfRailway(tx, r.ID, of)...)
		}
	}
	return all
}

func inNameOfRailway(tx *record.Tx, railway string, records ...signable) (all []SecondHand) {
	for _, of := range records {
		if h := secondHand(tx, of, railway); len(h.Steps) > 0 {
			all = append(all, h)
		}
	}
	slices.SortStableFunc(all, func(a, b SecondHand) int { return cmp.Compare(b.Last(), a.Last()) })
	return all
}

func signables[T signable](records []T) (all []signable) {
	for _, r := range records {
		all = append(all, r)
	}
	return all
}

// SecondHandIn lists, newest first, what stands in a railway's name on the jobs of a period, and on
// the other records whose last such step falls in it.
func SecondHandIn(tx *record.Tx, railway string, p Period) []SecondHand {
	all := inNameOfRailway(tx, railway, slices.Concat(
		signables(slices.Collect(JobsIn(tx, p))), signables(headings(tx, record.All)), signables(Tariffs.Find(tx, record.All)),
		signables(Adjustments.Find(tx, record.All)), signables(PartiesOf(tx)))...)
	return slices.DeleteFunc(all, func(h SecondHand) bool { return h.To != "job" && !p.Has(h.Steps[len(h.Steps)-1].At) })
}

// UnansweredSecondHand lists, newest first, what waits for a railway's word. A settled job or
// adjustment does not: its statement stands for it.
func UnansweredSecondHand(tx *record.Tx, railway string) []SecondHand {
	all := inNameOfRailway(tx, railway, slices.Concat(
		signables(Jobs.Find(tx, unsettled)), signables(headings(tx, closed)), signables(drafts(tx)),
		signables(Tariffs.Find(tx, approved)), signables(UnsettledAdjustments(tx)), signables(PartiesOf(tx)))...)
	return slices.DeleteFunc(all, func(h SecondHand) bool { return !h.Waits })
}

// answer keeps the actor's word on what stands in a railway's name, and returns the record.
func answer(tx *record.Tx, s Subject, railway string, verdict Verdict, reason string) (signable, SecondHand, error) {
	of, err := s.need(tx)
	if err != nil {
		return nil, SecondHand{}, err
	}
	h := secondHand(tx, of, railway)
	if len(h.Steps) == 0 {
		return nil, h, errNotSecondHand()
	}
	Answers.Put(tx, Answers.NewID(tx), Answer{s, verdict, Remark{tx.Stamp(), reason}, h.Steps})
	return of, h, nil
}

func errNotSecondHand() error { return record.Refuse("billing.not_second_hand", "G10", nil) }

type ownInput struct {
	Subject
	asSeen
}

// acceptSecondHand also lifts the railway's contest. It redoes nothing that the contest undid.
func acceptSecondHand(tx *record.Tx, in ownInput) (record.Made, error) {
	_, h, err := answer(tx, in.Subject, tx.Here, Owned, "")
	if err == nil && in.missed(h.Last()) {
		err = record.Refuse("billing.changed/second_hand", "G10", nil).On("seen")
	}
	return record.Made{ID: in.ID}, err
}

type undoInput struct {
	Subject
	Reason string `json:"reason" kind:"note"`
}

func contestSecondHand(tx *record.Tx, in undoInput) (record.Made, error) {
	of, _, err := answer(tx, in.Subject, tx.Here, Denied, in.Reason)
	if err == nil {
		of.contest(tx, Remark{tx.Stamp(), in.Reason})
	}
	return record.Made{ID: in.ID}, err
}

func retractSecondHand(tx *record.Tx, in undoInput) (record.Made, error) {
	of, _, err := answer(tx, in.Subject, otherThan(tx.Net, tx.Here), Retracted, in.Reason)
	if err == nil {
		err = of.retract(tx, Remark{tx.Stamp(), in.Reason})
	}
	return record.Made{ID: in.ID}, err
}
