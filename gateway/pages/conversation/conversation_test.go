package conversation_test

import (
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/talk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
)

type with = testkit.With

const (
	zahony, loop3 = "dispatcher@zahony", "dispatcher@loop3"
	driver        = "driver@UZ"
	ok            = http.StatusOK
)

// talkSite has train 2405 at Záhony, bound for Chop, with its driver named.
func talkSite(t *testing.T) (s *site.Site, run string) {
	t.Helper()
	s = site.New(t)
	s.OnDuty("zahony", "loop3", "chop")
	s.As(driver)
	run = s.ID(zahony, "train.plan", with{
		"train": "2405", "kind": "freight", "gauge": 1520, "from": "zahony", "to": "chop",
		"departs": testkit.Start.Add(7 * time.Hour), "wagons": 41, "cargo": "ore",
	})
	s.Do(zahony, "train.driver", with{"train": "2405", "driver": driver})
	return s, run
}

func depart(s *site.Site) {
	s.Do(zahony, "line.request", with{"train": "2405", "to": "loop3"})
	s.Do(loop3, "line.grant", with{"train": "2405", "gauge": 1520})
	s.Do(zahony, "line.depart", with{"train": "2405"})
}

// chimes reports whether a question is among what waits for a dispatcher's decision.
func chimes(s *site.Site, post, question string) bool {
	var ids []string
	s.As(post).Get("/waiting").Want(ok).Decode(&ids)
	return slices.ContainsFunc(ids, func(id string) bool { return strings.HasSuffix(id, "-"+question) })
}

func TestAQuestionWaitsUntilItHasAFittingAnswer(t *testing.T) {
	s, _ := talkSite(t)
	ask := with{"to": "zahony", "phrase": "when_ready", "train": "2405"}
	q := s.ID(loop3, "talk.say", ask)
	if again := s.ID(loop3, "talk.say", ask); again != q {
		t.Errorf("asking again made %s besides %s", again, q)
	}
	s.As(zahony).Get("/board?lang=hu").Want(ok, "Mikor lesz kész a 2405 sz. vonat?", "Kész lesz…", `data-waiting="question-`+q)
	s.As(loop3).Get("/board?lang=en").Want(ok, "Asked, no answer yet").Without("data-waiting")

	s.Refused("input.invalid", zahony, "talk.answer", with{"question": q, "phrase": "stay"})
	s.Refused("input.invalid", zahony, "talk.answer", with{"question": q, "phrase": "ready_at"})
	s.Refused("input.invalid", zahony, "talk.answer", with{"question": q, "phrase": "ready", "track": "3"})
	s.Refused("auth.forbidden", loop3, "talk.answer", with{"question": q, "phrase": "ready"})
	s.Refused("auth.forbidden", zahony, "talk.withdraw", with{"question": q})
	s.Refused("input.invalid", zahony, "talk.say", with{"to": "chop", "phrase": "call_me"})
	if !chimes(s, zahony, q) {
		t.Error("the question does not wait")
	}

	a := s.ID(zahony, "talk.answer", with{"question": q, "phrase": "ready_at", "time": "14:30"})
	s.Refused("talk.not_waiting", zahony, "talk.answer", with{"question": q, "phrase": "ready"})
	s.As(loop3).Get("/board?lang=uk").Want(ok, `id="alert-`+a, "Поїзд № 2405 буде готовий орієнтовно о 15:30", "Коли буде готовий поїзд № 2405?")
	if chimes(s, zahony, q) || chimes(s, loop3, a) {
		t.Error("an answered question, or its answer, waits for a decision")
	}
	for _, post := range []string{zahony, loop3} {
		s.As(post).Get("/books/messages?lang=en").Want(ok, "When will train 2405 be ready?", "should be ready at about")
	}
}

