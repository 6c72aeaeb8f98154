// Package drivers has what a driver takes along: the handbook and his trip.
package drivers

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/gin-gonic/gin"

	"kordon/border/network"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
	"kordon/templates/handbook"
	"kordon/templates/paper"
)

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{shared}
	s.Link(90, "handbook.title", handbook.Root, frame.Anybody)
	shelf := &shelf{site: s}
	for path, fill := range map[string]func(*gin.Context, *templates.Handbook) bool{
		"/rules/:id": fillChapter, "/routes/:id": fillRoute, "/signals/:id": fillStation,
		"/glossary": fillGlossary, "/phrases": fillPhrases, "/all": fillWhole, "/search": fillSearch, "/quiz": fillQuiz,
	} {
		s.Get(handbook.Root+path, frame.Anybody, func(c *gin.Context) error {
			page, err := shelf.page(c)
			if err != nil {
				return err
			}
			if !fill(c, &page) {
				return s.showContents(c, page, page.Label("no_page"))
			}
			return s.Show(c, "handbook", page.Join(page.Heading, " / "), page)
		})
	}
	s.Get(handbook.Root, frame.Anybody, shelf.contents)
	s.Get(handbook.Root+"/booklet.pdf", frame.Anybody, shelf.booklet)
	s.Get(handbook.Root+"/sw.js", frame.Anybody, serveWorker)
	tripPages(shelf)
}

// shelf keeps the handbook of the network in force, and its booklets: anybody may ask for those, and
// they take a while to lay out.
type shelf struct {
	*site
	mu       sync.Mutex
	net      *network.Network
	book     *handbook.Book
	booklets map[i18n.Lang]func() ([]byte, error)
}

func (s *shelf) open() (*handbook.Book, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if net := s.Desk.Network(); net != s.net {
		book, err := handbook.For(net)
		if err != nil {
			return nil, err
		}
		s.net, s.book, s.booklets = net, book, map[i18n.Lang]func() ([]byte, error){}
	}
	return s.book, nil
}

func (s *shelf) page(c *gin.Context) (templates.Handbook, error) {
	book, err := s.open()
	reader := handbook.NewReader(s.Printer(c), i18n.Lang(c.Query("lang")))
	page := templates.Handbook{Reader: reader, Book: book, Made: s.Desk.Now()}
	both := *c.Request.URL
	query := both.Query()
	query.Del("lang")
	both.RawQuery = query.Encode()
	page.Views = append([]templates.Link{{Text: "HU + UK", Href: web.Local(both.RequestURI()), Current: page.Lang() == ""}},
		frame.LanguageLinks(c, page.Lang())...)
	return page, err
}

func (s *shelf) contents(c *gin.Context) error {
	page, err := s.page(c)
	if err != nil {
		return err
	}
	clause := frame.Shortened(c.Query("clause"))
	if clause == "" {
		return s.showContents(c, page, handbook.Text{})
	}
	path, ok := page.Book.Find(clause)
	if !ok {
		return s.showContents(c, page, page.Label("no_clause", "clause", clause))
	}
	if _, signedIn := web.User(c); signedIn && web.Lang(c) == i18n.EN {
		page.Langs = []i18n.Lang{i18n.EN} // He came from a refusal in English.
	}
	return frame.Redirect(c, page.Href(path))
}

// showContents is also the answer for what the handbook does not have, with a notice that says so.
func (s *site) showContents(c *gin.Context, page templates.Handbook, notice handbook.Text) error {
	page.Contents, page.Heading, page.Notice = true, page.Book.Title, notice
	status := http.StatusOK
	if !notice.IsZero() {
		status = http.StatusNotFound
	}
	return s.ShowStatus(c, status, "handbook", page.Join(page.Heading, " / "), page)
}

func fillChapter(c *gin.Context, page *templates.Handbook) bool {
	chapter := page.Book.Chapter(c.Param("id"))
	if chapter != nil {
		page.Heading, page.Chapters = chapter.Title, []*handbook.Chapter{chapter}
	}
	return chapter != nil
}

