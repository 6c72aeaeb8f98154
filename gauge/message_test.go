package gauge

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func wagon02(position int, note string) string {
	return fmt.Sprintf("%02d %s 0 043 38010 0 0 0 0 0 0 00/00 0 024 %s", position, numbered(6200100+position), note)
}

func TestMessage02IsReadWhateverItsLines(t *testing.T) {
	wagons := []string{wagon02(1, "OXP"), wagon02(2, ""), wagon02(3, "")}
	plain := message02Head + strings.Join(wagons, "\n") + ":)"
	want := read(t, plain)
	if len(want.Wagons) != 3 || !want.Guarded() || want.PassedOver != nil || want.Stated != nil {
		t.Fatalf("got %+v", want)
	}
	for _, file := range []string{
		strings.ReplaceAll(plain, "\n", " "), strings.Replace(plain, "\n", " ", 1), strings.ReplaceAll(plain, "\n", "\r\n\r\n"),
		strings.NewReplacer("(:", "( : ", ":)", " : )").Replace(plain),
	} {
		if got := read(t, file); !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v", file, got)
		}
	}
	if got := read(t, message02Head+"01 62001003 1 060 OXP:)"); !got.Guarded() || got.Wagons[0].Destination != "" {
		t.Errorf("a note after a short line: got %+v", got)
	}
	got := read(t, "Від кого: Чоп\n"+plain+"\nвагон 2 з людьми")
	if !slices.Equal(got.PassedOver, []PassedOver{{Kind: "row", Name: "1"}, {Kind: "row", Name: "6"}}) ||
		!strings.Contains(said(got, Broad, "wagon.remark"), "“вагон 2 з людьми”") {
		t.Errorf("text around the message: got %+v", got)
	}
}

func TestMessage02NamesWhatItCannotUse(t *testing.T) {
	one := message02Head + wagon02(1, "")
	for file, want := range map[string]string{
		one + "\n" + wagon02(8, ":)"):                    "value “08”: position 2 should come here",
		one + " " + wagon02(1, ":)"):                     "value “01”: position 2 should come here",
		one + " 02 6200I003 1 060:)":                     "“6200I003”: a wagon number has only digits",
		one + ":)\n( :09 3801 2301:)":                    "also holds message 09",
		one + "\n(:09 3801 2301:)":                       "also holds message 09",
		strings.Replace(one, " 043", " 1 043", 1) + ":)": "fields are shifted",
		strings.Replace(one, "043", "161", 1) + ":)":     "a tare of 24 t and a load of 161 t on 4 axles",
	} {
		if _, err := Read([]byte(file)); !strings.Contains(wording(t, err), want) {
			t.Errorf("got %q, want %q", wording(t, err), want)
		}
	}
	list := read(t, strings.NewReplacer("38010 0 0 0 0", "38010 0 0 0 3", "0 0000 0", "0 Н0120 0").Replace(one)+":)")
	for rule, want := range map[string]string{"wagon.remark": "“код прикриття 3”", "exceptional.notice": "not in which wagon", "consist.totals": "gives 200 t"} {
		if got := said(list, Broad, rule); !strings.Contains(got, want) {
			t.Errorf("%s: got %q", rule, got)
		}
	}
}

// tafWith is a message of two wagons, with more elements in its section and in its first wagon.
func tafWith(section, wagon string) string {
	const data = `<WagonData><WagonNumberFreight>%s</WagonNumberFreight><WagonOperationalData><BrakeWeight>50</BrakeWeight>%s
		<TotalLoadWeight>40000</TotalLoadWeight></WagonOperationalData><WagonTechData><WagonNumberOfAxles>4</WagonNumberOfAxles></WagonTechData></WagonData>`
	return "<TrainCompositionMessage><TrainCompositionJourneySection>" + section + fmt.Sprintf(data, "315553751001", wagon) +
		fmt.Sprintf(data, "315553751134", "") + "</TrainCompositionJourneySection></TrainCompositionMessage>"
}

func tag(name, value string) string { return "<" + name + ">" + value + "</" + name + ">" }

func TestTAFCodesChangeTheWagon(t *testing.T) {
	const shape, restriction = "InfoOnGoodsShapeTypeDanger", "RestrictionsDueToLoadOrDamage"
	for element, want := range map[string]string{
		tag(shape, "10") + tag(shape, "30"): "air [1 3] []",
		tag(shape, "97"):                    "air [yes] []",
		tag(shape, "98"):                    "air [] [livestock]",
		tag(shape, "55"):                    "air [] [] " + shape + " 55",
		tag(restriction, "09"):              "air [] [passengers]",
		tag(restriction, "18"):              "pipe [] []",
		tag(restriction, "25"):              "air [2] []",
		tag(restriction, "42"):              "air [] [rear_only]",
		tag(restriction, "63"):              "air [] [exceptional]",
		tag(restriction, "41"):              "air [] [] " + restriction + " 41",
		tag(restriction, "70"):              "air [] []  " + restriction + " 70",
		tag("TechnicalRestrictions", "9"):   "air [] [passengers]",
		tag("BrakeType", "77"):              "[] [] BrakeType 77",
		tag("Novelty", "1"):                 "air [] []  Novelty",
	} {
		list := read(t, tafWith("", element))
		w := list.Wagons[0]
		if got := strings.TrimSpace(fmt.Sprintln(w.Brake, w.Danger, w.Notes, w.Remark, passedNames(list.PassedOver, "column"))); got != want {
			t.Errorf("%s: got %q, want %q", element, got, want)
		}
	}
}

