package billing

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"kordon/border/record"
)

// MaxScan limits an attachment, in bytes. Four pages scanned in colour are about a quarter of it.
const MaxScan = 10 << 20

// Scan is the picture of a signed paper.
type Scan struct {
	ID       string       `json:"id"`
	Subject  string       `json:"subject"` // Such as "voucher:e12".
	SHA256   string       `json:"sha256"`
	Type     string       `json:"type"` // From its content, never from its name.
	Bytes    int          `json:"bytes"`
	Name     string       `json:"name,omitempty"`
	Attached record.Stamp `json:"attached"`
}

// Scans holds every scan, under its subject as a tag.
var Scans = record.Table[Scan]{Name: "scans", Readers: clerks, Tags: func(s Scan) []string {
	return []string{s.Subject, "sha256:" + s.SHA256}
}}

// ReadableBy reports whether a person may download the scan. Stations see work, but not its price.
func (s Scan) ReadableBy(a record.Actor) bool {
	ofWork := strings.HasPrefix(s.Subject, "voucher:") || strings.HasPrefix(s.Subject, "job:")
	return clerks.Has(a.Role) || a.Role.Oversees() || ofWork && readsWork(a.Role)
}

// Extension returns how the name of such a file ends.
func (s Scan) Extension() string { return scanTypes[s.Type].extension }

var scanTypes = map[string]struct{ magic, extension string }{
	"application/pdf": {"%PDF-", ".pdf"},
	"image/jpeg":      {"\xff\xd8\xff", ".jpg"},
	"image/png":       {"\x89PNG\r\n\x1a\n", ".png"},
}

type attachInput struct {
	To     string `json:"to" of:"voucher job tariff adjustment statement"`
	ID     string `json:"id" kind:"id"`
	SHA256 string `json:"sha256"`
	Name   string `json:"name,omitempty"`
}

func attachScan(tx *record.Tx, in attachInput) (record.Made, error) {
	if err := in.allowed(tx); err != nil {
		return record.Made{}, err
	}
	sum := sha256.Sum256(tx.File)
	switch {
	case len(tx.File) == 0 || hex.EncodeToString(sum[:]) != in.SHA256:
		return record.Made{}, record.Invalid("sha256", "scan_missing", nil)
	case len(tx.File) > MaxScan:
		return record.Made{}, record.Invalid("", "scan_size", record.Facts{"mib": MaxScan >> 20})
	}
	for mediaType, t := range scanTypes {
		if bytes.HasPrefix(tx.File, []byte(t.magic)) {
			s := Scan{Scans.NewID(tx), in.To + ":" + in.ID, in.SHA256, mediaType, len(tx.File), in.Name, tx.Stamp()}
			Scans.Put(tx, s.ID, s)
			return record.Made{ID: s.ID}, nil
		}
	}
	return record.Made{}, record.Invalid("", "scan_type", nil)
}

// allowed lets a clerk attach to anything, and a station to the papers of which it keeps a copy.
func (in attachInput) allowed(tx *record.Tx) (err error) {
	var keepers []string
	switch in.To {
	case "voucher":
		var v Voucher
		v, err = Vouchers.Need(tx, "id", in.ID)
		keepers = []string{v.Station.Place, v.Partner.Place}
	case "job":
		var j Job
		j, err = Jobs.Need(tx, "id", in.ID)
		keepers = []string{j.Place}
	case "tariff":
		_, err = Tariffs.Need(tx, "id", in.ID)
	case "adjustment":
		_, err = Adjustments.Need(tx, "id", in.ID)
	case "statement":
		_, err = Statements.Need(tx, "id", in.ID)
	}
	switch {
	case err != nil, tx.Actor.Role == record.Clerk, slices.Contains(keepers, tx.Here):
		return err
	case keepers == nil:
		return record.Refuse("auth.forbidden/role", "", record.Facts{"role": tx.Actor.Role, "proper": []record.Role(clerks)})
	}
	return tx.Forbidden(keepers...)
}

// onPaper makes a clerk's step the other railway's: it gave its word on paper, and here is the scan.
type onPaper struct {
	Scan     string `json:"scan" kind:"id"`
	SignedBy string `json:"signed_by"`
}

// signature is a railway's word. Its Place is that railway, whoever entered it.
type signature struct {
	record.Stamp
	scan Scan // Its paper, if it is from one.
}

func sign(tx *record.Tx, paper *onPaper, subject string) (signature, error) {
	if paper == nil {
		return signature{Stamp: tx.Stamp()}, nil
	}
	scan, ok := Scans.Get(tx, paper.Scan)
	if !ok || scan.Subject != subject {
		return signature{}, record.NotFound("on_paper.scan", paper.Scan)
	}
	other, err := supplierOf(tx)
	return signature{inNameOf(tx, other, paper.SignedBy, scan.ID), scan}, err
}

// doubts is when a matter was last refused, changed or taken back, and the papers that it has had.
type doubts struct {
	last   int64
	papers []string // The subjects of their scans.
}

func (d *doubts) add(tx *record.Tx, of Subject, refused int64) {
	d.last, d.papers = max(d.last, refused, lastUndone(tx, of)), append(d.papers, of.tag())
}

// overrule refuses a signature from a file that Kordon had before the last doubt, however often it
// was attached since. Or one railway could answer the other's "no" with the paper that it is about.
func (d doubts) overrule(tx *record.Tx, sig signature) error {
	if sig.Relay == nil || d.last == 0 {
		return nil
	}
	older := func(s Scan) bool { return s.SHA256 == sig.scan.SHA256 && s.Attached.Seq < d.last }
	for _, tag := range append(d.papers, "sha256:"+sig.scan.SHA256) { // Scans of the first releases lack the last tag.
		if slices.ContainsFunc(Scans.Find(tx, tag), older) {
			return record.Refuse("scan.outdated", "G11", nil).On("on_paper.scan")
		}
	}
	return nil
}

// countersign is sign for what one railway has proposed and only the other can approve.
func countersign(tx *record.Tx, paper *onPaper, subject string, proposed record.Stamp) (signature, error) {
	sig, err := sign(tx, paper, subject)
	if err != nil || sig.Place != proposed.Place {
		return sig, err
	}
	if other := tx.Net.Other(proposed.Place); other != nil {
		return sig, tx.Forbidden(other.ID)
	}
	return sig, record.Refuse("billing.one_railway", "", nil)
}

// betters reports whether this is a railway's own word where there was only one from paper.
func (s signature) betters(earlier record.Stamp) bool { return s.Relay == nil && earlier.Relay != nil }

// signed is the result of a step that may have been entered from paper.
type signed struct {
	ID         string `json:"id"`
	SecondHand bool   `json:"second_hand,omitempty"`
}

func (s signature) result(id string) signed { return signed{id, s.Relay != nil} }
