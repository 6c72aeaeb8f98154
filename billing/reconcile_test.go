package billing_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gauge/table"
	"kordon/i18n"
)

func (o office) tryReconcile(file []byte, choices table.Choices) (r billing.Reconciliation, err error) {
	o.Read(mav, func(tx *record.Tx) {
		year, _ := billing.NewComparison(tx.Net, "2027-01-01", "2027-12-31", "")
		var list billing.TheirList
		if list, err = billing.ReadTheirList(tx, o.Desk.Printer(i18n.EN, "MAV").Spellings, file, choices); err == nil {
			r = billing.Reconcile(tx, list, year)
		}
	})
	return r, err
}

func (o office) reconcile(file []byte) billing.Reconciliation {
	o.t.Helper()
	r, err := o.tryReconcile(file, table.Choices{})
	testkit.Must(o.t, err)
	return r
}

// outline says in a line what became of each row of a file.
func outline(r billing.Reconciliation) string {
	var parts []string
	for _, e := range r.Matched {
		parts = append(parts, fmt.Sprint(e.Rows, " matched"))
	}
	for _, e := range r.Differing {
		part := fmt.Sprint(e.Rows, " differs in")
		for _, d := range e.Differences {
			part += " " + string(d.Field)
		}
		parts = append(parts, part)
	}
	for _, e := range r.NotCompared {
		parts = append(parts, fmt.Sprint(e.Rows, " not compared"))
	}
	for _, e := range r.OnlyInFile {
		parts = append(parts, fmt.Sprint(e.Rows, " ", e.Absence))
	}
	for _, p := range r.PassedOver {
		parts = append(parts, p.Kind+" "+p.Name+" "+p.Why)
	}
	return strings.Join(parts, "; ")
}

func TestOurOwnExportsReconcileInEveryLanguage(t *testing.T) {
	o := newOffice(t)
	o.tariff("2026-01-01", "CHF", "47.35", "3.333", 15)
	job, _ := o.confirmed(time.Hour, 4.5)
	o.at("2027-10-31T02:10:07+02:00") // The hour that is repeated.
	o.close("2027-01")
	o.Do(uz, "adjustment.approve", with{"adjustment": o.ID(mav, "adjustment.propose", with{"job": job, "amount": "5", "reason": "x"})})
	o.confirmed(time.Hour, 4.5)
	o.Do(uz, "loco.confirm", with{"job": o.work("extra", 20*time.Hour, 14.125)})
	o.Do(zahony, "loco.cancel", with{"job": o.request("extra"), "reason": "x"})
	statement, clerk := "/statements/"+o.ID(mav, "statement.draw", with{"month": "2027-10"}), site.Serve(t, o.Shift).As(mav)
	const jobs = "/exports/jobs?from=2027-10-01&until=2027-10-31&format="
	for _, lang := range i18n.Langs {
		for path, cancelled := range map[string]int{statement + "/xlsx?": 0, statement + "/csv?": 0, jobs + "xlsx": 1, jobs + "csv": 1} {
			r := o.reconcile([]byte(clerk.API(path + "&lang=" + string(lang)).Want(200).Body))
			unread := slices.ContainsFunc(r.PassedOver, func(p table.Passed) bool { return p.Kind == "column" && p.Why != "not_compared" })
			if len(r.Matched) != 2 || len(r.Missing) != 1 || len(r.OnlyInFile) != cancelled || unread || len(r.Matched[0].Compared) < 5 {
				t.Errorf("%s in %s: %s", path, lang, outline(r))
			}
		}
	}
}

