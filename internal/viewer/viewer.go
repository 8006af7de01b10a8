// Package viewer carries the signed-in caller in a context.
package viewer

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
)

// Permission names something that a designation allows, such as "tasks.read".
type Permission string

// Category is what stands before the last dot.
func (p Permission) Category() string {
	return string(p[:max(strings.LastIndexByte(string(p), '.'), 0)])
}

// Viewer is one person or API key, acting for one tenant. It is never changed once made.
type Viewer struct {
	TenantID, TenantName string
	// Operator is set when the tenant is the platform, and Corporate when it is a corporate.
	Operator, Corporate bool
	// ActorID is the user's or the key's, and ActorName their mail address or its name.
	ActorID, ActorName string
	// CredentialID is the signed-in device's, or the key's.
	CredentialID string
	// These are empty for a key. HomeTenantID is the member's: it differs from TenantID for a
	// corporate's people in a managed circle, and for an operator who inspects.
	UserID, MemberID, HomeTenantID string
	// CustomerID is set for a tenant's customer, and SellerID is that tenant. They hold no permission, and their
	// TenantID is the customer's id too, so that no comparison takes them for the seller's staff.
	CustomerID, SellerID string
	// Inspecting marks an operator who reads another tenant's data.
	Inspecting bool
	// ReadOnly refuses every mutation, and RegisteredOnly every operation that the installation has not registered.
	ReadOnly, RegisteredOnly bool
	// Holdings are those in force now.
	Holdings []Holding
	// ExpiresAt is when the credential runs out. Open streams close then.
	ExpiresAt time.Time
	// TenantRate and KeyRate are requests a minute. Zero means the installation's default.
	TenantRate, KeyRate int
	// LockedAt is set while the tenant is locked for want of payment. Holdings is then narrowed, and whole has them as they were.
	LockedAt *time.Time
	whole    []Holding
}

// HoldingsOf returns the holdings that give any of the permissions.
func (v *Viewer) HoldingsOf(anyOf ...Permission) []Holding {
	return slices.DeleteFunc(slices.Clone(v.Holdings), func(h Holding) bool { return !h.Gives(anyOf...) })
}

// SourcesOf names the holdings that give any of the permissions, or all if none does.
func (v *Viewer) SourcesOf(anyOf ...Permission) string {
	var sources []string
	for _, h := range v.Holdings {
		if (h.Gives(anyOf...) || !v.Can(anyOf...)) && !slices.Contains(sources, h.Source) {
			sources = append(sources, h.Source)
		}
	}
	return strings.Join(sources, ", ")
}

// Can reports whether the viewer holds any of the permissions, in any scope.
func (v *Viewer) Can(anyOf ...Permission) bool { return v.CanAt(nil, anyOf...) }

// CanAt reports whether one holding gives any of the permissions at all of the places.
func (v *Viewer) CanAt(places []Place, anyOf ...Permission) bool {
	return slices.ContainsFunc(v.Holdings, func(h Holding) bool {
		return h.Gives(anyOf...) && !slices.ContainsFunc(places, func(p Place) bool { return !h.Scope.Includes(p) })
	})
}

// CanEverywhere reports whether the viewer holds any of the permissions with no limit of place or project.
func (v *Viewer) CanEverywhere(anyOf ...Permission) bool { return v.CanAt([]Place{{}}, anyOf...) }

// SpendingLimit returns the highest limit with which the viewer holds any of the permissions, or nil for none.
func (v *Viewer) SpendingLimit(anyOf ...Permission) (highest *money.Money) {
	for _, h := range v.HoldingsOf(anyOf...) {
		if h.SpendingLimit == nil {
			return nil
		}
		if highest == nil || h.MaySpend(*highest) {
			highest = h.SpendingLimit
		}
	}
	return highest
}

// Permissions returns, sorted, all that the viewer holds in any scope.
func (v *Viewer) Permissions() []Permission {
	var all []Permission
	for _, h := range v.Holdings {
		all = append(all, h.Permissions...)
	}
	slices.Sort(all)
	return slices.Compact(all)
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

// IsCustomer reports whether the caller is signed in as a tenant's customer.
func (v *Viewer) IsCustomer() bool { return v != nil && v.CustomerID != "" }

// HostID is the tenant that the caller acts for, or is a customer of.
func (v *Viewer) HostID() string { return cmp.Or(v.SellerID, v.TenantID) }

// RequireAnyone returns the caller, who may be a customer.
func RequireAnyone(ctx context.Context) (*Viewer, error) {
	v := From(ctx)
	if v == nil {
		return nil, fault.New(fault.Unauthenticated, "NOT_SIGNED_IN", "sign in, and send the access token as \"Authorization: Bearer …\"")
	}
	return v, nil
}

// ErrStaffOnly is the refusal for a customer.
func ErrStaffOnly() *fault.Error {
	return fault.New(fault.Forbidden, "STAFF_ONLY", "this is for a tenant's staff, and you are signed in as its customer")
}

// Require returns the caller, who must act for a tenant and, if any permissions are given,
// hold at least one of them.
func Require(ctx context.Context, anyOf ...Permission) (*Viewer, error) {
	v, err := RequireAnyone(ctx)
	if err != nil {
		return nil, err
	}
	if v.IsCustomer() {
		return nil, ErrStaffOnly()
	}
	if len(anyOf) > 0 && !v.Can(anyOf...) {
		if v.pastLock().Can(anyOf...) {
			return nil, ErrLocked()
		}
		return nil, fault.New(fault.Forbidden, "PERMISSION_MISSING", "this needs the {permission} permission", anyOf[0]).With("permission", anyOf[0])
	}
	return v, nil
}

// RequirePerson is Require for what an API key may not do.
func RequirePerson(ctx context.Context, anyOf ...Permission) (*Viewer, error) {
	v, err := Require(ctx, anyOf...)
	if err == nil && v.UserID == "" {
		return nil, fault.New(fault.Forbidden, "PERSON_ONLY", "this needs a person's sign-in, and not an API key")
	}
	return v, err
}

// RequireUser is for what people do to their own sign-in, as staff or as a customer.
func RequireUser(ctx context.Context) (*Viewer, error) {
	if v := From(ctx); v.IsCustomer() {
		return v, nil
	}
	return RequirePerson(ctx)
}

// OutOfScope is the refusal for a permission that is held, but not here.
func OutOfScope(p Permission) error {
	return fault.New(fault.Forbidden, "OUT_OF_SCOPE", "this is outside the scope in which you hold {permission}", p).With("permission", p)
}

// RequireToSpend refuses an amount above the limit with which the caller holds the permission.
func RequireToSpend(ctx context.Context, p Permission, amount money.Money) error {
	v, err := Require(ctx, p)
	if err != nil || slices.ContainsFunc(v.HoldingsOf(p), func(h Holding) bool { return h.MaySpend(amount) }) {
		return err
	}
	limit := v.SpendingLimit(p)
	return fault.New(fault.Forbidden, "OVER_SPENDING_LIMIT", "{amount} is not within your spending limit of {limit}", amount, limit).
		With("required", amount.String()).With("spendingLimit", limit.String())
}
