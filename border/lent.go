package border

import (
	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

// What the packages above need of the rules.
type (
	Advised       = advised
	StretchRef    = stretchRef
	PossessionRef = possessionRef
)

var (
	tagged    = record.Tagged
	needPost  = (*record.Tx).NeedPost
	needPlace = (*record.Tx).NeedPlace
)

func openFault(tx *record.Tx, f Fault) string            { return OpenFault(tx, f) }
func closeFault(tx *record.Tx, id string, remedy Reason) { CloseFault(tx, id, remedy) }

func Post(tx *record.Tx, m Message, to ...string) record.Made  { return post(tx, m, to...) }
func Alert(tx *record.Tx, m Message, to ...string) record.Made { return alert(tx, m, to...) }
func RefuseBy(code string, found f2.Findings) error            { return refuseBy(code, found) }
func KmOf(c f2.Chainage) (float64, error)                      { return kmOf(c) }

func SectionTo(tx *record.Tx, to string) (*network.Section, error)  { return sectionTo(tx, to) }
func (ref stretchRef) Find(tx *record.Tx) (*network.Section, error) { return ref.find(tx) }
func (ref possessionRef) Find(tx *record.Tx, stages ...Stage) (Possession, error) {
	return ref.find(tx, stages...)
}
func (p Possession) Tell(tx *record.Tx, form Form, reason Reason) record.Made {
	return p.tell(tx, form, reason)
}
