package people

import (
	"cmp"

	"kordon/gateway/pages/frame"

	"github.com/gin-gonic/gin"
)

// demoPages let a link open the demo as one of its example people. The real service has no such route.
func demoPages(s *site) {
	if !s.Demo {
		return
	}
	s.Get("/demo", frame.Anybody, func(c *gin.Context) error {
		u, err := s.Accounts.User(c.Request.Context(), cmp.Or(c.Query("as"), "dispatcher@"+s.Desk.Network().Places[0].ID))
		if err == nil {
			err = s.SignIn(c, u)
		}
		if err != nil {
			return err
		}
		return frame.Redirect(c, c.Query("next"))
	})
}
