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
	faults map[int]error
}

func (r *record) addFault(at int, why error) {
	if r.faults == nil {
		r.faults = map[int]error{}
	}
	r.faults[at] = why
}

func (r record) isBlank() bool { return r.faults == nil && !slices.ContainsFunc(r.cells, isFilled) }

func isFilled(cell string) bool { return cell != "" }

// recordReader returns io.EOF after the last record.
type recordReader interface{ next() (record, error) }

// layout is one way to read a file: a sheet of a workbook, or text with one separator.
type layout interface{ records() (recordReader, error) }

var (
	errFormulaNotSaved = fault.Because("CELL_FORMULA_NOT_SAVED", "is a formula with no saved result: open the file in a spreadsheet and save it again")
	errNotUTF8         = fault.Because("CELL_NOT_UTF8", "is not UTF-8, as the rest of the file is")
)

func errorValueFault(shown string) error {
	return fault.Because("CELL_HAS_ERROR_VALUE", "is the spreadsheet error {shown}: mend its formula, or type the value", fault.Quoted(shown))
}

func unreadableCell(field string, why error) error {
	return fault.Because("CELL_UNREADABLE", "{field} {problem}", field, why)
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
