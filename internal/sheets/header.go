package sheets

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/teleops/teleops/internal/fault"
)

// Title rows may stand above the header.
const headerSearchRows = 20

// header is a row, read as the names of the columns.
type header struct {
	record
	separator rune
	// columns has the position of each field that was found.
	columns map[string]int
}

// findHeader tries each separator on the first rows, and takes the row that names most fields.
func findHeader(text string, fields []Field) (header, error) {
	var (
		best     header
		firstErr error
	)
	for _, separator := range []rune{',', ';', '\t', '|'} {
		reader := newRecordReader(text, separator)
		for range headerSearchRows {
			row, err := reader.next()
			if err != nil {
				if firstErr == nil && !errors.Is(err, io.EOF) {
					firstErr = err
				}
				break
			}
			candidate := header{row, separator, locate(row.cells, fields)}
			if len(candidate.columns) > len(best.columns) || len(best.columns) == 0 && len(row.cells) > len(best.cells) {
				best = candidate
			}
		}
	}
	switch {
	case len(best.columns) == 0 && firstErr != nil:
		return best, firstErr
	case best.cells == nil:
		return best, errors.New("is empty")
	}
	return best, best.check(fields)
}

func locate(cells []string, fields []Field) map[string]int {
	keys := make([]string, len(cells))
	for i, cell := range cells {
		keys[i] = headerKey(cell)
	}
	columns, mapped := map[string]int{}, map[int]bool{}
	for _, field := range fields {
		if field.Header == "" {
			continue
		}
		at := slices.Index(cells, trim(field.Header))
		if key := headerKey(field.Header); at < 0 && key != "" {
			at = slices.Index(keys, key)
		}
		if at >= 0 {
			columns[field.Name], mapped[at] = at, true
		}
	}
	for _, field := range fields {
		for _, synonym := range field.Synonyms {
			_, found := columns[field.Name]
			if at := slices.Index(keys, synonym); at >= 0 && !mapped[at] && !found && field.Header == "" {
				columns[field.Name] = at
			}
		}
	}
	return columns
}

// headerKey makes "Site_ID " and "site id" the same.
func headerKey(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func (h header) check(fields []Field) error {
	for _, field := range fields {
		at, found := h.columns[field.Name]
		if !found && field.Header != "" {
			return fmt.Errorf("has no column %s, which is mapped to %s; %s", fault.Quote(field.Header), field.Name, h.describe())
		}
		if found && slices.Contains(h.cells[at+1:], h.cells[at]) {
			return fmt.Errorf("has two columns named %s", fault.Quote(h.cells[at]))
		}
	}
	return nil
}

func (h header) describe() string {
	const most = 20
	var names []string
	for _, cell := range h.cells {
		if len(names) == most {
			names = append(names, "…")
			break
		}
		if cell != "" {
			names = append(names, fault.Quote(cell))
		}
	}
	return fmt.Sprintf("its header, in row %d, has %s", h.number, strings.Join(names, ", "))
}
