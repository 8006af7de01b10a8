package fieldwork

import (
	"context"
	"fmt"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/internal/sheets"
)

const previewedRows, previewedCharacters = 5, 100

// PreviewImportInput is a file that is to be imported.
type PreviewImportInput struct {
	Kind    ImportKind
	File    graphql.Upload
	Columns []*ColumnMapping
}

// ImportPreview is how a file would be read.
type ImportPreview struct {
	Headers  []string
	Fields   []*ImportField
	Rows     [][]string
	RowCount int
}

// ImportField has no header if no column holds it.
type ImportField struct {
	Name   string
	Header *string
}

// PreviewImport also takes a file that lacks a needed column, so that a person can choose one.
func (s *Service) PreviewImport(ctx context.Context, input PreviewImportInput) (*ImportPreview, error) {
	run := &Import{ImportOptions: ImportOptions{Columns: input.Columns}}
	if err := s.mayImport(ctx, input.Kind, run.ImportOptions); err != nil {
		return nil, err
	}
	fields := map[ImportKind][]sheets.Field{Sites: siteFields, Inventory: inventoryFields, Subscribers: s.SubscriberFields}[input.Kind]
	table, err := run.Read(input.File.File, fields)
	if err != nil {
		return nil, err
	}
	preview := &ImportPreview{Headers: table.Headers(), RowCount: len(table.Rows)}
	for _, field := range fields {
		preview.Fields = append(preview.Fields, &ImportField{field.Name, table.HeaderOf(field.Name)})
	}
	for _, row := range table.Rows[:min(len(table.Rows), previewedRows)] {
		cells := make([]string, len(fields))
		for i, cell := range row.Cells {
			cells[i] = fmt.Sprintf("%.*s", previewedCharacters, cell)
		}
		preview.Rows = append(preview.Rows, cells)
	}
	return preview, nil
}
