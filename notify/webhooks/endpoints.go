// Package webhooks posts a tenant's events to its own servers, in the Standard Webhooks format.
package webhooks

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/webhookendpoint"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const (
	mostEndpoints    = 20
	formerSecretLife = 24 * time.Hour
)

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []store.SealedColumn{{Table: webhookendpoint.Table, Column: webhookendpoint.FieldSealedSecrets}}

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	db     *store.DB
	keys   *secrets.Keyring
	client *http.Client
	// allowed are the networks that are not public, and may be dialled.
	allowed []netip.Prefix
}

// New returns the service, and registers its jobs. It dials only public addresses, and those of the allowed networks.
func New(db *store.DB, keys *secrets.Keyring, allowed []netip.Prefix) *Service {
	s := &Service{db, keys, newClient(allowed), allowed}
	store.Handle(db, s.attempt)
	store.Handle(db, s.sweep)
	db.Every(time.Hour, sweepJob{})
	return s
}

// CreateWebhookEndpointInput is a new endpoint.
type CreateWebhookEndpointInput struct {
	URL    string
	Events []stored.WebhookEvent
}

// UpdateWebhookEndpointInput changes what is given.
type UpdateWebhookEndpointInput struct {
	URL     *string
	Events  []stored.WebhookEvent
	Enabled *bool
}

// WebhookSecret has the secret, which is never shown again.
type WebhookSecret struct {
	Endpoint *ent.WebhookEndpoint
	Secret   string
}

func permissionFor(event stored.WebhookEvent) viewer.Permission {
	if strings.HasPrefix(string(event), "TASK_") {
		return permission.TasksRead
	}
	return permission.BillingRead
}

// requireReading keeps an endpoint from being a way round a permission or a scope.
func requireReading(ctx context.Context, events ...stored.WebhookEvent) error {
	for _, event := range events {
		if needed := permissionFor(event); !viewer.From(ctx).CanEverywhere(needed) {
			return fault.New(fault.Forbidden, "WEBHOOK_EVENT_FORBIDDEN", "{event} needs the {permission} permission, for the whole tenant", event, needed).With("permission", needed)
		}
	}
	return nil
}

func (input *CreateWebhookEndpointInput) check(ctx context.Context) error {
	var faults fault.Fields
	validate.Trim(&input.URL)
	target, err := url.Parse(input.URL)
	if err != nil || validate.Line(2000)(input.URL) != nil || target.Hostname() == "" || target.User != nil || target.Scheme != "https" && target.Scheme != "http" {
		faults.Add("url", "WEBHOOK_URL_INVALID", "must be an https:// or http:// address of at most 2000 characters, with no user name")
	}
	if input.Events = slices.Compact(slices.Sorted(slices.Values(input.Events))); len(input.Events) == 0 {
		faults.Add("events", "AT_LEAST_ONE", "must have at least 1 entry")
	}
	return cmp.Or(faults.Err(), requireReading(ctx, input.Events...))
}

func newSecret() string {
	key := make([]byte, 32)
	_, _ = rand.Read(key) // It never fails.
	return "whsec_" + base64.StdEncoding.EncodeToString(key)
}

// secretsOf returns those that sign now, the present one first.
func (s *Service) secretsOf(e *ent.WebhookEndpoint) ([]string, error) {
	opened, err := s.keys.Open(e.SealedSecrets, e.ID)
	all := strings.Fields(string(opened))
	if e.FormerSecretUntil == nil || e.FormerSecretUntil.Before(time.Now()) {
		all = all[:min(len(all), 1)]
	}
	return all, err
}

// CreateEndpoint adds one to the caller's tenant.
func (s *Service) CreateEndpoint(ctx context.Context, input CreateWebhookEndpointInput) (*WebhookSecret, error) {
	v, err := viewer.Require(ctx, permission.WebhooksManage)
	if err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*WebhookSecret, error) {
		if err := cmp.Or(input.check(ctx), s.refusePrivate(&input.URL), s.db.AdvisoryLock(ctx, lock.Endpoints.Of(v.TenantID))); err != nil {
			return nil, err
		}
		if count, err := s.db.WebhookEndpoint.Query().Count(ctx); err != nil || count >= mostEndpoints {
			return nil, cmp.Or[error](err, fault.OverLimit("webhookEndpoints", mostEndpoints, "TOO_MANY_ENDPOINTS", "a tenant can have {maximum} endpoints", mostEndpoints))
		}
		id, secret := ids.New("endpoint"), newSecret()
		e, err := s.db.WebhookEndpoint.Create().SetID(id).SetTenantID(v.TenantID).SetURL(input.URL).SetEvents(input.Events).SetEnabled(true).
			SetSealedSecrets(s.keys.Seal([]byte(secret), id)).Save(ctx)
		return &WebhookSecret{e, secret}, err
	})
}

// UpdateEndpoint needs the permissions of the events that it had too, since those that are pending go to the new address.
func (s *Service) UpdateEndpoint(ctx context.Context, id string, input UpdateWebhookEndpointInput) (*ent.WebhookEndpoint, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.WebhookEndpoint, error) {
		e, err := s.db.WebhookEndpoint.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		wanted := CreateWebhookEndpointInput{*cmp.Or(input.URL, &e.URL), input.Events}
		if input.Events == nil {
			wanted.Events = e.Events
		}
		if err := wanted.check(ctx); err != nil {
			return nil, err
		}
		if err := s.refusePrivate(input.URL); err != nil {
			return nil, err
		}
		if err := endpointActions.Require(ctx, "updateWebhookEndpoint", e); err != nil {
			return nil, err
		}
		return e.Update().SetURL(wanted.URL).SetEvents(wanted.Events).SetNillableEnabled(input.Enabled).Save(ctx)
	})
}

// RotateSecret makes a new one. The one before signs too for a day, so that the receiver can change over.
func (s *Service) RotateSecret(ctx context.Context, id string) (*WebhookSecret, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*WebhookSecret, error) {
		e, err := s.db.WebhookEndpoint.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		before, err := s.secretsOf(e)
		if err != nil {
			return nil, err
		}
		secret := newSecret()
		e, err = e.Update().SetSealedSecrets(s.keys.Seal([]byte(secret+" "+before[0]), id)).SetFormerSecretUntil(time.Now().Add(formerSecretLife)).Save(ctx)
		return &WebhookSecret{e, secret}, err
	})
}

// DeleteEndpoint also deletes its deliveries.
func (s *Service) DeleteEndpoint(ctx context.Context, id string) (string, error) {
	return id, s.db.InTx(ctx, func(ctx context.Context) error {
		e, err := s.db.WebhookEndpoint.Lock(ctx, id)
		if err != nil {
			return err
		}
		return s.db.WebhookEndpoint.DeleteOne(e).Exec(ctx)
	})
}
