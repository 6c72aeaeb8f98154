package works

import (
	"fmt"

	"kordon/border/record"
)

// Blanks is a batch of numbered paper forms, kept for when Kordon is down. A station's numbers run
// on without a gap, so a step that is entered afterwards names its paper beyond doubt.
type Blanks struct {
	ID     string       `json:"id"`
	Form   string       `json:"form"`
	Series string       `json:"series"`
	First  int          `json:"first"`
	Count  int          `json:"count"`
	Issued record.Stamp `json:"issued"`
}

// BlankBatches are found by "place:PLACE".
var BlankBatches = record.Table[Blanks]{Name: "blanks", Readers: stationFolk, Tags: func(b Blanks) []string {
	return record.Tagged("place", b.Issued.Place)
}}

// LatestBlanks lists a place's newest batches.
func LatestBlanks(tx *record.Tx, place string, most int) []Blanks {
	return BlankBatches.Latest(tx, "place:"+place, most)
}

// Number returns the number of a form of the batch, counting from 0.
func (b Blanks) Number(i int) string { return fmt.Sprintf("%s/%d", b.Series, b.First+i) }

type blanksInput struct {
	Form  string `json:"form" of:"order register messages"`
	Count int    `json:"count" min:"1" max:"50"`
}

func issueBlanks(tx *record.Tx, in blanksInput) (record.Made, error) {
	b := Blanks{ID: BlankBatches.NewID(tx), Form: in.Form, Count: in.Count, Issued: tx.Stamp()}
	b.Series = tx.Net.Place(tx.Here).Code + "-P"
	for range in.Count {
		b.First = tx.Next("blank:"+b.Series) - in.Count + 1
	}
	BlankBatches.Put(tx, b.ID, b)
	return record.Made{ID: b.ID}, nil
}
