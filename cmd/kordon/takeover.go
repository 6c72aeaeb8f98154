package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/replica"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/webhook"
)

// asAdmin makes a subcommand that is journalled in an admin's name.
func asAdmin(cmd *cobra.Command, run func(*cobra.Command, *desk.Desk, record.Actor, []string) error) *cobra.Command {
	admin := cmd.Flags().String("as", "", "the `admin` in whose name it is journalled")
	_ = cmd.MarkFlagRequired("as") // It exists.
	return opening(store.OpenExisting, cmd, func(cmd *cobra.Command, st *store.Store, args []string) error {
		u, err := signin.New(st).User(cmd.Context(), *admin)
		if err != nil {
			return err
		}
		if u.Disabled {
			return record.Invalid("", "user_disabled", record.Facts{"name": u.Name})
		}
		d, err := desk.Open(cmd.Context(), desk.Config{Store: st})
		if err != nil {
			return err
		}
		return run(cmd, d, u.Actor(), args)
	})
}

func retireCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "retire --as ADMIN --to NAME", Short: "Hand the record over to a follower; this store then takes no more commands", Args: cobra.NoArgs,
		Long: "Journals that the follower of that name takes over. Run it while the service runs, and leave that running:\n" +
			"the follower must still fetch this last entry.",
	}
	to := cmd.Flags().String("to", "", "the follower's `name`")
	_ = cmd.MarkFlagRequired("to") // It exists.
	return asAdmin(cmd, func(cmd *cobra.Command, d *desk.Desk, admin record.Actor, _ []string) error {
		if err := d.Store().Upgrade(cmd.Context()); err != nil {
			return err
		}
		custody, err := d.Retire(cmd.Context(), admin, strings.TrimSpace(*to))
		if err != nil {
			return blameFlag(err)
		}
		tell(cmd, "custody.retired", "to", custody.RetiredTo, "seq", fmt.Sprint(custody.Made.Seq))
		for _, doubt := range doubts(cmd.Context(), d.Store(), custody.RetiredTo) {
			cmd.PrintErrln("kordon:", printer(cmd).Value(doubt))
		}
		return nil
	})
}

// doubts words what may hold a hand-over up. The retirement stands, so what cannot be read is left out.
func doubts(ctx context.Context, st *store.Store, to string) (all []record.Saying) {
	if followers, err := replica.Followers(ctx, st); err == nil {
		followers = slices.DeleteFunc(followers, func(f replica.Seen) bool { return f.Silent(time.Now()) || f.Verdict == replica.Differs })
		var names []string
		for _, f := range followers {
			names = append(names, f.Name)
		}
		if !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, to) }) {
			all = append(all, record.Saying{Key: "custody.unseen", Facts: record.Facts{"to": to, "names": strings.Join(names, ", ")}})
		}
	}
	targets, _ := webhook.In(st).Status(ctx)
	if slices.ContainsFunc(targets, func(t webhook.Status) bool { return t.Waiting > 0 && !t.Holder.Disabled }) {
		all = append(all, record.Saying{Key: "custody.undelivered"})
	}
	return all
}

func promoteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "promote --as ADMIN", Short: "Make a stopped follower's store the one that is worked", Args: cobra.NoArgs,
		Long: "Makes a follower's store one that \"kordon serve\" works, if the copy ends with a retirement to its own name.",
	}
	force := cmd.Flags().Bool("force", false, "go ahead without that; the other site must be off, and every section is then unverified")
	return asAdmin(cmd, func(cmd *cobra.Command, d *desk.Desk, admin record.Actor, _ []string) error {
		was, err := d.Store().Following(cmd.Context())
		if err != nil {
			return err
		}
		custody, err := d.Promote(cmd.Context(), admin, *force)
		if err != nil {
			return err
		}
		var level time.Time
		if was != nil {
			level = was.Level
		}
		tell(cmd, "custody.promoted", "seq", fmt.Sprint(custody.Made.Seq), "forced", custody.Forced, "at", printer(cmd).On(d.Network().Zone(admin.At)).Moment(level))
		return nil
	})
}
