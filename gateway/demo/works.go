package demo

// borderWorks gives the pages of the F.2 appendices something to show, without closing any track.
func borderWorks(s *story) {
	const zahony = "dispatcher@zahony"
	s.add(s.ago(30), zahony, "section.times", with{"to": "loop3", "kind": "freight", "base_minutes": 9})
	s.add(s.ago(30), zahony, "section.times", with{"to": "loop3", "kind": "passenger", "base_minutes": 7, "max_minutes": 6})
	s.add(s.ago(26), zahony, "fault.counter", with{"counter": "A", "reading": 412, "reason": "signal_failure"})
	s.add(s.ago(26), zahony, "fault.counter", with{"counter": "B", "reading": 87, "reason": "held_train"})
	fault := s.add(s.ago(25), zahony, "fault.record", with{"finding": "signal_failure"})
	s.add(s.ago(23), zahony, "fault.notify", with{"fault": fault, "name": "Példa Péter", "post": "TEB", "via": "phone", "code": "17"})
	starts := s.now.AddDate(0, 0, 21)
	s.add(s.ago(20), zahony, "possession.apply", with{
		"to": "eperjeske", "starts": starts, "ends": starts.AddDate(0, 0, 3), "continuous": true,
		"work": "bridge_works", "in_charge": "Példa Pál", "afterwards": "40 km/h",
	})
}
