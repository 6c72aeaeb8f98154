package dispatch_test

import (
	"io"
	"net"
	"net/http"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

// Two dispatchers in two languages share one browser, because starting it is the slow part.
func TestDispatchersInTheBrowser(t *testing.T) {
	browser := site.Browser(t)
	for name, play := range map[string]func(*testing.T, *site.Site, *rod.Browser){
		"a train":                   playATrain,
		"a failed block":            playAFailedBlock,
		"a dropped connection":      playADroppedConnection,
		"a voucher":                 playAVoucher,
		"typed markup":              playTypedMarkup,
		"an update disturbs nobody": playAnUpdate,
	} {
		t.Run(name, func(t *testing.T) { play(t, beforeDeparture(t), browser) })
	}
}

// beforeDeparture is five minutes before 45210 leaves Záhony and 45211 leaves Loop 3.
func beforeDeparture(t testing.TB) *site.Site {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony", "loop3"))
	for number, ends := range map[string][2]string{"45210": {"zahony", "loop3"}, "45211": {"loop3", "zahony"}} {
		s.Do("dispatcher@zahony", "train.plan", testkit.With{
			"train": number, "kind": "freight", "gauge": 1435, "from": ends[0], "to": ends[1], "departs": testkit.Start.Add(10 * time.Hour),
		})
	}
	s.Wait(10*time.Hour - 5*time.Minute)
	return s
}

func twoBoards(t *testing.T, s *site.Site, browser *rod.Browser) (zahony, loop3 *site.Window) {
	return s.Window(t, browser, "dispatcher@zahony", "/board?lang=hu"), s.Window(t, browser, "dispatcher@loop3", "/board?lang=uk")
}

func playATrain(t *testing.T, s *site.Site, browser *rod.Browser) {
	zahony, loop3 := twoBoards(t, s, browser)
	zahony.Press("Engedélykérés")
	loop3.See("Прошу згоди на відправлення поїзда № 45210").Until(`() => document.title.startsWith("(1)")`)
	zahony.See("látta: 09:55")
	loop3.Press("Згода, 1520").See("Згоду не надано").Press("Назад").Press("Згода, 1435")
	zahony.See("Engedélyt adok").Until(`() => document.querySelector("#sections .primary")`)
	zahony.KeyActions().Press(input.AltLeft).Type(input.Digit1).MustDo()
	zahony.Keyboard.MustType(input.Enter)
	loop3.See("відправився о 10:55 EET").Press("Прибув")
	zahony.See("teljes egészében beérkezett: 09:55 CET")
}

func playAFailedBlock(t *testing.T, s *site.Site, browser *rod.Browser) {
	zahony, loop3 := twoBoards(t, s, browser)
	zahony.Press("Továbbiak").Until(`() => document.querySelector("#to-loop3 .menu").open = true`)
	zahony.Press("Távbeszélős közlekedés javaslata").Fill("reason", "block_failure").Send()
	loop3.See("Причина: несправність блокування").Press("Підтвердити")
	zahony.See("távbeszélős közlekedés").Press("Engedélykérés")
	loop3.Press("Згода, 1435")
	zahony.Press("Visszaolvasás").Fill("train", "45201").Fill("gauge", "1435").Send().See("ez nem egyezik")
	zahony.Until(`() => document.querySelector("dialog [name=train]").value === "45201"`).Fill("train", "45210").Send()
	loop3.Press("Правильно")
	zahony.MustEval(`() => { window.open = () => true }`) // The paper would open in a tab, and hide the board.
	zahony.Press("Rendelkezés átadása, nyomtatása").Fill("driver", "Példa Vezető").Send()
	zahony.Until(`() => !document.querySelector("dialog[open]")`).Press("Elindult")
	loop3.Press("Прибув")
	zahony.See("teljes egészében beérkezett")
}

// cable is a connection to the service that can be pulled.
type cable struct {
	mu     sync.Mutex
	pulled bool
	conns  []net.Conn
}

func (c *cable) lay(t *testing.T, to string) (base string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	t.Cleanup(func() { listener.Close(); c.pull(true) })
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			c.join(near, to)
		}
	}()
	return "http://" + listener.Addr().String()
}

func (c *cable) join(near net.Conn, to string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.pulled {
		near.Close()
	} else if far, err := net.Dial("tcp", to); err == nil {
		c.conns = append(c.conns, near, far)
		go func() { _, _ = io.Copy(far, near); far.Close() }()
		go func() { _, _ = io.Copy(near, far); near.Close() }()
	}
}

