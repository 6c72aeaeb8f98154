// Package regulate has the commands by which a railway says what its places can take: station tracks,
// bans and disruptions.
package regulate

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
)

// The messages of this package.
const (
	FormBan             border.Form = "ban"
	FormBanLifted       border.Form = "ban_lifted"
	FormDisruption      border.Form = "disruption"
	FormDisruptionEnded border.Form = "disruption_ended"
)

// Commands lists the commands.
func Commands() []record.Command {
	station, controllers := record.Who{record.Dispatcher, record.Stationmaster}, record.Who{record.Controller}
	return []record.Command{
		record.Declare("track.occupy", station, occupyTrack),
		record.Declare("track.clear", station, clearTrack),
		record.Declare("track.clear_many", station, clearTracks),
		record.Declare("ban.set", controllers, setBan),
		record.Declare("ban.lift", controllers, liftBan),
		record.Declare("disruption.declare", slices.Concat(station, controllers), declareDisruption, record.Urgent),
		record.Declare("disruption.end", slices.Concat(station, controllers), endDisruption),
	}
}

// OwnPlaces lists the places that the step's post speaks for: a railway's all, and a station's itself
// and the unstaffed ones that it controls.
func OwnPlaces(tx *record.Tx) (places []string) {
	for _, p := range tx.Net.Places {
		if p.Railway == tx.Here || slices.Contains(tx.Net.Controllers(p.ID), tx.Here) {
			places = append(places, p.ID)
		}
	}
	return places
}

func needOwn(tx *record.Tx, places ...string) error {
	own := OwnPlaces(tx)
	for _, id := range places {
		if p := tx.Net.Place(id); p != nil && !slices.Contains(own, id) {
			if tx.Actor.Role == record.Controller || len(places) > 1 && len(tx.Net.Railways) > 1 { // No station speaks for several.
				return tx.Forbidden(p.Railway)
			}
			return tx.Forbidden(tx.Net.Controllers(id)...)
		}
	}
	return nil
}

// audience lists the dispatchers who must hear of trouble at some places: their own, their neighbours',
// their partners' across the border, and those of the further places.
func audience(tx *record.Tx, places []string, further ...string) []string {
	near := slices.Concat(places, further)
	for _, p := range tx.Net.Places {
		if slices.Contains(places, p.ID) {
			near = append(near, p.Partner)
			for _, s := range tx.Net.SectionsAt(p.ID) {
				near = append(near, s.Across(p.ID))
			}
		}
	}
	return tx.Net.Controllers(tx.Net.Concerned(near...)...)
}

// withdraw posts the end of what a message told of, which from then on alerts nobody.
func withdraw(tx *record.Tx, id string, form border.Form) {
	told, _ := border.Messages.Get(tx, id)
	if len(told.Unseen) > 0 {
		told.Unseen = nil
		border.Messages.Put(tx, id, told)
	}
	m := border.Message{Form: form, Particulars: told.Particulars, About: id}
	m.Time, m.Until = tx.At, tx.At
	border.Alert(tx, m, tx.Net.Controllers(told.Parties()...)...)
}
