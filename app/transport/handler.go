// Package transport carries GraphQL over HTTP, server-sent events and websockets.
package transport

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/teleops/teleops/internal/fair"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/tenancy"
)

const (
	// TenantHeader picks among a user's tenants.
	TenantHeader = "X-Tenant-ID"
	// writeTimeout frees the server of a client that has stopped reading.
	writeTimeout = 30 * time.Second
	// keepAlive is under the idle timeouts of common proxies.
	keepAlive = 25 * time.Second
	// This much of a refused request is still read, and dropped.
	lingerTime, lingerBytes = 5 * time.Second, 256 << 20
)

// Handler serves /graphql.
type Handler struct {
	executor      *api.Executor
	tenancy       *tenancy.Service
	uploads       *Uploads
	originAllowed func(*http.Request) bool

	draining     context.Context //nolint:containedctx // It is the handler's own lifetime.
	startToDrain context.CancelFunc
	sockets      sync.WaitGroup
}

// New returns a handler. originAllowed says whether a page of another origin may open a websocket.
func New(executor *api.Executor, tenants *tenancy.Service, uploads *Uploads, originAllowed func(*http.Request) bool) *Handler {
	h := &Handler{executor: executor, tenancy: tenants, uploads: uploads, originAllowed: originAllowed}
	h.draining, h.startToDrain = context.WithCancel(context.Background())
	return h
}

// Drain ends the subscriptions, so that their clients connect again elsewhere. Queries and
// mutations run to their end.
func (h *Handler) Drain() { h.startToDrain() }

// WaitForSockets waits, after Drain, for the websockets, which http.Server.Shutdown does not.
func (h *Handler) WaitForSockets() { h.sockets.Wait() }

func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet && strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
		h.serveWebsocket(w, r)
		return
	}
	x := &exchange{Handler: h, w: w, r: r, mediaType: negotiate(r.Header.Values("Accept"))}
	w.Header().Set("Cache-Control", "no-store")
	if err := x.serve(origin.Arriving(r.Context())); err != nil {
		x.refuse(r.Context(), err)
	}
}

// Route serves something other than GraphQL, and words its failure in the same way.
func (h *Handler) Route(serve func(http.ResponseWriter, *http.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := serve(w, r); err != nil {
			(&exchange{Handler: h, w: w, r: r}).refuse(r.Context(), err)
		}
	}
}

// authenticate returns the context with its caller. With no credentials it stays anonymous.
func (h *Handler) authenticate(ctx context.Context, authorization, tenantID string) (context.Context, error) {
	if authorization == "" {
		return ctx, nil
	}
	scheme, token, _ := strings.Cut(authorization, " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ctx, fault.New(fault.Unauthenticated, "AUTHORIZATION_MALFORMED", "Authorization must be \"Bearer\", a space, and an access token or an API key")
	}
	// Whose the credential is will be known only when it has had a connection.
	v, err := h.tenancy.Authenticate(fair.WithCaller(ctx, token), strings.TrimSpace(token), tenantID)
	if err != nil {
		return ctx, err
	}
	logging.Set(ctx, "tenant_id", v.TenantID)
	logging.Set(ctx, "actor_id", v.ActorID)
	return viewer.With(ctx, v), nil
}

// exchange is one HTTP request and its answer.
type exchange struct {
	*Handler
	w         http.ResponseWriter
	r         *http.Request
	mediaType string
	// upload is nil for a request with no files.
	upload *upload
}

// statusError is a refusal that has its own HTTP status, whatever the media type.
type statusError struct {
	status int
	cause  error
}

func (e statusError) Error() string { return e.cause.Error() }
func (e statusError) Unwrap() error { return e.cause }

func badRequest(status int, cause fault.Cause) error {
	return statusError{status, &fault.Error{Code: fault.InvalidInput, Cause: cause}}
}

func (x *exchange) serve(ctx context.Context) error {
	if x.r.Method != http.MethodGet && x.r.Method != http.MethodPost {
		x.w.Header().Set("Allow", "GET, POST")
		return badRequest(http.StatusMethodNotAllowed, fault.Because("HTTP_METHOD_NOT_ALLOWED", "use GET or POST"))
	}
	if x.mediaType == "" {
		return badRequest(http.StatusNotAcceptable, fault.Because("HTTP_ACCEPT_UNSUPPORTED", "Accept must allow {types}", fault.Choices{graphQLResponse, plainJSON, eventStream}))
	}
	ctx, authErr := x.authenticate(ctx, x.r.Header.Get("Authorization"), x.r.Header.Get(TenantHeader))
	if err := x.tenancy.Admit(ctx); err != nil {
		return err
	}
	defer func() {
		if x.upload != nil {
			x.upload.close()
		}
	}()
	request, err := x.readRequest(ctx, authErr)
	if err != nil {
		return err
	}
	operation, err := x.executor.Prepare(ctx, request)
	switch {
	case err != nil:
		x.reject(ctx, err)
	case authErr != nil && !operation.NeedsNoCaller():
		return authErr
	case operation.Kind() == ast.Mutation && x.r.Method == http.MethodGet:
		x.w.Header().Set("Allow", "POST")
		return badRequest(http.StatusMethodNotAllowed, fault.Because("MUTATION_NEEDS_POST", "send a mutation by POST"))
	case x.mediaType == eventStream:
		x.streamEvents(ctx, operation)
	case operation.Kind() == ast.Subscription:
		return badRequest(http.StatusNotAcceptable, fault.Because("SUBSCRIPTION_NEEDS_STREAM", `a subscription needs a websocket, or "Accept: {type}"`, eventStream))
	default:
		response := x.executor.Run(ctx, operation)
		x.write(statusOf(response), response)
	}
	return nil
}

