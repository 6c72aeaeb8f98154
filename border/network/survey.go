package network

import (
	"fmt"
	"math"
	"slices"
)

// Survey is what an instruction tells of the line besides its places. A zero is not given.
type Survey struct {
	LengthKm  float64    `json:"length_km,omitempty"`
	SpeedKmh  float64    `json:"speed_kmh,omitempty"`
	BrakingM  float64    `json:"braking_m,omitempty"`
	Halts     []Halt     `json:"halts,omitempty"`
	Gradients []Gradient `json:"gradients,omitempty"` // A gap between two is unknown, not level.
}

// Halt is a named point of the line where no permission starts or ends.
type Halt struct {
	Name      Names    `json:"name"`
	Km        *float64 `json:"km,omitempty"`
	PlatformM float64  `json:"platform_m,omitempty"`
}

// Gradient is a stretch that rises with the kilometres, or falls if PerMille is negative.
type Gradient struct {
	FromKm   float64 `json:"from_km"`
	ToKm     float64 `json:"to_km"`
	PerMille float64 `json:"per_mille"`
}

// Crossing is a level crossing. It is known by its kilometre, because ids repeat along a line.
type Crossing struct {
	Km         float64 `json:"km"`
	ID         string  `json:"id,omitempty"`
	Protection string  `json:"protection,omitempty"` // One of [Protections]; empty for none.
	Road       string  `json:"road,omitempty"`
	Notify     bool    `json:"notify,omitempty"`  // Crews must be told when it fails.
	Watched    string  `json:"watched,omitempty"` // The place whose dispatcher tells its flagman of trains.
	// Working is what every train has to do there: one of [Workings], or nothing.
	Working string `json:"working,omitempty"`
	// ClosedBefore names the station that a train leaves only once the crossing is closed by hand.
	ClosedBefore string `json:"closed_before,omitempty"`
}

// ByHand is the working of a crossing that a dispatcher closes for each train.
const ByHand = "by_hand"

var (
	// Protections lists how a crossing can be protected.
	Protections = []string{"footpath", "lights", "automatic", "half_barrier", "barrier"}
	// Workings lists what a train may have to do at a crossing.
	Workings = []string{ByHand, "by_crew", "flagman", "as_failed"}
)

// At reports whether the crossing lies at a kilometre, to the metre.
func (c Crossing) At(km float64) bool { return math.Abs(c.Km-km) < 0.0005 }

// Crossing returns the crossing at a kilometre with its section, or nil twice.
func (n *Network) Crossing(km float64) (*Section, *Crossing) {
	for _, s := range n.Sections {
		if i := slices.IndexFunc(s.Crossings, func(c Crossing) bool { return c.At(km) }); i >= 0 {
			return s, &s.Crossings[i]
		}
	}
	return nil, nil
}

func (a *audit) limits(s *Section, path string) {
	a.require(s.AxleLoadKN >= 0, path+".axle_load_kn", "out_of_range", s.AxleLoadKN)
	a.require(s.TrainLengthM >= 0, path+".train_length_m", "out_of_range", s.TrainLengthM)
	for i, c := range s.Crossings {
		path := fmt.Sprintf("%s.crossings[%d]", path, i)
		if a.require(c.Km > 0, path+".km", "out_of_range", c.Km) {
			a.unique("crossing", Chainage(c.Km), path+".km")
		}
		if c.Protection != "" {
			a.oneOf(c.Protection, path+".protection", Protections...)
		}
		if c.Working != "" {
			a.oneOf(c.Working, path+".working", Workings...)
		}
		if c.Watched != "" {
			a.oneOf(c.Watched, path+".watched", a.Dispatchers()...)
		}
		if c.ClosedBefore != "" {
			a.oneOf(c.ClosedBefore, path+".closed_before", a.Dispatchers()...)
			a.oneOf(c.Working, path+".working", ByHand)
		}
	}
}

func (a *audit) survey() {
	s := a.Survey
	a.require(min(s.LengthKm, s.SpeedKmh, s.BrakingM) >= 0, "survey", "out_of_range", min(s.LengthKm, s.SpeedKmh, s.BrakingM))
	for i, h := range s.Halts {
		a.names(h.Name, fmt.Sprintf("survey.halts[%d].name", i))
	}
	for i, g := range s.Gradients {
		path := fmt.Sprintf("survey.gradients[%d]", i)
		a.require(i == 0 || g.FromKm >= s.Gradients[i-1].ToKm, path+".from_km", "out_of_range", g.FromKm)
		a.require(g.ToKm > g.FromKm, path+".to_km", "out_of_range", g.ToKm)
		a.require(math.Abs(g.PerMille) <= 100, path+".per_mille", "out_of_range", g.PerMille)
	}
}
