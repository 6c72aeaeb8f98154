package handbook

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"kordon/border/network"
)

func TestEveryClauseOfTheBorderInstructionHasItsOwnPlace(t *testing.T) {
	b := open(t, "border")
	cited := map[string]bool{}
	for clause := range b.rules {
		cited[clause] = true
	}
	for _, s := range b.signals {
		for _, clause := range s.Clauses {
			cited[clause] = true
		}
	}
	// Chapter 2 counts the signals of each station.
	for prefix, last := range map[string]int{
		"G": 12, "1.": 19, "3.": 18, "4.": 5, "4.6.": 3, "5.": 11, "6.": 12, "7.": 11, "8.": 12, "9.": 8, "10.": 5,
		"11.": 11, "12.": 13, "2.1.": 7, "2.2.": 10, "2.3.": 15, "2.4.": 8, "2.5.": 2, "2.6.": 5, "2.7.": 2,
	} {
		for n := 1; n <= last; n++ {
			if clause := fmt.Sprint(prefix, n); !cited[clause] {
				t.Errorf("nothing cites %s", clause)
			}
		}
	}
}

func TestAClauseLeadsToItsRule(t *testing.T) {
	b := open(t, "border")
	for clause, want := range map[string]string{
		"4.6.1":      "/rules/failures#c-4.6.1",
		" 4.6.2 ":    "/rules/failures#c-4.6.2",
		"4.6":        "/rules/failures#c-4.6.1",
		"3.12.4":     "/rules/failures#c-3.12",
		"3.8–3.9":    "/rules/failures#c-3.8",
		"12.6-12.9":  "/rules/xray#c-12.5",
		"5.2, 5.10":  "/rules/trouble#c-5.2",
		"G1":         "/rules/crossing#c-G1",
		"G11":        "/rules/locomotives#c-G11",
		"G8, G9":     "/rules/locomotives#c-G8",
		"2.2.7.4":    "/signals/batyovo#batyovo-n9",
		"99.1":       "",
		"":           "",
		"<script>..": "",
	} {
		if got, _ := b.Find(clause); strings.TrimPrefix(got, Root) != want {
			t.Errorf("%q leads to %q, want %q", clause, got, want)
		}
	}
}

func TestTheAspectsThatCatchOutAVisitor(t *testing.T) {
	b := open(t, "border")
	for _, tc := range []struct{ signal, shows, letter, want string }{
		{"eperjeske-e", "R+W*", "", "15 km/h"},
		{"solovka-calling-on", "+W*", "", "20 km/h"},
		{"zahony-a", "Y", "", "Proceed."},
		{"eperjeske-distant", "G*", "", "80 km/h"},
		{"loop3-ch", "YY", "С", "track 2"},
		{"loop3-ch", "YY", "З", "track 3"},
	} {
		a := first(b.signals[tc.signal].Aspects, func(a *Aspect) bool { return a.Shows == tc.shows && a.Letter == tc.letter })
		if a == nil || !strings.Contains(a.Meaning.EN, tc.want) {
			t.Errorf("%v: got %+v", tc, a)
		}
	}
}

func TestEverySectionOfTheBorderHasALegEachWay(t *testing.T) {
	b := open(t, "border")
	net, _ := network.Builtin("border")
	for _, s := range net.Sections {
		if b.Leg(s.Ends[0], s.Ends[1]) == nil || b.Leg(s.Ends[1], s.Ends[0]) == nil {
			t.Errorf("%s lacks a leg", s.ID)
		}
	}
	var names []string
	for _, s := range b.Leg("loop3", "zahony").SignalsFor(1435) {
		names = append(names, s.ID)
	}
	if want := []string{"start-uz", "loop3-n1", "zahony-ab", "zahony-b"}; !slices.Equal(names, want) {
		t.Errorf("a 1435 mm train meets %q, want %q", names, want)
	}
}

func TestFiguresFollowTheNetwork(t *testing.T) {
	builtin, _ := network.Builtin("border")
	net, err := network.Parse([]byte(strings.Replace(builtin.Source(), "max_kmh: 20", "max_kmh: 18", 1)))
	if err != nil {
		t.Fatal(err)
	}
	b, err := For(net)
	if err != nil {
		t.Fatal(err)
	}
	if got := b.rules["12.4"].UK; !strings.Contains(got, "10–18 км/год") || !strings.Contains(got, "62+50") {
		t.Errorf("got %q", got)
	}
}

