package gauge

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"

	"kordon/gauge/table"
	"kordon/i18n"
)

func TestCellsAsPeopleWriteThem(t *testing.T) {
	for written, clean := range map[string]string{
		"tare_t=24000kg load_t=40,000":      "tare_t=24",
		"coupler_mm=1,040 length_m=1392cm":  "coupler_mm=1040",
		"coupler_mm=0 length_m=n/a":         "coupler_mm= length_m=",
		"type=Eaos brake=Légfékes":          "type=open brake=air",
		"type=ЦИСТЕРНА blocks=композиційні": "type=tank blocks=composite",
		"load_t=-":                           "load_t=0",
		"load_t=Üres":                        "load_t=0",
		"load_t=порожній":                    "load_t=0",
		"danger=2,1":                         "danger=2.1",
		"danger=3,8":                         "danger=3+8",
		"danger=1.1D(+13)":                   "danger=1",
		"danger=nem":                         "danger=",
		"danger=33/1203":                     "danger=yes plate=33/1203",
		"notes=Őrzött/kísérő":                "notes=guarded,escort",
		"notes=technical-escort+speed_limit": "notes=technical_escort,speed_limit",
		"number=6.1001004E7":                 "number=61001004",
		"number=61,001,004":                  "number=61001004",
	} {
		if got, want := train(t, "1 "+written), train(t, "1 "+clean); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", written, got.Wagons[0])
		}
	}
}

func TestUnreadableListsNameTheCause(t *testing.T) {
	for file, want := range map[string]string{
		sketch("1; 1 load_t=sok"):                                   "Row 3, column “load_t”, value “sok”: this is not a number.",
		sketch("1 load_t=-5"):                                       "“-5”: the value must be from 0 to 600.",
		sketch("1 load_t=- mode=loaded"):                            "a value is needed",
		sketch("1 load_t=üres?"):                                    "not a number",
		sketch("1 tare_t=-"):                                        "a value is needed",
		"Sorszám;number;axles;tare;load\n1;1;4;24;0\n2\n3;2;4;24;0": "position 2 should come here",
		sketch("1 load_t="):                                         "a value is needed",
		sketch("1 tare_t=23800"):                                    "If it is in kilograms",
		sketch("1 axles=4,5"):                                       "a whole number",
		sketch("1 tare_t=50lb"):                                     "the unit “lb”",
		sketch("1 hand_brake_axles=21"):                             "only 4 axles",
		sketch("1 number=6100I004"):                                 "only digits",
		sketch("1 number=315554000000"):                             "rounded",
		sketch("1 brake=maybe"):                                     "air, through pipe, no brake pipe",
		sketch("1 danger=10"):                                       "no RID label",
		sketch("1 notes=" + strings.Repeat("x", 501)):               "longer than 500",
		"№ з/п;number;axles;tare;load\n2;1;4;24;0\n1;2;4;24;0":      "Row 2, column “№ з/п”, value “2”: position 1 should come here",
		sketch("1000"):                                              "more than 999 wagons",
		"number;axles;tare;elegytömeg\n1;4;24;80":                   "lacks these columns: Load (t)",
		message02Head + "01 61001004 1 055":                         "breaks off",
		message02Head + "01 61001004 1 sok:)":                       "Row 2, column “Load (t)”, value “sok”",
		message02Head + "hello\n:)":                                 "Row 2: “hello” is no wagon",
		message02Head + ":)" + message02Head:                        "more than one train",
		"(:02 3801 2301\n:)":                                        "header of message 02",
		"<html><table/></html>":                                     "no TAF TSI",
		oldTAF[:400]:                                                "breaks off",
		strings.Repeat("<a>", 65):                                   "64 levels",
		strings.Replace(oldTAF, "22000", "sok", 1):                  "WagonData no. 1: “sok” is not possible in WagonWeightEmpty",
		strings.Replace(oldTAF, "Position>2", "Position>1", 1):      "not possible in WagonTrainPosition",
		strings.Replace(oldTAF, "Status>1", "Status>3", 1):          "deletes",
	} {
		if _, err := Read([]byte(file)); !strings.Contains(wording(t, err), want) {
			t.Errorf("got %q, want %q", wording(t, err), want)
		}
	}
}

