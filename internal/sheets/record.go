package sheets

import (
	"slices"
	"strings"
	"unicode"

	"github.com/teleops/teleops/internal/fault"
)

// record is a row that is not blank. Its number is the one that a spreadsheet shows: blank
// rows count, and a cell with several lines is still one row.
type record struct {
	number int
	cells  []string
	// faults says, by position, why a cell has no value to use.
	faults map[int]string
}

func (r *record) addFault(at int, why string) {
	if r.faults == nil {
		r.faults = map[int]string{}
	}
	r.faults[at] = why
}

func (r record) isBlank() bool { return r.faults == nil && !slices.ContainsFunc(r.cells, isFilled) }

func isFilled(cell string) bool { return cell != "" }

// recordReader returns io.EOF after the last record.
type recordReader interface{ next() (record, error) }

// layout is one way to read a file: a sheet of a workbook, or text with one separator.
type layout interface{ records() (recordReader, error) }

func errorValueFault(shown string) string {
	return "is the spreadsheet error " + fault.Quote(shown) + ": mend its formula, or type the value"
}

var plainLineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func plainSpaces(cell string) string {
	return strings.ReplaceAll(strings.ReplaceAll(cell, "\u00a0", " "), "\u202f", " ")
}

func trim(cell string) string { return strings.TrimFunc(cell, isInvisible) }

// isInvisible includes the marks that come along with pasted text.
func isInvisible(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}
