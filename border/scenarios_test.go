package border_test

import (
	"testing"

	"kordon/gateway/testkit"
)

func TestBorderScenarios(t *testing.T) { testkit.RunScenarios(t, "../examples/border", "border") }

func TestDegradedScenarios(t *testing.T) { testkit.RunScenarios(t, "../examples/degraded", "border") }
