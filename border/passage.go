package border

import (
	"cmp"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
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
}

// Passages are found by "day:DAY" and "run:ID".
var Passages = record.Table[Passage]{
	Name: "passages", Readers: record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Clerk},
	Tags: func(p Passage) []string { return []string{"day:" + p.Day, "run:" + p.Run} },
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
	case !t.Gate.recordDue():
		return passageResult{}, record.Refuse("line.not_departed/recorded", "12.5", record.Facts{"train": t.Number})
	}
	if err := tx.After(t.Gate.Left); err != nil {
		return passageResult{}, err
	}
	section := GateAt(tx.Net, tx.Here)
	p := Passage{
		ID: Passages.NewID(tx), Run: t.ID, Train: t.Number, Gauge: t.Gauge, Day: network.Day(tx.At, tx.Net.Zone(tx.Here)),
		MinKmh: in.MinKmh, MaxKmh: in.MaxKmh, Braked: in.Braked, Outcome: Scanned, Recorded: tx.Stamp(),
	}
	off := t.Gate.PassedOff
	if slices.ContainsFunc(t.claims(tx), func(c Claim) bool { return c.State == track.Out && c.Section == section.ID }) {
		off = t.Gate.Off != nil
	}
	m := t.gateMessage(FormScanned, section)
	switch gate := section.Gate; {
	case off:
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

func orderRescan(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, err := in.findAtGate(tx)
	if err != nil {
		return record.Made{}, err
	}
	p, _ := Passages.Get(tx, t.Gate.Passage)
	if p.Outcome != ScanFailed {
		return record.Made{}, record.Refuse("xray.not_failed", "12.5", record.Facts{"train": t.Number})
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

// rescanning finds the run that is to be drawn back for a rescan. The number alone would not: that run
// may be finished, and tomorrow's be planned already.
func (in requestInput) rescanning(tx *record.Tx) (Train, bool) {
	if in.ReturnKm == nil {
		return Train{}, false
	}
	t, ok := in.lastAtGate(tx)
	return t, ok && in.isRescan(tx, t)
}
