package f2

var (
	narrowStack     = figure("narrow.stack")
	narrowPlough    = figure("narrow.plough")
	narrowBuffers   = figure("narrow.buffers")
	narrowPiped     = figure("narrow.piped")
	narrowRigid     = figure("narrow.rigid_bar")
	narrowPropelled = figure("narrow.propelled")
	narrowOnLine    = figure("narrow.on_line")
)

// NarrowGauge is a train on a narrow-gauge line (appendix 3).
type NarrowGauge struct {
	SpeedKmh      *float64 `json:"speed_kmh,omitempty"`
	Plough        bool     `json:"plough,omitempty"`
	RigidCoupling bool     `json:"rigid_coupling,omitempty"`
	Propelled     bool     `json:"propelled,omitempty"`
	BufferStepMm  *float64 `json:"buffer_step_mm,omitempty"`
	PipedInRow    *float64 `json:"piped_in_row,omitempty"`
	OnLineT       float64  `json:"on_line_t,omitempty"`
}

// Check judges its speed and formation.
func (n NarrowGauge) Check() (found Findings) {
	switch {
	case n.Propelled:
		found.atMost("speed_kmh", n.SpeedKmh, narrowPropelled)
	case n.Plough:
		found.atMost("speed_kmh", n.SpeedKmh, narrowPlough)
	case n.RigidCoupling:
		found.atMost("speed_kmh", n.SpeedKmh, narrowRigid)
	}
	found.atMost("buffer_step_mm", n.BufferStepMm, narrowBuffers)
	found.atMost("piped_in_row", n.PipedInRow, narrowPiped)
	found.atMost("on_line_t", &n.OnLineT, narrowOnLine)
	found.when(n.OnLineT > 0, Note, "narrow.stack", narrowStack.Clause, "mm", narrowStack.whole())
	return found
}

var (
	tenderFirst   = figure("steam.tender_first")
	hauledDead    = figure("steam.dead")
	brakePlatform = figure("steam.brake_platform")
	steamBarriers = figuresOf("steam", FireRisk(""))
)

// FireRisk is a load that must be kept away from a steam locomotive.
type FireRisk string

// Choices lists the values that a form or an API call may give.
func (FireRisk) Choices() []string {
	return []string{"explosives_coal", "explosives_oil", "open_flammables", "tank_train"}
}

// Steam is a train with a steam locomotive (appendix 26).
type Steam struct {
	SpeedKmh      *float64 `json:"speed_kmh,omitempty"`
	TenderFirst   bool     `json:"tender_first,omitempty"`
	HauledDead    bool     `json:"hauled_dead,omitempty"`
	FireRisk      FireRisk `json:"fire_risk,omitempty"`
	Barriers      *float64 `json:"barriers,omitempty"`
	GuardNoVan    bool     `json:"guard_no_van,omitempty"`
	PlatformWagon *float64 `json:"platform_wagon,omitempty"` // Its position, from 1.
}

// Check judges its speed and formation.
func (s Steam) Check() (found Findings) {
	switch {
	case s.TenderFirst:
		found.atMost("speed_kmh", s.SpeedKmh, tenderFirst)
	case s.HauledDead:
		found.atMost("speed_kmh", s.SpeedKmh, hauledDead)
	}
	if s.GuardNoVan {
		found.atMost("platform_wagon", s.PlatformWagon, brakePlatform)
	}
	if least, risky := steamBarriers[s.FireRisk]; risky {
		found.atLeast("barriers", s.Barriers, least)
	}
	return found
}

var (
	lorryLength, lorryHeight = figure("rola.length"), figure("rola.height")
	lorryWidth, permitWidth  = figure("rola.width"), figure("rola.width_by_permit")
	lorryOffset              = figure("rola.offset")
	hotBearing, aboveRest    = figure("rola.bearing"), figure("rola.bearing_above_rest")
	rolaDiverging            = figure("rola.diverging")
	positionP, positionG     = figure("rola.position_p"), figure("rola.position_g")
	rolaMass, rolaSnow       = figure("rola.mass"), figure("rola.snow")
)

// Lorry is a road vehicle offered to the rolling road (33.2).
type Lorry struct {
	LengthM     *float64 `json:"length_m,omitempty"`
	WidthM      *float64 `json:"width_m,omitempty"`
	HeightM     *float64 `json:"height_m,omitempty"`
	OffsetMm    *float64 `json:"offset_mm,omitempty"`
	WidthPermit bool     `json:"width_permit,omitempty"`
}

// Check refuses a lorry that does not fit.
func (l Lorry) Check() (found Findings) {
	width := lorryWidth
	if l.WidthPermit {
		width = permitWidth
	}
	found.atMost("length_m", l.LengthM, lorryLength)
	found.atMost("width_m", l.WidthM, width)
	found.atMost("height_m", l.HeightM, lorryHeight)
	found.atMost("offset_mm", l.OffsetMm, lorryOffset)
	return found
}

// RollingRoad is a RO-LA train (33.3–6).
type RollingRoad struct {
	MassT     *float64 `json:"mass_t,omitempty"`
	LengthM   *float64 `json:"length_m,omitempty"`
	SnowCm    float64  `json:"snow_cm,omitempty"`
	Propelled bool     `json:"propelled,omitempty"`
	HottestC  *float64 `json:"hottest_c,omitempty" min:"-50"`
	OthersC   *float64 `json:"others_c,omitempty" min:"-50"` // The warmest of that wagon's other bearings.
}

// Check judges the train and gives its brake position.
func (r RollingRoad) Check() (found Findings) {
	switch {
	case r.HottestC == nil:
		found.unknown("hottest_c", hotBearing.Clause)
	case *r.HottestC >= hotBearing.Value || r.OthersC != nil && *r.HottestC-*r.OthersC >= aboveRest.Value:
		found.add(Error, "rola.hot_bearing", hotBearing.Clause, "limit", hotBearing.Value, "above", aboveRest.Value)
	case r.OthersC == nil:
		found.unknown("others_c", aboveRest.Clause)
	}
	found.limit(true, "rola.diverging", rolaDiverging)
	switch {
	case r.LengthM == nil:
		found.unknown("length_m", positionP.Clause)
	case *r.LengthM > positionP.Value:
		found.add(Note, "rola.position_g", positionG.Clause, "wagons", positionG.whole())
	default:
		found.add(Note, "rola.position_p", positionP.Clause)
	}
	found.atMost("mass_t", r.MassT, rolaMass)
	found.bars("propelled", r.Propelled, "33.6.2")
	found.add(Note, "rola.no_hump", "33.6.5")
	found.when(r.SnowCm >= rolaSnow.Value, Error, "rola.snow", rolaSnow.Clause, "limit", rolaSnow.Value)
	return found
}
