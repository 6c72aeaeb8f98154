// Package templates lays pages out. It decides nothing: a page shows the struct that it is given.
//
// A page is a file in html that defines "main", and "head" if it has a stylesheet or script of its
// own. What several pages share is in html/parts.
package templates

import (
	"bytes"
	"embed"
	"html/template"
	"io"
	"sync"

	"kordon/border/network"
	"kordon/i18n"
)

//go:embed html static
var files embed.FS

// Page is a page with all that the layout shows around it.
type Page struct {
	Name  string // Of its file in html.
	Title string
	Data  any // What "main" and "head" get.

	Person    *Person // Nil if nobody is signed in.
	Menu      []Link
	MoreMenu  []Link // What the top bar has no room for.
	Languages []Link
	Clocks    []Clock
	Address   string // Of the page itself, for commands to come back to.
	Nonce     string // Makes a second click on a button the same command as the first.
	Demo      bool
	Standing  Standing
}

// Person is who is signed in.
type Person struct {
	Name    string
	Role    i18n.Phrase
	At      string
	Zone    string // Of his clock.
	Guide   string // The address of his role's guide, if it has one.
	Leaving string // The cookie that says that he has signed out.
	Answers bool   // Requests wait for his answer, so every page counts them.
}

// Link is an entry of a menu.
type Link struct {
	Text, Href, Lang string
	Current          bool
}

// Clock is a railway's time of day.
type Clock struct{ Railway, Zone, Time string }

// reader is all that a page's functions depend on.
type reader struct {
	page    string
	printer i18n.Printer
	net     *network.Network
}

// parsed holds a template for each page and reader, made on first use.
var parsed sync.Map

func (r reader) template() (*template.Template, error) {
	if t, ok := parsed.Load(r); ok {
		return t.(*template.Template), nil
	}
	t, err := template.New("layout.html").Funcs(r.funcs()).
		ParseFS(files, "html/layout.html", "html/parts/*.html", "html/"+r.page+".html")
	if err == nil {
		parsed.Store(r, t)
	}
	return t, err
}

// Render writes a page, or nothing at all: half a board must not pass for a whole one.
func Render(w io.Writer, p i18n.Printer, net *network.Network, page Page) error {
	return RenderPart(w, p, net, page.Name, "layout.html", page)
}

// RenderPart is [Render] for one of the templates that a page defines.
func RenderPart(w io.Writer, p i18n.Printer, net *network.Network, page, part string, data any) error {
	t, err := reader{page, p, net}.template()
	if err != nil {
		return err
	}
	var html bytes.Buffer
	if err := t.ExecuteTemplate(&html, part, data); err != nil {
		return err
	}
	_, err = html.WriteTo(w)
	return err
}
