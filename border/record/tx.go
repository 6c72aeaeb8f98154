// Package record is the seam between the rules and the world. A rule sees state only through a [Tx]
// and its tables, and is declared once as a [Command]; it reads no clock, disk or network, so any
// past decision can be reproduced from the journal.
package record

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"kordon/border/network"
)

// Tx is one look at the state at one instant and, for a command, the changes made to it.
type Tx struct {
	Net   *network.Network
	Actor Actor
	Seq   int64     // The journal entry being written; for a reader, the last one that he sees.
	Now   time.Time // When the command was entered.
	At    time.Time // When the step took place. Deadlines use this one.
	Here  string    // Whose step it is: the actor's post, or the neighbour whom he heard.
	File  []byte    // What was attached to the command. It is kept if the command succeeds.

	Rules     Rules     // What [Tx.Try] can give, and the audit of every command.
	Catalogue Catalogue // The wording in force, for [Tx.Wording].
	Drivers   []Actor   // Those who have an account, if the command names one.

	away   Away
	stored *stored
	put    changes
}

// stored is what has been read of the source. A Tx shares it with its scratch copies.
type stored struct {
	source Source
	err    error
	abrupt bool
	rows   map[key]*Row     // Nil for what is known to be absent.
	found  map[key][]string // The ids under a tag.
}

// changes is what a command has put.
type changes struct {
	rows   []*Row         // In the order of their first change.
	index  map[key]int    // Into rows.
	tagged map[key][]int  // The rows that have had a tag. Each may since have lost it.
	made   map[string]int // How many ids each table has given out.
}

// NewTx starts a look at source.
func NewTx(source Source, net *network.Network, actor Actor, seq int64, now time.Time) *Tx {
	return &Tx{
		Net: net, Actor: actor, Seq: seq, Now: now.UTC(), At: now.UTC(), Here: actor.At,
		stored: &stored{source: source, rows: map[key]*Row{}, found: map[key][]string{}},
		put:    changes{index: map[key]int{}, tagged: map[key][]int{}, made: map[string]int{}},
	}
}

// Scratch returns the Tx that an actor's next command would get. Nothing that is put in it reaches tx.
func (tx *Tx) Scratch(actor Actor) *Tx {
	s := &Tx{
		Net: tx.Net, Actor: actor, Seq: tx.Seq + 1, Now: tx.Now, At: tx.Now, Here: actor.At,
		Rules: tx.Rules, Catalogue: tx.Catalogue, Drivers: tx.Drivers, stored: tx.stored,
		put: changes{slices.Clone(tx.put.rows), maps.Clone(tx.put.index), map[key][]int{}, map[string]int{}},
	}
	for tag, rows := range tx.put.tagged {
		s.put.tagged[tag] = slices.Clone(rows)
	}
	return s
}

// Err returns the first failure to read or encode a record. After one, whatever was decided is
// void: a failed read must never pass for a free track.
func (tx *Tx) Err() error { return tx.stored.err }

// StopAtFailure makes a failed read panic, for a caller who recovers and then asks [Tx.Err]. It ends
// a long read at once when its client has gone, without any loop having to look.
func (tx *Tx) StopAtFailure() { tx.stored.abrupt = true }

func (tx *Tx) fail(err error) {
	if tx.stored.err = cmp.Or(tx.stored.err, err); err != nil && tx.stored.abrupt {
		panic(err)
	}
}

// Changes returns the records that were put, each once, in the order of their first change.
func (tx *Tx) Changes() []Row {
	rows := make([]Row, len(tx.put.rows))
	for i, row := range tx.put.rows {
		rows[i] = *row
	}
	return rows
}

// Railway returns the id of the railway whose step it is.
func (tx *Tx) Railway() string {
	if r := tx.Net.Railway(tx.Here); r != nil {
		return r.ID
	}
	u, _ := Undertakings.Get(tx, tx.Here)
	return u.Railway
}

