package maintenance

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

func (s *site) showCalculators(c *gin.Context) error {
	var byAppendix [][]f2.Calculator
	for _, calculator := range f2.Calculators() {
		if n := len(byAppendix); n == 0 || byAppendix[n-1][0].Appendix != calculator.Appendix {
			byAppendix = append(byAppendix, nil)
		}
		byAppendix[len(byAppendix)-1] = append(byAppendix[len(byAppendix)-1], calculator)
	}
	return s.Show(c, "calculators", s.Printer(c).T("calculators.title"), byAppendix)
}

// showCalculator takes its case from the address, so an answer can be passed on as a link. It reads
// no state and stores nothing.
func (s *site) showCalculator(c *gin.Context) error {
	calculator, ok := f2.FindCalculator(c.Param("calculator"))
	if !ok {
		return web.ErrNotFound
	}
	facts := calculator.New()
	f := frame.Form{
		Command: record.Command{Name: "f2", Input: record.Describe(facts)},
		Printer: s.Printer(c), Net: s.Desk.Network(), Fixed: url.Values{}, Typed: c.Request.URL.Query(),
	}
	page, status := templates.Calculator{Calculator: calculator}, http.StatusOK
	inputs := f.Inputs(f.Command.Input, "", &templates.Form{})
	if f.Typed.Has("_check") {
		input, err := f.Input()
		if err == nil {
			err = record.Decode(input, facts)
		}
		if refusal, refused := errors.AsType[*record.Refusal](err); refused {
			page.Refusal, status = &templates.Refusal{Message: f.Printer.Value(refusal)}, http.StatusUnprocessableEntity
			page.Refusal.Beside = frame.Blame(inputs, refusal.Field, page.Refusal.Message)
		} else if err != nil {
			return err
		} else {
			page.Answered, page.Findings = true, f2.Judge(facts, border.F2Zone(f.Net))
		}
	}
	page.Parts = calculatorParts(f, inputs)
	return s.ShowStatus(c, status, "calculator", f.Printer.Value(calculator), page)
}

// calculatorParts groups the inputs by the object that they belong to, under the findings' own words.
func calculatorParts(f frame.Form, inputs []templates.Input) (parts []templates.CalculatorPart) {
	for _, in := range inputs {
		title, name := "", in.Name
		if object, own, nested := strings.Cut(name, "."); nested {
			title, name = f.Printer.T("f2.field."+object), own
		}
		if len(parts) == 0 || parts[len(parts)-1].Title != title {
			parts = append(parts, templates.CalculatorPart{Title: title})
		}
		in.Label = f.Printer.T("f2.field." + name)
		if in.Widget != "datetime-local" {
			in.Hint = "" // It would be that of a command's field with the same name.
		}
		parts[len(parts)-1].Inputs = append(parts[len(parts)-1].Inputs, in)
	}
	return parts
}
