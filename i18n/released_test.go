package i18n_test

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"kordon/i18n"
)

// The fixture has the key and the fields of every text of each release.
func TestAWordingFileOfAnyReleaseIsTaken(t *testing.T) {
	file, err := os.Open("testdata/released.txt.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(text); lines.Scan(); {
		key, fields, _ := strings.Cut(lines.Text(), " ")
		if i18n.Builtin().Has(key) && fields == strings.Join(i18n.Builtin().Fields(key), " ") {
			continue
		}
		wording := "Approved"
		for field := range strings.FieldsSeq(fields) {
			wording += " {{." + field + "}}"
		}
		if _, err := i18n.Builtin().Overlay(fmt.Appendf(nil, "[%q]\nen = %q", key, wording)); err != nil {
			t.Errorf("earlier.txt needs the line %q: %v", lines.Text(), err)
		}
	}
}

func TestApprovedWordingOutlastsANewField(t *testing.T) {
	c, err := i18n.Builtin().Overlay([]byte(`["message.refused"]` + "\n" + `en = "No: {{.train}}, {{.reason}}"`))
	if err != nil {
		t.Fatal(err)
	}
	if got := c.Printer(i18n.EN, time.UTC).T("message.refused", "train", "1", "reason", "x", "until", ""); got != "No: 1, x" {
		t.Errorf("got %q", got)
	}
}
