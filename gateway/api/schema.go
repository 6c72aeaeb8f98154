package api

import (
	"encoding"
	"encoding/json"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/google/jsonschema-go/jsonschema"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/i18n"
)

const decimalPattern = `^-?\d+(\.\d+)?$`

// resultSchema describes the JSON that a Go type is written as.
func resultSchema(t reflect.Type) (*jsonschema.Schema, error) {
	special := map[reflect.Type]*jsonschema.Schema{}
	findSpecial(t, nil, special)
	s, err := jsonschema.ForType(t, &jsonschema.ForOptions{TypeSchemas: special})
	loosen(s)
	return s, err
}

// findSpecial describes the types within t whose fields do not: those that write their own JSON,
// and those that contain themselves.
func findSpecial(t reflect.Type, within []reflect.Type, special map[reflect.Type]*jsonschema.Schema) {
	switch zero := reflect.Zero(t).Interface(); {
	case t.Kind() == reflect.Pointer:
		findSpecial(t.Elem(), within, special)
	case is[interface{ Coefficient() *big.Int }](zero): // A decimal, or money made of one.
		special[t] = &jsonschema.Schema{Type: "string", Pattern: decimalPattern}
	case is[time.Time](zero):
		special[t] = &jsonschema.Schema{Type: "string", Format: "date-time"}
	case is[json.Marshaler](zero) || t.Name() != "" && slices.Contains(within, t):
		special[t] = &jsonschema.Schema{Description: "Any JSON."}
	case is[encoding.TextMarshaler](zero):
		special[t] = &jsonschema.Schema{Type: "string"}
	case t.Kind() == reflect.Struct:
		for field := range t.Fields() {
			if field.IsExported() || field.Anonymous {
				findSpecial(field.Type, append(within, t), special)
			}
		}
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Array || t.Kind() == reflect.Map:
		findSpecial(t.Elem(), append(within, t), special)
	}
}

func is[T any](v any) bool {
	_, ok := v.(T)
	return ok
}

// loosen allows the fields that later releases will add, and the null that an empty map is written as.
func loosen(s *jsonschema.Schema) {
	if s == nil {
		return
	}
	if extra := s.AdditionalProperties; extra != nil && extra.Not != nil {
		s.AdditionalProperties = nil
	} else if extra != nil {
		s.Type, s.Types = "", []string{"object", "null"}
	}
	loosen(s.Items)
	loosen(s.AdditionalProperties)
	for _, property := range s.Properties {
		loosen(property)
	}
}

// inputSchema describes a command's fields, or those of an object among them, with their labels.
func inputSchema(p i18n.Printer, command, path string, fields []record.Field) *jsonschema.Schema {
	s := &jsonschema.Schema{
		Type: "object", Properties: map[string]*jsonschema.Schema{},
		AdditionalProperties: &jsonschema.Schema{Not: &jsonschema.Schema{}},
	}
	for _, f := range fields {
		property := valueSchema(f)
		if f.Kind == record.Object {
			property = inputSchema(p, command, path+f.Name+".", f.Fields)
		}
		if f.List {
			property = &jsonschema.Schema{Type: "array", Items: property, MaxItems: &f.Items}
		}
		if key := desk.LabelKey(p, command, path+f.Name); key != "" {
			property.Title, property.Description = p.T(key), optional(p, key+".hint")
		}
		s.Properties[f.Name], s.PropertyOrder = property, append(s.PropertyOrder, f.Name)
		if !f.Optional {
			s.Required = append(s.Required, f.Name)
		}
	}
	return s
}

func valueSchema(f record.Field) *jsonschema.Schema {
	s := &jsonschema.Schema{Type: "string"}
	switch f.Kind {
	case record.Flag:
		s.Type = "boolean"
	case record.Integer, record.Number:
		s.Type, s.Minimum, s.Maximum = string(f.Kind), &f.Min, &f.Max
	case record.Decimal:
		s.Pattern = decimalPattern
	case record.Time:
		s.Format = "date-time"
	case record.Date:
		s.Format = "date"
	case record.Month:
		s.Pattern = `^\d{4}-\d{2}$`
	case record.Clock:
		s.Pattern = `^\d{1,2}:\d{2}$`
	case record.Texts:
		s.Type, s.AdditionalProperties = "object", &jsonschema.Schema{Type: "string", MaxLength: new(int(f.Max))}
	default:
		s.MaxLength = new(int(f.Max))
	}
	for _, choice := range f.Choices {
		if s.Type == "string" {
			s.Enum = append(s.Enum, choice)
		} else {
			s.Enum = append(s.Enum, json.Number(choice))
		}
	}
	return s
}

func optional(p i18n.Printer, key string) string {
	if !p.Has(key) {
		return ""
	}
	return p.T(key)
}

func roleList(who record.Who) string {
	names := make([]string, len(who))
	for i, role := range who {
		names[i] = "`" + string(role) + "`"
	}
	return "Roles: " + strings.Join(names, ", ") + "."
}
