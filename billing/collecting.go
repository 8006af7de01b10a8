package billing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/gatewayevent"
	"github.com/teleops/teleops/ent/gatewaypayment"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// atCheckout runs a step on a checkout as it is under its account's lock.
func (s *Service) atCheckout(ctx context.Context, c *ent.Checkout, step func(context.Context, *desk) error) error {
	account, err := s.db.BillingAccount.Get(ctx, c.AccountID)
	if err != nil {
		return err
	}
	return s.work(ctx, account, func(ctx context.Context, d *desk) error {
		current, err := s.db.Checkout.Get(ctx, c.ID)
		if err != nil {
			return err
		}
		*c = *current
		return step(ctx, d)
	})
}

func theirs(c *ent.Checkout) gateways.Checkout {
	return gateways.Checkout{ID: relay.Deref(c.ExternalID), OrderID: relay.Deref(c.OrderID)}
}

func isUnderWay(c *ent.Checkout) bool {
	return c.Status == checkout.StatusSTARTING || c.Status == checkout.StatusOPEN
}

func (s *Service) orderOf(ctx context.Context, c *ent.Checkout) (gateways.Order, error) {
	order := gateways.Order{
		Reference: c.ID, Style: gateways.Style(c.Style), Amount: c.Amount(), ReturnURL: c.ReturnURL, ExpiresAt: c.ExpiresAt, MandateLimit: c.MandateLimitMinor,
	}
	account, accountErr := s.db.BillingAccount.Get(ctx, c.AccountID)
	seller, err := s.settingsOf(ctx, c.SellerID)
	if err := cmp.Or(accountErr, err); err != nil {
		return order, err
	}
	to, err := s.audienceOf(ctx, account, seller)
	order.Description, order.Name, order.Email = *seller.Details.Name+": "+c.Description, *account.Details.Name, cmp.Or(to.Addresses...)
	for _, text := range to.Phones {
		number, _ := phone.Parse(text, to.Country) // One that cannot be read is left out.
		order.Phone = cmp.Or(order.Phone, number)
	}
	return order, err
}

// openCheckout has the gateway make its side, unless it has. After a time-out the same call finds what that one made.
func (s *Service) openCheckout(ctx context.Context, id string) (*ent.Checkout, error) {
	ctx = system.Context(ctx)
	c, err := s.db.Checkout.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if c.Status == checkout.StatusSTARTING {
		if err := s.unanswered(ctx, c, s.putToGateway(ctx, c, gateways.Gateway.Start)); err != nil {
			return nil, err
		}
	}
	if c.Status == checkout.StatusFAILED {
		return nil, fault.New(fault.Conflict, "CHECKOUT_FAILED", "the payment cannot be begun: {failure}", *c.Failure)
	}
	return c, nil
}

// putToGateway makes the call that gives a checkout its other side, and keeps the answer in the row.
func (s *Service) putToGateway(ctx context.Context, c *ent.Checkout, call func(gateways.Gateway, context.Context, gateways.Order) (gateways.Checkout, error)) error {
	order, err := s.orderOf(ctx, c)
	if err != nil {
		return err
	}
	var made gateways.Checkout
	client, err := s.Merchants.Open(ctx, c.GatewayID)
	if err == nil {
		made, err = call(client, ctx, order)
	}
	refusal := merchants.Refusal(err)
	if err != nil && refusal == "" {
		return err
	}
	return s.atCheckout(ctx, c, func(ctx context.Context, d *desk) error {
		update := c.Update()
		switch {
		case refusal != "" && c.Status == checkout.StatusSTARTING:
			return cmp.Or(keep(ctx, c, update.SetStatus(checkout.StatusFAILED).SetFailure(refusal).ClearLookAt()), d.tellOfFailedCharge(ctx, c))
		case refusal != "":
			return nil
		case c.Status == checkout.StatusSTARTING:
			if update.SetStatus(checkout.StatusOPEN); made.URL != "" {
				update.SetURL(made.URL)
			}
		}
		if made.OrderID != "" {
			update.SetOrderID(made.OrderID)
		}
		return keep(ctx, c, update.SetExternalID(made.ID))
	})
}

