package books

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// Row is a row of the train register. It has a date, a movement or a message.
type Row struct {
	At       time.Time `json:"at"`
	Date     string    `json:"date,omitempty"`
	Movement *Movement `json:"movement,omitempty"`
	Message  *Entry    `json:"message,omitempty"` // A message for which the register has no column.
}

// Movement is one train's use of one section, from the request to the arrival report.
type Movement struct {
	Claim    string           `json:"claim"`
	Run      string           `json:"run"`
	Train    string           `json:"train"`
	Gauge    gauge.Gauge      `json:"gauge"`
	From     string           `json:"from"`
	To       string           `json:"to"`
	Even     bool             `json:"even"` // It runs in the direction of even trains.
	State    track.State      `json:"state"`
	Consist  *consist.Consist `json:"consist,omitempty"`
	Refused  time.Time        `json:"refused,omitzero"`
	Granted  time.Time        `json:"granted,omitzero"`
	Notified time.Time        `json:"notified,omitzero"` // When the expected departure was announced.
	Expected time.Time        `json:"expected,omitzero"`
	Departed Report           `json:"departed,omitzero"`
	Arrived  Report           `json:"arrived,omitzero"`
	// Struck marks a row that holds only a report that was voided, or a time that was corrected.
	Struck bool `json:"struck,omitempty"`
	// Steps are the messages that the columns stand for, with their marks and remarks.
	Steps []border.Message `json:"steps"`
}

// Report is a departure or an arrival.
type Report struct {
	At    time.Time `json:"at"`
	Place string    `json:"place"`
	Track string    `json:"track,omitempty"`
}

// Departs reports whether a message tells of a departure.
func Departs(m border.Message) bool {
	return m.Form == border.FormDeparted || m.Form == border.FormTripDeparted || m.Form == border.FormIrregular
}

// Asks reports whether a message asks for line clear.
func Asks(m border.Message) bool {
	return m.Form == border.FormRequest || m.Form == border.FormTripRequest
}

// Consents reports whether a message gives line clear.
func Consents(m border.Message) bool {
	return m.Form == border.FormConsent || m.Form == border.FormTripConsent
}

func arrives(m border.Message) bool {
	return m.Form == border.FormArrived || m.Form == border.FormReturned
}

// hasColumn reports whether train number and time say all that a message does (F.2 app. 7.1).
func hasColumn(m border.Message) bool {
	if len(m.Riders) > 0 { // Such as a witness or a meeting.
		return false
	}
	return m.Form == border.FormRequest || m.Form == border.FormConsent || m.Form == border.FormDeparted ||
		m.Form == border.FormArrived || m.Form == border.FormOrder || m.Form == border.FormDelivered
}

