package billing

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/shopspring/decimal"

	"kordon/border/record"
	"kordon/border/roster"
	"kordon/gauge"
)

// Kind is what a locomotive is lent for. It decides what is paid (G6, G10).
type Kind string

// The kinds of job.
const (
	Extra    Kind = "extra"    // To take a train. Pays for light running.
	Shunting Kind = "shunting" // Sent to shunt. Pays for time and light running.
	Borrowed Kind = "borrowed" // A train locomotive put to shunting. Pays for time.
)

// Phrase gives the kind's name in the catalogue.
func (k Kind) Phrase() (string, record.Facts) { return "job.kind." + string(k), nil }

// State is how far a job has come.
type State string

// The states of a job, in the order of its life.
const (
	Requested State = "requested"
	Accepted  State = "accepted"
	Declined  State = "declined"
	Cancelled State = "cancelled"
	Working   State = "working"
	Ended     State = "ended" // It awaits its voucher or its confirmation.
	Disputed  State = "disputed"
	Confirmed State = "confirmed"
	Settled   State = "settled"
	Voided    State = "voided" // It was entered by mistake.
)

// Phrase gives the state's name in the catalogue.
func (s State) Phrase() (string, record.Facts) { return "job.state." + string(s), nil }

// Work is the figures by which a job is billed.
type Work struct {
	From  time.Time `json:"from,omitzero"`
	Until time.Time `json:"until,omitzero"` // Zero while the locomotive is at work.
	KmIn  float64   `json:"km_in"`
	KmOut float64   `json:"km_out"`
}

// Minutes counts the minutes worked, a started one as a whole. Open work has none yet.
func (w Work) Minutes() int { return record.MinutesUp(w.Until.Sub(w.From)) }

// SecondsCount reports whether the times would give other minutes without their seconds.
func (w Work) SecondsCount() bool {
	return w.Minutes() != Work{From: w.From.Truncate(time.Minute), Until: w.Until.Truncate(time.Minute)}.Minutes()
}

// longestLikely is more than any crew works.
const longestLikely = 24 * time.Hour

// Long reports whether the work took so long that a date is probably wrong.
func (w Work) Long() bool { return w.Until.Sub(w.From) > longestLikely }

// Km adds up the light running, exactly.
func (w Work) Km() decimal.Decimal { return asTyped(w.KmIn).Add(asTyped(w.KmOut)) }

// asTyped returns the shortest decimal that gives x. Whole metres, which is nearly always, take a
// fraction of the time.
func asTyped(x float64) decimal.Decimal {
	if metres := math.Round(x * 1000); metres/1000 == x {
		return decimal.New(int64(metres), -3)
	}
	return decimal.NewFromFloat(x)
}

// Job is one use of the other railway's locomotive, from the request to the statement.
type Job struct {
	ID       string      `json:"id"`
	Kind     Kind        `json:"kind"`
	State    State       `json:"state"`
	Place    string      `json:"place"`    // The requesting station.
	User     string      `json:"user"`     // Its railway, which pays.
	Supplier string      `json:"supplier"` // The railway that is paid.
	Gauge    gauge.Gauge `json:"gauge"`
	Month    string      `json:"month"` // In which it ended; until then, in which it was made.

	JobNumber string `json:"job_number,omitempty"` // For a job that gets no voucher from Kordon.
	Lent      bool   `json:"lent,omitempty"`       // The supplier entered it, from the station's paper.

	WantedAt      time.Time `json:"wanted_at,omitzero"`
	WantedMinutes int       `json:"wanted_minutes,omitempty"`

	Undertaking    string    `json:"undertaking,omitempty"`
	Agreement      string    `json:"agreement,omitempty"`
	Train          string    `json:"train,omitempty"`
	Wagons         int       `json:"wagons,omitempty"`
	MassT          float64   `json:"mass_t,omitempty"`
	Due            time.Time `json:"due,omitzero"` // To hand over an extra locomotive, or to decline a shunting one.
	Clause         string    `json:"clause"`
	PlannedMinutes int       `json:"planned_minutes,omitempty"`
	Wording        string    `json:"wording,omitempty"` // Of its telegram.

	Locomotive string           `json:"locomotive,omitempty"`
	Offered    string           `json:"offered,omitempty"` // The locomotive that the supplier named.
	Driver     string           `json:"driver,omitempty"`
	DriverName string           `json:"driver_name,omitempty"` // As the crew list or his account has it, else as given.
	Origin     string           `json:"origin,omitempty"`      // Where the locomotive comes from.
	Pilot      string           `json:"pilot,omitempty"`
	DutyUntil  time.Time        `json:"duty_until,omitzero"` // The crew's limit.
	Warnings   []roster.Warning `json:"warnings,omitempty"`
	Work

	Made        record.Stamp  `json:"made"`
	Acceptance  *record.Stamp `json:"accepted,omitempty"`
	Dropped     *Remark       `json:"dropped,omitempty"` // Declined or cancelled.
	Voided      *Remark       `json:"voided,omitempty"`
	Breach      bool          `json:"breach,omitempty"`
	Arrived     *record.Stamp `json:"arrived,omitempty"`
	Left        *record.Stamp `json:"left,omitempty"`
	Corrections []Correction  `json:"corrections,omitempty"`
	Voucher     string        `json:"voucher,omitempty"` // The one that is valid.
	Number      string        `json:"number,omitempty"`  // That voucher's, or a lent job's paper's.
	Review      *Review       `json:"review,omitempty"`  // The supplier's last word on these figures.
	Reviews     []Review      `json:"reviews,omitempty"` // All that the supplier has said, of earlier figures too.
	Charged     *Cost         `json:"charged,omitempty"` // On its statement, whatever tariffs were approved since.
	Statement   string        `json:"statement,omitempty"`
}

