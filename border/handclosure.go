package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

var closureCommands = []record.Command{
	onLine("crossing.close", closeCrossing),
	onLine("crossing.open", openCrossing),
	onLine("flagman.notify", notifyFlagman),
}

// The messages about a crossing that a train needs somebody at.
const (
	FormClosedByHand Form = "closed_by_hand"
	FormOpenedByHand Form = "opened_by_hand"
	FormFlagmanTold  Form = "flagman_told"
)

// HandClosure is the last time that a crossing was closed by hand for a train.
type HandClosure struct {
	Km     float64       `json:"km"`
	Claim  string        `json:"claim"`
	Train  string        `json:"train"`
	Fault  string        `json:"fault"` // Each closure stands in the fault book.
	Closed record.Stamp  `json:"closed"`
	Opened *record.Stamp `json:"opened,omitempty"`
}

// HandClosures are kept under the crossing's chainage, and found by "closed" until they are opened.
var HandClosures = record.Table[HandClosure]{Name: "hand_closures", Readers: trainReaders, Tags: func(h HandClosure) []string {
	if h.Opened != nil {
		return nil
	}
	return []string{"closed"}
}}

// ClosedByHand lists the closures that have not been opened again.
func ClosedByHand(tx *record.Tx) []HandClosure { return HandClosures.Find(tx, "closed") }

// Crossings lists the level crossings on the claim's way.
func (c Claim) Crossings(net *network.Network) (all []network.Crossing) {
	for _, leg := range c.legs(net) {
		all = append(all, net.Section(leg.Section).Crossings...)
	}
	return all
}

// ToClose lists the crossings on the claim's way that have yet to be closed by hand for it. An
// out-and-back train comes to each a second time.
func (c Claim) ToClose(tx *record.Tx) []network.Crossing {
	if tx.Net.Check(network.HandClosure) == nil {
		return nil
	}
	return where(c.Crossings(tx.Net), func(x network.Crossing) bool {
		if x.Working != network.ByHand {
			return false
		}
		h, _ := HandClosures.Get(tx, network.Chainage(x.Km))
		return h.Claim != c.ID || h.Opened != nil && (c.State != track.Out || c.ReturnKm != nil)
	})
}

func crossingName(x network.Crossing) string { return cmp.Or(x.ID, network.Chainage(x.Km)) }

func (c Claim) needClosed(tx *record.Tx, concerned func(network.Crossing) bool) error {
	if open := where(c.ToClose(tx), concerned); len(open) > 0 {
		facts := record.Facts{"train": c.Train, "crossing": crossingName(open[0])}
		return refuseAt("crossing.not_closed", tx.Net.Check(network.HandClosure).Clause, facts).Because(NotClosed{open})
	}
	return nil
}

func (c Claim) needClosedBefore(tx *record.Tx) error {
	return c.needClosed(tx, func(x network.Crossing) bool { return x.ClosedBefore == c.From })
}

// inSight is how far from a crossing, in km, a train that waits for it may say that it stands.
const inSight = 0.2

func (c Claim) needClosedAhead(tx *record.Tx) error {
	return c.needClosed(tx, func(x network.Crossing) bool {
		return c.Stop.Km != nil && max(*c.Stop.Km-x.Km, x.Km-*c.Stop.Km) <= inSight
	})
}

type crossingRef struct {
	TrainRef
	Chainage f2.Chainage `json:"chainage" max:"20"`
}

// find returns the claim on which the train comes to the crossing, and the crossing.
func (ref crossingRef) find(tx *record.Tx, rule network.Rule) (Claim, network.Crossing, error) {
	km, unreadable := KmOf(ref.Chainage)
	t, err := ref.instruct(tx)
	_, unselected := needCheck(tx, rule)
	if err = cmp.Or(unreadable, err, unselected); err != nil {
		return Claim{}, network.Crossing{}, err
	}
	for _, c := range t.claims(tx) {
		if on := where(c.Crossings(tx.Net), func(x network.Crossing) bool { return x.At(km) }); len(on) > 0 {
			return c, on[0], nil
		}
	}
	facts := record.Facts{"train": t.Number, "crossing": network.Chainage(km)}
	return Claim{}, network.Crossing{}, record.Refuse("crossing.not_on_way", byTheLine, facts).On("chainage")
}

func (c Claim) crossingMessage(form Form, x network.Crossing) Message {
	m := c.message(form)
	m.Km, m.Number = &x.Km, crossingName(x)
	return m
}

// closers lists the dispatchers who may have a crossing closed by hand.
func closers(net *network.Network, x network.Crossing) []string {
	section, _ := net.Crossing(x.Km)
	return net.Controllers(section.Ends[:]...)
}

