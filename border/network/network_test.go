package network

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"kordon/gauge"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func manual() string {
	return strings.ReplaceAll(string(must(os.ReadFile("../../docs/networks.md"))), "\r\n", "\n")
}

// example is the worked example of the manual.
func example() string {
	_, rest, _ := strings.Cut(manual(), "```yaml\n")
	text, _, _ := strings.Cut(rest, "```")
	return text
}

func TestTheManualsExampleSaysWhatTheManualSays(t *testing.T) {
	n := must(Parse([]byte(example())))
	for want, got := range map[string][]string{
		"low":           n.Controllers("low", "loop"),
		"low high":      n.Controllers(n.Route("low", "high", gauge.Standard)...),
		"loop low high": n.Concerned("loop"),
		"6 4 F.2 19 ":   {n.Cite("meeting.full", "x"), n.Cite("line.occupied", "4.6.1"), n.Cite("x.y", "F.2 19"), n.Cite("input.invalid", "")},
		"upper lower":   {n.SectionTo("low", "high").ID, n.SectionTo("high", "low").ID},
	} {
		if strings.Join(got, " ") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheManualListsEveryCheck(t *testing.T) {
	for rule := range figuresOf {
		if !strings.Contains(manual(), "\n| `"+string(rule)+"` |") {
			t.Errorf("%s is not documented", rule)
		}
	}
}

func TestEachMistakeIsReportedOnItsLine(t *testing.T) {
	for _, tc := range []struct{ old, new, kind string }{
		{"calendar: Europe/Budapest", "calendar: Europe/Pest", "unknown_zone"},
		{"id: valley", "id: völgy", "bad_id"},
		{"code: HIG", "code: LOW", "duplicate"},
		{", uk: Нижня", "", "missing"},
		{"ends: [loop, high]", "ends: [loop, peak]", "unknown"},
		{"ends: [low, loop], block: none", "ends: [low, loop], block: radio", "not_one_of"},
		{"axle_load_kn: 180", "axle_load_kn: -1", "out_of_range"},
		{"axle_load_kn: 180", "axle_load_kn: .inf", "syntax"},
		{"axle_load_kn: 180", "axle_load: 180", "syntax"},
		{"axle_load_kn: 180", "crossings: [{km: 2}, {km: 2}]", "duplicate"},
		{"axle_load_kn: 180", "crossings: [{km: 2, watched: loop}]", "not_one_of"},
		{"km: 16", "km: 7", "out_of_range"},
		{"km: 16", "km: .inf", "syntax"},
		{"km: 16", "km: 16, max_wagons: 3", "staffed"},
		{"type: station", "type: halt", "not_one_of"},
		{"controllers: [low]", "controllers: [loop]", "not_one_of"},
		{`tracks: ["1", "2"]`, `tracks: ["1", "1"]`, "two_tracks"},
		{`tracks: ["1", "2"]`, `tracks: ["1", "9"]`, "unknown"},
		{", through: true", "", "one_through"},
		{`other: "4", `, "", "missing"},
		{"sign_on:", "sing_on:", "unknown_check"},
		{`sign_on: {clause: "2"}`, "sign_on: {}", "missing"},
		{`sign_on: {clause: "2"}`, `sign_on: {clause: "2", count: 3}`, "unused_figure"},
		{`sign_on: {clause: "2"}`, `most_out: {clause: "2"}`, "missing"},
		{`sign_on: {clause: "2"}`, `shunting: {clause: "2", minutes: 10}`, "not_one_of"},
		{"home: low", "home: nowhere", "unknown"},
	} {
		text := example()
		before, _, _ := strings.Cut(text, tc.old)
		line := 1 + strings.Count(before, "\n")
		_, err := Parse([]byte(strings.Replace(text, tc.old, tc.new, 1)))
		mistakes, _ := errors.AsType[Mistakes](err)
		if !slices.ContainsFunc(mistakes, func(m Mistake) bool { return m.Kind == tc.kind && m.Line == line }) {
			t.Errorf("%q: got %v, want %s on line %d", tc.new, err, tc.kind, line)
		}
	}
}

func TestWhatIsNoNetworkIsRefused(t *testing.T) {
	for file, kind := range map[string]string{
		"": "missing", "# only this\n": "missing", "---\n": "missing", "places: [null]": "missing", "a: &a [1]\nb: *a": "syntax", "name: T\xe1llya": "encoding",
		strings.Repeat("#", MaxBytes+1): "too_large",
	} {
		_, err := Parse([]byte(file))
		if mistakes, _ := errors.AsType[Mistakes](err); len(mistakes) == 0 || mistakes[0].Kind != kind {
			t.Errorf("%.20q: got %v, want %s", file, err, kind)
		}
	}
}

// YAML would read 8.10 as a number, and give it back as 8.1.
func TestAClauseKeepsItsDigitsWithoutQuotes(t *testing.T) {
	n, err := Parse([]byte(strings.Replace(example(), `sign_on: {clause: "2"}`, `sign_on: {clause: 8.10}`, 1)))
	if err != nil || n.Check(SignOn).Clause != "8.10" {
		t.Errorf("got %+v, %v", n.Check(SignOn), err)
	}
}

func TestAFileMeansTheSameHoweverItWasSaved(t *testing.T) {
	clean := example()
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	want := string(must(json.Marshal(must(Parse([]byte(clean))))))
	for name, saved := range map[string]string{
		"with a directive": "%YAML 1.2\n---\n" + clean,
		"CRLF":             windows, "BOM": "\ufeff" + windows, "no last newline": strings.TrimSpace(clean),
		"UTF-16LE": must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)),
		"UTF-16BE": must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(clean)),
	} {
		if n, err := Parse([]byte(saved)); err != nil || string(must(json.Marshal(n))) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTheBuiltInLinesHaveTheirInstructionsCrossingsAndGradients(t *testing.T) {
	for name, want := range map[string][2]int{"border": {0, 0}, "line-98": {40, 22}, "line-84": {45, 29}, "line-103": {18, 0}} {
		n := must(Builtin(name))
		got := [2]int{0, len(n.Survey.Gradients)}
		for _, s := range n.Sections {
			got[0] += len(s.Crossings)
		}
		if got != want || n.ID != name {
			t.Errorf("%s (%s): got %v, want %v", name, n.ID, got, want)
		}
	}
}

func TestRoutes(t *testing.T) {
	border, line := must(Builtin("border")), must(Builtin("line-103"))
	for want, got := range map[string][]string{
		"zahony loop3 chop":                     border.Route("zahony", "chop", gauge.Broad),
		"tiszafured tiszaszolos tiszaszentimre": line.Route("tiszafured", "tiszaszentimre", gauge.Standard),
		"":                                      line.Route("kunmadaras", "tiszafured", gauge.Broad),
	} {
		if strings.Join(got, " ") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if border.SectionTo("zahony", "chop") != nil || !slices.Equal(border.Concerned("chop"), []string{"chop"}) {
		t.Error("a border station deals only with its neighbours")
	}
}

func TestInstants(t *testing.T) {
	budapest := must(time.LoadLocation("Europe/Budapest"))
	for wall, want := range map[string]string{"2027-01-11 10:00": "09:00", "2027-03-28 02:30": "", "2027-10-31 02:30": "00:30 01:30"} {
		var got []string
		for _, instant := range Instants(must(time.Parse("2006-01-02 15:04", wall)), budapest) {
			got = append(got, instant.UTC().Format("15:04"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q UTC, want %q", wall, got, want)
		}
	}
}

func TestTheSunOverBudapestAtTheSolstices(t *testing.T) {
	zone, city := must(time.LoadLocation("Europe/Budapest")), &Check{Latitude: 47.5, Longitude: 19.04}
	for day, want := range map[string][2]string{"2027-06-21": {"04:46", "20:45"}, "2026-12-21": {"07:29", "15:55"}} {
		at := func(clock string) time.Time {
			return must(time.ParseInLocation("2006-01-02 15:04", day+" "+clock, zone))
		}
		rise, set := city.Sun(at("00:10"), zone)
		if rise.Sub(at(want[0])).Abs() > 2*time.Minute || set.Sub(at(want[1])).Abs() > 2*time.Minute {
			t.Errorf("%s: got %s to %s, want %v", day, rise.In(zone), set.In(zone), want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(example())
	f.Fuzz(func(t *testing.T, file string) {
		if n, err := Parse([]byte(file)); err == nil {
			if _, err := json.Marshal(n); err != nil {
				t.Errorf("it was accepted, but cannot be stored: %v", err)
			}
		}
	})
}

func TestAKilometreIsBoundedByAllThatTheLineGives(t *testing.T) {
	for _, tc := range []struct {
		line, section string
		km            float64
		want          bool
	}{
		{"line-98", "tallya-abaujszanto", 20.8, true},
		{"line-98", "tallya-abaujszanto", 20.9, false},
		{"line-98", "tallya-abaujszanto", 1.5, false}, // The line is 38.3 km long, and has a crossing at 48.8.
		{"line-98", "abaujszanto-hidasnemeti", 20.7, false},
		{"line-98", "abaujszanto-hidasnemeti", 50, true},
		{"line-98", "abaujszanto-hidasnemeti", 450, false},
		{"line-84", "matraballa-kanazs", 10, false}, // Mátraballa has no kilometre, but crossings lie before it.
		{"line-84", "matraballa-kanazs", 24, true},
		{"border", "zahony-loop3", 1999, true}, // Nothing is known.
	} {
		net, _ := Builtin(tc.line)
		if got := net.MayLieIn(net.Section(tc.section), tc.km); got != tc.want {
			t.Errorf("km %v in %s: %v", tc.km, tc.section, got)
		}
		for _, s := range net.Sections {
			for _, x := range s.Crossings {
				if !net.MayLieIn(s, x.Km) {
					t.Errorf("%s has not room for its own crossing at km %v", s.ID, x.Km)
				}
			}
		}
	}
}
