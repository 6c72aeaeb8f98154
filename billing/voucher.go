package billing

import (
	"cmp"
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"strings"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Copies is how many copies a voucher has: two for each border station (G11).
const Copies = 4

// Voucher certifies shunting. It holds all that its paper says, so that a reprint needs nothing
// that may have changed since. Only Voided, ReplacedBy and Review are written later.
type Voucher struct {
	ID          string      `json:"id"`
	Number      string      `json:"number"`
	Code        string      `json:"code"` // Leads from the paper to this record.
	Job         string      `json:"job"`
	Kind        Kind        `json:"kind"`
	Station     Party       `json:"station"` // Where the work was done.
	Partner     Party       `json:"partner"` // The supplier's border station.
	Gauge       gauge.Gauge `json:"gauge"`
	Undertaking string      `json:"undertaking,omitempty"`
	Locomotive  string      `json:"locomotive"`
	Driver      string      `json:"driver"` // A user name or a typed name.
	DriverName  string      `json:"driver_name"`
	Work
	Issued   record.Stamp `json:"issued"`
	Role     record.Role  `json:"role"` // The issuer's.
	Wording  string       `json:"wording,omitempty"`
	Replaces string       `json:"replaces,omitempty"` // A number.

	Voided     *Remark `json:"voided,omitempty"`
	ReplacedBy string  `json:"replaced_by,omitempty"` // A number.
	Review     *Review `json:"review,omitempty"`
}

// Party is a station as it was named when a voucher was issued.
type Party struct {
	Place       string        `json:"place"`
	Name        network.Names `json:"name"`
	Railway     string        `json:"railway"`
	RailwayName network.Names `json:"railway_name"`
	Zone        network.Zone  `json:"zone"`
	Language    string        `json:"language"`
}

// partyAt takes a railway too, for a network that gives a station no partner.
func partyAt(net *network.Network, place string) Party {
	r := net.Railway(place)
	return Party{Place: place, Name: net.NameOf(place), Railway: r.ID, RailwayName: r.Name, Zone: r.Zone, Language: r.Language}
}

// Vouchers holds every voucher, void ones too.
var Vouchers = record.Table[Voucher]{Name: "vouchers", Tags: Voucher.tags, Readers: append(record.Who{record.Driver}, staff...)}

func (v Voucher) tags() []string {
	return []string{
		"job:" + v.Job, "place:" + v.Station.Place, "driver:" + v.Driver, "number:" + record.Fold(v.Number), "code:" + foldCode(v.Code),
	}
}

// VouchersOf lists a job's vouchers, void ones too, oldest first.
func VouchersOf(tx *record.Tx, job string) []Voucher { return Vouchers.Find(tx, "job:"+job) }

// LatestVouchersFor lists the newest vouchers that name a driver.
func LatestVouchersFor(tx *record.Tx, driver string, most int) []Voucher {
	return Vouchers.Latest(tx, "driver:"+driver, most)
}

// ReadableBy reports whether a person may see the voucher. A driver sees only his own.
func (v Voucher) ReadableBy(a record.Actor) bool {
	return readsWork(a.Role) || a.Role == record.Driver && a.User == v.Driver
}

// OriginalFor reports whether the reader's print is no duplicate: only the issuing station's is, and
// only for a shift, which is time enough to mend a printer.
func (v Voucher) OriginalFor(tx *record.Tx) bool {
	const shift = 12 * time.Hour
	return tx.Here == v.Station.Place && tx.Now.Sub(cmp.Or(v.Issued.Entered, v.Issued.At)) <= shift
}

// crockford leaves out the letters that are misread.
var crockford = base32.NewEncoding("0123456789ABCDEFGHJKMNPQRSTVWXYZ")

// checkCode follows from the figures, so a paper that was altered does not match what it leads to.
func (v Voucher) checkCode() string {
	sum := sha256.Sum256(fmt.Appendln(nil, v.ID, v.Number, v.Locomotive, v.Driver, v.From.Unix(), v.Until.Unix(), v.Km()))
	code := crockford.EncodeToString(sum[:5])
	return code[:4] + "-" + code[4:]
}

var misread = strings.NewReplacer("I", "1", "L", "1")

func foldCode(code string) string { return misread.Replace(record.Fold(code)) }

type issueInput struct {
	Job    string `json:"job" kind:"id"`
	Driver string `json:"driver"`
}

type issueResult struct {
	warned
	Number  string `json:"number"`
	Code    string `json:"code"`
	Copies  int    `json:"copies"`
	Minutes int    `json:"minutes"`
}

func issueVoucher(tx *record.Tx, in issueInput) (issueResult, error) {
	j, err := stationsJob(tx, in.Job)
	if err == nil {
		err = cmp.Or(tx.After(j.Until), j.certifiable(), j.drivenBy(tx, in.Driver))
	}
	if err != nil {
		return issueResult{}, err
	}
	v := newVoucher(tx, j)
	if earlier := VouchersOf(tx, j.ID); len(earlier) > 0 {
		last := earlier[len(earlier)-1]
		v.Replaces, last.ReplacedBy = last.Number, v.Number
		Vouchers.Put(tx, last.ID, last)
	}
	Vouchers.Put(tx, v.ID, v)
	j.Voucher, j.Number = v.ID, v.Number
	j.put(tx)
	return issueResult{warned{v.ID, append(j.Warnings, j.Doubts()...)}, v.Number, v.Code, Copies, v.Minutes()}, nil
}

func (j Job) certifiable() error {
	switch {
	case j.Kind == Extra:
		return record.Refuse("voucher.not_shunting", "G11", nil)
	case j.Voucher != "" || j.Lent:
		return record.Refuse("voucher.duplicate", "G11", record.Facts{"number": j.Number})
	}
	return j.hasLeft()
}

func newVoucher(tx *record.Tx, j Job) Voucher {
	place := tx.Net.Place(j.Place)
	series := fmt.Sprintf("%s-%d", place.Code, tx.At.In(tx.Net.Calendar.Location).Year())
	v := Voucher{
		ID: Vouchers.NewID(tx), Number: fmt.Sprintf("%s-%04d", series, tx.Next("voucher:"+series)), Job: j.ID, Kind: j.Kind,
		Station: partyAt(tx.Net, j.Place), Partner: partyAt(tx.Net, cmp.Or(place.Partner, tx.Net.Other(j.Place).ID)),
		Gauge: j.Gauge, Undertaking: j.Undertaking, Locomotive: j.Locomotive, Driver: j.Driver, DriverName: j.DriverName,
		Work: j.Work, Issued: tx.Stamp(), Role: tx.Actor.Role, Wording: wordingOf(tx, "voucher"),
	}
	v.Code = v.checkCode()
	return v
}

type voidInput struct {
	Voucher string `json:"voucher" kind:"id"`
	Reason  string `json:"reason" kind:"note"`
}

func voidVoucher(tx *record.Tx, in voidInput) (record.Made, error) {
	v, err := Vouchers.Need(tx, "voucher", in.Voucher)
	if err != nil {
		return record.Made{}, err
	}
	j, err := stationsJob(tx, v.Job)
	if err == nil {
		err = cmp.Or(tx.After(v.Issued.At), v.valid(), j.changeable(tx))
	}
	if err != nil {
		return record.Made{}, err
	}
	j.reopen(tx, Remark{tx.Stamp(), in.Reason})
	j.put(tx)
	return record.Made{ID: v.ID}, nil
}

func (v Voucher) valid() error {
	if v.Voided == nil {
		return nil
	}
	return record.Refuse("voucher.voided", "G11", record.Facts{"number": v.Number, "at": v.Voided.At, "next": v.ReplacedBy})
}

// reopen takes a finished job back to where it awaits a voucher and a review.
func (j *Job) reopen(tx *record.Tx, why Remark) {
	if v, ok := Vouchers.Get(tx, j.Voucher); ok {
		v.Voided = &why
		Vouchers.Put(tx, v.ID, v)
		j.Voucher, j.Number = "", ""
	}
	j.State, j.Review = Ended, nil
}
