package replica

import (
	"encoding/json"
	"time"

	"kordon/gateway/checkpoint"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// The two routes of a follower, below /api/v1.
const (
	EntriesPath  = "/journal/copy"
	GreetingPath = "/journal/followers"
)

// EntriesType is the content type of an excerpt: a heading, then an entry a line.
const EntriesType = "application/x-ndjson"

// format changes only if a follower of an earlier release would misread an answer.
const format = 1

const (
	// beat is how long a request for entries waits for one, and the time between two greetings.
	beat = 2 * time.Second
	// An excerpt is one transaction of the follower. It ends with the entry that passes maxBytes.
	maxEntries = 2000
	maxBytes   = 4 << 20
)

type heading struct {
	Format  int           `json:"kordon_copy"`
	Head    store.Head    `json:"head"`
	Behind  string        `json:"behind"` // The hash of the entry that they follow, if there is one of that number.
	Entries int           `json:"entries"`
	Retired bool          `json:"retired,omitempty"`
	Stale   time.Duration `json:"stale_ns,omitempty"` // The age of a node that is itself a copy.
}

type line struct {
	store.Head
	Entry json.RawMessage `json:"entry"`
	File  []byte          `json:"file,omitempty"`
}

// Greeting is what a follower tells of itself.
type Greeting struct {
	Name      string                 `json:"name"`
	Head      store.Head             `json:"head"`
	Signature *checkpoint.Checkpoint `json:"signature,omitempty"` // Of that head.
	People    string                 `json:"people,omitempty"`    // The digest of those that it has.
	Broken    int64                  `json:"broken,omitempty"`    // An entry that it was sent, and has refused.
}

// Verdict is what a node makes of a greeting. It names the text "sites.verdict."+Verdict.
type Verdict string

// The verdicts. All but the first say that the follower's head is in this node's journal.
const (
	Differs       Verdict = "differs"
	Unsigned      Verdict = "unsigned"    // One of the two has no key.
	UnknownKey    Verdict = "unknown_key" // Its signature is by no key that is trusted here.
	Countersigned Verdict = "countersigned"
)

// Answer is the answer to a greeting.
type Answer struct {
	Format  int        `json:"kordon_copy"`
	Head    store.Head `json:"head"`
	Verdict Verdict    `json:"verdict"`
	// Nearest is this node's entry of the follower's number, or its last if it has fewer.
	Nearest   store.Head             `json:"nearest"`
	Signature *checkpoint.Checkpoint `json:"signature,omitempty"` // Of that one.
	Work      string                 `json:"work,omitempty"`      // The URL at which people do their work.
	Webhooks  int                    `json:"webhooks"`
	Digest    string                 `json:"people_digest,omitempty"`
	People    []signin.Person        `json:"people,omitempty"` // Left out if the follower has them.
}