// Jobs holds every job.
var Jobs = record.Table[Job]{Name: "jobs", Tags: Job.tags, Lapses: Job.lapses, Readers: staff}

const unsettled = "unsettled"

func (j Job) tags() []string {
	tags := []string{"supplier:" + j.Supplier, "place:" + j.Place, "month:" + j.Month}
	if j.Waiting() || j.State == Working {
		tags = append(tags, "open:"+j.Place, "open:"+j.Supplier)
	}
	if j.LacksVoucher() || j.State == Disputed {
		tags = append(tags, "open:"+j.Place)
	}
	if j.Finished() && j.State != Settled {
		tags = append(tags, unsettled)
	}
	if j.Locomotive != "" {
		tags = append(tags, "locomotive:"+record.Fold(j.Locomotive))
	}
	if j.JobNumber != "" {
		tags = append(tags, "number:"+record.Fold(j.JobNumber))
	}
	if j.Lent && j.Voided == nil {
		tags = append(tags, j.paperTag())
	}
	return append(tags, j.busyTags()...)
}

// lapses says when a request that came to nothing, or work without its voucher, is left over. A
// locomotive that is at work and a dispute never are.
func (j Job) lapses() time.Time {
	switch {
	case j.Waiting():
		last := record.Latest(j.Made.At, j.Due, j.WantedAt)
		if j.Acceptance != nil {
			last = record.Latest(last, j.Acceptance.At)
		}
		return last.Add(record.LapseAfter)
	case j.LacksVoucher() && j.State != Disputed && len(j.Corrections)+len(j.Reviews) == 0:
		return record.Latest(j.Left.At, j.Left.Entered).Add(record.LapseAfter)
	}
	return time.Time{}
}

// JobsOf lists a page of a station's jobs, or of those that a railway has supplied, newest first.
func JobsOf(tx *record.Tx, post, after string, most int) (jobs []Job, next string) {
	tag := "supplier:" + post
	if tx.Net.Place(post) != nil {
		tag = "place:" + post
	}
	return Jobs.List(tx, tag, record.Page{After: after, Limit: most, Newest: true})
}

// Waiting reports whether the locomotive is still to come.
func (j Job) Waiting() bool { return j.State == Requested || j.State == Accepted }

// Finished reports whether the locomotive has come and gone. A voided job's never came.
func (j Job) Finished() bool { return j.Left != nil && j.Voided == nil }

// Vouched reports whether the job is certified on a voucher that Kordon issues.
func (j Job) Vouched() bool { return j.Kind != Extra && !j.Lent }

// Name is what a clerk calls the job: its voucher, else its number, if it has either.
func (j Job) Name() string { return cmp.Or(j.Number, j.JobNumber) }

// Wanted says when and for how long the station wants the locomotive. It is blank if it has not said.
func (j Job) Wanted() record.Saying {
	if j.WantedAt.IsZero() && j.WantedMinutes == 0 {
		return record.Saying{}
	}
	return record.Saying{Key: "telegram.paper.wanted", Facts: record.Facts{"at": j.WantedAt, "minutes": j.WantedMinutes}}
}

// DroppedAs says whether a request that came to nothing was declined or cancelled.
func (j Job) DroppedAs() State {
	if j.Dropped.Place == j.Place {
		return Cancelled
	}
	return Declined
}

// number gives the next number of the station and year, as in ZAH-J-2027-0001.
func (j *Job) number(tx *record.Tx) {
	series := fmt.Sprintf("%s-J-%d", tx.Net.Place(j.Place).Code, j.Made.At.In(tx.Net.Calendar.Location).Year())
	j.JobNumber = fmt.Sprintf("%s-%04d", series, tx.Next("job:"+series))
}

// FindJob returns the job with that id or number, however the number is typed.
func FindJob(tx *record.Tx, query string) (Job, bool) {
	if j, ok := Jobs.Get(tx, query); ok || query == "" {
		return j, ok
	}
	if found := Jobs.Find(tx, "number:"+record.Fold(query)); len(found) > 0 {
		return found[0], true
	}
	return Job{}, false
}

