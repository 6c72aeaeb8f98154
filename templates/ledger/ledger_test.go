package ledger

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/border/books"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
	"kordon/templates/paper/papertest"
)

type with = testkit.With

const (
	zahony = "dispatcher@zahony"
	loop3  = "dispatcher@loop3"
	day    = "2027-01-11"
)

// desk is a shift whose times are those of Budapest on the first day; "24:03" is on the next.
type desk struct {
	*testkit.Shift
	t testing.TB
}

func newDesk(t testing.TB) desk {
	return desk{testkit.NewShift(t).OnDuty("zahony", "loop3", "chop", "eperjeske", "solovka"), t}
}

func at(clock string) time.Time {
	since, _ := time.ParseDuration(strings.Replace(clock, ":", "h", 1) + "m")
	return testkit.Start.Add(since)
}

func (d desk) plan(train, from, to, departs string) {
	d.t.Helper()
	d.Do("dispatcher@"+from, "train.plan", with{"train": train, "kind": "freight", "gauge": 1520, "from": from, "to": to, "departs": at(departs)})
}

// send asks, grants and departs a minute apart, and returns the departure's id.
func (d desk) send(train, from, to, asks string) string {
	d.t.Helper()
	d.SetClock(at(asks))
	d.Do("dispatcher@"+from, "line.request", with{"train": train, "to": to})
	d.Wait(time.Minute)
	d.Do("dispatcher@"+to, "line.grant", with{"train": train, "gauge": 1520})
	d.Wait(time.Minute)
	return d.ID("dispatcher@"+from, "line.depart", with{"train": train, "track": "69"})
}

func (d desk) arrive(train, place, clock string) string {
	d.t.Helper()
	d.SetClock(at(clock))
	return d.ID("dispatcher@"+place, "line.arrive", with{"train": train})
}

func (d desk) open(id, place, day, shift string, e books.Equipment) (b Book) {
	d.t.Helper()
	d.Read("dispatcher@"+place, func(tx *record.Tx) {
		span, err := books.Open(tx, place, day, shift)
		testkit.Must(d.t, err)
		kind := books.Shelf[slices.IndexFunc(books.Shelf, func(k books.Kind) bool { return k.ID == id })]
		b = Lay(d.Desk.Printer(i18n.EN, place), books.ImprintOf(tx, span), kind.Open(tx, span), e)
	})
	return b
}

// lines writes each row as its cells that are not empty, a struck one behind "~". In a register, a
// movement's cells follow their column's number.
func lines(b Book) (all []string) {
	for _, row := range b.Rows {
		var cells []string
		for i, cell := range row.Cells {
			text := strings.ReplaceAll(b.Text(cell), "\u00a0", " ")
			if n, _, numbered := strings.Cut(b.Columns[i].Title, ". "); text != "" && numbered && len(n) < 3 && len(row.Cells) > 12 {
				text = n + "=" + text
			}
			if text != "" {
				cells = append(cells, text)
			}
		}
		if !strings.Contains(strings.Join(cells, ""), "has taken duty") {
			all = append(all, map[bool]string{true: "~"}[row.Struck]+strings.Join(cells, " | "))
		}
	}
	return all
}

// want checks that the book's rows start as given.
func want(t *testing.T, b Book, starts ...string) {
	t.Helper()
	if got := lines(b); !slices.EqualFunc(got, starts, strings.HasPrefix) {
		t.Errorf("%s:\n%s\nwant:\n%s", b.Name, strings.Join(got, "\n"), strings.Join(starts, "\n"))
	}
}

func TestF2Check11RecorderAndPanelMakeColumnsOptional(t *testing.T) {
	d := newDesk(t)
	d.plan("45210", "zahony", "loop3", "10:00")
	d.plan("45211", "loop3", "zahony", "11:00")
	d.send("45210", "zahony", "loop3", "9:58")
	d.arrive("45210", "loop3", "10:12")
	d.send("45211", "loop3", "zahony", "10:58")
	d.arrive("45211", "zahony", "11:15")

	b := d.open("register", "zahony", day, "", books.Equipment{Recorder: true, Panel: true})
	var kept []string
	for _, c := range b.Columns {
		kept = append(kept, strings.Split(c.Title, ".")[0])
	}
	if got := strings.Join(kept, " "); got != "1 2 Gauge 3 4 5 7 15 16 18 19 20 21" {
		t.Errorf("the columns are %s", got)
	}
	want(t, b, day,
		"1=Záhony → Loop 3 | 2=45210 | 1520 | 5=09:59 | 7=69 | 16=10:00 | 21=10:12",
		"1=Loop 3 → Záhony | 2=45211 | 1520 | 5=10:59 | 15=11:15 | 21=11:15")
	if full := d.open("register", "zahony", day, "", books.Equipment{}); len(full.Columns) != 22 {
		t.Errorf("without equipment there are %d columns", len(full.Columns))
	}
}

