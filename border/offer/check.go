package offer

import (
	"kordon/border"
	"kordon/border/record"
)

// Mending offers the step that supplies what a finding of package prepare says is lacking.
func Mending(tx *record.Tx, t border.Train, rule string) Offer {
	switch rule {
	case "crew", "crew.unlisted", "crew.exam":
		return Of(tx, onTrain(t, Choice, "train.driver").Ask())
	case "crew.pilot":
		return Of(tx, onTrain(t, Choice, "train.pilot").Prefill("pilot", t.Pilot).Ask("pilot"))
	case "train.ready", "train.last_wagon":
		if t.StandsAt(t.Origin()) && tx.Here == t.Origin() {
			o := For(tx)
			o.Add(onTrain(t, Choice, rule).AskAll())
			return o
		}
	case "xray.stale", "xray.people":
		return Of(tx, announcement(t, Choice))
	}
	return Offer{}
}
