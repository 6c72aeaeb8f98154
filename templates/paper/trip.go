package paper

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
	"kordon/templates/handbook"
)

// Trip is what a driver needs for the rest of his run, on his page and on his sheet.
type Trip struct {
	Train       border.Train
	Net         *network.Network
	Printer     i18n.Printer
	Driver      string
	User        string // His account.
	Whereabouts record.Saying
	Orders      []Order // Newest first.
	Legs        []TripLeg
	GateOff     *record.Stamp // Since when the X-ray gate is off, if it is.
	Made        time.Time
	Caveat      string // What it says if it comes from a site that is not worked.
}

// TripLeg is the run between two neighbouring places.
type TripLeg struct {
	From, To     string
	Restrictions []TripRestriction
	Gate         *network.Gate // Set if it scans this train.
	Signals      []*handbook.Signal
}

// TripRestriction is a restriction that is in force, or may be by the time the train comes.
type TripRestriction struct {
	border.Restriction
	Ordered bool // One of his valid orders has it.
	Coming  bool // It is not in force yet.
}

// Reads reports whether the driver reads an order's governing text rather than a translation.
func (t Trip) Reads(o Order) bool { return i18n.Lang(o.Language) == t.Printer.Lang }

// GateState says whether the X-ray gate is on for the train.
func (t Trip) GateState() record.Saying {
	switch off := t.GateOff; {
	case off != nil:
		return record.Saying{Key: "trip.gate.off", Facts: record.Facts{"time": off.At}}
	case t.Train.NeedsGateOff():
		return record.Saying{Key: "trip.gate.must_be_off"}
	default:
		return record.Saying{Key: "trip.gate.on"}
	}
}

// GateRule says how to pass the leg's X-ray gate.
func (l TripLeg) GateRule() record.Saying {
	facts := record.Facts{"chainage": network.Chainage(l.Gate.Km), "min": l.Gate.MinKmh, "max": l.Gate.MaxKmh}
	return record.Saying{Key: "trip.gate.rule", Facts: facts}
}

// PDF prints the trip on one sheet. A long one goes on overleaf: nothing is left out to make it fit.
func (t Trip) PDF() ([]byte, error) {
	p := t.Printer
	title := p.T("trip.title", "train", t.Train.Number)
	d := New(Options{Name: title, Made: t.Made, Footer: title + " · " + p.T("trip.made", "time", t.Made)})
	d.Title(title, p.T("trip.gauge", "gauge", t.Train.Gauge))
	d.Text(strings.Join([]string{t.way(t.Train.Route...), t.Driver, p.Value(t.Whereabouts)}, " · "))
	d.Note(p.T("trip.made", "time", t.Made) + ". " + p.T("trip.caveat"))
	if t.Caveat != "" {
		d.Banner(t.Caveat, Ink)
	}
	for _, o := range t.Orders {
		t.order(d, o)
	}
	var signals []*handbook.Signal
	for _, leg := range t.Legs {
		t.leg(d, leg)
		for _, s := range leg.Signals {
			if !slices.Contains(signals, s) {
				signals = append(signals, s)
			}
		}
	}
	if len(signals) > 0 {
		d.Heading(p.T("trip.signals"))
		d.signalColumns(signals, string(p.Lang))
	}
	return d.Bytes()
}

func (t Trip) way(places ...string) string {
	names := make([]string, len(places))
	for i, place := range places {
		names[i] = t.Printer.Value(t.Net.NameOf(place))
	}
	return strings.Join(names, " → ")
}

func (t Trip) order(d *Doc, o Order) {
	p := t.Printer
	d.Heading(fmt.Sprintf("%s %s · %s · %s", p.T(o.Title()), o.Number, t.way(o.From, o.To), p.Moment(o.Issued.At)))
	if warning := o.Warning(); warning.Key != "" {
		d.Banner(p.Value(warning), Alarm)
		return
	}
	if o.Unread() {
		d.Banner(p.T("crew.read_back"), Alarm)
	}
	d.points(o.Points(p.Lang), Style{Size: 9})
	if !t.Reads(o) {
		d.Note(p.T("order.paper.translation"))
	}
}

func (t Trip) leg(d *Doc, leg TripLeg) {
	p, small := t.Printer, Style{Size: 8}
	d.Heading(p.T("trip.restrictions") + ": " + t.way(leg.From, leg.To))
	if len(leg.Restrictions) == 0 {
		d.Styled(p.T("trip.no_restrictions"), small)
	}
	for _, r := range leg.Restrictions {
		text := "• " + p.Value(r.Item().Saying(t.Net))
		if r.Coming {
			text += " [" + p.T("board.not_yet") + "]"
		}
		if !r.Ordered {
			text += " [" + p.T("trip.not_ordered") + "]"
		}
		d.Styled(text, small)
	}
	if leg.Gate != nil {
		d.Banner(p.Value(t.GateState())+" "+p.Value(leg.GateRule()), Ink)
	}
}

// signalColumns runs signals down three columns, each signal in one piece.
func (d *Doc) signalColumns(signals []*handbook.Signal, lang string) {
	const columns, gap, drawing, indent = 3, 3.0, 6.6, 5.5
	head, body := Style{Size: 7, Bold: true}, Style{Size: 6.5}
	width, top, column := (d.Width()+gap)/columns-gap, d.Y, 0
	wording := func(a *handbook.Aspect) string { return a.Look.In(lang) + ": " + a.Meaning.In(lang) }
	row := func(a *handbook.Aspect) float64 { return max(drawing, d.Height(wording(a), width-indent, body)) + 0.3 }
	for _, s := range signals {
		title := s.Station.Title.In(lang) + ": " + s.Title.In(lang)
		height := d.Height(title, width, head)
		for _, a := range s.Aspects {
			height += row(a)
		}
		for d.Y+height > d.Bottom {
			if column, d.Y = (column+1)%columns, top; column == 0 {
				d.NewPage()
				top = d.Y
				break
			}
		}
		x := d.Left + float64(column)*(width+gap)
		d.Y += d.PutWrapped(x, d.Y, width, title, head)
		for _, a := range s.Aspects {
			d.aspect(x, d.Y, drawing, a)
			d.PutWrapped(x+indent, d.Y, width-indent, wording(a), body)
			d.Y += row(a)
		}
		d.Y++
	}
}
