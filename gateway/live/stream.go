package live

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"kordon/border/record"
)

// Viewer is whoever holds a stream.
type Viewer struct {
	record.Actor
	// Valid reports whether he is still signed in. It is asked every five beats, and on
	// [Hub.Recheck]. An error leaves the stream open, so that it can tell of a lost store.
	Valid func(context.Context) (bool, error)
}

type stream struct {
	Viewer
	events chan []byte // Holds only the newest.
	doubt  signal
}

// offer replaces whatever has not been sent yet. The hub's lock makes the caller the only sender.
func (s *stream) offer(event []byte) {
	select {
	case <-s.events:
	default:
	}
	s.events <- event
}

// event needs h.mu.
func (h *Hub) event() []byte {
	name := "head"
	if h.down {
		name = "down"
	}
	return fmt.Appendf(nil, "event: %s\ndata: {\"seq\":%d,\"now\":%d}\n\n", name, h.seq, h.config.Clock().UnixMilli())
}

// Serve answers a request with an event stream, until the viewer leaves, is signed out or stops reading.
func (h *Hub) Serve(w http.ResponseWriter, r *http.Request, viewer Viewer) {
	s := h.join(viewer)
	defer h.leave(s)
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	// A deadline that the server has set for reading the request would end the stream.
	_ = http.NewResponseController(w).SetReadDeadline(time.Time{})
	doubts := time.NewTicker(5 * h.config.Beat)
	defer doubts.Stop()
	for open := h.send(w, []byte("retry: 1000\n")); open; {
		select {
		case event := <-s.events:
			open = h.send(w, event)
		case <-doubts.C:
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

func (h *Hub) send(w http.ResponseWriter, event []byte) bool {
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(3 * h.config.Beat)) // Only a test's recorder has none.
	_, err := w.Write(event)
	return err == nil && control.Flush() == nil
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
	s := &stream{Viewer: viewer, events: make(chan []byte, 1), doubt: newSignal()}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.streams[s] = struct{}{}
	s.offer(h.event())
	return s
}

func (h *Hub) leave(s *stream) {
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.streams, s)
}
