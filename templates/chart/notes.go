package chart

import (
	"time"

	"kordon/border/graph"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
	"kordon/templates/paper"
)

// Notes is a list below the train graph.
type Notes struct {
	Title string
	Lines []string
}

// GraphNotes says in words what the graph marks, and what its planned times rest on.
func GraphNotes(p i18n.Printer, net *network.Network, g graph.Graph) (all []Notes) {
	add := func(key string, count int, line func(int) string) {
		notes := Notes{Title: p.T(key)}
		for i := range count {
			notes.Lines = append(notes.Lines, line(i))
		}
		if count > 0 {
			all = append(all, notes)
		}
	}
	add("graph.conflicts", len(g.Conflicts), func(i int) string { return conflictText(p, net, g.Conflicts[i]) })
	add("graph.blocks", len(g.Blocks), func(i int) string { return blockText(p, net, g.Blocks[i]) })
	add("graph.estimates", len(g.Estimates), func(i int) string {
		e := g.Estimates[i]
		return p.T("graph.estimate", "from", net.NameOf(e.From), "to", net.NameOf(e.To), "passenger", e.Passenger,
			"duration", e.Duration(), "runs", e.Runs)
	})
	return all
}

// Caveat says that planned lines are estimates, if any are.
func Caveat(p i18n.Printer, g graph.Graph) string {
	if len(g.Estimates) == 0 {
		return ""
	}
	return p.T("graph.estimated")
}

func conflictText(p i18n.Printer, net *network.Network, c graph.Conflict) string {
	return p.T("graph.conflict", "section", net.NameOf(c.Section), "first", c.Trains[0], "second", c.Trains[1],
		"from", p.Clock(c.From), "until", p.Clock(c.Until))
}

func blockText(p i18n.Printer, net *network.Network, b graph.Block) string {
	return p.T("graph.block", "section", net.NameOf(b.Section), "kind", record.Term("graph.block."+b.Kind),
		"from", b.From, "until", b.Until, "reason", b.Reason)
}

// Period words the stretch of time that a graph shows.
func Period(p i18n.Printer, g graph.Graph) string {
	if p.Clock(g.From) == "00:00" && g.Until.Sub(g.From) >= 23*time.Hour {
		return p.Date(g.From)
	}
	return p.Date(g.From) + " " + p.Clock(g.From) + "–" + p.Clock(g.Until)
}

// GraphPDF prints the train graph, with its notes on further pages.
func GraphPDF(p i18n.Printer, net *network.Network, g graph.Graph) ([]byte, error) {
	name := p.T("graph.title") + " · " + p.Value(net.Name) + " · " + Period(p, g)
	d := paper.New(paper.Options{Name: name, Made: g.Now, Landscape: true, Footer: name + " · " + p.Moment(g.Now)})
	d.Title(paper.Both(p, "graph.title"), p.Value(net.Name)+"\n"+Period(p, g))
	TrainGraph(p, net, g).print(d)
	d.Note(Caveat(p, g))
	for _, notes := range GraphNotes(p, net, g) {
		d.Heading(notes.Title)
		for _, line := range notes.Lines {
			d.Styled(line, paper.Style{Size: 8})
		}
	}
	return d.Bytes()
}
