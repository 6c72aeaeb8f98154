package border

import (
	"maps"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
)

// Form is the kind of a message. Those of the instruction's annexes go by their numbers.
type Form string

// The forms of annexes 2 and 3. Those of annex 1 are items of an order.
const (
	FormSuspend         Form = "2/1"
	FormSuspended       Form = "2/2"
	FormReopen          Form = "2/3"
	FormReopened        Form = "2/4"
	FormPhoneTrip       Form = "2/5"
	FormPhoneTripAgreed Form = "2/6"
	FormPhone           Form = "2/7"
	FormPhoneAgreed     Form = "2/8"
	FormBlock           Form = "2/9"
	FormBlockAgreed     Form = "2/10"
	FormRequest         Form = "3/1"
	FormConsent         Form = "3/2"
	FormDeparted        Form = "3/3"
	FormArrived         Form = "3/4"
	FormTripRequest     Form = "3/5"
	FormTripConsent     Form = "3/6"
	FormTripDeparted    Form = "3/7"
	FormReturned        Form = "3/8"
	FormWithdrawn       Form = "3/9"
)

// The messages for which the instruction has no form.
const (
	FormDuty          Form = "duty"
	FormExtra         Form = "extra"
	FormCancel        Form = "cancel"
	FormDelay         Form = "delay"
	FormAgreed        Form = "agreed"
	FormNotAgreed     Form = "not_agreed"
	FormAmended       Form = "amended"
	FormDriver        Form = "driver"
	FormEnded         Form = "ended"
	FormRefused       Form = "refused"
	FormHeld          Form = "held"
	FormHeldAtSignal  Form = "held_at_signal"
	FormIrregular     Form = "irregular"
	FormIncomplete    Form = "incomplete"
	FormVoided        Form = "voided"
	FormRetimed       Form = "retimed"
	FormDeclined      Form = "declined"
	FormVerified      Form = "verified"
	FormPhoneDead     Form = "phone_dead"
	FormNoContact     Form = "no_contact"
	FormContact       Form = "contact"
	FormNoticeA       Form = "notice_a"
	FormNoticeB       Form = "notice_b"
	FormBlockUsable   Form = "block_usable"
	FormRestriction   Form = "restriction"
	FormClosure       Form = "closure"
	FormLifted        Form = "lifted"
	FormOrder         Form = "order"
	FormDelivered     Form = "delivered"
	FormGateNotice    Form = "gate_notice"
	FormGateGuarded   Form = "gate_guarded"
	FormGateOff       Form = "gate_off"
	FormGateOn        Form = "gate_on"
	FormScanned       Form = "scanned"
	FormScanFailed    Form = "scan_failed"
	FormUnscanned     Form = "unscanned"
	FormRescan        Form = "rescan"
	FormPassageVoid   Form = "passage_void"
	FormDivided       Form = "divided"
	FormRecoupled     Form = "recoupled"
	FormSecured       Form = "secured"
	FormBanker        Form = "banker"
	FormBankerRecall  Form = "banker_recall"
	FormBankerBack    Form = "banker_back"
	FormFault         Form = "fault"
	FormFaultRepaired Form = "fault_repaired"
)

// Message is one step as the stations concerned read it. Every step posts one, so a place's
// messages of a day are all that its books need. A message shares its id with the claim, change,
// order or other record that the same step made.
type Message struct {
	ID   string `json:"id"`
	Form Form   `json:"form"`
	Particulars
	Stamp record.Stamp `json:"stamp"` // Its place is the sender.
	// Days has the sender and each receiver, with the day of the message on that place's clock.
	Days     map[string]string `json:"days"`
	Sections []string          `json:"sections,omitempty"` // The sections that have both their ends among the parties.
	Run      string            `json:"run,omitempty"`      // The train's id.
	Claim    string            `json:"claim,omitempty"`
	Segments []string          `json:"segments,omitempty"`     // Of a movement.
	About    string            `json:"about,omitempty"`        // The earlier message that it answers or corrects.
	Late     int               `json:"minutes_late,omitempty"` // By how much a notice missed its deadline.
	Excused  bool              `json:"excused,omitempty"`      // It missed it during a disruption.
	Unseen   []string          `json:"unseen,omitempty"`       // The places that it still alerts.
	Review   bool              `json:"review,omitempty"`       // Entered second-hand, and its sender has yet to look at it.
	Riders   []Item            `json:"riders,omitempty"`       // Sentences that are added to the form's text.

	Logged    *Logged    `json:"logged,omitempty"`    // Set on a departure from a paper log.
	Conflicts []Conflict `json:"conflicts,omitempty"` // Of a departure.

	ReadBack    *record.Stamp `json:"read_back,omitempty"`
	Confirmed   *record.Stamp `json:"confirmed,omitempty"`
	Remarks     []Remark      `json:"remarks,omitempty"`
	Corrections []Correction  `json:"corrections,omitempty"`
	Undo        *Undo         `json:"undo,omitempty"` // Set on a report that can be corrected.
}

// Remark is a note that a party put beside a message.
type Remark struct {
	Stamp   record.Stamp `json:"stamp"`
	Text    Reason       `json:"text"`
	Contest bool         `json:"contest,omitempty"`
}

