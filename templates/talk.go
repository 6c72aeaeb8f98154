package templates

// Talk is the page on which something is said to one neighbour or driver.
type Talk struct {
	Title   string
	Hearers []Link
	Kept    []Pair // What the search form must send again.
	Query   string
	Note    string   // Why nothing can be said now, if that is so.
	Asks    []Action // The questions that were found.
	Tells   []Action // The statements.
	Free    []Action
	Said    []Entry
}

// Cab is what a driver's page has besides his papers.
type Cab struct {
	When, Time  string // The next departure or arrival by the forecast: which, and when.
	Load        string
	Dispatchers []Contact
	Calls       []Call
	Reports     bool   // On a controlled line, readiness and a stop are reports, which have their own page.
	More        string // The address of the other phrases. Empty once the run is long over.
	Nonce       string
	Asked, Said []Entry
}

// Contact is a dispatcher whom a driver can telephone.
type Contact struct{ Place, Name, Phone, Dial string }

// Call is a big button that sends a phrase, after asking for its one slot if it has one.
type Call struct {
	Code, Href string
	Slot       *Input
}
