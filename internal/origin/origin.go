// Package origin carries where a request came from, for throttles and the audit trail.
package origin

import (
	"context"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"
)

const longestUserAgent = 300

// Origin is empty for the server's own work.
type Origin struct {
	Address   netip.Addr
	UserAgent string
	// Operation is the root field that is running.
	Operation string
}

// Of reads a request. X-Forwarded-For counts only as far as trusted proxies wrote it.
func Of(r *http.Request, trustedProxies []netip.Prefix) Origin {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	address := peer.Addr().Unmap()
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		next, ok := parseHop(strings.TrimSpace(hop))
		if !ok || !slices.ContainsFunc(trustedProxies, func(p netip.Prefix) bool { return p.Contains(address) }) {
			break
		}
		address = next.Unmap().WithZone("")
	}
	agent := r.UserAgent()
	return Origin{Address: address, UserAgent: strings.ToValidUTF8(agent[:min(len(agent), longestUserAgent)], "")}
}

func parseHop(hop string) (netip.Addr, bool) {
	if withPort, err := netip.ParseAddrPort(hop); err == nil {
		return withPort.Addr(), true
	}
	address, err := netip.ParseAddr(hop)
	return address, err == nil
}

// AddressText returns the address, or "" if there is none.
func (o Origin) AddressText() string {
	if !o.Address.IsValid() {
		return ""
	}
	return o.Address.String()
}

// Network is what to throttle: one IPv6 customer has a whole /64.
func (o Origin) Network() string {
	if network, err := o.Address.Prefix(64); err == nil && o.Address.Is6() {
		return network.String()
	}
	return o.AddressText()
}

type key struct{}

// With returns a context that carries the origin.
func With(ctx context.Context, o Origin) context.Context { return context.WithValue(ctx, key{}, o) }

// WithOperation returns a context whose origin names the operation.
func WithOperation(ctx context.Context, operation string) context.Context {
	o := From(ctx)
	o.Operation = operation
	return With(ctx, o)
}

// From returns the context's origin.
func From(ctx context.Context) Origin {
	o, _ := ctx.Value(key{}).(Origin)
	return o
}

type arrivalKey struct{}

// Arriving notes that a request begins to arrive now.
func Arriving(ctx context.Context) context.Context {
	return context.WithValue(ctx, arrivalKey{}, time.Now())
}

// Arrival returns when the request began to arrive, which on a slow link is long before it has been read.
func Arrival(ctx context.Context) time.Time {
	if at, ok := ctx.Value(arrivalKey{}).(time.Time); ok {
		return at
	}
	return time.Now()
}
