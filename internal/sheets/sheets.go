// Package sheets reads tables as people save them: as XLSX or as CSV in several encodings, with
// any usual separator, and with title rows, blank rows and columns in any order. It also writes
// tables that it can read again.
//
// The text of its errors continues the words "the file", or for one cell its column's name.
package sheets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/internal/fault"
)

// Field is a column that the caller wants.
type Field struct {
	Name string
	// Synonyms are the headers that it is known by, best first, in lower-case letters and digits.
	Synonyms []string
	// Header, if set, is the column that the user chose for it.
	Header string
}

// Table is the wanted columns of the rows below the header.
type Table struct {
	Rows   []Row
	header header
}

// Row is one row that is not blank.
type Row struct {
	Number int
	// Cells are in the order of the fields, trimmed, and empty for a field with no column.
	Cells []string
	// Problem, if set, says why the cells cannot be trusted.
	Problem error
}

// Has reports whether the file has a column for the field.
func (t *Table) Has(field string) bool {
	_, found := t.header.columns[field]
	return found
}

// mostShown bounds the headers that are listed, and the characters of each.
const mostShown = 100

func shownHeader(cell string) string {
	return fmt.Sprintf("%.*s", mostShown, strings.ReplaceAll(strings.ToValidUTF8(cell, "\ufffd"), "\x00", ""))
}

// HeaderOf returns that of a field's column, or nil.
func (t *Table) HeaderOf(field string) *string {
	if !t.Has(field) {
		return nil
	}
	return new(shownHeader(t.header.cells[t.header.columns[field]]))
}

// Headers returns those that are not blank.
func (t *Table) Headers() []string { return t.headersExcept(nil) }

// Ignored returns the headers of the columns that no field took.
func (t *Table) Ignored() []string {
	return t.headersExcept(slices.Collect(maps.Values(t.header.columns)))
}

func (t *Table) headersExcept(columns []int) []string {
	headers := []string{}
	for at, cell := range t.header.cells {
		if shown := shownHeader(cell); shown != "" && !slices.Contains(columns, at) && len(headers) < mostShown {
			headers = append(headers, shown)
		}
	}
	return headers
}

// Lacks returns the error for a file with no column for something.
func (t *Table) Lacks(what string) error {
	return fault.Because("IMPORT_COLUMNS_MISSING", "has no column that is recognised as {fields}: name one in columns; {header}", what, t.header.describe())
}

// Read reads a whole file. Of a workbook it reads the visible sheet whose header names most fields.
func Read(file io.Reader, fields []Field) (*Table, error) {
	layouts, err := layoutsOf(file)
	if err != nil {
		return nil, err
	}
	table := &Table{}
	if table.header, err = findHeader(layouts, fields); err != nil {
		return nil, err
	}
	if table.Rows, err = table.header.rowsBelow(fields); err != nil {
		return nil, err
	}
	return table, nil
}

func layoutsOf(file io.Reader) ([]layout, error) {
	raw, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	isArchive := bytes.HasPrefix(raw, zipMark)
	if err == nil && isArchive && len(raw) > MaxBytes {
		raw, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(raw), file), MaxWorkbookBytes+1))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("could not be read: %w", err)
	case isArchive:
		return workbookLayouts(raw)
	case len(raw) > MaxBytes:
		return nil, errTooLarge
	}
	if err := refuseOtherFormat(raw); err != nil {
		return nil, err
	}
	return csvLayouts(raw)
}

func (h header) rowsBelow(fields []Field) ([]Row, error) {
	if sheet, ok := h.layout.(worksheet); ok {
		if err := sheet.checkSize(); err != nil {
			return nil, err
		}
	}
	reader, err := h.layout.records()
	if err != nil {
		return nil, err
	}
	var rows []Row
	for textBytes := 0; textBytes <= MaxTextBytes; {
		from, err := reader.next()
		switch {
		case errors.Is(err, io.EOF):
			return withoutTotals(rows), nil
		case err != nil:
			return nil, err
		case from.number <= h.number, slices.Equal(from.cells, h.cells):
			continue // Files that were joined together repeat their header.
		case len(rows) == MaxRows:
			return nil, errTooManyRows
		}
		row := h.pick(from, fields)
		for _, cell := range row.Cells {
			textBytes += len(cell) // A small workbook can show one long string in every row.
		}
		rows = append(rows, row)
	}
	return nil, errTooMuchText
}

func (h header) pick(from record, fields []Field) Row {
	row := Row{Number: from.number, Cells: make([]string, len(fields))}
	if text, ok := h.layout.(csvText); ok {
		row.Problem = text.overflow(from.cells, h.cells)
	}
	for i, field := range fields {
		if at, found := h.columns[field.Name]; found && at < len(from.cells) {
			if !utf8.ValidString(from.cells[at]) {
				row.Problem = unreadableCell(field.Name, errNotUTF8)
			}
			if why, found := from.faults[at]; found && row.Problem == nil {
				row.Problem = unreadableCell(field.Name, why)
			}
			row.Cells[i] = strings.Clone(plainSpaces(norm.NFC.String(from.cells[at]))) // A copy lets the other columns be freed.
		}
	}
	return row
}
