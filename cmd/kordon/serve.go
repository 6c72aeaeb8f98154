package main

import (
	"fmt"
	"log/slog"
	"net"

	"github.com/spf13/cobra"

	"kordon/gateway/desk"
	"kordon/gateway/limit"
	"kordon/gateway/live"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/i18n"
)

type serveFlags struct {
	at                             *store.Location
	network, listen, wording, oidc *string
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the service",
		Long: "Runs the service until it is interrupted. It has no users at first: add them with \"kordon user add\".\n" +
			"Each flag can also be given as a variable, such as KORDON_LISTEN.",
		Args: cobra.NoArgs,
	}
	flags := serveFlags{
		at:      storeFlags(cmd, defaultData),
		network: networkFlag(cmd),
		listen:  cmd.Flags().String("listen", "127.0.0.1:8080", "`address` to listen on"),
		wording: cmd.Flags().String("wording", "", "a catalogue `file` with a railway's approved wording, laid over Kordon's"),
		oidc:    cmd.Flags().String("oidc", "", "a `file` that names the railways' OpenID Connect providers"),
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return serve(cmd, flags) }
	return cmd
}

func serve(cmd *cobra.Command, flags serveFlags) (err error) {
	ctx, log := cmd.Context(), slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	var config desk.Config
	if config.Wording, err = loadWording(*flags.wording); err != nil {
		return err
	}
	if config.Network, err = loadNetwork(*flags.network); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", *flags.listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	if config.Store, err = store.Open(ctx, *flags.at); err != nil {
		return err
	}
	defer config.Store.Close()

	app := &web.App{Accounts: signin.New(config.Store), Live: live.Start(ctx, live.Config{Store: config.Store, Log: log})}
	defer app.Live.Close()
	config.Wake = app.Live.Wake
	if app.Desk, err = desk.Open(ctx, config); err != nil {
		return err
	}
	app.Limits = limit.Start(ctx, nil)
	if app.Providers, err = loadProviders(*flags.oidc, app.Desk.Network()); err != nil {
		return err
	}
	if err := announce(cmd, app, "http://"+listener.Addr().String()); err != nil {
		return err
	}
	return server.Run(ctx, listener, server.New(app, server.Options{Log: log}))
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
