// Package viewer carries the signed-in caller in a context.
package viewer

import (
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/internal/fault"
)

// Permission names something that a designation allows, such as "tasks.read".
type Permission string

// Viewer is one person acting for one tenant. It is never changed once made.
type Viewer struct {
	UserID   string
	MemberID string
	TenantID string
	SignInID string
	// Operator is set when the tenant is the platform, and Corporate when it is a corporate.
	Operator    bool
	Corporate   bool
	Permissions []Permission
	// ExpiresAt is when the credential runs out. Open streams close then.
	ExpiresAt time.Time
}

// Can reports whether the viewer holds the permission.
func (v *Viewer) Can(permission Permission) bool {
	return slices.Contains(v.Permissions, permission)
}

type contextKey struct{}

// With returns a context in which v is the caller.
func With(ctx context.Context, v *Viewer) context.Context {
	return context.WithValue(ctx, contextKey{}, v)
}

// From returns the caller, or nil for an anonymous one.
func From(ctx context.Context) *Viewer {
	v, _ := ctx.Value(contextKey{}).(*Viewer)
	return v
}

// Require returns the caller, who must be signed in and, if any permissions are given,
// hold at least one of them.
func Require(ctx context.Context, anyOf ...Permission) (*Viewer, error) {
	v := From(ctx)
	if v == nil {
		return nil, fault.New(fault.Unauthenticated, "sign in, and send the access token as \"Authorization: Bearer …\"")
	}
	if len(anyOf) > 0 && !slices.ContainsFunc(anyOf, v.Can) {
		return nil, fault.New(fault.Forbidden, "this needs the %s permission", anyOf[0]).With("permission", anyOf[0])
	}
	return v, nil
}
