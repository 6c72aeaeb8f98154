package mail

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/alert"
	"kordon/gateway/signin"
	"kordon/i18n"
)

// Letter is one plain-text message to one person. Its subject has only the catalogue's words.
type Letter struct {
	To, Subject, Body string
	Lang              i18n.Lang
}

// Carrier takes letters away.
type Carrier interface {
	Send(context.Context, Letter) error
}

// oneLine keeps typed text from passing for a line of Kordon's, such as a link.
var oneLine = strings.NewReplacer("\r", " ", "\n", " ", "\u2028", " ", "\u2029", " ")

// write words some alerts in the reader's language, or else his railway's.
func (m *Sender) write(ctx context.Context, u signin.User, address string, alerts []alert.Alert) (Letter, error) {
	net := m.Desk.Network()
	home := net.Railways[0]
	err := m.Desk.Read(ctx, u.Actor(), func(tx *record.Tx) error { home = cmp.Or(net.Railway(tx.Railway()), home); return nil })
	p := m.Desk.Printer(cmp.Or(u.Lang, i18n.Match(home.Language, i18n.EN)), home.ID)
	var body strings.Builder
	alerts = alert.Briefly(alerts)
	for _, a := range alerts {
		fmt.Fprintf(&body, "%s\n%s\n", p.Value(a.Kind), oneLine.Replace(p.Value(a.Saying)))
		for _, t := range []alert.Time{{Label: "since", At: a.Since}, a.Time} {
			if !t.At.IsZero() {
				fmt.Fprintf(&body, "%s: %s\n", p.T("alert.time."+t.Label), bothClocks(p, net, t.At))
			}
		}
		fmt.Fprintf(&body, "%s%s\n\n", m.PublicURL, a.Path)
	}
	fmt.Fprintf(&body, "-- \n%s\n%s %s/account\n", p.T("mail.no_consent"), p.T("mail.choose"), m.PublicURL)
	subject := "Kordon: " + p.Value(alerts[0].Kind)
	if len(alerts) > 1 {
		subject += fmt.Sprintf(" (+%d)", len(alerts)-1)
	}
	return Letter{address, subject, body.String(), p.Lang}, err
}

// bothClocks has the reader's first. The other has its date only if that differs.
func bothClocks(p i18n.Printer, net *network.Network, at time.Time) string {
	clocks := []string{p.Moment(at)}
	for _, r := range net.Railways {
		if other := p.On(r.Zone.Location); other.Date(at) != p.Date(at) {
			clocks = append(clocks, "("+other.Moment(at)+")")
		} else if other.ZonedClock(at) != p.ZonedClock(at) {
			clocks = append(clocks, "("+other.ZonedClock(at)+")")
		}
	}
	return strings.Join(clocks, " ")
}
