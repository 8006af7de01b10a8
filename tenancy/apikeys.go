package tenancy

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// keyPrefix tells a key from a JWT, and lets a scanner find one that was committed.
const (
	keyPrefix      = "teleops_key_"
	defaultKeyRate = 600
	// A stream that a key opens is closed after this, if the key does not expire first.
	keyStreamLife = 24 * time.Hour
)

// CreateAPIKeyInput is a new key.
type CreateAPIKeyInput struct {
	Name                     string   `validate:"line,max=100"`
	Permissions              []string `validate:"min=1,max=500,unique"`
	ExpiresAt                *time.Time
	RequestsPerMinute        *int `validate:"omitnil,min=1,max=10000000"`
	ReadOnly, RegisteredOnly bool
	IdempotencyKey           string
}

// APIKeySecret has the secret, which is never shown again.
type APIKeySecret struct {
	Key    *ent.APIKey `json:"key"`
	Secret string      `json:"secret"`
}

// CreateAPIKey is for people: a key that a key had made would outlive its revocation.
func (s *Service) CreateAPIKey(ctx context.Context, input CreateAPIKeyInput) (*APIKeySecret, error) {
	v, err := viewer.RequirePerson(ctx, permission.KeysManage)
	if err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*APIKeySecret, error) {
		known, err := s.catalogueOf(ctx, v.TenantID, v.Operator)
		if err := cmp.Or(err, s.RequireFeature(ctx, FeatureAPIKeys)); err != nil {
			return nil, err
		}
		validate.Trim(&input.Name)
		faults := validate.Struct(input)
		known.check("permissions", input.Permissions, &faults)
		if input.ExpiresAt != nil && input.ExpiresAt.Before(time.Now()) {
			faults.Add("expiresAt", "NOT_IN_FUTURE", "must be in the future")
		}
		if err := faults.Err(); err != nil {
			return nil, err
		}
		secret := keyPrefix + rand.Text() + rand.Text()
		create := s.db.APIKey.Create().SetTenantID(v.TenantID).SetName(input.Name).SetCreatedBy(v.ActorName).SetPermissions(input.Permissions).
			SetSecretHash(digest(secret)).SetHint(secret[len(secret)-4:]).SetNillableExpiresAt(input.ExpiresAt).
			SetReadOnly(input.ReadOnly).SetRegisteredOnly(input.RegisteredOnly || v.RegisteredOnly).
			SetRequestsPerMinute(*cmp.Or(input.RequestsPerMinute, new(defaultKeyRate)))
		if limit := v.SpendingLimit(permission.With(permission.Spends)...); limit != nil {
			create.SetSpendingLimit(limit)
		}
		key, err := create.Save(ctx)
		if err != nil {
			return nil, err
		}
		return &APIKeySecret{key, secret}, s.checkGift(ctx, nil, []viewer.Holding{holdingOfKey(key)})
	})
}

// APIKeyStatus says whether a key works.
type APIKeyStatus string

// The statuses.
const (
	KeyActive  APIKeyStatus = "ACTIVE"
	KeyExpired APIKeyStatus = "EXPIRED"
	KeyRevoked APIKeyStatus = "REVOKED"
)

// StatusOfKey returns how the key stands now.
func StatusOfKey(key *ent.APIKey) APIKeyStatus {
	switch {
	case key.RevokedAt != nil:
		return KeyRevoked
	case key.ExpiresAt != nil && key.ExpiresAt.Before(time.Now()):
		return KeyExpired
	}
	return KeyActive
}

var keyActions = actions.Table[*ent.APIKey]{
	{Mutation: "revokeAPIKey", Check: actions.All(actions.Needs[*ent.APIKey](permission.KeysManage), requireUnrevoked)},
}

// APIKeyActions returns the mutations that the caller can run on the key now.
func APIKeyActions(ctx context.Context, key *ent.APIKey) ([]string, error) {
	return keyActions.Available(ctx, key)
}

func requireUnrevoked(_ context.Context, key *ent.APIKey) error {
	if key.RevokedAt != nil {
		return errAlreadyDone
	}
	return nil
}

// RevokeAPIKey stops a key for good, and its open streams.
func (s *Service) RevokeAPIKey(ctx context.Context, id string) (*ent.APIKey, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.APIKey, error) {
		key, err := s.db.APIKey.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		err = keyActions.Require(ctx, "revokeAPIKey", key)
		if errors.Is(err, errAlreadyDone) {
			return key, nil
		}
		if err != nil {
			return nil, err
		}
		if err := s.db.Announce(ctx, id); err != nil {
			return nil, err
		}
		return key.Update().SetRevokedAt(time.Now()).Save(ctx)
	})
}

func holdingOfKey(key *ent.APIKey) viewer.Holding {
	return viewer.Holding{
		Source: "API key", Permissions: asText[viewer.Permission](key.Permissions),
		Period: viewer.Period{Until: key.ExpiresAt}, SpendingLimit: key.SpendingLimit,
	}
}

func (s *Service) loadKey(ctx context.Context, which predicate.APIKey, tenantID string) (*viewer.Viewer, error) {
	key, err := s.db.APIKey.Query().Where(which).WithTenant().Only(system.Context(ctx))
	switch {
	case ent.IsNotFound(err):
		return nil, fault.New(fault.Unauthenticated, "API_KEY_INVALID", "the API key is not valid")
	case err != nil:
		return nil, err
	case StatusOfKey(key) == KeyRevoked:
		return nil, fault.New(fault.Unauthenticated, "API_KEY_REVOKED", "the API key has been revoked")
	case StatusOfKey(key) == KeyExpired:
		return nil, fault.New(fault.Unauthenticated, "API_KEY_EXPIRED", "the API key has expired")
	case tenantID != "" && tenantID != key.TenantID:
		return nil, fault.New(fault.Forbidden, "API_KEY_OF_ANOTHER_TENANT", "an API key acts only for its own tenant")
	case key.Edges.Tenant.Status != tenant.StatusACTIVE:
		return nil, s.whyClosed(ctx, key.TenantID)
	}
	t, expiry := key.Edges.Tenant, time.Now().Add(keyStreamLife)
	if key.ExpiresAt != nil && key.ExpiresAt.Before(expiry) {
		expiry = *key.ExpiresAt
	}
	v := &viewer.Viewer{
		TenantID: t.ID, TenantName: t.Name, Operator: t.Kind == tenant.KindPLATFORM, Corporate: t.Kind == tenant.KindCORPORATE,
		ActorID: key.ID, ActorName: key.Name, CredentialID: key.ID, Holdings: []viewer.Holding{holdingOfKey(key)}, ExpiresAt: expiry,
		TenantRate: *cmp.Or(t.RequestsPerMinute, new(0)), KeyRate: key.RequestsPerMinute, ReadOnly: key.ReadOnly, RegisteredOnly: key.RegisteredOnly,
	}
	var lockedAt *time.Time
	err = s.db.ScanRow(system.Context(ctx), "SELECT "+lockedSince+" FROM tenants t WHERE id = $1", []any{t.ID}, &lockedAt)
	return v.LockedSince(lockedAt, whileLocked), cmp.Or(err, s.RequireFeature(viewer.With(ctx, v), FeatureAPIKeys))
}
