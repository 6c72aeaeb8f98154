package signin_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"kordon/border/network"
	"kordon/gateway/signin"
)

const provider = `[[provider]]
railway = "MAV"
issuer = "https://login.example"
client_id = "kordon"
client_secret = "hush"
`

const providers = "url = \"https://kordon.example/\"\n" + provider

func TestProvidersFile(t *testing.T) {
	net, err := network.Builtin(network.Default)
	must(t, err)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(providers)
	must(t, err)
	for _, file := range []string{providers, "\ufeff" + strings.ReplaceAll(providers, "\n", "\r\n"), utf16} {
		if got, err := signin.ParseProviders([]byte(file), net); err != nil || len(got) != 1 || got[0].ClientSecret != "hush" {
			t.Errorf("%q: %v", file, err)
		}
	}
	with := func(old, instead string) string { return strings.Replace(providers, old, instead, 1) }
	for want, file := range map[string]string{
		"url must be":                    provider,
		"no [[provider]]":                with(provider, ""),
		`no railway "zahony"`:            with("MAV", "zahony"),
		"provider 2: MAV already":        providers + provider,
		"issuer must be an https":        with("https://login", "http://login"),
		"client_id is missing":           with(`client_id = "kordon"`, ""),
		`line 6: unknown key "provider.`: with("client_secret", "secret"),
		"line 6: ":                       with(`"hush"`, `"hush`),
		"larger than 64 KiB":             providers + strings.Repeat("\n", signin.MaxProvidersBytes),
	} {
		_, err := signin.ParseProviders([]byte(file), net)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") {
			t.Errorf("got %v, want %q and no secret", err, want)
		}
	}
}
