package border

import (
	"cmp"
	"slices"

	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
)

var tokenCommands = []record.Command{
	onLine("token.take", takeToken, record.Crews),
	onLine("token.leave", leaveToken, record.Report, record.Crews),
	onLine("token.lose", loseToken, record.Report, record.Crews),
}

// The messages about a token.
const (
	FormTokenTaken Form = "token_taken"
	FormTokenLeft  Form = "token_left"
	FormTokenLost  Form = "token_lost"
)

// Custody says who has a bunch of keys, a scotch or a skid: a place, a train's crew, or a person.
type Custody struct {
	ID     string        `json:"id"` // The token's.
	Place  string        `json:"place,omitempty"`
	Track  string        `json:"track,omitempty"`
	Wagons string        `json:"wagons,omitempty"` // That it secures there.
	Run    string        `json:"run,omitempty"`
	Train  string        `json:"train,omitempty"`
	Person string        `json:"person,omitempty"` // Who signed for it.
	Lost   string        `json:"lost,omitempty"`   // The fault book's entry.
	Since  *record.Stamp `json:"since,omitempty"`
}

// Custodies has a record, under the token's id, for each that has ever moved. They are found by "run:ID".
var Custodies = record.Table[Custody]{Name: "holdings", Readers: trainReaders, Tags: func(h Custody) []string {
	return record.Tagged("run", h.Run)
}}

// CustodyOf returns who has a token.
func CustodyOf(tx *record.Tx, token network.Token) Custody {
	if h, ok := Custodies.Get(tx, token.ID); ok {
		return h
	}
	return Custody{ID: token.ID, Place: token.Home}
}

// Tokens lists what the train's crew holds.
func (t Train) Tokens(tx *record.Tx) []Custody { return Custodies.Find(tx, "run:"+t.ID) }

// TokenName names a token.
func TokenName(net *network.Network, id string) record.Saying {
	token := cmp.Or(net.Token(id), &network.Token{Kind: "other", Number: id})
	return record.Saying{Key: "token." + token.Kind, Facts: record.Facts{"number": token.Number}}
}

// Holder says where the token is.
func (h Custody) Holder(net *network.Network) record.Saying {
	key := "token.at_place"
	switch {
	case h.Lost != "":
		key = "token.lost"
	case h.Run != "":
		key = "token.on_train"
	case h.Place == "":
		key = "token.with_person"
	}
	p := Particulars{To: h.Place, Track: h.Track, Number: h.Wagons, Train: h.Train, Person: h.Person}
	return record.Saying{Key: key, Facts: p.Facts(net)}
}

// atHand reports whether the token can change hands at a place. A person brings it to a dispatcher.
func (h Custody) atHand(tx *record.Tx, place string) bool {
	switch {
	case h.Lost != "":
		return false
	case h.Run != "":
		t, _ := Trains.Get(tx, h.Run)
		return t.StandsAt(place)
	case h.Place == "":
		return !tx.Net.Place(place).Unstaffed()
	}
	return h.Place == place
}

func (h Custody) elsewhere(tx *record.Tx) error {
	facts := record.Facts{"token": TokenName(tx.Net, h.ID), "holder": h.Holder(tx.Net)}
	return record.Refuse("token.elsewhere", byTheLine, facts).On("token")
}

// pass records the new holder, who replaces the old one.
func (h Custody) pass(tx *record.Tx, form Form) Message {
	h.Since = new(tx.Stamp())
	Custodies.Put(tx, h.ID, h)
	p := Particulars{Token: h.ID, To: h.Place, Track: h.Track, Number: h.Wagons, Train: h.Train, Person: h.Person}
	return Message{Form: form, Particulars: p, Run: h.Run}
}

type tokenRef struct {
	Token string `json:"token" kind:"id"`
}

func (ref tokenRef) find(tx *record.Tx) (Custody, error) {
	token := tx.Net.Token(ref.Token)
	if token == nil {
		return Custody{}, record.NotFound("token", ref.Token)
	}
	return CustodyOf(tx, *token), nil
}

// findOwn is find for a step that a crew takes only with what it holds.
func (ref tokenRef) findOwn(tx *record.Tx) (Custody, error) {
	h, err := ref.find(tx)
	if t, held := Trains.Get(tx, h.Run); held {
		return h, t.speakAt(tx, t.Stand.Place)
	} else if err == nil && isCrew(tx) {
		return h, h.elsewhere(tx)
	}
	return h, err
}

