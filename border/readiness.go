package border

import (
	"cmp"

	"kordon/border/record"
	"kordon/border/yard"
	"kordon/gauge"
)

var readyCommands = []record.Command{
	record.Declare("train.ready", record.Who{record.Dispatcher, record.Operator}, orByCrew(reportReady), record.Report, record.Crews),
}

// The messages that log a train's readiness.
const (
	FormReady           Form = "ready"
	FormReadyCommercial Form = "ready_commercial"
	FormLastWagon       Form = "last_wagon"
	FormLastWagonWrong  Form = "last_wagon_wrong"
)

// Readiness is the last report that a train may leave (9.7–9.8).
type Readiness struct {
	Track          string       `json:"track"`
	Name           string       `json:"name"`
	CommercialOnly bool         `json:"commercial_only,omitempty"`
	Stamp          record.Stamp `json:"stamp"`
	Place          string       `json:"place,omitempty"` // See [Readiness.At].
}

// At returns where the train stood.
func (r Readiness) At() string { return cmp.Or(r.Place, r.Stamp.Place) }

// LastWagon is the driver's last comparison of his papers with the brake certificate (9.5–9.6).
type LastWagon struct {
	Papers      gauge.Number `json:"papers"`
	Certificate gauge.Number `json:"certificate"`
	Driver      string       `json:"driver"`
	Stamp       record.Stamp `json:"stamp"`
}

// Agrees reports whether both name the same wagon.
func (l LastWagon) Agrees() bool { return l.Papers == l.Certificate }

// Standing finds the train, and refuses unless it stands at the acting place or, for its operator, anywhere.
func (ref TrainRef) Standing(tx *record.Tx) (Train, error) {
	t, err := ref.FindOnRoute(tx)
	switch {
	case err != nil:
		return t, err
	case t.Cancelled != nil:
		return t, t.RefuseCancelled(tx)
	case t.Finished || t.Running || !t.StandsAt(tx.Here) && tx.Actor.Role != record.Operator:
		return t, t.notHere(tx)
	}
	return t, nil
}

type readyInput struct {
	TrainRef
	Track          string `json:"track" max:"20"`
	Name           string `json:"name" max:"80"`
	CommercialOnly bool   `json:"commercial_only,omitempty"`
	Fouled         bool   `json:"gauge_fouled,omitempty" only:"controlled"` // After loading on the open line, something fouls the clearance gauge.
}

func reportReady(tx *record.Tx, in readyInput) (Advised, error) {
	t, err := in.Standing(tx)
	if err != nil {
		return Advised{}, err
	}
	if in.Fouled {
		return Advised{}, record.Refuse("train.not_ready/fouled", byTheLine, t.factsAt(tx, tx.Here))
	}
	t.Ready = &Readiness{in.Track, in.Name, in.CommercialOnly, tx.Stamp(), t.Route[t.Leg]}
	Trains.Put(tx, t.ID, t)
	m := Message{Form: FormReady, Particulars: t.Particulars(), Run: t.ID}
	if m.Track, m.Person = in.Track, in.Name; in.CommercialOnly {
		m.Form = FormReadyCommercial
	}
	made := Advised{Post(tx, m, t.Ready.Place).ID, t.trackFindings(tx, t.Ready.Place, in.Track)}
	if len(made.Findings.Without(gauge.Unchecked)) == 0 { // Against the station's own word, it is only noted.
		yard.Ready(tx, t.Ready.Place, in.Track, t.Stay(made.ID))
	}
	return made, nil
}

// needSameLastWagon holds a train whose papers are known not to be its own.
func (t Train) needSameLastWagon() error {
	if t.LastWagon == nil || t.LastWagon.Agrees() {
		return nil
	}
	return record.Refuse("train.last_wagon", "9.6", record.Facts{
		"train": t.Number, "papers": t.LastWagon.Papers.Painted(), "certificate": t.LastWagon.Certificate.Painted(),
	})
}
