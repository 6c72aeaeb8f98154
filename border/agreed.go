package border

import "kordon/border/record"

// Agree plans a run as both railways have signed for it; t is the zero Train if it is new. A run in
// use changes only in what it carries. A new one that is late, or a service train, is announced as
// an extra train that already has its agreement.
func (t Train) Agree(tx *record.Tx, in PlanInput) (Train, error) {
	was := t
	if was.ID == "" {
		t = Train{ID: Trains.NewID(tx), Planned: tx.Stamp()}
	}
	if t.Haulage, t.Regular = in.Over(t.Haulage), ""; t.Agreement != "" {
		t.Agreement = Agreed
	}
	if was.ID == "" || !was.InUse(tx) && !in.SamePath(was) {
		if err := in.lay(tx, &t); err != nil {
			return t, err
		}
		if was.ID != "" {
			t, _ = t.amended(tx, was, "day_plan")
		} else if t.NoticeLate = t.MinutesLate(tx); t.NoticeLate > 0 || t.Kind == Service {
			t.Extra, t.Agreement = giveNotice(tx, t, FormExtra, "day_plan", true).ID, Agreed
		}
	}
	Trains.Put(tx, t.ID, t)
	return t, nil
}

// Cancel is train.cancel for a run that has not left. It returns by how many minutes that is late.
func (t Train) Cancel(tx *record.Tx, reason Reason) int { return t.cancel(tx, reason).MinutesLate }