type takeTokenInput struct {
	tokenRef
	Train  string `json:"train,omitempty" kind:"train"`
	Date   string `json:"date,omitempty" kind:"date"`
	Person string `json:"signed_by,omitempty" max:"80"`
}

func (in takeTokenInput) Validate() error {
	if in.Train == "" && in.Person == "" {
		return record.Invalid("train", "train_or_person", nil)
	}
	return nil
}

func takeToken(tx *record.Tx, in takeTokenInput) (record.Made, error) {
	was, err := in.find(tx)
	if err != nil {
		return record.Made{}, err
	}
	h := Custody{ID: was.ID, Person: in.Person}
	if in.Train != "" {
		t, err := TrainRef{in.Train, in.Date}.attend(tx)
		if err != nil {
			return record.Made{}, err
		}
		if !t.StandsAt(tx.Here) {
			return record.Made{}, t.notHere(tx)
		}
		h.Run, h.Train, h.Person = t.ID, t.Number, cmp.Or(in.Person, t.Speaker())
	}
	if tx.Net.Place(tx.Here) == nil || !was.atHand(tx, tx.Here) {
		return record.Made{}, was.elsewhere(tx)
	}
	return Post(tx, h.pass(tx, FormTokenTaken)), nil
}

type leaveTokenInput struct {
	tokenRef
	Track  string `json:"track,omitempty" max:"20"`
	Wagons string `json:"secured_wagons,omitempty"`
}

// leaveToken also takes back one that was lost and has been found.
func leaveToken(tx *record.Tx, in leaveTokenInput) (record.Made, error) {
	was, err := in.findOwn(tx)
	if err != nil {
		return record.Made{}, err
	}
	place := tx.Net.Place(tx.Here)
	if place == nil || was.Lost == "" && !was.atHand(tx, tx.Here) {
		return record.Made{}, was.elsewhere(tx)
	}
	if err := needTrack(tx, "track", tx.Here, in.Track); err != nil {
		return record.Made{}, err
	}
	faultbook.CloseFault(tx, was.Lost, "token_found")
	return Post(tx, Custody{ID: was.ID, Place: tx.Here, Track: in.Track, Wagons: in.Wagons}.pass(tx, FormTokenLeft)), nil
}

func loseToken(tx *record.Tx, in tokenRef) (record.Made, error) {
	was, err := in.findOwn(tx)
	if err != nil {
		return record.Made{}, err
	}
	if was.Lost != "" {
		return record.Made{}, was.elsewhere(tx)
	}
	fault := faultbook.Fault{Places: tx.Net.Dispatchers(), Finding: "token_lost", Found: tx.Stamp(), Subject: was.ID}
	return tellBoth(tx, Custody{ID: was.ID, Lost: faultbook.OpenFault(tx, fault)}.pass(tx, FormTokenLost)), nil
}

// keysWanted returns the first place where the claim's train would stop without keys that open it.
func (c Claim) keysWanted(tx *record.Tx, t Train) (place string, wanted []network.Token) {
	check := tx.Net.Check(network.Keys)
	m, meets := t.PendingMeeting(tx)
	homeward := tx.Net.Place(c.From).Unstaffed() && !tx.Net.Place(c.To).Unstaffed()
	if check == nil || c.Kind.Rescues() || check.Shared && meets && m.Sides[1].Run == t.ID {
		return "", nil
	}
	held := t.Tokens(tx)
	for _, stop := range c.Way()[1:] {
		if worksThere := stop == c.To && !homeward || meets && stop == m.Place; !worksThere {
			continue
		}
		fitting := where(tx.Net.Control.Tokens, func(token network.Token) bool { return slices.Contains(token.Opens, stop) })
		has := slices.ContainsFunc(held, func(h Custody) bool {
			return slices.ContainsFunc(fitting, func(token network.Token) bool { return token.ID == h.ID })
		})
		if len(fitting) > 0 && !has {
			return stop, fitting
		}
	}
	return "", nil
}

func (c Claim) needKeys(tx *record.Tx, t Train) error {
	place, wanted := c.keysWanted(tx, t)
	if place == "" {
		return nil
	}
	facts, names := t.factsAt(tx, place), make([]record.Saying, len(wanted))
	for i, token := range wanted {
		names[i] = TokenName(tx.Net, token.ID)
	}
	facts["tokens"] = names
	return refuseAt("token.missing", tx.Net.Check(network.Keys).Clause, facts).Because(NoKeys{wanted})
}
