package gauge

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// MaxWagons is the most that a list may hold: the last position that TAF TSI can name.
const MaxWagons = 999

// List is a train list: the wagons from the locomotive back.
type List struct {
	Wagons []Wagon `json:"wagons"`
	Train  string  `json:"train,omitempty"` // The train number, if the file gives one.

	// A list that has no place for dangerous goods or notes does not say that there are none.
	StatesDanger bool `json:"states_danger,omitempty"`
	StatesNotes  bool `json:"states_notes,omitempty"`

	Stated     map[Topic]string `json:"stated,omitempty"`
	PassedOver []PassedOver     `json:"passed_over,omitempty"`
}

// Wagon is one row of a list. A zero or nil field is unknown.
type Wagon struct {
	Number         Number   `json:"number"`
	Type           Type     `json:"type,omitempty"`
	Axles          int      `json:"axles,omitempty"`
	Tare           Mass     `json:"tare_t,omitempty"`
	Load           *Mass    `json:"load_t,omitempty"`
	LengthMM       int      `json:"length_mm,omitempty"`
	CouplerMM      int      `json:"coupler_mm,omitempty"`
	HandBrakeAxles *int     `json:"hand_brake_axles,omitempty"`
	Braked         *Mass    `json:"braked_t,omitempty"`
	Brake          Brake    `json:"brake,omitempty"`
	Blocks         Blocks   `json:"blocks,omitempty"`
	Mode           Mode     `json:"mode,omitempty"`
	Danger         []Label  `json:"danger,omitempty"`
	Plate          string   `json:"plate,omitempty"` // The orange plate: "33/1088".
	Coupling       Coupling `json:"coupling,omitempty"`
	Destination    string   `json:"destination,omitempty"`
	Permit         string   `json:"permit,omitempty"`
	Notes          []Note   `json:"notes,omitempty"`
	Remark         string   `json:"remark,omitempty"` // What was not understood of its notes, as typed.

	UnknownType   string `json:"unknown_type,omitempty"`   // A kind of wagon that was not understood, as typed.
	DangerUnknown bool   `json:"danger_unknown,omitempty"` // The list says "no data", which is not "none".
	NotesUnknown  bool   `json:"notes_unknown,omitempty"`
}

// Mass is in kilograms, so that sums are exact. JSON has it in tonnes.
type Mass int64

// Tonne is a thousand kilograms.
const Tonne Mass = 1000

// Tonnes is for showing m, not for sums.
func (m Mass) Tonnes() float64 { return float64(m) / float64(Tonne) }

// WholeTonnes rounds m up.
func (m Mass) WholeTonnes() int { return int((m + Tonne - 1) / Tonne) }

func tonnes(t float64) Mass { return Mass(math.Round(t * float64(Tonne))) }

// MarshalJSON writes tonnes.
func (m Mass) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, m.Tonnes(), 'f', -1, 64), nil
}

// UnmarshalJSON reads tonnes.
func (m *Mass) UnmarshalJSON(data []byte) error {
	t, err := strconv.ParseFloat(string(data), 64)
	*m = tonnes(t)
	return err
}

// Type is the kind of a vehicle. Beside these, each special row of the brake-force table is one.
type Type string

// The types that a rule names.
const (
	Covered Type = "covered"
	Open    Type = "open"
	Flat    Type = "flat"
	Tank    Type = "tank"
	Coach   Type = "coach"
	Adapter Type = "adapter"
	Special Type = "special"
	luggage Type = "luggage"
)

// IsCoach reports whether t is passenger stock.
func (t Type) IsCoach() bool { return t == luggage || strings.HasPrefix(string(t), string(Coach)) }

// Brake is the state of a wagon's air brake.
type Brake string

// A brake that is cut out counts as a through pipe.
const (
	Air     Brake = "air"
	Piped   Brake = "pipe"
	Unpiped Brake = "unpiped"
)

// Blocks is what the brake blocks are made of.
type Blocks string

