package desk

import (
	"context"
	"errors"
	"fmt"
	"time"

	"kordon/border/adoption"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/store"
)

// ErrOtherNetwork stops a desk from opening a store with a network that it was not worked by.
var ErrOtherNetwork error = store.Error{Kind: "other_network"}

// adopted saves parsing the network for each command.
type adopted struct {
	adoption.Adoption
	*network.Network
}

// Network returns the network that was in force at the last command or reading.
func (d *Desk) Network() *network.Network { return d.network.Load().Network }

// begin asks the state for its network each time, because another node may have adopted a new one.
func (d *Desk) begin(s *store.Snapshot, actor record.Actor, seq int64, now time.Time) (*record.Tx, error) {
	tx := record.NewTx(s, nil, actor, seq, now)
	tx.Rules, tx.Catalogue = rules, d.config.Wording
	inForce, known := adoption.InForce(tx), d.network.Load()
	if known != nil && known.Adoption == inForce {
		tx.Net = known.Network
		return tx, tx.Err()
	}
	var err error
	if tx.Net, err = inForce.Load(tx); err != nil {
		return nil, fmt.Errorf("read the stored network: %w", errors.Join(tx.Err(), err))
	}
	if known == nil || !s.Past() { // A look at the past must not bring an old one back.
		d.network.Store(&adopted{inForce, tx.Net})
	}
	return tx, nil
}

// settleNetwork gives an empty store its network, as the first entry, and checks any other store's.
func (d *Desk) settleNetwork(ctx context.Context) error {
	return d.config.Store.Write(ctx, func(w *store.Writer) error {
		if w.Head.Seq == 0 && w.Following != nil {
			return store.Error{Kind: "empty_copy"}
		} else if w.Head.Seq == 0 {
			if err := d.found(w); err != nil {
				return err
			}
		}
		tx, err := d.begin(w.Snapshot, record.Actor{}, w.Head.Seq, d.Now())
		if err != nil {
			return err
		}
		if want := d.config.Network; want != nil && !adoption.Serves(tx, want) {
			return ErrOtherNetwork
		}
		return nil
	})
}

func (d *Desk) found(w *store.Writer) (err error) {
	net := d.config.Network
	if net == nil {
		if net, err = network.Builtin(network.Default); err != nil {
			return err
		}
	}
	tx := record.NewTx(w.Snapshot, net, record.Actor{}, 1, d.Now())
	adoption.Adopt(tx, net)
	return appendOwn(w, tx, "network.adopt")
}
