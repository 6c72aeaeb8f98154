package templates

import (
	"time"

	"kordon/border/record"
)

// Journal is one page of the journal, newest entry first.
type Journal struct {
	Entries      []JournalRow
	Day          string
	Older, Newer int64 // What those pages start below; zero if there is none.
}

// JournalRow is an entry in short.
type JournalRow struct {
	Board          string // The address of the board as the entry left it.
	Seq            int64
	At             time.Time
	Actor          record.Actor
	Command, Title string
	Input          []Pair
	OK             bool
	Rule           string
}

// JournalEntry is an entry in full.
type JournalEntry struct {
	JournalRow
	Message, Clause string
	Result          string
	Records         []JournalRecord
	Key, Hash       string
	Browses         bool // The reader may see the rest of the journal.
	Previous, Next  int64
}

// JournalRecord is a record as an entry left it.
type JournalRecord struct {
	Table, ID, Body string
	Tags            []string
	History         []int64 // The nearest entries that wrote it, this one included.
}
