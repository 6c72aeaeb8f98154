// Package mail sends people their alerts by e-mail. A message only points to Kordon: nothing that
// comes back by mail is read, so it is never a consent.
package mail

import (
	"context"
	"encoding/json"
	"net/mail"
	"slices"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/alert"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// MaxAddress is SMTP's limit, in bytes.
const MaxAddress = 254

// Mailbox is where a person gets alerts, and which.
type Mailbox struct {
	Address string    // Empty for none.
	Failed  time.Time // Zero unless the last attempt to write to him failed.
	Error   string

	choices map[alert.Kind]bool // Only where he differs, so a new kind or a new role brings its usual alerts.
	after   int64               // What happened up to this entry is no news to him.
}

// Wants reports whether its holder, who has that role, gets a kind of alert.
func (m Mailbox) Wants(role record.Role, kind alert.Kind) bool {
	if wanted, chosen := m.choices[kind]; chosen {
		return wanted
	}
	return alert.Usual(role, kind)
}

// CleanAddress takes nothing but one bare ASCII address, or none, since it goes into a header.
func CleanAddress(typed string) (string, error) {
	typed = strings.TrimSpace(typed)
	parsed, err := mail.ParseAddress(typed)
	plain := !strings.ContainsFunc(typed, func(r rune) bool { return r <= ' ' || r > '~' })
	if typed != "" && (err != nil || parsed.Address != typed || !plain || len(typed) > MaxAddress) {
		return "", record.Invalid("email", "email", record.Facts{"most": MaxAddress})
	}
	return typed, nil
}

// Mailboxes are those of one store.
type Mailboxes struct {
	store    *store.Store
	accounts *signin.Accounts
}

// In returns the mailboxes of a store.
func In(st *store.Store) Mailboxes { return Mailboxes{st, signin.New(st)} }

// By returns the same mailboxes, but logs changes as those accounts do instead of as the command line's.
func (ms Mailboxes) By(accounts *signin.Accounts) Mailboxes { return Mailboxes{ms.store, accounts} }

// All returns every mailbox, by its holder's user name.
func (ms Mailboxes) All(ctx context.Context) (map[string]Mailbox, error) {
	all := map[string]Mailbox{}
	err := ms.store.Query(ctx, `SELECT user_name, address, choices, after_seq, failed, error FROM mailboxes`, nil, func(scan func(...any) error) error {
		var m Mailbox
		var user, choices string
		err := scan(&user, &m.Address, &choices, &m.after, store.Seconds(&m.Failed), &m.Error)
		if err == nil {
			err = json.Unmarshal([]byte(choices), &m.choices)
		}
		all[user] = m
		return err
	})
	return all, err
}

// SetAddress gives a person an address, or takes it away.
func (ms Mailboxes) SetAddress(ctx context.Context, u signin.User, typed string) error {
	address, err := CleanAddress(typed)
	if err != nil {
		return err
	}
	if address == "" {
		return ms.accounts.Change(ctx, "email_removed", u, "",
			`UPDATE mailboxes SET address = '', failed = 0, error = '' WHERE user_name = $1 AND address <> ''`, u.Name)
	}
	return ms.accounts.Change(ctx, "email", u, address, `INSERT INTO mailboxes VALUES ($1, $2, '{}', (SELECT coalesce(max(seq), 0) FROM journal), 0, '')
		ON CONFLICT (user_name) DO UPDATE SET address = excluded.address, failed = 0, error = '',
			after_seq = CASE mailboxes.address WHEN '' THEN excluded.after_seq ELSE mailboxes.after_seq END
		WHERE mailboxes.address <> excluded.address`, u.Name, address)
}

// Choose sets a person's address, and which of his role's kinds he gets there.
func (ms Mailboxes) Choose(ctx context.Context, u signin.User, address string, wanted []string) error {
	choices := map[alert.Kind]bool{}
	for _, kind := range alert.KindsOf(u.Role) {
		if wants := slices.Contains(wanted, string(kind)); wants != alert.Usual(u.Role, kind) {
			choices[kind] = wants
		}
	}
	text, err := json.Marshal(choices)
	if err == nil {
		err = ms.SetAddress(ctx, u, address)
	}
	if err == nil {
		_, err = ms.store.Exec(ctx, `INSERT INTO mailboxes VALUES ($1, '', $2, 0, 0, '')
			ON CONFLICT (user_name) DO UPDATE SET choices = excluded.choices`, u.Name, string(text))
	}
	return err
}
