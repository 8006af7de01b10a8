package main

import (
	"fmt"
	"strings"

	"entgo.io/contrib/entgql"
	"entgo.io/ent/entc/gen"
	"entgo.io/ent/schema"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/expose"
)

// shapeSDL brings entgql's SDL in line with the code that the templates write.
func shapeSDL(g *gen.Graph, s *ast.Schema) error {
	delete(s.Types, "Time") // These are with the hand-written scalars.
	delete(s.Types, "Int64")
	for name, description := range map[string]string{
		"Query":    "What can be read. Every list holds only what you may see.",
		"Node":     "Anything that `node` can fetch by its id.",
		"Cursor":   "An opaque position in one order of a list.",
		"PageInfo": "Where a page stands in its list.",
	} {
		s.Types[name].Description = description
	}
	s.Types["Query"].Fields.ForName("node").Description = "Anything, by its id. Null if it does not exist or you may not see it."
	s.Types["Query"].Fields.ForName("nodes").Description =
		fmt.Sprintf("Up to %d things, by their ids, in the same order and with null where `node` gives null.", relay.MaxPageSize)
	s.Types["Cursor"].Directives = goModel(module + "/internal/relay.Cursor")
	s.Types["PageInfo"].Directives = goModel(module + "/internal/relay.PageInfo")
	s.Types["OrderDirection"].Directives = goModel("entgo.io/contrib/entgql.OrderDirection")
	for _, t := range g.Nodes {
		if shown(t.Annotations) {
			shapeObject(t, s)
			shapeLists(t, s)
		}
	}
	for _, definition := range s.Types {
		for _, field := range definition.Fields {
			shapeField(definition, field)
		}
	}
	return nil
}

func shapeObject(t *gen.Type, s *ast.Schema) {
	object := s.Types[t.Name]
	var comment schema.CommentAnnotation
	decode(t.Annotations[comment.Name()], &comment)
	object.Description = comment.Text
	for _, a := range amounts(t) {
		object.Fields = append(object.Fields,
			&ast.FieldDefinition{Name: camel(a.Name), Type: ast.NonNullNamedType("Money", nil), Description: a.Field.Comment()})
	}
	for _, e := range t.Edges {
		if field := object.Fields.ForName(edgeName(e)); field != nil {
			field.Description = e.Comment()
			// A required edge may lead to a hidden row, which must not null its parent.
			field.Type.NonNull = !e.Unique
		}
	}
	for _, input := range []*ast.Definition{s.Types["Create"+t.Name+"Input"], s.Types["Update"+t.Name+"Input"]} {
		for _, e := range t.Edges {
			if input != nil && input.Fields.ForName(camel(e.Name)+"ID") != nil {
				input.Fields.ForName(camel(e.Name) + "ID").Description = e.Comment()
			}
		}
	}
	for _, f := range t.EnumFields() {
		name := annotation[entgql.Annotation](f.Annotations).Type
		if name == "" {
			name = t.Name + pascal(f.Name)
		}
		if enum := s.Types[name]; enum != nil {
			enum.Description = f.Comment()
			for _, value := range enum.EnumValues {
				value.Description = annotation[expose.EnumValues](f.Annotations).Descriptions[value.Name]
			}
		}
	}
}

func shapeLists(t *gen.Type, s *ast.Schema) {
	s.AddTypes(whereInput(t, s.Types[t.Name]))

	connection := s.Types[t.Name+"Connection"]
	if connection == nil { // Nothing lists it.
		delete(s.Types, t.Name+"Order")
		delete(s.Types, t.Name+"OrderField")
		return
	}
	connection.Description = fmt.Sprintf("A page of `%s`.", t.Name)
	connection.Fields.ForName("totalCount").Description = "How many match, on all pages. It is counted only when selected."
	nodes := listOf(t.Name)
	nodes.NonNull = true
	connection.Fields = append(connection.Fields,
		&ast.FieldDefinition{Name: "nodes", Type: nodes, Description: "The page's items, without their cursors."})

	s.Types[t.Name+"Order"].Directives = goModel(module + "/internal/relay.Order")
	fields := s.Types[t.Name+"OrderField"]
	fields.Directives = goModel(module + "/internal/scalar.String")
	for _, o := range orders(t) {
		description := fmt.Sprintf("By `%s`.", camel(strings.TrimSuffix(o.Field.Name, "_minor")))
		if o.Field == t.ID {
			description = "In the order of creation. This is the default."
		}
		fields.EnumValues.ForName(o.Name).Description = description
	}
}

func shapeField(parent *ast.Definition, field *ast.FieldDefinition) {
	if cleared, ok := strings.CutPrefix(field.Name, "clear"); ok && parent.Kind == ast.InputObject {
		field.Description = fmt.Sprintf("Set `%s` to null.", camel(snake(cleared)))
	}
	entity, ok := strings.CutSuffix(field.Type.Name(), "Connection")
	if !ok {
		return
	}
	field.Arguments.ForName("first").Description =
		fmt.Sprintf("How many to return from the start: %d by default, at most %d.", relay.DefaultPageSize, relay.MaxPageSize)
	field.Arguments.ForName("last").Description = fmt.Sprintf("How many to return from the end, at most %d.", relay.MaxPageSize)
	field.Arguments.ForName("orderBy").Description = "The order. By default the oldest come first."
	field.Arguments = append(field.Arguments, &ast.ArgumentDefinition{
		Name: "where", Type: ast.NamedType(entity+"WhereInput", nil), Description: "Return only those that match.",
	})
}

func listOf(name string) *ast.Type { return ast.ListType(ast.NonNullNamedType(name, nil), nil) }

func goModel(goType string) ast.DirectiveList {
	return ast.DirectiveList{{
		Name:      "goModel",
		Arguments: ast.ArgumentList{{Name: "model", Value: &ast.Value{Kind: ast.StringValue, Raw: goType}}},
	}}
}