func TestAQuestionIsTakenBackOrLeftOver(t *testing.T) {
	s, _ := talkSite(t)
	q := s.ID(loop3, "talk.say", with{"to": "zahony", "phrase": "call_me"})
	s.Do(loop3, "talk.withdraw", with{"question": q})
	s.Refused("talk.not_waiting", zahony, "talk.answer", with{"question": q, "phrase": "calling"})

	old := s.ID(loop3, "talk.say", with{"to": "zahony", "phrase": "text_question", "text": "<b>weather"})
	if kept := s.Do(zahony, "talk.close_many", with{"questions": []string{old}})["kept"]; kept == nil || chimes(s, zahony, q) {
		t.Error("a fresh question was closed, or one that was taken back still waits")
	}
	s.Wait(record.LapseAfter)
	if chimes(s, zahony, old) {
		t.Error("a question still waits after a day")
	}
	s.As(zahony).Get("/board?lang=en").Want(ok, "messages 1")
	s.As(zahony).Get("/left-overs").Want(ok, "weather” (as typed, not translated)", "Close the ticked questions").Without("<b>weather")
	s.Do(zahony, "talk.close_many", with{"questions": []string{old}})
	s.As(loop3).Get("/left-overs?lang=en").Want(ok).Without("weather")
}

func TestAStopNeedsADecisionAtBothEnds(t *testing.T) {
	s, _ := talkSite(t)
	depart(s)
	stop := with{"phrase": "stopped", "train": "2405", "km": 0}
	q := s.ID(driver, "talk.say", stop)
	for _, post := range []string{zahony, loop3} {
		s.As(post).Get("/board?lang=en").Want(ok, "has STOPPED at km 0.", `id="question-`+q+`" class="entry alarm"`)
	}
	s.Do(loop3, "talk.answer", with{"question": q, "phrase": "stay"})
	if chimes(s, loop3, q) || !chimes(s, zahony, q) {
		t.Error("the stop should wait at the end that has not answered, and only there")
	}
	s.As(driver).Get("/trip?lang=en").Want(ok, "Do not move, and wait", "no answer yet: Záhony", "Moving again").Without("Expected arrival")
	s.As(loop3).Get("/board?lang=en").Want(ok, `alarm">stopped at km 0<`)
	s.Do(driver, "talk.say", with{"phrase": "moving", "train": "2405"})
	if chimes(s, zahony, q) {
		t.Error("the stop waits although the train moves again")
	}
	s.As(zahony).Get("/board?lang=en").Want(ok, "is moving again. (From ").Without(">stopped at km")
	s.As(driver).Get("/trip").Want(ok).Without("Moving again")
}

func TestAStopComesBeforeARequestAndACallForHelpChimes(t *testing.T) {
	s, _ := talkSite(t)
	s.Do(zahony, "train.plan", with{"train": "2407", "kind": "freight", "gauge": 1520, "from": "zahony", "to": "chop", "departs": testkit.Start.Add(8 * time.Hour)})
	s.Do(zahony, "line.request", with{"train": "2407", "to": "loop3"})
	depart(s)
	stop := s.ID(driver, "talk.say", with{"phrase": "stopped", "train": "2405", "km": 2})
	waiting := regexp.MustCompile(`data-waiting="([^"]+)"`).FindAllStringSubmatch(s.As(loop3).Get("/board").Want(ok).Body, -1)
	if len(waiting) != 2 || waiting[0][1] != "question-"+stop {
		t.Errorf("waiting are %q, want the stop and then the request", waiting)
	}
	q := s.ID(loop3, "talk.say", with{"driver": driver, "phrase": "need_help", "train": "2405"})
	if help := s.ID(driver, "talk.answer", with{"question": q, "phrase": "help_needed", "reason": "locomotive_failure"}); !chimes(s, loop3, help) {
		t.Error("a call for help is silent")
	}
}

