package i18n_test

import (
	"strings"
	"testing"
	"time"

	"kordon/i18n"
)

// worded words a text that has one field, as a railway's overlay.
func worded(t *testing.T, lang i18n.Lang, text string, fact any) string {
	t.Helper()
	c, err := i18n.Builtin().Overlay([]byte(`["reason.free_text"]` + "\n" + string(lang) + ` = "` + text + `"`))
	if err != nil {
		t.Fatal(err)
	}
	return c.Printer(lang, time.UTC).T("reason.free_text", "text", fact)
}

func TestHungarianArticles(t *testing.T) {
	for article, facts := range map[string][]any{
		"Az": {"5210", "57", "1", "1520", "1,5", 1250.0, "I", "V", "M62 001", "UZ", "Eperjeske", "SZ", "„ő”", "М62"},
		"A":  {"45210", "15", "152", "15200", 12500.0, "047304", "II", "IV", "X", "V43", "MÁV", "Szalóka", "B", "ЧМЭ3", "2М62", ""},
	} {
		for _, fact := range facts {
			if got := worded(t, i18n.HU, "A(z) {{.text}} sz.", fact); !strings.HasPrefix(got, article+" ") {
				t.Errorf("%q, want %s", got, article)
			}
		}
	}
}

func TestWordsAgreeWithTheirFactAndLeaveItAlone(t *testing.T) {
	const huLoop, ukLoop = "3. sz. Forgalmi Kitérő", "Роз’їзд № 3"
	for _, c := range []struct {
		lang             i18n.Lang
		text, fact, want string
	}{
		{i18n.HU, "a(z) „{{.text}}”", "a(z) 5. állomáson", "az „a(z) 5. állomáson”"},
		{i18n.HU, "Indul {{.text}} állomásról.", huLoop, "Indul a 3. sz. Forgalmi Kitérőről."},
		{i18n.HU, "{{.text}} állomásnak kell", huLoop, "A 3. sz. Forgalmi Kitérőnek kell"},
		{i18n.HU, "{{.text}} állomáson", "Záhony", "Záhony állomáson"},
		{i18n.HU, "{{.text}} állomásköz", "Záhony – " + huLoop, "Záhony – 3. sz. Forgalmi Kitérő állomásköz"},
		{i18n.UK, "Прибув о {{.text}}", "11:05", "Прибув об 11:05"},
		{i18n.UK, "Прибув о {{.text}}", "10:11", "Прибув о 10:11"},
		{i18n.UK, "до {{.text}}", "11:05 о 11:05", "до 11:05 о 11:05"},
		{i18n.UK, "зі станції {{.text}}", ukLoop, "з Роз’їзду № 3"},
		{i18n.UK, "На станції {{.text}}", ukLoop, "На Роз’їзді № 3"},
		{i18n.UK, "на станцію {{.text}}", ukLoop, "на Роз’їзд № 3"},
		{i18n.UK, "Станція {{.text}}", ukLoop, "Роз’їзд № 3"},
		{i18n.UK, "зі станції {{.text}}", "Чоп", "зі станції Чоп"},
	} {
		if got := worded(t, c.lang, c.text, c.fact); got != c.want {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
}

func TestNoTextKeepsAnUndecidedArticle(t *testing.T) {
	_, file := i18n.Builtin().Excerpt("")
	for line := range strings.Lines(file) {
		if strings.Contains(line, "(z)") {
			t.Errorf("only a field may follow a(z): %s", line)
		}
	}
}

func TestAnIssuedPaperKeepsItsArticle(t *testing.T) {
	then, err := i18n.Builtin().Restore(`["reason.free_text"]` + "\n" + `hu = "a(z) {{.text}}"`)
	if err != nil {
		t.Fatal(err)
	}
	if got := then.Printer(i18n.HU, time.UTC).T("reason.free_text", "text", "5"); got != "a(z) 5" {
		t.Errorf("reprinted as %q", got)
	}
}

func TestAnOverlayWithPluralFormsNeedsACount(t *testing.T) {
	_, err := i18n.Builtin().Overlay([]byte(`["format.duration"]` + "\n" + `en = { one = "{{.hours}} hour {{.minutes}}", other = "{{.hours}} hours {{.minutes}}" }`))
	if err == nil || !strings.Contains(err.Error(), "format.duration (en): it has plural forms, but no {{.count}}") {
		t.Errorf("got %v", err)
	}
}