// After places the step after the one that it follows. A stated time before it is refused; a clock
// that has stepped back is not the reporter's fault, so then the step takes the earlier step's time.
// A step that a wrong clock has put far into the future binds nothing.
func (tx *Tx) After(previous time.Time) error {
	switch {
	case !tx.At.Before(previous) || previous.Sub(tx.Now) > Misdated:
	case tx.away.OccurredAt.IsZero():
		tx.At = previous
	case !tx.At.Equal(previous.Truncate(time.Minute)):
		return Invalid("occurred_at", "before_previous", Facts{"previous": previous})
	default:
		// Forms and paper logs have no seconds, so the same minute counts as after.
		tx.At = previous
	}
	return nil
}

// Stamp says who took a step, where and when, and how Kordon came to know of it.
type Stamp struct {
	Seq     int64     `json:"seq"`
	At      time.Time `json:"at"`
	Entered time.Time `json:"entered,omitzero"` // Set only if the step was entered afterwards.
	Place   string    `json:"place"`            // A place or a railway.
	Name    string    `json:"name"`
	User    string    `json:"user"` // Who entered it.
	Paper   string    `json:"paper,omitempty"`
	Relay   *Relay    `json:"relay,omitempty"` // Set if it was entered second-hand.
}

// Relay says who entered a neighbour's step, and how he heard of it.
type Relay struct {
	Place string `json:"place"`
	Name  string `json:"name"`
	Via   string `json:"via"`
}

// Mark returns the key of the text that says so. Ukrainian cannot call a paper hearsay.
func (r Relay) Mark() string {
	if r.Via == "paper" {
		return "mark.second_hand.paper"
	}
	return "mark.second_hand"
}

// Before orders two steps by when they took place and, within one instant, by their entries.
func (s Stamp) Before(other Stamp) bool {
	return cmp.Or(s.At.Compare(other.At), cmp.Compare(s.Seq, other.Seq)) < 0
}

// Marked reports whether both sides must see that the step was not entered there and then.
func (s Stamp) Marked() bool { return !s.Entered.IsZero() || s.Paper != "" || s.Relay != nil }

// Stamp returns the stamp of the current step.
func (tx *Tx) Stamp() Stamp {
	s := Stamp{Seq: tx.Seq, At: tx.At, Place: tx.Here, Name: tx.Actor.Name, User: tx.Actor.User, Paper: tx.away.Paper}
	if !tx.away.OccurredAt.IsZero() {
		s.Entered = tx.Now
	}
	if heard := tx.away.Heard; heard != nil {
		s.Name, s.Relay = heard.Name, &Relay{Place: tx.Actor.At, Name: tx.Actor.Name, Via: heard.Via}
	}
	return s
}

// Hear makes the step that of somebody whom the actor heard, as the field "heard" would.
func (tx *Tx) Hear(heard Heard) { tx.Here, tx.away.Heard = heard.Place, &heard }

// FromPaper makes the step one that a paper records for a time, as "paper" and "occurred_at" would.
func (tx *Tx) FromPaper(paper string, at time.Time) {
	tx.At, tx.away.OccurredAt, tx.away.Paper = at.UTC(), at, paper
}

// OnDuty reports whether the actor is the dispatcher on duty at his own place.
func (tx *Tx) OnDuty() bool {
	duty, ok := Duties.Get(tx, tx.Actor.At)
	return ok && duty.User == tx.Actor.User
}

// Counters holds the last number of each gapless series.
var Counters = Table[int]{Name: "counters"}

// Next takes the next number of a series, starting from 1. A refused command takes none.
func (tx *Tx) Next(series string) int {
	n, _ := Counters.Get(tx, series)
	Counters.Put(tx, series, n+1)
	return n + 1
}

// MinutesUp counts the minutes of d, a started one as a whole; a negative duration has none.
func MinutesUp(d time.Duration) int { return int((max(d, 0) + time.Minute - 1) / time.Minute) }