func TestADriverReadsOnlyHisOwnTalkAndAnOperatorNone(t *testing.T) {
	s, run := talkSite(t)
	s.Do(zahony, "talk.say", with{"to": "loop3", "phrase": "text", "train": "2405", "text": "between us"})
	q := s.ID(zahony, "talk.say", with{"driver": driver, "phrase": "when_duty_ends", "train": "2405"})
	s.As(driver).Get("/trip?lang=uk").Want(ok, "Черговий запитує", "коли закінчується ваш робочий час").Without("between us")
	s.As(driver).Get("/talk?lang=uk&to=zahony&run="+run).Want(ok, "робочий час").Without("between us")
	s.As(driver).API("/talk").Want(http.StatusForbidden)

	other := s.As("driver@MAV")
	other.Get("/talk?run=" + run).Want(http.StatusNotFound)
	other.Get("/do/talk.answer?lang=en&question=" + q).Want(ok).Without("2405")
	s.Refused("input.not_found", "driver@MAV", "talk.answer", with{"question": q, "phrase": "duty_ends", "time": "18:00"})
	s.Refused("auth.forbidden", "driver@MAV", "talk.say", with{"phrase": "ready", "train": "2405"})
	s.Refused("auth.forbidden", zahony, "talk.say", with{"driver": "driver@MAV", "phrase": "call_me", "train": "2405"})
	s.Do(zahony, "train.driver", with{"train": "2405", "driver": "driver@MAV"})
	other.Get("/trip").Want(ok, "Train 2405").Without("when does your duty end")

	s.Do(zahony, "train.driver", with{"train": "2405", "driver": "Példa Pál"})
	s.Refused("talk.no_account", zahony, "talk.say", with{"driver": "Példa Pál", "phrase": "call_me", "train": "2405"})

	s.Do("controller@UZ", "undertaking.set", with{"code": "PLD", "name": "Példa Cargo"})
	s.Do(zahony, "train.amend", with{"train": "2405", "operator": "PLD", "reason": "typing_error"})
	operator := s.As("operator@PLD")
	operator.Get("/operator/trains/"+run+"?lang=en").Want(ok, "2405").Without("between us", "your duty")
	operator.Get("/talk").Want(http.StatusForbidden)
	operator.API("/talk").Want(http.StatusForbidden)
}

func TestPhrasesAreFoundInAnyLanguage(t *testing.T) {
	s, _ := talkSite(t)
	for _, typed := range []string{"ready+2405", "2405+KESZ", "готовий+2405"} {
		s.As(zahony).Get("/talk?lang=en&to=loop3&q="+typed).Want(ok, "When will train 2405 be ready?", "~train=2405").Without("How many wagons")
	}
	s.As(zahony).Get("/talk?q=zzz").Want(ok, "No set phrase has these words", "Say in your own words")
}

// The pages' links are followed, so a slot that a sentence has and its form lacks fails here.
func TestEveryPhraseCanBeSentAndAnsweredFromItsForm(t *testing.T) {
	s, run := talkSite(t)
	typed := map[string]string{
		"train": "2405", "time": "14:30", "track": "3", "km": "2,5", "minutes": "10", "wagons": "0",
		"wagon": "52345678", "reason": "no_crew", "text": "x",
	}
	links := regexp.MustCompile(`(?:href|formaction)="(/do/talk\.(?:say|answer)\?[^"]*phrase=(\w+)[^"]*)"`)
	sent := map[talk.Code]bool{}
	send := func(v *site.Visitor, link []string) {
		code, href := talk.Code(link[2]), html.UnescapeString(link[1])
		form := v.Get(href).Want(ok)
		var fields []string
		for name, value := range typed {
			if strings.Contains(form.Body, `name="`+name+`"`) {
				fields = append(fields, name, value)
			}
		}
		v.Post(href, fields...).Want(http.StatusSeeOther)
		sent[code] = true
	}
	for _, way := range [][4]string{
		{zahony, "/talk?to=loop3", loop3, "/talk?to=zahony"},
		{zahony, "/talk?run=" + run, driver, "/trip"},
		{driver, "/talk?run=" + run, zahony, "/talk?run=" + run},
	} {
		speaker, hearer := s.As(way[0]), s.As(way[2])
		for _, link := range links.FindAllStringSubmatch(speaker.Get(way[1]).Want(ok).Body, -1) {
			if !strings.Contains(link[1], "talk.say") || sent[talk.Code(link[2])] {
				continue
			}
			send(speaker, link)
			for _, answer := range talk.Code(link[2]).Lookup().Answers() {
				if !sent[answer.Code] {
					send(speaker, link)
					offered := links.FindAllStringSubmatch(hearer.Get(way[3]).Body, -1)
					send(hearer, offered[slices.IndexFunc(offered, func(l []string) bool {
						return l[2] == string(answer.Code) && strings.Contains(l[1], "talk.answer") && !strings.Contains(l[1], "heard")
					})])
				}
			}
		}
	}
	for _, code := range talk.Code("").Choices() {
		if !sent[talk.Code(code)] {
			t.Errorf("no page leads to %s", code)
		}
	}
	permits := regexp.MustCompile(`(?i)\b(may|can (go|leave|enter)|proceed|free|yes|mehet|indulhat|szabad(?: a|\.)|igen)\b|дозволя|вільн[аи]й?\.|можете`)
	s.Read("auditor@MAV", func(tx *record.Tx) {
		for _, m := range border.Messages.Find(tx, record.All) {
			for _, text := range s.Desk.Printer(i18n.EN, "MAV").All(m.Saying(tx.Net).Phrase()) {
				if strings.Contains(text, "…") || permits.MatchString(text) {
					t.Errorf("%s reads %q", m.Form, text)
				}
			}
		}
		if claims := border.OpenClaims(tx); len(claims) > 0 {
			t.Errorf("talk made claims: %v", claims)
		}
	})
}

