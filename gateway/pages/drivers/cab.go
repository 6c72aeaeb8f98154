package drivers

import (
	"context"
	"regexp"
	"strings"

	"kordon/border"
	"kordon/border/forecast"
	"kordon/border/record"
	"kordon/border/talk"
	"kordon/gateway/pages/conversation"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// cabOf also returns the accounts of the cab's dispatchers. It leaves out why the train waits, which
// would tell of other trains and of consents.
func cabOf(v frame.View, t border.Train) (cab templates.Cab, accounts []string) {
	tx := v.Tx
	if cab.Load = v.Carries(t); t.Consist != nil && t.Consist.GrossT > 0 {
		cab.Load += " · " + v.P.T("trip.mass", "mass", t.Consist.GrossT, "length", t.Consist.LengthM)
	}
	if _, stands := talk.Standstill(tx, t, tx.Actor.User); t.Open() && !stands { // He knows best how long he will stand.
		if run := forecast.ByRun(tx)[t.ID]; len(run.Ahead) > 0 && run.Running {
			cab.When, cab.Time = v.P.T("trip.arrives", "place", v.Name(run.Ahead[0].Place)), v.P.Value(run.Ahead[0].Saying())
		} else if len(run.Ahead) > 0 {
			cab.When, cab.Time = v.P.T("trip.leaves", "place", v.Name(run.Ahead[0].From)), v.P.Value(run.Ahead[0].LeavesSaying())
		}
	}
	if talk.InTouch(tx, t) {
		places := talk.Ends(tx, t)
		if !t.Running && tx.Net.Control == nil {
			places = places[:1]
		}
		for _, place := range places {
			duty, _ := record.Duties.Get(tx, place)
			cab.Dispatchers, accounts = append(cab.Dispatchers, templates.Contact{Place: place, Name: duty.Name}), append(accounts, duty.User)
		}
	}
	conversation.AddToCab(v, t, &cab)
	return cab, accounts
}

// dialled finds the first number of an account's telephone, which may go on with an extension or a second one.
var dialled = regexp.MustCompile(`\+?\d[\d ()./-]*?\d(?:\s*(?:$|[^\d ()./-])| / )`)

func (s *site) addPhones(ctx context.Context, cab *templates.Cab, accounts []string) {
	for i, account := range accounts {
		u, _ := s.Accounts.User(ctx, account) // The page is of use without a number.
		cab.Dispatchers[i].Phone = u.Phone
		cab.Dispatchers[i].Dial = strings.Map(func(r rune) rune {
			if r != '+' && (r < '0' || r > '9') {
				return -1
			}
			return r
		}, dialled.FindString(u.Phone))
	}
}
