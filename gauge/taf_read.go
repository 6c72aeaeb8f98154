package gauge

import (
	"cmp"
	"encoding/xml"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"kordon/gauge/table"
)

// tafSection is what Kordon reads of a journey section, in versions 2.1.6 and 3.x alike.
// Numbers stay text here, so that a bad one can be quoted.
type tafSection struct {
	From   string     `xml:"JourneySection>JourneySectionOrigin>CountryCodeISO"`
	To     string     `xml:"JourneySection>JourneySectionDestination>CountryCodeISO"`
	People string     `xml:"LivestockOrPeopleIndicator"`
	Wagons []tafWagon `xml:"WagonData"`
}

type tafWagon struct {
	Number   string `xml:"WagonNumberFreight"`
	Position string `xml:"WagonTrainPosition"`

	BrakeType   string      `xml:"WagonOperationalData>BrakeType"`
	BrakeWeight string      `xml:"WagonOperationalData>BrakeWeight"`
	Profile     *struct{}   `xml:"WagonOperationalData>ExceptionalGaugingProfile"`
	Permit      *struct{}   `xml:"WagonOperationalData>ExceptionalGaugingIdent"`
	Goods       []tafDanger `xml:"WagonOperationalData>DangerousGoodsIndication"`
	OldGoods    []tafDanger `xml:"WagonOperationalData>DangerousGoodsDetails>DangerousGoodsIndication"`
	UnitGoods   []tafDanger `xml:"IntermodalTransportData>DangerousGoodsIndication"`
	Shapes      []string    `xml:"WagonOperationalData>InfoOnGoodsShapeTypeDanger"`
	Load        string      `xml:"WagonOperationalData>TotalLoadWeight"`

	Length    string `xml:"WagonTechData>LengthOverBuffers"`
	Axles     string `xml:"WagonTechData>WagonNumberOfAxles"`
	AirBrake  string `xml:"WagonTechData>AirBrakeType"`
	HandBrake string `xml:"WagonTechData>HandBrakeType"`
	Tare      string `xml:"WagonTechData>WagonWeightEmpty"`
}

type tafDanger struct {
	Hazard string   `xml:"HazardIdentificationNumber,omitempty"`
	UN     string   `xml:"UN_Number,omitempty"`
	Labels []string `xml:"DangerLabel"`
	Class  string   `xml:"RID_Class,omitempty"`
}

// maxTAFElements is room for the longest list twice over, and for forty sections of a real train.
const maxTAFElements = 50_000

func readTAF(text string) (List, error) {
	elements, err := table.ScanXML(strings.NewReader(text))
	if err != nil {
		return List{}, err
	}
	if elements > maxTAFElements {
		return List{}, tooManyWagons()
	}
	var message struct {
		Status   string       `xml:"MessageStatus"`
		Train    string       `xml:"OperationalTrainNumberIdentifier>OperationalTrainNumber"`
		Sections []tafSection `xml:"TrainCompositionJourneySection"`
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is UTF-8 by now.
	start := findElement(decoder, "TrainCompositionMessage")
	switch {
	case start == nil:
		return List{}, unreadable("list.read.not_taf")
	case decoder.DecodeElement(&message, start) != nil:
		return List{}, unreadable("table.damaged")
	case findElement(decoder, "TrainCompositionMessage") != nil:
		return List{}, unreadable("list.read.several_trains")
	case strings.TrimSpace(message.Status) == "3":
		return List{}, unreadable("list.read.taf_deleted")
	}
	section, err := borderSection(message.Sections)
	if err != nil {
		return List{}, err
	}
	list, err := section.list()
	if train := strings.TrimSpace(message.Train); len(train) <= 8 {
		list.Train = train
	}
	return list, err
}

// findElement looks inside any envelope that the message came in.
func findElement(decoder *xml.Decoder, name string) *xml.StartElement {
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return &start
		}
	}
}

// borderSection picks the wagons that cross this border, if the sections differ at all.
func borderSection(sections []tafSection) (tafSection, error) {
	crossing := slices.DeleteFunc(slices.Clone(sections), func(s tafSection) bool {
		return (strings.TrimSpace(s.From) == "UA") == (strings.TrimSpace(s.To) == "UA")
	})
	if len(crossing) > 0 {
		sections = crossing
	}
	if len(sections) == 0 || len(sections[0].Wagons) == 0 {
		return tafSection{}, unreadable("list.read.no_wagons")
	}
	if len(sections[0].Wagons) > MaxWagons {
		return tafSection{}, tooManyWagons()
	}
	for _, other := range sections[1:] {
		if !reflect.DeepEqual(other.Wagons, sections[0].Wagons) {
			return tafSection{}, unreadable("list.read.taf_sections")
		}
	}
	return sections[0], nil
}

