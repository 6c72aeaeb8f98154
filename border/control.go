package border

import (
	"cmp"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// A controlled line (see [network.Control]) is worked with the claims, messages and orders of the
// border. It differs in three things. A claim may run through several sections and need both
// dispatchers. The post of an unstaffed place is held by the crew that stands there. And the
// network file selects further checks.

var controlCommands = slices.Concat(
	crewCommands, groundCommands, meetingCommands, tokenCommands, shuntingCommands, runningCommands,
	closureCommands, outageCommands, disputeCommands, dictationCommands,
)

// onLine declares a dispatcher's command that only a controlled line has.
func onLine[In, Out any](name string, rule func(*record.Tx, In) (Out, error), traits ...record.Trait) record.Command {
	return record.Declare(name, dispatchers, func(tx *record.Tx, in In) (out Out, err error) {
		if tx.Net.Control == nil {
			return out, record.Refuse("network.not_controlled", "", record.Facts{"network": tx.Net.Name})
		}
		return rule(tx, in)
	}, append(traits, record.Controlled)...)
}

// trainInput is an input that names a run.
type trainInput interface {
	run(*record.Tx) (Train, error)
	// post says at which place the step is taken.
	post(*record.Tx, Train) string
}

func (ref TrainRef) run(tx *record.Tx) (Train, error) { return ref.Find(tx) }

func (ref ClaimRef) run(tx *record.Tx) (Train, error) {
	if c, ok := claims.Get(tx, ref.Claim); ok && c.Train == ref.Train && c.Run != "" {
		return Trains.Need(tx, "claim", c.Run)
	}
	return ref.Find(tx)
}

func (TrainRef) post(_ *record.Tx, t Train) string { return t.Route[t.Leg] }

func (requestInput) post(tx *record.Tx, t Train) string { return t.bound(tx) }

func (in arrivalInput) post(tx *record.Tx, t Train) string { return cmp.Or(in.Place, t.bound(tx)) }

func (returnInput) post(_ *record.Tx, t Train) string { return t.Route[t.Leg] }

// A permission is given back where it starts, which for an onward one is ahead of the train.
func (in holdInput) post(tx *record.Tx, t Train) string {
	unused := where(t.claims(tx), func(c Claim) bool { return c.State != track.Out && cmp.Or(in.Claim, c.ID) == c.ID })
	if len(unused) == 0 || slices.ContainsFunc(unused, func(c Claim) bool { return c.From == t.Route[t.Leg] }) {
		return t.Route[t.Leg]
	}
	return unused[0].From
}

// bound returns where the train stands or, if it is running, where its permission ends.
func (t Train) bound(tx *record.Tx) string {
	if c, ok := t.outOn(tx); ok {
		return c.To
	}
	return t.Route[t.Leg]
}

// outOn returns the claim on which the train is running.
func (t Train) outOn(tx *record.Tx) (Claim, bool) {
	out := where(t.claims(tx), func(c Claim) bool { return c.State == track.Out })
	if len(out) == 0 {
		return Claim{}, false
	}
	return out[len(out)-1], true
}

// orByCrew lets the crew take a station's step where there is no dispatcher to take it.
func orByCrew[In trainInput, Out any](rule func(*record.Tx, In) (Out, error)) func(*record.Tx, In) (Out, error) {
	return func(tx *record.Tx, in In) (out Out, err error) {
		if tx.Net.Control == nil || tx.Actor.Role == record.Operator {
			return rule(tx, in)
		}
		t, err := in.run(tx)
		switch {
		case err != nil && isCrew(tx):
			return out, err
		case err != nil:
			return rule(tx, in) // It has its own answer, or needs no planned run.
		}
		place := in.post(tx, t)
		if err := cmp.Or(tx.NeedPlace("place", place), t.speakAt(tx, place)); err != nil {
			return out, err
		}
		if isCrew(tx) && tx.Here != place {
			return out, record.Refuse("auth.forbidden/staffed", "", record.Facts{"place": tx.Net.NameOf(place)})
		}
		return rule(tx, in)
	}
}

func isCrew(tx *record.Tx) bool { return tx.Actor.Role == record.Driver }

// speakAt makes a step that of the train's crew at a place, if it is unstaffed. A dispatcher who
// enters it has it from them by telephone, and it is marked so.
func (t Train) speakAt(tx *record.Tx, place string) error {
	if isCrew(tx) && !t.HasAboard(tx.Actor.User) {
		return record.Refuse("auth.forbidden/crew", "", record.Facts{"train": t.Number})
	}
	switch {
	case !tx.Net.Place(place).Unstaffed():
	case isCrew(tx):
		tx.Here = place
	case tx.Here == tx.Actor.At:
		tx.Hear(record.Heard{Place: place, Name: t.Speaker(), Via: "phone"})
	}
	return nil
}

// attend finds an open run for a step that its crew or either dispatcher may take.
func (ref TrainRef) attend(tx *record.Tx) (Train, error) {
	t, err := ref.Find(tx)
	if err == nil {
		err = t.speakAt(tx, t.Stand.Place)
	}
	if err == nil && !t.Open() {
		err = t.notHere(tx)
	}
	return t, err
}

// instruct finds an open run for a dispatcher's own step.
func (ref TrainRef) instruct(tx *record.Tx) (Train, error) {
	t, err := ref.Find(tx)
	if err = cmp.Or(err, tx.NeedPost(tx.Net.Dispatchers()...)); err == nil && !t.Open() {
		err = t.notHere(tx)
	}
	return t, err
}

// refuseAt is a refusal with a clause from the network file.
func refuseAt(code, clause string, facts record.Facts) *record.Refusal {
	refusal := record.Refuse(code, clause, facts)
	refusal.Local = true
	return refusal
}

// byTheLine stands for a clause that [network.Network.Cite] supplies.
const byTheLine = "–"

// needCheck returns the check that a command belongs to, or the refusal for a line that has none.
func needCheck(tx *record.Tx, rule network.Rule) (*network.Check, error) {
	if check := tx.Net.Check(rule); check != nil {
		return check, nil
	}
	return nil, record.Refuse("network.no_such_rule", "", record.Facts{"network": tx.Net.Name})
}

// about starts a message on a train at a place.
func (t Train) about(form Form, place string) Message {
	return Message{Form: form, Particulars: Particulars{Train: t.Number, To: place}, Run: t.ID}
}

// factsAt are the facts of a refusal about a train at a place.
func (t Train) factsAt(tx *record.Tx, place string) record.Facts {
	return record.Facts{"train": t.Number, "place": tx.Net.NameOf(place)}
}

// tellBoth posts a message that stays before each dispatcher who did not enter it.
func tellBoth(tx *record.Tx, m Message) record.Made { return Alert(tx, m, tx.Net.Dispatchers()...) }

// addressed turns the alerts for unstaffed places into alerts for the dispatchers.
func (m *Message) addressed(tx *record.Tx) {
	if slices.ContainsFunc(m.Unseen, func(place string) bool { return tx.Net.Place(place).Unstaffed() }) {
		m.Unseen = where(tx.Net.Dispatchers(), func(place string) bool {
			return place != tx.Actor.At || slices.Contains(m.Unseen, place)
		})
	}
	if m.Section != "" && !slices.Contains(m.Sections, m.Section) {
		m.Sections = append(m.Sections, m.Section)
	}
}

func namesOf(net *network.Network, places []string) []network.Names {
	names := make([]network.Names, len(places))
	for i, place := range places {
		names[i] = net.NameOf(place)
	}
	return names
}

// counterpart returns the dispatcher who did not take the step, nor enter it for a crew.
func counterpart(tx *record.Tx) string {
	ends, own := tx.Net.Dispatchers(), tx.Here
	if tx.Net.Place(own).Unstaffed() {
		own = tx.Actor.At
	}
	return where(ends, func(place string) bool { return place != own })[0]
}
