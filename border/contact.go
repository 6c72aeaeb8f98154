package border

import (
	"cmp"
	"slices"

	"kordon/border/faultbook"
	"kordon/border/record"
	"kordon/gauge"
)

var contactCommands = []record.Command{
	record.Declare("section.contact", dispatchers, reportContact, record.Report),
	record.Declare("line.notice", dispatchers, sendNoticeByDriver),
	record.Declare("section.verify", dispatchers, verifySection),
}

// Silence is an [Outage] between the ends of a section, and how the section is worked meanwhile.
type Silence struct {
	Total bool   `json:"total,omitempty"` // The block is dead too, not only the telephone.
	Fault Outage `json:"fault"`
	// Notice is the claim of the first train to leave, whose driver carries the written notice.
	Notice string `json:"notice,omitempty"`
}

type contactInput struct {
	sectionRef
	State string `json:"state" of:"telephone_dead none restored"`
}

func reportContact(tx *record.Tx, in contactInput) (record.Made, error) {
	section, err := SectionTo(tx, in.To)
	if err != nil {
		return record.Made{}, err
	}
	form, finding := FormPhoneDead, Reason("telephone_failure")
	switch in.State {
	case "none":
		form, finding = FormNoContact, "no_communication"
	case "restored":
		form = FormContact
	}
	made := Alert(tx, Message{Form: form, Particulars: Particulars{Section: section.ID}}, in.To)
	s := SectionOf(tx, section.ID)
	s.Silence = cmp.Or(s.Silence, &Silence{})
	s.Silence.Total = form == FormNoContact
	s.Silence.Fault.report(tx, form != FormContact, faultbook.Fault{Section: s.ID, Places: tx.Net.Keepers(section), Finding: finding})
	if form == FormContact {
		s.Silence = nil
	}
	Sections.Put(tx, s.ID, s)
	return made, nil
}

// needsNotice reports whether the claim's driver would be the first to leave since the telephone
// died, and has no notice for the neighbour.
func (c Claim) needsNotice(tx *record.Tx) bool {
	silence := SectionOf(tx, c.Section).Silence
	if silence == nil || silence.Notice == c.ID {
		return false
	}
	carrier, _ := claims.Get(tx, silence.Notice)
	return carrier.Departed == nil
}

type carriedInput struct {
	ClaimRef
	Case  string      `json:"case" of:"A B"` // A: a train is expected back. B: another is to follow.
	Gauge gauge.Gauge `json:"gauge"`
}

func sendNoticeByDriver(tx *record.Tx, in carriedInput) (record.Made, error) {
	_, c, err := in.findUnused(tx)
	if err != nil {
		return record.Made{}, err
	}
	s := SectionOf(tx, c.Section)
	if s.Silence == nil {
		return record.Made{}, record.Refuse("section.in_contact", "3.16", c.facts(tx))
	}
	m := c.message(FormNoticeA)
	if in.Case == "B" {
		m.Form = FormNoticeB
	}
	m.Gauge, m.Time = in.Gauge, tx.At
	made := Post(tx, m, c.To)
	c.Instructions = slices.DeleteFunc(c.Instructions, func(i Item) bool { return i.Kind == "notice_a" || i.Kind == "notice_b" })
	c.Instructions = append(c.Instructions, Item{Key: made.ID, Kind: string(m.Form), Particulars: m.Particulars})
	c.save(tx)
	if c.needsNotice(tx) {
		s.Silence.Notice = c.ID
		Sections.Put(tx, s.ID, s)
	}
	return made, nil
}

// Unverify bars every section until both of its dispatchers have confirmed its state. It follows a
// restore, because trains have run since the backup was made.
func Unverify(tx *record.Tx) {
	for _, section := range tx.Net.Sections {
		s := SectionOf(tx, section.ID)
		s.Unverified, s.Vouched = tx.Net.Keepers(section), nil
		Sections.Put(tx, s.ID, s)
	}
}

// disown takes back a second-hand confirmation that its end denies, unless that has confirmed since.
func disown(tx *record.Tx, confirmation Message) {
	s := SectionOf(tx, confirmation.Section)
	if others := where(s.Vouched, func(v record.Stamp) bool { return v.Seq != confirmation.Stamp.Seq }); len(others) < len(s.Vouched) {
		s.Vouched, s.Unverified = others, append(s.Unverified, confirmation.Stamp.Place)
		Sections.Put(tx, s.ID, s)
	}
}

func verifySection(tx *record.Tx, in sectionRef) (record.Made, error) {
	section, err := SectionTo(tx, in.To)
	if err != nil {
		return record.Made{}, err
	}
	s := SectionOf(tx, section.ID)
	if stamp := tx.Stamp(); stamp.Relay == nil {
		s.Vouched = where(s.Vouched, func(v record.Stamp) bool { return v.Place != tx.Here })
	} else if slices.Contains(s.Unverified, tx.Here) {
		s.Vouched = append(s.Vouched, stamp)
	}
	s.Unverified = where(s.Unverified, func(place string) bool { return place != tx.Here })
	Sections.Put(tx, s.ID, s)
	return Post(tx, Message{Form: FormVerified, Particulars: Particulars{Section: s.ID}}, in.To), nil
}
