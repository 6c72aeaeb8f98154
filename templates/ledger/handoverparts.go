package ledger

import (
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/track"
)

// known leaves the cell of a zero time empty.
func known(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t
}

func (h Handover) locomotives() Book {
	b := h.part("open_locomotives")
	b.prose("kind", 50)
	b.prose("locomotive", 35)
	b.column("train", 20)
	b.prose("state", 96)
	b.column("since", 34)
	b.column("deadline", 34)
	for _, j := range h.Jobs {
		state, since := b.p.Value(j.State), j.Made.At
		if j.LacksVoucher() {
			state = b.p.T("lending.no_voucher")
		}
		if !j.From.IsZero() {
			since = j.From
		}
		b.add(b.p.Value(j.Kind), j.Locomotive, j.Train, state, since, known(j.Deadline()))
	}
	for _, l := range h.Layovers {
		b.add(b.p.T("lending.group.holds"), l.Locomotive, l.Train, b.p.Value(l.Answer(b.net)), l.Asked.At, l.Until)
	}
	return b
}

func (h Handover) hindrances() Book {
	b := h.part("hindrances")
	b.prose("text", 235)
	b.column("since", 34)
	for _, d := range h.Disruptions {
		b.add(b.p.Value(d.Saying(b.net)), d.Declared.At)
	}
	for _, ban := range h.Bans {
		b.add(b.p.Value(ban.Saying(b.net)), ban.From)
	}
	return b
}

func (h Handover) meetings() Book {
	b := h.part("meetings")
	b.prose("text", 165)
	b.prose("state", 70)
	b.column("expected", 34)
	for _, m := range h.Meetings {
		var state []string
		for _, place := range track.Awaited(m.Consents) {
			state = append(state, b.p.T("line.awaits", "place", b.place(place)))
		}
		if m.Agreed() {
			state = append(state, b.p.T("line.agreed"))
		}
		b.add(b.p.Value(m.Saying(b.net)), join(state), known(m.Expected))
	}
	return b
}

func (h Handover) tokens() Book {
	b := h.part("tokens")
	b.prose("token", 80)
	b.prose("where", 155)
	b.column("since", 34)
	for _, held := range h.Tokens {
		var since any
		if held.Since != nil {
			since = held.Since.At
		}
		b.add(b.p.Value(border.TokenName(b.net, held.ID)), b.p.Value(held.Holder(b.net)), since)
	}
	return b
}

func (h Handover) handClosures() Book {
	b := h.part("hand_closures")
	b.prose("text", 235)
	b.column("since", 34)
	for _, c := range h.HandClosures {
		b.add(b.p.T("line.closed_by_hand", "chainage", network.Chainage(c.Km), "train", c.Train), c.Closed.At)
	}
	return b
}
