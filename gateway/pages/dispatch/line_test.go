package dispatch_test

import (
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// Two dispatchers and two crews, each at his own screen, take two trains through Abaújszántó.
func TestAMeetingOnLine98InTheBrowser(t *testing.T) {
	browser := site.Browser(t)
	s := site.Serve(t, testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti"))
	for train, ends := range map[string][2]string{"35210": {"tallya", "hidasnemeti"}, "35211": {"hidasnemeti", "tallya"}} {
		s.Do("dispatcher@"+ends[0], "train.plan", testkit.With{
			"train": train, "kind": "passenger", "gauge": 1435, "from": ends[0], "to": ends[1], "departs": s.Desk.Now().Add(30 * time.Minute),
		})
	}
	open := func(post, path string) *site.Window { return s.Window(t, browser, post, path+"?lang=en") }
	tallya, hidas := open("dispatcher@tallya", "/board"), open("dispatcher@hidasnemeti", "/board")
	even, odd := open("driver@MAV", "/crew"), open("driver@MAV#2", "/crew")
	even.MustSetViewport(390, 800, 1, true)

	s.Do("driver@MAV#2", "crew.sign_on", testkit.With{"train": "35211", "crew_job": "driver"})
	even.Until(`() => !document.getElementById("sign-on").innerText.match(/Sign on the driver[^]*Sign on the driver/)`)
	even.Press("Sign on the driver").Fill("mobile", "+36 00 000 0001").Send().See("The next step is the dispatcher's at Tállya")

	tallya.Press("Arrange a meeting").Fill("first", "35211").Fill("second", "35210").Send().See("always enters first")
	tallya.Fill("first", "35210").Fill("second", "35211").Send()
	hidas.Press("Agree to the meeting").See("agreed").Press("Ask for line clear")
	tallya.Press("Give line clear").Fill("witness", "Example Mád").Send()
	hidas.Press("Issue").Press("Delivered to the driver").Fill("driver", "driver@MAV#2").Send().Press("Departed")
	odd.See("It enters second, on track III").See("Train 35210 enters Abaújszántó first")
	tallya.Press("Ask for line clear").Press("Key bunch I").Press("Issue").See("Order TAL")
	tallya.Press("Delivered to the driver").Fill("driver", "driver@MAV").Send().Press("Departed")

	even.Press("Enter the station").Press("Arrived").See("stands at Abaújszántó, track II")
	odd.Press("Enter the station").Press("Arrived").See("stands at Abaújszántó, track III")
	even.Press("Ask for both trains").Press("The key frame is reset").Send().See("must say that the barrier is closed")
	even.Press("The barrier is closed").Send().See("waits for Tállya")
	for _, dispatcher := range []*site.Window{tallya, hidas} {
		for _, left := range []int{2, 1} {
			dispatcher.Until(`(left) => document.body.innerText.split("Give line clear").length == left + 1`, left).Press("Give line clear")
		}
	}
	odd.Press("Log readiness").Fill("name", "Example").Send().See("Train 35210 leaves Abaújszántó first")
	even.Press("Log readiness").Fill("name", "Example").Send()
	tallya.Press("Dictate an order")
	even.See("The crew works barrier Sr1").Press("Read back").Fill("train", "35210").Send()
	even.Until(`() => document.documentElement.scrollWidth <= 390`).Press("Departed")
	odd.Press("Departed")
	hidas.Press("Arrived")
	tallya.Press("Arrived")
	even.See("No planned train lacks a crew").Until(`() => !document.body.innerText.includes("35210")`)
	odd.Until(`() => !document.body.innerText.includes("35211")`)
}

// Every page is shown in the state that each scenario ends in; a missing text or place fails it.
func TestPagesShowEachLine(t *testing.T) {
	for line, scenarios := range map[string][]string{
		"line-98": {"04-*", "06-*"}, "line-84": {"04-*", "11-*"}, "line-103": {"05-*", "09-*"},
	} {
		for _, pattern := range scenarios {
			t.Run(line+"/"+pattern, func(t *testing.T) {
				t.Parallel()
				files, err := filepath.Glob(filepath.Join("../../../examples", line, pattern))
				testkit.Must(t, err)
				shift := testkit.NewShiftOn(t, line)
				shift.Run(files[0])
				showLine(site.Serve(t, shift))
			})
		}
	}
}

func showLine(s *site.Site) {
	paths := []string{"/board", "/line", "/waiting", "/handover", "/graph", "/books/register", "/books/faults", "/handbook"}
	var number string
	s.Read("auditor@MAV", func(tx *record.Tx) {
		for _, t := range border.Trains.Find(tx, record.All) {
			if paths = append(paths, "/trains/"+t.ID); number == "" {
				number = t.Number
			}
		}
		for _, o := range border.Orders.Find(tx, record.All) {
			paths = append(paths, "/orders/"+o.ID)
		}
	})
	for _, place := range s.Desk.Network().Dispatchers() {
		dispatcher := s.As("dispatcher@" + place)
		for _, path := range paths {
			dispatcher.Get(path + "?lang=hu").Want(http.StatusOK)
		}
		dispatcher.Get("/graph?lang=uk").Want(http.StatusOK, number)
		dispatcher.Get("/books/register?lang=uk").Want(http.StatusOK, number)
	}
	s.As("driver@MAV").Get("/crew?lang=uk").Want(http.StatusOK)
}

func TestTheBorderHasNoCrewPage(t *testing.T) {
	site.New(t).As("driver@MAV").Get("/crew").Want(http.StatusNotFound)
}
