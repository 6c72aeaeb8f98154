package record

import (
	"encoding/json"
	"reflect"
)

// Describe returns the fields of the struct that input points to, as [Declare] reads them. It is for
// a form that only works something out, and so is no command.
func Describe(input any) []Field { return fieldsOf(reflect.TypeOf(input).Elem()) }

// Decode checks JSON as a command's input is checked, and reads it into the struct that input points to.
func Decode(text []byte, input any) error {
	clean, err := cleanInput(Describe(input), text)
	if err == nil {
		text, err = json.Marshal(clean)
	}
	if err != nil {
		return err
	}
	return json.Unmarshal(text, input)
}
