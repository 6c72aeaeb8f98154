package f2

import (
	"testing"
	"time"
)

// local reads "03-03 22:30" as a moment of 2027 in Budapest.
func local(text string) time.Time {
	t, err := time.ParseInLocation("2006-01-02 15:04", "2027-"+text, budapest)
	if err != nil {
		panic(err)
	}
	return t
}

func clock(text string) time.Time { return local("01-11 " + text) }

// fact returns one fact of the finding with that rule.
func fact(t *testing.T, found Findings, rule, name string) any {
	t.Helper()
	for _, f := range found {
		if english(t, f); f.Rule == rule {
			return f.Facts[name]
		}
	}
	t.Fatalf("no %s in %v", rule, found)
	return nil
}

func wantTime(t *testing.T, found Findings, rule string, wanted time.Time) {
	t.Helper()
	if got := fact(t, found, rule, "time").(time.Time); !got.Equal(wanted) {
		t.Errorf("%s: got %v, want %v", rule, got, wanted)
	}
}

func TestF2Check13EarliestDepartureUnderStationSpacing(t *testing.T) {
	pair := Following{Spacing: StationSpacing, Leader: Run{Leaves: clock("10:00"), BaseMinutes: 12, LossMinutes: 1.2}}
	wantTime(t, pair.Check(), "departure.earliest", clock("10:16"))
}

func TestF2Check14LatestDepartureUnderStationSpacing(t *testing.T) {
	pair := Following{
		Spacing: StationSpacing, Leader: Run{BaseMinutes: 12, LossMinutes: 1.2}, Follower: Run{Leaves: clock("11:00")},
	}
	wantTime(t, pair.Check(), "departure.latest", clock("10:44"))
	pair.Leader.Leaves = clock("10:44")
	want(t, pair.Check().Without(Note))
	pair.Leader.Leaves = clock("10:45")
	want(t, pair.Check().Without(Note), "warning departure.too_close")
}

func onBlockLine() Following {
	return Following{
		Spacing:  BlockSpacing,
		Leader:   Run{Leaves: clock("10:00"), BaseMinutes: 20, BlockMinutes: 7},
		Follower: Run{BaseMinutes: 12, MaxMinutes: 10, BlockMinutes: 4},
	}
}

func TestF2Check15AFasterFollowerOnABlockLine(t *testing.T) {
	wantTime(t, onBlockLine().Check(), "departure.earliest", clock("10:13"))
}

func TestF2Check16NoCommunicationKeepsArrivalsApart(t *testing.T) {
	pair := onBlockLine()
	pair.NoCommunication = true
	wantTime(t, pair.Check(), "departure.earliest", clock("10:23"))
}

func TestF2Check17ALateTrainAfterAnUnscheduledPass(t *testing.T) {
	run := Run{Leaves: clock("08:00"), BaseMinutes: 14, MaxMinutes: 11, Late: true, ExtraPass: true}
	wantTime(t, run.Check(), "departure.arrives", clock("08:09"))
	run.Late, run.ExtraPass, run.ExtraStop = false, false, true
	wantTime(t, run.Check(), "departure.arrives", clock("08:16"))
}

func TestHeadways(t *testing.T) {
	for name, tc := range map[string]struct {
		change  func(*Following)
		minutes time.Duration
	}{
		"slower: the leader's worst block": {func(f *Following) { f.Follower.BaseMinutes = 21 }, 7},
		"equal: two minutes more":          {func(f *Following) { f.Follower.BaseMinutes = 20 }, 9},
		"reports by telephone":             {func(f *Following) { f.Follower.BaseMinutes, f.Spacing = 21, BlockByPhone }, 9},
		"a worst block above five minutes": {func(f *Following) { f.Follower.BlockMinutes = 6.5 }, 15},
		"a late follower runs flat out":    {func(f *Following) { f.Follower.Late, f.Follower.StopMinutes = true, 30 }, 15},
		"a late leader does not":           {func(f *Following) { f.Leader.Late, f.Leader.MaxMinutes = true, 5 }, 13},
		"time interval is at base speed":   {func(f *Following) { f.Follower.Late, f.NoCommunication = true, true }, 23},
		"departures stay apart too":        {func(f *Following) { f.Follower.BaseMinutes, f.NoCommunication = 30, true }, 15},
	} {
		pair := onBlockLine()
		tc.change(&pair)
		if got, _, found := pair.Headway(); got != tc.minutes*time.Minute {
			t.Errorf("%s: got %v, %v; want %d min", name, got, found, tc.minutes)
		}
	}
}

