package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Outcomes of a passage.
const (
	Scanned    = "scanned"
	ScanFailed = "failed"
	GateOff    = "gate_off"
)

// Passage is the record of one run through the X-ray gate.
type Passage struct {
	ID       string        `json:"id"`
	Run      string        `json:"run"`
	Train    string        `json:"train"`
	Gauge    gauge.Gauge   `json:"gauge"`
	Day      string        `json:"day"` // On the gate's clock.
	MinKmh   float64       `json:"min_kmh"`
	MaxKmh   float64       `json:"max_kmh"`
	Braked   bool          `json:"braked,omitempty"`
	Outcome  string        `json:"outcome"`
	Recorded record.Stamp  `json:"recorded"`
	Rescan   *record.Stamp `json:"rescan,omitempty"` // When customs ordered another scan.
	Void     *record.Stamp `json:"void,omitempty"`
}

// Passages are found by "run:ID" and, unless they are void, by "day:DAY".
var Passages = record.Table[Passage]{
	Name: "passages", Readers: record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Clerk},
	Tags: func(p Passage) []string {
		if p.Void != nil {
			return []string{"run:" + p.Run}
		}
		return []string{"day:" + p.Day, "run:" + p.Run}
	},
}

// PassagesOfRun lists a run's passages, oldest first.
func PassagesOfRun(tx *record.Tx, run string) []Passage { return Passages.Find(tx, "run:"+run) }

// lastAtGate returns the run of that number that last left towards the gate, arrived or not.
func (ref TrainRef) lastAtGate(tx *record.Tx) (Train, bool) {
	runs, _ := Trains.List(tx, "gate:"+ref.Train, record.Page{Limit: recentRuns, Newest: true})
	if runs = where(runs, func(t Train) bool { return cmp.Or(ref.Date, t.Date) == t.Date }); len(runs) == 0 {
		return Train{}, false
	}
	return slices.MaxFunc(runs, func(a, b Train) int { return a.Gate.Left.Compare(b.Gate.Left) }), true
}

func (ref TrainRef) findAtGate(tx *record.Tx) (t Train, err error) {
	t, ok := ref.lastAtGate(tx)
	if !ok {
		t, err = ref.Find(tx)
	}
	return t, cmp.Or(err, tx.NeedPost(gatePosts(tx.Net, false)...), tx.NeedPost(t.Route...))
}

type passageInput struct {
	TrainRef
	MinKmh float64 `json:"min_kmh" max:"200"`
	MaxKmh float64 `json:"max_kmh" max:"200"`
	Braked bool    `json:"braked,omitempty"`
}

func (in passageInput) Validate() error {
	if in.MaxKmh < in.MinKmh {
		return record.Invalid("max_kmh", "below_minimum", nil)
	}
	return nil
}

type passageResult struct {
	ID      string `json:"id"`
	Outcome string `json:"outcome"`
}

func recordPassage(tx *record.Tx, in passageInput) (passageResult, error) {
	t, err := in.findAtGate(tx)
	switch {
	case err != nil:
		return passageResult{}, err
	case t.Gate.Left.IsZero():
		return passageResult{}, record.Refuse("line.not_departed/gate", "12.3", record.Facts{"train": t.Number})
	case t.Gate.Rescan:
		return passageResult{}, record.Refuse("line.not_departed/rescan", "12.7", record.Facts{"train": t.Number})
	case !t.Gate.RecordDue():
		return passageResult{}, record.Refuse("line.not_departed/recorded", "12.5", record.Facts{"train": t.Number})
	}
	if err := tx.After(t.Gate.Left); err != nil {
		return passageResult{}, err
	}
	if came := t.passedBy(tx).At; tx.At.Sub(came) > time.Hour { // So late a record is marked, and booked at the train's time.
		tx.FromPaper(tx.Stamp().Paper, came)
	}
	for _, m := range where(MessagesOfRun(tx, t.ID), func(m Message) bool { return m.Form == FormRescan && m.Unseen != nil }) {
		m.Unseen = nil // It is done.
		Messages.Put(tx, m.ID, m)
	}
	section := GateAt(tx.Net, tx.Here)
	p := Passage{
		ID: Passages.NewID(tx), Run: t.ID, Train: t.Number, Gauge: t.Gauge, Day: network.Day(tx.At, tx.Net.Zone(tx.Here)),
		MinKmh: in.MinKmh, MaxKmh: in.MaxKmh, Braked: in.Braked, Outcome: Scanned, Recorded: tx.Stamp(),
	}
	m := t.gateMessage(FormScanned, section)
	switch gate := section.Gate; {
	case t.gateWasOff(tx, t.passedBy(tx)):
		p.Outcome, m.Form = GateOff, FormUnscanned
	case in.Braked || in.MinKmh < gate.MinKmh || in.MaxKmh > gate.MaxKmh:
		p.Outcome, m.Form = ScanFailed, FormScanFailed
	}
	t.Gate.Passage = p.ID
	Passages.Put(tx, p.ID, p)
	Trains.Put(tx, t.ID, t)
	Post(tx, m, section.Ends[:]...)
	return passageResult{p.ID, p.Outcome}, nil
}

