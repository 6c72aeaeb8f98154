package signin

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"kordon/border/network"
)

// MaxProvidersBytes limits the file that names the providers.
const MaxProvidersBytes = 64 << 10

// CallbackPath is where a provider sends the browser back to, followed by the railway's id.
const CallbackPath = "/oidc/callback/"

// ParseProviders reads the TOML file that names the railways' providers. It contacts none of them.
func ParseProviders(file []byte, net *network.Network) ([]*Provider, error) {
	var config struct {
		URL       string      `toml:"url"` // Kordon's own, as browsers see it.
		Providers []*Provider `toml:"provider"`
	}
	if err := decodeStrictly(file, &config); err != nil {
		return nil, err
	}
	if err := checkURL("url", config.URL); err != nil {
		return nil, err
	}
	if len(config.Providers) == 0 {
		return nil, errors.New("there is no [[provider]]")
	}
	for i, p := range config.Providers {
		if err := p.check(net, config.Providers[:i]); err != nil {
			return nil, fmt.Errorf("provider %d: %w", i+1, err)
		}
		p.callback = strings.TrimSuffix(config.URL, "/") + CallbackPath + url.PathEscape(p.Railway)
	}
	return config.Providers, nil
}

// decodeStrictly names a mistake by its line and never quotes it, since the line may hold a secret.
func decodeStrictly(file []byte, into any) error {
	if len(file) > MaxProvidersBytes {
		return fmt.Errorf("the file is larger than %d KiB", MaxProvidersBytes>>10)
	}
	file, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), file) // As Notepad saves it.
	if err != nil {
		return err
	}
	err = toml.NewDecoder(bytes.NewReader(file)).DisallowUnknownFields().Decode(into)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("line %d: unknown key %q", line, strings.Join(unknown.Errors[0].Key(), "."))
	}
	if malformed, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := malformed.Position()
		return fmt.Errorf("line %d: %w", line, err)
	}
	return err
}

func (p *Provider) check(net *network.Network, earlier []*Provider) error {
	switch railway := net.Railway(p.Railway); {
	case railway == nil || railway.ID != p.Railway:
		return fmt.Errorf("the network has no railway %q", p.Railway)
	case slices.ContainsFunc(earlier, func(other *Provider) bool { return other.Railway == p.Railway }):
		return fmt.Errorf("%s already has a provider", p.Railway)
	case p.ClientID == "":
		return errors.New("client_id is missing")
	}
	return checkURL("issuer", p.Issuer)
}

func checkURL(key, text string) error {
	if u, err := url.Parse(text); err == nil && u.Host != "" {
		if u.Scheme == "https" || u.Scheme == "http" && Loopback(u.Hostname()) {
			return nil
		}
	}
	return fmt.Errorf("%s must be an https:// address", key)
}

// Loopback reports whether a host is this machine, the only one to which secrets may go without TLS.
func Loopback(host string) bool {
	address, _ := netip.ParseAddr(host) // A name is no address, and so not a loopback one.
	return address.IsLoopback() || host == "localhost" || strings.HasSuffix(host, ".localhost")
}
