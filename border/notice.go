package border

import (
	"slices"
	"time"

	"kordon/border/record"
	"kordon/border/track"
)

var noticeCommands = []record.Command{
	record.Declare("train.cancel", Planners, cancelTrain),
	record.Declare("train.delay", Planners, delayTrain),
	record.Declare("notice.answer", record.Who{record.Dispatcher, record.Stationmaster, record.Controller}, answerNotice),
}

type noticeResult struct {
	ID          string `json:"id"`
	Late        bool   `json:"late"`
	MinutesLate int    `json:"minutes_late"`
	Excused     bool   `json:"excused,omitempty"`
}

// giveNotice tells the route of a train that is added or cancelled. A late notice is still given,
// and marked: refusing it would not make the train run.
func giveNotice(tx *record.Tx, t Train, form Form, reason Reason, alert bool) noticeResult {
	m := Message{Form: form, Particulars: t.Particulars(), Run: t.ID, Late: t.NoticeLate, Excused: t.Excused}
	m.Time, m.Reason, m.Riders = t.Departs, reason, t.Kind.riders()
	return noticeResult{ID: t.tellRoute(tx, m, alert).ID, Late: m.Late > 0, MinutesLate: m.Late, Excused: m.Excused}
}

// tellRoute posts a message to the places of the route. Closing a left-over alerts none of them.
func (t Train) tellRoute(tx *record.Tx, m Message, alert bool) record.Made {
	if alert {
		return Alert(tx, m, t.Route...)
	}
	return Post(tx, m, t.Route...)
}

type cancelInput struct {
	TrainRef
	Reason Reason `json:"reason" kind:"note" suggest:"no_load no_locomotive no_crew wagon_defect border_check weather"`
}

func cancelTrain(tx *record.Tx, in cancelInput) (noticeResult, error) {
	t, err := in.FindOnRoute(tx)
	switch {
	case err != nil:
		return noticeResult{}, err
	case t.Cancelled != nil:
		return noticeResult{}, t.RefuseCancelled(tx)
	case t.UnderWay() || t.Finished:
		return noticeResult{}, record.Refuse("plan.already_departed", tx.Net.Figures.Notice.Clause,
			record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)})
	}
	return t.cancel(tx, in.Reason), nil
}

// cancel is never late for a train that nobody was still waiting for.
func (t Train) cancel(tx *record.Tx, reason Reason) noticeResult {
	lapsed := t.Lapsed(tx)
	if t.Cancelled, t.NoticeLate = new(tx.Stamp()), t.MinutesLate(tx); lapsed || t.Agreement.Lacking() {
		t.NoticeLate = 0
	}
	t.Excused = t.excused(tx)
	Trains.Put(tx, t.ID, t)
	result := giveNotice(tx, t, FormCancel, reason, !lapsed)
	giveUpClaims(tx, t, reason)
	return result
}

// giveUpClaims ends the unused claims of a train that will not run. Only the sending dispatcher knows
// that it has not left, so anybody else only withdraws the consent, and the track stays taken.
func giveUpClaims(tx *record.Tx, t Train, reason Reason) {
	for _, c := range t.claims(tx) {
		switch {
		case c.State == track.Out:
		case c.State == track.Requested || c.From == tx.Here && tx.Actor.Role == record.Dispatcher:
			c.become(tx, track.Held)
		case c.State == track.Granted:
			c.withdraw(tx, reason)
		}
	}
}

type delayInput struct {
	TrainRef
	Minutes int    `json:"minutes" max:"43200"`
	Reason  Reason `json:"reason" kind:"note" suggest:"border_check late_connection no_locomotive no_crew wagon_defect shunting weather"`
}

type delayResult struct {
	ID       string    `json:"id"`
	Expected time.Time `json:"expected"`
}

func delayTrain(tx *record.Tx, in delayInput) (delayResult, error) {
	t, err := in.FindOnRoute(tx)
	if err != nil {
		return delayResult{}, err
	}
	if t.Cancelled != nil {
		return delayResult{}, t.RefuseCancelled(tx)
	}
	t.EndDelayAlerts(tx, t.Route...)
	t.Delay = in.Minutes
	Trains.Put(tx, t.ID, t)
	m := Message{Form: FormDelay, Particulars: t.Particulars(), Run: t.ID}
	m.Time, m.Minutes, m.Reason = t.Expected(), in.Minutes, in.Reason
	m.Unseen = where(t.Route[t.Leg:], func(place string) bool {
		return !t.Finished && (place != tx.Actor.At || tx.Actor.Role != record.Dispatcher)
	})
	return delayResult{ID: Post(tx, m, t.Route...).ID, Expected: t.Expected()}, nil
}

// EndDelayAlerts takes the train's delay off some boards: it has a newer one, or has been seen there itself.
func (t Train) EndDelayAlerts(tx *record.Tx, places ...string) {
	if t.Delay == 0 {
		return
	}
	for _, m := range MessagesOfRun(tx, t.ID) {
		if unseen := where(m.Unseen, func(p string) bool { return !slices.Contains(places, p) }); m.Form == FormDelay && len(unseen) < len(m.Unseen) {
			m.Unseen = unseen
			Messages.Put(tx, m.ID, m)
		}
	}
}

type answerInput struct {
	Notice    string `json:"notice" kind:"id"`
	Agree     bool   `json:"agree"`
	Authority string `json:"authority,omitempty"`
}

// Answerers lists the places that may answer a notice: its receivers on the other railway.
func (m Message) Answerers(tx *record.Tx) []string {
	return where(m.Receivers(), func(place string) bool { return tx.Net.Crosses(m.Stamp.Place, place) })
}

func answerNotice(tx *record.Tx, in answerInput) (record.Made, error) {
	notice, _ := Messages.Get(tx, in.Notice)
	if !slices.Contains([]Form{FormExtra, FormCancel, FormDelay}, notice.Form) {
		return record.Made{}, record.NotFound("notice", in.Notice)
	}
	if answerers := notice.Answerers(tx); len(answerers) == 0 {
		return record.Made{}, record.Refuse("auth.forbidden/no_answer", "G5", record.Facts{"train": notice.Train})
	} else if err := tx.NeedPost(answerers...); err != nil {
		return record.Made{}, err
	}
	if err := tx.After(notice.Stamp.At); err != nil {
		return record.Made{}, err
	}
	t, _ := Trains.Get(tx, notice.Run)
	form, answer := FormNotAgreed, NotAgreed
	if in.Agree {
		form, answer = FormAgreed, Agreed
	}
	decides := t.Extra == notice.ID && t.Agreement != ""
	takesBack := decides && t.Agreement == Agreed && !in.Agree
	if takesBack && (t.UnderWay() || t.Finished) {
		facts := record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)}
		return record.Made{}, record.Refuse("plan.already_departed/agreed", "G5", facts)
	}
	if decides {
		t.Agreement = answer
		Trains.Put(tx, t.ID, t)
	}
	seen(tx, notice.ID)
	for _, earlier := range MessagesOfRun(tx, t.ID) { // An answer that no longer holds alerts nobody.
		if earlier.About == notice.ID && len(earlier.Unseen) > 0 && (earlier.Form == FormAgreed) != in.Agree {
			earlier.Unseen = nil
			Messages.Put(tx, earlier.ID, earlier)
		}
	}
	m := Message{Form: form, Particulars: t.Particulars(), Run: t.ID, About: notice.ID}
	m.Person = in.Authority
	made := Alert(tx, m, t.Route...)
	if takesBack {
		giveUpClaims(tx, t, "not_agreed")
	}
	return made, nil
}
