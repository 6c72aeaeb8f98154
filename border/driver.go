package border

import (
	"cmp"
	"strings"

	"kordon/border/record"
)

// Hand is a member of a crew.
type Hand struct {
	Name    string `json:"name"`
	User    string `json:"user,omitempty"` // Empty for one who reports only by telephone.
	Phone   string `json:"phone,omitempty"`
	Railway string `json:"-"` // Of his account, where that is known.
}

// Handle is how a record names a driver: by his account or, if he has none, by his name.
func (h Hand) Handle() string { return cmp.Or(h.User, h.Name) }

// FindHand returns the driver whom a field names, with his account if he has one.
func FindHand(tx *record.Tx, field, typed string) (Hand, error) {
	driver, err := tx.FindDriver(field, typed, "")
	return Hand{Name: driver.Name, User: driver.User, Railway: driver.At}, err
}

// withAccount completes a hand that a dispatcher has typed: by the account if he gave one, else by the name.
func (h Hand) withAccount(tx *record.Tx) (Hand, error) {
	found, err := FindHand(tx, "account", h.Handle())
	if found.User != "" {
		h.User = found.User
		if h.Name == "" || strings.EqualFold(h.Name, found.User) {
			h.Name = found.Name
		}
	}
	return h, err
}

// DrivenBy returns the train's driver: the one who has signed on, else the one whom a dispatcher has
// rostered. What was typed for the roster may be an account or a name, so it stands for both.
func (t Train) DrivenBy() Hand {
	return cmp.Or(t.Working.Driver, Hand{Name: cmp.Or(t.DriverName, t.Driver), User: t.Driver, Railway: t.DriverRailway})
}

// HasAboard reports whether a user has signed on for the train.
func (t Train) HasAboard(user string) bool {
	return user != "" && (t.Working.Driver.User == user || t.Working.Leader.User == user)
}

// Speaker names who speaks for the crew.
func (t Train) Speaker() string {
	return cmp.Or(t.Working.Leader.Name, t.Working.Driver.Name, t.Number)
}

// crewTags let a run be found by "driver:USER": for its rostered driver always, and for those who have
// signed on while it is open.
func (t Train) crewTags() []string {
	if !t.Open() {
		return record.Tagged("driver", t.Driver)
	}
	return record.Tagged("driver", t.Driver, t.Working.Driver.User, t.Working.Leader.User)
}
