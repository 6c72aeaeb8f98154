package gauge

import (
	"cmp"
	"slices"
)

// This file works out brake force on 1520 mm (7.6–7.9), and braked mass on 1435 mm.

// forceRows holds each type's rows of the table; ordinary freight wagons are under "".
var forceRows = func() map[Type][]*forceRow {
	rows := map[Type][]*forceRow{}
	for i := range book.Forces {
		row := &book.Forces[i]
		if len(row.Types) == 0 {
			rows[""] = append(rows[""], row)
		}
		for _, t := range row.Types {
			rows[t] = append(rows[t], row)
		}
	}
	return rows
}()

// forceRow finds the wagon's row of the table, or names the column that it takes to find it.
func (w *Wagon) forceRow() (row *forceRow, lacking string) {
	kind := cmp.Or(w.Type, w.Number.kind())
	if kind == "" {
		return nil, "type"
	}
	rows := forceRows[kind]
	if rows == nil {
		rows = forceRows[""]
	}
	for _, row := range rows {
		switch {
		case row.FromTareT > 0 && w.Tare == 0:
			return nil, "tare_t"
		case row.FromLengthMM > 0 && w.LengthMM == 0:
			return nil, "length_m"
		case row.Blocks != "" && row.Blocks != w.Blocks:
		case w.Tare >= Mass(row.FromTareT)*Tonne && w.LengthMM >= row.FromLengthMM:
			return row, ""
		}
	}
	return nil, "blocks"
}

// nearest is the setting itself, or else the next weaker one that such a brake has.
func (row *forceRow) nearest(mode Mode) Mode {
	for _, step := range [][2]Mode{{Loaded, Medium}, {Medium, Empty}} {
		if mode == step[0] && row.Tonnes[mode] == 0 {
			mode = step[1]
		}
	}
	return mode
}

// prescribed is the setting that the load calls for, or else the column that it takes to tell.
func (w *Wagon) prescribed() (mode Mode, lacking string) {
	b := &book.Broad
	above := func(f figure) bool { return *w.Load > f.tonnes()*Mass(w.Axles) }
	switch {
	case w.Load == nil:
		return "", "load_t"
	case w.Axles == 0:
		return "", "axles"
	case !above(b.IronMedium):
		return Empty, ""
	case w.Blocks == "":
		return "", "blocks"
	case w.Blocks == Iron && above(b.IronLoaded):
		mode = Loaded
	case w.Blocks == Iron, above(b.CompositeMedium):
		mode = Medium
	default:
		mode = Empty
	}
	if row, _ := w.forceRow(); row != nil {
		mode = row.nearest(mode)
	}
	return mode, ""
}

func (m Mode) byLoad() bool { return m == Loaded || m == Medium || m == Empty }

// axleForce is the brake force on each axle as the brake is set, or else the column that it takes to tell.
func (w *Wagon) axleForce() (force Mass, lacking string) {
	switch {
	case w.IsUnbraked():
		return 0, ""
	case w.Brake == "":
		return 0, "brake"
	case w.Axles == 0:
		return 0, "axles"
	}
	row, lacking := w.forceRow()
	mode := w.Mode
	switch {
	case row == nil:
		return 0, lacking
	case row.Any > 0:
		return tonnes(row.Any), ""
	case w.Type.IsCoach() && mode != Rapid:
		mode = Passenger
	case !w.Type.IsCoach() && !mode.byLoad():
		if mode, lacking = w.prescribed(); lacking != "" {
			return 0, lacking
		}
	}
	return tonnes(row.Tonnes[row.nearest(mode)]), ""
}

// Force is the wagon's brake force on 1520 mm or its braked mass on 1435 mm, if that is known.
func (w *Wagon) Force(g Gauge) (Mass, bool) {
	if g == Broad {
		force, lacking := w.axleForce()
		return force * Mass(w.Axles), lacking == ""
	}
	if w.IsUnbraked() {
		return 0, true
	}
	return known(w.Braked)
}

