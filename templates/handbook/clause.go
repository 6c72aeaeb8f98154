package handbook

import (
	"regexp"
	"strings"
)

// Root is where the handbook is served.
const Root = "/handbook"

var (
	general    = regexp.MustCompile(`^G\d+$`)
	afterFirst = regexp.MustCompile(`\s*([–,;]|\.?-\s*G?\d+\.).*`)
	lastPart   = regexp.MustCompile(`[. /][^. /]*$`)
	notInID    = regexp.MustCompile(`[^\pL\pN.]+`)
)

// General reports whether a clause is one of the general provisions. The instruction does not
// number them, so "G3" finds the rule but is never shown.
func General(clause string) bool { return general.MatchString(clause) }

// Find returns the path and anchor of the rule or signal that explains a clause. Of a range or
// list it takes the first, and for a sub-clause with no rule of its own the nearest above it.
func (b *Book) Find(clause string) (path string, ok bool) {
	clause = strings.TrimSpace(clause)
	if path, ok := b.clauses[clause]; ok {
		return path, true
	}
	for clause = afterFirst.ReplaceAllString(clause, ""); ; clause = lastPart.ReplaceAllString(clause, "") {
		if path, ok := b.clauses[clause]; ok {
			return path, true
		}
		if !lastPart.MatchString(clause) {
			return "", false
		}
	}
}

// cite makes path the home of the clauses, and of their parents until those get one of their own:
// "4.6" then leads to 4.6.1.
func (b *Book) cite(clauses []string, path string, exact map[string]bool) {
	for _, clause := range clauses {
		if !exact[clause] {
			b.clauses[clause], exact[clause] = path, true
		}
		for lastPart.MatchString(clause) {
			if clause = lastPart.ReplaceAllString(clause, ""); b.clauses[clause] == "" {
				b.clauses[clause] = path
			}
		}
	}
}

func anchor(clause string) string { return "c-" + notInID.ReplaceAllString(clause, "-") }
