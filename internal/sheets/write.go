package sheets

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Format is a kind of file that Write writes.
type Format string

// The formats.
const (
	CSV  Format = "CSV"
	XLSX Format = "XLSX"
)

// ContentType is the format's media type.
func (f Format) ContentType() string {
	if f == XLSX {
		return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	}
	return "text/csv; charset=utf-8"
}

// Extension ends a file's name, and begins with its dot.
func (f Format) Extension() string { return "." + strings.ToLower(string(f)) }

// Sheet is a table to write.
type Sheet struct {
	// Name is changed as far as Excel's rules for one need.
	Name   string
	Header []string
	// Rows yields cells that are a string, *string, int, decimal.Decimal, float64, *float64 or nil.
	Rows iter.Seq2[[]any, error]
}

// Write streams the sheets, one after the other, in a form that Read gives back and in which no
// text is a formula. CSV takes only the first sheet. An error from Rows is returned as it is;
// after any error, part of the file may have been written.
func Write(file io.Writer, format Format, sheets ...Sheet) error {
	switch {
	case len(sheets) == 0:
		return errors.New("has no sheet to write")
	case format == CSV:
		return writeCSV(file, sheets[0])
	case format == XLSX:
		return writeXLSX(file, sheets)
	}
	return fmt.Errorf("cannot be written as %q", format)
}

// value is a cell to write.
type value struct {
	text     string
	isNumber bool
}

// eachRow passes on the header and then the rows, until the first error.
func (s Sheet) eachRow(write func([]value) error) error {
	if err := write(textValues(s.Header)); err != nil || s.Rows == nil {
		return err
	}
	for cells, err := range s.Rows {
		if err != nil {
			return err
		}
		row := make([]value, len(cells))
		for i, cell := range cells {
			if row[i], err = valueOf(cell); err != nil {
				return err
			}
		}
		if err := write(row); err != nil {
			return err
		}
	}
	return nil
}

func textValues(cells []string) []value {
	row := make([]value, len(cells))
	for i, cell := range cells {
		row[i].text = cell
	}
	return row
}

func valueOf(cell any) (value, error) {
	switch cell := cell.(type) {
	case nil:
		return value{}, nil
	case string:
		return value{text: cell}, nil
	case *string:
		return valueAt(cell)
	case *float64:
		return valueAt(cell)
	case int:
		// Only as text does a longer number keep its digits.
		return value{strconv.Itoa(cell), math.Abs(float64(cell)) < firstInexactNumber}, nil
	case decimal.Decimal:
		return value{cell.StringFixed(max(-cell.Exponent(), 0)), true}, nil
	case float64:
		if math.IsNaN(cell) || math.IsInf(cell, 0) {
			return value{}, fmt.Errorf("cannot hold the number %v", cell)
		}
		return value{numberText(cell), true}, nil
	}
	return value{}, fmt.Errorf("cannot hold a cell of type %T", cell)
}

func valueAt[T any](cell *T) (value, error) {
	if cell == nil {
		return value{}, nil
	}
	return valueOf(*cell)
}
