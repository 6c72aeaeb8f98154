package prepare

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/roster"
	"kordon/border/talk"
	"kordon/gauge"
)

const (
	// noticeHolds is how far a departure may slip behind the one that the X-ray gate was told of.
	noticeHolds = 2 * time.Hour
	// habitLasts is how long after its last such entry a station is expected to make one for every train.
	habitLasts = 7 * 24 * time.Hour
)

// Finding is something that the instruction asks of a train, and that is lacking or cannot be checked.
// It refuses nothing.
type Finding struct {
	gauge.Ruling
	says record.Saying
}

// Phrase gives the finding's text in the catalogue.
func (f Finding) Phrase() (string, record.Facts) { return f.says.Phrase() }

func finding(level gauge.Level, rule, clause string, facts record.Facts) Finding {
	key := "check." + rule
	if level == gauge.Unchecked {
		key += ".unchecked"
	}
	return Finding{gauge.Ruling{Rule: rule, Level: level, Clause: clause}, record.Saying{Key: key, Facts: facts}}
}

// Check is for the rest of a train's way, and for how it left or is about to.
func Check(tx *record.Tx, t border.Train) (found []Finding) {
	if t.Cancelled != nil || t.Dropped || t.WorkTrain {
		return nil
	}
	if t.Open() {
		found = slices.Concat(crew(tx, t, t.Route[t.Leg:]), gateNotice(tx, t), peopleAboard(tx, t))
	}
	if found = append(found, reliefBase(tx, t)...); t.UnderWay() || t.HasClaim(tx) {
		found = append(found, departure(tx, t)...)
	}
	return found
}

// Warnings lists what is known to be lacking for one movement of a train.
func Warnings(tx *record.Tx, t border.Train, c border.Claim) []Finding {
	if t.WorkTrain || c.Purpose != "" {
		return nil
	}
	way := c.Via
	if way == nil {
		way = []string{c.From, c.To}
	}
	found := slices.Concat(crew(tx, t, way), gateNotice(tx, t), peopleAboard(tx, t))
	if c.From == t.Origin() {
		found = slices.Concat(found, reliefBase(tx, t), departure(tx, t))
	}
	return slices.DeleteFunc(found, func(f Finding) bool { return f.Level != gauge.Warning })
}

// DriverOf returns who drives a train: the one whom it names, else the last who was given its order.
func DriverOf(tx *record.Tx, t border.Train) border.Hand {
	if driver := t.DrivenBy(); driver.Name != "" {
		return driver
	}
	for _, o := range slices.Backward(t.TripOrders(tx)) {
		if o.Driver != "" && o.Banker == "" {
			return border.Hand{Name: o.Recipient(), User: o.Driver, Railway: o.DriverRailway}
		}
	}
	return border.Hand{}
}

// listed returns the driver's railway, by his account or else by the list that has him, and what he is called there.
func listed(tx *record.Tx, driver border.Hand) (railway, name string) {
	for _, r := range tx.Net.Railways {
		if driver.Railway != "" && driver.Railway != r.ID {
			continue
		}
		for _, name := range []string{driver.Handle(), driver.Name} {
			if _, ok := roster.CrewOf(tx, r.ID, name); ok {
				return r.ID, name
			}
		}
	}
	return driver.Railway, driver.Name
}

// crew checks exam, route knowledge and pilots (G12, 3.18). A driver who is missing from his railway's
// list is warned of only if it keeps one.
func crew(tx *record.Tx, t border.Train, way []string) (found []Finding) {
	driver := DriverOf(tx, t)
	trip := roster.Trip{Places: way, Gauge: t.Gauge, At: record.Latest(t.Expected(), tx.Now), Piloted: t.Pilot != ""}
	var name string
	if driver.Name != "" {
		trip.Railway, name = listed(tx, driver)
	}
	if trip.Railway == "" {
		return append([]Finding{finding(gauge.Unchecked, "crew", "G12", record.Facts{"driver": driver.Name})}, pilotsUnknown(tx, trip)...)
	}
	for _, w := range roster.Qualify(tx, name, trip) {
		f := finding(gauge.Warning, w.Rule, w.Clause, nil)
		if f.says.Key, f.says.Facts = w.Phrase(); w.Rule == "crew.unlisted" && !roster.Kept(tx, trip.Railway) {
			f.Level = gauge.Unchecked
		}
		found = append(found, f)
	}
	return found
}

