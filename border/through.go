package border

import (
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/track"
)

type throughInput struct {
	ClaimRef        // The claim is the one on which the train comes.
	Track    string `json:"track,omitempty" max:"20"`
}

type throughResult struct {
	Advised
	Arrival string `json:"arrival"`
}

// runThrough reports an arrival and a departure at one instant. A refusal of either drops both.
func runThrough(tx *record.Tx, in throughInput) (throughResult, error) {
	came, err := arrive(tx, arrivalInput{returnInput: returnInput{ClaimRef: in.ClaimRef, Track: in.Track}})
	if err != nil {
		return throughResult{}, err
	}
	arrival, _ := Messages.Get(tx, came.ID)
	t, _ := Trains.Get(tx, arrival.Run)
	ref := ClaimRef{TrainRef: TrainRef{Train: t.Number, Date: t.Date}}
	_, onward, _ := ref.find(tx, sender, track.Granted) // The departure finds the same, and refuses if need be.
	earliest := record.Latest(arrival.Undo.NotBefore, onward.LastStep())
	left, err := depart(tx, departInput{ClaimRef: ref, Track: in.Track})
	if err != nil {
		return throughResult{}, err
	}
	departure, _ := Messages.Get(tx, left.ID)
	departure.Undo.Through, departure.Undo.NotBefore = came.ID, earliest
	Messages.Put(tx, departure.ID, departure)
	added := where(left.Findings, func(f f2.Finding) bool {
		return !slices.ContainsFunc(came.Findings, func(known f2.Finding) bool { return known.Rule == f.Rule })
	})
	return throughResult{Advised{left.ID, append(came.Findings, added...)}, came.ID}, nil
}

// Expects reports whether a place has consented to receive the train, which has yet to leave for it.
func (t Train) Expects(tx *record.Tx, place string) bool {
	return slices.ContainsFunc(t.claims(tx), func(c Claim) bool { return receiver(c, place) && c.State == track.Granted && c.ReturnKm == nil })
}

type grantResult struct {
	ID            string `json:"id"`
	Onward        string `json:"onward,omitempty"`         // The claim that asks the next place.
	OnwardRefused string `json:"onward_refused,omitempty"` // Or else the rule that refused it.
}

// askOnward asks the next place for a train that has just been consented to. A refusal leaves the consent.
func (r *grantResult) askOnward(tx *record.Tx, t Train) {
	claims.NewID(tx) // That id is the consent's, and a claim shares its own with its request.
	c, err := requestInput{To: t.Next(tx.Here), Ahead: true}.request(tx, t)
	if r.OnwardRefused = record.RuleOf(err); err == nil {
		r.Onward = c.ID
	}
}

// further lists the places beyond the claim's end that its sender's orders reach (11.8), and the
// restrictions on the way to them that start by an instant.
func (c Claim) further(tx *record.Tx, t Train, until time.Time) (places []string, items []Item) {
	if c.ReturnKm != nil || c.Via != nil {
		return nil, nil
	}
	for from, to := c.To, t.Next(c.To); to != "" && tx.Net.Covers(c.From, tx.Net.Between(from, to)); from, to = to, t.Next(to) {
		places = append(places, to)
		for _, r := range RestrictionsAlong(tx, from, to, c.Gauge, until) {
			if r.Section != "" || r.From != from { // That station's tracks came with the section before.
				items = append(items, r.Item())
			}
		}
	}
	return places, items
}

// Way lists the places that the order takes its train through.
func (o Order) Way() []string { return append([]string{o.From, o.To}, o.Further...) }

// ordersInHand adds to the sender's own orders those of earlier stations that reach over the claim's
// section. Only their issuers can deliver or replace them, so they count only as the driver has them.
func (c Claim) ordersInHand(tx *record.Tx) []Order {
	return append(where(OrdersOfRun(tx, c.Run), func(o Order) bool {
		i := slices.Index(o.Further, c.To)
		return i >= 0 && o.Way()[i+1] == c.From && o.InHand(tx) && o.SupersededBy == "" && !o.Lapsed(tx)
	}), c.Orders(tx)...)
}
