package billing_test

import (
	"errors"
	"fmt"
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

func (o office) tryReconcile(file []byte, clock string) (r billing.Reconciliation, err error) {
	o.Read(mav, func(tx *record.Tx) {
		year, _ := billing.NewPeriod(tx.Net, "2027-01-01", "2027-12-31")
		r, err = billing.Reconcile(tx, file, billing.Comparison{Period: year, Zone: tx.Net.Zone(clock)})
	})
	return r, err
}

func (o office) reconcile(file []byte) billing.Reconciliation {
	o.t.Helper()
	r, err := o.tryReconcile(file, "MAV")
	testkit.Must(o.t, err)
	return r
}

func TestOurOwnExportsReconcileInEveryLanguage(t *testing.T) {
	o := newOffice(t)
	o.tariff("2026-01-01", "CHF", "47.35", "3.333", 15)
	job, _ := o.confirmed(time.Hour, 4.5)
	o.at("2027-10-31T02:10:07+02:00") // The hour that is repeated.
	o.close("2027-01")
	o.Do(uz, "adjustment.approve", with{"adjustment": o.ID(mav, "adjustment.propose", with{"job": job, "amount": "5", "reason": "x"})})
	o.confirmed(time.Hour, 4.5)
	o.Do(uz, "loco.confirm", with{"job": o.work("extra", 20*time.Hour, 14)})
	o.Do(zahony, "loco.cancel", with{"job": o.request("extra"), "reason": "x"})
	statement, clerk := "/statements/"+o.ID(mav, "statement.draw", with{"month": "2027-10"}), site.Serve(t, o.Shift).As(mav)
	const jobs = "/exports/jobs?from=2027-10-01&until=2027-10-31&format="
	for _, lang := range i18n.Langs {
		for path, matches := range map[string]int{statement + "/xlsx?": 2, statement + "/csv?": 2, jobs + "xlsx": 3, jobs + "csv": 3} {
			r := o.reconcile([]byte(clerk.API(path + "&lang=" + string(lang)).Want(200).Body))
			if len(r.Matched) != matches || len(r.OnlyOurs) != 1 || len(r.Differing)+len(r.OnlyTheirs) > 0 || len(r.Compared) != 7 {
				t.Errorf("%s in %s: %+v", path, lang, r)
			}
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
	r, err := o.tryReconcile(list, "UZ")
	testkit.Must(t, err)
	var got []string
	for _, e := range r.Differing {
		for _, d := range e.Differences {
			got = append(got, fmt.Sprintf("%v%s", e.Rows, d.Field))
		}
	}
	if fmt.Sprint(got) != "[[5]until [5]minutes [5]currency [5]amount [6 7]listed [6 7]amount]" {
		t.Errorf("differences: %v", got)
	}
	if len(r.Matched) != 1 || len(r.OnlyTheirs) != 2 || r.OnlyTheirs[0].Void == nil || r.OnlyOurs[0].Number != "ZAH-2027-0004" {
		t.Errorf("%+v", r)
	}

	_, err = o.tryReconcile([]byte(header+"ZAH-2027-0099;;;;година;;\r\n"), "UZ")
	if fault, ok := errors.AsType[*table.Error](err); !ok || fault.Row != 4 || fault.Column != "Хвилини" {
		t.Errorf("got %v, want row 4 and its column", err)
	}
}