// LacksVoucher reports whether the station has a voucher to issue.
func (j Job) LacksVoucher() bool { return j.Finished() && j.Vouched() && j.Voucher == "" }

// Deadline returns the instant that the job now runs against, or the zero time: the hand-over, the
// last moment to decline, or the end of the time that a borrowed locomotive's roster allows.
func (j Job) Deadline() time.Time {
	switch {
	case j.State == Requested, j.State == Accepted && j.Kind == Extra:
		return j.Due
	case j.State == Working && j.Kind == Borrowed:
		return j.From.Add(time.Duration(j.PlannedMinutes) * time.Minute)
	}
	return time.Time{}
}

// Overdue reports whether the deadline has passed.
func (j Job) Overdue(now time.Time) bool { return !j.Deadline().IsZero() && now.After(j.Deadline()) }

// MinutesLate says how late an extra locomotive was handed over.
func (j Job) MinutesLate() int {
	if j.Kind != Extra || j.Arrived == nil || j.Due.IsZero() {
		return 0
	}
	return record.MinutesUp(j.From.Sub(j.Due))
}

// Breached reports whether the supplier broke the request's deadline, and by how many minutes. An
// extra locomotive that was overdue when the station gave up on it counts too.
func (j Job) Breached(now time.Time) (minutes int, breached bool) {
	switch {
	case j.Voided != nil:
		return 0, false
	case j.Due.IsZero():
	case j.State == Declined, j.State == Cancelled && j.Kind == Extra:
		minutes = record.MinutesUp(j.Dropped.At.Sub(j.Due))
	case j.Waiting() && j.Overdue(now):
		minutes = record.MinutesUp(now.Sub(j.Due))
	default:
		minutes = j.MinutesLate()
	}
	return minutes, j.Breach || minutes > 0
}

// Overrun says how many minutes a borrowed locomotive worked beyond what its roster allowed.
func (j Job) Overrun() int {
	if j.PlannedMinutes == 0 || j.Voided != nil {
		return 0
	}
	return max(0, j.Minutes()-j.PlannedMinutes)
}

// Date returns the instant under which the job is listed: its start, or until then its request.
func (j Job) Date() time.Time {
	if j.From.IsZero() {
		return j.Made.At
	}
	return j.From
}

func (j Job) put(tx *record.Tx) {
	j.Month = MonthOf(tx, j.Booked())
	Jobs.Put(tx, j.ID, j)
}

// stationsJob returns a job to the station that reports it.
func stationsJob(tx *record.Tx, id string) (Job, error) {
	j, err := Jobs.Need(tx, "job", id)
	if err == nil && tx.Here != j.Place {
		return j, tx.Forbidden(j.Place)
	}
	return j, err
}

// suppliersJob returns a job to the railway that supplies it.
func suppliersJob(tx *record.Tx, id string) (Job, error) {
	j, err := Jobs.Need(tx, "job", id)
	if err == nil && tx.Railway() != j.Supplier {
		return j, tx.Forbidden(j.Supplier)
	}
	return j, err
}

// unclosed refuses a job that is over, one way or another.
func (j Job) unclosed() error {
	switch {
	case j.Voided != nil:
		return j.notVoided()
	case j.Dropped != nil:
		return record.Refuse("loco.closed/dropped", j.Clause,
			record.Facts{"state": j.State, "at": j.Dropped.At, "reason": j.Dropped.Reason})
	case j.Finished():
		return record.Refuse("loco.closed", j.Clause, record.Facts{"locomotive": j.Locomotive, "at": j.Until})
	}
	return nil
}

func (j Job) notVoided() error {
	if j.Voided == nil {
		return nil
	}
	return record.Refuse("loco.closed/voided", j.Clause, record.Facts{"at": j.Voided.At, "reason": j.Voided.Reason})
}

// stillToCome refuses a job whose locomotive is not awaited any more.
func (j Job) stillToCome() error {
	if j.State == Working {
		return record.Refuse("loco.already_arrived", j.Clause, record.Facts{"locomotive": j.Locomotive, "at": j.From})
	}
	return j.unclosed()
}

// notSettled refuses a job that is on a closed statement.
func (j Job) notSettled(tx *record.Tx) error {
	if j.State != Settled {
		return nil
	}
	s, _ := Statements.Get(tx, j.Statement)
	return record.Refuse("billing.settled", "G10", record.Facts{"month": s.Month})
}

// changeable refuses a job whose figures both railways have agreed.
func (j Job) changeable(tx *record.Tx) error {
	if j.State == Confirmed {
		return record.Refuse("billing.confirmed", "G11",
			record.Facts{"supplier": tx.Net.NameOf(j.Supplier), "at": j.Review.At})
	}
	return j.notSettled(tx)
}
