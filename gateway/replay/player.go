package replay

import (
	"context"
	"encoding/json"
	"strings"
	"sync/atomic"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
)

// Player plays steps at a desk whose clock it sets.
type Player struct {
	Desk *desk.Desk
	// Meet, if set, is called for each person on first use, and may change how he is shown.
	Meet func(context.Context, *record.Actor) error

	now    atomic.Pointer[time.Time] // Whatever runs beside the desk reads it too.
	actors map[string]record.Actor
	ids    map[string]string
}

// NewPlayer opens a desk whose clock stands at start until a step moves it.
func NewPlayer(ctx context.Context, config desk.Config, start time.Time) (*Player, error) {
	p := &Player{actors: map[string]record.Actor{}, ids: map[string]string{}}
	p.SetClock(start)
	config.Clock = func() time.Time { return *p.now.Load() }
	var err error
	p.Desk, err = desk.Open(ctx, config)
	return p, err
}

// Actor returns the person whom the step's "ROLE@WHERE" or "ROLE@WHERE#2" names. That is also his
// user name.
func (s Step) Actor(net *network.Network) (record.Actor, error) {
	post, _, _ := strings.Cut(s.As, "#")
	role, at, _ := strings.Cut(post, "@")
	actor := record.Actor{User: s.As, Name: s.As, Role: record.Role(role), At: at}
	if !actor.Role.HasPost(net, at) {
		return actor, Error{s.Line, "unknown_post", s.As}
	}
	return actor, nil
}

// SetClock moves the desk's clock.
func (p *Player) SetClock(now time.Time) { p.now.Store(&now) }

// Play takes one step.
func (p *Player) Play(ctx context.Context, step Step) (desk.Outcome, error) {
	p.SetClock(step.At)
	actor, err := p.actor(ctx, step)
	if err != nil {
		return desk.Outcome{}, err
	}
	outcome, err := p.Desk.Submit(ctx, desk.Request{Actor: actor, Command: step.Do, Input: p.resolve(step.With), Key: step.Key})
	if err != nil || !outcome.OK || step.Name == "" {
		return outcome, err
	}
	var made record.Made
	err = json.Unmarshal(outcome.Result, &made)
	p.ids["$"+step.Name] = made.ID
	return outcome, err
}

func (p *Player) actor(ctx context.Context, step Step) (record.Actor, error) {
	if actor, ok := p.actors[step.As]; ok {
		return actor, nil
	}
	actor, err := step.Actor(p.Desk.Network())
	if err == nil && p.Meet != nil {
		err = p.Meet(ctx, &actor)
	}
	if err == nil {
		p.actors[step.As] = actor
	}
	return actor, err
}

// resolve puts the ids of named steps into an input. What it cannot make sense of, the desk refuses.
func (p *Player) resolve(input json.RawMessage) json.RawMessage {
	if !strings.Contains(string(input), `"$`) || !json.Valid(input) {
		return input
	}
	return json.RawMessage(spell(p.tree(input)))
}

// tree decodes valid JSON, with the ids of named steps put in.
func (p *Player) tree(text json.RawMessage) (tree any) {
	_ = json.Unmarshal(text, &tree) // A number too large to decode is left null.
	return p.substitute(tree)
}

// named puts a step's id in place of the "$name" at the end of an id or a tag.
func (p *Player) named(text string) string {
	if before, name, ok := strings.Cut(text, "$"); ok {
		return before + p.ids["$"+name]
	}
	return text
}

func (p *Player) substitute(node any) any {
	switch node := node.(type) {
	case string:
		if id, ok := p.ids[node]; ok {
			return id
		}
	case []any:
		for i, item := range node {
			node[i] = p.substitute(item)
		}
	case map[string]any:
		for name, value := range node {
			node[name] = p.substitute(value)
		}
	}
	return node
}
