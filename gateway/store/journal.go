package store

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"sort"
	"time"

	"kordon/border/record"
	"kordon/i18n"
)

// Outcome is the answer to a command. A refusal keeps the wording that it was given with.
type Outcome struct {
	OK      bool            `json:"ok"`
	Seq     int64           `json:"seq,omitempty"` // Zero if the command did not reach the journal.
	Result  json.RawMessage `json:"result,omitempty"`
	Rule    string          `json:"rule,omitempty"`
	Clause  string          `json:"clause,omitempty"`
	Field   string          `json:"field,omitempty"`
	Message i18n.Texts      `json:"message,omitempty"`
}

// Entry is one entry of the journal. Its fields are only ever added to.
type Entry struct {
	Outcome
	At      time.Time       `json:"at"`
	Actor   record.Actor    `json:"actor"`
	Command string          `json:"command"`
	Input   json.RawMessage `json:"input"`
	Key     string          `json:"key,omitempty"`
	File    string          `json:"file,omitempty"` // The hash of its attachment.
	Records []record.Row    `json:"records,omitempty"`
	Hash    string          `json:"hash,omitempty"` // Filled in when the entry is read; not part of what is hashed.

	Attachment []byte `json:"-"` // Kept when the entry is appended; see [Store.File].
}

// Head is the journal's last entry. That of an empty journal is zero.
type Head struct {
	Seq  int64  `json:"seq"`
	Hash string `json:"hash"`
}

// next chains an entry's stored bytes to the head.
func (h Head) next(body []byte) Head {
	sum := sha256.New()
	sum.Write(binary.BigEndian.AppendUint64(nil, uint64(h.Seq+1)))
	sum.Write(body)
	sum.Write([]byte(h.Hash))
	return Head{Seq: h.Seq + 1, Hash: hex.EncodeToString(sum.Sum(nil))}
}

func readHead(into *Head) statement {
	return statement{
		sql:  `SELECT seq, hash FROM journal ORDER BY seq DESC LIMIT 1`,
		each: func(row scanner) error { return row.Scan(&into.Seq, &into.Hash) },
	}
}

// Append adds the entry that follows the head, and puts its records into the state.
func (w *Writer) Append(e Entry) error {
	if e.Seq != w.Head.Seq+1 {
		return fmt.Errorf("entry %d cannot follow entry %d", e.Seq, w.Head.Seq)
	}
	if e.Hash = ""; e.Attachment != nil {
		e.File = FileHash(e.Attachment)
	}
	body, err := json.Marshal(e)
	if err == nil {
		err = w.append(e, body)
	}
	if err == nil && e.Attachment != nil {
		w.keepFile(e.File, e.Attachment)
	}
	return err
}

func (w *Writer) append(e Entry, body []byte) error {
	head := w.Head.next(body)
	if err := w.apply(head, e.Records); err != nil {
		return err
	}
	w.pipe.later(`INSERT INTO journal (seq, body, hash, user_name, request_key) VALUES ($1, $2, $3, $4, $5)`,
		head.Seq, string(body), head.Hash, e.Actor.User, sql.NullString{String: e.Key, Valid: e.Key != ""})
	return nil
}

// Journal returns up to limit entries that follow the one numbered after.
func (s *Snapshot) Journal(after int64, limit int) ([]Entry, error) {
	return collect(s, `SELECT body, hash FROM journal WHERE seq > $1 AND seq <= $2 ORDER BY seq LIMIT $3`,
		[]any{after, s.Head.Seq, max(limit, 0)}, scanEntry)
}

// SeqAt returns the number of the last entry that was made up to an instant.
func (s *Snapshot) SeqAt(t time.Time) (int64, error) {
	var failed error
	n := sort.Search(int(s.Head.Seq), func(i int) bool {
		entries, err := s.Journal(int64(i), 1)
		failed = errors.Join(failed, err)
		return len(entries) == 0 || entries[0].At.After(t)
	})
	return int64(n), failed
}

func scanEntry(row scanner) (e Entry, err error) {
	var body []byte
	if err = row.Scan(&body, &e.Hash); err == nil {
		err = json.Unmarshal(body, &e)
	}
	return e, err
}
