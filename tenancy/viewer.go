package tenancy

import (
	"context"
	"errors"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/golang-jwt/jwt/v5"
	"github.com/lib/pq"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

var tokenParser = jwt.NewParser(
	jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithIssuer(tokenIssuer),
	jwt.WithExpirationRequired(), jwt.WithStrictDecoding())

// Authenticate turns an access token into the caller, with the rights that they hold now.
// With no tenant id, they act for the first tenant that they joined.
func (s *Service) Authenticate(ctx context.Context, accessToken, tenantID string) (*viewer.Viewer, error) {
	var token claims
	_, err := tokenParser.ParseWithClaims(accessToken, &token, func(*jwt.Token) (any, error) { return s.signingKey, nil })
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return nil, ErrTokenExpired()
	case err != nil:
		return nil, fault.New(fault.Unauthenticated, "the access token is not valid")
	case !utf8.ValidString(tenantID):
		return nil, errNotAMember()
	}
	return s.loadViewer(ctx, token.SignInID, tenantID, token.ExpiresAt.Time)
}

// ErrTokenExpired is the answer to a token past its time, also on a stream that outlives it.
func ErrTokenExpired() *fault.Error {
	return fault.New(fault.Unauthenticated, "the access token has expired").With("next", "refreshTokens")
}

func errNotAMember() error { return fault.New(fault.Forbidden, "you are not a member of that tenant") }

// WithCurrentRights returns the context with its caller's rights read again.
func (s *Service) WithCurrentRights(ctx context.Context) (context.Context, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	if v, err = s.loadViewer(ctx, v.SignInID, v.TenantID, v.ExpiresAt); err != nil {
		return nil, err
	}
	return viewer.With(ctx, v), nil
}

// Every request runs this, so it is one statement.
const viewerQuery = `
SELECT s.user_id, coalesce(m.id, ''), coalesce(m.tenant_id, ''), coalesce(t.kind, ''),
	EXISTS (SELECT FROM appointments a JOIN designations d ON d.id = a.designation_id WHERE a.member_id = m.id AND d.super_admin),
	ARRAY(SELECT DISTINCT jsonb_array_elements_text(d.permissions)
		FROM appointments a JOIN designations d ON d.id = a.designation_id WHERE a.member_id = m.id)
FROM sign_ins s
LEFT JOIN members m ON m.user_id = s.user_id AND $2 IN ('', m.tenant_id)
LEFT JOIN tenants t ON t.id = m.tenant_id
WHERE s.id = $1 AND s.expires_at > now()
ORDER BY m.id LIMIT 1`

func (s *Service) loadViewer(ctx context.Context, signInID, tenantID string, expiresAt time.Time) (*viewer.Viewer, error) {
	rows, err := s.db.QueryContext(system.Context(ctx), viewerQuery, signInID, tenantID)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	if !rows.Next() {
		if err := rows.Err(); err != nil {
			return nil, err
		}
		return nil, fault.New(fault.Unauthenticated, "this sign-in has ended: sign in again")
	}
	var (
		v          = &viewer.Viewer{SignInID: signInID, ExpiresAt: expiresAt}
		kind       tenant.Kind
		superAdmin bool
		held       pq.StringArray
	)
	if err := rows.Scan(&v.UserID, &v.MemberID, &v.TenantID, &kind, &superAdmin, &held); err != nil {
		return nil, err
	}
	if v.MemberID == "" {
		return nil, errNotAMember()
	}
	v.Operator, v.Corporate = kind == tenant.KindPLATFORM, kind == tenant.KindCORPORATE
	v.Permissions = slices.DeleteFunc(permission.All(v.Operator), func(p viewer.Permission) bool {
		return !superAdmin && !slices.Contains(held, string(p))
	})
	return v, nil
}

// Profile is what callers are told about themselves.
type Profile struct {
	db     *ent.Client
	viewer *viewer.Viewer
}

// Profile returns the caller's.
func (s *Service) Profile(ctx context.Context) (*Profile, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	return &Profile{s.db.Client, v}, nil
}

// User returns the person.
func (p *Profile) User(ctx context.Context) (*ent.User, error) {
	return p.db.User.Get(ctx, p.viewer.UserID)
}

// Tenant returns the tenant that they act for.
func (p *Profile) Tenant(ctx context.Context) (*ent.Tenant, error) {
	return p.db.Tenant.Get(ctx, p.viewer.TenantID)
}

// Tenants returns all that they could act for, which the present one may not see.
func (p *Profile) Tenants(ctx context.Context) ([]*ent.Tenant, error) {
	return p.db.Member.Query().Where(member.UserID(p.viewer.UserID)).QueryTenant().Order(tenant.ByID()).All(system.Context(ctx))
}

// Permissions returns what they may do in the present tenant.
func (p *Profile) Permissions() []string { return permissionNames(p.viewer.Permissions) }

func permissionNames(permissions []viewer.Permission) []string {
	names := make([]string, len(permissions))
	for i, p := range permissions {
		names[i] = string(p)
	}
	return names
}
