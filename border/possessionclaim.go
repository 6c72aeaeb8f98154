package border

import (
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// startPossession takes the track. Its claim is out like a train's, because people are on the line:
// nothing but the report of its end gives the track back.
func startPossession(tx *record.Tx, in PossessionRef) (record.Made, error) {
	p, err := in.Find(tx, Approved)
	if err == nil {
		err = tx.NeedPost(tx.Net.Controllers(p.From, p.To)...)
	}
	if err != nil {
		return record.Made{}, err
	}
	seen(tx, p.Approval.Message)
	facts, section := p.Facts(tx.Net), tx.Net.Between(p.From, p.To)
	switch waiting := p.Unacknowledged(tx); {
	case section == nil || section.ID != p.Section || len(section.Segments(p.Gauge)) == 0: // Under a network adopted since.
		return record.Made{}, record.NotFound("possession", p.ID)
	case tx.At.Before(p.Time):
		return record.Made{}, record.Refuse("possession.too_early", "F.2 23.2.1", facts)
	case !tx.At.Before(p.Until):
		return record.Made{}, record.Refuse("possession.expired", "F.2 23.2.1", facts)
	case len(waiting) > 0:
		facts["place"] = tx.Net.NameOf(waiting[0])
		return record.Made{}, record.Refuse("possession.unacknowledged", "F.2 23.1.1.2", facts)
	}
	c := newClaim(tx, track.ForPossession, Train{Gauge: p.Gauge}, p.From, p.To)
	c.Possession, c.Asked = p.ID, p.Applied
	if c, err = c.advance(tx, Train{}); err != nil {
		return record.Made{}, err
	}
	p.Stage, p.Claim, p.Segments = Started, c.ID, c.Segments
	return p.Tell(tx, FormPossessionStarted, ""), nil
}

type extendInput struct {
	PossessionRef
	Ends      time.Time `json:"ends"`
	Authority string    `json:"authority"`
}

func extendPossession(tx *record.Tx, in extendInput) (record.Made, error) {
	p, err := in.Find(tx, Started)
	if err != nil {
		return record.Made{}, err
	}
	if !in.Ends.After(p.Until) {
		return record.Made{}, record.Invalid("ends", "not_later", record.Facts{"until": p.Until})
	}
	p.Until, p.Number = in.Ends, in.Authority
	return p.Tell(tx, FormPossessionExtended, ""), nil
}

type endPossessionInput struct {
	PossessionRef
	// Clear is the statement of the person in charge that every unit is in and the line is free.
	Clear bool `json:"clear"`
}

type endedPossession struct {
	ID          string `json:"id"`
	MinutesLate int    `json:"minutes_late"`
}

func endPossession(tx *record.Tx, in endPossessionInput) (endedPossession, error) {
	p, err := in.Find(tx, Started)
	if err != nil {
		return endedPossession{}, err
	}
	switch runs := p.WorkTrains(tx); {
	case len(runs) > 0:
		facts := record.Facts{"train": runs[0].Train, "state": runs[0].State}
		return endedPossession{}, record.Refuse("possession.work_train", "F.2 31.3.2", facts)
	case len(p.Stabled) > 0:
		return endedPossession{}, record.Refuse("possession.stabled", "F.2 31.4.2", p.Stabled[0].facts())
	case !in.Clear:
		return endedPossession{}, record.Refuse("possession.not_clear", "F.2 31.3.2", p.Facts(tx.Net)).On("clear")
	}
	c, _ := claims.Get(tx, p.Claim)
	c.become(tx, track.Returned)
	p.Stage = Ended
	return endedPossession{p.Tell(tx, FormPossessionEnded, "").ID, record.MinutesUp(tx.At.Sub(p.Until))}, nil
}

// possessionItems tells a work train of what is stabled in its way (31.4.2 f), and any other train
// of a possession on the track beside it (22.2.45).
func (c Claim) possessionItems(tx *record.Tx, section *network.Section) (items []Item) {
	if c.Possession != "" {
		p, _ := Possessions.Get(tx, c.Possession)
		for _, s := range p.Stabled {
			items = append(items, Item{Key: s.ID, Kind: "stabled", Particulars: s.Particulars(p)})
		}
		return items
	}
	if len(section.Tracks) == 1 {
		return nil
	}
	for _, other := range Holders(tx, section.Segments(0)...) {
		if other.Purpose == track.ForPossession && other.Gauge != 0 && other.Gauge != c.Gauge {
			p, _ := Possessions.Get(tx, other.Possession)
			items = append(items, Item{Key: p.ID, Kind: "possession_beside", Particulars: p.Particulars})
		}
	}
	return items
}
