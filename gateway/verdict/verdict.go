// Package verdict words the check of a train list for programs. The command line and the API give
// the same document.
package verdict

import (
	"kordon/gauge"
	"kordon/i18n"
)

// Document is a report with its findings in every language, and a fix if the train needs one.
type Document struct {
	gauge.Report
	Findings []Finding `json:"findings"`
	Fix      *Fix      `json:"fix"`
}

// Finding is a finding with its wording.
type Finding struct {
	gauge.Finding
	Message i18n.Texts `json:"message"`
}

// Fix is a fix with its steps in words.
type Fix struct {
	gauge.Fix
	Steps []i18n.Texts `json:"steps"`
}

// Of checks a list.
func Of(p i18n.Printer, list gauge.List, g gauge.Gauge, given gauge.Conditions) Document {
	doc := Document{Report: gauge.Check(list, g, given), Findings: []Finding{}}
	for _, f := range doc.Report.Findings {
		doc.Findings = append(doc.Findings, Finding{f, p.All(f.Phrase())})
	}
	if doc.Fit {
		return doc
	}
	if fix := gauge.Suggest(list, g, given); fix != nil {
		doc.Fix = &Fix{Fix: *fix}
		for _, step := range fix.Steps(list) {
			doc.Fix.Steps = append(doc.Fix.Steps, p.All(step.Phrase()))
		}
	}
	return doc
}