func TestF2Check12ADateRowStandsBetweenTwoDays(t *testing.T) {
	d := newDesk(t)
	d.SetClock(at("18:00"))
	night := d.ID(zahony+"#2", "duty.take", nil)
	d.SetClock(at("23:58"))
	d.Do(zahony+"#2", "fault.record", with{"finding": "before"})
	d.SetClock(at("24:03"))
	d.Do(zahony+"#2", "fault.record", with{"finding": "after"})
	want(t, d.open("register", "zahony", "", night, books.Equipment{}), day, "23:58", "2027-01-12", "00:03")
}

func TestATrainAcrossMidnightIsWholeInBothDays(t *testing.T) {
	d := newDesk(t)
	d.plan("45210", "zahony", "loop3", "23:55")
	d.send("45210", "zahony", "loop3", "23:53")
	want(t, d.open("register", "zahony", day, "", books.Equipment{}), day,
		"1=Záhony → Loop 3 | 2=45210 | 1520 | 5=23:54 | 7=69 | 16=23:55 | 17=23:55 | 20=in the section")
	d.arrive("45210", "loop3", "24:07")
	want(t, d.open("register", "zahony", day, "", books.Equipment{}), day,
		"1=Záhony → Loop 3 | 2=45210 | 1520 | 5=23:54 | 7=69 | 16=23:55 | 17=23:55 | 21=00:07 (12.)")
	want(t, d.open("register", "zahony", "2027-01-12", "", books.Equipment{}), "2027-01-12",
		"1=Záhony → Loop 3 | 2=45210 | 1520 | 5=23:54 (11.) | 7=69 | 16=23:55 (11.) | 17=23:55 (11.) | 21=00:07")
	// On the clock of Loop 3 it all happened on the second day.
	want(t, d.open("register", "loop3", day, "", books.Equipment{}), day)
}

func TestDU2GivesAThroughTrainOneRowOnItsSide(t *testing.T) {
	d := newDesk(t)
	d.plan("45210", "zahony", "chop", "10:00")
	d.plan("45211", "loop3", "zahony", "11:00")
	d.send("45210", "zahony", "loop3", "9:58")
	d.arrive("45210", "loop3", "10:12")
	d.send("45210", "loop3", "chop", "10:20")
	d.arrive("45210", "chop", "10:30")
	d.send("45211", "loop3", "zahony", "10:58")
	b := d.open("register", "loop3", day, "", books.Equipment{})
	want(t, b, day,
		"1=45210 | 1520 | 2=11:00 | 3=11:12 | 4=69 | 5=11:22 | 6=11:30",
		"1=45211 | 1520 | 4=69 | 5=12:00 | 9=in the section")
	if even, odd := b.Rows[len(b.Rows)-2], b.Rows[len(b.Rows)-1]; even.Cells[du2Half] != "45210" || odd.Cells[0] != "45211" {
		t.Errorf("odd trains belong on the left: %v, %v", even.Cells, odd.Cells)
	}
}

func TestCorrectionsAreStruckThroughAndNeverRemoved(t *testing.T) {
	d := newDesk(t)
	d.plan("45210", "zahony", "loop3", "10:00")
	left := d.send("45210", "zahony", "loop3", "9:58")
	d.SetClock(at("10:05"))
	d.Do(zahony, "report.correct", with{"report": left, "reason": "typing_error", "occurred_at": at("10:02")})
	d.Do(loop3, "report.correct", with{"report": d.arrive("45210", "loop3", "10:10"), "reason": "wrong_train", "void": true})
	d.arrive("45210", "loop3", "10:14")

	b := d.open("register", "zahony", day, "", books.Equipment{})
	want(t, b, day,
		"1=Záhony → Loop 3 | 2=45210 | 1520 | 5=09:59 | 7=69 | 16=10:02 | 17=10:02 | 21=10:14",
		"~1=Záhony → Loop 3 | 2=45210 | 1520 | 7=69 | 16=10:00",
		"~1=Záhony → Loop 3 | 2=45210 | 1520 | 21=10:10",
		"10:05 | My report on train 45210 said 10:00", "10:10 | My report of 10:10")
	book := strings.Join(lines(d.open("messages", "zahony", day, "", books.Equipment{})), "\n")
	for _, line := range []string{"~10 | 10:00 | Loop 3 | 3/3", "\n10 | 10:02 | Loop 3 | 3/3", "~12 | 10:10", "\n14 | 10:14"} {
		if !strings.Contains(book, line) {
			t.Errorf("no %q in\n%s", line, book)
		}
	}

	var out bytes.Buffer
	testkit.Must(t, b.XLSX(&out))
	file, err := excelize.OpenReader(&out)
	testkit.Must(t, err)
	rows, err := file.GetRows(file.GetSheetName(0))
	testkit.Must(t, err)
	struck := slices.DeleteFunc(rows, func(row []string) bool { return row[len(row)-1] != "×" })
	if len(struck) != 2 || struck[0][16] != "10:00" {
		t.Errorf("the workbook's struck rows are %q", struck)
	}
}

