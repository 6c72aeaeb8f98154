package border

import (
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
	Departed    *record.Stamp `json:"departed,omitempty"`
	Ended       *record.Stamp `json:"ended,omitempty"`
}

// claims is not exported, so that only this package's rules can write one.
var claims = record.Table[Claim]{Name: "claims", Readers: operators, Tags: func(c Claim) []string {
	tags := append(tagged("run", c.Run), c.Tags()...)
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
func Holders(tx *record.Tx, segments ...string) []Claim {
	var all []Claim
	for _, segment := range segments {
		for _, c := range claims.Find(tx, "track:"+segment) {
			if !slices.ContainsFunc(all, func(listed Claim) bool { return listed.ID == c.ID }) {
				all = append(all, c)
			}
		}
	}
	return all
}

// obstacles lists the claims that keep this one off the segments. A rescue goes to what is stuck
// there and may follow another rescue, but never meets one.
func (c Claim) obstacles(tx *record.Tx, segments []string) []Claim {
	return where(Holders(tx, segments...), func(other Claim) bool {
		switch {
		case other.ID == c.ID || c.Possession != "" && other.Possession == c.Possession:
			return false
		case c.Via != nil && c.tolerates(tx, other):
			return false
		case !c.Rescue || c.Via != nil && !other.stuck(tx):
			return true
		case other.Rescue:
			return other.From != c.From
		}
		return other.State != track.Out || c.State == track.Granted && other.Departed != nil && other.Departed.Seq > c.consentedIn()
	})
}

// consentedIn returns the journal entry of the claim's last consent. What has left since is not the
// train that a rescue was sent for.
func (c Claim) consentedIn() (seq int64) {
	for _, consent := range c.Consents {
		if consent.Given != nil {
			seq = max(seq, consent.Given.Seq)
		}
	}
	return max(seq, c.Asked.Seq)
}

// findTrack gives the claim the first track of its gauge that it can have.
func (c *Claim) findTrack(tx *record.Tx) error {
	if c.Via != nil { // It has one way, which it took when it was made.
		return occupied(tx, "4.6.1", c.obstacles(tx, c.Segments))
	}
	segments := tx.Net.Section(c.Section).Segments(c.Gauge)
	for _, segment := range segments {
		if len(c.obstacles(tx, []string{segment})) == 0 {
			c.Segments = []string{segment}
			return nil
		}
	}
	c.Segments = segments[:1]
	return occupied(tx, "4.6.1", c.obstacles(tx, c.Segments))
}

// occupied refuses on account of the first of the claims, if there is one, and says what ends it.
func occupied(tx *record.Tx, clause string, claims []Claim) error {
	if len(claims) == 0 {
		return nil
	}
	c := claims[0]
	code := "line.occupied/" + string(c.State)
	if c.Purpose != "" {
		code = "line.occupied/" + string(c.Purpose)
	}
	return record.Refuse(code, clause, c.facts(tx))
}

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

func (c Claim) end(tx *record.Tx, state track.State) {
	c.State, c.Ended = state, new(tx.Stamp())
	claims.Put(tx, c.ID, c)
	c.finishUnusedGroup(tx)
}

func (c Claim) withdraw(tx *record.Tx, reason Reason) record.Made {
	c.State, c.WithdrawnAt = track.Withdrawn, tx.At
	claims.Put(tx, c.ID, c)
	m := c.message(FormWithdrawn)
	m.Reason = reason
	return post(tx, m, c.From, c.To)
}
