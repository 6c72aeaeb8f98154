package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/record"
	"kordon/border/track"
)

// Claim is a movement's permission to use segments of the line, or the fact that it does. It takes
// effect when every place concerned has consented, and only a report ends it.
type Claim struct {
	track.Claim
	Kind         Kind      `json:"kind,omitempty"`
	Escort       string    `json:"escort,omitempty"`
	Rescan       bool      `json:"rescan,omitempty"`
	Reinstated   bool      `json:"reinstated,omitempty"` // Out again, because its arrival was voided.
	Incomplete   bool      `json:"incomplete,omitempty"`
	Divided      *Division `json:"divided,omitempty"`
	Banker       *Banker   `json:"banker,omitempty"`
	Units        []Unit    `json:"units,omitempty"`        // Of a group of work trains.
	Instructions []Item    `json:"instructions,omitempty"` // Due in its order.
	Permission

	Asked       record.Stamp  `json:"asked"`
	SeenAt      time.Time     `json:"seen_at,omitzero"`
	WithdrawnAt time.Time     `json:"withdrawn_at,omitzero"`
	AskAgain    time.Time     `json:"ask_again,omitzero"` // Of a refused one, if the receiver said when.
	Departed    *record.Stamp `json:"departed,omitempty"`
	Ended       *record.Stamp `json:"ended,omitempty"`
}

// claims is not exported, so that only this package's rules can write one.
var claims = record.Table[Claim]{Name: "claims", Readers: trainReaders, Tags: func(c Claim) []string {
	tags := append(record.Tagged("run", c.Run), c.Tags()...)
	if c.State.Open() {
		tags = append(tags, "open", "open-number:"+c.Train)
	}
	return tags
}}

// ClaimOf returns the claim with that id.
func ClaimOf(tx *record.Tx, id string) (Claim, bool) { return claims.Get(tx, id) }

// OpenClaims lists the claims that have not ended, oldest first.
func OpenClaims(tx *record.Tx) []Claim { return claims.Find(tx, "open") }

// ClaimsOfRun lists every claim that a run has had, oldest first.
func ClaimsOfRun(tx *record.Tx, run string) []Claim { return claims.Find(tx, "run:"+run) }

// SweepOfClaims picks the same claims as [ClaimsOfRun].
func SweepOfClaims(run string) record.Sweep { return claims.Sweep("run:"+run, record.Always) }

// ClaimsMade picks the claims that a stretch of entries made.
func ClaimsMade(s record.Stretch) record.Sweep { return claims.Sweep(record.All, s) }

// ClaimsOlder picks the older claims that were open in it.
func ClaimsOlder(s record.Stretch) record.Sweep { return claims.Sweep("open", s).Before() }

// LatestClaims lists the newest claims, open or not.
func LatestClaims(tx *record.Tx, most int) []Claim {
	latest, _ := claims.List(tx, record.All, record.Page{Limit: most, Newest: true})
	return latest
}

// openNumbered lists the open claims of all runs with a train number.
func openNumbered(tx *record.Tx, number string) []Claim {
	return claims.Find(tx, "open-number:"+number)
}

// claims lists the train's own open claims.
func (t Train) claims(tx *record.Tx) []Claim {
	return where(openNumbered(tx, t.Number), func(c Claim) bool { return c.Run == t.ID && c.Purpose == "" })
}

// Holders lists the claims that take any of the segments.
func Holders(tx *record.Tx, segments ...string) (all []Claim) {
	for _, h := range track.Holders(tx, segments...) {
		if c, ok := claims.Get(tx, h.ID); ok {
			all = append(all, c)
		}
	}
	return all
}

// newClaim makes every claim. Its way is the places that the movement runs through, or the one place
// where it works. It takes nothing until [Claim.become] stores it.
func newClaim(tx *record.Tx, purpose track.Purpose, t Train, way ...string) Claim {
	c := Claim{Asked: tx.Stamp(), Claim: track.Claim{
		ID: claims.NewID(tx), Purpose: purpose, Run: t.ID, Train: t.Number, Gauge: t.Gauge, From: way[0], To: way[len(way)-1],
	}}
	if len(way) > 1 {
		c.Section = tx.Net.Between(way[0], way[1]).ID
	} else {
		c.Section = tx.Net.SectionsAt(c.To)[0].ID
	}
	if purpose == "" {
		c.Kind = t.Kind
	}
	if purpose == "" && tx.Net.Control != nil {
		c.Via = way
	}
	return c
}

// lay chooses the claim's segments from its footprint. It keeps a track that it was given.
func (c Claim) lay(tx *record.Tx) (segments []string) {
	free := func(segment string) bool {
		trial := c
		trial.Segments = []string{segment}
		return len(trial.Obstacles(tx)) == 0 && SectionOf(tx, c.Section).barred(tx, trial) == nil
	}
	for _, need := range c.Footprint(tx.Net) {
		given := where(need, func(segment string) bool { return slices.Contains(c.Segments, segment) })
		switch {
		case len(given) > 0 && c.State != track.Requested:
			need = given
		case len(need) > 1 && c.Purpose == "" && c.Irregular == "": // Works close every track, and a runaway may be on any.
			need = []string{need[max(slices.IndexFunc(need, free), 0)]}
		}
		segments = append(segments, need...)
	}
	return segments
}

// become stores the claim in a state, with the time of that step. The audit judges the change.
func (c *Claim) become(tx *record.Tx, state track.State) {
	c.State, c.Ended = state, nil
	switch {
	case state == track.Out:
		c.Departed = cmp.Or(c.Departed, new(tx.Stamp()))
	case state == track.Withdrawn:
		c.WithdrawnAt = cmp.Or(c.WithdrawnAt, tx.At)
	case !state.Open():
		c.Ended = new(tx.Stamp())
		c.finishUnusedGroup(tx)
	}
	c.save(tx)
}

func (c Claim) save(tx *record.Tx) { claims.Put(tx, c.ID, c) }

func (c Claim) particulars() Particulars {
	p := Particulars{Train: c.Train, Gauge: c.Gauge, Section: c.Section, From: c.From, To: c.To, Km: c.ReturnKm}
	if len(c.Units) > 0 {
		p.Slots = map[string]string{"units": c.unitList()}
	}
	return p
}

func (c Claim) facts(tx *record.Tx) record.Facts {
	p := c.particulars()
	p.Time = c.LastStep()
	return p.Facts(tx.Net)
}

func (c Claim) message(form Form) Message {
	return Message{Form: form, Particulars: c.particulars(), Run: c.Run, Claim: c.ID}
}

// form picks between the ordinary form and that for an out-and-back train.
func (c Claim) form(ordinary, outAndBack Form) Form {
	if c.ReturnKm != nil {
		return outAndBack
	}
	return ordinary
}

// LastStep returns when the claim was last asked for, consented to, withdrawn or used.
func (c Claim) LastStep() time.Time {
	if c.Departed != nil {
		return c.Departed.At
	}
	if c.State == track.Withdrawn {
		return c.WithdrawnAt
	}
	last := c.Asked.At
	for _, consent := range c.Consents {
		if consent.Given != nil && consent.Given.At.After(last) {
			last = consent.Given.At
		}
	}
	return last
}

func (c Claim) withdraw(tx *record.Tx, reason Reason) record.Made {
	c.become(tx, track.Withdrawn)
	m := c.message(FormWithdrawn)
	m.Reason = reason
	return Post(tx, m, c.From, c.To)
}
