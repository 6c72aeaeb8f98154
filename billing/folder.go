package billing

import (
	"kordon/border/offer"
	"kordon/border/record"
)

// Folder is the scans of one paper that the reader may see.
type Folder struct {
	To, ID string // The paper, as scan.attach names it.
	Open   bool   // The reader can add one.
	Scans  []Filed
}

// Filed is a scan, with the other railway's step that the reader can enter from it.
type Filed struct {
	Scan
	offer.Offer
}

// Folder returns the scans of an extra or a lent locomotive's papers. Any other job has its voucher for that.
func (j Job) Folder(tx *record.Tx) Folder {
	return folder(tx, "job", j.ID, !j.Vouched() && j.Finished(), j.State != Confirmed, "loco.confirm", "seen", j.Changed(tx))
}

// Folder returns a voucher's scans.
func (v Voucher) Folder(tx *record.Tx) Folder {
	j, _ := Jobs.Get(tx, v.Job)
	return folder(tx, "voucher", v.ID, true, v.Review == nil || !v.Review.Confirmed, "voucher.confirm", "seen", j.Changed(tx))
}

// Folder returns a tariff's scans.
func (t Tariff) Folder(tx *record.Tx) Folder {
	return folder(tx, "tariff", t.ID, t.Draft(), t.Draft(), "tariff.approve")
}

// Folder returns an adjustment's scans.
func (a Adjustment) Folder(tx *record.Tx) Folder {
	return folder(tx, "adjustment", a.ID, a.Draft(), a.Draft(), "adjustment.approve")
}

// Folder returns a statement's scans.
func (s Statement) Folder(tx *record.Tx) Folder {
	other := tx.Net.Other(tx.Here)
	return folder(tx, "statement", s.ID, true, other != nil && s.ApprovalOf(other.ID) == nil, "statement.approve")
}

// folder takes more scans if they are wanted, and offers to sign from each while the paper is unsigned.
func folder(tx *record.Tx, to, id string, wanted, unsigned bool, sign string, with ...any) Folder {
	o := offer.For(tx)
	f := Folder{To: to, ID: id, Open: wanted && o.Try(offer.Do(offer.Other, "scan.attach", "to", to, "id", id))}
	for _, scan := range Scans.Find(tx, to+":"+id) {
		filed := Filed{scan, offer.For(tx)}
		if other := tx.Net.Other(tx.Here); unsigned && other != nil {
			filed.Lead(offer.Do(offer.Other, sign, append([]any{to, id, "on_paper.scan", scan.ID}, with...)...).
				Suppose("on_paper.signed_by", tx.Actor.Name).Need("on_paper").AskAll().As("lending.from_paper", "railway", other.Name))
		}
		if scan.ReadableBy(tx.Actor) {
			f.Scans = append(f.Scans, filed)
		}
	}
	return f
}
