// Package webhook sends a user's events to another program, signed by Standard Webhooks. A target is
// a cursor over the feed, so no command waits for it and there is no queue to fall out of step.
package webhook

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/event"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// MaxURL limits a target's address, in bytes.
const MaxURL = 2000

// Target is an address that gets one user's events.
type Target struct {
	ID    string
	User  string
	Types []string // None for all.
	At    event.Cursor
	Health

	url, secret string
	resumed     int64
}

// Health is how a target's deliveries have fared. A time is zero for never.
type Health struct {
	Delivered    time.Time
	FailingSince time.Time // Zero once it takes an event again.
	Failed       time.Time
	Error        string
}

// Address returns the URL without its password and query, which may be secrets.
func (t Target) Address() string {
	u, err := url.Parse(t.url)
	if err != nil {
		return ""
	}
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path}).String()
}

// Targets are those of one store.
type Targets struct {
	store    *store.Store
	accounts *signin.Accounts
}

// In returns the targets of a store.
func In(st *store.Store) Targets { return Targets{st, signin.New(st)} }

// By returns the same targets, but logs changes as those accounts do instead of as the command line's.
func (ts Targets) By(accounts *signin.Accounts) Targets { return Targets{ts.store, accounts} }

// logged names a target in the admins' log. Of the URL it has only the host: a path can be a secret too.
func (t Target) logged() string {
	u, err := url.Parse(t.url)
	if err != nil {
		return t.ID
	}
	return t.ID + " (" + u.Host + ")"
}

// change runs a statement on a target, and logs it with the target's user.
func (ts Targets) change(ctx context.Context, action string, t Target, remark, statement string, args ...any) error {
	u, err := ts.accounts.User(ctx, t.User)
	if err != nil {
		return err
	}
	return ts.accounts.Change(ctx, action, u, t.logged()+remark, statement, args...)
}

// Add adds a target that gets a user's events from now on, and returns its secret.
func (ts Targets) Add(ctx context.Context, address string, u signin.User, types []string) (id, secret string, err error) {
	if parsed, err := url.Parse(address); err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" ||
		parsed.Hostname() == "" || len(address) > MaxURL {
		return "", "", record.Refuse("input.invalid/webhook_url", "", record.Facts{"most": MaxURL})
	}
	key := make([]byte, 32)
	_, _ = rand.Read(key) // It never fails.
	id, secret = "wh_"+strings.ToLower(rand.Text()[:8]), "whsec_"+base64.StdEncoding.EncodeToString(key)
	err = ts.accounts.Change(ctx, "webhook_add", u, Target{ID: id, url: address}.logged(),
		`INSERT INTO webhooks VALUES ($1, $2, $3, $4, $5, $6, (SELECT coalesce(max(seq), 0) FROM journal), '', 0, 0, 0, 0, '')`,
		id, u.Name, address, strings.Join(types, ","), secret, time.Now().Unix())
	return id, secret, err
}

// List returns every target, oldest first.
func (ts Targets) List(ctx context.Context) (all []Target, err error) {
	const query = `SELECT id, user_name, url, types, secret, after_seq, after_event, resumed, delivered, failing_since, failed, error
		FROM webhooks ORDER BY made, id`
	err = ts.store.Query(ctx, query, nil, func(scan func(...any) error) error {
		var t Target
		var types string
		err := scan(&t.ID, &t.User, &t.url, &types, &t.secret, &t.At.After, &t.At.Event, &t.resumed,
			store.Seconds(&t.Delivered), store.Seconds(&t.FailingSince), store.Seconds(&t.Failed), &t.Error)
		t.Types = strings.FieldsFunc(types, func(r rune) bool { return r == ',' })
		all = append(all, t)
		return err
	})
	return all, err
}

// Find returns the target with an id, or the only one with a URL.
func (ts Targets) Find(ctx context.Context, name string) (Target, error) {
	all, err := ts.List(ctx)
	all = slices.DeleteFunc(all, func(t Target) bool { return name != t.ID && name != t.url && name != t.Address() })
	if len(all) != 1 {
		return Target{}, cmp.Or[error](err, record.Refuse("input.not_found/webhook", "", record.Facts{"several": len(all) > 1}))
	}
	return all[0], err
}

// Remove ends a target.
func (ts Targets) Remove(ctx context.Context, t Target) error {
	return ts.change(ctx, "webhook_remove", t, "", `DELETE FROM webhooks WHERE id = $1`, t.ID)
}

// Resume goes on with an entry's events, at once: an earlier one to repeat some, a later one to skip some.
func (ts Targets) Resume(ctx context.Context, t Target, entry int64) error {
	head, err := ts.store.Head(ctx)
	if err != nil {
		return err
	} else if entry < 1 || entry > head.Seq+1 {
		return record.Invalid("entry", "range", record.Facts{"min": 1, "max": head.Seq + 1})
	}
	return ts.change(ctx, "webhook_resume", t, fmt.Sprintf(": %d → %d", t.At.After+1, entry),
		`UPDATE webhooks SET after_seq = $1, after_event = '', failing_since = 0, resumed = resumed + 1 WHERE id = $2`, entry-1, t.ID)
}

// save keeps how far a target has come, unless an admin has moved it meanwhile.
func (ts Targets) save(ctx context.Context, t Target) error {
	unix := func(t time.Time) int64 { return max(t.Unix(), 0) }
	_, err := ts.store.Exec(ctx, `UPDATE webhooks SET after_seq = $1, after_event = $2, delivered = $3, failing_since = $4, failed = $5, error = $6
		WHERE id = $7 AND resumed = $8`, t.At.After, t.At.Event, unix(t.Delivered), unix(t.FailingSince), unix(t.Failed), t.Error, t.ID, t.resumed)
	return err
}

// Status is a target with its user and its lag.
type Status struct {
	Target
	Holder  signin.User
	Oldest  *event.Event // The next to be sent, if one was found.
	Waiting int
	AtLeast bool // The count stopped short of the journal's head.
}

// Status looks at one page of what each target has yet to get.
func (ts Targets) Status(ctx context.Context) (all []Status, err error) {
	const counted = 100
	defer store.Contain(&err) // The metrics ask outside any request.
	targets, err := ts.List(ctx)
	for _, t := range targets {
		u, err := signin.New(ts.store).User(ctx, t.User)
		if err != nil {
			return nil, err
		}
		page, err := event.Read(ctx, ts.store, event.Query{Reader: u.Actor(), From: t.At, Types: t.Types, Limit: counted})
		if err != nil {
			return nil, err
		}
		s := Status{Target: t, Holder: u, Waiting: len(page.Events), AtLeast: page.More()}
		if s.Waiting > 0 {
			s.Oldest = &page.Events[0]
		}
		all = append(all, s)
	}
	return all, err
}
