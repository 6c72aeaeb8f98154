package record

// Catalogue is as much of the wording as a rule may touch.
type Catalogue interface {
	Excerpt(prefixes ...string) (id, file string)
}

// Wordings holds, as catalogue files, each wording that a paper was issued with.
var Wordings = Table[string]{Name: "wordings"}

// keptWordings spares a command reading a whole wording to learn that it is kept.
var keptWordings = Table[bool]{Name: "kept_wordings"}

// Wording keeps the present wording of the texts whose keys start with any of the prefixes, and
// returns its id. A paper that stores the id reads the same when it is printed again years later.
func (tx *Tx) Wording(prefixes ...string) string {
	id, file := tx.Catalogue.Excerpt(prefixes...)
	if _, kept := keptWordings.Get(tx, id); !kept {
		keptWordings.Put(tx, id, true)
		Wordings.Put(tx, id, file)
	}
	return id
}
