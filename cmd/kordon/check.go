package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"kordon/gateway/verdict"
	"kordon/gauge"
	"kordon/gauge/table"
	"kordon/i18n"
)

// The exit statuses of check. A mistake on the command line must not pass for a verdict.
const (
	statusUnfit      = 1
	statusUnreadable = 2
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE --gauge 1520|1435",
		Short: "Check a train list against the marshalling and brake rules",
		Long: "Reads CSV, TSV, XLSX, TAF TSI XML or message 02; \"-\" is standard input. The options give what a list\n" +
			"cannot say, and a rule that lacks them is reported as not checked. Exits with 0 if the train is fit,\n" +
			"1 if it is not, and 2 if the list cannot be read.",
		Args: func(cmd *cobra.Command, args []string) error { return unreadable(cobra.ExactArgs(1)(cmd, args)) },
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return unreadable(err) })
	var given gauge.Conditions
	flags := cmd.Flags()
	millimetres := flags.String("gauge", "", "1520 or 1435")
	asJSON := flags.Bool("json", false, "print the report as JSON, worded in all three languages")
	flags.StringVar((*string)(&given.Route), "route", "", "gate (towards the X-ray gate), from_chop (or Loop 3) or other")
	flags.StringVar((*string)(&given.Traction), "traction", "", "m62, diesel (any other) or electric")
	flags.IntVar(&given.LocomotiveCouplerMM, "locomotive-coupler", 0, "height of the locomotive's coupler in `mm`")
	flags.IntVar(&given.BrakePercent, "brake-percent", 0, "the brake `percentage` that a 1435 mm train needs")
	flags.IntVar(&given.BridgeKmh, "bridge-speed", 0, "`km/h` posted on a temporary bridge, for overweight wagons")
	flags.BoolVar(&given.Banked, "banked", false, "a banker pushes the train")
	flags.BoolVar(&given.BadWeather, "bad-weather", false, "it rains or snows")
	flags.BoolVar(&given.Fast, "fast", false, "a passenger train that runs above 120 km/h")
	var choices table.Choices
	flags.StringVar(&choices.Sheet, "sheet", "", "the `name` of the one sheet to read")
	columns := flags.StringArray("column", nil, "`HEADING=KEY` reads a column as load_t, notes and so on; a KEY of - leaves it out")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkOptions(*millimetres, given); err != nil {
			return unreadable(err)
		}
		choices.Columns = map[string]string{}
		for _, choice := range *columns {
			i := strings.LastIndex(choice, "=")
			if i < 0 {
				return unreadable(fmt.Errorf("--column must be HEADING=KEY, not %q", choice))
			}
			choices.Columns[choice[:i]] = choice[i+1:]
		}
		list, err := readList(cmd, args[0], choices)
		if err != nil {
			return unreadable(err)
		}
		g, _ := strconv.Atoi(*millimetres)
		doc := verdict.Of(printer(cmd), list, gauge.Gauge(g), given)
		if *asJSON {
			err = json.NewEncoder(cmd.OutOrStdout()).Encode(doc)
		} else {
			err = printVerdict(cmd.OutOrStdout(), printer(cmd), doc)
		}
		if err == nil && !doc.Fit {
			return exit{status: statusUnfit}
		}
		return unreadable(err)
	}
	return cmd
}

func unreadable(err error) error {
	if err == nil {
		return nil
	}
	return exit{statusUnreadable, err}
}

func checkOptions(millimetres string, given gauge.Conditions) error {
	for _, o := range []struct {
		flag, value string
		choices     []string
	}{
		{"gauge", millimetres, gauge.Broad.Choices()},
		{"route", string(given.Route), given.Route.Choices()},
		{"traction", string(given.Traction), given.Traction.Choices()},
	} {
		if !slices.Contains(o.choices, o.value) && (o.value != "" || o.flag == "gauge") {
			return fmt.Errorf("--%s must be one of %s", o.flag, strings.Join(o.choices, ", "))
		}
	}
	for _, o := range []struct {
		flag               string
		value, least, most int
	}{
		{"locomotive-coupler", given.LocomotiveCouplerMM, 500, 1500},
		{"brake-percent", given.BrakePercent, 1, 300},
		{"bridge-speed", given.BridgeKmh, 2, 200},
	} {
		if o.value != 0 && (o.value < o.least || o.value > o.most) {
			return fmt.Errorf("--%s must be from %d to %d", o.flag, o.least, o.most)
		}
	}
	return nil
}

func readList(cmd *cobra.Command, name string, choices table.Choices) (gauge.List, error) {
	read := func() ([]byte, error) { return readAtMost(name, table.MaxBytes) }
	if name == "-" {
		read = func() ([]byte, error) { return table.Load(cmd.InOrStdin()) }
	}
	data, err := read()
	if err != nil {
		return gauge.List{}, err
	}
	list, _, err := gauge.ReadAs(data, choices)
	return list, err
}

func printVerdict(to io.Writer, p i18n.Printer, doc verdict.Document) error {
	w := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	for _, line := range append([]gauge.Text{doc.Verdict()}, doc.Skipped()...) {
		fmt.Fprintln(w, p.Value(line))
	}
	fmt.Fprintln(w)
	for _, figure := range doc.Figures() {
		fmt.Fprintf(w, "  %s\t%s\n", p.Value(figure.Name), p.Value(figure.Value))
	}
	for _, f := range doc.Findings {
		cited := strings.TrimPrefix(f.Clause+", "+f.Rule, ", ")
		fmt.Fprintf(w, "\n%s: %s (%s)\n  %s\n", p.Value(f.Level.Name()), p.Value(f.Title()), cited, f.Message[p.Lang])
	}
	if doc.Fix != nil {
		fmt.Fprintf(w, "\n%s:\n", p.T("list.fix.title"))
		for i, step := range doc.Fix.Steps {
			fmt.Fprintf(w, "  %d. %s\n", i+1, step[p.Lang])
		}
	}
	return w.Flush()
}