func TestAnUnknownRunningTimeIsNotChecked(t *testing.T) {
	pair := onBlockLine()
	pair.Follower.BlockMinutes = 0
	want(t, pair.Check(), "unchecked not_checked block_minutes")
	want(t, Following{Spacing: StationSpacing}.Check(), "unchecked not_checked base_minutes")
	want(t, Run{BaseMinutes: 14, Late: true}.Check(), "unchecked not_checked leaves", "unchecked not_checked max_minutes")
}

func TestF2Check18CrossingDeadlines(t *testing.T) {
	for damage, deadline := range map[CrossingDamage]string{
		FullBarrier: "03-04 04:30", Automatics: "03-04 10:30", HalfBarrier: "03-04 10:30",
		TrackRelated: "03-05 22:30", SevereDamage: "03-06 22:30",
	} {
		wantTime(t, CrossingFault{Damage: damage, Found: local("03-03 22:30")}.Check(), "crossing.repair_by", local(deadline))
	}
	// Hours are hours, also on the night when the clocks go forward.
	wantTime(t, CrossingFault{Damage: Automatics, Found: local("03-27 22:30")}.Check(), "crossing.repair_by", local("03-28 11:30"))
}

func TestAFlagmanOrAClosedRoad(t *testing.T) {
	found := local("03-03 22:30")
	want(t, CrossingFault{Damage: FullBarrier, Found: found}.Check().Without(Note), "warning crossing.flagman_now")
	fault := CrossingFault{Damage: HalfBarrier, Found: found}
	wantTime(t, fault.Check(), "crossing.flagman_from", local("03-04 10:30"))
	wantTime(t, fault.Check(), "crossing.lights_only", local("03-06 22:30"))
	fault.RoadClosedFrom, fault.RoadClosedUntil = local("03-04 08:00"), local("03-09 08:00")
	wantTime(t, fault.Check(), "crossing.flagman_from", local("03-09 08:00"))
	fault.RoadClosedUntil = local("03-09 08:01")
	want(t, fault.Check().Without(Note), "error crossing.closed_too_long")
	fault.RoadClosedFrom = local("03-04 10:31")
	want(t, fault.Check().Without(Note), "warning crossing.closed_too_late")
	wantTime(t, fault.Check(), "crossing.flagman_from", local("03-04 10:30"))
	want(t, CrossingOutage{Hours: 3, PavedRoad: true}.Check(), "note crossing.log_switch_off")
	want(t, CrossingOutage{Hours: 3.5, PavedRoad: true}.Check().Without(Note), "warning crossing.announce")
}

func possessionOn(from, until string) Possession {
	return Possession{Starts: local(from), Ends: local(until), TimetableChange: "2026-12-13"}
}

func TestF2Check33PossessionLeadTimes(t *testing.T) {
	for effects, day := range map[Effects]Day{
		{}: "2027-06-16", {TrainsDisrupted: 5}: "2027-06-16",
		{TrafficPlan: true}: "2027-05-31", {TrainsDisrupted: 6}: "2027-05-31", {Diversion: true}: "2027-05-31",
		{PassengerTransfer: true}: "2027-05-01",
	} {
		p := possessionOn("06-30 08:00", "06-30 12:00")
		p.Effects, p.Applied = effects, local(string(day[5:])+" 23:59").UTC()
		if got := fact(t, p.Check(), "possession.apply_by", "day"); got != day {
			t.Errorf("%+v: apply by %v, want %s", effects, got, day)
		}
		p.Applied = p.Applied.Add(time.Minute)
		want(t, p.Check().Without(Note), "error possession.late")
	}
}

func TestF2Check34NoPossessionAtTheYearsEnd(t *testing.T) {
	p := possessionOn("12-28 08:00", "12-28 16:00")
	want(t, p.Check(), "note possession.apply_by", "error possession.barred")
	p.Waiver = true
	want(t, p.Check(), "note possession.apply_by", "note possession.barred")
	p.Waiver, p.Continuous = false, true
	want(t, p.Check(), "note possession.apply_by")
}

