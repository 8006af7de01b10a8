package gateways

import (
	"cmp"
	"context"
	"net/url"
	"strings"
)

// mandateYears is how long a mandate lasts, unless the payer ends it or their card expires.
const mandateYears = 10

// razorpayPayable is an order, a payment link, or the invoice that a registration link is.
type razorpayPayable struct {
	ID          string        `json:"id"`
	Status      string        `json:"status"`
	Receipt     string        `json:"receipt"`
	ReferenceID string        `json:"reference_id"`
	OrderID     string        `json:"order_id"`
	ShortURL    string        `json:"short_url"`
	Notes       razorpayNotes `json:"notes"`
	// Payments are a link's captured ones.
	Payments []struct {
		ID string `json:"payment_id"`
	} `json:"payments"`
}

func (p razorpayPayable) reference() string {
	return cmp.Or(p.ReferenceID, p.Receipt, p.Notes.reference)
}

func (p razorpayPayable) over() bool {
	return p.Status == "paid" || p.Status == "expired" || p.Status == "cancelled" || p.Status == "deleted"
}

func (p razorpayPayable) checkout() Checkout {
	if isRazorpayOrder(p.ID) {
		return Checkout{ID: p.ID, OrderID: p.ID}
	}
	return Checkout{ID: p.ID, OrderID: p.OrderID, URL: p.ShortURL}
}

func isRazorpayOrder(id string) bool { return strings.HasPrefix(id, "order_") }

func razorpayPath(id string) string {
	switch {
	case isRazorpayOrder(id):
		return "/orders/" + url.PathEscape(id)
	case strings.HasPrefix(id, "inv_"):
		return "/invoices/" + url.PathEscape(id)
	}
	return "/payment_links/" + url.PathEscape(id)
}

func (r *razorpay) Start(ctx context.Context, order Order) (Checkout, error) {
	var made razorpayPayable
	var err error
	switch order.Style {
	case Page:
		made, err = r.startLink(ctx, order)
	case Embedded:
		made, err = r.findOrCreate(ctx, "/orders", "/orders", order, object{"receipt": order.Reference})
	case WithMandate:
		made, err = r.startRegistration(ctx, order)
	default:
		err = refuseStyle(r.api.name, order.Style)
	}
	if err != nil {
		return Checkout{}, err
	}
	return made.checkout(), nil
}

func (r *razorpay) startLink(ctx context.Context, order Order) (razorpayPayable, error) {
	body := object{
		"reference_id":    order.Reference,
		"description":     clip(order.Description, 2048),
		"customer":        razorpayCustomer(order),
		"expire_by":       order.ExpiresAt.Unix(),
		"accept_partial":  false,
		"notify":          object{"sms": false, "email": false},
		"reminder_enable": false,
	}
	if order.ReturnURL != "" {
		body["callback_url"], body["callback_method"] = order.ReturnURL, "get"
	}
	return r.findOrCreate(ctx, "/payment_links", "/payment_links", order, body)
}

func (r *razorpay) startRegistration(ctx context.Context, order Order) (razorpayPayable, error) {
	if order.Name == "" || order.Email == "" || order.Phone == "" {
		return razorpayPayable{}, refuse("Razorpay needs the payer's name, email address and phone number for a mandate")
	}
	return r.findOrCreate(ctx, "/invoices", "/subscription_registration/auth_links", order, object{
		"type":         "link",
		"receipt":      order.Reference,
		"description":  clip(cmp.Or(order.Description, order.Reference), 2048),
		"customer":     razorpayCustomer(order),
		"expire_by":    order.ExpiresAt.Unix(),
		"sms_notify":   false,
		"email_notify": false,
		"subscription_registration": object{
			"max_amount": order.MandateLimit,
			"expire_at":  order.ExpiresAt.AddDate(mandateYears, 0, 0).Unix(),
			"frequency":  "as_presented",
		},
	})
}

func razorpayCustomer(order Order) object {
	return object{"name": clip(order.Name, 50), "email": order.Email, "contact": order.Phone}
}

// findOrCreate stands in for an idempotency key, which these calls do not have.
func (r *razorpay) findOrCreate(ctx context.Context, listPath, createPath string, order Order, body object) (razorpayPayable, error) {
	earlier, found, err := r.find(ctx, listPath, order.Reference)
	if found || err != nil {
		return earlier, err
	}
	return r.create(ctx, listPath, createPath, order, body)
}

func (r *razorpay) create(ctx context.Context, listPath, createPath string, order Order, body object) (razorpayPayable, error) {
	body["amount"], body["currency"], body["notes"] = order.Amount.MinorUnits, order.Amount.Currency, object{referenceKey: order.Reference}
	var made razorpayPayable
	err := r.post(ctx, createPath, nil, body, &made)
	if isRefusal(err) {
		// The reference may have been taken meanwhile, by an earlier call that was still running.
		if earlier, found, err := r.find(ctx, listPath, order.Reference); found || err != nil {
			return earlier, inDoubt(err)
		}
	}
	if err == nil && made.ID == "" {
		err = unreadable(r.api.name)
	}
	return made, err
}

func (r *razorpay) find(ctx context.Context, path, reference string) (razorpayPayable, bool, error) {
	// The filter on receipts also passes those that only contain the reference.
	exact := func(p razorpayPayable) bool { return p.reference() == reference }
	if path != "/payment_links" {
		return searchRazorpay(ctx, r, path, url.Values{"receipt": {reference}}, exact)
	}
	var page struct {
		Links []razorpayPayable `json:"payment_links"`
	}
	if err := r.get(ctx, path+"?reference_id="+url.QueryEscape(reference), &page); err != nil {
		return razorpayPayable{}, false, err
	}
	for _, link := range page.Links {
		if exact(link) {
			return link, true, nil
		}
	}
	return razorpayPayable{}, false, nil
}

func (r *razorpay) Close(ctx context.Context, checkout Checkout) error {
	if isRazorpayOrder(checkout.ID) {
		return nil // An order cannot be cancelled.
	}
	var payable razorpayPayable
	refusal := r.post(ctx, razorpayPath(checkout.ID)+"/cancel", nil, nil, &payable)
	if !isRefusal(refusal) {
		return refusal
	}
	if err := r.get(ctx, razorpayPath(checkout.ID), &payable); err != nil || payable.over() {
		return err
	}
	return refusal
}
