package network

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Default is the built-in network that is served unless another is named.
const Default = "border"

// MaxBytes limits a network file; the largest built-in one is a small fraction of it.
const MaxBytes = 256 << 10

//go:embed builtin
var builtin embed.FS

// Builtins lists the names of the built-in networks.
func Builtins() []string {
	files, _ := fs.Glob(builtin, "builtin/*.yaml") // The pattern is constant and well-formed.
	for i, file := range files {
		files[i] = strings.TrimSuffix(strings.TrimPrefix(file, "builtin/"), ".yaml")
	}
	return files
}

// Builtin returns a built-in network by name.
func Builtin(name string) (*Network, error) {
	file, err := builtin.ReadFile("builtin/" + name + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("no built-in network %q; there are: %s", name, strings.Join(Builtins(), ", "))
	}
	return Parse(file)
}

// Mistake is one thing wrong with a network file.
type Mistake struct {
	Line  int
	Path  string // Such as "sections[2].ends".
	Kind  string // Names its text in the catalogue.
	Value string
}

// Phrase gives the mistake's text in the catalogue.
func (m Mistake) Phrase() (string, map[string]any) {
	return "network.mistake." + m.Kind, map[string]any{"line": m.Line, "path": m.Path, "value": m.Value}
}

// Mistakes is the error that [Parse] returns: all that it found, in the order of the file.
type Mistakes []Mistake

func (ms Mistakes) Error() string {
	lines := make([]string, len(ms))
	for i, m := range ms {
		lines[i] = fmt.Sprintf("line %d: %s: %s %q", m.Line, m.Path, strings.ReplaceAll(m.Kind, "_", " "), m.Value)
	}
	return strings.Join(lines, "\n")
}

// Parse reads and validates a network file.
func Parse(file []byte) (*Network, error) {
	if len(file) > MaxBytes {
		return nil, Mistakes{{Line: 1, Kind: "too_large", Value: fmt.Sprint(MaxBytes >> 10)}}
	}
	file, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), file)
	if err != nil || !utf8.Valid(file) {
		return nil, Mistakes{{Line: 1, Kind: "encoding"}}
	}
	n := &Network{source: strings.ReplaceAll(string(file), "\r\n", "\n")}
	tokens := lexer.Tokenize(n.source)
	for _, t := range tokens {
		switch t.Type {
		case token.AliasType, token.InfinityType, token.NanType:
			// Aliases would let a small file expand without bound, and no figure is infinite.
			return nil, Mistakes{{Line: t.Position.Line, Kind: "syntax", Value: t.Value}}
		case token.IntegerType, token.OctetIntegerType, token.FloatType:
			// A text keeps its digits: clause 8.10 is not clause 8.1. A figure is still read as a number.
			t.Type = token.StringType
		}
	}
	tree, err := parser.Parse(tokens, 0)
	if err != nil {
		return nil, unreadable(err)
	}
	for _, doc := range tree.Docs {
		if doc.Body != nil && doc.Body.Type() != ast.DirectiveType {
			if err := yaml.NodeToValue(doc.Body, n, yaml.Strict()); err != nil {
				return nil, unreadable(err)
			}
			break
		}
	}
	mistakes := n.validate()
	if len(mistakes) == 0 {
		return n, nil
	}
	for i := range mistakes {
		mistakes[i].Line = lineOf(tree, mistakes[i].Path)
	}
	slices.SortStableFunc(mistakes, func(a, b Mistake) int { return a.Line - b.Line })
	return nil, mistakes
}

func unreadable(err error) Mistakes {
	if at, ok := errors.AsType[yaml.Error](err); ok && at.GetToken() != nil {
		return Mistakes{{Line: at.GetToken().Position.Line, Kind: "syntax", Value: at.GetMessage()}}
	}
	return Mistakes{{Line: 1, Kind: "syntax", Value: err.Error()}}
}

// lineOf finds the line of a path or, for something missing, of the nearest thing around it.
func lineOf(tree *ast.File, path string) int {
	if slices.ContainsFunc(tree.Docs, func(d *ast.DocumentNode) bool { return d.Body == nil }) {
		return 1 // The library cannot search an empty document.
	}
	for ; path != ""; path = path[:max(0, strings.LastIndexAny(path, ".["))] {
		if query, err := yaml.PathString("$." + path); err == nil {
			if node, err := query.FilterFile(tree); err == nil && node != nil {
				return node.GetToken().Position.Line
			}
		}
	}
	return 1
}
