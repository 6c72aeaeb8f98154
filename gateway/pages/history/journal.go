package history

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/archive"
	"kordon/gateway/pages/frame"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/templates"
)

func journalPages(s *site) {
	s.Link(75, "journal.title", "/journal", web.Readers())
	s.Get("/journal", web.Readers(), s.showJournal)
	s.Get("/journal/forks/:id", web.Readers(), s.showFork)
	s.Get("/journal/:seq", web.Readers(record.Clerk), s.showJournalEntry)
}

const journalPage = 50

func (s *site) showJournal(c *gin.Context) error {
	if seq, err := web.Seq(c, "seq"); err != nil {
		return err
	} else if seq > 0 {
		return frame.Redirect(c, "/journal/"+strconv.FormatInt(seq, 10))
	}
	p, page := s.Printer(c), templates.Journal{Day: c.Query("day"), Signed: s.Countersigned(0)}
	err := s.Desk.Store().Read(c.Request.Context(), func(snapshot *store.Snapshot) error {
		last, err := lastShown(c, snapshot, p.Zone)
		if err != nil {
			return err
		}
		after := max(0, last-journalPage)
		if after > 0 {
			page.Older = after + 1
		}
		if last < snapshot.Head.Seq {
			page.Newer = last + journalPage + 1
		}
		entries, err := snapshot.Journal(after, int(last-after))
		for _, e := range slices.Backward(entries) {
			page.Entries = append(page.Entries, archive.JournalRow(p, s.Desk.Network(), e).Short())
		}
		return err
	})
	if err == nil {
		page.Forks, err = archive.Forks(s.App, c)
	}
	if err != nil {
		return err
	}
	return s.Show(c, "journal", p.T("journal.title"), page)
}

// lastShown returns the number of the newest entry that ?day= or ?before= leaves on the page.
func lastShown(c *gin.Context, snapshot *store.Snapshot, zone *time.Location) (int64, error) {
	if day := c.Query("day"); day != "" {
		_, until, err := network.DayBounds(day, zone)
		if err != nil {
			return 0, record.Invalid("day", "malformed", record.Facts{"value": templates.Shorten(day), "expected": record.Term("expected.date")})
		}
		return snapshot.SeqAt(until.Add(-time.Second))
	}
	before, err := web.Seq(c, "before")
	if before == 0 {
		return snapshot.Head.Seq, err
	}
	return min(before-1, snapshot.Head.Seq), nil
}

func (s *site) showJournalEntry(c *gin.Context) error {
	seq, err := strconv.ParseInt(c.Param("seq"), 10, 64)
	if err != nil || seq < 1 {
		return web.ErrNotFound
	}
	u, _ := web.User(c)
	p := s.Printer(c)
	var page templates.JournalEntry
	err = s.Desk.Store().Read(c.Request.Context(), func(snapshot *store.Snapshot) error {
		entries, err := snapshot.Journal(seq-1, 1)
		if err != nil || len(entries) == 0 {
			return cmp.Or(err, web.ErrNotFound)
		}
		e := entries[0]
		if !u.Role.Oversees() && !slices.ContainsFunc(billing.Commands(), func(c record.Command) bool { return c.Name == e.Command }) {
			return record.Refuse("auth.forbidden/read", "", record.Facts{"role": u.Role, "proper": web.Readers()})
		}
		page = templates.JournalEntry{
			JournalRow: archive.JournalRow(p, s.Desk.Network(), e), Message: e.Message[p.Lang], Clause: e.Clause, Result: indented(e.Result),
			Key: e.Key, Hash: e.Hash, Browses: u.Role.Oversees(), Previous: seq - 1,
		}
		if seq < snapshot.Head.Seq {
			page.Next = seq + 1
		}
		page.Records, err = journalRecords(snapshot, e)
		return err
	})
	if err != nil {
		return err
	}
	return s.Show(c, "journal-entry", p.T("journal.entry", "seq", seq), page)
}

func journalRecords(snapshot *store.Snapshot, e store.Entry) (records []templates.JournalRecord, err error) {
	const either = 10 // A duty or a counter is written thousands of times.
	for _, row := range e.Records {
		history, err := snapshot.History(row.Table, row.ID)
		if err != nil {
			return nil, err
		}
		i, _ := slices.BinarySearch(history, e.Seq)
		records = append(records, templates.JournalRecord{
			Table: row.Table, ID: row.ID, Tags: row.Tags, Body: indented(row.Body),
			History: history[max(0, i-either):min(len(history), i+either+1)],
		})
	}
	return records, nil
}

func indented(text json.RawMessage) string {
	var out bytes.Buffer
	_ = json.Indent(&out, text, "", "  ") // Only an absent result is not JSON, and it stays blank.
	return out.String()
}
