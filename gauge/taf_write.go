package gauge

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// TAFHeader is what every TAF TSI message says about itself. Companies go by their four-character codes.
type TAFHeader struct {
	ID                string
	At                time.Time
	Sender, Recipient string
	Train             string
}

// TAFLocation is a place by its country and its primary location code.
type TAFLocation struct {
	Country string `xml:"CountryCodeISO"`
	Code    int    `xml:"LocationPrimaryCode"`
}

// Composition is a TAF TSI 3.5.2 TrainCompositionMessage.
type Composition struct {
	TAFHeader
	Changed              bool // It replaces an earlier one.
	From, To             TAFLocation
	Undertaking, Manager string
	Passenger            bool
	// The message counts the locomotives into the train's mass and length.
	LocomotiveMass    Mass
	LocomotiveLengthM int
	List              List
}

// RunningStatus is what a train did at a place.
type RunningStatus string

// The codes of TrainLocationStatus.
const (
	ArrivedAtDestination RunningStatus = "01"
	LeftOrigin           RunningStatus = "02"
	ArrivedOnTheWay      RunningStatus = "03"
	LeftOnTheWay         RunningStatus = "04"
)

// Running is a TAF TSI 3.5.2 TrainRunningInformationMessage.
type Running struct {
	TAFHeader
	Place  TAFLocation
	Status RunningStatus
	When   time.Time
	Booked time.Time // Zero if there is no timetable for that place.
}

// element is XML in the order in which it is built, which the schema insists on. A nil one is left out.
type element struct {
	XMLName   xml.Name
	Namespace string `xml:"xmlns,attr,omitempty"` // Not in XMLName, or the encoder resets it in every child.
	Text      string `xml:",chardata"`
	Children  []*element
}

func group(name string, children ...*element) *element {
	return &element{XMLName: xml.Name{Local: name}, Children: children}
}

func leaf(name string, value any) *element {
	if at, ok := value.(time.Time); ok {
		value = at.Format(time.RFC3339)
	}
	return &element{XMLName: xml.Name{Local: name}, Text: fmt.Sprint(value)}
}

func optional(present bool, e *element) *element {
	if !present {
		return nil
	}
	return e
}

var (
	companyPattern = regexp.MustCompile(`^[0-9A-Z]{4}$`)
	countryPattern = regexp.MustCompile(`^[A-Z]{2}$`)
)

// IsTAFCompany reports whether a code has the shape of a company's.
func IsTAFCompany(code string) bool { return companyPattern.MatchString(code) }

// ParseTAFLocation reads "HU12345". What it cannot read is not [TAFLocation.Valid].
func ParseTAFLocation(text string) TAFLocation {
	country := strings.TrimRight(text, "0123456789")
	code, _ := strconv.Atoi(text[len(country):])
	return TAFLocation{Country: country, Code: code}
}

// Valid reports whether the location has a country and a code of up to five digits.
func (l TAFLocation) Valid() bool {
	return countryPattern.MatchString(l.Country) && l.Code >= 1 && l.Code <= 99999
}

func checkCodes(companies []string, places ...TAFLocation) error {
	for _, code := range companies {
		if !IsTAFCompany(code) {
			return unreadable("list.taf.company", "code", code)
		}
	}
	for _, place := range places {
		if !place.Valid() {
			return unreadable("list.taf.location", "code", fmt.Sprint(place.Country, " ", place.Code))
		}
	}
	return nil
}

func (l TAFLocation) element(name string) *element {
	return group(name, leaf("CountryCodeISO", l.Country), leaf("LocationPrimaryCode", l.Code))
}

func (h TAFHeader) write(name string, kind, status int, body *element) ([]byte, error) {
	if err := checkCodes([]string{h.Sender, h.Recipient}); err != nil {
		return nil, err
	}
	if h.Train == "" || len(h.Train) > 8 {
		return nil, unreadable("list.taf.train")
	}
	root := group(name,
		group("MessageHeader",
			group("MessageReference", leaf("MessageType", kind), leaf("MessageTypeVersion", "3.5.2"),
				leaf("MessageIdentifier", h.ID), leaf("MessageDateTime", h.At)),
			leaf("Sender", h.Sender), leaf("Recipient", h.Recipient)),
		leaf("MessageStatus", status),
		group("OperationalTrainNumberIdentifier", leaf("OperationalTrainNumber", h.Train)),
		body)
	root.Namespace = "http://www.era.europa.eu/schemes/TAFTSI/3.5"
	text, err := xml.MarshalIndent(root, "", "  ")
	return append(append([]byte(xml.Header), text...), '\n'), err
}

