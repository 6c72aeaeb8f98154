package pages_test

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
)

const worksDesk, worksNeighbour = "dispatcher@zahony", "dispatcher@eperjeske"

// worksSite has something of every kind open at Záhony.
func worksSite(t *testing.T) *site.Site {
	t.Helper()
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony", "eperjeske"))
	now := s.Desk.Now()
	for i, train := range []string{"45210", "45213"} {
		s.Do(worksDesk, "train.plan", testkit.With{
			"train": train, "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop",
			"departs": now.Add(10*time.Hour + time.Duration(i)*10*time.Minute),
		})
	}
	s.Do(worksDesk, "section.times", testkit.With{"to": "loop3", "kind": "freight", "base_minutes": 12, "loss_minutes": 1.2})
	s.Do(worksDesk, "order.add", testkit.With{"train": "45210", "item": "22.2.9", "slots": testkit.With{"excess_m": 40}})
	fault := s.ID(worksDesk, "crossing.fail", testkit.With{"to": "loop3", "chainage": "3+05", "damage": "half_barrier", "crossing": "SR 2"})
	s.Do(worksDesk, "fault.notify", testkit.With{"fault": fault, "name": "Example <Technician>", "post": "signalling", "via": "phone"})
	s.Do(worksDesk, "crossing.fail", testkit.With{"to": "eperjeske", "chainage": "31+20", "damage": "full_barrier"})
	s.Do(worksDesk, "fault.counter", testkit.With{"counter": "Hívó & A.1", "reading": 41, "reason": "signal_failure"})
	s.Do(worksDesk, "fault.counter", testkit.With{"counter": "Oldó", "reading": 7, "reason": "held_train"})
	application := testkit.With{
		"to": "eperjeske", "starts": now.AddDate(0, 2, 5), "ends": now.AddDate(0, 2, 6), "diversion": true,
		"work": "bridge_works", "in_charge": "Example Foreman", "afterwards": "40 km/h",
	}
	s.Do(worksDesk, "possession.apply", application)
	application["starts"], application["ends"], application["unplanned"] = now, now.Add(6*time.Hour), true
	possession := s.ID(worksDesk, "possession.apply", application)
	s.Do(worksDesk, "possession.approve", testkit.With{"possession": possession, "authority": "Line controller"})
	sendOffer(t, s.As(worksNeighbour), "/works", "message.acknowledge")
	s.Do(worksDesk, "possession.start", testkit.With{"possession": possession})
	return s
}

// offerOn returns the address of the first action for a command on a page.
func offerOn(t *testing.T, v *site.Visitor, page, command string) string {
	t.Helper()
	match := regexp.MustCompile(`"(/do/` + regexp.QuoteMeta(command) + `(\?[^"]*)?)"`).FindStringSubmatch(v.Get(page).Body)
	if match == nil {
		t.Fatalf("%s does not offer %s", page, command)
	}
	return html.UnescapeString(match[1])
}

func sendOffer(t *testing.T, v *site.Visitor, page, command string, fields ...string) {
	t.Helper()
	v.Post(offerOn(t, v, page, command), append(fields, "_back", page)...).WantRedirect(page)
}

func TestTheWorksPagesReadInEveryLanguageAndOfferOnlyWhatARoleMayDo(t *testing.T) {
	s := worksSite(t)
	dispatcher, master, auditor := s.As(worksDesk), s.As("stationmaster@zahony"), s.As("auditor@MAV")
	for _, page := range []string{"/works", "/works/faults", "/works/departures", "/works/items"} {
		for _, lang := range i18n.Langs {
			dispatcher.Get(page + "?lang=" + string(lang)).Want(http.StatusOK)
		}
		master.Get(page).Want(http.StatusOK).Without("/do/possession.end", "/do/fault.restore", "/do/order.drop", "/works/items/22")
		auditor.Get(page + "?place=zahony").Want(http.StatusOK).Without("/do/")
		s.As("clerk@MAV").Get(page).Want(http.StatusForbidden)
	}
	auditor.Get("/works?place=nowhere").Want(http.StatusNotFound)
	dispatcher.Get("/works/faults?lang=en").Want(http.StatusOK, "must have a flagman now", "Example &lt;Technician&gt;", "lights alone")
	dispatcher.Get("/works/departures").Want(http.StatusOK, "10:16", "09:54", "would have to wait for train 45210", "45213-2", "40 m longer")
	s.As("dispatcher@chop").Get("/works/faults?place=zahony").Want(http.StatusOK).Without("SR 2")
}

