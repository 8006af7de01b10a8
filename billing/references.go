package billing

import (
	"context"
	"fmt"
	"strings"

	"github.com/lib/pq"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// Two payments with one reference are often one transfer, counted twice. They can also be right, as when one transfer pays
// two invoices. So a repeat is pointed out to every caller, and refused only to one that asks for that.

const mostRepeatsListed = 20

// referenceKey is the form in which references are compared: in lower case, and without white space.
func referenceKey(reference string) string {
	return strings.ToLower(strings.Join(strings.Fields(reference), ""))
}

// stillCounts holds for a payment that is in the books or waits to be, and has not been given back in full.
var stillCounts = payment.And(payment.StatusNEQ(payment.StatusREJECTED), relay.Holds("refunded_minor < amount_minor"))

// seesAllPayments reports whether the caller handles all of a seller's payments. Others learn nothing of other accounts' references.
func seesAllPayments(ctx context.Context, sellerID string) bool {
	v := viewer.From(ctx)
	return v.TenantID == sellerID && v.CanEverywhere(permission.PaymentsManage)
}

// repeats holds for the payments that a new one on the account would repeat. A sandbox repeats only itself.
func repeats(ctx context.Context, account *ent.BillingAccount, reference string) predicate.Payment {
	scope := payment.AccountID(account.ID)
	if seesAllPayments(ctx, account.SellerID) && !account.Sandbox {
		scope = payment.HasAccountWith(billingaccount.Sandbox(false))
	}
	return payment.And(payment.SellerID(account.SellerID), payment.ReferenceKey(referenceKey(reference)), stillCounts, scope)
}

// refuseRepeatedReference passes over a nil reference. The payment with the given id does not count against itself.
func (d *desk) refuseRepeatedReference(ctx context.Context, reference *string, paymentID string) error {
	if reference == nil {
		return nil
	}
	earlier, err := d.db.Payment.Query().Where(repeats(ctx, d.account, *reference), payment.IDNEQ(paymentID)).Order(payment.ByID()).First(ctx)
	if ent.IsNotFound(err) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("look for a repeated reference: %w", err)
	}
	return fault.New(fault.Conflict, "REPEATED_REFERENCE", "the reference {reference} is also that of a payment of {amount} on {receivedOn}, which is {status}",
		fault.Quoted(*reference), earlier.Amount(), earlier.ReceivedOn, earlier.Status).With("paymentID", earlier.ID)
}

// SameReference returns the other payments to the same seller that have a payment's reference, as far as the caller sees them.
func (s *Service) SameReference(ctx context.Context, p *ent.Payment) ([]*ent.Payment, error) {
	if p.ReferenceKey == nil {
		return nil, nil
	}
	candidates, err := relay.Shared(ctx, p, "payments with the same reference", s.paymentsWithReferencesOf)
	if err != nil {
		return nil, err
	}
	own, err := accessTo(ctx, s, p, accountOfPayment)
	if err != nil {
		return nil, err
	}
	var same []*ent.Payment
	for _, other := range candidates {
		if other.ID == p.ID || other.SellerID != p.SellerID || *other.ReferenceKey != *p.ReferenceKey {
			continue
		}
		theirs, err := accessTo(ctx, s, other, accountOfPayment)
		if err != nil {
			return nil, err
		}
		if other.AccountID == p.AccountID || !own.account.Sandbox && !theirs.account.Sandbox {
			same = append(same, other)
		}
		if len(same) == mostRepeatsListed {
			break
		}
	}
	return same, nil
}

// A seller who types "cash" as every reference has thousands of repeats. The first few are enough to point that out.
const firstRepeats = `id IN (SELECT id FROM (
	SELECT id, row_number() OVER (PARTITION BY seller_id, reference_key ORDER BY id) place FROM payments
	WHERE seller_id = ANY(?) AND reference_key = ANY(?) AND status <> 'REJECTED' AND refunded_minor < amount_minor) ranked WHERE place <= ?)`

func (s *Service) paymentsWithReferencesOf(ctx context.Context, payments []*ent.Payment) ([]*ent.Payment, error) {
	sellerIDs := relay.Distinct(payments, func(p *ent.Payment) string { return p.SellerID })
	keys := relay.Distinct(payments, func(p *ent.Payment) string { return relay.Deref(p.ReferenceKey) })
	return s.db.Payment.Query().Where(relay.Holds(firstRepeats, pq.Array(sellerIDs), pq.Array(keys), mostRepeatsListed+1)).Order(payment.ByID()).All(ctx)
}
