package record

import (
	"slices"
	"strings"
)

// Reason is one of [ReasonCodes], which each reader gets in his own language, or else free text,
// which is shown as typed and labelled so.
type Reason string

// ReasonCodes are the common reasons and precautions.
var ReasonCodes = strings.Fields(`
	no_track shunting border_check obstruction accident weather
	no_locomotive no_crew no_load wagon_defect locomotive_failure late_connection extra_traffic not_agreed
	air_raid power_cut bomb_threat yard_full customs_system documents
	track_defect track_works bridge_works level_crossing
	block_failure signal_failure telephone_failure no_communication fault_repaired block_working
	out_and_back rescan held_train train_incomplete train_divided runaway without_consent entry_lost
	typing_error wrong_train not_as_said day_plan
	sound_horn on_sight people_on_track not_signed flagman no_stopping
	recorder_failure radio_failure crew_unreachable token_lost token_found closed_by_hand opened_again`)

// Phrase gives the reason's text in the catalogue.
func (r Reason) Phrase() (string, Facts) {
	switch {
	case r == "":
		return "", nil
	case slices.Contains(ReasonCodes, string(r)):
		return "reason." + string(r), nil
	}
	return "reason.free_text", Facts{"text": string(r)}
}
