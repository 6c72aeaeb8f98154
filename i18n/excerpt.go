package i18n

import (
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

type excerpt struct{ id, file string }

// Excerpt returns the texts whose keys start with any of the prefixes as a catalogue file, and an id
// that depends on nothing but its content.
func (c *Catalogue) Excerpt(prefixes ...string) (id, file string) {
	name := strings.Join(prefixes, " ")
	if known, ok := c.excerpts.Load(name); ok {
		return known.(excerpt).id, known.(excerpt).file
	}
	texts := map[string]map[Lang]any{}
	for _, prefix := range prefixes {
		for _, key := range c.Keys(prefix) {
			texts[key] = map[Lang]any{}
			for lang, m := range c.wording[key] {
				texts[key][lang] = m.Other
				if m.One != "" {
					texts[key][lang] = map[string]string{"one": m.One, "few": m.Few, "many": m.Many, "other": m.Other}
				}
			}
		}
	}
	data, _ := toml.Marshal(texts) // Maps of strings always encode, and in the order of their keys.
	sum := sha256.Sum256(data)
	e := excerpt{hex.EncodeToString(sum[:12]), string(data)}
	c.excerpts.Store(name, e)
	return e.id, e.file
}

// Restore returns the catalogue with an excerpt laid over it. Unlike [Catalogue.Overlay] it checks
// nothing, because the excerpt may be from a release whose texts had other fields.
func (c *Catalogue) Restore(file string) (*Catalogue, error) {
	then, err := parse([]byte(file))
	if err != nil {
		return nil, err
	}
	merged := maps.Clone(c.wording)
	maps.Copy(merged, then)
	restored := build(merged)
	restored.restored = then
	return restored, nil
}

// IssuedWith reports whether a text already existed when the printer's paper was issued.
func (p Printer) IssuedWith(key string) bool {
	return p.Has(key) && (p.catalogue.restored == nil || p.catalogue.restored[key] != nil)
}