func TestATimeOfDayIsTheComingOne(t *testing.T) {
	s, _ := talkSite(t)
	for _, c := range []struct{ now, typed, want string }{
		{"2027-01-11T22:30:00Z", "00:10", "2027-01-11T23:10:00Z"}, // Past midnight.
		{"2027-01-11T23:30:00Z", "23:50", "2027-01-11T22:50:00Z"}, // Only just past.
		{"2027-03-27T23:00:00Z", "02:30", ""},                     // The clocks skip it.
		{"2027-10-31T01:10:00Z", "02:30", "2027-10-31T01:30:00Z"}, // It comes a second time.
	} {
		now, _ := time.Parse(time.RFC3339, c.now)
		s.SetClock(now)
		say := with{"to": "loop3", "phrase": "ready_at", "train": "2405", "time": c.typed}
		if c.want == "" {
			s.Refused("input.invalid", zahony, "talk.say", say)
			continue
		}
		id := s.ID(zahony, "talk.say", say)
		s.Read(zahony, func(tx *record.Tx) {
			if said, _ := talk.Sayings.Get(tx, id); said.Time.Format(time.RFC3339) != c.want {
				t.Errorf("%s at %s is %s, want %s", c.typed, c.now, said.Time, c.want)
			}
		})
	}
}

func TestOnABranchLineAStopReachesBothDispatchers(t *testing.T) {
	s := site.Serve(t, testkit.NewShiftOn(t, "line-103"))
	ends := s.Desk.Network().Dispatchers()
	s.OnDuty(ends...)
	crew, first := s.As("driver@MAV"), "dispatcher@"+ends[0]
	s.Do(first, "train.plan", with{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": ends[0], "to": ends[1], "departs": testkit.Start.Add(7 * time.Hour),
	})
	s.Do(first, "train.driver", with{"train": "45210", "driver": "driver@MAV"})
	crew.Get("/trip?lang=en").Want(ok, "My duty ends at", "Report readiness or a stop").Without("I am ready")
	q := s.ID("driver@MAV", "talk.say", with{"phrase": "stopped", "train": "45210", "km": 3})
	for _, end := range ends {
		s.As("dispatcher@"+end).Get("/board?lang=en").Want(ok, `data-waiting="question-`+q, "Ask…")
		s.As("dispatcher@"+end).Get("/talk").Want(ok, "When will train … be ready?")
	}
}

func TestAStopEndsWhenItsTrainComesIn(t *testing.T) {
	for name, comeIn := range map[string]func(*site.Site){
		"ahead": func(s *site.Site) { s.Do(loop3, "line.arrive", with{"train": "2405"}) },
		"back, and out again": func(s *site.Site) {
			s.Do(zahony, "line.return", with{"train": "2405"})
			depart(s)
		},
	} {
		s, _ := talkSite(t)
		depart(s)
		q := s.ID(driver, "talk.say", with{"phrase": "stopped", "train": "2405", "km": 2})
		s.Do(zahony, "train.delay", with{"train": "2405", "minutes": 10, "reason": "weather"})
		if !chimes(s, zahony, q) {
			t.Errorf("%s: the stop is silent while the train is out", name)
		}
		if comeIn(s); chimes(s, zahony, q) || chimes(s, loop3, q) {
			t.Errorf("%s: the stop still chimes", name)
		}
		s.As(zahony).Get("/board?lang=en").Want(ok).Without(">stopped at km")
		s.As(driver).Get("/trip?lang=en").Want(ok).Without("no answer yet", "Moving again")
	}
}
