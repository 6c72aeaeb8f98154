package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"kordon/border/network"
)

// Traffic works the border with 60 trains a day, for a benchmark. 52 of them cross, the freight trains
// by signed day plans, with lists and scans. Some are cancelled, delayed or forgotten, and once a week a section is suspended.
type Traffic struct {
	Tracks bool // Each arrival names a station track, and nobody ever clears one.

	shift  *Shift
	chance *rand.Rand
	laid   time.Time // The first day whose steps are not in due.
	due    []trafficStep
	offers map[string][]With // Of the day that is being laid, by railway.
}

type trafficStep struct {
	at   time.Time
	take func()
}

// planAhead is how long before it leaves a train is planned. A day plan is signed a day before its date.
const planAhead = 36 * time.Hour

// Traffic puts every dispatcher on duty. The first trains run on the third day from now.
func (s *Shift) Traffic() *Traffic {
	net := s.Desk.Network()
	today, _, err := network.DayBounds(network.Day(s.Desk.Now(), net.Calendar.Location), net.Calendar.Location)
	Must(s.t, err)
	return &Traffic{shift: s.OnDuty(net.Dispatchers()...), chance: rand.New(rand.NewPCG(60, 1)), laid: today.AddDate(0, 0, 3)}
}

// Until takes every step up to an instant, and leaves the clock there. Trains may be under way.
func (t *Traffic) Until(end time.Time) {
	for ; !t.laid.After(end.Add(planAhead)); t.laid = t.laid.AddDate(0, 0, 1) {
		t.layDay()
	}
	slices.SortStableFunc(t.due, func(a, b trafficStep) int { return a.at.Compare(b.at) })
	for ; len(t.due) > 0 && !t.due[0].at.After(end); t.due = t.due[1:] {
		t.shift.SetClock(t.due[0].at)
		t.due[0].take()
	}
	t.shift.SetClock(end)
}

func (t *Traffic) layDay() {
	minute := func(n int) time.Time { return t.laid.Add(time.Duration(n) * time.Minute) }
	both := func(n int, route ...string) []string {
		if n%2 == 1 {
			slices.Reverse(route)
		}
		return route
	}
	t.offers = map[string][]With{}
	for n := range 26 {
		kind := "freight"
		if n%8 > 5 {
			kind = "passenger"
		}
		t.layTrain(45200+n, kind, 1435, minute(10+52*n), both(n, "zahony", "loop3", "chop"))
		t.layTrain(2300+n, "freight", 1520, minute(15+52*n), both(n, "eperjeske", "solovka", "batyovo"))
	}
	for n := range 4 {
		t.layTrain(7010+n, "freight", 1435, minute(300+280*n), both(n, "zahony", "eperjeske"))
		t.layTrain(3500+n, "freight", 1520, minute(320+280*n), both(n, "chop", "esen"))
	}
	t.layPlan("MAV", "UZ")
	t.layPlan("UZ", "MAV")
	if t.laid.Weekday() == time.Wednesday {
		t.add(minute(1385), "zahony", "section.suspend", With{"to": "loop3", "reason": "obstruction"})
		t.due = append(t.due, trafficStep{minute(1430), func() {
			change := t.shift.ID("dispatcher@zahony", "section.reopen", With{"to": "loop3"})
			t.shift.Do("dispatcher@loop3", "section.confirm", With{"change": change})
		}})
	}
}

func (t *Traffic) layPlan(offering, answering string) {
	offer := With{"date": t.laid.Format(time.DateOnly), "trains": t.offers[offering]}
	t.due = append(t.due, trafficStep{t.laid.Add(-24 * time.Hour), func() {
		plan := With{"plan": t.shift.ID("controller@"+offering, "dayplan.offer", offer)}
		t.shift.Do("controller@"+answering, "dayplan.answer", plan)
		t.shift.Do("controller@"+offering, "dayplan.sign", plan)
	}})
}

func (t *Traffic) add(at time.Time, place, command string, with With) {
	t.due = append(t.due, trafficStep{at, func() { t.shift.Do("dispatcher@"+place, command, with) }})
}

func (t *Traffic) layTrain(number int, kind string, gauge int, departs time.Time, route []string) {
	train, origin := strconv.Itoa(number), route[0]
	plan := With{"train": train, "kind": kind, "gauge": gauge, "from": origin, "to": route[len(route)-1], "departs": departs}
	agreed := kind == "freight" && len(route) > 2
	if railway := t.shift.Desk.Network().Place(origin).Railway; agreed {
		plan["wagons"], t.offers[railway] = 40, append(t.offers[railway], plan)
	} else {
		t.add(departs.Add(-planAhead), origin, "train.plan", plan)
	}
	leaves := departs
	step := func(minutes int, place, command string, with With) {
		with["train"], with["date"] = train, network.Day(departs, t.shift.Desk.Network().Zone(origin))
		t.add(leaves.Add(time.Duration(minutes)*time.Minute), place, command, with)
	}
	switch fate := t.chance.IntN(100); {
	case fate < 1:
		return
	case fate < 5:
		step(-200*fate, origin, "train.cancel", With{"reason": "no_load"})
		return
	case fate < 15:
		step(-90, origin, "train.delay", With{"minutes": 10, "reason": "no_locomotive"})
		leaves = leaves.Add(10 * time.Minute)
	}
	if agreed {
		step(-70, origin, "list.attach", With{"list": t.list(gauge)})
	}
	for i, to := range route[1:] {
		from := route[i]
		step(-4, from, "line.request", With{"to": to})
		step(-3, to, "line.grant", With{"gauge": gauge})
		step(0, from, "line.depart", With{})
		if from == "solovka" && to == "eperjeske" {
			step(-50, from, "xray.announce", With{"guarded": false, "departs": leaves})
			step(9, to, "xray.record", With{"min_kmh": 12, "max_kmh": 16})
		}
		arrival := With{}
		if tracks := t.shift.Desk.Network().Place(to).Tracks; t.Tracks && len(tracks) > 0 {
			arrival["track"] = tracks[(number+departs.YearDay())%len(tracks)].ID
		}
		step(10, to, "line.arrive", arrival)
		leaves = leaves.Add(15 * time.Minute)
	}
}

func (t *Traffic) list(gauge int) string {
	var list strings.Builder
	list.WriteString("number,axles,tare_t,load_t\n")
	first := map[int]int{1520: 6_100_000, 1435: 31_555_370_000}[gauge] + t.chance.IntN(9000)
	for n := range 25 + t.chance.IntN(25) {
		stem, sum := strconv.Itoa(first+n), 0
		for i := range stem {
			product := int(stem[len(stem)-1-i]-'0') * (2 - i%2)
			sum += product/10 + product%10
		}
		fmt.Fprintf(&list, "%s%d,4,24,%d\n", stem, (10-sum%10)%10, 35+t.chance.IntN(15))
	}
	return list.String()
}
