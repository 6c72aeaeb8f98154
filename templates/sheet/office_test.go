package sheet_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/i18n"
	"kordon/templates/sheet"
)

func TestAnOfficeProgramShowsEveryMinuteOfADayAsItWas(t *testing.T) {
	office, dir := testkit.Program(t, "soffice", "libreoffice"), t.TempDir()
	var rows []sheet.Row
	want := []string{"Time"}
	for minute := range 24 * 60 {
		at := time.Date(2027, 1, 11, 0, minute, 0, 0, time.UTC)
		rows, want = append(rows, sheet.Row{Cells: []any{sheet.Clock(at)}}), append(want, at.Format("15:04"))
	}
	var file bytes.Buffer
	table := sheet.Table{Columns: []sheet.Column{{Title: "Time"}}, Rows: sheet.Rows(rows)}
	testkit.Must(t, sheet.XLSX(&file, i18n.Builtin().Printer(i18n.EN, time.UTC), table))
	testkit.Must(t, os.WriteFile(filepath.Join(dir, "day.xlsx"), file.Bytes(), 0o600))

	const asShown = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true"
	convert := exec.CommandContext(t.Context(), office, "-env:UserInstallation=file://"+filepath.ToSlash(dir)+"/profile",
		"--headless", "--convert-to", asShown, "--outdir", dir, filepath.Join(dir, "day.xlsx"))
	if out, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	shown, err := os.ReadFile(filepath.Join(dir, "day.csv"))
	testkit.Must(t, err)
	if got := strings.Fields(string(shown)); !slices.Equal(got, want) {
		t.Errorf("the minutes are shown as %v", got)
	}
}
