package gauge

import (
	"fmt"
	"strings"
	"testing"
)

// twoWagons has further headings, and their cells for each wagon.
func twoWagons(headings, first, second string) string {
	return "number;axles;tare;load;" + headings + "\n62001003;4;24;40;" + first + "\n62001078;4;24;40;" + second + "\n"
}

func TestColumnsThatMeanTheSameAreAllRead(t *testing.T) {
	list := read(t, twoWagons("Примітка;Megjegyzés;Небезпечний вантаж;RID", "люди;;так;3", "-;őrzött;н/д;"))
	var got []string
	for _, w := range list.Wagons {
		got = append(got, fmt.Sprint(w.Notes, w.Danger))
	}
	if want := "[passengers] [3], [guarded] []"; strings.Join(got, ", ") != want || list.StatesDanger || len(list.PassedOver) > 0 {
		t.Errorf("got %q, %+v", got, list)
	}
}

func TestWhatIsPassedOverIsNamedAndAGuardInItIsHeard(t *testing.T) {
	for file, want := range map[string]string{
		twoWagons("Власник", "УЗ", ""):                             "false [{column Власник}]",
		twoWagons("Власник", "", ""):                               "false []",
		twoWagons("Охорона", "ні", "ні"):                           "false [{column Охорона}]",
		twoWagons("Охорона", "ні", "так"):                          "true [{column Охорона}]",
		twoWagons("Примітка", "", "вагон з людьми"):                "true []",
		twoWagons("Примітка", "", "escort"):                        "false []",
		twoWagons("Відмітки", "", "ВОХР"):                          "true [{column Відмітки}]",
		twoWagons("notes", "", "") + "Другий вагон під охороною":   "true [{row 4}]",
		"Поїзд 2401\n" + twoWagons("notes", "", "") + "Разом;8;48": "false []",
	} {
		list := read(t, file)
		report := Check(read(t, list.CSV()), Broad, Conditions{})
		if got := fmt.Sprint(list.Guarded(), report.PassedOver); got != want {
			t.Errorf("%q: got %s, want %s", file, got, want)
		}
	}
}

func TestAListIsOneTrainInOrder(t *testing.T) {
	one := twoWagons("#", "1", "2")
	for file, want := range map[string]string{
		twoWagons("Vonatszám", "2401", "2403"):              "Row 3, column “Vonatszám”, value “2403”: the wagons above are those of train 2401",
		twoWagons("#", "2", "1"):                            "position 1 should come here",
		twoWagons("Sorszám", "1", "3"):                      "position 2 should come here",
		one + one:                                           "Row 5: a second table",
		one + "Поїзд 2403\n62001144;4;24;40;3":              "Row 4: the text “Поїзд 2403” stands between",
		strings.Repeat(twoWagons("notes", "", ""), 2):       "Row 5: a second table",
		"number,axles,tare,load,notes\n62001003,4,23,5,60,": "Row 2: it has more cells",
		"number;axles;tare;load\n62001003;4;23;161":         "a tare of 23 t and a load of 161 t",
	} {
		if _, err := Read([]byte(file)); !strings.Contains(wording(t, err), want) {
			t.Errorf("got %q, want %q", wording(t, err), want)
		}
	}
	if list := read(t, one+"Разом;8\n"+twoWagons("#", "3", "4")); len(list.Wagons) != 4 {
		t.Errorf("a list of two pages has %d wagons", len(list.Wagons))
	}
}
