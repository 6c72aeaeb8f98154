package border

import (
	"cmp"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// speaksFor reports whether the reader takes a place's steps: his own, or a crew's on the line.
func speaksFor(tx *record.Tx, place string) bool {
	return place == tx.Here || tx.Net.Place(place).Unstaffed()
}

// ownSteps drops what a crew cannot give.
func (o Offer) ownSteps(tx *record.Tx) Offer {
	if isCrew(tx) {
		commands := Commands()
		o.Steps = where(o.Steps, func(s Step) bool {
			return slices.ContainsFunc(commands, func(c record.Command) bool { return c.Name == s.Command && c.Is(record.Crews) })
		})
	}
	return o
}

// lineOffer is [Claim.Offer] on a controlled line, for a dispatcher or for the train's crew.
func (c Claim) lineOffer(tx *record.Tx, t Train) (o Offer) {
	o.Waits = c.State == track.Requested && slices.Contains(track.Awaited(c.Consents), tx.Here)
	switch {
	case c.Purpose != "":
		c.offerPermit(tx, t, &o)
	case c.State == track.Out:
		c.offerUnderWay(tx, t, &o)
	case o.Waits:
		grant := c.step(Choice, "line.grant", "gauge", c.Gauge)
		if who, _ := c.Witness(tx); who != nil {
			grant = grant.ask("witness")
		}
		if o.block(c.trial(tx, t, track.Granted)); o.Blocked == nil {
			o.add(grant)
		}
		o.add(c.step(Choice, "line.refuse").ask())
	case c.State == track.Granted:
		c.offerStart(tx, t, &o)
		if consenter(c, tx.Here) && c.From != tx.Here {
			o.add(c.step(Grave, "line.withdraw").ask())
		}
	}
	if c.Purpose == "" && c.State != track.Out && speaksFor(tx, c.From) {
		hold := c.step(Other, "line.hold").as("held").ask()
		if c.State == track.Withdrawn {
			hold.Weight, o.Waits = Usual, true
		}
		o.add(hold)
	}
	return o.ownSteps(tx)
}

func (c Claim) offerPermit(tx *record.Tx, t Train, o *Offer) {
	if o.Waits {
		if o.block(c.trial(tx, t, track.Granted)); o.Blocked == nil {
			o.add(step(Choice, "permit.agree", "claim", c.ID))
		}
	}
	switch {
	case c.Purpose == track.ForMaintenance && slices.Contains(tx.Net.Controllers(c.To), tx.Here):
		o.add(step(Choice, "maintenance.end", "claim", c.ID).ask())
	case c.Purpose != track.ForShunting:
	case c.State == track.Out:
		o.add(t.step(Usual, "shunting.end").suggest("track", t.Stand.Track).ask("track"))
	default:
		if o.block(c.trial(tx, t, track.Out)); c.State == track.Granted && o.Blocked == nil {
			o.add(t.step(Usual, "shunting.start"))
		}
		o.add(t.step(Other, "shunting.end", "points_locked", true).as("no_shunting"))
	}
}

// offerStart leads through whatever stands between a permission and the departure, a step at a time.
func (c Claim) offerStart(tx *record.Tx, t Train, o *Offer) {
	own, wayside := speaksFor(tx, c.From), tx.Net.Place(c.From).Unstaffed()
	o.block(c.trial(tx, t, track.Out))
	switch {
	case o.Blocked == nil && own:
		o.add(c.step(Usual, "line.depart"))
	case o.Blocked == nil:
	case o.Blocked.Rule == "crossing.flagman_untold":
		for _, x := range c.FlagmenToTell(tx) {
			notice := t.step(Usual, "flagman.notify", "chainage", network.Chainage(x.Km)).ask()
			if x.Watched == "" || x.Watched == tx.Here {
				o.add(notice.suggest("departs", t.Expected()))
			}
		}
	case o.Blocked.Rule == "crossing.not_closed":
		o.add(c.closures(tx, t, Usual, func(x network.Crossing) bool { return x.ClosedBefore == c.From })...)
	case !own:
	case o.Blocked.Rule == "token.missing":
		_, wanted := c.KeysWanted(tx, t)
		for _, token := range wanted {
			if CustodyOf(tx, token).AtHand(tx, c.From) {
				o.add(t.step(Choice, "token.take", "token", token.ID).naming(TokenName(tx.Net, token.ID)))
			}
		}
	case o.Blocked.Rule == "line.not_countersigned":
		o.add(c.step(Usual, "line.countersign"))
	case o.Blocked.Rule == "train.not_ready":
		o.add(t.readiness(Usual))
	case o.Blocked.Rule == "order.missing" && wayside:
		o.Waits = !isCrew(tx)
		o.add(t.step(Usual, "order.dictate"))
	case o.Blocked.Key == "refusal.order.missing/undelivered":
		orders := where(c.Orders(tx), func(order Order) bool { return order.Covers(c.Due(tx, t)) })
		driver := t.Working.Driver
		if driver.User != "" {
			driver.Name = driver.User
		}
		o.add(step(Usual, "order.deliver", "order", orders[len(orders)-1].ID).suggest("driver", driver.Name).ask())
	case o.Blocked.Rule == "order.missing":
		o.add(c.step(Usual, "order.issue"))
	}
	if own {
		o.add(c.step(Grave, "line.depart").as("irregular").suggest("irregular", "without_consent").ask("irregular"))
	}
}

func (c Claim) closures(tx *record.Tx, t Train, weight Weight, wanted func(network.Crossing) bool) (steps []Step) {
	for _, x := range where(c.ToClose(tx), wanted) {
		if slices.Contains(closers(tx.Net, x), tx.Here) {
			steps = append(steps, t.step(weight, "crossing.close", "chainage", network.Chainage(x.Km)).naming(crossingName(x)))
		}
	}
	return steps
}

func (c Claim) offerUnderWay(tx *record.Tx, t Train, o *Offer) {
	place, arrival := c.Entering(tx, t), Usual
	_, meets := t.PendingMeeting(tx)
	switch {
	case c.Stop != nil:
		if o.block(t.needInformed(tx)); o.Blocked == nil {
			o.block(c.needClosedAhead(tx))
		}
		if arrival = Other; o.Blocked == nil {
			o.add(t.step(Usual, "train.proceed"))
		}
		o.add(t.step(Choice, "order.dictate").ask("order_text", "speed_kmh", "chainage"))
	case place != "" && (meets || c.Occupied):
		enter := t.step(Usual, "line.enter")
		if c.Occupied {
			enter = enter.ask("stopped_at_signal", "permitted_by")
		}
		asked := enterInput{AtSignal: true, PermittedBy: t.Speaker()} // The form asks for these.
		if o.block(cmp.Or(c.enterable(tx, t, place), asked.needClear(tx, t, c, place))); o.Blocked == nil {
			o.add(enter)
		}
		arrival = Other
		fallthrough
	default:
		o.add(t.step(Other, "train.stop").ask("chainage", "reason"))
	}
	o.add(c.closures(tx, t, Choice, func(network.Crossing) bool { return true })...)
	if speaksFor(tx, c.To) {
		o.add(c.step(arrival, "line.arrive"), c.step(Other, "line.arrive").as("arrive_details").ask("track", "complete"))
	}
	if len(c.Way()) > 2 {
		o.add(t.step(Other, "line.pass").ask(), c.step(Other, "line.arrive").as("stopped_short").ask("place", "track"))
	}
	if speaksFor(tx, c.From) {
		o.add(c.step(Other, "line.return").ask("track"))
	}
	if m, _ := Messages.Get(tx, t.LastReport); m.Claim == c.ID {
		o.add(m.correction(tx)...)
	}
}

func (t Train) readiness(weight Weight) Step {
	track := t.Stand.Track
	if track == "" {
		track = "–"
	}
	return t.step(weight, "train.ready").suggest("track", track, "name", t.Speaker()).ask("gauge_fouled")
}

// lineOffer is [Train.Offer] on a controlled line.
func (t Train) lineOffer(tx *record.Tx) (o Offer) {
	for _, order := range t.Unread(tx) {
		if m, _ := Messages.Get(tx, order.ID); m.ReadBack == nil {
			o.add(step(Usual, "message.readback", "message", m.ID).ask("train", "speed_kmh", "chainage"))
		} else if m.Stamp.Place == tx.Here {
			o.Waits = true
			o.add(step(Usual, "message.confirm", "message", m.ID))
		}
	}
	here := t.Route[t.Leg]
	_, shunts := t.Shunting(tx)
	switch {
	case !t.Open() || t.Running || shunts || !speaksFor(tx, here) || len(t.claims(tx)) > 0:
	case t.Working.Dispute != nil:
		o.block(t.needNoDispute(tx))
		o.add(t.step(Usual, "dispute.settle").ask())
	case t.needSignOn(tx) != nil && !isCrew(tx):
		o.add(t.SignOn(tx, Usual, "driver"))
	case t.Next(here) == "":
		o.add(t.step(Usual, "train.turn").suggest("to", t.Origin()).ask("new_number", "departs"))
	default:
		t.offerRequest(tx, &o)
	}
	return o.ownSteps(tx)
}

// SignOn is the step by which the reader signs on for the train, or a dispatcher enters who has.
func (t Train) SignOn(tx *record.Tx, weight Weight, job string) Step {
	asks := []string{"mobile"}
	if !isCrew(tx) {
		asks = append(asks, "name", "account")
	}
	if t.Stand.Place == "" && !t.Running && tx.Net.Place(t.Route[t.Leg]).Unstaffed() {
		asks = append(asks, "track")
	}
	if job == "driver" && tx.Net.Check(network.Admission) != nil {
		asks = append(asks, "lineside_phone", "unexamined", "line_pilot")
	}
	return t.step(weight, "crew.sign_on", "crew_job", job).as("sign_on." + job).ask(asks...)
}

// nextStop returns how far the train is usually asked for: to its destination, unless it has to
// report and ask again before that.
func (t Train) nextStop(tx *record.Tx) string {
	m, meets := t.PendingMeeting(tx)
	frame := tx.Net.Check(network.Frame)
	for _, place := range t.Route[t.Leg+1:] {
		waits := meets && m.Place == place && m.NeedsLockIn(tx.Net) && m.Sides[0].Run == t.ID
		if waits || frame != nil && slices.Contains(frame.Places, place) {
			return place
		}
	}
	return t.Destination()
}

// requestAsks lists what the line wants to know with a request from where the train stands.
func (t Train) requestAsks(tx *record.Tx) (asks []string) {
	if frame := tx.Net.Check(network.Frame); frame != nil && slices.Contains(frame.Places, t.Stand.Place) {
		asks = append(asks, "frame_reset")
	}
	if tx.Net.Check(network.Daylight) != nil {
		asks = append(asks, "arrives")
	}
	return asks
}

func (t Train) offerRequest(tx *record.Tx, o *Offer) {
	in := requestInput{To: t.nextStop(tx)}
	in.FrameReset = true
	request, asks := t.step(Usual, "line.request", "to", in.To), t.requestAsks(tx)
	o.Blocked = AsHeard(tx, t.Route[t.Leg], func(tx *record.Tx) (trial Offer) {
		_, err := in.trial(tx, t)
		trial.block(err)
		return trial
	}).Blocked
	if o.Blocked != nil && o.Blocked.Rule == "section.needs_escort" {
		o.Blocked, asks = nil, append(asks, "escort")
	}
	if o.Blocked != nil {
		return
	}
	m, meets := t.PendingMeeting(tx)
	other := m.Other(tx, t)
	if meets && slices.Contains(asks, "frame_reset") && other.Next(m.Place) != "" && len(other.claims(tx)) == 0 {
		o.add(t.step(Usual, "line.request", "to", in.To, "also", other.Number).as("both_trains").ask("frame_reset", "barrier_closed"))
		request.Weight = Choice
	}
	if asks != nil {
		request = request.ask(asks...)
	}
	o.add(request)
}

// lineSteps is [Train.OtherSteps] on a controlled line.
func (t Train) lineSteps(tx *record.Tx) []Step {
	if !t.Open() {
		return nil
	}
	var o Offer
	here, claimed := t.Route[t.Leg], len(t.claims(tx)) > 0
	if t.Stand.Place != "" {
		t.offerStanding(tx, &o)
	}
	if !t.Running {
		makeup := t.step(Other, "train.makeup")
		o.add(makeup.ask("length_m", "axle_load_kn", "wagon_count", "rear_engine", "rear_coach", "driver_only",
			"over_length", "light_vehicle", "special_load", "load_permit"))
		o.add(t.step(Other, "order.dictate").ask("order_text", "speed_kmh", "chainage"))
	}
	if !t.Running && !claimed && speaksFor(tx, here) && t.Next(here) != "" {
		asks := append(t.requestAsks(tx), "track", "arrives", "escort")
		if tx.Net.Check(network.Conditional) != nil {
			asks = append(asks, "after", "run_through")
		}
		o.add(t.step(Other, "line.request").as("request_details").suggest("to", t.Destination()).ask(asks...),
			t.step(Grave, "line.depart").as("irregular").suggest("irregular", "without_consent").ask("irregular"))
	}
	if !isCrew(tx) {
		o.add(t.SignOn(tx, Other, "driver"), t.SignOn(tx, Other, "leader"), t.contactStep())
	}
	if tx.Net.Check(network.Arbiter) != nil && t.Working.Dispute == nil {
		o.add(t.step(Other, "dispute.raise").ask())
	} else if t.Working.Dispute != nil && (claimed || t.Running || !speaksFor(tx, here)) {
		o.add(t.step(Choice, "dispute.settle").ask())
	}
	if t.LastReport == "" && !claimed && !t.UnderWay() && t.Working.Meeting == "" {
		o.add(t.step(Other, "train.amend").ask("number", "kind", "from", "to", "departs"))
	}
	return o.ownSteps(tx).Steps
}

func (t Train) contactStep() Step {
	if t.Working.Silent != "" {
		return t.step(Choice, "contact.restore", "means", CrewContact)
	}
	return t.step(Other, "contact.lose", "means", CrewContact).as("crew_unreachable").ask()
}

func (t Train) offerStanding(tx *record.Tx, o *Offer) {
	place, stand := tx.Net.Place(t.Stand.Place), t.Stand
	secure := Other
	if tx.Net.Check(network.SecuredFirst) != nil && !stand.Braked && !stand.LockedIn {
		secure = Choice
	}
	if place.Type != network.RunningLine && !stand.LockedIn {
		var asks []string
		if len(place.Tracks) > 0 {
			asks = append(asks, "track")
		}
		if tx.Net.Check(network.LockInReport) != nil {
			asks = append(asks, "route_checked", "master_key")
		}
		o.add(t.step(secure, "train.lock_in").ask(asks...))
	}
	if _, shunts := t.Shunting(tx); shunts {
		return
	}
	if !stand.Braked && !stand.LockedIn {
		o.add(t.step(secure, "train.brake"))
	}
	if tx.Net.Check(network.Shunting) != nil && slices.Contains(tx.Net.Controllers(place.ID), tx.Here) {
		o.add(t.step(Other, "shunting.permit").ask("beyond_towards"))
	}
	if !t.IsReady() {
		o.add(t.readiness(Other))
	}
	if t.Next(place.ID) != "" {
		o.add(t.step(Other, "train.turn").suggest("to", t.Origin()).ask("new_number", "departs"))
	}
	if len(t.othersAt(tx, place.ID)) > 0 {
		o.add(t.step(Other, "train.couple").ask())
	}
}
