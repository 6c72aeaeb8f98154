package frame

import (
	"github.com/gin-gonic/gin"

	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

// standing is what every page says of a site that is not simply worked. A stranger is not told of a fork.
func (s *Site) standing(c *gin.Context) templates.Standing {
	now := s.Sites.Standing()
	u, signedIn := web.User(c)
	return templates.Standing{
		Digest: now.Digest(), Sayings: now.Sayings(), Closed: now.Closed(), Current: !now.Outdated(), Work: now.Work(),
		Alarm: signedIn && now.Alarm(), Oversees: u.Role.Oversees(),
		Prints: now.Outdated() && u.Role.AtPlace() && StationStaff.Has(u.Role),
	}
}

// showStanding gives the page's script the notice alone, when the event stream says that it has changed.
func (s *Site) showStanding(c *gin.Context) error {
	c.Header("Content-Type", "text/html; charset=utf-8")
	p := s.Printer(c)
	if lang := i18n.Lang(c.Query("in")); lang.Valid() { // That of the page, which another tab may have changed since.
		p = p.In(lang)
	}
	return templates.RenderPart(c.Writer, p, s.Desk.Network(), "error", "standing", s.standing(c))
}

// Countersigned tells up to which entry both railways have signed. A page about one entry gives its number.
func (s *Site) Countersigned(entry int64) templates.Countersigned {
	signed := s.Sites.Standing().Signed
	return templates.Countersigned{Seq: signed.Seq(), At: signed.Ours.At, Entry: entry}
}
