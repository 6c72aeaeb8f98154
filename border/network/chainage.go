package network

import (
	"fmt"
	"math"
)

// Chainage writes a kilometre as both railways mark it on the line: hectometres + metres.
func Chainage(km float64) string {
	metres := int(math.Round(km * 1000))
	return fmt.Sprintf("%d+%02d", metres/100, metres%100)
}
