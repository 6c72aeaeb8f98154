package main

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"kordon/gateway/testkit"
)

// gatherNotices runs .ci/notices on the program in a folder.
func gatherNotices(t *testing.T, folder, system string) (string, error) {
	t.Helper()
	script, err := os.ReadFile("../../.ci/notices")
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(testkit.Program(t, "sh"), "-c", string(script), "notices", ".")
	cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOOS="+system)
	out, err := cmd.CombinedOutput()
	if strings.Contains(string(out), runtime.Version()+" has no licence") && os.Getenv("CI") != "true" {
		t.Skip("this Go was packaged without its licence, so it cannot build a release")
	}
	return string(out), err
}

func TestAReleaseCarriesItsNotices(t *testing.T) {
	text, err := gatherNotices(t, ".", runtime.GOOS)
	if err != nil {
		t.Fatalf("%v: …%s", err, text[max(0, len(text)-300):])
	}
	for _, want := range []string{
		"SIL OPEN FONT LICENSE", "Reserved Font Name Liberation", runtime.Version() + ": LICENSE", runtime.Version() + ": PATENTS",
		"== modernc.org/sqlite v", ": LICENSE-3RD-PARTY.md", ": json/LICENSE", ": NOTICE", ": THIRD-PARTY-NOTICES",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	for _, unwanted := range []string{"== github.com/go-rod/rod", "notice_response.go", ": testdata/"} {
		if strings.Contains(text, unwanted) {
			t.Errorf("the notices have %q", unwanted)
		}
	}
}

func TestAModuleWithoutALicenceStopsTheReleaseThatLinksIt(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, fstest.MapFS{
		"go.mod":             {Data: []byte("module program\nrequire bare.example v1.0.0\nreplace bare.example => ./bare\n")},
		"main.go":            {Data: []byte("package main\n")},
		"main_windows.go":    {Data: []byte("package main\nimport _ \"bare.example\"\n")},
		"bare/go.mod":        {Data: []byte("module bare.example\n")},
		"bare/licence.go":    {Data: []byte("package bare\n")},
		"bare/NOTICE":        {Data: []byte("A notice is no licence.\n")},
		"bare/inner/LICENSE": {Data: []byte("This covers only the inner part.\n")},
	}); err != nil {
		t.Fatal(err)
	}
	if text, err := gatherNotices(t, folder, "linux"); err != nil || strings.Contains(text, "bare.example") {
		t.Errorf("for Linux, which does not link it: %v: %s", err, text)
	}
	if text, err := gatherNotices(t, folder, "windows"); err == nil || !strings.Contains(text, "bare.example v1.0.0 has no licence") {
		t.Errorf("for Windows: %v: …%s", err, text[max(0, len(text)-300):])
	}
}
