package f2

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"
)

// Item is one text of appendix 22, or one variant of it, from which written orders are made.
type Item struct {
	ID      string // The clause and its variant, such as "22.2.26a".
	Group   string
	Title   string
	Variant string
	See     []string // The items to use instead, if this one has no text of its own.

	Points []pointRule
	Fixed  map[string]int
	OneOf  []string `toml:"one_of"`
}

type pointRule struct {
	Text     string
	If       []string
	Unless   string
	Optional bool
}

// Point is one sentence or paragraph of an order, with the slots that it prints. It is stored as it is.
type Point struct {
	Text  string `json:"text"`
	Slots Slots  `json:"slots"`
}

// Phrase gives the catalogue key and the facts of the point's text. A slot that was left empty is
// "", and a place is a [Place], which a caller that knows the network replaces with its name.
func (p Point) Phrase() (string, map[string]any) {
	facts := p.Slots.filled()
	for name, value := range facts {
		if _, chosen := value.(choice); chosen {
			facts[name] = Term(fmt.Sprint("choice.", value))
		}
	}
	for _, slot := range pointSlots[p.Text] {
		if name := strings.TrimSuffix(slot, "?"); facts[name] == nil {
			facts[name] = ""
		}
	}
	return "f2.point." + p.Text, facts
}

var (
	items      = load[struct{ Item []Item }]("items.toml").Item
	pointSlots = load[map[string][]string]("points.toml")
)

// Items lists the catalogue in the order of the appendix.
func Items() []Item { return slices.Clone(items) }

// FindItem looks an item up by its id.
func FindItem(id string) (Item, bool) {
	i := slices.IndexFunc(items, func(item Item) bool { return item.ID == id })
	if i < 0 {
		return Item{}, false
	}
	return items[i], true
}

// Phrase gives the item's heading.
func (item Item) Phrase() (string, map[string]any) {
	var variant Term
	if item.Variant != "" {
		variant = Term("variant." + item.Variant)
	}
	return "f2.item.heading", facts("title", Term("title."+item.Title), "variant", variant)
}

// Slot describes one blank of an item.
type Slot struct {
	Name string
	// Required is false for a slot that only an optional point needs.
	Required bool
	Fixed    int // The value that the clause lays down, or 0.
}

// Slots lists the item's blanks in the order that its text meets them.
func (item Item) Slots() []Slot {
	var slots []Slot
	note := func(name string, required bool) {
		i := slices.IndexFunc(slots, func(s Slot) bool { return s.Name == name })
		if i < 0 {
			i, slots = len(slots), append(slots, Slot{Name: name, Fixed: item.Fixed[name]})
		}
		slots[i].Required = slots[i].Required || required && slots[i].Fixed == 0
	}
	for _, point := range item.Points {
		for _, name := range point.conditions() {
			note(name, false)
		}
		always := len(point.conditions()) == 0 && !point.Optional
		for _, slot := range pointSlots[point.Text] {
			name, optional := strings.CutSuffix(slot, "?")
			note(name, always && !optional)
		}
	}
	return slots
}

func (p pointRule) conditions() []string {
	if p.Unless != "" {
		return []string{p.Unless}
	}
	return p.If
}

func (p pointRule) applies(given map[string]any) bool {
	has := func(slot string) bool { return given[strings.TrimSuffix(slot, "?")] != nil }
	switch {
	case p.Unless != "":
		return !has(p.Unless)
	case p.Optional:
		return slices.ContainsFunc(pointSlots[p.Text], func(slot string) bool { return !ofSection(slot) && has(slot) })
	}
	return len(p.If) == 0 || slices.ContainsFunc(p.If, has)
}

// ofSection reports whether a slot names an end of the section. A caller may fill those in for
// every item, so they neither call up an optional point nor count as unprinted.
func ofSection(slot string) bool { return slot == "from" || slot == "to" }

// Compose fills an item's blanks and returns the points that apply. If the findings hold an
// error, there are no points: half an order is worse than none.
func Compose(id string, slots Slots) ([]Point, Findings) {
	var found Findings
	item, ok := FindItem(id)
	found.when(!ok, Error, "item.unknown", "22", "item", id)
	found.when(len(item.See) > 0, Error, "item.refers", id, "item", id, "see", item.See)
	if len(found) > 0 {
		return nil, found
	}
	given := slots.filled()
	values := item.values(given, &found)
	var points []Point
	printed := map[string]bool{}
	for _, rule := range item.Points {
		if rule.applies(given) {
			points = append(points, item.fill(rule, values, printed, &found))
		}
	}
	item.checkUse(given, printed, &found)
	found.when(len(points) == 0, Error, "item.empty", id)
	if len(found) > 0 {
		return nil, found
	}
	return points, nil
}

