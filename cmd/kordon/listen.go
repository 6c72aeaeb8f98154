package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"kordon/gateway/server"
)

// listenFlags say how a node meets the network.
type listenFlags struct {
	address, metrics, cert, key string
	proxies                     []string
}

func (f *listenFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.address, "listen", "127.0.0.1:8080", "`address` to listen on")
	flags.StringVar(&f.metrics, "metrics", "", "a private `address` to serve Prometheus metrics on (default: none)")
	flags.StringVar(&f.cert, "tls-cert", "", "PEM `file` with the certificate chain, read again when it changes")
	flags.StringVar(&f.key, "tls-key", "", "PEM `file` with the certificate's key")
	flags.StringSliceVar(&f.proxies, "trusted-proxy", nil, "`addresses` or networks of proxies whose X-Forwarded-For is believed")
}

// listen returns the listener and its URL.
func (f *listenFlags) listen(log *slog.Logger) (net.Listener, string, error) {
	if (f.cert == "") != (f.key == "") {
		return nil, "", said("serve.tls_pair")
	}
	plain, err := net.Listen("tcp", f.address)
	if err != nil {
		return nil, "", err
	}
	if f.cert == "" {
		if !plain.Addr().(*net.TCPAddr).IP.IsLoopback() && len(f.proxies) == 0 {
			log.Warn("browsers cannot sign in over plain HTTP from another machine: give --tls-cert, or --trusted-proxy behind a TLS proxy")
		}
		return plain, "http://" + plain.Addr().String(), nil
	}
	secured, err := server.WithTLS(plain, f.cert, f.key)
	if err != nil {
		_ = plain.Close()
		return nil, "", fmt.Errorf("--tls-cert, --tls-key: %w", err)
	}
	return secured, "https://" + plain.Addr().String(), nil
}

func (f *listenFlags) trusted() (networks []netip.Prefix, err error) {
	for _, text := range f.proxies {
		network, err := netip.ParsePrefix(strings.TrimSpace(text))
		if one, notOne := netip.ParseAddr(strings.TrimSpace(text)); notOne == nil {
			network = netip.PrefixFrom(one.Unmap(), one.Unmap().BitLen())
		} else if err != nil {
			return nil, said("serve.bad_proxy", "value", text)
		}
		networks = append(networks, network)
	}
	return networks, nil
}

// serveMetrics serves in the background until ctx ends.
func (f *listenFlags) serveMetrics(ctx context.Context, metrics *server.Metrics, log *slog.Logger) error {
	listener, err := net.Listen("tcp", f.metrics)
	if err != nil {
		return err
	}
	go func() {
		if err := server.Run(ctx, listener, metrics.Handler()); err != nil {
			log.Error("metrics have stopped", "error", err)
		}
	}()
	return nil
}

// logFlags say how a node logs.
type logFlags struct {
	json  bool
	level slog.Level
}

func (f *logFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "log-json", false, "log JSON lines instead of key=value ones")
	cmd.Flags().TextVar(&f.level, "log-level", slog.LevelInfo, "`level`: info logs every request; warn or error only trouble")
}

func (f *logFlags) logger(to io.Writer) *slog.Logger {
	if f.json {
		return slog.New(slog.NewJSONHandler(to, &slog.HandlerOptions{Level: f.level}))
	}
	return slog.New(slog.NewTextHandler(to, &slog.HandlerOptions{Level: f.level}))
}

// readyCommand is for an image that has no other program to ask with.
func readyCommand() *cobra.Command {
	return &cobra.Command{
		Use: "ready URL", Short: "Exit with 0 if the node at URL can take commands", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			response, err := (&http.Client{Timeout: 3 * time.Second}).Get(strings.TrimSuffix(args[0], "/") + "/readyz")
			if err != nil {
				return err
			}
			defer response.Body.Close()
			if response.StatusCode != http.StatusOK {
				why, _ := bufio.NewReader(io.LimitReader(response.Body, 200)).ReadString('\n') // Without it, the status must do.
				return fmt.Errorf("%s: %s %q", response.Request.URL.Redacted(), response.Status, strings.TrimSpace(why))
			}
			return nil
		},
	}
}
