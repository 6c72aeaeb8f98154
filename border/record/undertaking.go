package record

import (
	"regexp"

	"kordon/border/network"
)

// Undertaking is a freight operator. Its code is the post of its agents, and never changes railway.
type Undertaking struct {
	Code    string `json:"code"`
	Name    string `json:"name"`
	Railway string `json:"railway"`
}

// Undertakings holds each undertaking under its code.
var Undertakings = Table[Undertaking]{Name: "undertakings", Readers: Who{Dispatcher, Stationmaster, Customs, Traction, Clerk}}

var undertakingCode = regexp.MustCompile(`^[A-Z0-9]{2,8}$`)

// HasPost reports whether a role can be held at a post. An operator's undertaking need not be entered yet.
func (r Role) HasPost(net *network.Network, at string) bool {
	if r == Operator {
		return IsUndertakingCode(at) && net.Railway(at) == nil
	}
	return Everyone.Has(r) && net.Railway(at) != nil && r.AtPlace() == (net.Place(at) != nil)
}

// IsUndertakingCode reports whether a text has the shape of a code.
func IsUndertakingCode(code string) bool { return undertakingCode.MatchString(code) }

// NeedUndertaking refuses a field that is filled in and names no undertaking.
func (tx *Tx) NeedUndertaking(field, code string) error {
	if _, known := Undertakings.Get(tx, code); code != "" && !known {
		return Refuse(CodeNotFound+"/undertaking", "", Facts{"id": excerpt(code)}).On(field)
	}
	return nil
}
