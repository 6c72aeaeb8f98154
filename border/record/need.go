package record

import "slices"

// NeedPost refuses a step that is not that of one of the given places.
func (tx *Tx) NeedPost(places ...string) error {
	if !slices.ContainsFunc(places, tx.ActsFor) {
		return tx.Forbidden(places...)
	}
	return nil
}

// ActsFor reports whether the step is a place's own, or that of its railway's management.
func (tx *Tx) ActsFor(place string) bool {
	return place == tx.Here || tx.Actor.Role.Manages() && tx.Net.Railway(place) == tx.Net.Railway(tx.Here)
}

// NeedPlace refuses a field that names no place.
func (tx *Tx) NeedPlace(field, id string) error {
	if tx.Net.Place(id) == nil {
		return NotFound(field, id)
	}
	return nil
}

// Tagged makes the tag "PREFIX:VALUE" of each value that is not empty.
func Tagged(prefix string, values ...string) []string {
	var tags []string
	for _, value := range values {
		if value != "" {
			tags = append(tags, prefix+":"+value)
		}
	}
	return tags
}
