package main

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"sync"

	"github.com/redis/go-redis/v9"
	"github.com/spf13/cobra"

	"kordon/gateway/desk"
	"kordon/gateway/limit"
	"kordon/gateway/live"
	"kordon/gateway/mail"
	"kordon/gateway/replica"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/i18n"
)

type serveFlags struct {
	at                            *store.Location
	network, redis, wording, oidc *string
	keys                          keyFlags
	listen                        listenFlags
	log                           logFlags
	mail                          mailFlags
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the service",
		Long: "Runs the service until it is interrupted. It has no users at first: add them with \"kordon user add\".\n" +
			"Each flag can also be given as a variable, such as KORDON_LISTEN.",
		Args: cobra.NoArgs,
	}
	flags := addServeFlags(cmd)
	flags.network = networkFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return runNode(cmd, flags, func(ctx context.Context, n *node) (http.Handler, error) { return n.work(ctx) })
	}
	return cmd
}

// addServeFlags adds what a follower takes too, so that its settings still serve after a promotion.
func addServeFlags(cmd *cobra.Command) *serveFlags {
	flags := &serveFlags{
		at:      storeFlags(cmd, defaultData),
		network: new(string),
		redis:   cmd.Flags().String("redis", "", "`URL` of a Redis server, for wake-ups, presence and limits between nodes"),
		wording: cmd.Flags().String("wording", "", "a catalogue `file` with a railway's approved wording, laid over Kordon's"),
		oidc:    cmd.Flags().String("oidc", "", "a `file` that names the railways' OpenID Connect providers"),
		keys:    keyFlags{own: checkpointKeyFlag(cmd), peers: peerKeyFlag(cmd)},
	}
	flags.listen.add(cmd)
	flags.log.add(cmd)
	flags.mail.add(cmd)
	return flags
}

// node is a service in the making.
type node struct {
	app     web.App
	desk    desk.Config
	options server.Options
	redis   *redis.Client
	mail    *mail.Sender
	oidc    string // The providers' file, which is checked against the network.

	jobs sync.WaitGroup
	stop context.CancelCauseFunc
}

// beside runs a job next to the service. Its error stops the node, which waits for it before it closes the store.
func (n *node) beside(job func() error) {
	n.jobs.Go(func() {
		if err := job(); err != nil {
			n.stop(stopped{err})
		}
	})
}

// stopped tells a job's error from a signal.
type stopped struct{ error }

// runNode opens the store, and serves what start makes of it.
func runNode(cmd *cobra.Command, flags *serveFlags, start func(context.Context, *node) (http.Handler, error)) (err error) {
	log := flags.log.logger(cmd.ErrOrStderr())
	slog.SetDefault(log)
	n := &node{options: server.Options{Log: log}, app: web.App{Sites: &replica.Node{Log: log}}}
	if err := n.configure(flags); err != nil {
		return err
	}
	listener, url, err := flags.listen.listen(log)
	if err != nil {
		return err
	}
	defer listener.Close()
	if n.desk.Store, err = store.Open(cmd.Context(), *flags.at); err != nil {
		return err
	}
	defer n.desk.Store.Close()
	ctx, stop := context.WithCancelCause(cmd.Context())
	n.stop, n.app.Live = stop, live.Start(ctx, live.Config{Store: n.desk.Store, Redis: n.redis, Log: log})
	n.app.Sites.Store, n.app.Sites.Live, n.desk.Wake = n.desk.Store, n.app.Live, n.app.Live.Wake
	defer func() {
		stop(nil)
		n.jobs.Wait()
		n.app.Live.Close()
		if cause, ok := context.Cause(ctx).(stopped); ok { //nolint:errorlint // It is never wrapped.
			err = cause.error
		}
	}()
	if flags.listen.metrics != "" {
		n.options.Metrics = server.NewMetrics(n.app.Live)
		n.desk.Count = n.options.Metrics.Count
	}
	service, err := start(ctx, n)
	if err != nil {
		return err
	}
	n.beside(func() error { return n.app.Sites.Watch(ctx) })
	if metrics := n.options.Metrics; metrics != nil {
		metrics.WatchSites(n.app.Sites)
		if err := flags.listen.serveMetrics(ctx, metrics, log); err != nil {
			return err
		}
	}
	if flags.log.json {
		log.Info("listening", "url", url, "version", version())
	} else if err := n.announce(cmd, url); err != nil {
		return err
	}
	return server.Run(ctx, listener, service)
}