// passedBy returns the moment of a passage that is being recorded: this step's, or that at which the
// train came in, if that was earlier.
func (t Train) passedBy(tx *record.Tx) record.Stamp {
	for _, c := range slices.Backward(ClaimsOfRun(tx, t.ID)) {
		if c.Departed == nil || !c.passesGate(tx) {
			continue
		} else if c.Ended != nil && c.Ended.Before(tx.Stamp()) {
			return *c.Ended
		}
		break
	}
	return tx.Stamp()
}

// correctPassage voids the train's latest record, so that it can be made anew. A rescan that was ordered
// on the strength of it goes with it, and so only customs can void that one.
func correctPassage(tx *record.Tx, p Passage, in correctInput) (record.Made, error) {
	if err := tx.NeedPost(p.Recorded.Place); err != nil {
		return record.Made{}, err
	}
	t, _ := Trains.Get(tx, p.Run)
	newer := slices.ContainsFunc(PassagesOfRun(tx, t.ID), func(o Passage) bool { return o.Void == nil && o.Recorded.Seq > p.Recorded.Seq })
	asked := slices.ContainsFunc(t.claims(tx), func(c Claim) bool { return c.Rescan })
	switch ordered := p.Rescan != nil && p.Void == nil && t.Gate.Rescan && !newer && !asked; {
	case !in.Void:
		return record.Made{}, record.Invalid("occurred_at", "void_and_repeat", nil)
	case ordered && tx.Actor.Role != record.Customs:
		return record.Made{}, record.Refuse("report.superseded/rescan", "12.5", record.Facts{"train": t.Number})
	case !ordered && t.Gate.Passage != p.ID:
		return record.Made{}, record.Refuse("report.superseded", "4.2", record.Facts{"train": t.Number})
	}
	t.Gate.Passage, t.Gate.Rescan = "", false
	Trains.Put(tx, t.ID, t)
	return p.void(tx, in.Reason), nil
}

func (p Passage) void(tx *record.Tx, reason Reason) record.Made {
	p.Void = new(tx.Stamp())
	Passages.Put(tx, p.ID, p)
	m, _ := Messages.Get(tx, p.ID)
	m.Corrections = append(m.Corrections, Correction{Stamp: tx.Stamp(), Reason: reason, Void: true})
	Messages.Put(tx, m.ID, m)
	notice := Message{Form: FormPassageVoid, Particulars: m.Particulars, Run: p.Run, About: p.ID}
	if notice.Reason = reason; p.Rescan != nil {
		notice.Riders = []Item{{Kind: "no_rescan"}}
		return Alert(tx, notice, m.Parties()...)
	}
	return Post(tx, notice, m.Parties()...)
}

// neverLeft takes back what the gate has recorded since a departure that is now void.
func (t *Train) neverLeft(tx *record.Tx, departure Message, reason Reason) {
	t.Gate.GateRun = departure.Undo.Gate
	for _, p := range PassagesOfRun(tx, t.ID) {
		if p.Void == nil && p.Recorded.Seq > departure.Stamp.Seq {
			p.void(tx, reason)
		}
	}
}

func orderRescan(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, err := in.findAtGate(tx)
	if err != nil {
		return record.Made{}, err
	}
	p, _ := Passages.Get(tx, t.Gate.Passage)
	switch facts := (record.Facts{"train": t.Number}); {
	case t.Gate.Rescan:
		return record.Made{}, record.Refuse("xray.not_failed/ordered", "12.5", facts)
	case p.Outcome == GateOff && t.NeedsGateOff():
		return record.Made{}, record.Refuse("xray.not_failed/people", "12.13", facts)
	case p.Outcome != ScanFailed && p.Outcome != GateOff:
		return record.Made{}, record.Refuse("xray.not_failed", "12.5", facts)
	}
	p.Rescan = new(tx.Stamp())
	t.Gate.Passage, t.Gate.Rescan = "", true
	Passages.Put(tx, p.ID, p)
	Trains.Put(tx, t.ID, t)
	section := GateAt(tx.Net, tx.Here)
	m := t.gateMessage(FormRescan, section)
	m.Km, m.Unseen = &section.Gate.Km, section.Ends[:]
	return Post(tx, m, section.Ends[:]...), nil
}

// isRescan reports whether the request is the trip back past the gate that customs has allowed.
func (in requestInput) isRescan(tx *record.Tx, t Train) bool {
	section := tx.Net.Between(tx.Here, in.To)
	return t.Gate.Rescan && in.ReturnKm != nil && t.StandsAt(tx.Here) && section != nil && section.Scans(tx.Here)
}

// needBeyondGate refuses a rescan that would turn back at the gate or, where the network tells, short of it.
func needBeyondGate(tx *record.Tx, km *float64) error {
	section := GateAt(tx.Net, tx.Here)
	if section == nil || km == nil {
		return nil
	}
	gate, home := section.Gate.Km, tx.Net.Place(tx.Here).Km
	if network.Chainage(*km) == network.Chainage(gate) || home != nil && (*km < gate) == (*home < gate) {
		return record.Invalid("return_km", "not_beyond_gate", record.Facts{"km": gate, "chainage": network.Chainage(gate)})
	}
	return nil
}

// rescanning finds the run that is to be drawn back for a rescan. The number alone would not: that run
// may be finished, and tomorrow's be planned already.
func (in requestInput) rescanning(tx *record.Tx) (Train, bool) {
	if in.ReturnKm == nil {
		return Train{}, false
	}
	t, ok := in.lastAtGate(tx)
	return t, ok && in.isRescan(tx, t)
}
