package works

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/record"
)

type faultInput struct {
	Finding border.Reason `json:"finding" kind:"note" suggest:"signal_failure block_failure telephone_failure track_defect"`
	To      string        `json:"to,omitempty" kind:"place"` // The neighbour, if the fault is in a section.
}

func recordFault(tx *record.Tx, in faultInput) (record.Made, error) {
	f := faultbook.Fault{Places: []string{tx.Here}, Finding: in.Finding, Found: tx.Stamp()}
	if in.To != "" {
		section, err := border.SectionTo(tx, in.To)
		if err != nil {
			return record.Made{}, err
		}
		f.Section, f.Places = section.ID, tx.Net.Keepers(section)
	}
	border.Post(tx, border.Message{Form: border.FormFault, Particulars: border.Particulars{Reason: f.Finding}}, f.Places...)
	return record.Made{ID: faultbook.OpenFault(tx, f)}, nil
}

type remedyInput struct {
	Fault  string        `json:"fault" kind:"id"`
	Remedy border.Reason `json:"remedy" kind:"note" suggest:"fault_repaired"`
}

// clearFault only closes the entry. Going back to the block still takes both dispatchers.
func clearFault(tx *record.Tx, in remedyInput) (record.Made, error) {
	f, err := faultbook.Faults.Need(tx, "fault", in.Fault)
	if err == nil {
		err = tx.NeedPost(f.Places...)
	}
	if err == nil {
		err = tx.After(f.Found.At)
	}
	if err != nil {
		return record.Made{}, err
	}
	if f.Cleared != nil {
		return record.Made{}, record.Refuse("fault.cleared", "3.14", record.Facts{"time": f.Cleared.At})
	}
	if err := needOver(tx, f); err != nil {
		return record.Made{}, err
	}
	faultbook.CloseFault(tx, f.ID, in.Remedy)
	m := border.Message{Form: border.FormFaultRepaired, Particulars: border.Particulars{Reason: f.Finding}, About: f.ID}
	return border.Post(tx, m, f.Places...), nil
}

// needOver refuses to book as repaired what is no defect, and still lasts. Its own report clears the entry.
func needOver(tx *record.Tx, f faultbook.Fault) error {
	lasts := func(what string, subject any) error {
		return record.Refuse("fault.lasts/"+what, "3.14", record.Facts{"subject": subject})
	}
	if f.Subject == "" || tx.Net.Control == nil {
		return nil
	}
	if slices.ContainsFunc(border.ClosedByHand(tx), func(h border.HandClosure) bool { return h.Fault == f.ID }) {
		return lasts("closure", f.Subject)
	}
	if token := tx.Net.Token(f.Subject); token != nil && border.CustodyOf(tx, *token).Lost == f.ID {
		return lasts("token", border.TokenName(tx.Net, token.ID))
	}
	for _, t := range border.TrainsAt(tx, tx.Here) {
		if string(t.Working.Silent) == f.ID {
			return lasts("crew", t.Number)
		}
	}
	return nil
}

func addAction(tx *record.Tx, f faultbook.Fault, action faultbook.FaultAction) {
	action.Stamp = tx.Stamp()
	f.Actions = append(f.Actions, action)
	faultbook.Faults.Put(tx, f.ID, f)
}

type faultRef struct {
	Fault string `json:"fault" kind:"id"`
}

// maxActions keeps an entry small; a real one has a handful.
const maxActions = 200

func (ref faultRef) find(tx *record.Tx) (faultbook.Fault, error) {
	f, err := faultbook.Faults.Need(tx, "fault", ref.Fault)
	if err == nil {
		err = cmp.Or(tx.NeedPost(f.Places...), tx.After(f.Found.At))
	}
	if err == nil && len(f.Actions) >= maxActions {
		err = record.Refuse("fault.full", "F.2 28.3.3", record.Facts{"most": maxActions})
	}
	return f, err
}

func (ref faultRef) findOpen(tx *record.Tx) (faultbook.Fault, error) {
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

// notifyOfFault accepts a cleared entry too: if only a maintainer was told, the code may come after the repair.
func notifyOfFault(tx *record.Tx, in notifyInput) (record.Made, error) {
	f, err := in.find(tx)
	if err != nil {
		return record.Made{}, err
	}
	f.Code = cmp.Or(in.Code, f.Code)
	addAction(tx, f, faultbook.FaultAction{Name: in.Name, Post: in.Post, Via: in.Via})
	return record.Made{ID: f.ID}, nil
}

type actionInput struct {
	faultRef
	Action border.Reason `json:"action" kind:"note"`
}

func recordAction(tx *record.Tx, in actionInput) (record.Made, error) {
	f, err := in.findOpen(tx)
	if err != nil {
		return record.Made{}, err
	}
	addAction(tx, f, faultbook.FaultAction{Text: in.Action})
	return record.Made{ID: f.ID}, nil
}

type restoreInput struct {
	remedyInput
	faultbook.Repair
	Code string `json:"code,omitempty" max:"20"`
}

// restoreFault is fault.clear with the repairer's own entry.
func restoreFault(tx *record.Tx, in restoreInput) (record.Made, error) {
	made, err := clearFault(tx, in.remedyInput)
	if err != nil {
		return made, err
	}
	f, _ := faultbook.Faults.Get(tx, in.Fault)
	if started := in.Started; !started.IsZero() && (started.After(tx.At) || started.Before(f.Found.At.Truncate(time.Minute))) {
		return made, record.Invalid("started", "outside_fault", record.Facts{"from": f.Found.At, "until": tx.At})
	}
	f.Repair, f.Code = &in.Repair, cmp.Or(in.Code, f.Code)
	faultbook.Faults.Put(tx, f.ID, f)
	return made, nil
}

type signallingWorkInput struct {
	Work   border.Reason `json:"work" kind:"note"`
	Effect border.Reason `json:"effect" kind:"note"` // The part affected, and what it cannot do meanwhile.
	Leader string        `json:"leader"`
	To     string        `json:"to,omitempty" kind:"place"`
}

func recordSignallingWork(tx *record.Tx, in signallingWorkInput) (record.Made, error) {
	made, err := recordFault(tx, faultInput{Finding: in.Work, To: in.To})
	if err != nil {
		return made, err
	}
	f, _ := faultbook.Faults.Get(tx, made.ID)
	f.Kind, f.Leader = faultbook.SignallingWork, in.Leader
	addAction(tx, f, faultbook.FaultAction{Text: in.Effect})
	return made, nil
}

type inspectionInput struct {
	Finding border.Reason `json:"finding,omitempty" kind:"note"`
}

func inspectFaultBook(tx *record.Tx, in inspectionInput) (record.Made, error) {
	return noteInBook(tx, in.Finding, faultbook.FaultDetails{Kind: faultbook.Inspection}), nil
}

// noteInBook makes an entry that leaves nothing open.
func noteInBook(tx *record.Tx, finding border.Reason, details faultbook.FaultDetails) record.Made {
	f := faultbook.Fault{Places: []string{tx.Here}, Finding: finding, Found: tx.Stamp(), Cleared: new(tx.Stamp()), FaultDetails: details}
	return record.Made{ID: faultbook.OpenFault(tx, f)}
}
