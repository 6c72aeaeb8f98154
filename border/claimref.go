package border

import (
	"slices"

	"kordon/border/record"
	"kordon/border/track"
)

// ClaimRef is how an input names a train's claim. Pages always give the claim, so that a late click
// cannot act on a newer one.
type ClaimRef struct {
	TrainRef
	Claim string `json:"claim,omitempty" kind:"id"`
}

// An end tells whether a place stands where a command on a claim must come from.
type end func(c Claim, place string) bool

func sender(c Claim, place string) bool    { return c.Purpose == "" && c.From == place }
func receiver(c Claim, place string) bool  { return c.Purpose == "" && c.To == place }
func eitherEnd(c Claim, place string) bool { return sender(c, place) || receiver(c, place) }

// consenter and arrival are the receiver, who on a controlled line may be another than that place.
func consenter(c Claim, place string) bool {
	return receiver(c, place) || c.Purpose == "" && slices.ContainsFunc(c.Consents, func(k track.Consent) bool { return k.Place == place })
}

func arrival(c Claim, place string) bool {
	return c.Purpose == "" && slices.Contains(c.Way()[1:], place)
}

// find returns the train, and its open claim at whose proper end the step is taken. If it has none
// there the claim is zero, and the command gives its own refusal. Of several runs with a claim
// there, the only one in a wanted state is meant.
func (ref ClaimRef) find(tx *record.Tx, proper end, wanted ...track.State) (Train, Claim, error) {
	if ref.Claim != "" {
		return ref.findNamed(tx, proper)
	}
	var runs []Train
	open := where(openNumbered(tx, ref.Train), func(c Claim) bool {
		if ref.Date == "" {
			return proper(c, tx.Here)
		}
		t, _ := Trains.Get(tx, c.Run)
		return proper(c, tx.Here) && t.Date == ref.Date
	})
	if fitting := where(open, func(c Claim) bool { return slices.Contains(wanted, c.State) }); len(fitting) > 0 {
		open = fitting
	}
	for _, c := range open {
		t, _ := Trains.Get(tx, c.Run)
		runs = append(runs, t)
	}
	switch len(open) {
	case 0:
		t, err := ref.FindOnRoute(tx)
		return t, Claim{}, err
	case 1:
		return runs[0], open[0], nil
	}
	return Train{}, Claim{}, ambiguous(tx, runs)
}

func (ref ClaimRef) findNamed(tx *record.Tx, proper end) (Train, Claim, error) {
	c, err := claims.Need(tx, "claim", ref.Claim)
	if err != nil {
		return Train{}, Claim{}, err
	}
	t, _ := Trains.Get(tx, c.Run)
	if c.Train != ref.Train || c.Run == "" {
		t, err = ref.FindOnRoute(tx)
	} else {
		err = tx.NeedPost(tx.Net.Concerned(t.Route...)...)
	}
	switch {
	case err != nil:
		return t, Claim{}, err
	case !c.State.Open() || c.Run != t.ID || ref.Date != "" && ref.Date != t.Date:
		return t, Claim{}, record.Refuse("line.stale", "4.2", record.Facts{"train": c.Train, "state": c.State})
	case !proper(c, tx.Here):
		return t, Claim{}, nil
	}
	return t, c, nil
}

// findOut is find for the steps that follow a departure.
func (ref ClaimRef) findOut(tx *record.Tx, proper end) (Train, Claim, error) {
	t, c, err := ref.find(tx, proper, track.Out)
	if err != nil {
		return t, c, err
	}
	if c.State != track.Out {
		return t, c, record.Refuse("line.not_departed", "3.1", record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)})
	}
	if c.Incomplete { // Its first part has been reported since.
		return t, c, tx.After(t.ReportedAt)
	}
	return t, c, tx.After(c.LastStep())
}

// findUnused is find for what the sender adds to a claim before its train leaves.
func (ref ClaimRef) findUnused(tx *record.Tx) (Train, Claim, error) {
	t, c, err := ref.find(tx, sender, track.Requested, track.Granted)
	switch {
	case err != nil:
		return t, c, err
	case c.State == track.Out:
		return t, c, c.alreadyDeparted(tx)
	case c.State != track.Requested && c.State != track.Granted:
		return t, c, record.Refuse("line.not_requested/first", "3.1", record.Facts{"train": t.Number})
	}
	return t, c, nil
}

func (c Claim) alreadyDeparted(tx *record.Tx) error {
	return record.Refuse("line.already_departed", "3.3", c.facts(tx))
}