// statusOf gives a request that was turned away whole, for its tenant's queue, the same status as one past a rate limit.
func statusOf(response *graphql.Response) int {
	if response.Data == nil && len(response.Errors) == 1 && response.Errors[0].Extensions["code"] == fault.RateLimited {
		return http.StatusTooManyRequests
	}
	return http.StatusOK
}

// reject answers a well-formed request whose GraphQL cannot be run. Only the newer media
// type may say so in the status.
func (x *exchange) reject(ctx context.Context, err error) {
	response := x.executor.Failure(ctx, err)
	switch {
	case x.mediaType == eventStream:
		x.openEvents().finish(response)
	case x.mediaType == graphQLResponse && !fault.Is(err, fault.UnknownHash): // A first use of a hash is no mistake.
		x.write(http.StatusBadRequest, response)
	default:
		x.write(http.StatusOK, response)
	}
}

var statusByCode = map[fault.Code]int{
	fault.Unauthenticated: http.StatusUnauthorized,
	fault.PaymentRequired: http.StatusPaymentRequired,
	fault.Forbidden:       http.StatusForbidden,
	fault.NotFound:        http.StatusNotFound,
	fault.LimitExceeded:   http.StatusRequestEntityTooLarge,
	fault.RateLimited:     http.StatusTooManyRequests,
	fault.Unavailable:     http.StatusServiceUnavailable,
	fault.Internal:        http.StatusInternalServerError,
}

// refuse answers a request that is wrong as HTTP, or whose credentials are.
func (x *exchange) refuse(ctx context.Context, err error) {
	known := x.executor.Explain(ctx, err)
	status := cmp.Or(statusByCode[known.Code], http.StatusBadRequest)
	if own, ok := errors.AsType[statusError](err); ok {
		status = own.status
	}
	if status == http.StatusUnauthorized {
		x.w.Header().Set("WWW-Authenticate", "Bearer")
	}
	if x.mediaType != graphQLResponse {
		x.mediaType = plainJSON
	}
	control := http.NewResponseController(x.w)
	_ = control.EnableFullDuplex()
	x.w.Header().Set("Connection", "close") // The body may not be read to its end.
	x.write(status, x.executor.Failure(ctx, known))
	// Many clients send their whole body before they read, and would see only a reset.
	if control.Flush() == nil && control.SetReadDeadline(time.Now().Add(lingerTime)) == nil {
		_, _ = io.CopyN(io.Discard, x.r.Body, lingerBytes)
	}
}

func (x *exchange) write(status int, response *graphql.Response) {
	_ = http.NewResponseController(x.w).SetWriteDeadline(time.Now().Add(writeTimeout))
	x.w.Header().Set("Content-Type", x.mediaType+"; charset=utf-8")
	for _, failure := range response.Errors {
		if details, _ := failure.Extensions["details"].(map[string]any); details[fault.RetryAfter] != nil {
			x.w.Header().Set("Retry-After", fmt.Sprint(details[fault.RetryAfter]))
		}
	}
	body := encode(response)
	x.w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	x.w.WriteHeader(status)
	_, _ = x.w.Write(body) // A client that has gone needs no answer.
}

// encode leaves out data when nothing was run, as the specification asks and gqlgen does not.
func encode(response *graphql.Response) json.RawMessage {
	body := append(make([]byte, 0, len(response.Data)+16), '{')
	if len(response.Errors) > 0 {
		body = append(append(body, `"errors":`...), encodeErrors(response.Errors)...)
		if response.Data != nil {
			body = append(body, ',')
		}
	}
	if response.Data != nil {
		body = append(append(body, `"data":`...), response.Data...)
	}
	return append(body, '}')
}

func encodeErrors(errs gqlerror.List) json.RawMessage {
	encoded, err := json.Marshal(errs)
	if err != nil {
		return json.RawMessage(`[{"message":"an error could not be encoded","extensions":{"code":"INTERNAL"}}]`)
	}
	return encoded
}