// Each heading is tried with our value and with another, so none can be dropped unnoticed.
func TestTheHeadingsOfOurPapersReadBack(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	job, _ := o.confirmed(time.Hour, 1.25)
	values := map[string][2]string{
		"locomotive": {shunter, "М62-1"}, "from": {"2027-01-11 00:00", "2027-01-12 00:00"}, "until": {"01:00", "01:01"},
		"minutes": {"1:00", "61"}, "billed": {"60", "75"}, "km": {"2,5", "3"}, "km_in": {"1,25", "2"}, "km_out": {"1,25", "2"},
		"quantity": {"60 min", "60 km"}, "rate": {"60", "61"}, "currency": {"CHF", "Ft"}, "gauge": {"1520", "1435"},
		"kind": {"Tolatómozdony / Маневровий локомотив", "Többletmozdony"}, "supplier": {"UZ / УЗ", "MÁV"}, "debtor": {"MAV", "UZ"},
		"station": {"Záhony / Захонь (MÁV)", "Чоп"}, "place": {"Захонь", "Csap"}, "job": {job, o.request("extra")},
	}
	p, tried := o.Desk.Printer(i18n.EN, "MAV"), map[string]bool{}
	for _, prefix := range []string{"voucher.paper.", "statement.paper.", "export.column."} {
		for name, value := range values {
			key := prefix + name
			if !p.Has(key) {
				continue
			}
			tried[name] = true
			hu, uk := p.In(i18n.HU).T(key), p.In(i18n.UK).T(key)
			for _, heading := range []string{hu, uk, p.T(key), hu + "\n" + uk, hu + " / " + uk} {
				for i, cell := range value {
					r := o.reconcile([]byte("Voucher;\"" + heading + "\";Сума, CHF\nZAH-2027-0001;" + cell + ";65\n"))
					if len(r.Matched) != 1-i || len(r.Differing) != i || len(r.PassedOver) > 0 {
						t.Errorf("%q with %q: %s", heading, cell, outline(r))
					}
				}
			}
		}
	}
	if len(tried) != len(values) {
		t.Errorf("only these are headings: %v", tried)
	}
}

func TestNothingMatchesOnAGuess(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.at("2027-01-11T23:30:00+01:00")
	o.confirmed(time.Hour, 1.25)
	o.at("2027-01-13T10:00:00+01:00")
	o.work("extra", time.Hour, 14)
	cancelled := o.request("extra")
	o.Do(zahony, "loco.cancel", with{"job": cancelled, "reason": "x"})
	o.at("2028-01-05T10:00:00+01:00")
	o.confirmed(time.Hour, 1.25)
	const one = "\nZAH-2027-0001;"
	for file, want := range map[string]string{
		"Bizonylat;Összeg" + one + "65,00 Ft":                                            "[2] differs in currency",
		"Квитанція;Сума, грн" + one + "65":                                               "[2] differs in currency",
		"Kimutatás, az összegek forintban\nBizonylat;Összeg" + one + "65":                "[3] differs in currency",
		"Відомість, CHF\nКвитанція;Сума" + one + "65":                                    "[3] matched",
		"Voucher;Payable" + one + "765":                                                  "[2] not compared; column Payable unknown",
		"Voucher;Locomotive;Date" + one + shunter + ";2027-01-11":                        "[2] not compared",
		"Voucher;Locomotive" + one + "М62-1":                                             "[2] differs in locomotive",
		"Voucher;Date;Began;Ended" + one + "11.01.2027;23:30;00:30":                      "[2] matched",
		"Voucher;Date;Began;Ended" + one + "20.01.2027;23:30;00:30":                      "[2] differs in from until date",
		"Voucher;Date;Began (UZ)" + one + "12.01.2027;00:30":                             "[2] matched",
		"Voucher;Began (UZ)" + one + "23:30":                                             "[2] differs in from",
		"Voucher;Began;Time zone" + one + "2027-01-11 22:30;UTC":                         "[2] matched",
		"Voucher;За місцевим часом;Began" + one + "Csap / Чоп;12.01.2027 00:30 EET":      "[2] matched",
		"За київським часом\nVoucher;Began" + one + "23:30":                              "[3] differs in from",
		"Voucher;Minutes;Note" + one + "60;sztornó":                                      "[2] differs in state; column Note not_compared",
		"Voucher;Item;Began" + one + "1;23:30" + one + "2;23:30":                         "[2 3] differs in listed",
		"Voucher;Item;Amount" + one + "Time;60" + one + "Light running;5":                "[2 3] matched",
		"Voucher;Job;Minutes" + one + "77/2027;60":                                       "[2] matched; column Job strange_values",
		"Voucher;Amount" + one + "65\nРазом;65\nZAH-2027-0099;5\n;70":                    "[2] matched; [4] unknown",
		"Voucher;Amount" + one + "65\n;700":                                              "[2] matched; row 3 unnamed",
		"Sztornózott bizonylatok\nVoucher;Amount" + one + "65":                           "[3] differs in state; row 1 title",
		"Voucher;Összeg (eFt)" + one + "65":                                              "[2] not compared; column Összeg (eFt) unknown",
		"Voucher;Összeg (ezer CHF)" + one + "65":                                         "[2] not compared; column Összeg (ezer CHF) unknown",
		"Voucher;Minutes;Amount" + one + "60;?":                                          "[2] matched; row 2 no_data",
		"Voucher;Minutes;Amount" + one + "60;65\nРазом по станції Захонь;1:00;65,00 CHF": "[2] matched",
		"Voucher;Amount" + one + "65\nÖsszesen;765":                                      "[2] matched; row 3 total_differs",
		"Voucher;Amount" + one + "65\nÖsszes pótdíj;65":                                  "[2] matched; row 3 total_and_more",
		"Voucher;Amount" + one + "65\nÖsszesen;65 Ft":                                    "[2] differs in currency",
		"Voucher;Amount" + one + "65 CHF\nÖsszesen;65 Ft":                                "[2] matched; row 3 total_differs",
		"Voucher;Amount\nZAH-2028-0001;65":                                               "[2] other_period",
		"Job;Amount\n" + cancelled + ";0":                                                "[2] not_worked",
		"Voucher;Loco;Date;km\nб/н;чме3 4512;13.01.2027;14\n;М62-1;13.01.2027;14":        "[2] matched; [3] unknown",
	} {
		if r, err := o.tryReconcile([]byte(file), table.Choices{}); err != nil || outline(r) != want {
			t.Errorf("%q: %s, %v; want %s", file, outline(r), err, want)
		}
	}
	chosen := table.Choices{Clock: "UZ", Columns: map[string]string{"Payable": "amount", "Minutes": table.Ignore}}
	r, err := o.tryReconcile([]byte("Voucher;Payable;Minutes;Began"+one+"765;1;00:30"), chosen)
	if want := "[2] differs in amount; column Minutes ignored"; err != nil || outline(r) != want || r.Headings[1].Key != "amount" {
		t.Errorf("%s, %v, %v; want %s", outline(r), r.Headings, err, want)
	}
	for file, want := range map[string]string{
		"Voucher;Began;Time zone" + one + "23:30;Lisboa":     "table.unknown_zone",
		"Voucher;Began" + one + "2027-03-28 02:30":           "table.skipped_time",
		"Час московський\nVoucher;Began" + one + "23:30":     "table.unclear_clock",
		"Összegek: eFt\nVoucher;Amount" + one + "65":         "table.scaled",
		"Összegek ezer CHF-ben\nVoucher;Amount" + one + "65": "table.scaled",
		"Voucher;Amount" + one + "1,250":                     "table.ambiguous_number",
		"Робота;Сума\nманеври;65":                            "table.missing_columns",
	} {
		_, err := o.tryReconcile([]byte(file), table.Choices{})
		if fault, ok := errors.AsType[*table.Error](err); !ok || fault.Key != want || fault.Reading == nil {
			t.Errorf("%q: %v; want %s with what was read", file, err, want)
		}
	}
}

