package mail_test

import (
	"context"
	"crypto/tls"
	"log/slog"
	"net"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"kordon/gateway/desk"
	"kordon/gateway/mail"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

type with = testkit.With

const zahony, traction = "dispatcher@zahony", "traction.UZ@example.org"

var quick = mail.Pace{
	Poll: 5 * time.Millisecond, Lease: 5 * time.Second, Gather: time.Millisecond,
	Patience: time.Minute, FirstRetry: time.Millisecond, LongestRetry: 20 * time.Millisecond,
}

type office struct {
	*testkit.Shift
	*testkit.MailServer
	t *testing.T
}

// newOffice gives each "ROLE@WHERE" the address ROLE.WHERE@example.org.
func newOffice(t *testing.T, st *store.Store, posts ...string) office {
	o := office{testkit.ShiftOn(t, desk.Config{Store: st}, testkit.Start).OnDuty("zahony", "loop3"), testkit.NewMailServer(t), t}
	for _, post := range posts {
		o.give(post, strings.Replace(post, "@", ".", 1)+"@example.org")
	}
	return o
}

func (o office) give(post, address string) signin.User {
	ctx, accounts := o.t.Context(), signin.New(o.Desk.Store())
	actor, err := replay.Step{As: post}.Actor(o.Desk.Network())
	testkit.Must(o.t, err)
	testkit.Must(o.t, accounts.Meet(ctx, &actor))
	u, err := accounts.User(ctx, post)
	testkit.Must(o.t, err)
	testkit.Must(o.t, mail.In(o.Desk.Store()).SetAddress(ctx, u, address))
	return u
}

func (o office) send(pace mail.Pace) (sender *mail.Sender, stop func()) {
	server, err := mail.ParseSMTP("smtp://"+o.Address, "kordon@example.org")
	testkit.Must(o.t, err)
	sender = &mail.Sender{Desk: o.Desk, Carrier: server, PublicURL: "https://kordon.example", Pace: pace, Log: slog.New(slog.DiscardHandler)}
	ctx, cancel := context.WithCancel(o.t.Context())
	over := make(chan struct{})
	go func() { defer close(over); sender.Run(ctx) }()
	o.t.Cleanup(func() { <-over })
	return sender, func() { cancel(); <-over }
}

func (o office) request() string {
	return o.ID(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520})
}

// wantJobs checks that a message links to just these jobs, in this order.
func wantJobs(t *testing.T, m testkit.Mail, jobs ...string) {
	t.Helper()
	var got []string
	for line := range strings.SplitSeq(m.Body, "\n") {
		if job, ok := strings.CutPrefix(line, "https://kordon.example/jobs/"); ok {
			got = append(got, job)
		}
	}
	if strings.Join(got, " ") != strings.Join(jobs, " ") {
		t.Errorf("it is about %q, want %q:\n%s", got, jobs, m.Body)
	}
}

func TestARequestItsEscalationAndItsDeadlineAreEachSentOnce(t *testing.T) {
	o := newOffice(t, testkit.NewStore(t, true), "traction@UZ", "traction@MAV", "controller@UZ")
	sender, stop := o.send(quick)
	job := o.request()
	want := "Замовлення локомотива\nМаневровий локомотив. Замовник: Захонь. Ширина колії: 1520 мм.\n" +
		"Повідомлено: 11.01.2027 01:00 EET (00:00 CET)\nСтрок відповіді: 11.01.2027 02:00 EET (01:00 CET)\nhttps://kordon.example/jobs/" + job + "\n"
	if m := o.Await(traction, 1); m.Subject != "Kordon: Замовлення локомотива" || !strings.HasPrefix(m.Body, want) {
		t.Errorf("%s\n%s\nwant\n%s", m.Subject, m.Body, want)
	}
	o.Wait(30 * time.Minute)
	wantJobs(t, o.Await("controller.UZ@example.org", 1), job)
	testkit.Eventually(t, "both are noted", func() bool { return sender.Counts().Sent == 2 })
	stop()
	o.Wait(15 * time.Minute)
	o.send(quick)
	if m := o.Await(traction, 2); m.Subject != "Kordon: Спливає строк за замовленням локомотива" {
		t.Errorf("the second is %q", m.Subject)
	}
	job = o.request()
	wantJobs(t, o.Await(traction, 3), job)
	if n := len(o.To("controller.UZ@example.org")) + len(o.To("traction.MAV@example.org")); n != 1 {
		t.Errorf("the others have %d messages", n)
	}
}

