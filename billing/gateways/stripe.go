package gateways

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"

	"github.com/stripe/stripe-go/v85"
)

const stripeName = "Stripe"

type stripeGateway struct {
	client      *stripe.Client
	credentials Credentials
}

func openStripe(config Config, credentials Credentials) (Gateway, error) {
	if credentials.Secret == "" || credentials.Webhook == "" {
		return nil, refuse("Stripe needs a secret key and a webhook's signing secret")
	}
	if err := credentials.checkMode("Stripe's secret key", credentials.Secret, "sk", "rk"); err != nil {
		return nil, err
	}
	backend := stripe.GetBackendWithConfig(stripe.APIBackend, &stripe.BackendConfig{
		URL:             new(cmp.Or(config.StripeURL, stripe.APIURL)),
		HTTPClient:      config.httpClient(),
		LeveledLogger:   &stripe.LeveledLogger{Level: stripe.LevelNull},
		EnableTelemetry: new(false),
		// The caller retries, and the library's pauses would not heed the context.
		MaxNetworkRetries: new(int64(0)),
	})
	return &stripeGateway{stripe.NewClient(credentials.Secret, stripe.WithBackends(&stripe.Backends{API: backend})), credentials}, nil
}

// Check lists sessions, since a restricted key may be allowed nothing else.
func (s *stripeGateway) Check(ctx context.Context) error {
	params := &stripe.CheckoutSessionListParams{ListParams: stripe.ListParams{Limit: new(int64(1))}}
	return s.explain(s.client.V1CheckoutSessions.List(ctx, params).Err())
}

// explain never passes on the library's own errors, which quote whole answers.
func (s *stripeGateway) explain(err error) error {
	if err == nil {
		return nil
	}
	if answer, ok := errors.AsType[*stripe.Error](err); ok {
		status := answer.HTTPStatusCode
		if isKeyReused(err) {
			status = http.StatusConflict
		}
		return s.credentials.judge(stripeName, status, string(answer.Code), answer.Msg)
	}
	if _, ok := errors.AsType[net.Error](err); ok || errors.Is(err, context.Canceled) {
		return fmt.Errorf("calling %s: %w", stripeName, err)
	}
	return unreadable(stripeName)
}

// isKeyReused means that an earlier call had the same idempotency key and other parameters.
func isKeyReused(err error) bool {
	answer, ok := errors.AsType[*stripe.Error](err)
	return ok && answer.Type == stripe.ErrorTypeIdempotency
}

// unlessEmpty leaves a parameter out, since Stripe refuses an empty one.
func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