// XML writes the message, or says what keeps the list out of one.
func (m Composition) XML() ([]byte, error) {
	if err := m.List.FitsTAF(); err != nil {
		return nil, err
	}
	if err := checkCodes([]string{m.Undertaking, m.Manager}, m.From, m.To); err != nil {
		return nil, err
	}
	c := newChecker(m.List, Standard, Conditions{})
	weight, length := (*c.Gross + m.LocomotiveMass).WholeTonnes(), int(*c.LengthM+0.999)+m.LocomotiveLengthM
	if m.LocomotiveMass <= 0 || m.LocomotiveLengthM <= 0 {
		return nil, unreadable("list.taf.locomotive")
	}
	if weight > 99999 || length > 9999 {
		return nil, unreadable("list.taf.too_big")
	}
	kind, status := 2, 1
	if m.Passenger {
		kind = 1
	}
	if m.Changed {
		status = 2
	}
	alive, dangerous := c.any(isAlive) || m.List.states(somePeople), c.any((*Wagon).IsDangerous) || m.List.states(someDanger)
	running := group("TrainRunningData",
		group("TrainRunningTechData", leaf("TrainType", kind), leaf("TrainWeight", weight), leaf("TrainLength", length)),
		optional(c.any((*Wagon).IsExceptional) || m.List.states(someOutOfGauge), leaf("ExceptionalGaugingInd", true)),
		optional(dangerous || m.List.StatesDanger && !c.any(dangerUnknown), leaf("DangerousGoodsIndicator", dangerous)))
	for _, note := range m.List.tafTexts(alive, dangerous) {
		running.Children = append(running.Children, group("Notes", leaf("Note", note)))
	}
	section := group("TrainCompositionJourneySection",
		group("JourneySection", m.From.element("JourneySectionOrigin"), m.To.element("JourneySectionDestination"),
			group("ResponsibilityActualSection", leaf("ResponsibleRU", m.Undertaking), leaf("ResponsibleIM", m.Manager))),
		running,
		optional(m.List.StatesNotes && !alive, leaf("LivestockOrPeopleIndicator", 0)),
		optional(alive, leaf("LivestockOrPeopleIndicator", 1)))
	for i, w := range c.train {
		section.Children = append(section.Children, w.element(i+1, m.Manager))
	}
	return m.write("TrainCompositionMessage", 3003, status, section)
}

// tafTexts puts into words what TAF TSI has no code for: it cannot tell a guard from a passenger, or "not known"
// from "none". A wagon's unknowns are left out where the train's missing indicator says the same.
func (l List) tafTexts(alive, dangerous bool) (notes []string) {
	const longest = 220 // Of 255 characters, after the wagon's number.
	for _, title := range l.Titles(Plain) {
		notes = append(notes, shorten(title, longest))
	}
	for i := range l.Wagons {
		w := &l.Wagons[i]
		add := func(column, text string) {
			notes = append(notes, fmt.Sprintf("Wagon %s, %s: %s", w.Number, column, text))
		}
		if dangerous && l.danger(w) == Unknown {
			add("danger", Unknown)
		}
		if text, _ := l.notes(w, Plain).(string); text != "" && (text != Unknown || alive || l.StatesNotes) {
			for piece := []rune(text); len(piece) > 0; {
				n := min(len(piece), longest)
				for n < len(piece) && n > longest/2 && piece[n] != ' ' {
					n--
				}
				add("notes", strings.TrimSpace(string(piece[:n])))
				piece = piece[n:]
			}
		}
	}
	return notes
}

func isAlive(w *Wagon) bool { return isOccupied(w) || w.Has(Guarded) || w.Has(livestock) }

