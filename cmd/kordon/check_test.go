package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kordon/gauge"
)

const trainLists = "../../examples/trainlists"

func check(t *testing.T, stdin string, args ...string) (status int, output string) {
	t.Helper()
	var out strings.Builder
	root := rootCommand()
	root.SetArgs(append([]string{"check", "--lang", "en"}, args...))
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetErr(&out)
	return run(t.Context(), root), out.String()
}

// listCase is a NAME.expect.json file.
type listCase struct {
	File, Says                 string
	Gauge, Exit                int
	Errors, Warning, Unchecked []string
	Names                      map[string]int
	Report                     map[string]any
}

func TestExampleTrainLists(t *testing.T) {
	names, _ := filepath.Glob(filepath.Join(trainLists, "*.expect.json"))
	if len(names) == 0 {
		t.Fatal("no examples")
	}
	for _, name := range names {
		t.Run(strings.TrimSuffix(filepath.Base(name), ".expect.json"), func(t *testing.T) {
			var want listCase
			if data, err := os.ReadFile(name); err != nil || json.Unmarshal(data, &want) != nil {
				t.Fatalf("cannot read the case: %v", err)
			}
			status, output := check(t, "", filepath.Join(trainLists, want.File), "--gauge", strconv.Itoa(want.Gauge), "--json")
			if status != want.Exit || !strings.Contains(output, want.Says) {
				t.Fatalf("exit %d, want %d and %q: %s", status, want.Exit, want.Says, output)
			}
			if status != statusUnreadable {
				want.compare(t, []byte(output))
			}
		})
	}
}

func (want listCase) compare(t *testing.T, output []byte) {
	var whole map[string]any
	var report gauge.Report
	if json.Unmarshal(output, &whole) != nil || json.Unmarshal(output, &report) != nil {
		t.Fatalf("not JSON: %s", output)
	}
	if !holds(whole, want.Report) {
		t.Errorf("want %v in %s", want.Report, output)
	}
	rules, wagons := map[gauge.Level][]string{}, map[string][]int{}
	for _, f := range report.Findings {
		rules[f.Level], wagons[f.Rule] = append(rules[f.Level], f.Rule), append(wagons[f.Rule], f.Wagons...)
	}
	if got := slices.Compact(slices.Sorted(slices.Values(rules[gauge.Error]))); !slices.Equal(got, want.Errors) {
		t.Errorf("errors %v, want %v", got, want.Errors)
	}
	for level, some := range map[gauge.Level][]string{gauge.Warning: want.Warning, gauge.Unchecked: want.Unchecked} {
		for _, rule := range some {
			if !slices.Contains(rules[level], rule) {
				t.Errorf("no %s finding %s", level, rule)
			}
		}
	}
	for rule, position := range want.Names {
		if !slices.Contains(wagons[rule], position) {
			t.Errorf("%s does not name wagon %d", rule, position)
		}
	}
}

// holds reports whether got has all that want has.
func holds(got, want any) bool {
	part, isObject := want.(map[string]any)
	if !isObject {
		return reflect.DeepEqual(got, want)
	}
	whole, _ := got.(map[string]any)
	for key, value := range part {
		if !holds(whole[key], value) {
			return false
		}
	}
	return true
}

func TestCheckOptions(t *testing.T) {
	const list = "number;axles;tare_t;load_t;coupler_mm;braked_t\n315553751001;4;22;50;1040;36\n"
	for _, tc := range []struct {
		args   string
		status int
		says   string
	}{
		{"--gauge 1435", 0, "braked to 50 %"},
		{"--gauge 1435 --brake-percent 51", statusUnfit, "37 t is needed"},
		{"--gauge 1435 --locomotive-coupler 950 --lang uk", statusUnfit, "із локомотивом 90 мм"},
		{"", statusUnreadable, "--gauge must be one of 1520, 1435"},
		{"--gauge 1435 --route north", statusUnreadable, "--route"},
		{"--gauge 1435 --brake-percent -1", statusUnreadable, "from 1 to 300"},
		{"--gauge 1435 --weather", statusUnreadable, "unknown flag"},
	} {
		if status, output := check(t, list, strings.Fields("- "+tc.args)...); status != tc.status || !strings.Contains(output, tc.says) {
			t.Errorf("%s: exit %d\n%s", tc.args, status, output)
		}
	}
	_, output := check(t, "", filepath.Join(trainLists, "1435-light-wagon-inside.csv"), "--gauge", "1435")
	if !strings.Contains(output, "What would make the train fit:\n  1. Put wagon 10 ") {
		t.Errorf("no fix in\n%s", output)
	}
}
