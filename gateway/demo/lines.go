package demo

import (
	"strconv"
	"time"
)

const (
	firstCrew  = "driver@MAV"
	secondCrew = "driver@MAV#2"
)

// scene adds steps at so many minutes from its start.
type scene struct {
	*story
	start time.Time
}

func (s scene) at(minute int, as, command string, input with) string {
	return s.add(s.start.Add(minutes(minute)), as, command, input)
}

// prepare plans a train for a minute of the scene, and has its crew sign on and declare it.
func (s scene) prepare(minute int, crew, number, kind, from, to string, makeup with) {
	planned := s.start.Add(-18 * time.Hour)
	s.add(planned, "dispatcher@"+from, "train.plan", run{number, kind, 1435, from, to, s.start.Add(minutes(minute))}.input(nil))
	call := s.at(minute-15, crew, "crew.sign_on", with{"train": number, "crew_job": "driver", "mobile": "+36 00 000 0200", "lineside_phone": true})
	s.at(minute-14, "dispatcher@"+from, "message.acknowledge", with{"message": call})
	makeup["train"] = number
	s.at(minute-14, crew, "train.makeup", makeup)
}

// send gives a permitted train its order and reports it away.
func (s scene) send(minute int, from, crew, number string) {
	order := s.at(minute-3, "dispatcher@"+from, "order.issue", with{"train": number})
	s.at(minute-2, "dispatcher@"+from, "order.deliver", with{"order": order, "driver": crew})
	s.at(minute, "dispatcher@"+from, "line.depart", with{"train": number})
}

func (s scene) grant(minute int, place, number string, more ...string) {
	input := with{"train": number, "gauge": 1435}
	for _, witness := range more {
		input["witness"] = witness
	}
	s.at(minute, "dispatcher@"+place, "line.grant", input)
}

// turns plays a scene every three hours of the last day, so that one began so many minutes ago.
func turns(s *story, began int, play func(s scene, n int)) {
	for n := range 10 {
		play(scene{s, s.ago(began).Add(time.Duration(n-8) * 3 * time.Hour)}, n)
	}
}

// line98 has railcars from both ends meet at Abaújszántó and turn back. Two are on their way now.
func line98(s *story) {
	const west, east, loop = "tallya", "hidasnemeti", "abaujszanto"
	turns(s, 60, func(s scene, n int) {
		number := func(base int) string { return strconv.Itoa(base + 2*n) }
		even, odd, evenBack, oddBack := number(35210), number(35311), number(35211), number(35310)
		s.prepare(15, secondCrew, odd, "passenger", east, loop, with{"length_m": 28, "axle_load_kn": 130})
		s.prepare(50, firstCrew, even, "passenger", west, loop, with{"length_m": 42, "axle_load_kn": 130})
		meeting := s.at(5, "dispatcher@"+west, "meeting.plan", with{"first": even, "second": odd, "place": loop})
		s.at(6, "dispatcher@"+east, "meeting.agree", with{"meeting": meeting})
		s.at(9, "dispatcher@"+east, "line.request", with{"train": odd, "to": loop})
		s.grant(10, west, odd, "Példa Mária")
		s.send(15, east, secondCrew, odd)
		s.at(44, "dispatcher@"+west, "token.take", with{"token": "keys-I", "train": even})
		s.at(45, "dispatcher@"+west, "line.request", with{"train": even, "to": loop})
		s.send(50, west, firstCrew, even)
		for i, back := range []struct{ crew, in, out, to, track string }{
			{firstCrew, even, evenBack, west, "II"}, {secondCrew, odd, oddBack, east, "III"},
		} {
			s.at(64+3*i, back.crew, "line.enter", with{"train": back.in})
			s.at(65+3*i, back.crew, "line.arrive", with{"train": back.in})
			s.at(70, back.crew, "train.turn", with{"train": back.in, "to": back.to, "new_number": back.out})
			s.at(72, back.crew, "train.ready", with{"train": back.out, "track": back.track, "name": "Példa Nóra"})
			s.grant(74, west, back.out)
			s.grant(75, east, back.out)
			s.at(80-3*i, back.crew, "line.depart", with{"train": back.out})
			s.at(95+35*i, "dispatcher@"+back.to, "line.arrive", with{"train": back.out})
		}
		s.at(73, firstCrew, "line.request", with{"train": evenBack, "to": west, "also": oddBack, "frame_reset": true, "barrier_closed": true})
		s.at(97, "dispatcher@"+west, "token.leave", with{"token": "keys-I"})
	})
}

