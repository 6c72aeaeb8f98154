package dispatch_test

import (
	"net/http"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// withTwoRuns has 45210 with Loop 3's consent, and 45212 only planned.
func withTwoRuns(t *testing.T) *testkit.Shift {
	shift := testkit.NewShift(t).OnDuty("zahony", "loop3")
	for _, train := range []string{"45210", "45212"} {
		shift.Do(atZahony, "train.plan", testkit.With{
			"train": train, "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": testkit.Start.Add(7 * time.Hour),
		})
	}
	shift.Do(atZahony, "line.request", testkit.With{"train": "45210", "to": "loop3"})
	shift.Do(atLoop3, "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	return shift
}

func TestADeniedConfirmationBarsTheSectionAgain(t *testing.T) {
	s := restoredSite(t)
	vouch := func() string {
		return s.ID(atZahony, "section.verify", testkit.With{"to": "zahony", "heard": testkit.With{"place": "loop3", "name": "Példa Péter", "via": "phone"}})
	}
	s.Do(atZahony, "section.verify", testkit.With{"to": "loop3"})
	s.Do(atLoop3, "message.contest", testkit.With{"message": vouch(), "reason": "not_as_said"})
	wantState(t, s.As(atLoop3), "zahony", "not verified")
	s.Do(atZahony, "train.plan", testkit.With{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": testkit.Start.Add(7 * time.Hour),
	})
	s.As(atZahony).Command("line.request", testkit.With{"train": "45210", "to": "loop3"}).Want(http.StatusConflict, `"section.unverified"`)

	again := vouch()
	s.Do(atLoop3, "section.verify", testkit.With{"to": "zahony"})
	s.Do(atLoop3, "message.contest", testkit.With{"message": again, "reason": "not_as_said"}) // It no longer rests on that one.
	wantState(t, s.As(atLoop3), "zahony", "free")
}

func TestTheFormThatConfirmsASectionSaysWhatIsConfirmed(t *testing.T) {
	zahony := restoredFrom(t, withTwoRuns(t)).As(atZahony)
	const taken = "Záhony – Loop 3 is taken by train 45210: Záhony → Loop 3, consent given."
	zahony.Get("/do/section.verify?to=loop3&lang=en").Want(http.StatusOK, taken)
	zahony.Get("/do/section.verify?to=zahony&heard.place=loop3&lang=en").Want(http.StatusOK, taken)
	zahony.Get("/do/section.verify?to=eperjeske&lang=en").Want(http.StatusOK, "there is no train in Záhony – Eperjeske").Without("45210")
}

func TestADepartureThatWasLostIsEnteredWithoutBlame(t *testing.T) {
	shift, browser := withTwoRuns(t), site.Browser(t)
	const step = "It has left, but that is not on record"
	site.Serve(t, shift).As(atZahony).Get("/board?lang=en").Want(http.StatusOK, "45212").Without(step)

	s := restoredFrom(t, shift)
	s.Wait(7 * time.Hour)
	left := s.Desk.Now().Add(-10 * time.Minute).In(s.Desk.Network().Zone("zahony"))
	s.As(atZahony).Get("/board?lang=en").Want(http.StatusOK, "/do/line.depart?train=45212")
	s.Window(t, browser, atZahony, "/board?lang=en").Press(step).Fill("occurred_at", left.Format("2006-01-02T15:04")).Send().See("Reason: its entries were lost")
	s.As(atLoop3).Get("/board?lang=en").Want(http.StatusOK, "its entries were lost", "/do/line.arrive?train=45210").Without("left without consent")
}
