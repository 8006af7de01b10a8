package tenancy

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/golang-jwt/jwt/v5"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/apikey"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy/rights"
)

// Authenticate turns an access token or an API key into the caller, with the rights that they
// hold now. With no tenant id, a person acts for the tenant that they signed in to.
func (s *Service) Authenticate(ctx context.Context, credential, tenantID string) (*viewer.Viewer, error) {
	if !utf8.ValidString(tenantID) {
		return nil, errNotAMember()
	}
	if strings.HasPrefix(credential, keyPrefix) {
		return s.loadKey(ctx, apikey.SecretHash(digest(credential)), tenantID)
	}
	var token claims
	switch err := s.parse(credential, tokenIssuer, &token); {
	case errors.Is(err, jwt.ErrTokenExpired):
		return nil, ErrTokenExpired()
	case err != nil:
		return nil, fault.New(fault.Unauthenticated, "ACCESS_TOKEN_INVALID", "the access token is not valid")
	}
	return s.loadPerson(ctx, token.DeviceID, tenantID, token.ExpiresAt.Time)
}

// ErrTokenExpired is the answer to a token past its time, also on a stream that outlives it.
func ErrTokenExpired() *fault.Error {
	return fault.New(fault.Unauthenticated, "ACCESS_TOKEN_EXPIRED", "the access token has expired").With("next", "refreshTokens")
}

func errNotAMember() error {
	return fault.New(fault.Forbidden, "NOT_A_MEMBER", "you are not a member of that tenant")
}

// WithCurrentRights returns the context with its caller's rights read again.
func (s *Service) WithCurrentRights(ctx context.Context) (context.Context, error) {
	v, err := viewer.RequireAnyone(ctx)
	if err != nil {
		return ctx, err
	}
	return s.Resume(ctx, v.CredentialID, v.TenantID, v.ExpiresAt)
}

// Resume returns a context in which the holder of a credential is the caller, with the rights that they hold now.
func (s *Service) Resume(ctx context.Context, credentialID, tenantID string, expiresAt time.Time) (_ context.Context, err error) {
	var v *viewer.Viewer
	if ids.Is(credentialID, "apikey") {
		v, err = s.loadKey(ctx, apikey.ID(credentialID), tenantID)
	} else {
		v, err = s.loadPerson(ctx, credentialID, tenantID, expiresAt)
	}
	return viewer.With(ctx, v), err
}

// RightsTopics returns the live topics that are announced when the caller's rights may have changed.
func RightsTopics(ctx context.Context) []string {
	v := viewer.From(ctx)
	if v == nil {
		return nil
	}
	return []string{v.CredentialID, v.TenantID, cmp.Or(v.HomeTenantID, v.HostID())}
}

// Every request runs this, so it is one statement. A person acts for a tenant as its member, as
// a member of the corporate that manages it, or as an operator who inspects it. Under row security, coalesce in a condition would rule out the index.
const personQuery = `
SELECT u.id, u.email, d.registered_only, coalesce(nullif($2, ''), d.default_tenant_id), coalesce(to_jsonb(seat), '{}')
FROM devices d JOIN users u ON u.id = d.user_id
LEFT JOIN LATERAL (
	SELECT m.id "MemberID", m.status = 'ACTIVE' "Active", home.id "HomeID", home.kind "HomeKind", home.rights_stamp || t.rights_stamp "Stamp",
		t.id "TenantID", t.name "Name", t.kind "Kind", t.status "Status", t.requests_per_minute "Rate",
		NOT u.totp_enabled AND (home.requires_totp OR t.requires_totp AND home.kind <> 'PLATFORM') "NeedsTOTP", ` + lockedSince + ` "LockedAt"
	FROM tenants t, members m JOIN tenants home ON home.id = m.tenant_id
	WHERE t.id = CASE WHEN $2 = '' THEN d.default_tenant_id ELSE $2 END AND m.user_id = u.id
		AND (t.id = home.id OR t.corporate_id = home.id AND t.managed OR home.kind = 'PLATFORM'
			AND EXISTS (SELECT FROM inspections i WHERE i.tenant_id = t.id AND i.member_id = m.id AND i.ends_at > now()))
	ORDER BY m.status = 'ACTIVE' DESC, t.id = home.id DESC LIMIT 1
) seat ON true
WHERE d.id = $1 AND d.expires_at > now()`

