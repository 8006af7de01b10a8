package sheets

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

// csvText is a decoded file, read with one separator.
type csvText struct {
	text      string
	separator rune
}

// Excel obeys a first line such as sep=; and does not show it as a row.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([^"\n\x00\x{fffd}])"?[,;\t ]*\n`)

func csvLayouts(raw []byte) ([]layout, error) {
	text, err := Text(raw)
	if err != nil {
		return nil, err
	}
	separators := ",;\t|"
	if line := separatorLine.FindStringSubmatch(text); line != nil {
		text, separators = text[len(line[0]):], line[1]+separators
	}
	var layouts []layout
	for _, separator := range separators {
		layouts = append(layouts, csvText{text, separator})
	}
	return layouts, nil
}

// overflow returns the problem of a row that has spilled past the header's last name.
func (t csvText) overflow(cells, names []string) error {
	named := len(names)
	for named > 0 && names[named-1] == "" {
		named-- // Every line may end with a separator.
	}
	if len(cells) <= len(names) || !slices.ContainsFunc(cells[named:], isFilled) {
		return nil
	}
	return fault.Because("ROW_HAS_TOO_MANY_CELLS", "has {cells} cells and the header has {columns}: a value with {separator} in it needs quotation marks",
		len(cells), len(names), strconv.QuoteRune(t.separator))
}

type csvReader struct {
	csvText
	source *io.LimitedReader
	csv    *csv.Reader
	// linesInCells is how far the line number has run ahead of the row number.
	linesInCells int
}

func (t csvText) records() (recordReader, error) {
	r := &csvReader{csvText: t, source: &io.LimitedReader{R: strings.NewReader(t.text)}}
	r.csv = r.parser(r.source)
	r.csv.LazyQuotes = true // People write 6" dish, and do not quote the cell.
	return r, nil
}

func (r *csvReader) parser(source io.Reader) *csv.Reader {
	parser := csv.NewReader(source)
	parser.Comma, parser.FieldsPerRecord, parser.TrimLeadingSpace = r.separator, -1, !isInvisible(r.separator)
	return parser
}

func (r *csvReader) next() (record, error) {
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
		row := record{number: number, cells: cells}
		for i, cell := range cells {
			if cell = trim(cell); isErrorValue(cell) {
				row.addFault(i, errorValueFault(cell))
			}
			cells[i] = unprotect(cell)
		}
		if !row.isBlank() {
			return row, nil
		}
	}
}

func (r *csvReader) check(number int, raw string, cells []string) error {
	if slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
		// Read leniently, a quote that is never closed swallows the rows after it.
		if _, err := r.parser(strings.NewReader(raw)).Read(); errors.Is(err, csv.ErrQuote) {
			return fault.Because("SHEET_QUOTE_NOT_CLOSED", "has a quotation mark in row {row} that is not closed", number)
		}
	}
	if len(raw) > MaxRowBytes {
		return rowTooLong(number)
	}
	if number > lastRowNumber {
		return errTooManyRows
	}
	return nil
}
