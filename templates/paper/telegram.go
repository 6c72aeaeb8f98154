package paper

import (
	"strconv"
	"time"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// Telegram prints the request for a locomotive, with the supplier's answer if there is one (G6, G8).
// p should have the wording that it was sent with.
func Telegram(p i18n.Printer, net *network.Network, j billing.Job) ([]byte, error) {
	w := worded{p.On(net.Zone(j.Place)), "telegram.paper."}
	clocks := func(t time.Time) string {
		return w.moment(t) + "\n" + worded{Printer: p.On(net.Zone(j.Supplier))}.moment(t)
	}
	d := New(Options{Name: w.both("title") + " " + j.ID, Made: j.Made.At, Footer: w.both("entry", "seq", j.Made.Seq)})
	if j.Voided != nil {
		d.Watermark = w.both("void")
	}
	d.Title(w.both("title"), "№ "+strconv.FormatInt(j.Made.Seq, 10))
	d.Fields(2,
		Field{Label: w.both("from"), Value: bothNames(net.NameOf(j.Place))},
		Field{Label: w.both("to"), Value: bothNames(net.NameOf(j.Supplier))},
		Field{Label: w.both("sent"), Value: clocks(j.Made.At)},
		Field{Label: w.both("due." + string(j.Kind)), Value: clocks(j.Due)},
	)
	for _, lang := range []i18n.Lang{i18n.HU, i18n.UK} {
		d.Space(2)
		d.Styled(w.In(lang).T(w.prefix+"text."+string(j.Kind),
			"place", net.NameOf(j.Place), "gauge", j.Gauge, "train", j.Train, "wagons", j.Wagons, "mass", j.MassT,
		), Style{Size: 12})
		d.Styled(w.In(lang).Value(j.Wanted()), Style{Size: 12})
	}
	d.Space(2)
	for _, f := range []Field{{Label: w.both("job_number"), Value: j.JobNumber}, {Label: w.both("undertaking"), Value: j.Undertaking}, {Label: w.both("agreement"), Value: j.Agreement}} {
		if f.Value != "" {
			d.Fields(1, f)
		}
	}
	d.Signatures(Field{Label: w.both("sender"), Value: w.signed(j.Made)})

	d.Heading(w.both("answer"))
	answerer := Field{Label: w.both("answerer")}
	switch {
	case j.Dropped != nil:
		d.Fields(1, Field{Label: w.both(string(j.DroppedAs())), Value: j.Dropped.Reason})
		answerer.Value = w.signed(j.Dropped.Stamp)
	case j.Acceptance != nil:
		d.Fields(1, Field{Label: w.both("accepted"), Value: j.Offered})
		answerer.Value = w.signed(*j.Acceptance)
	default:
		d.Fields(1, Field{Label: w.both("accepted")}, Field{Label: w.both("declined")})
	}
	d.Signatures(answerer)
	return d.Bytes()
}
