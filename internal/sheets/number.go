package sheets

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Excel keeps 15 digits of a number, and turns the rest into zeros.
const firstInexactNumber = 1e15

var (
	decimalPattern = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`)
	plainNumber    = strings.NewReplacer(",", ".", "−", "-")
)

// Number reads a decimal number with a point or a comma, and no thousands separators.
func Number(cell string) (float64, bool) {
	cell = plainNumber.Replace(width.Narrow.String(cell))
	if !decimalPattern.MatchString(cell) {
		return 0, false
	}
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return 0, false
	}
	return number, true
}

// numberText has every digit, and an exponent only where Code should refuse the number.
func numberText(number float64) string {
	switch {
	case number == 0:
		return "0" // Not "-0".
	case math.Abs(number) >= firstInexactNumber:
		return strconv.FormatFloat(number, 'E', -1, 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}
