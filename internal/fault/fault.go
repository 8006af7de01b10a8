// Package fault holds the errors that a caller is meant to see. Any other error is
// logged, and reaches the caller as INTERNAL with none of its text.
package fault

import (
	"errors"
	"fmt"
	"math"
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
	Code Code
	Cause
	Fields  Fields
	Details map[string]any
}

// New returns an Error. See Because for the template and its values.
func New(code Code, reason Reason, template string, values ...any) *Error {
	return &Error{Code: code, Cause: Because(reason, template, values...)}
}

// Missing is the one answer for a row that does not exist and for one that is hidden.
func Missing(what string) *Error {
	return New(NotFound, "RECORD_NOT_FOUND", "{record} not found", what)
}

// OverLimit returns a LIMIT_EXCEEDED error whose details name the limit and its value.
func OverLimit(limit string, maximum int, reason Reason, template string, values ...any) *Error {
	return New(LimitExceeded, reason, template, values...).With("limit", limit).With("maximum", maximum)
}

// RetryAfter is the detail of a RATE_LIMITED error, in whole seconds.
const RetryAfter = "retryAfterSeconds"

// TooOften returns a RATE_LIMITED error that says how long to wait. It adds the parameter "seconds" to the cause.
func TooOften(wait time.Duration, cause Cause) *Error {
	seconds := max(int(math.Ceil(wait.Seconds())), 1)
	cause = cause.WithParam("seconds", seconds)
	cause.Message = fmt.Sprintf("%s: try again in %s", cause.Message, time.Duration(seconds)*time.Second)
	refusal := &Error{Code: RateLimited, Cause: cause}
	return refusal.With(RetryAfter, seconds)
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
