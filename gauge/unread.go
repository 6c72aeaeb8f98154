package gauge

import "slices"

// This file reports what a list says that no rule could use, so that none of it hides behind "fit".

func unreadWords(c *checker) {
	remark := ref{rule: "wagon.remark"}
	c.byText(remark, "remark", func(w *Wagon) string { return w.Remark })
	if wagons := c.where(notesUnknown); len(wagons) > 0 {
		c.add(Unchecked, remark, "remark_no_data", wagons)
	}
	c.byText(ref{rule: "wagon.type"}, "type", func(w *Wagon) string { return w.UnknownType })
}

func notesUnknown(w *Wagon) bool  { return w.NotesUnknown }
func dangerUnknown(w *Wagon) bool { return w.DangerUnknown }

// byText gives one finding for all the wagons that have the same text.
func (c *checker) byText(r ref, finding string, of func(*Wagon) string) {
	places := map[string][]int{}
	for i, w := range c.train {
		places[of(w)] = append(places[of(w)], i+1)
	}
	for i, w := range c.train {
		if text := of(w); text != "" && places[text][0] == i+1 {
			var taken []Text
			for _, note := range mentions(w.Remark) {
				taken = append(taken, ValueName("notes", string(note)))
			}
			c.add(Unchecked, r, finding, places[text], "text", text, "assumed", len(taken) > 0, "notes", taken)
		}
	}
}

// unplaced reports what the file says of the train, as long as no wagon accounts for it.
func (c *checker) unplaced(list List) {
	danger := ref{"danger.barrier", "F.2 13"}
	if c.Gauge == Broad {
		danger = ref{"consist.danger_with_people", "7.3"}
	}
	for _, u := range []struct {
		topic  Topic
		ref    ref
		placed bool
	}{
		{someDanger, danger, c.any((*Wagon).IsDangerous)},
		{someOutOfGauge, ref{rule: "exceptional.notice"}, c.any((*Wagon).IsExceptional)},
		{somePeople, ref{rule: "wagon.remark"}, c.any(isAlive)},
		{trainRemark, ref{rule: "wagon.remark"}, false},
		{otherMass, ref{rule: "consist.totals"}, false},
		{otherTotal, ref{rule: "consist.totals"}, false},
		{otherCount, ref{rule: "consist.totals"}, false},
	} {
		if text, ok := list.Stated[u.topic]; ok && !u.placed {
			c.add(Unchecked, u.ref, string(u.topic), nil, "text", text)
		}
	}
}

// notOnBroad names the notes whose rules are MÁV's, and so say nothing about a 1520 mm train.
func notOnBroad(c *checker) {
	if wagons := c.where((*Wagon).IsExceptional); len(wagons) > 0 {
		c.add(Unchecked, ref{rule: "exceptional.notice"}, "no_rule_on_broad", wagons)
	}
	if wagons := c.where(noted(leaking)); len(wagons) > 0 {
		c.add(Unchecked, ref{rule: "danger.leaking"}, "no_rule_on_broad", wagons)
	}
}

// Guarded reports whether somebody stays aboard past the X-ray gate, which must then be off (12.13): a
// guard, or people who travel in a wagon. Escorts do not count, as they ride on the locomotive (12.12).
func (l List) Guarded() bool {
	stays := func(n Note) bool { return n == Guarded || n == Passengers }
	return slices.ContainsFunc(l.Wagons, func(w Wagon) bool { return slices.ContainsFunc(w.Notes, stays) }) ||
		slices.ContainsFunc(mentions(l.Stated[trainRemark]), stays)
}
