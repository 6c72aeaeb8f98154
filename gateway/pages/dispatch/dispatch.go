// Package dispatch has the pages on which trains are worked: the board, a train's story, the gate, and a
// controlled line's pages for its dispatchers and crews.
package dispatch

import (
	"sync"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/pages/frame"
)

type site struct {
	*frame.Site
	feeds sync.Map // By audience.
}

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{Site: shared}
	s.Describers = append(s.Describers, describeSection)
	boardPages(s)
	storyPages(s)
	gatePages(s)
	catchUpPages(s)
	linePages(s)
	leftOverPages(s)
}

// view adds the entries of the traffic to the shared view.
type view struct{ frame.View }

func (s *site) viewOf(c *gin.Context, tx *record.Tx) view { return view{s.ViewOf(c, tx)} }
