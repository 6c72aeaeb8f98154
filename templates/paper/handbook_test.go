package paper_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/i18n"
	"kordon/templates/handbook"
	"kordon/templates/paper"
	"kordon/templates/paper/papertest"
)

func TestTheBookletHoldsBothLanguagesAndItsContentsAreTrue(t *testing.T) {
	net, err := network.Builtin(network.Default)
	if err != nil {
		t.Fatal(err)
	}
	book, err := handbook.For(net)
	if err != nil {
		t.Fatal(err)
	}
	reader := handbook.NewReader(i18n.Builtin().Printer(i18n.HU, time.UTC), "")
	pdf, err := paper.Handbook(book, reader, time.Date(2027, 1, 11, 0, 0, 0, 0, time.UTC))
	if err != nil {
		t.Fatal(err)
	}
	pages := papertest.Pages(t, pdf)
	for _, want := range []string{"4.6.1", "Загальні положення", "fékbárca", "Негайно зупиніться!"} {
		if !strings.Contains(strings.Join(strings.Fields(papertest.Text(t, pdf)), " "), want) {
			t.Errorf("%q is missing", want)
		}
	}
	for title, want := range map[string]string{"Сигнали: Батьово": "ПЧВ", "Сканувальний комплекс": "THSCAN"} {
		listed := regexp.MustCompile(title + `\s+(\d+)`).FindStringSubmatch(pages[0])
		if listed == nil {
			t.Fatalf("%q is not in the contents:\n%s", title, pages[0])
		}
		if page, _ := strconv.Atoi(listed[1]); !strings.Contains(pages[page-1], want) {
			t.Errorf("%q is not on page %d", title, page)
		}
	}
}
