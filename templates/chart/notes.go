package chart

import (
	"slices"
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

// GraphNotes says in words what the graph marks.
func GraphNotes(p i18n.Printer, net *network.Network, g graph.Graph) []Notes {
	held, conflicts, blocks := Notes{Title: p.T("graph.held")}, Notes{Title: p.T("graph.conflicts")}, Notes{Title: p.T("graph.blocks")}
	for _, run := range g.Runs {
		if run.Cause.Kind != "" && g.Now.Before(g.Until) && departsFromPlan(run) != nil {
			held.Lines = append(held.Lines, run.Train+" · "+p.Value(run.Cause.Saying(net)))
		}
	}
	for _, c := range g.Conflicts {
		conflicts.Lines = append(conflicts.Lines, conflictText(p, net, c))
	}
	for _, b := range g.Blocks {
		blocks.Lines = append(blocks.Lines, blockText(p, net, b))
	}
	return slices.DeleteFunc([]Notes{held, conflicts, blocks}, func(n Notes) bool { return len(n.Lines) == 0 })
}

// Estimates lists the running times that the graph's planned lines rest on, and that nobody gave.
func Estimates(p i18n.Printer, net *network.Network, g graph.Graph) Notes {
	notes := Notes{Title: p.T("graph.estimates")}
	for _, e := range g.Estimates {
		notes.Lines = append(notes.Lines, p.T("graph.estimate", "from", net.NameOf(e.From), "to", net.NameOf(e.To),
			"passenger", e.Passenger, "duration", e.Duration(), "runs", e.Runs))
	}
	return notes
}

// LineName names a line by its crossing. A network that is one line has its own name.
func LineName(p i18n.Printer, net *network.Network, line graph.Line) string {
	if len(graph.Lines(net)) == 1 {
		return p.Value(net.Name)
	}
	return p.Value(net.NameOf(line.Crossing(net).ID))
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

// GraphPDF prints each line of the train graph on a page of its own, and then their notes.
func GraphPDF(p i18n.Printer, net *network.Network, g graph.Graph) ([]byte, error) {
	name := p.T("graph.title") + " · " + p.Value(net.Name) + " · " + Period(p, g)
	d := paper.New(paper.Options{Name: name, Made: g.Now, Landscape: true, Footer: name + " · " + p.Moment(g.Now)})
	for i, line := range g.Lines {
		if i > 0 {
			d.NewPage()
		}
		d.Title(paper.Both(p, "graph.title"), LineName(p, net, line)+"\n"+Period(p, g))
		TrainGraph(p, net, g.On(net, line)).print(d)
		d.Note(p.T("forecast.advice"))
	}
	for _, notes := range append(GraphNotes(p, net, g), Estimates(p, net, g)) {
		if len(notes.Lines) > 0 {
			d.Heading(notes.Title)
		}
		for _, line := range notes.Lines {
			d.Styled(line, paper.Style{Size: 8})
		}
	}
	if len(g.Estimates) > 0 {
		d.Note(p.T("graph.estimated"))
	}
	return d.Bytes()
}