// pilotsUnknown says where it matters whose driver he is.
func pilotsUnknown(tx *record.Tx, trip roster.Trip) (found []Finding) {
	for _, r := range tx.Net.Railways {
		trip.Railway = r.ID
		for _, w := range trip.Unpiloted(tx.Net) {
			found = append(found, finding(gauge.Unchecked, w.Rule, w.Clause, record.Facts{"railway": r.Name, "section": w.Section}))
		}
	}
	return found
}

// departure checks what the origin must log before a train leaves (9.6, 9.8). A controlled line has its own rules.
func departure(tx *record.Tx, t border.Train) (found []Finding) {
	if tx.Net.Control != nil {
		return nil
	}
	origin := t.Origin()
	want := func(form border.Form, clause string, ever bool) {
		atOrigin := func(m border.Message) bool { return m.Form == form && m.Days[origin] != "" }
		if ever && slices.ContainsFunc(border.MessagesOfRun(tx, t.ID), atOrigin) {
			return
		}
		level := gauge.Unchecked
		if last := border.LastPrepared(tx, form, origin); len(last) > 0 && tx.Now.Sub(last[0].Stamp.At) < habitLasts {
			level = gauge.Warning
		}
		found = append(found, finding(level, "train."+string(form), clause, record.Facts{"place": tx.Net.NameOf(origin), "left": t.UnderWay()}))
	}
	if t.Kind == border.Freight || t.Kind == border.Passenger {
		want(border.FormReady, "9.8", t.Ready != nil)
	}
	if t.Kind == border.Freight {
		want(border.FormLastWagon, "9.6", t.LastWagon != nil)
	}
	return found
}

// reliefBase checks where a relief or fire train starts (5.1).
func reliefBase(tx *record.Tx, t border.Train) []Finding {
	if !t.Kind.Rescues() || tx.Net.Control != nil {
		return nil
	}
	switch bases := tx.Net.ReliefBases(t.Gauge); {
	case len(bases) == 0:
		return []Finding{finding(gauge.Unchecked, "relief.base", "5.1", nil)}
	case !slices.Contains(bases, t.Origin()):
		facts := record.Facts{"place": tx.Net.NameOf(t.Origin()), "gauge": t.Gauge, "bases": tx.Net.NamesOf(bases)}
		return []Finding{finding(gauge.Warning, "relief.base", "5.1", facts)}
	}
	return nil
}

// gateNotice checks that the train will leave at about the time of its latest notice (12.1).
func gateNotice(tx *record.Tx, t border.Train) []Finding {
	leaves := record.Latest(t.Expected(), tx.Now)
	if t.Gate.Notice == nil || !t.Gate.Left.IsZero() || leaves.Sub(t.Gate.Notice.At) <= noticeHolds {
		return nil
	}
	var told border.Message
	for _, m := range border.MessagesOfRun(tx, t.ID) {
		if m.Form == border.FormGateNotice || m.Form == border.FormGateGuarded {
			told = m
		}
	}
	if leaves.Sub(record.Latest(told.Time, told.Stamp.At, t.Gate.Notice.At)) <= noticeHolds {
		return nil
	}
	return []Finding{finding(gauge.Warning, "xray.stale", "12.1", record.Facts{"time": cmp.Or(told.Time, t.Gate.Notice.At)})}
}

// peopleAboard checks the X-ray notice against what has been said of the train: a phrase switches nothing off.
func peopleAboard(tx *record.Tx, t border.Train) []Finding {
	if t.Gate.Notice == nil || !t.Gate.Left.IsZero() || t.NeedsGateOff() || !talk.SaidManned(border.MessagesOfRun(tx, t.ID)) {
		return nil
	}
	return []Finding{finding(gauge.Warning, "xray.people", "12.4", nil)}
}
