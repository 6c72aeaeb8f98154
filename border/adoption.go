package border

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
)

var adoptionCommands = []record.Command{
	record.Declare("network.adopt", record.Who{record.Admin}, adoptNetwork),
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

// AdoptionInForce returns the adoption of the network that the state is worked by.
func AdoptionInForce(tx *record.Tx) Adoption {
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
	return alike(tx.Net, want) || tx.Net.ID == want.ID && AdoptionInForce(tx).Builtin && isBuiltin(want)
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
	for _, section := range tx.Net.Sections {
		if !alike(section, next.Section(section.ID)) && inUse(tx, section, next) {
			return record.Made{}, record.Refuse("network.in_use", "", record.Facts{"section": tx.Net.NameOf(section.ID)})
		}
	}
	return record.Made{ID: Adopt(tx, next).File}, nil
}

// inUse reports whether a section is claimed or out of normal working, or whether a planned train
// would be left without a way.
func inUse(tx *record.Tx, section *network.Section, next *network.Network) bool {
	s := SectionOf(tx, section.ID)
	claimed := slices.ContainsFunc(OpenClaims(tx), func(c Claim) bool { return c.Section == s.ID })
	stranded := slices.ContainsFunc(Trains.Find(tx, "open-at:"+section.Ends[0]), func(t Train) bool {
		then := next.Between(section.Ends[0], section.Ends[1])
		return slices.Contains(t.Route, section.Ends[1]) && (then == nil || len(then.Segments(t.Gauge)) == 0)
	})
	return claimed || stranded || s.Suspension != "" || s.Proposal != "" || len(s.Phone) > 0 || s.Silence != nil
}
