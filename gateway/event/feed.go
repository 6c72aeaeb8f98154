package event

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kordon/border/record"
	"kordon/gateway/store"
)

// MaxEntries bounds the journal entries that one page looks at, however little its reader may see.
const MaxEntries = 1000

// Cursor is a place in the feed: behind an entry and, if it has an event, behind that one of the next.
type Cursor struct {
	After int64
	Event string
}

// Behind returns the place behind the event.
func (e Event) Behind() Cursor { return Cursor{e.Seq - 1, e.ID} }

var cursorPattern = regexp.MustCompile(`^(\d{1,18})(-[0-9a-f]{12})?$`)

// ParseCursor reads an event's id, or an entry's number.
func ParseCursor(text string) (Cursor, bool) {
	match := cursorPattern.FindStringSubmatch(text)
	if match == nil {
		return Cursor{}, false
	}
	seq, _ := strconv.ParseInt(match[1], 10, 64) // Eighteen digits fit.
	if match[2] == "" {
		return Cursor{After: seq}, true
	}
	return Cursor{max(seq-1, 0), text}, true
}

// ParseTypes reads names of types with commas between them. None stands for all.
func ParseTypes(field, text string) (names []string, err error) {
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		if !slices.Contains(Names(), name) {
			return nil, record.Invalid(field, "choice", record.Facts{"value": record.NotFound("", name).Facts["id"], "choices": Names()})
		}
		names = append(names, name)
	}
	return names, nil
}

// Query asks for somebody's next events.
type Query struct {
	Reader record.Actor
	From   Cursor
	Types  []string // None for all.
	Limit  int      // Exceeded only by a single entry that has more.
}

// Page is the events of some whole entries. It may be empty although more follow.
type Page struct {
	Events []Event `json:"events"`
	Next   int64   `json:"next"`
	Head   int64   `json:"head"` // The journal's last entry.
}

// More reports whether there are entries behind the page.
func (p Page) More() bool { return p.Next < p.Head }

// Read returns the next page.
func Read(ctx context.Context, st *store.Store, q Query) (Page, error) {
	const atOnce = 50
	page := Page{Events: []Event{}, Next: q.From.After}
	err := st.Read(ctx, func(s *store.Snapshot) error {
		for page.Head = s.Head.Seq; page.More() && page.Next-q.From.After < MaxEntries; {
			entries, err := s.Journal(page.Next, atOnce)
			if err != nil || len(entries) == 0 {
				return err
			}
			for _, e := range entries {
				events, err := ofEntry(s, e)
				if events = q.pick(events); err != nil || len(page.Events) > 0 && len(page.Events)+len(events) > q.Limit {
					return err
				}
				page.Events, page.Next = append(page.Events, events...), e.Seq
			}
		}
		return nil
	})
	return page, err
}

// pick keeps what the reader may see, wants, and has not had. An entry that lacks the cursor's event
// is a later one, or that of a restored store: he has had none of it.
func (q Query) pick(events []Event) (picked []Event) {
	had := slices.IndexFunc(events, func(e Event) bool { return e.ID == q.From.Event })
	for _, e := range events[had+1:] {
		if e, may := e.For(q.Reader); may && (len(q.Types) == 0 || slices.Contains(q.Types, e.Type)) {
			picked = append(picked, e)
		}
	}
	return picked
}
