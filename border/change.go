package border

import (
	"slices"

	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

var changeCommands = []record.Command{
	record.Declare("section.suspend", dispatchers, suspendSection, record.Urgent),
	record.Declare("section.reopen", dispatchers, proposeReopening),
	record.Declare("section.phone", dispatchers, proposePhone),
	record.Declare("section.block", dispatchers, proposeBlock),
	record.Declare("section.confirm", dispatchers, confirmChange),
	record.Declare("section.decline", dispatchers, declineChange),
}

// Change is a suspension, which holds at once and is only acknowledged, or a proposal to work a
// section otherwise, which holds once the neighbour confirms it.
type Change struct {
	ID   string `json:"id"`
	Form Form   `json:"form"` // Of the message that made it.
	Particulars
	Segments []string      `json:"segments"`
	Made     record.Stamp  `json:"made"`
	Outcome  string        `json:"outcome,omitempty"` // "confirmed", "declined" or "voided".
	Settled  *record.Stamp `json:"settled,omitempty"`
}

// Changes that wait for an answer are found by "open:SECTION".
var Changes = record.Table[Change]{Name: "changes", Readers: trainReaders, Tags: func(c Change) []string {
	if c.Settled != nil {
		return nil
	}
	return record.Tagged("open", c.Section)
}}

// answers gives the form that confirms each kind of change.
var answers = map[Form]Form{
	FormSuspend: FormSuspended, FormReopen: FormReopened,
	FormPhoneTrip: FormPhoneTripAgreed, FormPhone: FormPhoneAgreed, FormBlock: FormBlockAgreed,
}

// Saying returns the text of the message that made the change.
func (c Change) Saying(net *network.Network) record.Saying {
	return Message{Form: c.Form, Particulars: c.Particulars}.Saying(net)
}

func (c Change) facts(tx *record.Tx) record.Facts { return c.Facts(tx.Net) }

func (c Change) settle(tx *record.Tx, outcome string) {
	c.Outcome, c.Settled = outcome, new(tx.Stamp())
	Changes.Put(tx, c.ID, c)
}

// makeChange posts a change to the neighbour. It takes its message's id.
func makeChange(tx *record.Tx, section *network.Section, form Form, p Particulars) Change {
	p.Section, p.From, p.To, p.Time = section.ID, tx.Here, section.Across(tx.Here), tx.At
	if tx.Net.Control != nil { // The other dispatcher answers, wherever the section lies.
		p.To = counterpart(tx)
	}
	c := Change{Form: form, Particulars: p, Segments: section.Segments(p.Gauge), Made: tx.Stamp()}
	if form == FormPhone || form == FormBlock {
		sent, received := LastTrains(tx, tx.Here, c.Segments)
		c.LastSent, c.LastReceived = sent.Train, received.Train
	}
	c.ID = Post(tx, Message{Form: form, Particulars: c.Particulars}, p.To).ID
	Changes.Put(tx, c.ID, c)
	return c
}

type sectionRef struct {
	To string `json:"to" kind:"place"`
}

type suspendInput struct {
	sectionRef
	Reason Reason `json:"reason" kind:"note" suggest:"obstruction locomotive_failure accident track_defect weather"`
}

func suspendSection(tx *record.Tx, in suspendInput) (record.Made, error) {
	section, err := SectionTo(tx, in.To)
	if err != nil {
		return record.Made{}, err
	}
	return suspend(tx, section, in.Reason), nil
}

// suspend also voids the open proposal, which was made before this was known.
func suspend(tx *record.Tx, section *network.Section, reason Reason) record.Made {
	s := SectionOf(tx, section.ID)
	if proposal, ok := Changes.Get(tx, s.Proposal); ok {
		proposal.settle(tx, "voided")
	}
	s.Suspension, s.Proposal = makeChange(tx, section, FormSuspend, Particulars{Reason: reason}).ID, ""
	Sections.Put(tx, s.ID, s)
	return record.Made{ID: s.Suspension}
}

func propose(tx *record.Tx, section *network.Section, form Form, p Particulars) (record.Made, error) {
	s := SectionOf(tx, section.ID)
	if s.Proposal != "" {
		return record.Made{}, s.changing(tx)
	}
	if len(section.Segments(p.Gauge)) == 0 {
		return record.Made{}, record.Invalid("gauge", "no_route", record.Facts{"gauge": p.Gauge})
	}
	s.Proposal = makeChange(tx, section, form, p).ID
	Sections.Put(tx, s.ID, s)
	return record.Made{ID: s.Proposal}, nil
}

func proposeReopening(tx *record.Tx, in sectionRef) (record.Made, error) {
	section, err := SectionTo(tx, in.To)
	if err != nil {
		return record.Made{}, err
	}
	out := where(track.Holders(tx, section.Segments(0)...), func(h track.Holder) bool { return h.State == track.Out })
	if err := occupied(tx, "5.4", out); err != nil {
		return record.Made{}, err
	}
	suspension, ok := Changes.Get(tx, SectionOf(tx, section.ID).Suspension)
	if !ok {
		return record.Made{}, record.Refuse("section.not_suspended", "3.9", record.Facts{"section": tx.Net.NameOf(section.ID)})
	}
	if err := tx.After(suspension.Made.At); err != nil {
		return record.Made{}, err
	}
	return propose(tx, section, FormReopen, Particulars{})
}

type workingInput struct {
	sectionRef
	Reason   Reason      `json:"reason" kind:"note" suggest:"block_failure signal_failure out_and_back rescan held_train fault_repaired"`
	Gauge    gauge.Gauge `json:"gauge,omitempty"`
	Train    string      `json:"train,omitempty" kind:"train"`
	ReturnKm *float64    `json:"return_km,omitempty" max:"2000"`
}

func (in workingInput) propose(tx *record.Tx, form Form) (record.Made, error) {
	section, err := SectionTo(tx, in.To)
	if err != nil {
		return record.Made{}, err
	}
	return propose(tx, section, form, Particulars{Reason: in.Reason, Gauge: in.Gauge, Train: in.Train, Km: in.ReturnKm})
}

func proposePhone(tx *record.Tx, in workingInput) (record.Made, error) {
	if err := needBeyondGate(tx, in.ReturnKm); err != nil && in.Reason == "rescan" {
		return record.Made{}, err
	} else if in.ReturnKm != nil {
		return in.propose(tx, FormPhoneTrip)
	}
	return in.propose(tx, FormPhone)
}

func proposeBlock(tx *record.Tx, in workingInput) (record.Made, error) {
	return in.propose(tx, FormBlock)
}

type changeRef struct {
	Change string `json:"change" kind:"id"`
}

// find returns a change that still waits for an answer.
func (ref changeRef) find(tx *record.Tx, proper func(Change) []string) (Change, error) {
	c, err := Changes.Need(tx, "change", ref.Change)
	if err != nil {
		return c, err
	}
	if err := tx.NeedPost(proper(c)...); err != nil {
		return c, err
	}
	if c.Settled != nil {
		return c, record.Refuse("section.stale", "3.9", record.Facts{"time": c.Settled.At})
	}
	return c, tx.After(c.Made.At)
}

// confirmable says why the neighbour cannot confirm a change now.
func (c Change) confirmable(tx *record.Tx) error {
	if c.Form == FormSuspend {
		return nil
	}
	return occupied(tx, "3.13", track.Holders(tx, c.Segments...))
}

func confirmChange(tx *record.Tx, in changeRef) (record.Made, error) {
	c, err := in.find(tx, func(c Change) []string { return []string{c.To} })
	if err == nil {
		err = c.confirmable(tx)
	}
	if err != nil {
		return record.Made{}, err
	}
	c.settle(tx, "confirmed")
	answer := Message{Form: answers[c.Form], Particulars: c.Particulars, About: c.ID}
	if c.Form != FormSuspend {
		answer.Time = tx.At
		sent, received := LastTrains(tx, tx.Here, c.Segments)
		answer.LastSent, answer.LastReceived = sent.Train, received.Train
	}
	made := Post(tx, answer, c.From)
	if c.Form != FormSuspend {
		s := SectionOf(tx, c.Section)
		s.Proposal = ""
		s.enact(tx, c)
		Sections.Put(tx, s.ID, s)
	}
	return made, nil
}

// enact makes a confirmed proposal hold.
func (s *Section) enact(tx *record.Tx, c Change) {
	switch c.Form {
	case FormReopen:
		s.Suspension = ""
		for _, unacknowledged := range Changes.Find(tx, "open:"+s.ID) {
			unacknowledged.settle(tx, "voided")
		}
	case FormBlock:
		for _, segment := range c.Segments {
			fault := s.Phone[segment].Fault
			delete(s.Phone, segment)
			if !s.failedBy(fault) {
				faultbook.CloseFault(tx, fault, c.Reason)
			}
		}
	default:
		s.startPhone(tx, c)
	}
}

func (s Section) failedBy(fault string) bool {
	for _, phone := range s.Phone {
		if phone.Fault == fault {
			return true
		}
	}
	return false
}

// startPhone never lets telephone working for one train replace that for a fault, which would
// otherwise end when the train is in.
func (s *Section) startPhone(tx *record.Tx, c Change) {
	phone := Phone{Train: c.Train}
	if i := slices.IndexFunc(s.Holds, func(h Hold) bool { return h.Train == c.Train || c.Reason == "held_train" }); i >= 0 {
		phone.Hold = s.Holds[i].ID
	}
	working := where(c.Segments, func(segment string) bool { return s.Phone[segment].Fault == "" })
	if forTrain := phone.Hold != "" || c.Form == FormPhoneTrip || c.Reason == "rescan"; !forTrain && len(working) > 0 {
		phone = Phone{Fault: faultbook.OpenFault(tx, faultbook.Fault{Section: s.ID, Places: []string{c.From, c.To}, Finding: c.Reason, Found: c.Made})}
	}
	if s.Phone == nil {
		s.Phone = map[string]Phone{}
	}
	for _, segment := range working {
		s.Phone[segment] = phone
	}
}

type declineInput struct {
	changeRef
	Reason Reason `json:"reason" kind:"note" suggest:"block_working block_failure obstruction typing_error"`
}

func declineChange(tx *record.Tx, in declineInput) (record.Made, error) {
	c, err := in.find(tx, func(c Change) []string { return []string{c.From, c.To} })
	if err == nil && c.Form == FormSuspend {
		err = record.Refuse("section.stale/suspension", "3.9", nil)
	}
	if err != nil {
		return record.Made{}, err
	}
	c.settle(tx, "declined")
	s := SectionOf(tx, c.Section)
	s.Proposal = ""
	Sections.Put(tx, s.ID, s)
	m := Message{Form: FormDeclined, Particulars: Particulars{Section: c.Section, Reason: in.Reason}, About: c.ID}
	return Alert(tx, m, c.From, c.To), nil
}
