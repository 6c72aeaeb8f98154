package gauge

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kordon/gauge/table"
)

// This file reads one WagonData of a TAF TSI composition. A code either changes the wagon, is known
// to bear on no rule and is named as passed over, or becomes a remark.

// wagonNote is how Kordon puts a wagon's cell among the train's notes.
var wagonNote = regexp.MustCompile(`(?s)^Wagon (\d{12}), (notes|danger): (.*)$`)

// shapeLabels are the RID labels among the codes of InfoOnGoodsShapeTypeDanger.
var shapeLabels = map[string]Label{
	"10": "1", "14": "1.4", "15": "1.5", "16": "1.6", "21": "2.1", "22": "2.2", "23": "2.3", "30": "3",
	"41": "4.1", "42": "4.2", "43": "4.3", "51": "5.1", "52": "5.2", "61": "6.1", "62": "6.2",
	"71": "7A", "72": "7B", "73": "7C", "74": "7D", "75": "7E", "80": "8", "90": "9",
}

type tafReader struct {
	*node
	list              *List
	ordinal, trainKmh int
	err               error
}

func (r *tafReader) reject(key, element, value string, facts ...any) {
	_, named := say(key, append(facts, "wagon", r.ordinal)...).Phrase()
	r.err = cmp.Or(r.err, error(&table.Error{Key: key, Column: element, Value: value, Facts: named}))
}

func (r *tafReader) fail(element, value string) { r.reject("list.read.taf_value", element, value) }

// measureTAF reads a column's quantity from an element that counts in so many of its units.
func measureTAF[N int | Mass](r *tafReader, column, element string, unit int64) *N {
	q, text := quantities[column], r.text(element)
	if text == "" || !q.mayBeZero && strings.Trim(text, "0") == "" {
		return nil
	}
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < q.least/unit || n > q.most/unit {
		r.fail(element, text)
	}
	return new(N(n * unit))
}

func (r *tafReader) wagon(cells map[Number]map[string]string) Wagon {
	number, ok := ParseNumber(r.text("WagonNumberFreight"))
	if !ok {
		r.fail("WagonNumberFreight", r.text("WagonNumberFreight"))
	}
	w := Wagon{
		Number:   number,
		Axles:    orZero(measureTAF[int](r, "axles", "WagonNumberOfAxles", 1)),
		Tare:     orZero(measureTAF[Mass](r, "tare_t", "WagonWeightEmpty", 1)),
		Load:     measureTAF[Mass](r, "load_t", "TotalLoadWeight", 1),
		Braked:   measureTAF[Mass](r, "braked_t", "BrakeWeight", int64(Tonne)),
		LengthMM: orZero(measureTAF[int](r, "length_m", "LengthOverBuffers", 10)),
	}
	if facts := w.tooHeavy(); facts != nil {
		r.reject("list.read.taf_axle_load", "", "", "problem", say("list.read.axle_load", facts...))
	}
	w.takeRemark(cells[number]["notes"])
	r.equipment(&w)
	r.exceptional(&w)
	r.goods(&w)
	r.shapes(&w)
	r.restrictions(&w)
	if i := slices.Index(w.Danger, UnknownLabel); i >= 0 {
		w.Danger = append(slices.Delete(w.Danger, i, i+1), UnknownLabel) // Last, as a table has it.
	}
	w.DangerUnknown = cells[number]["danger"] != "" && len(w.Danger) == 0
	w.Remark = shorten(w.Remark, maxText)
	return w
}

// code returns an element's value if it is one of the known ones, and makes a remark of any other.
func (r *tafReader) code(w *Wagon, element, known string) string {
	text := r.text(element)
	if text != "" && !slices.Contains(strings.Fields(known), text) {
		w.keepRemark(element + " " + text)
		return Unknown
	}
	return text
}

func (r *tafReader) equipment(w *Wagon) {
	setting := r.code(w, "BrakeType", "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 G P R X")
	switch fitted := r.code(w, "AirBrakeType", "0 1 2 3 8 9"); {
	case fitted == "8":
		w.Brake = Unpiped
	case fitted == "0", setting == "2", setting == "X":
		w.Brake = Piped
	case setting == Unknown:
	case setting != "", fitted == "1", fitted == "2", fitted == "3", orZero(w.Braked) > 0:
		w.Brake = Air // The braked mass is given as the brake is set for this run.
	}
	if r.code(w, "HandBrakeType", "0 1 2") == "0" {
		w.HandBrakeAxles = new(0)
	}
	if r.code(w, "BrakingPowerVariationDevice", "0 1 2 8 9") == "8" {
		w.Mode = Automatic
	}
	// No coupler, or an automatic one of unknown make, is for a person to judge.
	if coupling := r.code(w, "CouplingType", "1 2 3"); coupling != "" && coupling != Unknown {
		w.Coupling = Screw
	}
	if text := r.text("WagonMaxSpeed"); text != "" {
		if kmh, _ := strconv.Atoi(text); kmh < r.trainKmh {
			w.keepRemark("WagonMaxSpeed " + text + " < TrainMaxSpeed " + strconv.Itoa(r.trainKmh))
		} else if r.trainKmh == 0 {
			r.list.passOverElement("WagonMaxSpeed")
		}
	}
}

