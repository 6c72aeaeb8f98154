package demo

import (
	"cmp"
	"math/rand/v2"
	"time"

	"github.com/shopspring/decimal"

	"kordon/billing"
	"kordon/border/record"
)

// loan is a kind of job that comes up again and again.
type loan struct {
	place, supplier, kind, locomotive, driver string
	gauge                                     int
	km                                        float64
}

var loans = []loan{
	{"zahony", "UZ", "shunting", "ЧМЕ3-4512", "driver@UZ", 1520, 5.5},
	{"chop", "MAV", "shunting", "448 405", "driver@MAV", 1435, 5.5},
	{"eperjeske", "UZ", "borrowed", "М62-1382", "Приклад Остап", 1520, 0},
	{"eperjeske", "UZ", "extra", "2М62-1001", "Приклад Остап", 1520, 14},
	{"zahony", "UZ", "shunting", "ЧМЕ3-2207", "driver@UZ", 1520, 5.5},
}

// month returns nine in the morning on a day of the month that lies so many months back.
func (s *story) month(back, day int) time.Time {
	now := s.now.In(s.net.Calendar.Location)
	return time.Date(now.Year(), now.Month()-time.Month(back), day, 9, 0, 0, 0, now.Location())
}

// borderAccounts has closed months behind it, and last month left for the visitor to close.
func borderAccounts(s *story) {
	const months = 6
	s.rates(s.month(months, 1), s.month(months, 1), "58.00", true)
	s.rates(s.month(3, 20), s.month(2, 1), "61.50", true)
	s.rates(s.ago(300), s.month(-1, 1), "63.00", false)
	s.crews(s.month(months, 1))
	s.parties(s.month(months, 1))
	random := rand.New(rand.NewPCG(1520, 1435))
	var first string
	for back := months; back >= 0; back-- {
		for n, day := 0, 2; day <= 27; n, day = n+1, day+1+random.IntN(4) {
			l, start := loans[n%len(loans)], s.month(back, day).Add(time.Duration(random.IntN(300))*time.Minute)
			job, voucher, end := s.lend(l, start, time.Duration(35+random.IntN(200))*time.Minute)
			switch review := end.Add(20 * time.Hour); {
			case back == 1 && n == 0:
				s.add(review, "clerk@UZ", "voucher.dispute", with{
					"voucher": voucher, "until": end.Add(40 * time.Minute), "reason": "За маршрутом машиніста робота тривала на 40 хв довше.",
				})
			case back <= 1 && day > 18:
			case l.kind == "extra":
				s.add(review, "clerk@"+l.supplier, "loco.confirm", with{"job": job})
			default:
				s.add(review, "clerk@"+l.supplier, "voucher.confirm", with{"voucher": voucher})
			}
			first = cmp.Or(first, job)
		}
		if closing := s.month(back-1, 3); back >= 2 {
			statement := with{"statement": s.add(closing, "clerk@MAV", "statement.draw", with{"month": s.month(back, 1).Format("2006-01")})}
			s.add(closing, "clerk@MAV", "statement.approve", statement)
			s.add(closing.Add(3*time.Hour), "clerk@UZ", "statement.approve", statement)
			s.pay(statement["statement"], back, closing)
		}
	}
	s.add(s.month(1, 10), "clerk@MAV", "adjustment.propose", with{"job": first, "amount": "-23.10", "reason": "A mozdony visszafelé vonatot vitt."})
}

// parties have IBANs whose check digits fit, at banks that do not exist.
func (s *story) parties(at time.Time) {
	s.add(at, "clerk@MAV", "party.set", with{
		"legal_name": "Példa Vasút Zrt. (kitalált adatok)", "address": "0000 Példafalva, Példa utca 1.", "tax_number": "00000000-0-00",
		"iban": "HU22 0000 0000 0000 0000 0000 0001", "payment_days": 20,
	})
	s.add(at, "clerk@UZ", "party.set", with{
		"legal_name": "АТ «Приклад-залізниця» (вигадані дані)", "address": "00000, м. Приклад, вул. Прикладна, 1", "tax_number": "00000000",
		"iban": "UA35 0000 0000 0000 0000 0000 0000 2", "payment_days": 20,
	})
}

