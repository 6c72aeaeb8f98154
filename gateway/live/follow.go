package live

import (
	"context"
	"net/http"
)

// Follow answers a request with a stream that leaves nothing out, for a program. Whenever the journal
// may have grown it sends what next returns, and asks again at once while there is more. Its holder
// does not count as present. A failure ends the stream, which the client then resumes.
func (h *Hub) Follow(w http.ResponseWriter, r *http.Request, viewer Viewer, next func(context.Context) (events []byte, more bool, err error)) error {
	ctx, s := r.Context(), h.join(Viewer{})
	defer h.leave(s)
	beginStream(w)
	for open := h.send(w, []byte("retry: 1000\n: open\n")); open; {
		select {
		case <-s.events:
		case <-ctx.Done():
			return nil
		case <-h.closed:
			return nil
		}
		events, more, err := next(ctx)
		if err != nil {
			return err
		}
		// Asked after the reading, so that he gets nothing that was entered since he was shut out.
		if valid, err := viewer.Valid(ctx); err != nil || !valid {
			return err
		}
		if len(events) == 0 {
			events = []byte(":\n") // Keeps proxies from ending a quiet stream.
		}
		if open = h.send(w, events); more {
			h.mu.Lock()
			s.offer(news{})
			h.mu.Unlock()
		}
	}
	return nil
}

// Await returns once the journal has grown past an entry, or when ctx ends.
func (h *Hub) Await(ctx context.Context, after int64) {
	s := h.join(Viewer{})
	defer h.leave(s)
	for {
		select {
		case n := <-s.events:
			if n.seq > after {
				return
			}
		case <-ctx.Done():
			return
		case <-h.closed:
			return
		}
	}
}
