// Package scalar reads and writes the API's scalars. They are stricter than gqlgen's
// own, which let through NaN, NUL and numbers where text is due.
package scalar

import (
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"cloud.google.com/go/civil"
	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/fault"
)

// MarshalString writes a String or an ID.
func MarshalString(text string) graphql.Marshaler { return graphql.MarshalString(text) }

// UnmarshalString reads text that PostgreSQL can store.
func UnmarshalString(value any) (string, error) {
	text, ok := value.(string)
	if !ok {
		return "", fault.New(fault.InvalidInput, "NOT_VALID", "must be a string")
	}
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return "", fault.New(fault.InvalidInput, "TEXT_INVALID", "must be UTF-8 text with no NUL character")
	}
	return text, nil
}

// MarshalID writes an ID.
func MarshalID(id string) graphql.Marshaler { return graphql.MarshalString(id) }

// UnmarshalID reads an ID, which GraphQL also allows to be a whole number.
func UnmarshalID(value any) (string, error) {
	id, err := graphql.UnmarshalID(value)
	if err != nil {
		return "", fault.New(fault.InvalidInput, "NOT_VALID", "must be an id")
	}
	return UnmarshalString(id)
}

// MarshalFloat writes a Float with the fewest digits that read back the same.
func MarshalFloat(number float64) graphql.Marshaler {
	return graphql.MarshalFloat(number)
}

// UnmarshalFloat reads a finite number.
func UnmarshalFloat(value any) (float64, error) {
	_, isText := value.(string)
	number, err := graphql.UnmarshalFloat(value)
	if isText || err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fault.New(fault.InvalidInput, "NUMBER_INVALID", "must be a finite number")
	}
	return number, nil
}

// MarshalTime writes RFC 3339 in UTC, to the microsecond that PostgreSQL keeps.
func MarshalTime(moment time.Time) graphql.Marshaler {
	return graphql.MarshalString(moment.UTC().Round(time.Microsecond).Format(time.RFC3339Nano))
}

// UnmarshalTime reads RFC 3339.
func UnmarshalTime(value any) (time.Time, error) {
	text, _ := value.(string)
	moment, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		return time.Time{}, fault.New(fault.InvalidInput, "TIME_INVALID", "must be an RFC 3339 time with an offset, such as 2026-01-31T09:30:00+05:30")
	}
	if moment = moment.UTC(); moment.Year() < 1900 || moment.Year() > 9000 {
		return time.Time{}, fault.New(fault.InvalidInput, "TIME_OUT_OF_RANGE", "must be between the years 1900 and 9000")
	}
	return moment, nil
}

// MarshalDecimal writes a string that keeps trailing zeros: "1234.50".
func MarshalDecimal(number decimal.Decimal) graphql.Marshaler {
	return graphql.MarshalString(number.StringFixed(max(-number.Exponent(), 0)))
}

// An exponent is refused because "1e999999999" would take minutes to expand.
var plainDecimal = regexp.MustCompile(`^-?\d{1,24}(\.\d{1,18})?$`)

// UnmarshalDecimal reads a string of digits, or a number that has not been through a float.
func UnmarshalDecimal(value any) (decimal.Decimal, error) {
	var text string
	switch value := value.(type) {
	case string:
		text = value
	case json.Number:
		text = value.String()
	case int64:
		text = strconv.FormatInt(value, 10)
	}
	if !plainDecimal.MatchString(text) {
		return decimal.Decimal{}, fault.New(fault.InvalidInput, "NUMBER_INVALID", `must be a string such as "1234.50", with at most 24 digits before the point and 18 after`)
	}
	return decimal.NewFromString(text)
}

// MarshalDate writes "2026-01-31".
func MarshalDate(day civil.Date) graphql.Marshaler { return graphql.MarshalString(day.String()) }

// UnmarshalDate reads a day of the calendar.
func UnmarshalDate(value any) (civil.Date, error) {
	text, _ := value.(string)
	day, err := civil.ParseDate(text)
	if err != nil || day.Year < 1900 || day.Year > 3000 {
		return civil.Date{}, fault.New(fault.InvalidInput, "DATE_INVALID", "must be a date such as 2026-01-31, between the years 1900 and 3000")
	}
	return day, nil
}
