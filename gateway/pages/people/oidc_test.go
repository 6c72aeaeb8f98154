package people_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"golang.org/x/oauth2"

	"kordon/gateway/signin"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// provider is a railway's OpenID provider, on loopback.
type provider struct {
	*httptest.Server
	t      *testing.T
	key    *ecdsa.PrivateKey
	grants sync.Map     // By code.
	info   atomic.Value // What UserInfo says.
}

type grant struct{ challenge, idToken string }

func signingKey(t *testing.T) *ecdsa.PrivateKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testkit.Must(t, err)
	return key
}

func siteWithProvider(t *testing.T, claim string) (*site.Site, *provider) {
	p := &provider{t: t, key: signingKey(t)}
	discovery := &oidctest.Server{
		Algorithms: []string{oidc.ES256}, PublicKeys: []oidctest.PublicKey{{PublicKey: p.key.Public(), KeyID: "k", Algorithm: oidc.ES256}},
	}
	mux := http.NewServeMux()
	mux.Handle("/", discovery)
	mux.HandleFunc("/token", p.token)
	mux.HandleFunc("/.well-known/openid-configuration", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `{"issuer":%q,"authorization_endpoint":"%[1]s/auth","token_endpoint":"%[1]s/token","jwks_uri":"%[1]s/keys",
			"userinfo_endpoint":"%[1]s/userinfo","id_token_signing_alg_values_supported":["ES256"]}`, p.URL)
	})
	p.info.Store(`{"sub":"1"}`)
	mux.HandleFunc("/userinfo", func(w http.ResponseWriter, r *http.Request) {
		if w.Header().Set("Content-Type", "application/json"); r.Header.Get("Authorization") == "Bearer a" {
			fmt.Fprint(w, p.info.Load())
		}
	})
	p.Server = httptest.NewServer(mux)
	t.Cleanup(p.Close)
	discovery.SetIssuer(p.URL)

	s := site.New(t)
	file := fmt.Sprintf("url = %q\n[[provider]]\nrailway = 'MAV'\nissuer = %q\nclient_id = 'kordon'\nclient_secret = 'hush'\nclaim = %q", s.URL, p.URL, claim)
	var err error
	s.App.Providers, err = signin.ParseProviders([]byte(file), s.Desk.Network())
	testkit.Must(t, err)
	s.As("dispatcher@zahony")
	s.As("dispatcher@chop")
	return s, p
}

func (p *provider) token(w http.ResponseWriter, r *http.Request) {
	_, secret, _ := r.BasicAuth()
	g, ok := p.grants.LoadAndDelete(r.FormValue("code"))
	if !ok || secret != "hush" || g.(grant).challenge != oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) {
		http.Error(w, "invalid_grant", http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, `{"access_token":"a","token_type":"Bearer","id_token":%q}`, g.(grant).idToken)
}

// visit takes a browser to the provider, where somebody signs in, and returns the path back.
func (p *provider) visit(v *site.Visitor, changed map[string]any) string {
	target, err := url.Parse(v.Get("/oidc/start/MAV?next=/account").Want(http.StatusSeeOther).Header.Get("Location"))
	testkit.Must(p.t, err)
	asked := target.Query()
	claims := map[string]any{
		"iss": p.URL, "aud": asked.Get("client_id"), "sub": "1", "nonce": asked.Get("nonce"),
		"exp": time.Now().Add(time.Hour).Unix(), "preferred_username": "dispatcher@zahony",
	}
	if asked.Has("max_age") {
		claims["auth_time"] = time.Now().Unix()
	}
	maps.Copy(claims, changed)
	text, err := json.Marshal(claims)
	testkit.Must(p.t, err)
	code := rand.Text()
	p.grants.Store(code, grant{asked.Get("code_challenge"), oidctest.SignIDToken(p.key, "k", oidc.ES256, string(text))})
	back, err := url.Parse(asked.Get("redirect_uri"))
	testkit.Must(p.t, err)
	return back.Path + "?" + url.Values{"code": {code}, "state": {asked.Get("state")}}.Encode()
}

