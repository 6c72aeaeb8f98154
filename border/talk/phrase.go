package talk

import (
	"slices"
	"strings"

	"kordon/border"
	"kordon/border/record"
)

// Way says between whom a phrase is used.
type Way int

// The ways. A phrase may have several.
const (
	ToNeighbour Way = 1 << iota
	ToDriver
	FromDriver
	anyWay = ToNeighbour | ToDriver | FromDriver
)

// Code names a phrase. Its sentence is the text "message.talk.CODE".
type Code string

// The phrases that something else must know of.
const (
	Ready    Code = "ready"
	Stopped  Code = "stopped"
	Moving   Code = "moving"
	DutyEnds Code = "duty_ends"
	FreeText Code = "text"

	helpNeeded  Code = "help_needed"
	wagonDefect Code = "wagon_defect"
	escorts     Code = "escorts"
	noEscorts   Code = "no_escorts"

	locomotiveAt Code = "locomotive_at"
	noLocomotive Code = "no_locomotive"
)

// Phrase is a sentence that each reads in his own language.
type Phrase struct {
	Code    Code
	Opens   Way    // Where it can be said unasked. One with none is only an answer.
	slots   string // Its blanks, by their input fields.
	answers string // A phrase that has any is a question. Free text answers every question too.
}

// No phrase may let anything move, or be taken so. That is why no answer is a bare yes, and none
// says that a line or track is free.
var phrases = []Phrase{
	{"when_ready", ToNeighbour | ToDriver, "train", "ready ready_at not_known"},
	{"when_leaves", ToNeighbour | FromDriver, "train", "leaves_about not_known"},
	{"when_room", ToNeighbour, "train", "ask_again no_room not_known"},
	{"why_waiting", anyWay, "train", "waits_for not_known"},
	{"which_track", ToNeighbour | FromDriver, "train", "track_planned not_known"},
	{"how_many_wagons", ToNeighbour | ToDriver, "train", "has_wagons not_known"},
	{"which_last_wagon", ToNeighbour | ToDriver, "train", "last_wagon not_known"},
	{"when_locomotive", ToNeighbour, "train", "locomotive_at no_locomotive not_known"},
	{"when_checks_end", ToNeighbour | FromDriver, "train", "checks_ended checks_end_at not_known"},
	{"where_papers", anyWay, "train", "papers_with_driver papers_at not_known"},
	{"any_escorts", ToNeighbour | ToDriver, "train", "escorts no_escorts not_known"},
	{"where_are_you", ToDriver, "train", "at_km"},
	{"when_duty_ends", ToDriver, "train", "duty_ends"},
	{"need_help", ToDriver, "train", "help_needed mending"},
	{"when_relieved", FromDriver, "train", "relieved_at not_known"},
	{"call_me", anyWay, "", "calling call_in"},
	{Stopped, FromDriver, "train km", "stay help_arranged calling"},
	{"text_question", anyWay, "text", "not_known"},

	{Ready, ToNeighbour | FromDriver, "train", ""},
	{"ready_at", ToNeighbour | FromDriver, "train time", ""},
	{"leaves_about", ToNeighbour | ToDriver, "train time", ""},
	{"ask_again", ToNeighbour, "train time", ""},
	{"no_room", ToNeighbour, "train reason", ""},
	{"waits_for", anyWay, "train reason", ""},
	{"track_planned", ToNeighbour | ToDriver, "train track", ""},
	{"has_wagons", ToNeighbour | FromDriver, "train wagons", ""},
	{"last_wagon", ToNeighbour | FromDriver, "train wagon", ""},
	{wagonDefect, anyWay, "train wagon", ""},
	{locomotiveAt, ToNeighbour, "train time", ""},
	{noLocomotive, ToNeighbour, "train", ""},
	{"checks_ended", ToNeighbour, "train", ""},
	{"checks_end_at", ToNeighbour | ToDriver, "train time", ""},
	{"papers_with_driver", 0, "train", ""},
	{"papers_at", ToNeighbour | ToDriver, "train time", ""},
	{escorts, ToNeighbour | FromDriver, "train", ""},
	{noEscorts, 0, "train", ""},
	{"at_km", FromDriver, "train km", ""},
	{Moving, FromDriver, "train", ""},
	{DutyEnds, FromDriver, "train time", ""},
	{helpNeeded, 0, "train reason", ""},
	{"mending", FromDriver, "train minutes", ""},
	{"relieved_at", ToDriver, "train time", ""},
	{"come_to_office", ToDriver, "train", ""},
	{"stay", 0, "train", ""},
	{"help_arranged", 0, "train", ""},
	{"calling", 0, "", ""},
	{"call_in", 0, "minutes", ""},
	{"not_known", 0, "", ""},
	{FreeText, anyWay, "text", ""},
}

// Phrases lists those with which one can begin on a way, the questions first.
func Phrases(way Way) []Phrase {
	return slices.DeleteFunc(slices.Clone(phrases), func(p Phrase) bool { return p.Opens&way == 0 })
}

// Choices lists every code.
func (Code) Choices() (codes []string) {
	for _, p := range phrases {
		codes = append(codes, string(p.Code))
	}
	return codes
}

// Lookup returns the code's phrase, which is zero for an unknown one.
func (c Code) Lookup() Phrase {
	if i := slices.IndexFunc(phrases, func(p Phrase) bool { return p.Code == c }); i >= 0 {
		return phrases[i]
	}
	return Phrase{}
}

const formPrefix = "talk."

func (c Code) form() border.Form { return border.Form(formPrefix + c) }

// CallsToAct reports whether a message is a phrase that asks nothing, and yet cannot wait to be read.
func CallsToAct(m border.Message) bool {
	return m.Form == helpNeeded.form() || m.Form == wagonDefect.form() || m.Form == escorts.form()
}

// SaidManned reports whether the last word on it among a run's messages is that people ride on its wagons.
func SaidManned(messages []border.Message) (manned bool) {
	for _, m := range messages {
		manned = m.Form == escorts.form() || manned && m.Form != noEscorts.form()
	}
	return manned
}

// Slots lists the input fields that fill its blanks.
func (p Phrase) Slots() []string { return strings.Fields(p.slots) }

// Asks reports whether it waits for an answer.
func (p Phrase) Asks() bool { return p.answers != "" }

// Answers lists what can be said to it.
func (p Phrase) Answers() (answers []Phrase) {
	if !p.Asks() {
		return nil
	}
	for code := range strings.FieldsSeq(p.answers) {
		answers = append(answers, Code(code).Lookup())
	}
	return append(answers, FreeText.Lookup())
}

// Blank gives its sentence with dots for the slots, but for the train if that is known.
func (p Phrase) Blank(train string) record.Saying {
	facts := record.Facts{"train": train, "clock": "…"}
	for _, slot := range p.Slots() {
		if slot != "train" || train == "" {
			facts[slot] = "…"
		}
	}
	return record.Saying{Key: "message." + string(p.Code.form()), Facts: facts}
}
