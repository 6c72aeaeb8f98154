package api_test

import (
	"net/http"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gauge"
	"kordon/i18n"
	"kordon/templates/paper/papertest"
)

func siteWithList(t *testing.T, millimetres int, list string) (*site.Site, string) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3").Do("dispatcher@zahony", "train.plan", testkit.With{
		"train": "45210", "kind": "freight", "gauge": millimetres, "from": "zahony", "to": "loop3",
		"departs": testkit.Start.Add(7 * time.Hour),
	})
	return s, "/lists/" + s.ID("dispatcher@zahony", "list.attach", testkit.With{"train": "45210", "list": list})
}

func exampleList(t *testing.T, name string) string {
	file, err := os.ReadFile("../../examples/trainlists/" + name)
	testkit.Must(t, err)
	return string(file)
}

func TestATrainListIsPrintedInBothLanguages(t *testing.T) {
	s, path := siteWithList(t, 1520, exampleList(t, "1520-last-wagon-piped.csv"))
	customs := s.As("customs@eperjeske")
	customs.API(path+"/report").Want(http.StatusOK, `"rule":"brake.tail"`, `"moves":[{"wagon":30`)
	printed := func(paper string, wants ...string) {
		text := strings.Join(strings.Fields(papertest.Text(t, []byte(customs.API(path+paper).Want(http.StatusOK).Body))), " ")
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q", paper, want)
			}
		}
	}
	printed("/pdf", "Vonatterhelési kimutatás", "Натурний лист поїзда", "61001004", "пролітна труба", "Nem közlekedhet", "1 920")
	printed("/certificate", "Fékbárca", "Разом 116 812", "634", "Оглядач вагонів УЗ")
	s.Do("dispatcher@zahony", "list.attach", testkit.With{"train": "45210", "list": exampleList(t, "1520-fit.csv")})
	printed("/certificate", "замінено новішим")
	customs.API("/lists/none/pdf").Want(http.StatusNotFound)
}

func TestAnExportedListReadsBackTheSame(t *testing.T) {
	const full = "number;type;axles;tare_t;load_t;length_m;coupler_mm;hand_brake_axles;brake;blocks;mode;braked_t;" +
		"danger;plate;coupling;destination;permit;notes\n" +
		"01234567;tipper_vs50;4;23,805;0;13,92;1040;0;pipe;composite;empty;0;2.3+8;268/1005;mixed;Győr;=Rk 1;escort, out of gauge, +1 fő\n" +
		"315553751001;;2;8;12,345;;;;;;;;igen;;;;;\n"
	for _, file := range []string{full, exampleList(t, "file-message-02.txt")} {
		want, err := gauge.Read([]byte(file))
		testkit.Must(t, err)
		want.Train = ""
		s, path := siteWithList(t, 1520, file)
		for _, lang := range i18n.Langs {
			book := s.As("dispatcher@loop3").Get("/api/v1" + path + "/xlsx?lang=" + string(lang)).Want(http.StatusOK)
			if got, err := gauge.Read([]byte(book.Body)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %v\n got %+v\nwant %+v", lang, err, got, want)
			}
		}
	}
}

func TestTAFMessages(t *testing.T) {
	const companies = "/taf?sender=0001&recipient=0002"
	const codes = companies + "&origin=hu+1&destination=UA2&locomotive_t=116&locomotive_m=18"
	s, path := siteWithList(t, 1435, exampleList(t, "1435-fit.csv"))
	v := s.As("dispatcher@zahony")
	v.API(path+codes).Want(http.StatusOK, "<TrainWeight>1556<", "<CountryCodeISO>HU<")
	v.API(path+companies).Want(http.StatusUnprocessableEntity, "is no location")

	request := s.ID("dispatcher@zahony", "line.request", testkit.With{"train": "45210", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	s.Wait(7*time.Hour + 12*time.Minute)
	left := s.ID("dispatcher@zahony", "line.depart", testkit.With{"train": "45210"})
	arrived := s.ID("dispatcher@loop3", "line.arrive", testkit.With{"train": "45210"})
	v.API("/messages/"+left+companies+"&location=HU1").Want(http.StatusOK, "Status>02<", ">+0012<")
	v.API("/messages/"+arrived+companies+"&location=UA2").Want(http.StatusOK, "Status>01<")
	v.API("/messages/" + request + companies + "&location=HU1").Want(http.StatusUnprocessableEntity)

	s, path = siteWithList(t, 1520, exampleList(t, "1520-fit.csv"))
	s.As("dispatcher@zahony").API(path+codes).Want(http.StatusUnprocessableEntity, "An 8-digit number such as 61001004")
}
