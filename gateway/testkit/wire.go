package testkit

import (
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
)

// Wire is a link to a server of the test that can die without a word. It then carries nothing, not
// even the closing of a connection, yet the server's system sees a peer that is alive.
type Wire struct {
	URL string // The server's, by way of the wire.

	// Loud makes it close its connections when it dies, and turn new ones away.
	Loud atomic.Bool

	out, back fuse
	dead      atomic.Bool
	era       atomic.Int64 // A connection is lost once this has moved on.
}

// fuse says at which byte of one direction the wire dies.
type fuse = atomic.Pointer[func([]byte) int]

// NewWire lays a wire to the server at a URL.
func NewWire(t testing.TB, to string) *Wire {
	t.Helper()
	address, err := url.Parse(to)
	Must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	server := address.Host
	address.Host = listener.Addr().String()
	w := &Wire{URL: address.String()}
	var open []net.Conn
	var accepting sync.WaitGroup
	accepting.Go(func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			era := w.era.Load()
			if open = append(open, near); w.Dead() {
				w.drop(near)
			} else if far, err := net.Dial("tcp", server); err != nil {
				w.drop(near)
			} else {
				open = append(open, far)
				go w.carry(near, far, era, &w.out)
				go w.carry(far, near, era, &w.back)
			}
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		accepting.Wait()
		for _, conn := range open {
			_ = conn.Close()
		}
	})
	return w
}

// DieAt has where look at all that clients send from now on. Once it returns a number above zero, so
// many of those bytes are the last to get through.
func (w *Wire) DieAt(where func(sent []byte) int) { w.out.Store(&where) }

// DieInAnswer is [Wire.DieAt] for what the server sends.
func (w *Wire) DieInAnswer(where func(sent []byte) int) { w.back.Store(&where) }

// Dead reports whether the wire has died.
func (w *Wire) Dead() bool { return w.dead.Load() }

// Mend lets new connections through. The old ones stay silent.
func (w *Wire) Mend() { w.dead.Store(false) }

func (w *Wire) drop(conn net.Conn) {
	if w.Loud.Load() {
		_ = conn.Close()
	}
}

func (w *Wire) carry(from, to net.Conn, era int64, at *fuse) {
	defer w.drop(from)
	defer w.drop(to)
	buffer := make([]byte, 64<<10)
	for w.era.Load() == era {
		n, err := from.Read(buffer)
		if w.era.Load() != era {
			return
		}
		if where := at.Load(); where != nil {
			if last := (*where)(buffer[:n]); last > 0 {
				n = last
				at.Store(nil)
				w.dead.Store(true)
				w.era.Add(1)
			}
		}
		if _, failed := to.Write(buffer[:n]); err != nil || failed != nil {
			_ = to.Close()
			return
		}
	}
}