func TestBarredPeriods(t *testing.T) {
	for _, tc := range []struct {
		from, until string
		designated  bool
		period      Term
	}{
		{"12-19 20:00", "12-20 00:00", false, ""},
		{"12-19 20:00", "12-20 00:01", false, "year_end"},
		{"01-02 23:00", "01-03 04:00", false, "year_end"},
		{"01-04 00:00", "01-04 04:00", false, ""},
		{"06-13 08:00", "06-13 09:00", false, "new_timetable"},
		{"06-19 08:00", "06-19 09:00", false, "new_timetable"},
		{"06-20 08:00", "06-20 09:00", false, ""},
		{"03-27 08:00", "03-27 09:00", false, "holiday"}, // The Saturday of Easter.
		{"11-01 08:00", "11-01 09:00", false, "holiday"}, // A Monday.
		{"10-23 08:00", "10-23 09:00", false, ""},        // A Saturday.
		{"02-05 13:00", "02-05 14:00", true, ""},
		{"02-05 13:00", "02-05 14:01", true, "peak"},
		{"02-05 15:00", "02-05 16:00", false, ""},
		{"02-06 15:00", "02-06 16:00", true, ""},
		{"02-07 19:59", "02-07 22:00", true, "peak"},
		{"03-25 15:00", "03-25 16:00", true, "peak"}, // The Thursday before Good Friday.
	} {
		p := possessionOn(tc.from, tc.until)
		p.TimetableChange, p.DesignatedLine = "2027-06-13", tc.designated
		var period Term
		if refusal, refused := p.Check().Refusal(); refused {
			english(t, refusal)
			period = refusal.Facts["period"].(Term)[len("possession."):]
		}
		if period != tc.period {
			t.Errorf("%s to %s: barred as %q, want %q", tc.from, tc.until, period, tc.period)
		}
	}
}

func TestWhatAPossessionNeeds(t *testing.T) {
	p := Possession{Starts: local("06-30 08:00"), Ends: local("06-30 12:00")}
	p.Effects = Effects{Diversion: true, SpecialInstructions: true, Outsiders: true}
	want(t, p.Check(), "note possession.apply_by", "unchecked not_checked timetable_change", "note possession.traffic_plan",
		"note possession.headquarters", "note possession.review", "note possession.coordination")
	want(t, Possession{Starts: p.Ends, Ends: p.Starts}.Check(), "error item.ends_before_start")
	want(t, Possession{Starts: p.Starts, Ends: p.Starts.AddDate(6, 0, 0)}.Check(), "error possession.too_long")
	for class, minutes := range map[TrainClass]int{"intercity": 5, "other_passenger": 10, "combined_freight": 21, "other_freight": 60} {
		want(t, Disruption{class, minutes}.Check(), "warning possession.disrupted")
		want(t, Disruption{class, minutes - 1}.Check(), "note possession.not_disrupted")
	}
}

func TestEaster(t *testing.T) {
	for _, day := range []Day{"2000-04-23", "2008-03-23", "2024-03-31", "2027-03-28", "2038-04-25"} {
		known, _ := time.Parse(time.DateOnly, string(day))
		if got := dayOf(easter(known.Year())); got != day {
			t.Errorf("got %s, want %s", got, day)
		}
	}
}

func TestF2Check36NoStablingOnASlope(t *testing.T) {
	s := Stabling{LoadsFixed: true, HandBrakesOn: true, ScotchLocked: true, Guarded: true}
	want(t, s.Check().Without(Note), "unchecked not_checked gradient")
	for _, gradient := range []float64{3, -3} {
		s.Gradient = &gradient
		want(t, s.Check().Without(Note), "error above gradient")
	}
	s.Gradient = new(2.5)
	want(t, s.Check(), "note work.stabled")
	s.ScotchLocked = false
	want(t, s.Check().Without(Note), "error needs scotch_locked")
}

func TestWorkTrains(t *testing.T) {
	want(t, WorkTrains{Units: 1, PoorVisibility: true}.Check(), "note work.crossings", "note work.entry")
	want(t, WorkTrains{Units: 2, PoorVisibility: true}.Check().Without(Note), "error bars poor_visibility")
	want(t, WorkTrains{Units: 1, BothEnds: true}.Check().Without(Note), "error needs daylight")
	want(t, WorkTrains{Units: 1, TrackLaying: true, SpeedKmh: 26}.Check().Without(Note), "error above speed_kmh")
	found := WorkTrains{Units: 2, BothEnds: true, Daylight: true, Propelled: true, PossessionEnds: clock("14:00"), ReturnMinutes: 17.5}.Check()
	wantTime(t, found, "work.leave_by", clock("13:42"))
	if speed := fact(t, found, "work.crossings", "speed"); speed != 5 || !found.Passed() {
		t.Errorf("got %v km/h, %v", speed, found)
	}
}

