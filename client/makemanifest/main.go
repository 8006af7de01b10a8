// Command makemanifest writes the operations in genqlient's output as a manifest for `teleops operations push`.
//
//	makemanifest MANIFEST.json GENERATED.go...
//
// It reads the Go constants, and not their sources, since a hash must be of the very text that is sent.
package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"os"
	"strconv"
	"strings"
)

type operation struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Type string `json:"type"`
	Body string `json:"body"`
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 || !strings.HasSuffix(os.Args[1], ".json") {
		log.Fatal("usage: makemanifest MANIFEST.json GENERATED.go...")
	}
	if err := write(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func write(path string, sources []string) error {
	manifest := struct {
		Format     string      `json:"format"`
		Version    int         `json:"version"`
		Operations []operation `json:"operations"`
	}{Format: "apollo-persisted-query-manifest", Version: 1}
	for _, source := range sources {
		found, err := operationsIn(source)
		if err != nil {
			return err
		}
		manifest.Operations = append(manifest.Operations, found...)
	}
	text, err := json.MarshalIndent(manifest, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644)
}

func operationsIn(source string) (found []operation, err error) {
	file, err := parser.ParseFile(token.NewFileSet(), source, nil, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for node := range ast.Preorder(file) {
		constant, ok := node.(*ast.ValueSpec)
		if !ok || len(constant.Values) != 1 {
			continue
		}
		name, isOperation := strings.CutSuffix(constant.Names[0].Name, "_Operation")
		if literal, ok := constant.Values[0].(*ast.BasicLit); ok && isOperation {
			body, err := strconv.Unquote(literal.Value)
			if err != nil {
				return nil, fmt.Errorf("%s: %s: %w", source, name, err)
			}
			kind, _, _ := strings.Cut(strings.TrimSpace(body), " ")
			found = append(found, operation{fmt.Sprintf("%x", sha256.Sum256([]byte(body))), name, kind, body})
		}
	}
	if found == nil {
		return nil, fmt.Errorf("%s has no operations: name a file that genqlient wrote", source)
	}
	return found, nil
}