// Register opens the train register. A movement has its row where its first step in the span
// falls, and shows all of its times, also those outside the span.
func Register(tx *record.Tx, s Span) (rows []Row) {
	posted := Posted(tx, s)
	steps, notices := map[string][]border.Message{}, map[string][]border.Message{}
	for _, m := range posted {
		steps[m.Claim] = append(steps[m.Claim], m)
		if m.Form == border.FormGateNotice || m.Form == border.FormGateGuarded || m.Form == border.FormDelay {
			notices[m.Run] = append(notices[m.Run], m)
		}
	}
	consistOf := consists(tx, s)
	listed := map[string]bool{"": true}
	for _, m := range posted {
		if !s.Has(When(m)) {
			continue
		}
		if !listed[m.Claim] {
			listed[m.Claim] = true
			for _, movement := range movements(tx, s.Place, steps[m.Claim]) {
				if !movement.Struck {
					movement.Consist = consistOf(m.Run)
					movement.expect(notices[m.Run])
				}
				rows = append(rows, Row{At: When(m), Movement: movement})
			}
		}
		if !hasColumn(m) {
			for _, entry := range versions(m) {
				rows = append(rows, Row{At: When(m), Message: &entry})
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return a.At.Compare(b.At) })
	return dated(rows, tx.Net.Zone(s.Place))
}

// dated gives each day's date a row of its own (F.2 app. 7.2.1).
func dated(rows []Row, zone *time.Location) (all []Row) {
	last := ""
	for _, row := range rows {
		if day := network.Day(row.At, zone); day != last {
			midnight, _, _ := network.DayBounds(day, zone)
			all, last = append(all, Row{At: midnight, Date: day}), day
		}
		all = append(all, row)
	}
	return all
}

// consists looks up train lists. Most trains run on their planned day, which takes one query.
func consists(tx *record.Tx, s Span) func(run string) *consist.Consist {
	known := map[string]*consist.Consist{}
	trains, _ := border.Trains.List(tx, "day:"+network.Day(s.From, tx.Net.Zone(s.Place)), record.Page{})
	for _, t := range trains {
		known[t.ID] = t.Consist
	}
	return func(run string) *consist.Consist {
		if c, ok := known[run]; ok {
			return c
		}
		t, _ := border.Trains.Get(tx, run)
		return t.Consist
	}
}

// movements returns a claim's row, followed by a struck one for each report that no longer holds.
func movements(tx *record.Tx, place string, steps []border.Message) []*Movement {
	first := steps[0]
	m := &Movement{Claim: first.Claim, Run: first.Run, Train: first.Train, Gauge: first.Gauge, From: first.From, To: first.To}
	complete := slices.ContainsFunc(steps, func(m border.Message) bool { return arrives(m) && !m.Void() })
	if !Asks(first) || !complete {
		claim, _ := border.ClaimOf(tx, first.Claim)
		if claim.Purpose != "" {
			return nil
		}
		m.fromClaim(claim)
		steps = Matching(tx, border.Messages, "run:"+first.Run, func(m border.Message) bool {
			return m.Claim == claim.ID && m.Days[place] != ""
		})
	}
	m.Even = even(tx.Net, m)
	rows := []*Movement{m}
	for _, step := range steps {
		for _, version := range versions(step) {
			row := m
			if version.Struck {
				row = &Movement{Claim: m.Claim, Run: m.Run, Train: m.Train, Gauge: m.Gauge, From: m.From, To: m.To, Even: m.Even, Struck: true}
				rows = append(rows, row)
			}
			row.enter(version)
		}
	}
	return rows
}

// fromClaim takes what the messages at hand do not say: the claim began on another day, has not
// ended, or ended without a report.
func (m *Movement) fromClaim(c border.Claim) {
	m.Gauge, m.From, m.To, m.State = c.Gauge, c.From, c.To, c.State
	for _, consent := range c.Consents {
		if consent.Given != nil {
			m.Granted = consent.Given.At
		}
	}
	if c.Departed != nil {
		m.Departed = Report{At: c.Departed.At, Place: c.From}
	}
	if c.Ended != nil && c.State == track.Arrived {
		m.Arrived = Report{At: c.Ended.At, Place: c.Ended.Place}
	}
}

func (m *Movement) enter(e Entry) {
	step := e.Message
	switch {
	case Asks(step), step.Form == border.FormOrder:
	case Consents(step):
		m.Granted = e.At
	case step.Form == border.FormRefused:
		m.Refused = e.At
	case Departs(step):
		m.Departed = Report{e.At, step.From, step.Track}
	case step.Form == border.FormArrived:
		m.Arrived, m.State = Report{e.At, step.To, step.Track}, track.Arrived
	case step.Form == border.FormReturned:
		m.Arrived, m.State = Report{e.At, step.From, step.Track}, track.Returned
	default:
		return
	}
	m.Steps = append(m.Steps, step)
}

// expect takes the last departure time that was announced before the train left.
func (m *Movement) expect(notices []border.Message) {
	for _, notice := range notices {
		about := notice.From == m.From || notice.Section != "" && notice.Stamp.Place == m.From
		if about && (m.Departed.At.IsZero() || !notice.Stamp.At.After(m.Departed.At)) {
			m.Notified, m.Expected = notice.Stamp.At, notice.Time
		}
	}
}

// even goes by the line's direction where the network gives one, and otherwise by the train's number.
func even(net *network.Network, m *Movement) bool {
	if section := net.Between(m.From, m.To); section != nil && section.EvenTowards != "" {
		return section.EvenTowards == m.To
	}
	for _, digit := range slices.Backward([]byte(m.Train)) {
		if digit >= '0' && digit <= '9' {
			return digit%2 == 0
		}
	}
	return false
}

// Equipment is what lets a MÁV station leave some columns of its register empty (F.2 app. 7.2.2).
type Equipment struct {
	Recorder bool // The line has a voice recorder.
	Panel    bool // One signal box, whose track occupancy indication is working.
}

// Spares reports whether a column of MÁV's register, from 1 to 21, may stay empty.
func (e Equipment) Spares(column int) bool {
	return e.Panel && slices.Contains([]int{6, 8, 9, 13}, column) ||
		e.Recorder && slices.Contains([]int{8, 9, 10, 11, 12, 14, 17}, column)
}
