package web

import (
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/gateway/replica"
)

// Fork returns the evidence with that id.
func (app *App) Fork(c *gin.Context, id string) (replica.Fork, error) {
	fork, ok, err := replica.FindFork(c.Request.Context(), app.Desk.Store(), id)
	if err == nil && !ok {
		err = ErrNotFound
	}
	return fork, err
}

// Caveat is what a paper of today's state must say of a site that is not worked, or "". It is on the clock of a post.
func (app *App) Caveat(c *gin.Context, at string) string {
	p, s := app.Desk.Printer(Lang(c), at), app.Sites.Standing()
	var lines []string
	for _, saying := range s.Sayings() {
		lines = append(lines, p.Value(saying))
	}
	if work := s.Work(); work != "" {
		lines = append(lines, p.T("standing.work")+" "+work)
	}
	return strings.Join(lines, " ")
}