// values checks each given slot by itself, and adds the fixed ones.
func (item Item) values(given map[string]any, found *Findings) map[string]any {
	values := map[string]any{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		values[name] = found.tidy(name, given[name], item.ID)
	}
	for name, fixed := range item.Fixed {
		found.when(given[name] != nil && given[name] != fixed, Error, "item.fixed", item.ID,
			"field", Term("field."+name), "fixed", fixed, "value", given[name])
		values[name] = fixed
	}
	starts, _ := given["starts"].(time.Time)
	ends, limited := given["ends"].(time.Time)
	found.when(limited && !ends.After(starts), Error, "item.ends_before_start", item.ID)
	return values
}

func (item Item) fill(rule pointRule, values map[string]any, printed map[string]bool, found *Findings) Point {
	point := Point{Text: rule.Text}
	for _, slot := range pointSlots[rule.Text] {
		name, optional := strings.CutSuffix(slot, "?")
		if value, ok := values[name]; ok {
			point.Slots.set(name, value)
		} else {
			found.when(!optional && !printed[name], Error, "item.missing", item.ID, "field", Term("field."+name))
		}
		printed[name] = true
	}
	return point
}

// checkUse refuses a value that no point prints: the dispatcher would believe that he had ordered it.
func (item Item) checkUse(given map[string]any, printed map[string]bool, found *Findings) {
	for _, rule := range item.Points {
		for _, name := range rule.conditions() {
			printed[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		_, fixed := item.Fixed[name]
		found.when(!printed[name] && !ofSection(name) && !fixed, Error, "item.unused", item.ID, "field", Term("field."+name))
	}
	var fields []Term
	chosen := 0
	for _, name := range item.OneOf {
		fields = append(fields, Term("field."+name))
		if given[name] != nil {
			chosen++
		}
	}
	found.when(len(fields) > 0 && chosen != 1, Error, "item.one_of", item.ID, "fields", fields)
}

// Specimen is a point as the catalogue shows it, with its blanks named.
type Specimen struct {
	Conditional bool
	key         string
	facts       map[string]any
}

// Phrase gives the catalogue key and the facts of the specimen's text.
func (s Specimen) Phrase() (string, map[string]any) { return s.key, s.facts }

// Specimens returns every point that the item can print.
func (item Item) Specimens() []Specimen {
	var all []Specimen
	for _, rule := range item.Points {
		point := Specimen{rule.Optional || len(rule.conditions()) > 0, "f2.point." + rule.Text, map[string]any{}}
		for _, slot := range pointSlots[rule.Text] {
			name := strings.TrimSuffix(slot, "?")
			switch fixed, ok := item.Fixed[name]; {
			case ok:
				point.facts[name] = fixed
			case name != slot && (slotFields[name].Type.Kind() == reflect.Bool || name == "place" || name == "stop_post"):
				point.facts[name] = "" // These choose between two wordings: show the usual one.
			default:
				point.facts[name] = Specimen{key: "f2.item.blank", facts: facts("field", Term("field."+name))}
			}
		}
		all = append(all, point)
	}
	return all
}

// Cab describes a train for the order on a failed automatic block.
type Cab struct {
	Passenger       bool `json:"passenger,omitempty"`
	SecondPerson    bool `json:"second_person,omitempty"`
	TrainProtection bool `json:"train_protection,omitempty"`
}

// BlockFailureItem picks the variant of 22.2.18 that the train needs.
func (c Cab) BlockFailureItem() string {
	variant := byte('5')
	if c.Passenger {
		variant = '1'
	} else if c.SecondPerson {
		variant = '3'
	}
	if !c.TrainProtection {
		variant++
	}
	return "22.2.18." + string(variant)
}

// Check names the variant, for the handbook.
func (c Cab) Check() (found Findings) {
	found.useItem(c.BlockFailureItem())
	return found
}

// useItem says which item the crew must be given.
func (all *Findings) useItem(id string) {
	item, _ := FindItem(id)
	all.add(Note, "use_item", id, "item", id, "title", item)
}
