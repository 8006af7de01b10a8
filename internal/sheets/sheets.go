// Package sheets reads tables as people save them: in several encodings, with any usual
// separator, and with title rows, blank rows and columns in any order.
//
// The text of its errors continues the words "the file".
package sheets

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Limits on a file.
const (
	MaxBytes    = 32 << 20
	MaxRows     = 200_000
	MaxRowBytes = 64 << 10
	// Excel can save blank rows right down to its last one.
	lastRowNumber = 1 << 20
)

// LimitError says which limit a file is past.
type LimitError struct {
	Limit   string
	Maximum int
	message string
}

func (e *LimitError) Error() string { return e.message }

var errTooManyRows = &LimitError{"rows", MaxRows, "has more than 200,000 rows"}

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
	Problem string
}

// Has reports whether the file has a column for the field.
func (t *Table) Has(field string) bool {
	_, found := t.header.columns[field]
	return found
}

// Lacks returns the error for a file with no column for something.
func (t *Table) Lacks(what string) error {
	return fmt.Errorf("has no column that is recognised as %s: name one in columns; %s", what, t.header.describe())
}

// Read reads a whole file.
func Read(file io.Reader, fields []Field) (*Table, error) {
	text, err := decode(file)
	if err != nil {
		return nil, err
	}
	table := &Table{}
	if table.header, err = findHeader(text, fields); err != nil {
		return nil, err
	}
	reader := newRecordReader(text, table.header.separator)
	for {
		row, err := reader.next()
		switch {
		case errors.Is(err, io.EOF):
			table.Rows = withoutTotals(table.Rows)
			return table, nil
		case err != nil:
			return nil, err
		case row.number <= table.header.number, slices.Equal(row.cells, table.header.cells):
			continue // Files that were joined together repeat their header.
		case len(table.Rows) == MaxRows:
			return nil, errTooManyRows
		}
		table.Rows = append(table.Rows, table.header.pick(row, fields))
	}
}

func (h header) pick(from record, fields []Field) Row {
	row := Row{Number: from.number, Cells: make([]string, len(fields))}
	if len(from.cells) > len(h.cells) && slices.ContainsFunc(from.cells[len(h.cells):], isFilled) {
		row.Problem = fmt.Sprintf("has %d cells and the header has %d: a value with %q in it needs quotation marks",
			len(from.cells), len(h.cells), h.separator)
	}
	for i, field := range fields {
		if at, found := h.columns[field.Name]; found && at < len(from.cells) {
			if !utf8.ValidString(from.cells[at]) {
				row.Problem = field.Name + " is not UTF-8, as the rest of the file is"
			}
			row.Cells[i] = strings.Clone(plainSpaces.Replace(norm.NFC.String(from.cells[at]))) // A copy lets the other columns be freed.
		}
	}
	return row
}

var plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

// trim also takes the invisible marks that come along with pasted text.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}

var (
	decimalPattern = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?$`)
	plainNumber    = strings.NewReplacer(",", ".", "−", "-")
)

// Number reads a decimal number with a point or a comma, and no thousands separators.
func Number(cell string) (float64, bool) {
	cell = plainNumber.Replace(width.Narrow.String(cell))
	if !decimalPattern.MatchString(cell) {
		return 0, false
	}
	number, err := strconv.ParseFloat(cell, 64)
	return number, err == nil
}
