package report_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/report"
	"kordon/border/track"
	"kordon/gateway/testkit"
)

// A week of disorderly work is played over a change of the clocks. Each day's report reads its own stretch
// of the journal, so a record that one of them misses, or that two count, shows in the sum.
func TestAPeriodIsTheSumOfItsDays(t *testing.T) {
	for seed, first := range []string{"2027-03-25", "2027-10-28", "2027-03-26", "2027-10-29"} {
		t.Run(first, func(t *testing.T) {
			t.Parallel()
			p := player{line: newLine(t), Rand: rand.New(rand.NewPCG(uint64(seed), 14))}
			start, _, _ := network.DayBounds(first, p.Desk.Network().Calendar.Location)
			p.SetClock(start)
			for p.Desk.Now().Before(start.AddDate(0, 0, 7)) {
				p.step()
			}
			period := report.Period{From: first, Until: start.AddDate(0, 0, 6).Format(time.DateOnly)}
			whole, sum, left := p.report(period.From, period.Until), map[string]float64{}, p.departuresInTheBooks()
			for i, day := range period.Days() {
				r := p.report(day, day)
				for path, n := range figures(t, r) {
					if strings.HasSuffix(path, "longest_wait_minutes") {
						sum[path] = max(sum[path], n)
					} else {
						sum[path] += n
					}
				}
				next := p.report(r.Step(1).From, r.Step(1).Until)
				for n, d := range r.Crossings {
					want(t, day+" from "+d.From+" as the previous period", next.Crossings[n].Previous, d.Figures)
					want(t, day+" from "+d.From+" against the books", d.Trains, left[day+d.From+d.To])
					want(t, day+" from "+d.From+" within the period", whole.Crossings[n].Days[i], d.Days[0])
				}
			}
			want(t, "the sum of the days", sum, figures(t, whole))
			if f := whole.Total; slices.Contains([]int{f.OnTime, f.Late, f.OnTimeUnknown, f.Wagons, f.WaitMinutes, f.SuspendedMinutes, f.LateNotices, f.Agreed, len(f.Delays)}, 0) {
				t.Errorf("the week was too quiet to show anything: %+v", f.Figures)
			}
		})
	}
}

// figures lists every number of the period by its path, in thousandths, and knows nothing of what they mean.
func figures(t *testing.T, r report.Report) map[string]float64 {
	all := map[string]float64{}
	var walk func(path string, v any)
	walk = func(path string, v any) {
		switch v := v.(type) {
		case float64:
			all[path] = math.Round(v * 1000)
		case []any:
			for _, item := range v {
				part := item.(map[string]any)
				key := fmt.Sprint(part["gauge"], part["operator"], part["cause"])
				delete(part, "gauge")
				walk(path+"/"+key, part)
			}
		case map[string]any:
			for name, field := range v {
				walk(path+"/"+name, field)
			}
		}
	}
	for _, d := range append(r.Crossings, report.Direction{From: "all", Compared: r.Total}) {
		var v any
		text, err := json.Marshal(d.Figures)
		testkit.Must(t, err)
		testkit.Must(t, json.Unmarshal(text, &v))
		walk(d.From, v)
	}
	return all
}

// departuresInTheBooks counts from the messages alone, by day and way, the departures that an arrival followed.
func (l line) departuresInTheBooks() map[string]int {
	counts, left := map[string]int{}, map[string]time.Time{}
	l.Read("auditor@MAV", func(tx *record.Tx) {
		for _, m := range border.Messages.Find(tx, record.All) {
			if !m.Void() && books.Departs(m) {
				left[m.Claim] = m.Time
			} else if !m.Void() && m.Form == border.FormArrived {
				counts[network.Day(left[m.Claim], tx.Net.Calendar.Location)+m.From+m.To]++
			}
		}
	})
	return counts
}

// player gives commands that are likely to fit the state, and does not mind a refusal.
type player struct {
	line
	*rand.Rand
	numbers int
}

func pick[T any](p *player, choices ...T) T { return choices[p.IntN(len(choices))] }

func (p *player) ago(most time.Duration) time.Time {
	return p.Desk.Now().Add(-time.Duration(p.Int64N(int64(most)))).Truncate(time.Second)
}

func (p *player) newTrain() (in with, route []string) {
	route = slices.Clone(pick(p, []string{"zahony", "loop3", "chop"}, []string{"eperjeske", "solovka", "batyovo"}))
	if p.IntN(2) == 0 {
		slices.Reverse(route)
	}
	p.numbers++
	return with{"train": strconv.Itoa(2000 + p.numbers), "gauge": 1520}, route
}