func TestTheOtherRailwaysList(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	for range 4 {
		o.confirmed(time.Hour, 1.25)
	}
	o.Do(zahony, "voucher.void", with{"voucher": o.issue(o.work("shunting", time.Hour, 0)), "reason": "x"})
	const header = "Відомість за січень\r\n\r\n№ квитанції;Тепловоз;Початок;Кінець;Хвилини;Пробіг, км;Сума\r\n"
	list, err := charmap.Windows1251.NewEncoder().Bytes([]byte(header +
		"zah 2027 0001;чме3 4512;11.01.2027 01:00;02:00;60;2,5;65,00 CHF\r\n" +
		"ZAH-2027-0002;ЧМЕ3-4512;2027.01.11. 02:00;03:40;100;2,5;1\u00a0005,00 EUR\r\n" +
		"ZAH-2027-0003;;;;;;65\r\nZAH-2027-0003;;;;;;65\r\nZAH-2027-0005;;;;60;;\r\nZAH-2027-0099;;;;60;;\r\nРазом;;;;;;300\r\n"))
	testkit.Must(t, err)
	r, err := o.tryReconcile(list, table.Choices{Clock: "UZ"})
	testkit.Must(t, err)
	const want = "[4] matched; [5] differs in currency until minutes amount; [6 7] differs in listed amount; [8] void; [9] unknown; row 10 total_differs"
	if outline(r) != want || len(r.Missing) != 1 || r.Missing[0].Number != "ZAH-2027-0004" || r.Verdict() != "differs" {
		t.Errorf("%s; missing: %v", outline(r), r.Missing)
	}

	_, err = o.tryReconcile([]byte(header+"ZAH-2027-0099;;;;година;;\r\n"), table.Choices{})
	if fault, ok := errors.AsType[*table.Error](err); !ok || fault.Row != 4 || fault.Column != "Хвилини" {
		t.Errorf("got %v, want row 4 and its column", err)
	}
}
