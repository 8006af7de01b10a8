package billing

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// AccountInvoicing is how an account's next invoice will be made out.
type AccountInvoicing struct {
	// AddedTax is the name of the tax that is added to its prices, or nil.
	AddedTax        *string
	AddressCurrency string
	CurrencyFixed   bool
	UnknownState    bool
	// PaidBy names the corporate on whose invoice the account is billed.
	PaidBy *string
}

// addedTax returns the name of the tax that a seller adds at a rate, or nil if the rate is zero.
func addedTax(seller *stored.SellerSettings, percent decimal.Decimal) *string {
	if percent.IsZero() {
		return nil
	}
	if seller.Details.GSTIN != nil {
		return new("GST")
	}
	return seller.TaxName
}

// settingsOfEach returns the settings of some sellers, by their ids.
func (s *Service) settingsOfEach(ctx context.Context, sellerIDs []string) (map[string]*stored.SellerSettings, error) {
	all := map[string]*stored.SellerSettings{}
	for _, id := range sellerIDs {
		settings, err := s.settingsOf(system.Context(ctx), id)
		if err != nil {
			return nil, fmt.Errorf("reading the settings of seller %s: %w", id, err)
		}
		all[id] = settings
	}
	return all, nil
}

// PlanTax returns the name of the tax that a plan's seller usually adds to its prices, or nil.
func (s *Service) PlanTax(ctx context.Context, p *ent.Plan) (*string, error) {
	sellers, err := relay.Shared(ctx, p, "seller settings", func(ctx context.Context, all []*ent.Plan) (map[string]*stored.SellerSettings, error) {
		return s.settingsOfEach(ctx, relay.Distinct(all, func(p *ent.Plan) string { return p.SellerID }))
	})
	if err != nil {
		return nil, err
	}
	seller := sellers[p.SellerID]
	return addedTax(seller, *seller.TaxPercent), nil
}

// AccountInvoicing is for an account that the caller sees.
func (s *Service) AccountInvoicing(ctx context.Context, account *ent.BillingAccount) (*AccountInvoicing, error) {
	all, err := relay.Shared(ctx, account, "invoicing", s.loadAccountInvoicing)
	return all[account.ID], err
}

func (s *Service) loadAccountInvoicing(ctx context.Context, accounts []*ent.BillingAccount) (map[string]*AccountInvoicing, error) {
	ctx = system.Context(ctx)
	sellers, err := s.settingsOfEach(ctx, relay.Distinct(accounts, func(a *ent.BillingAccount) string { return a.SellerID }))
	if err != nil {
		return nil, err
	}
	fixed, err := s.accountsThat(ctx, accounts, currencyIsFixed())
	if err != nil {
		return nil, err
	}
	corporateIDs := relay.Distinct(accounts, func(a *ent.BillingAccount) string { return relay.Deref(a.BilledToID) })
	corporates, err := s.db.BillingAccount.Query().Where(relay.AnyOf(billingaccount.FieldID, corporateIDs)).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("reading the corporates' accounts: %w", err)
	}
	corporateByID := relay.Index(corporates, (*ent.BillingAccount).NodeID)

	all := map[string]*AccountInvoicing{}
	for _, account := range accounts {
		seller := sellers[account.SellerID]
		one := &AccountInvoicing{
			AddressCurrency: currencyFor(seller, account.Details),
			CurrencyFixed:   fixed[account.ID],
			UnknownState:    tax.HasUnknownState(seller, account.Details),
		}
		invoiced := account
		if account.BilledToID != nil {
			invoiced = corporateByID[*account.BilledToID]
			one.PaidBy = invoiced.Details.Name
		}
		one.AddedTax = addedTax(seller, taxPercentOf(seller, invoiced))
		all[account.ID] = one
	}
	return all, nil
}

// taxPercentOf returns the rate of an account's lines that have none of their own.
func taxPercentOf(seller *stored.SellerSettings, account *ent.BillingAccount) decimal.Decimal {
	if tax.SupplyTo(seller, account.Details, account.PlaceOfSupply, account.Sez).UnderBond {
		return decimal.Zero
	}
	if account.TaxPercent != nil {
		return *account.TaxPercent
	}
	return *seller.TaxPercent
}

// accountsThat returns the ids of those among the accounts that meet a condition. It needs a system context.
func (s *Service) accountsThat(ctx context.Context, accounts []*ent.BillingAccount, condition predicate.BillingAccount) (map[string]bool, error) {
	among := relay.AnyOf(billingaccount.FieldID, relay.Distinct(accounts, (*ent.BillingAccount).NodeID))
	accountIDs, err := s.db.BillingAccount.Query().Where(among, condition).IDs(ctx)
	if err != nil {
		return nil, fmt.Errorf("filtering accounts: %w", err)
	}
	found := map[string]bool{}
	for _, id := range accountIDs {
		found[id] = true
	}
	return found, nil
}
