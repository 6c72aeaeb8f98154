// Package site runs the whole service on loopback for a test, and visits it as its people do.
package site

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"kordon/gateway/live"
	"kordon/gateway/replay"
	"kordon/gateway/replica"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/testkit"
	"kordon/gateway/web"
)

const beat = 200 * time.Millisecond

// Site is a shift that is being served.
type Site struct {
	*testkit.Shift
	App *web.App
	URL string
	t   testing.TB
}

// New serves a new shift on the border.
func New(t testing.TB) *Site { return Serve(t, testkit.NewShift(t)) }

// Serve serves a shift. Each adjust may change the app before the first route is added.
func Serve(t testing.TB, shift *testkit.Shift, adjust ...func(*web.App)) *Site {
	t.Helper()
	st := shift.Desk.Store()
	app := &web.App{Desk: shift.Desk, Accounts: signin.New(st)}
	app.Live = live.Start(t.Context(), live.Config{Store: st, Beat: beat})
	app.Sites = &replica.Node{Store: st, Live: app.Live}
	for _, change := range adjust {
		change(app)
	}
	srv := httptest.NewServer(server.New(app, server.Options{}))
	t.Cleanup(srv.Close)
	t.Cleanup(app.Live.Close) // Runs first: the server waits for its streams.
	return &Site{shift, app, srv.URL, t}
}

// Visitor is one browser, and the script of the person at it. It follows no redirects.
type Visitor struct {
	User   signin.User
	Token  string      // Sent with [Visitor.Command] and [Visitor.API].
	Header http.Header // Sent with every request.
	Client *http.Client
	site   *Site
}

// Nobody returns a visitor who has not signed in.
func (s *Site) Nobody() *Visitor {
	jar, err := cookiejar.New(nil)
	testkit.Must(s.t, err)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Visitor{Header: http.Header{}, Client: &http.Client{Jar: jar, CheckRedirect: stay}, site: s}
}

// As returns "ROLE@WHERE", signed in and with a token.
func (s *Site) As(post string) *Visitor {
	s.t.Helper()
	ctx, v := s.t.Context(), s.Nobody()
	actor, err := replay.Step{As: post}.Actor(s.Desk.Network())
	testkit.Must(s.t, err)
	testkit.Must(s.t, s.App.Accounts.Meet(ctx, &actor))
	v.User, err = s.App.Accounts.User(ctx, post)
	testkit.Must(s.t, err)
	v.Token, err = s.App.Accounts.NewToken(ctx, post, "")
	testkit.Must(s.t, err)
	session, err := s.App.Accounts.StartSession(ctx, v.User, "")
	testkit.Must(s.t, err)
	home, err := url.Parse(s.URL)
	testkit.Must(s.t, err)
	v.Client.Jar.SetCookies(home, []*http.Cookie{{Name: "kordon_session_" + home.Port(), Value: session}})
	return v
}

// Answer is a response that has been read.
type Answer struct {
	Status int
	Header http.Header
	Body   string
	asked  string
	t      testing.TB
}

// Send makes any request. The headers are given as name, value, name, value.
func (v *Visitor) Send(method, path string, body io.Reader, headers ...string) Answer {
	t := v.site.t
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, v.site.URL+path, body)
	testkit.Must(t, err)
	r.Header = v.Header.Clone()
	for i := 0; i+1 < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	response, err := v.Client.Do(r)
	testkit.Must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	testkit.Must(t, err)
	return Answer{response.StatusCode, response.Header, string(text), method + " " + path, t}
}

// Get opens a page or a paper in the browser.
func (v *Visitor) Get(path string) Answer {
	v.site.t.Helper()
	return v.Send(http.MethodGet, path, nil)
}

// Post sends a form. Its fields are given as name, value, name, value.
func (v *Visitor) Post(path string, fields ...string) Answer {
	v.site.t.Helper()
	form := url.Values{}
	for i := 0; i+1 < len(fields); i += 2 {
		form.Add(fields[i], fields[i+1])
	}
	return v.Send(http.MethodPost, path, strings.NewReader(form.Encode()), "Content-Type", "application/x-www-form-urlencoded")
}

// API reads a path below /api/v1 with the token.
func (v *Visitor) API(path string) Answer {
	v.site.t.Helper()
	return v.Send(http.MethodGet, "/api/v1"+path, nil, "Authorization", "Bearer "+v.Token)
}

// Command gives a command through the API.
func (v *Visitor) Command(name string, with testkit.With, headers ...string) Answer {
	v.site.t.Helper()
	input, err := json.Marshal(with)
	testkit.Must(v.site.t, err)
	headers = append(headers, "Authorization", "Bearer "+v.Token, "Content-Type", "application/json")
	return v.Send(http.MethodPost, "/api/v1/commands/"+name, bytes.NewReader(input), headers...)
}

// Want ends the test unless the answer has the status and contains each of the texts.
func (a Answer) Want(status int, texts ...string) Answer {
	a.t.Helper()
	if a.Status != status {
		a.t.Fatalf("%s: status %d, want %d\n%.4000s", a.asked, a.Status, status, a.Body)
	}
	for _, text := range texts {
		if !strings.Contains(a.Body, text) {
			a.t.Fatalf("%s: no %q in\n%.8000s", a.asked, text, a.Body)
		}
	}
	return a
}

// Without ends the test if the answer contains any of the texts.
func (a Answer) Without(texts ...string) Answer {
	a.t.Helper()
	for _, text := range texts {
		if strings.Contains(a.Body, text) {
			a.t.Fatalf("%s: unwanted %q in\n%.8000s", a.asked, text, a.Body)
		}
	}
	return a
}

// WantRedirect ends the test unless the answer sends the browser to target.
func (a Answer) WantRedirect(target string) {
	a.t.Helper()
	if got := a.Want(http.StatusSeeOther).Header.Get("Location"); got != target {
		a.t.Fatalf("%s: sent to %q, want %q", a.asked, got, target)
	}
}

// Decode reads the answer's JSON into v.
func (a Answer) Decode(v any) {
	a.t.Helper()
	testkit.Must(a.t, json.Unmarshal([]byte(a.Body), v))
}
