package billing

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// renameAccounts gives a customer's new name to its accounts. One that was given a name of its own for invoices keeps that.
func (s *Service) renameAccounts(ctx context.Context, customerID, oldName, newName string) error {
	if oldName == newName {
		return nil
	}
	ctx = system.Context(ctx)
	accounts, err := s.db.BillingAccount.Query().Where(billingaccount.CustomerID(customerID)).Order(billingaccount.ByID()).All(ctx)
	if err != nil {
		return fmt.Errorf("listing the customer's accounts: %w", err)
	}
	for _, account := range accounts {
		d, err := s.lock(ctx, account)
		if err != nil {
			return err
		}
		details := *d.account.Details
		if relay.Deref(details.Name) != oldName {
			continue
		}
		details.Name = &newName
		if err := d.account.Update().SetDetails(&details).Exec(ctx); err != nil {
			return fmt.Errorf("renaming account %s: %w", account.ID, err)
		}
	}
	return nil
}

// PassOnDetails implements tenancy.Plans.
func (s *Service) PassOnDetails(ctx context.Context, tenantID string) error {
	ctx = system.Context(ctx)
	pays, err := s.db.BillingAccount.Query().Where(billingaccount.PayerID(tenantID)).Exist(ctx)
	if !pays {
		return err
	}
	before, err := s.settingsOf(ctx, tenantID)
	if err != nil {
		return err
	}
	return s.db.Enqueue(ctx, payerDetailsJob{TenantID: tenantID, Before: before.Details})
}

// payerDetailsJob copies a tenant's own details to the accounts in which it pays. It is a job
// because those accounts have different locks, and a transaction takes only one of them.
type payerDetailsJob struct {
	TenantID string `json:"tenantID"`
	// Before is what the tenant's details were. An account that still has them has none of its own.
	Before *stored.Party `json:"before"`
}

func (payerDetailsJob) Kind() string { return "copy_payer_details" }

func (s *Service) copyPayerDetails(ctx context.Context, job payerDetailsJob) error {
	ctx = system.Context(ctx)
	accounts, err := s.db.BillingAccount.Query().Where(billingaccount.PayerID(job.TenantID)).All(ctx)
	if err != nil {
		return fmt.Errorf("listing the tenant's accounts: %w", err)
	}
	var failures []error
	for _, account := range accounts {
		err := s.work(ctx, account, func(ctx context.Context, d *desk) error { return d.takePayerDetails(ctx, job.Before) })
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

func (d *desk) takePayerDetails(ctx context.Context, before *stored.Party) error {
	present := d.account.Details
	isBlank := present.Address == nil && present.State == nil && present.TaxNumber == nil
	if !isBlank && !reflect.DeepEqual(present, before) {
		return nil
	}
	payer, err := d.settingsOf(ctx, *d.account.PayerID)
	if err != nil {
		return err
	}
	wanted := payer.Details
	if isBlank {
		wanted = stored.Over(*wanted, *present)
	}
	// A name that was given to this account stays, unless a GSTIN now comes with its legal name.
	if relay.Deref(present.Name) != relay.Deref(before.Name) && wanted.GSTIN == nil {
		wanted.Name = present.Name
	}
	if tax.HasUnknownState(d.seller, wanted) {
		return nil
	}
	err = d.requireSameTaxation(ctx, wanted)
	if fault.Is(err, fault.Forbidden) {
		return nil // Only the seller can make that change.
	}
	if err != nil {
		return err
	}
	if err := d.followPayerToPlatform(ctx, wanted); err != nil {
		return err
	}
	return keep(ctx, d.account, d.account.Update().SetDetails(wanted))
}

// followPayerToPlatform lets a tenant's account with the platform follow its address, where its plans can be priced in that currency.
// Its other accounts keep the currency that their seller or the terms of the work gave them.
func (d *desk) followPayerToPlatform(ctx context.Context, address *stored.Party) error {
	if !d.account.Platform {
		return nil
	}
	currency := currencyFor(d.seller, address)
	taken, err := d.accountInCurrency(ctx, currency)
	if taken != nil || err != nil {
		return err
	}
	err = d.requireRatesTo(ctx, currency)
	if fault.Is(err, fault.Conflict) {
		return nil
	}
	if err != nil {
		return err
	}
	return d.followAddress(ctx, address)
}

// accountInCurrency returns the account of the same seller and payer in a currency, or nil.
func (d *desk) accountInCurrency(ctx context.Context, currency string) (*ent.BillingAccount, error) {
	query := d.db.BillingAccount.Query().Where(billingaccount.SellerID(d.account.SellerID), billingaccount.Currency(currency))
	if d.account.PayerID != nil {
		query.Where(billingaccount.PayerID(*d.account.PayerID))
	} else {
		query.Where(billingaccount.CustomerID(*d.account.CustomerID))
	}
	account, err := query.Only(ctx)
	return account, ent.MaskNotFound(err)
}
