package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

var planCommands = []record.Command{
	record.Declare("train.plan", Planners, Plan),
	record.Declare("train.extra", Planners, addExtraTrain),
	record.Declare("train.amend", Planners, amendTrain),
	record.Declare("train.end", dispatchers, endTrain),
}

// TrainsOfDay lists the runs that are planned to leave their origin on a date.
func TrainsOfDay(tx *record.Tx, date string) []Train { return Trains.Find(tx, "day:"+date) }

// SweepOfDay picks the same runs as [TrainsOfDay].
func SweepOfDay(date string) record.Sweep { return Trains.Sweep("day:"+date, record.Always) }

// RunsOf lists the runs of one number on a date, open or not.
func RunsOf(tx *record.Tx, number, date string) []Train {
	return Trains.Find(tx, "run:"+number+":"+date)
}

// OpenTrains lists the runs that are neither finished nor cancelled.
func OpenTrains(tx *record.Tx) []Train { return Trains.Find(tx, "open") }

// PlanInput is a train as a plan gives it.
type PlanInput struct {
	Train   string      `json:"train" kind:"train"`
	Kind    Kind        `json:"kind"`
	Gauge   gauge.Gauge `json:"gauge"`
	From    string      `json:"from" kind:"place"`
	To      string      `json:"to" kind:"place"`
	Departs time.Time   `json:"departs"`
	Haulage
}

// Validate wants the train to go somewhere.
func (in PlanInput) Validate() error {
	if in.From == in.To {
		return record.Invalid("to", "same_place", nil)
	}
	return nil
}

// SamePath reports whether the input gives a train's number, kind, gauge, way and time.
func (in PlanInput) SamePath(t Train) bool {
	return t.Number == in.Train && t.Kind == in.Kind && t.Gauge == in.Gauge && t.Departs.Equal(in.Departs) && t.Origin() == in.From && t.Destination() == in.To
}

// shape gives a train what the input says of it, and its route.
func (in PlanInput) shape(tx *record.Tx, t *Train) error {
	if err := in.lay(tx, t); err != nil {
		return err
	}
	if t.Extra == "" && t.Kind == Service && tx.Net.Crosses(t.Route...) {
		return record.Invalid("kind", "service_is_extra", nil)
	}
	return cmp.Or(t.NeedSay(tx), t.needUnique(tx))
}

// lay is [PlanInput.shape] without asking who may.
func (in PlanInput) lay(tx *record.Tx, t *Train) error {
	if err := cmp.Or(in.Validate(), tx.NeedPlace("from", in.From), tx.NeedPlace("to", in.To), tx.NeedUndertaking("operator", in.Operator)); err != nil {
		return err
	}
	if t.Route = tx.Net.Route(in.From, in.To, in.Gauge); t.Route == nil {
		return record.Invalid("gauge", "no_route", record.Facts{"gauge": in.Gauge})
	}
	t.Number, t.Kind, t.Gauge, t.Departs = in.Train, in.Kind, in.Gauge, in.Departs
	t.Date, t.Haulage = network.Day(in.Departs, tx.Net.Zone(in.From)), in.Over(t.Haulage)
	return nil
}

// needUnique refuses a number that the date has, or a new one that looks like such a number.
func (t Train) needUnique(tx *record.Tx) error {
	others := RunsOf(tx, t.Number, t.Date)
	if was, _ := Trains.Get(tx, t.ID); was.Number != t.Number || was.Date != t.Date {
		others = Namesakes(tx, t.Number, t.Date)
	}
	for _, other := range others {
		if other.ID != t.ID && other.takesNumber(tx.Net) {
			code := "plan.duplicate"
			if other.Number != t.Number {
				code += "/alike"
			}
			return record.Refuse(code, "G2", record.Facts{"train": t.Number, "other": other.Number, "departs": other.Departs}).On("train")
		}
	}
	return nil
}

// Namesakes lists the runs that keep a number from being planned for a date: those that have it, then
// those whose number looks the same.
func Namesakes(tx *record.Tx, number, date string) []Train {
	look := record.TrainLook(number)
	runs := slices.Concat(RunsOf(tx, number, date), RunsOf(tx, look, date), Trains.Find(tx, "looks:"+look+":"+date))
	return where(runs, func(t Train) bool { return t.takesNumber(tx.Net) })
}

