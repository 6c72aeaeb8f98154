package f2

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Direction is the way a train runs on a line.
type Direction string

// Even is away from the line's origin, so from Hungary to Ukraine; Odd is towards it (17.1.2).
const (
	Even Direction = "even"
	Odd  Direction = "odd"
)

// Choices lists the values that a form or an API call may give.
func (Direction) Choices() []string { return []string{string(Even), string(Odd)} }

// Number is a train number of appendix 17.
type Number struct {
	Base int
	// Against marks a train that runs against its parity. It is written as the suffix -1 on an even
	// number and -2 on an odd one, and is part of the number in every message (17.1.3).
	Against bool
}

var (
	numberDigits = figure("number.digits")
	firstFreight = figure("number.first_freight")
	numbering    = load[struct {
		Clause      string
		Ranges      []struct{ From, To, Class string }
		BandsClause string `toml:"bands_clause"`
		Bands       []struct {
			Digits      []int
			From, Until int
		}
	}]("numbers.toml")

	// Word processors turn the hyphen into a dash, and the rule book itself prints "- 1".
	plainNumber = strings.NewReplacer(" ", "", "\u00a0", "", "–", "-", "—", "-", "‑", "-", "−", "-")
)

// ParseNumber reads a number such as "45231" or "45231-2". If it is not one, the findings say why.
func ParseNumber(text string) (Number, Findings) {
	var found Findings
	digits, suffix, suffixed := strings.Cut(plainNumber.Replace(strings.TrimSpace(text)), "-")
	base, err := strconv.ParseUint(digits, 10, 31)
	if err != nil || base == 0 || len(digits) > numberDigits.whole() {
		found.add(Error, "number.malformed", numberDigits.Clause, "train", text, "digits", numberDigits.whole())
		return Number{}, found
	}
	n := Number{Base: int(base), Against: suffixed}
	if suffixed && "-"+suffix != n.suffix() {
		found.add(Error, "number.wrong_suffix", "17.1.3", "train", text, "right", n.String())
		return Number{}, found
	}
	return n, nil
}

func (n Number) suffix() string {
	if !n.Against {
		return ""
	}
	return "-" + strconv.Itoa(1+n.Base%2)
}

func (n Number) String() string { return strconv.Itoa(n.Base) + n.suffix() }

// Direction is the way that the number says the train runs.
func (n Number) Direction() Direction {
	if (n.Base%2 == 0) != n.Against {
		return Even
	}
	return Odd
}

// Running returns the number as it must be written for a run in direction d.
func (n Number) Running(d Direction) Number {
	plain := Number{Base: n.Base}
	return Number{Base: n.Base, Against: plain.Direction() != d}
}

// Freight reports whether the number is in the freight group.
func (n Number) Freight() bool { return n.Base >= firstFreight.whole() }

// WithForeign shows the neighbour railway's number as the working timetable does (15.3): in
// brackets, before the domestic number of a train that enters and after that of one that leaves.
func (n Number) WithForeign(foreign string, entering bool) string {
	if entering {
		return fmt.Sprintf("[%s] %s", foreign, n)
	}
	return fmt.Sprintf("%s [%s]", n, foreign)
}

// Class is what table 1 says of a number. Zone and District are 0 where it names none.
type Class struct {
	Name           string
	Zone, District int
}

// Class looks the number up in table 1; ok is false for an unassigned one.
func (n Number) Class() (class Class, ok bool) {
	padded := fmt.Sprintf("%0*d", numberDigits.whole(), n.Base)
	for _, r := range numbering.Ranges {
		class, from, to := Class{Name: r.Class}, r.From, r.To
		if i := strings.IndexAny(from, "zd"); i >= 0 {
			digit := padded[i : i+1]
			switch {
			case from[i] == 'z' && digit >= "5":
				class.Zone = int(digit[0] - '0')
			case from[i] == 'd' && digit >= "2" && digit <= "4":
				class.District = int(digit[0] - '0')
			default:
				continue
			}
			from, to = from[:i]+digit+from[i+1:], to[:i]+digit+to[i+1:]
		}
		if from <= padded && padded <= to {
			return class, true
		}
	}
	return Class{}, false
}

// NumberUse is a train number and what is known of the train that bears it.
type NumberUse struct {
	Train     string    `json:"train"`
	Direction Direction `json:"direction,omitempty"`
	// Freight and Passenger are both false for a train of another or an unknown kind.
	Freight   bool `json:"freight,omitempty"`
	Passenger bool `json:"passenger,omitempty"`
	// Foreign marks a number given by another railway or by international agreement (17.1.4).
	Foreign bool `json:"foreign,omitempty"`
}

// Check says what the number means and what is wrong with it. A foreign number gets no error:
// appendix 17 does not bind the neighbour.
func (u NumberUse) Check() Findings {
	n, found := ParseNumber(u.Train)
	if len(found) == 0 {
		found = append(u.misuses(n), n.meaning()...)
	}
	for i := range found {
		if u.Foreign && found[i].Level == Error {
			found[i].Level = Warning
		}
	}
	return found
}

// Warnings lists only what is wrong with the number, and never as an error: for a train that runs
// under it whatever the appendix says.
func (u NumberUse) Warnings() Findings {
	u.Foreign = true
	return u.Check().Without(Note).Without(Unchecked)
}

func (u NumberUse) misuses(n Number) (found Findings) {
	if u.Direction == "" {
		found.unknown("direction", "17.1.2")
	} else {
		found.when(n.Direction() != u.Direction, Error, "number.direction", "17.1.3",
			"train", n.String(), "right", n.Running(u.Direction).String())
	}
	group := []any{"train", n.String(), "first", firstFreight.whole()}
	found.when(u.Freight && !n.Freight(), Warning, "number.not_freight", firstFreight.Clause, group...)
	found.when(u.Passenger && n.Freight(), Warning, "number.not_passenger", firstFreight.Clause, group...)
	class, assigned := n.Class()
	found.when(!assigned || class.Name == "reserve", Warning, "number.unassigned", numbering.Clause, "train", n.String())
	return found
}

func (n Number) meaning() (found Findings) {
	class, assigned := n.Class()
	found.when(assigned, Note, "number.class."+class.Name, numbering.Clause)
	found.when(class.Zone != 0, Note, "number.zone", "17.2.1", "zone", class.Zone)
	found.when(class.District != 0, Note, "number.district", "17.2.1", "district", class.District)
	found.add(Note, "number."+string(n.Direction()), "17.1.2")
	for _, band := range numbering.Bands {
		found.when(!n.Freight() && slices.Contains(band.Digits, n.Base%10), Note, "number.band",
			numbering.BandsClause, "from", band.From, "until", band.Until)
	}
	return found
}
