package overview_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"kordon/border"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestAResultsFindingsAreInWords(t *testing.T) {
	s := congested(t)
	outcome := s.Do(zahony, "train.plan", with{"train": "45212", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": hour(20)})
	text, err := json.Marshal(outcome)
	testkit.Must(t, err)
	var result border.Advised
	testkit.Must(t, json.Unmarshal(text, &result))
	const want = "Train 45212 falls under a ban at Chop, until further notice. Reason: "
	if f := result.Findings; len(f) != 1 || !strings.HasPrefix(f[0].Message["en"], want) || !strings.Contains(f[0].Message["uk"], "до скасування") {
		t.Errorf("the findings are %s", text)
	}
}

func TestAStationIsSentToItsRailwayToEndAWiderDisruption(t *testing.T) {
	s := congested(t)
	wide := s.ID(uz, "disruption.declare", with{"places": []string{"chop", "loop3"}, "reason": "power_cut", "until": hour(12)})
	s.As(chop).Post("/do/disruption.end?lang=en&disruption="+wide).Want(http.StatusForbidden, "Ask: UZ.")
}

func TestTheWallFollowsTheLineAndAWarningIsSaidAtOnce(t *testing.T) {
	s, browser := congested(t), site.Browser(t)
	wall := s.Window(t, browser, uz, "/overview?lang=en").See("Chop takes no trains").Until(`() => (window.unreloaded = true)`)
	s.Do(mav, "ban.set", with{"place": "eperjeske", "reason": "power_cut"})
	wall.See("Eperjeske takes no trains").Until(`() => window.unreloaded`)

	// The form is a page of its own, so the warning must outlast the way back.
	station := s.Window(t, browser, "stationmaster@zahony", "/do/track.occupy?track=6&lang=hu")
	station.Fill("what", "kocsik").Until(`() => (document.querySelector("#command .primary").click(), true)`)
	station.Until(`() => !document.querySelector("#command")`).See("Záhony 6. sz. vágánya már foglalt: 2401.")
	station.Until(`() => { document.querySelector("#warning button").click(); return !document.querySelector("#warning").checkVisibility(); }`)
}
