package main

import (
	"cmp"
	"context"
	"net"
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"kordon/border/network"
	"kordon/gateway/demo"
	"kordon/gateway/desk"
	"kordon/gateway/limit"
	"kordon/gateway/live"
	"kordon/gateway/mail"
	"kordon/gateway/replica"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/web"
)

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Serve a throw-away line with example people, trains and rates",
		Args:  cobra.NoArgs,
	}
	address := cmd.Flags().String("listen", "127.0.0.1:8080", "loopback `address` to listen on")
	networkName := networkFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		line, err := loadNetwork(cmp.Or(*networkName, network.Default))
		if err != nil {
			return err
		}
		host, port, err := net.SplitHostPort(*address)
		if err != nil {
			return err
		}
		if host = cmp.Or(host, "127.0.0.1"); !signin.Loopback(host) {
			cmd.PrintErrln("kordon:", printer(cmd).T("demo.loopback"))
			return exit{status: 1}
		}
		listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
		if err != nil {
			return err
		}
		defer listener.Close()
		return serveDemo(cmd, listener, line)
	}
	return cmd
}

func serveDemo(cmd *cobra.Command, listener net.Listener, line *network.Network) error {
	ctx := cmd.Context()
	dir, err := os.MkdirTemp("", "kordon-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	st, err := store.Open(ctx, store.Location{Dir: dir, Scratch: true})
	if err != nil {
		return err
	}
	defer st.Close()
	if err := demo.Fill(ctx, st, line, time.Now()); err != nil {
		return err
	}
	go stayLight(ctx)
	n := &node{mail: &mail.Sender{Carrier: &mail.Postbox{}, PublicURL: "http://" + listener.Addr().String()}}
	app := &n.app
	*app = web.App{Demo: true, Accounts: signin.New(st), Limits: limit.Start(ctx, nil), Live: live.Start(ctx, live.Config{Store: st})}
	defer app.Live.Close()
	if app.Desk, err = desk.Open(ctx, desk.Config{Store: st, Wake: app.Live.Wake}); err != nil {
		return err
	}
	cmd.PrintErrln(printer(cmd).T("demo.ready", "url", n.mail.PublicURL+"/demo"))
	app.Sites = &replica.Node{Store: st, Live: app.Live}
	ctx, stop := context.WithCancel(ctx)
	defer n.jobs.Wait()
	defer stop()
	n.startJobs(ctx)
	return server.Run(ctx, listener, server.New(app, server.Options{}))
}

// stayLight gives back what playing the example week or printing a paper took. The runtime alone
// would keep it for minutes, and the demo runs beside other work.
func stayLight(ctx context.Context) {
	for ctx.Err() == nil {
		debug.FreeOSMemory()
		time.Sleep(10 * time.Second)
	}
}