func TestSigningInThroughAProvider(t *testing.T) {
	s, p := siteWithProvider(t, "")
	v := s.Nobody()
	v.Get("/signin").Want(http.StatusOK, "/oidc/start/MAV").Without("/oidc/start/UZ")
	v.Get("/oidc/start/UZ").Want(http.StatusNotFound)
	back := p.visit(v, nil)
	s.Nobody().Get(back).Want(http.StatusUnauthorized) // Only the browser that set out may come back.
	v.Get(back).WantRedirect("/account")
	v.Get("/account").Want(http.StatusOK, "dispatcher@zahony")
	v.Get(back).Want(http.StatusUnauthorized)
	s.As("admin@MAV").Get("/admin/log").Want(http.StatusOK, "Tied to")

	denied := func(status int, changed map[string]any) {
		t.Helper()
		v := s.Nobody()
		v.Get(p.visit(v, changed)).Want(status)
		v.Get("/account").Want(http.StatusSeeOther)
	}
	for claim, value := range map[string]any{"aud": "other", "iss": "other", "nonce": "other", "exp": 1, "preferred_username": nil} {
		denied(http.StatusUnauthorized, map[string]any{claim: value})
	}
	denied(http.StatusForbidden, map[string]any{"preferred_username": "dispatcher@chop"})
	denied(http.StatusForbidden, map[string]any{"preferred_username": "nobody"})
	denied(http.StatusForbidden, map[string]any{"sub": "his successor"})
	p.key = signingKey(t)
	denied(http.StatusUnauthorized, nil)
}

func TestAnAddressCountsOnlyIfTheProviderHasVerifiedIt(t *testing.T) {
	s, p := siteWithProvider(t, "email")
	v := s.Nobody()
	v.Get(p.visit(v, map[string]any{"email": "dispatcher@zahony"})).Want(http.StatusUnauthorized)
	v.Get(p.visit(v, map[string]any{"email": "dispatcher@zahony", "email_verified": true})).WantRedirect("/account")
	for _, yes := range []any{true, "1"} {
		v.Get(p.visit(v, map[string]any{"email": "dispatcher@zahony", "xms_edov": yes})).WantRedirect("/account")
	}
	v.Get(p.visit(v, map[string]any{"email": "dispatcher@zahony", "xms_edov": false})).Want(http.StatusUnauthorized)
	v.Get(p.visit(v, map[string]any{"email": "dispatcher@zahony", "xms_edov": true, "email_verified": false})).Want(http.StatusUnauthorized)
	p.info.Store(`{"sub":"1","email":"dispatcher@zahony"}`) // The token's word is about another address.
	v.Get(p.visit(v, map[string]any{"email_verified": true})).Want(http.StatusUnauthorized)
}

func TestANameFromUserInfoCountsOnlyForTheSameSubject(t *testing.T) {
	s, p := siteWithProvider(t, "")
	v, nameless := s.Nobody(), map[string]any{"preferred_username": nil}
	p.info.Store(`{"sub":"2","preferred_username":"dispatcher@zahony"}`)
	v.Get(p.visit(v, nameless)).Want(http.StatusUnauthorized)
	p.info.Store(`{"sub":"1","preferred_username":"dispatcher@zahony"}`)
	v.Get(p.visit(v, nameless)).WantRedirect("/account")
}

func TestTheLastShiftIsNotSignedBackIn(t *testing.T) {
	s, p := siteWithProvider(t, "")
	v, hoursAgo := s.Nobody(), map[string]any{"auth_time": time.Now().Add(-8 * time.Hour).Unix()}
	v.Get(p.visit(v, hoursAgo)).Want(http.StatusUnauthorized)
	v.Get(p.visit(v, map[string]any{"auth_time": nil})).Want(http.StatusUnauthorized)
	s.App.Providers[0].NoAuthTime = true
	v.Get(p.visit(v, hoursAgo)).Want(http.StatusUnauthorized)
	v.Get(p.visit(v, map[string]any{"auth_time": nil})).WantRedirect("/account")
}

func TestPasswordsWorkWhileTheProviderIsDown(t *testing.T) {
	s, p := siteWithProvider(t, "")
	p.Close()
	withPassword(t, s, "night", "zahony")
	v := s.Nobody()
	v.Get("/oidc/start/MAV").Want(http.StatusUnauthorized, "sign in with your Kordon password")
	signInAs(v, "night", goodPassword).WantRedirect("/")
}
