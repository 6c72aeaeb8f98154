package mail_test

import (
	"crypto/tls"
	"errors"
	"net"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"kordon/gateway/mail"
	"kordon/gateway/testkit"
)

var errStranger = errors.New("wrong name or password")

// guarded takes mail only from "kordon" with the password "p@ss", given by one mechanism.
type guarded struct {
	smtp.Session
	mechanism string
	said      []string
}

func (g *guarded) AuthMechanisms() []string         { return []string{g.mechanism} }
func (g *guarded) Auth(string) (sasl.Server, error) { return g, nil }

func (g *guarded) known() bool { return strings.Join(g.said, " ") == "kordon p@ss" }

// Next hears PLAIN, which says both at once, and LOGIN, which is asked for each.
func (g *guarded) Next(response []byte) (challenge []byte, done bool, err error) {
	g.said = append(g.said, strings.FieldsFunc(string(response), func(r rune) bool { return r == 0 })...)
	if len(g.said) < 2 {
		return []byte([]string{"Username:", "Password:"}[len(g.said)]), false, nil
	} else if !g.known() {
		return nil, true, errStranger
	}
	return nil, true, nil
}

func (g *guarded) Mail(from string, options *smtp.MailOptions) error {
	if !g.known() {
		return errStranger
	}
	return g.Session.Mail(from, options)
}

func TestAPasswordOpensEachKindOfServer(t *testing.T) {
	certified := httptest.NewTLSServer(nil)
	certified.Close()
	for _, way := range []string{"smtps", "starttls", "loopback"} {
		for _, mechanism := range []string{"PLAIN", "LOGIN"} {
			t.Run(way+" "+mechanism, func(t *testing.T) {
				scheme := "smtp"
				server := testkit.NewMailServer(t, func(s *smtp.Server, l *net.Listener) {
					open := s.Backend
					s.Backend = smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) {
						session, err := open.NewSession(c)
						return &guarded{Session: session, mechanism: mechanism}, err
					})
					switch way {
					case "smtps":
						scheme, *l = way, tls.NewListener(*l, certified.TLS)
					case "starttls":
						s.TLSConfig = certified.TLS
					default:
						s.AllowInsecureAuth = true
					}
				})
				send := func(password string) error {
					carrier, err := mail.ParseSMTP(scheme+"://kordon:"+password+"@"+server.Address, "kordon@example.org")
					testkit.Must(t, err)
					if carrier.Trust(certified.Certificate()); way != "loopback" {
						carrier.Afar()
					}
					return carrier.Send(t.Context(), mail.Letter{To: traction, Subject: "x", Body: "y"})
				}
				if err := send("hidden"); err == nil || !strings.Contains(err.Error(), errStranger.Error()) || strings.Contains(err.Error(), "hidden") {
					t.Errorf("with a wrong password: %v", err)
				}
				testkit.Must(t, send("p%40ss"))
				got := server.To(traction)
				if len(got) != 1 || got[0].Encrypted != (way != "loopback") || !strings.HasSuffix(got[0].Header.Get("Message-ID"), "@example.org>") {
					t.Errorf("taken: %+v", got)
				}
			})
		}
	}
}
