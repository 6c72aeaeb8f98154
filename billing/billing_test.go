package billing_test

import (
	"encoding/json"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/gateway/testkit"
)

type with = testkit.With

const (
	zahony  = "dispatcher@zahony"
	chop    = "dispatcher@chop"
	mav     = "clerk@MAV"
	uz      = "clerk@UZ"
	depot   = "traction@UZ"
	shunter = "ЧМЕ3-4512"
)

func TestExamples(t *testing.T) { testkit.RunScenarios(t, "../examples/settlement", network.Default) }

// office is a shift with dispatchers on duty at Záhony and Chop.
type office struct {
	*testkit.Shift
	t testing.TB
}

func newOffice(t *testing.T) office {
	t.Parallel()
	return office{testkit.NewShift(t).OnDuty("zahony", "chop"), t}
}

func (o office) at(moment string) {
	o.t.Helper()
	now, err := time.Parse(time.RFC3339, moment)
	testkit.Must(o.t, err)
	o.SetClock(now)
}

func (o office) tariff(from, currency, hour, km string, step int) string {
	o.t.Helper()
	id := o.ID(mav, "tariff.set", with{
		"valid_from": from, "currency": currency, "shunting_per_hour": hour, "light_engine_per_km": km, "step_minutes": step,
	})
	o.Do(uz, "tariff.approve", with{"tariff": id})
	return id
}

// usualTariff makes a minute cost a franc, and a kilometre two.
func (o office) usualTariff() { o.tariff("2026-01-01", "CHF", "60", "2", 1) }

func (o office) request(kind string) string {
	o.t.Helper()
	return o.ID(zahony, "loco.request", with{"kind": kind, "gauge": 1520, "wagons": 30, "mass_t": 720})
}

// work has a locomotive come to Záhony, work and leave.
func (o office) work(kind string, d time.Duration, km float64) string {
	o.t.Helper()
	job := o.request(kind)
	o.Do(zahony, "loco.arrive", with{"job": job, "locomotive": shunter, "light_km": km})
	o.Wait(d)
	o.Do(zahony, "loco.leave", with{"job": job})
	return job
}

func (o office) issue(job string) string {
	o.t.Helper()
	return o.ID(zahony, "voucher.issue", with{"job": job, "driver": "Машиніст"})
}

func (o office) confirmed(d time.Duration, km float64) (job, voucher string) {
	o.t.Helper()
	job = o.work("shunting", d, km)
	voucher = o.issue(job)
	o.Do(uz, "voucher.confirm", with{"voucher": voucher})
	return job, voucher
}

func (o office) close(month string) string {
	o.t.Helper()
	return o.closeIn(month, "")
}

func (o office) closeIn(month, currency string) string {
	o.t.Helper()
	id := o.ID(mav, "statement.draw", with{"month": month, "currency": currency})
	o.gives(`{"closed":false}`, mav, "statement.approve", with{"statement": id})
	o.gives(`{"closed":true}`, uz, "statement.approve", with{"statement": id})
	return id
}

// gives checks the fields of a result that want has, JSON types included.
func (o office) gives(want, as, command string, input with) {
	o.t.Helper()
	var fields map[string]any
	testkit.Must(o.t, json.Unmarshal([]byte(want), &fields))
	result := o.Do(as, command, input)
	for name, value := range fields {
		a, _ := json.Marshal(value)
		if b, _ := json.Marshal(result[name]); string(a) != string(b) {
			o.t.Errorf("%s: %s = %s, want %s", command, name, b, a)
		}
	}
}

func (o office) draws(want, month string) {
	o.t.Helper()
	o.gives(want, mav, "statement.draw", with{"month": month})
}
