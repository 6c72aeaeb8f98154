package prepare

import (
	"strconv"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/record"
	"kordon/gauge"
)

// The messages about a train's list.
const (
	FormList        border.Form = "list"
	FormListUnfit   border.Form = "list_unfit"
	FormListGuarded border.Form = "list_guarded"
)

type attachInput struct {
	border.TrainRef
	List string `json:"list" kind:"document"`
	// BasedOn is the list that the train had when the sender began his own, or [border.NoList].
	BasedOn string `json:"based_on,omitempty" kind:"id"`
	consist.ListConditions
}

// Validate keeps a file that cannot be read out of the journal.
func (in attachInput) Validate() error {
	_, err := consist.ReadList("list", []byte(in.List))
	return err
}

type attachResult struct {
	ID string `json:"id"`
	consist.Consist
}

// attachList takes an unfit list too: the receiver must see the train as it is.
func attachList(tx *record.Tx, in attachInput) (attachResult, error) {
	t, err := in.FindOnRoute(tx)
	if err != nil {
		return attachResult{}, err
	}
	if t.Cancelled != nil {
		return attachResult{}, t.RefuseCancelled(tx)
	}
	if newer, ok := consist.Lists.Get(tx, t.ListID()); ok && in.BasedOn != "" && in.BasedOn != newer.ID {
		return attachResult{}, record.Refuse("list.stale", "", record.Facts{"train": t.Number, "name": newer.Stamp.Name, "time": newer.Stamp.At})
	}
	l := consist.TrainList{
		ID: consist.Lists.NewID(tx), Run: t.ID, Train: t.Number, Gauge: t.Gauge,
		Conditions: in.On(t.ListRoute(tx.Net)), Wording: tx.Wording("list."), Stamp: tx.Stamp(),
	}
	if l.List, err = consist.ReadList("list", []byte(in.List)); err != nil {
		return attachResult{}, err
	}
	var before consist.Consist
	if t.Consist != nil {
		before = *t.Consist
	}
	l.Replaces, t.Consist = before.List, l.Summary()
	consist.Lists.Put(tx, l.ID, l)
	announceList(tx, &t, before)
	border.Trains.Put(tx, t.ID, t)
	return attachResult{l.ID, *t.Consist}, nil
}

// announceList tells the places on the route. It alerts them if the list is unfit while line clear
// is already asked for, or if it shows people aboard after the gate was told of none.
func announceList(tx *record.Tx, t *border.Train, before consist.Consist) {
	m := border.Message{Form: FormList, Particulars: t.Particulars(), Run: t.ID}
	m.Slots = map[string]string{"wagons": strconv.Itoa(t.Consist.Wagons), "last": t.Consist.Last.Painted()}
	send := border.Post
	if !t.Consist.Fit {
		m.Form = FormListUnfit
		if t.HasClaim(tx) {
			send = border.Alert
		}
	}
	send(tx, m, t.Route...)
	// People would be irradiated, so the gate waits until a new notice says otherwise.
	if t.Consist.Guarded && !before.Guarded && t.Gate.Notice != nil && !t.Gate.Guarded && !t.Finished {
		t.Gate.Guarded, m.Form = true, FormListGuarded
		border.Alert(tx, m, t.Route...)
	}
}

// WithWagon lists, newest first, the latest trains that the reader may know of, and whose list in force has a wagon.
func WithWagon(tx *record.Tx, number string, most int) (trains []border.Train) {
	wagon, ok := gauge.ParseNumber(number)
	if !ok {
		return nil
	}
	for page, more := (record.Page{Limit: 2 * most, Newest: true}), true; more && len(trains) < most; more = page.After != "" {
		var lists []consist.TrainList
		lists, page.After = consist.Lists.List(tx, "wagon:"+string(wagon), page)
		for _, l := range lists {
			if t, _ := border.Trains.Get(tx, l.Run); t.ListID() == l.ID && t.KnownTo(tx.Actor) && len(trains) < most {
				trains = append(trains, t)
			}
		}
	}
	return trains
}
