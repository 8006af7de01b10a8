package sheets

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/teleops/teleops/internal/fault"
)

// Axis is latitude or longitude.
type Axis string

// The axes.
const (
	Latitude  Axis = "latitude"
	Longitude Axis = "longitude"
)

// ErrOtherAxis is the cause when a latitude has E or W, or a longitude has N or S.
var ErrOtherAxis error = fault.Because("COORDINATE_OF_OTHER_AXIS", "has a hemisphere letter of the other axis")

var errNotCoordinate error = fault.Because("COORDINATE_INVALID", `is not decimal degrees, such as 23.2381, or degrees, minutes and seconds, such as 23°14'17"`)

var hemisphereAxes = map[string]Axis{"N": Latitude, "S": Latitude, "E": Longitude, "W": Longitude}

// Coordinate reads decimal degrees, or degrees with minutes and perhaps seconds. It leaves the
// range to the caller. lettered says that the cell names a hemisphere. An error continues the
// column's name.
func Coordinate(cell string, axis Axis) (degrees float64, lettered bool, err error) {
	if cell = trim(cell); cell == "" {
		return 0, false, fault.Because("REQUIRED", "is blank")
	}
	if number, ok := Number(cell); ok && scientific.MatchString(cell) {
		return number, false, nil
	}
	text, hemisphere := cutHemisphere(plainCoordinate(cell))
	if degrees, err = signedDegrees(text, hemisphere, axis); err != nil {
		return 0, false, fmt.Errorf("%s %w", fault.Quote(cell), err)
	}
	return degrees, hemisphere != "", nil
}

var (
	// This is narrower than Number, because 75E30 is 75°30' east.
	scientific = regexp.MustCompile(`^[+-]?\d([.,]\d+[eE][+-]?|[eE][+-])\d+$`)

	// After minutes marked m, an s marks seconds. A lone capital among small letters is south.
	southAfterSmallM = regexp.MustCompile(`^([^NSEWnsew]*m[ \d.,]*\d *)S$`)
	letteredSeconds  = regexp.MustCompile(`(M[ \d.,]*\d *)S($|[ NSW-]|E$|EAST)`)

	plainWords = strings.NewReplacer(
		"NORTH", "N", "SOUTH", "S", "EAST", "E", "WEST", "W",
		"DEGREES", "°", "DEG", "°", "D", "°", "MINUTES", "'", "MIN", "'", "M", "'", "SECONDS", `"`, "SEC", `"`,
	)
)

// plainCoordinate leaves one spelling of each mark, and hemispheres as capital letters.
func plainCoordinate(cell string) string {
	text := strings.Map(plainMark, width.Fold.String(cell))
	text = southAfterSmallM.ReplaceAllString(text, `$1"S`)
	text = letteredSeconds.ReplaceAllString(strings.ToUpper(text), `$1"$2`)
	return strings.ReplaceAll(plainWords.Replace(text), "''", `"`)
}

func plainMark(r rune) rune {
	switch {
	case strings.ContainsRune("º˚⁰", r):
		return '°'
	case strings.ContainsRune("′’‘´`ʹʼ", r):
		return '\''
	case strings.ContainsRune("″”“ʺ˝", r):
		return '"'
	case strings.ContainsRune("−–—‐‑", r):
		return '-'
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

// cutHemisphere takes out the first hemisphere letter, with a hyphen that only joins it on.
func cutHemisphere(text string) (rest, hemisphere string) {
	at := strings.IndexAny(text, "NSEW")
	if at < 0 {
		return text, ""
	}
	before, after := text[:at], text[at+1:]
	if after == "" {
		before = strings.TrimRight(before, " -")
	}
	return strings.TrimSpace(before + " " + after), text[at : at+1]
}

const (
	anglePart = `(\d+(?:[.,]\d*)?|[.,]\d+)`
	partsGap  = `[ :-]`
)

var anglePattern = regexp.MustCompile(`^([+-]?) *` + anglePart + `(?: *°|` +
	`(?: *°|` + partsGap + `)` + partsGap + `*` + anglePart + `(?: *'|` +
	`(?: *'|` + partsGap + `)` + partsGap + `*` + anglePart + `(?: *["'])?)?)?$`)

func signedDegrees(text, hemisphere string, axis Axis) (float64, error) {
	match := anglePattern.FindStringSubmatch(text)
	if match == nil {
		return 0, errNotCoordinate
	}
	degrees, err := sumOfParts(match[2:])
	minus, southOrWest := match[1] == "-", hemisphere == "S" || hemisphere == "W"
	switch {
	case err != nil:
		return 0, err
	case hemisphere != "" && hemisphereAxes[hemisphere] != axis:
		return 0, fmt.Errorf("%w: %s belongs to a %s", ErrOtherAxis, hemisphere, hemisphereAxes[hemisphere])
	case minus && hemisphere != "" && !southOrWest:
		return 0, fault.Because("COORDINATE_SIGN_CONTRADICTED", "has both a minus and {hemisphere}, which contradict each other", hemisphere)
	case match[1] == "+" && southOrWest:
		return 0, fault.Because("COORDINATE_SIGN_CONTRADICTED", "has both a plus and {hemisphere}, which contradict each other", hemisphere)
	case (minus || southOrWest) && degrees != 0:
		return -degrees, nil
	}
	return degrees, nil
}

// sumOfParts adds up degrees, minutes and seconds, of which the later ones may be empty.
func sumOfParts(parts []string) (float64, error) {
	degrees, perDegree := 0.0, 1.0
	for i, unit := range []string{"degrees", "minutes", "seconds"} {
		if parts[i] == "" {
			break
		}
		value, ok := Number(parts[i])
		switch {
		case !ok, i > 0 && strings.ContainsAny(parts[i-1], ".,"):
			return 0, errNotCoordinate
		case i > 0 && value >= 60:
			return 0, fault.Because("COORDINATE_PART_TOO_LARGE", "has {number} {unit}, which must be fewer than 60", parts[i], unit)
		}
		degrees += value / perDegree
		perDegree *= 60
	}
	return degrees, nil
}