func TestWorkTrainsAreAskedForAndReportedInFromThePage(t *testing.T) {
	s := worksSite(t)
	v := s.As(worksDesk)
	sendOffer(t, v, "/works", "work.request", "gauge", "1435", "chainage", "31+20", "minutes", "60", "return_minutes", "20", "speed_kmh", "25",
		"units.1.number", "2", "units.1.name", "tamper", "units.1.vehicles", "1", "units.1.serials", "1",
		"units.3.number", "4", "units.3.name", "ballast train", "units.3.vehicles", "3", "units.3.serials", "2, 3, 4")
	group := testkit.With{"train": "MRN 2/4"}
	s.Do(worksNeighbour, "line.grant", testkit.With{"train": "MRN 2/4", "gauge": 1435})
	s.Do(worksDesk, "order.deliver", testkit.With{"order": s.ID(worksDesk, "order.issue", group), "driver": "Example Driver"})
	s.Do(worksDesk, "line.depart", group)
	sendOffer(t, v, "/works", "work.unit_in")
	v.Get("/works").Want(http.StatusOK, "3 (2, 3, 4)").Without("/do/line.return")
	sendOffer(t, v, "/works", "work.unit_in")
	sendOffer(t, v, "/works", "line.return")
	sendOffer(t, v, "/works", "possession.end", "clear", "true")
	v.Get("/works?lang=en").Want(http.StatusOK, "<td>ended</td>")
}

func TestTheFaultBookIsHandedOverFromThePage(t *testing.T) {
	s := worksSite(t)
	v := s.As(worksDesk)
	v.Get(offerOn(t, v, "/works/faults", "fault.hand_over")).Want(http.StatusOK, `name="readings.Oldó" type="text" value=""`, ">Hívó &amp; A.1")
	sendOffer(t, v, "/works/faults", "fault.hand_over", "readings.Hívó & A.1", "41", "readings.Oldó", "7")
	s.Do(worksDesk+"#2", "duty.take", nil)
	relief := s.As(worksDesk + "#2")
	sendOffer(t, relief, "/works/faults", "fault.take_over")
	relief.Get("/works/faults?lang=en").Want(http.StatusOK, "Book handed over. Counters: Hívó &amp; A.1: 41, Oldó: 7.")
}

func TestEveryOrderItemHasAFormWithItsOwnBlanks(t *testing.T) {
	s := worksSite(t)
	v := s.As(worksDesk)
	blank := regexp.MustCompile(`name="slots\.(\w+)"`)
	for _, item := range f2.Items() {
		if len(item.See) > 0 {
			v.Get("/works/items/" + item.ID).Want(http.StatusNotFound)
			continue
		}
		var shown, wanted []string
		for _, match := range blank.FindAllStringSubmatch(v.Get("/works/items/"+item.ID).Want(http.StatusOK).Body, -1) {
			shown = append(shown, match[1])
		}
		for _, slot := range item.Slots() {
			if slot.Fixed == 0 {
				wanted = append(wanted, slot.Name)
			}
		}
		slices.Sort(shown)
		if slices.Sort(wanted); !slices.Equal(slices.Compact(shown), wanted) {
			t.Errorf("%s asks for %v, want %v", item.ID, shown, wanted)
		}
	}
}

