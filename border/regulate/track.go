package regulate

import (
	"slices"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/yard"
	"kordon/gauge"
)

type occupyInput struct {
	Track string `json:"track" max:"20"`
	Train string `json:"train,omitempty" kind:"train"`
	Date  string `json:"date,omitempty" kind:"date"`
	What  string `json:"what,omitempty"`
}

func (in occupyInput) Validate() error {
	if (in.Train == "") == (in.What == "") {
		return record.Invalid("what", "train_or_what", nil)
	}
	return nil
}

type occupyResult struct {
	Track    string      `json:"track"`
	Findings f2.Findings `json:"findings,omitempty"`
}

// occupyTrack records a fact, so what speaks against it is only a finding.
func occupyTrack(tx *record.Tx, in occupyInput) (occupyResult, error) {
	stay, result := yard.Stay{What: in.What}, occupyResult{Track: yard.Spell(tx.Net.Place(tx.Here), in.Track)}
	if in.Train != "" {
		t, err := in.run(tx)
		if err != nil {
			return result, err
		}
		if stay = t.Stay(""); !t.StandsAt(tx.Here) {
			facts := record.Facts{"train": t.Number, "place": tx.Net.NameOf(tx.Here)}
			result.Findings = f2.Findings{{Ruling: gauge.Ruling{Rule: "track.train_elsewhere", Level: gauge.Warning}, Facts: facts}}
		}
	}
	result.Findings = append(result.Findings, yard.Check(tx, tx.Here, in.Track, stay)...)
	yard.Enter(tx, tx.Here, in.Track, stay)
	return result, nil
}

// run prefers the run that has ended here to the next day's of its number, which is somewhere else.
func (in occupyInput) run(tx *record.Tx) (border.Train, error) {
	t, err := border.TrainRef{Train: in.Train, Date: in.Date}.FindOnRoute(tx)
	if err != nil || in.Date != "" || t.StandsAt(tx.Here) || t.Approaches(tx.Here) {
		return t, err
	}
	const recent = 64 // A timetable plans some weeks ahead.
	runs := border.LatestNumbered(tx, in.Train, recent)
	if i := slices.IndexFunc(runs, func(run border.Train) bool { return run.Finished && run.StandsAt(tx.Here) }); i >= 0 {
		return runs[i], nil
	}
	return t, nil
}

type clearInput struct {
	Track string `json:"track" max:"20"`
	// Seen is the journal entry as of which the page was read. What has come since is not cleared unseen.
	Seen int64 `json:"seen,omitempty" max:"1e15"`
}

type clearResult struct {
	Cleared []string `json:"cleared"` // What stood there.
}

func clearTrack(tx *record.Tx, in clearInput) (clearResult, error) {
	result := clearResult{Cleared: []string{}}
	stood, known := yard.Clear(tx, tx.Net.Place(tx.Here), in.Track)
	if !known {
		return result, record.NotFound("track", in.Track)
	}
	for _, s := range stood {
		if in.Seen > 0 && s.Seq > in.Seen {
			return result, record.Refuse("track.changed", "", record.Facts{"track": in.Track, "name": s.Name(), "time": record.TimeOfDay(s.Since)})
		}
		result.Cleared = append(result.Cleared, s.Name())
	}
	return result, nil
}

type clearManyInput struct {
	Tracks []string `json:"tracks" max:"20"`
	Seen   int64    `json:"seen,omitempty" max:"1e15"`
}

// clearTracks is for the look round the station at the start of a shift.
func clearTracks(tx *record.Tx, in clearManyInput) (clearResult, error) {
	all := clearResult{Cleared: []string{}}
	for _, id := range in.Tracks {
		one, err := clearTrack(tx, clearInput{id, in.Seen})
		if record.RuleOf(err) == record.CodeNotFound {
			return all, record.NotFound("tracks", id)
		} else if err != nil {
			return all, err
		}
		all.Cleared = append(all.Cleared, one.Cleared...)
	}
	return all, nil
}
