package api

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/limits"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

// signInFields need no caller, and open their own transactions: login must not hold a
// connection while it waits its turn to hash.
var signInFields = map[string]bool{"login": true, "refreshTokens": true}

// mutationCost allows about fifty mutations in a request, and one guess at a password.
func mutationCost(field string) int {
	if field == "login" {
		return limits.MaxCost * 3 / 5
	}
	return limits.MaxCost / 51
}

// resolveMutationField gives each root field a transaction of its own. The fields of its
// answer are read after the commit, so a failure there undoes nothing.
func (e *Executor) resolveMutationField(ctx context.Context, next graphql.Resolver) (any, error) {
	field := graphql.GetFieldContext(ctx)
	if field.Object != "Mutation" || signInFields[field.Field.Name] {
		return next(ctx)
	}
	if _, err := viewer.Require(ctx); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, e.db, func(ctx context.Context) (any, error) {
		if err := e.checkIDs(ctx, field.Field.Field); err != nil {
			return nil, err
		}
		return next(ctx)
	})
}

// checkIDs refuses any id, wherever it is in the arguments, of a row that the caller may not
// read. A foreign key would take another tenant's row as gladly as one's own.
func (e *Executor) checkIDs(ctx context.Context, field *ast.Field) error {
	paths := idPaths{}
	arguments := field.ArgumentMap(graphql.GetOperationContext(ctx).Variables)
	for _, argument := range field.Definition.Arguments {
		paths.collect(argument.Name, argument.Type, arguments[argument.Name])
	}
	ids := slices.Sorted(maps.Keys(paths))
	rows, err := e.db.Noders(ctx, ids)
	if err != nil {
		return err
	}
	var faults fault.Fields
	for i, row := range rows {
		if row == nil {
			faults.Add(insideInput(paths[ids[i]]), "was not found")
		}
	}
	if faults != nil {
		return faults.As(fault.NotFound)
	}
	return nil
}

func insideInput(path string) string { return strings.TrimPrefix(path, "input.") }

// idPaths has the first place where each id stands.
type idPaths map[string]string

func (p idPaths) collect(path string, of *ast.Type, value any) {
	switch {
	case value == nil:
	case of.Elem != nil:
		for i, item := range graphql.CoerceList(value) {
			p.collect(fmt.Sprintf("%s.%d", path, i), of.Elem, item)
		}
	case of.NamedType == "ID":
		if id := fmt.Sprint(value); p[id] == "" {
			p[id] = path
		}
	default:
		object, _ := value.(map[string]any)
		for _, field := range graph.Schema().Types[of.NamedType].Fields {
			p.collect(path+"."+field.Name, field.Type, object[field.Name])
		}
	}
}