func TestAReportCorrectedAcrossMidnightStaysStruckOnItsFirstDay(t *testing.T) {
	d := newDesk(t)
	d.plan("45210", "zahony", "loop3", "23:40")
	d.send("45210", "zahony", "loop3", "23:40")
	arrival := d.arrive("45210", "loop3", "23:58")
	d.SetClock(at("24:10"))
	d.Do(loop3, "report.correct", with{"report": arrival, "reason": "typing_error", "occurred_at": at("24:03")})
	want(t, d.open("messages", "zahony", day, "", books.Equipment{}), day, "8 | 23:40", "9 | 23:41", "10 | 23:42", "~11 | 23:58")
	want(t, d.open("messages", "zahony", "2027-01-12", "", books.Equipment{}), "2027-01-12", "11 | 00:03", "12 | 00:10")
}

func TestLateAndSecondHandEntriesAreMarkedOnBothSides(t *testing.T) {
	d := newDesk(t)
	d.plan("45210", "zahony", "loop3", "10:00")
	d.send("45210", "zahony", "loop3", "9:58")
	d.SetClock(at("10:40"))
	heard := with{"place": "loop3", "name": "Example Neighbour", "via": "phone"}
	arrival := d.ID(zahony, "line.arrive", with{"train": "45210", "occurred_at": at("10:12"), "paper": "ZAH-P/7", "heard": heard})
	d.Do(loop3, "message.contest", with{"message": arrival, "reason": "😀 it was 10:15"})
	for _, place := range []string{"zahony", "loop3"} {
		for _, id := range []string{"register", "messages"} {
			b := d.open(id, place, day, "", books.Equipment{})
			file, err := b.PDF()
			testkit.Must(t, err)
			text := papertest.Text(t, file)
			for _, mark := range []string{"entered afterwards", "from paper: ZAH-P/7", "second-hand (telephone)", "contested by", "it was 10:15"} {
				if !strings.Contains(text, mark) || !b.Rows[len(b.Rows)-1].Marked {
					t.Errorf("%s of %s lacks %q: %s", id, place, mark, text)
				}
			}
		}
	}
}

func TestFaultsAndRestrictionsStandInTheBooksOfEveryDayTheyLast(t *testing.T) {
	d := newDesk(t)
	d.SetClock(at("22:00"))
	fault := d.ID(zahony, "fault.record", with{"finding": "signal_failure", "to": "loop3"})
	limit := d.ID(zahony, "restriction.add", with{"to": "loop3", "from_km": 1.2, "to_km": 1.5, "speed_kmh": 15, "reason": "track_works"})
	d.SetClock(at("30:00"))
	d.Do(zahony+"#2", "duty.take", nil)
	d.SetClock(at("50:00"))
	d.Do(loop3, "fault.clear", with{"fault": fault, "remedy": "fault_repaired"})
	d.Do(loop3, "restriction.lift", with{"restriction": limit})

	want(t, d.open("faults", "zahony", "2027-01-12", "", books.Equipment{}),
		"7 | 2027-01-11 22:00 CET | Záhony – Loop 3", "9 | 2027-01-12 06:00 CET | Shift handed over with a fault open")
	want(t, d.open("restrictions", "loop3", "2027-01-13", "", books.Equipment{}),
		"8 | Záhony – Loop 3; km 1.2–1.5 (12+00 – 15+00) | all | 15 | 2027-01-11 23:00 EET | until lifted")
	for _, id := range []string{"faults", "restrictions"} {
		want(t, d.open(id, "zahony", "2027-01-10", "", books.Equipment{}))
		want(t, d.open(id, "zahony", "2027-01-14", "", books.Equipment{}))
	}
}

func TestTheGateLogShowsAPassageThatNobodyRecorded(t *testing.T) {
	d := newDesk(t)
	d.plan("2401", "solovka", "eperjeske", "10:00")
	d.SetClock(at("9:00"))
	d.Do("dispatcher@solovka", "xray.announce", with{"train": "2401", "guarded": false})
	d.send("2401", "solovka", "eperjeske", "9:58")
	want(t, d.open("xray", "eperjeske", day, "", books.Equipment{}), day, "09:00 | 2401",
		"10:00 | 2401 | 1520 | Train 2401, 1520 mm, left at 10:00 CET. Its passage is not recorded.")
	d.SetClock(at("10:09"))
	d.Do("customs@eperjeske", "xray.record", with{"train": "2401", "min_kmh": 12, "max_kmh": 23.5})
	want(t, d.open("xray", "eperjeske", day, "", books.Equipment{}), day, "09:00 | 2401",
		"10:00 | 2401 | 1520 | Train 2401, 1520 mm, left at 10:00 CET. | ",
		"10:09 | 2401 | 1520 | The scan of train 2401 failed. | 12 | 23.5 | no")
}

func TestTimesNameTheirZoneOnTheNightThatTheClocksGoBack(t *testing.T) {
	d := newDesk(t)
	d.SetClock(time.Date(2027, 10, 31, 0, 30, 0, 0, time.UTC))
	d.Do(zahony, "fault.record", with{"finding": "first"})
	d.Wait(time.Hour)
	d.Do(zahony, "fault.record", with{"finding": "second"})
	want(t, d.open("register", "zahony", "2027-10-31", "", books.Equipment{}), "2027-10-31", "02:30 CEST", "02:30 CET")
}
