package drivers_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// named gives a driver's account a full name.
func named(t *testing.T, s *site.Site, post, name string) *site.Visitor {
	t.Helper()
	v := s.As(post)
	v.User.FullName = name
	testkit.Must(t, s.App.Accounts.Update(t.Context(), v.User))
	return v
}

func TestAnOrderReachesItsDriverHoweverHeIsNamed(t *testing.T) {
	const batyovo = "dispatcher@batyovo"
	s, order := tripSite(t)
	driver, board := named(t, s, "driver@UZ#2", "Мар’яна Коваль"), s.As(batyovo)
	deliver := func(name string) any {
		return s.Do(batyovo, "order.deliver", testkit.With{"order": order, "driver": name})["account"]
	}
	const warning = "is on nobody’s trip page"
	for _, name := range []string{"Driver@uz#2", "Мар’яна Коваль", "коваль  мар'яна", "МАРʼЯНА КОВАЛЬ"} {
		if account := deliver("Мар’яна"); account != nil {
			t.Errorf("half a name found %v", account)
		}
		driver.Get("/orders/" + order).Want(http.StatusNotFound)
		board.Get("/board?lang=en").Want(http.StatusOK, warning)
		board.Get("/orders/"+order+"?lang=en").Want(http.StatusOK, warning)
		if account := deliver(name); account != "driver@UZ#2" {
			t.Errorf("%q found %v", name, account)
		}
		driver.Get("/trip?lang=en").Want(http.StatusOK, "Train 45211", "/do/order.acknowledge")
		board.Get("/board?lang=en").Want(http.StatusOK).Without(warning)
		for _, page := range []string{"/handover", "/books/messages", "/orders/" + order} {
			board.Get(page+"?lang=en").Want(http.StatusOK, "Мар’яна Коваль").Without(warning, "driver@UZ#2")
		}
	}
	named(t, s, "driver@UZ#3", "Коваль Мар’яна")
	refused := s.Refused("input.invalid", batyovo, "order.deliver", testkit.With{"order": order, "driver": "Мар’яна Коваль"})
	if got := refused.Message.In("en"); !strings.Contains(got, "driver@UZ#2, driver@UZ#3") {
		t.Errorf("got %q", got)
	}
}

func TestADriverIsRosteredAndSignedOnByHisName(t *testing.T) {
	const tallya = "dispatcher@tallya"
	s := site.Serve(t, testkit.NewShiftOn(t, "line-98").OnDuty("tallya"))
	rostered, signedOn := named(t, s, "driver@MAV", "Kovács János"), named(t, s, "driver@MAV#2", "Nagy Éva")
	s.Do(tallya, "train.plan", testkit.With{
		"train": "35210", "kind": "passenger", "gauge": 1435, "from": "tallya", "to": "hidasnemeti", "departs": "2027-01-11T08:00:00Z",
	})
	s.Do(tallya, "train.driver", testkit.With{"train": "35210", "driver": "jános kovács"})
	rostered.Get("/trip?lang=en").Want(http.StatusOK, "Train 35210")
	s.Do(tallya, "crew.sign_on", testkit.With{"train": "35210", "crew_job": "driver", "account": "DRIVER@mav#2", "mobile": "1", "lineside_phone": true})
	signedOn.Get("/trip?lang=en").Want(http.StatusOK, "Train 35210")
	s.As(tallya).Get("/books/messages?lang=en").Want(http.StatusOK, "train 35210 is Kovács János", "Nagy Éva signs on")
}

func TestAVoucherReachesItsDriverAndPrintsHisName(t *testing.T) {
	const zahony = "dispatcher@zahony"
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	driver := named(t, s, "driver@UZ", "Іван Петренко")
	named(t, s, "driver@MAV", "Іван Петренко") // Not the supplier's, so he is not meant.
	for i, typed := range []string{"Driver@uz", "петренко іван", "driver@UZ"} {
		listed := i == 2
		if listed { // By his name alone.
			s.Do("traction@UZ", "crew.set", testkit.With{"name": "Іван Петренко", "exam_until": "2030-01-01"})
		}
		job := s.ID(zahony, "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
		s.Do(zahony, "loco.arrive", testkit.With{"job": job, "locomotive": "ЧМЕ3-4512", "light_km": 4})
		s.Wait(time.Hour)
		s.Do(zahony, "loco.leave", testkit.With{"job": job})
		id := s.ID(zahony, "voucher.issue", testkit.With{"job": job, "driver": typed})
		driver.Get("/vouchers/"+id).Want(http.StatusOK, "<dd>Іван Петренко</dd>")
		s.Read(zahony, func(tx *record.Tx) {
			if j, _ := billing.Jobs.Get(tx, job); (j.Warnings[0].Rule != "crew.unlisted") != listed || j.Warnings[0].Driver != "Іван Петренко" {
				t.Errorf("%s: warned of %+v", typed, j.Warnings)
			}
		})
	}
}

func TestARestrictionThatStartsBeforeTheTrainLeavesIsInItsOrder(t *testing.T) {
	const zahony = "dispatcher@zahony"
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony", "loop3"))
	driver, board, train := s.As("driver@MAV"), s.As(zahony), testkit.With{"train": "45210"}
	departs := testkit.Start.Add(10 * time.Hour)
	s.Do(zahony, "train.plan", testkit.With{"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": departs})
	s.SetClock(departs.Add(-time.Hour))
	s.Do(zahony, "line.request", testkit.With{"train": "45210", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	restrict := func(speed int, from time.Duration) string {
		return s.ID(zahony, "restriction.add", testkit.With{
			"to": "loop3", "from_km": 0, "to_km": 1, "speed_kmh": speed, "reason": "track_works", "from": departs.Add(from),
		})
	}
	restrict(55, 48*time.Hour)
	restrict(45, 3*time.Hour)
	restrict(35, 10*time.Minute)
	s.Do(zahony, "restriction.lift", testkit.With{"restriction": restrict(5, -10*time.Minute)})
	s.Refused("order.nothing_due", zahony, "order.issue", train)
	const issue = `formaction="/do/order.issue`
	board.Get("/board").Want(http.StatusOK).Without(issue)

	restrict(25, -20*time.Minute)
	board.Get("/board").Want(http.StatusOK, issue)
	order := s.ID(zahony, "order.issue", train)
	board.Get("/board").Want(http.StatusOK, "/do/order.deliver").Without(issue)
	s.Do(zahony, "order.deliver", testkit.With{"order": order, "driver": "driver@MAV"})
	s.Read(zahony, func(tx *record.Tx) {
		if o, _ := border.Orders.Get(tx, order); len(o.Items) != 2 || o.Items[0].Speed != 35 || o.Items[1].Speed != 25 {
			t.Errorf("the order has %+v", o.Items)
		}
	})
	page := driver.Get("/trip?lang=en").Want(http.StatusOK, "At most 25", "At most 35", "At most 45").Without("At most 55", "At most 5 ").Body
	if coming, unordered := strings.Count(page, "not in force yet"), strings.Count(page, "Not in your orders yet"); coming != 3 || unordered != 1 {
		t.Errorf("%d are marked as coming and %d as not ordered, want 3 and 1", coming, unordered)
	}
	s.SetClock(departs.Add(15 * time.Minute))
	s.Do(zahony, "line.depart", train)
}
