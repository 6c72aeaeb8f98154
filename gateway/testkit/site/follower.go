package site

import (
	"context"
	"sync"

	"kordon/gateway/checkpoint"
	"kordon/gateway/desk"
	"kordon/gateway/live"
	"kordon/gateway/replica"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/gateway/web"
)

// Follower serves a copy of the site, named "second", which follows it by way of a URL. It returns
// once the copy is up to date, and its clock starts where the site's stands.
func (s *Site) Follower(url string, keys checkpoint.Keys) *Site {
	t := s.t
	t.Helper()
	st := testkit.NewStore(t, true)
	node := &replica.Node{Store: st, Keys: keys, Live: live.Start(t.Context(), live.Config{Store: st, Beat: beat})}
	const auditor = "auditor@UZ#9"
	client, err := replica.NewClient(url, s.As(auditor).Token)
	testkit.Must(t, err)
	follower, err := node.Follow(t.Context(), client, "second")
	testkit.Must(t, err)
	s.run(func(ctx context.Context) error { return follower.Run(ctx, func() {}) })
	testkit.Eventually(t, "the first copy", func() bool { return node.Standing().Current() })
	second := Serve(t, testkit.ShiftOn(t, desk.Config{Store: st, Follows: follower.Work}, s.Desk.Now()), func(app *web.App) {
		app.Live.Close()
		app.Live, app.Sites = node.Live, node
	})
	return second.Watched()
}

// Watched has the site keep its standing up to date, as a node does.
func (s *Site) Watched() *Site {
	testkit.Must(s.t, s.App.Sites.Look(s.t.Context()))
	s.run(s.App.Sites.Watch)
	return s
}

// Level waits until the site has all that another has.
func (s *Site) Level(with *Site) {
	s.t.Helper()
	head := func(of *Site) store.Head {
		head, err := of.Desk.Store().Head(s.t.Context())
		testkit.Must(s.t, err)
		return head
	}
	testkit.Eventually(s.t, "the copy's head", func() bool { return head(s) == head(with) })
}

// run runs a job until the test ends.
func (s *Site) run(job func(context.Context) error) {
	var running sync.WaitGroup
	running.Go(func() {
		if err := job(s.t.Context()); err != nil {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(running.Wait)
}
