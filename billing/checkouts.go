package billing

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/payouts"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/paymentgateway"
	"github.com/teleops/teleops/ent/paymentoption"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const (
	checkoutLife = 12 * time.Hour
	// An open checkout is handed out again while it has this long to go. A gateway takes no order that has under an hour.
	leastLifeLeft = 2 * time.Hour
	// By default a mandate covers this many times the payment that it comes with.
	mandateHeadroom = 2
)

var (
	payingOnline   = role{seller: permission.PaymentsManage, payer: permission.BillingPay, local: permission.SubscribersCollect, customer: true}
	checkoutTries  = store.Limit{Refusal: fault.Because("TOO_MANY_CHECKOUTS", "this account has begun too many online payments"), Tries: 60, Window: time.Hour}
	underWay       = checkout.StatusIn(checkout.StatusSTARTING, checkout.StatusOPEN)
	chargeUnderWay = checkout.And(underWay, checkout.StyleEQ(checkout.StyleCHARGE))
	moneyUnderWay  = checkout.Or(chargeUnderWay, checkout.And(underWay, checkout.Clearing(true)))
)

// beingPaid holds for an invoice that a claim, a charge, a bank debit or a held payment may yet pay.
var beingPaid = invoice.Or(invoice.Not(unclaimed), invoice.HasCheckoutsWith(checkout.Or(moneyUnderWay, checkout.StatusEQ(checkout.StatusHELD))))

func (s *Service) isBeingPaid(ctx context.Context, inv *ent.Invoice) (bool, error) {
	return s.db.Invoice.Query().Where(invoice.ID(inv.ID), beingPaid).Exist(ctx)
}

func errBeingPaid() error {
	return fault.New(fault.Conflict, "PAYMENT_BEING_CONFIRMED", "a payment for the invoice is being confirmed: a claim, a charge under a mandate, a bank debit or one that is held")
}

func errNoOnlinePayments() error {
	return fault.New(fault.Conflict, "NO_ONLINE_PAYMENTS", "the seller takes no online payments on this account. A live account needs a live gateway, and a sandbox a test one").
		With("next", "waysToPay")
}

func errAllWithheld() error {
	return fault.New(fault.Conflict, "ALL_DUE_IS_WITHHELD", "all that is due on the invoice is withheld as tax")
}

// StartCheckoutInput is for an invoice, or else for a wallet's top-up of an amount or of some months.
type StartCheckoutInput struct {
	Keyed
	InvoiceID, AccountID *string
	Amount               *money.Input
	Months               *int
	Provider             *stored.GatewayProvider
	Style                checkout.Style
	MandateLimit         *decimal.Decimal
	ReturnURL            *string `validate:"omitnil,line,max=500"`
}

func (input StartCheckoutInput) check(publicURL string) error {
	faults := validate.Struct(input)
	switch isTopUp := input.AccountID != nil; {
	case isTopUp == (input.InvoiceID != nil):
		faults.Add("invoiceID", "INVOICE_OR_ACCOUNT_REQUIRED", "or else accountID must be given")
	case isTopUp && (input.Amount == nil) == (input.Months == nil):
		faults.Add("amount", "AMOUNT_OR_MONTHS_REQUIRED", "or else months must be given for a top-up")
	case !isTopUp && (input.Amount != nil || input.Months != nil):
		faults.Add("amount", "AMOUNT_ONLY_FOR_TOP_UP", "and months are only for a top-up: an invoice is paid with what is due")
	}
	if input.Style == checkout.StyleCHARGE {
		faults.Add("style", "CHARGE_STYLE_NOT_ALLOWED", "must not be CHARGE: charges are made by themselves")
	}
	if input.MandateLimit != nil && input.Style != checkout.StyleWITH_MANDATE {
		faults.Add("mandateLimit", "MANDATE_LIMIT_WITHOUT_MANDATE", "is only for the style WITH_MANDATE")
	}
	if given := input.ReturnURL; given != nil && !strings.HasPrefix(*given, publicURL+"/") {
		if parsed, err := url.Parse(*given); err != nil || parsed.Scheme != "https" || parsed.Host == "" {
			faults.Add("returnURL", "RETURN_URL_INVALID", "must be an https address, or one on this server")
		}
	}
	return faults.Err()
}