func TestABurstWaitsAndBecomesOneMessage(t *testing.T) {
	o, gathering := newOffice(t, testkit.NewStore(t, true), "traction@UZ", "traction@MAV"), quick
	gathering.Gather = time.Hour
	sender, stop := o.send(gathering)
	first := o.request()
	wantJobs(t, o.Await(traction, 1), first)
	burst := []string{o.request(), o.request(), o.request()}
	o.OnDuty("chop").Do("dispatcher@chop", "loco.request", with{"kind": "shunting", "gauge": 1435})
	testkit.Eventually(t, "another's first alert has gone", func() bool { return len(o.To("traction.MAV@example.org")) == 1 && sender.Counts().Sent == 2 })
	stop()
	o.send(quick)
	wantJobs(t, o.Await(traction, 2), burst...)
}

func TestABurstLeadsWithWhatIsMostUrgent(t *testing.T) {
	o := newOffice(t, testkit.NewStore(t, true), "controller@UZ")
	o.Do(zahony, "train.extra", with{
		"train": "2402", "kind": "freight", "gauge": 1520, "from": "zahony", "to": "chop", "departs": testkit.Start.Add(9 * time.Hour), "reason": "extra_traffic",
	})
	o.Wait(time.Minute)
	o.Do(zahony, "section.suspend", with{"to": "loop3", "reason": "obstruction"})
	o.send(quick)
	const trouble = "Припинення руху або збій у роботі"
	if m := o.Await("controller.UZ@example.org", 1); m.Subject != "Kordon: "+trouble+" (+1)" || !strings.HasPrefix(m.Body, trouble) {
		t.Errorf("%s\n%s", m.Subject, m.Body)
	}
}

func TestAfterAnOutageOnlyWhatStillWaitsIsSent(t *testing.T) {
	for name, status := range map[string]int64{"refusing": 451, "hanging": testkit.Hang} {
		t.Run(name, func(t *testing.T) {
			o, impatient := newOffice(t, testkit.NewStore(t, true), "traction@UZ"), quick
			impatient.Patience = 200 * time.Millisecond
			o.Status.Store(status)
			settled := o.request()
			sender, _ := o.send(impatient)
			testkit.Eventually(t, "it has failed", func() bool { return sender.Counts().Failures > 0 && sender.Counts().Lag > 0 })
			o.Do("traction@UZ", "loco.accept", with{"job": settled, "locomotive": "ЧМЕ3-0001"})
			waiting, tried := o.request(), o.Attempts.Load()
			testkit.Eventually(t, "it has looked again", func() bool { return o.Attempts.Load() > tried })
			o.Status.Store(0)
			wantJobs(t, o.Await(traction, 1), waiting)
		})
	}
}

