package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"kordon/border/network"
	"kordon/gateway/archive"
	"kordon/gateway/desk"
	"kordon/gateway/replica"
	"kordon/gateway/store"
	"kordon/i18n"
)

func strandedCommand() *cobra.Command {
	var token *string
	var asJSON *bool
	cmd := withExisting("stranded URL|JOURNAL", "List this store's entries that never reached the site at URL, or its exported journal",
		cobra.ExactArgs(1), func(cmd *cobra.Command, st *store.Store, args []string) error {
			stranded, net, err := findStranded(cmd, st, args[0], *token)
			switch {
			case err != nil:
				return err
			case *asJSON:
				return json.NewEncoder(cmd.OutOrStdout()).Encode(stranded)
			}
			return printStranded(cmd.OutOrStdout(), printer(cmd), net, stranded)
		})
	token, asJSON = tokenFlag(cmd), cmd.Flags().Bool("json", false, "print one JSON object")
	return cmd
}

func findStranded(cmd *cobra.Command, st *store.Store, other, token string) (s replica.Stranded, net *network.Network, err error) {
	ctx := cmd.Context()
	theirs, err := hashesOf(cmd, other, token)
	if err != nil {
		return s, nil, err
	}
	head, err := st.Head(ctx)
	if err != nil || head.Seq == 0 {
		return s, nil, cmp.Or[error](err, store.Error{Kind: "missing"})
	}
	shared, err := replica.Shared(ctx, st, theirs)
	if err != nil || shared == 0 {
		return s, nil, cmp.Or(err, said("stranded.other_journal"))
	}
	d, err := desk.Open(ctx, desk.Config{Store: st})
	if err != nil {
		return s, nil, err
	}
	s, err = replica.StrandedAfter(ctx, d, shared, head.Seq)
	return s, d.Network(), err
}

// hashesOf returns what gives the hash of an entry of another site, or of a file with its journal.
func hashesOf(cmd *cobra.Command, other, token string) (func(context.Context, int64) (string, error), error) {
	if strings.Contains(other, "://") {
		client, err := replica.NewClient(other, token)
		if err != nil {
			return nil, err
		}
		return client.HashAt, nil
	}
	hashes := map[int64]string{}
	err := readFile(cmd, other, func(file io.Reader) error {
		return store.Inspect(file, progress(cmd), func(entry store.Head) { hashes[entry.Seq] = entry.Hash })
	})
	return func(_ context.Context, seq int64) (string, error) { return hashes[seq], nil }, err
}

// printStranded gives each time on the clock of the station that is to enter it.
func printStranded(to io.Writer, p i18n.Printer, net *network.Network, s replica.Stranded) error {
	out := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = strings.Join(strings.Fields(cell), " ") // Typed text may have tabs and line breaks.
		}
		fmt.Fprintln(out, strings.Join(cells, "\t"))
	}
	row(p.T("stranded.summary", "seq", fmt.Sprint(s.Shared), "entries", len(s.Entries)))
	if len(s.Movements) > 0 {
		fmt.Fprintf(out, "\n%s\n", p.T("stranded.movements"))
		row(p.T("field.train"), p.T("field.from"), p.T("field.to"), p.T("field.gauge"),
			p.T("stranded.granted"), p.T("stranded.departed"), p.T("stranded.arrived"), p.T("stranded.next"))
	}
	for _, m := range s.Movements {
		at := func(t time.Time) string { return cmp.Or(p.On(net.Zone(m.From)).Moment(t), "–") }
		row(m.Train, p.Value(net.NameOf(m.From)), p.Value(net.NameOf(m.To)), fmt.Sprint(m.Gauge), at(m.GrantedAt), at(m.DepartedAt), at(m.ArrivedAt), p.Value(m.Next()))
	}
	if len(s.Entries) > 0 {
		fmt.Fprintf(out, "\n%s\n", p.T("stranded.entries"))
	}
	for _, e := range s.Entries {
		there := p.On(net.Zone(e.Actor.At))
		worded, outcome := archive.JournalRow(there, net, e).Short(), p.T("journal.done")
		if !e.OK {
			outcome = p.T("journal.refused")
		}
		var input []string
		for _, pair := range worded.Input {
			input = append(input, pair.Label+": "+pair.Value)
		}
		row(fmt.Sprint(e.Seq), there.Moment(e.At), cmp.Or(e.Actor.Name, "Kordon"), p.Value(net.NameOf(e.Actor.At)), worded.Title, outcome, strings.Join(input, "; "))
	}
	return out.Flush()
}
