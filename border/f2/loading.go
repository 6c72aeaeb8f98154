package f2

// Loading is a train that loads or shunts on the open line, or serves a siding (appendix 19).
type Loading struct {
	InSiding bool `json:"in_siding,omitempty"`
	// The shunting leader's reports.
	WorkDone     bool `json:"work_done,omitempty"`
	PointsLocked bool `json:"points_locked,omitempty"`
	BothTold     bool `json:"both_told,omitempty"`
}

// Check says whether another train may be sent into the section.
func (l Loading) Check() (found Findings) {
	if l.InSiding {
		found.needs("points_locked", l.PointsLocked, "19.2.1")
		found.needs("both_told", l.BothTold, "19.2.1")
	} else {
		found.needs("work_done", l.WorkDone, "19.1.2 b")
		found.needs("points_locked", l.PointsLocked, "19.1.2 b")
	}
	return found
}

// SidingExit is a train that wants to come out of a siding on the open line (19.2.2).
type SidingExit struct {
	BothPermit      bool `json:"both_permit,omitempty"`
	NoCommunication bool `json:"no_communication,omitempty"`
}

// Check says whether the train may come out. It needs permission wherever a dispatcher can be reached.
func (s SidingExit) Check() (found Findings) {
	found.needs("both_permit", s.BothPermit || s.NoCommunication, "19.2.2")
	found.add(Note, "loading.report_key", "19.2.2")
	return found
}
