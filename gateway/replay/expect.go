package replay

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"kordon/gateway/desk"
)

// Check returns a [Fault] if the outcome lacks or contradicts any part of what the step expects.
func (s Step) Check(outcome desk.Outcome) error {
	if s.Expect == nil {
		return nil
	}
	text, err := json.Marshal(outcome)
	if err != nil {
		return err
	}
	var want, got any
	if err := json.Unmarshal(s.Expect, &want); err != nil {
		return err
	}
	if err := json.Unmarshal(text, &got); err != nil {
		return err
	}
	if found := differences(want, got, ""); len(found) > 0 {
		return Fault{s.Line, "unmet", s.Do + ": " + strings.Join(found, "; ")}
	}
	return nil
}

func differences(want, got any, path string) (found []string) {
	wantFields, isObject := want.(map[string]any)
	gotFields, alsoObject := got.(map[string]any)
	if isObject && alsoObject {
		for _, name := range slices.Sorted(maps.Keys(wantFields)) {
			found = append(found, differences(wantFields[name], gotFields[name], path+"."+name)...)
		}
		return found
	}
	if reflect.DeepEqual(want, got) || sameInstant(want, got) {
		return nil
	}
	return []string{fmt.Sprintf("%s = %v ≠ %v", strings.TrimPrefix(path, "."), got, want)}
}

func sameInstant(a, b any) bool {
	x, errX := time.Parse(time.RFC3339, fmt.Sprint(a))
	y, errY := time.Parse(time.RFC3339, fmt.Sprint(b))
	return errX == nil && errY == nil && x.Equal(y)
}
