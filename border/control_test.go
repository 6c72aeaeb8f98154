package border_test

import (
	"testing"

	"kordon/gateway/testkit"
)

var branchLines = []string{"line-98", "line-84", "line-103"}

func TestBranchLineScenarios(t *testing.T) {
	for _, line := range branchLines {
		t.Run(line, func(t *testing.T) { testkit.RunScenarios(t, "../examples/"+line, line) })
	}
}
