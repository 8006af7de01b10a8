// Package gateways has the clients of the payment gateways, behind one interface. It has no database.
//
// Every call that makes something carries a reference of ours, and may be repeated with it, after a time-out
// or days later: the client looks for what an earlier call made before it makes another.
package gateways

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/teleops/teleops/internal/money"
)

// Provider is a gateway's company.
type Provider string

// The providers.
const (
	Razorpay Provider = "RAZORPAY"
	Stripe   Provider = "STRIPE"
	PayPal   Provider = "PAYPAL"
)

// Name is the provider's, as it spells it.
func (p Provider) Name() string {
	return map[Provider]string{Razorpay: "Razorpay", Stripe: "Stripe", PayPal: "PayPal"}[p]
}

// Credentials are one seller's with one provider.
type Credentials struct {
	// KeyID is Razorpay's key id or PayPal's client id. Stripe has none.
	KeyID  string `json:"keyID,omitempty"`
	Secret string `json:"secret"`
	// Webhook is the secret that signs events, or PayPal's id of the webhook.
	Webhook string `json:"webhook"`
	// FormerWebhook still verifies, since Razorpay signs a retry with the secret of its first try.
	FormerWebhook string `json:"formerWebhook,omitempty"`
	Live          bool   `json:"live"`
}

// Config is the installation's. A URL that is empty is the provider's own.
type Config struct {
	RazorpayURL, StripeURL, PayPalURL string
	// Timeout bounds each request.
	Timeout time.Duration
}

// Gateway is one seller's account with a provider.
type Gateway interface {
	// Check makes a call that changes nothing, to see that the credentials work.
	Check(ctx context.Context) error
	// Start makes something that a payer can pay.
	Start(ctx context.Context, order Order) (Checkout, error)
	// Look returns what has become of a checkout. With collect, it also takes money that the payer has only approved.
	Look(ctx context.Context, checkout Checkout, collect bool) (Outcome, error)
	// Close keeps a checkout from being paid, where the provider can. One that is paid or over already is no error.
	Close(ctx context.Context, checkout Checkout) error
	// Refund pays money back. A repeat returns how that refund stands now.
	Refund(ctx context.Context, request RefundRequest) (Movement, error)
	// Read verifies a webhook on its raw body. It returns ErrForged unless the provider sent it.
	Read(ctx context.Context, header http.Header, body []byte) (Event, error)
}

// Charger is a Gateway that can take money under a mandate, with no payer present.
type Charger interface {
	Charge(ctx context.Context, order Order, mandate Mandate) (Checkout, error)
}

// Transferrer is a Gateway that can pass money on to a linked account.
type Transferrer interface {
	// Transfer is like Refund. With the ID that an earlier call returned, it only looks.
	Transfer(ctx context.Context, request TransferRequest) (Movement, error)
	// Reverse takes back part or all of the transfer with the request's ID. It is done at once, or refused.
	Reverse(ctx context.Context, request TransferRequest) (Movement, error)
}

// Style is how a payer comes to pay.
type Style string

// The styles. Only Razorpay has more than the first.
const (
	// Page is the provider's own, at a URL.
	Page Style = "PAGE"
	// Embedded is an order, for the provider's form inside an app.
	Embedded Style = "EMBEDDED"
	// WithMandate is a page on which the payer also allows later charges.
	WithMandate Style = "WITH_MANDATE"
)

// Order is what is to be paid.
type Order struct {
	// Reference has at most 36 letters, digits and underscores, as do the other references.
	Reference   string
	Style       Style
	Amount      money.Money
	Description string
	// These are the payer's, and may be empty.
	Name, Email, Phone string
	// ReturnURL is where the payer's browser goes afterwards, whether or not they paid.
	ReturnURL string
	// ExpiresAt is from an hour to 23 hours ahead.
	ExpiresAt time.Time
	// MandateLimit is the most that one later charge may be, in minor units.
	MandateLimit int64
}

// Checkout is the provider's side of an order.
type Checkout struct {
	// ID is that of the link, session or order. OrderID is Razorpay's order, where that is known from the start.
	ID, OrderID string
	URL         string
}

// Outcome is how a checkout stands.
type Outcome struct {
	// Payments has only those whose money was taken.
	Payments []Payment
	// Failure is why the last try failed, if there is no payment. A later try may still succeed.
	Failure string
	// Over is set when it can no longer be paid.
	Over bool
	// Clearing is set while the payer has done their part, and their bank has not.
	Clearing bool
}

// Payment is money that the provider has taken.
type Payment struct {
	// ID is the same however the payment is heard of, and is what a refund names.
	ID     string      `json:"id"`
	Amount money.Money `json:"amount"`
	// Test is set where the provider says that no real money moved.
	Test    bool     `json:"test,omitempty"`
	Mandate *Mandate `json:"mandate,omitempty"`
}

// Mandate is a payer's leave to be charged.
type Mandate struct {
	CustomerID string `json:"customerID"`
	Token      string `json:"token"`
	Email      string `json:"email"`
	Phone      string `json:"phone"`
}

// RefundRequest is part or all of a payment.
type RefundRequest struct {
	Reference, PaymentID string
	Checkout             Checkout
	Amount               money.Money
}

// TransferRequest is money for a linked account.
type TransferRequest struct {
	Reference, ID, Account string
	Amount                 money.Money
}

// State is where a refund or a transfer stands.
type State string

// The states.
const (
	Pending State = "PENDING"
	Done    State = "DONE"
	Failed  State = "FAILED"
)

// Movement is a refund or a transfer.
type Movement struct {
	ID string `json:"id"`
	// Reference is ours. It is empty for one that was made elsewhere, such as on the provider's dashboard.
	Reference string `json:"reference,omitempty"`
	// PaymentID is a refund's payment.
	PaymentID string      `json:"paymentID,omitempty"`
	Amount    money.Money `json:"amount"`
	State     State       `json:"state"`
	Failure   string      `json:"failure,omitempty"`
}

// Event is what a webhook says. One of a type that does not matter here has only its ID and Type.
type Event struct {
	// ID tells a repeat from another event. It comes from what is signed.
	ID   string `json:"id"`
	Type string `json:"type"`
	// These name the checkout, as far as the event does. CheckoutID may be a Checkout's ID or its OrderID.
	Reference  string `json:"reference,omitempty"`
	CheckoutID string `json:"checkoutID,omitempty"`
	// At most one of the rest is set. Approved means that Look must collect the money.
	Payment  *Payment  `json:"payment,omitempty"`
	Failure  string    `json:"failure,omitempty"`
	Approved bool      `json:"approved,omitempty"`
	Expired  bool      `json:"expired,omitempty"`
	Refund   *Movement `json:"refund,omitempty"`
	Transfer *Movement `json:"transfer,omitempty"`
}

// ErrForged is a webhook that the provider did not send, or that cannot be read.
var ErrForged = errors.New("the signature does not fit")

// RefusedError is a definite no: nothing was made, and the same call would fail again. After any other error, nobody knows.
// Its reason is fit to show to the seller, and has no secret.
type RefusedError struct{ Reason string }

func (e *RefusedError) Error() string { return e.Reason }
