package history

import (
	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/archive"
	"kordon/gateway/replica"
	"kordon/gateway/web"
	"kordon/templates"
)

// mostStranded is some hours of a busy border. "kordon stranded" lists any number.
const mostStranded = 1000

func (s *site) showFork(c *gin.Context) error {
	fork, err := s.Fork(c, c.Param("id"))
	if err != nil {
		return err
	}
	u, _ := web.User(c)
	p, page := s.Printer(c), templates.ForkPage{Fork: archive.Fork(fork), Notes: u.Role == record.Admin}
	if shared := fork.Seq - 1; shared > 0 && (fork.Kind == replica.Diverged || fork.Kind == replica.Shorter) {
		last := min(fork.Ours.Seq, shared+mostStranded)
		stranded, err := replica.StrandedAfter(c.Request.Context(), s.Desk, shared, last)
		if err != nil {
			return err
		}
		for _, e := range stranded.Entries {
			page.Entries = append(page.Entries, archive.JournalRow(p, s.Desk.Network(), e).Short())
		}
		for _, m := range stranded.Movements {
			page.Movements = append(page.Movements, templates.StrandedMovement{
				Claim: m.Claim, GrantedAt: m.GrantedAt, DepartedAt: m.DepartedAt, ArrivedAt: m.ArrivedAt, Next: m.Next(),
			})
		}
		page.More = fork.Ours.Seq - last
	}
	return s.Show(c, "fork", p.T("sites.fork"), page)
}
