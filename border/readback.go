package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/record"
	"kordon/gauge"
)

var messageCommands = []record.Command{
	record.Declare("message.readback", dispatchers, readBack, record.Crews),
	record.Declare("message.confirm", dispatchers, confirmMessage),
	record.Declare("message.acknowledge", dispatchers, acknowledgeMessage),
	record.Declare("message.contest", dispatchers, contestMessage),
	record.Declare("message.remark", dispatchers, remarkOnMessage),
}

type messageRef struct {
	Message string `json:"message" kind:"id"`
}

// find returns the message, and refuses a step by any place that proper does not list for it.
func (ref messageRef) find(tx *record.Tx, proper func(Message) []string) (Message, error) {
	m, err := Messages.Need(tx, "message", ref.Message)
	if err != nil {
		return m, err
	}
	if err := tx.NeedPost(proper(m)...); err != nil {
		return m, err
	}
	return m, tx.After(m.Stamp.At)
}

type readBackInput struct {
	messageRef
	Train        string      `json:"train,omitempty" kind:"train"`
	Gauge        gauge.Gauge `json:"gauge,omitempty"`
	ReturnKm     *float64    `json:"return_km,omitempty" max:"2000"`
	Time         time.Time   `json:"time,omitzero"`
	LastSent     string      `json:"last_sent,omitempty" kind:"train"`
	LastReceived string      `json:"last_received,omitempty" kind:"train"`
	Speed        int         `json:"speed_kmh,omitempty" min:"1" max:"200" only:"controlled"`
	Chainage     f2.Chainage `json:"chainage,omitempty" max:"20" only:"controlled"`
}

func (in readBackInput) Validate() error {
	if in.Chainage == "" {
		return nil
	}
	_, err := KmOf(in.Chainage)
	return err
}

// compare refuses the first field that is not as the message has it. A train must be read back, and so
// must a consent's gauge and the figures that a dispatcher has dictated. The other fields are compared
// if they are given, and a figure may be any that the message has.
func (in readBackInput) compare(tx *record.Tx, m Message) error {
	consent := m.Form == FormConsent || m.Form == FormTripConsent
	all, dictated := m.figures()
	code, field, speed, place := "message.mismatch", "", float64(in.Speed), ""
	if km, err := KmOf(in.Chainage); err == nil {
		place = chainage(&km)
	}
	switch {
	case in.Train != m.Train:
		field = "train"
	case in.Gauge != m.Gauge && (consent || in.Gauge != 0):
		field = "gauge"
	case in.ReturnKm != nil && !slices.Contains(all.Chainages, chainage(in.ReturnKm)):
		field = "return_km"
	case !in.Time.IsZero() && !in.Time.Truncate(time.Minute).Equal(m.Time.Truncate(time.Minute)):
		field = "time"
	case in.LastSent != "" && in.LastSent != m.LastSent:
		field = "last_sent"
	case in.LastReceived != "" && in.LastReceived != m.LastReceived:
		field = "last_received"
	case speed != 0 && !slices.Contains(all.Speeds, speed):
		field = "speed_kmh"
	case place != "" && !slices.Contains(all.Chainages, place):
		field = "chainage"
	case dictated.Speed != 0 && speed != dictated.Speed:
		code, field = "message.mismatch/dictated", "speed_kmh"
	case dictated.Km != nil && place != chainage(dictated.Km):
		code, field = "message.mismatch/dictated", "chainage"
	default:
		return nil
	}
	return record.Refuse(code, "4.4", record.Facts{"field": record.Term("field." + field), "sender": tx.Net.NameOf(m.Stamp.Place)}).On(field)
}

// figures returns all that the message and its riders say, and the last that a dispatcher has added himself.
func (m Message) figures() (all f2.Spoken, dictated Particulars) {
	for _, item := range append([]Item{{Particulars: m.Particulars}}, m.Riders...) {
		all.Speeds, all.Chainages = append(all.Speeds, item.Speed), append(all.Chainages, chainage(item.Km), chainage(item.ToKm))
		if all.AddText(string(item.Reason)); item.Point != nil {
			all.AddPoint(*item.Point)
		}
		if item.Kind == "dictated" {
			dictated.Speed, dictated.Km = cmp.Or(item.Speed, dictated.Speed), cmp.Or(item.Km, dictated.Km)
		}
	}
	return all, dictated
}

