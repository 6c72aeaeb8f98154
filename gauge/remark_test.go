package gauge

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"kordon/i18n"
)

func remarked(t *testing.T, column, text string) List {
	t.Helper()
	return read(t, fmt.Sprintf("number;axles;tare;load;%s\n61001004;4;24;0;%q\n62001003;4;24;0;", column, text))
}

// said words the findings of a rule in English, after making sure that they read in every language.
func said(list List, g Gauge, rule string) string {
	var texts []string
	for _, f := range Check(list, g, Conditions{}).Findings {
		if f.Rule == rule {
			texts = append(texts, string(f.Level)+": "+english.All(f.Phrase())[i18n.EN])
		}
	}
	return strings.Join(texts, "\n")
}

// Each key is the notes that its texts come to, and "!" if a person must read them too.
func TestRemarksAreUnderstoodOrReported(t *testing.T) {
	for want, texts := range map[string][]string{
		"guarded": {
			"OXP", "BOXP", "0ХР", "OXPAHA", "ОХР.", "під охороною", "з воєнізованою охороною", "2 охоронці", "у супроводі охорони",
			"вантаж охороняється", "őr", "Õrrel", "fegyveres őrökkel", "őrizet alatt", "orzott", "with guards", "guard: yes",
			"охорона без провідника", "nincs kísérő, őrzött",
		},
		"guarded!": {
			"охорона без пломб", "охорона?", "пломб немає. Охорона", "не залишати без охорони", "őrizet nélkül nem hagyható",
			"plomba nincs őr", "no load guarded", "пломби ні охорона", "охорона, без охорони", "без провідника та охорони",
			"охорона н/д", "No. 5 guarded", "без вантажу під охороною",
		},
		"passengers":  {"вагон з людьми", "людей 12", "utasokkal", "személyekkel", "пасажирами", "people on board"},
		"passengers!": {"люди без багажу"},
		"escort":      {"з провідниками", "kísérővel", "escort, no guard"},
		"": {
			"без охорони", "nincs őr", "őr nélkül", "nem őrzött", "not guarded", "охорони немає", "охорона: ні", "не під охороною",
			"охорона не потрібна", "вантаж не потребує охорони", "a kocsiban nincs őr", "немає", "-",
		},
		"!": {
			"ремонт", "this or that", "2 óra", "ellenőrizve", "őrlemény", "personal effects", "személyes tárgyak", "так", "7", "***",
			"без охорони з пломбами", "виняток не надано", "container removed", "без охорони, не відправляти",
		},
	} {
		for _, text := range texts {
			list := remarked(t, "notes", text)
			got := strings.Trim(fmt.Sprint(list.Wagons[0].Notes), "[]")
			if finding := said(list, Broad, "wagon.remark"); strings.HasPrefix(finding, "unchecked: Wagon 1 ") {
				got += "!"
			}
			if got != want {
				t.Errorf("%q: got %q, want %q", text, got, want)
			}
			if again := read(t, list.CSV()); !reflect.DeepEqual(again.Wagons[0].Notes, list.Wagons[0].Notes) || again.Wagons[0].Remark != list.Wagons[0].Remark {
				t.Errorf("%q reads back as %+v", text, again.Wagons[0])
			}
		}
	}
	const want = "“охорона без пломб” is not fully understood. To be safe, it is taken as: guarded."
	if got := said(remarked(t, "notes", "охорона без пломб"), Broad, "wagon.remark"); !strings.Contains(got, want) {
		t.Errorf("got %q", got)
	}
}

// Whatever stands around a guard, he is either kept or plainly denied, and no strange word goes unreported.
func TestNoWordIsLostAmongOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	guards, strange := strings.Fields("OXP охороною őrrel guards"), strings.Fields("пломб xyzzy sérült 4711")
	denials, others := strings.Fields("без не nincs nélkül no немає"), strings.Fields("з вагон люди , . load та van")
	for range 2000 {
		text := []string{guards[random.IntN(len(guards))]}
		for range random.IntN(5) {
			from := [][]string{strange, denials, others}[random.IntN(3)]
			text = slices.Insert(text, random.IntN(len(text)+1), from[random.IntN(len(from))])
		}
		has := func(kind []string) bool {
			return slices.ContainsFunc(text, func(word string) bool { return slices.Contains(kind, word) })
		}
		var w Wagon
		if w.takeRemark(strings.Join(text, " ")); !has(denials) && !w.Has(Guarded) || has(strange) && w.Remark == "" {
			t.Fatalf("%q is read as %v, %q", text, w.Notes, w.Remark)
		}
	}
}

func TestNoDataIsNotNone(t *testing.T) {
	for _, text := range []string{"н/д", "N/A", "?", "nincs adat", "немає даних", "невідомо", "n.a."} {
		danger, notes := remarked(t, "danger", text), remarked(t, "notes", text)
		for g, rule := range map[Gauge]string{Broad: "consist.danger_with_people", Standard: "danger.barrier"} {
			if got := said(read(t, danger.CSV()), g, rule); !strings.Contains(got, "unchecked: Wagon 1 (61001004): The list does not give “Dangerous goods”") {
				t.Errorf("%q on %v: got %q", text, g, got)
			}
		}
		if got := said(read(t, notes.CSV()), Broad, "wagon.remark"); !strings.Contains(got, "no data") {
			t.Errorf("%q: got %q", text, got)
		}
	}
	for _, text := range []string{"-", "nincs", "немає", "ні"} {
		if got := said(remarked(t, "danger", text), Broad, "consist.danger_with_people"); got != "" {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestAnUnknownKindIsNamed(t *testing.T) {
	for _, kind := range []string{"Fc", "ПР", "Tanks"} {
		list := read(t, remarked(t, "type", kind).CSV())
		if got := said(list, Standard, "wagon.type"); list.Wagons[0].Type != "" || !strings.Contains(got, "“"+kind+"” is no kind") {
			t.Errorf("%s: got %q, %q", kind, list.Wagons[0].Type, got)
		}
	}
}

func TestANoteWithoutARuleIsNotPassed(t *testing.T) {
	expect(t, Broad, []ruleCase{
		{name: "out of gauge", train: "1 notes=негабарит; 3", want: "?exceptional.notice@1"},
		{name: "leaking", train: "1 notes=теча; 3", want: "?danger.leaking@1"},
	})
}

func TestWhatIsSaidOfTheTrainReadsBackInEveryLanguage(t *testing.T) {
	list := train(t, "2")
	for _, topic := range Values("train") {
		if kind, passed := strings.CutPrefix(topic, "passed_"); passed {
			list.passOver(kind, "Вага; т")
			list.passOver(kind, "7")
		} else {
			list.state(Topic(topic), "12")
		}
	}
	for _, lang := range i18n.Langs {
		var again List
		for _, title := range list.Titles(func(column, value string) string { return english.In(lang).Value(ValueName(column, value)) }) {
			again.takeTitle(title)
		}
		if !reflect.DeepEqual(again.Stated, list.Stated) || !reflect.DeepEqual(again.PassedOver, list.PassedOver) {
			t.Errorf("%s: got %+v", lang, again)
		}
	}
	if again := read(t, list.CSV()); !reflect.DeepEqual(again, list) {
		t.Errorf("got %+v", again)
	}
	summary(Check(list, Standard, Conditions{}))
}
