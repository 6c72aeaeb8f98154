package replay

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/desk"
)

// Check returns a [Error] for each part of what a step expects that its outcome, or the state after
// it, lacks or contradicts.
func (p *Player) Check(ctx context.Context, step Step, outcome desk.Outcome) (unmet []Error, err error) {
	if step.Expect != nil {
		text, err := json.Marshal(outcome)
		if err != nil {
			return nil, err
		}
		unmet = step.differences(p.tree(step.Expect), p.tree(text), step.Do+": ")
	}
	for _, path := range slices.Sorted(maps.Keys(step.State)) {
		table, id, tag := splitPath(path)
		err := p.Desk.Read(ctx, record.Actor{}, func(tx *record.Tx) error {
			var got any
			if records := (record.Table[any]{Name: table}); id != "" {
				got, _ = records.Get(tx, p.named(id))
			} else {
				got = records.Find(tx, p.named(tag))
			}
			unmet = append(unmet, step.differences(p.tree(step.State[path]), got, path+": ")...)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return unmet, nil
}

// splitPath reads "TABLE", "TABLE/ID" or "TABLE?tag=TAG".
func splitPath(path string) (table, id, tag string) {
	if table, tag, ok := strings.Cut(path, "?tag="); ok {
		return table, "", tag
	}
	table, id, _ = strings.Cut(path, "/")
	return table, id, record.All
}

// checkPaths refuses a state that would be met only because it is mistyped, and so finds nothing.
func (s Step) checkPaths(names map[string]bool) error {
	for _, path := range slices.Sorted(maps.Keys(s.State)) {
		table, _, tag := splitPath(path)
		if tag == "" || !slices.ContainsFunc(desk.Resources(), func(r record.Resource) bool { return r.Name == table }) {
			return Error{s.Line, "unknown_table", path}
		}
		if _, name, ok := strings.Cut(path, "$"); ok && !names[name] {
			return Error{s.Line, "unknown_name", path}
		}
	}
	return nil
}

// differences matches an object in part, and a list item by item. A list that is left out is empty.
func (s Step) differences(want, got any, path string) (found []Error) {
	gotItems, isList := got.([]any)
	isList = isList || got == nil
	switch want := want.(type) {
	case []any:
		if isList && len(want) != len(gotItems) {
			return s.fault("unmet/count", path, " = %d ≠ %d", len(gotItems), len(want))
		} else if isList {
			for i, item := range want {
				found = append(found, s.differences(item, gotItems[i], fmt.Sprintf("%s[%d].", strings.TrimRight(path, ".: "), i))...)
			}
			return found
		}
	case map[string]any:
		if has, lacks, ok := search(want); ok && isList {
			return slices.Concat(s.seek(has, gotItems, true, path), s.seek(lacks, gotItems, false, path))
		}
		if fields, ok := got.(map[string]any); ok {
			for _, name := range slices.Sorted(maps.Keys(want)) {
				found = append(found, s.differences(want[name], fields[name], path+name+".")...)
			}
			return found
		}
	}
	if reflect.DeepEqual(want, got) || sameInstant(want, got) {
		return nil
	}
	return s.fault("unmet", path, " = %.300s ≠ %.300s", spell(got), spell(want))
}

// search reads an object that has only the lists "has" and "lacks", or one of them.
func search(want map[string]any) (has, lacks []any, ok bool) {
	for name, value := range want {
		if _, isList := value.([]any); !isList || name != "has" && name != "lacks" {
			return nil, nil, false
		}
	}
	has, _ = want["has"].([]any)
	lacks, _ = want["lacks"].([]any)
	return has, lacks, len(want) > 0
}

// seek holds that each pattern matches some item or, if it is not wanted, none.
func (s Step) seek(patterns, items []any, wanted bool, path string) (found []Error) {
	kind := "unmet/present"
	if wanted {
		kind = "unmet/missing"
	}
	for _, pattern := range patterns {
		if slices.ContainsFunc(items, func(item any) bool { return s.differences(pattern, item, "") == nil }) != wanted {
			found = append(found, s.fault(kind, path, ": %s", spell(pattern))...)
		}
	}
	return found
}

func (s Step) fault(kind, path, format string, values ...any) []Error {
	return []Error{{s.Line, kind, strings.TrimRight(path, ".: ") + fmt.Sprintf(format, values...)}}
}

func spell(value any) string {
	text, _ := json.Marshal(value) // It came from JSON.
	return string(text)
}

func sameInstant(a, b any) bool {
	x, errX := time.Parse(time.RFC3339, fmt.Sprint(a))
	y, errY := time.Parse(time.RFC3339, fmt.Sprint(b))
	return errX == nil && errY == nil && x.Equal(y)
}
