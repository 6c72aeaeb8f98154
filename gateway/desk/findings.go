package desk

import (
	"reflect"
	"slices"

	"kordon/border/f2"
	"kordon/i18n"
)

// wordFindings returns a rule's result with each of its Findings in words, as a refusal is. Once a
// result is encoded, its facts have lost their types and can no longer be worded.
func wordFindings(p i18n.Printer, result any) any {
	if reflect.ValueOf(result).Kind() != reflect.Struct {
		return result
	}
	worded := reflect.New(reflect.TypeOf(result)).Elem()
	worded.Set(reflect.ValueOf(result))
	field := worded.FieldByName("Findings")
	if !field.IsValid() {
		return result
	}
	found, ok := reflect.TypeAssert[f2.Findings](field)
	if !ok {
		return result
	}
	found = slices.Clone(found)
	for i, f := range found {
		found[i].Message = map[string]string{}
		for lang, text := range p.All(f.Phrase()) {
			found[i].Message[string(lang)] = text
		}
	}
	field.Set(reflect.ValueOf(found))
	return worded.Interface()
}
