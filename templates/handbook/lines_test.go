package handbook

import (
	"maps"
	"slices"
	"testing"

	"kordon/border/network"
)

// A refusal links to its clause, so the line's own book must explain each that its file can cite.
func TestEachControlledLineExplainsTheClausesOfItsRefusals(t *testing.T) {
	for _, name := range network.Builtins() {
		net, err := network.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		if net.Control == nil {
			continue
		}
		var explained []string
		for _, chapter := range open(t, name).Chapters {
			for _, rule := range chapter.Rules {
				explained = append(explained, rule.Clauses...)
			}
		}
		cited := slices.Collect(maps.Values(net.Control.Clauses))
		for _, check := range net.Control.Checks {
			cited = append(cited, check.Clause)
		}
		for _, clause := range cited {
			if !slices.Contains(explained, clause) {
				t.Errorf("%s does not explain %s", name, clause)
			}
		}
	}
}