func (t Train) takesNumber(net *network.Network) bool {
	return t.ownsNumber(net) || t.Cancelled == nil && !t.Unplanned
}

// InUse reports whether the run has a claim or has left, so that its way and time can no longer change.
func (t Train) InUse(tx *record.Tx) bool {
	return t.LastReport != "" || t.Working.Meeting != "" || !t.Idle(tx)
}

// hasOpenTwin reports whether another open run, apart from the one with the id but, has the train's
// number and date. No input could tell the two apart.
func (t Train) hasOpenTwin(tx *record.Tx, but string) bool {
	return slices.ContainsFunc(RunsOf(tx, t.Number, t.Date), func(other Train) bool { return other.ID != but && other.Open() })
}

// NoticeDeadline returns the last instant at which the train can be added or cancelled in time,
// and false for a train or a line that has none. A delay never moves it.
func (t Train) NoticeDeadline(net *network.Network) (time.Time, bool) {
	notice := net.Figures.Notice.Duration()
	return t.Departs.Add(-notice), notice > 0 && !t.Kind.Emergency()
}

// MinutesLate says by how much a notice given now misses the train's deadline.
func (t Train) MinutesLate(tx *record.Tx) int {
	if deadline, ok := t.NoticeDeadline(tx.Net); ok {
		return record.MinutesUp(tx.At.Sub(deadline))
	}
	return 0
}

func (t Train) needTimely(tx *record.Tx, code string) error {
	if t.MinutesLate(tx) == 0 {
		return nil
	}
	notice := tx.Net.Figures.Notice
	return record.Refuse(code, notice.Clause, record.Facts{"train": t.Number, "notice": notice.Duration()}).On("departs")
}

// Plan is the rule of train.plan.
func Plan(tx *record.Tx, in PlanInput) (Advised, error) {
	t := Train{ID: Trains.NewID(tx), Planned: tx.Stamp()}
	if err := in.shape(tx, &t); err != nil {
		return Advised{}, err
	}
	if err := t.needTimely(tx, "plan.too_late"); err != nil {
		return Advised{}, err
	}
	Trains.Put(tx, t.ID, t)
	return Advised{t.ID, t.planFindings(tx)}, nil
}

type extraInput struct {
	PlanInput
	Reason Reason `json:"reason" kind:"note" suggest:"extra_traffic locomotive_failure track_works accident weather"`
}

type extraResult struct {
	noticeResult
	NeedsAgreement bool        `json:"needs_agreement"`
	Findings       f2.Findings `json:"findings,omitempty"`
}

func addExtraTrain(tx *record.Tx, in extraInput) (extraResult, error) {
	t := Train{ID: Trains.NewID(tx), Planned: tx.Stamp()}
	t.Extra = t.ID
	if err := in.shape(tx, &t); err != nil {
		return extraResult{}, err
	}
	return announceExtra(tx, t, in.Reason), nil
}

func announceExtra(tx *record.Tx, t Train, reason Reason) extraResult {
	t.Agreement, t.NoticeLate = "", t.MinutesLate(tx)
	t.Excused = t.excused(tx)
	if tx.Net.Crosses(t.Route...) && !t.Kind.Emergency() {
		t.Agreement = Pending
	}
	result := extraResult{giveNotice(tx, t, FormExtra, reason, true), t.Agreement == Pending, t.planFindings(tx)}
	t.Extra = result.ID
	Trains.Put(tx, t.ID, t)
	return result
}

type amendInput struct {
	TrainRef
	Number  string      `json:"number,omitempty" kind:"train"`
	Kind    Kind        `json:"kind,omitempty"`
	Gauge   gauge.Gauge `json:"gauge,omitempty"`
	From    string      `json:"from,omitempty" kind:"place"`
	To      string      `json:"to,omitempty" kind:"place"`
	Departs time.Time   `json:"departs,omitzero"`
	Haulage
	Reason Reason `json:"reason" kind:"note" suggest:"typing_error"`
}

