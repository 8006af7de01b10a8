package gatewaytest

import (
	"encoding/json"
	"io"
	"net/http"

	"github.com/teleops/teleops/billing/gateways"
)

type object = map[string]any

type reply struct {
	status int
	body   object
}

func ok(body object) reply { return reply{http.StatusOK, body} }

type route struct {
	pattern string
	call    Call
	// required and optional are the fields, apart by spaces. A nested one is written a.0.b, and * is any name.
	required, optional string
	handle             func(*call) reply
}

// call is an authenticated request.
type call struct {
	*Merchant
	request *http.Request
	body    []byte
	fields  fields
}

func (c *call) id() string { return c.request.PathValue("id") }

func (c *call) problem(status int, message string) reply { return c.dialect.problem(status, message) }

func (c *call) bad(message string) reply { return c.problem(http.StatusBadRequest, message) }

func (s *Servers) serve(provider gateways.Provider, route route, w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	unlock := s.lock()
	hook := s.hook
	unlock()
	if hook != nil {
		hook(Request{Provider: provider, Call: route.call, Method: r.Method, Path: r.URL.Path})
	}
	answer, fault := s.answer(provider, route, r, body)
	if fault.stall {
		select {
		case <-r.Context().Done():
		case <-s.stopped:
		}
	}
	encoded, err := json.Marshal(answer.body)
	if fault.drop || fault.stall || err != nil {
		panic(http.ErrAbortHandler)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(answer.status)
	_, _ = w.Write(encoded)
}

func (s *Servers) answer(provider gateways.Provider, route route, r *http.Request, body []byte) (reply, fault) {
	defer s.lock()()
	m := first(s.merchants, func(m *Merchant) bool { return m.Provider == provider && !m.revoked && m.dialect.authenticates(m, r) })
	if m == nil {
		// Stripe quotes part of a wrong key. Quoting all of it shows up a client that passes the message on.
		return dialects[provider].problem(http.StatusUnauthorized, "Authentication failed: "+r.Header.Get("Authorization")), fault{}
	}
	c := &call{Merchant: m, request: r, body: body}
	planned := m.takeFault(route.call, r)
	if planned.status != 0 {
		return c.problem(planned.status, http.StatusText(planned.status)), planned
	}
	var complaint string
	if c.fields, complaint = readFields(r, body, provider == gateways.Stripe || route.call == TokenCall); complaint == "" {
		complaint = c.fields.check(route)
	}
	if complaint != "" {
		return c.bad(complaint), planned
	}
	return route.handle(c), planned
}

// answered is a call that is remembered by its idempotency key.
type answered struct {
	request string
	reply   reply
}

// once replays the first answer to a key, as it was then, or gives changed if the request is another.
func (c *call) once(key string, changed reply, handle func(*call) reply) reply {
	request := c.request.URL.Path + " " + string(c.body)
	if earlier, seen := c.answered[key]; seen {
		if earlier.request != request {
			return changed
		}
		return ok(earlier.reply.body)
	}
	answer := handle(c)
	if key != "" && answer.status/100 == 2 {
		c.answered[key] = answered{request, answer}
	}
	return answer
}

func hasBasicAuth(m *Merchant, r *http.Request) bool {
	id, secret, _ := r.BasicAuth()
	return id == m.Credentials.KeyID && secret == m.Credentials.Secret
}

func modeName(live bool) string {
	if live {
		return "live"
	}
	return "test"
}

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
