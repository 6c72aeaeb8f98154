package desk

import (
	"context"
	"encoding/json"
	"regexp"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/store"
)

// Codes with which a site that is not the writer refuses every command. Neither is journalled.
const (
	CodeFollower = "service.follower"
	CodeRetired  = "service.retired"
)

// Custody is the last retirement or promotion. It is in the journal, so a follower has it too.
type Custody struct {
	RetiredTo string       `json:"retired_to,omitempty"` // While it is set, nobody writes.
	Site      string       `json:"site,omitempty"`       // The follower that was promoted.
	Forced    bool         `json:"forced,omitempty"`
	Made      record.Stamp `json:"made"`
}

var custodies = record.Table[Custody]{Name: "custodies"}

const writer = "writer"

// CustodyOf is zero for a journal that has never changed hands.
func CustodyOf(tx *record.Tx) Custody {
	c, _ := custodies.Get(tx, writer)
	return c
}

// CustodyAt is [CustodyOf] for one who has no desk.
func CustodyAt(s *store.Snapshot) (Custody, error) {
	tx := record.NewTx(s, nil, record.Actor{}, s.Head.Seq, time.Time{})
	c := CustodyOf(tx)
	return c, tx.Err()
}

// MaxSiteName is the longest name that a host can have.
const MaxSiteName = 253

var siteName = regexp.MustCompile(`^[\pL\pN][\pL\pN._-]*$`)

// CheckSiteName refuses what cannot be a follower's name.
func CheckSiteName(field, name string) error {
	if len(name) > MaxSiteName || !siteName.MatchString(name) {
		return record.Invalid(field, "site_name", record.Facts{"most": MaxSiteName})
	}
	return nil
}

// closed returns the refusal that every command gets here, or nil.
func closed(w *store.Writer) error {
	if w.Following != nil {
		return followerRefusal(w.Following.Work)
	}
	return retiredRefusal(w.Snapshot)
}

func followerRefusal(work string) error {
	return record.Refuse(CodeFollower, "", record.Facts{"url": work})
}

func retiredRefusal(s *store.Snapshot) error {
	c, err := CustodyAt(s)
	if err != nil || c.RetiredTo == "" {
		return err
	}
	return record.Refuse(CodeRetired, "", record.Facts{"to": c.RetiredTo, "at": c.Made.At})
}

// Retire journals that the follower of a name takes over, and that this store takes no more commands.
// Doing so again changes nothing.
func (d *Desk) Retire(ctx context.Context, admin record.Actor, to string) (Custody, error) {
	if err := CheckSiteName("to", to); err != nil {
		return Custody{}, err
	}
	return d.changeCustody(ctx, admin, "store.retire", func(w *store.Writer, _ *record.Tx, now Custody) (Custody, any, error) {
		switch {
		case w.Following != nil:
			return now, nil, record.Refuse("custody.is_copy", "", record.Facts{"url": w.Following.Work})
		case strings.EqualFold(now.RetiredTo, to):
			return now, nil, nil
		case now.RetiredTo != "": // The first may have been promoted by now.
			return now, nil, record.Refuse("custody.retired", "", record.Facts{"to": now.RetiredTo, "at": now.Made.At})
		}
		return Custody{RetiredTo: to}, map[string]string{"site": to}, nil
	})
}

// Promote makes a follower's store the one that is worked. By force it takes any copy, and a retired
// store too. Trains may then have moved unknown to it, so every section is unverified.
func (d *Desk) Promote(ctx context.Context, admin record.Actor, force bool) (Custody, error) {
	return d.changeCustody(ctx, admin, "store.promote", func(w *store.Writer, tx *record.Tx, now Custody) (Custody, any, error) {
		if w.Following == nil && now.RetiredTo == "" {
			return now, nil, record.Refuse("custody.worked", "", nil)
		}
		if force {
			border.Unverify(tx)
			w.SettleLoss()
		} else if err := handedOver(w, now); err != nil {
			return now, nil, err
		}
		next, input := Custody{Forced: force}, map[string]any{"force": force}
		if w.Following != nil {
			next.Site, input["site"] = w.Following.Name, w.Following.Name
			w.StopFollowing()
		}
		return next, input, nil
	})
}

// handedOver refuses unless the copy is known to have all that the other site ever acknowledged.
func handedOver(w *store.Writer, now Custody) error {
	facts := record.Facts{"to": now.RetiredTo, "seq": w.Head.Seq}
	switch f := w.Following; {
	case f == nil:
		return record.Refuse("custody.not_copy", "", facts)
	case w.Lost().Seq > 0: // It may even have been promoted and worked before.
		facts["seq"] = w.Lost().Seq
		return record.Refuse("custody.lost", "", facts)
	case now.RetiredTo == "" || now.Made.Seq != w.Head.Seq:
		facts["name"] = f.Name
		return record.Refuse("custody.not_retired", "", facts)
	case !strings.EqualFold(now.RetiredTo, f.Name):
		facts["name"] = f.Name
		return record.Refuse("custody.other_name", "", facts)
	case f.Heard != w.Head.Seq: // It may be a retirement of long ago.
		return record.Refuse("custody.not_last", "", facts)
	}
	return nil
}

// changeCustody journals what decide returns, with its input, unless that is nil.
func (d *Desk) changeCustody(
	ctx context.Context, admin record.Actor, command string, decide func(*store.Writer, *record.Tx, Custody) (Custody, any, error),
) (c Custody, err error) {
	if admin.Role != record.Admin {
		return c, record.Refuse("custody.not_admin", "", record.Facts{"name": admin.User})
	}
	// WriteOnce, so that a repeat is as durable as a first answer.
	err = d.config.Store.WriteOnce(ctx, admin.User, "", func(w *store.Writer, _ *store.Entry) error {
		if err := d.settleLoss(w); err != nil {
			return err
		}
		tx, err := d.begin(w.Snapshot, admin, w.Head.Seq+1, d.Now())
		if err != nil {
			return err
		}
		var input any
		if err := unlessUnread(tx, func() (err error) { c, input, err = decide(w, tx, CustodyOf(tx)); return err }); err != nil || input == nil {
			return err
		}
		c.Made = tx.Stamp()
		custodies.Put(tx, writer, c)
		entry := store.Entry{Outcome: Outcome{OK: true, Seq: tx.Seq}, At: tx.Now, Actor: admin, Command: command, Records: tx.Changes()}
		if entry.Input, err = json.Marshal(input); err != nil {
			return err
		}
		return w.Append(entry)
	})
	if err == nil {
		d.config.Wake(c.Made.Seq)
	}
	return c, err
}
