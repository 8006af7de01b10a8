package mcp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/vektah/gqlparser/v2/ast"
)

// shape shortens a value of a GraphQL answer, and has the schema of what comes out. Both follow from the
// operation, so they cannot fall behind the API.
type shape struct {
	schema  *jsonschema.Schema
	compact func(value any) any
}

// resultOf is the shape of a root field. A plain list is still to be cut into the page that its schema describes.
func resultOf(root *ast.Field, single bool) shape {
	if single {
		row := objectOf(selected(root, "nodes"))
		return shape{row.schema, func(value any) any {
			if rows := value.(object)["nodes"].([]any); len(rows) > 0 {
				return row.compact(rows[0])
			}
			return nil
		}}
	}
	result := shapeOf(root, root.Definition.Type)
	if root.Definition.Type.Elem != nil {
		result.schema = pageSchema(result.schema)
	}
	return result
}

var scalarTypes = map[string]string{"Int": "integer", "Int64": "integer", "Float": "number", "Boolean": "boolean"}

func shapeOf(field *ast.Field, of *ast.Type) shape {
	switch {
	case of.Elem != nil:
		return listOf(shapeOf(field, of.Elem))
	case of.NamedType == "Money":
		return shape{&jsonschema.Schema{Type: "string"}, func(value any) any {
			return fmt.Sprint(value.(object)["amount"], " ", value.(object)["currency"])
		}}
	case strings.HasSuffix(of.NamedType, "Connection"):
		return pageOf(field)
	case len(field.SelectionSet) > 0:
		return objectOf(field)
	}
	return shape{&jsonschema.Schema{Type: cmp.Or(scalarTypes[of.NamedType], "string")}, func(value any) any { return value }}
}

func listOf(item shape) shape {
	return shape{&jsonschema.Schema{Type: "array", Items: item.schema}, func(value any) any {
		items := []any{}
		for _, each := range value.([]any) {
			if each != nil {
				items = append(items, item.compact(each))
			}
		}
		return items
	}}
}

// objectOf leaves out nulls.
func objectOf(field *ast.Field) shape {
	schema, parts := &jsonschema.Schema{Type: "object", Properties: map[string]*jsonschema.Schema{}}, map[string]shape{}
	for _, selection := range field.SelectionSet {
		child := selection.(*ast.Field)
		part := shapeOf(child, child.Definition.Type)
		part.schema.Description = child.Definition.Description
		parts[child.Alias], schema.Properties[child.Alias] = part, part.schema
		if child.Definition.Type.NonNull {
			schema.Required = append(schema.Required, child.Alias)
		}
	}
	return shape{schema, func(value any) any {
		kept := object{}
		for name, each := range value.(object) {
			if each != nil {
				kept[name] = parts[name].compact(each)
			}
		}
		return kept
	}}
}

func pageOf(connection *ast.Field) shape {
	rows := listOf(objectOf(selected(connection, "nodes")))
	return shape{pageSchema(rows.schema), func(value any) any {
		answer := value.(object)
		page := object{"items": rows.compact(answer["nodes"]), "totalCount": answer["totalCount"]}
		if info, _ := answer["pageInfo"].(object); info["hasNextPage"] == true {
			page["nextCursor"] = info["endCursor"]
		}
		return page
	}}
}

func pageSchema(rows *jsonschema.Schema) *jsonschema.Schema {
	return &jsonschema.Schema{Type: "object", Required: []string{"items", "totalCount"}, Properties: map[string]*jsonschema.Schema{
		"items":      rows,
		"totalCount": {Type: "integer", Description: "How many there are, on all pages."},
		"nextCursor": {Type: "string", Description: "Give it as `after` for the next page. The last page has none."},
	}}
}

func selected(field *ast.Field, alias string) *ast.Field {
	for _, selection := range field.SelectionSet {
		if child := selection.(*ast.Field); child.Alias == alias {
			return child
		}
	}
	return nil
}
