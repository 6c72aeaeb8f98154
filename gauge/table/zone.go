package table

import (
	"regexp"
	"slices"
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
			{"Europe/Budapest", "CET CEST", "budapest budapesti magyar hungarian közép-európai будапешт будапештом будапештський будапештським угорський угорським"},
			{"Europe/Kyiv", "EET EEST", "kyiv kiev uzhgorod kijev kijevi ukrán ukrainian kelet-európai київ києвом київський київським український українським"},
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

var (
	// timeWords make a clock of the name beside them, unless it is one of the plainWords.
	timeWords  = set("time idő időben час часом время europe")
	plainWords = set("local planned scheduled station helyi tervezett menetrendi szerint місцевий місцевим плановий за по у в")
	farZones   = set("msk мск utc gmt bst wet est edt")
)

// namesClock reports whether the end of a heading is about a clock, though not one that is known.
func namesClock(text string) bool {
	words := slices.DeleteFunc(strings.Fields(Fold(text)), func(word string) bool { return plainWords[word] })
	return slices.ContainsFunc(words, func(word string) bool { return farZones[word] || timeWords[word] && len(words) > 1 })
}

// Clock is the one that the prose on the row's sheet names for its times: "Times are UTC", «за київським часом».
// It is an error if there are two, or one that is not known.
func (r Row) Clock() (Zone, error) { return r.part.clock() }

func (p *part) clockIn(prose []string) (found Zone, err error) {
	for _, text := range prose {
		text = quoteAt(text, maxHeading)
		unclear := &Error{Key: "table.unclear_clock", Value: text, Reading: &p.table.Reading}
		if moscow.MatchString(Fold(text)) {
			return Zone{}, unclear
		}
		for _, zone := range zonesIn(text) {
			if found.Location != nil && found.Location.String() != zone.Location.String() {
				return Zone{}, unclear
			}
			found = Zone{Location: zone.Location} // An abbreviation here stands for the clock all year.
		}
	}
	return found, nil
}

var (
	zoneInProse = regexp.MustCompile(`\b(?:(?:UTC|GMT)(?: ?[+−-]\d\d?(?::\d\d)?)?|[CE]ES?T)\b`)
	// The 1520 mm railways' common systems keep Moscow time.
	moscow      = regexp.MustCompile(`(?:^| )(?:(?:msk|мск)(?: |$)|(?:moscow|moszkvai|москов\S*) (?:time|ido|час|врем)|(?:час|время) москов)`)
	stampBefore = regexp.MustCompile(`\d:\d\d \(?$`)
)

func zonesIn(text string) (found []Zone) {
	for _, at := range zoneInProse.FindAllStringIndex(text, -1) {
		// "Printed 09:43 CET" says nothing of the other times.
		if zone, ok := ParseZone(text[at[0]:at[1]]); ok && !stampBefore.MatchString(text[:at[0]]) {
			found = append(found, zone)
		}
	}
	words := strings.Fields(Fold(text))
	for i, word := range words {
		if !timeWords[word] {
			continue
		}
		for _, name := range [][]string{words[max(0, i-2):i], words[max(0, i-1):i], words[i+1 : min(len(words), i+2)]} {
			if zone := zones()[strings.Join(name, " ")]; zone.Location != nil && zone.Location != time.UTC {
				found = append(found, zone)
			}
		}
	}
	return found
}
