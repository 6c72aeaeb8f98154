package signin

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"database/sql"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"kordon/border/record"
)

// A password is judged by its length in characters, and by nothing about its make-up.
const (
	MinPassword = 12
	MaxPassword = 200
)

// cost is stored with each hash, so that it can be raised without locking anybody out.
type cost struct {
	kib, passes uint32
	lanes       uint8
}

var currentCost = cost{kib: 19 << 10, passes: 2, lanes: 1}

const costLayout = "m=%d,t=%d,p=%d"

// hashing lets two hashes run at a time, so that a crowd at the sign-in page cannot exhaust memory.
var hashing = make(chan struct{}, 2)

// tidy hands the hashes' memory back once the crowd has gone; an idle process would keep it for minutes.
var tidy = time.AfterFunc(math.MaxInt64, debug.FreeOSMemory)

func (c cost) hash(ctx context.Context, password string, salt []byte) (string, error) {
	select {
	case hashing <- struct{}{}:
	case <-ctx.Done():
		return "", ctx.Err()
	}
	// One keyboard composes й and ő, and another does not.
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.kib, c.lanes, 32)
	<-hashing
	tidy.Reset(time.Second)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=%d$"+costLayout+"$%s$%s", argon2.Version, c.kib, c.passes, c.lanes, encode(salt), encode(key)), nil
}

func newHash(ctx context.Context, password string) (string, error) {
	return currentCost.hash(ctx, password, []byte(rand.Text()))
}

// matches takes as long for a person who has no password, or does not exist, as for one who has.
func matches(ctx context.Context, stored, password string) (bool, error) {
	c, salt := currentCost, []byte("nobody's")
	if parts := strings.Split(stored, "$"); len(parts) == 6 {
		_, badCost := fmt.Sscanf(parts[3], costLayout, &c.kib, &c.passes, &c.lanes)
		var badSalt error
		if salt, badSalt = base64.RawStdEncoding.DecodeString(parts[4]); badCost != nil || badSalt != nil {
			return false, fmt.Errorf("read a stored password: %w", errors.Join(badCost, badSalt))
		}
	}
	given, err := c.hash(ctx, password, salt)
	return err == nil && subtle.ConstantTimeCompare([]byte(given), []byte(stored)) == 1, err
}

// Check returns the person whose name and password these are, or [ErrDenied].
func (a *Accounts) Check(ctx context.Context, name, password string) (User, error) {
	var stored string
	u, err := a.User(ctx, name)
	if err == nil {
		err = a.one(ctx, `SELECT password FROM users WHERE name = $1`, u.Name, &stored)
	}
	if err != nil && record.RuleOf(err) == "" {
		return User{}, err
	}
	switch ok, err := matches(ctx, stored, password); {
	case err != nil:
		return User{}, err
	case !ok || u.Disabled:
		return User{}, ErrDenied
	}
	return u, nil
}

// ResetPassword ends a person's sessions and returns a password that he must replace when he signs in.
// It also unties him from who he was at a provider.
func (a *Accounts) ResetPassword(ctx context.Context, u User) (string, error) {
	password := oneTimePassword()
	hash, err := newHash(ctx, password)
	if err != nil {
		return "", err
	}
	return password, a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if err := setPassword(ctx, tx, u, hash, true, ""); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `UPDATE users SET subject = '' WHERE name = $1`, u.Name); err != nil {
			return err
		}
		return a.log(ctx, tx, "reset", u, "")
	})
}

// Version changes whenever a person gets a new password or token, and gives neither away.
func (a *Accounts) Version(ctx context.Context, u User) (string, error) {
	var hash string
	err := a.one(ctx, `SELECT password FROM users WHERE name = $1`, u.Name, &hash)
	held, unread := a.Credentials(ctx, u)
	var tokens []string
	for _, c := range held {
		if c.Kind == Token {
			tokens = append(tokens, c.ID)
		}
	}
	slices.Sort(tokens)
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, hash, tokens))), errors.Join(err, unread)
}

// oneTimePassword can be read out over the telephone: 80 bits, in groups, without 0, 1 or capitals.
func oneTimePassword() string {
	text := strings.ToLower(rand.Text())
	return text[:4] + "-" + text[4:8] + "-" + text[8:12] + "-" + text[12:16]
}

// SetPassword gives a person the password that he chose, and ends his sessions but the one with the
// id keep.
func (a *Accounts) SetPassword(ctx context.Context, u User, password, keep string) error {
	if n := utf8.RuneCountInString(password); n < MinPassword || n > MaxPassword {
		return record.Invalid("new_password", "password_length", record.Facts{"least": MinPassword, "most": MaxPassword})
	}
	switch _, err := a.Check(ctx, u.Name, password); {
	case err == nil || strings.EqualFold(password, u.Name) || strings.EqualFold(password, u.FullName):
		return record.Invalid("new_password", "password_known", nil)
	case !errors.Is(err, ErrDenied):
		return err
	}
	hash, err := newHash(ctx, password)
	if err != nil {
		return err
	}
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error { return setPassword(ctx, tx, u, hash, false, keep) })
}

func setPassword(ctx context.Context, tx *sql.Tx, u User, hash string, oneTime bool, keep string) error {
	_, err := tx.ExecContext(ctx, `UPDATE users SET password = $1, one_time = $2 WHERE name = $3`, hash, flag(oneTime), u.Name)
	if err == nil {
		_, err = tx.ExecContext(ctx, `DELETE FROM credentials WHERE user_name = $1 AND kind = 'session' AND id <> $2`, u.Name, keep)
	}
	return err
}