// lookAt brings a checkout up to date with its gateway. It needs a system context, and no transaction.
func (s *Service) lookAt(ctx context.Context, id string) error {
	c, err := s.db.Checkout.Get(ctx, id)
	if err == nil && c.Status == checkout.StatusSTARTING && c.Style == checkout.StyleCHARGE {
		err = s.charge(ctx, c)
	}
	if err != nil || c.Status == checkout.StatusFAILED && c.ExternalID == nil {
		return err
	}
	// One whose address nobody was given cannot have been paid.
	outcome := gateways.Outcome{Over: time.Now().After(c.ExpiresAt)}
	if c.ExternalID != nil {
		if outcome, err = s.ask(ctx, c); err != nil {
			return err
		}
	}
	for _, p := range outcome.Payments {
		if err := s.receive(ctx, c, p); err != nil {
			return err
		}
	}
	if len(outcome.Payments) > 0 || !hasNews(c, outcome) {
		return nil
	}
	return s.atCheckout(ctx, c, func(ctx context.Context, d *desk) error { return d.noteUnpaid(ctx, c, outcome) })
}

func (s *Service) ask(ctx context.Context, c *ent.Checkout) (outcome gateways.Outcome, err error) {
	client, err := s.Merchants.Open(ctx, c.GatewayID)
	if err != nil {
		return outcome, err
	}
	// A payer's approval of what is no longer due is not collected.
	if outcome, err = client.Look(ctx, theirs(c), c.Status == checkout.StatusOPEN); err != nil || outcome.Over || c.Status != checkout.StatusCLOSED {
		return outcome, err
	}
	if err := client.Close(ctx, theirs(c)); merchants.Refusal(err) == "" {
		return outcome, err
	}
	return outcome, nil
}

// hasRunOut allows a charge the days that a bank's notice to the payer can take, and a bank debit its own.
func hasRunOut(c *ent.Checkout) bool {
	switch {
	case c.Clearing:
		return time.Since(c.CreatedAt) > mostClearingTime
	case c.Style == checkout.StyleCHARGE:
		return time.Since(c.ExpiresAt) > lateMoney
	}
	return time.Now().After(c.ExpiresAt)
}

func hasNews(c *ent.Checkout, outcome gateways.Outcome) bool {
	if !isUnderWay(c) {
		return c.LookAt != nil && isPastLooking(c, outcome)
	}
	return outcome.Over || hasRunOut(c) || outcome.Clearing != c.Clearing || outcome.Failure != "" && merchants.Reason(outcome.Failure) != relay.Deref(c.Failure)
}

func isPastLooking(c *ent.Checkout, outcome gateways.Outcome) bool {
	return c.ExternalID == nil && outcome.Over || outcome.Over && time.Since(c.ExpiresAt) > lateMoney
}

func (d *desk) noteUnpaid(ctx context.Context, c *ent.Checkout, outcome gateways.Outcome) error {
	update := c.Update()
	if outcome.Failure != "" && isUnderWay(c) {
		update.SetFailure(merchants.Reason(outcome.Failure))
	}
	switch {
	case !isUnderWay(c):
		if isPastLooking(c, outcome) {
			update.ClearLookAt()
		}
	case c.Style == checkout.StyleCHARGE && outcome.Failure != "":
		return cmp.Or(keep(ctx, c, update.SetStatus(checkout.StatusFAILED)), d.noteDecline(ctx, c))
	case outcome.Clearing && !c.Clearing:
		update.SetClearing(true).ClearURL()
	case outcome.Over || hasRunOut(c):
		update.SetStatus(checkout.StatusCLOSED).SetClearing(false).ClearURL()
	}
	return keep(ctx, c, update)
}

// lockPayment comes before the lock of any account.
func (s *Service) lockPayment(ctx context.Context, gatewayID, reference string) (*ent.GatewayPayment, error) {
	if err := s.db.AdvisoryLock(ctx, lock.GatewayPayment.Of(gatewayID+" "+reference)); err != nil {
		return nil, err
	}
	known, err := s.db.GatewayPayment.Query().Where(gatewaypayment.GatewayID(gatewayID), gatewaypayment.Reference(reference)).Only(ctx)
	return known, ent.MaskNotFound(err)
}

// hold is where every payment starts: until it is booked, it waits for a person.
func (s *Service) hold(ctx context.Context, gatewayID string, p gateways.Payment) (*ent.GatewayPayment, error) {
	g, err := s.db.PaymentGateway.Get(ctx, gatewayID)
	if err != nil {
		return nil, err
	}
	early, err := s.db.GatewayEvent.Query().Where(gatewayevent.GatewayID(gatewayID), gatewayevent.Awaits(p.ID)).IDs(ctx)
	for _, id := range early {
		err = cmp.Or(err, s.db.Enqueue(ctx, eventJob{id}))
	}
	if err != nil {
		return nil, err
	}
	return s.db.GatewayPayment.Create().SetSellerID(g.SellerID).SetGatewayID(g.ID).SetReference(p.ID).SetStatus(gatewaypayment.StatusHELD).
		SetCurrency(p.Amount.Currency).SetAmountMinor(p.Amount.MinorUnits).SetTest(p.Test || !g.Live).Save(ctx)
}

