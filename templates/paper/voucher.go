package paper

import (
	"image"
	"strconv"
	"strings"
	"sync"
	"time"

	"kordon/billing"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
)

// VoucherPrint is one printing of a voucher.
type VoucherPrint struct {
	billing.Voucher
	Link      string // Where its QR code leads.
	Duplicate bool
}

// Voucher prints a shunting voucher's four copies, a page each: two for the station that issued
// it and two for the supplier's. p should have the wording that it was issued with.
func Voucher(p i18n.Printer, v VoucherPrint) ([]byte, error) {
	// Encoding is slow, so it is done once, and while the fonts are being read.
	encoded := sync.OnceValues(func() (image.Image, error) { return encodeQR(v.Link) })
	go encoded() //nolint:errcheck // The second call returns the same error.
	w := worded{p.On(v.Station.Zone.Location), "voucher.paper."}
	d := New(Options{Name: w.both("title") + " " + v.Number, Made: v.Issued.At, Footer: v.Number + " · " + v.Code})
	for _, typed := range []*string{&v.Locomotive, &v.DriverName, &v.Undertaking, &v.Issued.Name, &v.Issued.Paper} {
		*typed = clipped(*typed)
	}
	banners := v.banners(w)
	switch {
	case v.Voided != nil:
		d.Watermark = w.both("void")
	case v.Duplicate:
		d.Watermark = w.both("duplicate")
	}
	title, fields, times, signatures := w.both("title"), v.fields(w), v.times(w), v.signatures(w)
	code, err := encoded()
	if err != nil {
		return nil, err
	}
	for n := 1; n <= billing.Copies; n++ {
		keeper := v.Station
		if n > billing.Copies/2 {
			keeper = v.Partner
		}
		d.NewPage()
		d.Title(title, v.Number)
		d.Banner(w.both("copy", "n", n, "of", billing.Copies, "place", keeper.Name, "railway", keeper.RailwayName), Ink)
		for _, banner := range banners {
			d.Styled(banner, Style{Size: 10, Bold: true, Colour: Alarm})
		}
		d.Fields(6, fields...)
		d.Table(times)
		d.Space(4)
		d.Signatures(signatures...)
		v.check(d, w, code)
	}
	return d.Bytes()
}

// clipped keeps a copy on one page, whatever was typed. The whole text is in Kordon.
func clipped(typed string) string {
	const most = 70
	runes := []rune(strings.Join(strings.Fields(typed), " "))
	if len(runes) > most {
		runes = append(runes[:most], '…')
	}
	return string(runes)
}

func (v VoucherPrint) banners(w worded) (banners []string) {
	if v.Voided != nil {
		banners = append(banners, oneLine(w.both("void"))+" · "+w.moment(v.Voided.At)+" · "+clipped(v.Voided.Reason))
	}
	if v.ReplacedBy != "" {
		banners = append(banners, oneLine(w.both("replaced_by", "number", v.ReplacedBy)))
	}
	if v.Duplicate {
		banners = append(banners, oneLine(w.both("duplicate")))
	}
	if v.Replaces != "" {
		banners = append(banners, oneLine(w.both("replaces", "number", v.Replaces)))
	}
	return banners
}

func (v VoucherPrint) fields(w worded) []Field {
	supplier := bothNames(v.Partner.RailwayName)
	if v.Undertaking != "" {
		supplier += " · " + v.Undertaking
	}
	km := w.In(i18n.HU)
	return []Field{
		{w.both("station"), bothNames(v.Station.Name) + " (" + bothNames(v.Station.RailwayName) + ")", 3},
		{w.both("partner"), bothNames(v.Partner.Name), 3},
		{w.both("supplier"), supplier, 3},
		{w.both("kind"), w.value(v.Kind), 3},
		{w.both("locomotive"), v.Locomotive, 4},
		{w.both("gauge"), v.Gauge.String(), 2},
		{w.both("driver"), v.DriverName, 6},
		{w.both("minutes"), strconv.Itoa(v.Minutes()), 2},
		{w.both("km_in"), km.Number(v.KmIn), 2},
		{w.both("km_out"), km.Number(v.KmOut), 2},
	}
}

// times gives the work on each station's clock, in that clock's usual way of writing a date.
func (v VoucherPrint) times(w worded) Table {
	t := Table{Size: 10, RowHeight: 9, Columns: []Column{
		{Title: w.both("clock")}, {Title: w.both("from"), Align: Centre}, {Title: w.both("until"), Align: Centre},
	}}
	for _, party := range []billing.Party{v.Station, v.Partner} {
		clock := w.In(i18n.Lang(party.Language)).On(party.Zone.Location)
		t.Rows = append(t.Rows, Row{Cells: []string{bothNames(party.Name), clock.Exactly(v.From, v.SecondsCount()), clock.Exactly(v.Until, v.SecondsCount())}})
	}
	return t
}

func (v VoucherPrint) signatures(w worded) []Field {
	return []Field{
		{Label: w.both("issuer", "role", v.Role), Value: w.signed(v.Issued)},
		{Label: w.both("driver")},
	}
}

func (v VoucherPrint) check(d *Doc, w worded, code image.Image) {
	const size = 28
	d.Need(size + 4)
	x, y := d.Left+size+6, d.Y+4
	d.putQR(d.Left, y, size, code)
	y += d.PutWrapped(x, y, d.Right-x, oneLine(w.both("code")), labelStyle)
	y += d.PutWrapped(x, y, d.Right-x, v.Code, Style{Size: 16, Bold: true})
	d.PutWrapped(x, y+1, d.Right-x, w.both("check"), Style{Size: 7.5, Colour: Muted})
}

// worded prints the texts of one bilingual paper, whose keys share a prefix.
type worded struct {
	i18n.Printer
	prefix string
}

func (w worded) both(key string, pairs ...any) string { return Both(w.Printer, w.prefix+key, pairs...) }

func (w worded) value(fact any) string {
	return w.In(i18n.HU).Value(fact) + " / " + w.In(i18n.UK).Value(fact)
}

// moment is written once, in the order that neither side misreads.
func (w worded) moment(t time.Time) string { return w.In(i18n.EN).Moment(t) }

// signed says who took a step in Kordon and when, and how it got there if not there and then.
func (w worded) signed(s record.Stamp) string {
	text := s.Name + "\n" + w.moment(s.At)
	switch {
	case s.Relay != nil:
		text += "\n" + oneLine(Both(w.Printer, "billing.paper.second_hand")) + ": " + s.Relay.Name
	case s.Marked():
		text += "\n" + oneLine(Both(w.Printer, "billing.paper.afterwards")) + " " + s.Paper
	}
	return text
}

func bothNames(names network.Names) string {
	hu, uk := names.In(string(i18n.HU)), names.In(string(i18n.UK))
	if hu == uk {
		return hu
	}
	return hu + " / " + uk
}
