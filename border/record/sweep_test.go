package record

import (
	"slices"
	"testing"
)

func TestTheStretchsPartsHaveEachEntryOnce(t *testing.T) {
	for whole, want := range map[Stretch][]Stretch{
		{}:      nil,
		{5, 5}:  {{5, 5}},
		{5, 10}: {{5, 7}, {8, 10}},
		{5, 11}: {{5, 7}, {8, 10}, {11, 11}},
	} {
		if got := whole.Parts(3); !slices.Equal(got, want) {
			t.Errorf("%v is cut into %v, want %v", whole, got, want)
		}
	}
}
