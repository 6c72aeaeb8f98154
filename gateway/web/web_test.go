package web_test

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/gin-gonic/gin"

	"kordon/gateway/testkit"
	"kordon/gateway/web"
)

func request(url string) (*gin.Context, *httptest.ResponseRecorder) {
	recorder := httptest.NewRecorder()
	c, _ := gin.CreateTestContext(recorder)
	c.Request = httptest.NewRequest(http.MethodGet, url, nil)
	return c, recorder
}

func TestACookieIsSecureOffLoopbackAndBelongsToItsPort(t *testing.T) {
	for url, want := range map[string]string{
		"http://127.0.0.1:8080/":           "kordon_x_8080=1; Path=/; HttpOnly; SameSite=Lax",
		"http://[::1]:8081/":               "kordon_x_8081=1; Path=/; HttpOnly; SameSite=Lax",
		"http://localhost/":                "kordon_x=1; Path=/; HttpOnly; SameSite=Lax",
		"https://localhost:8443/":          "__Host-kordon_x_8443=1; Path=/; HttpOnly; Secure; SameSite=Lax",
		"http://kordon.example/":           "__Host-kordon_x=1; Path=/; HttpOnly; Secure; SameSite=Lax",
		"http://localhost.kordon.example/": "__Host-kordon_x=1; Path=/; HttpOnly; Secure; SameSite=Lax",
	} {
		c, recorder := request(url)
		if web.SetCookie(c, "x", "1", 0); recorder.Header().Get("Set-Cookie") != want {
			t.Errorf("%s: got %s", url, recorder.Header().Get("Set-Cookie"))
		}
	}
}

func TestLocalKeepsARedirectOnThisSite(t *testing.T) {
	for _, target := range []string{"", "x", "//a.example", "https://a.example", `/\a.example`, "/\t/a.example", "/\n", "/./\\a.example"} {
		if got := web.Local(target); got != "/" {
			t.Errorf("%q led to %q", target, got)
		}
	}
	if target := "/journal?before=9&lang=uk"; web.Local(target) != target {
		t.Errorf("%q was not kept", target)
	}
}

func TestADownloadsNameStaysAName(t *testing.T) {
	for name, want := range map[string]string{
		"ZH-2027/0001.csv":            "ZH-2027-0001.csv",
		"../a\"\r\nSet-Cookie: x.csv": "a---Set-Cookie--x.csv",
		"Чоп Záhony🚂.csv":             "Чоп-Záhony-.csv",
	} {
		c, recorder := request("/")
		testkit.Must(t, web.Download(c, name, web.CSV, func(io.Writer) error { return nil }))
		disposition, parameters, err := mime.ParseMediaType(recorder.Header().Get("Content-Disposition"))
		if err != nil || disposition != "attachment" || parameters["filename"] != want {
			t.Errorf("%q: got %s %q, %v", name, disposition, parameters, err)
		}
	}
}

func TestAFailedDownloadSendsNothing(t *testing.T) {
	c, recorder := request("/")
	err := web.Download(c, "a.pdf", web.PDF, func(io.Writer) error { return web.ErrNotFound })
	if !errors.Is(err, web.ErrNotFound) || c.Writer.Written() || len(recorder.Header()) > 0 {
		t.Errorf("got %v with %v", err, recorder.Header())
	}
}
