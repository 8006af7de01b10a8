// Package merchants keeps sellers' accounts with payment gateways, and opens their clients.
package merchants

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/paymentgateway"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// WebhookPath is followed by the seller's id, the provider and the mode, so that it is known before there are credentials.
const WebhookPath = "/hooks/"

// Service is the package's operations.
type Service struct {
	DB        *store.DB
	Keys      *secrets.Keyring
	Config    gateways.Config
	PublicURL string
	// Tell sends a tenant a notice about its gateways.
	Tell func(ctx context.Context, tenantID, subject, text string) error
}

type standInKey struct{}

// WithStandIn returns a context in which every gateway is the given one, and no provider is called.
func WithStandIn(ctx context.Context, standIn gateways.Gateway) context.Context {
	return context.WithValue(ctx, standInKey{}, standIn)
}

func (s *Service) credentialsOf(g *ent.PaymentGateway) (c gateways.Credentials, err error) {
	packed, err := s.Keys.Open(g.SealedCredentials, g.ID)
	if err == nil {
		err = json.Unmarshal(packed, &c)
	}
	return c, err
}

// Open returns a gateway's client. It fails inside a transaction, which would hold its locks while a provider takes its time.
func (s *Service) Open(ctx context.Context, gatewayID string) (gateways.Gateway, error) {
	if standIn, ok := ctx.Value(standInKey{}).(gateways.Gateway); ok {
		return standIn, nil
	}
	if store.IsInTx(ctx) {
		return nil, errors.New("a gateway must not be called inside a transaction")
	}
	g, err := s.DB.PaymentGateway.Get(system.Context(ctx), gatewayID)
	if err != nil {
		return nil, err
	}
	if len(g.SealedCredentials) == 0 {
		return nil, &gateways.RefusedError{Reason: "the gateway's credentials were removed"}
	}
	credentials, err := s.credentialsOf(g)
	if err != nil {
		return nil, err
	}
	return gateways.Open(s.Config, gateways.Provider(g.Provider), credentials)
}

// Refusal returns a gateway's reason for a definite no, as one line, or "" for any other error.
func Refusal(err error) string {
	if refused, ok := errors.AsType[*gateways.RefusedError](err); ok {
		return Reason(refused.Reason)
	}
	return ""
}

// Reason makes a gateway's words fit a column.
func Reason(text string) string { return validate.AsLine(text, 500) }

var modes = map[bool]string{true: "live", false: "test"}

// WebhookURL is what a seller gives its provider.
func (s *Service) WebhookURL(sellerID string, provider stored.GatewayProvider, live bool) string {
	return s.PublicURL + WebhookPath + sellerID + "/" + strings.ToLower(string(provider)) + "/" + modes[live]
}

// OwnWebhookURL is WebhookURL for the caller's tenant.
func (s *Service) OwnWebhookURL(ctx context.Context, provider stored.GatewayProvider, live bool) (string, error) {
	v, err := viewer.Require(ctx, permission.PaymentsManage)
	if err != nil {
		return "", err
	}
	return s.WebhookURL(v.TenantID, provider, live), nil
}

func (s *Service) find(ctx context.Context, sellerID string, provider stored.GatewayProvider, live bool) (*ent.PaymentGateway, error) {
	return s.DB.PaymentGateway.Query().Where(paymentgateway.SellerID(sellerID), paymentgateway.Provider(provider), paymentgateway.Live(live)).Only(system.Context(ctx))
}

// At returns the gateway whose webhook's path ends so.
func (s *Service) At(ctx context.Context, path string) (*ent.PaymentGateway, error) {
	parts := webhookPattern.FindStringSubmatch(path)
	if parts == nil {
		return nil, fault.Missing("gateway")
	}
	return s.find(ctx, parts[1], stored.GatewayProvider(strings.ToUpper(parts[2])), parts[3] == modes[true])
}

var webhookPattern = regexp.MustCompile(`^(\w{1,50})/([a-z]{1,20})/(live|test)$`)

// PaymentGatewayInput changes what is given of the caller's gateway with a provider, in a mode.
type PaymentGatewayInput struct {
	Provider      stored.GatewayProvider
	Live          bool
	KeyID         *string `validate:"omitnil,line,max=200"`
	Secret        *string `validate:"omitnil,line,max=500"`
	WebhookSecret *string `validate:"omitnil,line,max=500"`
	Enabled       *bool
}