// amendTrain mends a slip without a cancellation. It is no way round the notice: past the deadline
// only a planned train's number and gauge can change, and a changed extra train is announced anew.
// What it carries can be put right at any time.
func amendTrain(tx *record.Tx, in amendInput) (Advised, error) {
	was, err := in.Find(tx)
	if err != nil {
		return Advised{}, err
	}
	if err := cmp.Or(tx.NeedUndertaking("operator", in.Operator), was.NeedSay(tx)); err != nil {
		return Advised{}, err
	}
	t := was
	plan := PlanInput{
		Train: cmp.Or(in.Number, t.Number), Kind: cmp.Or(in.Kind, t.Kind), Gauge: cmp.Or(in.Gauge, t.Gauge),
		From: cmp.Or(in.From, t.Origin()), To: cmp.Or(in.To, t.Destination()), Departs: cmp.Or(in.Departs, t.Departs), Haulage: in.Haulage,
	}
	switch {
	case was.Cancelled != nil:
		return Advised{}, was.RefuseCancelled(tx)
	case in.Haulage != Haulage{} && plan.SamePath(was):
		t.Haulage = in.Over(t.Haulage)
		return Advised{was.amendHaulage(tx, in.Haulage, in.Reason).ID, t.planFindings(tx)}, nil
	case was.InUse(tx):
		return Advised{}, record.Refuse("plan.in_use", "G2", record.Facts{"train": was.Number})
	}
	if err := plan.shape(tx, &t); err != nil {
		return Advised{}, err
	}
	moved := t.movedFrom(was)
	if moved && t.Extra == "" {
		if err := cmp.Or(was.needTimely(tx, "plan.too_late/amend"), t.needTimely(tx, "plan.too_late/amend")); err != nil {
			return Advised{}, err
		}
	}
	t, made := t.amended(tx, was, in.Reason)
	if moved && t.Extra != "" {
		announceExtra(tx, t, in.Reason)
	}
	return Advised{made.ID, t.planFindings(tx)}, nil
}

func (t Train) movedFrom(was Train) bool {
	return t.Kind != was.Kind || !t.Departs.Equal(was.Departs) || !slices.Equal(t.Route, was.Route)
}

// amended stores a changed run, and tells its old and its new route.
func (t Train) amended(tx *record.Tx, was Train, reason Reason) (Train, record.Made) {
	if t.movedFrom(was) {
		t.Delay, t.Gate.Notice, t.Arrives = 0, nil, time.Time{} // All were about another departure.
	}
	t.recheckList(tx)
	Trains.Put(tx, t.ID, t)
	m := Message{Form: FormAmended, Particulars: t.Particulars(), Run: t.ID}
	m.Number, m.Time, m.Reason = was.Number, t.Departs, reason
	return t, Alert(tx, m, slices.Compact(slices.Sorted(slices.Values(slices.Concat(was.Route, t.Route))))...)
}

type endInput struct {
	TrainRef
	Reason Reason `json:"reason" kind:"note" suggest:"wagon_defect locomotive_failure no_crew border_check obstruction"`
}

func endTrain(tx *record.Tx, in endInput) (record.Made, error) {
	t, err := in.FindOnRoute(tx)
	if err != nil {
		return record.Made{}, err
	}
	if err := t.needOffTheLine(tx); err != nil {
		return record.Made{}, err
	}
	if !t.Open() || !t.StandsAt(tx.Here) {
		return record.Made{}, t.notHere(tx)
	}
	if err := tx.After(t.ReportedAt); err != nil {
		return record.Made{}, err
	}
	return t.end(tx, in.Reason), nil
}

func (t Train) end(tx *record.Tx, reason Reason) record.Made {
	m := Message{Form: FormEnded, Particulars: t.Particulars(), Run: t.ID, Riders: t.dated(tx)}
	m.To, m.Reason = tx.Here, reason
	made := t.tellRoute(tx, m, !Trains.Lapsed(tx, t))
	t.Finished, t.LastReport = true, made.ID
	Trains.Put(tx, t.ID, t)
	giveUpClaims(tx, t, reason)
	return made
}
