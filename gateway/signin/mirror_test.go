package signin_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"kordon/border/record"
	"kordon/gateway/mail"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestACopyTakesWhatChangesAtTheOtherSiteAndKeepsItsOwn(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		ctx, first := t.Context(), testkit.NewStore(t, true)
		there, here := signin.New(first), signin.New(testkit.OpenStore(t, at))
		mirror := func(passed ...string) (all map[string]signin.Person) {
			t.Helper()
			people, err := there.People(ctx)
			must(t, err)
			if sent, _ := json.Marshal(people); strings.Contains(string(sent), "argon2") {
				t.Errorf("a password is sent: %s", sent)
			}
			if got, err := here.Mirror(ctx, people); err != nil || !slices.Equal(got, passed) {
				t.Fatalf("passed over %v, %v", got, err)
			}
			people, err = here.People(ctx)
			must(t, err)
			all = map[string]signin.Person{}
			for _, p := range people {
				all[p.Name] = p
			}
			return all
		}
		anna := add(t, there, "anna")
		_, err := there.ResetPassword(ctx, anna)
		must(t, err)
		must(t, mail.In(first).SetAddress(ctx, anna, "anna@example.org"))
		theirToken, err := there.NewToken(ctx, "anna", "")
		must(t, err)
		add(t, here, "own")
		if got := mirror(); len(got) != 2 || got["anna"].Email != "anna@example.org" || opens(t, here, signin.Token, theirToken) {
			t.Errorf("the first copy: %+v", got)
		}

		ourToken, err := here.NewToken(ctx, "anna", "")
		must(t, err)
		must(t, here.SetPreferences(ctx, signin.User{Name: "anna", Lang: "uk"}))
		anna.At, anna.Phone = "chop", "12-34"
		must(t, there.Update(ctx, anna))
		if got := mirror()["anna"]; got.Lang != "uk" || got.At != "chop" || got.Phone != "12-34" || !opens(t, here, signin.Token, ourToken) {
			t.Errorf("after a change on each side: %+v", got)
		}

		must(t, there.SetDisabled(ctx, anna, true))
		mirror()
		must(t, there.SetDisabled(ctx, anna, false))
		if got := mirror()["anna"]; got.Disabled || opens(t, here, signin.Token, ourToken) {
			t.Errorf("her token here has outlived her being shut out there: %+v", got)
		}

		must(t, there.Add(ctx, signin.User{Name: "OWN", Role: record.Admin, At: "MAV"}))
		if got := mirror("OWN"); len(got) != 2 || got["own"].Role != record.Dispatcher {
			t.Errorf("a namesake has lent his role: %+v", got)
		}
	})
}