func (input PaymentGatewayInput) over(c gateways.Credentials) gateways.Credentials {
	if secret := input.WebhookSecret; secret != nil { // The same one again drops the former.
		c.Webhook, c.FormerWebhook = *secret, c.Webhook
		if c.FormerWebhook == *secret {
			c.FormerWebhook = ""
		}
	}
	c.KeyID, c.Secret, c.Live = *cmp.Or(input.KeyID, &c.KeyID), *cmp.Or(input.Secret, &c.Secret), input.Live
	return c
}

// SetPaymentGateway calls nobody. The tenant's admins hear of new credentials, since those decide where its money goes.
func (s *Service) SetPaymentGateway(ctx context.Context, input PaymentGatewayInput) (*ent.PaymentGateway, error) {
	validate.Trim(input.KeyID, input.Secret, input.WebhookSecret)
	v, err := viewer.Require(ctx, permission.PaymentsManage)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	if input.KeyID != nil && gateways.Provider(input.Provider) == gateways.Stripe {
		return nil, fault.Invalid("keyID", "STRIPE_HAS_NO_KEY_ID", "must be left out for Stripe")
	}
	return store.Atomic(system.Context(ctx), s.DB, func(ctx context.Context) (*ent.PaymentGateway, error) {
		g, before, err := s.lock(ctx, v.TenantID, input)
		if err != nil {
			return nil, err
		}
		if len(g.SealedCredentials) == 0 { // It was switched off only for want of them.
			input.Enabled = cmp.Or(input.Enabled, new(true))
		}
		credentials, update := input.over(before), g.Update().SetNillableEnabled(input.Enabled)
		if _, err := gateways.Open(s.Config, gateways.Provider(input.Provider), credentials); err != nil {
			return nil, fault.New(fault.InvalidInput, "GATEWAY_CREDENTIALS_INVALID", "{problem}", err)
		}
		if credentials == before {
			return update.Save(ctx)
		}
		packed, err := json.Marshal(credentials) //nolint:gosec // It is sealed on the next line.
		update.SetSealedCredentials(s.Keys.Seal(packed, g.ID)).SetNillableKeyID(input.KeyID).ClearCheckedAt().ClearCheckFailure()
		if err := cmp.Or(err, s.Tell(ctx, v.TenantID, fmt.Sprintf("Your %s credentials for %s were set", modes[g.Live], gateways.Provider(g.Provider).Name()),
			"They decide where your payers' money goes. The audit trail says who set them.")); err != nil {
			return nil, err
		}
		return update.Save(ctx)
	})
}

// lock makes the row if there is none.
func (s *Service) lock(ctx context.Context, sellerID string, input PaymentGatewayInput) (g *ent.PaymentGateway, c gateways.Credentials, err error) {
	if err := s.DB.AdvisoryLock(ctx, lock.Gateways.Of(sellerID)); err != nil {
		return nil, c, err
	}
	switch g, err = s.find(ctx, sellerID, input.Provider, input.Live); {
	case ent.IsNotFound(err):
		g, err = s.DB.PaymentGateway.Create().SetSellerID(sellerID).SetProvider(input.Provider).SetLive(input.Live).SetEnabled(true).SetSealedCredentials([]byte{}).Save(ctx)
	case err == nil && len(g.SealedCredentials) > 0:
		c, err = s.credentialsOf(g)
	}
	return g, c, err
}

// RemoveCredentials erases a gateway's secrets and switches it off. Its payments stay.
func (s *Service) RemoveCredentials(ctx context.Context, id string) (*ent.PaymentGateway, error) {
	return store.Atomic(ctx, s.DB, func(ctx context.Context) (*ent.PaymentGateway, error) {
		g, err := s.DB.PaymentGateway.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		return g.Update().SetEnabled(false).SetSealedCredentials([]byte{}).ClearKeyID().ClearCheckedAt().ClearCheckFailure().Save(system.Context(ctx))
	})
}

// CheckPaymentGateway makes a call that changes nothing, and notes how that went. Call it outside a transaction.
func (s *Service) CheckPaymentGateway(ctx context.Context, id string) (*ent.PaymentGateway, error) {
	g, err := s.DB.PaymentGateway.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	client, err := s.Open(ctx, id)
	if err == nil {
		err = client.Check(ctx)
	}
	update := g.Update().SetCheckedAt(time.Now())
	if err == nil {
		update.ClearCheckFailure()
	} else {
		update.SetCheckFailure(cmp.Or(Refusal(err), gateways.Provider(g.Provider).Name()+" did not answer"))
	}
	return store.Atomic(system.Context(ctx), s.DB, update.Save)
}