// Messages are found by "day:PLACE:DAY", "section:ID", "run:ID", "unseen:PLACE", "review:PLACE" and "late".
var Messages = record.Table[Message]{Name: "messages", Readers: stationFolk, Lapses: Message.lapses, Tags: func(m Message) []string {
	tags := slices.Concat(record.Tagged("section", m.Sections...), record.Tagged("run", m.Run), record.Tagged("unseen", m.Unseen...))
	for place, day := range m.Days {
		tags = append(tags, "day:"+place+":"+day)
	}
	if m.Review && !m.Void() {
		tags = append(tags, "review:"+m.Stamp.Place)
	}
	if m.Logged != nil {
		tags = append(tags, record.Tagged("logged", m.Parties()...)...)
	}
	switch {
	case m.Late > 0:
		tags = append(tags, "late")
	case m.Void():
	case m.Form == FormReady || m.Form == FormLastWagon:
		tags = append(tags, record.Tagged(string(m.Form), m.Parties()...)...)
	case m.Form == FormGateOff || m.Form == FormGateOn:
		tags = append(tags, switchingTag)
	case m.Form == FormDeparted || m.Form == FormIrregular:
		tags = append(tags, record.Tagged("sent:"+m.From, m.Segments...)...)
	case m.Form == FormArrived:
		tags = append(tags, record.Tagged("received:"+m.To, m.Segments...)...)
	}
	return tags
}}

// MessagesOfRun lists the messages about a run, oldest first.
func MessagesOfRun(tx *record.Tx, run string) []Message { return Messages.Find(tx, "run:"+run) }

// LastPrepared lists a place's latest message of [FormReady] or of [FormLastWagon], if it has one.
func LastPrepared(tx *record.Tx, form Form, place string) []Message {
	return Messages.Latest(tx, string(form)+":"+place, 1)
}

// LateNotices picks the notices that missed their deadlines, of those that a stretch of entries posted.
func LateNotices(s record.Stretch) record.Sweep { return Messages.Sweep("late", s) }

// SweepOfRun picks the messages about a run that a stretch of entries posted.
func SweepOfRun(run string, s record.Stretch) record.Sweep { return Messages.Sweep("run:"+run, s) }

// Conversation lists messages between a section's ends, newest first, and says where the older ones begin.
func Conversation(tx *record.Tx, section, after string, most int) (messages []Message, next string) {
	return Messages.List(tx, "section:"+section, record.Page{After: after, Limit: most, Newest: true})
}

// LatestMessagesAt lists a place's newest messages of today.
func LatestMessagesAt(tx *record.Tx, place string, most int) []Message {
	return Messages.Latest(tx, "day:"+place+":"+network.Day(tx.Now, tx.Net.Zone(place)), most)
}

// Saying returns the message's text.
func (m Message) Saying(net *network.Network) record.Saying {
	saying := record.Saying{Key: "message." + string(m.Form), Facts: m.Facts(net)}
	for _, rider := range m.Riders {
		saying = record.Saying{Key: "line.with_rider", Facts: record.Facts{"text": saying, "rider": rider.Saying(net)}}
	}
	if units := m.Slots["units"]; units != "" {
		return record.Saying{Key: "work.with_units", Facts: record.Facts{"text": saying, "units": units}}
	}
	return saying
}

// Parties lists the sender and the receivers.
func (m Message) Parties() []string { return slices.Sorted(maps.Keys(m.Days)) }

// Receivers lists the parties but the sender.
func (m Message) Receivers() []string {
	return where(m.Parties(), func(p string) bool { return p != m.Stamp.Place })
}

// Void reports whether the message was taken back.
func (m Message) Void() bool {
	return slices.ContainsFunc(m.Corrections, func(c Correction) bool { return c.Void })
}

// EnteredAt returns the place at whose screen the message was entered.
func (m Message) EnteredAt() string {
	if m.Stamp.Relay != nil {
		return m.Stamp.Relay.Place
	}
	return m.Stamp.Place
}

// Post signs a message and sends it to the given places.
func Post(tx *record.Tx, m Message, to ...string) record.Made {
	m.ID, m.Stamp, m.Days = Messages.NewID(tx), tx.Stamp(), map[string]string{}
	m.Review = m.Stamp.Relay != nil && !tx.Net.Place(tx.Here).Unstaffed()
	if m.Time.IsZero() {
		m.Time = tx.At
	}
	for _, place := range tx.Net.Concerned(append(slices.Clip(to), tx.Here)...) {
		m.Days[place] = network.Day(tx.At, tx.Net.Zone(place))
	}
	for _, s := range tx.Net.Sections {
		if m.Days[s.Ends[0]] != "" && m.Days[s.Ends[1]] != "" {
			m.Sections = append(m.Sections, s.ID)
		}
	}
	if tx.Net.Control != nil {
		m.addressed(tx)
	}
	Messages.Put(tx, m.ID, m)
	return record.Made{ID: m.ID}
}

// Alert posts a message that stays before its receivers' eyes until each has acknowledged it. A
// dispatcher does not know what his stationmaster has done.
func Alert(tx *record.Tx, m Message, to ...string) record.Made {
	m.Unseen = where(to, func(place string) bool { return place != tx.Actor.At || tx.Actor.Role == record.Stationmaster })
	return Post(tx, m, to...)
}
