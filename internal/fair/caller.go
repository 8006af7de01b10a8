package fair

import (
	"context"
	"sync"

	"github.com/teleops/teleops/internal/viewer"
)

type callerKey struct{}

// WithCaller names whom work is for while the context has no viewer: a network address, a credential
// that is still to be checked, or the tenant of a job.
func WithCaller(ctx context.Context, caller string) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

// Caller returns whose share the context's work comes out of. All of a tenant's people and keys have one share.
// Its subscribers have another between them, so that they cannot shut its staff out.
func Caller(ctx context.Context) string {
	v := viewer.From(ctx)
	if v == nil {
		caller, _ := ctx.Value(callerKey{}).(string)
		return caller
	}
	if v.IsCustomer() {
		return v.SellerID + " customers"
	}
	return v.TenantID
}

// Headcount bounds how many things each caller has under way. The zero value is ready for use.
type Headcount struct {
	mu     sync.Mutex
	counts map[string]int
}

// Enter counts one more for the caller, unless it has the most already.
func (h *Headcount) Enter(caller string, most int) (leave func(), ok bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.counts[caller] >= most {
		return nil, false
	}
	if h.counts == nil {
		h.counts = map[string]int{}
	}
	h.counts[caller]++
	return func() { h.leave(caller) }, true
}

func (h *Headcount) leave(caller string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.counts[caller]--
	if h.counts[caller] == 0 {
		delete(h.counts, caller)
	}
}
