package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

var lineClearCommands = []record.Command{
	record.Declare("line.request", dispatchers, orByCrew(requestLine), record.Crews),
	record.Declare("line.seen", dispatchers, seeRequest),
	record.Declare("line.grant", dispatchers, grantLine),
	record.Declare("line.refuse", dispatchers, refuseLine),
	record.Declare("line.withdraw", dispatchers, withdrawConsent, record.Urgent),
	record.Declare("line.hold", dispatchers, orByCrew(holdTrain), record.Urgent, record.Crews),
}

type requestInput struct {
	TrainRef
	To       string   `json:"to" kind:"place"`
	ReturnKm *float64 `json:"return_km,omitempty" max:"2000"`
	Escort   string   `json:"escort,omitempty"`
	Ahead    bool     `json:"ahead,omitempty"` // It may be a train that has this place's consent, but has not left.
	lineRequest
}

type requestResult struct {
	ID string `json:"id"`
	// On a controlled line: whether it is granted already, and what each limit made of the train.
	State  track.State            `json:"state,omitempty"`
	Checks map[string]gauge.Level `json:"checks,omitempty"`
}

func requestLine(tx *record.Tx, in requestInput) (requestResult, error) {
	if err := tx.NeedPlace("to", in.To); err != nil {
		return requestResult{}, err
	}
	t, ok := in.rescanning(tx)
	if !ok {
		var err error
		if t, err = in.FindOnRoute(tx); err != nil {
			return requestResult{}, err
		}
	}
	if t.Running { // It could be asked for ahead only once it had left.
		if err := tx.After(t.ReportedAt); err != nil {
			return requestResult{}, err
		}
	}
	c, err := in.request(tx, t)
	if err != nil || c.Via == nil {
		return requestResult{ID: c.ID}, err
	}
	return requestResult{c.ID, c.State, c.verdicts()}, in.alsoFor(tx, t)
}

func (in requestInput) request(tx *record.Tx, t Train) (Claim, error) {
	rescan := in.isRescan(tx, t)
	if err := in.needToLeave(tx, t, rescan); err != nil {
		return Claim{}, err
	}
	way := []string{tx.Here, in.To}
	if !rescan {
		way = t.way(tx.Here, in.To)
	} else if err := needBeyondGate(tx, in.ReturnKm); err != nil {
		return Claim{}, err
	}
	c := newClaim(tx, "", t, way...)
	c.ReturnKm, c.Escort, c.Rescan = in.ReturnKm, in.Escort, rescan
	err := cmp.Or(c.needTurningPoint(tx, "return_km"), in.shape(tx, t, &c))
	if err == nil {
		c, err = c.ask(tx, t)
	}
	if err != nil {
		return c, err
	}
	m := c.requestMessage()
	m.Person, m.Riders = c.Escort, slices.Concat(t.dated(tx), t.Kind.riders(), c.riders(tx, t), in.declarations())
	Post(tx, m, c.To)
	return c, nil
}

func (c Claim) requestMessage() Message {
	if c.State == track.Granted { // One dispatcher controls the whole way, and has nobody to ask.
		return c.message(FormSent)
	}
	return c.message(c.form(FormRequest, FormTripRequest))
}

// needTurningPoint refuses an out-and-back trip to a kilometre that its claim would not cover.
func (c Claim) needTurningPoint(tx *record.Tx, field string) error {
	if c.ReturnKm == nil {
		return nil
	}
	return NeedWithin(tx, field, *c.ReturnKm, c.Sections(tx.Net)...)
}

// needToLeave refuses a train that is not to leave the acting place for the one that is asked.
func (in requestInput) needToLeave(tx *record.Tx, t Train, rescan bool) error {
	own, next := t.claims(tx), t.Next(tx.Here)
	comingBack := slices.ContainsFunc(own, func(c Claim) bool { return c.State == track.Out && c.ReturnKm != nil })
	within := t.StandsAt(tx.Here) || t.Approaches(tx.Here) && !comingBack || in.Ahead && t.Expects(tx, tx.Here)
	if tx.Net.Control != nil { // It is asked for where it stands, as far along its route as is wanted.
		within = t.StandsAt(tx.Here)
		if slices.Contains(t.Route[t.Leg+1:], in.To) {
			next = in.To
		} else if within && t.Stand.Place != "" {
			return record.Refuse("train.not_turned", byTheLine, t.factsAt(tx, in.To))
		}
	}
	switch {
	case t.Cancelled != nil:
		return t.RefuseCancelled(tx)
	case t.Agreement.Lacking():
		return record.Refuse("plan.not_agreed/"+string(t.Agreement), "G5", record.Facts{"train": t.Number})
	case rescan:
	case t.Finished || !within || next == "":
		return t.notHere(tx)
	case in.To != next:
		return record.Invalid("to", "not_next", record.Facts{"train": t.Number, "next": tx.Net.NameOf(next)})
	}
	if i := slices.IndexFunc(own, func(c Claim) bool { return c.From == tx.Here }); i >= 0 {
		return record.Refuse("line.already_requested", "3.1", record.Facts{"train": t.Number, "state": own[i].State})
	}
	return nil
}

