// Package graph is the API's schema, and the executor that gqlgen generates for it.
package graph

import (
	_ "embed"
	"sync"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
)

// SDL is the whole schema.
//
//go:embed schema.graphql
var SDL string

// Schema returns SDL, parsed. It is what the server validates against and introspects.
var Schema = sync.OnceValue(func() *ast.Schema {
	schema := gqlparser.MustLoadSchema(&ast.Source{Name: "schema.graphql", Input: SDL})
	delete(schema.Directives, "defer") // The parser declares it, and no transport here delivers it.
	return schema
})
