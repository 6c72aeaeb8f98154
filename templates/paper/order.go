package paper

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
)

// Order is a written order with what its paper and its page need.
type Order struct {
	border.Order
	Net *network.Network
	// Printer has the wording that the order was issued with, its governing language and its station's clock.
	Printer   i18n.Printer
	Successor string              // The number of the order that supersedes it.
	Lapsed    bool                // It gives an authority whose consent has ended unused.
	Missed    bool                // It was delivered only after its train had left.
	Changed   map[int]border.Item // What is to be said of the points that no longer hold.
	Marks     []string            // How it was entered, if not there and then.
	Printed   time.Time
}

// Languages returns the governing language and, where another railway's crews come, theirs.
func (o Order) Languages() []i18n.Lang {
	languages := []i18n.Lang{i18n.Lang(o.Language)}
	if other := o.Net.Other(o.Issued.Place); other != nil && other.Language != o.Language {
		languages = append(languages, i18n.Lang(other.Language))
	}
	return languages
}

// Points words the order's items.
func (o Order) Points(lang i18n.Lang) (points []string) {
	for _, item := range o.Items {
		points = append(points, o.Printer.In(lang).Value(item.Saying(o.Net)))
	}
	return points
}

// Warning says why the order must not be acted on, if that is so.
func (o Order) Warning() record.Saying {
	switch {
	case o.Successor != "":
		return record.Saying{Key: "order.paper.superseded", Facts: record.Facts{"number": o.Successor}}
	case o.Lapsed:
		return record.Saying{Key: "order.paper.lapsed"}
	}
	return record.Saying{}
}

// uzForms says which of UZ's forms each kind of item belongs on. The first that applies gives the look.
var uzForms = []struct {
	look  string
	kinds []string
}{
	{"red", []string{"rescue"}},
	{"white", []string{"phone"}},
	{"green", []string{"1/1", "past_exit_signal"}},
	{"yellow", []string{"restriction", "station_restriction", "closure", "station_closure"}},
}

// Look names the colour or diagonal of the UZ form that the order stands for. MÁV has one plain form.
func (o Order) Look() string {
	if r := o.Net.Railway(o.Issued.Place); r == nil || r.Register != "du2" {
		return ""
	}
	for _, form := range uzForms {
		if slices.ContainsFunc(o.Items, func(item border.Item) bool { return slices.Contains(form.kinds, item.Kind) }) {
			return form.look
		}
	}
	return ""
}

// Title is the key of the order's name. One that only warns is no permission, and on UZ is not called so.
func (o Order) Title() string {
	const caution = "order.paper.caution"
	cautions := uzForms[len(uzForms)-1].kinds
	if o.Printer.IssuedWith(caution) && !slices.ContainsFunc(o.Items, func(item border.Item) bool { return !slices.Contains(cautions, item.Kind) }) {
		return caution
	}
	return "order.paper.title"
}

// say words a text in each of the order's languages, a line each.
func (o Order) say(key string) string {
	return o.each(func(p i18n.Printer) string { return p.T("order.paper." + key) })
}

func (o Order) each(word func(i18n.Printer) string) string {
	var lines []string
	for _, lang := range o.Languages() {
		lines = append(lines, word(o.Printer.In(lang)))
	}
	return strings.Join(slices.Compact(lines), "\n")
}

func (o Order) name(id string) string {
	return oneLine(o.each(func(p i18n.Printer) string { return p.Value(o.Net.NameOf(id)) }))
}

func (o Order) way() string {
	way := o.Way()
	for i, place := range way {
		way[i] = o.name(place)
	}
	return strings.Join(way, "  →  ")
}

