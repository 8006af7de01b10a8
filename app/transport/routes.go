package transport

import (
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/teleops/teleops/app/api"
)

// Admit returns the context with the request's caller, if it names one, and counts the request against their rate limits.
// It is for a Route that takes the credentials of /graphql.
func (h *Handler) Admit(r *http.Request) (context.Context, error) {
	ctx, err := h.authenticate(r.Context(), r.Header.Get("Authorization"), r.Header.Get(TenantHeader))
	if err != nil {
		return ctx, err
	}
	return ctx, h.tenancy.Admit(ctx)
}

// ReadJSON reads the body of a Route's request, within the size and the time that /graphql allows.
func ReadJSON(w http.ResponseWriter, r *http.Request) (value json.RawMessage, err error) {
	_, err = (&exchange{w: w, r: r}).readBody(maxBodyBytes, bodyTimeout, func(body io.Reader) (api.Request, error) {
		return api.Request{}, readJSON(body, "the request", &value)
	})
	return value, err
}