// ForceGroup is one line of a brake certificate: the axles that are braked alike.
type ForceGroup struct {
	PerAxle Mass
	Axles   int
}

// ForceGroups lists the braked axles of a 1520 mm train by their force, weakest first.
func (l List) ForceGroups() (groups []ForceGroup) {
	for i := range l.Wagons {
		force, _ := l.Wagons[i].axleForce()
		if force == 0 {
			continue
		}
		at, found := slices.BinarySearchFunc(groups, force, func(g ForceGroup, m Mass) int { return cmp.Compare(g.PerAxle, m) })
		if !found {
			groups = slices.Insert(groups, at, ForceGroup{PerAxle: force})
		}
		groups[at].Axles += l.Wagons[i].Axles
	}
	return groups
}

// wrongMode returns the setting that the wagon should have, and how bad it is that it has another.
func (w *Wagon) wrongMode() (want Mode, level Level, lacking string) {
	if !w.Mode.byLoad() || w.IsUnbraked() || w.Type.IsCoach() {
		return "", "", ""
	}
	if row, _ := w.forceRow(); row != nil && row.Any > 0 {
		return "", "", ""
	}
	switch want, lacking = w.prescribed(); {
	case lacking != "":
		return "", Unchecked, lacking
	case want == w.Mode:
		return "", "", ""
	case w.Blocks == Composite && w.Mode == Loaded && want == Medium:
		return want, Warning, ""
	}
	return want, Error, ""
}

// tally gathers positions under keys, which it keeps in the order of their first wagon.
type tally[K comparable] struct {
	keys   []K
	wagons map[K][]int
}

func (t *tally[K]) add(key K, position int) {
	if t.wagons == nil {
		t.wagons = map[K][]int{}
	}
	if t.wagons[key] == nil {
		t.keys = append(t.keys, key)
	}
	t.wagons[key] = append(t.wagons[key], position)
}

func brakeModes(c *checker) {
	type fault struct {
		level           Level
		is, want        Mode
		clause, lacking string
	}
	var faults tally[fault]
	for i, w := range c.train {
		f := fault{clause: book.Broad.IronLoaded.Clause}
		if w.Blocks == Composite {
			f.clause = book.Broad.CompositeMedium.Clause
		}
		if f.want, f.level, f.lacking = w.wrongMode(); f.want != "" {
			f.is = w.Mode
		}
		if f.level != "" {
			faults.add(f, i+1)
		}
	}
	for _, f := range faults.keys {
		if r := (ref{"brake.mode", f.clause}); f.level == Unchecked {
			c.lacks(r, f.lacking, faults.wagons[f])
		} else {
			c.add(f.level, r, "mode", faults.wagons[f], "is", f.is.name(), "want", f.want.name())
		}
	}
}

// share is so many hundredths of a mass, rounded up to a whole tonne.
func share(of Mass, per100 int) Mass {
	return (of*Mass(per100) + 100*Tonne - 1) / (100 * Tonne) * Tonne
}

// sumBrakes fills in the report's figures, and reports whether all of them are known.
func (c *checker) sumBrakes(per100 int) bool {
	c.Brake.Actual = total(c, func(w *Wagon) (Mass, bool) { return w.Force(c.Gauge) })
	if c.Gross != nil && per100 > 0 {
		c.Brake.Required = new(share(*c.Gross, per100))
	}
	if c.Gross != nil && *c.Gross > 0 && c.Brake.Actual != nil {
		c.Brake.Percent = new(int(*c.Brake.Actual * 100 / *c.Gross))
	}
	return c.Brake.Required != nil && c.Brake.Actual != nil
}

func (c *checker) underbraked(r ref, required Mass, per100 int) {
	actual := *c.Brake.Actual
	f := c.add(Error, r, "insufficient", c.where((*Wagon).IsUnbraked),
		"actual", actual.Tonnes(), "required", required.Tonnes(), "short", (required - actual).Tonnes(), "per100", per100)
	f.out = c.worst(func(w *Wagon) Mass {
		gross, _ := w.Gross()
		force, _ := w.Force(c.Gauge)
		return gross*Mass(per100) - force*100
	})
}

