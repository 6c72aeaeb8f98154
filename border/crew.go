package border

import (
	"cmp"
	"slices"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

var crewCommands = []record.Command{
	onLine("crew.sign_on", signOn, record.Crews),
	onLine("crew.sign_off", signOff, record.Crews),
	onLine("train.makeup", declareMakeup, record.Crews),
}

// The messages of a crew about itself and its train.
const (
	FormDriverOn  Form = "driver_on"
	FormLeaderOn  Form = "leader_on"
	FormDriverOff Form = "driver_off"
	FormLeaderOff Form = "leader_off"
	FormMakeup    Form = "makeup"
)

// Working is what a controlled line knows of a run besides its plan and position.
type Working struct {
	Driver  Hand     `json:"driver,omitzero"`
	Leader  Hand     `json:"leader,omitzero"` // The chief conductor or shunting leader.
	Makeup  Makeup   `json:"makeup,omitzero"`
	Meeting string   `json:"meeting,omitempty"` // Its latest.
	Formed  string   `json:"formed,omitempty"`  // The run that turned into this one.
	Silent  Outage   `json:"silent,omitempty"`  // While the crew cannot be reached.
	Dispute *Dispute `json:"dispute,omitempty"`
}

// Makeup is a train as its crew declares it. A zero is unknown, and its check says "not checked".
type Makeup struct {
	LengthM     float64 `json:"length_m,omitempty" min:"1" max:"2000"`
	AxleLoadKN  float64 `json:"axle_load_kn,omitempty" min:"1" max:"400"`
	WagonCount  int     `json:"wagon_count,omitempty" max:"200"`
	RearEngine  bool    `json:"rear_engine,omitempty"`
	RearCoach   bool    `json:"rear_coach,omitempty"`
	DriverOnly  bool    `json:"driver_only,omitempty"`
	OverLength  bool    `json:"over_length,omitempty"` // Declared, where the track lengths are unknown.
	Light       bool    `json:"light_vehicle,omitempty"`
	SpecialLoad string  `json:"special_load,omitempty" of:"11 22 33 44 55 66 77 88 99"`
	LoadPermit  string  `json:"load_permit,omitempty" max:"60"` // An individual permit for that load.
}

type jobRef struct {
	TrainRef
	Job string `json:"crew_job" of:"driver leader"`
}

// of returns the job's place in a crew, and the messages for taking it and giving it up.
func (ref jobRef) of(w *Working) (post *Hand, on, off Form) {
	if ref.Job == "leader" {
		return &w.Leader, FormLeaderOn, FormLeaderOff
	}
	return &w.Driver, FormDriverOn, FormDriverOff
}

type signOnInput struct {
	jobRef
	Name  string `json:"name,omitempty" max:"80"` // A dispatcher gives it, with the account if there is one.
	User  string `json:"account,omitempty" max:"80"`
	Phone string `json:"mobile,omitempty" max:"30"`
	Track string `json:"track,omitempty" max:"20"` // For a train that starts on the line.

	Unexamined    bool   `json:"unexamined,omitempty"`
	Pilot         string `json:"line_pilot,omitempty" max:"80"`
	LinesidePhone bool   `json:"lineside_phone,omitempty"`
}

func signOn(tx *record.Tx, in signOnInput) (record.Made, error) {
	t, err := in.Find(tx)
	if err != nil {
		return record.Made{}, err
	}
	hand := Hand{Name: in.Name, User: in.User, Phone: in.Phone}
	post, form, _ := in.of(&t.Working)
	if isCrew(tx) {
		hand.Name, hand.User = tx.Actor.Name, tx.Actor.User
	} else if hand, err = hand.withAccount(tx); err != nil {
		return record.Made{}, err
	}
	switch {
	case hand.Name == "":
		return record.Made{}, record.Invalid("name", "required", nil)
	case !t.Open():
		return record.Made{}, t.notHere(tx)
	case isCrew(tx) && post.Name != "" && post.User != hand.User:
		return record.Made{}, record.Refuse("crew.taken", byTheLine, record.Facts{"train": t.Number, "person": post.Name})
	}
	if err := cmp.Or(hand.needFree(tx, t), in.admitted(tx), t.takeGround(tx, in.Track)); err != nil {
		return record.Made{}, err
	}
	*post = hand
	return t.tellOfCrew(tx, form, hand), nil
}

func (t Train) tellOfCrew(tx *record.Tx, form Form, hand Hand) record.Made {
	Trains.Put(tx, t.ID, t)
	m := t.about(form, t.Route[t.Leg])
	m.Person, m.Number = hand.Name, hand.Phone
	return Alert(tx, m, tx.Net.Controllers(m.To)...)
}

// needFree keeps a person to one train at a time. Only an account tells who he is: names repeat.
func (h Hand) needFree(tx *record.Tx, t Train) error {
	for _, other := range LatestRunsOf(tx, h.User, recentRuns) {
		if other.ID != t.ID && other.Open() && !other.Lapsed(tx) && other.HasAboard(h.User) {
			facts := record.Facts{"person": h.Name, "train": other.Number, "date": record.Day(other.Date)}
			return record.Refuse("crew.elsewhere", byTheLine, facts).Because(OnAnotherTrain{})
		}
	}
	return nil
}

// signOff leaves the train its ground, keys and permission. It cannot use that without a driver.
func signOff(tx *record.Tx, in jobRef) (record.Made, error) {
	t, err := in.attend(tx)
	if err != nil {
		return record.Made{}, err
	}
	post, _, form := in.of(&t.Working)
	hand := *post
	switch facts := (record.Facts{"train": t.Number, "person": hand.Name}); {
	case hand.Name == "":
		return record.Made{}, record.Refuse("crew.not_signed_on/job", byTheLine, facts)
	case isCrew(tx) && hand.User != tx.Actor.User:
		return record.Made{}, record.Refuse("auth.forbidden/job", "", facts)
	case t.Running:
		return record.Made{}, record.Refuse("crew.running", byTheLine, facts)
	}
	*post = Hand{}
	return t.tellOfCrew(tx, form, hand), nil
}

// admitted asks what F.2 appendix 6 asks of a driver. The train's speed and doors are not known here.
func (in signOnInput) admitted(tx *record.Tx) error {
	if in.Job != "driver" {
		return nil
	}
	if tx.Net.Check(network.Admission) != nil {
		return RefuseBy("crew.not_admitted", f2.Admission{
			LocalExam: !in.Unexamined || in.Pilot != "", CheckedIn: true,
			LinesidePhone: in.LinesidePhone, RadioOrMobile: in.Phone != "",
		}.Check())
	}
	if in.Unexamined {
		return record.Refuse("crew.not_admitted", byTheLine, nil).On("unexamined")
	}
	return nil
}

func (t Train) needSignOn(tx *record.Tx) error {
	check := cmp.Or(tx.Net.Check(network.SignOn), tx.Net.Check(network.Admission))
	if check == nil || t.Working.Driver.Name != "" || t.isNewGroup(tx) {
		return nil
	}
	return refuseAt("crew.not_signed_on", check.Clause, record.Facts{"train": t.Number}).Because(NotSignedOn{})
}

type makeupInput struct {
	TrainRef
	Makeup
}

func declareMakeup(tx *record.Tx, in makeupInput) (record.Made, error) {
	t, err := in.attend(tx)
	if err != nil {
		return record.Made{}, err
	}
	if t.Running {
		return record.Made{}, t.notHere(tx)
	}
	t.Working.Makeup = in.Makeup
	Trains.Put(tx, t.ID, t)
	m := t.about(FormMakeup, t.Route[t.Leg])
	m.Slots = map[string]string{"length": figure(in.LengthM), "axle_load": figure(in.AxleLoadKN)}
	return Post(tx, m), nil
}

// makeup fills what the crew has not declared from the attached train list.
func (t Train) makeup() Makeup {
	m := t.Working.Makeup
	if t.Consist != nil {
		m.LengthM, m.WagonCount = cmp.Or(m.LengthM, t.Consist.LengthM), cmp.Or(m.WagonCount, t.Consist.Wagons)
	}
	return m
}

// heads reports whether a run of places leads towards an end of the line.
func heads(net *network.Network, way []string, end string) bool {
	return slices.Contains(net.Route(way[0], end, 0), way[len(way)-1])
}