func (r *tafReader) exceptional(w *Wagon) {
	flag := r.code(w, "ExceptionalGaugingInd", "0 false 1 true")
	r.texts("IM_Partner")
	w.Permit = shorten(r.text("ExceptionalGaugingCode"), maxText-1)
	profile := r.text("ExceptionalGaugingProfile") != "" || r.first("ExceptionalGaugingIdent") != nil
	if (profile || flag == "1" || flag == "true") && !w.IsExceptional() {
		w.note(exceptional)
	}
}

func (w *Wagon) label(labels ...Label) {
	for _, label := range labels {
		if !slices.Contains(w.Danger, label) {
			w.Danger = append(w.Danger, label)
		}
	}
}

func (r *tafReader) goods(w *Wagon) {
	for _, g := range r.all("DangerousGoodsIndication") {
		found := []Label{UnknownLabel}
		if text := cmp.Or(strings.Join(g.texts("DangerLabel"), "+"), g.text("RID_Class")); text != "" {
			var ok bool
			if found, ok = parseLabels(text); !ok {
				r.fail("DangerLabel", text)
			}
		}
		w.label(found...)
		// The labels may give only the subsidiary dangers.
		if class, _ := parseLabels(g.text("RID_Class")); len(class) == 1 && !w.inClass(class[0].class()) {
			w.label(class...)
		}
		if plate := g.text("HazardIdentificationNumber") + "/" + g.text("UN_Number"); w.Plate == "" && platePattern.MatchString(plate) {
			w.Plate = plate
		} else if plate != "/" && plate != w.Plate {
			r.list.passOverElement("UN_Number " + strings.Trim(plate, "/"))
		}
	}
}

// codes gives a repeated element's values, with the zero that a program may have dropped.
func (r *tafReader) codes(element string) []string {
	codes := r.texts(element)
	for i, code := range codes {
		if len(code) == 1 {
			codes[i] = "0" + code
		}
	}
	slices.Sort(codes)
	codes = slices.Compact(codes)
	return codes[:min(len(codes), table.MaxColumns)]
}

func (r *tafReader) shapes(w *Wagon) {
	const element = "InfoOnGoodsShapeTypeDanger"
	if slices.Equal(r.codes("TypeOfLoadUnit"), []string{"01"}) {
		w.note(container)
	}
	for _, code := range r.codes(element) {
		switch code {
		case "01":
			w.note(container)
		case "98":
			w.note(livestock)
		case "96", "97": // Harmful to the environment, or limited quantities: dangerous, of no given class.
			if len(w.Danger) == 0 || code == "97" {
				w.label(UnknownLabel)
			}
		case "02", "03", "06", "99": // Other combined transport, and perishables.
			r.list.passOverElement(element + " " + code)
		default:
			if label, ok := shapeLabels[code]; ok {
				w.label(label)
			} else {
				w.keepRemark(element + " " + code)
			}
		}
	}
}

func (r *tafReader) restrictions(w *Wagon) {
	for _, element := range []string{"RestrictionsDueToLoadOrDamage", "TechnicalRestrictions"} {
		for _, code := range r.codes(element) {
			switch code {
			case "08":
				w.Type = Tank
			case "09":
				if !slices.ContainsFunc(w.Notes, isPeople) {
					w.note(Passengers)
				}
			case "18": // The brake must not be used.
				if w.Brake != Unpiped {
					w.Brake = Piped
				}
			case "25", "94": // Gas, with and without the orange stripe.
				if w.Type = Tank; !w.inClass('2') {
					w.Danger = append([]Label{"2"}, w.Danger...)
				}
			case "31": // A fault of the brake, which may or may not leave it working.
				if w.keepRemark(element + " " + code); w.Brake == Air {
					w.Brake = ""
				}
			case "42":
				w.note(rearOnly)
			case "63":
				if !w.IsExceptional() {
					w.note(exceptional)
				}
			case "07", "11", "12", "13", "15", "16", "61", "70", "71": // For shunting and the consignment note.
				r.list.passOverElement(element + " " + code)
			default:
				w.keepRemark(element + " " + code)
			}
		}
	}
}
