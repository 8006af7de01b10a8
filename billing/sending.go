package billing

import (
	"cmp"
	"context"
	"crypto/rand"
	"regexp"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

var (
	invoiceSends = store.Limit{Refusal: fault.Because("INVOICE_SENT_TOO_OFTEN", "this invoice has been sent too often today"), Tries: 10, Window: 24 * time.Hour}
	linkToken    = regexp.MustCompile(`^[A-Z2-7]{26}$`)
)

// PublicURL returns the address of an invoice's public page, or nil if it has none.
func (s *Service) PublicURL(inv *ent.Invoice) *string {
	if inv.LinkToken == nil {
		return nil
	}
	return new(s.publicURL + notices.PayPath + *inv.LinkToken)
}

// SendInvoiceInput sends an invoice, or sends it again.
type SendInvoiceInput struct {
	InvoiceInput
	NewLink bool
}

// SendInvoice issues a draft, which sends it. One that is issued it sends again.
func (s *Service) SendInvoice(ctx context.Context, input SendInvoiceInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "sendInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		to, err := s.audienceOf(ctx, d.account, d.seller)
		if err == nil && !d.account.Sandbox && cmp.Or(slices.Concat(to.Admins, to.Addresses, to.Phones)...) == "" {
			err = errNoRecipient()
		}
		if err = cmp.Or(err, s.db.Try(ctx, invoiceSends, inv.ID)); err == nil && inv.Number == nil {
			err, d.issued = d.submit(ctx, inv, false), nil
		}
		if err != nil || inv.Number == nil {
			return err
		}
		if input.NewLink || inv.LinkToken == nil {
			if err := keep(ctx, inv, inv.Update().SetLinkToken(rand.Text())); err != nil {
				return err
			}
		}
		return d.sendInvoice(ctx, inv, " "+ids.New("send"))
	})
}

// PublicInvoice is what whoever has an invoice's link sees.
type PublicInvoice struct {
	*ent.Invoice
	ToPay   *ToPay
	Overdue bool
	// Providers and Options are empty unless it can be paid.
	Providers []stored.GatewayProvider
	Options   []*ent.PaymentOption
	// Waiting is set while a payment is being confirmed.
	Waiting bool
	Color   string
}

// InvoiceByLink returns the invoice with that token, unless its seller has been deleted.
func (s *Service) InvoiceByLink(ctx context.Context, token string) (*ent.Invoice, error) {
	if !linkToken.MatchString(token) {
		return nil, fault.Missing("invoice")
	}
	inv, err := s.db.Invoice.Query().Where(invoice.LinkToken(token), invoice.HasSellerWith(tenant.StatusNotIn(tenant.StatusCANCELLED, tenant.StatusPURGED))).Only(system.Context(ctx))
	if ent.IsNotFound(err) {
		return nil, fault.Missing("invoice")
	}
	return inv, err
}

// ViewInvoice also notes that the page has been seen.
func (s *Service) ViewInvoice(ctx context.Context, inv *ent.Invoice) (*PublicInvoice, error) {
	ctx, d, err := s.read(system.Context(ctx), inv.AccountID)
	if err == nil && inv.ViewedAt == nil {
		err = s.work(ctx, d.account, func(ctx context.Context, d *desk) error {
			if err := keep(ctx, inv, inv.Update().Where(invoice.ViewedAtIsNil()).SetViewedAt(d.now)); err != nil {
				return ent.MaskNotFound(err)
			}
			return d.emitInvoice(ctx, stored.InvoiceViewed, inv)
		})
	}
	if err != nil {
		return nil, err
	}
	page := &PublicInvoice{Invoice: inv, ToPay: toPay(d.account, inv), Overdue: inv.DueMinor > 0 && inv.DueOn.Before(d.today)}
	if page.Color, err = s.notices.ColorOf(ctx, inv.SellerID); err != nil || inv.DueMinor == 0 || awaitsPayer(inv) {
		return page, err
	}
	var providersErr, optionsErr error
	page.Providers, providersErr = d.providers(ctx)
	page.Options, _, optionsErr = s.optionsFor(ctx, inv.SellerID, d.account.Details)
	page.Waiting, err = s.isBeingPaid(ctx, inv)
	return page, cmp.Or(providersErr, optionsErr, err)
}

// PayByLink returns where the payer is to go, or "" if nothing is due any more. Call it outside a transaction.
func (s *Service) PayByLink(ctx context.Context, inv *ent.Invoice, provider stored.GatewayProvider) (string, error) {
	ctx = system.Context(ctx)
	account, err := s.db.BillingAccount.Get(ctx, inv.AccountID)
	if err != nil {
		return "", err
	}
	var c *ent.Checkout
	err = s.work(ctx, account, func(ctx context.Context, d *desk) error {
		current, err := s.db.Invoice.Get(ctx, inv.ID)
		if err == nil && current.DueMinor > 0 {
			c, err = d.prepareCheckout(ctx, current, StartCheckoutInput{Provider: &provider, Style: checkout.StylePAGE, ReturnURL: new(*s.PublicURL(inv) + "/back")})
		}
		return err
	})
	if err != nil || c == nil {
		return "", err
	}
	if c, err = s.openCheckout(ctx, c.ID); err != nil {
		return "", err
	}
	return relay.Deref(c.URL), nil
}

// CatchUpOnLink asks the gateway about the invoice's open checkout, since its payer may be back before the webhook is.
func (s *Service) CatchUpOnLink(ctx context.Context, inv *ent.Invoice) error {
	c, err := inv.QueryCheckouts().Where(checkout.StatusEQ(checkout.StatusOPEN)).Only(system.Context(ctx))
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.lookNow(ctx, c)
}