func TestAnItemIsFoundFilledInAndRefusedBesideItsBlank(t *testing.T) {
	s := worksSite(t)
	v := s.As(worksDesk)
	v.Get("/works/items?lang=uk&q=alagut&train=45213").Want(http.StatusOK, "Роботи в тунелі", "/works/items/22.2.25?").Without("22.2.24")
	s.Nobody().Get("/handbook/f2/items?lang=en&q=tunnel").Want(http.StatusOK, "at most 15 km/h").Without("/works/items/")
	const form = "/works/items/22.2.25?train=45213&lang=en"
	v.Post(form, "slots.chainage", "12", "slots.place", "zahony").
		Want(http.StatusUnprocessableEntity, `value="12"`, `value="zahony" selected`, `<small id="n-slots.chainage"><b class="error">`)
	v.Post(form, "slots.chainage", "12+00", "slots.place:text", "Example halt", "_back", "/works").WantRedirect("/works")
	s.Read(worksDesk, func(tx *record.Tx) {
		train, _ := border.TrainRef{Train: "45213"}.Find(tx)
		text := s.Desk.Printer(i18n.EN, "zahony").Value(train.Instructions[0].Saying(tx.Net))
		if !strings.HasPrefix(text, "Example halt, chainage 12+00: people are working") {
			t.Errorf("got %s", text)
		}
	})
}

func TestTheCalculatorsNeedNoSignIn(t *testing.T) {
	v := site.New(t).Nobody()
	index := v.Get("/handbook/f2?lang=hu").Want(http.StatusOK)
	for _, calculator := range f2.Calculators() {
		index.Want(http.StatusOK, `"/handbook/f2/`+calculator.ID+`"`)
		v.Get("/handbook/f2/" + calculator.ID + "?lang=uk").Want(http.StatusOK).Without(`id="answer"`)
		if sent := v.Get("/handbook/f2/" + calculator.ID + "?_check=1"); sent.Status != http.StatusOK {
			sent.Want(http.StatusUnprocessableEntity, `class="error"`)
		}
	}
	for query, answer := range map[string]string{
		"hand-brakes?two_axle=13": "Hand brakes to be manned: 3.",
		"following?spacing=station_spacing&leader.leaves=2027-01-11T10:00&leader.base_minutes=12&leader.loss_minutes=1,2": "2027-01-11 10:16",
		"possession?starts=2027-06-30T00:30&ends=2027-06-30T04:00":                                                        "by 2027-06-16",
		"lorry?length_m=18.6&width_m=2.5&height_m=4&offset_mm=50":                                                         "Nothing that was checked",
		"lorry?length_m=18.6": "Not checked, because this is unknown: Width",
	} {
		v.Get("/handbook/f2/"+query+"&_check=1&lang=en").Want(http.StatusOK, answer)
	}
	v.Get("/handbook/f2/shunted-wagon?load=gas_tank&_check=1").Want(http.StatusOK, "may not even be taken up").Without("Nothing that was checked")
	v.Get("/handbook/f2/lorry?width_m=wide&_check=1").Want(http.StatusUnprocessableEntity, `value="wide"`, `<small id="n-width_m"><b class="error">`)
	v.Get("/handbook/f2/nothing").Want(http.StatusNotFound)
}

func TestEveryAppendixIsInTheHandbooksIndex(t *testing.T) {
	v := site.New(t).Nobody()
	anchors := map[string]bool{}
	for appendix := range 33 {
		anchors[v.Get(fmt.Sprintf("/handbook?clause=F.2+%d.1", appendix+1)).Header.Get("Location")] = true
	}
	if delete(anchors, ""); len(anchors) != 33 {
		t.Errorf("the clauses of 33 appendices lead to %d places", len(anchors))
	}
}

func TestTheBoardAndATrainsPageShowWhatF2Says(t *testing.T) {
	s := worksSite(t)
	v := s.As(worksDesk)
	v.Get("/board?lang=en").Want(http.StatusOK, "/works#possession-", "/do/possession.end", "flagman needed at level crossing 31", "must have a flagman now").
		Without(`href="/trains/"`)
	var ids []string
	s.Read(worksDesk, func(tx *record.Tx) {
		for _, train := range border.Trains.Find(tx, "open") {
			ids = append(ids, train.ID)
		}
	})
	v.Get("/trains/"+ids[0]).Want(http.StatusOK, "Latest, ahead of 45213: 2027-01-11 09:54", "40 m longer", "/do/order.drop", "/works/items?")
	v.Get("/trains/"+ids[1]).Want(http.StatusOK, "Earliest, behind 45210: 2027-01-11 10:16", "45213-2")
	s.As("traction@MAV").Get("/trains/" + ids[0]).Want(http.StatusOK).Without("/works")
}
