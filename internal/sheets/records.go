package sheets

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// record is a row that is not blank. Its number is the one that a spreadsheet shows: blank
// rows count, and a cell with several lines is still one row.
type record struct {
	number int
	cells  []string
}

type recordReader struct {
	text      string
	source    *io.LimitedReader
	csv       *csv.Reader
	separator rune
	// linesInCells is how far the line number has run ahead of the row number.
	linesInCells int
}

func newRecordReader(text string, separator rune) *recordReader {
	r := &recordReader{text: text, separator: separator, source: &io.LimitedReader{R: strings.NewReader(text)}}
	r.csv = r.parser(r.source)
	r.csv.LazyQuotes = true // People write 6" dish, and do not quote the cell.
	return r
}

func (r *recordReader) parser(source io.Reader) *csv.Reader {
	parser := csv.NewReader(source)
	parser.Comma, parser.FieldsPerRecord, parser.TrimLeadingSpace = r.separator, -1, r.separator != '\t'
	return parser
}

// next returns io.EOF after the last record.
func (r *recordReader) next() (record, error) {
	for {
		start := r.csv.InputOffset()
		// The parser would hold a row of any length, at many times its size.
		blankLines := len(r.text[start:]) - len(strings.TrimLeft(r.text[start:], "\n"))
		r.source.N = int64(blankLines) + 2*MaxRowBytes
		cells, err := r.csv.Read()
		if err != nil {
			return record{}, err
		}
		line, _ := r.csv.FieldPos(0)
		number := line - r.linesInCells
		raw := strings.Trim(r.text[start:r.csv.InputOffset()], "\n")
		if err := r.check(number, raw, cells); err != nil {
			return record{}, err
		}
		r.linesInCells += strings.Count(raw, "\n")
		for i := range cells {
			cells[i] = trim(cells[i])
		}
		if slices.ContainsFunc(cells, isFilled) {
			return record{number, cells}, nil
		}
	}
}

func (r *recordReader) check(number int, raw string, cells []string) error {
	if slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
		// Read leniently, a quote that is never closed swallows the rows after it.
		if _, err := r.parser(strings.NewReader(raw)).Read(); errors.Is(err, csv.ErrQuote) {
			return fmt.Errorf("has a quotation mark in row %d that is not closed", number)
		}
	}
	if len(raw) > MaxRowBytes {
		return &LimitError{"rowBytes", MaxRowBytes, fmt.Sprintf("has more than 64 KiB in row %d", number)}
	}
	if number > lastRowNumber {
		return errTooManyRows
	}
	return nil
}

func isFilled(cell string) bool { return cell != "" }
