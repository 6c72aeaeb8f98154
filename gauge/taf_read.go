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

// node is an element of a message. Versions 2.1.6 and 3.x wrap the same elements differently, so they are
// found by name at any depth. What nobody asked for is named as passed over.
type node struct {
	XMLName  xml.Name
	Text     string  `xml:",chardata"`
	Children []*node `xml:",any"`
	used     bool
}

func (n *node) all(name string) (found []*node) {
	if n == nil {
		return nil
	}
	for _, child := range n.Children {
		if child.XMLName.Local == name {
			found = append(found, child)
		} else {
			found = append(found, child.all(name)...)
		}
	}
	return found
}

func (n *node) first(name string) *node {
	if found := n.all(name); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (n *node) texts(name string) (texts []string) {
	for _, found := range n.all(name) {
		if found.used = true; strings.TrimSpace(found.Text) != "" {
			texts = append(texts, strings.TrimSpace(found.Text))
		}
	}
	return texts
}

// text gives a repeated element's values together, so that they cannot pass for one.
func (n *node) text(name string) string { return strings.Join(slices.Compact(n.texts(name)), " ") }

func (n *node) unused(name func(string)) {
	if !n.used && strings.TrimSpace(n.Text) != "" {
		name(n.XMLName.Local)
	}
	for _, child := range n.Children {
		child.unused(name)
	}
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
	message := new(node)
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is UTF-8 by now.
	start := findElement(decoder, "TrainCompositionMessage")
	switch {
	case start == nil:
		return List{}, unreadable("list.read.not_taf")
	case decoder.DecodeElement(message, start) != nil:
		return List{}, unreadable("table.damaged")
	case findElement(decoder, "TrainCompositionMessage") != nil:
		return List{}, unreadable("list.read.several_trains")
	case message.text("MessageStatus") == "3":
		return List{}, unreadable("list.read.taf_deleted")
	}
	list, err := borderSection(message.all("TrainCompositionJourneySection"))
	if train := message.first("OperationalTrainNumberIdentifier").text("OperationalTrainNumber"); len(train) <= 8 {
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

// borderSection reads the wagons that cross this border, if the sections differ at all.
func borderSection(sections []*node) (List, error) {
	inland := func(s *node) bool {
		inUkraine := func(end string) bool { return s.first(end).text("CountryCodeISO") == "UA" }
		return inUkraine("JourneySectionOrigin") == inUkraine("JourneySectionDestination")
	}
	crossing := slices.DeleteFunc(slices.Clone(sections), inland)
	if len(sections) == 0 {
		return List{}, unreadable("list.read.no_wagons")
	} else if len(crossing) == 0 {
		crossing = sections
	}
	list, err := readSection(crossing[0])
	if err != nil {
		return List{}, err
	}
	for _, section := range crossing[1:] {
		if other, err := readSection(section); err != nil || !reflect.DeepEqual(other.Wagons, list.Wagons) {
			return List{}, unreadable("list.read.taf_sections")
		}
	}
	for i, section := range sections {
		if section != crossing[0] && len(list.PassedOver) < table.MaxColumns {
			list.passOver("sheet", section.XMLName.Local+" "+strconv.Itoa(i+1))
		}
	}
	return list, nil
}

func readSection(section *node) (List, error) {
	wagons, train := section.all("WagonData"), section.first("TrainRunningData")
	if len(wagons) == 0 {
		return List{}, unreadable("list.read.no_wagons")
	} else if len(wagons) > MaxWagons {
		return List{}, tooManyWagons()
	}
	list := List{Wagons: make([]Wagon, len(wagons))}
	cells := list.tafNotes(append(train.texts("Note"), train.texts("FreeTextField")...))
	trainKmh, _ := strconv.Atoi(train.text("TrainMaxSpeed"))
	for i, data := range wagons {
		r := tafReader{node: data, list: &list, ordinal: i + 1, trainKmh: trainKmh}
		w := r.wagon(cells)
		text := cmp.Or(data.text("WagonTrainPosition"), strconv.Itoa(i+1))
		position, _ := strconv.Atoi(text)
		if position < 1 || position > len(wagons) || list.Wagons[position-1].Number != "" {
			r.reject("list.read.taf_position", "WagonTrainPosition", text, "count", len(wagons))
		}
		if r.err != nil {
			return List{}, r.err
		}
		list.Wagons[position-1] = w
		data.unused(list.passOverElement)
	}
	for number, cell := range cells { // Notes on a wagon that is not there.
		if !slices.ContainsFunc(list.Wagons, func(w Wagon) bool { return w.Number == number }) && cell["notes"] != "" {
			return List{}, unreadable("list.read.taf_note", "number", number)
		}
	}
	list.tafIndicators(section, train)
	list.tafTraction(section.all("LocoIdent"), train, trainKmh)
	list.tafTotals(train)
	for _, part := range append(section.all("LocoIdent"), section.all("TrainRunningData")...) {
		part.unused(list.passOverElement)
	}
	list.settle()
	return list, nil
}

func (l *List) passOverElement(name string) {
	if len(l.PassedOver) < table.MaxColumns {
		l.passOver("column", name)
	}
}

// tafTotals reports a train that is not what its wagons make it. Its totals include the locomotives, so
// only one that falls short says that something is wrong. TAF TSI lists no coaches, and their rules differ.
func (l *List) tafTotals(train *node) {
	var axles, millimetres int
	var gross Mass
	for _, w := range l.Wagons {
		axles, millimetres, gross = axles+w.Axles, millimetres+w.LengthMM, gross+w.Tare+orZero(w.Load)
	}
	short := func(element string, sum int) (string, bool) {
		text := train.text(element)
		n, _ := strconv.Atoi(text)
		return text, n > 0 && n < sum
	}
	if text, ok := short("TrainWeight", int(gross/Tonne)); ok {
		l.state(otherMass, text)
	}
	if text, ok := short("NumberOfAxles", axles); ok {
		l.state(trainRemark, "NumberOfAxles "+text+" < "+strconv.Itoa(axles))
	}
	if text, ok := short("TrainLength", millimetres/1000); ok {
		l.state(trainRemark, "TrainLength "+text+" < "+strconv.Itoa(millimetres/1000))
	}
	if kind := train.text("TrainType"); kind == "1" || kind == "6" {
		l.state(trainRemark, "TrainType "+kind)
	}
	if setting := train.text("BrakeType"); setting == "2" || setting == "X" {
		l.state(trainRemark, "BrakeType "+setting)
	}
}

// tafNotes takes the train's free texts. Kordon's own carry the cells that TAF TSI has no element for.
func (l *List) tafNotes(notes []string) map[Number]map[string]string {
	cells := map[Number]map[string]string{}
	for _, note := range notes {
		if m := wagonNote.FindStringSubmatch(note); m != nil {
			number, column := Number(m[1]), m[2]
			if cells[number] == nil {
				cells[number] = map[string]string{}
			}
			cells[number][column] = shorten(strings.TrimSpace(cells[number][column]+" "+m[3]), maxText)
		} else if !l.takeTitle(note) {
			l.state(trainRemark, note)
		}
	}
	return cells
}

// tafIndicators compares what is said of the train with what is said of its wagons.
func (l *List) tafIndicators(section, train *node) {
	indicator := func(in *node, name string, topic Topic, shown func(*Wagon) bool) (known bool) {
		placed := slices.ContainsFunc(l.Wagons, func(w Wagon) bool { return shown(&w) })
		switch text := in.text(name); strings.ToLower(text) {
		case "":
			return false
		case "0", "false":
		case "1", "true":
			if !placed {
				l.state(topic, "")
			}
			return placed
		default:
			l.state(trainRemark, name+" "+text)
			return false
		}
		return true
	}
	l.StatesDanger = indicator(train, "DangerousGoodsIndicator", someDanger, (*Wagon).IsDangerous) ||
		slices.ContainsFunc(l.Wagons, func(w Wagon) bool { return w.IsDangerous() })
	l.StatesNotes = indicator(section, "LivestockOrPeopleIndicator", somePeople, isAlive)
	indicator(train, "ExceptionalGaugingInd", someOutOfGauge, (*Wagon).IsExceptional)
}

// tafTraction takes the conditions of the run, and checks the count of vehicles, which includes the locomotives.
func (l *List) tafTraction(locomotives []*node, train *node, kmh int) {
	const usualKmh, mostLocomotives = 120, 4
	for _, locomotive := range locomotives {
		switch role := initial(locomotive.text("TractionMode")); {
		case role == '3' || role == '4' || role == '5':
			l.state(banked, "")
		case role == '2': // No rule here knows a locomotive among the wagons.
			l.state(trainRemark, "TractionMode "+locomotive.text("TractionMode"))
		case (role == '1' || role == 0) && initial(locomotive.text("TractionType")) == '1':
			l.state(electric, "")
		}
		if code := locomotive.text("ExceptionalGaugingCode"); code != "" {
			l.state(trainRemark, "LocoIdent ExceptionalGaugingCode "+code)
		}
	}
	if kmh > usualKmh {
		l.state(fast, "")
	}
	if percent := train.text("BrakingRatio"); allDigits(percent) {
		l.state(brakePercent, percent)
	}
	vehicles, err := strconv.Atoi(train.text("NumberOfVehicles"))
	if others := vehicles - len(l.Wagons); err == nil && (others < 0 || others > cmp.Or(len(locomotives), mostLocomotives)) {
		l.state(otherCount, strconv.Itoa(vehicles))
	}
}