func TestSearchMindsNeitherAlphabetNorAccents(t *testing.T) {
	b := open(t, "border")
	for query, want := range map[string]string{
		"ЧВМ":                  "#batyovo-chvm",
		"ЧBM":                  "#batyovo-chvm", // Latin B and M.
		"chvm":                 "#batyovo-chvm",
		"H9":                   "#batyovo-n9",
		"n11g":                 "#chop-n11g",
		"H01":                  "#batyovo-no1",
		"АВ":                   "#zahony-ab", // Cyrillic.
		"4.6.2":                "#c-4.6.2",
		"FEKBARCA":             "/glossary#wagons",
		"fe\u0301kba\u0301rca": "/glossary#wagons",
		"shtovkhach":           "/glossary#working",
		"stovhacs":             "/glossary#working", // As a Hungarian would spell it.
		"штовxач":              "/glossary#working", // A Latin x.
		"провідники з'єднувати": "#c-5.9",
		"m62":              "#c-6.1",
		"рентген ксилофон": "",
		" ,. ":             "",
	} {
		hits := b.Search(query)
		found := slices.ContainsFunc(hits[:min(3, len(hits))], func(h Hit) bool { return strings.HasSuffix(h.Path, want) })
		if found != (want != "") {
			t.Errorf("%q: want %q among the first of %d hits", query, want, len(hits))
		}
	}
	if hits := b.Search(strings.Repeat("a ", 1e5)); len(hits) != MaxHits {
		t.Errorf("a long query gave %d hits", len(hits))
	}
}

func TestAQuizHasOneRightAnswerAndRepeatsForItsSeed(t *testing.T) {
	b := open(t, "border")
	rightAt := map[int]bool{}
	for seed := range uint64(100) {
		quiz, again := b.Quiz(seed), b.Quiz(seed)
		if len(quiz) != 10 {
			t.Fatalf("seed %d: %d questions", seed, len(quiz))
		}
		for i, q := range quiz {
			rightAt[q.Right] = true
			if !slices.Equal(q.Choices, again[i].Choices) || q.Choices[0] == q.Choices[1] {
				t.Errorf("seed %d: question %d changes or repeats a choice", seed, i)
			}
			if right := q.Choices[q.Right]; q.Aspect != nil && right != q.Aspect.Meaning || !q.Term.IsZero() && right != q.Term {
				t.Errorf("seed %d: %q is marked right", seed, right.EN)
			}
		}
	}
	if len(rightAt) != 3 {
		t.Errorf("the right answer is only ever at %v", rightAt)
	}
}

func TestAspectsDifferWithoutColour(t *testing.T) {
	everyBook(t, func(t *testing.T, b *Book) {
		looks := map[string]Text{}
		for _, s := range b.signals {
			for _, a := range s.Aspects {
				if err := xml.Unmarshal([]byte(a.SVG()), new(struct{})); err != nil {
					t.Errorf("%s: %v", s.ID, err)
				}
				shapes := a.Shapes()
				for i, shape := range shapes {
					if shape.Fill == 0 && shape.Stroke == 0 || shape.Y+shape.H > DrawingHeight {
						t.Errorf("%s: %q has an unknown colour, or does not fit", s.ID, a.Shows)
					}
					shapes[i].Fill = 0
				}
				grey := fmt.Sprint(shapes)
				if other, ok := looks[grey]; ok && other != a.Look {
					t.Errorf("%q and %q differ only by colour", other.EN, a.Look.EN)
				}
				looks[grey] = a.Look
			}
		}
	})
}

func TestSearchKnowsWhatPeopleCallThings(t *testing.T) {
	book := open(t, "border")
	for query, want := range map[string]string{
		"рентген": "/rules/xray", "сканер": "/rules/xray", "рентгену": "/rules/xray",
		"сигнал А Захонь": "/signals/zahony#zahony-a", "Záhony A jelző": "/signals/zahony#zahony-a",
	} {
		hits := book.Search(query)
		for i, h := range hits {
			if slices.ContainsFunc(hits[:i], func(other Hit) bool { return other.Path == h.Path && other.Text == h.Text }) {
				t.Errorf("%q finds %s twice", query, h.Path)
			}
		}
		at := slices.IndexFunc(hits, func(h Hit) bool { return strings.HasPrefix(h.Path, Root+want) })
		if at < 0 || at > 0 && strings.Contains(want, "signals") || at > 9 {
			t.Errorf("%q has %s as hit %d of %d", query, want, at+1, len(hits))
		}
	}
}
