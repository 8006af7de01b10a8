package gateways

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/stripe/stripe-go/v85"
)

// stripeKeyLife is how long Stripe keeps an idempotency key, with room to spare.
const stripeKeyLife = 72 * time.Hour

func (s *stripeGateway) Start(ctx context.Context, order Order) (Checkout, error) {
	if order.Style != Page {
		return Checkout{}, refuseStyle(stripeName, order.Style)
	}
	units, err := toStripe(order.Amount)
	if err != nil {
		return Checkout{}, err
	}
	// Sessions cannot be filtered by reference. One that is past the newest page is left to the idempotency key,
	// and has expired by the time that Stripe forgets the key.
	if earlier, err := s.find(ctx, order.Reference, &stripe.CheckoutSessionListParams{ListParams: stripe.ListParams{Single: true}}); earlier.ID != "" || err != nil {
		return earlier, err
	}
	metadata := map[string]string{referenceKey: order.Reference}
	session, err := s.client.V1CheckoutSessions.Create(ctx, &stripe.CheckoutSessionCreateParams{
		Params:            stripe.Params{IdempotencyKey: new("teleops-checkout-" + order.Reference)},
		Mode:              stripe.String(stripe.CheckoutSessionModePayment),
		ClientReferenceID: &order.Reference,
		CustomerEmail:     unlessEmpty(order.Email),
		SuccessURL:        unlessEmpty(order.ReturnURL),
		CancelURL:         unlessEmpty(order.ReturnURL),
		ExpiresAt:         new(order.ExpiresAt.Unix()),
		PaymentIntentData: &stripe.CheckoutSessionCreatePaymentIntentDataParams{Metadata: metadata},
		LineItems: []*stripe.CheckoutSessionCreateLineItemParams{{
			Quantity: new(int64(1)),
			PriceData: &stripe.CheckoutSessionCreateLineItemPriceDataParams{
				Currency:    new(strings.ToLower(order.Amount.Currency)),
				UnitAmount:  &units,
				ProductData: &stripe.CheckoutSessionCreateLineItemPriceDataProductDataParams{Name: new(clip(cmp.Or(order.Description, order.Reference), 250))},
			},
		}},
	})
	if isKeyReused(err) {
		// A repeat may have a later ExpiresAt, and Stripe then withholds its first answer.
		recent := &stripe.CheckoutSessionListParams{CreatedRange: &stripe.RangeQueryParams{GreaterThanOrEqual: time.Now().Add(-stripeKeyLife).Unix()}}
		if earlier, err := s.find(ctx, order.Reference, recent); earlier.ID != "" || err != nil {
			return earlier, inDoubt(err)
		}
	}
	if err != nil {
		return Checkout{}, s.explain(err)
	}
	if session.ID == "" {
		return Checkout{}, unreadable(stripeName)
	}
	return Checkout{ID: session.ID, URL: session.URL}, nil
}

// find returns the zero value if no listed session has the reference.
func (s *stripeGateway) find(ctx context.Context, reference string, among *stripe.CheckoutSessionListParams) (Checkout, error) {
	among.Limit = new(int64(pageSize))
	for session, err := range s.client.V1CheckoutSessions.List(ctx, among).All(ctx) {
		if err != nil {
			return Checkout{}, s.explain(err)
		}
		if session.ClientReferenceID == reference {
			return Checkout{ID: session.ID, URL: session.URL}, nil
		}
	}
	return Checkout{}, nil
}

// Look has nothing to collect, since Checkout takes the money itself.
func (s *stripeGateway) Look(ctx context.Context, checkout Checkout, _ bool) (Outcome, error) {
	session, err := s.client.V1CheckoutSessions.Retrieve(ctx, checkout.ID, &stripe.CheckoutSessionRetrieveParams{Expand: []*string{new("payment_intent")}})
	if err != nil {
		return Outcome{}, s.explain(err)
	}
	if session.PaymentStatus == stripe.CheckoutSessionPaymentStatusPaid {
		payment, err := stripePayment(session)
		if err != nil {
			return Outcome{}, err
		}
		return Outcome{Payments: []Payment{payment}, Over: true}, nil
	}
	outcome := Outcome{Over: session.Status == stripe.CheckoutSessionStatusExpired}
	if intent := session.PaymentIntent; intent != nil && intent.LastPaymentError != nil {
		outcome.Failure = stripeFailure(intent)
		// A complete session that is unpaid waits for a bank debit, and allows no second try.
		outcome.Over = session.Status != stripe.CheckoutSessionStatusOpen
	}
	outcome.Clearing = !outcome.Over && session.Status == stripe.CheckoutSessionStatusComplete
	return outcome, nil
}

func stripePayment(session *stripe.CheckoutSession) (Payment, error) {
	amount, err := fromStripe(session.AmountTotal, session.Currency)
	if err != nil || session.PaymentIntent == nil || session.PaymentIntent.ID == "" {
		return Payment{}, unreadable(stripeName)
	}
	return Payment{ID: session.PaymentIntent.ID, Amount: amount, Test: !session.Livemode}, nil
}

func stripeFailure(intent *stripe.PaymentIntent) string {
	if intent.LastPaymentError == nil {
		return noReason
	}
	return cmp.Or(intent.LastPaymentError.Msg, noReason)
}

func (s *stripeGateway) Close(ctx context.Context, checkout Checkout) error {
	_, err := s.client.V1CheckoutSessions.Expire(ctx, checkout.ID, nil)
	refusal := s.explain(err)
	if !isRefusal(refusal) {
		return refusal
	}
	if session, err := s.client.V1CheckoutSessions.Retrieve(ctx, checkout.ID, nil); err != nil || session.Status != stripe.CheckoutSessionStatusOpen {
		return s.explain(err)
	}
	return refusal
}
