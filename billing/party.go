package billing

import (
	"regexp"
	"slices"
	"strings"

	"kordon/border/record"
)

// Details are what a railway's books and its bank need to know of a party to the accounts.
type Details struct {
	LegalName   string `json:"legal_name"`
	Address     string `json:"address" kind:"note" max:"300"`
	TaxNumber   string `json:"tax_number,omitempty" max:"40"`
	IBAN        string `json:"iban,omitempty"`
	BIC         string `json:"bic,omitempty"`
	PaymentDays *int   `json:"payment_days,omitempty" max:"365"`
}

const usualPaymentDays = 30

// Days says how long the party gives its debtor to pay.
func (d Details) Days() int {
	if d.PaymentDays == nil {
		return usualPaymentDays
	}
	return *d.PaymentDays
}

// PrintedIBAN returns the IBAN in groups of four.
func (d Details) PrintedIBAN() string {
	var groups []string
	for group := range slices.Chunk([]byte(d.IBAN), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, " ")
}

// Counterparty is a railway with its details. They are blank until a clerk has entered them.
type Counterparty struct {
	Railway string `json:"railway"`
	Details
	Set *record.Stamp `json:"set,omitempty"`
}

// Parties holds each railway's present details under its id.
var Parties = record.Table[Counterparty]{Name: "parties", Readers: clerks}

// PartyOf returns a railway's present details.
func PartyOf(tx *record.Tx, railway string) Counterparty {
	p, _ := Parties.Get(tx, railway)
	p.Railway = railway
	return p
}

// PartiesOf returns every railway's.
func PartiesOf(tx *record.Tx) (parties []Counterparty) {
	for _, r := range tx.Net.Railways {
		parties = append(parties, PartyOf(tx, r.ID))
	}
	return parties
}

type partyInput struct {
	Details
	Railway string `json:"railway,omitempty" kind:"railway"`
}

var (
	ibanShape   = regexp.MustCompile(`^[A-Z]{2}\d{2}[A-Z\d]{11,30}$`)
	ibanLengths = map[string]int{"HU": 28, "UA": 29}
	bicShape    = regexp.MustCompile(`^[A-Z\d]{8}([A-Z\d]{3})?$`)
)

func compact(code string) string { return strings.ToUpper(strings.Join(strings.Fields(code), "")) }

// Validate catches a slip in the bank's codes, which would otherwise be found by the bank.
func (in partyInput) Validate() error {
	iban, bic := compact(in.IBAN), compact(in.BIC)
	switch {
	case bic != "" && !bicShape.MatchString(bic):
		return record.Invalid("bic", "bic", nil)
	case iban == "":
	case !ibanShape.MatchString(iban):
		return record.Invalid("iban", "iban_shape", nil)
	case ibanLengths[iban[:2]] > 0 && ibanLengths[iban[:2]] != len(iban):
		return record.Invalid("iban", "iban_length", record.Facts{"country": iban[:2], "want": ibanLengths[iban[:2]], "has": len(iban)})
	case mod97(iban[4:]+iban[:4]) != 1:
		return record.Invalid("iban", "iban_check", nil)
	}
	return nil
}

// mod97 reads A as 10 and Z as 35, as ISO 13616 does.
func mod97(code string) (rest int) {
	for _, r := range code {
		if r >= 'A' {
			rest = (rest*100 + int(r-'A') + 10) % 97
		} else {
			rest = (rest*10 + int(r-'0')) % 97
		}
	}
	return rest
}

// setParty lets a clerk enter the other railway's details too, but only until that railway has given
// its own: nobody can redirect another's money.
func setParty(tx *record.Tx, in partyInput) (signed, error) {
	stamp := tx.Stamp()
	if in.Railway != "" && in.Railway != tx.Here {
		if r := tx.Net.Railway(in.Railway); r == nil || r.ID != in.Railway {
			return signed{}, record.NotFound("railway", in.Railway)
		}
		if set := PartyOf(tx, in.Railway).Set; set != nil && set.Relay == nil || deniedBy(tx, Subject{"party", in.Railway}, in.Railway) != nil {
			return signed{}, tx.Forbidden(in.Railway)
		}
		stamp = inNameOf(tx, in.Railway, in.LegalName, "")
	}
	in.IBAN, in.BIC = compact(in.IBAN), compact(in.BIC)
	Parties.Put(tx, stamp.Place, Counterparty{stamp.Place, in.Details, &stamp})
	return signed{stamp.Place, stamp.Relay != nil}, nil
}