func fillRoute(c *gin.Context, page *templates.Handbook) bool {
	if page.Route = page.Book.Route(c.Param("id")); page.Route != nil {
		page.Heading = page.Route.Title
	}
	return page.Route != nil
}

func fillStation(c *gin.Context, page *templates.Handbook) bool {
	station := page.Book.Station(c.Param("id"))
	if station != nil {
		page.Heading, page.Stations = page.Label("signals_of", "place", station.Title), []*handbook.Station{station}
	}
	return station != nil
}

func fillGlossary(_ *gin.Context, page *templates.Handbook) bool {
	page.Heading, page.Lists = page.Label("glossary"), page.Book.Terms
	return true
}

func fillPhrases(_ *gin.Context, page *templates.Handbook) bool {
	page.Heading, page.Lists = page.Label("phrases"), page.Book.Phrases
	return len(page.Lists) > 0
}

func fillWhole(_ *gin.Context, page *templates.Handbook) bool {
	book := page.Book
	page.Heading, page.Stations, page.Lists = book.Title, book.Stations, slices.Concat(book.Phrases, book.Terms)
	for _, group := range handbook.Groups {
		page.Chapters = append(page.Chapters, book.ChaptersOf(group)...)
	}
	page.Chapters = slices.DeleteFunc(page.Chapters, func(c *handbook.Chapter) bool { return c.Page != "" })
	return true
}

func fillSearch(c *gin.Context, page *templates.Handbook) bool {
	query := frame.Shortened(c.Query("q"))
	page.Heading, page.Search = page.Label("search"), &templates.HandbookSearch{Query: query, Hits: page.Book.Search(query)}
	return true
}

// fillQuiz draws a quiz, or marks the one whose seed comes back with the answers.
func fillQuiz(c *gin.Context, page *templates.Handbook) bool {
	seed, err := strconv.ParseUint(c.Query("seed"), 10, 64)
	if err != nil {
		seed = rand.Uint64N(1e6) //nolint:gosec // A practice quiz has no secrets.
	}
	quiz := &templates.HandbookQuiz{Seed: seed, Marked: err == nil && c.Query("mark") != ""}
	for n, question := range page.Book.Quiz(seed) {
		q := templates.HandbookQuestion{Question: question, Given: -1, Asked: page.Reader, Answered: page.Reader}
		if given, err := strconv.Atoi(c.Query("a" + strconv.Itoa(n))); err == nil && quiz.Marked {
			q.Given = given
		}
		if q.Given == q.Right {
			quiz.Score++
		}
		if pair := page.Pair().Langs; !q.Term.IsZero() {
			q.Asked.Langs, q.Answered.Langs = []i18n.Lang{pair[n%2]}, []i18n.Lang{pair[1-n%2]}
		}
		quiz.Questions = append(quiz.Questions, q)
	}
	page.Heading, page.Quiz = page.Label("quiz"), quiz
	return true
}

func (s *shelf) booklet(c *gin.Context) error {
	page, err := s.page(c)
	if err != nil {
		return err
	}
	s.mu.Lock()
	if s.booklets[page.Lang()] == nil {
		book, reader := s.book, handbook.NewReader(s.Desk.Printer(i18n.HU, ""), page.Lang())
		s.booklets[page.Lang()] = sync.OnceValues(func() ([]byte, error) { return paper.Handbook(book, reader, page.Made) })
	}
	lay := s.booklets[page.Lang()]
	s.mu.Unlock()
	return web.SendPDF(c, strings.TrimSuffix("handbook-"+string(page.Lang()), "-"), lay)
}

// serveWorker lets the service worker look after the whole site, since it must see a sign-out.
func serveWorker(c *gin.Context) error {
	script, err := templates.Asset("sw.js")
	if err == nil {
		c.Header("Service-Worker-Allowed", "/")
		c.Data(http.StatusOK, "text/javascript; charset=utf-8", script)
	}
	return err
}
