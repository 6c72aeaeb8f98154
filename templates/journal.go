package templates

import (
	"slices"
	"time"

	"kordon/border/record"
)

// Journal is one page of the journal, newest entry first.
type Journal struct {
	Entries      []JournalRow
	Day          string
	Signed       Countersigned
	Forks        []Fork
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

// Short cuts each value to what a list has room for.
func (r JournalRow) Short() JournalRow {
	r.Input = slices.Clone(r.Input)
	for i := range r.Input {
		r.Input[i].Value = Shorten(r.Input[i].Value)
	}
	return r
}

// Shorten cuts what somebody typed to part of a line.
func Shorten(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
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
