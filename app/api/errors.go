package api

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/teleops/teleops/internal/spool"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/store"
)

// Bounds on how much of a bad request comes back.
const (
	listedErrors   = 100
	listedFields   = 200
	longestMessage = 2000
)

// Present words an error for the caller. Text that was not written for callers goes to the
// log alone.
func (e *Executor) Present(ctx context.Context, err error) *gqlerror.Error {
	presented := &gqlerror.Error{}
	if located, ok := errors.AsType[*gqlerror.Error](err); ok {
		presented.Path, presented.Locations = located.Path, located.Locations
	}
	known := argumentFault(ctx, err, presented)
	if known == nil {
		known = e.Explain(ctx, err)
	}
	e.db.Metrics.Errors.WithLabelValues(string(known.Code)).Inc()
	presented.Message = known.Message
	if len(known.Message) > longestMessage {
		presented.Message = strings.ToValidUTF8(known.Message[:longestMessage], "") + "…"
	}
	presented.Extensions = map[string]any{"code": known.Code, "reason": known.Reason}
	if known.Params != nil {
		presented.Extensions["params"] = known.Params
	}
	if known.Fields != nil {
		presented.Extensions["fields"] = known.Fields[:min(len(known.Fields), listedFields)]
	}
	if known.Details != nil {
		presented.Extensions["details"] = known.Details
	}
	return presented
}

// Explain returns what the caller may be told of an error, and logs it if that is not all.
func (e *Executor) Explain(ctx context.Context, err error) *fault.Error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return known
	}
	switch ctx.Err() {
	case context.DeadlineExceeded:
		return fault.OverLimit("milliseconds", int(e.timeout.Milliseconds()), "REQUEST_TIMED_OUT", "the request took longer than {timeout}, and was stopped", e.timeout)
	case context.Canceled:
		return fault.New(fault.Unavailable, "REQUEST_CANCELLED", "the request was cancelled")
	}
	if errors.Is(err, spool.ErrDisk) {
		e.logger.WarnContext(ctx, "an upload was refused", "error", err)
		return fault.New(fault.Unavailable, "NO_ROOM_FOR_UPLOADS", "the server has no room for uploads now; try again later")
	}
	known := store.Explain(err)
	if known == nil {
		e.logger.ErrorContext(ctx, "request failed", "error", err)
		return fault.New(fault.Internal, "SERVER_ERROR", "something went wrong on the server").With("requestID", logging.RequestID(ctx))
	}
	if known.Code == fault.Unavailable {
		e.logger.WarnContext(ctx, "storage unavailable", "error", err)
	}
	return known
}

// argumentFault recognises a value that could not be read as its type. gqlgen marks one by
// continuing the error's path past the field, into the argument.
func argumentFault(ctx context.Context, err error, presented *gqlerror.Error) *fault.Error {
	field := graphql.GetFieldContext(ctx)
	if field == nil || len(presented.Path) <= len(field.Path()) {
		return nil
	}
	var steps []string
	for _, step := range presented.Path[len(field.Path()):] {
		steps = append(steps, fmt.Sprint(step))
	}
	presented.Path = field.Path()
	path := insideInput(strings.Join(steps, "."))
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return fault.InvalidFor(path, known)
	}
	return fault.Invalid(path, "NOT_VALID", "is not a value of its type")
}

func recovered(_ context.Context, value any) error {
	return fmt.Errorf("panic: %v\n%s", value, debug.Stack())
}

// trimmed keeps a failure that each of thousands of rows reports from filling the answer.
func trimmed(response *graphql.Response) *graphql.Response {
	response.Errors = response.Errors[:min(len(response.Errors), listedErrors)]
	return response
}
