package timetable_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/border/timetable"
	"kordon/gauge/table"
	"kordon/i18n"
)

var english = i18n.Builtin().Printer(i18n.EN, time.UTC)

func fileReader(t *testing.T, clock string) timetable.Reader {
	t.Helper()
	net, err := network.Builtin("border")
	if err != nil {
		t.Fatal(err)
	}
	return timetable.Reader{Net: net, Words: english.Spellings, Choices: table.Choices{Clock: clock}}
}

// fromZahony is a file of one train. The case gives the rest of its header and of its row, and perhaps a title first.
func fromZahony(rest string) []byte {
	parts := append([]string{""}, strings.Split(rest, " | ")...)
	parts = parts[len(parts)-3:]
	return []byte(parts[0] + "\nVonatszám;Fajta;Nyomtáv;Honnan;Hová;" + parts[1] + "\n47010;teher;1435;Záhony;Csap;" + parts[2])
}

// told is what was read and passed over, or else the key of the refusal, which must have its words.
func told(read string, reading table.Reading, err error) string {
	if e, ok := errors.AsType[*table.Error](err); ok {
		english.All(e.Phrase())
		return e.Key
	}
	for _, p := range reading.PassedOver {
		english.All(p.Phrase())
		read += fmt.Sprintf(" (%s %s)", p.Kind, p.Name)
	}
	return strings.TrimSpace(read)
}

