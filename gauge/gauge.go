// Package gauge knows the two track gauges of the border: their wagon numbers, train lists,
// and marshalling and brake rules. It reads no clock, disk or network.
package gauge

import "strconv"

// Gauge is the distance between the rails, in millimetres.
type Gauge int

// The gauges that meet at the border.
const (
	Broad    Gauge = 1520
	Standard Gauge = 1435
)

// Valid reports whether g is one of the two gauges.
func (g Gauge) Valid() bool { return g == Broad || g == Standard }

func (g Gauge) String() string { return strconv.Itoa(int(g)) }

// Choices lists the values that a form or an API call may give.
func (Gauge) Choices() []string { return []string{Broad.String(), Standard.String()} }
