// Command printschema joins graph/sdl into graph/schema.graphql, without the directives that
// only gqlgen reads. Run it from the repository's root, through `make generate`.
package main

import (
	"bytes"
	"log"
	"os"
	"path/filepath"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/formatter"
)

func main() {
	if err := write(); err != nil {
		log.Fatal(err)
	}
}

func write() error {
	paths, err := filepath.Glob("graph/sdl/*.graphql")
	if err != nil {
		return err
	}
	var sources []*ast.Source
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sources = append(sources, &ast.Source{Name: path, Input: string(text)})
	}
	schema, err := gqlparser.LoadSchema(sources...)
	if err != nil {
		return err
	}
	schema.Directives = nil
	for _, definition := range schema.Types {
		definition.Directives = nil
		for _, field := range definition.Fields {
			field.Directives = field.Directives.ForNames("deprecated")
		}
	}
	out := bytes.NewBufferString("# Code generated from graph/sdl by `make generate`. DO NOT EDIT.\n\n")
	formatter.NewFormatter(out, formatter.WithIndent("  ")).FormatSchema(schema)
	return os.WriteFile("graph/schema.graphql", out.Bytes(), 0o644)
}
