package dispatch

import (
	"bytes"
	"context"
	"sync"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/live"
	"kordon/gateway/pages/frame"
	"kordon/i18n"
	"kordon/templates"
)

// audience is those who see the same board: everybody but the dispatcher on duty, who has his buttons.
type audience struct {
	role  record.Role
	place string
	lang  i18n.Lang
}

// feed holds an audience's latest board, so that an entry costs one rendering however many watch.
type feed struct {
	mu     sync.Mutex
	seq    int64
	onDuty string
	event  []byte
	during era
}

// era is what the node believed when it rendered a board.
type era struct {
	head     int64
	standing string
}

// continues is false once entries have been lost, or the site has become outdated or current.
func (e era) continues(earlier era) bool {
	return e.head >= earlier.head && e.standing == earlier.standing
}

// streamEvents tells any page of each entry. With ?board=LANG it also sends the visitor's own
// station's board, which saves his page from asking for it.
func (s *site) streamEvents(c *gin.Context) error {
	viewer, lang := s.Viewer(c), i18n.Lang(c.Query("board"))
	if lang.Valid() && frame.StationStaff.Has(viewer.Role) && viewer.Role.AtPlace() {
		shared, _ := s.feeds.LoadOrStore(audience{viewer.Role, viewer.At, lang}, new(feed))
		viewer.Screen = func(ctx context.Context, seq int64) []byte {
			return shared.(*feed).after(seq, viewer.User, s.era, func() (templates.Board, []byte) { return s.boardEvent(ctx, viewer.Actor, lang) })
		}
	}
	s.Live.Serve(c.Writer, c.Request, viewer)
	return nil
}

func (s *site) era() era { return era{s.Live.Status().Seq, s.Sites.Standing().Digest()} }

// after returns the user's board as of an entry, or of a later one.
func (f *feed) after(seq int64, user string, believed func() era, render func() (templates.Board, []byte)) []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	now := believed()
	if f.seq >= seq && f.onDuty != user && now.continues(f.during) {
		return f.event
	}
	board, event := render()
	if board.Duty.User != user || event == nil { // A failure is shared too, or each would wait out his own.
		f.seq, f.onDuty, f.event, f.during = max(board.Seq, seq), board.Duty.User, event, now
	}
	return event
}

// boardEvent returns no event on a failure. The page then fetches the board, and learns what is wrong.
func (s *site) boardEvent(ctx context.Context, actor record.Actor, lang i18n.Lang) (board templates.Board, event []byte) {
	p := s.Desk.Printer(lang, actor.At)
	board.Place = actor.At
	if s.Desk.Read(ctx, actor, func(tx *record.Tx) error { view{frame.NewView(tx, p)}.fillBoard(&board); return nil }) != nil {
		return templates.Board{}, nil
	}
	s.addOutside(ctx, &board, p)
	var html bytes.Buffer
	if templates.RenderPart(&html, p, s.Desk.Network(), "board", "shift", board) != nil {
		return templates.Board{}, nil
	}
	return board, live.HTMLEvent("board", html.String())
}