const (
	message02Head = "(:02 3801 2301 3801 12 3802 1 11 01 09 40 003 00200 0 0000 0 0\n"
	message02     = message02Head +
		" 01 61001004 0201 055 38010  16100 1234 0 0 0 0 00/00 00000  024'OXP\n" +
		"12,5 02 79001004 1 000 38010 21100 1234 0 0 0 0 00/00 00000 000 РЕМОНТ\n" +
		" 03 51001006 1:)\n"
)

func TestMessage02(t *testing.T) {
	want := []Wagon{
		{Number: "61001004", Type: Open, Axles: 4, Tare: 24 * Tonne, Load: new(55 * Tonne), Destination: "38010", Notes: []Note{Guarded}},
		{Number: "79001004", Type: Tank, Axles: 8, Load: new(Mass(0)), Destination: "38010", Remark: "РЕМОНТ"},
		{Number: "51001006", Axles: 4, Load: new(Mass(0))},
	}
	for _, page := range []*charmap.Charmap{nil, charmap.CodePage866, charmap.Windows1251} {
		file := message02
		if page != nil {
			file, _ = page.NewEncoder().String(file)
		}
		if got := read(t, file); got.Train != "2301" || !reflect.DeepEqual(got.Wagons, want) {
			t.Errorf("%v: got %+v", page, got)
		}
	}
	if got := read(t, strings.Replace(message02, "3802 1", "3802 2", 1)).Last(); got != "61001004" {
		t.Errorf("listed from the tail, the last wagon is %s", got)
	}
}

const oldTAF = `<?xml version="1.0" encoding="ISO-8859-2"?>
<Envelope><t:TrainCompositionMessage xmlns:t="http://taf-jsg.info/schemes"><MessageStatus>1</MessageStatus>
<OperationalTrainNumberIdentifier><OperationalTrainNumber>45210</OperationalTrainNumber></OperationalTrainNumberIdentifier>
<TrainCompositionJourneySection>
<WagonData><WagonNumberFreight>315553751001</WagonNumberFreight><WagonTrainPosition>2</WagonTrainPosition>
 <WagonOperationalData><BrakeType>P</BrakeType><DangerousGoodsDetails><DangerousGoodsIndication>
  <HazardIdentificationNumber>33</HazardIdentificationNumber><UN_Number>1203</UN_Number><DangerLabel>3</DangerLabel>
 </DangerousGoodsIndication></DangerousGoodsDetails><TotalLoadWeight>50000</TotalLoadWeight></WagonOperationalData>
 <WagonTechData><LengthOverBuffers>1404</LengthOverBuffers><WagonNumberOfAxles>4</WagonNumberOfAxles>
 <WagonWeightEmpty>22000</WagonWeightEmpty></WagonTechData></WagonData>
<WagonData><WagonNumberFreight>315553751134</WagonNumberFreight><WagonTrainPosition>1</WagonTrainPosition>
 <WagonOperationalData><BrakeType>X</BrakeType></WagonOperationalData></WagonData>
</TrainCompositionJourneySection></t:TrainCompositionMessage></Envelope>`

