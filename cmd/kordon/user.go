package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/mail"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/i18n"
)

func userCommand() *cobra.Command {
	return group("user", "Manage people, their passwords and tokens; also while the service runs",
		userAddCommand(),
		userChangeCommand(),
		userTokenCommand(),
		withStore("list", "List everybody", cobra.NoArgs, listUsers),
		withUser("reset", "End a person's sessions and print a new one-time password", resetPassword),
		withUser("revoke", "End all of a person's tokens and sessions",
			func(cmd *cobra.Command, a *signin.Accounts, u signin.User) error {
				return a.RevokeAll(cmd.Context(), u)
			}),
		withUser("disable", "Shut a person out; his name stays in the journal",
			func(cmd *cobra.Command, a *signin.Accounts, u signin.User) error {
				return a.SetDisabled(cmd.Context(), u, true)
			}),
		withUser("enable", "Let a disabled person in again",
			func(cmd *cobra.Command, a *signin.Accounts, u signin.User) error {
				return a.SetDisabled(cmd.Context(), u, false)
			}),
	)
}

// withUser makes a subcommand that is given the person whom its argument names.
func withUser(verb, short string, run func(*cobra.Command, *signin.Accounts, signin.User) error) *cobra.Command {
	return withStore(verb+" NAME", short, cobra.ExactArgs(1), func(cmd *cobra.Command, st *store.Store, args []string) error {
		accounts := signin.New(st)
		u, err := accounts.User(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return run(cmd, accounts, u)
	})
}

func userAddCommand() *cobra.Command {
	cmd := withStore("add NAME --role ROLE --at WHERE", "Add a person and print his one-time password", cobra.ExactArgs(1),
		func(cmd *cobra.Command, st *store.Store, args []string) error {
			accounts := signin.New(st)
			u, err := describe(cmd, st, signin.User{Name: args[0]})
			if err == nil {
				err = accounts.Add(cmd.Context(), u)
			}
			if err == nil {
				err = keepAddress(cmd, st, u)
			}
			if err != nil {
				return blameFlag(err)
			}
			if err := keepNetwork(cmd, st); err != nil {
				return err
			}
			return resetPassword(cmd, accounts, u)
		})
	return personFlags(cmd)
}

func userChangeCommand() *cobra.Command {
	cmd := withStore("change NAME", "Change a person's role, post, full name, telephone or e-mail address", cobra.ExactArgs(1),
		func(cmd *cobra.Command, st *store.Store, args []string) error {
			accounts := signin.New(st)
			u, err := accounts.User(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			if u, err = describe(cmd, st, u); err == nil {
				err = accounts.Update(cmd.Context(), u)
			}
			if err == nil {
				err = keepAddress(cmd, st, u)
			}
			return blameFlag(err)
		})
	return personFlags(cmd)
}

func personFlags(cmd *cobra.Command) *cobra.Command {
	networkFlag(cmd)
	cmd.Flags().String("role", "", "his `role`: "+strings.Trim(fmt.Sprint(record.Everyone), "[]"))
	cmd.Flags().String("at", "", "his `post`: a place such as zahony, a railway such as MAV, or an undertaking's code, as the role has it")
	cmd.Flags().String("full-name", "", "the `name` that messages and papers show (default: NAME)")
	cmd.Flags().String("phone", "", "his telephone `number`")
	cmd.Flags().String("email", "", "the `address` for his alerts; an empty one ends them")
	return cmd
}

// keepAddress saves the address that was given, which [describe] has checked.
func keepAddress(cmd *cobra.Command, st *store.Store, u signin.User) error {
	if email := cmd.Flag("email"); email.Changed || email.Value.String() != "" {
		return mail.In(st).SetAddress(cmd.Context(), u, email.Value.String())
	}
	return nil
}

// describe lays what [personFlags] were given over a person, and checks his post.
func describe(cmd *cobra.Command, st *store.Store, u signin.User) (signin.User, error) {
	given := func(flag, otherwise string) string { return cmp.Or(cmd.Flag(flag).Value.String(), otherwise) }
	u.Role, u.At = record.Role(given("role", string(u.Role))), given("at", u.At)
	u.FullName, u.Phone = given("full-name", u.FullName), given("phone", u.Phone)
	if _, err := mail.CleanAddress(given("email", "")); err != nil {
		return u, err
	}
	net, err := networkOf(cmd.Context(), st, given("network", ""))
	if err != nil {
		return u, err
	}
	return u, signin.CheckPost(net, u.Role, u.At)
}

// blameFlag puts the name of the flag before the refusal of its value.
func blameFlag(err error) error {
	r, ok := errors.AsType[*record.Refusal](err)
	if !ok || r.Field == "" || r.Field == "name" {
		return err
	}
	flag := "--" + strings.ReplaceAll(r.Field, "_", "-")
	return record.Refuse("input.invalid/parameter", "", record.Facts{"field": flag, "why": r.Saying})
}

// keepNetwork gives an empty store the network that was named, which a plain "serve" then finds.
func keepNetwork(cmd *cobra.Command, st *store.Store) error {
	net, err := loadNetwork(cmd.Flag("network").Value.String())
	if err == nil && net != nil {
		_, err = desk.Open(cmd.Context(), desk.Config{Store: st, Network: net})
	}
	return err
}

// networkOf returns the network that a store has or, if it is empty, is going to have.
func networkOf(ctx context.Context, st *store.Store, name string) (*network.Network, error) {
	head, err := st.Head(ctx)
	if err != nil {
		return nil, err
	}
	if head.Seq == 0 {
		name = cmp.Or(name, network.Default)
	}
	net, err := loadNetwork(name)
	if err != nil || head.Seq == 0 {
		return net, err
	}
	d, err := desk.Open(ctx, desk.Config{Store: st, Network: net})
	if err != nil {
		return nil, err
	}
	return d.Network(), nil
}

func resetPassword(cmd *cobra.Command, accounts *signin.Accounts, u signin.User) error {
	password, err := accounts.ResetPassword(cmd.Context(), u)
	if err != nil {
		return err
	}
	cmd.PrintErrln(printer(cmd).T("user.added", "name", u.Name))
	_, err = fmt.Fprintln(cmd.OutOrStdout(), password)
	return err
}

func userTokenCommand() *cobra.Command {
	var label *string
	cmd := withUser("token", "Print a new API token", func(cmd *cobra.Command, a *signin.Accounts, u signin.User) error {
		token, err := a.NewToken(cmd.Context(), u.Name, *label)
		if err == nil {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), token)
		}
		return err
	})
	label = cmd.Flags().String("label", "", "what the token is for, to tell it from others when revoking")
	return cmd
}

func listUsers(cmd *cobra.Command, st *store.Store, _ []string) error {
	users, err := signin.New(st).List(cmd.Context())
	if err != nil {
		return err
	}
	out := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, u := range users {
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%s\n", u.Name, u.Role, u.At, u.FullName, standing(printer(cmd), u))
	}
	return out.Flush()
}

func standing(p i18n.Printer, u signin.User) string {
	switch {
	case u.Disabled:
		return p.T("user.disabled")
	case u.OneTime:
		return p.T("user.one_time")
	}
	return ""
}

// loadProviders reads the file that --oidc names, if it names one.
func loadProviders(name string, net *network.Network) ([]*signin.Provider, error) {
	if name == "" {
		return nil, nil
	}
	file, err := readAtMost(name, signin.MaxProvidersBytes)
	if err != nil {
		return nil, err
	}
	providers, err := signin.ParseProviders(file, net)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return providers, nil
}