// FitsTAF says why the list cannot go into a TAF TSI message, if it cannot.
func (l List) FitsTAF() error {
	if len(l.Wagons) == 0 {
		return unreadable("list.read.no_wagons")
	}
	c := newChecker(l, Standard, Conditions{})
	if short := c.where(func(w *Wagon) bool { return len(w.Number) != 12 }); len(short) > 0 {
		return unreadable("list.taf.number", "wagons", Positions(short), "number", c.at(short[0]).Number)
	}
	for _, need := range []struct {
		column string
		lacks  func(*Wagon) bool
	}{
		{"axles", func(w *Wagon) bool { return w.Axles == 0 }},
		{"tare_t", func(w *Wagon) bool { return w.Tare == 0 }},
		{"load_t", func(w *Wagon) bool { return w.Load == nil }},
		{"length_m", func(w *Wagon) bool { return w.LengthMM == 0 }},
	} {
		if wagons := c.where(need.lacks); len(wagons) > 0 {
			return unreadable("list.taf.lacks", "wagons", Positions(wagons), "column", say("list.column."+need.column))
		}
	}
	return nil
}

func (w *Wagon) element(position int, manager string) *element {
	const longestPermit = 23 // And the mark that it goes on.
	// The list does not say whether a working brake is set to G or P, so the message does not either:
	// its braked mass shows that it works.
	operational := group("WagonOperationalData", optional(w.Brake == Piped, leaf("BrakeType", 2)),
		optional(w.Braked != nil, leaf("BrakeWeight", int(orZero(w.Braked)/Tonne))),
		optional(w.IsExceptional() && w.Permit != "", group("ExceptionalGaugingIdent",
			leaf("IM_Partner", manager), leaf("ExceptionalGaugingCode", shorten(w.Permit, longestPermit)))))
	operational.Children = append(operational.Children, w.dangerElements()...)
	operational.Children = append(operational.Children,
		optional(w.Has(container), leaf("InfoOnGoodsShapeTypeDanger", "01")),
		optional(w.Has(livestock), leaf("InfoOnGoodsShapeTypeDanger", 98)),
		optional(isOccupied(w) || w.Has(Guarded), leaf("RestrictionsDueToLoadOrDamage", "09")),
		optional(w.Has(rearOnly), leaf("RestrictionsDueToLoadOrDamage", 42)),
		optional(w.IsExceptional(), leaf("RestrictionsDueToLoadOrDamage", 63)),
		leaf("TotalLoadWeight", int64(*w.Load)))
	return group("WagonData", leaf("WagonNumberFreight", w.Number), leaf("WagonTrainPosition", position), operational,
		group("WagonTechData", leaf("LengthOverBuffers", (w.LengthMM+5)/10), leaf("WagonNumberOfAxles", w.Axles),
			optional(w.Brake == Unpiped, leaf("AirBrakeType", 8)),
			optional(w.HandBrakeAxles != nil && *w.HandBrakeAxles == 0, leaf("HandBrakeType", 0)),
			leaf("WagonWeightEmpty", int64(w.Tare))))
}

// dangerElements writes an indication for each label. A bare class is no label, and some are no class.
func (w *Wagon) dangerElements() (goods []*element) {
	labels := w.Danger
	if len(labels) == 0 && w.Plate != "" {
		labels = []Label{UnknownLabel}
	}
	for i, label := range labels {
		hazard, un, plated := w.plate()
		class := label == "2" || label == "7"
		vague := label == UnknownLabel || label == "4" || label == "5" || label == "6"
		goods = append(goods, group("DangerousGoodsIndication",
			optional(plated && i == 0, leaf("HazardIdentificationNumber", hazard)), optional(plated && i == 0, leaf("UN_Number", un)),
			optional(!class && !vague, leaf("DangerLabel", label)), optional(class, leaf("RID_Class", label))))
	}
	return goods
}

// XML writes the message.
func (m Running) XML() ([]byte, error) {
	if err := checkCodes(nil, m.Place); err != nil {
		return nil, err
	}
	delay := int(m.When.Sub(m.Booked).Round(time.Minute) / time.Minute)
	booked := !m.Booked.IsZero()
	return m.write("TrainRunningInformationMessage", 4005, 1, group("TrainLocationReport",
		m.Place.element("Location"), leaf("LocationDateTime", m.When), leaf("TrainLocationStatus", m.Status),
		optional(booked, leaf("BookedLocationDateTime", m.Booked)),
		optional(booked && max(delay, -delay) <= 9999, group("TrainDelay", leaf("AgainstBooked", fmt.Sprintf("%+05d", delay))))))
}