func TestChoicesAndAWrongAddressConcernOnlyTheirHolder(t *testing.T) {
	o := newOffice(t, testkit.NewStore(t, true))
	ctx, boxes := t.Context(), mail.In(o.Desk.Store())
	o.give("traction@UZ#2", "unknown@example.org")
	testkit.Must(t, signin.New(o.Desk.Store()).SetDisabled(ctx, o.give("traction@UZ#3", traction), true))
	testkit.Must(t, boxes.Choose(ctx, o.give("traction@UZ", traction), traction, []string{"trouble"}))
	o.request()
	o.send(quick)
	const typed = "<b>x</b> {{.x}} Bcc: a@example.org"
	o.Do("dispatcher@loop3", "section.suspend", with{"to": "chop", "reason": typed + "\nhttps://kordon.example/jobs/forged"})
	m := o.Await(traction, 1)
	if wantJobs(t, m); !strings.Contains(m.Body, typed) || m.Subject != "Kordon: Припинення руху або збій у роботі" || m.Header.Get("Bcc") != "" {
		t.Errorf("%v\n%s", m.Header, m.Body)
	}
	testkit.Eventually(t, "the wrong address has its error", func() bool {
		all, err := boxes.All(ctx)
		return err == nil && strings.Contains(all["traction@UZ#2"].Error, "no such mailbox")
	})
	for _, typed := range []string{"a@example.org\r\nBcc: b@example.org", "A <a@example.org>", "a@example.org,b@example.org", "ő@example.org", "a"} {
		if _, err := mail.CleanAddress(typed); err == nil {
			t.Errorf("%q is taken for an address", typed)
		}
	}
}

func TestEncryptionIsInsistedOnExceptOnLoopback(t *testing.T) {
	selfMade := httptest.NewTLSServer(nil)
	selfMade.Close()
	startTLS := testkit.NewMailServer(t, func(s *smtp.Server, _ *net.Listener) { s.TLSConfig = selfMade.TLS })
	implicit := testkit.NewMailServer(t, func(_ *smtp.Server, l *net.Listener) { *l = tls.NewListener(*l, selfMade.TLS) })
	for _, c := range []struct {
		url  string
		afar bool
		want string
	}{
		{"smtp://" + startTLS.Address, false, ""},
		{"smtp://" + startTLS.Address, true, "unknown authority"},
		{"smtp://me:hidden@" + testkit.NewMailServer(t).Address, true, "does not support STARTTLS"},
		{"smtps://" + implicit.Address, false, "unknown authority"},
	} {
		server, err := mail.ParseSMTP(c.url, "kordon@example.org")
		if testkit.Must(t, err); c.afar {
			server.Afar()
		}
		err = server.Send(t.Context(), mail.Letter{To: traction, Subject: "x", Body: "y"})
		if (err == nil) != (c.want == "") || err != nil && (!strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hidden")) {
			t.Errorf("%+v: %v", c, err)
		}
	}
	if got := startTLS.To(traction); len(got) != 1 || !got[0].Encrypted {
		t.Errorf("taken: %+v", got)
	}
}

func TestAnOperatorsLastMessageHasTheDelayThatHolds(t *testing.T) {
	o := newOffice(t, testkit.NewStore(t, true))
	o.Do("controller@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Vasút"})
	o.give("operator@PLD", "agent@example.org")
	o.Do(zahony, "train.plan", with{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": o.Desk.Now().Add(7 * time.Hour), "operator": "PLD",
	})
	o.send(quick)
	for i, step := range []struct {
		minutes int
		want    string
	}{{40, "Késése: 40 perc."}, {50, "Késése: 50 perc."}, {40, "Késése: 40 perc."}, {0, "A késés bejelentését visszavonták."}} {
		o.Do(zahony, "train.delay", with{"train": "45210", "minutes": step.minutes, "reason": "no_crew"})
		if m := o.Await("agent@example.org", i+1); !strings.Contains(m.Body, step.want) || m.Subject != "Kordon: Vonatának késése" {
			t.Errorf("%s\n%s\nwant %q", m.Subject, m.Body, step.want)
		}
	}
}

func TestOneMessageTellsOfAMatterOnce(t *testing.T) {
	o := newOffice(t, testkit.NewStore(t, true), "traction@UZ")
	job := o.request()
	o.Wait(50 * time.Minute)
	o.send(quick)
	m := o.Await(traction, 1)
	if wantJobs(t, m, job); m.Subject != "Kordon: Спливає строк за замовленням локомотива" {
		t.Errorf("its subject is %q", m.Subject)
	}
}
