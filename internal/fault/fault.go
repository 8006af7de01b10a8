// Package fault holds the errors that a caller is meant to see. Any other error is
// logged, and reaches the caller as INTERNAL with none of its text.
package fault

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// Code is the stable, machine-readable kind of an Error.
type Code string

// The codes that the API returns in extensions.code.
const (
	Unauthenticated   Code = "UNAUTHENTICATED"
	Forbidden         Code = "FORBIDDEN"
	NotFound          Code = "NOT_FOUND"
	InvalidInput      Code = "INVALID_INPUT"
	Conflict          Code = "CONFLICT"
	LimitExceeded     Code = "LIMIT_EXCEEDED"
	PaymentRequired   Code = "PAYMENT_REQUIRED"
	InsufficientFunds Code = "INSUFFICIENT_FUNDS"
	RateLimited       Code = "RATE_LIMITED"
	Unavailable       Code = "UNAVAILABLE"
	Internal          Code = "INTERNAL"
	ParseFailed       Code = "GRAPHQL_PARSE_FAILED"
	ValidationFailed  Code = "GRAPHQL_VALIDATION_FAILED"
	UnknownHash       Code = "PERSISTED_QUERY_NOT_FOUND"
)

// Error is a failure whose every part is safe to show to the caller.
type Error struct {
	Code    Code
	Message string
	Fields  Fields
	Details map[string]any
}

// New returns an Error with a formatted message.
func New(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Missing is the one answer for a row that does not exist and for one that is hidden.
func Missing(what string) *Error {
	return New(NotFound, "%s not found", what)
}

// Invalid returns an INVALID_INPUT error about one field.
func Invalid(path, format string, args ...any) *Error {
	return At(InvalidInput, path, format, args...)
}

// At returns an error of any code about one field.
func At(code Code, path, format string, args ...any) *Error {
	var fields Fields
	fields.Add(path, format, args...)
	return fields.As(code)
}

// OverLimit returns a LIMIT_EXCEEDED error whose details name the limit and its value.
func OverLimit(limit string, maximum int, format string, args ...any) *Error {
	return New(LimitExceeded, format, args...).With("limit", limit).With("maximum", maximum)
}

// RetryAfter is the detail of a RATE_LIMITED error, in whole seconds.
const RetryAfter = "retryAfterSeconds"

// TooOften returns a RATE_LIMITED error that says how long to wait.
func TooOften(wait time.Duration, what string) *Error {
	seconds := max(int(math.Ceil(wait.Seconds())), 1)
	return New(RateLimited, "%s: try again in %s", what, time.Duration(seconds)*time.Second).With(RetryAfter, seconds)
}

func (e *Error) Error() string { return e.Message }

// With adds a detail that a program can act on.
func (e *Error) With(key string, value any) *Error {
	if e.Details == nil {
		e.Details = map[string]any{}
	}
	e.Details[key] = value
	return e
}

// Is reports whether err is an Error with the given code.
func Is(err error, code Code) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Code == code
}

// Field is a fault in one input field. Path is dotted and starts inside the input
// object: "checklist.3.siteID".
type Field struct {
	Path    string `json:"path"`
	Message string `json:"message"`
}

// Fields collects faults so that a caller learns of all of them at once.
type Fields []Field

// Add records a fault. The message continues the field's name: "must not be blank".
func (f *Fields) Add(path, format string, args ...any) {
	*f = append(*f, Field{Path: path, Message: fmt.Sprintf(format, args...)})
}

// Err returns the faults as INVALID_INPUT, or nil when there are none.
func (f *Fields) Err() error {
	if len(*f) == 0 {
		return nil
	}
	return f.As(InvalidInput)
}

// As returns the faults under the given code. The message spells out the first few.
func (f *Fields) As(code Code) *Error {
	const spelledOut = 5
	var parts []string
	for i, field := range *f {
		if i == spelledOut {
			parts = append(parts, fmt.Sprintf("and %d more", len(*f)-i))
			break
		}
		parts = append(parts, field.Path+" "+field.Message)
	}
	return &Error{Code: code, Message: strings.Join(parts, "; "), Fields: *f}
}

// Include records the faults of a part of the input.
func (f *Fields) Include(path string, part Fields) {
	for _, field := range part {
		f.Add(path+"."+field.Path, "%s", field.Message)
	}
}

// About puts a refusal of one entry of a list under that entry's path. It leaves any other error as it is.
func About(path string, err error) error {
	refusal, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	placed := At(refusal.Code, path, "is refused: %s", refusal.Message)
	placed.Details = refusal.Details
	return placed
}

// Quote quotes a caller's text for a message, cut short so that a huge input does not
// come back as a huge error.
func Quote(text string) string {
	const most = 60
	count := 0
	for i := range text {
		if count++; count > most {
			return fmt.Sprintf("%q…", text[:i])
		}
	}
	return fmt.Sprintf("%q", text)
}

// Either words a list of choices: "A, B or C".
func Either[T ~string](choices []T) string {
	var text strings.Builder
	for i, choice := range choices {
		if i > 0 && i == len(choices)-1 {
			text.WriteString(" or ")
		} else if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(string(choice))
	}
	return text.String()
}
