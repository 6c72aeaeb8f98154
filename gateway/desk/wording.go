package desk

import (
	"kordon/border/record"
	"kordon/i18n"
)

// PrinterFor is [Desk.Printer] with the wording that a paper was issued with.
func (d *Desk) PrinterFor(tx *record.Tx, wording string, lang i18n.Lang, at string) (i18n.Printer, error) {
	if known, ok := d.issued.Load(wording); ok {
		return known.(*i18n.Catalogue).Printer(lang, tx.Net.Zone(at)), nil
	}
	file, err := record.Wordings.Need(tx, "wording", wording)
	if err != nil {
		return i18n.Printer{}, err
	}
	catalogue, err := d.config.Wording.Restore(file)
	if err != nil {
		return i18n.Printer{}, err
	}
	d.issued.Store(wording, catalogue)
	return catalogue.Printer(lang, tx.Net.Zone(at)), nil
}
