package f2

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Slots are the blanks of appendix 22. Each item takes a few of them: see [Item.Slots].
type Slots struct {
	From    Place `json:"from,omitempty"`
	To      Place `json:"to,omitempty"`
	Place   Place `json:"place,omitempty"`
	Station Place `json:"station,omitempty"`

	Chainage    Chainage `json:"chainage,omitempty"`
	ToChainage  Chainage `json:"to_chainage,omitempty"`
	Chainage2   Chainage `json:"chainage_2,omitempty"`
	ToChainage2 Chainage `json:"to_chainage_2,omitempty"`

	SpeedKmh  int     `json:"speed_kmh,omitempty" max:"200"`
	Speed2Kmh int     `json:"speed_2_kmh,omitempty" max:"200"`
	DistanceM int     `json:"distance_m,omitempty"`
	ExcessM   int     `json:"excess_m,omitempty"`
	Minutes   int     `json:"minutes,omitempty"`
	AxleLoadT float64 `json:"axle_load_t,omitempty"`

	Starts  time.Time `json:"starts,omitzero"`
	Ends    time.Time `json:"ends,omitzero"`
	Ended   time.Time `json:"ended,omitzero"`
	LeaveBy time.Time `json:"leave_by,omitzero"`

	OtherTrain TrainNumber `json:"other_train,omitempty"`
	NewNumber  TrainNumber `json:"new_number,omitempty"`
	BaseNumber TrainNumber `json:"base_number,omitempty"`

	Side         Side         `json:"side,omitempty"`
	End          End          `json:"end,omitempty"`
	SignalKind   SignalKind   `json:"signal_kind,omitempty"`
	Board        Board        `json:"board,omitempty"`
	VehicleCause VehicleCause `json:"vehicle_cause,omitempty"`
	Position     Position     `json:"position,omitempty"`

	// Names and numbers, as they stand on the ground or on paper.
	Track     string `json:"track,omitempty"`
	Points    string `json:"points,omitempty"`
	Signal    string `json:"signal,omitempty"`
	Crossing  string `json:"crossing,omitempty"`
	Post      string `json:"post,omitempty"`
	StopPost  string `json:"stop_post,omitempty"`
	Siding    string `json:"siding,omitempty"`
	Yard      string `json:"yard,omitempty"`
	Stations  string `json:"stations,omitempty"`
	Route     string `json:"route,omitempty"`
	KeyNumber string `json:"key_number,omitempty"`
	KeyMark   string `json:"key_mark,omitempty"`
	Notice    string `json:"notice,omitempty"`
	Permit    string `json:"permit,omitempty"`
	LoadType  string `json:"load_type,omitempty"`
	Wagons    string `json:"wagons,omitempty"`
	Vehicles  string `json:"vehicles,omitempty"`

	// Free text, which is printed as typed in every language.
	Tasks           string `json:"tasks,omitempty" kind:"note"`
	ShuntingLimits  string `json:"shunting_limits,omitempty" kind:"note"`
	OtherStaff      string `json:"other_staff,omitempty"`
	PointKeys       string `json:"point_keys,omitempty"`
	ScotchKeys      string `json:"scotch_keys,omitempty"`
	StopAt          string `json:"stop_at,omitempty"`
	Reason          string `json:"reason,omitempty"`
	Instructions    string `json:"instructions,omitempty" kind:"note"`
	UnworkedSignals string `json:"unworked_signals,omitempty" kind:"note"`
	Crossings       string `json:"crossings,omitempty"`
	RouteLimits     string `json:"route_limits,omitempty" kind:"note"`
	LocalLimits     string `json:"local_limits,omitempty" kind:"note"`
	Other           string `json:"other,omitempty" kind:"note"`

	// Circumstances that add, drop or turn a sentence.
	Unsigned         bool `json:"unsigned,omitempty"`
	NeverInterlocked bool `json:"never_interlocked,omitempty"`
	Leaving          bool `json:"leaving,omitempty"`
	Diverging        bool `json:"diverging,omitempty"`
	Continues        bool `json:"continues,omitempty"`
	Returns          bool `json:"returns,omitempty"`
	NonStop          bool `json:"non_stop,omitempty"`
	OffTimetable     bool `json:"off_timetable,omitempty"`
	PropelledOut     bool `json:"propelled_out,omitempty"`
	PropelledBack    bool `json:"propelled_back,omitempty"`
	NoCommunication  bool `json:"no_communication,omitempty"`
	PoorVisibility   bool `json:"poor_visibility,omitempty"`
	Drifting         bool `json:"drifting,omitempty"`
	AutomaticBlock   bool `json:"automatic_block,omitempty"`
	EntryWorked      bool `json:"entry_worked,omitempty"`
	DeadCatenary     bool `json:"dead_catenary,omitempty"`
	HalfWay          bool `json:"half_way,omitempty"`
}