// PDF prints the station's counterfoil and, below a line to cut along, the driver's order.
func (o Order) PDF() ([]byte, error) {
	p := o.Printer
	d := New(Options{Name: p.T(o.Title()) + " " + o.Number, Made: o.Printed})
	d.Footer = o.Number + " · " + oneLine(o.say("printed")) + ": " + p.Moment(o.Printed)
	if o.Warning().Key != "" {
		d.Watermark = o.say("void")
	}
	d.Title(oneLine(o.say("counterfoil")), o.Number)
	o.particulars(d)
	d.points(o.Points(p.Lang), Style{Size: 8})
	d.Signatures(o.issuer(), o.receiver())

	d.CutLine()
	d.takeForm(o.Look(), 125)
	d.Title(o.each(func(p i18n.Printer) string { return p.T(o.Title()) }), o.Number)
	if look := o.Look(); look != "" {
		d.Note(oneLine(o.say("look." + look)))
	}
	o.particulars(d)
	for i, lang := range o.Languages() {
		if i == 0 {
			d.Heading(o.say("governs"))
			d.points(o.Points(lang), Style{Size: 11})
		} else {
			d.Heading(p.In(lang).T("order.paper.translation") + "\n" + p.T("order.paper.translation"))
			d.points(o.Points(lang), Style{Size: 10})
		}
	}
	d.Signatures(o.issuer(), o.receiver())
	return d.Bytes()
}

func (o Order) particulars(d *Doc) {
	for _, n := range slices.Sorted(maps.Keys(o.Changed)) {
		d.Banner(o.each(func(p i18n.Printer) string { return p.Value(o.Changed[n].Saying(o.Net)) }), Alarm)
	}
	if warning := o.Warning(); warning.Key != "" {
		d.Banner(o.each(func(p i18n.Printer) string { return p.Value(warning) }), Alarm)
	}
	d.Fields(6,
		Field{Label: o.say("train"), Value: o.Train},
		Field{Label: o.say("gauge"), Value: fmt.Sprint(int(o.Gauge), " mm")},
		Field{Label: o.say("station"), Value: o.name(o.Issued.Place), Span: 2},
		Field{Label: o.say("issued"), Value: o.Printer.Moment(o.Issued.At), Span: 2},
		Field{Label: o.say("way"), Value: o.way(), Span: 6},
	)
	d.Note(strings.Join(o.Marks, "; "))
}

func (o Order) issuer() Field {
	return Field{Label: oneLine(o.say("dispatcher")), Value: o.Issued.Name}
}

func (o Order) receiver() Field {
	f := Field{Label: oneLine(o.say("driver"))}
	if o.Delivered != nil {
		f.Value = o.Recipient() + ", " + o.Printer.Moment(o.Delivered.At)
	}
	return f
}

// points writes a numbered list.
func (d *Doc) points(points []string, s Style) {
	const indent = 7
	for i, point := range points {
		d.Need(min(d.Height(point, d.Width()-indent, s), 40))
		d.PutWrapped(d.Left, d.Y, indent, fmt.Sprint(i+1, "."), Style{Size: s.Size, Bold: true})
		d.Left += indent
		d.Styled(point, s)
		d.Left -= indent
	}
}

// CutLine draws a dashed line right across the sheet.
func (d *Doc) CutLine() {
	width, _ := d.Canvas().GetPageSize()
	d.pdf.SetDashPattern([]float64{2, 1.5}, 0)
	d.Stroke(0, d.Y+1, width, d.Y+1, 0.2, Muted)
	d.pdf.SetDashPattern(nil, 0)
	d.Y += 7
}

// takeForm gives the rest of the document the look of a UZ form (see [Order.Look]). It starts on
// this page if height is left.
func (d *Doc) takeForm(look string, height float64) {
	d.Backdrop = func() {
		top, bottom := d.Y-3, d.Bottom+1
		switch look {
		case "green":
			d.Fill(d.Left-4, top, d.Width()+8, bottom-top, Colour{205, 236, 205})
		case "red":
			d.Stroke(d.Left, bottom-3, d.Right, top+3, 9, Colour{246, 160, 160})
		case "yellow":
			d.Stroke(d.Left, bottom-3, d.Right, top+3, 9, Colour{255, 232, 115})
		}
	}
	if !d.Need(height) {
		d.Backdrop()
		if d.Watermark != "" && look == "green" {
			d.watermark() // The colour has covered it.
		}
	}
}
