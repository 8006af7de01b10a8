package billing

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// InvoicingGap is something that a seller has not said, and that a right invoice needs.
type InvoicingGap string

// The gaps.
const (
	NoCountry    InvoicingGap = "COUNTRY"
	NoAddress    InvoicingGap = "ADDRESS"
	NoTaxDetails InvoicingGap = "TAX_DETAILS"
	ZeroGSTRate  InvoicingGap = "ZERO_GST_RATE"
)

// InvoicingSetup says whether a tenant is ready to send invoices.
type InvoicingSetup struct {
	Missing []InvoicingGap
	// Currency is that of a payer in the tenant's own country.
	Currency    string
	HasInvoiced bool
}

// invoicingGaps takes settings with their defaults filled in.
func invoicingGaps(seller *stored.SellerSettings) []InvoicingGap {
	gaps := []InvoicingGap{}
	if tax.CountryOf(seller.Details) == "" {
		gaps = append(gaps, NoCountry)
	}
	if seller.Details.Address == nil {
		gaps = append(gaps, NoAddress)
	}
	if seller.TaxPercent.IsPositive() || *seller.ChargesNoTax {
		return gaps
	}
	if seller.Details.GSTIN != nil {
		return append(gaps, ZeroGSTRate)
	}
	return append(gaps, NoTaxDetails)
}

// InvoicingSetup is for all of a tenant's staff, since whoever registers a subscriber or accepts terms causes invoices.
func (s *Service) InvoicingSetup(ctx context.Context) (*InvoicingSetup, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	ctx = system.Context(ctx)
	seller, err := s.settingsOf(ctx, v.TenantID)
	if err != nil {
		return nil, err
	}
	invoiced, err := s.db.Invoice.Query().Where(invoice.SellerID(v.TenantID), invoice.IssuedOnNotNil(), invoice.Sandbox(false)).Exist(ctx)
	if err != nil {
		return nil, fmt.Errorf("looking for an issued invoice: %w", err)
	}
	return &InvoicingSetup{Missing: invoicingGaps(seller), Currency: currencyFor(seller, &stored.Party{}), HasInvoiced: invoiced}, nil
}

// AccountsToCheck returns the oldest 50 of the caller's accounts whose next invoice is likely to be wrong: those whose state
// GST cannot place, and those of subscribers at home that are billed in a foreign currency.
func (s *Service) AccountsToCheck(ctx context.Context) ([]*ent.BillingAccount, error) {
	const mostListed = 50
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	seller, err := s.settingsOf(system.Context(ctx), v.TenantID)
	if err != nil {
		return nil, err
	}
	states, err := s.unknownStates(system.Context(ctx), v.TenantID, seller)
	if err != nil {
		return nil, err
	}
	home := &stored.Party{Country: new(countryOf(seller.Details, seller.Details))}
	inForeignCurrency := billingaccount.And(billingaccount.ForSubscriber(true), billingaccount.CurrencyNEQ(currencyFor(seller, home)),
		relay.Holds("details->>'country' = ?", *home.Country))
	inUnknownState := relay.Holds("details->>'country' IS NULL AND details->>'state' = ANY(?)", states)
	return s.db.BillingAccount.Query().
		Where(billingaccount.SellerID(v.TenantID), billingaccount.Sandbox(false), billingaccount.ReplacedByIDIsNil()).
		Where(billingaccount.Or(inForeignCurrency, inUnknownState)).
		Order(billingaccount.ByID()).Limit(mostListed).All(ctx)
}

const statesWithNoCountry = `SELECT coalesce(jsonb_agg(DISTINCT details->>'state'), '[]') FROM billing_accounts
	WHERE seller_id = $1 AND details->>'country' IS NULL AND details->>'state' IS NOT NULL`

// unknownStates returns the states of a seller's payers that GST cannot place.
func (s *Service) unknownStates(ctx context.Context, sellerID string, seller *stored.SellerSettings) ([]string, error) {
	var packed []byte
	if err := s.db.ScanRow(ctx, statesWithNoCountry, []any{sellerID}, &packed); err != nil {
		return nil, fmt.Errorf("listing the payers' states: %w", err)
	}
	var states []string
	if err := json.Unmarshal(packed, &states); err != nil {
		return nil, fmt.Errorf("reading the payers' states: %w", err)
	}
	isKnown := func(state string) bool { return !tax.HasUnknownState(seller, &stored.Party{State: &state}) }
	return slices.DeleteFunc(states, isKnown), nil
}