// slotFields finds a field of Slots by its JSON name.
var slotFields = func() map[string]reflect.StructField {
	fields := map[string]reflect.StructField{}
	for field := range reflect.TypeFor[Slots]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		fields[name] = field
	}
	return fields
}()

// filled returns the slots that have a value, by name. Spaces alone are no value.
func (s Slots) filled() map[string]any {
	values, all := map[string]any{}, reflect.ValueOf(&s).Elem()
	for name, field := range slotFields {
		v := all.FieldByIndex(field.Index)
		if v.Kind() == reflect.String {
			v.SetString(strings.TrimSpace(v.String()))
		}
		if !v.IsZero() {
			values[name] = v.Interface()
		}
	}
	return values
}

func (s *Slots) set(name string, value any) {
	reflect.ValueOf(s).Elem().FieldByIndex(slotFields[name].Index).Set(reflect.ValueOf(value))
}

// Place is the id of a place of the network, or the name of one outside it.
type Place string

// TrainNumber is a train's number as it was typed, with its suffix if it has one.
type TrainNumber string

// Chainage is a point of the line in hectometres and metres: "62+50" is 6,250 m from the origin.
type Chainage string

var chainagePattern = regexp.MustCompile(`^\s*(\d{1,5})\s*\+\s*(\d\d)\s*$`)

// ChainageAt returns the chainage of a kilometre point, to the nearest metre.
func ChainageAt(km float64) Chainage {
	metres := int(math.Round(km * 1000))
	return Chainage(fmt.Sprintf("%d+%02d", metres/100, metres%100))
}

// Metres returns the distance from the line's origin. A bare number is not a chainage, because
// "94" could be kilometres as well as hectometres.
func (c Chainage) Metres() (int, bool) {
	match := chainagePattern.FindStringSubmatch(string(c))
	if match == nil {
		return 0, false
	}
	metres, err := strconv.Atoi(match[1] + match[2])
	return metres, err == nil
}

// Side is one track of a double line.
type Side string

// End is one end of a station.
type End string

// SignalKind is what a signal protects.
type SignalKind string

// Board is one of the signs of a speed restriction.
type Board string

// VehicleCause is why a vehicle limits its train's speed.
type VehicleCause string

// Position is where an exceptional consignment runs in its train.
type Position string

// Choices lists the values that a form or an API call may give.
func (Side) Choices() []string { return []string{"right", "left"} }

// Choices lists the values that a form or an API call may give.
func (End) Choices() []string { return []string{"origin_end", "far_end"} }

// Choices lists the values that a form or an API call may give.
func (SignalKind) Choices() []string {
	return []string{"entry", "exit", "protecting", "block", "first_block", "distant", "repeater"}
}

// Choices lists the values that a form or an API call may give.
func (Board) Choices() []string { return []string{"warning_board", "start_board", "end_board"} }

// Choices lists the values that a form or an API call may give.
func (VehicleCause) Choices() []string {
	return []string{"axle_load", "damage", "rigid_bar", "coupled_by_load", "trailing"}
}

// Choices lists the values that a form or an API call may give.
func (Position) Choices() []string { return []string{"behind_wagon", "behind_engine", "before_tail"} }

type choice interface{ Choices() []string }

// tidy checks the value of a slot and returns it in one spelling.
func (all *Findings) tidy(name string, value any, clause string) any {
	field := Term("field." + name)
	switch v := value.(type) {
	case int:
		all.when(v < 0, Error, "item.not_positive", clause, "field", field)
	case float64:
		all.when(!(v > 0) || math.IsInf(v, 0), Error, "item.not_positive", clause, "field", field)
	case Chainage:
		metres, ok := v.Metres()
		all.when(!ok, Error, "item.chainage", clause, "field", field, "value", string(v))
		return ChainageAt(float64(metres) / 1000)
	case TrainNumber:
		n, found := ParseNumber(string(v))
		if len(found) > 0 {
			return v // The number may be the neighbour railway's, which appendix 17 does not bind.
		}
		return TrainNumber(n.String())
	case choice:
		text := fmt.Sprint(v)
		all.when(!slices.Contains(v.Choices(), text), Error, "item.choice", clause,
			"field", field, "value", text, "choices", v.Choices())
	}
	return value
}
