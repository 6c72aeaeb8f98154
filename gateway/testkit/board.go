package testkit

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"testing"
	"time"
)

// Event is one event of a board's stream. It has no name once the stream has ended.
type Event struct {
	Name     string
	Seq, Now int64
}

// Board reads an event stream as the page's script does. It holds the last event.
type Board struct {
	Event
	Screen []byte // The last board that was sent with one, as it was sent.
	t      testing.TB
	lines  *bufio.Scanner
	limit  *time.Timer
}

// OpenBoard opens an event stream until the test ends.
func OpenBoard(t testing.TB, url, token string) *Board {
	return OpenBoardWith(t, http.DefaultClient, url, token)
}

// OpenBoardWith is [OpenBoard] through a client of the caller's.
func OpenBoardWith(t testing.TB, client *http.Client, url, token string) *Board {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	Must(t, err)
	request.Header.Set("Accept", "text/event-stream")
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := client.Do(request) //nolint:bodyclose // The context does.
	Must(t, err)
	if kind := response.Header.Get("Content-Type"); kind != "text/event-stream" {
		t.Fatalf("%s: %s, %s", url, response.Status, kind)
	}
	lines := bufio.NewScanner(response.Body)
	lines.Buffer(nil, 4<<20)
	return &Board{t: t, lines: lines, limit: time.AfterFunc(time.Hour, cancel)}
}

// Next waits for an event.
func (b *Board) Next() Event {
	for b.Name = ""; b.lines.Scan(); {
		switch field, value, _ := bytes.Cut(b.lines.Bytes(), []byte(": ")); string(field) {
		case "event":
			if b.Name = string(value); b.Name == "board" {
				b.Screen = b.Screen[:0]
			}
		case "data":
			if b.Name == "board" {
				b.Screen = append(append(b.Screen, b.lines.Bytes()...), '\n')
				continue
			}
			if err := json.Unmarshal(value, &b.Event); err != nil {
				b.t.Error(err)
			}
			return b.Event
		}
	}
	return b.Event
}

// Await reads until the board is told of an entry.
func (b *Board) Await(seq int64) {
	b.t.Helper()
	b.await(func() bool { return b.Name == "head" && b.Seq >= seq })
}

// AwaitDown reads until the board is told that the store is unreachable.
func (b *Board) AwaitDown() {
	b.t.Helper()
	b.await(func() bool { return b.Name == "down" })
}

// AwaitEnd reads until the stream ends.
func (b *Board) AwaitEnd() {
	b.t.Helper()
	b.await(func() bool { return b.Name == "" })
}

func (b *Board) await(arrived func() bool) {
	b.t.Helper()
	b.limit.Reset(time.Minute)
	for b.Next(); !arrived() && b.Name != ""; {
		b.Next()
	}
	if !b.limit.Stop() || !arrived() {
		b.t.Fatalf("the board waited in vain at entry %d: %v", b.Seq, b.lines.Err())
	}
}
