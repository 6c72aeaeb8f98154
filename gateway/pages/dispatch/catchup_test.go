package dispatch_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// sheet makes the fields of a day's rows, each written "train from to granted departed arrived gauge", with "-" for a blank.
func sheet(day string, rows ...string) []string {
	fields := []string{"day", day, "paper", "ZAH-P/4", "_nonce", day + strings.Join(rows, "")}
	for i, row := range rows {
		for j, value := range strings.Fields(row) {
			name := []string{"train", "from", "to", "granted_at", "departed_at", "arrived_at", "gauge"}[j]
			fields = append(fields, fmt.Sprintf("row%d.%s", i+1, name), strings.TrimPrefix(value, "-"))
		}
	}
	return fields
}

func TestAPaperLogIsEnteredARowForEachMovement(t *testing.T) {
	s := beforeDeparture(t)
	s.Wait(time.Hour)
	v := s.As("dispatcher@zahony")
	v.Get("/board").Want(http.StatusOK, `href="/catch-up"`)
	s.As("stationmaster@zahony").Get("/board").Want(http.StatusOK).Without(`href="/catch-up"`)
	v.Get("/catch-up?lang=en").Want(http.StatusOK, `value="2027-01-11"`, `name="row8.arrived_at"`, "Nothing yet")
	v.Post("/catch-up?lang=en", sheet("2027-01-11",
		"2401 loop3 zahony - 10:05 10:15 1520", "45210 zahony loop3 09:57 10:00 10:09", "2403 loop3 zahony - 10:44 10:30 1520", "- zahony zahony",
	)...).Want(http.StatusUnprocessableEntity,
		"Rows entered: 2. Conflicts with other trains: 1; they are marked below. Not entered: 1", "The arrival is before the departure",
		`name="row1.train" type="text" value="2403"`, `name="row2.train" type="text" value=""`,
		"Left 10:00, arrived 10:09.", "CONFLICT: on the track at the same time as 2401", "not in the plan", "Void the movement")
	next := v.Post("/catch-up", sheet("2027-01-11", "2403 loop3 zahony - 10:30 10:44 1520")...).Want(http.StatusSeeOther).Header.Get("Location")
	v.Get(next+"&lang=en").Want(http.StatusOK, "Rows entered: 1.", `value="ZAH-P/4"`)

	v.Post("/catch-up", sheet("2027-01-11", "2399 loop3 zahony - 07:00 07:10 1520")...).Want(http.StatusSeeOther)
	v.Get("/handover?lang=en").Want(http.StatusOK, "2403").Without("2399")

	neighbour := s.As("dispatcher@loop3")
	neighbour.Post("/catch-up?lang=en", sheet("2027-01-11", "2399 loop3 zahony - 08:00 08:10 1520")...).Want(http.StatusConflict, "2399 is already on record")
	neighbour.Get("/board?lang=en").Want(http.StatusOK, "two trains were on the same track", "from paper: ZAH-P/4", "/do/message.contest")
	for _, reader := range []*site.Visitor{v, neighbour} {
		for _, book := range []string{"register", "messages"} {
			reader.Get("/books/"+book+"?lang=en").Want(http.StatusOK, "at the same time as 2401", "at the same time as 45210", "line clear given at")
		}
	}
}

func TestARowMayCrossMidnightAndTheHourThatComesTwice(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	s.SetClock(time.Date(2027, 10, 31, 9, 0, 0, 0, time.UTC))
	v := s.As("dispatcher@zahony")
	v.Post("/catch-up", sheet("2027-10-29", "2401 loop3 zahony - 23:50 00:10 1520", "2402 zahony loop3 23:58 00:02 00:20 1520")...).Want(http.StatusSeeOther)
	v.Get("/books/messages?lang=en&day=2027-10-30").Want(http.StatusOK, "2401, 1520 mm, came in complete at 00:10").Without("2402")
	repeated := sheet("2027-10-31", "2403 loop3 zahony - 02:50 03:05 1520")
	v.Post("/catch-up?lang=en", repeated...).Want(http.StatusUnprocessableEntity, `name="row1.departed_at:fold" value="2027-10-31T01:50:00Z"`)
	v.Post("/catch-up", append(repeated, "row1.departed_at:fold", "2027-10-31T01:50:00Z")...).Want(http.StatusSeeOther)
}
