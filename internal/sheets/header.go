package sheets

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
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
	layout layout
	// columns has the position of each field that was found.
	columns map[string]int
}

// findHeader tries the first rows of each layout, and takes the row that names most fields.
func findHeader(layouts []layout, fields []Field) (header, error) {
	var (
		best     header
		firstErr error
	)
	for _, layout := range layouts {
		rows, err := firstRecords(layout)
		if errors.Is(err, errDamaged) {
			return best, err // Or another sheet would be read in its place.
		}
		firstErr = cmp.Or(firstErr, err)
		for _, row := range rows {
			candidate := header{row, layout, locate(row.cells, fields)}
			if len(candidate.columns) > len(best.columns) || len(best.columns) == 0 && len(row.cells) > len(best.cells) {
				best = candidate
			}
		}
	}
	switch {
	case len(best.columns) == 0 && firstErr != nil:
		return best, firstErr
	case best.cells == nil:
		return best, fault.Because("FILE_EMPTY", "is empty")
	}
	return best, best.check(fields)
}

// firstRecords also returns the records that came before an error.
func firstRecords(from layout) ([]record, error) {
	reader, err := from.records()
	var rows []record
	for err == nil && len(rows) < headerSearchRows {
		var row record
		if row, err = reader.next(); err == nil {
			rows = append(rows, row)
		}
	}
	if errors.Is(err, io.EOF) {
		return rows, nil
	}
	return rows, err
}

// locate gives a field the column that the user chose, or else one with a synonym for its
// name, or else one with a synonym and a note, as in "Latitude (deg)".
func locate(cells []string, fields []Field) map[string]int {
	columns, keys := map[string]int{}, keysOf(cells, headerKey)
	for _, field := range fields {
		if field.Header == "" {
			continue
		}
		at := slices.Index(cells, trim(field.Header))
		if key := headerKey(field.Header); at < 0 && key != "" {
			at = slices.Index(keys, key)
		}
		if at >= 0 {
			columns[field.Name] = at
		}
	}
	locateSynonyms(columns, keys, fields)
	locateSynonyms(columns, keysOf(cells, keyWithoutNote), fields)
	return columns
}

func locateSynonyms(columns map[string]int, keys []string, fields []Field) {
	for _, taken := range columns {
		keys[taken] = ""
	}
	for _, field := range fields {
		for _, synonym := range field.Synonyms {
			_, found := columns[field.Name]
			if at := slices.Index(keys, synonym); at >= 0 && !found && field.Header == "" {
				columns[field.Name] = at
			}
		}
	}
}

func keysOf(cells []string, key func(string) string) []string {
	keys := make([]string, len(cells))
	for i, cell := range cells {
		keys[i] = key(cell)
	}
	return keys
}

var headerNote = regexp.MustCompile(`\([^()]*\)|\[[^\[\]]*\]`)

// keyWithoutNote keeps the note of "Longitude (W)", under which a number means its opposite.
func keyWithoutNote(text string) string {
	return headerKey(headerNote.ReplaceAllStringFunc(text, func(note string) string {
		if slices.Contains([]string{"s", "w", "south", "west"}, strings.TrimPrefix(headerKey(note), "deg")) {
			return note
		}
		return ""
	}))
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
			return fault.Because("SHEET_LACKS_CHOSEN_COLUMN", "has no column {column}, which is mapped to {field}; {header}", fault.Quoted(field.Header), field.Name, h.describe())
		}
		if found && slices.Contains(h.cells[at+1:], h.cells[at]) {
			return fault.Because("SHEET_COLUMN_TWICE", "has two columns named {column}", fault.Quoted(h.cells[at]))
		}
		if rival := h.rivalOf(field); rival != "" {
			return fault.Because("SHEET_COLUMN_AMBIGUOUS", "has two columns that could be {field}, {first} and {second}: name one in columns",
				field.Name, fault.Quoted(h.cells[at]), fault.Quoted(rival))
		}
	}
	return nil
}

// rivalOf returns a free column that differs only by its note from the one guessed for the field.
func (h header) rivalOf(field Field) string {
	at, found := h.columns[field.Name]
	if !found || field.Header != "" || slices.Contains(field.Synonyms, headerKey(h.cells[at])) {
		return ""
	}
	key, taken := keyWithoutNote(h.cells[at]), slices.Collect(maps.Values(h.columns))
	for i, cell := range h.cells {
		if keyWithoutNote(cell) == key && !slices.Contains(taken, i) {
			return cell
		}
	}
	return ""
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
	place := fmt.Sprint("row ", h.number)
	if sheet, ok := h.layout.(worksheet); ok {
		place += " of sheet " + fault.Quote(sheet.name)
	}
	return fmt.Sprintf("its header, in %s, has %s", place, strings.Join(names, ", "))
}
