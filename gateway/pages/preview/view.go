package preview

import (
	"encoding/base64"

	"kordon/border/network"
	"kordon/gauge/table"
	"kordon/i18n"
	"kordon/templates"
)

// View lays out what [File.Read] found, for the part "preview".
func (f *File) View(p i18n.Printer) *templates.Preview {
	view := &templates.Preview{Name: f.Name, Chosen: spell(f.Choices)}
	if !f.pasted && len(f.data) <= table.MaxBytes {
		view.File = base64.RawURLEncoding.EncodeToString(f.data)
	}
	if f.reading == nil {
		return view
	}
	if sheets := f.reading.Sheets; len(sheets) > 1 || len(sheets) == 1 && sheets[0].Hidden {
		view.Settings = append(view.Settings, f.sheetChoice(p))
	}
	for _, h := range f.headings() {
		view.Columns = append(view.Columns, f.columnChoice(p, h))
	}
	view.Titles = f.reading.Titles
	for _, passed := range f.reading.PassedOver {
		view.PassedOver = append(view.PassedOver, p.Value(passed))
	}
	return view
}

// TimedView is [File.View] with the choice of a clock, for a table whose times may name none.
func (f *File) TimedView(p i18n.Printer, net *network.Network) *templates.Preview {
	clock := templates.Choice{Name: "clock", Label: p.T("preview.clock"), Value: f.Choices.Clock, Hint: p.T("preview.clock.hint")}
	clock.Offer("", p.T("preview.clock.own"))
	for _, r := range net.Railways {
		clock.Offer(r.ID, p.Value(r.Name)+" ("+r.Zone.String()+")")
	}
	clock.Offer("UTC", "UTC")
	view := f.View(p)
	if f.reading != nil {
		view.Settings = append(view.Settings, clock)
	}
	return view
}

func (f *File) sheetChoice(p i18n.Printer) templates.Choice {
	choice := templates.Choice{Name: "sheet", Label: p.T("preview.sheet"), Value: f.Choices.Sheet}
	choice.Offer("", p.T("preview.sheet.any"))
	var read []string
	for _, s := range f.reading.Sheets {
		choice.Offer(s.Name, p.T("preview.sheet.name", "name", s.Name, "hidden", s.Hidden))
		if s.Read {
			read = append(read, s.Name)
		}
	}
	if len(read) > 0 {
		choice.Hint = p.T("preview.sheet.read", "names", read)
	}
	return choice
}

// columnChoice shows what a heading was taken for as the blank option, so that only what the user
// changes counts as his word.
func (f *File) columnChoice(p i18n.Printer, h table.Heading) templates.Choice {
	choice := templates.Choice{
		Name: fieldOf(h.Name), Label: h.Name, Value: f.Choices.Columns[h.Name],
		Hint: p.T("preview.sample", "value", h.Sample), Unread: h.Key == "" && h.Sample != "",
	}
	choice.Offer("", p.T("preview.column.unread"))
	if choice.Value != "" {
		choice.Options[0].Label = p.T("preview.column.by_heading")
	}
	for _, c := range f.reading.Columns {
		if c.Key == h.Key && choice.Value == "" {
			choice.Options[0].Label = p.Value(c)
		} else {
			choice.Offer(c.Key, p.Value(c))
		}
	}
	choice.Offer(table.Ignore, p.T("preview.column.ignore"))
	return choice
}
