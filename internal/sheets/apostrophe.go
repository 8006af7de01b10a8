package sheets

import (
	"slices"
	"strings"
	"unicode/utf8"
)

var errorValues = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}

func isErrorValue(cell string) bool {
	return strings.HasPrefix(cell, "#") && slices.Contains(errorValues, cell)
}

// protect puts an apostrophe before CSV text that a spreadsheet would not take for text.
func protect(cell string) string {
	if needsApostrophe(cell) {
		return "'" + cell
	}
	return cell
}

// unprotect undoes protect, and leaves the apostrophe of 's-Hertogenbosch alone.
func unprotect(cell string) string {
	if rest, found := strings.CutPrefix(cell, "'"); found && needsApostrophe(rest) {
		return trim(rest)
	}
	return cell
}

// needsApostrophe looks past the text's own apostrophes, so that '=1 and =1 stay apart.
func needsApostrophe(cell string) bool {
	cell = strings.TrimLeftFunc(cell, func(r rune) bool { return r == '\'' || isInvisible(r) })
	first, _ := utf8.DecodeRuneInString(cell)
	return strings.ContainsRune("=+-@＝＋－＠", first) || isErrorValue(trim(cell))
}
