package dispatch_test

import (
	"fmt"
	"strings"
	"testing"

	"kordon/gateway/testkit"
)

func TestTheStreamCarriesEachReadersOwnBoard(t *testing.T) {
	const first, second = "dispatcher@loop3", "dispatcher@loop3#2"
	s := beforeDeparture(t)
	boards := map[string]*testkit.Board{}
	for _, post := range []string{first, second, "stationmaster@loop3", "dispatcher@zahony", "driver@UZ", "customs@eperjeske"} {
		boards[post] = testkit.OpenBoard(t, s.URL+"/events?board=en", s.As(post).Token)
		boards[post].Next()
	}
	onlyOneMayConsent := func(onDuty string, seq int64) {
		t.Helper()
		for post, board := range boards {
			board.Await(seq)
			screen := string(board.Screen)
			staff := strings.HasPrefix(post, "dispatcher") || strings.HasPrefix(post, "stationmaster")
			if strings.Contains(screen, fmt.Sprintf(`data-seq="%d"`, seq)) != staff || strings.Contains(screen, "/do/line.grant?") != (post == onDuty) &&
				post != "dispatcher@zahony" {
				t.Errorf("%s at entry %d is sent %q", post, seq, screen)
			}
		}
	}
	onlyOneMayConsent(first, s.Try("dispatcher@zahony", "line.request", testkit.With{"train": "45210", "to": "loop3"}).Seq)
	onlyOneMayConsent(second, s.Try(second, "duty.take", nil).Seq)
	onlyOneMayConsent(first, s.Try(first, "duty.take", nil).Seq)
}

func TestTypedTextCannotPassForAnEvent(t *testing.T) {
	s := beforeDeparture(t)
	board := testkit.OpenBoard(t, s.URL+"/events?board=en", s.As("dispatcher@loop3").Token)
	board.Next()
	board.Await(s.Try("dispatcher@zahony", "section.suspend", testkit.With{"to": "loop3", "reason": "a\r\revent: down\n\nevent: down"}).Seq)
	if screen := string(board.Screen); strings.Contains(screen, "\r") || !strings.Contains(screen, "data: event: down") {
		t.Errorf("the board is sent as %q", screen)
	}
}