// seat is how a person comes to act for a tenant.
type seat struct {
	MemberID, HomeID, TenantID, Name string
	// Stamp changes whenever the member's rights may have.
	Stamp  string
	Active bool
	// NeedsTOTP follows the rules of both tenants. An operator who inspects is bound only by the platform's.
	NeedsTOTP      bool
	Kind, HomeKind tenant.Kind
	Status         tenant.Status
	Rate           int
	LockedAt       *time.Time
}

func (s *Service) loadPerson(ctx context.Context, deviceID, tenantID string, expiresAt time.Time) (*viewer.Viewer, error) {
	var (
		v      = &viewer.Viewer{CredentialID: deviceID, ExpiresAt: expiresAt}
		packed []byte
		at     seat
	)
	err := s.db.ScanRow(system.Context(ctx), personQuery, []any{deviceID, tenantID}, &v.UserID, &v.ActorName, &v.RegisteredOnly, &tenantID, &packed)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, fault.New(fault.Unauthenticated, "SIGN_IN_ENDED", "this sign-in has ended: sign in again")
	}
	if err := cmp.Or(err, json.Unmarshal(packed, &at)); err != nil {
		return nil, err
	}
	if v.ActorID = v.UserID; !at.Active {
		if asCustomer, err := s.loadCustomer(ctx, *v, tenantID); !ent.IsNotFound(err) {
			return asCustomer, err
		}
	}
	v.MemberID, v.HomeTenantID = at.MemberID, at.HomeID
	v.TenantID, v.TenantName, v.TenantRate = at.TenantID, at.Name, at.Rate
	v.Operator, v.Corporate = at.Kind == tenant.KindPLATFORM, at.Kind == tenant.KindCORPORATE
	v.Inspecting = at.HomeKind == tenant.KindPLATFORM && !v.Operator
	switch {
	case at.MemberID == "":
		return nil, errNotAMember()
	case !at.Active:
		return nil, s.withOtherTenants(ctx, v.UserID, errDeactivated())
	case at.Status != tenant.StatusACTIVE && !v.Inspecting:
		return nil, s.withOtherTenants(ctx, v.UserID, s.whyClosed(ctx, at.TenantID))
	}
	held, err := s.holdingsOf(ctx, at)
	if err != nil {
		return nil, err
	}
	v.Holdings = rights.InForce(held, time.Now())
	v, err = admitGuest(v)
	switch {
	case err != nil:
		return nil, err
	case at.NeedsTOTP:
		return withoutRightsUntilTOTP(v), nil
	case v.Inspecting:
		return v, nil
	}
	return v.LockedSince(at.LockedAt, whileLocked), nil
}

func (s *Service) holdingsOf(ctx context.Context, at seat) ([]viewer.Holding, error) {
	key := at.MemberID + at.TenantID + at.Stamp
	if held, ok := s.holdings.Get(key); ok {
		return held, nil
	}
	sources, err := s.sourcesOf(ctx, at.MemberID, at.TenantID, at.HomeKind == tenant.KindPLATFORM)
	if err != nil {
		return nil, err
	}
	held := rights.Holdings(sources)
	s.holdings.Add(key, held)
	return held, nil
}

var showingPrices = []viewer.Permission{permission.TermsRead, permission.BillingRead, permission.SubscribersRead}

// admitGuest checks and narrows the rights of someone who acts for a tenant that is not their own.
func admitGuest(v *viewer.Viewer) (*viewer.Viewer, error) {
	switch {
	case v.HomeTenantID == v.TenantID, !v.Inspecting && v.Can(permission.CirclesManage):
		return v, nil
	case !v.Inspecting || !v.Can(permission.PlatformInspect):
		return nil, errNotAMember()
	}
	inspection := viewer.Holding{Source: "Inspection by an operator"}
	for _, d := range permission.BuiltIn(false) {
		if permission.Is(d.Name, permission.Reads) && !slices.Contains(showingPrices, d.Name) {
			inspection.Permissions = append(inspection.Permissions, d.Name)
		}
	}
	v.Holdings = []viewer.Holding{inspection}
	return v, nil
}
