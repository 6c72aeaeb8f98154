package server

import (
	"context"
	"net"
	"net/http"
	"time"
)

// grace is how long requests under way get to finish when the server stops.
const grace = 5 * time.Second

// Run serves until ctx ends, and then lets the requests under way finish.
func Run(ctx context.Context, listener net.Listener, handler http.Handler) error {
	// No write timeout: an event stream lasts a shift.
	srv := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- srv.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if srv.Shutdown(patience) != nil {
		return srv.Close()
	}
	return nil
}