func TestTAFSpeaksOfTheWholeTrain(t *testing.T) {
	running := func(name, value string) string { return tag("TrainRunningData", tag(name, value)) }
	for _, tc := range []struct{ section, wagon, rule, want string }{
		{running("DangerousGoodsIndicator", "true"), "", "danger.barrier", "unchecked: The file says that the train carries dangerous goods"},
		{"", "", "danger.barrier", "unchecked: The list gives no “Dangerous goods”"},
		{running("ExceptionalGaugingInd", "1"), "", "exceptional.notice", "unchecked: The file says that the train has an out-of-gauge load"},
		{tag("LivestockOrPeopleIndicator", "1"), "", "wagon.remark", "people or animals"},
		{running("Note", "2 őrrel"), "", "wagon.remark", "“2 őrrel”"},
		{running("NumberOfVehicles", "12"), "", "consist.totals", "counts 12 vehicles"},
		{tag("LocoIdent", tag("TractionType", "11")), tag("InfoOnGoodsShapeTypeDanger", "30"), "danger.barrier", "error: Wagon 1"},
		{tag("LocoIdent", tag("TractionMode", "31")), "", "consist.banker", "unchecked"},
	} {
		// The editor hands a list on as a table, which must lose none of it.
		if got := said(read(t, read(t, tafWith(tc.section, tc.wagon)).CSV()), Standard, tc.rule); !strings.Contains(got, tc.want) {
			t.Errorf("%s: got %q, want %q", tc.section, got, tc.want)
		}
	}
	for wagon, want := range map[string]string{
		tag("WagonTrainPosition", "4"):    "must run from 1 to 2",
		tag("WagonWeightEmpty", "130000"): "a tare of 130 t and a load of 40 t",
	} {
		if _, err := Read([]byte(tafWith("", wagon))); !strings.Contains(wording(t, err), want) {
			t.Errorf("got %q, want %q", wording(t, err), want)
		}
	}
}

func TestTAFKeepsGuardsRemarksAndUnknowns(t *testing.T) {
	for _, groups := range []string{
		"1 notes=guarded; 1 notes=escort,heated; 1 notes=passengers",
		"1 notes=out_of_gauge permit=Rk-12; 1 notes=rear_only; 1 notes=container",
		"1 notes=guarded," + strings.Repeat("ремонт,", 50) + "x; 1 notes=н/д",
		"1 danger=?; 1 danger=3; 1", "2 danger=? notes=?", "1 notes=guarded,?; 1 notes=?",
	} {
		list := train(t, strings.ReplaceAll(groups+";", ";", " type= coupler_mm= blocks= hand_brake_axles=;")+"0")
		list.Train = "45210"
		text, err := composition(list).XML()
		if err != nil {
			t.Fatal(err)
		}
		if got := read(t, string(text)); !reflect.DeepEqual(got, list) {
			t.Errorf("%s:\n got %+v\nwant %+v", groups, got, list)
		}
	}
}

func TestTAFTotalsAndTractionAreCompared(t *testing.T) {
	running := func(element, value string) string { return tag("TrainRunningData", tag(element, value)) }
	for section, want := range map[string]string{
		running("TrainWeight", "5"):                 "map[train_mass:5] []",
		running("TrainWeight", "500"):               "map[] []",
		running("NumberOfAxles", "2"):               "map[train_remark:NumberOfAxles 2 < 4] []",
		running("TrainType", "1"):                   "map[train_remark:TrainType 1] []",
		running("BrakeType", "X"):                   "map[train_remark:BrakeType X] []",
		running("FreeTextField", "охорона"):         "map[train_remark:охорона] []",
		running("TrainRadioSystem", "1"):            "map[] [{column TrainRadioSystem}]",
		tag("LocoIdent", tag("TractionMode", "51")): "map[train_banked:] []",
		tag("LocoIdent", tag("TractionMode", "21")): "map[train_remark:TractionMode 21] []",
	} {
		list := read(t, strings.Replace(oldTAF, "<WagonData>", section+"<WagonData>", 1))
		if got := fmt.Sprint(list.Stated, list.PassedOver); got != want {
			t.Errorf("%s: got %s", section, got)
		}
	}
	if got := read(t, strings.Replace(oldTAF, "</DangerLabel>", "</DangerLabel><RID_Class>1</RID_Class>", 1)).Wagons[1].Danger; fmt.Sprint(got) != "[3 1]" {
		t.Errorf("class 1 with label 3 is read as %v", got)
	}
}
