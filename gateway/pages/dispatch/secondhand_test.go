package dispatch_test

import (
	"net/http"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

const (
	atZahony, atLoop3 = "dispatcher@zahony", "dispatcher@loop3"
	asked             = "entered this in your station’s name"
)

var fromLoop3 = testkit.With{"place": "loop3", "name": "Example", "via": "phone"}

// heardConsent has Záhony enter Loop 3's consent for train 45210.
func heardConsent(t *testing.T) (s *site.Site, consent string) {
	t.Parallel()
	s = beforeDeparture(t)
	s.Do(atZahony, "line.request", testkit.With{"train": "45210", "to": "loop3"})
	return s, s.ID(atZahony, "line.grant", testkit.With{"train": "45210", "gauge": 1435, "heard": fromLoop3})
}

func TestTheNeighbourIsAskedAboutAStepInHisName(t *testing.T) {
	s, consent := heardConsent(t)
	zahony, loop3 := s.As(atZahony), s.As(atLoop3)
	zahony.Get("/board?lang=en").Want(http.StatusOK).Without(asked)
	zahony.Get("/handover?lang=en").Want(http.StatusOK, "consent entered second-hand")
	s.Do(atZahony, "message.acknowledge", testkit.With{"message": consent, "heard": fromLoop3}) // Nobody vouches for himself.
	loop3.Get("/board?lang=en").Want(http.StatusOK, asked, `data-waiting="review-`+consent, "That is what was said")
	loop3.Get("/waiting").Want(http.StatusOK, "review-"+consent)
	loop3.Get("/handover?lang=en").Want(http.StatusOK, "Line clear: send train 45210")
	s.Do(atLoop3, "message.acknowledge", testkit.With{"message": consent})
	loop3.Get("/board?lang=en").Want(http.StatusOK).Without(asked)

	s.Do(atZahony, "line.depart", testkit.With{"train": "45210"})
	s.Do(atZahony, "line.arrive", testkit.With{"train": "45210", "heard": fromLoop3})
	loop3.Get("/board?lang=en").Want(http.StatusOK, asked)
	s.Wait(73 * time.Hour)
	s.Read(atLoop3, func(tx *record.Tx) {
		if old := border.ToReview(tx, "loop3"); len(old) > 0 {
			t.Errorf("he is still asked about %v", old)
		}
	})
}

func TestAConsentThatItsGiverDeniesPermitsNothing(t *testing.T) {
	s, consent := heardConsent(t)
	permit := s.ID(atZahony, "order.issue", testkit.With{"train": "45210", "form": "1/1"})
	s.Do(atZahony, "order.deliver", testkit.With{"order": permit, "driver": "Example Driver"})
	zahony, train := s.As(atZahony), testkit.With{"train": "45210"}
	const departed, denied = `formaction="/do/line.depart`, "contests this consent"
	zahony.Get("/board?lang=en").Want(http.StatusOK, departed, `badge good">consent`).Without(denied)

	s.Do(atLoop3, "message.contest", testkit.With{"message": consent, "reason": "not_as_said"})
	s.Refused("line.not_granted", atZahony, "line.depart", train)
	s.Refused("line.occupied", atLoop3, "line.request", testkit.With{"train": "45211", "to": "zahony"})
	zahony.Get("/board?lang=en").Want(http.StatusOK, denied, "The train is held", "Hold the train, and ask again", "It left against the rules").
		Without(departed, `badge good">consent`)
	zahony.Get("/orders/"+permit+"?lang=en").Want(http.StatusOK, "Do not leave on this order")
	s.As(atLoop3).Get("/board?lang=en").Want(http.StatusOK, denied).Without(asked)
	s.Do(atZahony, "message.acknowledge", testkit.With{"message": consent})
	for _, post := range []string{atZahony, atLoop3} {
		s.As(post).Get("/handover?lang=en").Want(http.StatusOK, denied)
	}

	s.Do(atZahony, "line.hold", train)
	s.Do(atZahony, "line.request", testkit.With{"train": "45210", "to": "loop3"})
	own := s.ID(atLoop3, "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	s.Do(atZahony, "message.contest", testkit.With{"message": own, "reason": "typing_error"}) // Its giver stands by it.
	s.Do(atZahony, "line.depart", train)
}

func TestADeniedArrivalDoesNotMakeTheSectionFree(t *testing.T) {
	s, _ := heardConsent(t)
	s.Do(atZahony, "line.depart", testkit.With{"train": "45210"})
	arrival := s.ID(atZahony, "line.arrive", testkit.With{"train": "45210", "heard": fromLoop3})
	s.Do(atLoop3, "message.contest", testkit.With{"message": arrival, "reason": "not_as_said"})
	for post, neighbour := range map[string]string{atZahony: "loop3", atLoop3: "zahony"} {
		wantState(t, s.As(post), neighbour, "a step is contested")
		s.As(post).Get("/handover?lang=en").Want(http.StatusOK, "no train on record", "a step is contested")
	}
	s.As(atLoop3).Get("/board?lang=en").Want(http.StatusOK, "it still counts", "/do/report.correct")
	s.Do(atLoop3, "report.correct", testkit.With{"report": arrival, "void": true, "reason": "wrong_train"})
	wantState(t, s.As(atLoop3), "zahony", "taken")
}
