package border

import (
	"cmp"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

var faultBookCommands = []record.Command{
	record.Declare("fault.notify", dispatchers, notifyOfFault, record.Report),
	record.Declare("fault.action", dispatchers, recordAction, record.Report),
	record.Declare("fault.restore", dispatchers, restoreFault, record.Report),
	record.Declare("fault.work", dispatchers, recordSignallingWork, record.Report),
	record.Declare("fault.inspect", record.Who{record.Stationmaster}, inspectFaultBook),
	record.Declare("fault.counter", dispatchers, readCounter, record.Report),
	record.Declare("fault.hand_over", dispatchers, handOverBook),
	record.Declare("fault.take_over", dispatchers, takeOverBook),
}

// EntryKind sets an entry of the fault book apart from a fault.
type EntryKind string

// The other entries of appendix 28.
const (
	SignallingWork EntryKind = "work"
	Inspection     EntryKind = "inspection"
	CounterUse     EntryKind = "counter"
	BookHandover   EntryKind = "handover"
)

// FaultDetails are the columns of F.2 appendix 28 that go beyond finding and remedy.
type FaultDetails struct {
	Kind EntryKind `json:"kind,omitempty"`
	Code string    `json:"code,omitempty"` // Given by the regional signalling dispatcher.
	// Leader leads planned work, and the entry is his (28.4).
	Leader   string         `json:"leader,omitempty"`
	Actions  []FaultAction  `json:"actions,omitempty"`
	Readings map[string]int `json:"readings,omitempty"` // Of the counters, after the entry.
	Repair   *Repair        `json:"repair,omitempty"`
}

// FaultAction is one line under Action: somebody told, a flagman come or gone, or anything else.
type FaultAction struct {
	Stamp   record.Stamp `json:"stamp"`
	Name    string       `json:"name,omitempty"`
	Post    string       `json:"post,omitempty"`
	Via     string       `json:"via,omitempty"`
	Flagman *string      `json:"flagman,omitempty"`
	Text    Reason       `json:"text,omitempty"`
}

// Phrase gives the line's text.
func (a FaultAction) Phrase() (string, record.Facts) {
	facts := record.Facts{"time": a.Stamp.At}
	switch {
	case a.Name != "":
		facts["name"], facts["post"], facts["via"] = a.Name, a.Post, record.Term("choice.fault.notify.via."+a.Via)
		return "fault_book.notified", facts
	case a.Flagman != nil:
		facts["name"] = *a.Flagman
		return "fault_book.flagman", facts
	}
	facts["text"] = a.Text
	return "fault_book.action", facts
}

// Repair is what the repairer enters under Restoration (28.3.5).
type Repair struct {
	By        string    `json:"by"`
	Started   time.Time `json:"started,omitzero"`
	Parts     string    `json:"parts,omitempty"`
	Hindrance string    `json:"hindrance,omitempty"`
}

// Phrase gives the repair's text.
func (r Repair) Phrase() (string, record.Facts) {
	return "fault_book.repair", record.Facts{"by": r.By, "started": r.Started, "parts": r.Parts, "hindrance": r.Hindrance}
}

// Described returns what stands under Finding.
func (f Fault) Described() record.Saying {
	if c := f.Crossing; c != nil {
		facts := record.Facts{"name": c.Name, "chainage": network.Chainage(c.Km), "damage": c.Damage, "until": f.crossingResult().RepairBy}
		return record.Saying{Key: "fault_book.crossing", Facts: facts}
	}
	facts := record.Facts{"finding": f.Finding, "leader": f.Leader, "readings": f.readings()}
	if f.Subject != "" {
		facts["finding"] = record.Saying{Key: "line.fault_of", Facts: record.Facts{"finding": f.Finding, "subject": f.Subject}}
	}
	return record.Saying{Key: "fault_book.finding." + string(cmp.Or(f.Kind, "fault")), Facts: facts}
}

// CodeDue returns when a fault that was reported to a maintainer must have its code, if it is a
// signalling fault (28.3). It is zero if nobody was told yet or the code is there.
func (f Fault) CodeDue() time.Time {
	told := where(f.Actions, func(a FaultAction) bool { return a.Name != "" })
	if len(told) == 0 || f.Code != "" || f.Kind != "" {
		return time.Time{}
	}
	return f2.CodeDue(told[0].Stamp.At)
}

func (f Fault) act(tx *record.Tx, action FaultAction) {
	action.Stamp = tx.Stamp()
	f.Actions = append(f.Actions, action)
	Faults.Put(tx, f.ID, f)
}

type faultRef struct {
	Fault string `json:"fault" kind:"id"`
}

// maxActions keeps an entry small; a real one has a handful.
const maxActions = 200

func (ref faultRef) find(tx *record.Tx) (Fault, error) {
	f, err := Faults.Need(tx, "fault", ref.Fault)
	if err == nil {
		err = cmp.Or(needPost(tx, f.Places...), tx.After(f.Found.At))
	}
	if err == nil && len(f.Actions) >= maxActions {
		err = record.Refuse("fault.full", "F.2 28.3.3", record.Facts{"most": maxActions})
	}
	return f, err
}

func (ref faultRef) findOpen(tx *record.Tx) (Fault, error) {
	f, err := ref.find(tx)
	if err == nil && f.Cleared != nil {
		err = record.Refuse("fault.cleared", "F.2 28.3.5", record.Facts{"time": f.Cleared.At})
	}
	return f, err
}

type notifyInput struct {
	faultRef
	Name string `json:"name"`
	Post string `json:"post"`
	Via  string `json:"via" of:"phone radio in_person writing"`
	Code string `json:"code,omitempty" max:"20"`
}

// notifyOfFault also serves a closed entry: after an indirect report the code comes with the repair.
func notifyOfFault(tx *record.Tx, in notifyInput) (record.Made, error) {
	f, err := in.find(tx)
	if err != nil {
		return record.Made{}, err
	}
	f.Code = cmp.Or(in.Code, f.Code)
	f.act(tx, FaultAction{Name: in.Name, Post: in.Post, Via: in.Via})
	return record.Made{ID: f.ID}, nil
}

type actionInput struct {
	faultRef
	Action Reason `json:"action" kind:"note"`
}

func recordAction(tx *record.Tx, in actionInput) (record.Made, error) {
	f, err := in.findOpen(tx)
	if err != nil {
		return record.Made{}, err
	}
	f.act(tx, FaultAction{Text: in.Action})
	return record.Made{ID: f.ID}, nil
}

type restoreInput struct {
	remedyInput
	Repair
	Code string `json:"code,omitempty" max:"20"`
}

// restoreFault is fault.clear with the repairer's own entry.
func restoreFault(tx *record.Tx, in restoreInput) (record.Made, error) {
	made, err := clearFault(tx, in.remedyInput)
	if err != nil {
		return made, err
	}
	f, _ := Faults.Get(tx, in.Fault)
	if started := in.Started; !started.IsZero() && (started.After(tx.At) || started.Before(f.Found.At.Truncate(time.Minute))) {
		return made, record.Invalid("started", "outside_fault", record.Facts{"from": f.Found.At, "until": tx.At})
	}
	f.Repair, f.Code = &in.Repair, cmp.Or(in.Code, f.Code)
	Faults.Put(tx, f.ID, f)
	return made, nil
}

type signallingWorkInput struct {
	Work   Reason `json:"work" kind:"note"`
	Effect Reason `json:"effect" kind:"note"` // The part affected, and what it cannot do meanwhile.
	Leader string `json:"leader"`
	To     string `json:"to,omitempty" kind:"place"`
}

func recordSignallingWork(tx *record.Tx, in signallingWorkInput) (record.Made, error) {
	made, err := recordFault(tx, faultInput{Finding: in.Work, To: in.To})
	if err != nil {
		return made, err
	}
	f, _ := Faults.Get(tx, made.ID)
	f.Kind, f.Leader = SignallingWork, in.Leader
	f.act(tx, FaultAction{Text: in.Effect})
	return made, nil
}

type inspectionInput struct {
	Finding Reason `json:"finding,omitempty" kind:"note"`
}

func inspectFaultBook(tx *record.Tx, in inspectionInput) (record.Made, error) {
	return noteInBook(tx, in.Finding, FaultDetails{Kind: Inspection}), nil
}

// noteInBook makes an entry that leaves nothing open.
func noteInBook(tx *record.Tx, finding Reason, details FaultDetails) record.Made {
	f := Fault{Places: []string{tx.Here}, Finding: finding, Found: tx.Stamp(), Cleared: new(tx.Stamp()), FaultDetails: details}
	return record.Made{ID: openFault(tx, f)}
}
