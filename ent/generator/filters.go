package main

import (
	"fmt"

	"entgo.io/ent/entc/gen"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/schema/expose"
)

// comparison is one way to filter on a field. Func names it in package relay.
type comparison struct{ Func, suffix, words string }

var (
	equal    = comparison{"EQ", "", "is this"}
	oneOf    = comparison{"In", "In", "is one of these"}
	contains = comparison{"Contains", "Contains", "contains this, in any case"}
	ranges   = []comparison{
		{"GT", "GT", "is greater than this"},
		{"GTE", "GTE", "is this or greater"},
		{"LT", "LT", "is less than this"},
		{"LTE", "LTE", "is this or less"},
	}
)

func comparisons(f *gen.Field) []comparison {
	switch {
	case f.Name == "id", f.IsEnum(), f.IsString() && f.HasGoType():
		return []comparison{equal, oneOf}
	case f.IsString():
		return []comparison{equal, oneOf, contains}
	case f.IsBool():
		return []comparison{equal}
	case f.Type.Type.Integer():
		return append([]comparison{equal}, ranges...)
	default:
		return ranges
	}
}

// filter is one field of a where input: on Field with Compare, or through Edge.
type filter struct {
	Name    string
	Field   *gen.Field
	Compare comparison
	Edge    *gen.Edge
}

func filters(t *gen.Type) []filter {
	var all []filter
	for _, f := range append([]*gen.Field{t.ID}, t.Fields...) {
		if f != t.ID && (!has[expose.Filter](f.Annotations) || !shown(f.Annotations)) {
			continue
		}
		for _, c := range comparisons(f) {
			all = append(all, filter{Name: camel(f.Name) + c.suffix, Field: f, Compare: c})
		}
	}
	for _, e := range t.Edges {
		if has[expose.Filter](e.Annotations) && shown(e.Type.Annotations) {
			all = append(all, filter{Name: "has" + pascal(snake(edgeName(e))) + "With", Edge: e})
		}
	}
	return all
}

// whereInput is bound to a map, so that one compiler in package relay serves every entity.
func whereInput(t *gen.Type, object *ast.Definition) *ast.Definition {
	name := t.Name + "WhereInput"
	input := &ast.Definition{
		Kind:        ast.InputObject,
		Name:        name,
		Description: fmt.Sprintf("Conditions on a `%s`. All that are given must hold.", t.Name),
		Directives:  goModel("map[string]interface{}"),
		Fields: ast.FieldList{
			{Name: "not", Type: ast.NamedType(name, nil), Description: "This does not hold."},
			{Name: "and", Type: listOf(name), Description: "All of these hold."},
			{Name: "or", Type: listOf(name), Description: "At least one of these holds."},
		},
	}
	for _, f := range filters(t) {
		field := &ast.FieldDefinition{Name: f.Name}
		if f.Edge != nil {
			field.Type = ast.NamedType(f.Edge.Type.Name+"WhereInput", nil)
			field.Description = fmt.Sprintf("`%s` leads to something that you may read and that matches this.", edgeName(f.Edge))
		} else {
			compared := object.Fields.ForName(camel(f.Field.Name))
			field.Type = ast.NamedType(compared.Type.Name(), nil)
			if f.Compare == oneOf {
				field.Type = listOf(compared.Type.Name())
			}
			field.Description = fmt.Sprintf("`%s` %s.", compared.Name, f.Compare.words)
		}
		input.Fields = append(input.Fields, field)
	}
	return input
}
