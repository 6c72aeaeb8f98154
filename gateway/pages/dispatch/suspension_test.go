package dispatch_test

import (
	"bytes"
	"html"
	"net/http"
	"regexp"
	"slices"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// wantState checks all the badges in the heading of a neighbour's card.
func wantState(t *testing.T, v *site.Visitor, neighbour string, want ...string) {
	t.Helper()
	heading := regexp.MustCompile(`(?s)id="to-` + neighbour + `".*?</h2>`).FindString(v.Get("/board?lang=en").Body)
	var got []string
	for _, badge := range regexp.MustCompile(`class="badge [^"]*">([^<]*)`).FindAllStringSubmatch(heading, -1) {
		got = append(got, badge[1])
	}
	if !slices.Equal(got, want) {
		t.Errorf("the section to %s is %q, want %q", neighbour, got, want)
	}
}

func TestASectionThatNoTrainMayEnterIsNotCalledFree(t *testing.T) {
	for state, bar := range map[string]func(*site.Site){
		"traffic suspended": func(s *site.Site) {
			s.Do(atZahony, "section.suspend", testkit.With{"to": "loop3", "reason": "obstruction"})
		},
		"closed for works": func(s *site.Site) {
			s.Do(atZahony, "closure.add", testkit.With{"to": "loop3", "reason": "track_works"})
		},
		"proposal open": func(s *site.Site) {
			s.Do(atZahony, "section.phone", testkit.With{"to": "loop3", "reason": "block_failure"})
		},
	} {
		s := beforeDeparture(t)
		v := s.As(atZahony)
		wantState(t, v, "loop3", "free")
		v.Get("/handover?lang=en").Want(http.StatusOK).Without("no train on record")
		bar(s)
		wantState(t, v, "loop3", state)
		v.Get("/handover?lang=en").Want(http.StatusOK, "no train on record")
	}
}

func restoredSite(t *testing.T) *site.Site {
	return restoredFrom(t, testkit.NewShift(t).OnDuty("zahony", "loop3"))
}

func restoredFrom(t *testing.T, shift *testkit.Shift) *site.Site {
	var backup bytes.Buffer
	_, err := shift.Desk.Store().Backup(t.Context(), &backup, nil)
	testkit.Must(t, err)
	config := desk.Config{Store: testkit.NewStore(t, true)}
	_, err = desk.Restore(t.Context(), config, &backup, nil)
	testkit.Must(t, err)
	return site.Serve(t, testkit.ShiftOn(t, config, testkit.Start))
}

func TestASecondHandVerificationIsMarkedForBothEnds(t *testing.T) {
	s := restoredSite(t)
	heard := func(place string) testkit.With {
		return testkit.With{"place": place, "name": "Példa Péter", "via": "phone"}
	}
	s.Do(atZahony, "section.verify", testkit.With{"to": "loop3"})
	s.Do(atZahony, "section.verify", testkit.With{"to": "zahony", "heard": heard("loop3")})
	s.Do(atLoop3, "section.verify", testkit.With{"to": "loop3", "heard": heard("zahony")}) // That end had spoken for itself.
	zahony, loop3 := s.As(atZahony), s.As(atLoop3)
	const badge, mark, own = "verified second-hand", "second-hand (telephone), entered by dispatcher@zahony", "confirm it yourself"
	zahony.Get("/board?lang=en").Want(http.StatusOK, badge, mark, "has not confirmed this section’s state at its own screen").Without(own)
	loop3.Get("/board?lang=en").Want(http.StatusOK, badge, mark, own, "section.verify?to=zahony")
	s.As("controller@UZ").Get("/overview?lang=en").Want(http.StatusOK, badge)
	for _, v := range []*site.Visitor{zahony, loop3} {
		v.Get("/handover?lang=en").Want(http.StatusOK, "confirmation of its state was entered second-hand by Záhony")
	}
	s.Wait(24 * time.Hour)
	zahony.Get("/board?lang=en").Want(http.StatusOK).Without(badge)
	s.Wait(-time.Hour)
	s.Do(atLoop3, "section.verify", testkit.With{"to": "zahony"})
	wantState(t, zahony, "loop3", "free")
	loop3.Get("/board?lang=en").Want(http.StatusOK).Without(badge, own)
}

func TestARestoredSectionIsNotCalledFreeUntilBothEndsHaveVerifiedIt(t *testing.T) {
	s := restoredSite(t)
	s.Do(atZahony, "section.verify", testkit.With{"to": "loop3"})
	wantState(t, s.As(atZahony), "loop3", "not verified")
	s.As(atZahony).Get("/handover?lang=en").Want(http.StatusOK, "no train on record").Without(">free<")
	s.Do(atLoop3, "section.verify", testkit.With{"to": "zahony"})
	wantState(t, s.As(atZahony), "loop3", "free")
}

func TestTheBoardLeadsFromAStalledTrainToReopening(t *testing.T) {
	s := beforeDeparture(t)
	zahony, loop3 := s.As(atZahony), s.As(atLoop3)
	board := func(v *site.Visitor, texts ...string) site.Answer {
		return v.Get("/board?lang=en").Want(http.StatusOK, texts...)
	}
	s.Do(atZahony, "line.request", testkit.With{"train": "45210", "to": "loop3"})
	s.Do(atLoop3, "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	s.Do(atZahony, "line.depart", testkit.With{"train": "45210"})
	s.Wait(20 * time.Minute)
	s.Do(atLoop3, "section.confirm", testkit.With{"change": s.ID(atZahony, "section.suspend", testkit.With{"to": "loop3", "reason": "locomotive_failure"})})

	page := board(zahony, "Train 45210 is still in the section", "Send a relief train").Without("/do/section.reopen").Body
	form := html.UnescapeString(regexp.MustCompile(`/do/train.extra\?[^"]*kind=relief[^"]*`).FindString(page))
	zahony.Get(form).Want(http.StatusOK, `value="1435" checked`, `value="loop3" selected`, `value="2027-01-11T10:15"`)
	s.Wait(time.Minute)
	zahony.Post(form, "train", "90001", "gauge", "1435", "from", "zahony", "to", "loop3", "departs", "2027-01-11T10:15",
		"reason", "locomotive_failure").Want(http.StatusSeeOther)
	board(zahony, "Train 90001 is to give aid", "Ask for line clear: 90001").Without("Send a relief train")
	board(loop3, "Train 90001 is to give aid", "It is a relief train.")

	relief := testkit.With{"train": "90001"}
	s.Do(atZahony, "line.request", testkit.With{"train": "90001", "to": "loop3", "escort": "Example", "return_km": 1})
	board(loop3, `badge warn">relief train`, "and back. It is a relief train.")
	s.Do(atLoop3, "line.grant", testkit.With{"train": "90001", "gauge": 1435})
	s.Do(atZahony, "order.deliver", testkit.With{"order": s.ID(atZahony, "order.issue", relief), "driver": "Example Driver"})
	s.Do(atZahony, "line.depart", relief)
	board(zahony, "Train 90001 has gone to the aid of train 45210")
	loop3.Get("/handover?lang=en").Want(http.StatusOK, "relief train")

	s.Do(atZahony, "line.return", testkit.With{"train": "45210"})
	board(zahony, "once train 90001 is reported in")
	s.Do(atZahony, "line.return", relief)
	board(zahony, "propose reopening", "/do/section.reopen")
	s.Do(atLoop3, "section.confirm", testkit.With{"change": s.ID(atZahony, "section.reopen", testkit.With{"to": "loop3"})})
	wantState(t, zahony, "loop3", "free")
}
