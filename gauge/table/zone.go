package table

import (
	"regexp"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // The two clocks must be known on any machine.
)

// Zone is a clock that a file names. The zero Zone is none.
type Zone struct {
	Location *time.Location
	// Season is the abbreviation, if that is how the clock was named. It tells the two of a repeated
	// time apart. Out of its season it might mean the clock or the offset, and is an error.
	Season string
}

var (
	offset = regexp.MustCompile(`^(?:UTC|GMT)? ?([+-])(\d\d?)(?::?(00|30|45))?$`)
	// clockWords surround a clock's name: "за київським часом", "budapesti idő szerint".
	clockWords = set("time local europe idő szerint час часом за по")
	zones      = sync.OnceValue(func() map[string]Zone {
		all := map[string]Zone{"utc": {Location: time.UTC}, "gmt": {Location: time.UTC}, "z": {Location: time.UTC}}
		for _, z := range [][3]string{
			{"Europe/Budapest", "CET CEST", "budapest budapesti magyar hungarian közép-európai будапешт будапештом будапештський будапештським"},
			{"Europe/Kyiv", "EET EEST", "kyiv kiev uzhgorod kijev kijevi ukrán ukrainian kelet-európai київ києвом київський київським"},
		} {
			location, err := time.LoadLocation(z[0])
			if err != nil {
				panic(err) // The zones are compiled in.
			}
			for season := range strings.FieldsSeq(z[1]) {
				all[Fold(season)] = Zone{location, season}
			}
			for name := range set(z[2]) {
				all[name] = Zone{Location: location}
			}
		}
		return all
	})
)

// ParseZone reads an offset ("+02:00", "UTC+2"), UTC, or the clock of Budapest or Kyiv by its
// abbreviation or name.
func ParseZone(text string) (Zone, bool) {
	if text = strings.Trim(text, " ()"); text == "" || len(text) > maxDate {
		return Zone{}, false
	}
	if f := offset.FindStringSubmatch(strings.ToUpper(signs.Replace(text))); f != nil {
		seconds := atoi(f[2])*3600 + atoi(f[3])*60
		if f[1] == "-" {
			seconds = -seconds
		}
		// "+1" after a time means the next day as often as an offset.
		return Zone{Location: time.FixedZone(text, seconds)}, atoi(f[2]) <= 14 && len(text) > len("+1")
	}
	var name []string
	for word := range strings.FieldsSeq(Fold(text)) {
		if !clockWords[word] {
			name = append(name, word)
		}
	}
	zone, ok := zones()[strings.Join(name, " ")]
	return zone, ok
}