// gatewaysFor returns the seller's own that are enabled in the account's mode or, if it has none, the platform's where that collects for it.
func (d *desk) gatewaysFor(ctx context.Context) ([]*ent.PaymentGateway, error) {
	isOnline := func(o *ent.PaymentOption) bool { return o.Method == stored.Online }
	limited, limitedErr := d.db.PaymentOption.Query().Where(paymentoption.SellerID(d.account.SellerID), paymentoption.Method(stored.Online)).Exist(ctx)
	options, _, optionsErr := d.optionsFor(ctx, d.account.SellerID, d.account.Details)
	active, err := d.db.Tenant.Query().Where(tenant.ID(d.account.SellerID), tenant.StatusEQ(tenant.StatusACTIVE)).Exist(ctx)
	if err := cmp.Or(limitedErr, optionsErr, err); err != nil || !active || limited && !slices.ContainsFunc(options, isOnline) {
		return nil, err
	}
	own, err := d.db.PaymentGateway.Query().Where(paymentgateway.SellerID(d.account.SellerID), paymentgateway.Enabled(true), paymentgateway.Live(!d.account.Sandbox)).
		Order(paymentgateway.ByID()).All(ctx)
	if err != nil || len(own) > 0 || d.account.Sandbox || d.account.Currency != payouts.Currency {
		return own, err
	}
	terms, termsErr := d.Payouts.TermsOf(ctx, d.account.SellerID)
	g, err := d.Payouts.PlatformGateway(ctx)
	if g == nil || !g.Enabled || terms.LinkedAccount == nil {
		return nil, cmp.Or(termsErr, err)
	}
	return []*ent.PaymentGateway{g}, termsErr
}

func (d *desk) providers(ctx context.Context) ([]stored.GatewayProvider, error) {
	all, err := d.gatewaysFor(ctx)
	providers := make([]stored.GatewayProvider, len(all))
	for i, g := range all {
		providers[i] = g.Provider
	}
	return providers, err
}

// OnlineProviders returns the gateways through which an account can be paid.
func (s *Service) OnlineProviders(ctx context.Context, accountID string) ([]stored.GatewayProvider, error) {
	ctx, d, err := s.read(ctx, accountID)
	if err != nil {
		return nil, err
	}
	return d.providers(ctx)
}

func (d *desk) chooseGateway(ctx context.Context, input StartCheckoutInput) (*ent.PaymentGateway, error) {
	all, err := d.gatewaysFor(ctx)
	if err != nil {
		return nil, err
	}
	if len(all) == 0 {
		return nil, errNoOnlinePayments()
	}
	offered := fault.OneOf(relay.Distinct(all, func(g *ent.PaymentGateway) string { return string(g.Provider) }))
	for _, g := range all {
		if g.Provider == *cmp.Or(input.Provider, &g.Provider) && (input.Style == checkout.StylePAGE || gateways.Provider(g.Provider) == gateways.Razorpay) {
			return g, nil
		}
	}
	return nil, fault.Invalid("provider", "GATEWAY_NOT_OFFERED", "must be {offered}, and only RAZORPAY has a style other than PAGE", offered)
}

// StartCheckout returns something that the payer can pay. Call it outside a transaction.
func (s *Service) StartCheckout(ctx context.Context, input StartCheckoutInput) (*ent.Checkout, error) {
	_, err := payingOnline.require(ctx)
	if err := cmp.Or(err, input.check(s.publicURL)); err != nil {
		return nil, err
	}
	prepare := func(ctx context.Context, d *desk, inv *ent.Invoice) (string, error) {
		c, err := d.prepareCheckout(ctx, inv, input)
		switch {
		case err != nil:
			return "", err
		case !d.bySeller(ctx) && d.account.PayerID != nil:
			err = viewer.RequireToSpend(ctx, permission.BillingPay, d.money(max(c.AmountMinor, c.MandateLimitMinor)))
		}
		return c.ID, err
	}
	id, err := once(ctx, s, input, func(ctx context.Context) (string, error) {
		if input.InvoiceID != nil {
			return onInvoice(ctx, s, *input.InvoiceID, "startCheckout", prepare)
		}
		return atDesk(ctx, s, *input.AccountID, payingOnline, func(ctx context.Context, d *desk) (string, error) { return prepare(ctx, d, nil) })
	})
	if err != nil {
		return nil, err
	}
	return s.openCheckout(ctx, id)
}