// configure reads all that needs no store, so that a slip there leaves none behind.
func (n *node) configure(flags *serveFlags) (err error) {
	if n.desk.Wording, err = loadWording(*flags.wording); err != nil {
		return err
	}
	if n.desk.Network, err = loadNetwork(*flags.network); err != nil {
		return err
	}
	if n.options.Proxies, err = flags.listen.trusted(); err != nil {
		return err
	}
	if n.app.Sites.PublicURL, n.mail, err = flags.mail.parse(); err != nil {
		return err
	}
	if n.app.Sites.Keys, err = flags.keys.load(); err != nil {
		return err
	}
	if n.oidc = *flags.oidc; *flags.redis != "" {
		n.redis, err = live.Dial(*flags.redis)
	}
	return err
}

// work starts the node of the site at which work is done.
func (n *node) work(ctx context.Context) (http.Handler, error) {
	if err := n.app.Sites.Look(ctx); err != nil {
		return nil, err
	}
	service, err := n.assemble(ctx)
	if err == nil {
		err = n.app.Desk.SettleLoss(ctx)
	}
	if err != nil {
		return nil, err
	}
	if metrics := n.options.Metrics; metrics != nil {
		metrics.WatchStore(n.desk.Store)
	}
	n.startJobs(ctx)
	return service, nil
}

// startJobs starts what a worked node does unasked.
func (n *node) startJobs(ctx context.Context) {
	n.jobs.Go(n.app.Desk.Watch(ctx))
	n.jobs.Go(func() { n.app.Desk.KeepPlan(ctx) })
	n.deliver(ctx)
}

func (n *node) assemble(ctx context.Context) (_ http.Handler, err error) {
	n.app.Accounts, n.app.Limits = signin.New(n.desk.Store), limit.Start(ctx, n.redis)
	if n.app.Desk, err = desk.Open(ctx, n.desk); err != nil {
		return nil, err
	}
	if n.app.Providers, err = loadProviders(n.oidc, n.app.Desk.Network()); err != nil {
		return nil, err
	}
	return server.New(&n.app, n.options), n.app.Sites.Look(ctx)
}

// announce says where the service is and, while nobody can sign in, how to change that.
func (n *node) announce(cmd *cobra.Command, url string) error {
	p, standing := printer(cmd), n.app.Sites.Standing()
	cmd.PrintErrln(p.T("serve.listening", "url", url))
	if c := standing.Copy; c != nil {
		cmd.PrintErrln(p.T("follow.begun", "url", c.Source, "name", c.Name))
		return nil
	} else if standing.Closed() {
		cmd.PrintErrln(p.Value(standing.Sayings()[0]))
	}
	users, err := n.app.Accounts.List(cmd.Context())
	if err == nil && len(users) == 0 {
		cmd.PrintErrln(p.T("serve.nobody", "command", "kordon user add NAME --role admin --at "+n.app.Desk.Network().Railways[0].ID))
	}
	return err
}

// loadWording returns Kordon's texts with those of the named file laid over them.
func loadWording(name string) (*i18n.Catalogue, error) {
	if name == "" {
		return i18n.Builtin(), nil
	}
	file, err := readAtMost(name, i18n.MaxOverlayBytes)
	if err != nil {
		return nil, err
	}
	wording, err := i18n.Builtin().Overlay(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return wording, nil
}
