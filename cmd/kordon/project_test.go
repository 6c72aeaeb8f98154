package main

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kordon/gateway/testkit"
	"kordon/i18n"
)

const root = "../.."

func walk(t *testing.T, visit func(path string, entry fs.DirEntry)) {
	t.Helper()
	testkit.Must(t, fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		} else if err == nil {
			visit(path, entry)
		}
		return err
	}))
}

func TestImportsPointInwards(t *testing.T) {
	may := map[string][]string{
		"gauge": {}, "i18n": {}, "border": {"gauge"}, "billing": {"border", "gauge"},
		"templates": {"gauge", "border", "billing", "i18n"},
		"gateway":   {"gauge", "border", "billing", "i18n", "templates"},
		"cmd":       {"gauge", "border", "billing", "i18n", "templates", "gateway"},
	}
	worldly := []string{"os", "net", "net/http", "database/sql", "crypto/rand"}
	checked := 0
	walk(t, func(path string, entry fs.DirEntry) {
		pkg, err := build.ImportDir(filepath.Join(root, path), 0)
		if !entry.IsDir() || err != nil {
			return
		}
		checked++
		top, _, _ := strings.Cut(path, "/")
		for _, imported := range pkg.Imports {
			inner, own := strings.CutPrefix(imported, "kordon/")
			inner, _, _ = strings.Cut(inner, "/")
			if own && inner != top && !slices.Contains(may[top], inner) || pure(path) && slices.Contains(worldly, imported) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	})
	if checked < len(may) {
		t.Errorf("only %d packages were found", checked)
	}
}

// A new subject needs no entry: it lies between the rules and the offers, as works and books do.
func TestTheLayersOfBorderImportOnlyDownwards(t *testing.T) {
	layers := map[string]int{"/record": -3, "/network": -3, "/f2": -3, "/track": -2, "/hindrance": -2, "/yard": -2, "/consist": -2, "/faultbook": -2, "": -1, "/offer": 1}
	checked := 0
	walk(t, func(path string, _ fs.DirEntry) {
		own, inside := strings.CutPrefix(path, "border")
		pkg, err := build.ImportDir(filepath.Join(root, path), 0)
		if !inside || err != nil {
			return
		}
		for _, imported := range pkg.Imports {
			if other, inside := strings.CutPrefix(imported, "kordon/border"); inside {
				if checked++; layers[other] > layers[own] {
					t.Errorf("%s imports %s, which lies above it", path, imported)
				}
			}
		}
	})
	if checked < len(layers) {
		t.Errorf("only %d imports were found", checked)
	}
}

func pure(path string) bool {
	top, _, _ := strings.Cut(path, "/")
	return top == "gauge" || top == "border" || top == "billing"
}

func sources(t *testing.T, visit func(path, text string)) {
	t.Helper()
	walk(t, func(path string, _ fs.DirEntry) {
		if strings.HasSuffix(path, ".html") || strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			text, err := os.ReadFile(filepath.Join(root, path))
			testkit.Must(t, err)
			visit(path, string(text))
		}
	})
}

func TestRulesReadNoClockAndNoUnseededChance(t *testing.T) {
	world := regexp.MustCompile(`time\.(Now|Since|Until)\(|\brand\.(N\(|Int|Uint|Float|Perm|Shuffle)`)
	sources(t, func(path, text string) {
		if pure(path) && world.MatchString(text) {
			t.Errorf("%s has %s", path, world.FindString(text))
		}
	})
}

// A mistyped tag gives an empty list, which looks like a free track. So a tag is spelt only beside its table.
func TestOnlyTheRulesSpellTagsAndTemplatesReadNoState(t *testing.T) {
	query := regexp.MustCompile(`\.(?:Find|List|Latest)\((?:\w+\.)?[tT]x, ([^,)]+)`)
	asked := map[string]bool{"gateway/replay/expect.go": true, "gateway/api/operators.go": true} // A scenario or a client names the tag.
	sources(t, func(path, text string) {
		for _, match := range query.FindAllStringSubmatch(text, -1) {
			if !pure(path) && !asked[path] && match[1] != "record.All" {
				t.Errorf("%s finds records by %s instead of a named query", path, match[1])
			}
		}
		if strings.HasPrefix(path, "templates/") && strings.Contains(text, "record.Tx") {
			t.Errorf("%s reads the state", path)
		}
	})
}

// A key that is put together at run time is beyond this test; it fails whichever test words it.
func TestEveryKeyInTheSourceHasAText(t *testing.T) {
	uses := map[string]*regexp.Regexp{
		"refusal.": regexp.MustCompile(`Refuse\("([^"]+)",`),
		"invalid.": regexp.MustCompile(`Invalid\([^,()]+, "([^"]+)",`),
		"":         regexp.MustCompile(`(?:\.T\(|\.As\(|\{\{t |\(t |Term\(|[bB]adge\("\w*", )"([a-z][^"@]+)"[,) }]\s*[^+\s]`),
	}
	found := 0
	sources(t, func(path, text string) {
		for prefix, use := range uses {
			for _, match := range use.FindAllStringSubmatch(text, -1) {
				if found++; !i18n.Builtin().Has(prefix+match[1]) && !strings.Contains(path, "/f2") && match[1] != "key" {
					t.Errorf("%s: no text for %s%s", path, prefix, match[1])
				}
			}
		}
	})
	if found < 300 {
		t.Errorf("only %d keys were found", found)
	}
}
