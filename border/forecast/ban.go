package forecast

import (
	"slices"

	"kordon/border/f2"
	"kordon/border/hindrance"
)

// noteBans marks the first move that a ban may hold up: the earliest without consent, because a train
// may be kept anywhere short of the place. A ban refuses nothing, so its end is not the train's time.
func (l *line) noteBans(journeys []*journey) {
	bans := hindrance.OpenBans(l.tx)
	for _, j := range journeys {
		first := slices.IndexFunc(j.moves, func(m move) bool { return !m.given() })
		if first < 0 || j.train.Kind.Emergency() {
			continue
		}
		for i, b := range bans {
			if j.lacksConsent(b.Place) && slices.ContainsFunc(j.train.BanFindings(l.tx, bans[i:i+1]), inForce) {
				j.moves[first].ban = Cause{Kind: Banned, Place: b.Place, Reason: b.Reason, BanUntil: b.Until, Open: true}
				break
			}
		}
	}
}

func inForce(f f2.Finding) bool { return f.Rule == hindrance.InForce }

// lacksConsent reports whether the train still needs one to come to a place or, if it starts there, to
// leave it. A place that has let it in has made its exception.
func (j *journey) lacksConsent(place string) bool {
	if place == j.train.Origin() {
		return !j.train.UnderWay() && !j.moves[0].given()
	}
	return slices.ContainsFunc(j.moves, func(m move) bool {
		return !m.given() && slices.ContainsFunc(m.hops, func(h hop) bool { return h.to == place })
	})
}
