package demo

import (
	"strconv"
	"strings"

	"kordon/gauge"
)

// wagons is a group of like wagons: how many, and the cells after the number.
type wagons struct {
	count int
	cells string
}

// exampleList makes up a number for each wagon, behind a prefix that lacks four of its digits.
func exampleList(prefix string, groups ...wagons) string {
	rows := []string{"number,type,axles,tare_t,load_t,length_m,coupler_mm,hand_brake_axles,brake,blocks,braked_t,danger,notes"}
	for _, group := range groups {
		for range group.count {
			serial := 1000 + 130*len(rows)
			for !gauge.Number(prefix + strconv.Itoa(serial)).Valid() {
				serial++
			}
			rows = append(rows, prefix+strconv.Itoa(serial)+","+group.cells)
		}
	}
	return strings.Join(rows, "\n")
}

// list gives an ordinary train the wagons that were agreed for it.
func (s *story) list(r run, cut int) {
	count := s.haulage(r)["wagons"].(int) - cut
	list := exampleList("31555375", wagons{count, "open,4,22,50,14.04,1040,4,air,,52,,"})
	if r.gauge == gauge.Broad {
		list = exampleList("5610", wagons{count, "grain,4,23,48,14.72,1050,4,air,composite,,,"})
	}
	s.add(r.departs.Add(-minutes(55)), "dispatcher@"+r.from, "list.attach", with{"train": r.number, "list": list})
}

// borderLists gives three of the trains about to leave a list: one fit, one not, and one guarded.
func borderLists(s *story) {
	const ore, grain = "open,4,23.5,60,13.92,1040,4,", "grain,4,23,61,14.72,1050,4,air,composite,,,"
	s.add(s.ago(30), "dispatcher@zahony", "list.attach", with{
		"train": "45230", "traction": "diesel", "locomotive_coupler_mm": 1050, "brake_percent": 65,
		"list": exampleList("31555375", wagons{12, "open,4,22,50,14.04,1040,4,air,,52,,"},
			wagons{4, "tank,4,24,52,15,1030,4,air,,54,3,"}, wagons{6, "flat,4,20,0,19.9,1060,0,air,,21,,"}),
	})
	s.add(s.ago(20), "dispatcher@chop", "list.attach", with{
		"train": "2431", "traction": "m62", "locomotive_coupler_mm": 1050,
		"list": exampleList("5610", wagons{14, ore + "air,iron,,,"}, wagons{1, "tank,4,24.5,0,12.02,1070,0,air,iron,,,"},
			wagons{16, grain}, wagons{1, ore + "pipe,iron,,,"}),
	})
	s.add(s.ago(15), "dispatcher@solovka", "list.attach", with{
		"train": "2333", "traction": "m62", "locomotive_coupler_mm": 1050,
		"list": exampleList("5720", wagons{1, "covered,4,26,0,15.72,1060,4,air,iron,,,escort"},
			wagons{2, "covered,4,26,48,15.72,1040,4,air,iron,,,guarded"}, wagons{34, grain}),
	})
}
