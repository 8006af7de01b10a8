// Package validate checks inputs and words what is wrong with them.
package validate

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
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
		fields.Add(indexes.Replace(path), "%s", describe(failure))
	}
	return fields
}

// Check is Struct for an input that has no other faults to collect.
func Check(input any) error {
	faults := Struct(input)
	return faults.Err()
}

func describe(failure validator.FieldError) string {
	bound := map[string]string{"min": "at least", "max": "at most"}[failure.Tag()]
	switch {
	case failure.Tag() == "line":
		return checkLine(fmt.Sprint(failure.Value())).Error()
	case failure.Tag() == "key":
		return "must be lower-case letters, digits and underscores, and start with a letter"
	case failure.Tag() == "email":
		return "must be a mail address"
	case failure.Tag() == "unique":
		return "must not name anything twice"
	case failure.Tag() == "oneof":
		return "must be " + fault.Either(strings.Fields(failure.Param()))
	case failure.Tag() == "iso3166_1_alpha2":
		return "must be an ISO 3166 code of two capitals, such as IN"
	case failure.Tag() == "number":
		return "must be digits"
	case failure.Tag() == "required":
		return "is required"
	case bound == "":
		return "is not valid"
	case failure.Kind() == reflect.String:
		return fmt.Sprintf("must have %s %s characters", bound, failure.Param())
	case failure.Kind() == reflect.Slice && failure.Param() == "1":
		return fmt.Sprintf("must have %s 1 entry", bound)
	case failure.Kind() == reflect.Slice:
		return fmt.Sprintf("must have %s %s entries", bound, failure.Param())
	default:
		return fmt.Sprintf("must be %s %s", bound, failure.Param())
	}
}

func checkLine(text string) error {
	if strings.TrimSpace(text) == "" {
		return errors.New("must not be blank")
	}
	if strings.ContainsFunc(text, unicode.IsControl) {
		return errors.New("must be one line, with no control characters")
	}
	return nil
}

// Line returns the "line" check with a length limit, for a field of the ent schema.
func Line(most int) func(string) error {
	return func(text string) error {
		if utf8.RuneCountInString(text) > most {
			return fmt.Errorf("must have at most %d characters", most)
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
		return fmt.Errorf("must be between %g and %g", least, most)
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
