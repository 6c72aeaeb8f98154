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
	v.API(path+companies).Want(http.StatusUnprocessableEntity, "not stored for Záhony")
	v.API(path+strings.Replace(codes, "UA2", "2", 1)).Want(http.StatusUnprocessableEntity, "is no location")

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

func TestStoredCodesSpareTheParameters(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3")
	const controller = "controller@MAV"
	s.Do(controller, "undertaking.set", testkit.With{"code": "PLD", "name": "Példa Cargo"})
	s.Do(controller, "train.plan", testkit.With{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "operator": "PLD", "departs": testkit.Start.Add(7 * time.Hour),
	})
	list := "/lists/" + s.ID("operator@PLD", "list.attach", testkit.With{"train": "45210", "list": "number,axles,tare_t,load_t,length_m\n315553751001,4,20,40,14"})
	agent := s.As("operator@PLD")
	agent.API(list+"/taf").Want(http.StatusUnprocessableEntity, "not stored for PLD")

	s.Refused("input.invalid", controller, "taf.set_company", testkit.With{"company": "PLD", "code": "12345"})
	s.Refused("input.not_found", controller, "taf.set_company", testkit.With{"company": "zahony", "code": "1234"})
	s.Refused("input.invalid", controller, "taf.set_place", testkit.With{"place": "zahony", "code": "12345"})
	s.Do(controller, "taf.set_company", testkit.With{"company": "PLD", "code": "9a01", "locomotive_t": 120, "locomotive_m": 18})
	s.Do(controller, "taf.set_company", testkit.With{"company": "MAV", "code": "9002"})
	s.Do(controller, "taf.set_company", testkit.With{"company": "UZ", "code": "9003"})
	s.Do(controller, "taf.set_place", testkit.With{"place": "zahony", "code": "hu 11111"})
	s.Do("admin@UZ", "taf.set_place", testkit.With{"place": "loop3", "code": "UA22222"})
	agent.API(list+"/taf").Want(http.StatusOK, "<Sender>9A01<", "<Recipient>9003<", "<ResponsibleIM>9002<", ">11111<", ">22222<", "<TrainWeight>180<")
	agent.API(list+"/taf?recipient=0007&locomotive_t=80").Want(http.StatusOK, "<Recipient>0007<", "<ResponsibleIM>0007<", "<TrainWeight>140<")
	agent.Get(list).Want(http.StatusOK, `name="origin" value="HU11111"`)
	s.As(controller).Get("/undertakings").Want(http.StatusOK, "UA22222", "/do/taf.set_place?place=chop")

	s.Do("dispatcher@zahony", "line.depart", testkit.With{"train": "45210", "irregular": "without_consent"})
	arrival := s.ID("dispatcher@loop3", "line.arrive", testkit.With{"train": "45210"})
	s.As("system@UZ").API("/messages/"+arrival+"/taf").Want(http.StatusOK, "<Sender>9003<", "<Recipient>9A01<", ">22222<")
}