// prepareCheckout writes the row for an invoice, or with nil for a top-up. An invoice has one under way at a time.
func (d *desk) prepareCheckout(ctx context.Context, inv *ent.Invoice, input StartCheckoutInput) (*ent.Checkout, error) {
	g, err := d.chooseGateway(ctx, input)
	if err != nil {
		return nil, err
	}
	wanted := &ent.Checkout{Style: input.Style, ReturnURL: *cmp.Or(input.ReturnURL, new(d.publicURL+"/"))}
	if inv == nil {
		err = d.priceTopUp(ctx, wanted, input)
	} else {
		err = d.priceInvoice(wanted, inv)
	}
	if err := cmp.Or(err, d.limitMandate(wanted, input.MandateLimit)); err != nil {
		return nil, err
	}
	if inv != nil {
		if waiting, err := d.isBeingPaid(ctx, inv); waiting || err != nil {
			return nil, cmp.Or(err, errBeingPaid())
		}
		earlier, err := inv.QueryCheckouts().Where(underWay).Only(ctx)
		switch {
		case err != nil:
		case earlier.GatewayID == g.ID && earlier.Style == wanted.Style && earlier.ReturnURL == wanted.ReturnURL && earlier.MandateLimitMinor == wanted.MandateLimitMinor &&
			earlier.AmountMinor == wanted.AmountMinor && time.Until(earlier.ExpiresAt) > leastLifeLeft:
			return earlier, nil
		default:
			err = d.closeCheckout(ctx, earlier)
		}
		if ent.MaskNotFound(err) != nil {
			return nil, err
		}
	}
	if err := d.db.Try(ctx, checkoutTries, d.account.ID); err != nil {
		return nil, err
	}
	return d.createCheckout(ctx, g, wanted)
}

func (d *desk) priceInvoice(c *ent.Checkout, inv *ent.Invoice) error {
	due := toPay(d.account, inv)
	c.InvoiceID, c.AmountMinor, c.WithheldMinor, c.Description = &inv.ID, due.Amount.MinorUnits, due.Withheld.MinorUnits, "Invoice "+*inv.Number
	switch {
	case awaitsPayer(inv):
		return errNotAccepted()
	case c.AmountMinor == 0:
		return errAllWithheld()
	}
	return nil
}

func (d *desk) priceTopUp(ctx context.Context, c *ent.Checkout, input StartCheckoutInput) error {
	if d.account.BilledToID != nil {
		return errConsolidated("accountID")
	}
	if input.Months == nil {
		var faults fault.Fields
		c.AmountMinor, c.Description = d.amountOf(input.Amount, &faults), "Top-up"
		return faults.Err()
	}
	offer, err := d.prepayment(ctx, *input.Months)
	if err == nil {
		c.AmountMinor, c.BonusMinor, c.Description = offer.Cost.MinorUnits, offer.Bonus.MinorUnits, fmt.Sprintf("Prepayment of %d months", *input.Months)
	}
	return err
}

func (d *desk) limitMandate(c *ent.Checkout, given *decimal.Decimal) error {
	if c.Style != checkout.StyleWITH_MANDATE {
		return nil
	}
	if c.MandateLimitMinor = mandateHeadroom * c.AmountMinor; given == nil {
		return nil
	}
	limit, err := money.FromMajor(*given, d.account.Currency)
	if c.MandateLimitMinor = limit.MinorUnits; err != nil || limit.MinorUnits < c.AmountMinor {
		return fault.Invalid("mandateLimit", "MANDATE_LIMIT_TOO_LOW", "must be an amount of at least the {amount} that is paid now", d.money(c.AmountMinor))
	}
	return nil
}

