package main

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/redis/go-redis/v9"
	"github.com/spf13/cobra"

	"kordon/gateway/checkpoint"
	"kordon/gateway/desk"
	"kordon/gateway/limit"
	"kordon/gateway/live"
	"kordon/gateway/mail"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/i18n"
)

type serveFlags struct {
	at                                           *store.Location
	network, redis, wording, oidc, checkpointKey *string
	listen                                       listenFlags
	log                                          logFlags
	mail                                         mailFlags
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the service",
		Long: "Runs the service until it is interrupted. It has no users at first: add them with \"kordon user add\".\n" +
			"Each flag can also be given as a variable, such as KORDON_LISTEN.",
		Args: cobra.NoArgs,
	}
	flags := &serveFlags{
		at:      storeFlags(cmd, defaultData),
		network: networkFlag(cmd),
		redis:   cmd.Flags().String("redis", "", "`URL` of a Redis server, for wake-ups, presence and limits between nodes"),
		wording: cmd.Flags().String("wording", "", "a catalogue `file` with a railway's approved wording, laid over Kordon's"),
		oidc:    cmd.Flags().String("oidc", "", "a `file` that names the railways' OpenID Connect providers"),

		checkpointKey: checkpointKeyFlag(cmd),
	}
	flags.listen.add(cmd)
	flags.log.add(cmd)
	flags.mail.add(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return serve(cmd, flags) }
	return cmd
}

// node is a service in the making.
type node struct {
	app     web.App
	desk    desk.Config
	options server.Options
	redis   *redis.Client
	mail    *mail.Sender
}

func serve(cmd *cobra.Command, flags *serveFlags) error {
	ctx, log := cmd.Context(), flags.log.logger(cmd.ErrOrStderr())
	slog.SetDefault(log)
	n := &node{options: server.Options{Log: log}}
	if err := n.configure(flags); err != nil {
		return err
	}
	listener, url, err := flags.listen.listen(log)
	if err != nil {
		return err
	}
	defer listener.Close()
	if n.desk.Store, err = store.Open(ctx, *flags.at); err != nil {
		return err
	}
	defer n.desk.Store.Close()
	n.app.Live = live.Start(ctx, live.Config{Store: n.desk.Store, Redis: n.redis, Log: log})
	defer n.app.Live.Close()
	if err := n.assemble(ctx, flags); err != nil {
		return err
	}
	if flags.log.json {
		log.Info("listening", "url", url, "version", version())
	} else if err := announce(cmd, &n.app, url); err != nil {
		return err
	}
	defer n.app.Desk.Watch(ctx)()
	go n.app.Desk.KeepPlan(ctx)
	defer n.deliver(ctx)()
	return server.Run(ctx, listener, server.New(&n.app, n.options))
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
	if n.mail, err = flags.mail.sender(); err != nil {
		return err
	}
	if *flags.checkpointKey != "" {
		if n.app.CheckpointKey, err = loadKey(*flags.checkpointKey, checkpoint.ParsePrivate); err != nil {
			return err
		}
	}
	if *flags.redis != "" {
		n.redis, err = live.Dial(*flags.redis)
	}
	return err
}

func (n *node) assemble(ctx context.Context, flags *serveFlags) (err error) {
	if flags.listen.metrics != "" {
		n.options.Metrics = server.NewMetrics(n.app.Live)
		n.options.Metrics.WatchStore(n.desk.Store)
		n.desk.Count = n.options.Metrics.Count
		if err := flags.listen.serveMetrics(ctx, n.options.Metrics, n.options.Log); err != nil {
			return err
		}
	}
	n.desk.Wake = n.app.Live.Wake
	n.app.Accounts, n.app.Limits = signin.New(n.desk.Store), limit.Start(ctx, n.redis)
	if n.app.Desk, err = desk.Open(ctx, n.desk); err != nil {
		return err
	}
	if err := n.app.Desk.SettleLoss(ctx); err != nil {
		return err
	}
	n.app.Providers, err = loadProviders(*flags.oidc, n.app.Desk.Network())
	return err
}

// announce says where the service is and, while nobody can sign in, how to change that.
func announce(cmd *cobra.Command, app *web.App, url string) error {
	p := printer(cmd)
	cmd.PrintErrln(p.T("serve.listening", "url", url))
	users, err := app.Accounts.List(cmd.Context())
	if err == nil && len(users) == 0 {
		cmd.PrintErrln(p.T("serve.nobody", "command", "kordon user add NAME --role admin --at "+app.Desk.Network().Railways[0].ID))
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
