//go:build linux

package main

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kordon/gateway/checkpoint"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// certify writes a new certificate for 127.0.0.1 into dir, and makes the service's client trust only that.
func (s *service) certify(dir string) (certFile, keyFile string) {
	keyText, _, err := checkpoint.NewKey()
	testkit.Must(s.t, err)
	key, err := checkpoint.ParsePrivate(keyText)
	testkit.Must(s.t, err)
	wanted := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, wanted, wanted, key.Public(), key)
	testkit.Must(s.t, err)
	certText, roots := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), x509.NewCertPool()
	roots.AppendCertsFromPEM(certText)
	s.client.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, ForceAttemptHTTP2: true}
	certFile, keyFile = filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")
	testkit.Must(s.t, os.WriteFile(keyFile, keyText, 0o600))
	testkit.Must(s.t, os.WriteFile(certFile, certText, 0o600))
	return certFile, keyFile
}

func (s *service) want(url, as string, status int, texts ...string) []byte {
	s.t.Helper()
	got, body := s.get(url, as)
	for _, text := range append(texts, "") {
		if got != status || !bytes.Contains(body, []byte(text)) {
			s.t.Fatalf("%s: want %d and %q, got %d %.2000s", url, status, text, got, body)
		}
	}
	return body
}

// The arrangement of docker-compose.yml, as plain processes, with the very same Caddyfile.
func TestTwoNodesBehindTheProxy(t *testing.T) {
	caddy, dir, address := testkit.Program(t, "caddy"), t.TempDir(), testkit.FreeAddress(t)
	s, postgres, _ := twoNodes(t, "--trusted-proxy=127.0.0.1", "--log-json")
	cert, key := s.certify(dir)
	testkit.StartDaemon(t, func() *exec.Cmd {
		cmd := exec.Command(caddy, "run", "--config", "../../examples/deploy/Caddyfile")
		cmd.Env = []string{
			"HOME=" + dir, "BIND=127.0.0.1", "SITE=" + address, "TLS=" + cert + " " + key,
			"NODES=" + strings.ReplaceAll(strings.Join(s.urls, " "), "http://", ""),
		}
		return cmd
	}, testkit.Listening(address), os.Kill)
	site := "https://" + address
	s.urls = []string{site}

	tr := s.startTraffic()
	for _, node := range s.nodes {
		board := s.board(site)
		tr.flows()
		board.Await(tr.acks.Load())
		node.Stop(os.Interrupt) // As for a new release.
		tr.flows()
		node.Start()
	}
	tr.settle()

	postgres.Kill()
	for _, node := range s.nodes {
		s.awaitReady(node, http.StatusServiceUnavailable)
	}
	time.Sleep(1500 * time.Millisecond) // Until the proxy has noticed too.
	s.want(site+"/api/v1/claims?lang=hu", "dispatcher@chop", http.StatusServiceUnavailable, "service.unavailable")
}

func TestOneNodeWithItsOwnCertificate(t *testing.T) {
	dir, metrics := t.TempDir(), testkit.FreeAddress(t)
	s := newService(t, store.Location{Dir: dir}, "dispatcher@zahony", "auditor@UZ")
	cert, key := s.certify(dir)
	node := s.start("--tls-cert="+cert, "--tls-key="+key, "--checkpoint-key="+key, "--metrics="+metrics, "--log-json")
	site := strings.Replace(node.url, "http", "https", 1)
	board := s.board(site)
	s.must(site, order{as: "dispatcher@zahony", command: "duty.take"})
	board.Await(2)

	s.want(site+"/metrics", "auditor@UZ", http.StatusNotFound)
	s.want("http://"+metrics+"/metrics", "", http.StatusOK,
		`kordon_commands_total{command="duty.take",ending="ok"} 1`, "kordon_journal_head 2", "kordon_boards 1", "kordon_store_up 1")

	s.want(site+"/api/v1/journal/export", "dispatcher@zahony", http.StatusForbidden)
	kept, err := checkpoint.Read(bytes.NewReader(s.want(site+"/api/v1/journal/checkpoint", "auditor@UZ", http.StatusOK)))
	testkit.Must(t, err)
	private, err := loadKey(key, checkpoint.ParsePrivate)
	testkit.Must(t, err)
	export := s.want(site+"/api/v1/journal/export", "auditor@UZ", http.StatusOK)
	keys := []ed25519.PublicKey{private.Public().(ed25519.PublicKey)}
	if last, err := checkpoint.Prove(bytes.NewReader(export), kept, keys, nil); last.Seq != 2 {
		t.Errorf("proved up to %d: %v", last.Seq, err)
	}

	s.certify(dir)
	s.want(site+"/readyz", "", http.StatusOK)
}

func TestOnlyATrustedProxyMaySayWhoAsks(t *testing.T) {
	s := newService(t, store.Location{Dir: t.TempDir()})
	for trusted, client := range map[string]string{"": "127.0.0.1", "192.0.2.1": "127.0.0.1", "127.0.0.0/8": "192.0.2.7"} {
		node := s.start("--trusted-proxy=" + trusted)
		s.send(http.MethodGet, node.url+"/api/v1/claims", "", nil, "X-Forwarded-For", "192.0.2.99, 192.0.2.7", "X-Real-IP", "192.0.2.8")
		testkit.Eventually(t, "the request is logged", func() bool { return strings.Contains(node.Output(), "/claims") })
		if _, line, _ := strings.Cut(node.Output(), "/claims"); !strings.Contains(line, "client="+client+" ") {
			t.Errorf("trusting %q: %s", trusted, line)
		}
	}
}

func TestComposeFileNeedsItsSecretsAndNamesRealFlags(t *testing.T) {
	program := testkit.Program(t, "docker-compose")
	config := func(env ...string) ([]byte, error) {
		cmd := exec.Command(program, "--env-file", os.DevNull, "-f", "../../docker-compose.yml", "config", "--format", "json")
		cmd.Env = append([]string{"HOME=" + t.TempDir(), "SITE=localhost"}, env...)
		return cmd.Output()
	}
	for _, only := range []string{"POSTGRES_PASSWORD=x", "REDIS_PASSWORD=x"} {
		if _, err := config(only); err == nil {
			t.Errorf("%s is enough: the other secret is built in", only)
		}
	}
	text, err := config("POSTGRES_PASSWORD=x", "REDIS_PASSWORD=x")
	testkit.Must(t, err)
	var file struct {
		Services map[string]struct {
			Environment map[string]string
			Ports       []any
			Healthcheck any
		}
	}
	testkit.Must(t, json.Unmarshal(text, &file))
	if len(file.Services) != 5 {
		t.Errorf("%d services", len(file.Services))
	}
	for name, service := range file.Services {
		if service.Healthcheck == nil || len(service.Ports) > 0 != (name == "proxy") {
			t.Errorf("%s has the health check %v and the ports %v", name, service.Healthcheck, service.Ports)
		}
		for variable, value := range service.Environment {
			if flag, ours := strings.CutPrefix(variable, "KORDON_"); ours {
				testkit.Must(t, serveCommand().Flags().Set(strings.ToLower(strings.ReplaceAll(flag, "_", "-")), value))
			}
		}
	}
}
