package border

import (
	"bytes"
	"encoding/json"

	"kordon/border/network"
	"kordon/border/record"
)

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
