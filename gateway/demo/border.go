package demo

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"kordon/gauge"
)

// pastDays is how much traffic there is to draw and count.
const pastDays = 7

// run is an example train.
type run struct {
	number, kind string
	gauge        gauge.Gauge
	from, to     string
	departs      time.Time
}

func (r run) input(more with) with {
	input := with{"train": r.number, "kind": r.kind, "gauge": r.gauge, "from": r.from, "to": r.to, "departs": r.departs}
	maps.Copy(input, more)
	return input
}

// plan puts a train that crosses into its day plan, and has a dispatcher enter any other.
func (s *story) plan(r run) {
	switch at := r.departs.Add(-26 * time.Hour); {
	case s.net.Crosses(r.from, r.to):
		s.offer(r, 0)
	case s.net.Control == nil:
		s.add(at, "dispatcher@"+r.from, "train.plan", r.input(s.haulage(r)))
	default:
		s.add(at, "dispatcher@"+r.from, "train.plan", r.input(nil))
	}
}

func minutes(n int) time.Duration { return time.Duration(n) * time.Minute }

// drive takes a train over its whole route, as far as the present moment. Luck varies its waits.
func (s *story) drive(r run, leaves time.Time, luck int) {
	route, train := s.net.Route(r.from, r.to, r.gauge), with{"train": r.number}
	for i, to := range route[1:] {
		from, section := route[i], s.net.Between(route[i], to)
		sender, receiver, arrives := "dispatcher@"+from, "dispatcher@"+to, leaves.Add(minutes(8+(luck+3*i)%6))
		if section.Scans(to) {
			s.add(leaves.Add(-minutes(50)), sender, "xray.announce", with{"train": r.number, "guarded": false, "departs": leaves})
			s.add(arrives, "customs@"+to, "xray.record", with{"train": r.number, "min_kmh": 12, "max_kmh": 15 + luck%7})
		}
		s.add(leaves.Add(-minutes(4)), sender, "line.request", with{"train": r.number, "to": to})
		s.add(leaves.Add(-minutes(3-luck%3)), receiver, "line.grant", with{"train": r.number, "gauge": r.gauge})
		s.add(leaves, sender, "line.depart", train)
		s.add(arrives, receiver, "line.arrive", train)
		leaves = arrives.Add(minutes(5))
	}
}

// regular lists a day's trains: one every two hours on each crossing, in turn each way.
func regular(day time.Time) (runs []run) {
	for slot := range 12 {
		// By the clock, or a day of 23 hours would give its last train the next day's date.
		at := time.Date(day.Year(), day.Month(), day.Day(), 2*slot, 0, 0, 0, day.Location())
		chop := run{strconv.Itoa(45200 + slot), "freight", gauge.Standard, "zahony", "chop", at.Add(minutes(25))}
		batyovo := run{strconv.Itoa(2300 + slot), "freight", gauge.Broad, "eperjeske", "batyovo", at.Add(minutes(50))}
		if slices.Contains([]int{3, 4, 8, 9}, slot) {
			chop.number, chop.kind = strconv.Itoa(330+slot), "passenger"
		} else if slot%6 == 5 || slot == 6 {
			chop.number, chop.gauge = strconv.Itoa(2400+slot), gauge.Broad
		}
		if slot%2 == 1 {
			chop.from, chop.to, batyovo.from, batyovo.to = chop.to, chop.from, batyovo.to, batyovo.from
		}
		runs = append(runs, chop, batyovo)
	}
	return runs
}

// borderTraffic is a week of ordinary trains, and the rest of today's plan. It leaves the present to borderNow.
func borderTraffic(s *story) {
	for d := -pastDays; d <= 0; d++ {
		day := s.midnight(d, s.net.Calendar.Location)
		for i, r := range regular(day) {
			luck := (day.YearDay()*7 + i*5) % 23
			switch {
			case r.departs.After(s.ago(120)) && r.departs.Before(s.ago(-70)):
				if r.kind == "freight" {
					s.offer(r, whole)
				}
			case r.departs.After(s.now):
				s.plan(r)
			case luck == 0:
				s.plan(r)
				s.cancel(r, r.departs.Add(-time.Duration(4+2*(i%3))*time.Hour), true)
			default:
				s.offer(r, []int{0, 0, 0, 6}[luck%4])
				s.drive(r, r.departs.Add(minutes(luck%9+s.delay(r, luck))), luck)
				if d >= -1 && r.kind == "freight" {
					s.list(r, []int{0, 0, 0, 6}[luck%4])
				}
			}
		}
	}
}

// delay reports one for a few of the trains that ran well before the present, and returns its minutes.
func (s *story) delay(r run, luck int) int {
	if luck%6 != 1 || r.departs.After(s.ago(240)) {
		return 0
	}
	by, reason := 26+luck, []string{"border_check", "no_locomotive", "documents", "border_check"}[luck/6]
	s.add(r.departs.Add(-minutes(10)), "dispatcher@"+r.from, "train.delay", with{"train": r.number, "minutes": by, "reason": reason})
	return by
}

// midnight returns the start of the day so many days after today.
func (s *story) midnight(days int, zone *time.Location) time.Time {
	year, month, day := s.now.In(zone).Date()
	return time.Date(year, month, day+days, 0, 0, 0, 0, zone)
}

