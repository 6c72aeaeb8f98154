package testkit

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
)

// Hang is the status of a receiver that never answers.
const Hang = -1

// Receiver is a webhook's other end, on loopback.
type Receiver struct {
	URL      string
	Status   atomic.Int64 // What it answers; 200 at first.
	Attempts atomic.Int64

	mu    sync.Mutex
	taken []string
}

// NewReceiver starts a receiver.
func NewReceiver(t testing.TB) *Receiver {
	r := &Receiver{}
	r.Status.Store(http.StatusOK)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		var event struct{ ID string }
		body, _ := io.ReadAll(request.Body)
		status := int(r.Status.Load())
		if r.Attempts.Add(1); status == Hang {
			select {
			case <-request.Context().Done():
			case <-t.Context().Done():
			}
			status = http.StatusGatewayTimeout
		}
		if status == http.StatusOK && json.Unmarshal(body, &event) == nil {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.taken = append(r.taken, event.ID)
		}
		w.Header().Set("Location", "/moved")
		w.WriteHeader(status)
	}))
	t.Cleanup(server.Close)
	r.URL = server.URL
	return r
}

// Taken lists the ids of the events that it has answered with 200, as they came.
func (r *Receiver) Taken() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.taken)
}
