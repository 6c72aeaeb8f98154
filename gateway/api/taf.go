package api

import (
	"cmp"
	"strconv"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/border/taf"
	"kordon/gateway/web"
	"kordon/gauge"
)

const xmlType = "application/xml"

func tafRoutes() []route {
	const location = "Country and primary location code, as in `HU12345`; by default the stored one."
	return []route{
		{
			Path: "/lists/{id}/taf", Who: operator.Readers, Summary: "Write a TAF TSI 3.5.2 TrainCompositionMessage", Type: xmlType, Handle: compositionTAF,
			Query: []parameter{
				{Name: "origin", About: location}, {Name: "destination", About: location},
				{Name: "undertaking", About: "The responsible undertaking's company code; by default the sender's."},
				{Name: "manager", About: "The infrastructure manager's company code; by default a given recipient's, else that of the origin's railway."},
				{Name: "locomotive_t", About: "The locomotives' mass; by default as stored for the train's operator or, if it has none, its railway.", Integer: true},
				{Name: "locomotive_m", About: "Their length, likewise.", Integer: true},
				{Name: "sender", About: "A company code; by default that of the train's operator or, if it has none, of its origin's railway."},
				{Name: "recipient", About: "A company code; by default that of the destination's railway."},
			},
		},
		{
			Path: "/messages/{id}/taf", Who: border.Messages.Readers, Type: xmlType, Handle: runningTAF,
			Summary: "Write a departure or an arrival as a TAF TSI 3.5.2 TrainRunningInformationMessage",
			Query: []parameter{
				{Name: "location", About: location},
				{Name: "sender", About: "A company code; by default that of the place's railway."},
				{Name: "recipient", About: "A company code; by default that of the train's operator or, if it has none, of the other railway."},
			},
		},
	}
}

// tafCodes gives the parts of a message: as the query has them, else as they are stored.
type tafCodes struct {
	c       *gin.Context
	tx      *record.Tx
	parties taf.Parties
	stored  map[string]string
	lacking error // About the first part that is neither.
}

func codesOf(c *gin.Context, tx *record.Tx, parties taf.Parties) *tafCodes {
	return &tafCodes{c: c, tx: tx, parties: parties, stored: parties.Stored(tx)}
}

func (t *tafCodes) given(part string) string { return taf.Plain(t.c.Query(part)) }

func (t *tafCodes) code(part string) string {
	code := cmp.Or(t.given(part), t.stored[part])
	if code == "" && t.lacking == nil {
		t.lacking = record.Invalid(part, "taf_lacking", record.Facts{"of": t.tx.Net.NameOf(cmp.Or(t.parties[part], t.parties["sender"]))})
	}
	return code
}

// figure leaves what it cannot read for the writer to refuse.
func (t *tafCodes) figure(part string) int {
	n, _ := strconv.ParseInt(t.code(part), 10, 16)
	return int(n)
}

func (t *tafCodes) header(id, train string, stamp record.Stamp) gauge.TAFHeader {
	return gauge.TAFHeader{ID: "kordon-" + id, At: stamp.At, Sender: t.code("sender"), Recipient: t.code("recipient"), Train: train}
}

func compositionTAF(app *web.App, c *gin.Context) error {
	var m gauge.Composition
	var name string
	err := app.Read(c, func(tx *record.Tx) error {
		l, t, err := operator.NeedList(tx, c.Param("id"))
		if err != nil {
			return err
		}
		codes := codesOf(c, tx, taf.OfComposition(tx, t))
		header := codes.header(l.ID, l.Train, l.Stamp)
		name, m = "composition-"+l.Train+"-"+t.Date+".xml", gauge.Composition{
			TAFHeader: header, Changed: l.Replaces != "", Passenger: t.Kind == border.Passenger, List: l.List,
			From: gauge.ParseTAFLocation(codes.code("origin")), To: gauge.ParseTAFLocation(codes.code("destination")),
			Undertaking:    cmp.Or(codes.given("undertaking"), header.Sender),
			LocomotiveMass: gauge.Mass(codes.figure("locomotive_t")) * gauge.Tonne, LocomotiveLengthM: codes.figure("locomotive_m"),
		}
		if m.Manager = cmp.Or(codes.given("manager"), codes.given("recipient")); m.Manager == "" {
			m.Manager = codes.code("manager")
		}
		return cmp.Or(consist.Unreadable("", l.List.FitsTAF()), codes.lacking)
	})
	if err != nil {
		return err
	}
	return sendXML(c, name, m.XML)
}

func runningTAF(app *web.App, c *gin.Context) error {
	var running gauge.Running
	err := app.Read(c, func(tx *record.Tx) error {
		m, err := border.Messages.Need(tx, "", c.Param("id"))
		if err != nil {
			return err
		}
		t, _ := border.Trains.Get(tx, m.Run)
		if t.RunningStatus(m) == "" {
			return record.Invalid("", "not_a_movement", nil)
		}
		codes := codesOf(c, tx, taf.OfReport(tx, t, m))
		running = gauge.Running{
			TAFHeader: codes.header(m.ID, m.Train, m.Stamp), Place: gauge.ParseTAFLocation(codes.code("location")), Status: t.RunningStatus(m), When: m.Time,
		}
		if running.Status == gauge.LeftOrigin {
			running.Booked = t.Departs
		}
		return codes.lacking
	})
	if err != nil {
		return err
	}
	return sendXML(c, "running-"+running.Train+"-"+c.Param("id")+".xml", running.XML)
}

func sendXML(c *gin.Context, name string, write func() ([]byte, error)) error {
	file, err := write()
	if err != nil {
		return consist.Unreadable("", err)
	}
	return web.SendFile(c, name, xmlType, file)
}