// borderTimetable has the ordinary trains come from an approved timetable, from tomorrow on.
func borderTimetable(s *story) {
	zone := s.net.Calendar.Location
	tomorrow := s.midnight(1, zone)
	lines := map[string][]with{}
	for _, r := range regular(time.Date(2027, time.January, 11, 0, 0, 0, 0, zone)) { // Any day without a clock change.
		station := "zahony"
		if r.from == "eperjeske" || r.to == "eperjeske" {
			station = "eperjeske"
		}
		lines[station] = append(lines[station], r.input(with{
			"departs": r.departs.In(s.net.Zone(r.from)).Format("15:04"), "valid_from": tomorrow.Format(time.DateOnly),
		}))
	}
	at := s.midnight(-1, zone).Add(9 * time.Hour)
	for _, pair := range [][2]string{{"zahony", "chop"}, {"eperjeske", "solovka"}} {
		station, author := pair[0], "stationmaster@"+pair[0]
		revision := with{"revision": s.add(at, author, "timetable.draft", with{"lines": lines[station]})}
		s.add(at.Add(minutes(10)), author, "timetable.submit", revision)
		s.add(at.Add(minutes(70)), "stationmaster@"+pair[1], "timetable.approve", revision)
	}
	s.add(s.midnight(0, zone), "stationmaster@zahony", "timetable.fill", nil)
}

// borderGraph gives the train graph a suspension and a conflict. Both are close to the present,
// where no ordinary train runs, so that they are today's at nearly any hour.
func borderGraph(s *story) {
	suspension := s.add(s.ago(16), "dispatcher@loop3", "section.suspend", with{"to": "zahony", "reason": "obstruction"})
	s.add(s.ago(15), "dispatcher@zahony", "section.confirm", with{"change": suspension})
	reopening := s.add(s.ago(4), "dispatcher@loop3", "section.reopen", with{"to": "zahony"})
	s.add(s.ago(3), "dispatcher@zahony", "section.confirm", with{"change": reopening})

	departs := s.ago(-30)
	for _, r := range s.net.Railways {
		if last := s.midnight(1, r.Zone.Location).Add(-minutes(5)); last.After(s.now) && last.Before(departs) {
			departs = last
		}
	}
	s.plan(run{"45234", "freight", gauge.Standard, "zahony", "chop", departs})
	s.plan(run{"45235", "freight", gauge.Standard, "loop3", "zahony", departs.Add(minutes(3))})
}

func (s *story) cancel(r run, at time.Time, noted bool) {
	notice := s.add(at, "dispatcher@"+r.from, "train.cancel",
		with{"train": r.number, "date": r.departs.In(s.net.Zone(r.from)).Format(time.DateOnly), "reason": "no_load"})
	for _, place := range s.net.Route(r.from, r.to, r.gauge)[1:] {
		if noted {
			s.add(at.Add(minutes(2)), "dispatcher@"+place, "message.acknowledge", with{"message": notice})
		}
	}
}

// borderNow is the moment that the demo opens on: something for every post to do.
func borderNow(s *story) {
	s.plan(run{"45230", "freight", gauge.Standard, "zahony", "chop", s.ago(-12)})
	s.plan(run{"2431", "freight", gauge.Broad, "chop", "zahony", s.ago(-35)})

	scanned := run{"2331", "freight", gauge.Broad, "batyovo", "eperjeske", s.ago(21)}
	s.plan(scanned)
	s.drive(scanned, scanned.departs, 3)

	guarded := run{"2333", "freight", gauge.Broad, "solovka", "eperjeske", s.ago(-40)}
	s.plan(guarded)
	s.add(s.ago(2), "dispatcher@solovka", "xray.announce", with{"train": guarded.number, "guarded": true})

	light := run{"7011", "light_engine", gauge.Standard, "eperjeske", "zahony", s.ago(-5)}
	s.plan(light)
	s.add(s.ago(1), "dispatcher@eperjeske", "line.request", with{"train": light.number, "to": "zahony"})

	extra := run{"45291", "freight", gauge.Standard, "chop", "zahony", s.ago(-400)}
	s.add(s.ago(9), "dispatcher@chop", "train.extra", extra.input(with{"reason": "extra_traffic"}))

	dropped := run{"45232", "freight", gauge.Standard, "zahony", "chop", s.ago(-215)}
	s.plan(dropped)
	s.cancel(dropped, s.ago(25), true)

	limit := s.add(s.ago(6), "dispatcher@solovka", "restriction.add", with{
		"to": "batyovo", "from_km": 2.4, "to_km": 2.9, "speed_kmh": 25, "reason": "track_works",
		"measures": []string{"people_on_track", "sound_horn"}, "until": s.ago(-600),
	})
	s.add(s.ago(5), "dispatcher@batyovo", "message.acknowledge", with{"message": limit})
	ordered := run{"2332", "freight", gauge.Broad, "solovka", "batyovo", s.ago(-8)}
	s.plan(ordered)
	s.add(s.ago(4), "dispatcher@solovka", "line.request", with{"train": ordered.number, "to": "batyovo"})
	s.add(s.ago(3), "dispatcher@batyovo", "line.grant", with{"train": ordered.number, "gauge": ordered.gauge})
	order := s.add(s.ago(3), "dispatcher@solovka", "order.issue", with{"train": ordered.number})
	s.add(s.ago(2), "dispatcher@solovka", "order.deliver", with{"order": order, "driver": "driver@UZ"})
}