func (p *player) step() {
	p.Wait(time.Duration(p.IntN(pick(p, 5, 20, 20, 140)*60)) * time.Second)
	in, route := p.newTrain()
	leg := p.IntN(2)
	here, there := "dispatcher@"+route[leg], route[leg+1]
	switch dice := p.IntN(100); {
	case dice < 14:
		maps.Copy(in, with{"kind": pick(p, "freight", "freight", "passenger"), "from": route[0], "to": route[2]})
		maps.Copy(in, pick(p, with{}, with{"wagons": 1 + p.IntN(50)}))
		in["departs"] = p.Desk.Now().Add(time.Duration(361+p.IntN(60)) * time.Minute)
		p.Try("dispatcher@"+route[0], "train.plan", in)
	case dice < 16:
		p.agree(in, route)
	case dice < 19:
		departed := p.ago(72 * time.Hour)
		maps.Copy(in, with{"from": route[leg], "to": there, "departed_at": departed, "arrived_at": departed.Add(time.Minute), "paper": "1"})
		if id := p.Try(here, "line.log", in); id.OK && p.IntN(4) == 0 {
			p.Try(here, "report.correct", with{"report": "e" + strconv.FormatInt(id.Seq, 10), "void": true, "reason": "wrong_train"})
		}
	case dice < 21:
		p.Try(here, "section.suspend", with{"to": there, "reason": "weather", "occurred_at": p.ago(3 * time.Hour), "paper": "1"})
	case dice < 22:
		p.Try(here, "disruption.declare", with{"places": route[leg : leg+1], "reason": "air_raid", "until": p.Desk.Now().Add(3 * time.Hour)})
	case dice < 32:
		if proposal := p.Try(here, "section.reopen", with{"to": there}); proposal.OK {
			p.Try("dispatcher@"+there, "section.confirm", with{"change": "e" + strconv.FormatInt(proposal.Seq, 10)})
		}
	default:
		for range 1 + p.IntN(3) {
			p.moveATrain()
		}
	}
}

// agree signs a day plan for one train, perhaps with fewer wagons than were offered.
func (p *player) agree(train with, route []string) {
	net, departs := p.Desk.Network(), p.Desk.Now().Add(time.Duration(1+p.IntN(20))*time.Hour)
	offering := "controller@" + net.Railway(route[0]).ID
	maps.Copy(train, with{"from": route[0], "to": route[2], "departs": departs, "wagons": 50})
	plan := p.ID(offering, "dayplan.offer", with{"date": network.Day(departs, net.Calendar.Location), "trains": []with{train}})
	change := with{"train": train["train"], "wagons": pick(p, 0, 30, 49), "reason": "yard_full"}
	p.Do("controller@"+net.Other(route[0]).ID, "dayplan.answer", with{"plan": plan, "changes": []with{change}})
	p.Do(offering, "dayplan.sign", with{"plan": plan})
}

func (p *player) moveATrain() {
	var open []border.Train
	var claim border.Claim
	var t border.Train
	var last border.Message
	p.Read("auditor@MAV", func(tx *record.Tx) {
		if open = border.OpenTrains(tx); len(open) > 0 {
			t = open[p.IntN(min(3, len(open)))]
			last, _ = border.Messages.Get(tx, t.LastReport)
			if claims := border.ClaimsOfRun(tx, t.ID); len(claims) > 0 {
				claim = claims[len(claims)-1]
			}
		}
	})
	if len(open) == 0 {
		return
	}
	from, to := t.Route[t.Leg], t.Route[t.Leg+1]
	give := func(place, command string, in with) {
		in["train"], in["date"] = t.Number, t.Date
		p.Try("dispatcher@"+place, command, in)
	}
	switch dice := p.IntN(100); {
	case dice < 10 && last.ID != "":
		in := pick(p, with{"void": true}, with{"occurred_at": p.ago(2 * time.Hour)})
		in["report"], in["reason"] = last.ID, "typing_error"
		p.Try("dispatcher@"+last.Stamp.Place, "report.correct", in)
	case dice < 12:
		give(from, "train.cancel", with{"reason": "no_load"})
	case dice < 20:
		give(from, "train.delay", with{"minutes": p.IntN(90), "reason": pick(p, "no_crew", "weather", "a cow")})
	case dice < 24:
		give(from, "list.attach", with{"list": twoWagons})
	case dice < 28 && t.Running:
		give(from, "line.return", with{})
	case t.Running:
		give(to, "xray.record", with{"min_kmh": 12, "max_kmh": pick(p, 15, 60)})
		give(to, "line.arrive", with{})
	case dice < 45:
		give(from, "line.depart", with{"irregular": "without_consent"})
	case claim.State == track.Granted:
		give(from, "line.depart", with{})
	default:
		if from == "solovka" && to == "eperjeske" {
			give(from, "xray.announce", with{"guarded": false})
		}
		give(from, "line.request", with{"to": to})
		give(to, "line.grant", with{"gauge": 1520})
	}
}
