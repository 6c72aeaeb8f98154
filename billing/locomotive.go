package billing

import (
	"cmp"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kordon/border/record"
)

// lookAlikes pairs each capital with the sign that it is typed for on the other keyboard.
var lookAlikes = map[rune]rune{
	'А': 'A', 'В': 'B', 'С': 'C', 'Е': 'E', 'Н': 'H', 'І': 'I', 'Ї': 'Ï', 'Ј': 'J', 'К': 'K', 'М': 'M',
	'Р': 'P', 'Ѕ': 'S', 'Т': 'T', 'Х': 'X', 'У': 'Y', 'З': '3', 'О': '0', 'O': '0',
}

// Fold gives one spelling to all the ways in which a locomotive, a voucher number or a name is
// typed: letter case, spaces, punctuation and look-alike letters make no difference.
func Fold(text string) string {
	folded := strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		r = unicode.ToUpper(r)
		return cmp.Or(lookAlikes[r], r)
	}, norm.NFKC.String(text))
	return cmp.Or(folded, text)
}

// busyTags file a locomotive's time by month, so that looking for an overlap never reads its history.
func (j Job) busyTags() (tags []string) {
	switch prefix := "busy:" + Fold(j.Locomotive) + ":"; {
	case j.Finished():
		for _, month := range monthsBetween(j.From.UTC(), j.Until.UTC()) {
			tags = append(tags, prefix+month)
		}
	case j.State == Working:
		tags = append(tags, prefix+"now")
	}
	return tags
}

// atWork lists the open job of a locomotive, if it has one.
func atWork(tx *record.Tx, locomotive string) []Job {
	return Jobs.Find(tx, "busy:"+Fold(locomotive)+":now")
}

// alone refuses a job whose locomotive would be in two jobs at once, and so be billed twice.
func (j Job) alone(tx *record.Tx) error {
	const clockSlip = 24 * time.Hour // Open work also meets what was entered while the clock ran fast.
	others := atWork(tx, j.Locomotive)
	for _, month := range monthsBetween(j.From.UTC(), cmp.Or(j.Until, tx.Now.Add(clockSlip)).UTC()) {
		others = append(others, Jobs.Find(tx, "busy:"+Fold(j.Locomotive)+":"+month)...)
	}
	for _, other := range others {
		if other.ID != j.ID && other.overlaps(j.Work) {
			return record.Refuse("loco.busy", "G10", record.Facts{
				"locomotive": other.Locomotive, "place": tx.Net.NameOf(other.Place), "from": other.From, "until": other.Until,
			})
		}
	}
	return nil
}

// overlaps lets two jobs touch, but not start together. Open work has no end.
func (w Work) overlaps(other Work) bool {
	return w.From.Equal(other.From) || w.endsAfter(other.From) && other.endsAfter(w.From)
}

func (w Work) endsAfter(t time.Time) bool { return w.Until.IsZero() || w.Until.After(t) }
