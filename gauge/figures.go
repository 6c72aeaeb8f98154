package gauge

import (
	_ "embed"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

//go:embed rules.toml
var rulesTOML string

// book holds the figures of rules.toml.
var book = decode[figures](rulesTOML)

func decode[T any](text string) (v T) {
	if err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&v); err != nil {
		panic(err) // The file is compiled in, and any test would have met this.
	}
	return v
}

type figure struct {
	Value  int
	Clause string
}

func (f figure) tonnes() Mass { return Mass(f.Value) * Tonne }

type typeSet struct {
	Types  []Type
	Clause string
}

type brakeNorm struct {
	Per100T        int `toml:"per_100_t"`
	Kmh            int
	ReducedPer100T int `toml:"reduced_per_100_t"`
	ReducedKmh     int `toml:"reduced_kmh"`
	Clause         string
}

type forceRow struct {
	Clause       string
	Types        []Type
	Blocks       Blocks
	FromTareT    int `toml:"from_tare_t"`
	FromLengthMM int `toml:"from_length_mm"`
	Tonnes       map[Mode]float64
	Any          float64
}

type figures struct {
	Broad struct {
		Banker                     figure `toml:"banker_t"`
		BankerBadWeather           figure `toml:"banker_bad_weather_t"`
		PipedAxles                 figure `toml:"piped_axles"`
		PipedAxlesBeforeTail       figure `toml:"piped_axles_before_tail"`
		BrakedAtTail               figure `toml:"braked_at_tail"`
		Coupler                    figure `toml:"coupler_mm"`
		LocomotiveCoupler          figure `toml:"locomotive_coupler_mm"`
		PassengerCoupler           figure `toml:"passenger_coupler_mm"`
		FastCoupler                figure `toml:"fast_coupler_mm"`
		PassengerLocomotiveCoupler figure `toml:"passenger_locomotive_coupler_mm"`
		Freight, Passenger         brakeNorm
		HeavyAxle                  figure  `toml:"heavy_axle_t"`
		ShortVehicle               figure  `toml:"short_vehicle_mm"`
		HandBrakes                 figure  `toml:"hand_brake_axles_per_1000_t"`
		IronLoaded                 figure  `toml:"iron_loaded_above_t"`
		IronMedium                 figure  `toml:"iron_medium_above_t"`
		CompositeMedium            figure  `toml:"composite_medium_above_t"`
		EmptiesAtRear              typeSet `toml:"empties_at_rear"`
		HopperDispensers           typeSet `toml:"hopper_dispensers"`
	}
	Standard struct {
		LightTare    figure `toml:"light_tare_t"`
		Buffer       figure `toml:"buffer_mm"`
		BrakedAtHead figure `toml:"braked_at_head"`
		BrakedAtTail figure `toml:"braked_at_tail"`
		PipedEmpty   figure `toml:"piped_empty_axles"`
		PipedLoaded  figure `toml:"piped_loaded_axles"`
		PipedHead    figure `toml:"piped_head_axles"`
		Coaches      figure
		EmptyStock   figure `toml:"empty_stock"`
	}
	Barriers struct {
		ExplosivePeople    figure `toml:"explosive_people"`
		ExplosiveHeated    figure `toml:"explosive_heated"`
		ExplosiveElectric  figure `toml:"explosive_electric"`
		ExplosiveBehind    figure `toml:"explosive_behind"`
		FlammablePeople    figure `toml:"flammable_people"`
		OpenHeated         figure `toml:"flammable_open_heated"`
		SheetedHeated      figure `toml:"flammable_sheeted_heated"`
		ClosedHeated       figure `toml:"flammable_closed_heated"`
		FlammableElectric  figure `toml:"flammable_electric"`
		ExplosiveFlammable figure `toml:"explosive_flammable_axles"`
		RadioactiveLiving  figure `toml:"radioactive_living"`
	}
	Exceptional struct {
		LastPlace     figure `toml:"last_place"`
		OfAKind       figure `toml:"of_a_kind"`
		OverweightKmh figure `toml:"overweight_kmh"`
	}
	Forces []forceRow
}
