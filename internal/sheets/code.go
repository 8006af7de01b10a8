package sheets

import (
	"regexp"

	"github.com/teleops/teleops/internal/fault"
)

// A real serial can have an E among its digits, but not with a plus or a decimal mark too.
var exponentForm = regexp.MustCompile(`^-?(\d+([.,]\d*)?[eE]\+\d+|\d[.,]\d+[eE]-?\d{2,3})$`)

// Code refuses a code or serial whose digits a spreadsheet has lost. The error continues the
// column's name.
func Code(cell string) error {
	if cell = trim(cell); exponentForm.MatchString(cell) {
		return fault.Because("CELL_LOST_DIGITS",
			"{cell} was turned into a number in exponent form by a spreadsheet, which loses digits: format the column as Text and enter it again", fault.Quoted(cell))
	}
	return nil
}
