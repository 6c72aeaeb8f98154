package offer

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
)

// outOfSuspension leads from a suspension back to traffic: send relief, report each train, reopen.
func (o *Offer) outOfSuspension(s border.Section, reopen Step) {
	tx, section := o.tx, o.tx.Net.Section(s.ID)
	next := func(key string, facts record.Facts) { o.Advice = record.Saying{Key: "advice." + key, Facts: facts} }
	holders := border.Holders(tx, section.Segments(0)...)
	out := slices.IndexFunc(holders, func(c border.Claim) bool { return c.State == track.Out })
	stalled := s.Stalled(tx)
	switch {
	case len(holders) == 0:
		if s.Proposal == "" {
			next("reopen", nil)
		}
		o.Try(reopen.weighing(Usual))
		return
	case out < 0:
		next("give_back", record.Facts{"train": holders[0].Train})
		if holders[0].Rescue {
			next("relief_coming", record.Facts{"relief": holders[0].Train})
		}
		o.Try(reopen)
		return
	case len(stalled) == 0:
		next("report", record.Facts{"train": holders[out].Train})
		return
	}
	stuck := stalled[0]
	if i := slices.IndexFunc(holders, func(c border.Claim) bool { return c.Rescue && c.State == track.Out }); i >= 0 {
		next("report_both", record.Facts{"train": stuck.Train, "relief": holders[i].Train})
		return
	}
	for _, t := range border.TrainsAt(tx, tx.Here) {
		if comesToAid(t, section.Ends, stuck) {
			next("relief_coming", record.Facts{"relief": t.Number})
			before := len(o.Steps)
			o.next(t)
			for i := before; i < len(o.Steps); i++ {
				o.Steps[i] = o.Steps[i].naming(t.Number)
			}
			return
		}
	}
	next("stalled", record.Facts{"train": stuck.Train})
	if o.heard == nil {
		to := stuck.To
		if to == tx.Here {
			to = stuck.From
		}
		o.Add(Do(Usual, "train.extra", "kind", border.Relief).As("step.send_relief").Ask().
			Prefill("gauge", stuck.Gauge, "from", tx.Here, "to", to, "departs", tx.Now))
	}
}

// comesToAid reports whether a train is a relief or fire train that is about to enter between two places.
func comesToAid(t border.Train, ends [2]string, stuck border.Claim) bool {
	ahead := t.Route[t.Leg:]
	forgotten := !t.UnderWay() && t.Expected().Before(stuck.LastStep())
	return t.Kind.Rescues() && t.ID != stuck.Run && !forgotten && slices.Contains(ahead, ends[0]) && slices.Contains(ahead, ends[1])
}
