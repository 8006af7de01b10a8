package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// statedCountry returns the country that a payer's address gives, or "". A state alone counts only
// if the seller has no country either, since Punjab is also a province of Pakistan.
func statedCountry(seller *stored.SellerSettings, payer *stored.Party) string {
	if payer.Country == nil && tax.CountryOf(seller.Details) != "" {
		return ""
	}
	return tax.CountryOf(payer)
}

// currencyFor returns the currency that goes with a payer's address. A payer with no country is taken to be in its seller's.
func currencyFor(seller *stored.SellerSettings, payer *stored.Party) string {
	home := tax.CountryOf(seller.Details)
	country := statedCountry(seller, payer)
	if country == "" {
		country = home
	}
	if country == home && seller.Currency != nil {
		return *seller.Currency
	}
	return exchange.CurrencyOf(country)
}

// adoptLocalCurrency gives a new tenant its country's currency as its own, where the table has only dollars for that country.
// It is stored as a setting, which the tenant sees and can change.
func (s *Service) adoptLocalCurrency(ctx context.Context, t *ent.Tenant) error {
	if t.Country == nil {
		return nil
	}
	local, isUnlisted := exchange.UnlistedCurrencyOf(*t.Country)
	if !isUnlisted {
		return nil
	}
	profile, err := s.profileOf(ctx, t.ID)
	if err != nil {
		return fmt.Errorf("load the new tenant's seller settings: %w", err)
	}
	if profile.ID != "" {
		return nil
	}
	return s.db.SellerProfile.Create().SetTenantID(t.ID).SetSettings(&stored.SellerSettings{Currency: &local}).Exec(ctx)
}

// openingCurrency returns the currency of a new account: the one that was chosen, or else that of the
// address which comes with the request, or else that of the address on record.
func openingCurrency(seller *stored.SellerSettings, onRecord *stored.Party, given *BillingAccountInput) string {
	if given.Currency != nil {
		return *given.Currency
	}
	if given.Details != nil && statedCountry(seller, given.Details) != "" {
		return currencyFor(seller, given.Details)
	}
	return currencyFor(seller, onRecord)
}

// currencyIsFixed holds for an account that has amounts in its currency, or shares an invoice with another account.
func currencyIsFixed() predicate.BillingAccount {
	return billingaccount.Or(billingaccount.HasInvoices(), billingaccount.HasEarnings(), billingaccount.HasLedgerEntries(),
		billingaccount.HasConsolidated(), billingaccount.HasBilledTo())
}

func (d *desk) hasFixedCurrency(ctx context.Context) (bool, error) {
	fixed, err := d.db.BillingAccount.Query().Where(billingaccount.ID(d.account.ID), currencyIsFixed()).Exist(ctx)
	if err != nil {
		return false, fmt.Errorf("looking for amounts in the account's currency: %w", err)
	}
	return fixed, nil
}

// changeCurrency applies a chosen currency, or else follows a new address. Call it before the address is saved.
func (d *desk) changeCurrency(ctx context.Context, input *BillingAccountInput) error {
	if input.Currency == nil {
		return d.followAddress(ctx, input.Details)
	}
	if *input.Currency == d.account.Currency {
		return nil
	}
	fixed, err := d.hasFixedCurrency(ctx)
	if err != nil {
		return err
	}
	if fixed {
		return fault.At(fault.Conflict, "currency", "CURRENCY_FIXED", "cannot change once an account has invoices or money, or is consolidated").
			With("next", "moveAccountToCurrency")
	}
	return d.setCurrency(ctx, *input.Currency)
}

// followAddress gives the account the currency of an address in another country, unless its currency is fixed.
// Call it before the address is saved. It passes over nil.
func (d *desk) followAddress(ctx context.Context, address *stored.Party) error {
	if address == nil {
		return nil
	}
	country := statedCountry(d.seller, address)
	wanted := currencyFor(d.seller, address)
	if country == "" || country == statedCountry(d.seller, d.account.Details) || wanted == d.account.Currency {
		return nil
	}
	fixed, err := d.hasFixedCurrency(ctx)
	if fixed || err != nil {
		return err
	}
	return d.setCurrency(ctx, wanted)
}

// ChooseCurrency gives a new subscriber's account a currency other than that of their address. It passes over nil.
func (c Counter) ChooseCurrency(ctx context.Context, currency *string) error {
	input := &BillingAccountInput{Currency: currency}
	if faults := input.check(); faults != nil {
		return faults.Err()
	}
	return c.d.changeCurrency(ctx, input)
}

func (d *desk) setCurrency(ctx context.Context, currency string) error {
	if err := keep(ctx, d.account, d.account.Update().SetCurrency(currency)); err != nil {
		return store.Taken(err, "currency", "ACCOUNT_EXISTS", "is that of another account with the same seller and payer")
	}
	for _, sub := range d.live() {
		if err := d.requireRate(ctx, sub.Edges.Plan); err != nil {
			return err
		}
	}
	return nil
}