func TestTAF216(t *testing.T) {
	want := List{Train: "45210", StatesDanger: true, Wagons: []Wagon{
		{Number: "315553751134", Brake: Piped},
		{Number: "315553751001", Axles: 4, Tare: 22 * Tonne, Load: new(50 * Tonne), LengthMM: 14040, Brake: Air,
			Danger: []Label{"3"}, Plate: "33/1203"},
	}}
	if got := read(t, oldTAF); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestTAFTakesTheSectionThatCrossesTheBorder(t *testing.T) {
	section := func(to, number string) string {
		return fmt.Sprintf(`<TrainCompositionJourneySection><JourneySection><JourneySectionDestination>
			<CountryCodeISO>%s</CountryCodeISO></JourneySectionDestination></JourneySection>
			<WagonData><WagonNumberFreight>%s</WagonNumberFreight></WagonData></TrainCompositionJourneySection>`, to, number)
	}
	message := func(to string) string {
		return "<TrainCompositionMessage>" + section("HU", "1") + section(to, "2") + "</TrainCompositionMessage>"
	}
	if got := read(t, message("UA")).Last(); got != "2" {
		t.Errorf("got wagon %s", got)
	}
	if _, err := Read([]byte(message("SK"))); !strings.Contains(wording(t, err), "different wagons") {
		t.Errorf("got %v", err)
	}
}

var tafHeader = TAFHeader{ID: "e7", At: time.Date(2027, 1, 11, 9, 0, 0, 0, time.UTC), Sender: "0001", Recipient: "0002", Train: "45210"}

func composition(list List) Composition {
	return Composition{
		TAFHeader: tafHeader, From: TAFLocation{"HU", 1}, To: TAFLocation{"UA", 2}, Undertaking: "0001", Manager: "0002",
		LocomotiveMass: 116 * Tonne, LocomotiveLengthM: 18, List: list,
	}
}

func TestTAFCompositionReadsBack(t *testing.T) {
	const carried = " type= coupler_mm= blocks= hand_brake_axles="
	list := train(t, "1 danger=3+6.1 plate=336/1230"+carried+"; 1 brake=pipe"+carried+"0; 1 danger=2"+carried)
	list.Train = "45210"
	text, err := composition(list).XML()
	if err != nil {
		t.Fatal(err)
	}
	if got := read(t, string(text)); !reflect.DeepEqual(got, list) {
		t.Errorf("got %+v\nwant %+v", got, list)
	}
	for _, want := range []string{"TAFTSI/3.5\"", "<MessageHeader>", "<TrainWeight>308<", "<TrainLength>60<", "<MessageType>3003<"} {
		if !strings.Contains(string(text), want) {
			t.Errorf("the message lacks %s", want)
		}
	}
}

func TestWhatTAFCannotCarry(t *testing.T) {
	noCode, noLocomotive := composition(train(t, "1")), composition(train(t, "1"))
	noCode.Sender, noLocomotive.LocomotiveMass = "MÁV", 0
	for want, m := range map[string]Composition{
		"An 8-digit number such as 61001004 cannot go into the message (wagons 2)": composition(train(t, "1; 1 number=61001004")),
		"needs “Length (m)” for every wagon":                                       composition(train(t, "1 length_m=")),
		"“MÁV” is no company code":                                                 noCode,
		"Give their mass and length":                                               noLocomotive,
	} {
		if _, err := m.XML(); !strings.Contains(wording(t, err), want) {
			t.Errorf("got %q, want %q", wording(t, err), want)
		}
	}
}

func TestTAFRunningMessage(t *testing.T) {
	m := Running{TAFHeader: tafHeader, Place: TAFLocation{"HU", 1}, Status: LeftOrigin, When: tafHeader.At}
	for delay, want := range map[time.Duration]string{12 * time.Minute: ">+0012<", -3 * time.Minute: ">-0003<"} {
		m.Booked = m.When.Add(-delay)
		if text, err := m.XML(); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%v, want %s in\n%s", err, want, text)
		}
	}
}

// An export is worded by the catalogue, and must read back.
func TestEveryWordOfTheCatalogueIsUnderstood(t *testing.T) {
	for _, lang := range i18n.Langs {
		p, headings := english.In(lang), []string{}
		for _, column := range Columns() {
			headings = append(headings, p.T("list.column."+column))
			for _, value := range Values(column) {
				word := p.T("list." + column + "." + value)
				file := fmt.Sprintf("number;axles;tare;load;%s\n61001004;4;24;0;%s", column, word)
				if read(t, file).Value(0, column, Plain) != value {
					t.Errorf("%q is not read as %s", word, value)
				}
			}
		}
		found, err := table.Read([]byte(strings.Join(headings, ";")+"\n1"), table.Layout{Columns: layout.Columns}, table.Choices{})
		if err != nil {
			t.Fatal(err)
		}
		for i, column := range Columns() {
			if found.Heading(column) != headings[i] {
				t.Errorf("%q is not read as %s", headings[i], column)
			}
		}
	}
}

// FuzzRead covers every format. What can be read can be checked, worded, mended and written again.
func FuzzRead(f *testing.F) {
	examples, _ := filepath.Glob("../examples/trainlists/file-*[^n]")
	for _, name := range examples {
		data, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	for _, file := range []string{message02, oldTAF, sketch("1 " + strings.Join(oddities, ";1 "))} {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		list, err := Read(data)
		if err != nil {
			if text := wording(t, err); strings.HasPrefix(text, "not a table.Error") {
				t.Fatal(text)
			}
			return
		}
		for _, g := range []Gauge{Broad, Standard} {
			before := summary(Check(list, g, Conditions{}))
			if after := summary(Check(read(t, list.CSV()), g, Conditions{})); after != before {
				t.Errorf("written and read again: %s, was %s", after, before)
			}
			Suggest(list, g, Conditions{Route: ToGate})
		}
		_, _ = composition(list).XML()
	})
}
