package gauge

import (
	"slices"
	"strings"
)

// A remark is understood only if each of its words has a part to play: it is a note, it denies the note beside it,
// or it joins the two. Anything else stays with the wagon as typed, and is reported as not checked. Until
// someone has read it, a note that it mentions holds, unless that would loosen a rule.

// The parts of speech, as words.toml lists them under [remarks]. A note's part is its own name.
const (
	partUnknown  = ""
	partFiller   = "filler"
	partLoad     = "load" // Says nothing, but can be what is denied: "no load guarded".
	partAnd      = "and"
	partWithout  = "without"  // Denies what follows.
	partLacking  = "lacking"  // Denies what went before.
	partNot      = "not"      // Denies what follows, or at the end what went before.
	partAbsent   = "absent"   // Denies either, so it must have only one neighbour.
	partNoData   = "no_data"  // Says that nobody knows.
	partQuantity = "quantity" // A small number.
)

var remarkWords = func() lexicon {
	l := lexicon{}
	for _, spellings := range words.Values["notes"] {
		l.add(spellings[0], spellings)
	}
	for part, spellings := range words.Remarks {
		l.add(part, spellings)
	}
	return l
}()

// loosening are the notes that spare a wagon some rule.
var loosening = []Note{exempt, military, container, sheeted}

// term is a phrase of a remark.
type term struct {
	part         string
	stop, denied bool
}

func (t term) isNote() bool {
	return t.part != partUnknown && t.part != partQuantity && words.Remarks[t.part] == nil
}

// terms leaves the fillers out.
func terms(text string) (found []term) {
	for rest := splitWords(text); len(rest) > 0; {
		part, n := remarkWords.longest(rest)
		if digits := rest[0].spellings[0]; n == 0 && len(digits) <= 2 && allDigits(digits) {
			part = partQuantity
		}
		n = max(n, 1)
		if part != partFiller {
			found = append(found, term{part: part})
		}
		if len(found) > 0 && rest[n-1].stop {
			found[len(found)-1].stop = true
		}
		rest = rest[n:]
	}
	return found
}

// isNoData reports whether a text says only that nobody knows, as do the dots of a form that was not filled in.
func isNoData(text string) bool {
	const longest = 60
	if len(text) > longest {
		return false
	}
	found := terms(text)
	return len(found) == 1 && found[0].part == partNoData || text != "" && strings.Trim(text, "?.…_ ") == ""
}

// isNone reports whether a text says only that there is nothing.
func isNone(text string) bool {
	found := terms(text)
	return len(found) == 1 && (found[0].part == partAbsent || found[0].part == partNot) && !strings.Contains(text, Unknown) ||
		strings.Trim(text, "-–— ") == ""
}

// clause is what stands between two commas of a remark.
type clause struct {
	text            string
	stated, refuted []Note
	understood      bool
}

func readClause(text string) clause {
	found := terms(text)
	sure := !strings.Contains(text, Unknown)
	c := clause{text: text, understood: sure && slices.ContainsFunc(found, term.isNote)}
	for i, t := range found {
		switch t.part {
		case partWithout, partLacking, partNot, partAbsent:
			if j := target(found, i); j >= 0 && found[j].isNote() && !found[j].denied {
				found[j].denied = true
				continue
			}
			// A verb's denial may undo the others: «не залишати без охорони».
			c.understood, sure = false, sure && (t.part == partWithout || t.part == partLacking)
		case partLoad:
		case partAnd: // It is open whether a denial covers both.
			c.understood = c.understood && !slices.ContainsFunc(found, isDenial)
		case partQuantity:
			c.understood = c.understood && slices.ContainsFunc(found, func(t term) bool { return isPeople(Note(t.part)) })
		case partUnknown, partNoData:
			c.understood = false
		}
	}
	for _, t := range found {
		switch note := Note(t.part); {
		case !t.isNote():
		case t.denied && sure:
			c.refuted = append(c.refuted, note)
		case c.understood || !slices.Contains(loosening, note):
			c.stated = append(c.stated, note)
		}
	}
	return c
}

func isDenial(t term) bool {
	return t.part == partWithout || t.part == partLacking || t.part == partNot || t.part == partAbsent
}

func isPeople(n Note) bool {
	return n == Passengers || n == Escort || n == Guarded || n == technicalEscort
}

// target is the term that the denial at i is about, or -1 if that is not plain.
func target(found []term, i int) int {
	before := i > 0 && found[i-1].part != partAnd
	after := i+1 < len(found) && !found[i].stop && found[i+1].part != partAnd
	switch part := found[i].part; {
	case after && (part == partWithout || part == partNot || part == partAbsent && !before):
		return i + 1
	case before && (part == partLacking || !after && part != partWithout):
		return i - 1
	}
	return -1
}

// takeRemark adds what a text says to the wagon's notes, and what is not understood to its remark.
func (w *Wagon) takeRemark(text string) {
	if isNone(text) {
		return
	}
	var clauses []clause
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' || r == '\n' }) {
		switch item = strings.TrimSpace(item); {
		case isNoData(item):
			w.NotesUnknown = true
		case item != "":
			clauses = append(clauses, readClause(item))
		}
	}
	// What one clause denies, another may turn round: «без охорони, не відправляти».
	turned := slices.ContainsFunc(clauses, func(c clause) bool {
		return len(c.stated)+len(c.refuted) == 0 && slices.ContainsFunc(terms(c.text), func(t term) bool { return t.part == partNot })
	})
	for _, c := range clauses {
		w.note(c.stated...)
	}
	for _, c := range clauses {
		if !c.understood || slices.ContainsFunc(c.refuted, w.Has) || turned && len(c.refuted) > 0 {
			w.keepRemark(c.text)
		}
	}
}

func (w *Wagon) note(notes ...Note) {
	for _, note := range notes {
		if !w.Has(note) {
			w.Notes = append(w.Notes, note)
		}
	}
}

// keepRemark keeps a text for a person to read.
func (w *Wagon) keepRemark(text string) {
	if w.Remark != "" {
		w.Remark += ", "
	}
	w.Remark += text
}

// mentions lists the notes that a text may state.
func mentions(text string) []Note {
	var w Wagon
	w.takeRemark(text)
	return w.Notes
}
