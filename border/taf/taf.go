// Package taf keeps the codes by which TAF TSI knows the companies and places, so that nobody types them twice.
package taf

import (
	"cmp"
	"strconv"
	"strings"

	"kordon/border"
	"kordon/border/record"
	"kordon/gauge"
)

// Code is what TAF TSI calls a railway, an undertaking or a place.
type Code struct {
	Of   string `json:"of"`
	Code string `json:"code"`
	// A composition counts the locomotives in. These are a company's usual ones.
	LocomotiveT int `json:"locomotive_t,omitempty"`
	LocomotiveM int `json:"locomotive_m,omitempty"`
}

// Codes has a company under the id "company:ID", and a place under "place:ID".
var Codes = record.Table[Code]{Name: "taf_codes", Readers: border.Trains.Readers}

// Commands lists the commands that enter codes. Codes are public, and a railway that uses Kordon
// alone needs its neighbour's too, so either may enter any.
func Commands() []record.Command {
	keepers := record.Who{record.Controller, record.Admin}
	return []record.Command{record.Declare("taf.set_company", keepers, setCompany), record.Declare("taf.set_place", keepers, setPlace)}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{Codes.Resource()} }

// Company returns the code of a railway or undertaking. It is blank if none was entered.
func Company(tx *record.Tx, id string) Code {
	code, _ := Codes.Get(tx, "company:"+id)
	return code
}

// Place returns the code of a place, or "".
func Place(tx *record.Tx, id string) string {
	code, _ := Codes.Get(tx, "place:"+id)
	return code.Code
}

// Plain writes a code as it is stored: in capitals, and without spaces.
func Plain(typed string) string { return strings.ToUpper(strings.Join(strings.Fields(typed), "")) }

type companyInput struct {
	Company     string `json:"company" max:"40"`
	Code        string `json:"code" max:"20"`
	LocomotiveT int    `json:"locomotive_t,omitempty" min:"1" max:"999"`
	LocomotiveM int    `json:"locomotive_m,omitempty" min:"1" max:"999"`
}

// Validate checks the code's shape.
func (in companyInput) Validate() error {
	if !gauge.IsTAFCompany(Plain(in.Code)) {
		return record.Invalid("code", "taf_company", nil)
	}
	return nil
}

func setCompany(tx *record.Tx, in companyInput) (record.Made, error) {
	if r := tx.Net.Railway(in.Company); r == nil || r.ID != in.Company {
		if err := tx.NeedUndertaking("company", in.Company); err != nil {
			return record.Made{}, err
		}
	}
	id := "company:" + in.Company
	Codes.Put(tx, id, Code{in.Company, Plain(in.Code), in.LocomotiveT, in.LocomotiveM})
	return record.Made{ID: id}, nil
}

type placeInput struct {
	Place string `json:"place" kind:"place"`
	Code  string `json:"code" max:"20"`
}

// Validate checks the code's shape.
func (in placeInput) Validate() error {
	if !gauge.ParseTAFLocation(Plain(in.Code)).Valid() {
		return record.Invalid("code", "taf_place", nil)
	}
	return nil
}

func setPlace(tx *record.Tx, in placeInput) (record.Made, error) {
	if err := tx.NeedPlace("place", in.Place); err != nil {
		return record.Made{}, err
	}
	id := "place:" + in.Place
	Codes.Put(tx, id, Code{Of: in.Place, Code: Plain(in.Code)})
	return record.Made{ID: id}, nil
}

// Parties says whose code each part of a message takes: the id of a company or place, by the part's name.
type Parties map[string]string

// OfComposition has the train's operator, or else the railway that it starts on, tell the railway that it ends on.
func OfComposition(tx *record.Tx, t border.Train) Parties {
	first := railwayOf(tx, t.Origin())
	return Parties{
		"sender": cmp.Or(t.Operator, first), "recipient": railwayOf(tx, t.Destination()), "manager": first,
		"origin": t.Origin(), "destination": t.Destination(),
	}
}

// OfReport has the railway where a train came or left tell its operator, or else the other railway.
func OfReport(tx *record.Tx, t border.Train, m border.Message) Parties {
	place := m.To
	if status := t.RunningStatus(m); status == gauge.LeftOrigin || status == gauge.LeftOnTheWay {
		place = m.From
	}
	sender := railwayOf(tx, place)
	recipient := sender
	if other := tx.Net.Other(sender); other != nil {
		recipient = other.ID
	}
	return Parties{"sender": sender, "recipient": cmp.Or(t.Operator, recipient), "location": place}
}

func railwayOf(tx *record.Tx, place string) string {
	if r := tx.Net.Railway(place); r != nil {
		return r.ID
	}
	return ""
}

// Stored gives each part what has been entered for it, and the sender's usual locomotives.
func (p Parties) Stored(tx *record.Tx) map[string]string {
	stored := map[string]string{}
	for part, id := range p {
		if stored[part] = Company(tx, id).Code; tx.Net.Place(id) != nil {
			stored[part] = Place(tx, id)
		}
	}
	if sender := Company(tx, p["sender"]); sender.LocomotiveT > 0 && sender.LocomotiveM > 0 {
		stored["locomotive_t"], stored["locomotive_m"] = strconv.Itoa(sender.LocomotiveT), strconv.Itoa(sender.LocomotiveM)
	}
	return stored
}