// line103 has trains cross at Tiszaszőlős. One is out now, and the other's request waits for an answer.
func line103(s *story) {
	ends, keys := []string{"kunmadaras", "tiszafured"}, []string{"keys-I", "keys-1"}
	turns(s, 28, func(s scene, n int) {
		numbers := []string{strconv.Itoa(36410 + 2*n), strconv.Itoa(36411 + 2*n)}
		for i, crew := range []string{firstCrew, secondCrew} {
			from, to, number, leaves := ends[i], ends[1-i], numbers[i], 20+13*i
			s.prepare(leaves, crew, number, "passenger", from, to, with{"length_m": 28})
			s.at(leaves-7, "dispatcher@"+from, "token.take", with{"token": keys[(i+n)%2], "train": number})
			s.at(leaves-6, "dispatcher@"+from, "line.request", with{"train": number, "to": to})
			s.grant(leaves-4, to, number)
			s.send(leaves, from, crew, number)
			s.at(42+2*i, crew, "line.enter", with{"train": number})
			s.at(47+i, crew, "line.pass", with{"train": number, "place": "tiszaszolos"})
			s.at(58+12*i, "dispatcher@"+to, "line.arrive", with{"train": number})
			s.at(60+12*i, "dispatcher@"+to, "token.leave", with{"token": keys[(i+n)%2]})
		}
		meeting := s.at(8, "dispatcher@"+ends[0], "meeting.plan", with{"first": numbers[0], "second": numbers[1], "place": "tiszaszolos"})
		s.at(9, "dispatcher@"+ends[1], "meeting.agree", with{"meeting": meeting})
	})
}

// line84 runs by daylight only: each morning one train loads at Kanázs and one serves Verpelét.
func line84(s *story) {
	const home = "kal-kapolna"
	zone, dispatcher := s.net.Zone(home), "dispatcher@"+home
	y, m, d := s.now.In(zone).Date()
	for day := -3; day <= 1; day++ {
		s := scene{s, time.Date(y, m, d+day, 8, 0, 0, 0, zone)}
		crossing := func(minute int, number, chainage string) {
			s.at(minute, dispatcher, "crossing.close", with{"train": number, "chainage": chainage})
			s.at(minute+4, dispatcher, "crossing.open", with{"chainage": chainage, "train_passed": true})
		}
		for _, trip := range []struct {
			crew, number, back, to, keys string
			out, runs, in                int
		}{
			{firstCrew, "48101", "48102", "kanazs", "keys-5", 20, 75, 340},
			{secondCrew, "48103", "48104", "verpelet", "keys-1", 120, 30, 260},
		} {
			number, back := with{"train": trip.number}, with{"train": trip.back}
			makeup := with{"length_m": 210, "axle_load_kn": 180, "wagon_count": 14, "rear_engine": true}
			s.prepare(trip.out, trip.crew, trip.number, "freight", home, trip.to, makeup)
			s.at(trip.out-8, dispatcher, "token.take", with{"token": trip.keys, "train": trip.number})
			s.at(trip.out-6, dispatcher, "line.request", with{"train": trip.number, "to": trip.to, "arrives": s.start.Add(minutes(trip.in + trip.runs))})
			crossing(trip.out-1, trip.number, "528+38")
			s.send(trip.out, home, trip.crew, trip.number)
			crossing(trip.out+7, trip.number, "503+79")
			s.at(trip.out+trip.runs, trip.crew, "line.arrive", number)
			s.at(trip.out+trip.runs+2, trip.crew, "train.brake", number)
			s.at(trip.in-12, trip.crew, "train.turn", with{"train": trip.number, "to": home, "new_number": trip.back})
			s.at(trip.in-6, trip.crew, "train.ready", with{"train": trip.back, "track": "–", "name": "Példa Nóra"})
			s.at(trip.in-4, trip.crew, "line.request", with{"train": trip.back, "to": home, "arrives": s.start.Add(minutes(trip.in + trip.runs))})
			s.grant(trip.in-2, home, trip.back)
			s.at(trip.in, trip.crew, "line.depart", back)
			crossing(trip.in+trip.runs-12, trip.back, "503+79")
			crossing(trip.in+trip.runs-6, trip.back, "528+38")
			s.at(trip.in+trip.runs, dispatcher, "line.arrive", back)
			s.at(trip.in+trip.runs+2, dispatcher, "token.leave", with{"token": trip.keys})
		}
	}
}
