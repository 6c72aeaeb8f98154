package replica

import (
	"crypto/sha256"
	"fmt"
	"time"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/store"
)

// Standing is what every page must tell of its site.
type Standing struct {
	Now     time.Time
	Copy    *Copy // Nil unless the node follows.
	Custody desk.Custody
	Signed  Pair  // The last head that both sites have signed. Zero for none.
	Alarms  int   // Forks that no admin has noted yet.
	Copied  int64 // The last entry that a follower of this node says it has.
}

// Copy is how a follower is doing.
type Copy struct {
	store.Following
	Source  string // The URL that it follows.
	Seq     int64  // Its own last entry.
	Trouble Trouble
	Detail  string // Of the trouble, as the system put it.

	// What the other site last said.
	Passed   []string // People whom [signin.Accounts.Mirror] has passed over.
	Webhooks int
	Verdict  Verdict // On this site's signature.
	Stranger bool    // It signs, but not with a key that is trusted here.
}

// Trouble is why the last round failed, or "". It names the text "standing.trouble."+Trouble.
type Trouble string

// The troubles of a follower.
const (
	Unreachable Trouble = "unreachable"
	Refused     Trouble = "refused"   // The token.
	Strange     Trouble = "strange"   // What answers offers no copy that this release can read.
	Forked      Trouble = "forked"    // Its history does not continue this one.
	Unwritten   Trouble = "unwritten" // This site's own store fails.
)

// fresh is how long a copy passes for current after it was last level. It asks every [beat].
const fresh = 5 * beat

// Filling reports whether the copy has never had all that the other site has.
func (c *Copy) Filling() bool { return c.Level.IsZero() && c.Seq < c.Heard }

// Current reports whether the node shows what the writer has, as far as it can know.
func (s Standing) Current() bool {
	return s.Copy == nil || s.Copy.Trouble == "" && s.Now.Sub(s.Copy.Level).Abs() < fresh
}

// Outdated reports whether trains may have moved without this node's knowledge.
func (s Standing) Outdated() bool { return !s.Current() || s.Custody.RetiredTo != "" }

// Work returns the URL at which work is done, or "": that is here, or it is being handed over.
func (s Standing) Work() string {
	if s.Copy == nil || s.handingOver() {
		return ""
	}
	return s.Copy.Work
}

// handingOver reports whether a copy ends with the other site's retirement. In a forked one it may be its own.
func (s Standing) handingOver() bool {
	return s.Custody.RetiredTo != "" && !s.Copy.Filling() && s.Copy.Trouble != Forked
}

// AsOf returns the time of the state that the node shows, or zero if that is now or is not known.
func (s Standing) AsOf() time.Time {
	switch {
	case !s.Current():
		return s.Copy.Level
	case s.Copy == nil && s.Closed():
		return s.Custody.Made.At
	}
	return time.Time{}
}

// Closed reports whether the node refuses every command.
func (s Standing) Closed() bool { return s.Copy != nil || s.Custody.RetiredTo != "" }

// Alarm reports whether a fork lasts, or has not been noted.
func (s Standing) Alarm() bool { return s.Alarms > 0 || s.Copy != nil && s.Copy.Trouble == Forked }

// Unready says why a balancer should pass a follower by, or is "". A copy of which the writer is out
// of reach is ready: that is what it is for.
func (c *Copy) Unready() string {
	switch {
	case c.Trouble == Forked:
		return "the other site's history does not continue this copy"
	case c.Seq == 0 || c.Filling():
		return "the first copy is not complete"
	}
	return ""
}

// Sayings word a closed site's standing, for pages and papers alike. The first says what the site is.
func (s Standing) Sayings() (all []record.Saying) {
	say := func(key string, facts record.Facts) {
		all = append(all, record.Saying{Key: "standing." + key, Facts: facts})
	}
	c, retired := s.Copy, record.Facts{"to": s.Custody.RetiredTo, "at": s.Custody.Made.At}
	if c == nil {
		if s.Closed() {
			say("retired", retired)
			say("retired.advice", retired)
		}
		return all
	}
	say("copy", nil)
	switch age := s.Now.Sub(c.Level); {
	case s.Current():
		say("current", record.Facts{"at": c.Level})
	case c.Filling():
		say("filling", record.Facts{"seq": fmt.Sprint(c.Seq), "heard": fmt.Sprint(c.Heard)})
	case c.Level.IsZero():
		say("undated", nil)
	case age < time.Minute:
		say("old", record.Facts{"at": c.Level, "age": record.Term("standing.moments")})
	default:
		say("old", record.Facts{"at": c.Level, "age": age.Truncate(time.Minute)})
	}
	if c.Trouble != "" {
		say("trouble."+string(c.Trouble), nil)
	}
	if s.handingOver() {
		say("handing_over", retired)
	}
	return all
}

// Digest changes when a page's notice would. It is "" while there is none.
func (s Standing) Digest() string {
	if !s.Closed() && !s.Alarm() {
		return ""
	}
	text := fmt.Sprint(s.Custody.RetiredTo, s.Alarm(), s.Current())
	if c := s.Copy; c != nil {
		text += fmt.Sprint(c.Work, c.Trouble, c.Level.Unix()/60, s.Now.Sub(c.Level)/time.Minute)
		if c.Filling() {
			text += fmt.Sprint(c.Seq)
		}
	}
	return fmt.Sprintf("%.6x", sha256.Sum256([]byte(text)))
}
