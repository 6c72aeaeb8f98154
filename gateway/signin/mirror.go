package signin

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"kordon/border/record"
	"kordon/gateway/store"
	"kordon/i18n"
)

// Person is what a follower is told of somebody: nothing that would sign him in.
type Person struct {
	Name     string      `json:"name"`
	FullName string      `json:"full_name"`
	Role     record.Role `json:"role"`
	At       string      `json:"at"`
	Lang     i18n.Lang   `json:"lang,omitempty"`
	Phone    string      `json:"phone,omitempty"`
	Disabled bool        `json:"disabled,omitempty"`
	Email    string      `json:"email,omitempty"`
	Alerts   string      `json:"alerts"` // His choices, as his mailbox keeps them.
}

const (
	personColumns = `u.name, u.full_name, u.role, u.post, u.lang, u.phone, u.disabled, coalesce(m.address, ''), coalesce(m.choices, '{}')`
	personTables  = ` FROM users u LEFT JOIN mailboxes m ON m.user_name = u.name`
)

func (p *Person) columns() []any {
	return []any{&p.Name, &p.FullName, &p.Role, &p.At, &p.Lang, &p.Phone, &p.Disabled, &p.Email, &p.Alerts}
}

// People returns everybody, by name.
func (a *Accounts) People(ctx context.Context) ([]Person, error) {
	return collect(ctx, a.store, (*Person).columns, `SELECT `+personColumns+personTables+` ORDER BY u.name`)
}

// Mirror takes over what the other site has changed about its people since the last time. What was
// changed only here stays, as do passwords, tokens and this site's own people.
//
// It returns the names that it has passed over: those that both sites have given, with different
// roles or posts. That may be two people, and a password set here must not gain the other's rights.
func (a *Accounts) Mirror(ctx context.Context, people []Person) (passed []string, err error) {
	err = a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		for _, p := range people {
			taken, err := mirror(ctx, tx, p)
			if err != nil {
				return err
			} else if !taken {
				passed = append(passed, p.Name)
			}
		}
		return nil
	})
	return passed, err
}

func mirror(ctx context.Context, tx *sql.Tx, theirs Person) (taken bool, err error) {
	if !theirs.sound() {
		return false, nil
	}
	var ours, was Person
	var copied string
	err = tx.QueryRowContext(ctx, `SELECT `+personColumns+`, u.copied`+personTables+` WHERE lower(u.name) = lower($1)`, theirs.Name).
		Scan(append(ours.columns(), &copied)...)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		ours, was = theirs, theirs
		_, err = tx.ExecContext(ctx, insertUser, ours.Name, ours.FullName, string(ours.Role), ours.At, string(ours.Lang), ours.Phone)
	case err != nil:
	case copied == "" && (ours.Role != theirs.Role || ours.At != theirs.At):
		return false, nil
	case copied == "" || copied == store.Succeeded:
		was = ours
	default:
		if err = json.Unmarshal([]byte(copied), &was); err == nil && was == theirs {
			return true, nil
		}
	}
	if err != nil {
		return false, err
	}
	return true, savePerson(ctx, tx, ours.merged(was, theirs), theirs)
}

func (p Person) sound() bool {
	u := User{Name: p.Name, FullName: p.FullName, Lang: p.Lang, Phone: p.Phone}
	var choices map[string]bool
	return u.clean() == nil && namePattern.MatchString(p.At) && namePattern.MatchString(string(p.Role)) && json.Unmarshal([]byte(p.Alerts), &choices) == nil
}

// merged lays over a person what has changed between two versions of him.
func (p Person) merged(was, now Person) Person {
	if was.Role != now.Role || was.At != now.At { // Neither fits without the other.
		p.Role, p.At = now.Role, now.At
	}
	p.FullName, p.Lang, p.Phone = pick(p.FullName, was.FullName, now.FullName), pick(p.Lang, was.Lang, now.Lang), pick(p.Phone, was.Phone, now.Phone)
	p.Disabled, p.Email, p.Alerts = pick(p.Disabled, was.Disabled, now.Disabled), pick(p.Email, was.Email, now.Email), pick(p.Alerts, was.Alerts, now.Alerts)
	return p
}

func pick[T comparable](ours, was, now T) T {
	if was == now {
		return ours
	}
	return now
}

func savePerson(ctx context.Context, tx *sql.Tx, p, theirs Person) error {
	copied, err := json.Marshal(theirs)
	run := func(statement string, args ...any) {
		if err == nil {
			_, err = tx.ExecContext(ctx, statement, args...)
		}
	}
	run(`UPDATE users SET full_name = $2, role = $3, post = $4, lang = $5, phone = $6, disabled = $7, copied = $8 WHERE name = $1`,
		p.Name, p.FullName, string(p.Role), p.At, string(p.Lang), p.Phone, flag(p.Disabled), string(copied))
	run(`UPDATE mailboxes SET address = $2, choices = $3 WHERE user_name = $1`, p.Name, p.Email, p.Alerts)
	if p.Email != "" || p.Alerts != "{}" {
		run(`INSERT INTO mailboxes VALUES ($1, $2, $3, 0, 0, '') ON CONFLICT DO NOTHING`, p.Name, p.Email, p.Alerts)
	}
	if p.Disabled {
		run(`DELETE FROM credentials WHERE user_name = $1`, p.Name)
	}
	return err
}

// TokenHolders returns the names of those who have an API token here.
func (a *Accounts) TokenHolders(ctx context.Context) ([]string, error) {
	return collect(ctx, a.store, func(name *string) []any { return []any{name} }, `SELECT DISTINCT user_name FROM credentials WHERE kind = 'token'`)
}