// pay invoices a closed month. The older ones are paid; the one before last is overdue and paid in
// part, and of the last there is only the payer's word for a first instalment.
func (s *story) pay(statement any, back int, closed time.Time) {
	day := func(n int) time.Time { return closed.AddDate(0, 0, n) }
	s.add(day(1), "clerk@UZ", "invoice.record", with{
		"statement": statement, "number": "ПРИКЛАД-" + closed.Format("06/01"), "issued_on": day(1).Format(time.DateOnly),
	})
	payment := func(at time.Time, as string, percent int64) {
		s.addReading(at, as, "payment.record", func(tx *record.Tx) with {
			due := billing.ClosedStatements(tx, s.month(back, 1).Format("2006-01"))[0].Balance
			return with{
				"statement": statement, "amount": due.Mul(decimal.New(percent, -2)).StringFixed(2), "paid_on": at.Format(time.DateOnly),
				"reference": "PÉLDA-" + at.Format("060102"),
			}
		})
	}
	switch back {
	case 2:
		payment(day(9), "clerk@MAV", 50)
	case 3:
		payment(day(15), "clerk@UZ", 60)
	default:
		payment(day(14), "clerk@UZ", 100)
	}
}

func (s *story) rates(at, from time.Time, perHour string, approved bool) {
	tariff := s.add(at, "clerk@MAV", "tariff.set", with{
		"valid_from": from.Format(time.DateOnly), "currency": "CHF", "shunting_per_hour": perHour, "light_engine_per_km": "4.20",
		"step_minutes": 15, "note": "Kitalált példadíjak · Вигадані ставки для прикладу · Invented example rates",
	})
	if approved {
		s.add(at.Add(time.Hour), "clerk@UZ", "tariff.approve", with{"tariff": tariff})
	}
}

func (s *story) crews(at time.Time) {
	names := map[string]string{}
	for _, u := range people(s.net) {
		names[u.Name] = u.FullName
	}
	inDays := func(days int) string { return s.now.AddDate(0, 0, days).Format(time.DateOnly) }
	for _, c := range []struct {
		railway, name, user string
		exam, night         int // Days left.
	}{
		{"UZ", names["driver@UZ"], "driver@UZ", 400, 300},
		{"UZ", "Приклад Остап", "", 20, 200},
		{"UZ", "Приклад Назар", "", 250, -12},
		{"MAV", names["driver@MAV"], "driver@MAV", 500, 300},
	} {
		crew := s.add(at, "traction@"+c.railway, "crew.set", with{"name": c.name, "user": c.user, "exam_until": inDays(c.exam)})
		s.add(at, "traction@"+c.railway, "crew.route", with{
			"crew": crew, "sections": []string{"zahony-loop3", "loop3-chop", "eperjeske-solovka"},
			"day_until": inDays(300), "night_until": inDays(c.night),
		})
	}
}

// lend tells a job from its request to its voucher, as far as it has come by now.
func (s *story) lend(l loan, start time.Time, d time.Duration) (job, voucher string, end time.Time) {
	station := "dispatcher@" + l.place
	if l.kind == "borrowed" {
		job = s.add(start, station, "loco.borrow", with{"locomotive": l.locomotive, "gauge": l.gauge, "planned_minutes": 120, "driver": l.driver})
	} else {
		job = s.ask(l, start.Add(-2*d-30*time.Minute), true) // The longest wait misses an extra locomotive's deadline.
		s.add(start, station, "loco.arrive", with{"job": job, "locomotive": l.locomotive, "light_km": l.km})
	}
	end = start.Add(d)
	s.add(end, station, "loco.leave", with{"job": job})
	if l.kind != "extra" {
		voucher = s.add(end.Add(10*time.Minute), station, "voucher.issue", with{"job": job, "driver": l.driver})
	}
	return job, voucher, end
}

func (s *story) ask(l loan, at time.Time, accepted bool) string {
	request := with{"kind": l.kind, "gauge": l.gauge}
	if l.place == "eperjeske" {
		request["undertaking"] = undertakings[0].code
	}
	if l.kind == "extra" {
		request["wagons"], request["mass_t"] = 52, 1250
	}
	job := s.add(at, "dispatcher@"+l.place, "loco.request", request)
	if accepted {
		s.add(at.Add(15*time.Minute), "traction@"+l.supplier, "loco.accept", with{"job": job, "locomotive": l.locomotive, "driver": l.driver})
	}
	return job
}

// borderLocomotives is what the stations and the traction desks have open now.
func borderLocomotives(s *story) {
	s.ask(loan{"zahony", "UZ", "extra", "2М62-1114", "Приклад Назар", 1520, 5.5}, s.ago(190), true)
	s.ask(loan{place: "eperjeske", kind: "shunting", gauge: 1520}, s.ago(12), false)
	s.ask(loan{place: "chop", kind: "extra", gauge: 1435}, s.ago(45), false)
	s.lend(loan{"zahony", "UZ", "shunting", "ЧМЕ3-3190", "driver@UZ", 1520, 5.5}, s.ago(70), 90*time.Minute)
}
