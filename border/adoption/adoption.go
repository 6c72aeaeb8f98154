// Package adoption keeps the network that a store is worked by, and lets an admin replace it.
package adoption

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// Commands lists the one command.
func Commands() []record.Command {
	return []record.Command{record.Declare("network.adopt", record.Who{record.Admin}, adoptNetwork)}
}

// Adoption says which network is in force. It is small, because every command reads it.
type Adoption struct {
	File    string `json:"file"`
	Seq     int64  `json:"seq"`
	Builtin bool   `json:"builtin,omitempty"`
}

var (
	adoptions    = record.Table[Adoption]{Name: "adoptions"}
	networkFiles = record.Table[string]{Name: "network_files"}
)

const inForce = "in_force"

// InForce returns the adoption of the network that the state is worked by.
func InForce(tx *record.Tx) Adoption {
	a, _ := adoptions.Get(tx, inForce)
	return a
}

// Load returns the adopted network.
func (a Adoption) Load(tx *record.Tx) (*network.Network, error) {
	file, _ := networkFiles.Get(tx, a.File)
	return network.Parse([]byte(file))
}

// Adopt puts a network in force, unchecked.
func Adopt(tx *record.Tx, net *network.Network) Adoption {
	a := Adoption{File: networkFiles.NewID(tx), Seq: tx.Seq, Builtin: isBuiltin(net)}
	networkFiles.Put(tx, a.File, net.Source())
	adoptions.Put(tx, inForce, a)
	return a
}

// Serves reports whether the network in force is the one that an operator asks for. A built-in
// network that a later release has amended still counts, so that an upgrade never stops a start.
func Serves(tx *record.Tx, want *network.Network) bool {
	return alike(tx.Net, want) || tx.Net.ID == want.ID && InForce(tx).Builtin && isBuiltin(want)
}

func isBuiltin(net *network.Network) bool {
	builtin, err := network.Builtin(net.ID)
	return err == nil && alike(builtin, net)
}

// alike compares what two parts of a network say, whatever the comments and layout of their files.
func alike(a, b any) bool {
	x, errX := json.Marshal(a)
	y, errY := json.Marshal(b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

type adoptInput struct {
	File string `json:"file" kind:"document"`
}

func adoptNetwork(tx *record.Tx, in adoptInput) (record.Made, error) {
	next, err := network.Parse([]byte(in.File))
	if mistakes, ok := errors.AsType[network.Mistakes](err); ok {
		return record.Made{}, record.Invalid("file", "network", record.Facts{"mistakes": []network.Mistake(mistakes)})
	} else if err != nil {
		return record.Made{}, err
	}
	if id := alteredInUse(tx, next); id != "" {
		return record.Made{}, record.Refuse("network.in_use", "", record.Facts{"section": tx.Net.NameOf(id)})
	}
	return record.Made{ID: Adopt(tx, next).File}, nil
}

// alteredInUse returns a section or place that the next network alters while something rests on it, or "".
func alteredInUse(tx *record.Tx, next *network.Network) string {
	used := map[string]bool{}
	for _, c := range border.OpenClaims(tx) {
		for _, section := range c.Sections(tx.Net) {
			used[section.ID] = true
		}
		for _, id := range append(c.Way(), c.Section) {
			used[id] = true
		}
	}
	for _, t := range border.OpenTrains(tx) {
		m, _ := t.MeetingAhead(tx)
		used[t.Stand.Place], used[m.Place] = true, true
	}
	sameWorking := (tx.Net.Control == nil) == (next.Control == nil)
	for _, section := range tx.Net.Sections {
		if (!sameWorking || !alike(section, next.Section(section.ID))) && (used[section.ID] || inUse(tx, section, next)) {
			return section.ID
		}
	}
	for _, place := range tx.Net.Places {
		then := next.Place(place.ID)
		same := then != nil && alike(place.Wayside, then.Wayside) && (!place.Unstaffed() || alike(place.Tracks, then.Tracks))
		if used[place.ID] && !same {
			return place.ID
		}
	}
	return ""
}

// inUse reports whether a section is out of normal working, or whether the next network would leave a
// planned train without a way, or lose what trains must be told or kept from.
func inUse(tx *record.Tx, section *network.Section, next *network.Network) bool {
	s, then := border.SectionOf(tx, section.ID), next.Between(section.Ends[0], section.Ends[1])
	stranded := slices.ContainsFunc(border.Trains.Find(tx, "open-at:"+section.Ends[0]), func(t border.Train) bool {
		return slices.Contains(t.Route, section.Ends[1]) && (then == nil || len(then.Segments(t.Gauge)) == 0)
	})
	restricted := slices.ContainsFunc(border.Restrictions.Find(tx, "open:"+section.Ends[0]), func(r border.Restriction) bool {
		return r.Section == s.ID && !r.Over(tx.Now)
	})
	lost := (then == nil || then.ID != s.ID) && (restricted || len(s.Unverified)+len(s.Holds)+len(border.FailedCrossingsIn(tx, section)) > 0)
	return stranded || lost || s.Suspension != "" || s.Proposal != "" || len(s.Phone) > 0 || s.Silence != nil
}
