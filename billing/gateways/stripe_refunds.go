package gateways

import (
	"cmp"
	"context"
	"strings"

	"github.com/stripe/stripe-go/v85"
)

func (s *stripeGateway) Refund(ctx context.Context, request RefundRequest) (Movement, error) {
	units, err := toStripe(request.Amount)
	if err != nil {
		return Movement{}, err
	}
	// The idempotency key alone would not do: it is forgotten after a day, and replays a state that has passed.
	ofPayment := &stripe.RefundListParams{PaymentIntent: &request.PaymentID, ListParams: stripe.ListParams{Limit: new(int64(pageSize))}}
	for earlier, err := range s.client.V1Refunds.List(ctx, ofPayment).All(ctx) {
		if err != nil {
			return Movement{}, inDoubt(s.explain(err))
		}
		if earlier.Metadata[referenceKey] == request.Reference {
			return stripeRefund(earlier)
		}
	}
	refund, err := s.client.V1Refunds.Create(ctx, &stripe.RefundCreateParams{
		Params:        stripe.Params{IdempotencyKey: new("teleops-refund-" + request.Reference)},
		PaymentIntent: &request.PaymentID,
		Amount:        &units,
		Metadata:      map[string]string{referenceKey: request.Reference},
	})
	if err != nil {
		return Movement{}, s.explain(err)
	}
	return stripeRefund(refund)
}

func stripeRefund(refund *stripe.Refund) (Movement, error) {
	amount, err := fromStripe(refund.Amount, refund.Currency)
	if err != nil || refund.ID == "" {
		return Movement{}, unreadable(stripeName)
	}
	movement := Movement{ID: refund.ID, Reference: refund.Metadata[referenceKey], Amount: amount, State: Pending}
	if refund.PaymentIntent != nil {
		movement.PaymentID = refund.PaymentIntent.ID
	}
	switch refund.Status {
	case stripe.RefundStatusSucceeded:
		movement.State = Done
	case stripe.RefundStatusFailed, stripe.RefundStatusCanceled:
		movement.State, movement.Failure = Failed, cmp.Or(strings.ReplaceAll(string(refund.FailureReason), "_", " "), noReason)
	}
	return movement, nil
}
