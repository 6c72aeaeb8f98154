package testkit

import (
	"errors"
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"
)

// MailServer is an SMTP server on loopback. It knows no address that begins with "unknown".
type MailServer struct {
	Address  string
	Status   atomic.Int64 // Zero to take mail; else its SMTP code, or [Hang].
	Attempts atomic.Int64

	t     testing.TB
	mu    sync.Mutex
	taken []Mail
}

// Mail is a message as its reader would see it.
type Mail struct {
	To, Subject, Body string
	Header            mail.Header
	Encrypted         bool
}

// NewMailServer starts a server. Each adjust may change it, and wrap its listener.
func NewMailServer(t testing.TB, adjust ...func(*smtp.Server, *net.Listener)) *MailServer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	s := &MailServer{Address: listener.Addr().String(), t: t}
	server := smtp.NewServer(smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) { return &mailSession{server: s, conn: c}, nil }))
	for _, change := range adjust {
		change(server, &listener)
	}
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	return s
}

// To lists what it has taken for an address.
func (s *MailServer) To(address string) []Mail {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.taken), func(m Mail) bool { return m.To != address })
}

// Await returns the nth message to an address, counting from one.
func (s *MailServer) Await(address string, n int) Mail {
	s.t.Helper()
	Eventually(s.t, address+" has mail", func() bool { return len(s.To(address)) >= n })
	return s.To(address)[n-1]
}

type mailSession struct {
	server *MailServer
	conn   *smtp.Conn
	to     string
}

func (*mailSession) Reset()        {}
func (*mailSession) Logout() error { return nil }

func (s *mailSession) Mail(string, *smtp.MailOptions) error {
	status := int(s.server.Status.Load())
	if s.server.Attempts.Add(1); status == Hang {
		<-s.server.t.Context().Done()
		return errors.New("too late")
	} else if status != 0 {
		return &smtp.SMTPError{Code: status, Message: "not now"}
	}
	return nil
}

func (s *mailSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	if s.to = to; strings.HasPrefix(to, "unknown") {
		return &smtp.SMTPError{Code: 550, Message: "no such mailbox"}
	}
	return nil
}

func (s *mailSession) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	m := Mail{To: s.to, Header: message.Header}
	_, m.Encrypted = s.conn.TLSConnectionState()
	body, unread := io.ReadAll(quotedprintable.NewReader(message.Body))
	m.Subject, err = new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	m.Body = strings.NewReplacer("\r\n", "\n", "\u00a0", " ").Replace(string(body))
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	s.server.taken = append(s.server.taken, m)
	return errors.Join(unread, err)
}
