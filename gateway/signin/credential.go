package signin

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/store"
)

// Kind says what a secret is good for. One of one kind never passes for another.
type Kind string

// The kinds of credential.
const (
	Token   Kind = "token"   // For programs; lasts until it is revoked.
	Session Kind = "session" // A signed-in browser.
	Browser Kind = "browser" // Signs nobody in, but shows that he has signed in from there before.
)

// Lifetimes. A session outlasts any shift, so that nobody is asked for his password with a train waiting.
const (
	SessionIdle = 24 * time.Hour
	SessionLife = 7 * 24 * time.Hour
	BrowserLife = 365 * 24 * time.Hour
	// useStep spares all but one request an hour the write that notes a credential's use.
	useStep = time.Hour
)

// MaxCredentials limits one person's credentials of each kind. A new session displaces his oldest.
const MaxCredentials = 100

// ErrDenied is the one answer to a secret or password that does not sign anybody in.
var ErrDenied = errors.New("not signed in")

// Credential is what is known of a secret.
type Credential struct {
	ID         string
	Kind       Kind
	Label      string
	Made, Used time.Time
}

func (c Credential) expired(now time.Time) bool {
	switch c.Kind {
	case Session:
		return now.Sub(c.Made) > SessionLife || now.Sub(c.Used) > SessionIdle
	case Browser:
		return now.Sub(c.Made) > BrowserLife
	default:
		return false
	}
}

const credentialColumns = `c.id, c.kind, c.label, c.made, c.used`

func (c *Credential) columns() []any {
	return []any{&c.ID, &c.Kind, &c.Label, store.Seconds(&c.Made), store.Seconds(&c.Used)}
}

// idOf needs no slow hash: a secret has 128 random bits.
func idOf(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// NewToken returns a new API token. It cannot be shown again.
func (a *Accounts) NewToken(ctx context.Context, name, label string) (string, error) {
	u, err := a.User(ctx, name)
	if err != nil {
		return "", err
	}
	if u.Disabled {
		return "", record.Invalid("", "user_disabled", record.Facts{"name": u.Name})
	}
	if label, err = cleanLine("label", label); err != nil {
		return "", err
	}
	secret := "kordon_" + strings.ToLower(rand.Text()) // The prefix lets a scanner find one that has leaked.
	return secret, a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var held int
		err := tx.QueryRowContext(ctx, `SELECT count(*) FROM credentials WHERE user_name = $1 AND kind = 'token'`, u.Name).Scan(&held)
		if err != nil || held >= MaxCredentials {
			return cmp.Or[error](err, record.Invalid("", "tokens", record.Facts{"most": MaxCredentials}))
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO credentials VALUES ($1, $2, 'token', $3, $4, 0)`,
			idOf(secret), u.Name, label, a.Clock().Unix())
		if err != nil {
			return err
		}
		return a.log(ctx, tx, "token", u, label)
	})
}

// StartSession signs in a person who has proved who he is, and returns the secret for his cookie.
func (a *Accounts) StartSession(ctx context.Context, u User, label string) (string, error) {
	return a.issue(ctx, u, Session, label)
}

// KnowBrowser returns the secret by which a browser can later show that the person has used it.
func (a *Accounts) KnowBrowser(ctx context.Context, u User) (string, error) {
	return a.issue(ctx, u, Browser, "")
}

func (a *Accounts) issue(ctx context.Context, u User, kind Kind, label string) (string, error) {
	secret := rand.Text()
	return secret, a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `
			DELETE FROM credentials WHERE user_name = $1 AND kind = $2 AND id NOT IN
				(SELECT id FROM credentials WHERE user_name = $1 AND kind = $2 ORDER BY used DESC LIMIT $3)`,
			u.Name, string(kind), MaxCredentials-1)
		if err == nil {
			_, err = tx.ExecContext(ctx, `INSERT INTO credentials VALUES ($1, $2, $3, $4, $5, $5)`,
				idOf(secret), u.Name, string(kind), label, a.Clock().Unix())
		}
		return err
	})
}

// Identify returns whose secret it is, or [ErrDenied]. It asks the store every time, so that a
// revocation holds at once on every node.
func (a *Accounts) Identify(ctx context.Context, kind Kind, secret string) (u User, c Credential, err error) {
	err = a.one(ctx, `SELECT `+userColumns+`, `+credentialColumns+`
		FROM credentials c JOIN users u ON u.name = c.user_name WHERE c.id = $1`,
		idOf(secret), append(u.columns(), c.columns()...)...)
	now := a.Clock()
	switch {
	case err != nil && !errors.Is(err, sql.ErrNoRows):
		return User{}, Credential{}, err
	case err != nil || c.Kind != kind || u.Disabled || c.expired(now):
		return User{}, Credential{}, ErrDenied
	case now.Sub(c.Used) > useStep:
		// A full disk must not keep anybody from reading.
		if err := a.exec(ctx, `UPDATE credentials SET used = $1 WHERE id = $2`, now.Unix(), c.ID); err != nil {
			slog.Warn("cannot note the use of a credential", "user", u.Name, "error", err)
		}
	}
	return u, c, nil
}

// Credentials lists a person's tokens and current sessions, newest first.
func (a *Accounts) Credentials(ctx context.Context, u User) ([]Credential, error) {
	all, err := collect(ctx, a.store, (*Credential).columns,
		`SELECT `+credentialColumns+` FROM credentials c WHERE user_name = $1 AND kind <> 'browser' ORDER BY made DESC, id`, u.Name)
	return slices.DeleteFunc(all, func(c Credential) bool { return c.expired(a.Clock()) }), err
}

// EndSession signs a browser out.
func (a *Accounts) EndSession(ctx context.Context, secret string) error {
	return a.exec(ctx, `DELETE FROM credentials WHERE id = $1 AND kind = 'session'`, idOf(secret))
}

// Revoke ends the token or session of a person that has the given id. One that is gone is no error.
func (a *Accounts) Revoke(ctx context.Context, u User, id string) error {
	held, err := a.Credentials(ctx, u)
	i := slices.IndexFunc(held, func(c Credential) bool { return c.ID == id })
	if err != nil || i < 0 {
		return err
	}
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM credentials WHERE id = $1`, id); err != nil {
			return err
		}
		return a.log(ctx, tx, "revoke_"+string(held[i].Kind), u, held[i].Label)
	})
}

// RevokeAll ends every token and session of a person.
func (a *Accounts) RevokeAll(ctx context.Context, u User) error {
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM credentials WHERE user_name = $1`, u.Name); err != nil {
			return err
		}
		return a.log(ctx, tx, "revoke_all", u, "")
	})
}
