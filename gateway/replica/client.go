package replica

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/mail"
	"kordon/gateway/store"
)

const (
	// silence is how long the other site may send nothing. A slow link that still carries is waited for.
	silence = beat + 8*time.Second
	// maxAnswer is far above an excerpt that ends with the largest entry and attachment.
	maxAnswer = 96 << 20
)

// Client asks another site, with an auditor's token.
type Client struct {
	URL   string
	token string
	http  *http.Client
}

// NewClient checks the URL, but does not ask anything yet.
func NewClient(address, token string) (*Client, error) {
	home, err := mail.ParsePublicURL(strings.TrimSpace(address)) // It is shown as a link too.
	if err != nil {
		return nil, record.Refuse("input.invalid/site_url", "", nil)
	}
	if token = strings.TrimSpace(token); token == "" || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, record.Refuse("input.invalid/site_token", "", nil)
	}
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse } // The token is for this host only.
	return &Client{home, token, &http.Client{Transport: http.DefaultTransport.(*http.Transport).Clone(), CheckRedirect: stay}}, nil
}

// Failure is why a follower got nothing.
type Failure struct {
	Trouble Trouble
	URL     string
	Cause   error
}

func (f Failure) Error() string { return f.Cause.Error() }

// Phrase gives the failure's text in the catalogue.
func (f Failure) Phrase() (string, record.Facts) {
	return "follow." + string(f.Trouble), record.Facts{"url": f.URL, "cause": store.Remark(f.Cause)}
}

// errBusy asks for a pause, and is no trouble: the other site limits each token's rate.
var errBusy = errors.New("the other site asks for a pause")

// ask gives read the body of a 200.
func (c *Client) ask(ctx context.Context, method, path string, body []byte, read func(io.Reader) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	quiet := time.AfterFunc(silence, func() { cancel(fmt.Errorf("nothing came for %v", silence)) })
	defer quiet.Stop()
	request, err := http.NewRequestWithContext(ctx, method, c.URL+"/api/v1"+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(request)
	if err != nil {
		return c.lost(err)
	}
	defer response.Body.Close()
	switch status := errors.New(response.Status); {
	case response.StatusCode == http.StatusTooManyRequests:
		return Failure{Unreachable, c.URL, errBusy}
	case response.StatusCode == http.StatusUnauthorized || response.StatusCode == http.StatusForbidden:
		return Failure{Refused, c.URL, status}
	case response.StatusCode >= http.StatusInternalServerError:
		return Failure{Unreachable, c.URL, status}
	case response.StatusCode != http.StatusOK:
		return Failure{Strange, c.URL, status}
	}
	from := &watched{from: io.LimitReader(response.Body, maxAnswer), quiet: quiet}
	if err = read(from); from.err != nil {
		return c.lost(from.err)
	}
	return err
}

// lost drops the connections too: one of HTTP/2 would be tried again, however dead.
func (c *Client) lost(cause error) error {
	c.http.CloseIdleConnections()
	if failed, ok := errors.AsType[*url.Error](cause); ok {
		cause = failed.Err
	}
	return Failure{Unreachable, c.URL, cause}
}

// watched tells a link that broke from an answer that makes no sense.
type watched struct {
	from  io.Reader
	quiet *time.Timer
	err   error
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.from.Read(p)
	if w.quiet.Reset(silence); !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

func (c *Client) strange() error {
	return Failure{Strange, c.URL, errors.New("the answer is not in a format that this release reads")}
}

func (c *Client) greet(ctx context.Context, g Greeting) (a Answer, err error) {
	body, err := json.Marshal(g)
	if err != nil {
		return a, err
	}
	err = c.ask(ctx, http.MethodPost, GreetingPath, body, func(from io.Reader) error {
		if text, err := io.ReadAll(from); err != nil || json.Unmarshal(text, &a) != nil || a.Format != format {
			return c.strange()
		}
		return nil
	})
	return a, err
}

// excerpt is what came for one request.
type excerpt struct {
	heading
	links []store.Link
	came  time.Time // When it began to.
}

func (c *Client) entries(ctx context.Context, after int64, wait bool) (e excerpt, err error) {
	err = c.ask(ctx, http.MethodGet, fmt.Sprintf("%s?after=%d&wait=%t", EntriesPath, after, wait), nil, func(from io.Reader) error {
		e.came = time.Now()
		lines := bufio.NewReaderSize(from, 32<<10)
		if text, err := lines.ReadBytes('\n'); err != nil || json.Unmarshal(text, &e.heading) != nil || e.Format != format || e.Entries > 100*maxEntries {
			return c.strange()
		}
		for i := range int64(e.Entries) {
			text, err := lines.ReadBytes('\n')
			if err != nil {
				return c.lost(io.ErrUnexpectedEOF)
			}
			var l line
			if json.Unmarshal(text, &l) != nil { // It came whole, so it is stored so. The chain will refuse it.
				l = line{Head: store.Head{Seq: after + i + 1}, Entry: text}
			}
			e.links = append(e.links, store.Link{Head: l.Head, Body: l.Entry, File: l.File})
		}
		_, _ = io.Copy(io.Discard, lines) // Only then is the connection used again.
		return nil
	})
	return e, err
}

// HashAt returns the hash of one of the other site's entries, or "" if it has none of that number.
func (c *Client) HashAt(ctx context.Context, seq int64) (hash string, err error) {
	err = c.ask(ctx, http.MethodGet, fmt.Sprintf("/journal?after=%d&limit=1", seq-1), nil, func(from io.Reader) error {
		var page struct{ Entries []store.Head }
		if text, err := io.ReadAll(from); err != nil || json.Unmarshal(text, &page) != nil || page.Entries == nil {
			return c.strange()
		}
		if len(page.Entries) > 0 && page.Entries[0].Seq == seq {
			hash = page.Entries[0].Hash
		}
		return nil
	})
	return hash, err
}
