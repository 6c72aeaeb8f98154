package ledger

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

func TestEveryStepOfABadNightIsInTheBooksOfBothStations(t *testing.T) {
	auditScenarios(t, "degraded", network.Default)
}

func TestABranchLineKeepsTheSameBooks(t *testing.T) {
	for _, line := range []string{"line-98", "line-84", "line-103"} {
		auditScenarios(t, line, line)
	}
}

func auditScenarios(t *testing.T, folder, line string) {
	files, err := filepath.Glob("../../examples/" + folder + "/*.jsonl")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scenarios: %v", err)
	}
	for _, file := range files {
		t.Run(folder+"/"+filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			s := testkit.NewShiftOn(t, line)
			s.Run(file)
			s.Read("auditor@MAV", func(tx *record.Tx) { auditBooks(t, tx, s.Desk.Printer(i18n.UK, "MAV")) })
		})
	}
}

func auditBooks(t *testing.T, tx *record.Tx, p i18n.Printer) {
	for _, o := range border.Orders.Find(tx, record.All) {
		for _, item := range o.Items {
			if said := p.Value(item.Saying(tx.Net)); strings.Contains(said, record.NoFigure) {
				t.Errorf("a figure is missing in %q", said)
			}
		}
	}
	opened := map[[2]string][]Book{}
	for _, m := range border.Messages.Find(tx, record.All) {
		for _, place := range tx.Net.Dispatchers() {
			day := m.Days[place]
			if day == "" {
				continue
			}
			key := [2]string{place, day}
			if opened[key] == nil {
				opened[key] = openAll(t, tx, p, place, day)
			}
			register, messages := opened[key][0], opened[key][1]
			has := func(b Book, texts ...string) bool {
				return slices.ContainsFunc(lines(b), func(line string) bool {
					lacks := func(text string) bool { return !strings.Contains(line, strings.ReplaceAll(text, "\u00a0", " ")) }
					return strings.HasPrefix(line, "~") == m.Void() && !slices.ContainsFunc(texts, lacks)
				})
			}
			said := messages.p.Value(m.Saying(tx.Net))
			if strings.Contains(said, record.NoFigure) {
				t.Errorf("a figure is missing in %q", said)
			}
			if !has(messages, said) {
				t.Errorf("the message book of %s lacks %q", place, said)
			}
			report := m.Form == border.FormDeparted || m.Form == border.FormArrived
			if report && !has(register, m.Train, register.p.Clock(m.Time)) || !report && m.Void() && !has(register, said) {
				t.Errorf("the register of %s lacks %q:\n%s", place, said, strings.Join(lines(register), "\n"))
			}
		}
	}
}

// openAll opens every book of the shelf, and lays the handover out too.
func openAll(t *testing.T, tx *record.Tx, p i18n.Printer, place, day string) (all []Book) {
	span, err := books.Open(tx, place, day, "")
	testkit.Must(t, err)
	for _, kind := range books.Shelf {
		all = append(all, Lay(p, books.ImprintOf(tx, span), kind.Open(tx, span), books.Equipment{}))
	}
	for _, b := range append(handoverAt(t, tx, p, place).Parts, all...) {
		if screen := b.Screen(); len(screen.Rows) != len(b.Rows) || b.Title() == "" || b.Empty() == "" {
			t.Errorf("%s of %s cannot be shown", b.Name, place)
		}
	}
	return all
}