func (s tafSection) list() (List, error) {
	list := List{StatesDanger: true, StatesNotes: strings.TrimSpace(s.People) == "0"}
	places := make(map[int]Wagon, len(s.Wagons))
	for i, data := range s.Wagons {
		r := tafReader{ordinal: i + 1}
		w := r.wagon(data)
		position := orZero(r.integer("WagonTrainPosition", cmp.Or(data.Position, strconv.Itoa(i+1)), 1, MaxWagons))
		if _, taken := places[position]; taken {
			r.fail("WagonTrainPosition", data.Position)
		}
		if r.err != nil {
			return List{}, r.err
		}
		places[position] = w
	}
	for position := 1; len(list.Wagons) < len(places); position++ {
		if w, ok := places[position]; ok {
			list.Wagons = append(list.Wagons, w)
		}
	}
	return list, nil
}

type tafReader struct {
	ordinal int
	err     error
}

func (r *tafReader) fail(element, value string) {
	if r.err == nil {
		r.err = &table.Error{Key: "list.read.taf_value", Column: element, Value: value, Facts: map[string]any{"wagon": r.ordinal}}
	}
}

func (r *tafReader) integer(element, text string, least, most int64) *int {
	if text = strings.TrimSpace(text); text == "" {
		return nil
	}
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < least || n > most {
		r.fail(element, text)
	}
	return new(int(n))
}

// measure reads a column's quantity from an element that counts in so many of its units.
func (r *tafReader) measure(column, element, text string, unit int64) *int {
	q := quantities[column]
	if !q.mayBeZero && strings.Trim(text, "0") == "" {
		return nil
	}
	n := r.integer(element, text, q.least/unit, q.most/unit)
	if n != nil {
		*n *= int(unit)
	}
	return n
}

func (r *tafReader) wagon(data tafWagon) Wagon {
	number, ok := ParseNumber(strings.TrimSpace(data.Number))
	if !ok {
		r.fail("WagonNumberFreight", data.Number)
	}
	w := Wagon{
		Number:   number,
		Axles:    orZero(r.measure("axles", "WagonNumberOfAxles", data.Axles, 1)),
		Tare:     Mass(orZero(r.measure("tare_t", "WagonWeightEmpty", data.Tare, 1))),
		LengthMM: orZero(r.measure("length_m", "LengthOverBuffers", data.Length, 10)),
		Brake:    tafBrake(strings.TrimSpace(data.BrakeType), strings.TrimSpace(data.AirBrake)),
	}
	if kg := r.measure("load_t", "TotalLoadWeight", data.Load, 1); kg != nil {
		w.Load = new(Mass(*kg))
	}
	if kg := r.measure("braked_t", "BrakeWeight", data.BrakeWeight, int64(Tonne)); kg != nil {
		w.Braked = new(Mass(*kg))
	}
	if w.Brake == "" && orZero(w.Braked) > 0 {
		w.Brake = Air // The element gives the braked mass as the brake is set for this run.
	}
	if strings.TrimSpace(data.HandBrake) == "0" {
		w.HandBrakeAxles = new(0)
	}
	if data.Profile != nil || data.Permit != nil {
		w.Notes = append(w.Notes, exceptional)
	}
	if slices.Contains(data.Shapes, "98") {
		w.Notes = append(w.Notes, livestock)
	}
	r.danger(&w, slices.Concat(data.Goods, data.OldGoods, data.UnitGoods))
	return w
}

func tafBrake(setting, equipment string) Brake {
	switch {
	case equipment == "8":
		return Unpiped
	case equipment == "0", setting == "2", setting == "X":
		return Piped
	case setting != "", equipment == "1", equipment == "2", equipment == "3":
		return Air
	}
	return ""
}

func (r *tafReader) danger(w *Wagon, goods []tafDanger) {
	for _, g := range goods {
		found := []Label{UnknownLabel}
		if text := cmp.Or(strings.Join(g.Labels, "+"), g.Class); text != "" {
			var ok bool
			if found, ok = parseLabels(text); !ok {
				r.fail("DangerLabel", text)
			}
		}
		for _, label := range found {
			if !slices.Contains(w.Danger, label) {
				w.Danger = append(w.Danger, label)
			}
		}
		if plate := g.Hazard + "/" + g.UN; w.Plate == "" && platePattern.MatchString(plate) {
			w.Plate = plate
		}
	}
	if i := slices.Index(w.Danger, UnknownLabel); i >= 0 {
		w.Danger = append(slices.Delete(w.Danger, i, i+1), UnknownLabel) // Last, as a table has it.
	}
}
