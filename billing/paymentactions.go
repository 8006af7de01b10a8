package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/gatewaypayment"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
)

// paymentStep is one thing that a seller can do to a payment.
type paymentStep struct {
	mutation string
	by       role
	from     payment.Status
}

// paymentSteps is enforced by the mutations, and read by availableActions.
var paymentSteps = []paymentStep{
	{"approvePayment", collecting, payment.StatusCLAIMED},
	{"rejectPayment", collecting, payment.StatusCLAIMED},
	{"decidePayments", collecting, payment.StatusCLAIMED},
	{"refundPayment", cashier, payment.StatusRECEIVED},
}

func (step paymentStep) requireState(_ context.Context, p *ent.Payment) error {
	if p.Status != step.from {
		return fault.New(fault.Conflict, "PAYMENT_STATUS_WRONG", "the payment is {status}, and must be {needed}", p.Status, step.from).With("status", p.Status)
	}
	if p.RefundedMinor == p.AmountMinor {
		return fault.InvalidFor("amount", causeRefundExceeds(p))
	}
	return nil
}

// Unrefunded is what can still be given back of a payment.
func Unrefunded(p *ent.Payment) money.Money {
	return money.Money{MinorUnits: p.AmountMinor - p.RefundedMinor, Currency: p.Currency}
}

func causeRefundExceeds(p *ent.Payment) fault.Cause {
	return fault.Because("REFUND_EXCEEDS_PAYMENT", "must be at most the {left} that has not been refunded", Unrefunded(p))
}

// onPayment runs a mutation's work on a payment, as it is under its account's lock, if paymentSteps allows that.
func onPayment[T any](ctx context.Context, s *Service, id, mutation string, work func(context.Context, *desk, *ent.Payment) (T, error)) (none T, err error) {
	at := slices.IndexFunc(paymentSteps, func(step paymentStep) bool { return step.mutation == mutation })
	if at < 0 {
		return none, fmt.Errorf("a payment has no step %s", mutation)
	}
	step := paymentSteps[at]
	seen, err := s.db.Payment.Get(ctx, id)
	if err != nil {
		return none, err
	}
	return atDesk(ctx, s, seen.AccountID, step.by, func(ctx context.Context, d *desk) (T, error) {
		p, err := s.db.Payment.Get(ctx, id)
		if err != nil {
			return none, err
		}
		if err := step.requireState(ctx, p); err != nil {
			return none, err
		}
		return work(ctx, d, p)
	})
}

// inRole returns the check that the caller has a role on the account of a row.
func inRole[T relay.Row[T]](s *Service, as role, accountID func(T) string) actions.Check[T] {
	return func(ctx context.Context, row T) error {
		access, err := accessTo(ctx, s, row, accountID)
		if err != nil {
			return err
		}
		return as.allow(ctx, access)
	}
}

func accountOfPayment(p *ent.Payment) string { return p.AccountID }

// PaymentActions returns the mutations that the caller can run on a payment now.
func (s *Service) PaymentActions(ctx context.Context, p *ent.Payment) ([]string, error) {
	table := make(actions.Table[*ent.Payment], len(paymentSteps))
	for i, step := range paymentSteps {
		table[i] = actions.Action[*ent.Payment]{Mutation: step.mutation, Check: actions.All(inRole(s, step.by, accountOfPayment), step.requireState)}
	}
	return table.Available(ctx, p)
}

// openHold holds for a hold that has not been released.
var openHold = wallettransaction.And(wallettransaction.KindEQ(wallettransaction.KindHOLD), wallettransaction.Not(wallettransaction.HasReleases()))

func errHoldNotOpen() error {
	return fault.At(fault.Conflict, "holdID", "HOLD_NOT_OPEN", "must be a hold on this wallet that has not been released")
}

// WalletTransactionActions returns the mutations that the caller can run on a hold now. No other transaction has any.
func (s *Service) WalletTransactionActions(ctx context.Context, t *ent.WalletTransaction) ([]string, error) {
	check := actions.All(inRole(s, cashier, func(t *ent.WalletTransaction) string { return t.AccountID }), s.requireOpenHold)
	table := actions.Table[*ent.WalletTransaction]{{Mutation: "releaseHold", Check: check}, {Mutation: "debitWallet", Check: check}}
	return table.Available(ctx, t)
}

func (s *Service) requireOpenHold(ctx context.Context, t *ent.WalletTransaction) error {
	open, err := relay.Shared(ctx, t, "open holds", func(ctx context.Context, all []*ent.WalletTransaction) ([]string, error) {
		listed := relay.AnyOf(wallettransaction.FieldID, relay.Distinct(all, (*ent.WalletTransaction).NodeID))
		return s.db.WalletTransaction.Query().Where(listed, openHold).IDs(system.Context(ctx))
	})
	if err != nil {
		return err
	}
	if !slices.Contains(open, t.ID) {
		return errHoldNotOpen()
	}
	return nil
}

// MandateActions lists cancelMandate only while that would end something. On a mandate that has ended, it succeeds and does nothing.
func (s *Service) MandateActions(ctx context.Context, m *ent.Mandate) ([]string, error) {
	if m.EndedAt != nil {
		return []string{}, nil
	}
	table := actions.Table[*ent.Mandate]{{Mutation: "cancelMandate", Check: inRole(s, payingOnline, func(m *ent.Mandate) string { return m.AccountID })}}
	return table.Available(ctx, m)
}

// gatewayPaymentActions checks no rights, since only those who may decide on a gateway's payment can read it.
var gatewayPaymentActions = actions.Table[*ent.GatewayPayment]{{Mutation: "resolveHeldPayment", Check: requireHeld}}

func requireHeld(_ context.Context, taken *ent.GatewayPayment) error {
	if taken.Status != gatewaypayment.StatusHELD {
		return fault.New(fault.Conflict, "PAYMENT_NOT_HELD", "the payment is {status}, and must be HELD", taken.Status).With("status", taken.Status)
	}
	return nil
}

// GatewayPaymentActions returns the mutations that the caller can run on a gateway's payment now.
func (s *Service) GatewayPaymentActions(ctx context.Context, taken *ent.GatewayPayment) ([]string, error) {
	return gatewayPaymentActions.Available(ctx, taken)
}

// Applicable reports whether a held payment can be put in the books of its checkout's account.
func (s *Service) Applicable(ctx context.Context, taken *ent.GatewayPayment) (bool, error) {
	if taken.Status != gatewaypayment.StatusHELD || taken.CheckoutID == nil {
		return false, nil
	}
	checkouts, err := relay.Shared(ctx, taken, "checkouts with accounts", func(ctx context.Context, all []*ent.GatewayPayment) (map[string]*ent.Checkout, error) {
		checkoutIDs := relay.Distinct(all, func(p *ent.GatewayPayment) string { return relay.Deref(p.CheckoutID) })
		rows, err := s.db.Checkout.Query().Where(relay.AnyOf(checkout.FieldID, checkoutIDs)).WithAccount().All(system.Context(ctx))
		return relay.Index(rows, (*ent.Checkout).NodeID), err
	})
	if err != nil {
		return false, err
	}
	return whyUnbookable(checkouts[*taken.CheckoutID].Edges.Account, taken) == nil, nil
}
