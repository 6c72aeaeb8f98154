package signin

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"kordon/border/network"
	"kordon/border/record"
)

// Provider is a railway's OpenID Connect provider. It says who somebody is; his role and post are
// those of the account that the railway's admin gave him.
type Provider struct {
	Railway      string `toml:"railway"`
	Issuer       string `toml:"issuer"`
	ClientID     string `toml:"client_id"`
	ClientSecret string `toml:"client_secret"`
	Claim        string `toml:"claim"` // Holds the user name; preferred_username by default.
	// NoAuthTime lets in the people of a provider that never says when they signed in.
	NoAuthTime bool `toml:"no_auth_time"`

	callback string
	// found is filled on first use, so that a provider that is down cannot stop Kordon from starting.
	found atomic.Pointer[oidc.Provider]
}

// Attempt is what a browser keeps while it is away at the provider.
type Attempt struct {
	State, Nonce, Verifier string
}

// NewAttempt returns fresh secrets.
func NewAttempt() Attempt { return Attempt{rand.Text(), rand.Text(), oauth2.GenerateVerifier()} }

// Identity is a person as a provider vouches for him.
type Identity struct {
	Railway string
	Subject string // Unlike his name, never given to anybody else.
	Name    string
}

var providerClient = &http.Client{Timeout: 10 * time.Second}

func (p *Provider) config(ctx context.Context) (*oauth2.Config, error) {
	if p.found.Load() == nil {
		found, err := oidc.NewProvider(oidc.ClientContext(ctx, providerClient), p.Issuer)
		if err != nil {
			return nil, err
		}
		p.found.Store(found)
	}
	return &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.ClientSecret, Endpoint: p.found.Load().Endpoint(),
		RedirectURL: p.callback, Scopes: []string{oidc.ScopeOpenID, "profile", "email"},
	}, nil
}

// Begin returns the address to send the browser to. It asks the provider for a fresh sign-in,
// because the previous shift may still be signed in there.
func (p *Provider) Begin(ctx context.Context, a Attempt) (string, error) {
	config, err := p.config(ctx)
	if err != nil {
		return "", err
	}
	return config.AuthCodeURL(a.State, oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier),
		oauth2.SetAuthURLParam("prompt", "login"), oauth2.SetAuthURLParam("max_age", "0")), nil
}

// Finish trades the query that the browser came back with for who he is.
func (p *Provider) Finish(ctx context.Context, a Attempt, query url.Values) (Identity, error) {
	if a.State == "" || query.Get("state") != a.State {
		return Identity{}, errors.New("this browser did not begin that sign-in")
	}
	if query.Has("error") {
		return Identity{}, fmt.Errorf("the provider refused: %.100q %.300q", query.Get("error"), query.Get("error_description"))
	}
	config, err := p.config(ctx)
	if err != nil {
		return Identity{}, err
	}
	ctx = oidc.ClientContext(ctx, providerClient)
	answer, err := config.Exchange(ctx, query.Get("code"), oauth2.VerifierOption(a.Verifier))
	if err != nil {
		return Identity{}, err
	}
	raw, _ := answer.Extra("id_token").(string)
	token, err := p.found.Load().Verifier(&oidc.Config{ClientID: p.ClientID}).Verify(ctx, raw)
	if err != nil {
		return Identity{}, err
	}
	if token.Nonce != a.Nonce {
		return Identity{}, errors.New("the ID token is from another sign-in")
	}
	var said claims
	if err := token.Claims(&said); err != nil {
		return Identity{}, err
	}
	if err := p.needFresh(said); err != nil {
		return Identity{}, err
	}
	name, err := said.name(p.Claim)
	if err != nil && p.found.Load().UserInfoEndpoint() != "" { // In the code flow it may keep all but "sub" for there.
		if said, err = p.userInfo(ctx, answer, token.Subject); err == nil {
			name, err = said.name(p.Claim)
		}
	}
	return Identity{Railway: p.Railway, Subject: token.Issuer + " " + token.Subject, Name: name}, err
}

func (p *Provider) userInfo(ctx context.Context, access *oauth2.Token, subject string) (said claims, err error) {
	info, err := p.found.Load().UserInfo(ctx, oauth2.StaticTokenSource(access))
	if err != nil {
		return nil, err
	}
	if info.Subject != subject {
		return nil, errors.New("UserInfo is about somebody else than the ID token")
	}
	err = info.Claims(&said)
	return said, err
}

// freshFor is how long ago a sign-in may have been: time for a second factor, and for two clocks to differ.
const freshFor = 5 * time.Minute

// needFresh does not rely on having asked: the browser carried that request, and may have dropped it.
func (p *Provider) needFresh(said claims) error {
	seconds, told := said["auth_time"].(float64)
	switch at := time.Unix(int64(seconds), 0); {
	case !told && !p.NoAuthTime:
		return errors.New(`the ID token lacks "auth_time": have the provider send it, or set no_auth_time`)
	case told && time.Since(at) > freshFor:
		return fmt.Errorf("the provider let a sign-in of %s stand", at.UTC().Format(time.RFC3339))
	}
	return nil
}

// claims are what an ID token or UserInfo says.
type claims map[string]any

func (c claims) name(claim string) (string, error) {
	claim = cmp.Or(claim, "preferred_username")
	name, _ := c[claim].(string)
	switch subject, _ := c["sub"].(string); {
	case strings.TrimSpace(name) == "" || subject == "":
		return "", fmt.Errorf("the provider gives no claim %q or \"sub\"", claim)
	case claim == "email" && !c.verified():
		return "", errors.New("the provider has not verified the e-mail address")
	}
	return name, nil
}

// verified goes by the standard claim or, without it, by Entra's: the owner of the address's domain is
// verified. Some providers write either as text.
func (c claims) verified() bool {
	said, standard := c["email_verified"]
	if !standard {
		said = c["xms_edov"]
	}
	return slices.Contains([]string{"true", "1"}, fmt.Sprint(said))
}

// Admit returns the account of a person whom a provider vouches for. The first time, it ties the
// account to him, so that a successor who is given his name there cannot act in it here.
func (a *Accounts) Admit(ctx context.Context, net *network.Network, who Identity) (User, error) {
	stranger := record.Refuse("auth.forbidden/stranger", "", record.Facts{"name": who.Name, "railway": net.NameOf(who.Railway)})
	u, err := a.User(ctx, who.Name)
	if err != nil && record.RuleOf(err) == "" {
		return User{}, err
	}
	if railway := net.Railway(u.At); err != nil || u.Disabled || railway == nil || railway.ID != who.Railway {
		return User{}, stranger
	}
	err = a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		tied, err := changed(tx.ExecContext(ctx, `UPDATE users SET subject = $1 WHERE name = $2 AND subject = ''`, who.Subject, u.Name))
		if err == nil && tied {
			err = a.By(u.Name).log(ctx, tx, "tie", u, who.Subject)
		}
		if err != nil {
			return err
		}
		// A one-time password that he did not need must not stay valid on its slip of paper.
		same, err := changed(tx.ExecContext(ctx, `
			UPDATE users SET password = CASE WHEN one_time = 1 THEN '' ELSE password END, one_time = 0
			WHERE name = $1 AND subject = $2`, u.Name, who.Subject))
		if err == nil && !same {
			return stranger
		}
		return err
	})
	if err != nil {
		return User{}, err
	}
	return a.User(ctx, u.Name)
}