func brakeForce(c *checker) {
	norm := book.Broad.Freight
	if c.Passenger {
		norm = book.Broad.Passenger
	}
	r := ref{"brake.insufficient", norm.Clause}
	if !c.sumBrakes(norm.Per100T) {
		var gaps tally[string]
		for i, w := range c.train {
			if _, lacking := w.axleForce(); lacking != "" && lacking != "tare_t" && lacking != "load_t" {
				gaps.add(lacking, i+1)
			}
		}
		for _, column := range gaps.keys {
			c.lacks(r, column, gaps.wagons[column])
		}
		c.lacksMass(r)
		return
	}
	actual, reduced := *c.Brake.Actual, share(*c.Gross, norm.ReducedPer100T)
	switch {
	case actual >= *c.Brake.Required:
		c.Brake.MaxKmh = &norm.Kmh
	case !c.any(c.allowsReducedSpeed):
		c.underbraked(r, *c.Brake.Required, norm.Per100T)
	case actual < reduced:
		c.underbraked(r, reduced, norm.ReducedPer100T)
	default:
		c.Brake.MaxKmh = &norm.ReducedKmh
		c.add(Warning, ref{"brake.reduced_speed", norm.Clause}, "reduced_speed", nil, "actual", actual.Tonnes(),
			"required", c.Brake.Required.Tonnes(), "full", norm.Kmh, "kmh", norm.ReducedKmh)
	}
	if c.Passenger && c.given.Fast {
		c.add(Unchecked, r, "no_norm_above", nil, "kmh", norm.Kmh)
	}
}

func (c *checker) allowsReducedSpeed(w *Wagon) bool {
	b := &book.Broad
	if c.Passenger && w.Type == Special {
		return w.LengthMM > 0 && w.LengthMM < b.ShortVehicle.Value
	}
	if c.Passenger {
		return !w.Type.IsCoach()
	}
	gross, _ := w.Gross()
	return w.isExplosive() || w.Type == Special && w.IsUnbraked() ||
		slices.Contains(b.HopperDispensers.Types, w.Type) || w.Axles > 0 && gross > b.HeavyAxle.tonnes()*Mass(w.Axles)
}

func handBrakes(c *checker) {
	norm := book.Broad.HandBrakes
	r, hand := ref{"brake.hand_brakes", norm.Clause}, &c.HandBrakes
	c.lacks(r, "hand_brake_axles", c.where(func(w *Wagon) bool { return w.HandBrakeAxles == nil }))
	if c.Gross == nil {
		c.lacksMass(r)
		return
	}
	hand.Required = new(int((*c.Gross*Mass(norm.Value) + 1000*Tonne - 1) / (1000 * Tonne)))
	if hand.Present == nil || *hand.Present >= *hand.Required {
		return
	}
	level := Error
	if c.Passenger {
		level = Warning // The clause speaks of freight trains only.
	}
	f := c.add(level, r, "hand_brakes", nil, "present", *hand.Present, "required", *hand.Required)
	f.out = c.heaviest(func(w *Wagon) bool { return *w.HandBrakeAxles == 0 })
}

// brakedMass judges only against the user's figure: the instruction has none for 1435 mm.
func brakedMass(c *checker) {
	r, percent := ref{"brake.insufficient", "8"}, c.given.BrakePercent
	switch all := c.sumBrakes(percent); {
	case all && *c.Brake.Actual < *c.Brake.Required:
		c.underbraked(r, *c.Brake.Required, percent)
	case c.Brake.Percent == nil:
		c.lacks(r, "braked_t", c.where(func(w *Wagon) bool { return w.Braked == nil && !w.IsUnbraked() }))
		c.lacksMass(r)
	case percent == 0:
		c.add(Unchecked, r, "percent_unknown", nil, "percent", *c.Brake.Percent)
	}
}
