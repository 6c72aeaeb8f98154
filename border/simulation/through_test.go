package simulation

import "slices"

// through follows a train that does not stop: an arrival, and then a departure that is judged as any other.
func (p *Picture) through(e Event) error {
	coming := p.meant(e, Run, (*Move).To, Out)
	if coming == nil {
		return errUnknown
	}
	p.arrive(Event{Result: map[string]any{"id": e.answer("arrival")}, Input: e.Input}, coming, coming.To())
	e.Input = map[string]any{"train": coming.Train.Number}
	e.Result = map[string]any{"id": e.answer("id"), "train": coming.Train.Number}
	return p.depart(e)
}

// onward follows the request that a consent has brought with it, if it has.
func (p *Picture) onward(e Event, t *Train) error {
	if e.answer("onward") == "" {
		return nil
	}
	e.Input = map[string]any{"train": t.Number, "to": t.Route[slices.Index(t.Route, e.Here)+1]}
	e.Result = map[string]any{"id": e.answer("onward")}
	return p.request(e)
}
