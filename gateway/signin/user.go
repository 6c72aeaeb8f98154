package signin

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
)

// User is a person at his post.
type User struct {
	Name     string // Signs him in and signs the journal, so it never changes and is never used again.
	FullName string // What messages and papers show.
	Role     record.Role
	At       string    // A place or a railway, as the role has it.
	Lang     i18n.Lang // Empty to follow his browser.
	Phone    string
	OneTime  bool // His password was handed to him, and he must replace it.
	Disabled bool
	// HasPassword is false for example people, and for those who only come through a provider.
	HasPassword bool
}

// Actor returns the user as the rules see him.
func (u User) Actor() record.Actor {
	return record.Actor{User: u.Name, Name: u.FullName, Role: u.Role, At: u.At}
}

// MaxName limits a user name, a full name, a telephone number and a token's label, in characters.
const MaxName = 100

// Names are ASCII, so that a Cyrillic look-alike cannot pass for somebody else in the journal.
var namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@#+-]{0,99}$`)

// CheckPost refuses a role that does not exist, or a post that the network does not have for it.
func CheckPost(net *network.Network, role record.Role, at string) error {
	if !record.Everyone.Has(role) {
		roles := make([]string, len(record.Everyone))
		for i, r := range record.Everyone {
			roles[i] = string(r)
		}
		return record.Invalid("role", "choice", record.Facts{"value": string(role), "choices": roles})
	}
	switch {
	case role.HasPost(net, at):
		return nil
	case role == record.Operator:
		return record.Invalid("at", "operator_post", nil)
	}
	return record.Invalid("at", "post", record.Facts{"role": role, "posts": Posts(net, role)})
}

// Posts lists the ids of the places or railways at which somebody can have a role.
func Posts(net *network.Network, role record.Role) (posts []string) {
	if role.AtPlace() {
		for _, p := range net.Places {
			posts = append(posts, p.ID)
		}
		return posts
	}
	for _, r := range net.Railways {
		posts = append(posts, r.ID)
	}
	return posts
}

func (u *User) clean() (err error) {
	if !namePattern.MatchString(u.Name) {
		return record.Invalid("name", "user_name", record.Facts{"most": MaxName})
	}
	if u.Lang != "" && !u.Lang.Valid() {
		return record.Invalid("lang", "choice", record.Facts{"value": string(u.Lang), "choices": i18n.Langs})
	}
	if u.FullName, err = cleanLine("full_name", u.FullName); err != nil {
		return err
	}
	u.FullName = cmp.Or(u.FullName, u.Name)
	u.Phone, err = cleanLine("phone", u.Phone)
	return err
}

func cleanLine(field, text string) (string, error) {
	text = norm.NFC.String(strings.Join(strings.Fields(text), " "))
	hidden := func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }
	switch {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, hidden):
		return "", record.Invalid(field, "control", nil)
	case utf8.RuneCountInString(text) > MaxName:
		most := record.Saying{Key: "format.characters", Facts: record.Facts{"count": MaxName}}
		return "", record.Invalid(field, "too_long", record.Facts{"most": most})
	}
	return text, nil
}

const insertUser = `INSERT INTO users (name, full_name, role, post, lang, phone, password, one_time, disabled, subject)
	VALUES ($1, $2, $3, $4, $5, $6, '', 0, 0, '') ON CONFLICT DO NOTHING`

// Add adds a person who has no password yet. The caller has checked his post with [CheckPost].
func (a *Accounts) Add(ctx context.Context, u User) error {
	if err := u.clean(); err != nil {
		return err
	}
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		added, err := changed(tx.ExecContext(ctx, insertUser,
			u.Name, u.FullName, string(u.Role), u.At, string(u.Lang), u.Phone))
		if err != nil || !added {
			return cmp.Or[error](err, record.Invalid("name", "user_taken", record.Facts{"name": u.Name}))
		}
		return a.log(ctx, tx, "add", u, string(u.Role)+"@"+u.At)
	})
}

const userColumns = `u.name, u.full_name, u.role, u.post, u.lang, u.phone, u.one_time, u.disabled, u.password <> ''`

func (u *User) columns() []any {
	return []any{&u.Name, &u.FullName, &u.Role, &u.At, &u.Lang, &u.Phone, &u.OneTime, &u.Disabled, &u.HasPassword}
}

// User returns the person with that name, in any letter case, or the refusal input.not_found.
func (a *Accounts) User(ctx context.Context, name string) (User, error) {
	if !namePattern.MatchString(name) {
		return User{}, Unknown(name)
	}
	var u User
	err := a.one(ctx, `SELECT `+userColumns+` FROM users u WHERE lower(name) = lower($1)`, name, u.columns()...)
	if errors.Is(err, sql.ErrNoRows) {
		return u, Unknown(name)
	}
	return u, err
}

// Unknown is the refusal for a user name that names nobody.
func Unknown(name string) error {
	return record.Refuse("input.not_found/user", "", record.Facts{"name": record.NotFound("", name).Facts["id"]})
}

// List returns everybody, by post, role and name.
func (a *Accounts) List(ctx context.Context) ([]User, error) {
	return collect(ctx, a.store, (*User).columns, `SELECT `+userColumns+` FROM users u ORDER BY post, role, name`)
}

// Drivers returns the drivers who can sign in, by railway and user name.
func (a *Accounts) Drivers(ctx context.Context) (drivers []record.Actor, err error) {
	users, err := a.List(ctx)
	for _, u := range users {
		if u.Role == record.Driver && !u.Disabled {
			drivers = append(drivers, u.Actor())
		}
	}
	return drivers, err
}

// Update changes a person's full name, role, post and telephone.
func (a *Accounts) Update(ctx context.Context, u User) error {
	if err := u.clean(); err != nil {
		return err
	}
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `UPDATE users SET full_name = $1, role = $2, post = $3, phone = $4 WHERE name = $5`,
			u.FullName, string(u.Role), u.At, u.Phone, u.Name)
		if err != nil {
			return err
		}
		return a.log(ctx, tx, "update", u, u.FullName+", "+string(u.Role)+"@"+u.At)
	})
}

// SetPreferences saves what a person may change for himself: his language and telephone.
func (a *Accounts) SetPreferences(ctx context.Context, u User) error {
	if err := u.clean(); err != nil {
		return err
	}
	return a.exec(ctx, `UPDATE users SET lang = $1, phone = $2 WHERE name = $3`, string(u.Lang), u.Phone, u.Name)
}

// SetDisabled shuts a person out, ending his sessions and tokens, or lets him in again. Nobody is
// ever deleted, because the journal names him.
func (a *Accounts) SetDisabled(ctx context.Context, u User, disabled bool) error {
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `UPDATE users SET disabled = $1 WHERE name = $2`, flag(disabled), u.Name); err != nil {
			return err
		}
		if !disabled {
			return a.log(ctx, tx, "enable", u, "")
		}
		if _, err := tx.ExecContext(ctx, `DELETE FROM credentials WHERE user_name = $1`, u.Name); err != nil {
			return err
		}
		return a.log(ctx, tx, "disable", u, "")
	})
}

// Meet gives a scenario's person an account, without a password, unless he has one. It suits
// replay's Player.Meet.
func (a *Accounts) Meet(ctx context.Context, actor *record.Actor) error {
	u, err := a.User(ctx, actor.User)
	if record.RuleOf(err) == record.CodeNotFound {
		return a.Add(ctx, User{Name: actor.User, FullName: actor.Name, Role: actor.Role, At: actor.At})
	}
	actor.Name = u.FullName
	return err
}
