package gateways

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"

	"github.com/teleops/teleops/internal/money"
)

type razorpayPayment struct {
	ID               string        `json:"id"`
	Amount           int64         `json:"amount"`
	Currency         string        `json:"currency"`
	Status           string        `json:"status"`
	Captured         razorpayFlag  `json:"captured"`
	OrderID          string        `json:"order_id"`
	CustomerID       string        `json:"customer_id"`
	TokenID          string        `json:"token_id"`
	Email            string        `json:"email"`
	Contact          string        `json:"contact"`
	ErrorDescription string        `json:"error_description"`
	CreatedAt        int64         `json:"created_at"`
	Notes            razorpayNotes `json:"notes"`
}

// taken is false of a payment that was refunded because nobody captured it.
func (p razorpayPayment) taken() bool {
	return p.Status == "captured" || p.Status == "refunded" && bool(p.Captured)
}

func (p razorpayPayment) failure() string { return cmp.Or(p.ErrorDescription, noReason) }

func (r *razorpay) payment(p razorpayPayment) Payment {
	payment := Payment{ID: p.ID, Amount: money.Money{MinorUnits: p.Amount, Currency: p.Currency}, Test: !r.credentials.Live}
	if p.CustomerID != "" && p.TokenID != "" {
		payment.Mandate = &Mandate{CustomerID: p.CustomerID, Token: p.TokenID, Email: p.Email, Phone: p.Contact}
	}
	return payment
}

func (r *razorpay) Look(ctx context.Context, checkout Checkout, collect bool) (Outcome, error) {
	// The status is read before the payments, so that Over never hides one made in between.
	var payable razorpayPayable
	if err := r.get(ctx, razorpayPath(checkout.ID), &payable); err != nil {
		return Outcome{}, err
	}
	tries, err := r.tries(ctx, payable)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Over: payable.over()}
	for _, try := range tries {
		// Once one try has paid, Razorpay gives back any other that is left uncaptured.
		if collect && try.Status == "authorized" && len(outcome.Payments) == 0 && !slices.ContainsFunc(tries, razorpayPayment.taken) {
			if try, err = r.capture(ctx, try); err != nil {
				return Outcome{}, err
			}
		}
		if try.taken() {
			outcome.Payments = append(outcome.Payments, r.payment(try))
		}
	}
	switch {
	case len(outcome.Payments) > 0:
		outcome.Over = true
	case payable.Status == "paid":
		return Outcome{}, fmt.Errorf("%s calls %s paid, but lists no payment yet", r.api.name, checkout.ID)
	case len(tries) > 0 && tries[0].Status == "failed":
		outcome.Failure = tries[0].failure()
	}
	return outcome, nil
}

// tries returns the payments in every state, newest first. A link has no order until somebody tries to pay it.
func (r *razorpay) tries(ctx context.Context, payable razorpayPayable) ([]razorpayPayment, error) {
	if orderID := payable.checkout().OrderID; orderID != "" {
		tries, err := listRazorpay[razorpayPayment](ctx, r, razorpayPath(orderID)+"/payments")
		slices.SortStableFunc(tries, func(a, b razorpayPayment) int { return cmp.Compare(b.CreatedAt, a.CreatedAt) })
		return tries, err
	}
	tries := make([]razorpayPayment, len(payable.Payments))
	for i, listed := range payable.Payments {
		if err := r.get(ctx, "/payments/"+url.PathEscape(listed.ID), &tries[i]); err != nil {
			return nil, err
		}
	}
	return tries, nil
}

func (r *razorpay) capture(ctx context.Context, try razorpayPayment) (razorpayPayment, error) {
	path := "/payments/" + url.PathEscape(try.ID)
	refusal := r.post(ctx, path+"/capture", nil, object{"amount": try.Amount, "currency": try.Currency}, &try)
	if !isRefusal(refusal) {
		return try, refusal
	}
	// Most accounts capture by themselves, and may just have done so.
	if err := r.get(ctx, path, &try); err != nil || try.Status != "authorized" {
		return try, err
	}
	return try, refusal
}

// Charge tries once for each reference. A charge that the bank declines is no error: Look gives the reason.
func (r *razorpay) Charge(ctx context.Context, order Order, mandate Mandate) (Checkout, error) {
	payable, found, err := r.find(ctx, "/orders", order.Reference)
	if err != nil {
		return Checkout{}, inDoubt(err)
	}
	if !found {
		if payable, err = r.create(ctx, "/orders", "/orders", order, object{"receipt": order.Reference, "payment_capture": true}); err != nil {
			return Checkout{}, err
		}
	}
	if tried, err := r.tried(ctx, payable); tried || err != nil {
		return payable.checkout(), err
	}
	refusal := r.post(ctx, "/payments/create/recurring", nil, object{
		"amount":      order.Amount.MinorUnits,
		"currency":    order.Amount.Currency,
		"order_id":    payable.ID,
		"customer_id": mandate.CustomerID,
		"token":       mandate.Token,
		"recurring":   true,
		"email":       cmp.Or(mandate.Email, order.Email),
		"contact":     cmp.Or(mandate.Phone, order.Phone),
		"description": clip(order.Description, 255),
		"notes":       object{referenceKey: order.Reference},
	}, &struct{}{})
	if isRefusal(refusal) {
		// A decline can come as an error, and still leave a payment that the bank authorises late.
		if tried, err := r.tried(ctx, payable); tried || err != nil {
			return payable.checkout(), err
		}
	}
	return payable.checkout(), refusal
}

func (r *razorpay) tried(ctx context.Context, order razorpayPayable) (bool, error) {
	tries, err := r.tries(ctx, order)
	return len(tries) > 0 || order.Status != "created", inDoubt(err)
}
