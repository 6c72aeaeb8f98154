package works

import (
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gauge"
)

type possessionInput struct {
	border.StretchRef
	Gauge      gauge.Gauge   `json:"gauge,omitempty"` // Where each gauge has its own track.
	Starts     time.Time     `json:"starts"`
	Ends       time.Time     `json:"ends"`
	Work       border.Reason `json:"work" kind:"note" suggest:"track_works bridge_works level_crossing track_defect"`
	InCharge   string        `json:"in_charge"`
	Afterwards string        `json:"afterwards" kind:"note"`
	Unplanned  bool          `json:"unplanned,omitempty"`
	f2.Effects
	TimetableChange f2.Day `json:"timetable_change,omitempty" kind:"date"`
	Waiver          string `json:"waiver,omitempty"`
}

func (in possessionInput) Validate() error {
	if !in.Ends.After(in.Starts) {
		return record.Invalid("ends", "not_after_start", record.Facts{"start": in.Starts})
	}
	return nil
}

func applyForPossession(tx *record.Tx, in possessionInput) (border.Advised, error) {
	section, err := in.Find(tx)
	if err != nil {
		return border.Advised{}, err
	}
	p := border.Possession{
		ID: border.Possessions.NewID(tx), Stage: border.Applied, Places: tx.Net.Keepers(section), Segments: section.Segments(in.Gauge),
		Particulars: border.Particulars{
			Section: section.ID, From: section.Across(in.To), To: in.To,
			Time: in.Starts, Until: in.Ends, Person: in.InCharge, Reason: in.Work,
		},
		Afterwards: in.Afterwards, Effects: in.Effects, Unplanned: in.Unplanned, TimetableChange: in.TimetableChange,
		Waiver: in.Waiver, Applied: tx.Stamp(),
	}
	switch {
	case len(p.Segments) == 0:
		return border.Advised{}, record.Invalid("gauge", "no_route", record.Facts{"gauge": in.Gauge})
	case !in.Ends.After(tx.At):
		return border.Advised{}, record.Invalid("ends", "not_after_start", record.Facts{"start": tx.At})
	case len(p.Segments) < len(section.Tracks): // Only one gauge's track is closed. A shared track closes for both.
		p.Gauge = in.Gauge
	}
	if p.TimetableChange == "" {
		p.TimetableChange = f2.Day(timetable.LastChange(tx, section, p.Until))
	}
	found := p.Findings(tx.Net)
	if finding, refused := found.Refusal(); refused {
		return border.Advised{}, border.RefuseBy(finding.Rule, found)
	}
	return border.Advised{ID: p.Tell(tx, border.FormPossessionApplied, "").ID, Findings: found}, nil
}

type approvalInput struct {
	border.PossessionRef
	border.Permits
}

func approvePossession(tx *record.Tx, in approvalInput) (record.Made, error) {
	p, err := in.Find(tx, border.Applied)
	if err != nil {
		return record.Made{}, err
	}
	switch planned := len(p.Findings(tx.Net)) > 0; {
	case planned && p.NeedsHeadquarters() && in.Headquarters == "":
		return record.Made{}, record.Refuse("possession.needs_headquarters", "F.2 23.2.2", nil).On("headquarters")
	case planned && p.NeedsTrafficPlan() && in.TrafficPlan == "":
		return record.Made{}, record.Refuse("possession.needs_traffic_plan", "F.2 23.3.3.5", nil).On("traffic_plan")
	case planned && p.Outsiders && in.CoordinationPlan == "":
		return record.Made{}, record.Refuse("possession.needs_coordination", "F.2 23.3.2", nil).On("coordination_plan")
	}
	p.Stage, p.Approval, p.Number = border.Approved, &border.Approval{Permits: in.Permits, Stamp: tx.Stamp()}, in.Authority
	return p.Tell(tx, border.FormPossessionApproved, ""), nil
}

type dropPossessionInput struct {
	border.PossessionRef
	Reason border.Reason `json:"reason" kind:"note" suggest:"weather extra_traffic typing_error"`
}

func dropPossession(tx *record.Tx, in dropPossessionInput) (record.Made, error) {
	p, err := in.Find(tx, border.Applied, border.Approved)
	if err != nil {
		return record.Made{}, err
	}
	p.Stage = border.Dropped
	return p.Tell(tx, border.FormPossessionDropped, in.Reason), nil
}
