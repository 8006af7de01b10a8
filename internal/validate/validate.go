// Package validate checks inputs and words what is wrong with them.
package validate

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-playground/validator/v10"

	"github.com/teleops/teleops/internal/fault"
)

var (
	rules      = newValidator()
	keyPattern = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
)

const embedded = "<embedded>"

// NameOf returns a field's name as callers spell it.
func NameOf(f reflect.StructField) string {
	switch {
	case f.Anonymous: // Its fields stand beside the others.
		return embedded
	case f.Name == strings.ToUpper(f.Name): // An abbreviation, such as SAC.
		return strings.ToLower(f.Name)
	}
	return strings.ToLower(f.Name[:1]) + f.Name[1:]
}

func newValidator() *validator.Validate {
	v := validator.New(validator.WithRequiredStructEnabled())
	v.RegisterTagNameFunc(NameOf)
	err := errors.Join(
		v.RegisterValidation("line", func(f validator.FieldLevel) bool { return checkLine(f.Field().String()) == nil }),
		v.RegisterValidation("key", func(f validator.FieldLevel) bool { return keyPattern.MatchString(f.Field().String()) }))
	if err != nil {
		panic(err)
	}
	return v
}

// Struct checks the `validate` tags of an input. Beside the library's tags there are
// "line", text that is not blank and has no control characters, and "key", a name for programs.
func Struct(input any) fault.Fields {
	var fields fault.Fields
	err := rules.Struct(input)
	failures, ok := errors.AsType[validator.ValidationErrors](err)
	if err != nil && !ok {
		panic(err) // Not a struct: the programmer's mistake.
	}
	indexes := strings.NewReplacer("[", ".", "]", "", embedded+".", "")
	for _, failure := range failures {
		_, path, _ := strings.Cut(failure.Namespace(), ".")
		fields.AddError(indexes.Replace(path), describe(failure))
	}
	return fields
}

// Check is Struct for an input that has no other faults to collect.
func Check(input any) error {
	faults := Struct(input)
	return faults.Err()
}

func describe(failure validator.FieldError) error {
	switch failure.Tag() {
	case "line":
		return checkLine(fmt.Sprint(failure.Value()))
	case "key":
		return fault.Because("KEY_INVALID", "must be lower-case letters, digits and underscores, and start with a letter")
	case "email":
		return fault.Because("EMAIL_INVALID", "must be a mail address")
	case "unique":
		return fault.Because("NAMED_TWICE", "must not name anything twice")
	case "oneof":
		return fault.Because("NOT_A_CHOICE", "must be {allowed}", fault.OneOf(strings.Fields(failure.Param())))
	case "iso3166_1_alpha2":
		return fault.Because("COUNTRY_INVALID", "must be an ISO 3166 code of two capitals, such as IN")
	case "number":
		return fault.Because("NOT_DIGITS", "must be digits")
	case "required":
		return fault.Because("REQUIRED", "is required")
	case "min":
		return belowMinimum(failure.Kind(), boundOf(failure))
	case "max":
		return aboveMaximum(failure.Kind(), boundOf(failure))
	}
	return fault.Because("NOT_VALID", "is not valid")
}

// boundOf returns the number in a tag such as "max=200".
func boundOf(failure validator.FieldError) any {
	whole, err := strconv.Atoi(failure.Param())
	if err != nil {
		return failure.Param()
	}
	return whole
}

func belowMinimum(kind reflect.Kind, least any) error {
	switch {
	case kind == reflect.String:
		return fault.Because("TOO_SHORT", "must have at least {least} characters", least)
	case kind == reflect.Slice && least == 1:
		return fault.Because("AT_LEAST_ONE", "must have at least 1 entry")
	case kind == reflect.Slice:
		return fault.Because("TOO_FEW_ENTRIES", "must have at least {least} entries", least)
	}
	return fault.Because("TOO_SMALL", "must be at least {least}", least)
}

func aboveMaximum(kind reflect.Kind, most any) error {
	switch {
	case kind == reflect.String:
		return fault.Because("TOO_LONG", "must have at most {most} characters", most)
	case kind == reflect.Slice && most == 1:
		return fault.Because("TOO_MANY_ENTRIES", "must have at most {most} entry", most)
	case kind == reflect.Slice:
		return fault.Because("TOO_MANY_ENTRIES", "must have at most {most} entries", most)
	}
	return fault.Because("TOO_LARGE", "must be at most {most}", most)
}

func checkLine(text string) error {
	if strings.TrimSpace(text) == "" {
		return fault.Because("REQUIRED", "must not be blank")
	}
	if strings.ContainsFunc(text, unicode.IsControl) {
		return fault.Because("NOT_ONE_LINE", "must be one line, with no control characters")
	}
	return nil
}

// Line returns the "line" check with a length limit, for a field of the ent schema.
func Line(most int) func(string) error {
	return func(text string) error {
		if utf8.RuneCountInString(text) > most {
			return fault.Because("TOO_LONG", "must have at most {most} characters", most)
		}
		return checkLine(text)
	}
}

// Between returns a range check that also refuses NaN, for a field of the ent schema.
func Between(least, most float64) func(float64) error {
	return func(value float64) error {
		if value >= least && value <= most {
			return nil
		}
		return fault.Because("OUT_OF_RANGE", "must be between {least} and {most}", least, most)
	}
}

// Trim removes the space around each text. It passes over nil.
func Trim(texts ...*string) {
	for _, text := range texts {
		if text != nil {
			*text = strings.TrimSpace(*text)
		}
	}
}

// BlankToNil trims optional text, and drops it if nothing is left. Forms send an empty box as "".
func BlankToNil(text **string) {
	if Trim(*text); *text != nil && **text == "" {
		*text = nil
	}
}

// AsLine makes text from elsewhere, such as an error's, into what Line accepts.
func AsLine(text string, most int) string {
	line := strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, " "), func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }), " ")
	return cmp.Or(strings.TrimSpace(fmt.Sprintf("%.*s", most, line)), "-")
}
