package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

var (
	gateKeepers  = record.Who{record.Customs, record.Dispatcher}
	gateCommands = []record.Command{
		record.Declare("xray.announce", dispatchers, announceAtGate),
		record.Declare("xray.switch_off", gateKeepers, switchGateOff, record.Urgent),
		record.Declare("xray.switch_on", gateKeepers, switchGateOn),
		record.Declare("xray.record", gateKeepers, recordPassage, record.Report),
		record.Declare("xray.rescan", record.Who{record.Customs}, orderRescan),
	}
)

// GateState is what the X-ray gate knows of a train.
type GateState struct {
	Notice  *record.Stamp `json:"notice,omitempty"` // When the train was announced to the gate. A later notice only corrects Guarded.
	Late    bool          `json:"late,omitempty"`
	Guarded bool          `json:"guarded,omitempty"`
	Off     *record.Stamp `json:"off,omitempty"` // The gate was switched off on its account, and not on again since.
	GateRun
}

// GateRun is the train's last run towards the gate. The trip for a rescan is one.
type GateRun struct {
	Left      time.Time `json:"left,omitzero"`
	PassedOff bool      `json:"passed_off,omitempty"` // Only in old records: the gate was off when it came in.
	Passage   string    `json:"passage,omitempty"`    // The id of its [Passage]; empty until customs has recorded one.
	Rescan    bool      `json:"rescan,omitempty"`     // It may be drawn back past the gate once, and has not left yet.
}

// tags lets trains be found by "gate-off", and by "gate-due" while customs has something to do.
func (g GateState) tags(number string) (tags []string) {
	if g.Off != nil {
		tags = append(tags, "gate-off")
	}
	if !g.Left.IsZero() {
		tags = append(tags, "gate:"+number)
	}
	if g.RecordDue() || g.Rescan {
		tags = append(tags, "gate-due")
	}
	return tags
}

// DueAtGate lists, of the newest trains whose passage must still be recorded or that are to be scanned
// again, those of the last day. It only counts the other passages.
func DueAtGate(tx *record.Tx) (due []Train, older int) {
	all := EverDueAtGate(tx, 30)
	due = where(all, func(t Train) bool { return t.Gate.Rescan || t.Running || tx.Now.Sub(t.Gate.Left) < record.LapseAfter })
	return due, len(all) - len(due)
}

// addGate adds what is due at the gate, if the place is an end of its section.
func (o *Open) addGate(tx *record.Tx, place string) {
	if slices.ContainsFunc(tx.Net.SectionsAt(place), func(s *network.Section) bool { return s.Gate != nil }) {
		var due []Train
		due, o.Unrecorded = DueAtGate(tx)
		o.Trains = append(o.Trains, where(due, func(t Train) bool {
			return !slices.ContainsFunc(o.Trains, func(listed Train) bool { return listed.ID == t.ID })
		})...)
	}
}

// EverDueAtGate is [DueAtGate] for any age.
func EverDueAtGate(tx *record.Tx, most int) []Train { return Trains.Latest(tx, "gate-due", most) }

// RecordDue reports whether the train has left for the gate and its passage is not recorded.
func (g GateRun) RecordDue() bool { return !g.Left.IsZero() && g.Passage == "" && !g.Rescan }

// GateAhead returns the section on the train's route where the gate scans it, or nil.
func (t Train) GateAhead(net *network.Network) *network.Section {
	for i := 1; i < len(t.Route); i++ {
		if s := net.Between(t.Route[i-1], t.Route[i]); s != nil && s.Scans(t.Route[i]) {
			return s
		}
	}
	return nil
}

// NeedsGateOff reports whether people stay aboard, who would be irradiated.
func (t Train) NeedsGateOff() bool { return t.Gate.Guarded || t.Kind.Emergency() }

// Earliest returns when the train may leave, by its notice.
func (g GateState) Earliest(net *network.Network) time.Time {
	return g.Notice.At.Add(net.Figures.GateNotice.Duration())
}

