package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"log/slog"
	"net"
	"strings"

	"github.com/lib/pq"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/store/files"
)

// unreachableError marks a failure to connect, whatever its cause.
type unreachableError struct{ error }

func (e unreachableError) Unwrap() error { return e.error }

// Explain returns what a caller may be told of an error from the database, or nil if
// nothing. Domain functions give better words where they expect a failure.
func Explain(err error) *fault.Error {
	if errors.Is(err, files.ErrUnavailable) {
		return fault.New(fault.Unavailable, "FILE_STORE_UNAVAILABLE", "{problem}; try again shortly", files.ErrUnavailable)
	}
	if unavailable(err) {
		return fault.New(fault.Unavailable, "DATABASE_UNAVAILABLE", "the database is not answering; try again shortly")
	}
	if errors.Is(err, secrets.ErrUnknownKey) {
		return fault.New(fault.Unavailable, "ENCRYPTION_KEY_MISSING", "{problem}", secrets.ErrUnknownKey)
	}
	if missing, ok := errors.AsType[*ent.NotFoundError](err); ok {
		return fault.Missing(strings.NewReplacer("ent: ", "", " not found", "", "_", " ").Replace(missing.Error()))
	}
	if invalid, ok := errors.AsType[*ent.ValidationError](err); ok {
		return fault.Invalid(invalid.Name, "NOT_VALID", "is not valid")
	}
	failure, ok := errors.AsType[*pq.Error](err)
	if !ok {
		return nil
	}
	switch code := string(failure.Code); {
	case code == "23505":
		return fault.New(fault.Conflict, "ALREADY_EXISTS", "that exists already")
	case code == "23503":
		return fault.Missing("record")
	case code == "42501" && failure.Routine == "ExecWithCheckOptions":
		return fault.New(fault.Forbidden, "TENANT_NOT_ALLOWED", "your organisation may not do this")
	case code[:2] == "22":
		return fault.New(fault.InvalidInput, "VALUE_OUT_OF_RANGE", "a value or cursor is malformed or out of range")
	case code[:2] == "40":
		return fault.New(fault.Unavailable, "COLLIDED", "this collided with another request and changed nothing; try again")
	}
	return nil
}

// Tell returns what a caller may be told of an error that is not the whole answer, and logs it if that is not all.
func Tell(ctx context.Context, logger *slog.Logger, err error) *fault.Error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return known
	}
	logger.ErrorContext(ctx, "part of a request or job failed", "error", err)
	return cmp.Or(Explain(err), fault.New(fault.Internal, "SERVER_ERROR", "something went wrong on the server"))
}

// IsPassing reports whether the database or the file store did not answer, and may the next time.
func IsPassing(err error) bool {
	return !files.IsMissing(err) && errors.Is(err, files.ErrUnavailable) || unavailable(err) && !errors.Is(err, context.DeadlineExceeded) && !isCancelled(err)
}

func isCancelled(err error) bool {
	failure, ok := errors.AsType[*pq.Error](err)
	return ok && failure.Code == "57014"
}

func unavailable(err error) bool {
	if failure, ok := errors.AsType[*pq.Error](err); ok {
		if class := failure.Code[:2]; class == "08" || class == "53" || class == "57" {
			return true
		}
	}
	_, unreachable := errors.AsType[unreachableError](err)
	_, network := errors.AsType[*net.OpError](err)
	return unreachable || network ||
		errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone) || errors.Is(err, io.ErrUnexpectedEOF)
}

// IsDuplicate reports whether a write broke a unique index.
func IsDuplicate(err error) bool {
	failure, ok := errors.AsType[*pq.Error](err)
	return ok && failure.Code == "23505"
}

// Violated returns the name of the constraint that an error is about, or "".
func Violated(err error) string {
	if failure, ok := errors.AsType[*pq.Error](err); ok {
		return failure.Constraint
	}
	return ""
}

// Taken words a broken unique index as a conflict on one field, and leaves any other error as it is.
func Taken(err error, path string, reason fault.Reason, message string) error {
	if IsDuplicate(err) {
		return fault.At(fault.Conflict, path, reason, message)
	}
	return err
}
