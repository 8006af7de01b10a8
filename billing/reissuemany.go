package billing

import (
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// mostReissuedAtOnce is also in the tag of ReissueInvoicesInput.InvoiceIDs.
const mostReissuedAtOnce = 100

// ReissueInvoicesInput names invoices that are all wrong for one reason.
type ReissueInvoicesInput struct {
	Keyed
	InvoiceIDs []string `validate:"min=1,max=100,unique"`
	Reason     string   `validate:"line,max=500"`
}

// ReissueOutcome is what became of one invoice of many. It has a replacement, or else the code and the cause of its refusal.
type ReissueOutcome struct {
	InvoiceID   string
	Replacement *ent.Invoice
	Code        *string
	Cause       *fault.Field
}

// ReissueInvoices takes each invoice in a transaction of its own, since each locks its own account. Call it outside one.
// A repeat with the same key returns the replacements that were made, and tries the others again.
func (s *Service) ReissueInvoices(ctx context.Context, input ReissueInvoicesInput) ([]*ReissueOutcome, error) {
	if _, err := managing.require(ctx); err != nil {
		return nil, err
	}
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	// This ties the key to the request, so that it is refused with another list.
	if _, err := once(ctx, s, input, func(context.Context) (bool, error) { return true, nil }); err != nil {
		return nil, err
	}
	outcomes := make([]*ReissueOutcome, len(input.InvoiceIDs))
	for i, id := range input.InvoiceIDs {
		key := fmt.Sprintf("%x", sha256.Sum256([]byte(input.IdempotencyKey+" "+id)))
		replacement, err := store.Once(ctx, s.db, key, func(ctx context.Context) (*ent.Invoice, error) { return s.reissue(ctx, id, input.Reason) })
		if err != nil {
			refusal := store.Tell(ctx, s.logger, err)
			outcomes[i] = &ReissueOutcome{InvoiceID: id, Code: new(string(refusal.Code)), Cause: refusal.Causes()[0]}
			continue
		}
		outcomes[i] = &ReissueOutcome{InvoiceID: id, Replacement: replacement}
	}
	return outcomes, nil
}

// InvoicesWithoutSellerDetails returns the caller's newest invoices that stand, and lack a GSTIN, a tax number or an address that it has since set.
func (s *Service) InvoicesWithoutSellerDetails(ctx context.Context) ([]*ent.Invoice, error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	settings, err := s.settingsOf(system.Context(ctx), v.TenantID)
	if err != nil {
		return nil, fmt.Errorf("load the seller's settings: %w", err)
	}
	details := settings.Details
	lacking := relay.Holds(`(? AND seller_details->>'gstin' IS NULL OR ? AND seller_details->>'taxNumber' IS NULL AND seller_details->>'gstin' IS NULL
		OR ? AND seller_details->>'address' IS NULL)`, details.GSTIN != nil, details.TaxNumber != nil, details.Address != nil)
	return s.db.Invoice.Query().
		Where(invoice.SellerID(v.TenantID), invoice.Sandbox(false), invoice.StatusIn(invoice.StatusISSUED, invoice.StatusPAID), lacking).
		Order(ent.Desc(invoice.FieldID)).Limit(mostReissuedAtOnce).All(ctx)
}