func readBack(tx *record.Tx, in readBackInput) (record.Made, error) {
	if m, _ := Messages.Get(tx, in.Message); m.Form == FormDictated {
		return readBackOrder(tx, m, in)
	}
	m, err := in.find(tx, Message.Receivers)
	if err != nil {
		return record.Made{}, err
	}
	if err := in.compare(tx, m); err != nil {
		return record.Made{}, err
	}
	if m.ReadBack == nil {
		m.ReadBack = new(tx.Stamp())
		Messages.Put(tx, m.ID, m)
	}
	return record.Made{ID: m.ID}, nil
}

func confirmMessage(tx *record.Tx, in messageRef) (record.Made, error) {
	m, err := in.find(tx, func(m Message) []string { return []string{m.Stamp.Place} })
	if err != nil {
		return record.Made{}, err
	}
	if m.ReadBack == nil {
		return record.Made{}, record.Refuse("message.not_read_back", "4.4", nil)
	}
	if err := tx.After(m.ReadBack.At); err != nil {
		return record.Made{}, err
	}
	if m.Confirmed == nil {
		m.Confirmed = new(tx.Stamp())
		Messages.Put(tx, m.ID, m)
		m.deliver(tx)
	}
	return record.Made{ID: m.ID}, nil
}

func acknowledgeMessage(tx *record.Tx, in messageRef) (record.Made, error) {
	m, err := in.find(tx, Message.Parties)
	if err == nil {
		seen(tx, m.ID)
	}
	return record.Made{ID: m.ID}, err
}

// seen ends a message's alert at the acting place. Its review ends only at its sender's own screen.
func seen(tx *record.Tx, id string) {
	m, _ := Messages.Get(tx, id)
	if reviewed := m.Review && m.Stamp.Place == tx.Actor.At; reviewed || slices.Contains(m.Unseen, tx.Here) {
		m.Review = m.Review && !reviewed
		m.Unseen = where(m.Unseen, func(place string) bool { return place != tx.Here })
		Messages.Put(tx, m.ID, m)
	}
}

type remarkInput struct {
	messageRef
	Reason Reason `json:"reason" kind:"note" suggest:"not_as_said wrong_train typing_error"`
}

// contestMessage frees and takes no track: only the reporter's correction does that. A consent that
// its giver denies permits nothing, nor does such a confirmation of a section's state.
func contestMessage(tx *record.Tx, in remarkInput) (record.Made, error) {
	m, err := in.find(tx, func(m Message) []string {
		return where(m.Parties(), func(place string) bool { return place != m.EnteredAt() })
	})
	if err != nil {
		return record.Made{}, err
	}
	m.Remarks = append(m.Remarks, Remark{Stamp: tx.Stamp(), Text: in.Reason, Contest: true})
	toCorrect := m.Denied() && m.Undo != nil // His own report stays before him until he has put it right.
	m.Unseen = where(m.Parties(), func(place string) bool { return place != tx.Here || toCorrect })
	m.Review = m.Review && m.Stamp.Place != tx.Actor.At
	if m.Form == FormVerified && m.Denied() {
		disown(tx, m)
	}
	Messages.Put(tx, m.ID, m)
	return record.Made{ID: m.ID}, nil
}

func remarkOnMessage(tx *record.Tx, in remarkInput) (record.Made, error) {
	m, err := in.find(tx, Message.Parties)
	if err != nil {
		return record.Made{}, err
	}
	m.Remarks = append(m.Remarks, Remark{Stamp: tx.Stamp(), Text: in.Reason})
	Messages.Put(tx, m.ID, m)
	return record.Made{ID: m.ID}, nil
}
