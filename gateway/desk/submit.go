package desk

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"strings"
	"unicode"
	"unicode/utf8"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/i18n"
)

// Limits of a request. The largest real input, a long train list, is a tenth of MaxInput.
const (
	MaxInput = 2 << 20
	MaxKey   = 255
)

// Request is a command as somebody gives it.
type Request struct {
	Actor   record.Actor
	Command string
	Input   []byte // A JSON object.
	Key     string // Optional. The same key, command and input give the first outcome again.
	File    []byte // An attachment, kept only if the command succeeds. The input names its hash.
	// Throttled keeps a refusal out of the journal. A command that succeeds is done as ever.
	Throttled bool
}

// Outcome is the answer to a request.
type Outcome = store.Outcome

// Submit decides a request. A refusal is an outcome like any other; an error means that it is not
// known whether the command was done, and that it may be sent again under the same key.
func (d *Desk) Submit(ctx context.Context, r Request) (Outcome, error) {
	outcome, err := d.submit(ctx, r)
	if _, known := Command(r.Command); known && err != nil {
		d.config.Count(r.Command, "error")
	} else if known {
		d.config.Count(r.Command, cmp.Or(outcome.Rule, "ok"))
	}
	return outcome, err
}

func (d *Desk) submit(ctx context.Context, r Request) (Outcome, error) {
	if d.config.Follows != nil {
		return d.refusal(r, followerRefusal(d.config.Follows()))
	}
	call, err := parse(r, d.Network())
	if err != nil {
		if retired := d.config.Store.Read(ctx, retiredRefusal); record.RuleOf(retired) != "" {
			err = retired // Mending the input would not help.
		}
		return d.refusal(r, err)
	}
	var drivers []record.Actor
	if command, _ := Command(r.Command); command.NamesDriver() { // Accounts are outside the journal, and so outside its lock.
		if drivers, err = signin.New(d.config.Store).Drivers(ctx); err != nil {
			return Outcome{}, err
		}
	}
	var outcome Outcome
	var appended bool
	err = d.config.Store.WriteOnce(ctx, r.Actor.User, r.Key, func(w *store.Writer, first *store.Entry) (err error) {
		if err := d.settleLoss(w); err != nil {
			return err
		}
		switch shut := closed(w); {
		case first != nil && first.Command == r.Command && bytes.Equal(first.Input, call.Input):
			outcome = first.Outcome // Also once the store is retired: it was done, and must not be told otherwise.
		case shut != nil:
			outcome, err = d.refusal(r, shut)
		case first == nil:
			outcome, err = d.decide(w, r, call, drivers)
			appended = outcome.Seq > 0
		default:
			outcome, err = d.refusal(r, record.Refuse(record.CodeKeyReused, "", record.Facts{"seq": first.Seq}))
		}
		return err
	})
	if err != nil {
		return Outcome{}, err
	}
	if appended {
		d.config.Wake(outcome.Seq)
	}
	return outcome, nil
}

func parse(r Request, net *network.Network) (record.Call, error) {
	command, ok := Command(r.Command)
	switch command = command.On(net); {
	case !ok:
		return record.Call{}, record.Refuse("input.not_found/command", "", record.Facts{"name": r.Command})
	case !command.Who.Has(r.Actor.Role): // Parse says so, and that outranks the two below.
	case len(r.Input) > MaxInput:
		return record.Call{}, record.Invalid("", "too_large", record.Facts{"kib": MaxInput >> 10})
	case len(r.Key) > MaxKey || !utf8.ValidString(r.Key) || strings.ContainsFunc(r.Key, unicode.IsControl):
		return record.Call{}, record.Invalid("", "key", record.Facts{"most": MaxKey})
	}
	return command.Parse(r.Actor.Role, r.Input)
}

// decide runs with the journal's head locked.
func (d *Desk) decide(w *store.Writer, r Request, call record.Call, drivers []record.Actor) (Outcome, error) {
	tx, err := d.begin(w.Snapshot, r.Actor, w.Head.Seq+1, d.Now())
	if err != nil {
		return Outcome{}, err
	}
	tx.File, tx.Drivers = r.File, drivers
	entry := store.Entry{At: tx.Now, Actor: r.Actor, Command: r.Command, Input: call.Input, Key: r.Key}
	call.Finish = func(result any) any { return wordFindings(d.Printer(i18n.EN, r.Actor.At), result) }
	var result json.RawMessage
	refused := unlessUnread(tx, func() (err error) {
		if result, err = call.Run(tx); err == nil && tx.WatchClock() {
			slog.Warn("the clock has gone back; see /admin", "entry", tx.Seq)
		}
		return err
	})
	if refused == nil {
		entry.Outcome, entry.Records, entry.Attachment = Outcome{OK: true, Result: result}, tx.Changes(), r.File
	} else if entry.Outcome, err = d.refusal(r, refused); err != nil || entry.Rule == record.CodeInvalid || r.Throttled {
		return entry.Outcome, err // A mistyped value is not an event, and leaves its key unused.
	}
	entry.Seq = tx.Seq
	return entry.Outcome, w.Append(entry)
}

// refusal words a refusal in every language, and passes any other error on.
func (d *Desk) refusal(r Request, err error) (Outcome, error) {
	refusal, ok := errors.AsType[*record.Refusal](err)
	if !ok {
		return Outcome{}, err
	}
	p, saying := d.Printer(i18n.EN, r.Actor.At), refusal.Saying
	if refusal.Rule == record.CodeInvalid {
		var label any = refusal.Field
		if key := LabelKey(p, r.Command, refusal.Field); key != "" {
			label = record.Term(key)
		}
		saying = record.Saying{
			Key:   "refusal.input.invalid",
			Facts: record.Facts{"field": refusal.Field, "label": label, "why": saying},
		}
	}
	return Outcome{
		Rule: refusal.Rule, Clause: refusal.Clause, Field: refusal.Field, Message: p.All(saying.Key, saying.Facts),
	}, nil
}

// LabelKey returns the key of a field's label: the command's own if it has one, else the common
// one, else "". A field of an object is given by its path, such as "heard.place".
func LabelKey(p i18n.Printer, command, field string) string {
	name := field[strings.LastIndex(field, ".")+1:]
	for _, key := range []string{"field." + command + "." + field, "field." + name, "f2.field." + name} {
		if p.Has(key) {
			return key
		}
	}
	return ""
}