// seeRequest lets the sender know that his request is on the receiver's screen.
func seeRequest(tx *record.Tx, in ClaimRef) (record.Made, error) {
	_, c, err := findRequest(tx, in)
	if err == nil && c.SeenAt.IsZero() {
		c.SeenAt = tx.At
		c.save(tx)
	}
	return record.Made{ID: c.ID}, err
}

func findRequest(tx *record.Tx, ref ClaimRef) (Train, Claim, error) {
	t, c, err := ref.find(tx, consenter, track.Requested)
	if err != nil {
		return t, c, err
	}
	if c.State != track.Requested {
		return t, c, record.Refuse("line.not_requested", "3.1", record.Facts{"train": t.Number})
	}
	return t, c, tx.After(c.LastStep())
}

type grantInput struct {
	ClaimRef
	Gauge   gauge.Gauge `json:"gauge"`
	Onward  bool        `json:"onward,omitempty"`
	Witness string      `json:"witness,omitempty" max:"80" only:"controlled"`
}

func grantLine(tx *record.Tx, in grantInput) (grantResult, error) {
	t, c, err := findRequest(tx, in.ClaimRef)
	if err != nil {
		return grantResult{}, err
	}
	if in.Gauge != c.Gauge {
		facts := record.Facts{"train": c.Train, "chosen": in.Gauge, "from": tx.Net.NameOf(c.From)}
		return grantResult{}, record.Refuse("line.gauge_mismatch", "3.1", facts).On("gauge")
	}
	given, unwanted := consent(tx, c.Consents)
	c, err = c.advance(tx, t)
	if err = cmp.Or(err, unwanted, c.needWitness(tx, in.Witness)); err != nil {
		return grantResult{}, err
	}
	m := c.message(c.form(FormConsent, FormTripConsent))
	if m.Riders = c.riders(tx, t); in.Witness != "" {
		m.Riders = append(m.Riders, Item{Kind: "witness", Particulars: Particulars{Person: in.Witness}})
	}
	made := grantResult{ID: Post(tx, m, c.From).ID}
	given.Message = made.ID
	c.save(tx)
	if in.Onward {
		made.askOnward(tx, t)
	}
	return made, nil
}

type objectionInput struct {
	ClaimRef
	Reason Reason `json:"reason" kind:"note" suggest:"no_track yard_full shunting border_check obstruction signal_failure wagon_defect"`
}

type refusalInput struct {
	objectionInput
	AskAgain int `json:"ask_again_minutes,omitempty" min:"1" max:"1440"`
}

func refuseLine(tx *record.Tx, in refusalInput) (record.Made, error) {
	_, c, err := findRequest(tx, in.ClaimRef)
	if err != nil {
		return record.Made{}, err
	}
	if in.AskAgain > 0 {
		c.AskAgain = tx.At.Add(time.Duration(in.AskAgain) * time.Minute)
	}
	c.become(tx, track.Refused)
	m := c.message(FormRefused)
	m.Reason, m.Until = in.Reason, c.AskAgain
	return Alert(tx, m, c.From), nil
}

func withdrawConsent(tx *record.Tx, in objectionInput) (record.Made, error) {
	t, c, err := in.find(tx, consenter, track.Granted)
	switch {
	case err != nil:
		return record.Made{}, err
	case c.State == track.Out:
		return record.Made{}, c.alreadyDeparted(tx)
	case c.State != track.Granted:
		return record.Made{}, record.Refuse("line.not_granted/withdraw", "3.3", record.Facts{"train": t.Number})
	}
	if err := tx.After(c.LastStep()); err != nil {
		return record.Made{}, err
	}
	return c.withdraw(tx, in.Reason), nil
}

type holdInput struct {
	ClaimRef
	SignalCleared bool   `json:"signal_cleared,omitempty"`
	Track         string `json:"track,omitempty" max:"20"`
}

func holdTrain(tx *record.Tx, in holdInput) (record.Made, error) {
	t, c, err := in.find(tx, sender, track.Requested, track.Granted, track.Withdrawn)
	switch {
	case err != nil:
		return record.Made{}, err
	case c.State == track.Out:
		return record.Made{}, c.alreadyDeparted(tx)
	case c.ID == "":
		return record.Made{}, record.Refuse("line.not_granted/hold", "3.4", record.Facts{"train": t.Number})
	}
	if err := tx.After(c.LastStep()); err != nil {
		return record.Made{}, err
	}
	c.become(tx, track.Held)
	m := c.message(FormHeld)
	m.Track = in.Track
	if !in.SignalCleared {
		return Post(tx, m, c.To), nil
	}
	m.Form = FormHeldAtSignal
	made := Post(tx, m, c.To)
	s := SectionOf(tx, c.Section)
	s.Holds = append(s.Holds, Hold{ID: made.ID, Run: c.Run, Train: c.Train, From: c.From, Gauge: c.Gauge, Track: in.Track})
	Sections.Put(tx, s.ID, s)
	return made, nil
}
