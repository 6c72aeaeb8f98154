package demo

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"kordon/border/network"
	"kordon/gauge"
)

// undertakings are invented: each name means "example" or "sample".
var undertakings = []struct{ code, name, railway, cargo string }{
	{"PLD", "Példa Cargo", "MAV", "üzemanyag"},
	{"MINTA", "Minta Vasúti Fuvarozó", "MAV", "konténer"},
	{"PRK", "Приклад Вантаж", "UZ", "залізна руда"},
	{"ZRZ", "Зразок Агротранс", "UZ", "кукурудза"},
}

// haulage gives a train the same operator and load every day, by its number.
func (s *story) haulage(r run) with {
	n, _ := strconv.Atoi(r.number)
	switch u := undertakings[n/2%2+2*slices.Index(s.net.Railways, s.net.Railway(r.from))]; {
	case r.kind == "passenger":
		return with{"wagons": 5}
	case r.kind != "freight":
		return with{"wagons": 0}
	case r.gauge == gauge.Broad:
		return with{"operator": u.code, "cargo": u.cargo, "wagons": 44 + n%13}
	default:
		return with{"operator": u.code, "cargo": u.cargo, "wagons": 20 + n%9}
	}
}

// offering is one railway's trains of one day.
type offering struct{ date, railway string }

// offered is a train of a day plan, and by how many wagons the other railway cuts it.
type offered struct {
	run
	cut int
}

const whole = 1000 // A cut that leaves nothing.

func (s *story) offer(r run, cut int) {
	o := offering{network.Day(r.departs, s.net.Calendar.Location), s.net.Railway(r.from).ID}
	s.offers[o] = append(s.offers[o], offered{r, cut})
}

// negotiate takes a day plan through its first steps of three, twenty minutes apart.
func (s *story) negotiate(o offering, trains []offered, at time.Time, steps int) {
	var rows, changes []with
	slices.SortStableFunc(trains, func(a, b offered) int { return a.departs.Compare(b.departs) })
	for _, t := range trains {
		load := s.haulage(t.run)
		if rows = append(rows, t.input(load)); t.cut > 0 && t.kind == "freight" {
			changes = append(changes, with{"train": t.number, "wagons": max(0, load["wagons"].(int)-t.cut), "reason": "yard_full"})
		}
	}
	own, other := "controller@"+o.railway, "controller@"+s.net.Other(o.railway).ID
	plan := s.add(at, own, "dayplan.offer", with{"date": o.date, "trains": rows})
	if steps > 1 {
		s.add(at.Add(minutes(20)), other, "dayplan.answer", with{"plan": plan, "changes": changes})
	}
	if steps > 2 {
		s.add(at.Add(minutes(40)), own, "dayplan.sign", with{"plan": plan})
	}
}

// borderDayPlans agrees each day's crossing trains on the day before. It comes after the plots that
// offer them. Tomorrow's leave each controller something to do.
func borderDayPlans(s *story) {
	zone := s.net.Calendar.Location
	for _, u := range undertakings {
		s.add(s.midnight(-pastDays-2, zone), "controller@"+u.railway, "undertaking.set", with{"code": u.code, "name": u.name})
	}
	for d := -pastDays; d <= 1; d++ {
		for _, railway := range s.net.Railways {
			if o := (offering{network.Day(s.midnight(d, zone), zone), railway.ID}); len(s.offers[o]) > 0 {
				s.negotiate(o, s.offers[o], s.midnight(d-1, zone).Add(11*time.Hour), 3)
			}
		}
	}
	clear(s.offers)
	for i, r := range regular(s.midnight(1, zone)) {
		if r.kind == "freight" {
			s.offer(r, []int{0, 8, 0, 0, whole}[i%5])
		}
	}
	for i, railway := range s.net.Railways {
		o := offering{network.Day(s.midnight(1, zone), zone), railway.ID}
		s.negotiate(o, s.offers[o], s.ago(45-10*i), 2-i)
	}
}

// borderCongestion fills the yards and cuts Batyovo's power, so that trains wait for various causes.
func borderCongestion(s *story) {
	standing := map[string]map[string]string{
		"zahony":    {"5": "Példa Cargo, 18 kocsi", "70": "átrakásra váró kocsik"},
		"chop":      {"2": "руда, 52 вагони", "4": "кукурудза, 48 вагонів", "9": "порожні цистерни", "10": "контейнери", "11": "контейнери"},
		"eperjeske": {"II": "vasérc, 50 kocsi", "III": "kukorica, 46 kocsi", "VII": "üres kocsik"},
	}
	standing["batyovo"] = map[string]string{}
	for i, track := range s.net.Place("batyovo").Tracks {
		if track.Carries(gauge.Broad) {
			standing["batyovo"][track.ID] = []string{"руда", "зерно", "порожні"}[i%3]
		}
	}
	for _, place := range s.net.Places {
		var free []string
		for _, track := range place.Tracks {
			if standing[place.ID][track.ID] == "" {
				free = append(free, track.ID)
			}
		}
		if len(free) > 0 {
			s.add(s.ago(78), "dispatcher@"+place.ID, "track.clear_many", with{"tracks": free})
		}
		for _, track := range slices.Sorted(maps.Keys(standing[place.ID])) {
			s.add(s.ago(78), "dispatcher@"+place.ID, "track.occupy", with{"track": track, "what": standing[place.ID][track]})
		}
	}
	s.add(s.ago(151), "controller@UZ", "ban.set", with{"place": "chop", "reason": "yard_full", "operator": "PLD", "until": s.ago(-600)})

	late := func(r run, by int, reason string) {
		s.plan(r)
		s.add(r.departs, "dispatcher@"+r.from, "train.delay", with{"train": r.number, "minutes": by, "reason": reason})
	}
	late(run{"45228", "freight", gauge.Standard, "zahony", "chop", s.ago(75)}, 180, "documents")
	late(run{"2335", "freight", gauge.Broad, "batyovo", "eperjeske", s.ago(95)}, 100, "no_locomotive")
	late(run{"2337", "freight", gauge.Broad, "batyovo", "eperjeske", s.ago(40)}, 60, "no_crew")
	s.add(s.ago(12), "dispatcher@batyovo", "disruption.declare", with{"places": []string{"batyovo"}, "reason": "power_cut", "until": s.ago(-75)})

	held := run{"2334", "freight", gauge.Broad, "eperjeske", "batyovo", s.ago(70)}
	train := with{"train": held.number}
	s.plan(held)
	s.add(s.ago(74), "dispatcher@eperjeske", "line.request", with{"train": held.number, "to": "solovka"})
	s.add(s.ago(73), "dispatcher@solovka", "line.grant", with{"train": held.number, "gauge": held.gauge})
	s.add(held.departs, "dispatcher@eperjeske", "line.depart", train)
	s.add(s.ago(59), "dispatcher@solovka", "line.arrive", with{"train": held.number, "track": "5"})
	s.add(s.ago(50), "dispatcher@solovka", "line.request", with{"train": held.number, "to": "batyovo"})
	s.add(s.ago(49), "dispatcher@batyovo", "line.refuse", with{"train": held.number, "reason": "no_track", "ask_again_minutes": 90})
}
