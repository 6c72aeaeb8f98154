package network

// Rule names a check that a controlled line can select.
type Rule string

// The checks. docs/networks.md says what each refuses.
const (
	SignOn            Rule = "sign_on"
	Admission         Rule = "admission"
	Ready             Rule = "ready"
	Keys              Rule = "keys"
	BothFromLine      Rule = "both_from_line"
	Witness           Rule = "witness"
	WitnessUnrecorded Rule = "witness_unrecorded"
	Countersign       Rule = "countersign"
	Arbiter           Rule = "arbiter"
	Conditional       Rule = "conditional"
	Frame             Rule = "frame"
	OneMoving         Rule = "one_moving"
	SecuredFirst      Rule = "secured_first"
	MostOut           Rule = "most_out"
	Exclusive         Rule = "exclusive"
	MeetingTold       Rule = "meeting_told"
	MeetingCrew       Rule = "meeting_crew"
	NoRunThrough      Rule = "no_run_through"
	TwoTrains         Rule = "two_trains"
	Overtaking        Rule = "overtaking"
	LockInReport      Rule = "lock_in_report"
	OccupiedEntry     Rule = "occupied_entry"
	Shunting          Rule = "shunting"
	Maintenance       Rule = "maintenance"
	Dictation         Rule = "dictation"
	ConfirmDictation  Rule = "confirm_dictation"
	Contact           Rule = "contact"
	HandClosure       Rule = "hand_closure"
	FlagmanNotice     Rule = "flagman_notice"
	Daylight          Rule = "daylight"
	Length            Rule = "length"
	AxleLoad          Rule = "axle_load"
	Wagons            Rule = "wagons"
	RearLocomotive    Rule = "rear_locomotive"
	SpecialLoads      Rule = "special_loads"
)

// Check is a selected check with its clause, and with those figures that its rule takes.
type Check struct {
	Clause    string   `json:"clause"`
	Minutes   int      `json:"minutes,omitempty"`
	Before    string   `json:"before,omitempty"` // What the minutes are counted back from.
	Metres    float64  `json:"metres,omitempty"`
	SpeedKmh  float64  `json:"speed_kmh,omitempty"`
	Count     int      `json:"count,omitempty"`
	Places    []string `json:"places,omitempty"`
	Except    []string `json:"except,omitempty"`
	Who       Names    `json:"who,omitempty"`
	Barred    []string `json:"barred,omitempty"`
	Shared    bool     `json:"shared,omitempty"`
	Latitude  float64  `json:"latitude,omitempty"`
	Longitude float64  `json:"longitude,omitempty"`
}

// figuresOf gives the figures of each check: those that it needs, then those that it may have.
var figuresOf = map[Rule][2]string{
	SignOn: {}, Admission: {}, Ready: {}, Keys: {"", "shared"}, BothFromLine: {},
	Witness: {"who"}, WitnessUnrecorded: {"who"}, Countersign: {}, Arbiter: {"who"}, Conditional: {},
	Frame: {"places"}, OneMoving: {}, SecuredFirst: {}, MostOut: {"count"}, Exclusive: {"places"},
	MeetingTold: {}, MeetingCrew: {}, NoRunThrough: {}, TwoTrains: {}, Overtaking: {},
	LockInReport: {"speed_kmh"}, OccupiedEntry: {"metres"}, Shunting: {"", "minutes before"}, Maintenance: {},
	Dictation: {}, ConfirmDictation: {}, Contact: {}, HandClosure: {"speed_kmh"}, FlagmanNotice: {},
	Daylight: {"latitude longitude"}, Length: {}, AxleLoad: {}, Wagons: {},
	RearLocomotive: {"metres", "places except"}, SpecialLoads: {"", "barred"},
}

// Check returns a check if the network selects it, and otherwise nil.
func (n *Network) Check(rule Rule) *Check {
	if n.Control == nil {
		return nil
	}
	return n.Control.Checks[rule]
}

// given tells, by its name in the file, whether each figure is there.
func (c *Check) given() map[string]bool {
	return map[string]bool{
		"minutes": c.Minutes != 0, "before": c.Before != "", "metres": c.Metres != 0, "speed_kmh": c.SpeedKmh != 0,
		"count": c.Count != 0, "places": c.Places != nil, "except": c.Except != nil, "who": c.Who != nil,
		"barred": c.Barred != nil, "shared": c.Shared, "latitude": c.Latitude != 0, "longitude": c.Longitude != 0,
	}
}
