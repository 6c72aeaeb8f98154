package api_test

import (
	"encoding/json"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"kordon/gateway/desk"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func document(t *testing.T, lang string) *openapi3.T {
	t.Helper()
	text := site.New(t).Nobody().Get("/api/v1/openapi.json?lang=" + lang).Want(http.StatusOK).Body
	doc, err := openapi3.NewLoader().LoadFromData([]byte(text))
	testkit.Must(t, err)
	return doc
}

func TestTheDocumentIsValidAndHasEveryCommand(t *testing.T) {
	doc := document(t, "uk")
	testkit.Must(t, doc.Validate(t.Context()))
	for _, command := range desk.Commands() {
		if path := doc.Paths.Value("/api/v1/commands/" + command.Name); path == nil || path.Post == nil {
			t.Errorf("%s has no path", command.Name)
		}
	}
}

// A field without a JSON name, or an embedded struct that is marked "-", would show under its Go name.
func TestTheDocumentHasNoGoNames(t *testing.T) {
	text := site.New(t).Nobody().Get("/api/v1/openapi.json").Want(http.StatusOK).Body
	for _, name := range regexp.MustCompile(`"[A-Z][a-z]\w*":\{"(?:type|prop|add|item)`).FindAllString(text, -1) {
		if !strings.HasPrefix(name, `"Problem"`) {
			t.Errorf("the document has %s", name)
		}
	}
}

func conforms(t *testing.T, what string, content openapi3.Content, text []byte) {
	t.Helper()
	var value any
	testkit.Must(t, json.Unmarshal(text, &value))
	if err := content.Get("application/json").Schema.Value.VisitJSON(value); err != nil {
		t.Errorf("%s: %.1000v", what, err)
	}
}

// The example scenarios supply real inputs, results and records.
func TestTheDocumentDescribesWhatIsSent(t *testing.T) {
	doc := document(t, "en")
	for _, folder := range []string{"border", "degraded", "settlement"} {
		files, err := filepath.Glob("../../examples/" + folder + "/*.jsonl")
		if err != nil || len(files) == 0 {
			t.Fatalf("no scenarios in %s: %v", folder, err)
		}
		for _, file := range files {
			t.Run(filepath.Base(file), func(t *testing.T) {
				s := site.New(t)
				s.Run(file)
				checkTraffic(t, doc, s.As("auditor@MAV"))
			})
		}
	}
}

func checkTraffic(t *testing.T, doc *openapi3.T, auditor *site.Visitor) {
	get := func(path string) site.Answer {
		answer := auditor.API(path + "?limit=500").Want(http.StatusOK)
		conforms(t, path, doc.Paths.Value("/api/v1"+path).Get.Responses.Status(http.StatusOK).Value.Content, []byte(answer.Body))
		return answer
	}
	for _, r := range desk.Resources() {
		get("/" + r.Name)
	}
	get("/events")
	var journal struct{ Entries []store.Entry }
	get("/journal").Decode(&journal)
	for _, e := range journal.Entries[1:] {
		operation := doc.Paths.Value("/api/v1/commands/" + e.Command).Post
		conforms(t, e.Command, operation.RequestBody.Value.Content, e.Input)
		if outcome, _ := json.Marshal(e.Outcome); e.OK {
			conforms(t, e.Command, operation.Responses.Status(http.StatusOK).Value.Content, outcome)
		}
	}
}
