package frame

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

func commandPages(s *Site) {
	s.Get("/do/:command", record.Everyone, s.askCommand)
	s.Post("/do/:command", record.Everyone, s.giveCommand)
}

func (s *Site) askCommand(c *gin.Context) error {
	f, err := s.FormOf(c, c.Param("command"))
	if err != nil {
		return err
	}
	return s.showForm(c, f, desk.Outcome{OK: true})
}

func (s *Site) giveCommand(c *gin.Context) error {
	f, err := s.FormOf(c, c.Param("command"))
	if err != nil {
		return err
	}
	outcome, err := s.Give(c, f)
	if err != nil {
		return err
	}
	if !outcome.OK {
		return s.showForm(c, f, outcome)
	}
	return s.Done(c, outcome)
}

// Give sends a filled-in form to the desk. A store that is down becomes a refusal too, so that the
// form is shown again with all that was typed.
func (s *Site) Give(c *gin.Context, f Form) (desk.Outcome, error) {
	input, err := f.Input()
	if refusal, ok := errors.AsType[*record.Refusal](err); ok {
		return desk.Outcome{Rule: refusal.Rule, Field: refusal.Field, Message: f.Printer.All(refusal.Key, refusal.Facts)}, nil
	} else if err != nil {
		return desk.Outcome{}, err
	}
	outcome, err := s.Submit(c, f.Command.Name, input, FormKey(c, f.Command.Name, input), nil)
	if err != nil {
		_ = c.Error(err) // It returns its argument.
		return desk.Outcome{Rule: web.CodeUnavailable, Message: f.Printer.All("refusal."+web.CodeUnavailable, nil)}, nil
	}
	return outcome, nil
}

// FormKey is the same for the same command from the same showing of a page, and for nothing else.
func FormKey(c *gin.Context, command string, input []byte) string {
	nonce := c.PostForm("_nonce")
	if nonce == "" {
		return ""
	}
	return fmt.Sprintf("page:%.16x", sha256.Sum256([]byte(nonce+" "+command+" "+string(input))))
}

// Done leads on from a command that succeeded. The page's script stays where it is unless told.
func (s *Site) Done(c *gin.Context, outcome desk.Outcome) error {
	var result struct {
		record.Made
		border.Closed
		Findings f2.Findings `json:"findings"`
	}
	_ = json.Unmarshal(outcome.Result, &result) // What a result lacks stays blank.
	then := strings.NewReplacer(
		"{id}", url.PathEscape(result.ID), "{closed}", strconv.Itoa(result.Closed.Closed), "{kept}", strconv.Itoa(len(result.Kept)),
	).Replace(c.Query(templates.ThenParam))
	if c.GetHeader("X-Kordon") == "" {
		return Redirect(c, cmp.Or(then, c.PostForm("_back")))
	}
	if then != "" {
		c.Header("X-Then", web.Local(then))
	}
	if text := warning(s.Printer(c), result.Findings); text != "" {
		c.Header("X-Warning", url.PathEscape(text))
	}
	c.Status(http.StatusNoContent)
	return nil
}

// warning words what bans and station tracks have against a step. A track that the network does not
// list is left out: some stations have no other.
func warning(p i18n.Printer, found f2.Findings) string {
	const most = 3 // Proxies limit a header's size.
	var lines []string
	for _, f := range found {
		if strings.HasPrefix(f.Rule, "ban.") || strings.HasPrefix(f.Rule, "track.") && f.Level == f2.Warning {
			lines = append(lines, fmt.Sprintf("%.200s", f.Message[string(p.Lang)]))
		}
	}
	if len(lines) > most {
		lines = append(lines[:most-1], p.T("page.warning.more", "count", len(lines)-most+1))
	}
	return strings.Join(lines, "\n")
}

// back is the page that a form was opened from.
func back(c *gin.Context) string {
	if c.Request.Method != http.MethodGet {
		return web.Local(c.PostForm("_back"))
	}
	if from, err := url.Parse(c.Request.Referer()); err == nil && from.Host == c.Request.Host && from.Path != c.Request.URL.Path {
		return web.Local(from.RequestURI())
	}
	return "/"
}
