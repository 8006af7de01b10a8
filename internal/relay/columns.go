package relay

import (
	"context"
	"slices"
	"strings"

	"entgo.io/ent/dialect/sql"
	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// columnsFor returns the columns that the context's field needs of its page, with spaces between them. It returns "", for all,
// unless that field is this table's connection and selects only columns and edges: a resolver may read anything of its row.
func (t *Table) columnsFor(ctx context.Context, order *Order) string {
	field := graphql.GetFieldContext(ctx)
	if field == nil || field.Field.Field == nil || field.Field.Definition.Type.NamedType != t.Connection {
		return ""
	}
	columns, known := []string{"id"}, true
	if order != nil {
		columns = append(columns, t.Orders[order.Field])
	}
	ofRow := func(selected *ast.Field) {
		needs, plain := t.Columns[selected.Name]
		columns, known = append(columns, needs...), known && (plain || selected.Name == "__typename")
	}
	eachField(field.Field.Selections, func(part *ast.Field) {
		switch part.Name {
		case "nodes":
			eachField(part.SelectionSet, ofRow)
		case "edges":
			eachField(part.SelectionSet, func(ofEdge *ast.Field) { eachField(ofEdge.SelectionSet, ofRow) })
		}
	})
	if slices.Sort(columns); !known {
		return ""
	}
	return strings.Join(slices.Compact(columns), " ")
}

// eachField goes into every fragment, also one that will be skipped.
func eachField(selections ast.SelectionSet, visit func(*ast.Field)) {
	for _, selection := range selections {
		switch selection := selection.(type) {
		case *ast.Field:
			visit(selection)
		case *ast.InlineFragment:
			eachField(selection.SelectionSet, visit)
		case *ast.FragmentSpread:
			eachField(selection.Definition.SelectionSet, visit)
		}
	}
}

func only(columns string, q *sql.Selector) *sql.Selector {
	if columns != "" {
		q.Select(q.Columns(strings.Fields(columns)...)...)
	}
	return q
}
