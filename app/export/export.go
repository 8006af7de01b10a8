// Package export writes all that a caller can read as a ZIP of JSON lines. It asks the API like
// any client, so it covers each new list by itself and can hold nothing that the API would hide.
package export

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
)

type object = map[string]json.RawMessage

type page struct {
	Nodes    []object
	PageInfo struct {
		HasNextPage bool
		EndCursor   *string
	}
}

const pageInfo = "pageInfo { hasNextPage endCursor }"

type manifest struct {
	ExportedAt time.Time      `json:"exportedAt"`
	Rows       map[string]int `json:"rows"`
	// Withheld has the lists that the caller lacks the permission for.
	Withheld []string `json:"withheld"`
}

// Write makes one file for each root list, and a manifest.
func Write(ctx context.Context, executor *api.Executor, file io.Writer) error {
	archive, summary := zip.NewWriter(file), manifest{time.Now().UTC(), map[string]int{}, []string{}}
	create := func(name string) (io.Writer, error) {
		return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: summary.ExportedAt})
	}
	for _, list := range graph.Schema().Query.Fields {
		entity := itemOf(list)
		// Devices and the inbox are the person's, and not the tenant's. A list that needs an argument is a search.
		if entity == nil || list.Name == "devices" || list.Name == "inboxItems" || list.Arguments.ForName("where") == nil {
			continue
		}
		var lines *json.Encoder
		err := exporter{executor}.list(ctx, list.Name, entity, func(row object) error {
			if lines == nil {
				part, err := create(list.Name + ".jsonl")
				if err != nil {
					return err
				}
				lines = json.NewEncoder(part)
			}
			summary.Rows[list.Name]++
			return lines.Encode(row)
		})
		if fault.Is(err, fault.Forbidden) && lines == nil {
			summary.Withheld = append(summary.Withheld, list.Name)
		} else if err != nil {
			return err
		}
	}
	part, err := create("manifest.json")
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(part).Encode(summary), archive.Close())
}

// itemOf returns the type that a connection field lists, or nil for any other field.
func itemOf(field *ast.FieldDefinition) *ast.Definition {
	if name, ok := strings.CutSuffix(field.Type.Name(), "Connection"); ok {
		return graph.Schema().Types[name]
	}
	return nil
}

func isListed(t *ast.Definition) bool {
	return slices.ContainsFunc(graph.Schema().Query.Fields, func(f *ast.FieldDefinition) bool { return itemOf(f) == t })
}

// manyToMany returns the lists of a type whose items do not name it in turn.
func manyToMany(t *ast.Definition) (names []string) {
	for _, field := range t.Fields {
		if item := itemOf(field); item != nil && !slices.ContainsFunc(item.Fields, func(f *ast.FieldDefinition) bool { return f.Type.Name() == t.Name }) {
			names = append(names, field.Name)
		}
	}
	return names
}

// selection has a type's own values. Of a record that has a file of its own it has only the id.
func selection(t *ast.Definition) string {
	var fields []string
	for _, field := range t.Fields {
		switch target := graph.Schema().Types[field.Type.Name()]; {
		case len(field.Arguments) > 0, target.Name == "Download": // A link would be stale before anyone read it.
		case field.Name == "availableActions", field.Name == "updatableFields": // These are about the caller, and are not data.
		case target.IsLeafType():
			fields = append(fields, field.Name)
		case isListed(target):
			fields = append(fields, field.Name+" { id }")
		default:
			fields = append(fields, field.Name+" { "+selection(target)+" }")
		}
	}
	return strings.Join(fields, " ")
}

type exporter struct{ executor *api.Executor }

func (e exporter) list(ctx context.Context, name string, entity *ast.Definition, each func(object) error) error {
	fields, links := selection(entity), manyToMany(entity)
	for _, link := range links {
		fields += fmt.Sprintf(" %s { nodes { id } %s }", link, pageInfo)
	}
	query := fmt.Sprintf("query($after: Cursor) { page: %s(first: 200, after: $after) { nodes { %s } %s } }", name, fields, pageInfo)
	for after, more := (*string)(nil), true; more; {
		var data struct{ Page page }
		if err := e.executor.Query(ctx, query, cursor(after), &data); err != nil {
			return err
		}
		for _, row := range data.Page.Nodes {
			for _, link := range links {
				if err := e.complete(ctx, entity.Name, row, link); err != nil {
					return err
				}
			}
			if err := each(row); err != nil {
				return err
			}
		}
		after, more = data.Page.PageInfo.EndCursor, data.Page.PageInfo.HasNextPage
	}
	return nil
}

// complete replaces the first page of a row's list by all of its items.
func (e exporter) complete(ctx context.Context, typeName string, row object, link string) (err error) {
	var (
		all page
		id  string
	)
	if err := errors.Join(json.Unmarshal(row[link], &all), json.Unmarshal(row["id"], &id)); err != nil {
		return err
	}
	query := fmt.Sprintf("query($id: ID!, $after: Cursor) { node(id: $id) { ... on %s { page: %s(first: 200, after: $after) { nodes { id } %s } } } }",
		typeName, link, pageInfo)
	for all.PageInfo.HasNextPage {
		var data struct{ Node struct{ Page page } }
		if err := e.executor.Query(ctx, query, map[string]any{"id": id, "after": *all.PageInfo.EndCursor}, &data); err != nil {
			return err
		}
		all.Nodes, all.PageInfo = append(all.Nodes, data.Node.Page.Nodes...), data.Node.Page.PageInfo
	}
	row[link], err = json.Marshal(all.Nodes)
	return err
}

func cursor(after *string) map[string]any {
	if after == nil {
		return nil
	}
	return map[string]any{"after": *after}
}
