package drivers_test

import (
	"html"
	"net/http"
	"strings"
	"testing"

	"kordon/gateway/testkit"
)

func TestTheTripGivesTheDepartureAsAdviceAndANumberToTap(t *testing.T) {
	s, _ := tripSite(t)
	driver, dispatcher := s.As("driver@UZ"), s.As("dispatcher@batyovo").User
	driver.Get("/trip?lang=en").Want(http.StatusOK, "Expected departure: Batyovo", "only advice", "no number is known").Without("tel:")
	for phone, dial := range map[string]string{
		"+380 (00) 123-45-67": "+380001234567", "06 00/123-456, 06 00/654-321": "0600123456", "00-11 / 00-12": "0011", "00 123 ext. 4": "00123",
	} {
		dispatcher.Phone = phone
		testkit.Must(t, s.App.Accounts.Update(t.Context(), dispatcher))
		if page := html.UnescapeString(driver.Get("/trip").Body); !strings.Contains(page, `href="tel:`+dial+`"`) {
			t.Errorf("%q is not dialled as %s", phone, dial)
		}
	}
}

func TestAnUnreadOrderComesBeforeTheButtons(t *testing.T) {
	s, order := tripSite(t)
	orderFirst := func() bool {
		page := s.As("driver@UZ").Get("/trip?lang=en").Want(http.StatusOK, "I am ready", `id="order-`).Body
		return strings.Index(page, `id="order-`) < strings.Index(page, "I am ready")
	}
	if !orderFirst() {
		t.Error("the buttons hide an unread order")
	}
	s.Do("driver@UZ", "order.acknowledge", testkit.With{"order": order})
	if orderFirst() {
		t.Error("an acknowledged order hides the buttons")
	}
}
