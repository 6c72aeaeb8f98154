package f2

var (
	bankerGap      = figure("banking.gap")
	followingEntry = figure("banking.entry_following")
	returningEntry = figure("banking.entry_returning")
)

// Banking is a locomotive that pushes a train out onto the line (appendix 21).
type Banking struct {
	Coupled bool `json:"coupled,omitempty"`
	Returns bool `json:"returns,omitempty"`
}

// Items names the order items for the train's crew and for the banker's: both always get one.
func (b Banking) Items() (train, banker string) {
	if b.Coupled {
		return "22.2.58a-train", "22.2.58a-banker"
	}
	return "22.2.58b-train", "22.2.58b-banker"
}

// Check lists the orders to give and the limits that the banker keeps.
func (b Banking) Check() (found Findings) {
	found.when(b.Coupled && b.Returns, Error, "banking.coupled_returns", "22.2.58")
	train, banker := b.Items()
	found.useItem(train)
	found.useItem(banker)
	follows := !b.Coupled && !b.Returns
	// The text says "at most 200 m", but a least gap is evidently meant.
	found.when(follows, Note, "banking.gap", bankerGap.Clause, "metres", bankerGap.whole())
	found.limit(follows, "banking.entry", followingEntry)
	found.limit(b.Returns, "banking.entry", returningEntry)
	found.when(b.Returns, Note, "banking.track_taken", "21.2.2")
	return found
}

// PushOff is a locomotive that helps a train to start (21.5).
type PushOff struct {
	BeyondStation  bool `json:"beyond_station,omitempty"`
	RigidCoupling  bool `json:"rigid_coupling,omitempty"`
	BadBuffers     bool `json:"bad_buffers,omitempty"`
	VehicleBetween bool `json:"vehicle_between,omitempty"`
	EmptiesAtRear  bool `json:"empties_at_rear,omitempty"`
}

// Check refuses a push-off that the train cannot bear.
func (p PushOff) Check() (found Findings) {
	found.bars("beyond_station", p.BeyondStation, "21.5")
	found.bars("rigid_coupling", p.RigidCoupling, "21.5.2")
	found.bars("bad_buffers", p.BadBuffers, "21.5.2")
	found.bars("vehicle_between", p.VehicleBetween, "21.5.3")
	found.when(p.EmptiesAtRear, Warning, "banking.gently", "21.5.1")
	found.useItem("22.2.59")
	return found
}
