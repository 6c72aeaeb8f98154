package talk

import (
	"cmp"
	"reflect"
	"slices"

	"kordon/border"
	"kordon/border/record"
)

// Speakers are those who talk.
var Speakers = record.Who{record.Dispatcher, record.Driver}

// Commands lists the commands of talk.
func Commands() []record.Command {
	return []record.Command{
		record.Declare("talk.say", Speakers, say),
		record.Declare("talk.answer", Speakers, answer),
		record.Declare("talk.withdraw", Speakers, withdraw),
		record.Declare("talk.close_many", record.Who{record.Dispatcher}, closeMany),
	}
}

type sayInput struct {
	To     string `json:"to,omitempty" kind:"place"`
	Driver string `json:"driver,omitempty"`
	Train  string `json:"train,omitempty" kind:"train"`
	Date   string `json:"date,omitempty" kind:"date"`
	filled
}

func say(tx *record.Tx, in sayInput) (record.Made, error) {
	s, way, err := in.address(tx)
	if err != nil {
		return record.Made{}, err
	}
	phrase := in.Phrase.Lookup()
	if phrase.Opens&way == 0 {
		return record.Made{}, record.Invalid("phrase", "not_this_way", nil)
	}
	if s.Particulars, err = in.particulars(tx, s.Train); err != nil {
		return record.Made{}, err
	}
	if phrase.Asks() {
		s.Awaits = s.Hearers
	}
	open, _ := Open(tx, places(s.parties())[0])
	if i := slices.IndexFunc(open, s.repeats); i >= 0 {
		return record.Made{ID: open[i].ID}, nil
	}
	if in.Phrase == Moving || in.Phrase == Stopped { // Only his latest word of where he stands holds.
		for _, earlier := range Sayings.Find(tx, driverTag(s.Driver.User, s.Run)) {
			if earlier.Phrase == Stopped && earlier.Waits() {
				earlier.end(tx, "overtaken")
			}
		}
	}
	return s.post(tx), nil
}

// repeats reports whether the same question still waits for the same hearers.
func (s Said) repeats(q Said) bool {
	return q.Phrase == s.Phrase && q.Run == s.Run && q.Speaker == s.Speaker && q.Driver == s.Driver &&
		slices.Equal(q.Awaits, s.Hearers) && reflect.DeepEqual(q.Particulars, s.Particulars)
}

// address works out who speaks to whom, and about which run.
func (in sayInput) address(tx *record.Tx) (s Said, way Way, err error) {
	s = Said{Phrase: in.Phrase, Speaker: Party(tx)}
	switch {
	case s.Speaker == Cab && in.To+in.Driver != "", s.Speaker != Cab && (in.To == "") == (in.Driver == ""):
		return s, 0, record.Invalid("to", "one_hearer", nil)
	case in.Train == "" && (in.To == "" || slices.Contains(in.Phrase.Lookup().Slots(), "train")):
		return s, 0, record.Invalid("train", "required", nil)
	}
	var t border.Train
	if in.Train != "" {
		if t, err = (border.TrainRef{Train: in.Train, Date: in.Date}).Find(tx); err == nil && s.Speaker != Cab {
			err = t.NeedSay(tx)
		}
		if s.Run, s.Train = t.ID, t.Number; err != nil {
			return s, 0, err
		}
	}
	switch {
	case in.To != "":
		if s.Hearers = []string{in.To}; !slices.Contains(Neighbours(tx.Net, tx.Here), in.To) {
			err = cmp.Or(tx.NeedPlace("to", in.To), error(record.Invalid("to", "no_neighbour", nil)))
		}
		return s, ToNeighbour, err
	case s.Speaker == Cab:
		way, s.Driver, s.Hearers = FromDriver, border.Hand{Name: tx.Actor.Name, User: tx.Actor.User}, Ends(tx, t)
		if in.Phrase != Stopped && in.Phrase != Moving {
			s.Hearers = s.Hearers[:1]
		}
	default:
		way, s.Hearers = ToDriver, []string{Cab}
		if s.Driver, err = border.FindHand(tx, "driver", in.Driver); err != nil {
			return s, 0, err
		}
	}
	switch facts := (record.Facts{"train": t.Number, "name": s.Driver.Name}); {
	case s.Driver.User == "":
		err = record.Refuse("talk.no_account", "", facts)
	case !Drives(tx, t, s.Driver.User):
		err = record.Refuse("auth.forbidden/not_its_driver", "", facts)
	case !InTouch(tx, t):
		err = record.Refuse("talk.run_over", "", facts)
	}
	return s, way, err
}

