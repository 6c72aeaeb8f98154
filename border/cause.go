package border

import "kordon/border/network"

// A refusal has one of these as its cause where the missing thing is a step that somebody can take.
// Offers branch on them. Where it is a field of the form, the refusal blames that field instead.
type (
	// GateIsOn means that people stay aboard, and the X-ray gate is not switched off for them.
	GateIsOn struct{}
	// NotByPhone means that an out-and-back train needs telephone working first.
	NotByPhone struct{}
	// Unconfirmed is a consent by telephone that must still be read back and confirmed.
	Unconfirmed struct{ Consent Message }
	// NoCarriedNotice means that the telephone is dead, and the first driver has no notice for the neighbour.
	NoCarriedNotice struct{}
	// NoOrder means that no order has all that is due.
	NoOrder struct{}
	// Undelivered is an order that has all that is due, but that its driver has not been given.
	Undelivered struct{ Order Order }
	// NotSignedOn means that the train has no driver yet.
	NotSignedOn struct{}
	// OnAnotherTrain means that the person must first sign off where he is.
	OnAnotherTrain struct{}
	// NotReady means that the crew has not reported ready since the train last moved.
	NotReady struct{}
	// NotCountersigned means that the crew leader has not signed the permission.
	NotCountersigned struct{}
	// NoKeys lists the bunches of keys, of which the train needs any one.
	NoKeys struct{ Tokens []network.Token }
	// NotClosed lists the level crossings that must be closed by hand first.
	NotClosed struct{ Crossings []network.Crossing }
	// FlagmenUntold lists the failed level crossings whose flagman does not know of the train.
	FlagmenUntold struct{ Crossings []network.Crossing }
)
