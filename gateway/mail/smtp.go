package mail

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"net"
	netmail "net/mail"
	"net/url"
	"strconv"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"

	"kordon/border/record"
	"kordon/gateway/signin"
)

// SMTP is a mail server.
type SMTP struct {
	host     string
	port     int
	implicit bool // TLS from the first byte.
	local    bool // What is said to it does not leave the machine.
	user     *url.Userinfo
	from     *netmail.Address
	roots    *x509.CertPool // The system's, if nil.
}

// ParseSMTP reads a server's URL and the sender's address. Its refusal repeats neither, since a URL can hold a password.
func ParseSMTP(server, from string) (*SMTP, error) {
	u, err := url.Parse(server)
	if err != nil || u.Scheme != "smtp" && u.Scheme != "smtps" || u.Hostname() == "" || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
		return nil, record.Refuse("input.invalid/smtp", "", nil)
	}
	s := &SMTP{host: u.Hostname(), implicit: u.Scheme == "smtps", local: signin.Loopback(u.Hostname()), user: u.User}
	usual := map[string]string{"smtp": "587", "smtps": "465"}[u.Scheme]
	if s.port, err = strconv.Atoi(cmp.Or(u.Port(), usual)); err != nil || s.port < 1 || s.port > 65535 {
		return nil, record.Refuse("input.invalid/smtp", "", nil)
	}
	if s.from, err = netmail.ParseAddress(from); err != nil {
		return nil, record.Refuse("input.invalid/mail_from", "", nil)
	}
	s.from.Name = cmp.Or(s.from.Name, "Kordon")
	return s, nil
}

// ParsePublicURL reads the address at which people reach Kordon, and returns it ready for a path.
func ParsePublicURL(text string) (string, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || u.RawQuery+u.Fragment != "" {
		return "", record.Refuse("input.invalid/public_url", "", nil)
	}
	return strings.TrimRight(u.String(), "/"), nil
}

// Send hands a letter to the server, over a connection of its own that ends with ctx.
func (s *SMTP) Send(ctx context.Context, l Letter) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.FromMailAddress(s.from)
	message.ToMailAddress(&netmail.Address{Address: l.To})
	message.Subject(l.Subject)
	message.SetMessageIDWithValue(rand.Text() + s.from.Address[strings.LastIndex(s.from.Address, "@"):]) // Else it names this machine.
	message.SetGenHeader(gomail.HeaderContentLang, string(l.Lang))
	message.SetGenHeader("Auto-Submitted", "auto-generated") // No out-of-office answers.
	message.SetBodyString(gomail.TypeTextPlain, l.Body)
	client, err := gomail.NewClient(s.host, s.options(ctx)...)
	if err == nil {
		err = client.DialWithContext(ctx)
	}
	if err == nil {
		err = client.Send(message)
	}
	if err != nil && !message.IsDelivered() {
		return cmp.Or(context.Cause(ctx), err)
	}
	_ = client.Close() // The server has taken it.
	return nil
}

func (s *SMTP) options(session context.Context) []gomail.Option {
	secure := &tls.Config{ServerName: s.host, RootCAs: s.roots, MinVersion: tls.VersionTLS12}
	policy, auth := gomail.TLSMandatory, gomail.WithSMTPAuth(gomail.SMTPAuthAutoDiscover)
	if s.implicit {
		policy = gomail.TLSOpportunistic // The connection has it already.
	} else if s.local { // Plain text would do here, so a relay's self-made certificate does too.
		policy, secure.InsecureSkipVerify = gomail.TLSOpportunistic, true
		auth = gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc)
	}
	dial := func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		context.AfterFunc(session, func() { _ = conn.Close() }) // The library heeds a context only while it dials.
		if s.implicit {
			return tls.Client(conn, secure), nil
		}
		return conn, nil
	}
	options := []gomail.Option{
		gomail.WithPort(s.port), gomail.WithTLSPolicy(policy), gomail.WithTLSConfig(secure),
		gomail.WithDialContextFunc(dial), gomail.WithTimeout(time.Minute),
	}
	if password, _ := s.user.Password(); s.user != nil {
		options = append(options, auth, gomail.WithUsername(s.user.Username()), gomail.WithPassword(password))
	}
	return options
}
