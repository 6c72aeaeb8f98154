package simulation_test

import (
	"flag"
	"fmt"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"kordon/border/network"
	"kordon/gateway/testkit"
)

var (
	commands = flag.Int("commands", 36_000, "how many commands to give, over all networks")
	first    = flag.Uint64("first", 1, "the seed of each network's first shift")
	seed     = flag.Uint64("seed", 0, "play only the shift with this seed, and log each step")
)

const (
	shiftLength = 600    // In commands. A short shift is easy to read when it fails.
	patience    = 40_000 // The most commands that a network gets to complete what it owes.
)

func play(t *testing.T, s *shift) {
	defer func() { // Name the seed, and let the other shifts go on.
		if cause := recover(); cause != nil {
			t.Errorf("step %d: panic: %v\n%s", len(s.given), cause, debug.Stack())
		}
	}()
	for len(s.given) < shiftLength {
		s.step()
	}
	s.windDown()
	s.review()
}

func TestShifts(t *testing.T) {
	for _, line := range network.Builtins() {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			if *seed != 0 {
				play(t, newShift(t, line, *seed, tally{}))
				return
			}
			done, given, share := tally{}, 0, *commands/len(network.Builtins())
			missing := func() []string {
				return slices.DeleteFunc(owed(line), func(what string) bool { return done[what] > 0 })
			}
			// A change of the rules deals other shifts, so it plays on until the rarest case has come up.
			for seed := *first; given < share || given < patience && !t.Failed() && len(missing()) > 0; seed++ {
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
					play(t, newShift(t, line, seed, done))
				})
				given += shiftLength
			}
			t.Logf("%d commands, %d of them refused, and %d departures", done["given"], done["refused"], done["line.depart"])
			if len(missing()) > 0 && !t.Failed() {
				t.Errorf("no shift completed %q", missing())
			}
		})
	}
}

// owed lists what the shifts on a network must complete at least once: a command, a command with a
// certain field, or a case that the players count themselves.
func owed(line string) []string {
	list := `duty.take, train.plan, train.amend, train.delay, train.cancel, train.end, network.adopt,
		line.request, line.request return_km, line.request escort, line.seen, line.grant, line.refuse, line.withdraw,
		line.hold, line.hold signal_cleared, line.depart, line.arrive, line.arrive complete, line.return,
		line.depart irregular, line.depart to, line.depart unplanned, line.depart cancelled, rescue,
		line.log, line.log gauge, void line.log,
		report.correct occurred_at, void line.depart, void line.arrive, void line.return,
		section.suspend, section.reopen, section.phone, section.block, section.confirm, section.decline, section.contact,
		closure.add, restriction.add, restriction.lift, train.divided, train.recoupled, train.secured,
		order.issue, order.deliver, message.readback, message.confirm, message.acknowledge,
		possession.start, possession.extend, possession.drop, possession.end,
		work.request, work.request continues, work.unit_in, work.stable, work.collect, `
	const branch = `crew.sign_on, crew.sign_on on the line, line.depart far, line.arrive place, line.enter, line.pass,
		train.brake, train.lock_in, train.turn, train.couple, train.stop, train.proceed, order.dictate, token.take,
		meeting.plan, meeting.swap, meeting.cancel, maintenance.permit, maintenance.end,
		shunting.permit, shunting.permit beyond_towards, shunting.start, shunting.end`
	list += map[string]string{
		"border": `train.extra, notice.answer, line.grant heard, line.depart heard, line.notice, order.acknowledge,
			asked onward, line.through, void line.through, order.issue through, order.issue driver,
			banker.attach, banker.recall, banker.back, void banker.back,
			xray.announce, xray.switch_off, xray.switch_on, xray.record, xray.rescan`,
		"line-84":  branch + ", crossing.close",
		"line-98":  branch + ", meeting.agree, line.request also",
		"line-103": branch + ", meeting.agree, permit.agree, line.countersign, line.request after, line.request fault",
	}[line]
	return regexp.MustCompile(`,\s*`).Split(list, -1)
}

func FuzzShift(f *testing.F) {
	f.Add(uint8(0), uint64(1435))
	lines := network.Builtins()
	f.Fuzz(func(t *testing.T, line uint8, seed uint64) {
		play(t, newShift(t, lines[int(line)%len(lines)], seed, tally{}))
	})
}

func TestTheOracleSharesNoCodeWithTheRules(t *testing.T) {
	names, err := filepath.Glob("*.go")
	testkit.Must(t, err)
	var oracle []string
	for _, name := range names {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		testkit.Must(t, err)
		if file.Name.Name != "simulation" {
			continue
		}
		oracle = append(oracle, name)
		for _, imported := range file.Imports {
			if strings.HasPrefix(imported.Path.Value, `"kordon`) {
				t.Errorf("%s imports %s", name, imported.Path.Value)
			}
		}
	}
	if !slices.Contains(oracle, "judge_test.go") {
		t.Errorf("the judge is not among the oracle's files: %v", oracle)
	}
}
