package tenancy

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

// Profile is what callers are told about themselves.
type Profile struct {
	service *Service
	viewer  *viewer.Viewer
}

// Profile returns the caller's.
func (s *Service) Profile(ctx context.Context) (*Profile, error) {
	v, err := viewer.RequireAnyone(ctx)
	if err != nil {
		return nil, err
	}
	return &Profile{s, v}, nil
}

// User returns the person, or nil for a key.
func (p *Profile) User(ctx context.Context) (*ent.User, error) {
	person, err := p.service.db.User.Get(ctx, p.viewer.UserID)
	return person, ent.MaskNotFound(err)
}

// Tenant returns the tenant that they act for, or are a customer of.
func (p *Profile) Tenant(ctx context.Context) (*ent.Tenant, error) {
	return p.service.db.Tenant.Get(ctx, p.viewer.HostID())
}

// Tenants returns all that they are an active member of, which the present one may not see.
func (p *Profile) Tenants(ctx context.Context) ([]*ent.Tenant, error) {
	return p.service.db.Member.Query().Where(member.UserID(p.viewer.UserID), member.StatusEQ(member.StatusACTIVE)).
		QueryTenant().Order(tenant.ByID()).All(system.Context(ctx))
}

// MemberID returns their membership of the present tenant, if they have one.
func (p *Profile) MemberID() *string {
	if p.viewer.HomeTenantID != p.viewer.TenantID {
		return nil
	}
	return &p.viewer.MemberID
}

// StorageKey does not follow the signing key, whose rotation would lock away unsent work for good.
func (p *Profile) StorageKey() *string {
	if p.viewer.UserID == "" {
		return nil
	}
	mac := hmac.New(sha256.New, []byte(p.service.storageSecret))
	mac.Write([]byte(p.viewer.UserID))
	return new(base64.StdEncoding.EncodeToString(mac.Sum(nil)))
}

// Permissions returns what they may do in the present tenant, in any scope.
func (p *Profile) Permissions() []string { return asText[string](p.viewer.Permissions()) }

// Features returns those that are on for the present tenant.
func (p *Profile) Features(ctx context.Context) ([]string, error) {
	if p.viewer.IsCustomer() {
		return []string{}, nil
	}
	return p.service.features(ctx, p.viewer.TenantID)
}

// asText converts between lists of string types. It never returns nil, which JSON would store as null.
func asText[To, From ~string](list []From) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = To(item)
	}
	return converted
}

// LockedAt returns since when the present tenant is locked for want of payment, or nil.
func (p *Profile) LockedAt() *time.Time { return p.viewer.LockedAt }