// gateAllows says why the gate keeps a claim from reaching a state now.
func (t Train) gateAllows(tx *record.Tx, c Claim, next track.State) error {
	scans := tx.Net.Section(c.Section).Scans(c.To)
	notice, facts := tx.Net.Figures.GateNotice, record.Facts{"train": t.Number, "from": tx.Net.NameOf(c.From)}
	switch {
	case !scans || t.Kind.Emergency() || t.isNewGroup(tx):
	case t.Gate.Notice == nil:
		facts["notice"] = notice.Duration()
		return record.Refuse("xray.notice_missing", notice.Clause, facts)
	case (t.Gate.Late || next == track.Out) && tx.At.Before(t.Gate.Earliest(tx.Net)):
		facts["given"], facts["earliest"] = record.TimeOfDay(t.Gate.Notice.At), record.TimeOfDay(t.Gate.Earliest(tx.Net))
		return record.Refuse("xray.too_early", notice.Clause, facts)
	}
	if c.passesGate(tx) && next != track.Requested && t.NeedsGateOff() && GateOffSince(tx) == nil {
		return record.Refuse("xray.gate_on", "12.13", facts).Because(GateIsOn{})
	}
	return nil
}

// passesGate reports whether the claim takes a train through the gate in the direction that is scanned.
func (c Claim) passesGate(tx *record.Tx) bool {
	section := tx.Net.Section(c.Section)
	return c.Purpose == "" && (c.Rescan || section != nil && section.Scans(c.To))
}

// leavesFor notes a departure that will take the train through the gate.
func (t *Train) leavesFor(tx *record.Tx, c Claim) {
	if c.passesGate(tx) {
		t.Gate.GateRun = GateRun{Left: tx.At}
	}
}

// GateAt returns the section whose gate is worked from a place, or nil.
func GateAt(net *network.Network, place string) *network.Section {
	if i := slices.IndexFunc(net.Sections, func(s *network.Section) bool { return s.Scans(place) }); i >= 0 {
		return net.Sections[i]
	}
	return nil
}

// gatePosts lists the places before the gates, or those behind them.
func gatePosts(net *network.Network, before bool) (places []string) {
	for _, s := range net.Sections {
		if s.Gate != nil && before {
			places = append(places, s.Across(s.Gate.Towards))
		} else if s.Gate != nil {
			places = append(places, s.Gate.Towards)
		}
	}
	return places
}

func (t Train) gateMessage(form Form, section *network.Section) Message {
	return Message{Form: form, Particulars: Particulars{Train: t.Number, Gauge: t.Gauge, Section: section.ID}, Run: t.ID}
}

func notApplicable(t Train) error {
	return record.Refuse("xray.not_applicable", "12.10", record.Facts{"train": t.Number})
}

type announceInput struct {
	TrainRef
	Guarded bool      `json:"guarded"`
	Departs time.Time `json:"departs,omitzero"`
}

type announceResult struct {
	ID       string    `json:"id"`
	Late     bool      `json:"late"`
	Earliest time.Time `json:"earliest"`
}

func announceAtGate(tx *record.Tx, in announceInput) (announceResult, error) {
	t, err := in.FindOnRoute(tx)
	if err = cmp.Or(err, tx.NeedPost(gatePosts(tx.Net, true)...)); err != nil {
		return announceResult{}, err
	}
	section := t.GateAhead(tx.Net)
	if section == nil {
		return announceResult{}, notApplicable(t)
	}
	m := t.gateMessage(FormGateNotice, section)
	m.Time = cmp.Or(in.Departs, t.Expected())
	if t.Gate.Guarded = in.Guarded; in.Guarded {
		m.Form = FormGateGuarded
	}
	if t.Gate.Notice == nil {
		t.Gate.Notice = new(tx.Stamp())
		if !t.Kind.Emergency() {
			m.Late = record.MinutesUp(t.Gate.Earliest(tx.Net).Sub(m.Time))
		}
		t.Gate.Late = m.Late > 0
	}
	Trains.Put(tx, t.ID, t)
	if in.Guarded {
		m.Unseen = []string{section.Gate.Towards}
	}
	return announceResult{Post(tx, m, section.Gate.Towards).ID, t.Gate.Late, t.Gate.Earliest(tx.Net)}, nil
}
