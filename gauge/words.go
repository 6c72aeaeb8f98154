package gauge

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"

	"kordon/gauge/table"
)

//go:embed words.toml
var wordsTOML string

var words = decode[struct {
	Columns map[string][]string
	Values  map[string][][]string
	Remarks map[string][]string
	Prose   map[string][]string
}](wordsTOML)

// meanings holds, for each column of words, the value behind each folded spelling.
var meanings = func() map[string]map[string]string {
	all := map[string]map[string]string{}
	for column, values := range words.Values {
		all[column] = map[string]string{}
		for _, spellings := range values {
			for _, spelling := range spellings {
				all[column][table.Fold(spelling)] = spellings[0]
			}
		}
	}
	return all
}()

// Values lists the words that a column takes, or nil if it takes numbers or free text.
func Values(column string) (values []string) {
	for _, spellings := range words.Values[column] {
		values = append(values, spellings[0])
	}
	return values
}

// ValueName is the catalogue's word for one of a column's [Values].
func ValueName(column, value string) Text { return say("list." + column + "." + value) }

func (m Mode) name() Text { return ValueName("mode", string(m)) }

// seriesPattern is a UIC letter marking, such as "Eaos" or "Zacns". Its letters are in alphabetical order, unlike "Tanks".
var (
	seriesPattern = regexp.MustCompile(`^[EFGHIKLRSTUZ]a*b*c*d*e*f*g*h*i*k*l*m*n*o*p*q*r*s+[t-z]{0,2}(-[a-z]{1,2})?$`)
	seriesTypes   = map[byte]Type{
		'E': Open, 'F': Open, 'G': Covered, 'H': Covered, 'T': Covered, 'I': "reefer",
		'K': Flat, 'L': Flat, 'R': Flat, 'S': Flat, 'U': "other", 'Z': Tank,
	}
)

// parseType reads a letter marking, and returns any other text as it is.
func parseType(text string) (kind Type, unknown string) {
	if seriesPattern.MatchString(text) {
		return seriesTypes[text[0]], ""
	}
	return "", text
}

var (
	labelToken  = regexp.MustCompile(`\d+(?:[.,]\d+)*[A-Z]?`)
	labelFiller = regexp.MustCompile(`YES|RID|ADR|CLASS|OSZTÁLY|КЛАС|[\s+,;/().]`)
	labels      = strings.Fields("1 1.4 1.5 1.6 2 2.1 2.2 2.3 3 4 4.1 4.2 4.3 5 5.1 5.2 6 6.1 6.2 7 7A 7B 7C 7D 7E 7X 8 9 9A")
)

// parseLabels reads "3", "2,1", "1.1D" or "2.3+8 (+13)". The shunting labels 13 and 15 are dropped.
func parseLabels(text string) (found []Label, ok bool) {
	text = strings.ToUpper(text)
	if labelFiller.ReplaceAllString(labelToken.ReplaceAllString(text, ""), "") != "" {
		return nil, false
	}
	for _, token := range labelToken.FindAllString(text, -1) {
		parts := []string{strings.Replace(token, ",", ".", 1)}
		if parseLabel(parts[0]) == "" {
			parts = strings.Split(token, ",")
		}
		for _, part := range parts {
			label := parseLabel(part)
			if label == "" && part != "13" && part != "15" {
				return nil, false
			}
			if label != "" && !slices.Contains(found, label) {
				found = append(found, label)
			}
		}
	}
	if strings.Contains(text, "YES") {
		found = append(found, UnknownLabel)
	}
	return found, labelToken.MatchString(text)
}

func parseLabel(text string) Label {
	text = strings.TrimSuffix(text, ".0")
	if strings.HasPrefix(text, "1.") {
		text = strings.TrimRight(text, "ABCDEFGHJKLNS") // The compatibility group.
	}
	if text == "1.1" || text == "1.2" || text == "1.3" {
		text = "1"
	}
	if !slices.Contains(labels, text) {
		return ""
	}
	return Label(text)
}

var plateLines = regexp.MustCompile(`[\s/-]+(UN\s*)?`)

func parsePlate(text string) string { return plateLines.ReplaceAllString(strings.ToUpper(text), "/") }
