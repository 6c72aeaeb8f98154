package maintenance

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

// showItems serves the catalogue of appendix 22: at a place with a form for each item, and in the
// handbook only to be read. A word is found in any language.
func (s *site) showItems(c *gin.Context) error {
	u, _ := web.User(c)
	p := s.Printer(c)
	page := templates.OrderItems{Query: frame.Shortened(c.Query("q")), Train: frame.Shortened(c.Query("train")), Date: frame.Shortened(c.Query("date"))}
	atWork := strings.HasPrefix(c.Request.URL.Path, "/works/")
	if atWork {
		var err error
		if page.Works, err = s.worksHead(c); err != nil {
			return err
		}
	}
	found := f2.Search(page.Query, func(phrase any) (text string) {
		for _, lang := range i18n.Langs {
			text += p.In(lang).Value(phrase) + "\n"
		}
		return text
	})
	for _, item := range found {
		entry := templates.OrderItem{Item: item}
		if atWork && u.Role == record.Dispatcher && len(item.See) == 0 {
			entry.Href = itemHref(item, page.Train, page.Date)
		}
		i := slices.IndexFunc(page.Groups, func(g templates.ItemGroup) bool { return g.ID == item.Group })
		if i < 0 {
			i, page.Groups = len(page.Groups), append(page.Groups, templates.ItemGroup{ID: item.Group})
		}
		page.Groups[i].Items = append(page.Groups[i].Items, entry)
	}
	return s.Show(c, "works-items", p.T("works.items"), page)
}

// ItemsFor leads to the catalogue, with forms that are for one train.
func ItemsFor(t border.Train) string {
	return "/works/items?" + url.Values{"train": {t.Number}, "date": {t.Date}}.Encode()
}

func itemHref(item f2.Item, train, date string) string {
	query := url.Values{templates.ThenParam: {"/works/departures"}}
	for name, value := range map[string]string{"train": train, "date": date} {
		if value != "" {
			query.Set(name, value)
		}
	}
	return "/works/items/" + item.ID + "?" + query.Encode()
}

// itemForm is the form of order.add with only the blanks of one item.
func (s *site) itemForm(c *gin.Context) error {
	item, ok := f2.FindItem(c.Param("item"))
	if !ok || len(item.See) > 0 {
		return web.ErrNotFound
	}
	f, err := s.FormOf(c, "order.add")
	if err != nil {
		return err
	}
	f.Fixed.Set("item", item.ID)
	f.Command.Input = slices.Clone(f.Command.Input)
	slots := &f.Command.Input[slices.IndexFunc(f.Command.Input, func(field record.Field) bool { return field.Name == "slots" })]
	slots.Optional, slots.Fields = false, blanksOf(item, slots.Fields)
	outcome := desk.Outcome{OK: true}
	if c.Request.Method == http.MethodPost {
		if outcome, err = s.Give(c, f); err != nil {
			return err
		} else if outcome.OK {
			return s.Done(c, outcome)
		}
	}
	view := s.FormView(c, f, outcome)
	view.Help = f.Printer.Value(item)
	for _, specimen := range item.Specimens() {
		text := f.Printer.Value(specimen)
		if specimen.Conditional {
			text += " (" + f.Printer.T("works.items.conditional") + ")"
		}
		view.Subjects = append(view.Subjects, text)
	}
	if err := s.Read(c, func(tx *record.Tx) error { dressItem(f, tx, view.Inputs); return nil }); err != nil {
		return err
	}
	return s.ShowStatus(c, web.Status(outcome), "command", view.Title, view)
}

// blanksOf picks the item's own fields. The section's ends come last, since they are seldom changed.
func blanksOf(item f2.Item, all []record.Field) (fields []record.Field) {
	var ends []record.Field
	for _, slot := range item.Slots() {
		field := all[slices.IndexFunc(all, func(field record.Field) bool { return field.Name == slot.Name })]
		switch {
		case slot.Name == "from" || slot.Name == "to":
			ends = append(ends, field)
		case slot.Fixed == 0:
			field.Optional = !slot.Required
			fields = append(fields, field)
		}
	}
	return append(fields, ends...)
}

// dressItem gives the blanks the names that the specimen has for them, and offers trains and places.
func dressItem(f frame.Form, tx *record.Tx, inputs []templates.Input) {
	for i := range inputs {
		in := &inputs[i]
		name, isSlot := strings.CutPrefix(in.Name, "slots.")
		if isSlot {
			in.Label = f.Printer.T("f2.field." + name)
		}
		switch {
		case name == "train":
			for _, t := range border.TrainsAt(tx, tx.Here) {
				in.Options = append(in.Options, templates.Option{Value: t.Number, Label: f.Printer.Moment(t.Expected())})
			}
		case strings.Contains(name, "chainage"):
			in.Hint = f.Printer.T("f2.field.chainage.hint")
		case name == "from" || name == "to":
			offerPlaces(f, in, "select")
			in.Hint = f.Printer.T("works.own_section")
		case name == "place" || name == "station":
			offerPlaces(f, in, "coded") // A halt or a siding may be outside the network.
		}
	}
}

func offerPlaces(f frame.Form, in *templates.Input, widget string) {
	in.Widget = widget
	for _, place := range f.Net.Places {
		in.Options = append(in.Options, templates.Option{Value: place.ID, Label: f.Printer.Value(place.Name), Chosen: in.Value == place.ID})
	}
	if f.Net.Place(in.Value) != nil {
		in.Value = ""
	}
}
