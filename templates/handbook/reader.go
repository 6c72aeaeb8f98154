package handbook

import (
	"regexp"
	"slices"
	"strings"

	"kordon/i18n"
)

// Reader is how somebody reads a book: in one language, or in several side by side.
type Reader struct {
	Printer i18n.Printer
	Langs   []i18n.Lang
}

// NewReader reads in lang alone, or in Hungarian and Ukrainian if lang is not one of Kordon's.
func NewReader(p i18n.Printer, lang i18n.Lang) Reader {
	if lang.Valid() {
		return Reader{p.In(lang), []i18n.Lang{lang}}
	}
	return Reader{p, []i18n.Lang{i18n.HU, i18n.UK}}
}

// Version is a text in one language.
type Version struct {
	Lang i18n.Lang
	Text string
}

// Versions gives a text in each of the reader's languages, but never the same words twice.
func (r Reader) Versions(t Text) (versions []Version) {
	for _, lang := range r.Langs {
		versions = append(versions, Version{lang, t.In(string(lang))})
	}
	return slices.CompactFunc(versions, func(a, b Version) bool { return a.Text == b.Text })
}

// Join writes a text's versions one after the other.
func (r Reader) Join(t Text, separator string) string {
	var texts []string
	for _, v := range r.Versions(t) {
		texts = append(texts, v.Text)
	}
	return strings.Join(texts, separator)
}

// Label is the catalogue's text under "handbook." and key, as a text of the book.
func (r Reader) Label(key string, pairs ...any) Text {
	return Text{}.each(func(lang, _ string) string { return r.Printer.In(i18n.Lang(lang)).T("handbook."+key, pairs...) })
}

// Cite writes clauses as they are shown beside a rule.
func (r Reader) Cite(clauses []string) Text {
	return Text{}.each(func(lang, _ string) string {
		shown := slices.Clone(clauses)
		for i, clause := range shown {
			if General(clause) {
				shown[i] = r.Printer.In(i18n.Lang(lang)).T("page.general_provisions")
			}
		}
		return strings.Join(slices.Compact(shown), ", ")
	})
}

var fraction = regexp.MustCompile(`^\d+\.\d+$`)

// Cell writes a table's cell with the reader's decimal mark.
func (r Reader) Cell(cell string) string {
	if r.Langs[0] != i18n.EN && fraction.MatchString(cell) {
		return strings.Replace(cell, ".", ",", 1)
	}
	return cell
}

// Pair is the reader of the glossary and the phrase book, which are no use in one language.
func (r Reader) Pair() Reader {
	r.Langs = slices.Clone(r.Langs)
	for _, lang := range []i18n.Lang{i18n.HU, i18n.UK} {
		if !slices.Contains(r.Langs, lang) {
			r.Langs = append(r.Langs, lang)
		}
	}
	return r
}
