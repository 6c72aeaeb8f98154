package live

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"

	"kordon/border/record"
)

// Viewer is whoever holds a stream.
type Viewer struct {
	record.Actor
	// Valid reports whether he is still signed in. It is asked every five beats, and on
	// [Hub.Recheck]. An error leaves the stream open, so that it can tell of a lost store.
	Valid func(context.Context) (bool, error)
	// Screen, if set, returns what to send ahead of the news of an entry. It may return nothing.
	Screen func(ctx context.Context, seq int64) []byte
}

// news is an event, and the entry that it tells of.
type news struct {
	seq   int64
	event []byte
}

// A line break would end the data, and let typed text pass for an event.
var dataLines = strings.NewReplacer("\r\n", "\ndata: ", "\r", "\ndata: ", "\n", "\ndata: ")

// HTMLEvent makes an event of a piece of a page.
func HTMLEvent(name, html string) []byte {
	return fmt.Appendf(nil, "event: %s\ndata: %s\n\n", name, dataLines.Replace(html))
}

type stream struct {
	Viewer
	events chan news // Holds only the newest.
	shown  int64     // The entry that he was last told of.
	doubt  signal
}

// offer replaces whatever has not been sent yet. The hub's lock makes the caller the only sender.
func (s *stream) offer(event news) {
	select {
	case <-s.events:
	default:
	}
	s.events <- event
}

// event needs h.mu.
func (h *Hub) event() news {
	name := "head"
	if h.down {
		name = "down"
	}
	event := fmt.Appendf(nil, "event: %s\ndata: {\"seq\":%d,\"now\":%d", name, h.seq, h.config.Clock().UnixMilli())
	if h.standing != "" {
		event = fmt.Appendf(event, `,"standing":%q`, h.standing)
	}
	return news{h.seq, append(event, "}\n\n"...)}
}

// Serve answers a request with an event stream, until the viewer leaves, is signed out or stops reading.
func (h *Hub) Serve(w http.ResponseWriter, r *http.Request, viewer Viewer) {
	s := h.join(viewer)
	defer h.leave(s)
	beginStream(w)
	// Streams that began together, as after a restart, must not all ask the store at once.
	doubts := time.NewTicker(rand.N(5*h.config.Beat) + 1)
	defer doubts.Stop()
	for open := h.send(w, []byte("retry: 1000\n")); open; {
		select {
		case n := <-s.events:
			open = h.send(w, h.screen(r.Context(), s, n.seq), n.event)
		case <-doubts.C:
			doubts.Reset(5 * h.config.Beat)
			s.doubt.raise()
		case <-s.doubt:
			open = h.stillValid(r.Context(), s)
		case <-r.Context().Done():
			return
		case <-h.closed:
			return
		}
	}
}

func beginStream(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	// A deadline that the server has set for reading the request would end the stream.
	_ = http.NewResponseController(w).SetReadDeadline(time.Time{})
}

// screen does not wait long: the news must not be held up by a store that has stopped answering.
func (h *Hub) screen(ctx context.Context, s *stream, seq int64) []byte {
	if s.Screen == nil || seq == s.shown {
		return nil
	}
	s.shown = seq
	ctx, cancel := context.WithTimeout(ctx, h.config.Beat)
	defer cancel()
	return s.Screen(ctx, seq)
}

func (h *Hub) send(w http.ResponseWriter, events ...[]byte) bool {
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(3 * h.config.Beat)) // Only a test's recorder has none.
	for _, event := range events {
		if _, err := w.Write(event); err != nil {
			return false
		}
	}
	return control.Flush() == nil
}

func (h *Hub) stillValid(ctx context.Context, s *stream) bool {
	if s.Valid == nil || h.Status().Down {
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, h.config.Beat)
	defer cancel()
	valid, err := s.Valid(ctx)
	return valid || err != nil
}

func (h *Hub) join(viewer Viewer) *stream {
	s := &stream{Viewer: viewer, events: make(chan news, 1), doubt: newSignal()}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.streams[s], s.shown = struct{}{}, h.seq
	h.watching[s.User]++
	s.offer(h.event())
	return s
}

func (h *Hub) leave(s *stream) {
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.streams, s)
	if h.watching[s.User]--; h.watching[s.User] == 0 {
		delete(h.watching, s.User)
	}
}
