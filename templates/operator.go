package templates

import (
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/border/taf"
)

// OwnTrains is the first page of an operator's agent.
type OwnTrains struct {
	Undertaking     record.Undertaking
	Entered         bool // A controller has entered his undertaking.
	Coming, Earlier []OwnTrain
	Older           string
}

// OwnTrain is one of his trains.
type OwnTrain struct {
	ListedTrain
	Carries string
	Where   string
	Arrival string // At its destination, by the forecast.
	Cause   string
}

// OwnStory is that train's page.
type OwnStory struct {
	OwnTrain
	Stops []operator.Stop
}

// WagonSearch is the search for many wagons at once.
type WagonSearch struct {
	Input Input
	Rows  []SoughtWagon
	Found int
}

// SoughtWagon has the wagon's train, or says why it has none.
type SoughtWagon struct {
	Number string
	Train  *OwnTrain
	Why    string
}

// Undertakings lists the freight operators of both railways.
type Undertakings struct {
	Rows    []ListedUndertaking
	Actions []Action
	Codes   []TAFCode
}

// TAFCode is a company or a place, with its code if it has one.
type TAFCode struct {
	Name    string
	Code    taf.Code
	Actions []Action
}

// ListedUndertaking is one of them.
type ListedUndertaking struct {
	record.Undertaking
	Actions []Action
}