// createCheckout goes by the real time, as a gateway does, also in a sandbox.
func (d *desk) createCheckout(ctx context.Context, g *ent.PaymentGateway, c *ent.Checkout) (*ent.Checkout, error) {
	create := parties.Of(d.account, d.db.Checkout.Create()).SetGatewayID(g.ID).SetProvider(g.Provider).SetViaPlatform(g.SellerID != d.account.SellerID).
		SetStatus(checkout.StatusSTARTING).SetStyle(c.Style).SetNillableInvoiceID(c.InvoiceID).SetNillableMandateID(c.MandateID).SetDescription(c.Description).
		SetAmountMinor(c.AmountMinor).SetWithheldMinor(c.WithheldMinor).SetBonusMinor(c.BonusMinor).SetMandateLimitMinor(c.MandateLimitMinor).
		SetReturnURL(c.ReturnURL).SetMadeOn(d.today).SetExpiresAt(time.Now().Add(checkoutLife).Truncate(time.Second)).SetLookAt(time.Now().Add(reconcileInterval))
	if c.Style == checkout.StyleEMBEDDED {
		create.SetNillableKeyID(g.KeyID)
	}
	return create.Save(ctx)
}

// closeCheckout has the gateway told by a job. Money that comes all the same is still booked.
func (d *desk) closeCheckout(ctx context.Context, c *ent.Checkout) error {
	return cmp.Or(keep(ctx, c, c.Update().SetStatus(checkout.StatusCLOSED).SetClearing(false).ClearURL().SetLookAt(time.Now())), d.db.Enqueue(ctx, lookJob{c.ID}))
}

// closeStaleCheckouts ends those that ask for anything but what is due. A charge cannot be called back.
func (d *desk) closeStaleCheckouts(ctx context.Context) error {
	open, err := d.db.Checkout.Query().Where(checkout.AccountID(d.account.ID), underWay, checkout.InvoiceIDNotNil(), checkout.StyleNEQ(checkout.StyleCHARGE)).WithInvoice().All(ctx)
	for _, c := range open {
		if err == nil && toPay(d.account, c.Edges.Invoice).Amount != c.Amount() {
			err = d.closeCheckout(ctx, c)
		}
	}
	return err
}

// RefreshCheckout asks the gateway now, as when the payer has just come back from it. Call it outside a transaction.
func (s *Service) RefreshCheckout(ctx context.Context, id string) (*ent.Checkout, error) {
	c, err := s.db.Checkout.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if _, err := s.admit(ctx, c.AccountID, payingOnline); err != nil {
		return nil, err
	}
	if err := s.lookNow(ctx, c); err != nil {
		return nil, err
	}
	return s.db.Checkout.Get(ctx, id)
}

var lookTries = store.Limit{Refusal: fault.Because("CHECKOUT_CHECKED_TOO_OFTEN", "the gateway has been asked about this checkout too often"), Tries: 12, Window: time.Minute}

func (s *Service) lookNow(ctx context.Context, c *ent.Checkout) error {
	if c.ExternalID == nil || c.LookAt == nil {
		return nil
	}
	if err := s.db.Try(ctx, lookTries, c.ID); err != nil {
		return err
	}
	return s.unanswered(ctx, c, s.lookAt(system.Context(ctx), c.ID))
}

// unanswered keeps a gateway's error for the log, and tells the caller what to do.
func (s *Service) unanswered(ctx context.Context, c *ent.Checkout, err error) error {
	if err == nil {
		return nil
	}
	s.logger.WarnContext(ctx, "a call to a gateway failed", "checkout_id", c.ID, "error", err)
	return fault.New(fault.Unavailable, "GATEWAY_UNAVAILABLE", "{gateway} did not answer. It is safe to try again", gateways.Provider(c.Provider).Name())
}