func TestBanking(t *testing.T) {
	want(t, Banking{Coupled: true}.Check(), "note use_item", "note use_item")
	want(t, Banking{}.Check()[2:], "note banking.gap", "note banking.entry")
	want(t, Banking{Returns: true}.Check()[2:], "note banking.entry", "note banking.track_taken")
	want(t, Banking{Coupled: true, Returns: true}.Check().Without(Note), "error banking.coupled_returns")
	want(t, PushOff{BadBuffers: true, EmptiesAtRear: true}.Check().Without(Note), "error bars bad_buffers", "warning banking.gently")
}

func TestLoading(t *testing.T) {
	want(t, Loading{WorkDone: true}.Check(), "error needs points_locked")
	want(t, Loading{WorkDone: true, PointsLocked: true}.Check())
	want(t, Loading{InSiding: true, PointsLocked: true}.Check(), "error needs both_told")
	want(t, SidingExit{}.Check(), "error needs both_permit", "note loading.report_key")
	want(t, SidingExit{NoCommunication: true}.Check().Without(Note))
}

func TestF2Check29OnlyTheEvenTrainGoesOnWhenCutOff(t *testing.T) {
	want(t, CutOff{Train: "36212", AtMeeting: true, OpposingIn: true}.Check(), "note simplified.even_goes")
	want(t, CutOff{Train: "36217", AtMeeting: true, OpposingIn: true}.Check(), "error simplified.odd_stays")
	want(t, CutOff{Train: "36214", Extra: true, AtMeeting: true, OpposingIn: true}.Check(), "error simplified.extra_stays")
	want(t, CutOff{Train: "36212", AtMeeting: true}.Check(), "error needs opposing_in")
	want(t, CutOff{Train: "36217"}.Check(), "note simplified.to_meeting")
}

func TestF2Check30ShuntingStopsBeforeAMeeting(t *testing.T) {
	wantTime(t, ShuntingWindow{clock("14:30")}.Check(), "simplified.stop_shunting", clock("14:20"))
}

func TestF2Check31ADelayOverTenMinutesIsReported(t *testing.T) {
	want(t, Delay{10}.Check(), "note simplified.no_report")
	want(t, Delay{11}.Check(), "warning simplified.report_delay")
}

func TestF2Check32SimultaneousEntryNeedsItsOverlap(t *testing.T) {
	entry := SimultaneousEntry{BothStop: true, SignalsWork: true, PointsLocked: true, StopBoards: true, Fall: new(5.0)}
	want(t, entry.Check(), "unchecked not_checked overlap_m")
	entry.OverlapM = new(95.0)
	want(t, entry.Check(), "error below overlap_m")
	entry.OverlapM = new(100.0)
	want(t, entry.Check())
}

func TestSimplifiedAndCentralWorking(t *testing.T) {
	train := Admission{SpeedKmh: new(80.0), LocalExam: true, CheckedIn: true, LinesidePhone: true, RadioOrMobile: true}
	want(t, train.Check())
	train.SpeedKmh, train.Passenger = new(81.0), true
	want(t, train.Check(), "error above speed_kmh", "error needs central_doors")
	want(t, Meeting{Staffed: true}.Check())
	want(t, Meeting{SecondGuard: true}.Check(), "error simplified.guard_first", "note simplified.points")
	want(t, Meeting{OffTimetable: true}.Check(), "warning simplified.no_guard", "note simplified.points", "note use_item")
	want(t, Counting{WagonCount: new(11.0)}.Check(), "error above wagon_count")
	want(t, Counting{MultipleUnit: true}.Check())
	want(t, SkippedStop{CentralControl: true, Passenger: true, TrafficStop: true, ExitClear: true}.Check())
	want(t, SkippedStop{Passenger: true, TrafficStop: true, ControllerAgrees: true}.Check(), "error bars passenger")
	want(t, FailedSignal{ControllerAgrees: true}.Check(), "warning simplified.inspect_points", "note use_item")
	want(t, FailedSignal{CentralControl: true}.Check(), "error needs controller_agrees", "note simplified.pass_signal", "note use_item")
}

func TestWhenAFaultBookIsHandedOverInWriting(t *testing.T) {
	want(t, Handover{Counters: 1}.Check(), "note book.no_handover")
	want(t, Handover{OpenFaults: 1}.Check(), "warning book.handover_a5")
	want(t, Handover{Counters: 2}.Check(), "warning book.handover_a4")
}
