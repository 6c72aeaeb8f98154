package record

import (
	"slices"
	"strings"
	"unicode"
)

// TakesDriver reports whether the field names a driver, by his account or as typed.
func (f Field) TakesDriver() bool { return f.Name == "driver" || f.Name == "account" }

// NamesDriver reports whether the command's rule needs [Tx.Drivers].
func (c Command) NamesDriver() bool { return slices.ContainsFunc(c.Input, Field.TakesDriver) }

// FindDriver returns the account that was typed into a field: by its user name in any letter case, or
// by its full name among a railway's drivers ("" for all). One who has none gets only a Name, as typed.
// It never chooses between namesakes, since the wrong one would get the other's orders.
func (tx *Tx) FindDriver(field, typed, railway string) (Actor, error) {
	var named []Actor
	for _, d := range tx.Drivers {
		if strings.EqualFold(d.User, typed) {
			return d, nil
		}
		if (railway == "" || d.At == railway) && sameName(d.Name, typed) {
			named = append(named, d)
		}
	}
	switch len(named) {
	case 0:
		return Actor{Name: typed}, nil
	case 1:
		return named[0], nil
	}
	accounts := make([]string, len(named))
	for i, d := range named {
		accounts[i] = d.User
	}
	return Actor{}, Invalid(field, "namesakes", Facts{"name": typed, "accounts": accounts})
}

// sameName ignores letter case, punctuation and the order of the words: a Hungarian's family name
// comes first at home, and last abroad.
func sameName(a, b string) bool {
	words := func(name string) []string {
		const apostrophe = 'ʼ' // Ukrainian's own, which Unicode takes for a letter.
		between := func(r rune) bool { return r == apostrophe || !unicode.IsLetter(r) && !unicode.IsDigit(r) }
		return slices.Sorted(slices.Values(strings.FieldsFunc(strings.ToLower(name), between)))
	}
	own := words(a)
	return len(own) > 0 && slices.Equal(own, words(b))
}