func TestAPlansDepartureIsReadWhole(t *testing.T) {
	const both = "Indulás;Dátum | "
	for file, want := range map[string]string{
		both + "14:30;2027. március 10., szerda":                   "03-10 13:30",
		both + "14:30;2027. március 10., kedd":                     "table.wrong_weekday",
		both + "14.30;10.03.2027":                                  "03-10 13:30",
		both + "0,6042;2027-03-10 00:00:00":                        "03-10 13:30",
		both + "14:29:59.999;2027-03-10":                           "03-10 13:30",
		both + "14:30+02:00;2027-03-10":                            "03-10 12:30",
		both + "14:30 за київським часом;2027-03-10":               "03-10 12:30",
		both + "14:30 MSK;2027-03-10":                              "table.not_time",
		both + "14:30-15:00;2027-03-10":                            "table.not_time",
		both + "23:40 +1;2027-03-10":                               "table.not_time",
		both + "24:10;2027-03-10":                                  "plan.fault.midnight",
		both + "2027-03-11 00:40;2027-03-10":                       "plan.fault.other_day",
		both + "2027-03-10T23:40Z;2027-03-11":                      "03-10 23:40",
		both + "14:30;2027-03-10 15:30":                            "plan.fault.other_time",
		both + "2027-03-10;2027-03-10":                             "table.not_time",
		both + "14:30;":                                            "plan.fault.no_date",
		both + ";2027-03-10":                                       "table.blank",
		both + "14:30;10–12.03.2027":                               "table.not_date",
		both + "02:30;2027-10-31":                                  "table.repeated_time",
		both + "02:30;2027-03-28":                                  "table.skipped_time",
		"Indulás | 2027-03-10 14:30":                               "03-10 13:30",
		"Indulás (UTC);Dátum | 14:30;2027-03-10":                   "03-10 14:30",
		"Indulás (UZ);Dátum | 14:30;2027-03-10":                    "03-10 12:30",
		"Indulás (helyi idő);Dátum | 14:30;2027-03-10":             "03-10 13:30",
		"Indulás (moszkvai idő);Dátum | 14:30;2027-03-10":          "table.unknown_zone",
		"Indulás;Dátum;Időzóna | 02:30;2027-10-31;CET":             "10-31 01:30",
		"Indulás;Dátum;Időzóna | 14:30;2027-03-10;EET":             "03-10 12:30",
		"Indulás;Dátum;Időzóna | 14:30;2027-03-10;CEST":            "table.wrong_season",
		"Indulás;Dátum;Időzóna | 14:30;2027-03-10;PST":             "table.unknown_zone",
		"Indulás;Dátum;Időzóna | 14:30 CET;2027-03-10;EET":         "plan.fault.other_time",
		"План (час київський) | " + both + "14:30;2027-03-10":      "03-10 12:30",
		"Printed 09:43 EET in Kyiv | " + both + "14:30;2027-03-10": "03-10 13:30",
		"Kyiv time, or UTC | " + both + "14:30;2027-03-10":         "table.unclear_clock",
		"Час московський | " + both + "14:30;2027-03-10":           "table.unclear_clock",
		both + "0,604;2027-03-10":                                  "table.ambiguous_time",
		"Indulás;Dátum;Elmarad | 14:30;2027-03-10;x":               "(row 3)",
		"Indulás;Dátum;Elmarad | 14:30;2027-03-10;?":               "table.not_yes_no",
		"Indulás;Dátum;Státusz | 14:30;2027-03-10;Elmarad":         "(row 3)",
		"Indulás;Dátum;Státusz | 14:30;2027-03-10;talán":           "03-10 13:30 (column Státusz)",
	} {
		plan, err := fileReader(t, "").Plan(fromZahony(file))
		var departs string
		for _, train := range plan.Trains {
			departs += train.Departs.UTC().Format("01-02 15:04")
		}
		if got := told(departs, plan.Reading, err); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestATimetablesCellsAreReadWhole(t *testing.T) {
	const days, except, refused = "Indulás;Napok | 14:30;", "Indulás;Kivéve | 14:30;", "plan.fault.days"
	for file, want := range map[string]string{
		days + "1111111": "14:30", days + "щоденно": "14:30", days + "0000011": "14:30 67", days + "1234500": "14:30 12345",
		days + "x-x-x--": "14:30 135", days + "1 1 0 0 0 0 0": "14:30 12", days + "1-3, 7": "14:30 1237", days + "Szo-H": "14:30 167",
		days + "kedd és szerda": "14:30 23", days + "1-3-5--": "14:30 135",
		days + "11111": refused, days + "0000000": refused, days + "-": refused, days + "?": refused, days + "1-": refused,
		days + "1.5.27": refused, days + "05.jan": refused, days + "munkanap": refused, days + "naponta, kivéve ünnepnap": refused,

		days + "крім сб, нд": "14:30 12345", days + "naponta, kivéve 6": "14:30 123457", days + "Щоденно (окрім суботи та неділі)": "14:30 12345",
		days + "szombat és vasárnap kivételével": "14:30 12345", days + "Mon-Fri except Wed": "14:30 1245", days + "naponta, hétfő kivételével": "14:30 234567",
		days + "крім": refused, days + "крім 1-7": refused, days + "крім 1.5": refused, days + "крім 13": refused, days + "1-5 крім нд": refused,
		days + "крім сб?": refused, days + "munkanap, kivéve 5": refused,

		"Indulás;Примітка | 14:30;скасовано":            "(row 3)",
		"Indulás;Státusz | 14:30;Elmarad":               "(row 3)",
		"Indulás;Lemondva | 14:30;x":                    "(row 3)",
		"Indulás;Megjegyzés | 14:30;elmarad?":           "14:30 (column Megjegyzés)",
		"Indulás;Примітка | 14:30;не курсує 01.01.2027": "14:30 (column Примітка)",
		"Indulás;Elmarad | 14:30;2027-02-08":            "14:30 2027-02-08",

		except + "31.12-01.01.2027":  "14:30 2026-12-31 2027-01-01",
		except + "2026.12.31–01.01.": "14:30 2026-12-31 2027-01-01",
		except + "10.03-05.03.2027":  "table.backward_range",
		except + "10.04-05.03.2027":  "table.backward_range",
		except + "28-03.01.2027":     "table.backward_range",

		except + "30.01.2027 – 01.02.2027":  "14:30 2027-01-30 2027-01-31 2027-02-01",
		except + "з 8 по 9 лютого 2027 р.":  "14:30 2027-02-08 2027-02-09",
		except + "2027.02.08-tól 02.09-ig":  "14:30 2027-02-08 2027-02-09",
		except + "25.12.2026, 2027-01-01":   "14:30 2026-12-25 2027-01-01",
		except + "2027-02-09 – 2027-02-08":  "table.backward_range",
		except + "2027-01-01 – 2028-12-31":  "table.too_many_dates",
		except + "2027-02-08 és ünnepnapon": "table.not_dates",
		except + "?":                        "table.blank",

		"Indulás | 00.45":                           "00:45",
		"Indulás | 14:30:20":                        "plan.fault.only_time",
		"Indulás | 2027-03-10 14:30":                "plan.fault.only_time",
		"Indulás | 14:30 EET":                       "13:30",
		"Indulás | 00:30 EET":                       "plan.fault.own_clock",
		"Indulás;Időzóna | 14:30;UTC":               "plan.fault.own_clock",
		"Indulás;Érkezés (CET) | 23:00;23:30":       "23:00 00:30",
		"Indulás;Valid until | 14:30;03/04/2027":    "table.ambiguous_date",
		"Indulás;Valid from | 14:30;1–5.03.2027":    "table.not_date",
		"Indulás;Ünnepnapon | 14:30;nem közlekedik": "14:30 (column Ünnepnapon)",
	} {
		read, err := fileReader(t, "").Timetable(fromZahony(file), "2027-01-11")
		var line []string
		for _, s := range read.Lines {
			line = append([]string{s.Departs, s.Arrives, strings.Join(s.Days, "")}, s.Except...)
		}
		if got := told(strings.Join(strings.Fields(strings.Join(line, " ")), " "), read.Reading, err); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestATrainCellHoldsOneNumber(t *testing.T) {
	const refused, padded = "plan.fault.train", "plan.fault.zero"
	for cells, want := range map[string]string{
		"47 302;IC 34;029К;47302/1;145/146;E-12;0": "47302 IC 34 029К 47302/1 145/146 E-12 0",

		"47302 elmarad": refused, "47302elmarad": refused, "47302-törölve": refused, "скасовано 47302": refused, "nem 47302": refused,
		"47302 x": refused, "47302 47304": refused, "47302/47304": refused, "47302-47304": refused, "elmarad": refused,
		"047304": "047304", "47304;047304": padded, "29;029": padded, "0029;029": padded, "029;029": "029 029",
	} {
		file := "train;kind;gauge;from;to;departs;date"
		for cell := range strings.SplitSeq(cells, ";") {
			file += "\n" + cell + ";teher;1435;Záhony;Csap;14:30;2027-03-10"
		}
		plan, err := fileReader(t, "").Plan([]byte(file))
		var numbers []string
		for _, train := range plan.Trains {
			numbers = append(numbers, train.Train)
		}
		if got := told(strings.Join(numbers, " "), plan.Reading, err); got != want {
			t.Errorf("%s: got %q, want %q", cells, got, want)
		}
		if _, other := fileReader(t, "").Timetable([]byte(file), "2027-01-11"); fmt.Sprint(other) != fmt.Sprint(err) {
			t.Errorf("%s: a timetable gives %v, and a plan %v", cells, other, err)
		}
	}
}

func TestAChosenClockHoldsForTimesThatNameNone(t *testing.T) {
	for _, tc := range [][3]string{{"UZ", "14:30", "12:30"}, {"UTC", "14:30", "14:30"}, {"UZ", "14:30 CET", "13:30"}, {"Mars", "14:30", "plan.fault.clock"}} {
		plan, err := fileReader(t, tc[0]).Plan(fromZahony("Budapest time | Indulás;Dátum | " + tc[1] + ";2027-03-10"))
		var departs string
		if err == nil {
			departs = plan.Trains[0].Departs.UTC().Format("15:04")
		}
		if got := told(departs, plan.Reading, err); got != tc[2] {
			t.Errorf("%q: got %s", tc, got)
		}
	}
}

func TestAFilesFaultsAreInTheUsersWords(t *testing.T) {
	const header = "train;kind;gauge;from;to;departs\n"
	for file, want := range map[string]string{
		"train;kind;from;to\n1;a;b;c":                  "бракує таких стовпців: Ширина колії, Відправлення.",
		header + "1;gyors;1435;Záhony;Csap;14:30":      "Можливі значення: вантажний, пасажирський,",
		header + "1;teher;1435;Záhony;Lviv;14:30":      "Захонь",
		header + "47З00;teher;1435;Záhony;Csap;14:30":  "«З» — це літера, схожа на цифру",
		header + "143О;teher;1435,5;Záhony;Csap;14:30": "значення «1435,5»: ширина колії",
	} {
		_, err := fileReader(t, "").Timetable([]byte(file), "2027-01-11")
		if got := english.In(i18n.UK).Value(err); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
