// Package operator holds the freight operators: who they are, and what each may see of the traffic.
package operator

import (
	"kordon/border/record"
)

// Commands lists the commands about undertakings.
func Commands() []record.Command {
	return []record.Command{record.Declare("undertaking.set", record.Who{record.Controller, record.Admin}, setUndertaking)}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{record.Undertakings.Resource()} }

type setInput struct {
	Code string `json:"code"`
	Name string `json:"name" max:"100"`
}

// Validate wants a code that no script can spell in two ways.
func (in setInput) Validate() error {
	if !record.IsUndertakingCode(in.Code) {
		return record.Invalid("code", "undertaking_code", nil)
	}
	return nil
}

func setUndertaking(tx *record.Tx, in setInput) (record.Made, error) {
	if tx.Net.Railway(in.Code) != nil {
		return record.Made{}, record.Invalid("code", "code_of_railway", record.Facts{"code": in.Code})
	}
	if was, ok := record.Undertakings.Get(tx, in.Code); ok && was.Railway != tx.Railway() {
		facts := record.Facts{"code": was.Code, "name": was.Name, "railway": tx.Net.NameOf(was.Railway)}
		return record.Made{}, record.Refuse("auth.forbidden/undertaking", "", facts).On("code")
	}
	record.Undertakings.Put(tx, in.Code, record.Undertaking{Code: in.Code, Name: in.Name, Railway: tx.Railway()})
	return record.Made{ID: in.Code}, nil
}