// The two kinds of brake block.
const (
	Iron      Blocks = "iron"
	Composite Blocks = "composite"
)

// Mode is the setting of a brake: by load on a wagon, by speed on a coach.
type Mode string

// The settings. An automatic valve follows the load by itself (7.7.15).
const (
	Loaded    Mode = "loaded"
	Medium    Mode = "medium"
	Empty     Mode = "empty"
	Automatic Mode = "auto"
	Passenger Mode = "passenger"
	Rapid     Mode = "rapid"
)

// Coupling is what a re-bogied wagon has at its ends.
type Coupling string

// Screw couplings come with side buffers; Mixed has them at one end only.
const (
	Screw  Coupling = "screw"
	Centre Coupling = "centre"
	Mixed  Coupling = "mixed"
)

// Note is a fact about a wagon or its load that a rule reads.
type Note string

// The notes. docs/train-lists.md says what each means.
const (
	Passengers      Note = "passengers"
	Escort          Note = "escort"
	Guarded         Note = "guarded"
	shifting        Note = "shifting"
	regauged        Note = "regauged"
	heated          Note = "heated"
	sheeted         Note = "sheeted"
	ajar            Note = "ajar"
	container       Note = "container"
	leaking         Note = "leaking"
	livestock       Note = "livestock"
	exceptional     Note = "exceptional"
	outOfGauge      Note = "out_of_gauge"
	overweight      Note = "overweight"
	speedLimit      Note = "speed_limit"
	technicalEscort Note = "technical_escort"
	military        Note = "military"
	rearOnly        Note = "rear_only"
	exempt          Note = "exempt"
)

// Label is a RID danger label, such as "2.1", or a bare class.
type Label string

// UnknownLabel marks goods that are said to be dangerous, but not how.
const UnknownLabel Label = "yes"

func (l Label) class() byte { return l[0] }

// Has reports whether the wagon carries the note.
func (w *Wagon) Has(note Note) bool { return slices.Contains(w.Notes, note) }

// Gross is tare and load together, if both are known.
func (w *Wagon) Gross() (Mass, bool) {
	if w.Tare == 0 || w.Load == nil {
		return 0, false
	}
	return w.Tare + *w.Load, true
}

// tooHeavy gives the facts for a refusal if no wagon could have these masses, as when a cargo code was read as the load.
func (w *Wagon) tooHeavy() (facts []any) {
	const mostPerAxle = 40 * Tonne
	if w.Axles == 0 || w.Tare+orZero(w.Load) <= Mass(w.Axles)*mostPerAxle {
		return nil
	}
	return []any{"tare", w.Tare.Tonnes(), "load", orZero(w.Load).Tonnes(), "axles", w.Axles, "limit", mostPerAxle.Tonnes()}
}

// IsLoaded reports whether the wagon is known to carry a load.
func (w *Wagon) IsLoaded() bool { return w.Load != nil && *w.Load > 0 }

// IsUnbraked reports whether the wagon is known to have no working air brake.
func (w *Wagon) IsUnbraked() bool { return w.Brake == Piped || w.Brake == Unpiped }

// IsDangerous reports whether the wagon has a danger label or an orange plate.
func (w *Wagon) IsDangerous() bool { return len(w.Danger) > 0 || w.Plate != "" }

func (w *Wagon) isEmpty() bool { return w.Load != nil && *w.Load == 0 }

func (w *Wagon) inClass(class byte) bool {
	return slices.ContainsFunc(w.Danger, func(l Label) bool { return l.class() == class })
}

func (w *Wagon) isExplosive() bool { return w.inClass('1') }

func (w *Wagon) isFlammable() bool {
	return slices.Contains(w.Danger, "2.1") || w.inClass('3') || w.inClass('4') || w.inClass('5')
}

// Last is the number of the last wagon.
func (l List) Last() Number {
	if len(l.Wagons) == 0 {
		return ""
	}
	return l.Wagons[len(l.Wagons)-1].Number
}
