package replica

import (
	"context"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/desk"
	"kordon/gateway/store"
)

// Stranded is what a store has that never reached the other site.
type Stranded struct {
	Shared    int64         `json:"shared"` // The last entry that both have.
	Movements []Movement    `json:"movements"`
	Entries   []store.Entry `json:"entries"`
}

// Movement is a train's passage that those entries began or changed, as they left it. Its fields are those of line.log.
type Movement struct {
	Train      string    `json:"train"`
	From       string    `json:"from"`
	To         string    `json:"to"`
	Gauge      int       `json:"gauge"`
	GrantedAt  time.Time `json:"granted_at,omitzero"`
	DepartedAt time.Time `json:"departed_at,omitzero"`
	ArrivedAt  time.Time `json:"arrived_at,omitzero"`

	Claim border.Claim `json:"-"`
	State string       `json:"state"`
	Known bool         `json:"known"` // The other site has its first steps, so line.log would be refused.
}

// StrandedAfter lists a store's entries behind the last that it shares, up to last.
func StrandedAfter(ctx context.Context, d *desk.Desk, shared, last int64) (s Stranded, err error) {
	s = Stranded{Shared: shared, Movements: []Movement{}, Entries: []store.Entry{}}
	err = d.Store().Read(ctx, func(now *store.Snapshot) error {
		entries, err := now.Journal(shared, int(last-shared))
		// An old site is retired when it comes back, which the other is not missing.
		s.Entries = append(s.Entries, slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Command == "store.retire" })...)
		return err
	})
	if err != nil || len(s.Entries) == 0 {
		return s, err
	}
	err = d.ReadAfter(ctx, record.Actor{}, s.Entries[len(s.Entries)-1].Seq, func(tx *record.Tx) error {
		for _, id := range claimsOf(s.Entries) {
			if c, _ := border.ClaimOf(tx, id); c.Train != "" {
				s.Movements = append(s.Movements, movementOf(c, shared))
			}
		}
		return nil
	})
	return s, err
}

func claimsOf(entries []store.Entry) (ids []string) {
	table := border.SweepOfClaims("").Table
	for _, e := range entries {
		for _, row := range e.Records {
			if row.Table == table && !slices.Contains(ids, row.ID) {
				ids = append(ids, row.ID)
			}
		}
	}
	return ids
}

func movementOf(c border.Claim, shared int64) Movement {
	m := Movement{
		Train: c.Train, From: c.From, To: c.To, Gauge: int(c.Gauge), Claim: c, State: string(c.State), Known: c.Asked.Seq > 0 && c.Asked.Seq <= shared,
	}
	for _, consent := range c.Consents {
		if consent.Given != nil && consent.Given.At.After(m.GrantedAt) {
			m.GrantedAt = consent.Given.At
		}
	}
	if c.Departed != nil {
		if m.DepartedAt = c.Departed.At; c.Ended != nil {
			m.ArrivedAt = c.Ended.At
		}
	}
	return m
}

// Next says how the other site is told of the movement.
func (m Movement) Next() record.Saying {
	switch state := m.Claim.State; {
	case state == track.Out:
		return record.Saying{Key: "stranded.next.out"}
	case state.Open():
		return record.Saying{Key: "stranded.next.open", Facts: record.Facts{"state": state}}
	case m.Known:
		return record.Saying{Key: "stranded.next.rest", Facts: record.Facts{"state": state}}
	case state == track.Arrived:
		return record.Saying{Key: "stranded.next.log"}
	}
	return record.Saying{Key: "stranded.next.none", Facts: record.Facts{"state": m.Claim.State}}
}
