package record

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"time"

	"kordon/border/network"
)

// Trait sets a command apart from the ordinary.
type Trait int

const (
	// Report marks the report of a fact: it may carry occurred_at without a paper, and is never throttled.
	Report Trait = iota + 1
	// Urgent marks another command that is never throttled.
	Urgent
	// OffDuty marks a command that a dispatcher may give without being on duty.
	OffDuty
	// Crews marks a command that a train's crew gives too, on a controlled line.
	Crews
	// Controlled marks a command that only a controlled line has.
	Controlled
)

// Command is all that there is to know about one command. Its API route, its OpenAPI entry, its
// form and its replay all come from this.
type Command struct {
	Name   string
	Who    Who
	Input  []Field // Its own fields.
	Away   []Field // The fields of [Away] that it takes besides.
	Output reflect.Type

	traits []Trait
	common []Field // Of Input, those that every network has.
	input  reflect.Type
	rule   func(*Tx, any) (any, error)
}

// Declare makes a command of a rule. In is a struct whose tags describe its fields (see [Field]); it
// may have a method Validate() error for what spans fields. Out is a struct.
//
// A rule looks up what its input names, then checks the actor's post, then decides. Role, input
// and duty are checked for it, and whatever it put is dropped if it refuses.
func Declare[In, Out any](name string, who Who, rule func(*Tx, In) (Out, error), traits ...Trait) Command {
	c := Command{
		Name: name, Who: who, Input: fieldsOf(reflect.TypeFor[In]()), Output: reflect.TypeFor[Out](),
		traits: traits, input: reflect.TypeFor[In](),
		rule: func(tx *Tx, in any) (any, error) { return rule(tx, in.(In)) },
	}
	c.common = slices.DeleteFunc(slices.Clone(c.Input), func(f Field) bool { return f.Controlled })
	if who.Has(Dispatcher) || c.Is(Report) {
		c.Away = slices.DeleteFunc(fieldsOf(reflect.TypeFor[Away]()), func(away Field) bool {
			return slices.ContainsFunc(c.Input, func(own Field) bool { return own.Name == away.Name })
		})
	}
	return c
}

// On returns the command as a network has it. A crew has the driver's role.
func (c Command) On(net *network.Network) Command {
	if net.Control == nil {
		c.Input = c.common
	} else if c.Is(Crews) {
		c.Who = append(slices.Clip(c.Who), Driver)
	}
	return c
}

// Is reports whether the command has a trait.
func (c Command) Is(t Trait) bool { return slices.Contains(c.traits, t) }

// Made is the result of a command that has only an id to tell.
type Made struct {
	ID string `json:"id"`
}

// Away is what a dispatcher adds to a command when the screen was not there.
type Away struct {
	OccurredAt time.Time `json:"occurred_at,omitzero"`
	Paper      string    `json:"paper,omitempty"`
	Heard      *Heard    `json:"heard,omitempty"`
}

// Heard names the neighbour whose step is being entered second-hand.
type Heard struct {
	Place string `json:"place" kind:"place"`
	Name  string `json:"name"`
	Via   string `json:"via" of:"phone radio paper block"`
}

// Call is a command with an input that is well-formed, from a role that may give it.
type Call struct {
	// Input is the input in one spelling, so that two calls can be compared.
	Input json.RawMessage
	// Finish, if set, adds to the rule's result what only the caller can, before it is encoded.
	Finish func(result any) any

	command Command
	in      any
	away    Away
}

// Parse checks the role and the input, which needs no state.
func (c Command) Parse(role Role, input []byte) (Call, error) {
	if !c.Who.Has(role) {
		return Call{}, Refuse("auth.forbidden/role", "", Facts{"role": role, "proper": []Role(c.Who)})
	}
	clean, err := cleanInput(slices.Concat(c.Input, c.Away), input)
	if err != nil {
		return Call{}, err
	}
	call := Call{command: c}
	if call.Input, err = json.Marshal(clean); err != nil {
		return Call{}, err
	}
	in := reflect.New(c.input)
	if err := json.Unmarshal(call.Input, in.Interface()); err != nil {
		return Call{}, err
	}
	call.in = in.Elem().Interface()
	if v, ok := call.in.(interface{ Validate() error }); ok {
		if err := v.Validate(); err != nil {
			return Call{}, err
		}
	}
	return call, call.parseAway(role, clean)
}

func (call *Call) parseAway(role Role, clean map[string]any) error {
	given := map[string]any{}
	for _, f := range call.command.Away {
		if value, ok := clean[f.Name]; ok {
			given[f.Name] = value
		}
	}
	if len(given) == 0 {
		return nil
	}
	text, err := json.Marshal(given)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, &call.away); err != nil {
		return err
	}
	switch away := call.away; {
	case away.Heard != nil && role != Dispatcher:
		return Invalid("heard", "dispatchers_only", nil)
	case !away.OccurredAt.IsZero() && away.Paper == "" && !call.command.Is(Report):
		return Invalid("paper", "needs_paper", nil)
	}
	return nil
}

// Run decides the call. A [*Refusal] is an answer; any other error means that there is none.
func (call Call) Run(tx *Tx) (json.RawMessage, error) {
	result, err := call.run(tx)
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		refusal.Cite(tx.Net)
	}
	return result, err
}

func (call Call) run(tx *Tx) (json.RawMessage, error) {
	tx.away = call.away
	if at := call.away.OccurredAt; at.After(tx.Now) {
		return nil, Invalid("occurred_at", "future", Facts{"now": tx.Now})
	} else if !at.IsZero() {
		tx.At = at
	}
	// Judged first, because the rule may change the duty; given only in its turn.
	standing := call.standing(tx)
	out, err := call.command.rule(tx, call.in)
	if err == nil {
		err = tx.Rules.Audit(tx)
	}
	switch rule := RuleOf(err); {
	case tx.Err() != nil:
		return nil, tx.Err()
	case err != nil && (rule == "" || slices.Contains(outranksDuty, rule)):
		return nil, err
	case standing != nil:
		return nil, standing
	case err != nil:
		return nil, err
	}
	call.away = tx.away // The rule may have found the step to be second-hand.
	return call.result(out)
}

var outranksDuty = []string{CodeInvalid, CodeNotFound, CodeUnknownTrain, CodeForbidden}

// standing makes a heard step the neighbour's own, and says why the actor may not act now, if so.
func (call Call) standing(tx *Tx) *Refusal {
	here := tx.Net.NameOf(tx.Actor.At)
	if heard := call.away.Heard; heard != nil {
		if tx.Net.SectionTo(tx.Actor.At, heard.Place) == nil {
			return Refuse("auth.forbidden/heard", "", Facts{"here": here, "place": tx.Net.NameOf(heard.Place)})
		}
		tx.Here = heard.Place
	}
	if tx.Actor.Role != Dispatcher || call.command.Is(OffDuty) && call.away.Heard == nil || tx.OnDuty() {
		return nil
	}
	duty, _ := Duties.Get(tx, tx.Actor.At)
	return Refuse(CodeNotOnDuty, "4.5", Facts{"here": here, "name": duty.Name})
}

// result adds to a rule's answer how the step was entered.
func (call Call) result(out any) (json.RawMessage, error) {
	if call.Finish != nil {
		out = call.Finish(out)
	}
	text, err := json.Marshal(out)
	if err != nil || call.away == (Away{}) {
		return text, err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return nil, err
	}
	if call.away.Heard != nil {
		fields["second_hand"] = json.RawMessage("true")
	}
	if !call.away.OccurredAt.IsZero() {
		fields["afterwards"] = json.RawMessage("true")
	}
	return json.Marshal(fields)
}