// post stores it, and puts it into its places' books. What is no question wants to be seen there.
func (s Said) post(tx *record.Tx) record.Made {
	s.ID, s.Stamp = Sayings.NewID(tx), tx.Stamp()
	Sayings.Put(tx, s.ID, s)
	return s.tell(tx, border.Message{Form: s.Phrase.form(), Particulars: s.Particulars, About: s.Answers}, !s.Waits())
}

func (s Said) tell(tx *record.Tx, m border.Message, alert bool) record.Made {
	if m.Run = s.Run; s.Driver.User != "" {
		kind := "to_driver"
		if s.Speaker == Cab {
			kind = "from_driver"
		}
		m.Riders = []border.Item{{Kind: kind, Particulars: border.Particulars{Train: s.Train, Person: s.Driver.Name}}}
	}
	if alert {
		return border.Alert(tx, m, places(s.Hearers)...)
	}
	return border.Post(tx, m, places(s.Hearers)...)
}

func (s Said) end(tx *record.Tx, why string) {
	s.Ended = why
	Sayings.Put(tx, s.ID, s)
}

type questionRef struct {
	Question string `json:"question" kind:"id"`
}

// Question returns a question that the actor may know of. Another driver's does not exist for a driver.
func Question(tx *record.Tx, id string) (Said, bool) {
	q, ok := Sayings.Get(tx, id)
	return q, ok && q.Phrase.Lookup().Asks() && (Party(tx) != Cab || q.Driver.User == tx.Actor.User)
}

// find refuses unless the actor is one of those whose step it is, and the question still waits.
func (ref questionRef) find(tx *record.Tx, proper func(Said) []string) (Said, error) {
	q, ok := Question(tx, ref.Question)
	switch {
	case !ok:
		return q, record.NotFound("question", ref.Question)
	case !slices.Contains(proper(q), Party(tx)):
		return q, record.Refuse("auth.forbidden/not_your_question", "", nil)
	case q.Ended != "":
		return q, record.Refuse("talk.not_waiting/ended", "", nil)
	case !q.Waits() || Party(tx) != q.Speaker && !q.WaitsFor(Party(tx)):
		return q, record.Refuse("talk.not_waiting", "", nil)
	}
	return q, tx.After(q.Stamp.At)
}

type answerInput struct {
	questionRef
	filled
}

// answer ends the wait at the answerer's own post only: both ends of a section must decide about a stop.
func answer(tx *record.Tx, in answerInput) (record.Made, error) {
	q, err := in.find(tx, func(q Said) []string { return q.Hearers })
	if err != nil {
		return record.Made{}, err
	}
	if !slices.Contains(q.Phrase.Lookup().Answers(), in.Phrase.Lookup()) {
		return record.Made{}, record.Invalid("phrase", "no_answer_to_it", nil)
	}
	s := Said{Phrase: in.Phrase, Run: q.Run, Speaker: Party(tx), Hearers: without(q.parties(), Party(tx)), Driver: q.Driver, Answers: q.ID}
	if s.Particulars, err = in.particulars(tx, q.Train); err != nil {
		return record.Made{}, err
	}
	q.Awaits = without(q.Awaits, s.Speaker)
	Sayings.Put(tx, q.ID, q)
	return s.post(tx), nil
}

// withdraw alerts only of a stop, which somebody may have begun to act on.
func withdraw(tx *record.Tx, in questionRef) (record.Made, error) {
	q, err := in.find(tx, func(q Said) []string { return []string{q.Speaker} })
	if err != nil {
		return record.Made{}, err
	}
	q.end(tx, "withdrawn")
	m := border.Message{Form: formPrefix + "withdrawn", Particulars: border.Particulars{Train: q.Train, Time: q.Stamp.At}, About: q.ID}
	return q.tell(tx, m, q.Phrase == Stopped), nil
}

type closeManyInput struct {
	Questions []string `json:"questions,omitempty" kind:"id" items:"500"`
}

// closeMany gives up the left-over questions that the place has asked or been asked.
func closeMany(tx *record.Tx, in closeManyInput) (result border.Closed, err error) {
	for _, id := range in.Questions {
		q, err := Sayings.Need(tx, "questions", id)
		if err == nil {
			err = tx.NeedPost(places(q.parties())...)
		}
		switch {
		case err != nil:
			return border.Closed{}, err
		case Sayings.Lapsed(tx, q):
			q.end(tx, "closed")
			result.Closed++
		default:
			result.Kept = append(result.Kept, id)
		}
	}
	return result, nil
}