func (c *cable) pull(pulled bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pulled = pulled
	for _, conn := range c.conns {
		conn.Close()
	}
}

func playADroppedConnection(t *testing.T, s *site.Site, browser *rod.Browser) {
	service, err := url.Parse(s.URL)
	testkit.Must(t, err)
	var c cable
	loop3 := s.WindowAt(t, browser, c.lay(t, service.Host), "dispatcher@loop3", "/board?lang=uk").See("45211")
	loop3.MustEval(`() => window.neverReloaded = true`)
	c.pull(true)
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "45210", "to": "loop3"})
	loop3.See("Немає оновлень із")
	c.pull(false)
	loop3.See("Згода, 1435").Until(`() => document.querySelector("#not-live").hidden && window.neverReloaded`)
}

func playAVoucher(t *testing.T, s *site.Site, browser *rod.Browser) {
	hu, uk := s.Desk.Printer("hu", "MAV"), s.Desk.Printer("uk", "UZ")
	zahony := s.Window(t, browser, "dispatcher@zahony", "/locomotives?lang=hu")
	job := s.ID("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
	s.OnDuty("chop")
	s.Window(t, browser, "dispatcher@chop", "/board?lang=uk").Press(uk.T("command.loco.accept")).Fill("locomotive", "ЧМЕ3-4512").Send()
	zahony.See("ЧМЕ3-4512").Open("/jobs/"+job).Press(hu.T("command.loco.arrive")).Fill("light_km", "4,5").Send().See(hu.T("command.loco.leave"))
	s.Wait(95 * time.Minute)
	zahony.Press(hu.T("command.loco.leave")).Send().Until(`() => !document.querySelector("dialog[open]")`)
	zahony.Press(hu.T("command.voucher.issue")).Fill("driver", "Їжак Ґ. Є. 🚂").Send()
	link := zahony.Until(`() => document.querySelector("a[href*='/vouchers/'][href$='/pdf']")`).MustElement("a[href*='/vouchers/'][href$='/pdf']")
	pdf := s.As("dispatcher@zahony").Get(*link.MustAttribute("href")).Want(http.StatusOK)
	if pages := papertest.Pages(t, []byte(pdf.Body)); len(pages) != 4 {
		t.Errorf("the voucher has %d pages", len(pages))
	}
}

func playTypedMarkup(t *testing.T, s *site.Site, browser *rod.Browser) {
	const markup = `<img src=x onerror="window.ran=1"></li><b id=typed>{{.train}}`
	zahony, loop3 := twoBoards(t, s, browser)
	zahony.Press("Forgalom szüneteltetése").Fill("reason:text", markup).Send()
	loop3.See("«" + markup + "» (довільний текст, без перекладу)").Until(`() => !document.querySelector("#typed, main img") && !window.ran`)
}

func playAnUpdate(t *testing.T, s *site.Site, browser *rod.Browser) {
	zahony := s.Window(t, browser, "dispatcher@zahony", "/board?lang=en")
	zahony.Press("Extra train").Fill("train", "452")
	s.Do("dispatcher@loop3", "train.delay", testkit.With{"train": "45211", "minutes": 5, "reason": "weather"})
	zahony.See("5 min late").Until(`() => document.activeElement.name === "train" && document.activeElement.value === "452"`).Press("Back")

	const where = `() => JSON.stringify(document.querySelector("#to-eperjeske .danger").getBoundingClientRect())`
	zahony.MustElement("#to-eperjeske .danger").MustHover()
	before := zahony.MustEval(where).Str()
	s.Do("dispatcher@loop3", "train.delay", testkit.With{"train": "45211", "minutes": 7, "reason": "weather"})
	if after := zahony.See("7 min late").MustEval(where).Str(); after != before {
		t.Errorf("the button under the pointer moved from %s to %s", before, after)
	}

	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "45210", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	zahony.Open("/board").MustElement("#sections .primary").MustHover()
	testkit.Must(t, zahony.Mouse.Click(proto.InputMouseButtonLeft, 1))
	testkit.Must(t, zahony.Mouse.Click(proto.InputMouseButtonLeft, 2))
	zahony.See("left at")
	s.As("auditor@MAV").API("/journal").Want(http.StatusOK, "line.depart").Without(`"ok":false`)
}