// receive takes money that the checkout's own gateway says is for it. However often that is said, it counts once.
func (s *Service) receive(ctx context.Context, c *ent.Checkout, p gateways.Payment) error {
	return s.db.InTx(ctx, func(ctx context.Context) error {
		taken, err := s.lockPayment(ctx, c.GatewayID, p.ID)
		// One that is held with no checkout was heard of before the gateway listed it.
		if err != nil || taken != nil && (taken.CheckoutID != nil || taken.Status != gatewaypayment.StatusHELD) {
			return err
		}
		return s.atCheckout(ctx, c, func(ctx context.Context, d *desk) error {
			if taken == nil {
				if taken, err = s.hold(ctx, c.GatewayID, p); err != nil {
					return err
				}
			}
			if err := keep(ctx, taken, taken.Update().SetCheckoutID(c.ID)); err != nil {
				return err
			}
			var reason string
			if why := whyUnbookable(d.account, taken); why != nil {
				reason = why.Error()
			}
			bookable := reason == ""
			if reason == "" && taken.AmountMinor != c.AmountMinor {
				reason = fmt.Sprintf("%s was asked for.", c.Amount().Display())
			}
			if reason == "" {
				return cmp.Or(d.bookOnline(ctx, c, taken), d.keepMandate(ctx, c, p.Mandate))
			}
			if c.Status != checkout.StatusPAID {
				err = keep(ctx, c, c.Update().SetStatus(checkout.StatusHELD).SetClearing(false).ClearURL().ClearLookAt())
			}
			return cmp.Or(err, s.tellOfHeld(ctx, taken, reason, bookable))
		})
	})
}

// whyUnbookable says why not even a person can put money in an account's books, or returns nil.
func whyUnbookable(account *ent.BillingAccount, taken *ent.GatewayPayment) error {
	switch {
	case taken.Test && !account.Sandbox:
		return fault.Because("HELD_PAYMENT_IS_TEST", "It is a test payment, and the account is live.")
	case !taken.Test && account.Sandbox:
		return fault.Because("HELD_PAYMENT_IS_REAL", "It is real money, and the account is a sandbox.")
	case taken.Currency != account.Currency:
		return fault.Because("HELD_PAYMENT_IN_OTHER_CURRENCY", "It is in {currency}, and the account is in {accountCurrency}.", taken.Currency, account.Currency)
	case taken.AmountMinor <= 0:
		return fault.Because("HELD_PAYMENT_IS_EMPTY", "It is for nothing.")
	}
	return nil
}

// bookOnline gives the withheld tax and the bonus only to the amount that was asked for.
func (d *desk) bookOnline(ctx context.Context, c *ent.Checkout, taken *ent.GatewayPayment) error {
	create := parties.Of(d.account, d.db.Payment.Create()).SetStatus(payment.StatusRECEIVED).SetMethod(stored.Online).SetAmountMinor(taken.AmountMinor).
		SetReference(taken.Reference).SetReferenceKey(referenceKey(taken.Reference)).SetReceivedOn(d.today).SetCheckoutID(c.ID).SetNillableInvoiceID(c.InvoiceID)
	var bonus int64
	if taken.AmountMinor == c.AmountMinor {
		bonus = c.BonusMinor
		create.SetWithheldMinor(c.WithheldMinor)
	}
	p, err := create.Save(ctx)
	if err != nil {
		return err
	}
	err = cmp.Or(keep(ctx, taken, taken.Update().SetStatus(gatewaypayment.StatusBOOKED)),
		keep(ctx, c, c.Update().SetStatus(checkout.StatusPAID).SetClearing(false).ClearURL().ClearFailure().ClearLookAt()), d.takeFee(ctx, p, c.ViaPlatform))
	if err != nil {
		return err
	}
	if c.InvoiceID == nil {
		_, err = d.bookTopUp(ctx, p, topUp{description: c.Description + referenceOf(p), bonus: bonus})
		return err
	}
	inv, err := d.db.Invoice.Get(ctx, *c.InvoiceID)
	if err != nil {
		return err
	}
	return d.book(ctx, p, inv)
}
