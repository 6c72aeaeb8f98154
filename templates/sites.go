package templates

import (
	"time"

	"kordon/border"
	"kordon/border/record"
)

// Standing is the notice above every page of a copy, a retired site, or one whose history is in doubt.
type Standing struct {
	Digest   string // The event stream carries the current one.
	Sayings  []record.Saying
	Work     string // The URL at which work is done, if it is known.
	Closed   bool   // No command is taken, so none is offered.
	Current  bool
	Alarm    bool
	Oversees bool // The reader may see the evidence.
	Prints   bool // The reader is to work on paper, from his station's state sheet.
}

// Countersigned is how far both railways have signed the journal.
type Countersigned struct {
	Seq   int64 // Zero if they have not.
	At    time.Time
	Entry int64 // That which the page is about, if any.
}

// Sites is the admin's page about the other site.
type Sites struct {
	Reply     Reply
	Custody   string // The last retirement or promotion, in words.
	Copy      *CopyState
	Followers []Follower
	Signed    Countersigned
	OwnKey    string
	PeerKeys  []string
	Forks     []Fork
}

// CopyState is how a copy is doing, and whether it could take over.
type CopyState struct {
	Name, Source string
	Seq, Heard   int64
	Level        time.Time
	Detail       string
	Verdict      string
	Stranger     bool

	Locked               []Locked
	People               int      // All who are not disabled.
	Passed               []string // Names that mean another post at the other site.
	Mail                 bool
	Addresses            int
	Webhooks, TheirHooks int
	Heeded               bool // The other site has answered since this node started.
}

// Locked is somebody who has no way to sign in.
type Locked struct {
	record.Actor
	Managed bool // The reader can give him one.
	OnDuty  bool
	Untried bool // He was given a one-time password, which nobody knows to have reached him.
}

// Follower is a site that follows this one.
type Follower struct {
	Name, User, Verdict string
	Seq, Behind         int64
	At                  time.Time
	Silent              bool
}

// Fork is a piece of evidence that two histories differ.
type Fork struct {
	ID, NotedBy  string
	What         record.Saying
	Found, Noted time.Time
}

// ForkPage has what this site holds and the other does not.
type ForkPage struct {
	Fork
	Notes     bool // The reader may end its alarm.
	Movements []StrandedMovement
	Entries   []JournalRow
	More      int64 // Entries that are left out.
}

// StrandedMovement is a row for the catch-up page.
type StrandedMovement struct {
	border.Claim
	GrantedAt, DepartedAt, ArrivedAt time.Time
	Next                             record.Saying // How to enter it.
}
