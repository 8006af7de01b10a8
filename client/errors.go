package client

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"
)

// Code is the kind of a failure. It is an error itself, for errors.Is(err, client.ErrNotFound).
type Code string

func (c Code) Error() string { return string(c) }

// The codes of the API.
const (
	ErrUnauthenticated   Code = "UNAUTHENTICATED"
	ErrForbidden         Code = "FORBIDDEN"
	ErrNotFound          Code = "NOT_FOUND"
	ErrInvalidInput      Code = "INVALID_INPUT"
	ErrConflict          Code = "CONFLICT"
	ErrLimitExceeded     Code = "LIMIT_EXCEEDED"
	ErrPaymentRequired   Code = "PAYMENT_REQUIRED"
	ErrInsufficientFunds Code = "INSUFFICIENT_FUNDS"
	ErrRateLimited       Code = "RATE_LIMITED"
	// ErrUnavailable is also the code of a request that got no answer. A mutation may then have run.
	ErrUnavailable      Code = "UNAVAILABLE"
	ErrInternal         Code = "INTERNAL"
	ErrParseFailed      Code = "GRAPHQL_PARSE_FAILED"
	ErrValidationFailed Code = "GRAPHQL_VALIDATION_FAILED"
)

// Error is the first error of an answer, or the lack of an answer.
type Error struct {
	Code    Code
	Message string
	// Fields lists all that is wrong with the input.
	Fields []FieldError
	// Details holds what a program needs to react, such as "required" and "available".
	Details map[string]any
	// IdempotencyKey is the one that the request carried, if this package's method takes one. With it, a later call cannot act twice.
	IdempotencyKey string

	cause error
	// ranNothing is set when the request is known not to have begun.
	ranNothing bool
}

// FieldError is one fault of an input.
type FieldError struct{ Path, Message string }

func (e *Error) Error() string { return fmt.Sprintf("teleops: %s: %s", e.Code, e.Message) }

// Is matches a Code.
func (e *Error) Is(target error) bool { return target == e.Code }

// Unwrap returns the network's error, if that is the cause.
func (e *Error) Unwrap() error { return e.cause }

// RetryAfter is how long the server asks to wait, or zero.
func (e *Error) RetryAfter() time.Duration {
	seconds, _ := e.Details["retryAfterSeconds"].(float64)
	return time.Duration(seconds) * time.Second
}

type wireError struct {
	Message    string
	Extensions struct {
		Code    Code
		Fields  []FieldError
		Details map[string]any
	}
}

func (w wireError) typed(status int) *Error {
	return &Error{Code: w.Extensions.Code, Message: w.Message, Fields: w.Extensions.Fields, Details: w.Extensions.Details, ranNothing: status != http.StatusOK}
}

func unanswered(cause error) *Error {
	failure, ok := errors.AsType[*net.OpError](cause)
	return &Error{Code: ErrUnavailable, Message: cause.Error(), cause: cause, ranNothing: ok && failure.Op == "dial"}
}

// notGraphQL is for the page of a proxy, or of a wrong address.
func notGraphQL(status int) error {
	message := fmt.Sprintf("the answer is HTTP %d, and not GraphQL", status)
	if status >= http.StatusInternalServerError || status == http.StatusTooManyRequests {
		return &Error{Code: ErrUnavailable, Message: message}
	}
	return fmt.Errorf("teleops: %s: check the address", message)
}
