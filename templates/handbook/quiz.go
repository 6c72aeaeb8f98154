package handbook

import (
	"math/rand/v2"
	"slices"
)

// Question is one question of a practice quiz: on a rule, a signal's aspect or a term.
type Question struct {
	Ask     Text    // For a rule.
	Signal  *Signal // For an aspect.
	Aspect  *Aspect
	Term    Text // For a term, which is asked in one language and answered in another.
	Choices []Text
	Right   int
	Path    string // Where to read it up.
	Clauses []string
}

// Quiz draws up to ten questions. The same seed gives the same quiz, so that marking it needs
// nothing stored.
func (b *Book) Quiz(seed uint64) []Question {
	random := rand.New(rand.NewPCG(seed, 1520)) //nolint:gosec // A practice quiz has no secrets.
	quiz := slices.Concat(
		some(random, b.signalQuestions(), 4), some(random, b.ruleQuestions(), 4), some(random, b.termQuestions(), 2))
	for i := range quiz {
		q := &quiz[i]
		right := q.Choices[0]
		q.Choices = some(random, append(some(random, q.Choices[1:], 2), right), 3)
		q.Right = slices.Index(q.Choices, right)
	}
	return quiz
}

func some[T any](random *rand.Rand, all []T, n int) (picked []T) {
	for _, i := range random.Perm(len(all))[:min(n, len(all))] {
		picked = append(picked, all[i])
	}
	return picked
}

func (b *Book) ruleQuestions() (questions []Question) {
	for _, c := range b.Chapters {
		for _, r := range c.Rules {
			if len(r.Answers) > 0 {
				questions = append(questions, Question{Ask: r.Ask, Choices: r.Answers, Path: r.Path, Clauses: r.Clauses})
			}
		}
	}
	return questions
}

// signalQuestions takes the wrong answers from the same signal's other aspects: those are the ones
// to confuse it with, and another signal's might be true of this one too.
func (b *Book) signalQuestions() (questions []Question) {
	for _, station := range b.Stations {
		for _, s := range station.Signals {
			for _, a := range s.Aspects {
				choices := []Text{a.Meaning}
				for _, other := range s.Aspects {
					if !slices.Contains(choices, other.Meaning) {
						choices = append(choices, other.Meaning)
					}
				}
				if len(choices) > 2 && a.Means[0] != "stop" { // Nobody needs to practise red.
					questions = append(questions, Question{Signal: s, Aspect: a, Choices: choices, Path: s.Path(), Clauses: s.Clauses})
				}
			}
		}
	}
	return questions
}

func (b *Book) termQuestions() (questions []Question) {
	for _, list := range b.Terms {
		for _, e := range list.Entries {
			choices := []Text{e.Text}
			for _, other := range list.Entries {
				if other.HU != e.HU && other.UK != e.UK && other.EN != e.EN {
					choices = append(choices, other.Text)
				}
			}
			if len(choices) > 2 {
				questions = append(questions, Question{Term: e.Text, Choices: choices, Path: Root + "/glossary#" + list.ID})
			}
		}
	}
	return questions
}
