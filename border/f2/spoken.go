package f2

import (
	"fmt"
	"regexp"
	"strconv"
)

// Spoken is the speeds and chainages that somebody hears in an order, and may repeat.
type Spoken struct {
	Speeds    []float64
	Chainages []string // In the spelling of [ChainageAt].
}

var (
	speedInText    = regexp.MustCompile(`(?i)(\d+)[\s\x{a0}]*(?:km/|км/)`)
	chainageInText = regexp.MustCompile(`\b\d{1,5}\s*\+\s*\d\d\b`)
)

// AddText adds the figures of a text as it was typed.
func (s *Spoken) AddText(text string) {
	for _, match := range speedInText.FindAllStringSubmatch(text, -1) {
		if speed, err := strconv.ParseFloat(match[1], 64); err == nil {
			s.Speeds = append(s.Speeds, speed)
		}
	}
	for _, match := range chainageInText.FindAllString(text, -1) {
		if metres, ok := Chainage(match).Metres(); ok {
			s.Chainages = append(s.Chainages, string(ChainageAt(float64(metres)/1000)))
		}
	}
}

// AddPoint adds the figures of a point's slots.
func (s *Spoken) AddPoint(p Point) {
	s.Speeds = append(s.Speeds, float64(p.Slots.SpeedKmh), float64(p.Slots.Speed2Kmh))
	for _, value := range p.Slots.filled() {
		switch value.(type) {
		case string, Chainage:
			s.AddText(fmt.Sprint(value))
		}
	}
}
