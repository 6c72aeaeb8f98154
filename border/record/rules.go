package record

import (
	"encoding/json"
	"slices"
	"time"

	"kordon/gauge"
)

// Rules is all that decides: every command, and the audit that has the last word on each.
type Rules struct {
	Commands []Command
	// Audit runs after every rule that succeeds, on what it has put. It may refuse, or put more.
	Audit func(*Tx) error
	// Locomotives tells the forecast what only billing knows.
	Locomotives func(*Tx) []WantedLocomotive
}

// WantedLocomotive is one that a station has asked the other railway for, to take a train, and that has not come.
type WantedLocomotive struct {
	Place, Train string
	Gauge        gauge.Gauge
	Wanted       time.Time
	Promised     time.Time // Zero until the request is accepted, or if it has no deadline.
}

// Command returns the command with that name.
func (r Rules) Command(name string) (Command, bool) {
	i := slices.IndexFunc(r.Commands, func(c Command) bool { return c.Name == name })
	if i < 0 {
		return Command{}, false
	}
	return r.Commands[i], true
}

// Try gives a command as the reader, on a scratch copy, and returns its refusal. It is nil if the
// command would succeed now.
func (tx *Tx) Try(name string, input map[string]any) error {
	command, ok := tx.Rules.Command(name)
	if !ok {
		return Refuse("input.not_found/command", "", Facts{"name": name})
	}
	text, err := json.Marshal(input)
	if err != nil {
		return err
	}
	call, err := command.On(tx.Net).Parse(tx.Actor.Role, text)
	if err == nil {
		_, err = call.Run(tx.Scratch(tx.Actor))
	}
	return err
}
