package history

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

func journalPages(s *site) {
	s.Link(75, "journal.title", "/journal", web.Readers())
	s.Get("/journal", web.Readers(), s.showJournal)
	s.Get("/journal/:seq", web.Readers(record.Clerk), s.showJournalEntry)
}

const journalPage = 50

func (s *site) showJournal(c *gin.Context) error {
	if seq, err := web.Seq(c, "seq"); err != nil {
		return err
	} else if seq > 0 {
		return frame.Redirect(c, "/journal/"+strconv.FormatInt(seq, 10))
	}
	p, page := s.Printer(c), templates.Journal{Day: c.Query("day")}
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
			row := s.journalRow(p, e)
			for i := range row.Input {
				row.Input[i].Value = shorten(row.Input[i].Value, 60)
			}
			page.Entries = append(page.Entries, row)
		}
		return err
	})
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
			return 0, record.Invalid("day", "malformed", record.Facts{"value": shorten(day, 60), "expected": record.Term("expected.date")})
		}
		return snapshot.SeqAt(until.Add(-time.Second))
	}
	before, err := web.Seq(c, "before")
	if before == 0 {
		return snapshot.Head.Seq, err
	}
	return min(before-1, snapshot.Head.Seq), nil
}

func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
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
			JournalRow: s.journalRow(p, e), Message: e.Message[p.Lang], Clause: e.Clause, Result: indented(e.Result),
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

// journalRow words an entry by today's declarations, and shows as it is whatever they no longer have.
func (s *site) journalRow(p i18n.Printer, e store.Entry) templates.JournalRow {
	row := templates.JournalRow{Seq: e.Seq, At: e.At, Actor: e.Actor, Command: e.Command, Title: e.Command, OK: e.OK, Rule: e.Rule}
	row.Board = "/board?entry=" + strconv.FormatInt(e.Seq, 10)
	if s.Desk.Network().Place(e.Actor.At) != nil {
		row.Board += "&place=" + url.QueryEscape(e.Actor.At)
	}
	if key := "command." + e.Command; p.Has(key) {
		row.Title = p.T(key)
	}
	var input map[string]json.RawMessage
	_ = json.Unmarshal(e.Input, &input) // The desk journals only objects.
	command, _ := desk.Command(e.Command)
	fields := slices.Concat(command.Input, command.Away)
	for _, name := range slices.Sorted(maps.Keys(input)) {
		fields = append(fields, record.Field{Name: name})
	}
	for _, f := range fields {
		if value, given := input[f.Name]; given {
			delete(input, f.Name)
			label := f.Name
			if key := desk.LabelKey(p, e.Command, f.Name); key != "" {
				label = p.T(key)
			}
			row.Input = append(row.Input, templates.Pair{Label: label, Value: s.enteredValue(p, e.Command, f, value)})
		}
	}
	return row
}

func (s *site) enteredValue(p i18n.Printer, command string, f record.Field, value json.RawMessage) string {
	text := string(value)
	_ = json.Unmarshal(value, &text) // What is not a string is shown as its JSON.
	choice := f.Name + "." + text
	switch instant, err := time.Parse(time.RFC3339, text); {
	case f.List:
	case f.Kind == record.Place || f.Kind == record.Railway:
		return p.Value(s.Desk.Network().NameOf(text))
	case f.Kind == record.Time && err == nil:
		return p.Moment(instant)
	case f.Kind == record.Flag:
		choice = "flag." + text
	}
	for _, key := range []string{"choice." + command + "." + choice, "choice." + choice} {
		if p.Has(key) {
			return p.T(key)
		}
	}
	return strings.TrimSpace(text)
}
