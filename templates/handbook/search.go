package handbook

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Limits of a search, far above what anyone types or reads.
const (
	MaxQueryRunes = 100
	MaxHits       = 50
)

// Hit is a place in the book that matches a query.
type Hit struct {
	Path    string
	Within  Text // The chapter, station or list.
	Text    Text
	Clauses []string
	Words   bool // A term or phrase, which is no use in one language.
}

type entry struct {
	Hit
	name  []string // Words of a signal's name or of a term: a match there comes first.
	words []string
}

func (b *Book) buildIndex() {
	add := func(h Hit, name string, more ...Text) {
		all := join(" ", append(more, h.Text)...)
		b.index = append(b.index, entry{h, skeletons(name), skeletons(all.HU + " " + all.UK + " " + all.EN)})
	}
	for _, c := range b.Chapters {
		add(Hit{c.Path(), c.Title, c.Summary, nil, false}, "", c.Title)
		for _, r := range c.Rules {
			more := []Text{r.Heading}
			for _, row := range r.Rows {
				more = append(more, row.Text)
			}
			add(Hit{r.Path, c.Title, r.Text, r.Clauses, false}, "", more...)
		}
	}
	for _, station := range b.Stations {
		for _, s := range station.Signals {
			more := []Text{station.Title, s.Note}
			for _, a := range s.Aspects {
				more = append(more, a.Look, a.Meaning)
			}
			add(Hit{s.Path(), station.Title, join(": ", s.Title, s.Where), s.Clauses, false}, s.Names, more...)
		}
	}
	for _, list := range b.Terms {
		for _, e := range list.Entries {
			add(Hit{Root + "/glossary#" + list.ID, list.Title, e.Text, nil, true}, e.HU+" "+e.UK+" "+e.EN)
		}
	}
	for _, list := range b.Phrases {
		for _, e := range list.Entries {
			add(Hit{Root + "/phrases#" + list.ID, list.Title, e.Text, nil, true}, "")
		}
	}
}

// Search finds what holds every word of the query, best first. It minds neither case, accents nor
// alphabet: "Solovka" finds «Соловка», and a Latin "H1" the Cyrillic «Н1». A clause finds its rule.
func (b *Book) Search(query string) []Hit {
	if utf8.RuneCountInString(query) > MaxQueryRunes {
		query = string([]rune(query)[:MaxQueryRunes])
	}
	var wanted [][]string
	for _, word := range words(query) {
		wanted = append(wanted, b.widened(readings(word)))
	}
	cited, _ := b.Find(query)
	var ranks [5][]Hit
	for _, e := range b.index {
		switch {
		case len(wanted) == 0:
		case e.Path == cited && strings.Contains(query, "."):
			ranks[0] = append(ranks[0], e.Hit)
		case hasAll(e.name, wanted, same):
			ranks[1] = append(ranks[1], e.Hit)
		case !e.Words && hasAny(e.name, wanted) && hasAll(e.words, wanted, resembles): // «Сигнал А Захонь»: an "a" is in any text.
			ranks[2] = append(ranks[2], e.Hit)
		case hasAll(e.words, wanted, startsWith):
			ranks[3] = append(ranks[3], e.Hit)
		case hasAll(e.words, wanted, resembles):
			ranks[4] = append(ranks[4], e.Hit)
		}
	}
	hits := slices.Concat(ranks[:]...)
	return hits[:min(len(hits), MaxHits)]
}

// widened adds to a word's readings what else people call that thing.
func (b *Book) widened(readings []string) []string {
	all := slices.Clone(readings)
	for _, group := range b.Alike {
		if alike := skeletons(strings.Join(group, " ")); hasAll(readings, [][]string{alike}, strings.HasPrefix) {
			all = append(all, alike...)
		}
	}
	return all
}

func same(word, typed string) bool { return word == typed }

func hasAny(have []string, wanted [][]string) bool {
	return hasAll(have, [][]string{slices.Concat(wanted...)}, same)
}

func hasAll(have []string, wanted [][]string, match func(word, typed string) bool) bool {
	return !slices.ContainsFunc(wanted, func(readings []string) bool {
		return !slices.ContainsFunc(readings, func(typed string) bool {
			return slices.ContainsFunc(have, func(word string) bool { return match(word, typed) })
		})
	})
}

// startsWith takes a letter or two as a whole word: they are a signal's name, not a beginning.
func startsWith(word, typed string) bool {
	return word == typed || len(typed) > 2 && strings.HasPrefix(word, typed)
}

// resembles allows for Hungarian compounds and for Ukrainian endings.
func resembles(word, typed string) bool {
	stem := strings.TrimRight(typed, "aeiou")
	return startsWith(word, typed) || len(stem) >= 4 && strings.Contains(word, stem)
}

// words splits a text into lower-case words without accents. An apostrophe joins, as in «роз'їзд».
func words(text string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) || strings.ContainsRune("'’ʼ`", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
	return strings.FieldsFunc(plain, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func skeletons(text string) []string {
	all := words(text)
	for i, word := range all {
		all[i] = skeleton(word)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// readings are what a typed word may stand for: its sound, or its look in the other alphabet.
func readings(word string) []string {
	all := []string{skeleton(word), skeleton(looksLatin.Replace(word))}
	switch {
	case !strings.ContainsFunc(word, unicode.IsLetter):
	case len(word) > 4 && !strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII }):
	default: // A signal's name, or a word that mixes the alphabets.
		all = append(all, skeleton(looksCyrillic.Replace(word)), skeleton(looksCyrillic.Replace(zeroIsO.Replace(word))))
	}
	return all
}

// skeleton spells a word in Latin letters, and merges what Hungarian, English and Ukrainian
// transliterations spell differently.
func skeleton(word string) string {
	letters := []rune(spellings.Replace(sounds.Replace(word)))
	return string(slices.CompactFunc(letters, func(a, b rune) bool { return a == b && unicode.IsLetter(a) }))
}

var (
	sounds = replacer("а a б b в v г h ґ g д d е e є ie ж zh з z и i і i к k л l м m н n о o п p р r с s т t у u " +
		"ф f х kh ц c ч ch ш sh щ shch ю iu я ia ы i э e ь - ъ -")
	spellings     = replacer("ch ch cs ch sh s sz s zh zh zs zh kh h g h ts c y i j i w v")
	looksCyrillic = replacer("a а b в c с e е h н i і k к m м o о p р t т x х y у")
	looksLatin    = replacer("а a в b с c е e н h і i к k м m о o р p т t х x у y")
	zeroIsO       = replacer("0 o")
)

// replacer reads pairs from a list of words, in which "-" stands for nothing.
func replacer(pairs string) *strings.Replacer {
	return strings.NewReplacer(strings.Split(strings.ReplaceAll(pairs, "-", ""), " ")...)
}