func closeCrossing(tx *record.Tx, in crossingRef) (record.Made, error) {
	c, x, err := in.find(tx, network.HandClosure)
	if err != nil {
		return record.Made{}, err
	}
	if x.Working != network.ByHand {
		return record.Made{}, record.Invalid("chainage", "not_by_hand", record.Facts{"crossing": crossingName(x)})
	}
	if err := tx.NeedPost(closers(tx.Net, x)...); err != nil {
		return record.Made{}, err
	}
	section, _ := tx.Net.Crossing(x.Km)
	h, known := HandClosures.Get(tx, network.Chainage(x.Km))
	if !known || h.Opened != nil {
		h.Fault = faultbook.OpenFault(tx, faultbook.Fault{
			Places: tx.Net.Dispatchers(), Section: section.ID, Finding: "closed_by_hand", Found: tx.Stamp(), Subject: crossingName(x),
		})
	}
	HandClosures.Put(tx, network.Chainage(x.Km), HandClosure{Km: x.Km, Claim: c.ID, Train: c.Train, Fault: h.Fault, Closed: tx.Stamp()})
	return Post(tx, c.crossingMessage(FormClosedByHand, x)), nil
}

type openCrossingInput struct {
	Chainage f2.Chainage `json:"chainage" max:"20"`
	Passed   bool        `json:"train_passed,omitempty"` // The crew has said so.
}

func openCrossing(tx *record.Tx, in openCrossingInput) (record.Made, error) {
	km, err := KmOf(in.Chainage)
	if err != nil {
		return record.Made{}, err
	}
	section, x := tx.Net.Crossing(km)
	h, known := HandClosures.Get(tx, network.Chainage(km))
	if x == nil || !known || h.Opened != nil {
		return record.Made{}, record.NotFound("chainage", string(in.Chainage))
	}
	check, err := needCheck(tx, network.HandClosure)
	if err = cmp.Or(tx.NeedPost(tx.Net.Controllers(section.Ends[:]...)...), err, tx.After(h.Closed.At)); err != nil {
		return record.Made{}, err
	}
	c, _ := claims.Get(tx, h.Claim)
	waits := c.Stop != nil && c.Stop.Km != nil && x.At(*c.Stop.Km)
	if c.State == track.Out && (!in.Passed || waits) {
		facts := record.Facts{"train": c.Train, "crossing": crossingName(*x)}
		return record.Made{}, refuseAt("crossing.not_passed", check.Clause, facts).On("train_passed")
	}
	h.Opened = new(tx.Stamp())
	HandClosures.Put(tx, network.Chainage(km), h)
	faultbook.CloseFault(tx, h.Fault, "opened_again")
	return Post(tx, c.crossingMessage(FormOpenedByHand, *x)), nil
}

// FlagmenToTell lists the failed crossings on the claim's way whose flagman does not know of its train.
func (c Claim) FlagmenToTell(tx *record.Tx) []network.Crossing {
	if tx.Net.Check(network.FlagmanNotice) == nil {
		return nil
	}
	failed := FailedCrossings(tx, tx.Net.Dispatchers()[0])
	return where(c.Crossings(tx.Net), func(x network.Crossing) bool {
		manned := slices.ContainsFunc(failed, func(f faultbook.Fault) bool { return f.Crossing.Flagman != "" && x.At(f.Crossing.Km) })
		return manned && !slices.Contains(c.Notified, x.Km)
	})
}

func (c Claim) needFlagmenTold(tx *record.Tx) error {
	if untold := c.FlagmenToTell(tx); len(untold) > 0 {
		facts := record.Facts{"train": c.Train, "crossing": crossingName(untold[0])}
		return refuseAt("crossing.flagman_untold", tx.Net.Check(network.FlagmanNotice).Clause, facts).Because(FlagmenUntold{untold})
	}
	return nil
}

type flagmanNoticeInput struct {
	crossingRef
	Departs time.Time `json:"departs"`
	Speed   int       `json:"speed_kmh" min:"1" max:"200"`
}

func notifyFlagman(tx *record.Tx, in flagmanNoticeInput) (record.Made, error) {
	c, x, err := in.find(tx, network.FlagmanNotice)
	if err == nil && x.Watched != "" {
		err = tx.NeedPost(x.Watched)
	}
	if err != nil {
		return record.Made{}, err
	}
	if !slices.Contains(c.Notified, x.Km) {
		c.Notified = append(c.Notified, x.Km)
		c.save(tx)
	}
	m := c.crossingMessage(FormFlagmanTold, x)
	m.Until, m.Speed = in.Departs, float64(in.Speed)
	return Post(tx, m), nil
}
