package border

import (
	"slices"
	"time"

	"kordon/border/record"
	"kordon/gauge"
)

// State is how far a claim has come.
type State string

// A claim is open in the first four states, and takes its track in all of those but the first.
const (
	Requested State = "requested"
	Granted   State = "granted"
	Withdrawn State = "withdrawn" // The permission has ended, but the train may have left.
	Out       State = "out"
	Arrived   State = "arrived"
	Returned  State = "returned"
	Refused   State = "refused"
	Held      State = "held"
	Voided    State = "voided" // It was never more than a wrong report.
)

// Open reports whether a claim in this state still waits for something.
func (s State) Open() bool { return s == Requested || s.Takes() }

// Takes reports whether a claim in this state keeps others off its track.
func (s State) Takes() bool { return s == Granted || s == Withdrawn || s == Out }

// Phrase gives the state's name in the catalogue.
func (s State) Phrase() (string, record.Facts) { return "claim." + string(s), nil }

// Purpose says what holds a claim if it is not a train.
type Purpose string

// ForBanker is the claim of a locomotive that pushed a train out and is not back yet.
const ForBanker Purpose = "banker"

// Claim is a permission to use segments of the line. It takes effect when every required party has
// consented, and only a report ends it.
type Claim struct {
	ID       string      `json:"id"`
	State    State       `json:"state"`
	Purpose  Purpose     `json:"purpose,omitempty"`
	Run      string      `json:"run,omitempty"` // The train's id.
	Train    string      `json:"train"`
	Kind     Kind        `json:"kind,omitempty"`
	Gauge    gauge.Gauge `json:"gauge"`
	Section  string      `json:"section"`
	From     string      `json:"from"`
	To       string      `json:"to"`
	Segments []string    `json:"segments"`
	Consents []Consent   `json:"consents,omitempty"`

	ReturnKm     *float64  `json:"return_km,omitempty"`
	Escort       string    `json:"escort,omitempty"`
	Rescue       bool      `json:"rescue,omitempty"` // Admitted to a suspended section.
	Rescan       bool      `json:"rescan,omitempty"`
	Irregular    Reason    `json:"irregular,omitempty"`
	Reinstated   bool      `json:"reinstated,omitempty"` // Out again, because its arrival was voided.
	Incomplete   bool      `json:"incomplete,omitempty"`
	Divided      *Division `json:"divided,omitempty"`
	Banker       *Banker   `json:"banker,omitempty"`
	Possession   string    `json:"possession,omitempty"`   // That it is, or that it runs in.
	Units        []Unit    `json:"units,omitempty"`        // Of a group of work trains.
	Instructions []Item    `json:"instructions,omitempty"` // Due in its order.
	Permission

	Asked       record.Stamp  `json:"asked"`
	SeenAt      time.Time     `json:"seen_at,omitzero"`
	WithdrawnAt time.Time     `json:"withdrawn_at,omitzero"`
	Departed    *record.Stamp `json:"departed,omitempty"`
	Ended       *record.Stamp `json:"ended,omitempty"`
}

// Consent is one party's part in a claim.
type Consent struct {
	Place   string        `json:"place"`
	Given   *record.Stamp `json:"given,omitempty"`
	Message string        `json:"message,omitempty"`
}

// Claims are found by "run:ID"; while open by "open" and "open-number:NUMBER"; and while they take a
// track by "track:SEGMENT".
var Claims = record.Table[Claim]{Name: "claims", Readers: operators, Tags: func(c Claim) []string {
	tags := tagged("run", c.Run)
	if c.State.Open() {
		tags = append(tags, "open", "open-number:"+c.Train)
	}
	if c.State.Takes() {
		tags = append(tags, tagged("track", c.Segments...)...)
	}
	return tags
}}

// claims lists the train's own open claims.
func (t Train) claims(tx *record.Tx) []Claim {
	return where(Claims.Find(tx, "open-number:"+t.Number), func(c Claim) bool { return c.Run == t.ID && c.Purpose == "" })
}

// holders lists the claims that take any of the segments.
func holders(tx *record.Tx, segments []string) []Claim {
	var all []Claim
	for _, segment := range segments {
		for _, c := range Claims.Find(tx, "track:"+segment) {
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
	return where(holders(tx, segments), func(other Claim) bool {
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
		return other.State != Out || c.State == Granted && other.Departed != nil && other.Departed.Seq > c.consentedIn()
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
	if c.State == Withdrawn {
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

func (c Claim) end(tx *record.Tx, state State) {
	c.State, c.Ended = state, new(tx.Stamp())
	Claims.Put(tx, c.ID, c)
	c.finishUnusedGroup(tx)
}

func (c Claim) withdraw(tx *record.Tx, reason Reason) record.Made {
	c.State, c.WithdrawnAt = Withdrawn, tx.At
	Claims.Put(tx, c.ID, c)
	m := c.message(FormWithdrawn)
	m.Reason = reason
	return post(tx, m, c.From, c.To)
}
